//! Random conformance problems, and an oracle for them: a plain shortest-path search on the product
//! of a trace and the reachability graph, and precision straight from its definition.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use fastrand::Rng;
use wf2powl_model::{Model, ModelBuilder, NodeId};

use crate::brute::{Verdict, verdict};
use crate::{below, mutant, pick, random_model, separable_net, shuffle};

/// How many markings the oracle visits before it gives up.
const MAX_MARKINGS: usize = 3_000;
/// How many random runs a log has, and the most steps of each.
const RUNS: usize = 7;
const MAX_STEPS: usize = 80;
const FOREIGN: &str = "foreign";

/// A model, a log and costs.
pub struct Problem {
    /// The model.
    pub model: Model,
    /// The trace of each case.
    pub traces: Vec<Vec<String>>,
    /// For some labels, the costs of a log move and of a model move. All others are 1.
    pub costs: BTreeMap<String, (u32, u32)>,
    /// By marking: each step's activity, if it has one, and the marking after it.
    steps: Vec<Vec<(Option<NodeId>, usize)>>,
    end: usize,
}

/// What a checker says about one case.
pub struct Claim {
    /// The event and the activity of each move.
    pub moves: Vec<(Option<usize>, Option<NodeId>)>,
    /// Its cost.
    pub cost: u64,
    /// Its fitness.
    pub fitness: f64,
}

type Markings = BTreeSet<usize>;

impl Problem {
    /// A problem with these traces; `None` if the model has too many markings for the oracle.
    pub fn new(model: Model, traces: Vec<Vec<String>>) -> Option<Self> {
        let (net, leaves) = model.to_net_with_leaves();
        let mut markings = vec![net.initial_marking()];
        let mut numbers = BTreeMap::from([(net.initial_marking(), 0)]);
        let mut steps = Vec::new();
        while let Some(marking) = markings.get(steps.len()).cloned() {
            if markings.len() > MAX_MARKINGS {
                return None;
            }
            let mut from_here = Vec::new();
            for t in net.transitions().filter(|&t| net.is_enabled(&marking, t)) {
                let mut next = marking.clone();
                net.fire(&mut next, t).expect("it is enabled");
                let number = *numbers.entry(next.clone()).or_insert(markings.len());
                if number == markings.len() {
                    markings.push(next);
                }
                from_here.push((net.label(t).and(leaves[t.index()]), number));
            }
            steps.push(from_here);
        }
        Some(Self {
            end: *numbers.get(&net.final_marking())?,
            model,
            traces,
            costs: BTreeMap::new(),
            steps,
        })
    }

    /// A random problem; `None` if its model has too many markings.
    ///
    /// Models may have rigid partial orders, labels that concurrent children share, silent cycles
    /// and nets. Traces are runs with more or less damage, among them empty ones and ones with
    /// foreign activities. Costs are the default, small ones down to 0, or huge ones.
    pub fn random(seed: u64) -> Option<Self> {
        let rng = &mut Rng::with_seed(!seed);
        let model = match below(rng, 6) {
            0 => hybrid_model(rng),
            1 => ordered_model(rng),
            _ => random_model(seed, 1 + below(rng, 16)),
        };
        let (traces, labels) = (random_traces(&model, rng.u64(..)), labels(&model));
        let mut problem = Self::new(model, traces)?;
        if let Some(range) =
            [None, None, Some(0..3), Some(1..9), Some(0..u32::MAX)][below(rng, 5)].clone()
        {
            let draw = |label| (label, (rng.u32(range.clone()), rng.u32(range.clone())));
            problem.costs = labels.into_iter().map(draw).collect();
        }
        Some(problem)
    }

    /// Checks a claim for each case, and the precision of their runs.
    ///
    /// # Errors
    /// What is wrong with the first wrong claim.
    pub fn judge(&self, claims: &[Claim], precision: f64) -> Result<(), String> {
        assert_eq!(claims.len(), self.traces.len(), "one claim for each case");
        for (trace, claim) in self.traces.iter().zip(claims) {
            (self.judge_case(trace, claim)).map_err(|fault| format!("{trace:?}: {fault}"))?;
        }
        let runs: Vec<Vec<&str>> = claims.iter().map(|claim| self.run(claim)).collect();
        let expected = self.precision(&runs);
        if (precision - expected).abs() > 1e-12 {
            return Err(format!("the precision is {expected}, not {precision}"));
        }
        Ok(())
    }

    fn judge_case(&self, trace: &[String], claim: &Claim) -> Result<(), String> {
        if !(claim.moves.iter().filter_map(|step| step.0)).eq(0..trace.len()) {
            return Err("the events of the moves are not the trace".to_owned());
        }
        let (mut markings, mut cost) = (self.closure(vec![0]), 0);
        for &step in &claim.moves {
            cost += match step {
                (Some(event), Some(leaf)) if trace[event] == self.label(leaf) => 0,
                (Some(event), None) => self.log_move(&trace[event]),
                (None, Some(leaf)) => self.model_move(self.label(leaf)),
                _ => return Err(format!("{step:?} is no move")),
            };
            if let Some(leaf) = step.1 {
                markings = self.after(&markings, |other| other == leaf);
            }
        }
        // The second opinion does not rest on the model's net.
        let is_refused = self.model.accepts(&self.run(claim), 10_000) == Ok(false);
        if !markings.contains(&self.end) || is_refused {
            return Err(format!("{:?} is no run of the model", self.run(claim)));
        }
        let least = self.least_cost(trace);
        if cost != least || claim.cost != least {
            let said = claim.cost;
            return Err(format!(
                "the cost is {least}; the moves cost {cost}, and claim {said}"
            ));
        }
        let worst =
            trace.iter().map(|label| self.log_move(label)).sum::<u64>() + self.least_cost(&[]);
        let fitness = 1.0 - least as f64 / worst.max(1) as f64;
        if (fitness - claim.fitness).abs() > 1e-12 {
            return Err(format!("the fitness is {fitness}, not {}", claim.fitness));
        }
        Ok(())
    }

