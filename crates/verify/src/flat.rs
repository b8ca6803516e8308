//! The nameless workflow net that the searches and rules work on.

use std::collections::VecDeque;

use wf2powl_graph::{Rows, flow_order};
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use crate::index::{Id, Lists, Table, id_type};

id_type!(pub(crate) Place);
id_type!(pub(crate) Transition);
id_type!(
    /// What a transition stands for: [`SILENT`], a letter, or a part of the net that has been
    /// folded into it. Whoever folds numbers the parts.
    pub(crate) Label
);
id_type!(
    /// A marking that a search has stored.
    pub(crate) MarkingId
);

pub(crate) const SOURCE: Place = Place::at(0);
pub(crate) const SINK: Place = Place::at(1);
pub(crate) const SILENT: Label = Label::at(0);

/// A workflow net with a label on each transition. All lists are sorted.
#[derive(Clone)]
pub(crate) struct Flat {
    pub(crate) inputs: Lists<Transition, Place>,
    pub(crate) outputs: Lists<Transition, Place>,
    pub(crate) producers: Lists<Place, Transition>,
    pub(crate) consumers: Lists<Place, Transition>,
    pub(crate) labels: Table<Transition, Label>,
}

/// The positions of the nodes in an order that follows the arcs, and keeps the nodes of one branch
/// together.
pub(crate) struct Ranks {
    pub(crate) places: Table<Place, u32>,
    pub(crate) transitions: Table<Transition, u32>,
}

impl Flat {
    /// Transitions keep their numbers.
    pub(crate) fn of(net: &WorkflowNet, mut label: impl FnMut(TransitionId) -> Label) -> Self {
        let mut sketch = Sketch::new();
        let copy = |p| match p {
            _ if p == net.source() => SOURCE,
            _ if p == net.sink() => SINK,
            _ => sketch.place(),
        };
        let copies: Vec<Place> = net.places().map(copy).collect();
        let copy = |p: &PlaceId| copies[p.index()];
        for t in net.transitions() {
            let (inputs, outputs) = (net.inputs(t).iter(), net.outputs(t).iter());
            sketch.transition(inputs.map(copy), label(t), outputs.map(copy));
        }
        sketch.finish()
    }

    pub(crate) fn place_count(&self) -> usize {
        self.producers.len()
    }

