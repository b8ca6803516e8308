//! From a process as it was read to the one value that every answer comes from.
//!
//! [`Resolved::new`] is a function of the source and the budget alone. It takes a [`Judgement`], and
//! where the ordinary net does not serve, has the token game rewritten to a safe and sound net of
//! its complete runs. The searches themselves are those of the crates below.

#[cfg(feature = "bpmn")]
mod diagram;
mod judgement;
mod left_out;
mod net;
mod runs;

use std::sync::Arc;

use wf2powl_complete::ExtendedNet;
use wf2powl_decompose::Error as Decompose;
use wf2powl_net::{Caveat, WorkflowNet};
use wf2powl_verify::{Budget, OutOfBudget};

pub(crate) use self::judgement::{Finding, Judgement, Overlap};
pub use self::left_out::LeftOut;
pub(crate) use self::runs::{Rewritten, Runs};
use crate::error::{Error, Remedy};
use crate::source::{Content, Source};
use crate::warning::Warning;

/// A net with more transitions is not copied just to choose a hint.
const MAX_COPIED: usize = 20_000;

/// A process with the net that has its traces, its verdict, and the caveats that both rest on.
/// Made by [`Process::resolve`](crate::Process::resolve), whose budget all its answers use.
///
/// ```
/// use wf2powl::{Budget, CaveatKind, Process, ReadOptions};
///
/// let file = br#"<definitions><process id="p">
///   <task id="pack" name="Pack"><multiInstanceLoopCharacteristics/></task>
/// </process></definitions>"#;
/// let process = Process::from_bytes(file, "order.bpmn", &ReadOptions::default())?;
/// let resolved = process.resolve(Budget::default())?;
/// assert!(resolved.accepts(&["Pack", "Pack"])?);
/// let caveat = &resolved.caveats()[0];
/// assert_eq!((caveat.kind(), &*caveat.elements()[0]), (CaveatKind::MultiInstance, "pack"));
/// # Ok::<(), wf2powl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resolved {
    pub(crate) source: Arc<Source>,
    pub(crate) budget: Budget,
    /// `None` for a workflow net or a model, whose verdict no answer needs beforehand.
    pub(crate) judgement: Option<Judgement>,
    pub(crate) runs: Runs,
    /// Whether it has a fault that only comes from pools that decide differently.
    has_only_disagreeing_pools: bool,
    /// Whether it has no verdict of sound, but each of several pools has by itself.
    pub(crate) has_sound_pools: bool,
    left_out: Option<LeftOut>,
    caveats: Vec<Caveat>,
}

