//! The log drawn on its model. `conform` knows no pictures and `draw` no logs, so the two
//! meet here.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::path::Path;

use wf2powl_conform::figures::{self, Figures};
use wf2powl_conform::{Alignment, Move};
use wf2powl_draw::overlay::{self as drawn, View};
use wf2powl_log::{Log, Variant};
use wf2powl_model::{Model, ModelBuilder};

use super::report::ConformanceReport;
use crate::Error;
use crate::words::{counted, grouped};

/// A variant names this many of its cases.
const EXAMPLES: usize = 5;
const ON_TOKEN_GAME: &str = "The log was aligned with the net or diagram itself, not with a POWL model. \
    So the picture lists the activities without their order.";

/// What an [`Overlay`] shows. Start from [`OverlayOptions::default`] and change the fields that
/// matter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OverlayOptions {
    /// The view of the SVG picture, and the one that the page opens in. Without one, and in place
    /// of the time view of a log without times: the deviations if there are any, else the frequency.
    pub view: Option<View>,
    /// The page lists so many of the commonest variants, and so many of the costliest: 200.
    pub variants: usize,
    /// The heading. Without one, it names the files of the log and the model.
    pub title: Option<String>,
}

impl Default for OverlayOptions {
    fn default() -> Self {
        Self {
            view: None,
            variants: 200,
            title: None,
        }
    }
}

/// A log drawn on its model.
#[derive(Clone, Debug)]
pub struct Overlay<'a> {
    model: Cow<'a, Model>,
    report: drawn::Report,
    view: Option<View>,
}

impl Overlay<'_> {
    /// A page that works offline, with the summary, all views, each node's figures and the variants.
    pub fn html(&self) -> String {
        drawn::html(&self.model, &self.report, self.view)
    }

    /// One view, with the summary and a legend.
    pub fn svg(&self) -> String {
        drawn::svg(&self.model, &self.report, self.view)
    }
}

impl ConformanceReport {
    /// The log drawn on the model.
    ///
    /// ```
    /// use wf2powl::{ConformOptions, EventLog, OverlayOptions, Process, ReadOptions, log::Log};
    ///
    /// # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/cases/order.pnml");
    /// let process = Process::open(path, &ReadOptions::default())?;
    /// let log = EventLog::from(Log::from_traces([["Take from stock", "Ship order"]]));
    /// let report = process.conform(&log, &ConformOptions::default())?;
    /// assert!(report.overlay(&OverlayOptions::default())?.svg().contains("−1 skipped"));
    /// # Ok::<(), wf2powl::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only an internal one.
    pub fn overlay(&self, options: &OverlayOptions) -> Result<Overlay<'_>, Error> {
        let log = self.log().log();
        let figures = self.figures()?;
        let mut report = drawn::Report::default();
        report.title = options.title.clone().unwrap_or_else(|| self.title());
        report.summary = self.drawn_summary();
        report.nodes = figures
            .nodes()
            .iter()
            .map(|node| node_figures(node, log))
            .collect();
        report.variants = self.drawn_variants(options.variants)?;
        let limit = grouped(options.variants as u64);
        report.choice_of_variants =
            format!("the {limit} commonest, and the {limit} costliest that deviate");
        report.notes = self.notes(&figures);
        report.is_list = self.is_on_token_game();
        let model = if report.is_list {
            Cow::Owned(without_marks(self.model()))
        } else {
            Cow::Borrowed(self.model())
        };
        Ok(Overlay {
            model,
            report,
            view: options.view,
        })
    }

    /// The default heading: the files of the log and the model. It leaves out their folders, which
    /// say nothing to those whom the page is sent to.
    pub fn title(&self) -> String {
        let files = [self.log().name(), self.model_name()].map(|name| Path::new(name).file_name());
        let files: Vec<_> = files
            .into_iter()
            .flatten()
            .map(|file| file.to_string_lossy())
            .collect();
        files.join(" on ")
    }

    fn drawn_summary(&self) -> drawn::Summary {
        let log = self.log().log();
        let mut summary = drawn::Summary::default();
        summary.cases = log.case_count() as u64;
        summary.events = log.event_count() as u64;
        summary.variants = log.variant_count() as u64;
        summary.fitting_cases = self.conformance().fitting_cases() as u64;
        summary.fitness = self.conformance().fitness();
        summary.precision = self.conformance().precision();
        summary.has_times = log.has_times();
        summary
    }

    fn notes(&self, figures: &Figures) -> Vec<String> {
        let mut notes = Vec::from_iter(self.caveats().iter().map(crate::Caveat::as_note));
        if self.is_on_token_game() {
            notes.push(ON_TOKEN_GAME.to_owned());
        }
        let unfinished = self.conformance().unfinished_cases();
        if unfinished > 0 {
            let cases = counted(unfinished, "case is", "cases are");
            let outcome = if self.options.prefix {
                "such a case fits"
            } else {
                "what it lacks counts as a deviation"
            };
            notes.push(format!(
                "{cases} unfinished, and so only the start of a trace. Here {outcome}."
            ));
        }
        let undecided = self.conformance().undecided_cases();
        if figures.left_out_cases() > undecided {
            let cases = counted(
                figures.left_out_cases() - undecided,
                "aligned case",
                "aligned cases",
            );
            notes.push(format!(
                "The figures of the nodes leave out {cases}, whose runs were too hard to trace."
            ));
        }
        notes
    }

    /// The `limit` commonest aligned variants and the `limit` costliest, the commonest first.
    fn drawn_variants(&self, limit: usize) -> Result<Vec<drawn::Variant>, Error> {
        let log = self.log().log();
        let mut by_frequency: Vec<Variant<'_>> = log.variants().collect();
        by_frequency.sort_by_key(|variant| Reverse(variant.case_count()));
        let ranked = (1..).zip(by_frequency).filter_map(|(rank, variant)| {
            let alignment = self.conformance().alignment(variant.id())?;
            Some(Ranked {
                rank,
                variant,
                alignment,
            })
        });
        let mut chosen: Vec<Ranked<'_>> = ranked.collect();
        let mut costliest = chosen.clone();
        costliest.retain(|ranked| ranked.alignment.cost() > 0);
        costliest.sort_by_key(|ranked| Reverse(ranked.alignment.cost()));
        chosen.truncate(limit);
        chosen.extend(costliest.into_iter().take(limit));
        chosen.sort_by_key(|ranked| ranked.rank);
        chosen.dedup_by_key(|ranked| ranked.rank);

        let alignments: Vec<&Alignment> = chosen.iter().map(|ranked| ranked.alignment).collect();
        let paths =
            figures::paths(self.model(), &alignments).map_err(|error| self.internal(&error))?;
        let mut examples = vec![Vec::new(); log.variant_count()];
        for case in log.cases() {
            let of_variant = &mut examples[case.variant().id().index()];
            if of_variant.len() < EXAMPLES {
                of_variant.push(case.name());
            }
        }
        let draw = |(ranked, path): (Ranked<'_>, Option<_>)| {
            Some(ranked.drawn(path?, &examples[ranked.variant.id().index()], log))
        };
        Ok(chosen.into_iter().zip(paths).filter_map(draw).collect())
    }
}

