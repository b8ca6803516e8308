//! What must hold for every BPMN diagram, judged by an oracle that plays its token game, and by
//! laws that need none.

mod answers;
mod history;
mod laws;
mod questions;
mod tally;

use std::collections::{BTreeMap, BTreeSet};

use wf2powl::{Budget, Fallback, Options};
use wf2powl_testkit::bpmn::{
    Answers, Construct, Diagram, Excuse, Oracle, Unjudged, random_diagram, shrink,
};
use wf2powl_testkit::brute::Verdict;

pub use self::laws::Law;
use self::questions::Questions;
pub use self::tally::Tally;

/// Two failures are of one kind if they begin with this many equal words.
const KIND_WORDS: usize = 3;
/// How many sizes of diagram take turns.
const SIZES: u64 = 5;
/// How many states the oracle lists of a generated diagram.
const ORACLE_STATES: usize = 1_000;
/// The product has this many times the oracle's states, if those were enough for the oracle.
const LEAD: usize = 5;
/// A diagram with more states than this is not changed, and not asked twice. The few that have more
/// would take most of the time.
const SMALL_STATES: usize = 300;
/// One seed in this many takes the exact fallback. The others keep mixed regions as nets, which is
/// far quicker and has the same language.
const EXACT_SHARE: u64 = 16;
/// One seed in this many is also asked everything twice, in two orders.
const HISTORY_SHARE: u64 = 7;

/// How far a diagram was judged. Nothing that was judged is in dispute.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Judgement {
    /// Whether the oracle finds it safe and sound.
    pub is_sound: bool,
    /// Why something was not judged. With none, the verdict, the witnesses, both conversions and
    /// the answers about traces are all confirmed.
    pub excuses: BTreeSet<Excuse>,
    /// Its constructs, and for each whether it lies in a loop.
    pub constructs: BTreeMap<Construct, bool>,
    /// Whether instances overlap, and the product still rejected a trace outright.
    pub rejects_despite_overlap: bool,
    /// The law that was tried on it, if that could be decided.
    pub law: Option<Law>,
}

/// The diagram of a seed.
pub fn sample(seed: u64) -> Diagram {
    random_diagram(seed, 2 + (seed % SIZES) as usize)
}

/// Checks the diagram of a seed. If it fails, says what is wrong with the smallest one that does.
pub fn hold_for(seed: u64) -> Result<Judgement, String> {
    let test = |diagram: &Diagram| check(&diagram.to_string(), seed);
    let diagram = sample(seed);
    test(&diagram).map_err(|cause| {
        // The product rightly refuses what is shrunk to nothing, so the kind of failure must stay.
        let kind =
            |cause: &str| Vec::from_iter(cause.split(' ').take(KIND_WORDS).map(str::to_owned));
        let is_alike = |other: String| kind(&other) == kind(&cause);
        let small = shrink(diagram, |smaller| test(smaller).is_err_and(is_alike));
        format!("{}\n{small}", test(&small).err().unwrap_or(cause))
    })
}

/// Checks a small file in every way. The seed draws the traces, the changes and the law.
pub fn check(file: &str, seed: u64) -> Result<Judgement, String> {
    with_oracle(file, ORACLE_STATES, |diagram, oracle| {
        let is_small = oracle.size().is_some_and(|size| size <= SMALL_STATES);
        let quick = options(oracle, ORACLE_STATES).with_fallback(Fallback::Hybrid);
        let is_exact = is_small && seed.is_multiple_of(EXACT_SHARE);
        let fallback = if is_exact {
            Fallback::Exact
        } else {
            Fallback::Hybrid
        };
        let (answers, model) =
            answers::answers(file, &quick.clone().with_fallback(fallback), is_small)?;
        let questions = Questions::new(file, model, quick.budget, seed)?;
        let mut judgement = judge(oracle, &answers, |oracle| {
            Ok(questions.ask(oracle)?
                & (!is_small || questions.compare_with_changed(diagram, oracle)?))
        })?;
        judgement.rejects_despite_overlap = oracle.overlaps() && questions.rejects_any(oracle);
        if is_small {
            if seed.is_multiple_of(HISTORY_SHARE) {
                history::check(file, &oracle.traces_to_try(seed), &quick, seed)?;
            }
            let options = quick.with_budget(Budget::states(ORACLE_STATES));
            judgement.law = laws::check(diagram, &answers, &options, seed)?;
        }
        Ok(judgement)
    })
}

/// Holds what the product says of a file of any size against what the oracle finds in it.
pub fn audit(file: &str, oracle_states: usize) -> Result<Judgement, String> {
    with_oracle(file, oracle_states, |_, oracle| {
        let options = options(oracle, oracle_states);
        let (answers, model) = answers::answers(file, &options, true)?;
        let questions = Questions::new(file, model, options.budget, 0)?;
        judge(oracle, &answers, |oracle| questions.ask(oracle))
    })
}

fn options(oracle: &Oracle<'_>, oracle_states: usize) -> Options {
    let lead = if oracle.size().is_some() { LEAD } else { 1 };
    Options::default().with_budget(Budget::states(lead * oracle_states))
}

fn with_oracle(
    file: &str,
    states: usize,
    test: impl FnOnce(&Diagram, &Oracle<'_>) -> Result<Judgement, String>,
) -> Result<Judgement, String> {
    let outcome = Diagram::parse(file)
        .and_then(|diagram| Ok(test(&diagram, &Oracle::new(&diagram, states)?)));
    outcome.unwrap_or_else(|reason| {
        let excuse = match reason {
            Unjudged::Malformed(_) => Excuse::Malformed,
            Unjudged::NotPlayed(_) => Excuse::NotPlayed,
        };
        Ok(Judgement {
            excuses: [excuse].into(),
            ..Judgement::default()
        })
    })
}

/// All answers must fit one and the same reading. `ask` tells whether the product answered all that
/// it could be expected to.
fn judge(
    oracle: &Oracle<'_>,
    answers: &Answers,
    ask: impl Fn(&Oracle<'_>) -> Result<bool, String>,
) -> Result<Judgement, String> {
    let by = |oracle: &Oracle<'_>| {
        let mut excuses = oracle.audit(answers)?;
        // Any other excuse is a reason for the product, too, to leave a question open.
        let is_explained = (excuses.iter()).any(|it| {
            !matches!(
                it,
                Excuse::OpenOrder | Excuse::OpenWitness | Excuse::CompletedTwice
            )
        });
        if !ask(oracle)? && !is_explained {
            excuses.insert(Excuse::Undecided);
        }
        Ok(Judgement {
            is_sound: oracle.verdict() == Some(Verdict::Sound),
            excuses,
            constructs: oracle.constructs(),
            ..Judgement::default()
        })
    };
    by(oracle).or_else(|cause: String| {
        let mut others = oracle.other_readings();
        others.find_map(|other| by(&other).ok()).ok_or(cause)
    })
}
