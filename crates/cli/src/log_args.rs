//! The arguments of `log` and `conform`. Scripts are written against these names.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wf2powl::log::{Lifecycle, ReadOptions};

use crate::overlay::Overlay;

#[derive(Args)]
pub(crate) struct Log {
    /// An XES, MXML or CSV file, plain or in gzip or zip; - for standard input
    pub(crate) log: PathBuf,
    /// Print the counts as JSON
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten, next_help_heading = "Reading the log")]
    pub(crate) reading: LogReading,
}

#[derive(Args)]
pub(crate) struct Conform {
    /// A net, diagram or model
    pub(crate) model: PathBuf,
    /// An XES, MXML or CSV file, plain or in gzip or zip; - for standard input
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

#[derive(Args)]
pub(crate) struct LogReading {
    /// The column of the case id [default: by its name]
    #[arg(long, value_name = "COLUMN")]
    case: Option<String>,
    /// The column or XES attribute of the activity [default: by its name]
    #[arg(long, value_name = "COLUMN")]
    activity: Option<String>,
    /// The column or XES attribute of the time, or of the end where there are two; none keeps the
    /// order of the rows [default: by its name]
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// The column or XES attribute of the time at which an activity began, or none [default: by
    /// its name]
    #[arg(long, value_name = "COLUMN")]
    start: Option<String>,
    /// day-first, month-first, or a pattern such as '%d.%m.%Y %H:%M' [default: by the dates]
    #[arg(long, value_name = "FORMAT")]
    time_format: Option<String>,
    /// Make the activities of a classifier that the log declares, or of attributes joined by +
    #[arg(long, value_name = "NAME")]
    classifier: Option<String>,
    /// Which events count
    #[arg(long, default_value = "all", value_parser = PossibleValuesParser::new(["all", "complete"]).try_map(|name| name.parse::<Lifecycle>()))]
    lifecycle: Lifecycle,
    /// The log's encoding, such as windows-1250 [default: by its content]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// How large the log may be once it is unpacked
    #[arg(long, value_name = "BYTES", default_value_t = ReadOptions::default().max_bytes)]
    max_log_bytes: u64,
    /// How many events the log may hold
    #[arg(long, value_name = "N", default_value_t = ReadOptions::default().max_events)]
    max_events: usize,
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
        options
    }
}

fn share(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("a fitness is a number from 0 to 1, such as 0.95")
}
