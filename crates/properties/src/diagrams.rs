//! What must hold for every BPMN diagram, judged by an oracle that plays its token game.

use std::collections::BTreeSet;

use wf2powl::{
    Budget, Diagnosis, DiagnosisKind, Error, Fallback, Options, Phase, Process, ReadOptions,
    Status, Warning,
};
use wf2powl_testkit::bpmn::{
    Answers, Claim, Conversion, Diagram, Oracle, Question, Witness, random_diagram, shrink,
};
use wf2powl_testkit::brute::Verdict;

/// How many states the oracle lists of a generated diagram.
const ORACLE_STATES: usize = 2_000;
/// The product has this many times the oracle's states.
const LEAD: usize = 10;
/// One seed in this many takes the exact fallback. The others keep mixed regions as nets, which is
/// far quicker and has the same language.
const EXACT_SHARE: u64 = 16;

/// How far the oracle could judge a diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// It confirmed the verdict and the language.
    Sound,
    /// It confirmed the verdict, the witness, and the complete runs or that there are none.
    Faulty,
    /// It confirmed some of those. Mostly, tokens pile up without end.
    Partly,
    /// It confirmed nothing.
    Unjudged,
}

/// The diagram of a seed.
pub fn sample(seed: u64) -> Diagram {
    random_diagram(seed, 2 + (seed % 6) as usize)
}

/// Checks the diagram of a seed. If it fails, says what is wrong with the smallest one that does.
pub fn hold_for(seed: u64) -> Result<Class, String> {
    let fallback = if seed.is_multiple_of(EXACT_SHARE) {
        Fallback::Exact
    } else {
        Fallback::Hybrid
    };
    // The oracle reads the text too: a subprocess that is shrunk to nothing is a task there.
    let audit = |diagram: &Diagram| {
        let text = diagram.to_string();
        match Diagram::parse(&text) {
            Ok(diagram) => audit(&diagram, text.as_bytes(), ORACLE_STATES, fallback),
            Err(_) => Ok(Class::Unjudged),
        }
    };
    let diagram = sample(seed);
    audit(&diagram).map_err(|cause| {
        // The product rightly refuses what is shrunk to nothing, so the kind of failure must stay.
        let is_alike = |other: String| other.split(':').next() == cause.split(':').next();
        let small = shrink(diagram, |smaller| audit(smaller).is_err_and(is_alike));
        format!("{}\n{small}", audit(&small).err().unwrap_or(cause))
    })
}

/// Holds what the product says of a `file` against what the oracle finds in its `diagram`.
pub fn audit(
    diagram: &Diagram,
    file: &[u8],
    oracle_states: usize,
    fallback: Fallback,
) -> Result<Class, String> {
    // Shrinking makes diagrams that are malformed.
    let Ok(oracle) = Oracle::new(diagram, oracle_states) else {
        return Ok(Class::Unjudged);
    };
    if is_approximated(file) {
        return Ok(Class::Unjudged);
    }
    let answers = answers(
        file,
        &Options::default()
            .with_budget(Budget::states(LEAD * oracle_states))
            .with_fallback(fallback),
    );
    let answers = answers.map_err(|error| error.to_string())?;
    let confirmed = oracle.audit(&answers)?;
    let has = |all: &[Question]| BTreeSet::from_iter(all.iter().copied()).is_subset(&confirmed);
    let is_whole = has(&[Question::Verdict, Question::Model, Question::CompleteRuns]);
    Ok(match answers.verdict {
        Some(Verdict::Sound) if is_whole => Class::Sound,
        _ if is_whole && has(&[Question::Witness]) => Class::Faulty,
        _ if confirmed.is_empty() => Class::Unjudged,
        _ => Class::Partly,
    })
}

/// Whether the reader warns that it lets branches or instances run one after another.
fn is_approximated(file: &[u8]) -> bool {
    let process = Process::from_bytes(file, "", &ReadOptions::default());
    let says_so = |warning: &Warning| warning.to_string().contains("one after another");
    process.is_ok_and(|process| process.warnings().iter().any(says_so))
}

fn answers(file: &[u8], options: &Options) -> Result<Answers, Error> {
    // A process remembers what it has found, so each question gets a new one.
    let read = |complete_runs: bool| {
        let mut options = ReadOptions::default();
        options.complete_runs = complete_runs;
        Process::from_bytes(file, "", &options)
    };
    let process = read(false)?;
    let found = process.check(options.budget)?;
    let mut witnesses = Vec::from_iter(found.diagnosis().into_iter().flat_map(both_runs));
    let verdict = match found.failure() {
        None => Some(Verdict::Sound),
        Some(Status::Unsafe) => Some(Verdict::Unsafe),
        Some(Status::Unsound) => Some(Verdict::Unsound),
        Some(_) => None,
    };
    let model = convert(&read(false)?, options, &mut witnesses)?;
    let complete_runs = convert(&read(true)?, options, &mut witnesses)?;
    Ok(Answers {
        verdict,
        witnesses,
        model,
        complete_runs,
    })
}

fn convert(
    process: &Process,
    options: &Options,
    witnesses: &mut Vec<Witness>,
) -> Result<Conversion, Error> {
    match process.convert(options) {
        Ok(_)
            if process
                .left_out(options.budget)?
                .is_some_and(|left| left.may_lack_traces()) =>
        {
            Ok(Conversion::Open)
        }
        Ok(result) => Ok(Conversion::Exact(Box::new(result.model.to_net()))),
        Err(error) if error.status() == Status::Undecided => Ok(Conversion::Open),
        Err(error) => {
            let Some(diagnosis) = error.diagnosis() else {
                return Err(error);
            };
            witnesses.extend(both_runs(diagnosis));
            Ok(Conversion::Refused)
        }
    }
}

/// The run that reports give, and the one that pictures show.
fn both_runs(diagnosis: &Diagnosis) -> [Witness; 2] {
    let claim = match diagnosis.kind {
        DiagnosisKind::Deadlock => Claim::Deadlock,
        DiagnosisKind::Livelock => Claim::Livelock,
        DiagnosisKind::SecondToken => Claim::SecondToken,
        DiagnosisKind::DeadTask => Claim::DeadTask(diagnosis.culprits[0].clone()),
        _ => Claim::PilesUp,
    };
    let steps = diagnosis.run.iter();
    let drawn = steps.flat_map(|step| {
        let node = (step.phase == Phase::Happens).then_some(&step.node);
        node.into_iter().chain(&step.flows_out)
    });
    let tokens = diagnosis.tokens.iter();
    let tokens = Vec::from_iter(tokens.map(|(id, count)| (id.clone(), *count as usize)));
    [diagnosis.witness.clone(), drawn.cloned().collect()].map(|run| Witness {
        run,
        claim: claim.clone(),
        tokens: tokens.clone(),
    })
}
