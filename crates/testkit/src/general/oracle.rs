//! Every marking of a net, as far as a limit allows.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use wf2powl_net::{NetBuilder, WorkflowNet};

use super::{GeneralNet, Numbers};

/// How many markings are listed.
const MAX_MARKINGS: usize = 1_500;

/// The markings that can be reached from one. If there are too many, those with the fewest tokens.
pub struct Markings<'a> {
    net: &'a GeneralNet,
    /// The first is the one that the search began in.
    markings: Vec<Numbers>,
    /// From a marking, by a step, to a marking.
    edges: Vec<(usize, usize, usize)>,
    can_complete: Vec<bool>,
    is_whole: bool,
}

impl GeneralNet {
    /// Lists the markings that can be reached from `start`.
    pub fn markings_from(&self, start: &[u32]) -> Markings<'_> {
        let mut markings = vec![start.to_vec()];
        let mut known = BTreeMap::from([(start.to_vec(), 0)]);
        let (mut edges, mut queue) = (Vec::new(), BinaryHeap::from([Reverse((0, 0))]));
        while markings.len() < MAX_MARKINGS
            && let Some(Reverse((_, from))) = queue.pop()
        {
            for step in 0..self.steps.len() {
                if let Some(next) = self.fire(&markings[from], step) {
                    let to = *known.entry(next).or_insert_with_key(|next| {
                        queue.push(Reverse((next.iter().sum::<u32>(), markings.len())));
                        markings.push(next.clone());
                        markings.len() - 1
                    });
                    edges.push((from, step, to));
                }
            }
        }

        let mut can_complete = Vec::from_iter(markings.iter().map(|m| self.is_complete(m)));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(from, _, to) in edges.iter().rev() {
                if can_complete[to] && !can_complete[from] {
                    can_complete[from] = true;
                    has_changed = true;
                }
            }
        }
        Markings {
            net: self,
            markings,
            edges,
            can_complete,
            is_whole: queue.is_empty(),
        }
    }
}

impl Markings<'_> {
    /// Whether all were listed. If not, the other answers are about the runs that were seen.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// Whether some run completes.
    pub fn can_complete(&self) -> bool {
        self.can_complete[0]
    }

    /// Whether some run cannot.
    pub fn has_stuck_runs(&self) -> bool {
        self.can_complete.contains(&false)
    }

    /// Whether some run puts a second token in a place.
    pub fn is_unsafe(&self) -> bool {
        (self.markings.iter()).any(|marking| self.net.is_unsafe(marking))
    }

    /// The steps that are in no run.
    pub fn dead(&self) -> Vec<usize> {
        self.steps_that_never_reach(|_| true)
    }

    /// The steps that are in no complete run.
    pub fn unused(&self) -> Vec<usize> {
        self.steps_that_never_reach(|marking| self.can_complete[marking])
    }

    /// By marking, whether a run may end there. The first is the one that the search began in.
    pub(crate) fn finals(&self) -> Vec<bool> {
        self.markings
            .iter()
            .map(|it| self.net.is_complete(it))
            .collect()
    }

    /// From a marking, by a step, to a marking.
    pub(crate) fn edges_of_complete_runs(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.edges
            .iter()
            .copied()
            .filter(|it| self.can_complete[it.2])
    }

    /// A net with a place for each marking on a complete run; `None` if there is no such run.
    pub fn state_machine(&self) -> Option<WorkflowNet> {
        let mut builder = NetBuilder::new();
        let [start, end] = ["start", "end"].map(|id| builder.place(id));
        let place = |&is_useful: &bool| is_useful.then(|| builder.place(""));
        let places = Vec::from_iter(self.can_complete.iter().map(place));
        let mut connect = |from, label, to| {
            let t = builder.transition("", label);
            builder.connect(&[from], t, &[to]);
        };
        connect(start, None, places[0]?);
        for &(from, step, to) in &self.edges {
            if let (Some(from), Some(to)) = (places[from], places[to]) {
                connect(from, self.net.steps[step].label.as_deref(), to);
            }
        }
        for (marking, place) in self.markings.iter().zip(&places) {
            if self.net.is_complete(marking) {
                connect(place.expect("a complete marking can complete"), None, end);
            }
        }
        let machine = builder.build().expect("each step has one arc each way");
        Some(WorkflowNet::new(machine).expect("each marking is reached, and can complete"))
    }

    fn steps_that_never_reach(&self, counts: impl Fn(usize) -> bool) -> Vec<usize> {
        let edges = self.edges.iter().filter(|&&(_, _, to)| counts(to));
        let fired = BTreeSet::from_iter(edges.map(|&(_, step, _)| step));
        Vec::from_iter((0..self.net.steps.len()).filter(|step| !fired.contains(step)))
    }
}
