//! The arguments of `log` and `conform`. Scripts are written against these names.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wf2powl::log::{Condition, Lifecycle, Period, ReadOptions};
use wf2powl::{LabelMap, LabelPattern, Slice};

use crate::failure::Failure;
use crate::overlay::Overlay;

#[derive(Args)]
pub(crate) struct Log {
    /// An XES, MXML, CSV or Excel file, plain or in gzip or zip; - for standard input
    pub(crate) log: PathBuf,
    /// Print the counts as JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Write the log with all its attributes: .xes or .csv, with .gz after it for gzip; - prints CSV
    /// in place of the summary
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Reading the log")]
    pub(crate) reading: LogReading,
}

#[derive(Args)]
pub(crate) struct Conform {
    /// A net, diagram or model
    pub(crate) model: PathBuf,
    /// An XES, MXML, CSV or Excel file, plain or in gzip or zip; - for standard input
    pub(crate) log: PathBuf,
    /// Print the summary as JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Write a row for each case: JSON Lines, or CSV if the name ends in .csv; - prints the rows in
    /// place of the summary
    #[arg(long, value_name = "FILE")]
    pub(crate) cases: Option<PathBuf>,
    /// A CSV file of activity,log_move,model_move [default: every deviation costs 1]
    #[arg(long, value_name = "FILE")]
    pub(crate) costs: Option<PathBuf>,
    /// Write the labels that the model lacks, each with its likeliest name, as a file for --labels;
    /// - prints it in place of the summary
    #[arg(long, value_name = "FILE")]
    pub(crate) suggest_labels: Option<PathBuf>,
    /// Cases may be unfinished: align each with the start of a complete run
    #[arg(long)]
    pub(crate) prefix: bool,
    /// What the log is aligned with: a POWL model, the token game of the net or diagram, or the
    /// model if it is quickly found
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    pub(crate) method: Method,
    /// Do not measure precision
    #[arg(long)]
    pub(crate) no_precision: bool,
    /// Exit with code 1 if the fitness is lower than this
    #[arg(long, value_name = "X", value_parser = share)]
    pub(crate) min_fitness: Option<f64>,
    #[command(flatten, next_help_heading = "Drawing the log on the model")]
    pub(crate) overlay: Overlay,
    #[command(flatten, next_help_heading = "Reading the log")]
    pub(crate) reading: LogReading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Method {
    Auto,
    Model,
    Game,
}

#[derive(Args)]
pub(crate) struct LogReading {
    /// The column of the case id [default: by its name]
    #[arg(long, value_name = "COLUMN")]
    case: Option<String>,
    /// The column or XES attribute of the activity [default: by its name]
    #[arg(long, value_name = "COLUMN")]
    activity: Option<String>,
    /// The column or XES attribute of the time, or of the end where there are two; DATE+CLOCK joins
    /// two columns; none keeps the order of the rows [default: by its name]
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// The column or XES attribute of the time at which an activity began, or none [default: by
    /// its name]
    #[arg(long, value_name = "COLUMN")]
    start: Option<String>,
    /// day-first, month-first, year-first, or a pattern such as '%d.%m.%Y %H:%M' [default: by the dates]
    #[arg(long, value_name = "FORMAT")]
    time_format: Option<String>,
    /// Make the activities of a classifier that the log declares, or of attributes joined by +
    #[arg(long, value_name = "NAME")]
    classifier: Option<String>,
    /// Which events count
    #[arg(long, default_value = "all", value_parser = PossibleValuesParser::new(["all", "complete"]).try_map(|name| name.parse::<Lifecycle>()))]
    lifecycle: Lifecycle,
    /// The column or XES attribute of the lifecycle, or none [default: by its name or values]
    #[arg(long, value_name = "COLUMN")]
    lifecycle_column: Option<String>,
    /// The sheet of a workbook [default: the one that looks like a log]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The log's encoding, such as windows-1250 [default: by its content]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// How large the log may be once it is unpacked
    #[arg(long, value_name = "BYTES", default_value_t = ReadOptions::default().max_bytes)]
    max_log_bytes: u64,
    /// How many events the log may hold
    #[arg(long, value_name = "N", default_value_t = ReadOptions::default().max_events)]
    max_events: usize,
    /// How many cases the log may hold
    #[arg(long, value_name = "N", default_value_t = ReadOptions::default().max_cases)]
    max_cases: usize,
    /// How much memory the log may take while it is read
    #[arg(long, value_name = "BYTES", default_value_t = ReadOptions::default().max_memory)]
    max_memory: u64,
    #[command(flatten, next_help_heading = "Slicing the log")]
    slicing: Slicing,
}

#[derive(Args)]
struct Slicing {
    /// Keep the cases in which the case or an event has that value; also !=, and <, <=, >, >= on
    /// numbers and dates
    #[arg(long = "where", value_name = "KEY=VALUE")]
    conditions: Vec<Condition>,
    /// Keep the cases that begin on this day or later, in UTC; also a year, a month or a moment
    #[arg(long, value_name = "DATE")]
    from: Option<Period>,
    /// Keep the cases that begin on this day or earlier
    #[arg(long, value_name = "DATE")]
    until: Option<Period>,
    /// Keep the cases that have this activity
    #[arg(long, value_name = "ACTIVITY")]
    with: Vec<String>,
    /// Keep the cases that lack this activity
    #[arg(long, value_name = "ACTIVITY")]
    without: Vec<String>,
    /// Keep the cases that end with this activity, or with any of several
    #[arg(long, value_name = "ACTIVITY")]
    ends_with: Vec<String>,
    /// A CSV file of log,model: the log's label and the model's name for it
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// Leave out the events whose labels hold a match, and make such tasks of the model silent
    #[arg(long, value_name = "REGEX")]
    ignore: Option<LabelPattern>,
}

impl LogReading {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.case.clone_from(&self.case);
        options.activity.clone_from(&self.activity);
        options.time.clone_from(&self.time);
        options.start.clone_from(&self.start);
        options.time_format.clone_from(&self.time_format);
        options.classifier.clone_from(&self.classifier);
        options.lifecycle = self.lifecycle;
        options.encoding.clone_from(&self.encoding);
        options.max_bytes = self.max_log_bytes;
        options.max_events = self.max_events;
        options.lifecycle_column.clone_from(&self.lifecycle_column);
        options.sheet.clone_from(&self.sheet);
        options.max_cases = self.max_cases;
        options.max_memory = self.max_memory;
        options
    }

    /// The file that [`slice`](Self::slice) reads.
    pub(crate) fn labels(&self) -> Option<&Path> {
        self.slicing.labels.as_deref()
    }

    pub(crate) fn slice(&self) -> Result<Slice, Failure> {
        let (own, mut slice) = (&self.slicing, Slice::default());
        slice.filter.conditions.clone_from(&own.conditions);
        slice.filter.from.clone_from(&own.from);
        slice.filter.until.clone_from(&own.until);
        slice.filter.with.clone_from(&own.with);
        slice.filter.without.clone_from(&own.without);
        slice.filter.ends_with.clone_from(&own.ends_with);
        slice.labels = self
            .labels()
            .map(LabelMap::open)
            .transpose()?
            .unwrap_or_default();
        slice.ignore.clone_from(&own.ignore);
        Ok(slice)
    }
}

fn share(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("a fitness is a number from 0 to 1, such as 0.95")
}
