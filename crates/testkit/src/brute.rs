//! Oracles that follow the definitions and try everything. For small nets only.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use wf2powl_net::{Marking, TransitionId, WorkflowNet};

/// Whether a net is safe and sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Safe and sound.
    Sound,
    /// Some run puts a second token in a place, whether the net is sound or not.
    Unsafe,
    /// Safe, but not sound.
    Unsound,
}

/// How many markings the language oracles visit before they give up.
const LANGUAGE_LIMIT: usize = 20_000;

/// The verdict, or `None` if it takes more than `limit` markings.
pub fn verdict(net: &WorkflowNet, limit: usize) -> Option<Verdict> {
    let graph = Graph::explore(net, net.initial_marking(), limit, is_unsafe);
    if graph.markings.iter().any(is_unsafe) {
        return Some(Verdict::Unsafe);
    }
    let graph = graph.whole()?;
    let fired: BTreeSet<TransitionId> = graph.edges.iter().flatten().map(|edge| edge.0).collect();
    let completes = graph.distances().iter().all(Option::is_some);
    Some(if completes && fired.len() == net.transition_count() {
        Verdict::Sound
    } else {
        Verdict::Unsound
    })
}

/// The size of a reachability graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Its nodes.
    pub markings: usize,
    /// Its edges that have a label.
    pub visible_steps: usize,
}

/// The size of the reachability graph, or `None` past `limit` markings.
pub fn size(net: &WorkflowNet, limit: usize) -> Option<Size> {
    let graph = Graph::explore(net, net.initial_marking(), limit, |_| false).whole()?;
    let steps = graph.edges.iter().flatten();
    Some(Size {
        markings: graph.markings.len(),
        visible_steps: steps.filter(|edge| net.label(edge.0).is_some()).count(),
    })
}

/// Whether the final marking can be reached from `marking`, or `None` past `limit` markings.
pub fn can_complete(net: &WorkflowNet, marking: &Marking, limit: usize) -> Option<bool> {
    let graph = Graph::explore(net, marking.clone(), limit, |_| false).whole()?;
    Some(graph.markings.contains(&net.final_marking()))
}

/// The transitions that no run fires, or `None` past `limit` markings.
pub fn dead_transitions(net: &WorkflowNet, limit: usize) -> Option<Vec<TransitionId>> {
    let graph = Graph::explore(net, net.initial_marking(), limit, |_| false).whole()?;
    let dead = |&t: &TransitionId| graph.markings.iter().all(|m| !net.is_enabled(m, t));
    Some(net.transitions().filter(dead).collect())
}

/// The traces of complete runs that have at most `max_len` labels.
///
/// # Panics
/// The net has more than 20,000 markings.
pub fn traces(net: &WorkflowNet, max_len: usize) -> BTreeSet<Vec<String>> {
    let graph = Graph::of(net).expect("too many markings for brute force");
    let distances = graph.distances();
    let mut traces = BTreeSet::new();
    let mut pending = vec![(Vec::new(), graph.closure(vec![0]))];
    while let Some((trace, states)) = pending.pop() {
        let rest = states.iter().filter_map(|&state| distances[state]).min();
        if rest.is_none_or(|rest| trace.len() + rest > max_len) {
            continue;
        }
        for label in graph.labels(&states) {
            let longer = [&trace[..], &[label.to_owned()]].concat();
            pending.push((longer, graph.after(&states, label)));
        }
        if graph.is_final(&states) {
            traces.insert(trace);
        }
    }
    traces
}

/// Whether `trace` is that of a complete run, or `None` past 20,000 markings.
pub fn accepts(net: &WorkflowNet, trace: &[impl AsRef<str>]) -> Option<bool> {
    let graph = Graph::of(net)?;
    let step = |states, label: &_| graph.after(&states, AsRef::as_ref(label));
    Some(graph.is_final(&trace.iter().fold(graph.closure(vec![0]), step)))
}

/// Whether the complete runs of two nets have the same traces, of any length. `None` past 20,000
/// markings, or past 40,000 in all the sets of markings that traces lead to.
pub fn same_language(a: &WorkflowNet, b: &WorkflowNet) -> Option<bool> {
    Some(difference(a, b)?.is_none())
}

