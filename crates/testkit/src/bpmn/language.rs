//! The traces of a diagram's complete runs.

use std::collections::{BTreeMap, BTreeSet};

use wf2powl_net::{NetBuilder, WorkflowNet};

use super::graph::{Edge, Graph};
use super::oracle::Oracle;
use super::structure::reach;

/// How often, on average, a state may occur in the sets that traces lead to.
const SETS_PER_STATE: usize = 10;

impl Oracle<'_> {
    /// The deterministic automaton of the complete runs' traces, as a net with one token. `None`
    /// also if no run completes.
    pub fn language(&self) -> Option<WorkflowNet> {
        self.whole().and_then(|_| self.language_so_far())
    }

    /// The same for the complete runs that the search has found, which may not be all.
    pub(super) fn language_so_far(&self) -> Option<WorkflowNet> {
        let graph = Some(&self.graph).filter(|graph| graph.can_complete[0])?;
        let mut net = NetBuilder::new();
        let [source, first, sink] = ["source", "", "sink"].map(|id| net.place(id));
        let begin = net.transition("begin", None);
        net.connect(&[source], begin, &[first]);

        let start = graph.closure(vec![0]);
        let mut places = BTreeMap::from([(start.clone(), first)]);
        let mut pending = vec![(start, first)];
        let mut room = SETS_PER_STATE * self.limit;
        while let Some((states, place)) = pending.pop() {
            room = room.checked_sub(states.len())?;
            let mut after = BTreeMap::<&str, Vec<usize>>::new();
            for &Edge {
                activity: task,
                to: next,
                ..
            } in states.iter().flat_map(|&state| &graph.edges[state])
            {
                if let Some(task) = task.filter(|_| graph.can_complete[next]) {
                    let label = self.game.diagram[task].label();
                    after.entry(label).or_default().push(next);
                }
            }
            for (label, states) in after {
                let next = *places
                    .entry(graph.closure(states))
                    .or_insert_with_key(|states| {
                        let place = net.place("");
                        pending.push((states.clone(), place));
                        place
                    });
                let step = net.transition(label, Some(label));
                net.connect(&[place], step, &[next]);
            }
            if states.iter().any(|&state| graph.is_final[state]) {
                let end = net.transition("end", None);
                net.connect(&[place], end, &[sink]);
            }
        }
        let net = net.build().expect("no arc is doubled");
        Some(WorkflowNet::new(net).expect("every state that is kept can complete"))
    }
}

impl Graph {
    /// These states, and those that can complete and follow them with no task in between.
    fn closure(&self, states: Vec<usize>) -> BTreeSet<usize> {
        reach(states, |state| {
            let silent = self.edges[state]
                .iter()
                .filter(|edge| edge.activity.is_none());
            let next = silent.map(|edge| edge.to);
            next.filter(|&next| self.can_complete[next]).collect()
        })
    }
}
