//! Whether an extended net is safe and sound, by its own token game.
//!
//! Regions that are safe and sound by themselves are folded first. That hides no fault and makes
//! none: a second token can enter such a region only if it can join the first at the entry.

pub(crate) mod fault;

use rustc_hash::FxHashSet;
use wf2powl_graph::{Rows, strong_components};
use wf2powl_net::{OutOfWork, TransitionId};

use crate::check::fault::Fault;
use crate::extended::ExtendedNet;
use crate::search::blocks::{BlockId, Blocks, Progress, Subnet};
use crate::search::regions::regions;
use crate::search::space::{Budget, CounterAbstraction, Pump, Space, State};

/// Whether an [`ExtendedNet`] is safe and sound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No place but a buffer holds two tokens, every run can complete, and no transition is dead.
    Sound,
    /// It is unsafe, unbounded or unsound.
    Faulty(Fault),
    /// The budget ran out.
    Undecided,
}

/// What happens in some run of a subnet.
pub(crate) struct Usage {
    fired: Vec<TransitionId>,
    entered: Vec<BlockId>,
}

impl ExtendedNet {
    /// Decides whether the net is safe and sound. No search stores more than `max_states` markings,
    /// and time and memory are limited in proportion.
    ///
    /// Of several faults one is reported. A second token or tokens that pile up come first,
    /// whichever is nearer; then a deadlock, a livelock and a dead transition, in that order.
    pub fn check(&self, max_states: usize) -> Verdict {
        let _span = tracing::debug_span!("check").entered();
        match find_fault(self, &mut Budget::new(max_states, &self.game)) {
            Ok(None) => Verdict::Sound,
            Ok(Some(fault)) => Verdict::Faulty(fault),
            Err(_) => Verdict::Undecided,
        }
    }

    /// Of the transitions that `occurs` denies, those that are missed: they are not optional, and
    /// no transition with their id occurs. One for each id.
    pub(crate) fn missed(&self, occurs: &[bool]) -> Vec<TransitionId> {
        let occurring = self.transitions().filter(|t| occurs[t.index()]);
        let mut seen: FxHashSet<&str> = occurring.map(|t| self.transition_id(t)).collect();
        let is_missed = |&t: &TransitionId| {
            let id = self.transition_id(t);
            !occurs[t.index()] && !self.optional[t.index()] && (id.is_empty() || seen.insert(id))
        };
        self.transitions().filter(is_missed).collect()
    }
}

fn find_fault(net: &ExtendedNet, budget: &mut Budget) -> Result<Option<Fault>, OutOfWork> {
    let mut blocks = Blocks::new(net);
    for region in regions(net) {
        if let Some(subnet) = blocks.enclose(region, &mut budget.work)? {
            fold_if_sound(&mut blocks, &subnet, budget)?;
        }
    }

    let whole = blocks.whole();
    let mut space = whole.space(CounterAbstraction::default(), budget);
    while let Some(state) = space.settle() {
        if is_unsafe(&space, state) {
            let run = blocks.run(&whole.moves(&space.run_to(state)), budget)?;
            return Ok(Some(Fault::second_token(net, run)));
        }
        let pump = space.pump_to(state, &mut budget.work)?;
        if let Some(pump) = pump.filter(|pump| pump.repeats(&space)) {
            return pile_up(net, &blocks, &whole, &space, &pump, budget).map(Some);
        }
        space.expand(state, &mut budget.work)?;
    }
    if let Some(state) = nearest_dead_end(&blocks, &whole, &space, &space.completing()) {
        let mut moves = whole.moves(&space.run_to(state));
        moves.extend(whole.crossings(space.marking(state)));
        return Ok(Some(Fault::doomed(net, blocks.run(&moves, budget)?)));
    }

    let mut fires = vec![false; net.transition_count()];
    let outermost = usage(&whole, &space);
    let mut stack = vec![&outermost];
    while let Some(usage) = stack.pop() {
        usage.fired.iter().for_each(|t| fires[t.index()] = true);
        stack.extend(usage.entered.iter().map(|&b| &blocks.block(b).findings));
    }
    Ok(net.missed(&fires).first().map(|&t| Fault::dead(net, t)))
}

fn fold_if_sound(
    blocks: &mut Blocks<'_, Usage>,
    region: &Subnet,
    budget: &mut Budget,
) -> Result<(), OutOfWork> {
    let mut space = region.space(CounterAbstraction::default(), budget);
    while let Some(state) = space.settle() {
        if is_unsafe(&space, state)
            || blocks.progress(region, space.marking(state)) == Progress::Improper
            || space.pump_to(state, &mut budget.work)?.is_some()
        {
            return Ok(());
        }
        space.expand(state, &mut budget.work)?;
    }
    if let Some(finished) = space.find(&region.game.finals[0])
        && !space.completing().contains(&false)
    {
        blocks.fold(region, &space, finished, usage(region, &space));
    }
    Ok(())
}

fn is_unsafe(space: &Space<'_>, state: State) -> bool {
    (space.game.unsafe_places(space.marking(state)).next()).is_some()
}

fn usage(subnet: &Subnet, space: &Space<'_>) -> Usage {
    let mut fires = vec![false; subnet.transitions.len()];
    for edge in &space.edges {
        fires[edge.step.index()] = true;
    }
    let mut is_marked = vec![false; subnet.places.len()];
    for (p, _) in space.states().flat_map(|state| space.marking(state)) {
        is_marked[p.index()] = true;
    }
    let fired = subnet.transitions.iter().zip(fires).filter(|pair| pair.1);
    let marked = subnet.places.iter().zip(is_marked).filter(|pair| pair.1);
    Usage {
        fired: fired.map(|(&t, _)| t).collect(),
        entered: marked.filter_map(|(folded, _)| folded.block).collect(),
    }
}

/// The fault that a pump in the whole net shows.
pub(crate) fn pile_up<T>(
    net: &ExtendedNet,
    blocks: &Blocks<'_, T>,
    whole: &Subnet,
    space: &Space<'_>,
    pump: &Pump,
    budget: &Budget,
) -> Result<Fault, OutOfWork> {
    let run_to = |state| blocks.run(&whole.moves(&space.run_to(state)), budget);
    let repeat_from = run_to(pump.from)?.len();
    Ok(Fault::piles_up(net, run_to(pump.to)?, repeat_from))
}

/// Of the states that cannot complete, the nearest in which nothing can fire; failing that, the
/// nearest on a cycle that no run leaves. The way through the marked blocks counts too.
pub(crate) fn nearest_dead_end<T>(
    blocks: &Blocks<'_, T>,
    subnet: &Subnet,
    space: &Space<'_>,
    completing: &[bool],
) -> Option<State> {
    if !completing.contains(&false) {
        return None;
    }
    let edges = space.edges.iter().map(|edge| (edge.from.0, edge.to.0));
    let successors = Rows::new(space.len(), edges);
    let (components, component) = strong_components(&successors, [State::INITIAL.0]);
    let component = |state: State| component[state.index()] as usize;
    let mut can_be_left = vec![false; components];
    for edge in &space.edges {
        can_be_left[component(edge.from)] |= component(edge.from) != component(edge.to);
    }
    let is_dead_end = |&s: &State| !completing[s.index()] && !can_be_left[component(s)];
    space.states().filter(is_dead_end).min_by_key(|&state| {
        let marking = space.marking(state);
        let rest = blocks.length(subnet.crossings(marking));
        let distance = space.distance(state).saturating_add(rest);
        (!space.game.is_stuck(marking), distance)
    })
}
