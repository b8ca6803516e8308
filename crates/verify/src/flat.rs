//! The nameless workflow net that every algorithm here works on.

use wf2powl_graph::{Rows, flow_order};
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

pub(crate) const SOURCE: u32 = 0;
pub(crate) const SINK: u32 = 1;
/// The label of a silent transition.
pub(crate) const SILENT: u32 = 0;
pub(crate) const NONE: u32 = u32::MAX;

/// A workflow net with a number on each transition. All rows are sorted.
#[derive(Clone)]
pub(crate) struct Flat {
    pub(crate) inputs: Rows<u32>,
    pub(crate) outputs: Rows<u32>,
    pub(crate) producers: Rows<u32>,
    pub(crate) consumers: Rows<u32>,
    pub(crate) labels: Vec<u32>,
}

impl Flat {
    /// Transitions keep their numbers.
    pub(crate) fn of(net: &WorkflowNet, mut label: impl FnMut(TransitionId) -> u32) -> Self {
        let mut sketch = Sketch::new();
        let number = |p| match p {
            _ if p == net.source() => SOURCE,
            _ if p == net.sink() => SINK,
            _ => sketch.place(),
        };
        let numbers: Vec<u32> = net.places().map(number).collect();
        let number = |p: &PlaceId| numbers[p.index()];
        for t in net.transitions() {
            let (inputs, outputs) = (net.inputs(t).iter(), net.outputs(t).iter());
            sketch.transition(inputs.map(number), label(t), outputs.map(number));
        }
        sketch.finish()
    }

    pub(crate) fn place_count(&self) -> usize {
        self.producers.row_count()
    }

    pub(crate) fn transitions(&self) -> std::ops::Range<u32> {
        0..self.labels.len() as u32
    }

    #[inline]
    pub(crate) fn label(&self, t: u32) -> u32 {
        self.labels[t as usize]
    }

    /// The number of arcs.
    pub(crate) fn size(&self) -> usize {
        self.inputs.values().len() + self.outputs.values().len()
    }

    /// Sets `next` to the marking after the enabled transition `t`. Markings are sorted lists of
    /// places, with one entry for each token.
    #[inline]
    pub(crate) fn fire(&self, marking: &[u32], t: u32, next: &mut Vec<u32>) {
        let (mut taken, mut given) = (self.inputs.row(t), self.outputs.row(t));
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
        next.extend_from_slice(given);
    }

    /// The positions of the places and of the transitions in an order that follows the arcs,
    /// and keeps the nodes of one branch together.
    pub(crate) fn ranks(&self) -> (Vec<u32>, Vec<u32>) {
        let places = self.place_count() as u32;
        let arcs = self.transitions().flat_map(|t| {
            let inputs = self.inputs.row(t).iter().map(move |&p| (p, places + t));
            inputs.chain(self.outputs.row(t).iter().map(move |&p| (places + t, p)))
        });
        let mut ranks = vec![NONE; self.place_count() + self.labels.len()];
        let order = flow_order(&Rows::new(ranks.len(), arcs), [SOURCE]);
        (order.iter().zip(0..)).for_each(|(&node, rank)| ranks[node as usize] = rank);
        let of_transitions = ranks.split_off(self.place_count());
        (ranks, of_transitions)
    }

    /// The transitions on a shortest path from the source to `target`, which is the last of them.
    pub(crate) fn path_to(&self, target: u32) -> Vec<u32> {
        let mut before: Vec<Option<u32>> = vec![None; self.labels.len()];
        let mut seen = vec![false; self.place_count()];
        let mut queue = std::collections::VecDeque::from([(SOURCE, NONE)]);
        while let Some((p, producer)) = queue.pop_front() {
            for &t in self.consumers.row(p) {
                if before[t as usize].is_none() {
                    before[t as usize] = Some(producer);
                    let new = |q: &&u32| !std::mem::replace(&mut seen[**q as usize], true);
                    queue.extend(self.outputs.row(t).iter().filter(new).map(|&q| (q, t)));
                }
            }
        }
        let back = |&t: &u32| before[t as usize].filter(|&u| u != NONE);
        let mut path: Vec<u32> = std::iter::successors(Some(target), back).collect();
        path.reverse();
        path
    }

    /// The position of each transition by the length of its shortest path to the sink.
    pub(crate) fn nearness_to_sink(&self) -> Vec<u32> {
        let mut position = vec![NONE; self.labels.len()];
        let (mut places, mut seen) = (vec![SINK], vec![false; self.place_count()]);
        let (mut done, mut count) = (0, 0);
        while let Some(&p) = places.get(done) {
            done += 1;
            for &t in self.producers.row(p) {
                if position[t as usize] == NONE {
                    position[t as usize] = count;
                    count += 1;
                    let new = |q: &&u32| !std::mem::replace(&mut seen[**q as usize], true);
                    places.extend(self.inputs.row(t).iter().filter(new));
                }
            }
        }
        position
    }
}

/// A [`Flat`] in the making.
pub(crate) struct Sketch {
    places: u32,
    inputs: Vec<(u32, u32)>,
    outputs: Vec<(u32, u32)>,
    labels: Vec<u32>,
}

impl Sketch {
    /// The source and the sink alone.
    pub(crate) fn new() -> Self {
        Self {
            places: 2,
            inputs: Vec::new(),
            outputs: Vec::new(),
            labels: Vec::new(),
        }
    }

    pub(crate) fn with_places_of(net: &Flat) -> Self {
        let places = net.place_count() as u32;
        Self {
            places,
            ..Self::new()
        }
    }

    /// A copy of `net`, with other labels.
    pub(crate) fn relabelled(net: &Flat, mut label: impl FnMut(u32) -> u32) -> Self {
        let mut sketch = Self::with_places_of(net);
        for t in net.transitions() {
            let (inputs, outputs) = (net.inputs.row(t).iter(), net.outputs.row(t).iter());
            sketch.transition(inputs.copied(), label(t), outputs.copied());
        }
        sketch
    }

    pub(crate) fn place(&mut self) -> u32 {
        self.places += 1;
        self.places - 1
    }

    pub(crate) fn transition(
        &mut self,
        inputs: impl IntoIterator<Item = u32>,
        label: u32,
        outputs: impl IntoIterator<Item = u32>,
    ) -> u32 {
        let t = self.labels.len() as u32;
        self.labels.push(label);
        inputs.into_iter().for_each(|p| self.input(p, t));
        outputs.into_iter().for_each(|p| self.output(t, p));
        t
    }

    pub(crate) fn input(&mut self, p: u32, t: u32) {
        self.inputs.push((t, p));
    }

    pub(crate) fn output(&mut self, t: u32, p: u32) {
        self.outputs.push((t, p));
    }

    pub(crate) fn finish(self) -> Flat {
        let both_ways = |arcs: &[(u32, u32)]| {
            let mut places = Rows::new(self.labels.len(), arcs.iter().copied());
            let mut transitions = Rows::new(self.places as usize, arcs.iter().map(|a| (a.1, a.0)));
            places.sort_rows();
            transitions.sort_rows();
            (places, transitions)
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
