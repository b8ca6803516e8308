//! The tokens that an inclusive join has to wait for (BPMN 2.0.2, inclusive gateway).

use std::collections::BTreeMap;

use wf2powl_net::{Meter, OutOfWork};

use super::step::Site;
use crate::read::graph::Graph;
use crate::read::index::{EdgeId, NodeId, Table};

/// Each site from which a path that does not pass the join leads to one of its ways in, with those
/// ways as bits. `by_node` has the sites of each node.
pub(super) fn ways_reached(
    graph: &Graph,
    join: NodeId,
    by_node: &Table<NodeId, Vec<Site>>,
    meter: &mut Meter,
) -> Result<Vec<(Site, u32)>, OutOfWork> {
    let mut of_edge: BTreeMap<EdgeId, u32> = BTreeMap::new();
    let mut of_node: BTreeMap<NodeId, u32> = BTreeMap::new();
    for (i, &way) in graph.incoming(join).iter().enumerate() {
        let bit = 1 << i;
        let mut pending = vec![way];
        while let Some(edge) = pending.pop() {
            meter.spend(1)?;
            *of_edge.entry(edge).or_default() |= bit;
            let source = graph.edges[edge].source;
            let ways = of_node.entry(source).or_default();
            if *ways & bit == 0 && source != join {
                pending.extend(graph.incoming(source));
            }
            *ways |= bit;
        }
    }
    let mut reached = Vec::new();
    for (&edge, &ways) in &of_edge {
        reached.extend([(Site::Flow(edge), ways), (Site::Undecided(edge), ways)]);
    }
    for (&v, &ways) in &of_node {
        let is_inside =
            |site: &&Site| !matches!(site, Site::Flow(_) | Site::Undecided(_) | Site::Running(_));
        reached.extend(
            by_node[v]
                .iter()
                .filter(is_inside)
                .map(|&site| (site, ways)),
        );
        reached.push((Site::Running(v), ways));
    }
    Ok(reached)
}
