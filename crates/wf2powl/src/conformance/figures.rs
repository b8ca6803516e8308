//! The figures of each node, also as a record that names things as the user's files do.

use serde::Serialize;
use wf2powl_conform::figures::{Figures, NodeFigures, Times};
use wf2powl_log::Log;
use wf2powl_model::{Kind, Node, Operator, Vertex};

use super::report::ConformanceReport;
use crate::{Cause, Error};

impl ConformanceReport {
    /// How often each node and edge of the [`model`](Self::model) runs, where the log deviates, and
    /// how long it takes. Each call works them out anew.
    ///
    /// # Errors
    /// Only an internal one.
    pub fn figures(&self) -> Result<Figures, Error> {
        let figures = Figures::new(self.model(), self.log().log(), self.conformance());
        figures.map_err(|error| self.internal(&error))
    }

    /// The [`figures`](Self::figures) as `conform --json` gives them: a map with the list `nodes`
    /// and the number `cases_without_figures`.
    ///
    /// # Errors
    /// Only an internal one.
    pub fn figures_record(&self) -> Result<impl Serialize + '_, Error> {
        let figures = self.figures()?;
        let record = |node: Node<'_>| {
            NodeRecord::new(
                self.model().node(node.id()),
                figures.node(node.id()),
                self.log().log(),
            )
        };
        Ok(Record {
            cases_without_figures: figures.left_out_cases(),
            nodes: self.model().nodes().map(record).collect(),
        })
    }

    pub(super) fn internal(&self, error: &wf2powl_conform::Error) -> Error {
        let cause = match error {
            wf2powl_conform::Error::Internal(cause) => cause.clone(),
            other => other.to_string(),
        };
        Error::new(self.model_name(), Cause::Internal(cause))
    }
}

#[derive(Serialize)]
struct Record<'a> {
    cases_without_figures: usize,
    nodes: Vec<NodeRecord<'a>>,
}

#[derive(Serialize)]
struct NodeRecord<'a> {
    id: usize,
    kind: &'static str,
    operator: Option<&'static str>,
    activity: Option<&'a str>,
    element: Option<&'a str>,
    children: Vec<usize>,
    runs: u64,
    cases: u64,
    bypassed: u64,
    matched: u64,
    skipped: u64,
    skipped_cases: u64,
    inserted: u64,
    deviating_cases: u64,
    insertions: Vec<InsertionRecord<'a>>,
    edges: Vec<EdgeRecord>,
    waiting: Option<Seconds>,
    duration: Option<Seconds>,
    elapsed: Option<Seconds>,
}

#[derive(Serialize)]
struct InsertionRecord<'a> {
    activity: &'a str,
    side: &'static str,
    events: u64,
    cases: u64,
}

#[derive(Serialize)]
struct EdgeRecord {
    from: End,
    to: End,
    count: u64,
}

/// The id of a child, or `start` or `end`.
#[derive(Serialize)]
#[serde(untagged)]
enum End {
    Child(usize),
    Mark(&'static str),
}

#[derive(Serialize)]
struct Seconds {
    count: u64,
    total: f64,
    mean: f64,
    median: Option<f64>,
    min: f64,
    max: f64,
}

impl<'a> NodeRecord<'a> {
    fn new(node: Node<'a>, figures: &NodeFigures, log: &'a Log) -> Self {
        let end = |vertex| match vertex {
            Vertex::Start => End::Mark("start"),
            Vertex::Child(position) => End::Child(node.child(position).id().index()),
            Vertex::End => End::Mark("end"),
        };
        let edges = node.edges().zip(&figures.edges);
        let insertions = figures.insertions.iter().map(|insertion| InsertionRecord {
            activity: log.label(insertion.activity),
            side: if insertion.is_before {
                "before"
            } else {
                "after"
            },
            events: insertion.events,
            cases: insertion.cases,
        });
        Self {
            id: node.id().index(),
            kind: match node.kind() {
                Kind::Activity => "activity",
                Kind::Silent => "silent",
                Kind::PartialOrder => "partial_order",
                Kind::ChoiceGraph => "choice_graph",
                Kind::Net => "net",
            },
            operator: match node.operator() {
                Some(Operator::Sequence) => Some("sequence"),
                Some(Operator::Parallel) => Some("parallel"),
                Some(Operator::Choice) => Some("choice"),
                Some(Operator::Loop) => Some("loop"),
                _ => None,
            },
            activity: node.label(),
            element: node.origin(),
            children: node.children().map(|child| child.id().index()).collect(),
            runs: figures.runs,
            cases: figures.cases,
            bypassed: figures.bypassed,
            matched: figures.matched,
            skipped: figures.skipped,
            skipped_cases: figures.skipped_cases,
            inserted: figures.inserted,
            deviating_cases: figures.deviating_cases,
            insertions: insertions.collect(),
            edges: edges
                .map(|((from, to), &count)| EdgeRecord {
                    from: end(from),
                    to: end(to),
                    count,
                })
                .collect(),
            waiting: figures.waiting.map(Seconds::new),
            duration: figures.duration.map(Seconds::new),
            elapsed: figures.elapsed.map(Seconds::new),
        }
    }
}

impl Seconds {
    fn new(times: Times) -> Self {
        Self {
            count: times.count,
            total: times.total.as_secs_f64(),
            mean: times.mean().as_secs_f64(),
            median: times.median.map(|median| median.as_secs_f64()),
            min: times.min.as_secs_f64(),
            max: times.max.as_secs_f64(),
        }
    }
}
