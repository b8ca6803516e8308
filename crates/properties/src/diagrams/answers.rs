//! What the product says of a file, in the oracle's terms.

use wf2powl::{
    Diagnosis, DiagnosisKind, Error, Model, Options, Phase, Process, ReadOptions, Status,
};
use wf2powl_testkit::bpmn::{Answers, Claim, Conversion, Language, Witness};
use wf2powl_testkit::brute::Verdict;

pub(super) fn read(file: &str, complete_runs: bool) -> Result<Process, String> {
    let mut options = ReadOptions::default();
    options.complete_runs = complete_runs;
    Process::from_bytes(file.as_bytes(), "", &options).map_err(|error| format!("reading: {error}"))
}

/// An answer, or `None` if it is undecided.
pub(super) fn decided<T>(answer: Result<T, Error>) -> Result<Option<T>, String> {
    match answer {
        Ok(answer) => Ok(Some(answer)),
        Err(error) if error.status() == Status::Undecided => Ok(None),
        Err(error) => Err(format!("error: {error}")),
    }
}

/// Its verdict and its two conversions, and the model of its complete runs if it has one.
///
/// A diagram that converts as it is has that model for its complete runs. Only with `asks_twice` is
/// the product asked for it again.
pub(super) fn answers(
    file: &str,
    options: &Options,
    asks_twice: bool,
) -> Result<(Answers, Option<Model>), String> {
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
    let plain = process.convert(options).map(|result| result.model);
    let complete = match &plain {
        Ok(model) if !asks_twice => Ok(model.clone()),
        _ => read(file, true)?
            .convert(options)
            .map(|result| result.model),
    };
    let model = conversion(&plain, &mut witnesses)?;
    let complete_runs = match (&plain, &complete) {
        (Ok(plain), Ok(complete)) if plain == complete => model.clone(),
        _ => conversion(&complete, &mut witnesses)?,
    };
    witnesses.sort_unstable();
    witnesses.dedup();
    Ok((
        Answers {
            verdict,
            witnesses,
            model,
            complete_runs,
        },
        complete.ok(),
    ))
}

fn conversion(
    result: &Result<Model, Error>,
    witnesses: &mut Vec<Witness>,
) -> Result<Conversion, String> {
    match result {
        Ok(model) => {
            Ok(Language::of_net(&model.to_net()).map_or(Conversion::LargeModel, Conversion::Model))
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
