//! The nets of hybrid models: a child takes its transition's tokens when it begins, and gives
//! the new ones when it ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet, tokens};

use super::Limited;
use super::group::Options;
use super::moves::Slot;
use super::state::{DONE, Group, Search, State};
use super::tables::NEVER;
use crate::Node;

impl Search<'_> {
    pub(super) fn net_options(
        &mut self,
        net: &WorkflowNet,
        group: &Group,
        then: State,
    ) -> Limited<Options> {
        let node = self.model.node(group.node);
        let enabled = self.enabled(net, &group.marking)?;
        let beginners: Vec<u32> = enabled.into_iter().map(position_of).collect();
        let running = group.running.iter().enumerate();
        let ending = running.filter(|(_, child)| self.shortest(child.1) == 0);
        let passing = beginners
            .iter()
            .filter(|&&t| self.tables.shortest_child(node, t) == 0);
        let slots: Vec<Slot> = (ending.map(|(index, _)| Slot::Running(index)))
            .chain(passing.map(|&t| Slot::Beginning(t)))
            .collect();
        let silently = |slot| self.with_transition(net, group.clone(), slot, DONE, then);
        Ok((
            beginners,
            slots.into_iter().map(silently).collect::<Limited<_>>()?,
        ))
    }

    /// The net after one child has moved to `state`, and then `then`.
    pub(super) fn with_transition(
        &mut self,
        net: &WorkflowNet,
        mut group: Group,
        slot: Slot,
        state: State,
        then: State,
    ) -> Limited<State> {
        let t = match slot {
            Slot::Running(index) => group.running.remove(index).0,
            Slot::Beginning(t) => {
                tokens::take(&mut group.marking, net.inputs(transition_at(t)));
                t
            }
        };
        match state {
            DONE => tokens::give(&mut group.marking, net.outputs(transition_at(t))),
            _ => group.running.push((t, state)),
        }
        self.net_state(net, group, then)
    }

    pub(super) fn net_state(
        &mut self,
        net: &WorkflowNet,
        mut group: Group,
        then: State,
    ) -> Limited<State> {
        if group.running.is_empty() && group.marking == [net.sink()] {
            return Ok(then);
        }
        let mut marking = group.marking.clone();
        for &(position, _) in &group.running {
            tokens::give(&mut marking, net.outputs(transition_at(position)));
        }
        group.later = self.distance(self.model.node(group.node), net, marking)?;
        self.group_state(group, then)
    }

    /// The length of the shortest word from a marking, by Dijkstra's algorithm.
    pub(super) fn distance(
        &mut self,
        node: Node<'_>,
        net: &WorkflowNet,
        from: Vec<PlaceId>,
    ) -> Limited<u64> {
        let key = (node.id(), from);
        if let Some(&distance) = self.distances.get(&key) {
            return Ok(distance);
        }
        let mut queue = BinaryHeap::from([Reverse((0, key.1.clone()))]);
        let (mut seen, mut distance, mut words) = (FxHashSet::default(), NEVER, 0);
        while let Some(Reverse((length, marking))) = queue.pop() {
            if marking == [net.sink()] {
                distance = length;
                break;
            }
            if !seen.insert(marking.clone()) {
                continue;
            }
            for t in first_to_try(net, self.enabled(net, &marking)?) {
                let mut next = Vec::new();
                tokens::fire(net, &marking, t, &mut next);
                words += 24 + 2 * next.len();
                self.limit.work(32 + next.len())?;
                self.limit.hold(words)?;
                let length = self
                    .tables
                    .shortest_child(node, position_of(t))
                    .saturating_add(length);
                queue.push(Reverse((length, next)));
            }
        }
        self.limit.store(16 + key.1.len())?;
        self.distances.insert(key, distance);
        Ok(distance)
    }

    fn enabled(&mut self, net: &WorkflowNet, marking: &[PlaceId]) -> Limited<Vec<TransitionId>> {
        self.limit.work(tokens::enabling_work(net, marking))?;
        Ok(tokens::enabled(net, marking).collect())
    }
}

/// If a free choice is enabled, every complete run makes it, and may as well make it first.
fn first_to_try(net: &WorkflowNet, enabled: Vec<TransitionId>) -> Vec<TransitionId> {
    let is_free = |t: TransitionId| {
        let inputs = net.inputs(t);
        let conflicting = net.consumers(inputs[0]);
        inputs.iter().all(|&p| net.consumers(p) == conflicting)
            && conflicting.iter().all(|&u| net.inputs(u) == inputs)
    };
    let choices = enabled.chunk_by(|&t, &u| net.inputs(t)[0] == net.inputs(u)[0]);
    let free = choices
        .filter(|choice| is_free(choice[0]))
        .min_by_key(|choice| choice.len());
    free.map(<[_]>::to_vec).unwrap_or(enabled)
}

/// The child at each position of a net runs in place of the transition with that number.
fn transition_at(position: u32) -> TransitionId {
    TransitionId::new(position as usize)
}

fn position_of(t: TransitionId) -> u32 {
    t.index() as u32
}
