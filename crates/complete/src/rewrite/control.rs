//! From the complete runs of a subnet to a safe and sound net that has exactly those.
//!
//! The safe places stay, and each mode becomes an ordinary transition on them. That net has all
//! the runs, but may enable a mode where the subnet does not, or where the run could no longer
//! complete. There the mode is *forbidden*. One more token, on *control places*, rules those
//! steps out: it remembers as little as it can, and only the modes that need it touch it, so all
//! others stay concurrent. It exists only between two moments at which the subnet has a single token.
//!
//! Every state of the run graph thus has a marking that enables exactly its arcs. As each state
//! can reach the end, and each transition comes from an arc, the net is safe and sound.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use wf2powl_graph::{Rows, strong_components};
use wf2powl_net::{Meter, OutOfWork, PlaceId, TransitionId, tokens};

use super::classes::{Classes, Outcome};
use super::graph::{Arc, END, ModeId, RunGraph, START};
use crate::search::space::State;

/// For each arc, how much work may go into finding what is forbidden, and into merging states.
const WORK_PER_ARC: usize = 64;
/// The same, for any graph.
const BASE_WORK: usize = 1 << 22;
/// How many outcomes of modes in states may be stored for merging.
const MAX_OUTCOMES: usize = 1 << 21;

/// A place of a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum PlannedPlace {
    Start,
    End,
    Place(PlaceId),
    Control(State),
}

pub(super) struct PlannedStep {
    /// The step of the subnet that this is a copy of.
    pub(super) origin: Option<TransitionId>,
    pub(super) inputs: Vec<PlannedPlace>,
    pub(super) outputs: Vec<PlannedPlace>,
}

/// A safe and sound workflow net from [`PlannedPlace::Start`] to [`PlannedPlace::End`].
pub(super) type Plan = Vec<PlannedStep>;

/// `is_visible` says which steps matter most to keep concurrent.
pub(super) fn plan(graph: &RunGraph, is_visible: impl Fn(TransitionId) -> bool) -> Plan {
    let mut work = Meter::new(BASE_WORK + WORK_PER_ARC * graph.arcs.len());
    let phase = phases(graph);
    // Without the list, all that is known is that a control place for each state is enough.
    let forbidden = forbidden(graph, &phase, &mut work).ok();

    let mut needs_control = vec![forbidden.is_none(); graph.state_count()];
    let mut is_bound = vec![forbidden.is_none(); graph.modes.len()];
    // A mode without inputs is forbidden at least before the start and after the end.
    let inputless = (graph.arcs.iter()).filter(|arc| graph.mode(arc.mode).inputs.is_empty());
    let inputless = inputless.map(|arc| (arc.from, arc.mode));
    for (state, mode) in inputless.chain(forbidden.iter().flatten().copied()) {
        is_bound[mode.index()] = true;
        if let Some(phase) = phase[state.index()] {
            needs_control[phase] = true;
        }
    }
    let is_controlled = |state: State| phase[state.index()].is_some_and(|p| needs_control[p]);

    let classes = (forbidden.filter(|_| needs_control.contains(&true)))
        .filter(|forbidden| forbidden.len() + graph.arcs.len() <= MAX_OUTCOMES)
        .map(|forbidden| merge(graph, &forbidden, is_controlled, is_visible, &mut work));
    let control = |state: State| match state {
        START => Some(PlannedPlace::Start),
        END => Some(PlannedPlace::End),
        _ if is_controlled(state) => {
            let class = classes.as_ref().map_or(state, |c| c.root(state));
            Some(PlannedPlace::Control(class))
        }
        _ => None,
    };
    for arc in &graph.arcs {
        is_bound[arc.mode.index()] |= control(arc.from) != control(arc.to);
    }

    let mut seen = FxHashSet::default();
    let mut plan = Plan::new();
    for arc in &graph.arcs {
        let control = |state| control(state).filter(|_| is_bound[arc.mode.index()]);
        if seen.insert((arc.mode, control(arc.from))) {
            let mode = graph.mode(arc.mode);
            let planned_places = |places: &[PlaceId], state| {
                let places = places.iter().map(|&p| PlannedPlace::Place(p));
                places.chain(control(state)).collect()
            };
            plan.push(PlannedStep {
                origin: mode.step,
                inputs: planned_places(&mode.inputs, arc.from),
                outputs: planned_places(&mode.outputs, arc.to),
            });
        }
    }
    // Copies stay in the order of the file.
    plan.sort_by_key(|step| step.origin);
    plan
}

