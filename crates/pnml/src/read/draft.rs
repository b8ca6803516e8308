//! A net as its file gives it, before references and subprocesses are resolved.

use wf2powl_xml::{Error, ErrorKind, quoted};

use super::arcs::{Arc, Arcs};
use super::nodes::{NodeIndex, Nodes};
use super::texts::Span;

/// An error and its offset. Finding the line takes a pass over the file, so that is left to last.
pub(super) type Refusal = (Error, usize);

/// What sets an arc apart from an ordinary one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Inscription {
    pub(super) kind: ArcKind,
    pub(super) weight: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ArcKind {
    Normal,
    /// An arc each way.
    Read,
    Inhibitor,
    Reset,
}

impl Inscription {
    pub(super) const ORDINARY: Self = Self {
        kind: ArcKind::Normal,
        weight: 1,
    };
}

/// The tokens that a final marking has in the place with this id.
#[derive(Clone, Copy, Debug)]
pub(super) struct FinalTokens {
    pub(super) place: Span,
    pub(super) tokens: u32,
    pub(super) at: usize,
}

#[derive(Debug, Default)]
pub(super) struct Draft {
    pub(super) id: Span,
    pub(super) name: Span,
    pub(super) at: usize,
    pub(super) nodes: Nodes,
    pub(super) arcs: Arcs,
    /// The arcs that are not ordinary, by their positions, in order.
    pub(super) inscriptions: Vec<(usize, Inscription)>,
    /// The places that start with more than one token, in order.
    pub(super) crowded: Vec<(NodeIndex, u32)>,
    /// For each net inside a page, the id of the page.
    pub(super) subprocesses: Vec<Span>,
    pub(super) finals: Vec<Vec<FinalTokens>>,
    /// The final marking that is given place by place.
    pub(super) final_places: Vec<FinalTokens>,
    pub(super) priority: Option<Span>,
    /// The first reason to refuse the net. It counts only if this net is the one to read.
    pub(super) refusal: Option<Refusal>,
    /// The first thing that only an extended net can have.
    pub(super) extension: Option<Refusal>,
    pub(super) notes: Vec<(&'static str, usize)>,
}

impl Draft {
    pub(super) fn new(at: usize) -> Self {
        Self {
            at,
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn keep(&mut self, text: &str) -> Span {
        self.nodes.texts.keep(text)
    }

    #[inline]
    pub(super) fn text(&self, span: Span) -> &str {
        self.nodes.texts.get(span)
    }

    #[inline]
    pub(super) fn add_arc(&mut self, arc: Arc<'_>) {
        self.arcs.push(arc, &mut self.nodes);
    }

    /// The arc at a position, once the draft is linked.
    pub(super) fn arc(&self, position: usize) -> Arc<'_> {
        self.arcs.get(position, &self.nodes)
    }

    pub(super) fn refuse(&mut self, at: usize, error: impl FnOnce() -> Error) {
        self.refusal.get_or_insert_with(|| (error(), at));
    }

    pub(super) fn note(&mut self, at: usize, text: &'static str) {
        if self.notes.iter().all(|&(known, _)| known != text) {
            self.notes.push((text, at));
        }
    }

    pub(super) fn quoted(&self, span: Span) -> String {
        quoted(self.text(span))
    }
}

pub(super) fn invalid(message: String, hint: &str) -> Error {
    Error::new(ErrorKind::Invalid, message).with_hint(hint)
}

pub(super) fn unsupported(message: String, hint: &str) -> Error {
    Error::new(ErrorKind::Unsupported, message).with_hint(hint)
}
