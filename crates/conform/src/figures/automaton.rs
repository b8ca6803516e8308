//! Which positions a composite can be in after some of its activities.
//!
//! The *state* of a node is the set of all its positions, and a position holds the states of the
//! running children. So what is open in one branch never multiplies what is open in another. States
//! and steps are made when they are first needed, and serve all later alignments.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use wf2powl_model::{Node, NodeId};
use wf2powl_net::{Meter, OutOfWork, TransitionId};

use super::game::{Children, Game, Goal, Position, Step};
use super::tree::Tree;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct PositionId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StateId(usize);

/// The state of any activity that has run.
const DONE: StateId = StateId(0);

/// A node, and its state unless it has yet to begin.
type Progress = (NodeId, Option<StateId>);

/// A position after one more activity.
pub(super) struct Successor {
    pub(super) position: PositionId,
    /// Empty if a running child went on.
    pub(super) steps: Rc<[Step]>,
}

struct KnownPosition {
    node: NodeId,
    position: Position<StateId>,
    /// The steps that end the node from here, if there are any.
    ending: Option<Rc<[Step]>>,
}

struct KnownState {
    positions: Rc<[PositionId]>,
    can_finish: bool,
}

pub(super) struct Automaton<'a> {
    tree: &'a Tree<'a>,
    games: FxHashMap<NodeId, Rc<Game<'a>>>,
    positions: Vec<KnownPosition>,
    position_ids: FxHashMap<(NodeId, Position<StateId>), PositionId>,
    starts: FxHashMap<NodeId, PositionId>,
    states: Vec<KnownState>,
    state_ids: FxHashMap<Rc<[PositionId]>, StateId>,
    successors: FxHashMap<(PositionId, NodeId), Rc<[Successor]>>,
    /// The state after a leaf, or `None` if the leaf cannot come next.
    next_states: FxHashMap<(Progress, NodeId), Option<StateId>>,
    /// About the words of memory that all this takes.
    pub(super) size: usize,
}

impl<'a> Automaton<'a> {
    pub(super) fn new(tree: &'a Tree<'a>) -> Self {
        let done = KnownState {
            positions: Rc::new([]),
            can_finish: true,
        };
        Self {
            tree,
            games: FxHashMap::default(),
            positions: Vec::new(),
            position_ids: FxHashMap::default(),
            starts: FxHashMap::default(),
            states: vec![done],
            state_ids: FxHashMap::default(),
            successors: FxHashMap::default(),
            next_states: FxHashMap::default(),
            size: 0,
        }
    }

    /// The position of a composite before its first activity.
    pub(super) fn start(
        &mut self,
        node: NodeId,
        meter: &mut Meter,
    ) -> Result<PositionId, OutOfWork> {
        if let Some(&start) = self.starts.get(&node) {
            return Ok(start);
        }
        let start = self.game(node).start();
        let start = self.intern(node, start, meter)?;
        self.starts.insert(node, start);
        Ok(start)
    }

    /// The silent steps that end a composite, if it can end in this position.
    pub(super) fn ending(&self, position: PositionId) -> Option<&Rc<[Step]>> {
        self.positions[position.0].ending.as_ref()
    }

    /// Where one run of a composite can be when `leaf` has come next.
    pub(super) fn successors(
        &mut self,
        position: PositionId,
        leaf: NodeId,
        meter: &mut Meter,
    ) -> Result<Rc<[Successor]>, OutOfWork> {
        if let Some(known) = self.successors.get(&(position, leaf)) {
            return Ok(Rc::clone(known));
        }
        // A step of a node needs steps of its child, and so on down to the leaf. Each waits on this
        // stack, and not on the call stack, until those below it are known.
        let mut pending = self.unknown_steps(position, leaf);
        while let Some(&progress) = pending.last() {
            let from = self.positions_to_go_on_from(progress, meter)?;
            let waiting = pending.len();
            pending.extend(
                from.iter()
                    .flat_map(|&position| self.unknown_steps(position, leaf)),
            );
            meter.spend(1 + from.len())?;
            if pending.len() == waiting {
                let next = self.next_state(progress, &from, leaf, meter)?;
                self.next_states.insert((progress, leaf), next);
                pending.pop();
            }
        }
        self.work_out_successors(position, leaf, meter)
    }

    /// The child that holds `leaf`, with its transition.
    fn child_toward(&self, position: PositionId, leaf: NodeId) -> (NodeId, TransitionId) {
        let node = self.tree.model.node(self.positions[position.0].node);
        let child = self.tree.toward(node, leaf);
        (node.child(child).id(), TransitionId::new(child))
    }

    /// Of the child's two steps, as it begins and as it goes on, those that are not yet known.
    fn unknown_steps(&self, position: PositionId, leaf: NodeId) -> Vec<Progress> {
        let (child, transition) = self.child_toward(position, leaf);
        let mut steps = vec![(child, None)];
        if let Some(state) = self.positions[position.0].position.state_of(transition) {
            steps.push((child, Some(state)));
        }
        steps.retain(|&progress| !self.next_states.contains_key(&(progress, leaf)));
        steps
    }

