//! The runs of an extended net by nothing but its firing rule. This shares no logic with the
//! rewriting, which it checks, and it answers where there is no rewritten net.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fastrand::Rng;
use wf2powl_complete::{ExtendedNet, Tokens};
use wf2powl_net::{Meter, NetBuilder, OutOfWork, TransitionId, WorkflowNet};

use crate::Budget;

/// For each state of a budget, how many transitions may be tried.
const TRIES_PER_STATE: usize = 100;
/// What a step and each marked place after it cost, in tries. This bounds the memory.
const STEP_COST: usize = 200;
const PLACE_COST: usize = 4;
/// How many random runs each net gives.
const SAMPLES: usize = 200;
/// A random run is given up after this many steps for each transition, and a few more.
const STEPS_PER_TRANSITION: usize = 10;
const MORE_STEPS: usize = 100;

/// A net, and the work that may still be spent on it.
struct Player<'a> {
    net: &'a ExtendedNet,
    work: Meter,
}

/// A workflow net in which no run completes.
pub fn net_without_traces() -> WorkflowNet {
    let mut builder = NetBuilder::new();
    let [start, never, end] = ["start", "never", "end"].map(|id| builder.place(id));
    let step = builder.auxiliary_transition("");
    builder.connect(&[start, never], step, &[never, end]);
    let net = builder.build().expect("no arc is doubled");
    WorkflowNet::new(net).expect("each node lies between the start and the end")
}

/// A net with a place for each marking on a complete run.
///
/// # Errors
/// The budget ran out.
pub fn state_machine(net: &ExtendedNet, budget: Budget) -> Result<WorkflowNet, OutOfWork> {
    let mut player = Player::new(net, budget.max_states());
    let mut markings = vec![net.initial_marking()];
    let mut numbers = BTreeMap::from([(net.initial_marking(), 0)]);
    let mut arriving: Vec<Vec<(usize, TransitionId)>> = vec![Vec::new()];
    let mut from = 0;
    while from < markings.len() {
        for (t, next) in player.steps(&markings[from])? {
            let to = *numbers.entry(next).or_insert_with_key(|next| {
                markings.push(next.clone());
                arriving.push(Vec::new());
                markings.len() - 1
            });
            arriving[to].push((from, t));
        }
        from += 1;
    }

    // Going backwards from the complete markings leaves out those that cannot complete.
    let mut builder = NetBuilder::new();
    let [start, end] = ["start", "end"].map(|id| builder.place(id));
    let mut places = vec![None; markings.len()];
    let mut stack = Vec::new();
    for state in (0..markings.len()).filter(|&state| net.is_complete(&markings[state])) {
        let (place, step) = (builder.place(""), builder.transition("", None));
        builder.connect(&[place], step, &[end]);
        places[state] = Some(place);
        stack.push((state, place));
    }
    while let Some((state, after)) = stack.pop() {
        for &(from, t) in &arriving[state] {
            let before = *places[from].get_or_insert_with(|| {
                let place = builder.place("");
                stack.push((from, place));
                place
            });
            let step = builder.transition("", net.label(t));
            builder.connect(&[before], step, &[after]);
        }
    }
    let Some(initial) = places[0] else {
        return Ok(net_without_traces());
    };
    let step = builder.transition("", None);
    builder.connect(&[start], step, &[initial]);
    let machine = builder.build().expect("each step has one arc each way");
    Ok(WorkflowNet::new(machine).expect("each marking is reached, and can complete"))
}

/// The trace of a random complete run of one net that the other lacks, if one is found.
///
/// # Errors
/// Not one trace could be compared.
pub fn sampled_difference(
    a: &ExtendedNet,
    b: &ExtendedNet,
    budget: Budget,
) -> Result<Option<Vec<String>>, OutOfWork> {
    let mut rng = Rng::with_seed(0);
    let share = budget.max_states().div_ceil(SAMPLES);
    let mut outcome = Err(OutOfWork::default());
    for (net, other) in [(a, b), (b, a)].repeat(SAMPLES) {
        // A sample that is too hard is passed over.
        let Ok(Some(trace)) = Player::new(net, share).random_trace(&mut rng) else {
            continue;
        };
        match accepts(other, &trace, Budget::states(share)) {
            Ok(true) => outcome = Ok(None),
            Ok(false) => return Ok(Some(trace.into_iter().map(str::to_owned).collect())),
            Err(_) => {}
        }
    }
    outcome
}

