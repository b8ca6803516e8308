//! Questions about the traces of a process. A model answers `accepts` and `traces` by its own
//! semantics, and a net by its token game.

use wf2powl_verify::{Budget, Comparison, OutOfBudget, compare_with_model};

use crate::{Error, Process};

impl Process {
    /// Whether two processes have the same traces. Neither need be sound.
    pub fn compare(&self, other: &Self, budget: Budget) -> Comparison {
        let _span = tracing::debug_span!("compare").entered();
        match (self.model(), other.model()) {
            (_, Some(model)) => compare_with_model(self.net(), model, budget),
            (Some(model), None) => compare_with_model(other.net(), model, budget).reversed(),
            (None, None) => wf2powl_verify::compare(self.net(), other.net(), budget),
        }
    }

    /// Whether some complete run has this trace.
    ///
    /// # Errors
    /// The budget ran out.
    pub fn accepts(&self, trace: &[&str], budget: Budget) -> Result<bool, Error> {
        let _span = tracing::debug_span!("accepts").entered();
        let answer = match self.model() {
            Some(model) => model.accepts(trace, budget.max_states()).ok(),
            None => wf2powl_verify::accepts(self.net(), trace, budget).ok(),
        };
        self.within(budget, answer)
    }

    /// The traces, shortest first. If the budget runs out, an error is the last item.
    pub fn traces(&self, budget: Budget) -> impl Iterator<Item = Result<Vec<&str>, Error>> {
        let traces: Box<dyn Iterator<Item = Option<Vec<&str>>> + Send> = match self.model() {
            Some(model) => Box::new(model.traces(budget.max_states()).map(Result::ok)),
            None => Box::new(wf2powl_verify::traces(self.net(), budget).map(Result::ok)),
        };
        traces.map(move |trace| self.within(budget, trace))
    }

    /// One error for the searches of models and of nets, which fail only at their budget.
    fn within<T>(&self, budget: Budget, answer: Option<T>) -> Result<T, Error> {
        answer.ok_or_else(|| self.error(OutOfBudget::from(budget)))
    }
}
