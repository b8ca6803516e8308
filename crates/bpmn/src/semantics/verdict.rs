//! The searches of a diagram's token game: its verdict, and its workflow net.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use wf2powl_complete::{ExtendedNet, Fault, FaultKind, RunsError, Verdict};
use wf2powl_net::{Caveat, CaveatKind, OutOfWork, WorkflowNet};

use crate::diagnosis::{Diagnosis, diagnose};
use crate::diagram::Diagram;
use crate::read::index::{NodeId, ScopeId};
use crate::semantics::Game;
use crate::semantics::context::{Context, Purpose};
use crate::semantics::step::Act;

/// How many states are spent on showing that a pool is safe, or that no instances overlap. Failing
/// to show it costs a larger net or a needless caveat, never a wrong trace.
pub(super) const SIDE_SEARCH_STATES: usize = 100_000;

/// Why a diagram has no workflow net.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NetError {
    /// It is not safe and sound.
    Faulty(Box<Diagnosis>),
    /// From [`Diagram::complete_runs`]: no run completes.
    NoCompleteRun(Box<Diagnosis>),
    /// From [`Diagram::complete_runs`]: tokens pile up without end on runs that complete.
    Unbounded(Box<Diagnosis>),
    /// It has more states than the budget allows.
    OutOfBudget,
    /// An invariant does not hold, which is a bug.
    Internal(String),
}

/// What [`Diagram::complete_runs`] makes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompleteRuns {
    /// A safe and sound net with the traces of the runs that complete.
    pub net: WorkflowNet,
    /// The token game that it was made from.
    pub game: ExtendedNet,
    /// Whether runs that cannot complete were left out.
    pub is_partial: bool,
    /// The tasks and subprocesses that are in no complete run, as messages name them.
    pub unused: Vec<String>,
    /// The same as a caveat, if there are any.
    pub unused_caveat: Option<Caveat>,
    /// Whether the net may lack traces of instances that overlap: see [`Diagram::overlap`].
    pub queues_instances: bool,
}

impl Diagram {
    /// A safe and sound workflow net with the diagram's language, if the diagram is safe and sound.
    /// A transition has the id of its task, and a task may have several.
    ///
    /// No search stores more than `max_states` states.
    ///
    /// # Errors
    /// See [`NetError`].
    pub fn sound_net(&self, max_states: usize) -> Result<WorkflowNet, NetError> {
        let context = self.context(Purpose::Model);
        let may_hide = self
            .graph
            .nodes
            .keys()
            .any(|v| context.may_hide_a_last_token(v));
        let to_check = Context {
            shows_last_tokens: may_hide,
            ..context
        };
        let mut game = to_check.game(None)?;
        match game.net.check(max_states) {
            Verdict::Sound if may_hide => game = context.game(None)?,
            Verdict::Sound => {}
            Verdict::Undecided => return Err(NetError::OutOfBudget),
            // The short cuts of that net hold only for sound diagrams, so it proves no fault.
            Verdict::Faulty(_) => {
                self.find_fault(max_states)?;
                game = self.context(Purpose::Runs).game(None)?;
            }
        }
        Ok(self.rewrite(game, max_states)?.net)
    }

    /// The runs that complete, whether or not the diagram is safe and sound.
    ///
    /// # Errors
    /// See [`NetError`].
    pub fn complete_runs(&self, max_states: usize) -> Result<CompleteRuns, NetError> {
        let has_sound_pools = self.has_sound_pools(max_states);
        let mut runs = self.runs(has_sound_pools, max_states)?;
        runs.queues_instances = self.overlap(has_sound_pools, max_states)?.is_some();
        Ok(runs)
    }

    /// As [`complete_runs`](Self::complete_runs), without the search for instances that overlap.
    fn runs(&self, has_sound_pools: bool, max_states: usize) -> Result<CompleteRuns, NetError> {
        // Messages only hold tokens back, so what is safe in each pool is safe in all together.
        let context = self.context(if has_sound_pools {
            Purpose::Model
        } else {
            Purpose::Runs
        });
        match self.rewrite(context.game(None)?, max_states) {
            // The short cuts put tokens where the diagram has none, so they must not be shown.
            Err(NetError::Unbounded(_)) if has_sound_pools => {
                self.rewrite(self.context(Purpose::Runs).game(None)?, max_states)
            }
            other => other,
        }
    }

    /// False if a short search shows that [`complete_runs`](Self::complete_runs) fails with any
    /// budget.
    pub fn may_be_rewritten(&self) -> bool {
        self.game_of_runs().map_or(true, |it| it.may_be_rewritten())
    }

    /// Lowers the bounds on how often nodes run, for the pools that a search shows to be safe.
    pub(crate) fn tighten_bounds(&mut self) {
        let mut pools = self.facts.pools_with_loose_bounds(&self.graph);
        if pools.is_empty() {
            return;
        }
        let facts = self.facts.without_messages(&self.graph);
        let context = Context {
            facts: &facts,
            ..self.context(Purpose::Fault)
        };
        pools.retain(
            |&pool| match check_alone(context, pool, SIDE_SEARCH_STATES) {
                Verdict::Sound => true,
                // Any other fault is reported only once no second token has been found.
                Verdict::Faulty(fault) => {
                    !matches!(fault.kind, FaultKind::Unsafe | FaultKind::Unbounded)
                }
                Verdict::Undecided => false,
            },
        );
        self.facts.tighten_bounds(&self.graph, &pools);
    }

