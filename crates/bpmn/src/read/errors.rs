//! Errors that an end event throws and a boundary event of its subprocess catches. No other event
//! may interrupt a subprocess, as it could do so in any state.

use std::collections::{HashMap, HashSet};

use wf2powl_xml::ErrorKind;

use super::graph::{Graph, Guard};
use super::process::{CANCELLED, Kind, Refusal};

/// The boundary event that catches each end event that breaks out of a subprocess.
pub(super) fn catchers(graph: &Graph<'_>) -> Result<HashMap<u32, u32>, Refusal> {
    let mut catchers = HashMap::new();
    for (&host, scope) in graph.process.subprocesses.iter().zip(1..) {
        let edges = graph
            .outgoing
            .row(host as u32)
            .iter()
            .map(|&edge| graph.edge(edge));
        let attached = edges
            .filter(|edge| edge.guard == Guard::Interruption)
            .map(|edge| edge.target);
        let by_error = attached
            .clone()
            .filter_map(|v| Some((graph.node(v).error.as_deref()?, v)));
        let by_error: HashMap<&str, u32> = by_error.collect();
        let mut used = HashSet::new();
        for &v in graph.members.row(scope) {
            let event = graph.node(v);
            let Some(error) = event.error.as_deref().filter(|_| event.throws) else {
                continue;
            };
            let any = by_error.get("").filter(|_| error != CANCELLED);
            let catcher = by_error.get(error).or(any);
            let Some(&catcher) = catcher.filter(|_| event.kind == Kind::End && graph.is_end(v))
            else {
                let cause = "throws an error that no boundary event of its subprocess catches";
                let hint = "attach one to the subprocess, or make this a plain end event";
                return Err(event.refuse(ErrorKind::Unsupported, cause, hint));
            };
            catchers.insert(v, catcher);
            used.insert(catcher);
        }
        if let Some(other) = attached.clone().find(|v| !used.contains(v)) {
            let host = graph.node(host as u32).describe();
            let cause = format!("can cut off {host} at any point, which is not supported");
            let hint = "attach it to the tasks inside, or empty the subprocess";
            return Err(graph
                .node(other)
                .refuse(ErrorKind::Unsupported, &cause, hint));
        }
    }
    Ok(catchers)
}
