//! What must hold for every alignment, judged by a plain search.

use wf2powl_conform::{Conformance, Options, check};
use wf2powl_log::Log;
use wf2powl_model::{Kind, Model};
use wf2powl_testkit::conformance::{Claim, Problem, random_traces};
use wf2powl_testkit::random_model;

/// What kind of model the properties held for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// Of blocks and choice graphs.
    Plain,
    /// With a partial order that is neither a sequence nor parallel.
    Ordered,
    /// With a net as a node.
    Hybrid,
    /// Past the plain search, so that our two methods judged each other.
    Large,
    /// Past what anything here can judge.
    TooLarge,
}

/// One seed in this many makes a large model.
const LARGE_SHARE: u64 = 16;
/// Costs this high do not fit the columns, and are left to the search on the net.
const HUGE_COST: u32 = 1 << 28;

/// Checks the problem of a seed, and says what is wrong.
pub fn hold_for(seed: u64) -> Result<Class, String> {
    if seed.is_multiple_of(LARGE_SHARE) {
        return methods_agree(seed);
    }
    let Some(problem) = Problem::random(seed) else {
        return Ok(Class::TooLarge);
    };
    judge(&problem)?;
    let model = &problem.model;
    Ok(if model.is_hybrid() {
        Class::Hybrid
    } else if model
        .nodes()
        .any(|node| node.kind() == Kind::PartialOrder && node.operator().is_none())
    {
        Class::Ordered
    } else {
        Class::Plain
    })
}

/// Checks a problem, and has the oracle judge the moves, the costs, fitness and precision.
pub fn judge(problem: &Problem) -> Result<Conformance, String> {
    let about = |fault: String| format!("{fault}\ncosts {:?}\n{}", problem.costs, problem.model);
    let log = Log::from_traces(&problem.traces);
    let mut options = Options::default().with_jobs(1);
    for (label, &(log_move, model_move)) in &problem.costs {
        options.costs.set(label, log_move, model_move);
    }
    let result = check(&problem.model, &log, &options).map_err(|error| about(error.to_string()))?;
    let claims = log.cases().map(|case| {
        let alignment = result.alignment(case.variant().id())?;
        let moves = alignment.moves().iter();
        Some(Claim {
            moves: moves.map(|step| (step.event(), step.leaf())).collect(),
            cost: alignment.cost(),
            fitness: alignment.fitness(),
        })
    });
    let claims: Option<Vec<Claim>> = claims.collect();
    let (claims, precision) =
        (claims.zip(result.precision())).ok_or_else(|| about("undecided".to_owned()))?;
    problem.judge(&claims, precision).map_err(about)?;
    if result.cost() != claims.iter().map(|claim| claim.cost).sum::<u64>() {
        return Err(about("the cost is not that of the cases".to_owned()));
    }
    Ok(result)
}

/// Scaling all costs scales the cost of each case, though another method then finds it.
fn methods_agree(seed: u64) -> Result<Class, String> {
    let model = random_model(seed, 17 + (seed / LARGE_SHARE % 32) as usize);
    let log = Log::from_traces(random_traces(&model, seed));
    let (plain, scaled) = (costs(&model, &log, 1)?, costs(&model, &log, HUGE_COST)?);
    let mut class = Class::TooLarge;
    for (variant, (plain, scaled)) in log.variants().zip(plain.into_iter().zip(scaled)) {
        let Some((plain, scaled)) = plain.zip(scaled) else {
            continue;
        };
        if plain * u64::from(HUGE_COST) != scaled {
            let trace = Vec::from_iter(variant.labels());
            return Err(format!(
                "{trace:?} costs {plain}, but {scaled} when scaled\n{model}"
            ));
        }
        class = Class::Large;
    }
    Ok(class)
}

/// The cost of each variant that a small budget decides, if every deviation costs `unit`.
fn costs(model: &Model, log: &Log, unit: u32) -> Result<Vec<Option<u64>>, String> {
    let mut options = Options::default().with_jobs(1).with_max_states(20_000);
    let labels = model.nodes().filter_map(|node| node.label());
    for label in labels.chain(log.activities().map(|(_, label)| label)) {
        options.costs.set(label, unit, unit);
    }
    let result = check(model, log, &options).map_err(|error| format!("{error}\n{model}"))?;
    let alignments = result.alignments().iter();
    Ok(alignments.map(|one| Some(one.as_ref()?.cost())).collect())
}
