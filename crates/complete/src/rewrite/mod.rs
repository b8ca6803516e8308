//! A safe and sound workflow net with the complete runs of an extended net.
//!
//! Proper regions are rewritten and folded from the inside out, and last what is left of the net.
//! For each of these subnets the states are listed, those that cannot complete are dropped, and
//! `control` plans a net for the rest. A subnet that needs nothing comes out as it went in.
//!
//! A block stands for its complete runs only while it has one token at a time and is never reset.
//! Where a search shows otherwise, the block is unfolded and the search repeated.

mod assemble;
mod caveats;
mod classes;
mod control;
mod graph;
mod invariant;
mod unbounded;

use wf2powl_net::{Caveat, FaultKind, OutOfWork, PlaceId, TransitionId, WorkflowNet};

use self::assemble::{Piece, assemble};
use self::control::Plan;
use self::graph::RunGraph;
use self::invariant::SubInvariant;
use crate::check::fault::Fault;
use crate::check::{Verdict, nearest_dead_end, pile_up};
use crate::extended::ExtendedNet;
use crate::extended::game::{Count, Game, count};
use crate::search::blocks::{BlockId, Blocks, Move, Progress, Subnet};
use crate::search::regions::{Region, regions};
use crate::search::space::{Budget, CounterAbstraction, Space, State};

/// What [`ExtendedNet::complete_runs`] makes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompleteRuns {
    /// A safe and sound net with exactly the traces of the complete runs. Each copy of a transition
    /// has its textual id, its label and its description.
    pub net: WorkflowNet,
    /// For each transition of `net`, the one that it is a copy of; `None` for an added silent step.
    pub origins: Vec<Option<TransitionId>>,
    /// A run of the original that cannot complete. `None` if no run had to be left out.
    pub stuck_run: Option<Vec<TransitionId>>,
    /// The transitions of the original that are in no complete run, nor is another with their id.
    /// Optional ones are not listed.
    pub unused: Vec<TransitionId>,
    /// Those two in words, as far as there are any.
    pub caveats: Vec<Caveat>,
}

/// Why the complete runs of a net have no workflow net.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RunsError {
    /// No run completes. The fault shows what becomes of one.
    #[error("no run completes")]
    NoCompleteRun(Fault),
    /// There is no bound on the tokens of complete runs. The fault's run can be repeated any number
    /// of times, and still completed.
    #[error("tokens pile up without end on runs that complete")]
    Unbounded(Fault),
    /// A search passed its budget.
    #[error("the state budget ran out while looking for the complete runs")]
    OutOfBudget,
    /// An inmode of this crate does not hold.
    #[error("internal error, please report it with the net: {0}")]
    Internal(String),
}

impl From<OutOfWork> for RunsError {
    fn from(_: OutOfWork) -> Self {
        Self::OutOfBudget
    }
}

/// How many states a short search stores, and the most transitions that it takes on.
const PROBE_STATES: usize = 2_000;
const PROBE_TRANSITIONS: usize = 20_000;

impl ExtendedNet {
    /// False if a short search shows that [`complete_runs`](Self::complete_runs) fails with any
    /// budget. A large net is not searched.
    pub fn may_be_rewritten(&self) -> bool {
        self.transition_count() > PROBE_TRANSITIONS
            || !matches!(
                self.complete_runs(PROBE_STATES),
                Err(RunsError::NoCompleteRun(_) | RunsError::Unbounded(_))
            )
    }

    /// The safe and sound workflow net whose traces are exactly those of the complete runs. Only
    /// the regions that need it are rewritten, and only there do transitions get copies.
    ///
    /// No search stores more than `max_states` markings, and time and memory are limited in
    /// proportion.
    ///
    /// # Errors
    /// See [`RunsError`].
    pub fn complete_runs(&self, max_states: usize) -> Result<CompleteRuns, RunsError> {
        let _span = tracing::debug_span!("complete_runs").entered();
        let mut rewriter = Rewriter {
            net: self,
            blocks: Blocks::new(self),
            budget: Budget::new(max_states, &self.game),
        };
        for region in regions(self) {
            rewriter.fold_if_proper(region)?;
        }
        let (whole, solution) = rewriter.solve_whole()?;
        rewriter.finish(&whole, &solution)
    }
}

