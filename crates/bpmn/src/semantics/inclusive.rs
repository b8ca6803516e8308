//! The tokens that an inclusive join has to wait for (BPMN 2.0.2, inclusive gateway).

use std::collections::BTreeMap;

use wf2powl_net::{Meter, OutOfWork};

use super::step::Place;
use crate::read::graph::{Graph, Guard};
use crate::read::index::{EdgeId, NodeId, Table};

/// Some ways into a join, as bits.
type Ways = u32;

/// The ways into a join that a token can reach.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    /// By itself.
    own: Ways,
    /// By itself, or by the branch of a boundary event that does not interrupt.
    fills: Ways,
    /// In the diagram, a node gives its tokens in one step. So the join waits while the net takes
    /// several, which always go on.
    is_mid_step: bool,
}

impl Reach {
    fn of(own: Ways, fills: Ways) -> Self {
        Self {
            own,
            fills,
            is_mid_step: false,
        }
    }

    /// Whether the join waits for the token while these ways are marked. The standard's test is that
    /// it can reach an empty way and no marked one, and it is put to both kinds of path. So a join of
    /// an activity's own flow and its timer's branch waits for the activity (`own` has only the empty
    /// way), and a join inside that branch does not (`own` has no way, and `fills` the marked one).
    pub(super) fn blocks(self, marked: Ways) -> bool {
        let blocks = |ways: Ways| ways != 0 && ways & marked == 0;
        self.is_mid_step || blocks(self.own) || blocks(self.fills)
    }
}

/// Each place from which a path that does not pass the join leads to one of its ways in. `by_node`
/// has the places of each node.
pub(super) fn ways_reached(
    graph: &Graph,
    join: NodeId,
    by_node: &Table<NodeId, Vec<Place>>,
    meter: &mut Meter,
) -> Result<Vec<(Place, Reach)>, OutOfWork> {
    let starts_a_branch = |edge: EdgeId| {
        let edge = &graph.edges[edge];
        edge.guard == Guard::Attachment && !graph.nodes[edge.target].interrupts
    };
    let fills = Paths::to(graph, join, |_| true, meter)?;
    let own = Paths::to(graph, join, |edge| !starts_a_branch(edge), meter)?;

    let mut reached = Vec::new();
    for (edge, &fills) in &fills.of_edge {
        let own = own.of_edge.get(edge).copied().unwrap_or(0);
        reached.push((Place::Flow(*edge), Reach::of(own, fills)));
    }
    let in_mid_step = Reach {
        is_mid_step: true,
        ..Reach::default()
    };
    for (&v, &fills) in &fills.of_node {
        let own = own.of_node.get(&v).copied().unwrap_or(0);
        for &place in by_node[v].iter().filter(|place| place.moves_on()) {
            let reach = if place.is_mid_step(graph) {
                in_mid_step
            } else {
                Reach::of(own, fills)
            };
            reached.push((place, reach));
        }
        reached.push((Place::Running(v), Reach::of(own, fills)));
    }
    Ok(reached)
}

/// The ways into a join that each edge and node leads to.
#[derive(Default)]
struct Paths {
    of_edge: BTreeMap<EdgeId, Ways>,
    of_node: BTreeMap<NodeId, Ways>,
}

impl Paths {
    fn to(
        graph: &Graph,
        join: NodeId,
        is_followed: impl Fn(EdgeId) -> bool,
        meter: &mut Meter,
    ) -> Result<Self, OutOfWork> {
        let mut paths = Self::default();
        for (i, &way) in graph.incoming(join).iter().enumerate() {
            let bit = 1 << i;
            let mut pending = vec![way];
            while let Some(edge) = pending.pop() {
                meter.spend(1)?;
                *paths.of_edge.entry(edge).or_default() |= bit;
                let source = graph.edges[edge].source;
                let ways = paths.of_node.entry(source).or_default();
                if *ways & bit == 0 && source != join {
                    pending.extend(
                        graph
                            .incoming(source)
                            .iter()
                            .filter(|&&edge| is_followed(edge)),
                    );
                }
                *ways |= bit;
            }
        }
        Ok(paths)
    }
}
