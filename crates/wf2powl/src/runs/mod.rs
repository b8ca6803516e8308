//! Which workflow net stands for a process: its own, or one that is made of its complete runs.
//!
//! Most files give an *ordinary* workflow net, which is tried first because that takes linear time.
//! A diagram, or a net with weights or special arcs, has a token game of its own besides. Only that
//! game gives verdicts; the net that is *rewritten* from it is safe and sound in any case.

#[cfg(feature = "bpmn")]
mod diagram;
mod left_out;
mod net;
mod own;
pub(crate) mod play;
mod rewritten;
mod search;

use wf2powl_complete::ExtendedNet;
use wf2powl_decompose::{Decomposition, Error as Decompose, Options, decompose};
use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Budget, Fault};

pub use self::left_out::LeftOut;
pub(crate) use self::net::may_have_a_model;
use self::own::WITHOUT_RUNS;
pub(crate) use self::rewritten::Flaw;
pub(crate) use self::search::Known;
use crate::process::Content;
use crate::{Cause, Error, Process, Remedy, Status};

/// How many states are spent on learning whether the complete runs would have a model.
const PROBE_STATES: usize = 2_000;

/// How questions about the traces of a process are answered.
pub(crate) enum Language<'a> {
    Net(&'a WorkflowNet),
    /// No workflow net was found for this game, so it has to be played.
    Game(&'a ExtendedNet),
    /// Even the game is too large.
    Unknown,
}

impl Process {
    /// Lets [`convert`](Self::convert) take a net or diagram that is unsafe or unsound, as
    /// [`ReadOptions::complete_runs`](crate::ReadOptions::complete_runs) does for a file. The model
    /// has exactly the traces of the runs that complete, and [`left_out`](Self::left_out) says what
    /// is missing. [`check`](Self::check) still shows the fault.
    ///
    /// ```
    /// use wf2powl::{Budget, Options, Process, ReadOptions};
    ///
    /// // After "Reject", "Ship" waits for ever for a packed order.
    /// let file = br#"<pnml><net id="n">
    ///   <place id="start"/> <place id="paid"/> <place id="packed"/> <place id="end"/>
    ///   <transition id="Accept"/> <transition id="Reject"/> <transition id="Ship"/>
    ///   <arc source="start" target="Accept"/> <arc source="start" target="Reject"/>
    ///   <arc source="Accept" target="paid"/> <arc source="Accept" target="packed"/>
    ///   <arc source="Reject" target="paid"/> <arc source="paid" target="Ship"/>
    ///   <arc source="packed" target="Ship"/> <arc source="Ship" target="end"/>
    /// </net></pnml>"#;
    /// let mut process = Process::from_bytes(file, "order.pnml", &ReadOptions::default())?;
    /// assert!(process.convert(&Options::default()).is_err());
    ///
    /// process.keep_complete_runs();
    /// let model = process.convert(&Options::default())?.model;
    /// assert_eq!(model.to_string(), "sequence\n  Accept\n  Ship\n");
    /// assert!(process.left_out(Budget::default())?.is_some_and(|left| left.has_stuck_runs()));
    /// # Ok::<(), wf2powl::Error>(())
    /// ```
    pub fn keep_complete_runs(&mut self) {
        self.complete_runs = true;
    }

    /// What its model lacks, if anything. After a conversion, this takes no time.
    ///
    /// # Errors
    /// The complete runs have no net within the budget, or none at all.
    pub fn left_out(&self, budget: Budget) -> Result<Option<&LeftOut>, Error> {
        let rewritten = self.rewritten_if_needed(budget)?;
        Ok(rewritten.and_then(|rewritten| rewritten.left_out.as_ref()))
    }

    /// Converts the ordinary net if that is safe and sound, and else the complete runs if allowed.
    pub(crate) fn convert_net(&self, options: &Options) -> Result<Decomposition, Error> {
        if let Some(result) = self.convert_ordinary(options)? {
            return Ok(result);
        }
        if !self.complete_runs {
            self.refuse_if_faulty(options.budget)?;
        }
        let rewritten = self.rewritten(options.budget)?;
        let mut result = decompose(&rewritten.net, options).map_err(|error| match error {
            Decompose::Unsound(fault) => self.unsound_rewrite(&fault),
            error => self.error(error),
        })?;
        rewritten.trace_back(&mut result);
        Ok(result)
    }

    /// `None` if it is left to the token game.
    fn convert_ordinary(&self, options: &Options) -> Result<Option<Decomposition>, Error> {
        let Some(net) = self.promising_ordinary() else {
            return Ok(None);
        };
        match (decompose(net, options), self.is_taken_as_it_is()) {
            (Ok(result), _) => {
                self.accept_ordinary();
                Ok(Some(result))
            }
            (Err(Decompose::Unsound(fault)), true) => Err(self.refusal(Flaw::from(*fault))),
            (Err(Decompose::Unsound(fault)), false) => {
                self.reject_ordinary(&fault);
                Ok(None)
            }
            (Err(Decompose::Undecided), false) => Ok(None),
            (Err(error), _) => Err(self.error(error)),
        }
    }

    fn refuse_if_faulty(&self, budget: Budget) -> Result<(), Error> {
        match self.flaw(budget) {
            Ok(None) => Ok(()),
            Err(error) if error.status() != Status::Undecided => Err(error),
            // What is forgiven needs no verdict.
            _ if self.is_forgiven(budget)? => Ok(()),
            Ok(Some(flaw)) => Err(self.refusal(flaw.clone())),
            Err(undecided) => Err(undecided),
        }
    }

    /// Whether the complete runs are converted even without being asked for.
    #[cfg_attr(
        not(feature = "bpmn"),
        expect(unused_variables, reason = "only a diagram is")
    )]
    fn is_forgiven(&self, budget: Budget) -> Result<bool, Error> {
        match &self.content {
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram) => self.has_only_disagreeing_pools(diagram, budget),
            _ => Ok(false),
        }
    }

    /// The error for a fault, with the remedy unless a short search shows that it would not help.
    fn refusal(&self, flaw: Flaw) -> Error {
        let may_help = match (&self.content, self.known.rewritten.get()) {
            (_, Some(found)) => found.is_ok(),
            (Content::Extended(extended), _) => may_have_a_model(&extended.net),
            #[cfg(feature = "bpmn")]
            (Content::Diagram(diagram), _) => diagram::may_have_a_model(diagram),
            _ => net::may_workflow_net_have_a_model(self.net()),
        };
        Error::of_flaw(&self.name, flaw).with_remedy(may_help.then_some(Remedy::CompleteRuns))
    }

    pub(crate) fn unsound_rewrite(&self, fault: &Fault) -> Error {
        let cause = format!("the net of the complete runs has a fault: {fault}");
        self.error(Cause::Internal(cause))
    }

    /// What has the traces of the complete runs, whether or not the process is safe and sound.
    pub(crate) fn language(&self, budget: Budget) -> Result<Language<'_>, Error> {
        if !self.has_own_game() || self.uses_ordinary(budget)? {
            return Ok(self.ordinary().map_or(Language::Unknown, Language::Net));
        }
        Ok(match self.search_runs(budget)? {
            Some(Ok(rewritten)) => Language::Net(&rewritten.net),
            Some(Err(hopeless)) if !hopeless.has_runs => Language::Net(&WITHOUT_RUNS),
            _ => self.game().map_or(Language::Unknown, Language::Game),
        })
    }

    /// The rewritten net that a model was made from, with the game that it should agree with.
    /// `None` if the ordinary net has the traces to compare with.
    pub(crate) fn rewritten_game(
        &self,
        budget: Budget,
    ) -> Result<Option<(&WorkflowNet, &ExtendedNet)>, Error> {
        if !self.has_own_game() {
            return Ok(None);
        }
        let Some(rewritten) = self.rewritten_if_needed(budget)? else {
            return Ok(None);
        };
        let game = rewritten.game.as_ref().or_else(|| self.game());
        let game = game.ok_or_else(|| self.error(crate::OutOfBudget::from(budget)))?;
        Ok(Some((&rewritten.net, game)))
    }
}
