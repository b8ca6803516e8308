//! Checking a model against the process that it was made from.

use std::fmt::{self, Display, Formatter};

use wf2powl_decompose::{Decomposition, Fallback};
use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Comparison, compare_with_model, extended, find_lost_trace};

use crate::error::{Cause, Error};
use crate::resolve::Resolved;

/// What [`Resolved::verify`] established. Displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// Whether this is about equal languages. If not, the model is an approximation, and this is
    /// about its having every trace of the input.
    pub is_equality: bool,
    /// How sure that is.
    pub assurance: Assurance,
    /// Whether the input is a diagram. The comparison is then with the token game that it is read
    /// as, and does not check that reading.
    pub is_of_diagram: bool,
    /// Whether the reading rests on [caveats](Resolved::caveats) that could change its traces.
    pub rests_on_assumptions: bool,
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

impl Resolved {
    /// Compares the language of a result with this process's own, by code that shares nothing with
    /// the conversion. The language of a process with a fault is that of its complete runs.
    ///
    /// # Errors
    /// [`Cause::Different`], if the model lacks a trace, or has one more and is no approximation.
    /// [`Cause::OutOfBudget`], if not even one trace could be sampled.
    pub fn verify(&self, result: &Decomposition) -> Result<Verified, Error> {
        let _span = tracing::debug_span!("verify").entered();
        let net = self.net()?;
        if !self.source.has_token_game() || self.rewritten()?.is_none() {
            return self.verify_against(net, result);
        }
        let game = self.game()?;
        if let Ok(machine) = extended::state_machine(game, self.budget) {
            return self.verify_against(&machine, result);
        }
        // With too many markings to list, the rewriting is checked on samples, and the rest as usual.
        match extended::sampled_difference(game, &net.into(), self.budget) {
            Ok(None) => Ok(Verified {
                assurance: Assurance::Sampled,
                ..self.verify_against(net, result)?
            }),
            Ok(Some(trace)) => Err(self.source.error(Cause::Different(trace))),
            Err(_) => Err(self.out_of_budget()),
        }
    }

    fn verify_against(&self, net: &WorkflowNet, result: &Decomposition) -> Result<Verified, Error> {
        let (source, budget) = (&self.source, self.budget);
        let model = &result.model;
        let mut comparison = compare_with_model(net, model, budget);
        let is_equality =
            result.fallback != Some(Fallback::Approximate) || comparison == Comparison::Equal;
        if !is_equality {
            let lost = find_lost_trace(net, model, budget);
            comparison = lost.map_err(|error| source.error(Cause::Decompose(error.into())))?;
        }
        let assurance = match comparison {
            Comparison::Equal => Assurance::Proved,
            Comparison::Sampled { traces: 0, .. } => {
                return Err(self.out_of_budget());
            }
            Comparison::Sampled { .. } => Assurance::Sampled,
            Comparison::Different { trace, .. } => {
                return Err(source.error(Cause::Different(trace)));
            }
        };
        let mut kinds = self.caveats().iter().map(|caveat| caveat.kind());
        Ok(Verified {
            is_equality,
            assurance,
            #[cfg(feature = "bpmn")]
            is_of_diagram: source.diagram().is_some(),
            #[cfg(not(feature = "bpmn"))]
            is_of_diagram: false,
            rests_on_assumptions: kinds.any(|it| it.may_add_traces() || it.may_lack_traces()),
        })
    }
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
            (Assurance::Proved, true) if self.is_of_diagram || self.rests_on_assumptions => {
                "proved: the model has exactly the traces that were read from the input"
            }
            (Assurance::Proved, true) => "proved: the model has exactly the input's traces",
            (Assurance::Proved, false) => "proved only that the approximation loses no trace",
            (Assurance::Sampled, true) => "sampled only: random traces of both show no difference",
            (Assurance::Sampled, false) => {
                "sampled only: the approximation loses none of some random traces"
            }
        })?;
        if self.is_of_diagram {
            f.write_str(", by the token game of its diagram")?;
        }
        if self.rests_on_assumptions {
            f.write_str(", on the assumptions that the warnings name")?;
        }
        Ok(())
    }
}