    /// Whether pools exchange messages, and each is shown to be safe and sound without them. A run
    /// can then only get stuck where the pools decide differently, or wait for each other.
    pub fn has_sound_pools(&self, max_states: usize) -> bool {
        if self.graph.messages.is_empty() {
            return false;
        }
        let facts = self.facts.without_messages(&self.graph);
        let context = Context {
            facts: &facts,
            shows_last_tokens: true,
            ..self.context(Purpose::Model)
        };
        self.graph
            .pools()
            .all(|pool| match check_alone(context, pool, max_states) {
                Verdict::Sound => true,
                // That is looked for last, and the caller sees which tasks are in no complete run.
                Verdict::Faulty(fault) => fault.kind == FaultKind::DeadTransition,
                Verdict::Undecided => false,
            })
    }

    /// The token game as a net, with a transition for each step of a node and a place for each flow.
    ///
    /// # Errors
    /// [`NetError::OutOfBudget`], if it would be too large.
    pub fn token_game(&self) -> Result<ExtendedNet, NetError> {
        Ok(self.context(Purpose::Fault).game(None)?.net)
    }

    /// The token game whose complete runs are the diagram's, whether or not that is safe and sound.
    /// Unlike in [`token_game`](Self::token_game), a second token need not wait in front of a node.
    ///
    /// # Errors
    /// [`NetError::OutOfBudget`], if it would be too large.
    pub fn game_of_runs(&self) -> Result<ExtendedNet, NetError> {
        Ok(self.context(Purpose::Runs).game(None)?.net)
    }

    /// Decides whether the diagram is safe and sound, by its [token game](Self::token_game).
    ///
    /// # Errors
    /// See [`NetError`].
    pub fn find_fault(&self, max_states: usize) -> Result<(), NetError> {
        let game = self.context(Purpose::Fault).game(None)?;
        match game.net.check(max_states) {
            Verdict::Sound => Ok(()),
            Verdict::Undecided => Err(NetError::OutOfBudget),
            Verdict::Faulty(fault) => {
                Err(NetError::Faulty(self.explain(&game, &fault, max_states)))
            }
        }
    }

    fn rewrite(&self, game: Game, max_states: usize) -> Result<CompleteRuns, NetError> {
        match game.net.complete_runs(max_states) {
            Ok(runs) => Ok(CompleteRuns {
                is_partial: runs.stuck_run.is_some(),
                unused: runs.unused.iter().map(|&t| game.net.describe(t)).collect(),
                unused_caveat: (runs.caveats.into_iter())
                    .find(|it| it.kind() == CaveatKind::UnusedActivities),
                net: runs.net,
                game: game.net,
                queues_instances: false,
            }),
            Err(RunsError::NoCompleteRun(_)) => Err(match self.find_fault(max_states) {
                Ok(()) => NetError::Internal("no run of a sound diagram completes".to_owned()),
                Err(NetError::Faulty(diagnosis)) => NetError::NoCompleteRun(diagnosis),
                Err(other) => other,
            }),
            Err(RunsError::Unbounded(fault)) => {
                Err(NetError::Unbounded(self.explain(&game, &fault, max_states)))
            }
            Err(RunsError::OutOfBudget) => Err(NetError::OutOfBudget),
            Err(error) => Err(NetError::Internal(error.to_string())),
        }
    }

    fn explain(&self, game: &Game, fault: &Fault, max_states: usize) -> Box<Diagnosis> {
        let is_dead = fault.kind == FaultKind::DeadTransition;
        let happening = is_dead.then(|| happening(game, max_states)).flatten();
        Box::new(diagnose(
            &self.graph,
            &self.facts,
            game,
            fault,
            happening.as_ref(),
        ))
    }
}

/// The verdict on one pool, in a context that has no messages.
fn check_alone(context: Context<'_>, pool: ScopeId, max_states: usize) -> Verdict {
    let game = context.game(Some(pool));
    game.map_or(Verdict::Undecided, |game| game.net.check(max_states))
}

/// The nodes that happen in some run of a game in which every run can end.
fn happening(game: &Game, max_states: usize) -> Option<HashSet<NodeId>> {
    // Without them the diagnosis is still right, and only gives no reason.
    let runs = game.net.complete_runs(max_states).ok()?;
    let fired = runs.origins.iter().flatten();
    let nodes = fired.filter_map(|t| match game.steps[t.index()].act {
        Act::Happen(v) => Some(v),
        _ => None,
    });
    Some(nodes.collect())
}

impl From<OutOfWork> for NetError {
    fn from(_: OutOfWork) -> Self {
        Self::OutOfBudget
    }
}

impl Display for NetError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Faulty(diagnosis) => write!(f, "{diagnosis}"),
            Self::NoCompleteRun(diagnosis) => write!(f, "no run completes; {diagnosis}"),
            Self::Unbounded(diagnosis) => write!(f, "{diagnosis}"),
            Self::OutOfBudget => f.write_str("the diagram has more states than the budget allows"),
            Self::Internal(cause) => f.write_str(cause),
        }
    }
}

impl std::error::Error for NetError {}
