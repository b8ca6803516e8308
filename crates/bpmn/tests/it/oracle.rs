//! Random diagrams against an oracle that plays the token game by itself.

use std::collections::BTreeMap;

use wf2powl_bpmn::{Diagnosis, DiagnosisKind, Diagram, NetError};
use wf2powl_net::WorkflowNet;
use wf2powl_testkit::bpmn::{
    self as kit, Answers, Claim, Construct, Conversion, Oracle, Question, Witness,
};
use wf2powl_testkit::brute::{self, Verdict};

const DIAGRAMS: u64 = 400;
const ORACLE_STATES: usize = 2_000;
const MAX_STATES: usize = 20_000;

#[test]
fn verdicts_witnesses_and_languages_are_the_oracles() {
    let mut decided = BTreeMap::<Question, u64>::new();
    let mut covered = BTreeMap::<Construct, bool>::new();
    for seed in 0..DIAGRAMS {
        let diagram = kit::random_diagram(seed, 2 + seed as usize % 6);
        let Ok(questions) = audit(&diagram) else {
            let small = kit::shrink(diagram, |it| audit(it).is_err());
            panic!("seed {seed}: {}\n{small}", audit(&small).unwrap_err());
        };
        if questions.contains(&Question::CompleteRuns) {
            for (construct, is_in_loop) in Oracle::new(&diagram, 0).unwrap().constructs() {
                *covered.entry(construct).or_default() |= is_in_loop;
            }
        }
        for question in questions {
            *decided.entry(question).or_default() += 1;
        }
    }
    for (question, percent) in [
        (Question::Verdict, 95),
        (Question::Witness, 25),
        (Question::Model, 90),
        (Question::CompleteRuns, 80),
    ] {
        assert!(100 * decided[&question] >= percent * DIAGRAMS, "{decided:?}");
    }
    let in_loops = covered.values().filter(|&&is_in_loop| is_in_loop).count();
    assert_eq!(covered.len(), Construct::COUNT, "{covered:?}");
    assert!(in_loops >= Construct::COUNT - 3, "{covered:?}");
}

fn audit(diagram: &kit::Diagram) -> Result<Vec<Question>, String> {
    // Shrinking makes diagrams that are malformed.
    let Ok(oracle) = Oracle::new(diagram, ORACLE_STATES) else {
        return Ok(Vec::new());
    };
    let text = diagram.to_string();
    let read = Diagram::read(text.as_bytes(), &Default::default(), &Default::default());
    let answers = answers(&read.map_err(|error| error.to_string())?)?;
    Ok(Vec::from_iter(oracle.audit(&answers)?))
}

fn answers(diagram: &Diagram) -> Result<Answers, String> {
    let mut witnesses = Vec::new();
    let mut refusal = |error| match error {
        NetError::Faulty(diagnosis) => {
            witnesses.extend(both_runs(&diagnosis));
            Ok(Conversion::Refused)
        }
        NetError::OutOfBudget => Ok(Conversion::Open),
        other => Err(other.to_string()),
    };
    let verdict = match diagram.find_fault(MAX_STATES) {
        Ok(()) => Some(Verdict::Sound),
        Err(error) => {
            let verdict = match &error {
                NetError::Faulty(it) if it.kind == DiagnosisKind::SecondToken => Verdict::Unsafe,
                _ => Verdict::Unsound,
            };
            matches!(refusal(error)?, Conversion::Refused).then_some(verdict)
        }
    };
    let (complete_runs, uses_all) = match diagram.complete_runs(MAX_STATES) {
        Ok(runs) if runs.queues_instances => (Conversion::Open, false),
        Ok(runs) => (exact(runs.net)?, runs.unused.is_empty()),
        Err(error) => (refusal(error)?, false),
    };
    let model = match diagram.sound_net(MAX_STATES) {
        Ok(net) => exact(net)?,
        Err(_) if uses_all && diagram.has_sound_pools(MAX_STATES) => complete_runs.clone(),
        Err(error) => refusal(error)?,
    };
    Ok(Answers {
        verdict,
        witnesses,
        model,
        complete_runs,
    })
}

fn exact(net: WorkflowNet) -> Result<Conversion, String> {
    match brute::verdict(&net, ORACLE_STATES) {
        Some(Verdict::Sound) | None => Ok(Conversion::Exact(Box::new(net))),
        Some(verdict) => Err(format!("the net is {verdict:?}")),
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
    let drawn = steps.flat_map(|step| [&step.node].into_iter().chain(&step.flows_out));
    let tokens = diagnosis.tokens.iter();
    let tokens = Vec::from_iter(tokens.map(|(id, count)| (id.clone(), *count as usize)));
    [diagnosis.witness.clone(), drawn.cloned().collect()].map(|run| Witness {
        run,
        claim: claim.clone(),
        tokens: tokens.clone(),
    })
}
