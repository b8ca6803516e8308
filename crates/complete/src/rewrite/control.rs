//! From the complete runs of a part to a safe and sound net that has exactly those.
//!
//! The safe places stay, and each variant becomes an ordinary transition on them. That net has all
//! the runs, but may enable a variant where the part does not, or where the run could no longer
//! complete. There the variant is *forbidden*. One more token, on *control places*, rules those
//! steps out: it remembers as little as it can, and only the variants that need it touch it, so all
//! others stay concurrent. It exists only between two moments at which the part has a single token.
//!
//! Every state of the run graph thus has a marking that enables exactly its arcs. As each state
//! can reach the end, and each transition comes from an arc, the net is safe and sound.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use wf2powl_graph::{Rows, strong_components};
use wf2powl_net::{Meter, OutOfWork, PlaceId, TransitionId, tokens};

use super::classes::{Classes, Outcome};
use super::graph::{Arc, END, RunGraph, START, VariantId};
use crate::space::State;

/// For each arc, how much work may go into finding what is forbidden, and into merging states.
const WORK_PER_ARC: usize = 64;
/// The same, for any graph.
const BASE_WORK: usize = 1 << 22;
/// How many outcomes of variants in states may be stored for merging.
const MAX_OUTCOMES: usize = 1 << 21;

/// A place of a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Start,
    End,
    Place(PlaceId),
    Control(State),
}

pub(super) struct PlannedStep {
    /// The step of the part that this is a copy of.
    pub(super) origin: Option<TransitionId>,
    pub(super) inputs: Vec<Slot>,
    pub(super) outputs: Vec<Slot>,
}

/// A safe and sound workflow net from [`Slot::Start`] to [`Slot::End`].
pub(super) type Plan = Vec<PlannedStep>;

/// `is_visible` says which steps matter most to keep concurrent.
pub(super) fn plan(graph: &RunGraph, is_visible: impl Fn(TransitionId) -> bool) -> Plan {
    let mut work = Meter::new(BASE_WORK + WORK_PER_ARC * graph.arcs.len());
    let phase = phases(graph);
    // Without the list, all that is known is that a control place for each state is enough.
    let forbidden = forbidden(graph, &phase, &mut work).ok();

    let mut needs_control = vec![forbidden.is_none(); graph.state_count()];
    let mut is_bound = vec![forbidden.is_none(); graph.variants.len()];
    // A variant without inputs is forbidden at least before the start and after the end.
    let inputless = (graph.arcs.iter()).filter(|arc| graph.variant(arc.variant).inputs.is_empty());
    let inputless = inputless.map(|arc| (arc.from, arc.variant));
    for (state, variant) in inputless.chain(forbidden.iter().flatten().copied()) {
        is_bound[variant.index()] = true;
        if let Some(phase) = phase[state.index()] {
            needs_control[phase] = true;
        }
    }
    let is_controlled = |state: State| phase[state.index()].is_some_and(|p| needs_control[p]);

    let classes = (forbidden.filter(|_| needs_control.contains(&true)))
        .filter(|forbidden| forbidden.len() + graph.arcs.len() <= MAX_OUTCOMES)
        .map(|forbidden| merge(graph, &forbidden, is_controlled, is_visible, &mut work));
    let control = |state: State| match state {
        START => Some(Slot::Start),
        END => Some(Slot::End),
        _ if is_controlled(state) => {
            let class = classes.as_ref().map_or(state, |c| c.root(state));
            Some(Slot::Control(class))
        }
        _ => None,
    };
    for arc in &graph.arcs {
        is_bound[arc.variant.index()] |= control(arc.from) != control(arc.to);
    }

    let mut seen = FxHashSet::default();
    let mut plan = Plan::new();
    for arc in &graph.arcs {
        let control = |state| control(state).filter(|_| is_bound[arc.variant.index()]);
        if seen.insert((arc.variant, control(arc.from))) {
            let variant = graph.variant(arc.variant);
            let slots = |places: &[PlaceId], state| {
                let places = places.iter().map(|&p| Slot::Place(p));
                places.chain(control(state)).collect()
            };
            plan.push(PlannedStep {
                origin: variant.step,
                inputs: slots(&variant.inputs, arc.from),
                outputs: slots(&variant.outputs, arc.to),
            });
        }
    }
    // Copies stay in the order of the file.
    plan.sort_by_key(|step| step.origin);
    plan
}

