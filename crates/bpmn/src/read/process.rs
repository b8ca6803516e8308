//! A process as its file gives it, before ids are looked up.

use std::borrow::Cow;
use std::collections::HashMap;

use wf2powl_xml::{Error, ErrorKind, quoted};

/// An error and its offset. Finding the line takes a pass over the file, so that is left to last.
pub(super) type Refusal = (Error, usize);

/// In [`Node::error`], the cancellation of a transaction. No id has a colon.
pub(super) const CANCELLED: &str = ":cancelled";

/// Longer ids are made by an editor, which rarely shows them. They would bury a run in noise.
pub(super) const SHORT_ID: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Also a call activity, and a subprocess with no activity in it.
    Task,
    /// With the scope of its content.
    Subprocess(u32),
    Start,
    Intermediate,
    Boundary,
    End,
    /// Also an event-based gateway.
    Exclusive,
    Parallel,
    Inclusive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repeat {
    Once,
    OnceOrMore,
    ZeroOrMore,
}

#[derive(Clone, Debug)]
pub(super) struct Node<'a> {
    pub(super) kind: Kind,
    /// What messages call it.
    pub(super) noun: &'static str,
    pub(super) id: Cow<'a, str>,
    pub(super) name: String,
    /// No other node of the process is shown with the same noun and name.
    pub(super) is_known_by_name: bool,
    pub(super) at: usize,
    /// 0 in the process itself.
    pub(super) scope: u32,
    pub(super) repeat: Repeat,
    /// The id of a boundary event's activity, or else of the default flow.
    pub(super) reference: Option<Cow<'a, str>>,
    /// The name of the link that an event throws or catches.
    pub(super) link: Option<String>,
    pub(super) throws: bool,
    /// An end event that withdraws every other token of its scope.
    pub(super) terminates: bool,
    /// The error that an event throws or catches. Empty for any error.
    pub(super) error: Option<String>,
    /// Starts the process although it is no start event.
    pub(super) instantiates: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Flow<'a> {
    pub(super) id: Cow<'a, str>,
    pub(super) ends: [Cow<'a, str>; 2],
    pub(super) is_conditional: bool,
    pub(super) at: usize,
}

#[derive(Debug, Default)]
pub(super) struct Process<'a> {
    pub(super) id: Cow<'a, str>,
    pub(super) name: String,
    pub(super) aliases: Vec<String>,
    pub(super) at: usize,
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) flows: Vec<Flow<'a>>,
    /// The node that holds each scope from 1 on.
    pub(super) subprocesses: Vec<usize>,
    /// The first reason to refuse the process. It counts only if this is the one to read.
    pub(super) refusal: Option<Refusal>,
    pub(super) notes: Vec<(&'static str, usize)>,
}

impl Process<'_> {
    pub(super) fn note(&mut self, at: usize, text: &'static str) {
        if !self.notes.iter().any(|note| note.0 == text) {
            self.notes.push((text, at));
        }
    }

    pub(super) fn find_unique_names(&mut self) {
        let mut bearers = HashMap::new();
        let named = (self.nodes.iter().enumerate()).filter(|(_, node)| !node.name.is_empty());
        for (v, node) in named {
            let bearer = bearers.entry((node.noun, quoted(&node.name)));
            bearer.and_modify(|only| *only = None).or_insert(Some(v));
        }
        for v in bearers.into_values().flatten() {
            self.nodes[v].is_known_by_name = true;
        }
    }
}

impl Node<'_> {
    /// As a diagnosis calls it.
    pub(super) fn describe(&self) -> String {
        match self.is_known_by_name && self.id.len() > SHORT_ID {
            true => format!("{} {}", self.noun, quoted(&self.name)),
            false => self.identify(),
        }
    }

    /// Such as `task "Pay" (t1)`.
    pub(super) fn identify(&self) -> String {
        match &*self.name {
            "" => format!("{} {}", self.noun, shown(&self.id)),
            name => format!("{} {} ({})", self.noun, quoted(name), shown(&self.id)),
        }
    }

    pub(super) fn refuse(&self, kind: ErrorKind, cause: &str, hint: &str) -> Refusal {
        let message = format!("{} {cause}", self.identify());
        (Error::new(kind, message).with_hint(hint), self.at)
    }

    pub(super) fn is_activity(&self) -> bool {
        matches!(self.kind, Kind::Task | Kind::Subprocess(_))
    }
}

/// An id as a message shows it.
pub(super) fn shown(id: &str) -> String {
    let quoted = quoted(id);
    quoted[1..quoted.len() - 1].to_owned()
}

/// Some references are qualified names.
pub(super) fn local(reference: &str) -> &str {
    reference.rsplit(':').next().unwrap_or(reference).trim()
}