/// What is known of a subnet that has complete runs.
struct Solution {
    plan: Plan,
    /// A run that cannot complete: its moves in the subnet, and the block in which it goes on.
    stuck: Option<(Vec<Move>, Option<BlockId>)>,
    /// Whether a block lets out exactly as many tokens as go in, however many those are.
    keeps_count: bool,
}

struct Rewriter<'a> {
    net: &'a ExtendedNet,
    blocks: Blocks<'a, Solution>,
    budget: Budget,
}

/// How a search of a subnet ended.
enum Search {
    Finished,
    /// This block cannot stay folded.
    Unfold(BlockId),
    /// The tokens in these places may grow without end.
    Grows(Vec<PlaceId>),
    Improper,
}

impl Rewriter<'_> {
    fn fold_if_proper(&mut self, region: Region) -> Result<(), OutOfWork> {
        while let Some(subnet) = self.blocks.enclose(region, &mut self.budget.work)? {
            let mut space = subnet.space(CounterAbstraction::default(), &self.budget);
            match self.search(&subnet, &mut space, None)? {
                Search::Finished => {}
                Search::Unfold(block) => {
                    self.blocks.unfold(block);
                    continue;
                }
                Search::Grows(_) | Search::Improper => break,
            }
            let Some(finished) = space.find(&subnet.game.finals[0]) else {
                break;
            };
            let completing = space.completing();
            if !self.unfold_misused(&subnet, &space, &completing) {
                let solution = self.solve(&subnet, &space, &completing)?;
                self.blocks.fold(&subnet, &space, finished, solution);
                break;
            }
        }
        Ok(())
    }

    /// Tokens that grow are counted only up to a limit, which makes the search finite. If no
    /// complete run passes the limit even then, the result is exact.
    fn solve_whole(&mut self) -> Result<(Subnet, Solution), RunsError> {
        let mut abstraction = CounterAbstraction::default();
        loop {
            let whole = self.blocks.whole();
            let invariant = SubInvariant::of(&whole.game, |p| !self.keeps_count(&whole, p));
            let mut space = whole.space(abstraction.clone(), &self.budget);
            match self.search(&whole, &mut space, Some(&invariant))? {
                Search::Finished | Search::Improper => {}
                Search::Unfold(block) => {
                    self.blocks.unfold(block);
                    abstraction = CounterAbstraction::default();
                    continue;
                }
                Search::Grows(places) => {
                    tracing::debug!(places = places.len(), "tokens may pile up");
                    abstraction.places.extend(places);
                    abstraction.places.sort_unstable();
                    abstraction.limit = abstraction
                        .limit
                        .max(largest_number(&whole.game, &abstraction)?);
                    continue;
                }
            }
            let completing = space.completing();
            if !completing[State::INITIAL.index()] {
                return Err(self.no_complete_run(&whole, &space, &completing));
            }
            let mut useful = space.states().filter(|state| completing[state.index()]);
            if !useful.all(|state| abstraction.is_exact(space.marking(state))) {
                let work = &mut self.budget.work;
                let mut share = work.split_off(work.left() / 4);
                if let Some(pump) = unbounded::completing_pump(&space, &mut share) {
                    let fault =
                        pile_up(self.net, &self.blocks, &whole, &space, &pump, &self.budget)?;
                    return Err(RunsError::Unbounded(fault));
                }
                self.budget.work.take_back(share);
                abstraction.limit = below_overflow(abstraction.limit.saturating_mul(2))?;
            } else if self.unfold_misused(&whole, &space, &completing) {
                abstraction = CounterAbstraction::default();
            } else {
                let solution = self.solve(&whole, &space, &completing)?;
                return Ok((whole, solution));
            }
        }
    }

    /// Lists the states of the whole net, with its `invariant`, or else of a region.
    fn search(
        &mut self,
        subnet: &Subnet,
        space: &mut Space<'_>,
        invariant: Option<&SubInvariant>,
    ) -> Result<Search, OutOfWork> {
        self.budget
            .work
            .spend(subnet.places.len() + subnet.transitions.len())?;
        while let Some(state) = space.settle() {
            let marking = space.marking(state);
            match invariant {
                Some(invariant) if invariant.rules_out(marking) => continue,
                None if self.blocks.progress(subnet, marking) == Progress::Improper => {
                    return Ok(Search::Improper);
                }
                _ => {}
            }
            let is_crowded = |&&(p, tokens): &&Count| tokens > 1 && !self.keeps_count(subnet, p);
            let crowded = marking.iter().find(is_crowded);
            if let Some(block) = crowded.and_then(|&(p, _)| subnet.block_at(p)) {
                return Ok(Search::Unfold(block));
            }
            if let Some(pump) = space.pump_to(state, &mut self.budget.work)? {
                let places = pump.gain.iter().map(|&(p, _)| p);
                let is_new = |&p: &PlaceId| !space.abstraction.covers(p);
                return Ok(Search::Grows(places.filter(is_new).collect()));
            }
            space.expand(state, &mut self.budget.work)?;
        }
        Ok(Search::Finished)
    }

    fn keeps_count(&self, subnet: &Subnet, place: PlaceId) -> bool {
        (subnet.block_at(place)).is_none_or(|block| self.blocks.block(block).findings.keeps_count)
    }

    /// Unfolds the blocks that hold two tokens or are reset in a complete run. True if there is one.
    fn unfold_misused(&mut self, subnet: &Subnet, space: &Space<'_>, completing: &[bool]) -> bool {
        let mut is_misused = vec![false; subnet.places.len()];
        for state in space.states().filter(|state| completing[state.index()]) {
            for &(p, tokens) in space.marking(state) {
                is_misused[p.index()] |= tokens > 1;
            }
        }
        for edge in space.edges.iter().filter(|e| completing[e.to.index()]) {
            let step = subnet.game.step(edge.step);
            if !step.resets.is_empty() {
                for &(p, tokens) in space.marking(edge.from) {
                    is_misused[p.index()] |= tokens > count(&step.takes, p) && step.resets(p);
                }
            }
        }
        let misused = subnet.places.iter().zip(is_misused).filter(|pair| pair.1);
        let blocks: Vec<BlockId> = misused.filter_map(|(folded, _)| folded.block).collect();
        blocks.iter().for_each(|&block| self.blocks.unfold(block));
        !blocks.is_empty()
    }

    fn solve(
        &mut self,
        subnet: &Subnet,
        space: &Space<'_>,
        completing: &[bool],
    ) -> Result<Solution, OutOfWork> {
        let graph = RunGraph::new(space, completing);
        let is_visible = |t: TransitionId| self.net.label(subnet.transitions[t.index()]).is_some();
        let plan = control::plan(&graph, is_visible);
        wf2powl_net::Meter::new(self.budget.states + subnet.transitions.len()).spend(plan.len())?;
        let stuck = self.stuck_run(subnet, space, completing);
        let places = (0..subnet.places.len()).map(PlaceId::new);
        let keeps_count = stuck.is_none()
            && places.clone().all(|p| self.keeps_count(subnet, p))
            && is_safe_and_free_choice(space);
        if plan.len() > subnet.transitions.len() + 2 || stuck.is_some() {
            let (transitions, states) = (subnet.transitions.len(), space.len());
            tracing::debug!(transitions, states, copies = plan.len(), "rewrote a region");
        }
        Ok(Solution {
            plan,
            stuck,
            keeps_count,
        })
    }

    /// A run of the subnet that cannot complete: to a state that cannot, or into a block with one.
    fn stuck_run(
        &self,
        subnet: &Subnet,
        space: &Space<'_>,
        completing: &[bool],
    ) -> Option<(Vec<Move>, Option<BlockId>)> {
        let is_exact = |state: State| space.abstraction.is_exact(space.marking(state));
        if let Some(dead_end) = nearest_dead_end(&self.blocks, subnet, space, completing) {
            // The way may pass abstracted counts, which stand for no run. All from the first of those
            // on cannot complete, and that one is reached by a run.
            let way = space.ancestors(dead_end).map(|(state, _)| state);
            let state = way.filter(|&s| !is_exact(s)).last().unwrap_or(dead_end);
            return Some((subnet.moves(&space.run_to(state)), None));
        }
        let stuck_block = |state: State| {
            let mut blocks = (space.marking(state).iter()).filter_map(|&(p, _)| subnet.block_at(p));
            blocks.find(|&block| self.blocks.block(block).findings.stuck.is_some())
        };
        let state = space.nearest(space.states().filter(|&s| stuck_block(s).is_some()))?;
        Some((subnet.moves(&space.run_to(state)), stuck_block(state)))
    }

    fn no_complete_run(&self, whole: &Subnet, space: &Space<'_>, completing: &[bool]) -> RunsError {
        let dead_end = nearest_dead_end(&self.blocks, whole, space, completing).filter(|&state| {
            space.abstraction.places.is_empty() && space.game.is_stuck(space.marking(state))
        });
        let run = dead_end.and_then(|state| {
            let mut moves = whole.moves(&space.run_to(state));
            moves.extend(whole.crossings(space.marking(state)));
            self.blocks.run(&moves, &self.budget).ok()
        });
        RunsError::NoCompleteRun(match run {
            Some(run) => Fault::doomed(self.net, run),
            None => match self.net.check(self.budget.states) {
                Verdict::Faulty(fault) if fault.kind != FaultKind::DeadTransition => fault,
                // Even the empty run cannot complete.
                _ => Fault::doomed(self.net, Vec::new()),
            },
        })
    }

    fn finish(&self, whole: &Subnet, solution: &Solution) -> Result<CompleteRuns, RunsError> {
        let piece = Piece {
            plan: &solution.plan,
            places: &whole.places,
            transitions: &whole.transitions,
        };
        let piece_of = |id| {
            let block = self.blocks.block(id);
            Piece {
                plan: &block.findings.plan,
                places: &block.places,
                transitions: &block.transitions,
            }
        };
        let (net, origins) = assemble(self.net, piece, piece_of)
            .map_err(|error| RunsError::Internal(error.to_string()))?;
        let net = WorkflowNet::new(net).map_err(|error| RunsError::Internal(error.to_string()))?;

        let mut is_used = vec![false; self.net.transition_count()];
        for t in origins.iter().flatten() {
            is_used[t.index()] = true;
        }
        let mut stuck_moves = Vec::new();
        let mut stuck = solution.stuck.as_ref();
        while let Some((moves, block)) = stuck {
            stuck_moves.extend(moves);
            stuck = block.and_then(|block| self.blocks.block(block).findings.stuck.as_ref());
        }
        let stuck_run = (solution.stuck.as_ref())
            .map(|_| self.blocks.run(&stuck_moves, &self.budget))
            .transpose()?;
        let unused = self.net.missed(&is_used);
        let stuck = stuck_run
            .iter()
            .map(|run| caveats::of_stuck_run(self.net, run));
        Ok(CompleteRuns {
            caveats: stuck.chain(caveats::of_unused(self.net, &unused)).collect(),
            net,
            origins,
            stuck_run,
            unused,
        })
    }
}

