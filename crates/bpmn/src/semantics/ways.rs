//! The ways in which a token comes into a node: by flows, by a trigger, or with its scope.

use super::context::{Context, MAX_JOINED, Wait};
use super::messages::Receipt;
use super::step::{Act, Empty, Place, Step};
use crate::read::graph::Starts;
use crate::read::index::{NodeId, ScopeId};
use crate::read::process::{Kind, Repeat};

/// The first half of a step into a node.
#[derive(Clone, Debug)]
pub(super) struct Way {
    pub(super) step: Step,
    pub(super) wait: Wait,
}

/// How a scope starts.
pub(super) struct Opening {
    pub(super) starts: Starts,
    /// What gets a token when it does.
    pub(super) outputs: Vec<Place>,
    /// The node that takes the scope's first token itself, as nothing else needs one.
    pub(super) sole_node: Option<NodeId>,
}

impl Opening {
    pub(super) fn new(context: &Context<'_>, scope: ScopeId) -> Self {
        let graph = context.graph;
        let starts = graph.starts(scope);
        let mut outputs = Vec::new();
        if !graph.scopes[scope].is_ad_hoc {
            outputs.extend(starts.together.iter().map(|&v| Place::Entry(v)));
        }
        if graph.scopes[scope].is_ad_hoc || context.event_subprocesses(scope).next().is_some() {
            outputs.push(Place::Listening(scope));
            outputs.extend(context.timers(context.event_subprocesses(scope)));
        }
        let sole_node = match (&starts.alternatives[..], &outputs[..]) {
            // A token that waits for a message must lie at its node, where a diagnosis finds it.
            ([], &[Place::Entry(v)]) if context.facts.messages.receipt(v) != Receipt::Before => {
                Some(v)
            }
            _ => None,
        };
        Self {
            starts,
            outputs,
            sole_node,
        }
    }
}

pub(super) fn ways(context: &Context<'_>, opening: &Opening, v: NodeId) -> Vec<Way> {
    let graph = context.graph;
    let node = &graph.nodes[v];
    let mut step = Step::new(Act::Route(v), node.scope, &[]);
    step.enters = true;
    let way = |step, wait| Way { step, wait };
    if graph.is_handler(v) {
        vec![way(step.taking([Place::Entry(v)]), Wait::AtNode)]
    } else if node.is_triggered() {
        by_trigger(context, v, &step)
    } else if !graph.incoming(v).is_empty() {
        by_flows(context, v, &step)
    } else if opening.starts.alternatives.binary_search(&v).is_ok() {
        as_start(context, v, &step.giving(opening.outputs.clone()))
    } else if graph.scopes[node.scope].is_ad_hoc {
        let step = step.reading(Place::Listening(node.scope));
        vec![way(step.unless([Empty::Branch(v)]), Wait::InPlace)]
    } else if opening.sole_node == Some(v) {
        vec![way(step.taking([Place::Start(node.scope)]), Wait::AtNode)]
    } else {
        vec![way(step.taking([Place::Entry(v)]), Wait::AtNode)]
    }
}

/// Into a start event, which takes the first token of its scope.
fn as_start(context: &Context<'_>, v: NodeId, step: &Step) -> Vec<Way> {
    let Context { graph, facts, .. } = *context;
    let node = &graph.nodes[v];
    let start = Place::Start(node.scope);
    let first = |wait| Way {
        step: step.clone().taking([start]),
        wait,
    };
    if !facts.messages.starts_pool(graph, v) {
        return vec![first(Wait::InPlace)];
    }
    let mut ways = Vec::from_iter(node.has_other_trigger().then(|| first(Wait::Never)));
    if facts.bounds.may_restart(node.scope) {
        // Any instance may be the first, after which no other start event is left.
        let mut step = step.clone().unless([Empty::Instance(node.scope)]);
        step.resets.push(start);
        step.forgets = Some(node.scope);
        ways.push(Way {
            step,
            wait: Wait::InPlace,
        });
    } else {
        ways.push(first(Wait::InPlace));
    }
    ways
}

