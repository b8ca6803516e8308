//! The order-preserving shuffle: a child of a partial order may move once all before it are over.
//!
//! A child that could end but could also go on is ended only when a later one moves. Choosing
//! earlier would give a state for each subset of such children.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Limited;
use super::moves::Slot;
use super::state::{DONE, Frame, Group, LOOKUP_WORK, Search, State};
use super::tables::next;
use crate::{Node, Operator};

/// The children that may begin, and the states that follow without a label.
pub(super) type Options = (Vec<u32>, Vec<State>);

impl Search<'_> {
    pub(super) fn begin_group(&mut self, node: Node<'_>, then: State) -> Limited<State> {
        let mut group = Group {
            node: node.id(),
            running: Vec::new(),
            tokens: Vec::new(),
            marking: Vec::new(),
            later: 0,
        };
        if let Some(net) = node.net() {
            group.marking.push(net.source());
            return self.net_state(net, group, then);
        }
        self.limit.work(node.children().len())?;
        // Without edges positions do not matter, and equal children are then interchangeable.
        let ordered = node.operator() != Some(Operator::Parallel);
        for position in 0..node.children().len() as u32 {
            if self.predecessors(node, position).is_empty() {
                let state = self.child(node, position, DONE)?;
                group.running.push((position * u32::from(ordered), state));
            } else {
                let length = self.tables.shortest_child(node, position);
                group.later = group.later.saturating_add(length);
            }
        }
        self.group_state(group, then)
    }

    pub(super) fn order_options(&mut self, group: &Group, then: State) -> Limited<Options> {
        let can_end = |child: &(u32, State)| self.shortest(child.1) == 0;
        let ends = group.later == 0 && group.running.iter().all(can_end);
        let mut ending: Vec<u32> =
            (group.running.iter().filter(|c| can_end(c)).map(|c| c.0)).collect();
        let node = self.model.node(group.node);
        let (mut waiting, mut beginners) = (tally(&group.tokens), Vec::new());
        self.limit.work(group.running.len() + group.tokens.len())?;
        while let Some(position) = ending.pop() {
            for freed in self.release(node, position, &mut waiting)? {
                beginners.push(freed);
                ending.extend((self.tables.shortest_child(node, freed) == 0).then_some(freed));
            }
        }
        Ok((beginners, Vec::from_iter(ends.then_some(then))))
    }

    /// The group after one child has moved to `state`, and then `then`.
    pub(super) fn with_child(
        &mut self,
        group: &Group,
        slot: Slot,
        state: State,
        then: State,
    ) -> Limited<State> {
        let (node, mut group) = (self.model.node(group.node), group.clone());
        if let Some(net) = node.net() {
            return self.with_transition(net, group, slot, state, then);
        }
        if node.operator() == Some(Operator::Parallel)
            && let Slot::Running(index) = slot
        {
            group.running.remove(index);
            group.running.extend((state != DONE).then_some((0, state)));
            return self.group_state(group, then);
        }
        let mut running = BTreeMap::from_iter(group.running.iter().copied());
        let mut waiting = tally(&group.tokens);
        let position = match slot {
            Slot::Running(index) => group.running[index].0,
            Slot::Beginning(position) => position,
        };
        let mut over = self.unfinished_before(node, position, &running, &waiting)?;
        over.extend((state == DONE).then_some(position));
        // Edges lead to greater positions, so each child is running by the time it is ended.
        for ended in over {
            running.remove(&ended);
            for freed in self.release(node, ended, &mut waiting)? {
                running.insert(freed, self.child(node, freed, DONE)?);
                group.later = group
                    .later
                    .saturating_sub(self.tables.shortest_child(node, freed));
            }
        }
        running.entry(position).and_modify(|old| *old = state);
        let tokens = waiting
            .iter()
            .flat_map(|(&child, &count)| std::iter::repeat_n(child, count));
        group.tokens = tokens.collect();
        group.running = running.into_iter().collect();
        self.group_state(group, then)
    }

    pub(super) fn group_state(&mut self, mut group: Group, then: State) -> Limited<State> {
        if group.running.is_empty() && group.tokens.is_empty() && group.marking.is_empty() {
            return Ok(then);
        }
        group.running.sort();
        self.state(Frame::Group(Arc::new(group)), then)
    }

    /// The children before `target` that are not over: those that are running or come after one.
    fn unfinished_before(
        &mut self,
        node: Node<'_>,
        target: u32,
        running: &BTreeMap<u32, State>,
        waiting: &BTreeMap<u32, usize>,
    ) -> Limited<BTreeSet<u32>> {
        let mut before = BTreeSet::new();
        if running.contains_key(&target) {
            return Ok(before);
        }
        // All of them can end silently, so only such children need to be followed.
        let mut open: BTreeSet<u32> = running.keys().copied().collect();
        let can_end =
            |(&child, &state): (&u32, &State)| (self.shortest(state) == 0).then_some(child);
        let (mut pending, mut waiting) = (
            Vec::from_iter(running.iter().filter_map(can_end)),
            waiting.clone(),
        );
        while let Some(position) = pending.pop() {
            let mut freed = self.release(node, position, &mut waiting)?;
            freed.retain(|&child| child < target && self.tables.shortest_child(node, child) == 0);
            open.extend(&freed);
            pending.extend(freed);
        }
        pending.push(target);
        while let Some(position) = pending.pop() {
            let earlier = self.predecessors(node, position).iter();
            pending.extend(earlier.filter(|&&u| open.contains(&u) && before.insert(u)));
        }
        Ok(before)
    }

    /// Counts the end of a child at its successors, and returns those that no longer wait.
    fn release(
        &mut self,
        node: Node<'_>,
        ended: u32,
        waiting: &mut BTreeMap<u32, usize>,
    ) -> Limited<Vec<u32>> {
        let mut freed = Vec::new();
        for successor in next(node, ended) {
            self.limit.work(LOOKUP_WORK)?;
            let count = waiting.remove(&successor).unwrap_or(0) + 1;
            let awaited = self.predecessors(node, successor).len();
            debug_assert!(count <= awaited, "each child ends once");
            if count == awaited {
                freed.push(successor);
            } else {
                waiting.insert(successor, count);
            }
        }
        Ok(freed)
    }

    fn predecessors(&self, node: Node<'_>, position: u32) -> &[u32] {
        (self.tables.predecessors).row(node.child_ids()[position as usize].0)
    }
}

fn tally(tokens: &[u32]) -> BTreeMap<u32, usize> {
    let runs = tokens.chunk_by(u32::eq);
    runs.map(|run| (run[0], run.len())).collect()
}
