//! What a diagram means: from its flow graph to its token game, and to a workflow net.
//!
//! One set of [rules] turns every node into [steps](step::Step), which may test for tokens and clear
//! scopes. The steps become an [extended] net, or an [ordinary] one where they need neither.
//! [`verdict`] searches the extended net.

mod blocks;
mod bounds;
mod compensation;
pub(crate) mod context;
mod exceptions;
mod extended;
pub(crate) mod facts;
mod inclusive;
mod loops;
pub(crate) mod messages;
mod ordinary;
pub(crate) mod overlap;
mod requests;
mod rules;
pub(crate) mod step;
pub(crate) mod verdict;
mod ways;
mod wide_join;

/// The diagnosis replays a fault of the token game.
pub(crate) use wf2powl_complete::{Fault, FaultKind, Tokens};
use wf2powl_net::{Meter, OutOfWork};
use wf2powl_xml::{Error, ErrorKind};

use self::context::{Context, MAX_JOINED};
pub(crate) use self::extended::Game;
pub(crate) use self::ordinary::Ordinary;
use crate::read::graph::{Graph, Guard};
use crate::read::index::ScopeId;
use crate::read::process::Refusal;

/// An inclusive split takes a number of arcs that is quadratic in this.
const MAX_CONDITIONS: usize = 100;

/// The arcs and search steps that a translation may take, and how many more for each node and edge.
const BASE_WORK: usize = 1 << 23;
const WORK_PER_ELEMENT: usize = 2 * MAX_CONDITIONS;

pub(crate) fn meter(graph: &Graph) -> Meter {
    let elements = graph.nodes.len() + graph.edges.len() + graph.messages.len();
    // The cap keeps a net within its 32-bit ids.
    Meter::new((BASE_WORK + elements.saturating_mul(WORK_PER_ELEMENT)).min(1 << 29))
}

pub(crate) fn too_large(_: OutOfWork) -> Error {
    let message = "the diagram has too many inclusive joins, messages and interrupting events";
    Error::new(ErrorKind::Limit, message).with_hint("split it, or read one pool at a time")
}

impl Context<'_> {
    /// Refuses a node with too many flows.
    pub(crate) fn check_widths(&self) -> Result<(), Refusal> {
        let graph = self.graph;
        for (v, node) in graph.nodes.entries() {
            let conditions = graph
                .exits(v)
                .filter(|&e| graph.edges[e].guard == Guard::Condition);
            let cause = if conditions.count() > MAX_CONDITIONS {
                format!("has more than {MAX_CONDITIONS} conditional flows")
            } else if graph.incoming(v).len() > MAX_JOINED
                && self.looks_upstream(v)
                && self.wide_join(v).is_none()
            {
                format!("joins more than {MAX_JOINED} flows that are not the branches of one split")
            } else {
                continue;
            };
            let error = Error::new(ErrorKind::Limit, format!("{} {cause}", node.identify()));
            return Err((error.with_hint("use several gateways"), node.at));
        }
        Ok(())
    }

    pub(crate) fn ordinary(self) -> Result<Option<Ordinary>, OutOfWork> {
        if !self.graph.messages.is_empty() {
            return Ok(None);
        }
        let steps = rules::steps(self, None, &mut meter(self.graph))?;
        Ok(ordinary::net(&self, &steps))
    }

    /// The game in which all pools play, or only one.
    pub(crate) fn game(self, only: Option<ScopeId>) -> Result<Game, OutOfWork> {
        let mut meter = meter(self.graph);
        let steps = rules::steps(self, only, &mut meter)?;
        extended::game(self, steps, &mut meter)
    }

    /// The game whose traces are those that [overlapping instances](overlap) might add to.
    fn overlap_game(self, is_safe: bool) -> Result<Game, OutOfWork> {
        let mut meter = meter(self.graph);
        let mut steps = rules::steps(self, None, &mut meter)?;
        steps.extend(overlap::monitor(&self, &steps, is_safe));
        extended::game(self, steps, &mut meter)
    }
}