fn by_flows(context: &Context<'_>, v: NodeId, step: &Step) -> Vec<Way> {
    let graph = context.graph;
    let edges = graph.incoming(v);
    let mut ways = Vec::new();
    let mut add = |step, wait| ways.push(Way { step, wait });
    if context.waits_for_all(v) {
        let all = edges.iter().map(|&edge| Place::Flow(edge));
        add(step.clone().taking(all), Wait::InPlace);
    } else if let Some(join) = context.wide_join(v) {
        add(step.clone().taking([join.last_place(v)]), Wait::InPlace);
    } else if context.looks_upstream(v) {
        assert!(edges.len() <= MAX_JOINED, "wider joins are refused");
        for marked in 1..1u32 << edges.len() {
            let chosen = (0..edges.len()).filter(|i| marked >> i & 1 == 1);
            let step = step.clone().taking(chosen.map(|i| Place::Flow(edges[i])));
            add(step.unless([Empty::Upstream(v, marked)]), Wait::InPlace);
        }
    } else {
        for &edge in edges {
            let mut step = step.clone();
            if context.is_taken_from_gateway(edge) {
                step.via = Some(edge);
                add(
                    step.taking([Place::Done(graph.edges[edge].source)]),
                    Wait::InPlace,
                );
            } else {
                add(step.taking([Place::Flow(edge)]), Wait::AtNode);
            }
        }
    }
    ways
}

/// Into a boundary event or an event subprocess.
fn by_trigger(context: &Context<'_>, v: NodeId, step: &Step) -> Vec<Way> {
    let Context { graph, facts, .. } = *context;
    let node = &graph.nodes[v];
    let host = (node.kind == Kind::Boundary).then(|| graph.host(v));
    let mut ways = Vec::new();
    let owner = graph.scopes[node.scope].owner;
    let interrupted = owner.filter(|_| node.is_event_subprocess && node.interrupts);
    let failed = interrupted.and_then(|owner| context.failure_flag(owner));
    let mut add = |step: Step, wait| {
        let step = step.giving(failed);
        ways.push(Way { step, wait })
    };
    let once_at_a_time = [Empty::Branch(v)];

    // A shadowed catcher gets a step that never fires, so that it shows up as dead.
    if facts.throws.throwers.contains_key(&v) || facts.throws.shadowed.contains(&v) {
        let step = step.clone();
        if node.interrupts {
            let step = step.taking(host.map(Place::Running));
            add(step.taking([Place::Thrown(v)]), Wait::Never);
        } else {
            add(
                step.taking([Place::Raised(v)]).unless(once_at_a_time),
                Wait::Never,
            );
        }
    }
    if !facts.throws.fires_at_any_moment(graph, v) {
        return ways;
    }
    let wait = Wait::InPlace;
    let inside = host.map_or(Some(node.scope), |host| graph.content(host));
    // An exception that is on its way has interrupted the subprocess already.
    let siblings = host
        .into_iter()
        .flat_map(|host| graph.boundary_events(host));
    let thrown = siblings.filter(|u| facts.throws.throwers.contains_key(u));
    let step = step
        .clone()
        .unless(thrown.map(|u| Empty::Place(Place::Thrown(u))));
    for place in watched(context, v, host) {
        let mut step = step.clone();
        if node.interrupts {
            step.clears = inside;
            add(step.taking([place]), wait);
        } else if node.fires_once() {
            add(step.reading(place).taking([Place::Armed(v)]), wait);
        } else {
            add(step.reading(place).unless(once_at_a_time), wait);
        }
    }
    if node.interrupts && host.is_some_and(|host| context.can_time_out(host)) {
        add(step.taking([Place::TimedOut(v)]), Wait::Never);
    }
    ways
}

/// The places of which one must hold a token for a trigger to count.
fn watched(context: &Context<'_>, v: NodeId, host: Option<NodeId>) -> Vec<Place> {
    let node = &context.graph.nodes[v];
    let Some(host) = host else {
        return vec![Place::Listening(node.scope)];
    };
    if context.graph.content(host).is_some() {
        // A loop that runs no round has still been active. An event that interrupts can tell that
        // from the beginning of a round only if that has a label.
        let activity = &context.graph.nodes[host];
        let may_skip =
            activity.repeat == Repeat::ZeroOrMore && (!node.interrupts || activity.is_atomic());
        let before = may_skip.then_some(Place::Ready(host));
        return before.into_iter().chain([Place::Running(host)]).collect();
    }
    match (node.interrupts, context.facts.messages.receipt(host)) {
        (true, Receipt::Reply) => vec![Place::Awaiting(host)],
        (true, _) => vec![Place::Over(host)],
        (false, Receipt::Never) => vec![Place::Ready(host)],
        (false, Receipt::Before) => vec![Place::Waiting(host), Place::Ready(host)],
        (false, Receipt::Reply) => vec![Place::Ready(host), Place::Awaiting(host)],
    }
}