/// Whether some complete run has this trace.
///
/// # Errors
/// The budget ran out.
pub fn accepts(net: &ExtendedNet, trace: &[&str], budget: Budget) -> Result<bool, OutOfWork> {
    let mut player = Player::new(net, budget.max_states());
    let mut seen = BTreeSet::from([(0, net.initial_marking())]);
    // Breadth first, since silent steps may pile up tokens without end.
    let mut queue = VecDeque::from_iter(seen.iter().cloned());
    while let Some((done, marking)) = queue.pop_front() {
        if done == trace.len() && net.is_complete(&marking) {
            return Ok(true);
        }
        for (t, next) in player.steps(&marking)? {
            let done = match net.label(t) {
                None => done,
                Some(label) if trace.get(done) == Some(&label) => done + 1,
                Some(_) => continue,
            };
            if seen.insert((done, next.clone())) {
                queue.push_back((done, next));
            }
        }
    }
    Ok(false)
}

/// The traces of the complete runs, shortest first. If the budget runs out, that is the last item.
pub fn traces(
    net: &ExtendedNet,
    budget: Budget,
) -> impl Iterator<Item = Result<Vec<&str>, OutOfWork>> {
    let mut player = Player::new(net, budget.max_states());
    let mut prefixes = VecDeque::from([(Vec::new(), BTreeSet::from([net.initial_marking()]))]);
    std::iter::from_fn(move || {
        while let Some((trace, markings)) = prefixes.pop_front() {
            let (is_complete, after) = match player.continuations(markings, trace.len()) {
                Ok(found) => found,
                Err(out_of_work) => {
                    prefixes.clear();
                    return Some(Err(out_of_work));
                }
            };
            for (label, markings) in after {
                prefixes.push_back(([&trace[..], &[label]].concat(), markings));
            }
            if is_complete {
                return Some(Ok(trace));
            }
        }
        None
    })
}

type ByLabel<'a> = BTreeMap<&'a str, BTreeSet<Tokens>>;

impl<'a> Player<'a> {
    fn new(net: &'a ExtendedNet, max_states: usize) -> Self {
        let work = Meter::new(max_states.saturating_mul(TRIES_PER_STATE));
        Self { net, work }
    }

    /// The enabled transitions, each with the marking after it.
    fn steps(&mut self, marking: &Tokens) -> Result<Vec<(TransitionId, Tokens)>, OutOfWork> {
        self.work.spend(self.net.transition_count())?;
        let mut steps = Vec::new();
        for t in self.net.transitions() {
            if let Some(next) = self.net.fire(marking, t) {
                self.work
                    .spend(STEP_COST + PLACE_COST * next.iter().len())?;
                steps.push((t, next));
            }
        }
        Ok(steps)
    }

    /// Whether silent steps can complete one of the markings, and where each activity then leads.
    /// `length` is that of the trace so far, which each continuation copies.
    fn continuations(
        &mut self,
        mut markings: BTreeSet<Tokens>,
        length: usize,
    ) -> Result<(bool, ByLabel<'a>), OutOfWork> {
        let (net, mut after) = (self.net, ByLabel::new());
        let mut stack = Vec::from_iter(markings.iter().cloned());
        while let Some(marking) = stack.pop() {
            for (t, next) in self.steps(&marking)? {
                if let Some(label) = net.label(t) {
                    after.entry(label).or_default().insert(next);
                } else if markings.insert(next.clone()) {
                    stack.push(next);
                }
            }
        }
        self.work.spend(PLACE_COST * length * after.len())?;
        let is_complete = markings.iter().any(|marking| net.is_complete(marking));
        Ok((is_complete, after))
    }

    /// `None` if the run gets stuck, or goes on for long.
    fn random_trace(&mut self, rng: &mut Rng) -> Result<Option<Vec<&'a str>>, OutOfWork> {
        let net = self.net;
        let (mut marking, mut trace) = (net.initial_marking(), Vec::new());
        for _ in 0..MORE_STEPS + STEPS_PER_TRANSITION * net.transition_count() {
            self.work.spend(net.transition_count())?;
            let mut enabled: Vec<TransitionId> = net.transitions().collect();
            enabled.retain(|&t| net.is_enabled(&marking, t));
            if net.is_complete(&marking) && (enabled.is_empty() || rng.bool()) {
                return Ok(Some(trace));
            }
            if enabled.is_empty() {
                break;
            }
            // `Rng::usize` would depend on the width of a pointer.
            let t = enabled[rng.u64(..enabled.len() as u64) as usize];
            marking = net.fire(&marking, t).expect("it is enabled");
            trace.extend(net.label(t));
        }
        Ok(None)
    }
}
