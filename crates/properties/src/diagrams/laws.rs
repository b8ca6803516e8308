//! Laws that tie the product's answers on two diagrams together. They need no oracle, and so hold
//! even where the oracle and the reader share a mistake.

use wf2powl::Options;
use wf2powl_testkit::bpmn::{Answers, Claim, Conversion, Diagram, Language};
use wf2powl_testkit::brute::Verdict;

use super::SIZES;
use super::answers::{answers, decided, read};

/// The task on the way back of a loop that is added. No generated task has its name.
const AGAIN: &str = "again";
/// How many traces are looked at where a loop leaves no finite model.
const LISTED_TRACES: usize = 12;

/// A change to a diagram, and what it must leave as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Law {
    /// A loop around a pool neither adds nor removes a trace of a single round.
    Loop,
    /// A subprocess around a fragment changes nothing. Only where two tokens could meet in the
    /// fragment may traces go, since the second then waits.
    Subprocess,
    /// A gateway with one way through changes nothing.
    Gateway,
    /// The order of the XML elements changes nothing.
    Reordering,
}

impl Law {
    /// Every law.
    pub const ALL: [Self; 4] = [
        Self::Loop,
        Self::Subprocess,
        Self::Gateway,
        Self::Reordering,
    ];

    fn apply(self, diagram: &Diagram, seed: u64) -> Option<String> {
        let changed = match self {
            Self::Loop => diagram.with_loop(seed, AGAIN),
            Self::Subprocess => diagram.with_subprocess(seed),
            Self::Gateway => diagram.with_gateway(seed),
            Self::Reordering => return Some(diagram.reordered(seed)),
        };
        changed.map(|it| it.to_string())
    }
}

/// Tries the law that the seed draws. Gives it if the diagram has a place for the change, and the
/// product's answers let the languages be compared.
pub(super) fn check(
    diagram: &Diagram,
    before: &Answers,
    options: &Options,
    seed: u64,
) -> Result<Option<Law>, String> {
    // The size of a generated diagram goes by its seed too, and must not go with its law.
    let law = Law::ALL[(seed / SIZES) as usize % Law::ALL.len()];
    let Some(changed) = law.apply(diagram, seed) else {
        return Ok(None);
    };
    let is_decided = answers(&changed, options, false).and_then(|(after, _)| match law {
        Law::Loop => keeps_single_rounds(before, &after, &changed, options),
        _ => changes_nothing(law, before, &after),
    });
    let is_decided =
        is_decided.map_err(|it| format!("law {law:?}: {it}. The change is\n{changed}of"))?;
    Ok(is_decided.then_some(law))
}

fn changes_nothing(law: Law, before: &Answers, after: &Answers) -> Result<bool, String> {
    // A diagram that is both unsafe and unsound may be called either.
    let [was_sound, is_sound] = [before, after].map(|it| it.verdict.map(|it| it == Verdict::Sound));
    if was_sound.zip(is_sound).is_some_and(|(was, is)| was != is) {
        return Err(format!("{:?} becomes {:?}", before.verdict, after.verdict));
    }
    let converts = |answers: &Answers| match answers.model {
        Conversion::Undecided => None,
        Conversion::Refused(_) => Some(false),
        _ => Some(true),
    };
    if converts(before)
        .zip(converts(after))
        .is_some_and(|(was, is)| was != is)
    {
        return Err("only one of the two converts".to_owned());
    }
    let Some((old, new)) = language(before).zip(language(after)) else {
        return Ok(false);
    };
    adds_nothing(&old, &new)?;
    // Only a diagram that converts is known to be safe.
    if law != Law::Subprocess || converts(before) == Some(true) {
        loses_nothing(&old, &new)?;
    }
    Ok(true)
}

fn keeps_single_rounds(
    before: &Answers,
    after: &Answers,
    looped: &str,
    options: &Options,
) -> Result<bool, String> {
    let Some(old) = language(before) else {
        return Ok(false);
    };
    if let Some(new) = language(after) {
        adds_nothing(&old, &new.avoiding(AGAIN))?;
        loses_nothing(&old, &new)?;
        return Ok(true);
    }
    let process = read(looped, false)?;
    for trace in process.traces(options.budget).take(LISTED_TRACES) {
        if let Some(trace) = decided(trace)?
            && !trace.contains(&AGAIN)
            && !old.contains(&trace)
        {
            return Err(format!("lists {trace:?}"));
        }
    }
    Ok(false)
}

/// The language of the complete runs, if the product has given it.
fn language(answers: &Answers) -> Option<Language> {
    match &answers.complete_runs {
        Conversion::Model(language) => Some(language.clone()),
        Conversion::Refused(claim) if *claim != Claim::PilesUp => Some(Language::empty()),
        _ => None,
    }
}

fn adds_nothing(old: &Language, new: &Language) -> Result<(), String> {
    (new.trace_outside(old)).map_or(Ok(()), |trace| Err(format!("adds {trace:?}")))
}

fn loses_nothing(old: &Language, new: &Language) -> Result<(), String> {
    (old.trace_outside(new)).map_or(Ok(()), |trace| Err(format!("loses {trace:?}")))
}
