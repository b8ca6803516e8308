//! What must hold for every alignment, whole or of a prefix, judged by a plain search.

use wf2powl_conform::figures::Figures;
use wf2powl_conform::{Conformance, Error, MoveKind, Options, TokenGame, check};
use wf2powl_log::Log;
use wf2powl_model::{Kind, Model, NodeId};
use wf2powl_testkit::conformance::{Claim, Costs, Oracle, Problem, random_costs, random_traces};
use wf2powl_testkit::general::GeneralNet;
use wf2powl_testkit::random_model;

/// What kind of model or token game the properties held for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// Of blocks and choice graphs.
    Plain,
    /// With a partial order that is neither a sequence nor parallel.
    Ordered,
    /// With a net as a node.
    Hybrid,
    /// With a sequence of hundreds.
    Long,
    /// Past the plain search, so that our two methods judged each other.
    Large,
    /// A token game of which the oracle listed all markings.
    Game,
    /// One of which it listed some, and found no better alignment there.
    UnboundedGame,
    /// One without a complete run, which was refused.
    GameWithoutRuns,
    /// The token game of a diagram, against the diagram's model.
    Diagram,
    /// Past what anything here can judge.
    TooLarge,
}

/// One seed in this many makes a large model.
const LARGE_SHARE: u64 = 16;
/// Costs this high do not fit the columns, and are left to the search on the net.
const HUGE_COST: u32 = 1 << 28;
/// The budget where a search may have no end.
const FEW_STATES: usize = 2_000;
const LONG: usize = 200;

/// Checks the model of a seed, and says what is wrong.
pub fn hold_for(seed: u64) -> Result<Class, String> {
    if seed.is_multiple_of(LARGE_SHARE) {
        return methods_agree(seed);
    }
    let Some(problem) = Problem::random(seed) else {
        return Ok(Class::TooLarge);
    };
    judge(&problem, true)?;
    judge(&problem, false)?;
    let model = &problem.model;
    let mut orders = model.nodes().filter(|it| it.kind() == Kind::PartialOrder);
    Ok(if orders.clone().any(|it| it.children().len() > LONG) {
        Class::Long
    } else if model.is_hybrid() {
        Class::Hybrid
    } else if orders.any(|node| node.operator().is_none()) {
        Class::Ordered
    } else {
        Class::Plain
    })
}

/// Checks a problem, and has the oracle judge the moves, the costs, fitness and precision.
pub fn judge(problem: &Problem, is_prefix: bool) -> Result<Conformance, String> {
    let Problem {
        model,
        traces,
        oracle,
    } = problem;
    let about = |fault| {
        format!(
            "{fault}\nprefix {is_prefix}, costs {:?}\n{model}",
            oracle.costs
        )
    };
    let log = Log::from_traces(traces);
    let result = check(model, &log, &options(&oracle.costs, is_prefix));
    let result = result.map_err(|error| about(error.to_string()))?;
    let claims = judge_result(oracle, model, traces, &result, is_prefix, NodeId::index);
    for claim in claims.map_err(about)?.iter().filter(|_| !is_prefix) {
        // The second opinion does not rest on the model's net.
        if model.accepts(&oracle.run(claim), 10_000) == Ok(false) {
            return Err(about(format!("{:?} is no trace", oracle.run(claim))));
        }
    }
    Ok(result)
}

/// Checks the token game of a seed, and says what is wrong.
pub fn hold_for_game(seed: u64) -> Result<Class, String> {
    let net = GeneralNet::random(seed);
    let game = TokenGame::new(net.to_extended());
    let mut oracle = match Oracle::of_net(&net) {
        Ok(oracle) => oracle,
        Err(false) => return Ok(Class::TooLarge),
        Err(true) => {
            let log = Log::from_traces([["a"]]);
            let is_refused =
                |it| game.check(&log, &options(&Costs::new(), it)) == Err(Error::NoRun);
            let are_refused = is_refused(false) && is_refused(true);
            return (are_refused.then_some(Class::GameWithoutRuns))
                .ok_or_else(|| format!("it has no complete run\n{net}"));
        }
    };
    let traces = oracle.random_traces(seed);
    oracle.costs = random_costs(oracle.labels(), seed);
    let step = |leaf| {
        let id = game
            .model()
            .node(leaf)
            .origin()
            .and_then(|it| it.strip_prefix('t'));
        id.and_then(|it| it.parse().ok())
            .expect("a step's id is its number")
    };
    let mut class = if oracle.is_whole() {
        Class::Game
    } else {
        Class::UnboundedGame
    };
    for is_prefix in [false, true] {
        let about = |fault| {
            format!(
                "{fault}\nprefix {is_prefix}, costs {:?}\n{net}",
                oracle.costs
            )
        };
        let mut options = options(&oracle.costs, is_prefix);
        if !oracle.is_whole() {
            options = options.with_max_states(FEW_STATES).with_precision(false);
        }
        let result = game.check(&Log::from_traces(&traces), &options);
        let result = result.map_err(|error| about(error.to_string()))?;
        let claims = judge_result(&oracle, game.model(), &traces, &result, is_prefix, step);
        if claims.map_err(about)?.is_empty() {
            class = Class::TooLarge;
        }
    }
    Ok(class)
}

