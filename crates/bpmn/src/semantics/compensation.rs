//! Which activities each compensation undoes, and in which order (BPMN 2.0.2, compensation).

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use wf2powl_net::{Meter, OutOfWork};

use super::exceptions::{Effect, Throws};
use super::loops::Loops;
use crate::read::graph::Graph;
use crate::read::index::{NodeId, ScopeId, Table};
use crate::read::notes::{self, Notes};
use crate::read::process::Kind;

#[derive(Clone, Debug, Default)]
pub(crate) struct Compensations {
    /// By the event that compensates: one that throws, or the catcher of a cancel.
    by_event: BTreeMap<NodeId, Compensation>,
    /// For each activity with a handler, the events that may call it.
    callers: HashMap<NodeId, Vec<NodeId>>,
    /// The activities whose completion has to be remembered.
    recorded: HashSet<NodeId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Compensation {
    /// There is at least one.
    pub(super) undos: Vec<Undo>,
    /// Whether the event keeps its token until the handlers have ended.
    pub(super) waits: bool,
    /// The transaction that is cancelled first, if no boundary event does that.
    pub(super) cancels: Option<ScopeId>,
}

/// An activity with a handler.
#[derive(Clone, Debug)]
pub(super) struct Undo {
    pub(super) activity: NodeId,
    /// The subprocesses between it and the event, which must have completed too.
    pub(super) within: Vec<NodeId>,
    /// The activities that came later, and so are undone before it.
    pub(super) later: Vec<NodeId>,
}

impl Compensations {
    pub(super) fn new(
        graph: &Graph,
        throws: &Throws,
        notes: &mut Notes,
        meter: &mut Meter,
    ) -> Result<Self, OutOfWork> {
        let mut all = Self::default();
        let mut loops = None;
        for (v, event) in graph.nodes.entries() {
            let effects = throws.effects.get(&v).map_or(&[][..], Vec::as_slice);
            let is_uncaught = effects.contains(&Effect::Ends(graph.pool_of(v)));
            let cancels = (event.is_cancel() && is_uncaught).then_some(event.scope);
            let mut waits = true;
            let mut candidates = Vec::new();
            if let Some(thrown) = event.thrown_compensation() {
                event.note(notes::COMPENSATION, notes);
                waits = thrown.waits;
                candidates = in_sight(graph, event.scope);
                meter.spend(candidates.len())?;
                let only = &thrown.activity;
                candidates.retain(|&a| only.is_empty() || graph.nodes[a].id == *only);
            } else if event.is_cancel() && event.kind == Kind::Boundary {
                let transaction = graph.content(graph.host(v));
                candidates.extend(transaction.iter().flat_map(|&scope| graph.members(scope)));
            } else if let Some(transaction) = cancels {
                candidates.extend(graph.members(transaction));
            }
            let mut undos = undos(graph, candidates, meter)?;
            if undos.is_empty() {
                continue;
            }
            event.note(notes::COMPENSATION, notes);
            let loops = match &mut loops {
                Some(found) => found,
                none => none.insert(Loops::find(graph, meter)?),
            };
            order(graph, loops, &mut undos, meter)?;
            for undo in &undos {
                all.callers.entry(undo.activity).or_default().push(v);
                all.recorded.insert(undo.activity);
                all.recorded.extend(&undo.within);
            }
            let compensation = Compensation {
                undos,
                waits,
                cancels,
            };
            all.by_event.insert(v, compensation);
        }
        Ok(all)
    }

    pub(crate) fn of(&self, event: NodeId) -> Option<&Compensation> {
        self.by_event.get(&event)
    }

    pub(super) fn callers(&self, activity: NodeId) -> &[NodeId] {
        self.callers.get(&activity).map_or(&[], Vec::as_slice)
    }

    pub(super) fn is_recorded(&self, activity: NodeId) -> bool {
        self.recorded.contains(&activity)
    }

    /// For each node, the scope that waits for its token and clears it. That is its own, but a handler
    /// runs for the events that call it, in the innermost scope around it that holds one of them.
    pub(super) fn running_scopes(&self, graph: &Graph) -> Table<NodeId, ScopeId> {
        let mut scopes = Table::from(Vec::from_iter(graph.nodes.iter().map(|node| node.scope)));
        for (activity, events) in self.callers.iter().collect::<BTreeMap<_, _>>() {
            let handler = graph.handlers[activity];
            let around = events
                .iter()
                .flat_map(|&v| graph.outwards(graph.nodes[v].scope));
            let around: HashSet<ScopeId> = around.collect();
            let mut outwards = graph.outwards(graph.nodes[handler].scope);
            scopes[handler] = outwards
                .find(|it| around.contains(it))
                .unwrap_or(scopes[handler]);
        }
        scopes
    }

    /// The handlers that some event may call.
    pub(super) fn handlers<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = NodeId> {
        self.callers.keys().map(|activity| graph.handlers[activity])
    }
}

/// The nodes that a throw in `scope` covers. An event subprocess acts for the scope around it.
fn in_sight(graph: &Graph, scope: ScopeId) -> Vec<NodeId> {
    let mut nodes = graph.members(scope).to_vec();
    let owner = graph.scopes[scope].owner.map(|v| &graph.nodes[v]);
    if let Some(owner) = owner.filter(|owner| owner.is_event_subprocess) {
        nodes.extend(graph.members(owner.scope));
    }
    nodes
}

/// The candidates with a handler. A subprocess without one is undone through the activities in it.
fn undos(
    graph: &Graph,
    candidates: Vec<NodeId>,
    meter: &mut Meter,
) -> Result<Vec<Undo>, OutOfWork> {
    let mut pending = Vec::from_iter(candidates.into_iter().map(|v| (v, Vec::new())));
    let mut undos = Vec::new();
    while let Some((activity, mut within)) = pending.pop() {
        meter.spend(1)?;
        if graph.is_handler(activity) || graph.nodes[activity].is_event_subprocess {
            continue;
        }
        match (graph.handlers.get(&activity), graph.content(activity)) {
            (Some(&handler), _) if graph.is_handler(handler) => undos.push(Undo {
                activity,
                within,
                later: Vec::new(),
            }),
            (_, Some(content)) => {
                within.push(activity);
                let members = graph.members(content);
                meter.spend(members.len().saturating_mul(within.len()))?;
                pending.extend(members.iter().map(|&v| (v, within.clone())));
            }
            _ => {}
        }
    }
    undos.sort_unstable_by_key(|undo| undo.activity);
    Ok(undos)
}

/// Fills in [`Undo::later`]. Two activities are compared where their ways down through the
/// subprocesses part: one is later if flows lead there from the other within one round, and
/// none lead back.
fn order(
    graph: &Graph,
    loops: &Loops,
    undos: &mut [Undo],
    meter: &mut Meter,
) -> Result<(), OutOfWork> {
    let paths =
        Vec::from_iter((undos.iter()).map(|undo| [&undo.within[..], &[undo.activity]].concat()));
    let mut after = HashMap::new();
    for &v in paths.iter().flatten() {
        if let Entry::Vacant(entry) = after.entry(v) {
            entry.insert(loops.after(graph, v, meter)?);
        }
    }
    for (undo, own) in undos.iter_mut().zip(&paths) {
        meter.spend(paths.len().saturating_mul(own.len()))?;
        for other in &paths {
            let parting = own.iter().zip(other).find(|(a, b)| a != b);
            if parting.is_some_and(|(a, b)| after[a].contains(b) && !after[b].contains(a)) {
                undo.later.extend(other.last());
            }
        }
    }
    Ok(())
}
