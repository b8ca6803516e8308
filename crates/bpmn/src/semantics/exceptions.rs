//! Where each terminate, error, escalation and cancel event takes effect.

use std::collections::{HashMap, HashSet};

use wf2powl_net::{Meter, OutOfWork};

use crate::read::graph::Graph;
use crate::read::index::{NodeId, ScopeId};
use crate::read::notes::{self, Notes};
use crate::read::process::{Definition, Exception, Kind};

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
    /// The catchers that never fire, as a nearer one takes all that they wait for.
    pub(crate) shadowed: HashSet<NodeId>,
}

impl Throws {
    /// Whether a boundary event or an event subprocess can be triggered from outside the diagram.
    /// An error that nothing here throws stands for one that a task raises.
    pub(super) fn fires_at_any_moment(&self, graph: &Graph, v: NodeId) -> bool {
        let node = &graph.nodes[v];
        if node.is_compensation() {
            return node.kind == Kind::Boundary && !graph.is_end(v);
        }
        let is_thrown = |d: &Definition| matches!(d, Definition::Exception(..));
        !self.shadowed.contains(&v)
            && (!self.throwers.contains_key(&v) || !node.definitions.iter().all(is_thrown))
    }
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
                        event.note(notes::UNCAUGHT, notes);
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
    }
    let watching = catchers
        .iter()
        .flat_map(|(&(scope, _), all)| all.iter().map(move |&v| (v, scope)));
    let mut unthrown = Vec::from_iter(watching.filter(|(v, _)| !throws.throwers.contains_key(v)));
    unthrown.sort_unstable();
    for (v, scope) in unthrown {
        let cover = cover(graph, v, scope, meter)?;
        if cover.is_some_caught && cover.is_some_free {
            graph.nodes[v].note(notes::PARTLY_SHADOWED, notes);
        } else if cover.is_some_caught {
            throws.shadowed.insert(v);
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

/// What becomes of the exceptions that tasks could raise for a catcher.
#[derive(Default)]
struct Cover {
    /// A nearer event takes those of some task.
    is_some_caught: bool,
    /// Those of some task get to the catcher, or it has another trigger.
    is_some_free: bool,
}

fn cover(
    graph: &Graph,
    catcher: NodeId,
    watched: ScopeId,
    meter: &mut Meter,
) -> Result<Cover, OutOfWork> {
    let mut cover = Cover::default();
    for definition in &graph.nodes[catcher].definitions {
        let Definition::Exception(kind, id) = definition else {
            return Ok(Cover::default());
        };
        let catches_it = |v: NodeId| {
            let mut fits = graph.nodes[v].definitions.iter();
            fits.any(|d| fit(graph, d, (*kind, id)).is_some_and(|fit| fit != Fit::NoCode))
        };
        let mut pending = vec![watched];
        while let Some(scope) = pending.pop() {
            let members = graph.members(scope);
            meter.spend(members.len())?;
            // An event subprocess beside the catcher is no nearer than it is.
            let is_nearer = |v: NodeId| {
                graph.nodes[v].is_event_subprocess && scope != graph.nodes[catcher].scope
            };
            if members.iter().any(|&v| is_nearer(v) && catches_it(v)) {
                cover.is_some_caught = true;
                continue;
            }
            // Nor do the exceptions of such a one come to the catcher: they leave the scope.
            let may_raise = |&&v: &&NodeId| {
                let is_beside = graph.nodes[v].is_event_subprocess && !is_nearer(v);
                graph.nodes[v].is_activity() && !is_beside && !graph.is_handler(v)
            };
            let activities = members.iter().filter(may_raise);
            // A subprocess with no activity inside stands for a task.
            cover.is_some_free |= activities.clone().next().is_none();
            for &v in activities {
                match graph.content(v) {
                    _ if graph.boundary_events(v).any(catches_it) => cover.is_some_caught = true,
                    Some(content) => pending.push(content),
                    None => cover.is_some_free = true,
                }
            }
        }
    }
    Ok(cover)
}
