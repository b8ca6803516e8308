//! Sets of traces, as deterministic automata.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, VecDeque};

use wf2powl_net::WorkflowNet;

use super::graph::reaching;

/// How many markings of a net are listed.
const MAX_MARKINGS: usize = 20_000;
/// How many states the sets of the subset construction may have in all.
const MAX_SET_MEMBERS: usize = 400_000;

/// The labels of a run.
pub type Trace = Vec<String>;

/// The traces of the complete runs of a diagram or a net. State 0 is the start, and every other
/// state leads to a final one.
#[derive(Clone, Debug)]
pub struct Language {
    next: Vec<BTreeMap<String, usize>>,
    is_final: Vec<bool>,
}

/// For each state of an automaton, the label and the target of each step.
type Steps<'a> = [Vec<(Option<&'a str>, usize)>];

impl Language {
    /// The language with no trace.
    pub fn empty() -> Self {
        Self {
            next: vec![BTreeMap::new()],
            is_final: vec![false],
        }
    }

    /// The language of a net, unless its automaton is too large.
    pub fn of_net(net: &WorkflowNet) -> Option<Self> {
        // A marking is the sorted list of its tokens' places.
        let mut markings = vec![vec![net.source()]];
        let mut numbers = HashMap::from([(markings[0].clone(), 0)]);
        let mut steps = Vec::new();
        while let Some(marking) = markings.get(steps.len()).cloned() {
            if markings.len() > MAX_MARKINGS {
                return None;
            }
            let mut enabled = Vec::from_iter(
                marking
                    .iter()
                    .flat_map(|&place| net.consumers(place))
                    .copied(),
            );
            enabled.sort_unstable();
            enabled.dedup();
            enabled.retain(|&t| net.inputs(t).iter().all(|place| marking.contains(place)));
            let mut out = Vec::new();
            for t in enabled {
                let mut next = marking.clone();
                for input in net.inputs(t) {
                    next.remove(next.binary_search(input).expect("it is enabled"));
                }
                next.extend(net.outputs(t));
                next.sort_unstable();
                let number = *numbers.entry(next).or_insert_with_key(|next| {
                    markings.push(next.clone());
                    markings.len() - 1
                });
                out.push((net.label(t), number));
            }
            steps.push(out);
        }
        let is_final = Vec::from_iter(markings.iter().map(|marking| *marking == [net.sink()]));
        Self::determinise(&steps, &is_final)
    }

    /// The subset construction, on the states from which a final one can be reached.
    pub(super) fn determinise(steps: &Steps<'_>, is_final: &[bool]) -> Option<Self> {
        let arcs = steps.iter().enumerate();
        let arcs = arcs.flat_map(|(from, out)| out.iter().map(move |step| (from, step.1)));
        let is_useful = reaching(is_final, arcs);
        let useful_steps = |state: usize| steps[state].iter().filter(|step| is_useful[step.1]);
        let mut is_seen = vec![false; steps.len()];
        let mut closure = |mut pending: Vec<usize>| {
            let mut set = Vec::new();
            while let Some(state) = pending.pop() {
                if !std::mem::replace(&mut is_seen[state], true) {
                    set.push(state);
                    let silent = useful_steps(state).filter(|step| step.0.is_none());
                    pending.extend(silent.map(|step| step.1));
                }
            }
            set.iter().for_each(|&state| is_seen[state] = false);
            set.sort_unstable();
            set
        };

        let mut sets = vec![closure(vec![0])];
        let mut numbers = HashMap::from([(sets[0].clone(), 0)]);
        let mut language = Self {
            next: Vec::new(),
            is_final: Vec::new(),
        };
        let mut room = MAX_SET_MEMBERS;
        while let Some(set) = sets.get(language.next.len()).cloned() {
            room = room.checked_sub(set.len())?;
            let mut targets = BTreeMap::<&str, Vec<usize>>::new();
            for &(label, target) in set.iter().flat_map(|&state| useful_steps(state)) {
                if let Some(label) = label {
                    targets.entry(label).or_default().push(target);
                }
            }
            let next = targets.into_iter().map(|(label, targets)| {
                let number = numbers.entry(closure(targets)).or_insert_with_key(|set| {
                    sets.push(set.clone());
                    sets.len() - 1
                });
                (label.to_owned(), *number)
            });
            language.next.push(next.collect());
            language
                .is_final
                .push(set.iter().any(|&state| is_final[state]));
        }
        Some(language)
    }

    /// Whether it has this trace.
    pub fn contains(&self, trace: &[impl AsRef<str>]) -> bool {
        let step = |state: usize, label: &_| self.next[state].get(AsRef::as_ref(label)).copied();
        (trace.iter().try_fold(0, step)).is_some_and(|state| self.is_final[state])
    }

    /// A shortest trace that it has and `other` has not.
    pub fn trace_outside(&self, other: &Self) -> Option<Trace> {
        let mut seen = BTreeSet::from([(0, Some(0))]);
        let mut queue = VecDeque::from([(Vec::new(), 0, Some(0))]);
        while let Some((trace, here, there)) = queue.pop_front() {
            if self.is_final[here] && !there.is_some_and(|state: usize| other.is_final[state]) {
                return Some(trace.into_iter().cloned().collect());
            }
            for (label, &here) in &self.next[here] {
                let there = there.and_then(|state| other.next[state].get(label).copied());
                if seen.insert((here, there)) {
                    queue.push_back(([&trace[..], &[label]].concat(), here, there));
                }
            }
        }
        None
    }

    /// Its traces without this label.
    pub fn avoiding(&self, label: &str) -> Self {
        let steps = Vec::from_iter(self.next.iter().map(|next| {
            let others = next.iter().filter(|step| step.0 != label);
            Vec::from_iter(others.map(|(label, &target)| (Some(label.as_str()), target)))
        }));
        Self::determinise(&steps, &self.is_final).expect("no set has more than one state")
    }

    /// Its traces, shortest first, and those of one length in alphabetical order.
    pub fn traces(&self) -> impl Iterator<Item = Trace> {
        // A* on the prefixes: each is ranked by the length of its shortest completion.
        let distances = self.distances();
        let first = distances[0].map(|length| Reverse((length, Vec::new(), 0)));
        let mut prefixes = BinaryHeap::from_iter(first);
        std::iter::from_fn(move || {
            loop {
                let Reverse((_, prefix, state)) = prefixes.pop()?;
                for (label, &next) in &self.next[state] {
                    let longer = [&prefix[..], &[label]].concat();
                    let rest = distances[next].expect("every state but the start can complete");
                    prefixes.push(Reverse((longer.len() + rest, longer, next)));
                }
                if self.is_final[state] {
                    return Some(prefix.into_iter().cloned().collect());
                }
            }
        })
    }

    /// For each state, the fewest labels that lead to a final one.
    fn distances(&self) -> Vec<Option<usize>> {
        let mut distances = Vec::from_iter(self.is_final.iter().map(|it| it.then_some(0)));
        loop {
            let before = distances.clone();
            for (state, next) in self.next.iter().enumerate().rev() {
                let via = next.values().filter_map(|&it| Some(distances[it]? + 1));
                distances[state] = via.chain(distances[state]).min();
            }
            if distances == before {
                return distances;
            }
        }
    }
}
