//! What must hold for every workflow net.

use std::cell::Cell;
use std::collections::BTreeMap;

use wf2powl_decompose::{
    Budget, Decomposition, Error, Fallback, Fault, FaultKind, Options, Soundness, Strategy, check,
    decompose,
};
use wf2powl_model::Model;
use wf2powl_net::WorkflowNet;
use wf2powl_reduce as reduce;
use wf2powl_testkit::brute::{self, Verdict};
use wf2powl_testkit::{mutant, protocol_net, separable_net};
use wf2powl_verify::{Comparison, compare};

const MARKINGS: usize = 3_000;

/// What kind of net the properties held for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// Safe and sound, and converted without a fallback.
    Separable,
    /// Safe and sound, with a mixed region.
    NotSeparable,
    /// Safe, but not sound.
    Unsound,
    /// Not safe.
    Unsafe,
    /// Brute force gave up on the net, or on at least one question about it. The others hold.
    TooLarge,
}

/// Notes when brute force gives up, so that such a net is not counted as judged.
#[derive(Default)]
struct Oracle {
    has_given_up: Cell<bool>,
}

impl Oracle {
    fn answer<T>(&self, answer: Option<T>) -> Option<T> {
        if answer.is_none() {
            self.has_given_up.set(true);
        }
        answer
    }
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+));
        }
    };
}

/// A separable net or, for one seed in seven, a protocol; mutated up to four times. Sound mutants
/// are rare, so half the seeds insist.
pub fn sample(seed: u64) -> WorkflowNet {
    let mut net = if seed.is_multiple_of(7) {
        protocol_net(seed, 1 + (seed / 7 % 4) as usize)
    } else {
        separable_net(seed, 2 + (seed % 13) as usize)
    };
    let is_sound = |net: &WorkflowNet| brute::verdict(net, MARKINGS) == Some(Verdict::Sound);
    for round in 0..seed % 5 {
        let seeds =
            (0..40).map(|attempt| seed.wrapping_mul(200).wrapping_add(round * 40 + attempt));
        let mut mutants = seeds.filter_map(|seed| mutant(&net, seed));
        net = mutants
            .find(|net| seed.is_multiple_of(2) || is_sound(net))
            .unwrap_or(net);
    }
    net
}

/// Checks every property.
///
/// # Errors
/// Says which one fails. An internal error of the conversion is a failure, and so is "undecided".
pub fn hold_for(net: &WorkflowNet) -> Result<Class, String> {
    let oracle = Oracle::default();
    let class = classify(net, &oracle)?;
    if oracle.has_given_up.get() {
        return Ok(Class::TooLarge);
    }
    Ok(class)
}

fn classify(net: &WorkflowNet, oracle: &Oracle) -> Result<Class, String> {
    let Some(verdict) = brute::verdict(net, MARKINGS) else {
        return Ok(Class::TooLarge);
    };
    let found = check(net, Budget::default()).map_err(|error| format!("check: {error}"))?;
    reductions_keep_the_language(net, verdict, oracle)?;
    match (&found.soundness, verdict) {
        (Soundness::Sound, Verdict::Sound) => {
            conversions_are_right(net, found.is_separable(), oracle)?;
            if !found.is_separable() {
                the_guarantee_holds(net, oracle)?;
            }
            Ok(if found.is_separable() {
                Class::Separable
            } else {
                Class::NotSeparable
            })
        }
        (Soundness::Faulty(fault), Verdict::Unsafe | Verdict::Unsound) => {
            ensure!(
                oracle.answer(shows(net, fault)) != Some(false),
                "the witness does not show: {fault}"
            );
            for options in all_options() {
                let result = decompose(net, &options);
                ensure!(
                    matches!(result, Err(Error::Unsound(_))),
                    "{options:?} does not refuse"
                );
            }
            Ok(if verdict == Verdict::Unsafe {
                Class::Unsafe
            } else {
                Class::Unsound
            })
        }
        (soundness, _) => Err(format!(
            "check says {soundness:?} of a net that is {verdict:?}"
        )),
    }
}

