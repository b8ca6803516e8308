//! State machines whose moves are sub-models, and their choice graphs.

use wf2powl_graph::Rows;
use wf2powl_model::{ModelBuilder, ModelError, NodeId, Vertex};

use crate::index::index_type;

index_type! {
    /// A state of a machine, or a marking of a state space.
    pub(crate) struct State;
}

/// A sub-model that leads from one state to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Move<T> {
    pub(crate) from: State,
    pub(crate) child: T,
    pub(crate) to: State,
}

/// Its language is that of the paths from `entry` to `exit`. Every move must lie on one.
#[derive(Clone, Debug)]
pub(crate) struct Machine<T> {
    pub(crate) states: usize,
    pub(crate) entry: State,
    pub(crate) exit: State,
    pub(crate) moves: Vec<Move<T>>,
}

/// The edges of a choice graph whose children are the moves of a machine, and after them as many
/// silent steps as there are `junctions`.
pub(crate) struct Wiring {
    pub(crate) junctions: usize,
    pub(crate) edges: Vec<(Vertex, Vertex)>,
}

impl<T: Copy> Machine<T> {
    pub(crate) fn new(states: usize, entry: State, exit: State) -> Self {
        Self {
            states,
            entry,
            exit,
            moves: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, from: State, child: T, to: State) {
        self.moves.push(Move { from, child, to });
    }

    pub(crate) fn add_state(&mut self) -> State {
        self.states += 1;
        State::new(self.states - 1)
    }

    /// The machine that takes the same moves in the opposite order.
    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = Self::new(self.states, self.exit, self.entry);
        for step in &self.moves {
            reversed.add(step.to, step.child, step.from);
        }
        reversed
    }

    /// A state with m ways in and n ways out becomes m·n edges, or a junction if that is smaller.
    /// So the graph stays linear in the size of the machine.
    pub(crate) fn wiring(&self) -> Wiring {
        let numbered = self.moves.iter().zip((0..).map(Vertex::Child));
        let start = [(self.entry.vertex(), Vertex::Start)].into_iter();
        let ways_in = numbered.clone().map(|(step, v)| (step.to.vertex(), v));
        let ways_in = Rows::new(self.states, start.chain(ways_in));
        let end = [(self.exit.vertex(), Vertex::End)];
        let ways_out = numbered.map(|(step, v)| (step.from.vertex(), v));
        let ways_out = Rows::new(self.states, ways_out.chain(end));

        let mut junctions = 0;
        let mut edges = Vec::with_capacity(2 * self.moves.len() + 2);
        for state in State::below(self.states) {
            let before = ways_in.row(state.vertex());
            let after = ways_out.row(state.vertex());
            if before.len() * after.len() <= before.len() + after.len() + 1 {
                for &u in before {
                    edges.extend(after.iter().map(|&v| (u, v)));
                }
            } else {
                let junction = Vertex::Child(self.moves.len() + junctions);
                junctions += 1;
                edges.extend(before.iter().map(|&u| (u, junction)));
                edges.extend(after.iter().map(|&v| (junction, v)));
            }
        }
        Wiring { junctions, edges }
    }
}

impl Machine<NodeId> {
    /// The machine as a model. A plain loop or choice is built as such, without edges to check.
    pub(crate) fn choice_graph(&self, builder: &mut ModelBuilder) -> Result<NodeId, ModelError> {
        let goes_on = |step: &Move<NodeId>| step.from == self.entry && step.to == self.exit;
        let goes_back = |step: &Move<NodeId>| step.from == self.exit && step.to == self.entry;
        match &self.moves[..] {
            [body, redo] | [redo, body]
                if self.entry != self.exit && goes_on(body) && goes_back(redo) =>
            {
                return builder.do_redo(body.child, redo.child);
            }
            _ => {}
        }
        let mut children: Vec<NodeId> = self.moves.iter().map(|step| step.child).collect();
        if self.moves.iter().all(goes_on) {
            let choice = builder.choice(&children)?;
            if self.entry == self.exit {
                builder.make_skippable(choice);
                builder.make_repeatable(choice);
            }
            return Ok(choice);
        }
        let wiring = self.wiring();
        children.extend((0..wiring.junctions).map(|_| builder.silent()));
        builder.choice_graph(&children, &wiring.edges)
    }
}
