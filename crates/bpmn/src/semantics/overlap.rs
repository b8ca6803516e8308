//! Where a second instance of a pool or an activity could begin while the first one runs.
//!
//! The token game lets it wait, as the tokens of two instances could not be told apart. That loses
//! traces, but only those that have a prefix after which an instance is kept waiting. The steps here
//! make a net with exactly such traces: a *monitor* step fires where an instance waits, the marking
//! is cleared, and after that any activities may follow.

use std::collections::HashSet;

use wf2powl_complete::{ExtendedNet, RunsError};
use wf2powl_graph::Rows;
use wf2powl_net::{Caveat, CaveatKind};

use super::bounds::Times;
use super::context::{Context, Purpose};
use super::exceptions::Effect;
use super::step::{Act, Empty, Place, Step};
use super::verdict::{NetError, SIDE_SEARCH_STATES};
use crate::diagram::Diagram;
use crate::read::index::{Key, NodeId, ScopeId};
use crate::read::process::{Kind, Repeat};
use crate::read::words::Words;

/// What [`Diagram::overlap`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overlap {
    /// The start events and activities at which an instance may be kept waiting.
    pub caveat: Caveat,
    /// The token game in which it waits. Each of its traces is one of the diagram.
    pub game: ExtendedNet,
    /// A net that has every trace of the diagram that [`game`](Self::game) lacks, and more.
    pub doubtful: ExtendedNet,
}

impl Diagram {
    /// Whether a pool or an activity can be started while it runs. The new instance is then taken to
    /// wait, so the nets of the diagram may lack traces. `None` proves that they lack none for this
    /// reason. A diagram that `is_safe` starts no activity twice, which spares most of the search.
    ///
    /// # Errors
    /// [`NetError::OutOfBudget`], if the token game would be too large.
    pub fn overlap(&self, is_safe: bool, max_states: usize) -> Result<Option<Overlap>, NetError> {
        let (graph, context) = (&self.graph, self.context(Purpose::Runs));
        let may_overlap = graph
            .pools()
            .any(|pool| self.facts.bounds.may_restart(pool))
            || (!is_safe && graph.nodes.keys().any(|v| context.may_run_beside_itself(v)));
        if !may_overlap {
            return Ok(None);
        }
        let doubtful = context.overlap_game(is_safe)?;
        let steps = &doubtful.steps;
        let monitors = match doubtful
            .net
            .complete_runs(max_states.min(SIDE_SEARCH_STATES))
        {
            Ok(runs) => Vec::from_iter(runs.origins.iter().flatten().map(|t| &steps[t.index()])),
            Err(RunsError::NoCompleteRun(_)) => Vec::new(),
            Err(RunsError::Unbounded(_) | RunsError::OutOfBudget) => Vec::from_iter(steps),
            Err(error) => return Err(NetError::Internal(error.to_string())),
        };
        let monitors = monitors.iter().filter(|s| s.outputs == [Place::Overlap]);
        let mut waiting = Vec::from_iter(monitors.filter_map(|step| step.act.node(graph)));
        waiting.sort_unstable();
        waiting.dedup();
        if waiting.is_empty() {
            return Ok(None);
        }
        Ok(Some(Overlap {
            caveat: self.overlap_caveat(&waiting),
            game: context.game(None)?.net,
            doubtful: doubtful.net,
        }))
    }

    fn overlap_caveat(&self, waiting: &[NodeId]) -> Caveat {
        let (graph, words) = (&self.graph, Words::new(&self.graph));
        let name = |&v: &NodeId| {
            if graph.may_start_pool(v) {
                format!("the pool of {}", words.node_in_pool(v))
            } else {
                words.node_in_pool(v)
            }
        };
        let message = format!(
            "{} may be started while it still runs, and is then taken to wait, so traces in which \
             two instances overlap are missing",
            wf2powl_net::list_some(waiting, name)
        );
        let ids = waiting.iter().map(|&v| &graph.nodes[v].id);
        Caveat::new(CaveatKind::OverlappingInstances, message).about(ids)
    }
}

impl Context<'_> {
    /// Whether two tokens may come to this activity, and would be two instances that get in each
    /// other's way.
    fn may_run_beside_itself(&self, v: NodeId) -> bool {
        match self.graph.content(v) {
            _ if self.facts.bounds.per_instance(v) <= Times::ONCE => false,
            Some(content) => self.takes_one_instance(content),
            None => self.watchers(v, false).next().is_some(),
        }
    }
}

/// The steps to add to those of the game. The act of a monitor is the [`Act::Route`] of the node
/// that waits. Only pools are watched if the diagram `is_safe`.
pub(super) fn monitor(context: &Context<'_>, steps: &[Step], is_safe: bool) -> Vec<Step> {
    let graph = context.graph;
    let mut seen = HashSet::new();
    let used = steps.iter().flat_map(|s| s.inputs.iter().chain(&s.outputs));
    let places = Vec::from_iter(used.copied().filter(|&place| seen.insert(place)));

    let mut added = waiting_messages(context, &places);
    for step in steps.iter().filter(|step| step.enters && !is_safe) {
        added.extend(waiting_token(context, step, &seen));
    }
    let step = |act, input| Step::new(act, ScopeId(0), &[input]).giving([Place::AfterOverlap]);
    let mut clear = step(Act::Manage(ScopeId(0)), Place::Overlap);
    clear.resets = places;
    clear.resets.push(Place::Overlap);
    added.push(clear);
    let activities = graph.nodes.keys();
    let activities = activities.filter(|&v| context.labels.of(graph, v).is_some());
    added.extend(activities.map(|v| step(Act::Happen(v), Place::AfterOverlap)));
    added
}

