//! Nets of any size, each hard for the converter in its own way.

use anyhow::Result;
use wf2powl::model::MAX_DEPTH;
use wf2powl::net::{NetBuilder, PlaceId, WorkflowNet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Family {
    /// One step after another
    Sequence,
    /// A wide choice
    Choice,
    /// A wide parallel block
    Parallel,
    /// One place with a way to and from each place of a chain
    Hub,
    /// A square partial order, where a step waits for its left and upper neighbours
    Grid,
    /// A cyclic state machine: a chain with random jumps
    Tangle,
    /// A random separable net
    Separable,
    /// Choices and parallel blocks in turn, each inside the last; the size counts levels before
    /// simplification
    Nesting,
}

impl Family {
    pub(super) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(super) fn max_size(self) -> usize {
        match self {
            Self::Nesting => MAX_DEPTH,
            _ => usize::MAX,
        }
    }

    /// The net with this many transitions, or for `Nesting`, with this many levels before
    /// simplification, which is what the limit applies to.
    pub(super) fn net(self, size: usize) -> Result<WorkflowNet> {
        let fill = match self {
            Self::Sequence => sequence,
            Self::Choice => choice,
            Self::Parallel => parallel,
            Self::Hub => hub,
            Self::Grid => grid,
            Self::Tangle => tangle,
            Self::Nesting => nesting,
            Self::Separable => return Ok(wf2powl_testkit::separable_net(1, size)),
        };
        let mut net = Sketch::default();
        let (source, sink) = (net.place(), net.place());
        fill(&mut net, source, sink, size);
        Ok(WorkflowNet::new(net.builder.build()?)?)
    }
}

/// A net whose nodes are numbered as they come.
#[derive(Default)]
struct Sketch {
    builder: NetBuilder,
    places: usize,
    steps: usize,
}

impl Sketch {
    fn place(&mut self) -> PlaceId {
        self.places += 1;
        self.builder.place(&format!("p{}", self.places))
    }

    fn places(&mut self, count: usize) -> Vec<PlaceId> {
        (0..count).map(|_| self.place()).collect()
    }

    fn activity(&mut self, inputs: &[PlaceId], outputs: &[PlaceId]) {
        self.step(Some(&format!("a{}", self.steps + 1)), inputs, outputs);
    }

    fn step(&mut self, label: Option<&str>, inputs: &[PlaceId], outputs: &[PlaceId]) {
        self.steps += 1;
        let t = self.builder.transition(&format!("t{}", self.steps), label);
        self.builder.connect(inputs, t, outputs);
    }

    /// A path of this many activities, and the places inside it.
    fn chain(&mut self, source: PlaceId, sink: PlaceId, length: usize) -> Vec<PlaceId> {
        let inner = self.places(length - 1);
        let mut before = source;
        for &after in inner.iter().chain([&sink]) {
            self.activity(&[before], &[after]);
            before = after;
        }
        inner
    }
}

fn sequence(net: &mut Sketch, source: PlaceId, sink: PlaceId, size: usize) {
    net.chain(source, sink, size);
}

fn choice(net: &mut Sketch, source: PlaceId, sink: PlaceId, size: usize) {
    (0..size).for_each(|_| net.activity(&[source], &[sink]));
}

fn parallel(net: &mut Sketch, source: PlaceId, sink: PlaceId, size: usize) {
    let (before, after) = (net.places(size - 2), net.places(size - 2));
    net.step(None, &[source], &before);
    for (&p, &q) in before.iter().zip(&after) {
        net.activity(&[p], &[q]);
    }
    net.step(None, &after, &[sink]);
}

/// The chain keeps this from being two choices in a row.
fn hub(net: &mut Sketch, source: PlaceId, sink: PlaceId, size: usize) {
    let (hub, spokes) = (net.place(), (size - 1) / 3);
    for &p in &net.chain(source, sink, size - 2 * spokes)[..spokes] {
        net.activity(&[p], &[hub]);
        net.activity(&[hub], &[p]);
    }
}

/// Rows are filled in turn, so the last may be short.
fn grid(net: &mut Sketch, source: PlaceId, sink: PlaceId, size: usize) {
    let (cells, width) = (size - 1, size.isqrt());
    let mut inputs = vec![Vec::new(); size];
    inputs[0].push(source);
    for cell in 0..cells {
        let right = Some(cell + 1).filter(|next| next % width != 0);
        let mut next = Vec::from_iter(right.into_iter().chain([cell + width]));
        next.retain(|&next| next < cells);
        if next.is_empty() {
            next.push(cells);
        }
        let outputs = net.places(next.len());
        for (&next, &p) in next.iter().zip(&outputs) {
            inputs[next].push(p);
        }
        net.activity(&inputs[cell], &outputs);
    }
    net.activity(&inputs[cells], &[sink]);
}

fn tangle(net: &mut Sketch, source: PlaceId, sink: PlaceId, size: usize) {
    let inner = net.chain(source, sink, size / 3);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut any = || inner[rng.u32(..inner.len() as u32) as usize];
    while net.steps < size {
        net.activity(&[any()], &[any()]);
    }
}

fn nesting(net: &mut Sketch, mut entry: PlaceId, mut exit: PlaceId, size: usize) {
    // Each parallel block is also a sequence with its silent split and join, until it is simplified.
    for level in 1..size * 2 / 3 {
        if level % 2 == 1 {
            net.activity(&[entry], &[exit]);
            continue;
        }
        let (before, after) = (net.places(2), net.places(2));
        net.step(None, &[entry], &before);
        net.activity(&before[..1], &after[..1]);
        net.step(None, &after, &[exit]);
        (entry, exit) = (before[1], after[1]);
    }
    net.activity(&[entry], &[exit]);
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;
    use wf2powl::{Options, Process};

    use super::*;

    #[test]
    fn each_family_is_separable_and_has_its_size() {
        for &family in Family::value_variants() {
            for size in [10, 11, 12, 100] {
                let process = Process::from(family.net(size).unwrap());
                let result = process.convert(&Options::default()).unwrap();
                assert_eq!(result.fallback, None, "{family:?}");
                match family {
                    Family::Nesting => assert_eq!(result.model.depth(), size * 2 / 3),
                    _ => assert_eq!(process.own_net().transition_count(), size, "{family:?}"),
                }
            }
        }
    }
}
