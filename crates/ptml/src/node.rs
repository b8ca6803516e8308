//! A node of a process tree, as the file has it.

use std::borrow::Cow;

use wf2powl_xml::{Element, Error, ErrorKind, quoted};

/// An error and its offset.
pub(crate) type Refusal = (Error, usize);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Task,
    Silent,
    /// Silent, with the branch that it starts as its child.
    Event,
    Sequence,
    Choice,
    Parallel,
    Or,
    Interleaved,
    Loop,
}

pub(crate) struct Node<'a> {
    pub(crate) tag: Element<'a>,
    pub(crate) id: Cow<'a, str>,
    pub(crate) name: Cow<'a, str>,
}

impl Node<'_> {
    /// `None` for an element that we do not know as a part of a tree.
    pub(crate) fn kind(&self) -> Option<Kind> {
        Some(match self.tag.name() {
            "manualTask" => Kind::Task,
            "automaticTask" => Kind::Silent,
            "timeOutEvent" | "messageEvent" | "timeOut" | "message" => Kind::Event,
            "sequence" => Kind::Sequence,
            "xor" | "deferredChoice" | "def" => Kind::Choice,
            "and" => Kind::Parallel,
            "or" => Kind::Or,
            "interleaved" => Kind::Interleaved,
            "xorLoop" | "deferredLoop" | "defLoop" => Kind::Loop,
            _ => return None,
        })
    }

    pub(crate) fn is_twin_of(&self, other: &Self) -> bool {
        matches!(self.kind(), Some(Kind::Task | Kind::Silent))
            && (self.kind(), &self.name) == (other.kind(), &other.name)
    }

    pub(crate) fn refuse(&self, kind: ErrorKind, cause: &str, hint: &str) -> Refusal {
        let message = format!(
            "the {} node {} {cause}",
            quoted(self.tag.name()),
            quoted(&self.id)
        );
        (Error::new(kind, message).with_hint(hint), self.tag.offset())
    }
}
