//! `wf2powl equiv`, `traces` and `accepts`.

use std::path::Path;

use serde::Serialize;
use wf2powl::{Comparison, Process, Side};

use super::json;
use crate::args::{Accepts, Common, Equiv, Traces};
use crate::console::{Console, Remark};
use crate::failure::{Code, Failure};
use crate::inputs::{Input, is_standard};

#[derive(Serialize)]
struct Record<'a> {
    verdict: &'static str,
    trace: Option<&'a [String]>,
    accepted_by: Option<&'static str>,
    message: &'a str,
}

pub(super) fn equiv(args: &Equiv, common: &Common, console: &Console) -> Result<Code, Failure> {
    if is_standard(&args.a) && is_standard(&args.b) {
        return Err(Failure::invalid("standard input can be read only once"));
    }
    let (a, b) = (
        read(&args.a, common, console)?,
        read(&args.b, common, console)?,
    );
    let comparison = a.compare(&b, common.budget());
    let mut record = Record {
        verdict: "equal",
        trace: None,
        accepted_by: None,
        message: "",
    };
    let (code, message) = match &comparison {
        Comparison::Equal => (Code::Done, "equal".to_owned()),
        Comparison::Different { trace, accepted_by } => {
            let (side, process) = if *accepted_by == Side::A {
                ("a", &a)
            } else {
                ("b", &b)
            };
            (record.verdict, record.trace, record.accepted_by) =
                ("different", Some(&trace[..]), Some(side));
            (
                Code::No,
                format!(
                    "different: only {} has the trace {}",
                    process.name(),
                    array(trace)?
                ),
            )
        }
        Comparison::Sampled { traces, .. } => {
            record.verdict = "undecided";
            let message = format!(
                "undecided: the state budget ran out, and {traces} sampled traces show no difference; \
                 raise the budget with --max-states N"
            );
            (Code::Undecided, message)
        }
    };
    record.message = &message;
    console.line(&if args.json {
        json(&record)?
    } else {
        message.clone()
    })?;
    Ok(code)
}

pub(super) fn traces(args: &Traces, common: &Common, console: &Console) -> Result<Code, Failure> {
    let process = read(&args.model, common, console)?;
    let mut traces = process.traces(common.budget());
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
    let process = read(&args.model, common, console)?;
    let trace: Vec<&str> = args.trace.iter().map(String::as_str).collect();
    if process.accepts(&trace, common.budget())? {
        console.line("accepted")?;
        return Ok(Code::Done);
    }
    console.line("rejected")?;
    let known = process.activities();
    if let Some(unknown) = trace.iter().find(|label| !known.contains(*label)) {
        console.remark(&Remark::Note(format!(
            "{} has no activity {unknown:?}",
            process.name()
        )));
    }
    Ok(Code::No)
}

fn read(path: &Path, common: &Common, console: &Console) -> Result<Process, Failure> {
    let process = Input::file(path).read(&common.read_options())?;
    Remark::warnings_of(&process).for_each(|remark| console.remark(&remark));
    Ok(process)
}

/// JSON, spaced for people.
fn array(trace: &[impl Serialize]) -> Result<String, Failure> {
    let labels: Result<Vec<String>, Failure> = trace.iter().map(json).collect();
    Ok(format!("[{}]", labels?.join(", ")))
}