fn all_options() -> Vec<Options> {
    let default = Options::default;
    let fallbacks = Fallback::ALL
        .iter()
        .map(|&fallback| default().with_fallback(fallback));
    let paper = default().with_strategy(Strategy::Paper);
    let others = [
        paper.clone(),
        default().with_preprocess(false),
        default().with_simplify(false),
        paper.with_preprocess(false).with_simplify(false),
    ];
    fallbacks.chain(others).collect()
}

fn shows(net: &WorkflowNet, fault: &Fault) -> Option<bool> {
    let Ok(marking) = net.replay(fault.run()) else {
        return Some(false);
    };
    let is_stuck = !net.transitions().any(|t| net.is_enabled(&marking, t));
    let is_final = marking == net.final_marking();
    Some(match fault.kind() {
        FaultKind::Unsafe => marking.iter().any(|(_, tokens)| tokens > 1),
        FaultKind::Deadlock => is_stuck && !is_final,
        FaultKind::Livelock => !brute::can_complete(net, &marking, MARKINGS)?,
        FaultKind::DeadTransition => {
            let dead = brute::dead_transitions(net, MARKINGS)?;
            fault
                .transitions()
                .first()
                .is_some_and(|t| dead.contains(t))
        }
        _ => marking.tokens(net.sink()) > 0 && !is_final,
    })
}

fn reductions_keep_the_language(
    net: &WorkflowNet,
    verdict: Verdict,
    oracle: &Oracle,
) -> Result<(), String> {
    type Rule = fn(&WorkflowNet) -> Option<WorkflowNet>;
    let rules: [(&str, Rule, bool); 9] = [
        ("reduce", |net| Some(reduce::reduce(net).into_owned()), true),
        ("drop_duplicate_places", reduce::drop_duplicate_places, true),
        ("join_shared_consumers", reduce::join_shared_consumers, true),
        (
            "split_shared_producers",
            reduce::split_shared_producers,
            true,
        ),
        (
            "separate_joins_from_splits",
            reduce::separate_joins_from_splits,
            true,
        ),
        ("choose_before_split", reduce::choose_before_split, false),
        ("merge_after_join", reduce::merge_after_join, false),
        (
            "route_common_consumers",
            reduce::route_common_consumers,
            false,
        ),
        (
            "route_common_producers",
            reduce::route_common_producers,
            false,
        ),
    ];
    for (name, rule, keeps_soundness) in rules {
        let Some(after) = rule(net).filter(|after| after != net) else {
            continue;
        };
        let Some(new) = oracle.answer(brute::verdict(&after, MARKINGS)) else {
            continue;
        };
        let (was_sound, is_sound) = (verdict == Verdict::Sound, new == Verdict::Sound);
        ensure!(
            !keeps_soundness || was_sound == is_sound,
            "{name} turns {verdict:?} into {new:?}"
        );
        let is_same = verdict == Verdict::Unsafe
            || oracle.answer(brute::same_language(net, &after)) != Some(false);
        ensure!(is_same, "{name} changes the language");
    }
    Ok(())
}

fn conversions_are_right(
    net: &WorkflowNet,
    is_separable: bool,
    oracle: &Oracle,
) -> Result<(), String> {
    for options in all_options() {
        let judged = match decompose(net, &options) {
            Ok(result) => conversion_is_right(net, &result, &options, oracle),
            Err(Error::NotSeparable(_)) if !is_separable && options.fallback == Fallback::Fail => {
                Ok(())
            }
            Err(error) => Err(error.to_string()),
        };
        judged.map_err(|cause| format!("{cause}\nwith {options:?}"))?;
    }
    Ok(())
}

/// A net converts under the tightest limits that its markings, and the machine of them, fit.
fn the_guarantee_holds(net: &WorkflowNet, oracle: &Oracle) -> Result<(), String> {
    let hybrid = decompose(net, &Options::default().with_fallback(Fallback::Hybrid));
    let hybrid = hybrid.map_err(|error| error.to_string())?.model;
    let size = |net| oracle.answer(brute::size(net, MARKINGS));
    let Some(whole) = size(net) else {
        return Ok(());
    };
    // A region has silent steps of its own, and so may have more markings than the net.
    let regions = hybrid.nodes().filter_map(|node| size(node.net()?));
    let markings = regions
        .map(|size| size.markings)
        .fold(whole.markings, usize::max);
    let options = Options::default()
        .with_budget(Budget::states(markings))
        .with_max_growth(whole.visible_steps - activity_count(net));
    decompose(net, &options)
        .map_err(|error| error.to_string())
        .and_then(|result| conversion_is_right(net, &result, &options, oracle))
        .map_err(|cause| format!("the guarantee is broken: {cause}\nwith {options:?}"))
}