/// A shortest trace that only one net has, if there is one. The outer `None` is as for
/// [`same_language`].
pub fn difference(a: &WorkflowNet, b: &WorkflowNet) -> Option<Option<Vec<String>>> {
    let (a, b) = (Graph::of(a)?, Graph::of(b)?);
    let start = (a.closure(vec![0]), b.closure(vec![0]));
    let mut seen = BTreeSet::from([start.clone()]);
    let mut queue = VecDeque::from([(Vec::new(), start)]);
    let mut visited = 0;
    while let Some((trace, (in_a, in_b))) = queue.pop_front() {
        if a.is_final(&in_a) != b.is_final(&in_b) {
            return Some(Some(trace));
        }
        visited += in_a.len() + in_b.len();
        if visited > 2 * LANGUAGE_LIMIT {
            return None;
        }
        for &label in a.labels(&in_a).union(&b.labels(&in_b)) {
            let next = (a.after(&in_a, label), b.after(&in_b, label));
            if seen.insert(next.clone()) {
                queue.push_back(([&trace[..], &[label.to_owned()]].concat(), next));
            }
        }
    }
    Some(None)
}

fn is_unsafe(marking: &Marking) -> bool {
    marking.iter().any(|(_, tokens)| tokens > 1)
}

type States = BTreeSet<usize>;

/// A reachability graph. State 0 is the start.
struct Graph<'a> {
    net: &'a WorkflowNet,
    markings: Vec<Marking>,
    /// Shorter than `markings` if the search stopped early.
    edges: Vec<Vec<(TransitionId, usize)>>,
}

impl<'a> Graph<'a> {
    fn of(net: &'a WorkflowNet) -> Option<Self> {
        Self::explore(net, net.initial_marking(), LANGUAGE_LIMIT, |_| false).whole()
    }

    fn explore(
        net: &'a WorkflowNet,
        start: Marking,
        limit: usize,
        stop: fn(&Marking) -> bool,
    ) -> Self {
        let mut numbers = BTreeMap::from([(start.clone(), 0)]);
        let (mut markings, mut edges) = (vec![start], Vec::new());
        while let Some(marking) = markings.get(edges.len()).cloned() {
            if markings.len() > limit || stop(&marking) {
                break;
            }
            let mut out = Vec::new();
            for t in net.transitions().filter(|&t| net.is_enabled(&marking, t)) {
                let mut next = marking.clone();
                net.fire(&mut next, t).expect("it is enabled");
                let number = *numbers.entry(next.clone()).or_insert(markings.len());
                if number == markings.len() {
                    markings.push(next);
                }
                out.push((t, number));
            }
            edges.push(out);
        }
        Self {
            net,
            markings,
            edges,
        }
    }

    fn whole(self) -> Option<Self> {
        (self.edges.len() == self.markings.len()).then_some(self)
    }

    /// For each state, the fewest labels on a way to the final marking.
    fn distances(&self) -> Vec<Option<usize>> {
        let end = self.net.final_marking();
        let mut distances: Vec<_> =
            (self.markings.iter().map(|m| (*m == end).then_some(0))).collect();
        loop {
            let before = distances.clone();
            for (state, edges) in self.edges.iter().enumerate().rev() {
                let via = |&(t, next): &(TransitionId, usize)| {
                    Some(distances[next]? + usize::from(self.net.label(t).is_some()))
                };
                distances[state] = edges.iter().filter_map(via).chain(distances[state]).min();
            }
            if distances == before {
                return distances;
            }
        }
    }

    fn is_final(&self, states: &States) -> bool {
        let end = self.net.final_marking();
        states.iter().any(|&state| self.markings[state] == end)
    }

    fn labels(&self, states: &States) -> BTreeSet<&'a str> {
        let edges = states.iter().flat_map(|&state| &self.edges[state]);
        edges.filter_map(|edge| self.net.label(edge.0)).collect()
    }

    fn after(&self, states: &States, label: &str) -> States {
        let edges = states.iter().flat_map(|&state| &self.edges[state]);
        let matching = edges.filter(|edge| self.net.label(edge.0) == Some(label));
        self.closure(matching.map(|edge| edge.1).collect())
    }

    /// These states, and those that silent transitions lead to.
    fn closure(&self, mut pending: Vec<usize>) -> States {
        let mut states = States::new();
        while let Some(state) = pending.pop() {
            if states.insert(state) {
                let silent = (self.edges[state].iter()).filter(|e| self.net.label(e.0).is_none());
                pending.extend(silent.map(|edge| edge.1));
            }
        }
        states
    }
}