/// Whether a region in which every run can complete is an ordinary free-choice net, safe and without
/// a dead step. Such a net is sound for any number of tokens.
fn is_safe_and_free_choice(space: &Space<'_>) -> bool {
    let game = space.game;
    let mut fires = vec![false; game.steps.len()];
    for edge in &space.edges {
        fires[edge.step.index()] = true;
    }
    // The step that leaves the region takes from the exit alone.
    let mut inputs_beside: Vec<Option<&[Count]>> = vec![None; game.places.len()];
    for end in &game.finals {
        end.iter()
            .for_each(|(p, _)| inputs_beside[p.index()] = Some(end));
    }
    let is_free = game.steps.iter().all(|step| {
        let takes = &step.takes[..];
        step.is_ordinary()
            && (takes.iter()).all(|(p, _)| *inputs_beside[p.index()].get_or_insert(takes) == takes)
    });
    let is_safe = |state| space.marking(state).iter().all(|&(_, tokens)| tokens == 1);
    is_free
        && !fires.contains(&false)
        && game.places.iter().all(|rule| rule.capacity.is_none())
        && space.states().all(is_safe)
}

/// The largest number that an arc or a marking gives a abstracted place, and at least 2.
fn largest_number(game: &Game, abstraction: &CounterAbstraction) -> Result<u32, OutOfWork> {
    let arcs = (game.steps.iter()).flat_map(|step| [&step.takes, &step.gives, &step.inhibitors]);
    let counts = arcs.chain(&game.finals).chain([&game.initial]).flatten();
    let numbers = counts
        .filter(|&&(p, _)| abstraction.covers(p))
        .map(|&(_, n)| n);
    below_overflow(numbers.fold(2, u32::max))
}

/// A limit to which a weight can be added.
fn below_overflow(limit: u32) -> Result<u32, OutOfWork> {
    wf2powl_net::Meter::new((u32::MAX / 4) as usize).spend(limit as usize)?;
    Ok(limit)
}