/// For each state its phase, numbered below the number of states. A state is in none if it has one
/// token, in a place that no other state marks: that token says all there is to know. The other
/// states fall into phases that share no arc, place or mode, so each can have its own control.
fn phases(graph: &RunGraph) -> Vec<Option<usize>> {
    let mut times_marked = vec![0_usize; graph.place_count];
    for p in graph.marked.values() {
        times_marked[p.index()] += 1;
    }
    // A step without inputs needs a control token to tie it to the run.
    let mut needs_anchor = vec![false; graph.state_count()];
    for arc in &graph.arcs {
        needs_anchor[arc.from.index()] |= graph.mode(arc.mode).inputs.is_empty();
    }
    let is_in_phase = |state: State| match graph.marked.row(state.0) {
        [only] => times_marked[only.index()] > 1 || needs_anchor[state.index()],
        _ => state != START && state != END,
    };
    let mut first_marking = vec![None; graph.place_count];
    let mut first_firing = vec![None; graph.modes.len()];
    let mut links = FxHashSet::default();
    for state in graph.states().filter(|&state| is_in_phase(state)) {
        for p in graph.marked.row(state.0) {
            let first = *first_marking[p.index()].get_or_insert(state);
            links.insert((first, state));
        }
    }
    for arc in graph.arcs.iter().filter(|arc| is_in_phase(arc.from)) {
        let first = *first_firing[arc.mode.index()].get_or_insert(arc.from);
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

/// Each mode that the marking of a state enables, though the state has no arc for it.
fn forbidden(
    graph: &RunGraph,
    phase: &[Option<usize>],
    work: &mut Meter,
) -> Result<Vec<(State, ModeId)>, OutOfWork> {
    let ids = (0..graph.modes.len() as u32).map(ModeId);
    let by_input = ids.filter_map(|v| Some((graph.mode(v).inputs.first()?.index() as u32, v)));
    let by_input = Rows::new(graph.place_count, by_input);
    let mut inputless: FxHashMap<usize, Vec<ModeId>> = FxHashMap::default();
    let mut is_listed = vec![false; graph.modes.len()];
    for arc in &graph.arcs {
        if let Some(phase) = phase[arc.from.index()]
            && graph.mode(arc.mode).inputs.is_empty()
            && !std::mem::replace(&mut is_listed[arc.mode.index()], true)
        {
            inputless.entry(phase).or_default().push(arc.mode);
        }
    }
    let out = graph.arcs.iter().map(|arc| (arc.from.0, arc.mode));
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
        for &mode in candidates.chain(inputless.get(&phase).into_iter().flatten()) {
            work.spend(1)?;
            if tokens::covers(marked, &graph.mode(mode).inputs)
                && out.row(state.0).binary_search(&mode).is_err()
            {
                memory.spend(1)?;
                forbidden.push((state, mode));
            }
        }
    }
    Ok(forbidden)
}

/// Tries for each mode in turn to let it leave the control token where it is.
fn merge(
    graph: &RunGraph,
    forbidden: &[(State, ModeId)],
    is_controlled: impl Fn(State) -> bool,
    is_visible: impl Fn(TransitionId) -> bool,
    work: &mut Meter,
) -> Classes {
    let mut classes = Classes::new(graph.state_count());
    let mut is_forbidden = vec![false; graph.modes.len()];
    for &(state, mode) in forbidden {
        classes.set(state, mode, Outcome::Forbidden);
        is_forbidden[mode.index()] = true;
    }
    let controlled = graph.arcs.iter().filter(|arc| is_controlled(arc.from));
    for arc in controlled.clone() {
        let outcome = if is_controlled(arc.to) {
            Outcome::LeadsTo(arc.to)
        } else {
            Outcome::Leaves
        };
        classes.set(arc.from, arc.mode, outcome);
    }
    let inner = controlled.filter(|arc| is_controlled(arc.to));
    let inner: Rows<Arc> = Rows::new(graph.modes.len(), inner.map(|&arc| (arc.mode.0, arc)));

    // A mode that is nowhere forbidden is then free of the control token. Those with the most
    // arcs run beside the most others.
    let mut order: Vec<ModeId> = (0..graph.modes.len() as u32).map(ModeId).collect();
    order.sort_by_key(|&v| {
        let is_silent = !graph.mode(v).step.is_some_and(&is_visible);
        let arcs = inner.row(v.0).len();
        (is_forbidden[v.index()], is_silent, Reverse(arcs))
    });
    for mode in order {
        let pairs = inner.row(mode.0).iter().map(|arc| (arc.from, arc.to));
        classes.try_merge(pairs.collect(), work);
    }
    classes
}
