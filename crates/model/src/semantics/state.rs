//! States, as shared lists of what is still to run.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use wf2powl_net::PlaceId;

use super::tables::{Tables, has_paths};
use super::{Limit, Limited};
use crate::{Kind, Model, Node, NodeId};

/// A frame and the state after it, by number. Equal states have the same number.
pub(super) type State = u32;

/// The state with only the empty word.
pub(super) const DONE: State = 0;
/// The work of a look-up in a table, where copying a 32-bit word costs 1.
pub(super) const LOOKUP_WORK: usize = 8;
/// About how many 32-bit words a stored state or a group takes, without its lists.
const ENTRY_WORDS: usize = 24;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Frame {
    /// A node, with its marks.
    Whole(NodeId),
    /// Any number of further rounds of a repeatable node.
    Again(NodeId),
    /// The rest of a path, after the child at this position of a sequence or a choice graph.
    After(NodeId, u32),
    Group(Arc<Group>),
}

/// A partial order or a net that is under way.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Group {
    pub(super) node: NodeId,
    /// The positions and states of the children that may move, sorted.
    pub(super) running: Vec<(u32, State)>,
    /// In a partial order, each waiting child once for each of its finished predecessors. Sorted.
    pub(super) tokens: Vec<u32>,
    /// In a net, each place once for each token. Sorted.
    pub(super) marking: Vec<PlaceId>,
    /// The length of the shortest word of the children that are yet to run.
    pub(super) later: u64,
}

pub(super) struct Search<'a> {
    pub(super) model: &'a Model,
    pub(super) tables: Tables,
    pub(super) limit: Limit,
    /// The lengths of the shortest words from markings of nets.
    pub(super) distances: FxHashMap<(NodeId, Vec<PlaceId>), u64>,
    /// Each state but `DONE`, with the length of its shortest word.
    states: Vec<(Frame, State, u64)>,
    numbers: FxHashMap<(Frame, State), State>,
}

impl<'a> Search<'a> {
    pub(super) fn new(model: &'a Model, max_states: usize) -> Self {
        Self {
            model,
            tables: Tables::new(model),
            limit: Limit::new(max_states, model),
            distances: FxHashMap::default(),
            states: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    /// The state before any label. It must be asked for first.
    pub(super) fn start(&mut self) -> Limited<State> {
        self.measure()?;
        self.state(Frame::Whole(self.model.root().id()), DONE)
    }

    /// Fills in the lengths of the tables, from the leaves up.
    fn measure(&mut self) -> Limited<()> {
        for node in self.model.nodes() {
            let length = match (node.kind(), node.net()) {
                (_, Some(net)) => self.distance(node, net, vec![net.source()])?,
                (Kind::Activity, _) => 1,
                (Kind::Silent, _) => 0,
                _ if has_paths(node) => self.tables.measure_paths(node),
                _ => (node
                    .children()
                    .map(|child| self.tables.shortest[child.id().index()]))
                .fold(0, u64::saturating_add),
            };
            self.tables.shortest[node.id().index()] = if node.is_skippable() { 0 } else { length };
        }
        Ok(())
    }

    pub(super) fn shortest(&self, state: State) -> u64 {
        (state.checked_sub(1)).map_or(0, |number| self.states[number as usize].2)
    }

    /// The first frame and the state after it; `None` for `DONE`.
    pub(super) fn split(&self, state: State) -> Option<(Frame, State)> {
        let (frame, then, _) = &self.states[state.checked_sub(1)? as usize];
        Some((frame.clone(), *then))
    }

    /// A child that has not begun, and then `then`.
    pub(super) fn child(&mut self, node: Node<'_>, position: u32, then: State) -> Limited<State> {
        let child = self.tables.original[node.child_ids()[position as usize].index()];
        self.state(Frame::Whole(child), then)
    }

    pub(super) fn state(&mut self, frame: Frame, then: State) -> Limited<State> {
        let (length, words) = match &frame {
            Frame::Whole(node) => (self.tables.shortest[node.index()], 0),
            Frame::Again(_) => (0, 0),
            &Frame::After(node, position) => {
                let child = self.model.node(node).child_ids()[position as usize];
                (self.tables.rest[child.index()], 0)
            }
            Frame::Group(group) => {
                let running = group.running.iter().map(|child| self.shortest(child.1));
                let tokens = group.tokens.capacity() + group.marking.capacity();
                let words = ENTRY_WORDS + 2 * group.running.capacity() + tokens;
                (running.fold(group.later, u64::saturating_add), words)
            }
        };
        self.limit.work(LOOKUP_WORK / 2 + words)?;
        let key = (frame, then);
        if let Some(&state) = self.numbers.get(&key) {
            return Ok(state);
        }
        self.limit.store(ENTRY_WORDS + words)?;
        let length = length.saturating_add(self.shortest(then));
        self.states.push((key.0.clone(), then, length));
        self.numbers.insert(key, self.states.len() as State);
        Ok(self.states.len() as State)
    }
}
