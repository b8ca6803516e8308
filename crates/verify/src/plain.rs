//! Answers by exhaustive search.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use wf2powl_graph::Rows;
use wf2powl_net::{Marking, TransitionId, WorkflowNet};

use crate::{Budget, Fault, FaultKind, OutOfBudget};

/// Whether a net is safe and sound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Soundness {
    /// It is safe and sound.
    Sound,
    /// It is unsafe or unsound.
    Faulty(Fault),
    /// The budget ran out.
    Undecided,
}

/// Whether two nets have the same language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// They have; this is proved.
    Equal,
    /// They have not.
    Different {
        /// A trace of only one of them.
        trace: Vec<String>,
        /// The one that has it.
        accepted_by: Side,
    },
    /// The budget ran out, and random traces showed no difference. This is no proof.
    #[non_exhaustive]
    Sampled {
        /// How many traces of one net were found in the other.
        traces: usize,
    },
}

/// One of the two nets of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first.
    A,
    /// The second.
    B,
}

/// Decides whether a net is safe and sound.
pub fn soundness(net: &WorkflowNet, budget: Budget) -> Soundness {
    let graph = Graph::new(net, budget);
    let fault = |kind, state: usize| {
        let steps = std::iter::successors(graph.parents[state], |&(from, _)| graph.parents[from]);
        let mut run: Vec<TransitionId> = steps.map(|(_, t)| t).collect();
        run.reverse();
        Soundness::Faulty(Fault::after(net, kind, run, &graph.markings[state]))
    };
    let find = |test: &dyn Fn(&Marking) -> bool| graph.markings.iter().position(test);
    if let Some(state) = find(&|m| m.iter().any(|(_, tokens)| tokens > 1)) {
        return fault(FaultKind::Unsafe, state);
    }
    if let Some(state) = find(&|m| m.tokens(net.sink()) > 0 && m.iter().len() > 1) {
        return fault(FaultKind::LeftoverTokens, state);
    }
    let stuck = |&s: &usize| graph.edges[s].is_empty() && Some(s) != graph.end;
    if let Some(state) = (0..graph.edges.len()).find(stuck) {
        return fault(FaultKind::Deadlock, state);
    }
    if !graph.is_whole() {
        return Soundness::Undecided;
    }
    if let Some(state) = graph.useful().iter().position(|&useful| !useful) {
        return fault(FaultKind::Livelock, state);
    }
    let fired: BTreeSet<_> = graph.edges.iter().flatten().map(|edge| edge.0).collect();
    match net.transitions().find(|t| !fired.contains(t)) {
        Some(t) => Soundness::Faulty(Fault::dead(net, vec![t])),
        None => Soundness::Sound,
    }
}

/// Decides whether the complete runs of two nets have the same traces.
pub fn compare(a: &WorkflowNet, b: &WorkflowNet, budget: Budget) -> Comparison {
    let (a, b) = (Graph::new(a, budget), Graph::new(b, budget));
    let mut seen = BTreeSet::new();
    let mut queue = VecDeque::from([(Vec::new(), a.closure(vec![0]), b.closure(vec![0]))]);
    while let Some((trace, in_a, in_b)) = queue.pop_front() {
        if !a.is_whole() || !b.is_whole() || seen.len() > budget.max_states() / 10 {
            return Comparison::Sampled { traces: 0 };
        }
        if a.ends(&in_a) != b.ends(&in_b) {
            let accepted_by = if a.ends(&in_a) { Side::A } else { Side::B };
            return Comparison::Different { trace, accepted_by };
        }
        for &label in a.labels(&in_a).union(&b.labels(&in_b)) {
            let (x, y) = (a.after(&in_a, label), b.after(&in_b, label));
            if seen.insert((x.clone(), y.clone())) {
                queue.push_back(([&trace[..], &[label.to_owned()]].concat(), x, y));
            }
        }
    }
    Comparison::Equal
}

/// Whether some complete run of the net has this trace.
///
/// # Errors
/// The budget ran out.
pub fn accepts(net: &WorkflowNet, trace: &[&str], budget: Budget) -> Result<bool, OutOfBudget> {
    let graph = Graph::new(net, budget);
    if !graph.is_whole() {
        return Err(OutOfBudget(budget));
    }
    let step = |states, label: &&str| graph.after(&states, label);
    Ok(graph.ends(&trace.iter().fold(graph.closure(vec![0]), step)))
}

