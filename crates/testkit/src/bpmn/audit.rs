//! Holding what the product says of a diagram against the oracle.

use std::collections::BTreeSet;

use super::excuse::Excuse;
use super::language::Language;
use super::messages::Inbox;
use super::oracle::Oracle;
use super::state::Place;
use super::witness::{Claim, Witness};
use crate::brute::Verdict;

/// How many of a model's shortest traces are tried one by one.
const PLAYED_TRACES: usize = 8;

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
    /// With a model that is said to have the traces of the complete runs.
    Model(Language),
    /// With a model whose automaton is too large to be listed.
    LargeModel,
    /// With a fault of the diagram.
    Refused(Claim),
    /// With no claim.
    Undecided,
}

impl Oracle<'_> {
    /// What could not be judged, if there is no disagreement on the rest.
    ///
    /// # Errors
    /// The first disagreement.
    pub fn audit(&self, answers: &Answers) -> Result<BTreeSet<Excuse>, String> {
        let mut excuses = self.excuses();
        let mut shows_a_pile = false;
        for witness in &answers.witnesses {
            let confirmed = self.confirm(witness);
            if confirmed.map_err(|it| format!("witness: {it}, in {:?}", witness.run))? {
                shows_a_pile |= witness.claim == Claim::PilesUp;
            } else if self.graph.is_whole() {
                excuses.insert(Excuse::OpenWitness);
            }
        }
        // Unread messages may pile up though the language is finite. The oracle's own states must
        // allow that, and a run must show it.
        let is_unbounded = self.floods_a_repeating_reader() && shows_a_pile;
        if is_unbounded {
            excuses.insert(Excuse::MessagesPileUp);
        }
        self.audit_verdict(answers, is_unbounded)
            .map_err(|it| format!("verdict: {it}"))?;

        let converts = match self.verdict() {
            Some(Verdict::Unsound) => self.pools_are_sound(),
            verdict => verdict.map(|verdict| verdict == Verdict::Sound),
        };
        if converts.is_none() && self.graph.is_whole() {
            excuses.insert(Excuse::TooManyStates);
        }
        let completes = self.graph.can_complete[0];
        let completes = (completes || self.graph.is_whole()).then_some(completes);
        for (what, said, is_due) in [
            ("model", &answers.model, converts),
            ("complete runs", &answers.complete_runs, completes),
        ] {
            // A search that is cut off cannot deny that there is no finite model.
            let may_be_unbounded = is_unbounded || !self.graph.is_whole();
            let outcome = match (said, is_due) {
                (Conversion::Refused(Claim::PilesUp), _) if may_be_unbounded => Ok(None),
                _ => self.audit_conversion(said, is_due),
            };
            excuses.extend(outcome.map_err(|it| format!("{what}: {it}"))?);
        }
        if answers.verdict.is_none() {
            excuses.insert(Excuse::Undecided);
        }
        if !self.graph.is_whole() {
            excuses.remove(&Excuse::Undecided);
        }
        Ok(excuses)
    }

    /// Whether more messages than are counted can wait for a reader that, for all the diagram's
    /// shape says, could read more than one.
    fn floods_a_repeating_reader(&self) -> bool {
        let game = &self.game;
        self.graph.places().any(|place| {
            let Place::Flooded(Inbox { reader, .. }) = place else {
                return false;
            };
            let starts = &game[game.diagram.pool(reader)].starts;
            self.graph.is_unsafe
                || game.is_in_loop(reader)
                || starts.iter().any(|&it| game.starts_pool(it))
        })
    }

    /// A diagram may be both unsafe and unsound. The witness shows which is meant.
    fn audit_verdict(&self, answers: &Answers, is_unbounded: bool) -> Result<(), String> {
        let Some(said) = answers.verdict else {
            return Ok(());
        };
        if said != Verdict::Sound && answers.witnesses.is_empty() {
            return Err(format!("{said:?} with no witness"));
        }
        match (said, self.verdict()) {
            (Verdict::Sound, None) if self.graph.has_deadlock => {
                Err("Sound, but a run gets stuck".to_owned())
            }
            (_, None) | (Verdict::Unsound, Some(Verdict::Unsafe)) => Ok(()),
            (Verdict::Unsound, Some(Verdict::Sound)) if is_unbounded => Ok(()),
            (_, Some(found)) if found == said => Ok(()),
            (_, Some(found)) => Err(format!("{said:?}, but it is {found:?}")),
        }
    }

    /// `is_due` tells whether there should be a model.
    fn audit_conversion(
        &self,
        said: &Conversion,
        is_due: Option<bool>,
    ) -> Result<Option<Excuse>, String> {
        match (said, is_due) {
            (Conversion::Undecided, _) => Ok(Some(Excuse::Undecided)),
            (Conversion::Refused(_), Some(true)) => Err("refused, but there is one".to_owned()),
            (Conversion::Refused(_), _) => Ok(None),
            (_, Some(false)) => Err("there should be none".to_owned()),
            (Conversion::LargeModel, _) => Ok(Some(Excuse::LargeLanguage)),
            (Conversion::Model(language), _) => self.audit_language(language).map(|()| None),
        }
    }

    /// The runs that the search found must be the model's. A trace that the model has beside them
    /// must be playable, which it can be if the search was cut off or subprocesses overlap.
    fn audit_language(&self, model: &Language) -> Result<(), String> {
        let found = self.language_so_far();
        if let Some(trace) = found.and_then(|it| it.trace_outside(model)) {
            return Err(format!("lacks the trace {trace:?}"));
        }
        let others = found.and_then(|it| model.trace_outside(it));
        let mut tried = others.into_iter().chain(model.traces().take(PLAYED_TRACES));
        let added = tried.find(|trace| self.accepts(trace) == Some(false));
        added.map_or(Ok(()), |trace| Err(format!("adds the trace {trace:?}")))
    }
}
