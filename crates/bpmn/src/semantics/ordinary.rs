//! The steps as a workflow net with no test and no reset, in linear time. Most diagrams need no more.
//!
//! Each scope becomes a workflow net of its own, and these are put together. A step that clears
//! its scope is taken for a plain end where that can be right: if the result is safe and sound,
//! there was never another token to clear.

use std::collections::HashMap;

use wf2powl_complete::complete;
use wf2powl_net::{NetBuilder, PetriNet, PlaceId, TransitionId, WorkflowNet};

use super::context::Context;
use super::step::{Act, Empty, Place, Step};
use crate::read::index::ScopeId;
use crate::read::words::Words;

/// How many arcs the searches of one scope may follow.
const MAX_WORK: usize = 1 << 27;

#[derive(Clone, Debug)]
pub(crate) struct Ordinary {
    pub(crate) net: WorkflowNet,
    /// A fault of the net may be none of the diagram, as a token that is stuck may get cleared.
    pub(crate) omits_clearing: bool,
}

/// The net of one scope. Its first transitions are the steps.
struct ScopeNet<'a> {
    scope: ScopeId,
    steps: &'a [Step],
    net: WorkflowNet,
    /// The places of running subprocesses, and the sinks of steps that throw an exception.
    special: HashMap<PlaceId, Place>,
}

/// `None` if the diagram needs tests or resets, or has a node on no path to an end.
pub(super) fn net(context: &Context<'_>, steps: &[Step]) -> Option<Ordinary> {
    if !steps.iter().all(is_ordinary) {
        return None;
    }
    let words = Words::new(context.graph);
    let by_scope = steps.chunk_by(|a, b| a.scope == b.scope);
    let parts = by_scope.map(|steps| part(context, &words, steps));
    let mut parts = parts.collect::<Option<Vec<_>>>()?;
    let net = match parts.len() {
        1 => parts.pop()?.net,
        _ => join(context, &parts)?,
    };
    let clears = |step: &Step| step.clears.is_some() && !context.facts.is_sequential[step.scope];
    Some(Ordinary {
        net,
        omits_clearing: steps.iter().any(clears),
    })
}

fn is_ordinary(step: &Step) -> bool {
    let is_token = |place: &Place| !place.is_memory() && !matches!(place, Place::Listening(_));
    let ends_subprocess = matches!(
        (step.act, &step.empty[..]),
        (Act::Finish(_), [Empty::Scope(_)])
    );
    step.inputs.iter().chain(&step.outputs).all(is_token)
        && (step.empty.is_empty() || ends_subprocess)
        && step.resets.is_empty()
        && step.clears.is_none_or(|scope| scope == step.scope)
}

fn part<'a>(context: &Context<'_>, words: &Words<'_>, steps: &'a [Step]) -> Option<ScopeNet<'a>> {
    let graph = context.graph;
    let scope = steps[0].scope;
    let mut net = NetBuilder::new();
    if scope == ScopeId(0) && !graph.name.is_empty() {
        net.set_name(&graph.name);
    }
    let mut place_ids = HashMap::with_capacity(steps.len());
    let mut id_of = |net: &mut NetBuilder, place: Place| {
        *place_ids.entry(place).or_insert_with(|| {
            let p = net.place(place.id(graph));
            net.set_description(p, &place.describe(graph, words));
            p
        })
    };
    let source = id_of(&mut net, Place::Start(scope));
    let mut thrown = HashMap::new();
    let mut sinks = Vec::new();
    let mut clearing_sinks = Vec::new();
    for step in steps {
        let t = context.transition(&mut net, words, step.act);
        let is_own = |place: &&Place| place.scope(graph) == Some(scope);
        for &place in step.inputs.iter().filter(is_own) {
            let input = id_of(&mut net, place);
            net.input(input, t);
        }
        let exception = step.outputs.iter().find(|s| matches!(s, Place::Thrown(_)));
        if step.ends.is_some() || exception.is_some() {
            let sink = context.sink(&mut net, words, step.act);
            net.output(t, sink);
            thrown.extend(exception.map(|&place| (sink, place)));
            sinks.push(sink);
            clearing_sinks.extend(step.clears.map(|_| sink));
        }
        for &place in step
            .outputs
            .iter()
            .filter(is_own)
            .filter(|&s| Some(s) != exception)
        {
            let output = id_of(&mut net, place);
            net.output(t, output);
        }
    }
    let net = net.build().ok()?;
    // A token that no step takes is stuck, and has not ended.
    let has_dead_end = net
        .places()
        .filter(|&p| net.consumers(p).is_empty())
        .count()
        > sinks.len();
    // An exception can be led elsewhere only if every ending of the scope is a single token.
    let lone_sinks = if thrown.is_empty() {
        &clearing_sinks
    } else {
        &sinks
    };
    if has_dead_end || thrown.len() == sinks.len() || !may_be_reached_alone(&net, lone_sinks) {
        return None;
    }
    let mut finals = Vec::new();
    if !thrown.is_empty() {
        finals.extend(sinks.iter().map(|&sink| vec![sink]));
    }
    // Whatever keeps this from being a workflow net is left to the token game.
    let net = complete(net, &[source], &finals).ok()?;
    let running = place_ids
        .into_iter()
        .filter(|(place, _)| matches!(place, Place::Running(_)));
    let mut special = thrown;
    special.extend(running.map(|(place, p)| (p, place)));
    Some(ScopeNet {
        scope,
        steps,
        net,
        special,
    })
}