/// A list of activities with the same nodes, but for the marks that give it all traces. In a picture
/// those would say that each task may be skipped and repeated.
fn without_marks(list: &Model) -> Model {
    let mut builder = ModelBuilder::new();
    let mut leaves = Vec::new();
    for leaf in list.nodes().filter(|node| node.is_leaf()) {
        let id = builder.leaf(leaf.origin().unwrap_or_default(), leaf.label());
        if let Some(attributes) = leaf.attributes() {
            builder.set_attributes(id, attributes.clone());
        }
        leaves.push(id);
    }
    let root = builder.parallel(&leaves).expect("each leaf is new");
    let mut model = builder.finish(root).expect("the root has no parent");
    model.metadata_mut().clone_from(list.metadata());
    debug_assert!(
        model
            .nodes()
            .map(|it| it.label())
            .eq(list.nodes().map(|it| it.label()))
    );
    model
}

/// An aligned variant, with its rank by frequency.
#[derive(Clone, Copy)]
struct Ranked<'a> {
    rank: usize,
    variant: Variant<'a>,
    alignment: &'a Alignment,
}

impl Ranked<'_> {
    fn drawn(self, path: figures::Path, examples: &[&str], log: &Log) -> drawn::Variant {
        let step = |(&step, place)| match step {
            Move::Sync { leaf, .. } => drawn::Move::Matched(leaf),
            Move::Model { leaf } => drawn::Move::Skipped(leaf),
            Move::Log { event } => {
                let label = log.label(self.variant.trace()[event as usize]);
                drawn::Move::Inserted(label.to_owned(), place)
            }
        };
        let mut variant = drawn::Variant::default();
        variant.rank = self.rank;
        variant.cases = self.variant.case_count() as u64;
        variant.examples = examples.iter().map(|&name| name.to_owned()).collect();
        variant.cost = self.alignment.cost();
        variant.fitness = self.alignment.fitness();
        variant.moves = self
            .alignment
            .moves()
            .iter()
            .zip(path.places)
            .map(step)
            .collect();
        variant.nodes = path.nodes;
        variant.edges = path.edges;
        variant
    }
}

fn node_figures(from: &figures::NodeFigures, log: &Log) -> drawn::NodeFigures {
    let insertion = |from: &figures::Insertion| {
        let mut to = drawn::Insertion::default();
        log.label(from.activity).clone_into(&mut to.activity);
        to.is_before = from.is_before;
        to.events = from.events;
        to.cases = from.cases;
        to
    };
    from.map(insertion, times)
}

fn times(from: &figures::Times) -> drawn::Times {
    let mut to = drawn::Times::default();
    to.count = from.count;
    to.total = from.total.as_secs_f64();
    to.min = from.min.as_secs_f64();
    to.median = from.median.map(|median| median.as_secs_f64());
    to.max = from.max.as_secs_f64();
    to
}