/// For each state its phase, numbered below the number of states. A state is in none if it has one
/// token, in a place that no other state marks: that token says all there is to know. The other
/// states fall into phases that share no arc, place or variant, so each can have its own control.
fn phases(graph: &RunGraph) -> Vec<Option<usize>> {
    let mut times_marked = vec![0_usize; graph.place_count];
    for p in graph.marked.values() {
        times_marked[p.index()] += 1;
    }
    // A step without inputs needs a control token to tie it to the run.
    let mut needs_anchor = vec![false; graph.state_count()];
    for arc in &graph.arcs {
        needs_anchor[arc.from.index()] |= graph.variant(arc.variant).inputs.is_empty();
    }
    let is_in_phase = |state: State| match graph.marked.row(state.0) {
        [only] => times_marked[only.index()] > 1 || needs_anchor[state.index()],
        _ => state != START && state != END,
    };
    let mut first_marking = vec![None; graph.place_count];
    let mut first_firing = vec![None; graph.variants.len()];
    let mut links = FxHashSet::default();
    for state in graph.states().filter(|&state| is_in_phase(state)) {
        for p in graph.marked.row(state.0) {
            let first = *first_marking[p.index()].get_or_insert(state);
            links.insert((first, state));
        }
    }
    for arc in graph.arcs.iter().filter(|arc| is_in_phase(arc.from)) {
        let first = *first_firing[arc.variant.index()].get_or_insert(arc.from);
        links.insert((first, arc.from));
        if is_in_phase(arc.to) {
            links.insert((arc.from, arc.to));
        }
    }
    let both_ways = links.iter().flat_map(|&(a, b)| [(a.0, b.0), (b.0, a.0)]);
    let neighbours = Rows::new(graph.state_count(), both_ways);
    let (_, component) = strong_components(&neighbours, graph.states().map(|state| state.0));
    let phase = |state: State| is_in_phase(state).then_some(component[state.index()] as usize);
    graph.states().map(phase).collect()
}

/// Each variant that the marking of a state enables, though the state has no arc for it.
fn forbidden(
    graph: &RunGraph,
    phase: &[Option<usize>],
    work: &mut Meter,
) -> Result<Vec<(State, VariantId)>, OutOfWork> {
    let ids = (0..graph.variants.len() as u32).map(VariantId);
    let by_input = ids.filter_map(|v| Some((graph.variant(v).inputs.first()?.index() as u32, v)));
    let by_input = Rows::new(graph.place_count, by_input);
    let mut inputless: FxHashMap<usize, Vec<VariantId>> = FxHashMap::default();
    let mut is_listed = vec![false; graph.variants.len()];
    for arc in &graph.arcs {
        if let Some(phase) = phase[arc.from.index()]
            && graph.variant(arc.variant).inputs.is_empty()
            && !std::mem::replace(&mut is_listed[arc.variant.index()], true)
        {
            inputless.entry(phase).or_default().push(arc.variant);
        }
    }
    let out = graph.arcs.iter().map(|arc| (arc.from.0, arc.variant));
    let mut out = Rows::new(graph.state_count(), out);
    out.sort_rows();

    let mut memory = Meter::new(MAX_OUTCOMES);
    let mut forbidden = Vec::new();
    for state in graph.states() {
        let Some(phase) = phase[state.index()] else {
            continue;
        };
        let marked = graph.marked.row(state.0);
        let candidates = marked.iter().flat_map(|p| by_input.row(p.index() as u32));
        for &variant in candidates.chain(inputless.get(&phase).into_iter().flatten()) {
            work.spend(1)?;
            if tokens::covers(marked, &graph.variant(variant).inputs)
                && out.row(state.0).binary_search(&variant).is_err()
            {
                memory.spend(1)?;
                forbidden.push((state, variant));
            }
        }
    }
    Ok(forbidden)
}

/// Tries for each variant in turn to let it leave the control token where it is.
fn merge(
    graph: &RunGraph,
    forbidden: &[(State, VariantId)],
    is_controlled: impl Fn(State) -> bool,
    is_visible: impl Fn(TransitionId) -> bool,
    work: &mut Meter,
) -> Classes {
    let mut classes = Classes::new(graph.state_count());
    let mut is_forbidden = vec![false; graph.variants.len()];
    for &(state, variant) in forbidden {
        classes.set(state, variant, Outcome::Forbidden);
        is_forbidden[variant.index()] = true;
    }
    let controlled = graph.arcs.iter().filter(|arc| is_controlled(arc.from));
    for arc in controlled.clone() {
        let outcome = if is_controlled(arc.to) {
            Outcome::LeadsTo(arc.to)
        } else {
            Outcome::Leaves
        };
        classes.set(arc.from, arc.variant, outcome);
    }
    let inner = controlled.filter(|arc| is_controlled(arc.to));
    let inner: Rows<Arc> = Rows::new(graph.variants.len(), inner.map(|&arc| (arc.variant.0, arc)));

    // A variant that is nowhere forbidden is then free of the control token. Those with the most
    // arcs run beside the most others.
    let mut order: Vec<VariantId> = (0..graph.variants.len() as u32).map(VariantId).collect();
    order.sort_by_key(|&v| {
        let is_silent = !graph.variant(v).step.is_some_and(&is_visible);
        let arcs = inner.row(v.0).len();
        (is_forbidden[v.index()], is_silent, Reverse(arcs))
    });
    for variant in order {
        let pairs = inner.row(variant.0).iter().map(|arc| (arc.from, arc.to));
        classes.try_merge(pairs.collect(), work);
    }
    classes
}