/// False if a sink can be reached through a split with a branch that cannot reach it.
///
/// Otherwise it is reached alone in a safe and sound net. The net is free-choice, so any other token
/// could be steered there too.
fn may_be_reached_alone(net: &PetriNet, sinks: &[PlaceId]) -> bool {
    if sinks.is_empty() || net.transitions().all(|t| net.outputs(t).len() == 1) {
        return true;
    }
    let mut place_seen = vec![None; net.place_count()];
    let mut transition_seen = vec![None; net.transition_count()];
    let mut work = 0;
    sinks.iter().all(|&sink| {
        let mut stack = vec![sink];
        let mut before = Vec::new();
        place_seen[sink.index()] = Some(sink);
        while let Some(p) = stack.pop() {
            for &t in net.producers(p) {
                if transition_seen[t.index()].replace(sink) != Some(sink) {
                    let is_new = |q: &&PlaceId| place_seen[q.index()].replace(sink) != Some(sink);
                    stack.extend(net.inputs(t).iter().filter(is_new));
                    before.push(t);
                    work += net.inputs(t).len() + net.outputs(t).len();
                }
            }
        }
        let mut outputs = before.iter().flat_map(|&t| net.outputs(t));
        work <= MAX_WORK && outputs.all(|p| place_seen[p.index()] == Some(sink))
    })
}

/// Puts the net of each subprocess between its beginning and its end, and the pools side by side.
fn join(context: &Context<'_>, parts: &[ScopeNet<'_>]) -> Option<WorkflowNet> {
    let graph = context.graph;
    let mut flat = NetBuilder::new();
    if let Some(name) = parts[0].net.name() {
        flat.set_name(name);
    }
    // The places by which the steps of one scope reach into another.
    let mut borders: HashMap<Place, PlaceId> = HashMap::new();
    let mut copies: Vec<Vec<Option<PlaceId>>> = Vec::new();
    for part in parts {
        let net = &part.net;
        let own = Vec::from_iter(net.places().map(|p| {
            match part.special.get(&p) {
                // The content of a subprocess stands in for the token that says that it runs.
                Some(Place::Running(_)) => None,
                Some(&place) => Some(
                    *borders
                        .entry(place)
                        .or_insert_with(|| flat.place_like(net, p)),
                ),
                None => Some(flat.place_like(net, p)),
            }
        }));
        borders.insert(Place::Start(part.scope), own[net.source().index()]?);
        borders.insert(Place::Ended(part.scope), own[net.sink().index()]?);
        copies.push(own);
    }
    for (part, own) in parts.iter().zip(&copies) {
        let net = &part.net;
        let copy = |set: &[PlaceId]| Vec::from_iter(set.iter().filter_map(|p| own[p.index()]));
        for t in net.transitions() {
            let mut inputs = copy(net.inputs(t));
            let mut outputs = copy(net.outputs(t));
            if let Some(step) = part.steps.get(t.index()) {
                let is_inner = |place: &&Place| place.scope(graph) != Some(part.scope);
                for (place_ids, places) in
                    [(&mut inputs, &step.inputs), (&mut outputs, &step.outputs)]
                {
                    for place in places.iter().filter(is_inner) {
                        place_ids.push(*borders.get(place)?);
                    }
                }
            } else if net.inputs(t).iter().any(|p| part.special.contains_key(p)) {
                // An exception goes to its catcher, and not to the end of its scope.
                continue;
            }
            let copy = copy_transition(&mut flat, net, t);
            flat.connect(&inputs, copy, &outputs);
        }
    }
    let of_pools =
        |place: fn(ScopeId) -> Place| Vec::from_iter(graph.pools().map(|p| borders[&place(p)]));
    complete(
        flat.build().ok()?,
        &of_pools(Place::Start),
        &[of_pools(Place::Ended)],
    )
    .ok()
}

fn copy_transition(flat: &mut NetBuilder, net: &PetriNet, t: TransitionId) -> TransitionId {
    let copy = if net.is_auxiliary(t) {
        flat.auxiliary_transition(net.transition_id(t))
    } else {
        flat.transition(net.transition_id(t), net.label(t))
    };
    flat.set_description(copy, &net.describe(t));
    copy
}
