//! The labels that can come next in a state, and the states after them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Limited;
use super::state::{DONE, Frame, Group, LOOKUP_WORK, Search, State};
use super::tables::{has_paths, next};
use crate::model::{END, START};
use crate::{Kind, Node};

/// The 32-bit words for a state that has been seen, with the room that a hash table keeps free.
const SEEN_WORDS: usize = 8;

/// The activities that can run next. The state after one is built only on demand, since each
/// would copy the wide groups around it.
#[derive(Default)]
pub(super) struct Moves<'a> {
    pub(super) steps: Vec<Step<'a>>,
    holes: Vec<Hole>,
    pending: Vec<(State, Option<u32>)>,
}

#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub(super) label: &'a str,
    /// What remains of the innermost group's child.
    then: State,
    hole: Option<u32>,
}

/// The place of a child in a group, where its state goes after a step.
struct Hole {
    group: Arc<Group>,
    slot: Slot,
    then: State,
    outer: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Slot {
    /// An index into the running children.
    Running(usize),
    /// The position of a child that begins with this step.
    Beginning(u32),
}

impl Moves<'_> {
    /// The 32-bit words that it holds.
    pub(super) fn words(&self) -> usize {
        let bytes = size_of::<Step<'_>>() * self.steps.capacity()
            + size_of::<Hole>() * self.holes.capacity();
        bytes / size_of::<u32>()
    }
}

impl<'a> Search<'a> {
    pub(super) fn moves(&mut self, states: &[State]) -> Limited<Moves<'a>> {
        let mut moves = Moves::default();
        moves
            .pending
            .extend(states.iter().map(|&state| (state, None)));
        // Silent cycles lead back to states that have been seen.
        let mut seen = FxHashSet::default();
        while let Some((state, hole)) = moves.pending.pop() {
            self.limit.work(LOOKUP_WORK)?;
            let Some((frame, then)) = self.split(state).filter(|_| seen.insert((state, hole)))
            else {
                continue;
            };
            self.limit.hold(moves.words() + SEEN_WORDS * seen.len())?;
            match frame {
                Frame::Whole(id) => {
                    let node = self.model.node(id);
                    moves
                        .pending
                        .extend(node.is_skippable().then_some((then, hole)));
                    let then = if node.is_repeatable() {
                        self.state(Frame::Again(id), then)?
                    } else {
                        then
                    };
                    self.one_round(node, (then, hole), &mut moves)?;
                }
                // Either stop, or run one more round and be in this same state again.
                Frame::Again(id) => {
                    moves.pending.push((then, hole));
                    self.one_round(self.model.node(id), (state, hole), &mut moves)?;
                }
                Frame::After(id, position) => {
                    self.follow_edges(self.model.node(id), position, (then, hole), &mut moves)?;
                }
                Frame::Group(group) => self.enter_group(&group, (then, hole), &mut moves)?,
            }
        }
        moves.pending = Vec::new();
        Ok(moves)
    }

    /// The state after one of the steps.
    pub(super) fn after(&mut self, moves: &Moves<'_>, step: &Step<'_>) -> Limited<State> {
        let (mut state, mut hole) = (step.then, step.hole);
        while let Some(around) = hole.map(|hole| &moves.holes[hole as usize]) {
            state = self.with_child(&around.group, around.slot, state, around.then)?;
            hole = around.outer;
        }
        Ok(state)
    }

    /// Runs a node once, whatever its marks.
    fn one_round(
        &mut self,
        node: Node<'a>,
        (then, hole): (State, Option<u32>),
        moves: &mut Moves<'a>,
    ) -> Limited<()> {
        match node.label() {
            Some(label) => moves.steps.push(Step { label, then, hole }),
            None if node.kind() == Kind::Silent => moves.pending.push((then, hole)),
            None if has_paths(node) => self.follow_edges(node, START, (then, hole), moves)?,
            None => moves.pending.push((self.begin_group(node, then)?, hole)),
        }
        Ok(())
    }

    fn follow_edges(
        &mut self,
        node: Node<'_>,
        from: u32,
        (then, hole): (State, Option<u32>),
        moves: &mut Moves<'_>,
    ) -> Limited<()> {
        for to in next(node, from) {
            let mut state = then;
            if to != END {
                state = self.state(Frame::After(node.id(), to), state)?;
                state = self.child(node, to, state)?;
            }
            moves.pending.push((state, hole));
        }
        Ok(())
    }

    fn enter_group(
        &mut self,
        group: &Arc<Group>,
        (then, outer): (State, Option<u32>),
        moves: &mut Moves<'_>,
    ) -> Limited<()> {
        let node = self.model.node(group.node);
        let (beginners, silently) = match node.net() {
            Some(net) => self.net_options(net, group, then)?,
            None => self.order_options(group, then)?,
        };
        moves
            .pending
            .extend(silently.into_iter().map(|state| (state, outer)));
        let mut slots = Vec::new();
        for (index, child) in group.running.iter().enumerate() {
            // The list is sorted, and of equal children in equal states one can stand for all.
            if index == 0 || group.running[index - 1] != *child {
                slots.push((Slot::Running(index), child.1));
            }
        }
        for position in beginners {
            slots.push((Slot::Beginning(position), self.child(node, position, DONE)?));
        }
        for (slot, state) in slots {
            moves.pending.push((state, Some(moves.holes.len() as u32)));
            moves.holes.push(Hole {
                group: Arc::clone(group),
                slot,
                then,
                outer,
            });
        }
        Ok(())
    }
}
