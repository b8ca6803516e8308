//! The result of a check, with the model and the log that it refers to.

use wf2powl_conform::{Conformance, Deviation, MoveKind, Options};
use wf2powl_log::VariantId;
use wf2powl_model::Model;

use crate::words::counted;
use crate::{Caveat, CaveatKind, EventLog, Remedy, Warning};

/// How well a log conforms to a process. It displays as a summary for people.
#[derive(Clone, Debug)]
pub struct ConformanceReport {
    pub(super) model_name: String,
    pub(super) model: Model,
    pub(super) log: EventLog,
    pub(super) conformance: Conformance,
    pub(super) options: Options,
    pub(super) is_on_token_game: bool,
    pub(super) warnings: Vec<Warning>,
}

/// A move of an alignment, in the terms of the user's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedMove<'a> {
    /// Which sides take a step.
    pub kind: MoveKind,
    /// The label.
    pub activity: &'a str,
    /// The id of the transition, task or leaf in the model's file. `None` for a log move, and in a
    /// model without ids.
    pub element: Option<&'a str>,
    /// The position of the event in its case, from 0. `None` for a model move.
    pub event: Option<usize>,
}

impl ConformanceReport {
    /// A report again from its stored parts, without aligning anew. It has no warnings, and no name
    /// for the model's file. Its methods may panic unless all parts are of one earlier report.
    pub fn restored(
        model: Model,
        log: EventLog,
        conformance: Conformance,
        options: Options,
        is_on_token_game: bool,
    ) -> Self {
        Self {
            model_name: String::new(),
            model,
            log,
            conformance,
            options,
            is_on_token_game,
            warnings: Vec::new(),
        }
    }

    /// The name of the model's file; empty if it has none.
    pub fn model_name(&self) -> &str {
        &self.model_name
    }

    /// The POWL model that the alignments refer to. [On the token game](Self::is_on_token_game) it
    /// only lists the transitions or tasks, and is marked as an approximation.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether the log was aligned with the token game, and not with a POWL model: see
    /// [`Method`](super::Method).
    pub fn is_on_token_game(&self) -> bool {
        self.is_on_token_game
    }

    /// The log that the alignments refer to. It has the cases of the one that was given, but a
    /// label that differed from the model's only in its spacing or Unicode form is spelled as in
    /// the model.
    pub fn log(&self) -> &EventLog {
        &self.log
    }

    /// The measures, and the alignment of each variant.
    pub fn conformance(&self) -> &Conformance {
        &self.conformance
    }

    /// What the check has to say, such as that log and model share few labels. The readers'
    /// warnings are with the process and the log.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// All that its figures rest on, or leave out: of the process, of the log and of the check.
    pub fn caveats(&self) -> Vec<Caveat> {
        let (mut all, of_log) = (self.model.caveats(), self.log.warnings());
        if self.is_on_token_game {
            // No figure rests on the traces of the list of activities.
            all.clone_from(&self.model.metadata().caveats);
        }
        for caveat in of_log
            .iter()
            .chain(&self.warnings)
            .flat_map(Warning::caveats)
        {
            let is_known = caveat.kind() == CaveatKind::Approximation || all.contains(caveat);
            all.extend((!is_known).then(|| caveat.clone()));
        }
        all
    }

    /// Every activity that is inserted or skipped somewhere, in the most cases first.
    pub fn deviations(&self) -> Vec<Deviation> {
        self.conformance.deviations(&self.model, self.log.log())
    }

    /// The same in the unfinished cases alone.
    pub fn unfinished_deviations(&self) -> Vec<Deviation> {
        (self.conformance).unfinished_deviations(&self.model, self.log.log())
    }

    /// The moves of a variant of [`log`](Self::log), without silent steps; `None` if it is
    /// undecided.
    pub fn moves(
        &self,
        variant: VariantId,
    ) -> Option<impl ExactSizeIterator<Item = NamedMove<'_>>> {
        let alignment = self.conformance.alignment(variant)?;
        let log = self.log.log();
        let trace = log.variant(variant).trace();
        Some(alignment.moves().iter().map(move |step| {
            let leaf = step.leaf().map(|leaf| self.model.node(leaf));
            let label = match step.event() {
                Some(event) => Some(log.label(trace[event])),
                None => leaf.and_then(|leaf| leaf.label()),
            };
            NamedMove {
                kind: step.kind(),
                activity: label.expect("a move has an event or a visible leaf"),
                element: leaf.and_then(|leaf| leaf.origin()),
                event: step.event(),
            }
        }))
    }

    pub(super) fn warn_of_undecided(&mut self) {
        let result = &self.conformance;
        let mut texts = Vec::new();
        if result.undecided_cases() > 0 {
            let cases = counted(result.undecided_cases(), "case", "cases");
            texts.push(format!(
                "the state budget ran out for {cases}, which the figures leave out"
            ));
        }
        let variants = self.log.log().variants().filter(|it| {
            let alignment = result.alignment(it.id());
            alignment.is_some_and(|it| it.is_unfinished().is_none())
        });
        let in_doubt: usize = variants.map(|it| it.case_count()).sum();
        if in_doubt > 0 {
            let cases = counted(in_doubt, "case", "cases");
            texts.push(format!(
                "{cases} may be unfinished without being counted so, as the state budget ran out"
            ));
        }
        if self.options.precision && result.fitness().is_some() && result.precision().is_none() {
            texts.push("the state budget ran out for precision".to_owned());
        }
        let warning = |text| {
            let caveat = Caveat::new(CaveatKind::Budget, text);
            Warning::of(self.log.name(), caveat, Some(Remedy::MoreStates))
        };
        self.warnings.extend(texts.iter().map(warning));
    }
}