impl Resolved {
    /// With `is_for_model`, a process that a conversion would refuse is an error as soon as that is
    /// known. Any result is the same either way.
    pub(crate) fn new(
        source: &Arc<Source>,
        budget: Budget,
        is_for_model: bool,
    ) -> Result<Self, Error> {
        let mut resolved = Self::as_it_is(source, budget);
        if source.converts_as_it_is() && !source.has_token_game() {
            return Ok(resolved);
        }
        let _span = tracing::debug_span!("resolve").entered();
        #[cfg_attr(
            not(feature = "bpmn"),
            expect(unused_mut, reason = "a diagram adds to it")
        )]
        let mut judgement = Judgement::new(source, budget)?;
        let (mut found, mut unused) = (Vec::new(), Vec::new());
        if let Finding::Faulty(_) | Finding::Undecided = judgement.finding {
            let has_sound_pools = match &source.content {
                #[cfg(feature = "bpmn")]
                Content::Diagram(diagram, _) => diagram.has_sound_pools(budget.max_states()),
                _ => false,
            };
            if is_for_model && !source.complete_runs && !has_sound_pools {
                return Err(refusal(source, &judgement));
            }
            let search = match &source.content {
                Content::Extended(net, _) => net::complete_runs(source, net, budget)?,
                #[cfg(feature = "bpmn")]
                Content::Diagram(it, _) => {
                    diagram::complete_runs(source, it, &mut judgement, budget)?
                }
                _ => net::complete_runs(source, &resolved.net()?.into(), budget)?,
            };
            (resolved.runs, found, unused) = (search.runs, search.caveats, search.unused);
            resolved.has_sound_pools = has_sound_pools;
            // People draw one decision in two pools, and a run gets stuck only because conditions
            // are not evaluated. That is no reason to refuse, unless it keeps a task from happening.
            resolved.has_only_disagreeing_pools =
                has_sound_pools && matches!(resolved.runs, Runs::Rewritten(_)) && unused.is_empty();
        } else if let Some(rewritten) = &judgement.rewritten {
            resolved.runs = Runs::Rewritten(Arc::clone(rewritten));
        }
        found.extend(judgement.overlap.as_ref().map(|it| it.caveat.clone()));
        resolved.left_out = LeftOut::new(&source.name, &found, unused);
        resolved.caveats.extend(found);
        resolved.judgement = Some(judgement);
        Ok(resolved)
    }

    /// The process as its ordinary net, with no search.
    pub(crate) fn as_it_is(source: &Arc<Source>, budget: Budget) -> Self {
        let mut caveats = source.model().map(|it| it.caveats()).unwrap_or_default();
        for caveat in source.warnings.iter().flat_map(Warning::caveats) {
            if !caveats.contains(caveat) {
                caveats.push(caveat.clone());
            }
        }
        Self {
            source: Arc::clone(source),
            budget,
            judgement: None,
            runs: Runs::Ordinary,
            has_only_disagreeing_pools: false,
            has_sound_pools: false,
            left_out: None,
            caveats,
        }
    }

    /// All that its answers rest on, or leave out.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }

    /// The same in words: the reader's warnings, and then one on what the runs leave out.
    pub fn warnings(&self) -> impl Iterator<Item = &Warning> {
        let found = self.left_out.as_ref().map(LeftOut::warning);
        self.source.warnings.iter().chain(found)
    }

    /// A workflow net with its traces: its own, or one that is made of the complete runs of a
    /// diagram or an extended net. Regions and the leaves of a converted model refer to this one.
    ///
    /// # Errors
    /// The complete runs have no net within the budget, or none at all.
    pub fn net(&self) -> Result<&WorkflowNet, Error> {
        if self.source.has_token_game()
            && let Some(rewritten) = self.rewritten()?
        {
            return Ok(&rewritten.net);
        }
        Ok(self
            .source
            .ordinary()
            .expect("any other process is rewritten"))
    }

    pub(crate) fn left_out(&self) -> Result<Option<&LeftOut>, Error> {
        self.rewritten().map(|_| self.left_out.as_ref())
    }

    /// `None` if the ordinary net serves.
    pub(crate) fn rewritten(&self) -> Result<Option<&Rewritten>, Error> {
        match &self.runs {
            Runs::Ordinary => Ok(None),
            Runs::Rewritten(rewritten) => Ok(Some(rewritten)),
            Runs::NoneCompletes(fault) | Runs::Unbounded(fault) => Err(fault
                .clone()
                .into_error(&self.source.name, self.overlap().map(|it| &it.caveat))),
            Runs::OutOfBudget => Err(self.out_of_budget()),
        }
    }

    /// A token game whose traces are those of the process, for where there is no net to ask.
    pub(crate) fn game(&self) -> Result<&ExtendedNet, Error> {
        let searched = match &self.runs {
            Runs::Rewritten(rewritten) => rewritten.game.as_ref(),
            _ => self.overlap().map(|overlap| &overlap.game),
        };
        let game = searched.or_else(|| self.source.token_game());
        game.ok_or_else(|| self.out_of_budget())
    }

    pub(crate) fn overlap(&self) -> Option<&Overlap> {
        self.judgement.as_ref()?.overlap.as_ref()
    }

    /// Whether it gets no model for want of a verdict that it is safe and sound.
    pub(crate) fn is_refused(&self) -> bool {
        let is_sound = |judgement: &Judgement| matches!(judgement.finding, Finding::Sound);
        !(self.judgement.as_ref().is_none_or(is_sound)
            || self.source.complete_runs
            || self.has_only_disagreeing_pools)
    }

    /// Whether it [is refused](Self::is_refused) for a fault, and so would be with any budget.
    #[cfg_attr(
        not(feature = "conform"),
        expect(dead_code, reason = "only alignments ask")
    )]
    pub(crate) fn is_refused_for_good(&self) -> bool {
        let is_faulty = |judgement: &Judgement| matches!(judgement.finding, Finding::Faulty(_));
        let may_be_let_through = self.has_sound_pools && matches!(self.runs, Runs::OutOfBudget);
        self.is_refused() && self.judgement.as_ref().is_some_and(is_faulty) && !may_be_let_through
    }

    pub(crate) fn out_of_budget(&self) -> Error {
        self.source.error(OutOfBudget::from(self.budget))
    }
}

/// The error for a verdict other than sound. A fault comes with the remedy, unless a short search
/// shows that it would not help.
pub(crate) fn refusal(source: &Source, judgement: &Judgement) -> Error {
    let Finding::Faulty(fault) = &judgement.finding else {
        return source.error(Decompose::Undecided);
    };
    let caveat = judgement.verdict_caveat.as_ref();
    with_remedy(source, fault.clone().into_error(&source.name, caveat))
}

pub(crate) fn with_remedy(source: &Source, error: Error) -> Error {
    let may_help = match &source.content {
        Content::Extended(net, _) => net.may_be_rewritten(),
        #[cfg(feature = "bpmn")]
        Content::Diagram(diagram, _) => diagram.may_be_rewritten(),
        _ => source.ordinary().is_some_and(|it| {
            it.transition_count() > MAX_COPIED || ExtendedNet::from(it).may_be_rewritten()
        }),
    };
    error.with_remedy(may_help.then_some(Remedy::CompleteRuns))
}
