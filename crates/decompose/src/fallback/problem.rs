//! What the fallbacks solve: a safe net over terms.

use rustc_hash::FxHashMap;
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use super::term::{SILENT, Term};
use crate::Error;
use crate::piece::{Step, net_of};

/// A safe net in which each transition stands for a term.
///
/// Its language is that of its complete runs. It need not be sound, as it may be what is left of
/// a sound net without some transitions; but each of its transitions lies on a complete run.
#[derive(Clone)]
pub(super) struct Problem {
    pub(super) net: WorkflowNet,
    pub(super) terms: Vec<Term>,
}

impl Problem {
    /// The problem of these steps, without the silent ones that only pass tokens on.
    ///
    /// Steps are sorted by their terms, and places are numbered as they appear. So two problems
    /// that differ only in their numbering mostly come out equal, and are solved once.
    pub(super) fn new(mut steps: Vec<Step<Term>>) -> Result<Self, Error> {
        steps.sort_by_key(|step| (step.child == SILENT, step.child));
        let steps = Fusion::new(steps).finish();
        Ok(Self {
            net: net_of(None, &steps)?,
            terms: steps.iter().map(|step| step.child).collect(),
        })
    }

    /// The problem in which `terms[i]` runs in place of transition `i`.
    pub(super) fn of_net(net: &WorkflowNet, terms: &[Term]) -> Result<Self, Error> {
        let step = |t| Step::new(net.inputs(t), terms[t.index()], net.outputs(t));
        Self::new(net.transitions().map(step).collect())
    }

    pub(super) fn term(&self, t: TransitionId) -> Term {
        self.terms[t.index()]
    }

    /// The place that names the choice which `t` is an alternative of: its input with the most
    /// consumers.
    pub(super) fn choice(&self, t: TransitionId) -> PlaceId {
        let inputs = self.net.inputs(t);
        let consumers = |&p: &PlaceId| self.net.consumers(p).len();
        inputs
            .iter()
            .copied()
            .max_by_key(consumers)
            .unwrap_or(inputs[0])
    }

    pub(super) fn step(&self, t: TransitionId) -> Step<Term> {
        Step::new(self.net.inputs(t), self.term(t), self.net.outputs(t))
    }

    pub(super) fn steps(&self) -> Vec<Step<Term>> {
        self.net.transitions().map(|t| self.step(t)).collect()
    }

    pub(super) fn steps_of(&self, transitions: &[TransitionId]) -> Vec<Step<Term>> {
        transitions.iter().map(|&t| self.step(t)).collect()
    }
}

/// One side of a step, and with it one side of a place.
#[derive(Clone, Copy)]
enum Side {
    /// The inputs of a step; the consumers of a place.
    Input = 0,
    /// The outputs of a step; the producers of a place.
    Output = 1,
}

impl Side {
    fn opposite(self) -> Self {
        match self {
            Self::Input => Self::Output,
            Self::Output => Self::Input,
        }
    }

    fn of(self, step: &mut Step<Term>) -> &mut Vec<PlaceId> {
        match self {
            Self::Input => &mut step.inputs,
            Self::Output => &mut step.outputs,
        }
    }
}

/// Steps from which silent ones are being removed.
struct Fusion {
    steps: Vec<Step<Term>>,
    is_removed: Vec<bool>,
    /// For each place and each [`Side`], the positions of the steps that have it on that side.
    users: Vec<[Vec<usize>; 2]>,
}

impl Fusion {
    fn new(mut steps: Vec<Step<Term>>) -> Self {
        let mut numbers: FxHashMap<PlaceId, PlaceId> = FxHashMap::default();
        let mut users: Vec<[Vec<usize>; 2]> = Vec::new();
        for (position, step) in steps.iter_mut().enumerate() {
            for side in [Side::Input, Side::Output] {
                for place in side.of(step) {
                    *place = *numbers.entry(*place).or_insert_with(|| {
                        users.push(Default::default());
                        PlaceId::new(users.len() - 1)
                    });
                    users[place.index()][side as usize].push(position);
                }
            }
        }
        Self {
            is_removed: vec![false; steps.len()],
            steps,
            users,
        }
    }

    fn finish(mut self) -> Vec<Step<Term>> {
        let mut silent: Vec<usize> = (0..self.steps.len()).collect();
        silent.retain(|&position| self.steps[position].child == SILENT);
        loop {
            let before = silent.len();
            silent.retain(|&step| !self.fuse(step, Side::Input) && !self.fuse(step, Side::Output));
            if silent.len() == before {
                break;
            }
        }
        let all = self.steps.into_iter().zip(self.is_removed);
        all.filter_map(|(step, is_removed)| (!is_removed).then_some(step))
            .collect()
    }

    /// Removes a silent step that has one place on `side`, and has that side of the place to
    /// itself. Returns whether it did.
    ///
    /// Say that it is the only consumer of its only input. Then every token in that place can go
    /// nowhere else and waits for nothing, so the place's producers may as well mark the step's
    /// outputs at once. The other side is the mirror image.
    fn fuse(&mut self, silent: usize, side: Side) -> bool {
        let far_side = side.opposite();
        let [place] = side.of(&mut self.steps[silent])[..] else {
            return false;
        };
        let users = &self.users[place.index()];
        let hosts = &users[far_side as usize];
        // Without hosts, the place is the source or the sink.
        if users[side as usize].len() > 1 || hosts.is_empty() {
            return false;
        }
        let hosts = hosts.clone();
        let replacement = far_side.of(&mut self.steps[silent]).clone();
        let would_double_an_arc = |&host: &usize| {
            let places = far_side.of(&mut self.steps[host]);
            places.iter().any(|p| replacement.contains(p))
        };
        if hosts.iter().any(would_double_an_arc) {
            return false;
        }

        for &host in &hosts {
            let places = far_side.of(&mut self.steps[host]);
            places.retain(|&p| p != place);
            places.extend(&replacement);
        }
        for p in replacement {
            let users = &mut self.users[p.index()][far_side as usize];
            users.retain(|&user| user != silent);
            users.extend(&hosts);
        }
        self.is_removed[silent] = true;
        true
    }
}
