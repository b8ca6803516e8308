//! What nodes are called, and how messages name them.

use std::collections::BTreeMap;

use crate::{NodeId, PetriNet};

/// A piece of [`Names::text`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span(u32, u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Named {
    pub(crate) id: Span,
    /// A place's name or a transition's label.
    pub(crate) name: Option<Span>,
}

/// All the text of a net, in one buffer: a string for each node would dominate reading time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub(crate) text: String,
    pub(crate) net: Option<Span>,
    pub(crate) places: Vec<Named>,
    pub(crate) transitions: Vec<Named>,
    pub(crate) descriptions: BTreeMap<NodeId, Span>,
    pub(crate) auxiliary: std::collections::BTreeSet<crate::TransitionId>,
}

impl Names {
    /// Offsets wrap past 4 GiB; the builder refuses such a net before any is read.
    #[inline]
    pub(crate) fn store(&mut self, text: &str) -> Span {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        Span(start, self.text.len() as u32)
    }

    #[inline]
    pub(crate) fn get(&self, Span(start, end): Span) -> &str {
        &self.text[start as usize..end as usize]
    }
}

/// Compares the texts, wherever in the buffer they lie.
impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        fn texts(names: &Names) -> impl Iterator<Item = Option<&str>> {
            let nodes = names.places.iter().chain(&names.transitions);
            let spans = nodes.flat_map(|node| [Some(node.id), node.name]);
            let descriptions = names.descriptions.values().copied().map(Some);
            let all = spans.chain(descriptions).chain([names.net]);
            all.map(|span| span.map(|span| names.get(span)))
        }
        self.places.len() == other.places.len()
            && self.auxiliary == other.auxiliary
            && self.descriptions.keys().eq(other.descriptions.keys())
            && texts(self).eq(texts(other))
    }
}

impl Eq for Names {}

impl PetriNet {
    /// The node as a message names it: `place p3`, `"Pay" (t1)`, `silent transition t2`, or the
    /// description that its reader gave it.
    pub fn describe(&self, node: impl Into<NodeId>) -> String {
        let node = node.into();
        if let Some(&description) = self.names.descriptions.get(&node) {
            return self.names.get(description).to_owned();
        }
        let (id, index, name) = match node {
            NodeId::Place(p) => (self.place_id(p), p.index(), self.place_name(p)),
            NodeId::Transition(t) => (self.transition_id(t), t.index(), self.label(t)),
        };
        let shown = match id {
            "" => format!("#{index}"),
            _ => without_controls(id),
        };
        match (node, name) {
            (NodeId::Place(_), Some(name)) if name != id => {
                format!("place \"{}\" ({shown})", without_controls(name))
            }
            (NodeId::Place(_), _) => format!("place {shown}"),
            (_, Some(label)) if label == id || id.is_empty() => {
                format!("\"{}\"", without_controls(label))
            }
            (_, Some(label)) => format!("\"{}\" ({shown})", without_controls(label)),
            (_, None) => format!("silent transition {shown}"),
        }
    }

    /// The first few nodes, described and joined by commas, with a count of the rest.
    pub fn describe_all<N: Into<NodeId> + Copy>(&self, nodes: &[N]) -> String {
        list_some(nodes, |&node| self.describe(node))
    }
}

/// The first twelve items, named and joined by commas, with a count of the rest.
/// Neighbours with the same name are named once.
pub fn list_some<T>(items: &[T], name: impl FnMut(&T) -> String) -> String {
    const SHOWN: usize = 12;
    let mut names: Vec<String> = items.iter().take(SHOWN).map(name).collect();
    names.dedup();
    let list = names.join(", ");
    match items.len().saturating_sub(SHOWN) {
        0 => list,
        rest => format!("{list} and {rest} more"),
    }
}

/// Keeps a message on one line, and keeps a file from sending escape codes to a terminal.
pub(crate) fn without_controls(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
