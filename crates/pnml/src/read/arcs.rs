//! The arcs of a draft. They are most of a large file, so each end is kept as a number, not as an id.

use wf2powl_xml::quoted;

use super::nodes::{NodeIndex, Nodes};
use super::texts::{Span, Texts};

/// The ends are looked up whenever this many are waiting, which still fit the cache.
const WAITING_ENDS: usize = 2048;

/// An arc as its file gives it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc<'a> {
    /// The ids of its source and its target.
    pub(super) ends: [&'a str; 2],
    pub(super) at: usize,
}

impl Arc<'_> {
    pub(super) fn describe(self) -> String {
        let [source, target] = self.ends.map(quoted);
        format!("the arc from {source} to {target}")
    }
}

#[derive(Debug, Default)]
pub(super) struct Arcs {
    /// Where each arc is in the file.
    offsets: Vec<u32>,
    /// The source and the target of each arc in turn, but for those that are waiting.
    ends: Vec<NodeIndex>,
    /// The ids of the last ends, which have not been looked up.
    waiting: Vec<Span>,
    waiting_ids: Texts,
    /// The ends, in order, whose nodes had not been read when they were looked up.
    early: Vec<(usize, Span)>,
    early_ids: Texts,
}

impl Arcs {
    pub(super) fn len(&self) -> usize {
        self.offsets.len()
    }

    #[inline]
    pub(super) fn push(&mut self, arc: Arc<'_>, nodes: &mut Nodes) {
        self.offsets.push(arc.at as u32);
        for id in arc.ends {
            self.waiting.push(self.waiting_ids.keep(id));
        }
        if self.waiting.len() >= WAITING_ENDS {
            self.look_up(nodes);
        }
    }

    /// Gives every end its node, now that all have been read.
    ///
    /// # Errors
    /// The position of the first arc that dangles, and the side of it that does.
    pub(super) fn finish(&mut self, nodes: &mut Nodes) -> Result<(), (usize, usize)> {
        self.look_up(nodes);
        let mut found = Vec::with_capacity(self.early.len());
        let ids = self.early.iter().map(|&(_, id)| self.early_ids.get(id));
        nodes.find_all(ids, |_, node| found.push(node));
        for (&(end, _), node) in self.early.iter().zip(found) {
            self.ends[end] = node.ok_or((end / 2, end % 2))?;
        }
        Ok(())
    }

    /// The source and the target of each arc, after [`finish`](Self::finish).
    pub(super) fn ends(&self) -> &[[NodeIndex; 2]] {
        debug_assert!(self.waiting.is_empty());
        self.ends.as_chunks().0
    }

    /// The arc at a position, after [`finish`](Self::finish), even if that failed.
    pub(super) fn get<'a>(&'a self, position: usize, nodes: &'a Nodes) -> Arc<'a> {
        let id = |end: usize| match self.early.binary_search_by_key(&end, |&(end, _)| end) {
            Ok(found) => self.early_ids.get(self.early[found].1),
            Err(_) => nodes.id(self.ends[end]),
        };
        Arc {
            ends: [id(2 * position), id(2 * position + 1)],
            at: self.offsets[position] as usize,
        }
    }

    pub(super) fn has_overflowed(&self) -> bool {
        self.waiting_ids.has_overflowed || self.early_ids.has_overflowed
    }

    /// An id stands for the first node that has it, so no later node can change what is found.
    fn look_up(&mut self, nodes: &mut Nodes) {
        nodes.index_ids();
        let ids = self.waiting.iter().map(|&id| self.waiting_ids.get(id));
        nodes.find_all(ids, |id, node| {
            if node.is_none() {
                self.early.push((self.ends.len(), self.early_ids.keep(id)));
            }
            self.ends.push(node.unwrap_or(NodeIndex::UNKNOWN));
        });
        self.waiting.clear();
        self.waiting_ids.clear();
    }
}