/// Checks that the token game of a generated diagram has the costs of its model, which the oracle
/// of diagrams judges.
#[cfg(feature = "files")]
pub fn hold_for_diagram(seed: u64) -> Result<Class, String> {
    use wf2powl::{Budget, Fallback, Process, ReadOptions};

    let file = crate::diagrams::sample(seed).to_string();
    let about = |fault: String| format!("{fault}\n{file}");
    let process = Process::from_bytes(file.as_bytes(), "", &ReadOptions::default());
    let mut process = process.map_err(|error| about(error.to_string()))?;
    process.keep_complete_runs();
    let quick = wf2powl::Options::default().with_budget(Budget::states(FEW_STATES));
    let Ok(converted) = process.convert(&quick.with_fallback(Fallback::Hybrid)) else {
        return Ok(Class::TooLarge);
    };
    let game = process.diagram().expect("it is BPMN").game_of_runs();
    let game = TokenGame::new(game.map_err(|error| about(error.to_string()))?);
    let log = Log::from_traces(random_traces(&converted.model, seed));
    let options = options(&Costs::new(), seed.is_multiple_of(2)).with_precision(false);
    let options = options.with_max_states(FEW_STATES);
    let results = [
        check(&converted.model, &log, &options),
        game.check(&log, &options),
    ];
    let [one, other] = results.map(|it| it.map_err(|error| about(error.to_string())));
    let is_judged = agree(&log, &one?, &other?, 1).map_err(about)?;
    Ok(if is_judged {
        Class::Diagram
    } else {
        Class::TooLarge
    })
}

fn options(costs: &Costs, is_prefix: bool) -> Options {
    let mut options = Options::default().with_jobs(1).with_prefix(is_prefix);
    for (label, &(log_move, model_move)) in costs {
        options.costs.set(label, log_move, model_move);
    }
    options
}

/// The claims of the decided cases, if the oracle agrees with them. Where it has all runs, all cases
/// and precision must be decided.
fn judge_result(
    oracle: &Oracle,
    model: &Model,
    traces: &[Vec<String>],
    result: &Conformance,
    is_prefix: bool,
    activity: impl Fn(NodeId) -> usize,
) -> Result<Vec<Claim>, String> {
    let (log, mut claims) = (Log::from_traces(traces), Vec::new());
    for (case, trace) in log.cases().zip(traces) {
        let Some(alignment) = result.alignment(case.variant().id()) else {
            continue;
        };
        let moves = alignment.moves().iter();
        let claim = Claim {
            moves: moves
                .map(|it| (it.event(), it.leaf().map(&activity)))
                .collect(),
            cost: alignment.cost(),
            fitness: alignment.fitness(),
            is_unfinished: alignment.is_unfinished(),
        };
        (oracle.judge(trace, &claim, is_prefix)).map_err(|fault| format!("{trace:?}: {fault}"))?;
        claims.push(claim);
    }
    if result.cost() != claims.iter().map(|claim| claim.cost).sum::<u64>() {
        return Err("the cost is not that of the cases".to_owned());
    }
    // Following each run through the model fails unless its marks fit its activities.
    let figures = Figures::new(model, &log, result).map_err(|error| error.to_string())?;
    if figures.left_out_cases() != result.undecided_cases() {
        return Err("the figures leave out an aligned case".to_owned());
    }
    if oracle.is_whole() {
        let said = result.precision().filter(|_| result.undecided_cases() == 0);
        let (said, expected) = (said.ok_or("undecided")?, oracle.precision(&claims));
        if (said - expected).abs() > 1e-12 {
            return Err(format!("the precision is {expected}, not {said}"));
        }
    }
    Ok(claims)
}

/// Scaling all costs scales the cost of each case, though another method then finds it.
fn methods_agree(seed: u64) -> Result<Class, String> {
    let number = seed / LARGE_SHARE;
    let model = random_model(seed, 17 + (number / 2 % 32) as usize);
    let log = Log::from_traces(random_traces(&model, seed));
    let [plain, scaled] = [1, HUGE_COST].map(|unit| {
        let labels = model.nodes().filter_map(|node| node.label());
        let labels = labels.chain(log.activities().map(|(_, label)| label));
        let costs = labels.map(|it| (it.to_owned(), (unit, unit))).collect();
        let options = options(&costs, number.is_multiple_of(2)).with_max_states(20_000);
        check(&model, &log, &options).map_err(|error| format!("{error}\n{model}"))
    });
    let is_judged = agree(&log, &plain?, &scaled?, HUGE_COST.into());
    let is_judged = is_judged.map_err(|fault| format!("{fault}\n{model}"))?;
    Ok(if is_judged {
        Class::Large
    } else {
        Class::TooLarge
    })
}

/// Whether both decide some variant. Each such has the same log moves, and `factor` times the cost.
fn agree(log: &Log, one: &Conformance, other: &Conformance, factor: u64) -> Result<bool, String> {
    let mut is_judged = false;
    for variant in log.variants() {
        let (Some(a), Some(b)) = (one.alignment(variant.id()), other.alignment(variant.id()))
        else {
            continue;
        };
        let unfinished = a.is_unfinished().zip(b.is_unfinished());
        let [a, b] = [(a, factor), (b, 1)].map(|(alignment, factor)| {
            let moves = alignment.moves().iter();
            (
                alignment.cost() * factor,
                moves.filter(|it| it.kind() == MoveKind::Log).count(),
            )
        });
        if a != b || unfinished.is_some_and(|(a, b)| a != b) {
            let trace = Vec::from_iter(variant.labels());
            return Err(format!(
                "{trace:?} has {a:?} and {b:?}, unfinished {unfinished:?}"
            ));
        }
        is_judged = true;
    }
    Ok(is_judged)
}
