//! A safe net over terms. Its language is that of its complete runs, so it need not be sound,
//! but each of its transitions lies on one.

use fixedbitset::FixedBitSet;
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use super::term::{SILENT, Term};
use crate::piece::{Step, net_of};

#[derive(Clone)]
pub(super) struct Problem {
    pub(super) net: WorkflowNet,
    pub(super) terms: Vec<Term>,
}

impl Problem {
    /// Steps are sorted, so that problems that differ only in their numbering mostly get one key.
    pub(super) fn new(mut steps: Vec<Step<Term>>) -> Option<Self> {
        steps.sort_by_key(|step| (step.child == SILENT, step.child));
        Some(Self {
            net: net_of(None, &steps)?,
            terms: steps.iter().map(|step| step.child).collect(),
        })
    }

    pub(super) fn term(&self, t: TransitionId) -> Term {
        self.terms[t.index()]
    }

    pub(super) fn step(&self, t: TransitionId) -> Step<Term> {
        Step::new(self.net.inputs(t), self.term(t), self.net.outputs(t))
    }

    pub(super) fn steps(&self) -> Vec<Step<Term>> {
        self.net.transitions().map(|t| self.step(t)).collect()
    }

    pub(super) fn steps_in(&self, set: &FixedBitSet) -> Vec<Step<Term>> {
        set.ones()
            .map(|t| self.step(TransitionId::new(t)))
            .collect()
    }

    /// The same problem without the silent steps that only pass tokens on.
    pub(super) fn fused(mut self) -> Self {
        while let Some(fused) = self.fuse_once() {
            self = fused;
        }
        self
    }

    /// A silent step that is the only consumer of its only input becomes part of that place's
    /// producers; and mirrored. One pass takes those that do not touch each other.
    fn fuse_once(&self) -> Option<Self> {
        let net = &self.net;
        let mut steps: Vec<Option<Step<Term>>> = self.steps().into_iter().map(Some).collect();
        let mut touched = vec![false; net.place_count()];
        for t in net.transitions().filter(|&t| self.term(t) == SILENT) {
            let (inputs, outputs) = (net.inputs(t), net.outputs(t));
            let (p, hosts, replacement, into_producers) = match (inputs, outputs) {
                (&[p], _) if net.consumers(p) == [t] && p != net.source() => {
                    (p, net.producers(p), outputs, true)
                }
                (_, &[p]) if net.producers(p) == [t] && p != net.sink() => {
                    (p, net.consumers(p), inputs, false)
                }
                _ => continue,
            };
            fn side(step: &mut Step<Term>, outputs: bool) -> &mut Vec<PlaceId> {
                if outputs {
                    &mut step.outputs
                } else {
                    &mut step.inputs
                }
            }
            let mut doubles = |host: &TransitionId| {
                let step = steps[host.index()].as_mut();
                step.is_none_or(|s| {
                    side(s, into_producers)
                        .iter()
                        .any(|q| replacement.contains(q))
                })
            };
            if inputs.iter().chain(outputs).any(|q| touched[q.index()])
                || hosts.iter().any(&mut doubles)
            {
                continue;
            }
            inputs
                .iter()
                .chain(outputs)
                .for_each(|q| touched[q.index()] = true);
            steps[t.index()] = None;
            for host in hosts {
                let places = side(steps[host.index()].as_mut()?, into_producers);
                places.retain(|&q| q != p);
                places.extend(replacement);
            }
        }
        touched
            .contains(&true)
            .then(|| Self::new(steps.into_iter().flatten().collect()))?
    }
}