    pub(crate) fn transition_count(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = Place> + Clone + use<> {
        Place::first(self.place_count())
    }

    pub(crate) fn transitions(&self) -> impl Iterator<Item = Transition> + Clone + use<> {
        self.labels.ids()
    }

    /// The number of arcs.
    pub(crate) fn size(&self) -> usize {
        self.inputs.total() + self.outputs.total()
    }

    /// Sets `next` to the marking after the enabled transition `t`. Markings are sorted lists of
    /// places, with one entry for each token.
    #[inline]
    pub(crate) fn fire(&self, marking: &[Place], t: Transition, next: &mut Vec<Place>) {
        exchange(marking, &self.inputs[t], &self.outputs[t], next);
    }

    /// Sets `before` to the marking from which `t` leads to `marking`, which has all its outputs.
    pub(crate) fn undo(&self, marking: &[Place], t: Transition, before: &mut Vec<Place>) {
        exchange(marking, &self.outputs[t], &self.inputs[t], before);
    }

    pub(crate) fn ranks(&self) -> Ranks {
        let vertex = |t: Transition| self.place_count() as u32 + t.number();
        let arcs = self.transitions().flat_map(|t| {
            let inputs = self.inputs[t].iter().map(move |p| (p.number(), vertex(t)));
            inputs.chain(self.outputs[t].iter().map(move |p| (vertex(t), p.number())))
        });
        // A rule may leave places without arcs, which come last.
        let mut ranks = vec![u32::MAX; self.place_count() + self.transition_count()];
        let order = flow_order(&Rows::new(ranks.len(), arcs), [SOURCE.number()]);
        for (rank, vertex) in (0..).zip(order) {
            ranks[vertex as usize] = rank;
        }
        let transitions = Table::from_iter(ranks.split_off(self.place_count()));
        Ranks {
            places: Table::from_iter(ranks),
            transitions,
        }
    }

    /// The transitions on a shortest path from the source to `target`, which is the last of them.
    pub(crate) fn path_to(&self, target: Transition) -> Vec<Transition> {
        let mut before = Table::filled(self.transition_count(), None);
        let mut is_reached = Table::filled(self.transition_count(), false);
        let mut seen = Table::filled(self.place_count(), false);
        let mut queue = VecDeque::from([(SOURCE, None)]);
        while let Some((p, producer)) = queue.pop_front() {
            for &t in &self.consumers[p] {
                if !std::mem::replace(&mut is_reached[t], true) {
                    before[t] = producer;
                    let is_new = |&&q: &&Place| !std::mem::replace(&mut seen[q], true);
                    queue.extend(self.outputs[t].iter().filter(is_new).map(|&q| (q, Some(t))));
                }
            }
        }
        let mut path = Vec::from_iter(std::iter::successors(Some(target), |&t| before[t]));
        path.reverse();
        path
    }

    /// The position of each transition by the length of its shortest path to the sink.
    pub(crate) fn nearness_to_sink(&self) -> Table<Transition, u32> {
        const UNSEEN: u32 = u32::MAX;
        let mut position = Table::filled(self.transition_count(), UNSEEN);
        let mut seen = Table::filled(self.place_count(), false);
        let mut queue = VecDeque::from([SINK]);
        let mut count = 0;
        while let Some(p) = queue.pop_front() {
            for &t in &self.producers[p] {
                if position[t] == UNSEEN {
                    position[t] = count;
                    count += 1;
                    let is_new = |&&q: &&Place| !std::mem::replace(&mut seen[q], true);
                    queue.extend(self.inputs[t].iter().filter(is_new));
                }
            }
        }
        position
    }
}

/// Whether a marking has a token in each of the places.
#[inline]
pub(crate) fn marks_all(marking: &[Place], places: &[Place]) -> bool {
    places.iter().all(|p| marking.binary_search(p).is_ok())
}

/// Merges three sorted lists in one pass.
#[inline]
fn exchange(marking: &[Place], mut taken: &[Place], mut given: &[Place], next: &mut Vec<Place>) {
    next.clear();
    for &p in marking {
        if taken.first() == Some(&p) {
            taken = &taken[1..];
            continue;
        }
        while let [q, rest @ ..] = given
            && *q < p
        {
            next.push(*q);
            given = rest;
        }
        next.push(p);
    }
    debug_assert!(taken.is_empty(), "only tokens that are there can be taken");
    next.extend_from_slice(given);
}

/// A [`Flat`] in the making.
pub(crate) struct Sketch {
    places: usize,
    inputs: Vec<(Transition, Place)>,
    outputs: Vec<(Transition, Place)>,
    labels: Table<Transition, Label>,
}

impl Sketch {
    /// The source and the sink alone.
    pub(crate) fn new() -> Self {
        Self {
            places: [SOURCE, SINK].len(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            labels: Table::default(),
        }
    }

    pub(crate) fn with_places_of(net: &Flat) -> Self {
        Self {
            places: net.place_count(),
            ..Self::new()
        }
    }

    /// A copy of `net`, with other labels.
    pub(crate) fn relabelled(net: &Flat, mut label: impl FnMut(Transition) -> Label) -> Self {
        let mut sketch = Self::with_places_of(net);
        for t in net.transitions() {
            let (inputs, outputs) = (net.inputs[t].iter(), net.outputs[t].iter());
            sketch.transition(inputs.copied(), label(t), outputs.copied());
        }
        sketch
    }

    pub(crate) fn place(&mut self) -> Place {
        self.places += 1;
        Place::new(self.places - 1)
    }

    pub(crate) fn transition(
        &mut self,
        inputs: impl IntoIterator<Item = Place>,
        label: Label,
        outputs: impl IntoIterator<Item = Place>,
    ) -> Transition {
        let t = self.labels.push(label);
        self.inputs.extend(inputs.into_iter().map(|p| (t, p)));
        self.outputs.extend(outputs.into_iter().map(|p| (t, p)));
        t
    }

    pub(crate) fn input(&mut self, p: Place, t: Transition) {
        self.inputs.push((t, p));
    }

    pub(crate) fn output(&mut self, t: Transition, p: Place) {
        self.outputs.push((t, p));
    }

    pub(crate) fn finish(self) -> Flat {
        let both_ways = |arcs: &[(Transition, Place)]| {
            let places = Lists::new(self.labels.len(), arcs.iter().copied());
            let transitions = Lists::new(self.places, arcs.iter().map(|&(t, p)| (p, t)));
            (places.sorted(), transitions.sorted())
        };
        let (inputs, consumers) = both_ways(&self.inputs);
        let (outputs, producers) = both_ways(&self.outputs);
        Flat {
            inputs,
            outputs,
            producers,
            consumers,
            labels: self.labels,
        }
    }
}