fn activity_count(net: &WorkflowNet) -> usize {
    net.transitions().filter_map(|t| net.label(t)).count()
}

fn conversion_is_right(
    net: &WorkflowNet,
    result: &Decomposition,
    options: &Options,
    oracle: &Oracle,
) -> Result<(), String> {
    let (model, back) = (&result.model, result.model.to_net());
    ensure!(
        model.is_hybrid() == (result.fallback == Some(Fallback::Hybrid)),
        "hybrid or not:\n{model}"
    );
    ensure!(
        result.fallback.is_none() == result.regions.is_empty(),
        "a fallback has no region"
    );
    leaves_point_back(net, model, result.fallback == Some(Fallback::Exact))?;
    if result.fallback == Some(Fallback::Exact) {
        let announced: usize = result.regions.iter().map(|region| region.growth).sum();
        let added = model.activity_count() - activity_count(net);
        ensure!(
            announced == added,
            "{added} activities are added, not {announced}:\n{model}"
        );
    }
    if result.fallback != Some(Fallback::Approximate) {
        let difference = oracle.answer(brute::difference(net, &back)).flatten();
        ensure!(
            difference.is_none(),
            "the languages differ in {difference:?}:\n{model}"
        );
        if options.fallback == Fallback::Exact && options.preprocess && options.simplify {
            let flat = model.flatten();
            let difference = oracle
                .answer(brute::difference(net, &flat.to_net()))
                .flatten();
            ensure!(
                difference.is_none(),
                "flattening changes {difference:?}:\n{flat}"
            );
        }
        let doubt = options.fallback == Fallback::Hybrid
            && matches!(
                compare(net, &back, Budget::default()),
                Comparison::Different { .. }
            );
        ensure!(
            !doubt,
            "compare finds a difference that brute force does not:\n{model}"
        );
        return Ok(());
    }
    // A region of silent steps leaves no node to mark, and adds no trace.
    let has_activities = result.regions.iter().any(|r| !r.activities.is_empty());
    ensure!(
        model.is_approximate() || !has_activities && result.added_trace.is_none(),
        "an approximation is not marked:\n{model}"
    );
    let lost = (brute::traces(net, 6).into_iter().take(60))
        .find(|t| oracle.answer(brute::accepts(&back, t)) == Some(false));
    ensure!(lost.is_none(), "the approximation loses {lost:?}:\n{model}");
    let is_right = match &result.added_trace {
        Some(trace) => {
            oracle.answer(brute::accepts(net, trace)) != Some(true)
                && oracle.answer(brute::accepts(&back, trace)) != Some(false)
        }
        None => oracle.answer(brute::same_language(net, &back)) != Some(false),
    };
    ensure!(
        is_right,
        "the added trace {:?} is wrong:\n{model}",
        result.added_trace
    );
    Ok(())
}

/// Each visible transition has one leaf, or if `may_repeat`, several that are marked as copies.
fn leaves_point_back(net: &WorkflowNet, model: &Model, may_repeat: bool) -> Result<(), String> {
    let mut leaves: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for leaf in model.nodes().filter(|node| node.label().is_some()) {
        leaves.entry(leaf.transition()).or_default().push(leaf);
    }
    for t in net.transitions().filter(|&t| net.label(t).is_some()) {
        let own = leaves.remove(&Some(t)).unwrap_or_default();
        let is_right = (own.len() == 1 || may_repeat && own.len() > 1)
            && own
                .iter()
                .all(|leaf| leaf.label() == net.label(t) && leaf.is_copy() == (own.len() > 1));
        ensure!(
            is_right,
            "{} has {} leaves:\n{model}",
            net.describe(t),
            own.len()
        );
    }
    ensure!(
        leaves.is_empty(),
        "an activity comes from no transition:\n{model}"
    );
    Ok(())
}
