//! Firing silent transitions only where the next label needs them.
//!
//! Closing a marking under all silent steps takes exponential time in concurrent branches. But the
//! steps that a label does not need can as well come after it, and stubborn sets tell which.

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Label, Place, SILENT, Transition};
use crate::index::{Marks, Table};

pub(super) struct Horizon {
    /// The transitions that silent steps might enable.
    near: Marks<Transition>,
    /// The visible ones among them, as sorted pairs of label and transition.
    pub(super) goals: Vec<(Label, Transition)>,
    /// For each transition in `counted`, how many inputs are out of reach so far.
    missing: Table<Transition, u32>,
    counted: Marks<Transition>,
    places: Marks<Place>,
    members: Marks<Transition>,
    pending_places: Vec<Place>,
    pending: Vec<Transition>,
}

impl Horizon {
    pub(super) fn new(net: &Flat) -> Self {
        Self {
            near: Marks::new(),
            goals: Vec::new(),
            missing: Table::filled(net.transition_count(), 0),
            counted: Marks::new(),
            places: Marks::new(),
            members: Marks::new(),
            pending_places: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// Looks ahead from a marking as if tokens were never used up. Returns whether any silent
    /// transition is enabled; if none is, the goals are.
    pub(super) fn survey(
        &mut self,
        net: &Flat,
        marking: &[Place],
        meter: &mut Meter,
    ) -> Metered<bool> {
        self.near.clear();
        self.counted.clear();
        self.places.clear();
        self.goals.clear();
        self.pending_places.clear();
        self.pending_places.extend(marking);
        let mut any_silent = false;
        while let Some(p) = self.pending_places.pop() {
            if !self.places.insert(p) {
                continue;
            }
            meter.work(1 + net.consumers[p].len())?;
            for &t in &net.consumers[p] {
                let missing = &mut self.missing[t];
                if self.counted.insert(t) {
                    *missing = net.inputs[t].len() as u32;
                }
                *missing -= 1;
                if *missing > 0 {
                    continue;
                }
                self.near.insert(t);
                match net.labels[t] {
                    SILENT => {
                        any_silent = true;
                        self.pending_places.extend(&net.outputs[t]);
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
        (marking, label): (&[Place], Label),
        selected: &mut Vec<Transition>,
        meter: &mut Meter,
    ) -> Metered<()> {
        selected.clear();
        self.members.clear();
        self.places.set(marking);
        self.pending.clear();
        let goals = &self.goals[self.goals.partition_point(|goal| goal.0 < label)..];
        let goals = goals.iter().take_while(|goal| goal.0 == label);
        self.pending.extend(goals.map(|&(_, t)| t));
        // A disabled transition needs a producer of one empty input. An enabled one may have to
        // let others take its tokens first.
        while let Some(t) = self.pending.pop() {
            let inputs = &net.inputs[t];
            let mut add = |transitions: &[Transition]| {
                let counts = |&&u: &&Transition| net.labels[u] == SILENT && self.near.contains(u);
                let new = transitions.iter().filter(counts);
                self.pending
                    .extend(new.filter(|&&u| self.members.insert(u)));
                meter.work(1 + transitions.len())
            };
            match inputs.iter().find(|&&p| !self.places.contains(p)) {
                Some(&empty) => add(&net.producers[empty])?,
                None => {
                    selected.push(t);
                    inputs.iter().try_for_each(|&p| add(&net.consumers[p]))?;
                }
            }
        }
        Ok(())
    }
}
