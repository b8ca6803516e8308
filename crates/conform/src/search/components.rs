//! Sequential components that cover the activities of a net.
//!
//! A set of places is a component if it has the source, and each transition has one input and one
//! output in it, or neither. It is found by following a token: to a transition that is not covered
//! yet, and on along one output of every transition that can take it. In a model without nets that
//! always succeeds. Elsewhere the result is checked, and a failure only weakens the bound.

use std::collections::VecDeque;

use wf2powl_graph::Rows;
use wf2powl_net::{Meter, PlaceId, TransitionId, WorkflowNet};

use super::game::Game;
use crate::alphabet::{Alphabet, Label};

/// The components together may have about this many times the size of the net.
const MAX_OVERLAP: usize = 256;
/// Whatever the size of the net, they stay below this.
const MAX_SIZE: usize = 1 << 22;

pub(crate) struct Cover {
    pub(super) components: Vec<Component>,
    /// By place: each component that has it, and its number there.
    memberships: Rows<(u32, u32)>,
    /// By label: the component that all its transitions are charged to.
    owners: Vec<Option<usize>>,
}

/// An automaton on its own numbers for places.
pub(super) struct Component {
    pub(super) sink: u32,
    /// By place: where each transition into it comes from, and the cost that it is charged.
    pub(super) arrivals: Rows<(u32, u32)>,
    /// The visible transitions that are charged to it, sorted: label, input and output.
    visible: Vec<(Label, u32, u32)>,
}

impl Component {
    pub(super) fn place_count(&self) -> usize {
        self.arrivals.row_count()
    }

    pub(super) fn size(&self) -> usize {
        self.place_count() + self.arrivals.values().len()
    }

    #[inline]
    pub(super) fn sees(&self, label: Label) -> bool {
        (self.visible.binary_search_by_key(&label, |step| step.0)).is_ok()
    }

    pub(super) fn synchronous(&self, label: Label) -> impl Iterator<Item = &(Label, u32, u32)> {
        let first = self.visible.partition_point(|step| step.0 < label);
        (self.visible[first..].iter()).take_while(move |step| step.0 == label)
    }
}

impl Cover {
    /// `model` is the game of `net`.
    pub(crate) fn new(net: &WorkflowNet, model: &Game, alphabet: &Alphabet) -> Self {
        let mut walk = Walk::new(net);
        let allowance = net.arc_count().saturating_mul(MAX_OVERLAP).min(MAX_SIZE);
        let mut meter = Meter::new(allowance);
        let mut charged_to = vec![None; net.transition_count()];
        let (mut components, mut memberships) = (Vec::new(), Vec::new());
        for target in net.transitions() {
            if model.activity(target).is_none() || charged_to[target.index()].is_some() {
                continue;
            }
            if meter.left() == 0 {
                break;
            }
            let Some(steps) = walk.component_through(target, &mut meter) else {
                continue;
            };
            let index = components.len();
            let (mut arrivals, mut visible) = (Vec::new(), Vec::new());
            for (t, from, to) in steps {
                let mut price = 0;
                if let (Some((_, label)), None) = (model.activity(t), charged_to[t.index()]) {
                    charged_to[t.index()] = Some(index);
                    price = alphabet.costs(label).model_move;
                    visible.push((label, from, to));
                }
                arrivals.push((to, (from, price)));
            }
            visible.sort_unstable();
            let members = walk.places.iter().zip(0..);
            memberships.extend(members.map(|(p, own)| (p.index() as u32, (index as u32, own))));
            components.push(Component {
                sink: walk.numbers[net.sink().index()].unwrap_or(0),
                arrivals: Rows::new(walk.places.len(), arrivals.into_iter()),
                visible,
            });
        }
        let owner = |label| {
            let mut charges =
                (model.labelled(Label::new(label)).iter()).map(|t| charged_to[t.index()]);
            let first = charges.next()?;
            first.filter(|_| charges.all(|other| other == first))
        };
        Self {
            components,
            memberships: Rows::new(net.place_count(), memberships.into_iter()),
            owners: (0..alphabet.len()).map(owner).collect(),
        }
    }

    #[inline]
    pub(super) fn memberships(&self, place: PlaceId) -> &[(u32, u32)] {
        self.memberships.row(place.index() as u32)
    }

    pub(super) fn owner(&self, label: Label) -> Option<usize> {
        self.owners[label.index()]
    }
}

struct Walk<'a> {
    net: &'a WorkflowNet,
    /// By place: the one before it on a shortest path from the source.
    parents: Vec<Option<PlaceId>>,
    /// The places of the current component, and by place their positions there.
    places: Vec<PlaceId>,
    numbers: Vec<Option<u32>>,
    /// By place: whether an earlier walk came by.
    is_trodden: Vec<bool>,
}

impl<'a> Walk<'a> {
    fn new(net: &'a WorkflowNet) -> Self {
        let mut parents = vec![None; net.place_count()];
        let mut is_fired = vec![false; net.transition_count()];
        let mut queue = VecDeque::from([net.source()]);
        while let Some(place) = queue.pop_front() {
            for &t in net.consumers(place) {
                if std::mem::replace(&mut is_fired[t.index()], true) {
                    continue;
                }
                for &next in net.outputs(t) {
                    if parents[next.index()].is_none() {
                        parents[next.index()] = Some(place);
                        queue.push_back(next);
                    }
                }
            }
        }
        Self {
            net,
            parents,
            places: Vec::new(),
            numbers: vec![None; net.place_count()],
            is_trodden: vec![false; net.place_count()],
        }
    }

    fn add(&mut self, place: PlaceId) {
        self.numbers[place.index()] = Some(self.places.len() as u32);
        self.is_trodden[place.index()] = true;
        self.places.push(place);
    }

    /// The number of the only one of these places that the component has.
    fn only_member(&self, places: &[PlaceId]) -> Option<u32> {
        let mut members = places
            .iter()
            .filter_map(|place| self.numbers[place.index()]);
        members.next().filter(|_| members.next().is_none())
    }

    /// The transitions of a component that has `target`, each with its input and output there.
    fn component_through(
        &mut self,
        target: TransitionId,
        meter: &mut Meter,
    ) -> Option<Vec<(TransitionId, u32, u32)>> {
        let net = self.net;
        for place in self.places.drain(..) {
            self.numbers[place.index()] = None;
        }
        let mut on_path = net.inputs(target).first().copied();
        while let Some(place) = on_path {
            self.add(place);
            on_path = self.parents[place.index()];
        }
        let mut transitions = Vec::new();
        let mut done = 0;
        while let Some(&place) = self.places.get(done) {
            done += 1;
            for &t in net.consumers(place) {
                let outputs = net.outputs(t);
                meter.charge(net.inputs(t).len() + outputs.len());
                transitions.push(t);
                if outputs
                    .iter()
                    .all(|output| self.numbers[output.index()].is_none())
                {
                    // A new branch covers more.
                    let new = outputs
                        .iter()
                        .find(|output| !self.is_trodden[output.index()]);
                    self.add(*new.or(outputs.first())?);
                }
            }
        }
        // The transitions that take the token give it back once. No other may bring one in.
        let arrivals = self.places.iter().map(|&place| net.producers(place).len());
        if arrivals.sum::<usize>() != transitions.len() {
            return None;
        }
        self.numbers[net.sink().index()]?;
        let step = |t| {
            Some((
                t,
                self.only_member(net.inputs(t))?,
                self.only_member(net.outputs(t))?,
            ))
        };
        transitions.into_iter().map(step).collect()
    }
}
