//! `wf2powl equiv`, `traces` and `accepts`.

use std::collections::BTreeSet;
use std::path::Path;

use serde::Serialize;
use wf2powl::{Cause, Comparison, Error, Process, Resolved, Side, Status};

use super::json;
use crate::args::{Accepts, Common, Equiv, Traces};
use crate::caveats::CaveatRecord;
use crate::console::{Console, Remark};
use crate::failure::{Code, Failure};
use crate::inputs::{Input, is_standard};

#[derive(Serialize)]
struct EquivRecord<'a> {
    verdict: &'static str,
    trace: Option<&'a [String]>,
    accepted_by: Option<&'static str>,
    message: String,
    caveats: Vec<CaveatRecord>,
}

#[derive(Serialize)]
struct AcceptsRecord {
    verdict: &'static str,
    message: String,
    caveats: Vec<CaveatRecord>,
}

pub(super) fn equiv(args: &Equiv, common: &Common, console: &Console) -> Result<Code, Failure> {
    if is_standard(&args.a) && is_standard(&args.b) {
        return Err(Failure::invalid("standard input can be read only once"));
    }
    let (a, b) = (read(&args.a, common)?, read(&args.b, common)?);
    let sides = [resolve(&a, common, console)?, resolve(&b, common, console)?];
    let comparison = sides[0].compare(sides[1]);
    let mut record = EquivRecord {
        verdict: "undecided",
        trace: None,
        accepted_by: None,
        message: String::new(),
        caveats: CaveatRecord::among(sides.iter().flat_map(|side| side.warnings())),
    };
    // For each side, what the answer says of it: that it has a trace, or that it has not.
    let mut claims: [&[bool]; 2] = [&[], &[]];
    let code = match &comparison {
        Ok(Comparison::Equal) => {
            (record.verdict, record.message) = ("equal", "equal".to_owned());
            claims = [&[true, false]; 2];
            Code::Done
        }
        Ok(Comparison::Different { trace, accepted_by }) => {
            let (side, process, said): (_, _, [&[bool]; 2]) = match accepted_by {
                Side::A => ("a", &a, [&[true], &[false]]),
                Side::B => ("b", &b, [&[false], &[true]]),
            };
            (record.verdict, record.trace, record.accepted_by) =
                ("different", Some(&trace[..]), Some(side));
            record.message = format!(
                "different: only {} has the trace {}",
                process.name(),
                array(trace)?
            );
            claims = said;
            Code::No
        }
        Ok(Comparison::Sampled { traces, .. }) => {
            record.message = format!(
                "undecided: the state budget ran out, and {traces} sampled traces show no difference; \
                 raise the budget with --max-states N"
            );
            Code::Undecided
        }
        Err(error) => {
            record.message = undecided(error)?;
            Code::Undecided
        }
    };
    console.line(&if args.json {
        json(&record)?
    } else {
        record.message
    })?;
    for ((process, side), claims) in [&a, &b].into_iter().zip(sides).zip(claims) {
        note_doubts(process, side, claims, console);
    }
    Ok(code)
}

pub(super) fn traces(args: &Traces, common: &Common, console: &Console) -> Result<Code, Failure> {
    let process = read(&args.model, common)?;
    let mut traces = resolve(&process, common, console)?.traces();
    for trace in traces
        .by_ref()
        .take(args.limit)
        .take_while(|_| !console.is_closed())
    {
        console.line(&array(&trace?)?)?;
    }
    if !common.quiet && !console.is_closed() && traces.next().is_some_and(|next| next.is_ok()) {
        console.remark(&Remark::Note(
            "there are more traces; --limit N shows them".to_owned(),
        ));
    }
    Ok(Code::Done)
}

pub(super) fn accepts(args: &Accepts, common: &Common, console: &Console) -> Result<Code, Failure> {
    let process = read(&args.model, common)?;
    let resolved = resolve(&process, common, console)?;
    let trace: Vec<&str> = args.trace.iter().map(String::as_str).collect();
    let (code, verdict, message) = match resolved.accepts(&trace) {
        Ok(true) => (Code::Done, "accepted", "accepted".to_owned()),
        Ok(false) => (Code::No, "rejected", "rejected".to_owned()),
        Err(error) if args.json || matches!(error.cause(), Cause::Overlap(_)) => {
            (Code::Undecided, "undecided", undecided(&error)?)
        }
        Err(error) => return Err(error.into()),
    };
    let record = AcceptsRecord {
        verdict,
        message,
        caveats: CaveatRecord::among(resolved.warnings()),
    };
    console.line(&if args.json {
        json(&record)?
    } else {
        record.message
    })?;
    let known = process.activities();
    if let Some(unknown) = trace.iter().find(|label| !known.contains(*label)) {
        let name = process.name();
        console.remark(&Remark::Note(format!("{name} has no activity {unknown:?}")));
    } else if code != Code::Undecided {
        note_doubts(&process, resolved, &[code == Code::Done], console);
    }
    Ok(code)
}

fn read(path: &Path, common: &Common) -> Result<Process, Failure> {
    Input::file(path).read(&common.read_options())
}

fn resolve<'a>(
    process: &'a Process,
    common: &Common,
    console: &Console,
) -> Result<&'a Resolved, Failure> {
    let resolved = process.resolve(common.budget())?;
    resolved
        .warnings()
        .for_each(|warning| console.remark(&warning.into()));
    Ok(resolved)
}

/// Why a question has no answer, unless that is a bug.
fn undecided(error: &Error) -> Result<String, Failure> {
    if error.status() == Status::Internal {
        return Err(Failure::internal(error));
    }
    // A fault goes on with its run, which `check` shows.
    let text = error.to_string();
    let cause = text.lines().next().unwrap_or_default();
    Ok(match error.remedy().and_then(crate::failure::hint) {
        Some(hint) => format!("undecided: {cause}; {hint}"),
        None => format!("undecided: {cause}"),
    })
}

/// Names the assumptions that could change an answer. Each claim is that the process has a trace,
/// or that it has not.
fn note_doubts(process: &Process, resolved: &Resolved, claims: &[bool], console: &Console) {
    let doubts = claims
        .iter()
        .flat_map(|&has_trace| resolved.doubts(has_trace));
    let kinds = BTreeSet::from_iter(doubts.map(|caveat| caveat.kind().name()));
    if !kinds.is_empty() {
        console.remark(&Remark::Note(format!(
            "the answer rests on what was assumed of {} ({}), and could be different without that",
            process.name(),
            Vec::from_iter(kinds).join(", ")
        )));
    }
}

/// JSON, spaced for people.
fn array(trace: &[impl Serialize]) -> Result<String, Failure> {
    let labels: Result<Vec<String>, Failure> = trace.iter().map(json).collect();
    Ok(format!("[{}]", labels?.join(", ")))
}
