//! Firing silent transitions only where the next label needs them.
//!
//! Closing a marking under all silent steps takes exponential time in concurrent branches. But the
//! steps that a label does not need can as well come after it, and stubborn sets tell which.

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, SILENT};
use crate::store::Marks;

pub(super) struct Horizon {
    /// The transitions that silent steps might enable.
    near: Marks,
    /// The visible ones among them, as sorted pairs of label and transition.
    pub(super) goals: Vec<(u32, u32)>,
    /// For each transition in `counted`, how many inputs are out of reach so far.
    missing: Vec<u32>,
    counted: Marks,
    places: Marks,
    members: Marks,
    pending: Vec<u32>,
}

impl Horizon {
    pub(super) fn new(net: &Flat) -> Self {
        Self {
            near: Marks::new(),
            goals: Vec::new(),
            missing: vec![0; net.labels.len()],
            counted: Marks::new(),
            places: Marks::new(),
            members: Marks::new(),
            pending: Vec::new(),
        }
    }

    /// Looks ahead from a marking as if tokens were never used up. Returns whether any silent
    /// transition is enabled; if none is, the goals are.
    pub(super) fn survey(
        &mut self,
        net: &Flat,
        marking: &[u32],
        meter: &mut Meter,
    ) -> Metered<bool> {
        for marks in [&mut self.near, &mut self.counted, &mut self.places] {
            marks.clear();
        }
        self.goals.clear();
        self.pending.clear();
        self.pending.extend(marking);
        let mut any_silent = false;
        while let Some(p) = self.pending.pop() {
            if !self.places.insert(p) {
                continue;
            }
            meter.work(1 + net.consumers.row(p).len())?;
            for &t in net.consumers.row(p) {
                let missing = &mut self.missing[t as usize];
                if self.counted.insert(t) {
                    *missing = net.inputs.row(t).len() as u32;
                }
                *missing -= 1;
                if *missing > 0 {
                    continue;
                }
                self.near.insert(t);
                match net.label(t) {
                    SILENT => {
                        any_silent = true;
                        self.pending.extend(net.outputs.row(t));
                    }
                    label => self.goals.push((label, t)),
                }
            }
        }
        self.goals.sort_unstable();
        Ok(any_silent)
    }

    /// Sets `selected` to what must be tried on the way to `label`, in the surveyed marking or one
    /// that silent steps lead to.
    pub(super) fn select(
        &mut self,
        net: &Flat,
        (marking, label): (&[u32], u32),
        selected: &mut Vec<u32>,
        meter: &mut Meter,
    ) -> Metered<()> {
        selected.clear();
        self.members.clear();
        self.places.set(marking);
        self.pending.clear();
        let goals = &self.goals[self.goals.partition_point(|goal| goal.0 < label)..];
        (self.pending).extend(goals.iter().take_while(|g| g.0 == label).map(|g| g.1));
        while let Some(t) = self.pending.pop() {
            let inputs = net.inputs.row(t);
            let mut add = |transitions: &[u32]| {
                let counts = |&&u: &&u32| net.label(u) == SILENT && self.near.contains(u);
                let new = transitions.iter().filter(counts);
                self.pending
                    .extend(new.filter(|&&u| self.members.insert(u)));
                meter.work(1 + transitions.len())
            };
            match inputs.iter().find(|&&p| !self.places.contains(p)) {
                Some(&empty) => add(net.producers.row(empty))?,
                None => {
                    selected.push(t);
                    inputs.iter().try_for_each(|&p| add(net.consumers.row(p)))?;
                }
            }
        }
        Ok(())
    }
}
