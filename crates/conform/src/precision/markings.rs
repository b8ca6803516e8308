//! What may follow a prefix, by the subset construction on the markings of the model's net.

use rustc_hash::FxHashMap;
use wf2powl_net::{PlaceId, tokens};

use super::prefixes::Prefixes;
use crate::alphabet::Label;
use crate::budget::{Budget, Stop};
use crate::search::ModelNet;
use crate::store::Store;

/// A state is the set of the markings that a prefix and silent steps lead to. The net is taken to
/// be sound, so that every one of them can complete.
pub(super) struct MarkingSets<'a> {
    model: &'a ModelNet,
    markings: Store<PlaceId>,
    /// By marking: the last closure that met it.
    met: Vec<usize>,
    closures: usize,
    sets: Store<u32>,
    /// By set: the number of labels that it allows.
    allowed: Vec<usize>,
    steps: FxHashMap<(SetId, Label), SetId>,
    next: Vec<PlaceId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SetId(u32);

impl<'a> MarkingSets<'a> {
    pub(super) fn new(model: &'a ModelNet) -> Self {
        Self {
            model,
            markings: Store::default(),
            met: Vec::new(),
            closures: 0,
            sets: Store::default(),
            allowed: Vec::new(),
            steps: FxHashMap::default(),
            next: Vec::new(),
        }
    }

    /// Adds the marking in `next` to a set, unless it is there.
    fn add_next(&mut self, set: &mut Vec<u32>, budget: &mut Budget<'_>) -> Result<(), Stop> {
        budget.work(4 * self.next.len())?;
        let (marking, is_new) = self.markings.intern(&self.next);
        if is_new {
            budget.hold(self.next.len() + Store::<PlaceId>::OVERHEAD + 2)?;
            self.met.push(usize::MAX);
        }
        if std::mem::replace(&mut self.met[marking as usize], self.closures) != self.closures {
            set.push(marking);
        }
        Ok(())
    }

    /// The state of these markings and of all that silent steps lead to.
    fn close(&mut self, mut set: Vec<u32>, budget: &mut Budget<'_>) -> Result<SetId, Stop> {
        let net = &self.model.net;
        let (mut labels, mut marking) = (Vec::new(), Vec::new());
        let mut done = 0;
        while let Some(&number) = set.get(done) {
            done += 1;
            self.markings.get(number).clone_into(&mut marking);
            budget.work(tokens::enabling_work(net, &marking))?;
            for t in tokens::enabled(net, &marking) {
                let Some((_, label)) = self.model.activity(t) else {
                    tokens::fire(net, &marking, t, &mut self.next);
                    self.add_next(&mut set, budget)?;
                    continue;
                };
                if let Err(position) = labels.binary_search(&label) {
                    labels.insert(position, label);
                }
            }
        }
        self.closures += 1;
        set.sort_unstable();
        let (number, is_new) = self.sets.intern(&set);
        if is_new {
            budget.hold(set.len() + Store::<u32>::OVERHEAD + 2)?;
            self.allowed.push(labels.len());
        }
        Ok(SetId(number))
    }
}

impl Prefixes for MarkingSets<'_> {
    type State = SetId;

    fn start(&mut self, budget: &mut Budget<'_>) -> Result<SetId, Stop> {
        let mut set = Vec::new();
        self.next = vec![self.model.net.source()];
        self.add_next(&mut set, budget)?;
        self.close(set, budget)
    }

    fn after(&mut self, from: SetId, label: Label, budget: &mut Budget<'_>) -> Result<SetId, Stop> {
        if let Some(&known) = self.steps.get(&(from, label)) {
            return Ok(known);
        }
        let (model, mut set) = (self.model, Vec::new());
        for number in self.sets.get(from.0).to_vec() {
            budget.work(model.labelled(label).len())?;
            for &t in model.labelled(label) {
                let marking = self.markings.get(number);
                if tokens::covers(marking, model.net.inputs(t)) {
                    tokens::fire(&model.net, marking, t, &mut self.next);
                    self.add_next(&mut set, budget)?;
                }
            }
        }
        if set.is_empty() {
            return Err(Stop::Broken("an aligned run is not one of the model"));
        }
        let to = self.close(set, budget)?;
        budget.hold(6)?;
        self.steps.insert((from, label), to);
        Ok(to)
    }

    fn allowed(&self, state: SetId) -> usize {
        self.allowed[state.0 as usize]
    }
}
