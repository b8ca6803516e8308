//! What the product says of a file, in the oracle's terms.

use wf2powl::{Diagnosis, DiagnosisKind, Error, Options, Phase, Process, ReadOptions, Status};
use wf2powl_testkit::bpmn::{Answers, Claim, Conversion, Language, Witness};
use wf2powl_testkit::brute::Verdict;

pub(super) fn read(file: &[u8], complete_runs: bool) -> Result<Process, String> {
    let mut options = ReadOptions::default();
    options.complete_runs = complete_runs;
    Process::from_bytes(file, "", &options).map_err(|error| format!("reading: {error}"))
}

/// An answer, or `None` if it is undecided.
pub(super) fn decided<T>(answer: Result<T, Error>) -> Result<Option<T>, String> {
    match answer {
        Ok(answer) => Ok(Some(answer)),
        Err(error) if error.status() == Status::Undecided => Ok(None),
        Err(error) => Err(format!("error: {error}")),
    }
}

/// Its verdict and its two conversions.
pub(super) fn answers(file: &[u8], options: &Options) -> Result<Answers, String> {
    let process = read(file, false)?;
    let found = process
        .check(options.budget)
        .map_err(|error| format!("check: {error}"))?;
    let mut witnesses = Vec::from_iter(found.diagnosis().into_iter().flat_map(both_runs));
    let verdict = match found.failure() {
        None => Some(Verdict::Sound),
        Some(Status::Unsafe) => Some(Verdict::Unsafe),
        Some(Status::Unsound) => Some(Verdict::Unsound),
        Some(_) => None,
    };
    let model = convert(&process, options, &mut witnesses)?;
    let complete_runs = convert(&read(file, true)?, options, &mut witnesses)?;
    witnesses.sort_unstable();
    witnesses.dedup();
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
) -> Result<Conversion, String> {
    match process.convert(options) {
        Ok(result) => {
            let language = Language::of_net(&result.model.to_net());
            Ok(language.map_or(Conversion::LargeModel, Conversion::Model))
        }
        Err(error) if error.status() == Status::Undecided => Ok(Conversion::Undecided),
        Err(error) => {
            let diagnosis = error
                .diagnosis()
                .ok_or_else(|| format!("convert: {error}"))?;
            let runs = both_runs(diagnosis);
            let claim = runs[0].claim.clone();
            witnesses.extend(runs);
            Ok(Conversion::Refused(claim))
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
