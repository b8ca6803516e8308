//! Reading: one pass over the XML fills a draft of each net, and the chosen draft becomes a net.

mod assemble;
mod draft;
mod elements;
mod link;
mod parse;

use wf2powl_net::WorkflowNet;
use wf2powl_xml::{Candidate, Document, Error, ReadOptions, Warning, select};

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The net. Transitions that the file does not hold are auxiliary.
    pub net: WorkflowNet,
    /// What was ignored or interpreted and might matter, each kind once.
    pub warnings: Vec<Warning>,
}

/// Reads a workflow net. Time and memory are linear in the file, apart from a bounded search for
/// a net with several sinks and no final marking.
///
/// # Errors
/// See [`ErrorKind`](crate::ErrorKind).
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Error> {
    let _span = tracing::info_span!("read_pnml").entered();
    let document = Document::decode(bytes)?;
    let mut drafts = parse::nets(&document)?;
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
    let net = link::link(&draft)
        .and_then(|links| assemble::assemble(&draft, links, options.unnamed, &mut warnings))
        .map_err(|(error, at)| document.locate(error, at))?;
    Ok(Reading { net, warnings })
}
