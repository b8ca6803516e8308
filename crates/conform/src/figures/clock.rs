//! The times of each case, carried along its run.

use wf2powl_log::{Case, Timestamp};
use wf2powl_model::{Model, Node};

use super::node::{NodeFigures, Times};
use super::trail::{Bracket, ExecutionId, Trail};

/// In microseconds, what stands for no time at all where the latest of some is sought, and where
/// the earliest is.
const NO_LATEST: i64 = i64::MIN;
const NO_EARLIEST: i64 = i64::MAX;

pub(super) struct Clock {
    /// By node.
    samples: Vec<Samples>,
    /// By execution, for the case in hand.
    spans: Vec<Span>,
}

/// Lengths of time in microseconds. All are kept, for the median.
#[derive(Clone, Default)]
struct Samples {
    waiting: Vec<u64>,
    duration: Vec<u64>,
    elapsed: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Span {
    /// The latest end of all that the model puts before the execution.
    ready: i64,
    /// The earliest and the latest time of the events in it.
    first: i64,
    last: i64,
}

impl Clock {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            samples: vec![Samples::default(); model.node_count()],
            spans: Vec::new(),
        }
    }

    /// `run` is that of the case's variant.
    pub(super) fn add(&mut self, run: &Trail, case: Case<'_>) {
        self.spans.clear();
        for &bracket in &run.brackets {
            match bracket {
                Bracket::Open(execution) => self.open(run, execution),
                Bracket::Close(execution) => self.close(run, execution, case),
            }
        }
    }

    fn open(&mut self, run: &Trail, id: ExecutionId) {
        debug_assert_eq!(id.0, self.spans.len());
        let execution = &run.executions[id.0];
        let mut ready = execution
            .parent
            .map_or(NO_LATEST, |parent| self.spans[parent.0].ready);
        for before in &run.followed[execution.follows.clone()] {
            // A silent or skipped step has no time of its own, and hands on the time it was ready.
            let before = self.spans[before.0];
            ready = ready.max(before.ready).max(before.last);
        }
        self.spans.push(Span {
            ready,
            first: NO_EARLIEST,
            last: NO_LATEST,
        });
    }

    fn close(&mut self, run: &Trail, id: ExecutionId, case: Case<'_>) {
        let execution = &run.executions[id.0];
        let samples = &mut self.samples[execution.node.index()];
        let span = &mut self.spans[id.0];
        if let Some(event) = execution.event.map(|position| case.event(position))
            && let Some(end) = event.end.or(event.start).map(Timestamp::micros)
        {
            span.first = event.start.map_or(end, |start| start.micros().min(end));
            span.last = end;
            if span.ready != NO_LATEST {
                samples.waiting.push(between(span.ready, span.first));
            }
            if event.start.is_some() && event.end.is_some() {
                samples.duration.push(between(span.first, end));
            }
        }
        let Span { ready, first, last } = *span;
        if first > last {
            return;
        }
        let begin = if ready == NO_LATEST {
            first
        } else {
            ready.min(first)
        };
        samples.elapsed.push(between(begin, last));
        if let Some(parent) = execution.parent {
            let parent = &mut self.spans[parent.0];
            parent.first = parent.first.min(first);
            parent.last = parent.last.max(last);
        }
    }

    pub(super) fn write_to(self, nodes: &mut [NodeFigures], model: &Model) {
        for (node, mut samples) in model.nodes().zip(self.samples) {
            let of_children = |times: fn(&NodeFigures) -> Option<Times>| {
                let of_child = |child: Node<'_>| times(&nodes[child.id().index()]);
                Times::merged(node.children().filter_map(of_child))
            };
            let waiting =
                Times::of(&mut samples.waiting).or_else(|| of_children(|child| child.waiting));
            let duration =
                Times::of(&mut samples.duration).or_else(|| of_children(|child| child.duration));
            let figures = &mut nodes[node.id().index()];
            figures.waiting = waiting;
            figures.duration = duration;
            figures.elapsed = Times::of(&mut samples.elapsed);
        }
    }
}

/// Zero if `to` is the earlier.
fn between(from: i64, to: i64) -> u64 {
    to.max(from).abs_diff(from)
}
