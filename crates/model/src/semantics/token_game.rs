//! The nets of hybrid models: a child takes its transition's tokens when it begins, and gives
//! the new ones when it ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use super::Limited;
use super::group::Options;
use super::moves::Slot;
use super::state::{DONE, Group, NEVER, Search, State};
use crate::Node;

impl Search<'_> {
    pub(super) fn net_options(
        &mut self,
        net: &WorkflowNet,
        group: &Group,
        then: State,
    ) -> Limited<Options> {
        let node = self.model.node(group.node);
        let beginners = self.enabled(net, &group.tokens)?;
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
                take(net, t, &mut group.tokens);
                t
            }
        };
        match state {
            DONE => give(net, t, &mut group.tokens),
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
        if group.running.is_empty() && is_final(net, &group.tokens) {
            return Ok(then);
        }
        let mut marking = group.tokens.clone();
        (group.running.iter()).for_each(|child| give(net, child.0, &mut marking));
        group.later = self.distance(self.model.node(group.node), net, marking)?;
        self.group_state(group, then)
    }

    /// The length of the shortest word from a marking, by Dijkstra's algorithm.
    pub(super) fn distance(
        &mut self,
        node: Node<'_>,
        net: &WorkflowNet,
        from: Vec<u32>,
    ) -> Limited<u64> {
        let key = (node.id(), from);
        if let Some(&distance) = self.distances.get(&key) {
            return Ok(distance);
        }
        let mut queue = BinaryHeap::from([Reverse((0, key.1.clone()))]);
        let (mut seen, mut distance, mut words) = (FxHashSet::default(), NEVER, 0);
        while let Some(Reverse((length, marking))) = queue.pop() {
            if is_final(net, &marking) {
                distance = length;
                break;
            }
            if !seen.insert(marking.clone()) {
                continue;
            }
            for t in first_to_try(net, self.enabled(net, &marking)?) {
                let mut next = marking.clone();
                take(net, t, &mut next);
                give(net, t, &mut next);
                words += 24 + 2 * next.len();
                self.limit.work(32 + next.len())?;
                self.limit.hold(words)?;
                let length = self.tables.shortest_child(node, t).saturating_add(length);
                queue.push(Reverse((length, next)));
            }
        }
        self.limit.store(16 + key.1.len())?;
        self.distances.insert(key, distance);
        Ok(distance)
    }

    fn enabled(&mut self, net: &WorkflowNet, marking: &[u32]) -> Limited<Vec<u32>> {
        let is_marked = |p: &PlaceId| marking.binary_search(&(p.index() as u32)).is_ok();
        let mut enabled = Vec::new();
        for tokens in marking.chunk_by(u32::eq) {
            let place = PlaceId::new(tokens[0] as usize);
            self.limit.work(1 + net.consumers(place).len())?;
            let ready = |&&t: &&TransitionId| {
                net.inputs(t)[0] == place && net.inputs(t).iter().all(is_marked)
            };
            enabled.extend(
                net.consumers(place)
                    .iter()
                    .filter(ready)
                    .map(|t| t.index() as u32),
            );
        }
        Ok(enabled)
    }
}

/// If a free choice is enabled, every complete run makes it, and may as well make it first.
fn first_to_try(net: &WorkflowNet, enabled: Vec<u32>) -> Vec<u32> {
    let inputs = |t: u32| net.inputs(TransitionId::new(t as usize));
    let is_free = |t: u32| {
        let rivals = net.consumers(inputs(t)[0]);
        inputs(t).iter().all(|&p| net.consumers(p) == rivals)
            && rivals.iter().all(|&u| net.inputs(u) == inputs(t))
    };
    let choices = enabled.chunk_by(|&t, &u| inputs(t)[0] == inputs(u)[0]);
    let free = choices
        .filter(|choice| is_free(choice[0]))
        .min_by_key(|choice| choice.len());
    free.map(<[u32]>::to_vec).unwrap_or(enabled)
}

fn is_final(net: &WorkflowNet, marking: &[u32]) -> bool {
    marking == [net.sink().index() as u32]
}

fn take(net: &WorkflowNet, t: u32, marking: &mut Vec<u32>) {
    let mut inputs = net.inputs(TransitionId::new(t as usize)).iter().peekable();
    marking.retain(|&token| inputs.next_if(|p| p.index() == token as usize).is_none());
}

fn give(net: &WorkflowNet, t: u32, marking: &mut Vec<u32>) {
    let outputs = net.outputs(TransitionId::new(t as usize));
    marking.extend(outputs.iter().map(|p| p.index() as u32));
    marking.sort();
}
