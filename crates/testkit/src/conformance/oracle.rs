//! The oracle of alignments.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use fastrand::Rng;
use wf2powl_model::Model;

use super::Costs;
use crate::general::GeneralNet;
use crate::pick;

/// How many markings of a model the oracle visits before it gives up.
const MAX_MARKINGS: usize = 3_000;

/// The reachability graph of a model or a net, without the markings from which no run completes.
/// An *activity* is the index of a model's leaf, or of a net's step.
pub struct Oracle {
    /// The costs of the moves.
    pub costs: Costs,
    /// By marking: each step's activity, if it has one, and the marking after it.
    steps: Vec<Vec<(Option<usize>, usize)>>,
    is_final: Vec<bool>,
    /// By activity.
    labels: Vec<String>,
    /// Whether it has all runs. If not, it only knows that no alignment is dearer than its own.
    is_whole: bool,
}

/// What a checker says about one case.
pub struct Claim {
    /// The event and the activity of each move.
    pub moves: Vec<(Option<usize>, Option<usize>)>,
    /// Its cost.
    pub cost: u64,
    /// Its fitness.
    pub fitness: f64,
    /// Whether it is unfinished, if it says.
    pub is_unfinished: Option<bool>,
}

type Markings = BTreeSet<usize>;

impl Oracle {
    /// `None` if the model has too many markings. It must be sound.
    pub fn of_model(model: &Model) -> Option<Self> {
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
                let leaf = net.label(t).and(leaves[t.index()]);
                from_here.push((leaf.map(|leaf| leaf.index()), number));
            }
            steps.push(from_here);
        }
        let end = *numbers.get(&net.final_marking())?;
        let labels = model.nodes().map(|it| it.label().unwrap_or_default());
        Some(Self {
            costs: Costs::new(),
            is_final: (0..steps.len()).map(|marking| marking == end).collect(),
            steps,
            labels: labels.map(str::to_owned).collect(),
            is_whole: true,
        })
    }

    /// The oracle of the complete runs of a net; `Err` if it finds none, with whether there is none.
    pub fn of_net(net: &GeneralNet) -> Result<Self, bool> {
        let markings = net.markings_from(&net.initial);
        if !markings.can_complete() {
            return Err(markings.is_whole());
        }
        let is_final = markings.finals();
        let mut steps = vec![Vec::new(); is_final.len()];
        for (from, step, to) in markings.edges_of_complete_runs() {
            steps[from].push((net.steps[step].label.as_ref().map(|_| step), to));
        }
        let labels = net.steps.iter().map(|it| it.label.clone());
        Ok(Self {
            costs: Costs::new(),
            steps,
            is_final,
            labels: labels.map(Option::unwrap_or_default).collect(),
            is_whole: markings.is_whole(),
        })
    }

    /// Whether it has all runs, and so judges in full.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// The labels of its activities.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.labels
            .iter()
            .map(String::as_str)
            .filter(|it| !it.is_empty())
    }

    /// The labels of a random walk, which mostly stops in a final marking.
    pub(super) fn walk(&self, rng: &mut Rng, max_steps: usize) -> Vec<String> {
        let (mut trace, mut marking) = (Vec::new(), 0);
        for _ in 0..max_steps {
            let Some((activity, next)) = pick(rng, &self.steps[marking]) else {
                break;
            };
            trace.extend(activity.map(|it| self.labels[it].clone()));
            marking = next;
            if self.is_final[marking] && rng.bool() {
                break;
            }
        }
        trace
    }

    /// Checks that a claim is an alignment with the least cost, and then the fewest log moves.
    ///
    /// # Errors
    /// What is wrong with it.
    pub fn judge(&self, trace: &[String], claim: &Claim, is_prefix: bool) -> Result<(), String> {
        if !(claim.moves.iter().filter_map(|step| step.0)).eq(0..trace.len()) {
            return Err("the events of the moves are not the trace".to_owned());
        }
        let (mut markings, mut cost, mut log_moves) = (self.closure(vec![0]), 0, 0);
        for &step in &claim.moves {
            cost += match step {
                (Some(event), Some(activity)) if trace[event] == self.labels[activity] => 0,
                (Some(event), None) => self.log_move(&trace[event]),
                (None, Some(activity)) => self.model_move(&self.labels[activity]),
                _ => return Err(format!("{step:?} is no move")),
            };
            match step.1 {
                Some(activity) => markings = self.after(&markings, |other| other == activity),
                None => log_moves += 1,
            }
        }
        let is_run = markings.iter().any(|&it| is_prefix || self.is_final[it]);
        if !is_run && self.is_whole {
            return Err(format!("{:?} is no run", self.run(claim)));
        }
        let least = self.optimum(trace, is_prefix);
        if claim.cost != cost || (cost, log_moves) > least {
            let (said, own) = (claim.cost, (cost, log_moves));
            return Err(format!(
                "cost and log moves are {least:?}; the moves have {own:?}, and claim {said}"
            ));
        }
        if !self.is_whole {
            return Ok(());
        }
        let all_log_moves: u64 = trace.iter().map(|label| self.log_move(label)).sum();
        let worst = all_log_moves + self.optimum(&[], is_prefix).0;
        let fitness = 1.0 - cost as f64 / worst.max(1) as f64;
        if (fitness - claim.fitness).abs() > 1e-12 {
            return Err(format!("the fitness is {fitness}, not {}", claim.fitness));
        }
        let is_unfinished = self.optimum(trace, true).0 == 0 && self.optimum(trace, false).0 > 0;
        if claim.is_unfinished != Some(is_unfinished) {
            return Err(format!("whether it is unfinished is {is_unfinished}"));
        }
        Ok(())
    }

    /// The cost and the log moves of an optimal alignment, by Dijkstra's algorithm.
    pub fn optimum(&self, trace: &[String], is_prefix: bool) -> (u64, usize) {
        let mut is_settled = vec![vec![false; self.steps.len()]; trace.len() + 1];
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0, 0))]);
        while let Some(Reverse((cost, log_moves, position, marking))) = queue.pop() {
            if position == trace.len() && (is_prefix || self.is_final[marking]) {
                return (cost, log_moves);
            }
            if std::mem::replace(&mut is_settled[position][marking], true) {
                continue;
            }
            let event = trace.get(position).map(String::as_str);
            if let Some(event) = event {
                let cost = cost + self.log_move(event);
                queue.push(Reverse((cost, log_moves + 1, position + 1, marking)));
            }
            for &(activity, next) in &self.steps[marking] {
                let label = activity.map(|activity| &*self.labels[activity]);
                let alone = label.map_or(0, |label| self.model_move(label));
                queue.push(Reverse((cost + alone, log_moves, position, next)));
                if label.is_some() && label == event {
                    queue.push(Reverse((cost, log_moves, position + 1, next)));
                }
            }
        }
        unreachable!("a final marking was reached when the oracle was made")
    }

    /// The precision of the runs of some claims.
    pub fn precision(&self, claims: &[Claim]) -> f64 {
        let runs = Vec::from_iter(claims.iter().map(|claim| self.run(claim)));
        let (mut taken, mut allowed) = (0, 0);
        for run in &runs {
            let mut markings = self.closure(vec![0]);
            for length in 0..=run.len() {
                let others = runs
                    .iter()
                    .filter(|other| other.starts_with(&run[..length]));
                taken += BTreeSet::from_iter(others.filter_map(|other| other.get(length))).len();
                let steps = markings.iter().flat_map(|&marking| &self.steps[marking]);
                allowed +=
                    BTreeSet::from_iter(steps.filter_map(|it| Some(&self.labels[it.0?]))).len();
                markings = self.after(&markings, |it| Some(&&*self.labels[it]) == run.get(length));
            }
        }
        if allowed == 0 {
            return 1.0;
        }
        taken as f64 / allowed as f64
    }

    /// The labels of the model side of a claim.
    pub fn run(&self, claim: &Claim) -> Vec<&str> {
        let activities = claim.moves.iter().filter_map(|step| step.1);
        activities.map(|activity| &*self.labels[activity]).collect()
    }

    fn log_move(&self, label: &str) -> u64 {
        self.costs.get(label).map_or(1, |costs| costs.0.into())
    }

    fn model_move(&self, label: &str) -> u64 {
        self.costs.get(label).map_or(1, |costs| costs.1.into())
    }

    fn after(&self, markings: &Markings, matches: impl Fn(usize) -> bool) -> Markings {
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
