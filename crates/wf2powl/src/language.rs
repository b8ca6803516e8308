//! Questions about the traces of a process. A model answers `accepts` and `traces` by its own
//! semantics, and a net or diagram by its token game.

use wf2powl_verify::{Budget, Comparison, OutOfBudget, compare_with_model};

use crate::runs::{Language, play};
use crate::{Error, Process, Status};

impl Process {
    /// Whether two processes have the same traces. Neither need be sound. The answer is
    /// [`Comparison::UNDECIDED`] for a diagram or an extended net whose complete runs have no
    /// workflow net within the budget.
    ///
    /// # Panics
    /// Only where another call would end with [`Status::Internal`], which is a bug.
    pub fn compare(&self, other: &Self, budget: Budget) -> Comparison {
        let _span = tracing::debug_span!("compare").entered();
        let compared = match (self.model(), other.model()) {
            (_, Some(model)) => {
                (self.language_net(budget)).map(|net| compare_with_model(net, model, budget))
            }
            (Some(model), None) => (other.language_net(budget))
                .map(|net| compare_with_model(net, model, budget).reversed()),
            (None, None) => (self.language_net(budget).zip(other.language_net(budget)))
                .map(|(a, b)| wf2powl_verify::compare(a, b, budget)),
        };
        compared.unwrap_or(Comparison::UNDECIDED)
    }

    /// Whether some complete run has this trace.
    ///
    /// # Errors
    /// The budget ran out.
    pub fn accepts(&self, trace: &[&str], budget: Budget) -> Result<bool, Error> {
        let _span = tracing::debug_span!("accepts").entered();
        let answer = match self.model() {
            Some(model) => model.accepts(trace, budget.max_states()).ok(),
            None => match self.language(budget)? {
                Language::Net(net) => wf2powl_verify::accepts(net, trace, budget).ok(),
                Language::Game(game) => play::accepts(game, trace, budget).ok(),
                Language::Unknown => None,
            },
        };
        self.within(budget, answer)
    }

    /// The traces, shortest first. If the budget runs out, an error is the last item.
    pub fn traces(&self, budget: Budget) -> impl Iterator<Item = Result<Vec<&str>, Error>> {
        type Traces<'a> = Box<dyn Iterator<Item = Result<Vec<&'a str>, Error>> + Send + 'a>;
        let within = move |trace| self.within(budget, trace);
        let traces: Traces<'_> = match self.model() {
            Some(model) => {
                Box::new((model.traces(budget.max_states()).map(Result::ok)).map(within))
            }
            None => match self.language(budget) {
                Ok(Language::Net(net)) => {
                    Box::new((wf2powl_verify::traces(net, budget).map(Result::ok)).map(within))
                }
                Ok(Language::Game(game)) => {
                    Box::new((play::traces(game, budget).map(Result::ok)).map(within))
                }
                Ok(Language::Unknown) => Box::new(std::iter::once(within(None))),
                Err(error) => Box::new(std::iter::once(Err(error))),
            },
        };
        traces
    }

    /// A workflow net with its traces, if one is found. `convert` says why there is none.
    fn language_net(&self, budget: Budget) -> Option<&crate::WorkflowNet> {
        match self.language(budget) {
            Ok(Language::Net(net)) => Some(net),
            Err(bug) if bug.status() == Status::Internal => panic!("{bug}"),
            _ => None,
        }
    }

    /// One error for the searches of models and of nets, which fail only at their budget.
    fn within<T>(&self, budget: Budget, answer: Option<T>) -> Result<T, Error> {
        answer.ok_or_else(|| self.error(OutOfBudget::from(budget)))
    }
}
