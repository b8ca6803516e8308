//! Holding what the product says of a diagram against the oracle.

use std::collections::BTreeSet;

use wf2powl_net::WorkflowNet;

use super::oracle::Oracle;
use super::witness::{Claim, Witness};
use crate::brute::{self, Verdict};

/// What the product says of one diagram.
#[derive(Clone, Debug)]
pub struct Answers {
    /// `None` if it is undecided.
    pub verdict: Option<Verdict>,
    /// Each run that it gives as a reason for a verdict or a refusal.
    pub witnesses: Vec<Witness>,
    /// What it converts the diagram to by default.
    pub model: Conversion,
    /// What it converts the diagram to when asked for the complete runs.
    pub complete_runs: Conversion,
}

/// How a conversion ends.
#[derive(Clone, Debug)]
pub enum Conversion {
    /// With a net that is said to have exactly the traces of the complete runs.
    Exact(Box<WorkflowNet>),
    /// With a fault of the diagram.
    Refused,
    /// With no claim: a budget ran out, or the result is announced as an approximation.
    Open,
}

/// What the oracle can confirm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Question {
    /// Whether the diagram is safe and sound.
    Verdict,
    /// Whether each run replays, and shows the fault that it names.
    Witness,
    /// The language of the default conversion, or that there is none.
    Model,
    /// The language of the complete runs, or that there is none.
    CompleteRuns,
}

impl Oracle<'_> {
    /// The questions on which both sides have an answer, and agree.
    ///
    /// # Errors
    /// The first disagreement.
    pub fn audit(&self, answers: &Answers) -> Result<BTreeSet<Question>, String> {
        let mut confirmed = !answers.witnesses.is_empty();
        for witness in &answers.witnesses {
            confirmed &= self
                .confirm(witness)
                .map_err(|it| format!("witness: {it}, in {:?}", witness.run))?;
        }
        let verdict = self.audit_verdict(answers)?;
        let converts = match self.verdict() {
            Some(Verdict::Unsound) => self.pools_are_sound(),
            verdict => verdict.map(|verdict| verdict == Verdict::Sound),
        };
        // Unread messages may pile up though the language is finite. The witness shows that they do.
        let piles_up = (answers.witnesses.iter()).any(|witness| witness.claim == Claim::PilesUp);
        let due = |is_due: Option<bool>| is_due.filter(|&is_due| !(is_due && piles_up));
        let model = self.audit_conversion(&answers.model, due(converts));
        let model = model.map_err(|it| format!("model: {it}"))?;
        // Where tokens pile up, runs may complete and yet have no finite model.
        let completes = self.whole().map(|graph| graph.can_complete[0]);
        let runs = self.audit_conversion(&answers.complete_runs, due(completes));
        let runs = runs.map_err(|it| format!("complete runs: {it}"))?;
        let decided = [
            verdict.then_some(Question::Verdict),
            confirmed.then_some(Question::Witness),
            model.then_some(Question::Model),
            runs.then_some(Question::CompleteRuns),
        ];
        Ok(decided.into_iter().flatten().collect())
    }

    /// A diagram may be both unsafe and unsound. The witness shows which is meant.
    fn audit_verdict(&self, answers: &Answers) -> Result<bool, String> {
        let Some(said) = answers.verdict else {
            return Ok(false);
        };
        if said != Verdict::Sound && answers.witnesses.is_empty() {
            return Err(format!("verdict: {said:?} with no witness"));
        }
        match (said, self.verdict()) {
            (_, None) => Ok(false),
            (Verdict::Unsound, Some(Verdict::Unsafe)) => Ok(true),
            (_, Some(found)) if found == said => Ok(true),
            (_, Some(found)) => Err(format!("verdict: {said:?}, but it is {found:?}")),
        }
    }

    /// Whether it is decided. `is_due` tells whether there should be a result.
    fn audit_conversion(&self, said: &Conversion, is_due: Option<bool>) -> Result<bool, String> {
        match (said, is_due) {
            (Conversion::Exact(_), Some(false)) => Err("there should be none".to_owned()),
            (Conversion::Refused, Some(true)) => Err("refused, but there is one".to_owned()),
            (Conversion::Refused, Some(false)) => Ok(true),
            (Conversion::Exact(net), _) => self.audit_language(net),
            _ => Ok(false),
        }
    }

    /// If the search was cut off, the runs that it found must still be among the net's.
    fn audit_language(&self, net: &WorkflowNet) -> Result<bool, String> {
        let Some(found) = self.language_so_far() else {
            return Ok(false);
        };
        let Some(difference) = brute::difference(&found, net) else {
            return Ok(false);
        };
        match difference {
            None => Ok(self.graph.is_whole()),
            Some(trace) if brute::accepts(&found, &trace) == Some(true) => {
                Err(format!("lacks the trace {trace:?}"))
            }
            Some(trace) if self.graph.is_whole() => Err(format!("adds the trace {trace:?}")),
            Some(_) => Ok(false),
        }
    }
}
