//! Any composite as a token game, and the silent steps that it needs before a child can begin.
//!
//! A child takes its transition's tokens when it begins, and gives the new ones when it finishes.
//! Silent steps are taken as late as possible, which loses no run and keeps the states few.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use wf2powl_model::{Kind, Node, Vertex};
use wf2powl_net::{Meter, NetBuilder, OutOfWork, PetriNet, PlaceId, TransitionId, tokens};

/// Transition `i` stands for child `i`. Those after the children only pass tokens on.
pub(super) struct Game<'a> {
    pub(super) net: Cow<'a, PetriNet>,
    source: PlaceId,
    sink: PlaceId,
}

/// A moment in a game. `S` says how far a child has come.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Position<S> {
    marking: Vec<PlaceId>,
    /// The children that have begun and not finished, sorted.
    running: Vec<(TransitionId, S)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Begin(TransitionId),
    Finish(TransitionId),
    /// It begins and finishes with no activity.
    Pass(TransitionId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// This child can begin.
    Enable(TransitionId),
    /// The game is over.
    End,
}

/// What the children can do without an activity.
pub(super) trait Children<S> {
    fn can_pass(&self, child: TransitionId) -> bool;
    fn can_finish(&self, state: S) -> bool;
}

/// A position, and the silent steps that lead to it.
pub(super) type Way<S> = (Position<S>, Vec<Step>);

impl<'a> Game<'a> {
    pub(super) fn of(node: Node<'a>) -> Self {
        if let Some(net) = node.net() {
            return Self {
                net: Cow::Borrowed(net),
                source: net.source(),
                sink: net.sink(),
            };
        }
        let mut builder = NetBuilder::new();
        let source = builder.place("");
        let sink = builder.place("");
        let children: Vec<_> = node
            .children()
            .map(|_| builder.transition("", None))
            .collect();
        let mut before = Vec::new();
        let mut after = Vec::new();
        for &child in &children {
            let [input, output] = [builder.place(""), builder.place("")];
            builder.connect(&[input], child, &[output]);
            before.push(input);
            after.push(output);
        }
        let mut pass_on = |from: &[PlaceId], to: &[PlaceId]| {
            let transition = builder.transition("", None);
            builder.connect(from, transition, to);
        };
        if node.kind() == Kind::ChoiceGraph {
            let place = |vertex, of_children: &[PlaceId]| match vertex {
                Vertex::Start => source,
                Vertex::Child(child) => of_children[child],
                Vertex::End => sink,
            };
            for (from, to) in node.edges() {
                pass_on(&[place(from, &after)], &[place(to, &before)]);
            }
        } else {
            pass_on(&[source], &before);
            pass_on(&after, &[sink]);
            for edge in node.edges() {
                if let (Vertex::Child(from), Vertex::Child(to)) = edge {
                    let place = builder.place("");
                    builder.output(children[from], place);
                    builder.input(place, children[to]);
                }
            }
        }
        Self {
            net: Cow::Owned(builder.build().expect("no arc is added twice")),
            source,
            sink,
        }
    }

    pub(super) fn start<S>(&self) -> Position<S> {
        Position {
            marking: vec![self.source],
            running: Vec::new(),
        }
    }

    /// The ways from `start` to the goal, shortest first. Of those to the end, only one.
    pub(super) fn ways<S: Copy + Eq + std::hash::Hash>(
        &self,
        start: &Position<S>,
        goal: Goal,
        children: &impl Children<S>,
        meter: &mut Meter,
    ) -> Result<Vec<Way<S>>, OutOfWork> {
        // How each position was first reached; a breadth-first search makes that a shortest way.
        let mut reached: FxHashMap<Position<S>, Option<(usize, Step)>> = FxHashMap::default();
        reached.insert(start.clone(), None);
        let mut queue = vec![start.clone()];
        let mut ways = Vec::new();
        let mut next = 0;
        while let Some(position) = queue.get(next).cloned() {
            if self.meets(&position, goal) {
                let mut steps = Vec::new();
                let mut at = next;
                while let Some((before, step)) = reached[&queue[at]] {
                    steps.push(step);
                    at = before;
                }
                steps.reverse();
                meter.spend(steps.len())?;
                ways.push((position.clone(), steps));
                if goal == Goal::End {
                    break;
                }
            }
            for step in self.needed_steps(&position, goal, children, meter)? {
                let after = self.after(&position, step);
                meter.spend(after.size())?;
                if !reached.contains_key(&after) {
                    reached.insert(after.clone(), Some((next, step)));
                    queue.push(after);
                }
            }
            next += 1;
        }
        Ok(ways)
    }

