//! A net as its file gives it, before ids are looked up.

use wf2powl_xml::{Error, ErrorKind, quoted};

/// An error and its offset. Finding the line takes a pass over the file, so that is left to last.
pub(super) type Refusal = (Error, usize);

/// A piece of the document, or past its end a piece of [`Draft::rewritten`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    start: u32,
    length: u32,
}

impl Span {
    pub(super) fn is_empty(self) -> bool {
        self.length == 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Place,
    Transition,
    /// Another name for the node whose id is in [`Node::name`].
    PlaceReference,
    TransitionReference,
}

/// What a file says about a node beyond its name.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    pub(super) initial: bool,
    pub(super) silent: bool,
    /// Part of a WoPeD operator.
    pub(super) operator: bool,
    /// Takes a token from any one input place, not from all.
    pub(super) xor_join: bool,
    pub(super) xor_split: bool,
    /// Yasper's transitions that start and end a case.
    pub(super) emitter: bool,
    pub(super) collector: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) role: Role,
    pub(super) marks: Marks,
    pub(super) id: Span,
    pub(super) name: Span,
    pub(super) at: u32,
    /// 0 in the net itself, or the position plus one in [`Draft::subprocesses`].
    pub(super) scope: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) ends: [Span; 2],
    pub(super) at: u32,
}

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
pub(super) struct Draft<'a> {
    pub(super) source: &'a str,
    /// Text that differs from the document's, as it held entities or line ends.
    rewritten: String,
    pub(super) id: Span,
    pub(super) name: Span,
    pub(super) at: usize,
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Arc>,
    /// The arcs that are not ordinary, by their positions, in order.
    pub(super) inscriptions: Vec<(usize, Inscription)>,
    /// The places that start with more than one token, by their positions, in order.
    pub(super) crowded: Vec<(usize, u32)>,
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

impl<'a> Draft<'a> {
    pub(super) fn new(source: &'a str, at: usize) -> Self {
        Self {
            source,
            at,
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn keep(&mut self, text: &str) -> Span {
        let mut start = (text.as_ptr().addr()).wrapping_sub(self.source.as_ptr().addr());
        if start >= self.source.len() {
            start = self.source.len() + self.rewritten.len();
            self.rewritten.push_str(text);
        }
        match (u32::try_from(start), u32::try_from(text.len())) {
            (Ok(start), Ok(length)) => Span { start, length },
            _ => {
                self.refuse(self.at, || {
                    Error::new(ErrorKind::Limit, "the names take over 4 GiB")
                });
                Span::default()
            }
        }
    }

    #[inline]
    pub(super) fn text(&self, span: Span) -> &str {
        let (start, length) = (span.start as usize, span.length as usize);
        match start.checked_sub(self.source.len()) {
            None => &self.source[start..start + length],
            Some(start) => &self.rewritten[start..start + length],
        }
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

    pub(super) fn describe_arc(&self, arc: &Arc) -> String {
        let [source, target] = arc.ends.map(|end| self.quoted(end));
        format!("the arc from {source} to {target}")
    }
}

pub(super) fn invalid(message: String, hint: &str) -> Error {
    Error::new(ErrorKind::Invalid, message).with_hint(hint)
}

pub(super) fn unsupported(message: String, hint: &str) -> Error {
    Error::new(ErrorKind::Unsupported, message).with_hint(hint)
}
