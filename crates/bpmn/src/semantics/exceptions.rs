//! Where each terminate, error, escalation, cancel and compensation event takes effect.

use std::collections::HashMap;

use wf2powl_net::{Meter, OutOfWork};

use crate::read::graph::Graph;
use crate::read::index::{NodeId, ScopeId};
use crate::read::process::{Definition, Exception, Kind, Notes};

const UNCAUGHT: &str = "an error or cancel event that nothing catches is read as ending its pool";
const COMPENSATION: &str = "compensation is read as running the handlers of the activities that \
                            have completed, once each, in any order";

/// What a throwing event does beside passing its token on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// Removes every token of a scope, which then ends.
    Ends(ScopeId),
    /// Triggers a boundary event or an event subprocess.
    Triggers(NodeId),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Throws {
    /// The effects of an event, of which one occurs.
    pub(crate) effects: HashMap<NodeId, Vec<Effect>>,
    /// The events that trigger each catcher.
    pub(crate) throwers: HashMap<NodeId, Vec<NodeId>>,
    /// The activities that a compensation event undoes if they have completed.
    pub(crate) undone: HashMap<NodeId, Vec<NodeId>>,
}

pub(super) fn resolve(
    graph: &Graph,
    notes: &mut Notes,
    meter: &mut Meter,
) -> Result<Throws, OutOfWork> {
    let mut catchers: HashMap<(ScopeId, Kind), Vec<NodeId>> = HashMap::new();
    for (v, node) in graph.nodes.entries().filter(|(_, n)| n.is_triggered()) {
        let (watched, kind) = match node.kind {
            Kind::Boundary => (graph.content(graph.host(v)), Kind::Boundary),
            _ => (Some(node.scope), Kind::Start),
        };
        if let Some(scope) = watched {
            catchers.entry((scope, kind)).or_default().push(v);
        }
    }
    let mut throws = Throws::default();
    for (v, event) in graph.nodes.entries().filter(|(_, node)| node.throws) {
        let mut effects = Vec::new();
        for definition in &event.definitions {
            match definition {
                Definition::Terminate if graph.is_end(v) => effects.push(Effect::Ends(event.scope)),
                // Editors write an intermediate "multiple" event with definitions that only an end
                // event may have.
                Definition::Exception(kind, id)
                    if graph.is_end(v) || *kind == Exception::Escalation =>
                {
                    let found = nearest(graph, &catchers, event.scope, (*kind, id), meter)?;
                    if found.is_empty() && *kind != Exception::Escalation {
                        notes.add(event.at, UNCAUGHT);
                        effects.push(Effect::Ends(graph.pool_of(v)));
                    }
                    for catcher in found {
                        throws.throwers.entry(catcher).or_default().push(v);
                        effects.push(Effect::Triggers(catcher));
                    }
                }
                _ => {}
            }
        }
        effects.dedup();
        if !effects.is_empty() {
            throws.effects.insert(v, effects);
        }
        if let Some(activity) = event.compensates() {
            notes.add(event.at, COMPENSATION);
            let undone = undone(graph, event.scope, activity, meter)?;
            throws
                .undone
                .extend((!undone.is_empty()).then_some((v, undone)));
        }
    }
    Ok(throws)
}

/// The equally good catchers at the nearest level that has any.
fn nearest(
    graph: &Graph,
    catchers: &HashMap<(ScopeId, Kind), Vec<NodeId>>,
    origin: ScopeId,
    thrown: (Exception, &str),
    meter: &mut Meter,
) -> Result<Vec<NodeId>, OutOfWork> {
    let mut comes_from_handler = false;
    for scope in graph.outwards(origin) {
        // An event subprocess is outside the reach of its own kind, or it could catch itself.
        let levels = [Kind::Start, Kind::Boundary].into_iter();
        for level in levels.skip(usize::from(comes_from_handler)) {
            let candidates = catchers.get(&(scope, level)).map_or(&[][..], Vec::as_slice);
            let mut fitting = Vec::new();
            for &v in candidates {
                let definitions = &graph.nodes[v].definitions;
                meter.spend(1 + definitions.len())?;
                let fits = definitions.iter().filter_map(|d| fit(graph, d, thrown));
                fitting.extend(fits.min().map(|fit| (fit, v)));
            }
            if let Some(&(best, _)) = fitting.iter().min() {
                fitting.retain(|&(fit, _)| fit == best);
                return Ok(fitting.into_iter().map(|(_, v)| v).collect());
            }
        }
        meter.spend(1)?;
        let owner = graph.scopes[scope].owner;
        comes_from_handler = owner.is_some_and(|v| graph.nodes[v].is_event_subprocess);
    }
    Ok(Vec::new())
}

/// How well a catcher fits, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    SameCode,
    NamesNothing,
    /// It names another error, but that has no code.
    NoCode,
}

fn fit(graph: &Graph, catcher: &Definition, (kind, thrown): (Exception, &str)) -> Option<Fit> {
    let Definition::Exception(caught_kind, caught) = catcher else {
        return None;
    };
    let code = graph.codes.get(caught);
    let has_same_code = code.is_some_and(|c| !c.is_empty() && Some(c) == graph.codes.get(thrown));
    if *caught_kind != kind {
        None
    } else if caught == thrown || has_same_code {
        Some(Fit::SameCode)
    } else if caught.is_empty() {
        Some(Fit::NamesNothing)
    } else {
        code.filter(|code| code.is_empty()).map(|_| Fit::NoCode)
    }
}

/// The activities with a handler that a throw in `scope` covers. A subprocess without a handler of
/// its own is undone through the activities in it.
fn undone(
    graph: &Graph,
    scope: ScopeId,
    only: &str,
    meter: &mut Meter,
) -> Result<Vec<NodeId>, OutOfWork> {
    let mut pending = graph.members(scope).to_vec();
    let owner = graph.scopes[scope].owner.map(|v| &graph.nodes[v]);
    if let Some(owner) = owner.filter(|owner| owner.is_event_subprocess) {
        pending.extend(graph.members(owner.scope));
    }
    meter.spend(pending.len())?;
    pending.retain(|&v| only.is_empty() || graph.nodes[v].id == only);
    let mut found = Vec::new();
    while let Some(v) = pending.pop() {
        meter.spend(1)?;
        if graph.is_handler(v) || graph.nodes[v].is_event_subprocess {
            continue;
        }
        match (graph.handlers.get(&v), graph.content(v)) {
            (Some(&handler), _) if graph.is_handler(handler) => found.push(v),
            (_, Some(content)) => pending.extend(graph.members(content)),
            _ => {}
        }
    }
    found.sort_unstable();
    Ok(found)
}