    /// The position in which an enabled child has begun.
    pub(super) fn begin<S>(
        &self,
        mut position: Position<S>,
        child: TransitionId,
        state: S,
    ) -> Position<S> {
        debug_assert!(tokens::covers(&position.marking, self.net.inputs(child)));
        tokens::take(&mut position.marking, self.net.inputs(child));
        let at = position
            .running
            .partition_point(|(other, _)| *other < child);
        position.running.insert(at, (child, state));
        position
    }

    fn meets<S: Copy>(&self, position: &Position<S>, goal: Goal) -> bool {
        match goal {
            Goal::Enable(child) => {
                position.state_of(child).is_none()
                    && tokens::covers(&position.marking, self.net.inputs(child))
            }
            Goal::End => position.running.is_empty() && position.marking == [self.sink],
        }
    }

    /// The silent steps of a stubborn set, after Valmari. Every way to the goal has a transition of
    /// the set, and the first such can be moved to its front: nothing outside the set takes the
    /// tokens of an enabled member, or brings the token that a disabled one lacks.
    fn needed_steps<S: Copy>(
        &self,
        position: &Position<S>,
        goal: Goal,
        children: &impl Children<S>,
        meter: &mut Meter,
    ) -> Result<Vec<Step>, OutOfWork> {
        let net = &*self.net;
        let is_empty = |place: &&PlaceId| position.marking.binary_search(place).is_err();
        let mut pending = match goal {
            Goal::Enable(child) => vec![child],
            Goal::End if is_empty(&&self.sink) => net.producers(self.sink).to_vec(),
            Goal::End => net.transitions().collect(),
        };
        let mut members = FxHashSet::default();
        let mut steps = Vec::new();
        while let Some(member) = pending.pop() {
            meter.spend(1)?;
            if !members.insert(member) {
                continue;
            }
            if let Some(state) = position.state_of(member) {
                steps.extend(children.can_finish(state).then_some(Step::Finish(member)));
                continue;
            }
            let can_pass = children.can_pass(member);
            if !can_pass && goal != Goal::Enable(member) {
                continue;
            }
            if let Some(&lacking) = net.inputs(member).iter().find(is_empty) {
                pending.extend(net.producers(lacking));
            } else {
                steps.extend(can_pass.then_some(Step::Pass(member)));
                pending.extend(
                    net.inputs(member)
                        .iter()
                        .flat_map(|&place| net.consumers(place)),
                );
            }
        }
        Ok(steps)
    }

    fn after<S: Clone>(&self, position: &Position<S>, step: Step) -> Position<S> {
        let mut after = position.clone();
        let (Step::Begin(child) | Step::Finish(child) | Step::Pass(child)) = step;
        if step == Step::Finish(child) {
            after.running.retain(|(other, _)| *other != child);
        } else {
            debug_assert!(step == Step::Pass(child), "only silent steps are searched");
            tokens::take(&mut after.marking, self.net.inputs(child));
        }
        tokens::give(&mut after.marking, self.net.outputs(child));
        after
    }
}

impl<S: Copy> Position<S> {
    /// How far a child has come, if it is running.
    pub(super) fn state_of(&self, child: TransitionId) -> Option<S> {
        let at = self
            .running
            .binary_search_by_key(&child, |&(other, _)| other);
        Some(self.running[at.ok()?].1)
    }

    /// The position after a running child has moved on.
    pub(super) fn with_state(&self, child: TransitionId, state: S) -> Self {
        let mut after = self.clone();
        for running in after
            .running
            .iter_mut()
            .filter(|(other, _)| *other == child)
        {
            running.1 = state;
        }
        after
    }

    /// About the words of memory that it takes.
    pub(super) fn size(&self) -> usize {
        const OVERHEAD: usize = 16;
        OVERHEAD + self.marking.len() + 2 * self.running.len()
    }
}
