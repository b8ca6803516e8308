//! Converting a process, and checking the result against it.

use std::fmt::{self, Display, Formatter};

use wf2powl_decompose::{Decomposition, Fallback, Options};
use wf2powl_model::{Model, ModelBuilder, ModelError};
use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Budget, Comparison, OutOfBudget, Side, compare, compare_with_model};

use crate::runs::play;
use crate::{Cause, Error, Process};

/// What [`Process::verify`] established. Displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// Whether this is about equal languages. If not, the model is an approximation, and this is
    /// about its having every trace of the input.
    pub is_equality: bool,
    /// How sure that is.
    pub assurance: Assurance,
}

/// How sure a comparison is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assurance {
    /// It holds for all traces.
    Proved,
    /// The budget ran out, and it holds for some random traces.
    Sampled,
}

impl Process {
    /// The POWL 2.0 model. A process that is a plain model already is only simplified, so it keeps
    /// its attributes.
    ///
    /// # Errors
    /// The net is not safe and sound, needs a fallback that is off, or passes a limit. With
    /// [`keep_complete_runs`](Self::keep_complete_runs) a fault is an error only if no run
    /// completes, or tokens pile up without end on runs that do.
    pub fn convert(&self, options: &Options) -> Result<Decomposition, Error> {
        let Some(model) = self.model() else {
            let result = self.convert_net(options);
            #[cfg(feature = "bpmn")]
            let result = result.map(|mut result| {
                if let Some(diagram) = self.diagram() {
                    diagram.assign_performers(&mut result.model);
                }
                result
            });
            return result;
        };
        if !model.is_hybrid() {
            return Ok(if options.simplify {
                model.simplify()
            } else {
                model.clone()
            }
            .into());
        }
        let mut result = self.convert_net(options)?;
        if options.fallback == Fallback::Hybrid && result.fallback.is_some() && !self.is_rewritten()
        {
            result.model = model.clone();
        }
        *result.model.metadata_mut() = model.metadata().clone();
        Ok(result)
    }

    /// Compares the language of a result with this process's own, by code that shares nothing with
    /// the conversion. The language of a process with a fault is that of its complete runs.
    ///
    /// # Errors
    /// [`Cause::Different`], if the model lacks a trace, or has one more and is no approximation.
    /// [`Cause::OutOfBudget`], if not even one trace could be sampled.
    pub fn verify(&self, result: &Decomposition, budget: Budget) -> Result<Verified, Error> {
        let _span = tracing::debug_span!("verify").entered();
        let Some((rewritten, game)) = self.rewritten_game(budget)? else {
            return self.verify_against(self.net(), result, budget);
        };
        if let Ok(machine) = play::state_machine(game, budget) {
            return self.verify_against(&machine, result, budget);
        }
        // With too many markings to list, the rewriting is checked on samples, and the rest as usual.
        match play::sampled_difference(game, &rewritten.into(), budget) {
            Ok(None) => Ok(Verified {
                assurance: Assurance::Sampled,
                ..self.verify_against(rewritten, result, budget)?
            }),
            Ok(Some(trace)) => Err(self.error(Cause::Different(trace))),
            Err(_) => Err(self.error(OutOfBudget::from(budget))),
        }
    }

    fn verify_against(
        &self,
        net: &WorkflowNet,
        result: &Decomposition,
        budget: Budget,
    ) -> Result<Verified, Error> {
        let model = &result.model;
        let mut comparison = compare_with_model(net, model, budget);
        let is_equality =
            result.fallback != Some(Fallback::Approximate) || comparison == Comparison::Equal;
        if !is_equality
            && !matches!(
                comparison,
                Comparison::Different {
                    accepted_by: Side::A,
                    ..
                }
            )
        {
            let either =
                union(net, model).map_err(|error| self.error(Cause::Decompose(error.into())))?;
            comparison = compare(&either.to_net(), &model.to_net(), budget);
        }
        let assurance = match comparison {
            Comparison::Equal => Assurance::Proved,
            Comparison::Sampled { traces: 0, .. } => {
                return Err(self.error(OutOfBudget::from(budget)));
            }
            Comparison::Sampled { .. } => Assurance::Sampled,
            Comparison::Different { trace, .. } => return Err(self.error(Cause::Different(trace))),
        };
        Ok(Verified {
            is_equality,
            assurance,
        })
    }
}

/// A model loses no trace of a net iff a choice between the two has the model's language.
fn union(net: &WorkflowNet, model: &Model) -> Result<Model, ModelError> {
    let mut builder = ModelBuilder::new();
    let leaves: Vec<_> = net
        .transitions()
        .map(|t| builder.transition(net, t))
        .collect();
    let both = [
        builder.net(net.clone(), &leaves)?,
        builder.graft(model.root()),
    ];
    let root = builder.choice(&both)?;
    builder.finish(root)
}

impl Assurance {
    /// The word that reports use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Sampled => "sampled",
        }
    }
}

impl Display for Verified {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.assurance, self.is_equality) {
            (Assurance::Proved, true) => "proved: the model has exactly the input's traces",
            (Assurance::Proved, false) => "proved only that the approximation loses no trace",
            (Assurance::Sampled, true) => "sampled only: random traces of both show no difference",
            (Assurance::Sampled, false) => {
                "sampled only: the approximation loses none of some random traces"
            }
        })
    }
}
