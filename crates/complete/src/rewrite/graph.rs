//! The complete runs of a subnet, seen through the places that never hold two tokens on them.

use rustc_hash::FxHashMap;
use wf2powl_graph::Rows;
use wf2powl_net::{PlaceId, TransitionId};

use crate::extended::game::count;
use crate::search::space::{Space, State};

/// A firing mode: one way in which a step changes the safe places. A step that resets, or gives
/// to a place that may be full, has several, and each is an ordinary transition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Mode {
    /// `None` for the steps that start and end the subnet.
    pub(super) step: Option<TransitionId>,
    pub(super) inputs: Vec<PlaceId>,
    pub(super) outputs: Vec<PlaceId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ModeId(pub(super) u32);

impl ModeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) from: State,
    pub(super) mode: ModeId,
    pub(super) to: State,
}

/// An automaton over modes, in which every state lies on a way from [`START`] to [`END`].
pub(super) struct RunGraph {
    /// The marked safe places of each state.
    pub(super) marked: Rows<PlaceId>,
    pub(super) place_count: usize,
    pub(super) modes: Vec<Mode>,
    pub(super) arcs: Vec<Arc>,
}

/// Before the initial marking, and after a final one.
pub(super) const START: State = State(0);
pub(super) const END: State = State(1);

impl RunGraph {
    /// `completing` says which states of the space can complete. The initial one must.
    pub(super) fn new(space: &Space<'_>, completing: &[bool]) -> Self {
        let game = space.game;
        let useful = space.states().filter(|state| completing[state.index()]);
        let mut is_safe = vec![true; game.places.len()];
        let mut renumbered = vec![END; space.len()];
        let mut state_count = END.0 + 1;
        for state in useful.clone() {
            for &(p, tokens) in space.marking(state) {
                is_safe[p.index()] &= tokens == 1;
            }
            renumbered[state.index()] = State(state_count);
            state_count += 1;
        }
        let safe = |state: State| {
            let places = space.marking(state).iter().map(|&(p, _)| p);
            places.filter(|p| is_safe[p.index()])
        };
        let tokens = useful.clone().flat_map(|state| {
            let row = renumbered[state.index()].0;
            safe(state).map(move |p| (row, p))
        });
        let mut graph = Self {
            marked: Rows::new(state_count as usize, tokens),
            place_count: game.places.len(),
            modes: Vec::new(),
            arcs: Vec::new(),
        };

        let mut known = FxHashMap::default();
        let mut add = |from, mode: Mode, to| {
            let mode = *known.entry(mode).or_insert_with_key(|mode| {
                graph.modes.push(mode.clone());
                ModeId(graph.modes.len() as u32 - 1)
            });
            graph.arcs.push(Arc { from, mode, to });
        };
        let border = |inputs, outputs| Mode {
            step: None,
            inputs,
            outputs,
        };
        let start = border(Vec::new(), safe(State::INITIAL).collect());
        add(START, start, renumbered[State::INITIAL.index()]);
        for edge in space.edges.iter().filter(|e| completing[e.to.index()]) {
            let step = game.step(edge.step);
            let is_touched = |&p: &PlaceId| {
                count(&step.takes, p) > 0 || count(&step.gives, p) > 0 || step.resets(p)
            };
            let mode = Mode {
                step: Some(edge.step),
                inputs: safe(edge.from).filter(is_touched).collect(),
                outputs: safe(edge.to).filter(is_touched).collect(),
            };
            let (from, to) = (renumbered[edge.from.index()], renumbered[edge.to.index()]);
            add(from, mode, to);
        }
        for state in useful.filter(|&state| space.is_complete(state)) {
            let end = border(safe(state).collect(), Vec::new());
            add(renumbered[state.index()], end, END);
        }
        graph
    }

    pub(super) fn state_count(&self) -> usize {
        self.marked.row_count()
    }

    pub(super) fn states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        (0..self.state_count() as u32).map(State)
    }

    pub(super) fn mode(&self, id: ModeId) -> &Mode {
        &self.modes[id.index()]
    }
}
