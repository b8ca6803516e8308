//! Questions about the traces of a process. A model answers `accepts` and `traces` by its own
//! semantics, and a net or diagram by its token game.

use std::borrow::Cow;

use wf2powl_net::{Caveat, CaveatKind, WorkflowNet};
use wf2powl_verify::{Comparison, Side, compare, compare_with_model, extended};

use crate::error::{Cause, Error};
use crate::resolve::{Overlap, Resolved, Runs};

impl Resolved {
    /// Whether some complete run has this trace. The answer rests on [`doubts`](Self::doubts).
    ///
    /// # Errors
    /// The budget ran out. Or, as [`Cause::Overlap`], no run has the trace, but instances that
    /// overlap might.
    pub fn accepts(&self, trace: &[&str]) -> Result<bool, Error> {
        let _span = tracing::debug_span!("accepts").entered();
        let budget = self.budget;
        let answer = match (self.source.model(), self.net()) {
            (Some(model), _) => model.accepts(trace, budget.max_states()).ok(),
            _ if self.has_no_trace() => Some(false),
            (_, Ok(net)) => wf2powl_verify::accepts(net, trace, budget).ok(),
            // The game has the traces even where no workflow net has.
            (_, Err(_)) => extended::accepts(self.game()?, trace, budget).ok(),
        };
        let is_accepted = answer.ok_or_else(|| self.out_of_budget())?;
        if !is_accepted {
            self.confirm_rejection(trace)?;
        }
        Ok(is_accepted)
    }

    /// The traces, shortest first. If the budget runs out, an error is the last item.
    pub fn traces(&self) -> impl Iterator<Item = Result<Vec<&str>, Error>> + Send {
        let budget = self.budget;
        // `None` stands for the end of the budget, which is how each of the searches fails.
        let traces: Box<dyn Iterator<Item = Option<Vec<&str>>> + Send> = match self.source.model() {
            Some(model) => Box::new(model.traces(budget.max_states()).map(Result::ok)),
            None if self.has_no_trace() => Box::new(std::iter::empty()),
            None => match self.net().map_err(|_| self.game()) {
                Ok(net) => Box::new(wf2powl_verify::traces(net, budget).map(Result::ok)),
                Err(Ok(game)) => Box::new(extended::traces(game, budget).map(Result::ok)),
                Err(Err(_)) => Box::new(std::iter::once(None)),
            },
        };
        traces.map(|trace| trace.ok_or_else(|| self.out_of_budget()))
    }

    /// Whether two processes have the same traces, within the budget of this one. Neither need be
    /// sound. The answer rests on the [`doubts`](Self::doubts) of both.
    ///
    /// # Errors
    /// The complete runs of one have no workflow net, within the budget or at all. Or, as
    /// [`Cause::Overlap`], instances that overlap might change the answer.
    pub fn compare(&self, other: &Self) -> Result<Comparison, Error> {
        let _span = tracing::debug_span!("compare").entered();
        let budget = self.budget;
        let comparison = match (self.source.model(), other.source.model()) {
            (_, Some(model)) => compare_with_model(&*self.language()?, model, budget),
            (Some(model), None) => {
                compare_with_model(&*other.language()?, model, budget).reversed()
            }
            (None, None) => compare(&*self.language()?, &*other.language()?, budget),
        };
        if let Comparison::Different { trace, accepted_by } = &comparison {
            let lacking = if *accepted_by == Side::A { other } else { self };
            lacking.confirm_rejection(&Vec::from_iter(trace.iter().map(String::as_str)))?;
        } else if comparison == Comparison::Equal {
            for side in [self, other] {
                side.overlap()
                    .map_or(Ok(()), |it| Err(side.undecided(it)))?;
            }
        }
        Ok(comparison)
    }

    /// The caveats that could make it wrong to say that the process has a trace, or that it has not.
    pub fn doubts(&self, has_trace: bool) -> impl Iterator<Item = &Caveat> {
        // Where it has its own token game, an answer that an overlap could change is an error.
        let is_settled = |caveat: &Caveat| {
            caveat.kind() == CaveatKind::OverlappingInstances && self.source.has_token_game()
        };
        self.caveats().iter().filter(move |caveat| {
            if has_trace {
                caveat.kind().may_add_traces()
            } else {
                caveat.kind().may_lack_traces() && !is_settled(caveat)
            }
        })
    }

    /// An error if instances that overlap might have a trace that no run has.
    fn confirm_rejection(&self, trace: &[&str]) -> Result<(), Error> {
        match self.overlap() {
            Some(it) if extended::accepts(&it.doubtful, trace, self.budget) != Ok(false) => {
                Err(self.undecided(it))
            }
            _ => Ok(()),
        }
    }

    fn undecided(&self, overlap: &Overlap) -> Error {
        self.source.error(Cause::Overlap(overlap.caveat.clone()))
    }

    fn has_no_trace(&self) -> bool {
        matches!(self.runs, Runs::NoneCompletes(_))
    }

    /// A workflow net with its traces, even if there are none.
    fn language(&self) -> Result<Cow<'_, WorkflowNet>, Error> {
        if self.has_no_trace() {
            return Ok(Cow::Owned(extended::net_without_traces()));
        }
        self.net().map(Cow::Borrowed)
    }
}