/// Monitors that see a token come to an activity that holds one.
fn waiting_token(context: &Context<'_>, entering: &Step, used: &HashSet<Place>) -> Vec<Step> {
    let v = entering.act.node(context.graph).expect("it enters a node");
    // Events that repeat and ad hoc activities have a caveat of their own, and pools a monitor.
    let waits_anyway = |test: &Empty| matches!(test, Empty::Branch(_) | Empty::Instance(_));
    if !context.may_run_beside_itself(v) || entering.empty.iter().any(waits_anyway) {
        return Vec::new();
    }
    use Place::{Awaiting, Looped, Over, Ready, Running, Settled, Waiting};
    let inside = [Waiting, Ready, Running, Looped, Awaiting, Over, Settled].map(|place| place(v));
    let monitor = |place| {
        let step = Step::new(Act::Route(v), entering.scope, &entering.inputs).taking([place]);
        step.unless(entering.empty.clone()).giving([Place::Overlap])
    };
    let inside = inside.into_iter().filter(|place| used.contains(place));
    inside.map(monitor).collect()
}

/// Monitors that see a message for a start event while its pool has work left. An instance that only
/// has silent steps left is as good as ended.
fn waiting_messages(context: &Context<'_>, places: &[Place]) -> Vec<Step> {
    let Context { graph, facts, .. } = *context;
    let has_work = has_work_ahead(context);
    let mut busy = graph.scopes.beside(Vec::new());
    for &place in places.iter().filter(|place| !place.is_memory()) {
        let scope = place.scope(graph).expect("a token lies in a scope");
        let is_busy = match (place, graph.scopes[scope].owner) {
            // The first is no instance yet, and for the second the tokens inside tell more.
            (Place::Start(_), None) | (Place::Running(_), _) => false,
            (Place::Ended(_), Some(owner)) => has_work[after(context, owner)],
            (Place::Flow(edge), _) => has_work[graph.edges[edge].target.position()],
            (Place::Over(v) | Place::Settled(v) | Place::Done(v) | Place::Exit(v), _)
            | (Place::Compensating(v), _) => has_work[after(context, v)],
            _ => place.node(graph).is_none_or(|v| has_work[v.position()]),
        };
        busy[graph.pool(scope)].extend(is_busy.then_some(place));
    }
    let mut monitors = Vec::new();
    for (v, node) in graph.nodes.entries() {
        if facts.messages.starts_pool(graph, v) && facts.bounds.may_restart(node.scope) {
            for inbox in context.inboxes(v) {
                let monitor = |&place| Step::new(Act::Route(v), node.scope, &[inbox, place]);
                let all = busy[node.scope].iter().map(monitor);
                monitors.extend(all.map(|step| step.giving([Place::Overlap])));
            }
        }
    }
    monitors
}

/// In [`has_work_ahead`], the position of the moment after a node. That before it is the node's own.
fn after(context: &Context<'_>, v: NodeId) -> usize {
    context.graph.nodes.len() + v.position()
}

/// For the moment before and the moment after each node, whether an activity or a message can follow.
fn has_work_ahead(context: &Context<'_>) -> Vec<bool> {
    let Context { graph, facts, .. } = *context;
    let mut next = Vec::new();
    let mut work = Vec::new();
    for (v, node) in graph.nodes.entries() {
        let (before, over) = (v.position(), after(context, v));
        let targets = graph.outgoing(v).iter().map(|&e| graph.edges[e].target);
        next.extend(targets.map(|u| (over, u.position())));
        match graph.content(v) {
            Some(content) => next.extend(graph.roots(content).map(|u| (before, u.position()))),
            None => next.push((before, over)),
        }
        next.extend((node.repeat != Repeat::Once).then_some((over, before)));
        if let Some(owner) = graph.scopes[node.scope].owner {
            next.push((over, after(context, owner)));
        }
        for effect in facts.throws.effects.get(&v).into_iter().flatten() {
            if let Effect::Triggers(catcher) = effect {
                next.push((before, catcher.position()));
            }
        }
        let sends = !facts.messages.outgoing(v).is_empty();
        work.extend((sends && graph.content(v).is_some()).then_some(over));
        let is_work = node.kind == Kind::Task
            || sends
            || !facts.messages.senders(v).is_empty()
            || facts.compensations.of(v).is_some()
            || context.labels.of(graph, v).is_some();
        work.extend(is_work.then_some(before));
    }
    let backwards = next.iter().map(|&(from, to)| (to as u32, from as u32));
    Rows::new(2 * graph.nodes.len(), backwards).reachable(work.into_iter().map(|at| at as u32))
}
