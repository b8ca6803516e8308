//! Random models, traces and costs.

use fastrand::Rng;
use wf2powl_model::{Model, ModelBuilder, NodeId};

use super::{Costs, Oracle, Problem};
use crate::brute::{Verdict, verdict};
use crate::{below, mutant, pick, random_model, separable_net, shuffle};

/// How many random runs a log has, and the most steps of each.
const RUNS: usize = 7;
const MAX_STEPS: usize = 80;
const FOREIGN: &str = "foreign";

/// One model in this many is a long sequence.
const LONG_SHARE: usize = 60;

impl Problem {
    /// A random problem; `None` if its model has too many markings.
    ///
    /// Models may have rigid partial orders, labels that concurrent children share, silent cycles,
    /// nets and long sequences. Traces are runs with more or less damage, among them empty ones and ones with
    /// foreign activities. Costs are the default, small ones down to 0, or huge ones.
    pub fn random(seed: u64) -> Option<Self> {
        let rng = &mut Rng::with_seed(!seed);
        let model = match below(rng, 6) {
            _ if below(rng, LONG_SHARE) == 0 => long_model(rng),
            0 => hybrid_model(rng),
            1 => ordered_model(rng),
            _ => random_model(seed, 1 + below(rng, 16)),
        };
        let mut oracle = Oracle::of_model(&model)?;
        oracle.costs = random_costs(oracle.labels(), rng.u64(..));
        Some(Self {
            traces: oracle.random_traces(rng.u64(..)),
            model,
            oracle,
        })
    }
}

impl Oracle {
    /// As [`random_traces`], of its runs.
    pub fn random_traces(&self, seed: u64) -> Vec<Vec<String>> {
        let max_steps = MAX_STEPS.max(2 * self.labels().count());
        damaged_runs(seed, self.labels(), |rng| self.walk(rng, max_steps))
    }
}

/// The default costs, small ones down to 0, or huge ones, for these labels and a foreign one.
pub fn random_costs<'a>(labels: impl Iterator<Item = &'a str>, seed: u64) -> Costs {
    let rng = &mut Rng::with_seed(seed);
    let ranges = [None, None, Some(0..3), Some(1..9), Some(0..u32::MAX)];
    let Some(range) = ranges[below(rng, ranges.len())].clone() else {
        return Costs::new();
    };
    let draw = |label: &str| {
        (
            label.to_owned(),
            (rng.u32(range.clone()), rng.u32(range.clone())),
        )
    };
    labels.chain([FOREIGN]).map(draw).collect()
}

/// The empty trace, some runs of a model with more or less damage, and one of all those again.
pub fn random_traces(model: &Model, seed: u64) -> Vec<Vec<String>> {
    let net = model.to_net();
    damaged_runs(seed, model.nodes().filter_map(|it| it.label()), |rng| {
        let (mut trace, mut marking) = (Vec::new(), net.initial_marking());
        for _ in 0..MAX_STEPS {
            let enabled = net.transitions().filter(|&t| net.is_enabled(&marking, t));
            let Some(t) = pick(rng, &Vec::from_iter(enabled)) else {
                break;
            };
            net.fire(&mut marking, t).expect("it is enabled");
            trace.extend(net.label(t).map(str::to_owned));
        }
        trace
    })
}

fn damaged_runs<'a>(
    seed: u64,
    labels: impl Iterator<Item = &'a str>,
    run: impl Fn(&mut Rng) -> Vec<String>,
) -> Vec<Vec<String>> {
    let rng = &mut Rng::with_seed(seed);
    let labels = Vec::from_iter(labels.chain([FOREIGN]).map(str::to_owned));
    let mut traces = vec![Vec::new()];
    for _ in 0..RUNS {
        let mut trace = run(rng);
        damage(rng, &mut trace, &labels);
        traces.push(trace);
    }
    traces.extend(pick(rng, &traces));
    traces
}

/// Small models whose labels start at `a` each, and so overlap, or that each have their own.
fn children(rng: &mut Rng, builder: &mut ModelBuilder, count: usize) -> Vec<NodeId> {
    let own_labels = rng.bool() || count > 100;
    let mut child = |number| {
        let model = random_model(rng.u64(..), [1, 1, 1, 2, 4][below(rng, 5)]);
        let mut copies: Vec<NodeId> = Vec::new();
        for node in model.nodes() {
            let children: Vec<NodeId> = node.children().map(|c| copies[c.id().index()]).collect();
            copies.push(match node.label().filter(|_| own_labels) {
                Some(label) => builder.activity(&format!("{label}{number}")),
                None => builder
                    .rebuild(node, &children)
                    .expect("the children match"),
            });
        }
        copies[copies.len() - 1]
    };
    (0..count).map(&mut child).collect()
}

/// A composite, maybe in a loop or beside an activity.
fn finish(rng: &mut Rng, mut builder: ModelBuilder, mut root: NodeId) -> Model {
    for _ in 0..below(rng, 3) {
        let other = builder.activity(["a", "y", "z"][below(rng, 3)]);
        let outer = match below(rng, 3) {
            0 => builder.do_redo(root, other),
            1 => builder.parallel(&[root, other]),
            _ => builder.sequence(&[other, root]),
        };
        root = outer.expect("neither has a parent");
    }
    builder.finish(root).expect("the root has no parent")
}

/// A sound net, often one that is not separable.
fn hybrid_model(rng: &mut Rng) -> Model {
    let size = 3 + below(rng, 6);
    let separable = separable_net(rng.u64(..), size);
    let mut mutants = (0..20).filter_map(|_| mutant(&separable, rng.u64(..)));
    let is_sound = |net: &_| verdict(net, 200) == Some(Verdict::Sound);
    let net = mutants.find(is_sound).unwrap_or(separable);
    let mut builder = ModelBuilder::new();
    let children = children(rng, &mut builder, net.transition_count());
    let root = builder.net(net, &children).expect("one child for each");
    finish(rng, builder, root)
}

fn long_model(rng: &mut Rng) -> Model {
    let mut builder = ModelBuilder::new();
    let count = 201 + below(rng, 80);
    let children = children(rng, &mut builder, count);
    let root = builder.sequence(&children).expect("none has a parent");
    finish(rng, builder, root)
}

/// A partial order of many children, which is mostly rigid.
fn ordered_model(rng: &mut Rng) -> Model {
    let mut builder = ModelBuilder::new();
    let count = 4 + below(rng, 5);
    let children = children(rng, &mut builder, count);
    let pairs = (0..count).flat_map(|v| (0..v).map(move |u| (u, v)));
    let edges: Vec<_> = pairs.filter(|_| rng.u32(..5) < 2).collect();
    let root = builder
        .partial_order(&children, &edges)
        .expect("edges lead forwards");
    finish(rng, builder, root)
}

fn damage(rng: &mut Rng, trace: &mut Vec<String>, labels: &[String]) {
    match below(rng, 8) {
        0 => shuffle(rng, trace),
        1 => trace.extend(trace.clone()),
        2 | 3 => trace.truncate(below(rng, trace.len() + 1)),
        _ => {}
    }
    for _ in 0..[0, 1, 2, 5][below(rng, 4)] {
        let position = below(rng, trace.len() + 1);
        match below(rng, 3) {
            0 if position < trace.len() => _ = trace.remove(position),
            1 if position + 1 < trace.len() => trace.swap(position, position + 1),
            _ => trace.insert(position, labels[below(rng, labels.len())].clone()),
        }
    }
}