    /// The cost of an optimal alignment, by Dijkstra's algorithm.
    pub fn least_cost(&self, trace: &[String]) -> u64 {
        let mut is_settled = vec![vec![false; self.steps.len()]; trace.len() + 1];
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
        while let Some(Reverse((cost, position, marking))) = queue.pop() {
            if position == trace.len() && marking == self.end {
                return cost;
            }
            if std::mem::replace(&mut is_settled[position][marking], true) {
                continue;
            }
            let event = trace.get(position).map(String::as_str);
            if let Some(event) = event {
                queue.push(Reverse((
                    cost + self.log_move(event),
                    position + 1,
                    marking,
                )));
            }
            for &(leaf, next) in &self.steps[marking] {
                let label = leaf.map(|leaf| self.label(leaf));
                let alone = label.map_or(0, |label| self.model_move(label));
                queue.push(Reverse((cost + alone, position, next)));
                if label.is_some() && label == event {
                    queue.push(Reverse((cost, position + 1, next)));
                }
            }
        }
        unreachable!("the final marking was reached when the problem was made")
    }

    fn precision(&self, runs: &[Vec<&str>]) -> f64 {
        let (mut taken, mut allowed) = (0, 0);
        for run in runs {
            let mut markings = self.closure(vec![0]);
            for length in 0..=run.len() {
                let others = runs
                    .iter()
                    .filter(|other| other.starts_with(&run[..length]));
                taken += BTreeSet::from_iter(others.filter_map(|other| other.get(length))).len();
                let steps = markings.iter().flat_map(|&marking| &self.steps[marking]);
                allowed +=
                    BTreeSet::from_iter(steps.filter_map(|step| Some(self.label(step.0?)))).len();
                markings = self.after(&markings, |leaf| Some(&self.label(leaf)) == run.get(length));
            }
        }
        if allowed == 0 {
            return 1.0;
        }
        taken as f64 / allowed as f64
    }

    fn run(&self, claim: &Claim) -> Vec<&str> {
        let leaves = claim.moves.iter().filter_map(|step| step.1);
        leaves.map(|leaf| self.label(leaf)).collect()
    }

    fn label(&self, leaf: NodeId) -> &str {
        self.model.node(leaf).label().unwrap_or_default()
    }

    fn log_move(&self, label: &str) -> u64 {
        self.costs.get(label).map_or(1, |costs| costs.0.into())
    }

    fn model_move(&self, label: &str) -> u64 {
        self.costs.get(label).map_or(1, |costs| costs.1.into())
    }

    fn after(&self, markings: &Markings, matches: impl Fn(NodeId) -> bool) -> Markings {
        let steps = markings.iter().flat_map(|&marking| &self.steps[marking]);
        let taken = steps.filter(|step| step.0.is_some_and(&matches));
        self.closure(taken.map(|step| step.1).collect())
    }

    fn closure(&self, mut pending: Vec<usize>) -> Markings {
        let mut markings = Markings::new();
        while let Some(marking) = pending.pop() {
            if markings.insert(marking) {
                let silent = self.steps[marking].iter().filter(|step| step.0.is_none());
                pending.extend(silent.map(|step| step.1));
            }
        }
        markings
    }
}

/// The empty trace, some runs of a model with more or less damage, and one of all those again.
pub fn random_traces(model: &Model, seed: u64) -> Vec<Vec<String>> {
    let rng = &mut Rng::with_seed(seed);
    let (net, labels) = (model.to_net(), labels(model));
    let mut traces = vec![Vec::new()];
    for _ in 0..RUNS {
        let (mut trace, mut marking) = (Vec::new(), net.initial_marking());
        for _ in 0..MAX_STEPS {
            let enabled = net.transitions().filter(|&t| net.is_enabled(&marking, t));
            let Some(t) = pick(rng, &Vec::from_iter(enabled)) else {
                break;
            };
            net.fire(&mut marking, t).expect("it is enabled");
            trace.extend(net.label(t).map(str::to_owned));
        }
        damage(rng, &mut trace, &labels);
        traces.push(trace);
    }
    traces.extend(pick(rng, &traces));
    traces
}

/// The label of each activity, and a foreign one.
fn labels(model: &Model) -> Vec<String> {
    let labels = model.nodes().filter_map(|node| node.label());
    labels.chain([FOREIGN]).map(str::to_owned).collect()
}

/// Small models whose labels start at `a` each, and so overlap, or that each have their own.
fn children(rng: &mut Rng, builder: &mut ModelBuilder, count: usize) -> Vec<NodeId> {
    let own_labels = rng.bool();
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
