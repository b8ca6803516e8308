//! Reading: one pass over the XML fills a draft of each net, and the chosen draft becomes a net.

mod arcs;
mod assemble;
mod draft;
mod elements;
mod extended;
mod link;
mod nodes;
mod parse;
mod texts;

use std::io::Read;

use wf2powl_complete::{ExtendedNet, RunsError, Verdict};
use wf2powl_net::WorkflowNet;
use wf2powl_xml::{Candidate, Document, Error, ReadOptions, Warning, select};

use self::draft::Draft;

/// How many markings may be searched to find the end of a net whose last transitions have no output.
const MAX_STATES: usize = 1_000_000;

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The net. Transitions that the file does not hold are auxiliary.
    pub net: WorkflowNet,
    /// What was ignored or interpreted and might matter, each kind once.
    pub warnings: Vec<Warning>,
}

/// What a file holds, if that is any net with an initial and a final marking.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AnyReading {
    /// The net that [`read`] gives, or its refusal. After a refusal, there is an extended net.
    pub net: Result<WorkflowNet, Error>,
    /// The net as the file has it, unless `net` is sure to have the same complete runs.
    pub extended: Option<ExtendedNet>,
    /// What was ignored or interpreted and might matter, each kind once.
    pub warnings: Vec<Warning>,
}

/// Reads a workflow net. Time and memory are linear in the file, apart from a bounded search for
/// a net with several sinks and no final marking, or with transitions that have no output.
///
/// # Errors
/// See [`ErrorKind`](crate::ErrorKind).
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Error> {
    let AnyReading { net, warnings, .. } = read_any(bytes, options)?;
    Ok(Reading {
        net: net?,
        warnings,
    })
}

/// Reads a net that may have weights, several tokens in a place, inhibitor and reset arcs, and
/// nodes that are on no path from its start to its end.
///
/// # Errors
/// See [`ErrorKind`](crate::ErrorKind).
pub fn read_any(bytes: &[u8], options: &ReadOptions) -> Result<AnyReading, Error> {
    let _span = tracing::info_span!("read_pnml").entered();
    let document = Document::decode(bytes)?;
    read_draft(parse::nets(&document)?, &document, options)
}

/// As [`read_any`], in less time and memory for a large file, since that is never held whole.
///
/// `None` if `input` fails, or if the file needs recoding, has an element of over 64 KiB in a page,
/// or has an error or a warning that must name a line. Then give its bytes to [`read_any`].
pub fn read_in_pieces(input: impl Read, options: &ReadOptions) -> Option<AnyReading> {
    let _span = tracing::info_span!("read_pnml").entered();
    // No drafts with notes get this far, and the errors, which would be misplaced, are dropped.
    let no_text = Document::decode(&[]).expect("no bytes are valid UTF-8");
    let drafts = parse::nets_in_pieces(input)?;
    let reading = read_draft(drafts, &no_text, options).ok()?;
    reading.net.is_ok().then_some(reading)
}

/// Makes a net of the chosen draft. Its offsets are those of `document`.
fn read_draft(
    mut drafts: Vec<Draft>,
    document: &Document<'_>,
    options: &ReadOptions,
) -> Result<AnyReading, Error> {
    // An editor may leave an empty net beside the real one.
    if drafts.iter().any(|draft| !draft.nodes.is_empty()) {
        drafts.retain(|draft| !draft.nodes.is_empty());
    }
    let candidates = drafts.iter().map(|draft| Candidate {
        id: draft.text(draft.id),
        name: draft.text(draft.name),
        aliases: Vec::new(),
    });
    let chosen = select(
        &candidates.collect::<Vec<_>>(),
        options.select.as_deref(),
        "net",
    )?;
    let mut draft = drafts.swap_remove(chosen);
    if let Some((error, at)) = draft.refusal.take() {
        return Err(document.locate(error, at));
    }
    let notes = draft
        .notes
        .iter()
        .map(|&(text, at)| document.warn(text, at));
    let mut warnings: Vec<Warning> = document.warning().into_iter().chain(notes).collect();
    let locate = |(error, at)| document.locate(error, at);
    let links = link::link(&mut draft).map_err(locate)?;
    let ordinary = match draft.extension.clone() {
        Some(refusal) => Err(refusal),
        None => assemble::assemble(&draft, &links, options.unnamed, &mut warnings),
    };
    let extend = |warnings: &mut _| extended::assemble(&draft, &links, options.unnamed, warnings);
    let (net, extended) = match ordinary {
        Ok(assembled) if assembled.has_added_end => {
            let extended = extend(&mut Vec::new()).map_err(locate)?;
            (Ok(assembled.net), Some(extended))
        }
        Ok(assembled) => (Ok(assembled.net), None),
        Err(refusal) => match extend(&mut warnings) {
            Ok(extended) => {
                let closed = draft.extension.is_none().then(|| closed(&extended));
                let net = closed.flatten().ok_or_else(|| locate(refusal));
                (net, Some(extended))
            }
            // The first refusal says best what is wrong, unless it is only about an extension.
            Err(second) if draft.extension.is_some() => return Err(locate(second)),
            Err(_) => return Err(locate(refusal)),
        },
    };
    Ok(AnyReading {
        net,
        extended,
        warnings,
    })
}

/// The workflow net of a safe and sound net that lacks only places after its last transitions, as
/// the ILP miner makes them.
fn closed(net: &ExtendedNet) -> Option<WorkflowNet> {
    let is_open_ended = net.transitions().all(|t| !net.inputs(t).is_empty())
        && net.transitions().any(|t| net.outputs(t).is_empty());
    if !is_open_ended || net.check(MAX_STATES) != Verdict::Sound {
        return None;
    }
    match net.complete_runs(MAX_STATES) {
        Ok(runs) => Some(runs.net),
        Err(RunsError::OutOfBudget) => None,
        Err(error) => unreachable!("a safe and sound net has a workflow net: {error}"),
    }
}