    /// The positions of a state, and the start if the node can begin or begin again.
    fn positions_to_go_on_from(
        &mut self,
        (node, state): Progress,
        meter: &mut Meter,
    ) -> Result<Vec<PositionId>, OutOfWork> {
        let node = self.tree.model.node(node);
        let state = state.map(|state| &self.states[state.0]);
        let mut positions = state.map_or(Vec::new(), |state| state.positions.to_vec());
        if !node.is_leaf() && state.is_none_or(|state| state.can_finish && node.is_repeatable()) {
            positions.push(self.start(node.id(), meter)?);
        }
        Ok(positions)
    }

    fn next_state(
        &mut self,
        (node, state): Progress,
        from: &[PositionId],
        leaf: NodeId,
        meter: &mut Meter,
    ) -> Result<Option<StateId>, OutOfWork> {
        if node == leaf {
            let can_run = state.is_none() || self.tree.model.node(leaf).is_repeatable();
            return Ok(can_run.then_some(DONE));
        }
        let mut positions = Vec::new();
        for &position in from {
            let successors = self.work_out_successors(position, leaf, meter)?;
            positions.extend(successors.iter().map(|successor| successor.position));
        }
        positions.sort_unstable();
        positions.dedup();
        if positions.is_empty() {
            return Ok(None);
        }
        let positions: Rc<[PositionId]> = positions.into();
        let new = StateId(self.states.len());
        let state = *self.state_ids.entry(Rc::clone(&positions)).or_insert(new);
        if state == new {
            let can_finish = positions
                .iter()
                .any(|&position| self.ending(position).is_some());
            self.size += positions.len();
            self.states.push(KnownState {
                positions,
                can_finish,
            });
        }
        Ok(Some(state))
    }

    /// The steps of the child must be known.
    fn work_out_successors(
        &mut self,
        from: PositionId,
        leaf: NodeId,
        meter: &mut Meter,
    ) -> Result<Rc<[Successor]>, OutOfWork> {
        if let Some(known) = self.successors.get(&(from, leaf)) {
            return Ok(Rc::clone(known));
        }
        let (child, transition) = self.child_toward(from, leaf);
        let node = self.positions[from.0].node;
        let game = self.game(node);
        let position = &self.positions[from.0].position;
        let next = |state| self.next_states[&((child, state), leaf)];
        let mut ways = Vec::new();
        if let Some(state) = position
            .state_of(transition)
            .and_then(|state| next(Some(state)))
        {
            ways.push((position.with_state(transition, state), Vec::new()));
        }
        if let Some(state) = next(None) {
            for (enabled, mut steps) in game.ways(
                position,
                Goal::Enable(transition),
                &self.children(node),
                meter,
            )? {
                steps.push(Step::Begin(transition));
                ways.push((game.begin(enabled, transition, state), steps));
            }
        }
        let mut successors = Vec::with_capacity(ways.len());
        for (position, steps) in ways {
            self.size += position.size() + steps.len();
            successors.push(Successor {
                position: self.intern(node, position, meter)?,
                steps: steps.into(),
            });
        }
        let successors: Rc<[Successor]> = successors.into();
        self.successors.insert((from, leaf), Rc::clone(&successors));
        Ok(successors)
    }

    fn intern(
        &mut self,
        node: NodeId,
        position: Position<StateId>,
        meter: &mut Meter,
    ) -> Result<PositionId, OutOfWork> {
        meter.spend(position.size())?;
        let key = (node, position);
        if let Some(&known) = self.position_ids.get(&key) {
            return Ok(known);
        }
        let ending = self
            .game(node)
            .ways(&key.1, Goal::End, &self.children(node), meter)?
            .pop();
        let id = PositionId(self.positions.len());
        self.positions.push(KnownPosition {
            node,
            position: key.1.clone(),
            ending: ending.map(|(_, steps)| steps.into()),
        });
        self.position_ids.insert(key, id);
        Ok(id)
    }

    fn game(&mut self, node: NodeId) -> Rc<Game<'a>> {
        let new = || Rc::new(Game::of(self.tree.model.node(node)));
        Rc::clone(self.games.entry(node).or_insert_with(new))
    }

    fn children(&self, node: NodeId) -> Inside<'_> {
        Inside {
            tree: self.tree,
            node: self.tree.model.node(node),
            states: &self.states,
        }
    }
}

/// The children of one composite.
struct Inside<'a> {
    tree: &'a Tree<'a>,
    node: Node<'a>,
    states: &'a [KnownState],
}

impl Children<StateId> for Inside<'_> {
    fn can_pass(&self, child: TransitionId) -> bool {
        self.tree.can_pass_in(self.node, child)
    }

    fn can_finish(&self, state: StateId) -> bool {
        self.states[state.0].can_finish
    }
}