/// The traces of the net's complete runs, shortest first.
pub fn traces(net: &WorkflowNet, budget: Budget) -> Traces<'_> {
    let graph = Graph::new(net, budget);
    let queue = VecDeque::from([(Vec::new(), BTreeSet::new())]);
    Traces {
        useful: graph.useful(),
        graph,
        queue,
        budget,
    }
}

/// The iterator of [`traces`]. It ends after an error.
pub struct Traces<'a> {
    graph: Graph<'a>,
    useful: Vec<bool>,
    queue: VecDeque<(Vec<&'a str>, BTreeSet<usize>)>,
    budget: Budget,
}

impl<'a> Iterator for Traces<'a> {
    type Item = Result<Vec<&'a str>, OutOfBudget>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (trace, mut states) = self.queue.pop_front()?;
            if !self.graph.is_whole() || self.queue.len() > self.budget.max_states() {
                self.queue.clear();
                return Some(Err(OutOfBudget(self.budget)));
            }
            if trace.is_empty() {
                states = self.graph.closure(vec![0]);
            }
            states.retain(|&state| self.useful[state]);
            for label in self.graph.labels(&states) {
                let longer = [&trace[..], &[label]].concat();
                (self.queue).push_back((longer, self.graph.after(&states, label)));
            }
            if self.graph.ends(&states) {
                return Some(Ok(trace));
            }
        }
    }
}

struct Graph<'a> {
    net: &'a WorkflowNet,
    markings: Vec<Marking>,
    parents: Vec<Option<(usize, TransitionId)>>,
    edges: Vec<Vec<(TransitionId, usize)>>,
    end: Option<usize>,
}

impl<'a> Graph<'a> {
    fn new(net: &'a WorkflowNet, budget: Budget) -> Self {
        let mut markings = vec![net.initial_marking()];
        let mut numbers = BTreeMap::from([(net.initial_marking(), 0)]);
        let (mut parents, mut edges, mut size) = (vec![None], Vec::new(), 0);
        while let Some(marking) = markings.get(edges.len()).cloned()
            && size < budget.max_states()
        {
            let consumers = marking.iter().flat_map(|(p, _)| net.consumers(p));
            let mut out = Vec::new();
            for &t in consumers.collect::<BTreeSet<_>>() {
                let mut next = marking.clone();
                if net.fire(&mut next, t).is_ok() {
                    let number = *numbers.entry(next.clone()).or_insert(markings.len());
                    if number == markings.len() {
                        size += next.iter().len();
                        markings.push(next);
                        parents.push(Some((edges.len(), t)));
                    }
                    out.push((t, number));
                }
            }
            edges.push(out);
        }
        let end = numbers.get(&net.final_marking()).copied();
        Self {
            net,
            markings,
            parents,
            edges,
            end,
        }
    }

    fn is_whole(&self) -> bool {
        self.edges.len() == self.markings.len()
    }

    fn useful(&self) -> Vec<bool> {
        let back = (self.edges.iter().enumerate())
            .flat_map(|(from, out)| out.iter().map(move |edge| (edge.1 as u32, from as u32)));
        Rows::new(self.markings.len(), back).reachable(self.end.map(|end| end as u32))
    }

    fn ends(&self, states: &BTreeSet<usize>) -> bool {
        self.end.is_some_and(|end| states.contains(&end))
    }

    fn labels(&self, states: &BTreeSet<usize>) -> BTreeSet<&'a str> {
        let edges = states.iter().flat_map(|&state| &self.edges[state]);
        edges.filter_map(|edge| self.net.label(edge.0)).collect()
    }

    fn after(&self, states: &BTreeSet<usize>, label: &str) -> BTreeSet<usize> {
        let edges = states.iter().flat_map(|&state| &self.edges[state]);
        let matching = edges.filter(|edge| self.net.label(edge.0) == Some(label));
        self.closure(matching.map(|edge| edge.1).collect())
    }

    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut states = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if states.insert(state) {
                let edges = self.edges.get(state).into_iter().flatten();
                pending.extend(edges.filter(|e| self.net.label(e.0).is_none()).map(|e| e.1));
            }
        }
        states
    }
}
