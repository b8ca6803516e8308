//! `accepts`, `traces`, `compare` and the caveats, against the oracle.
//!
//! Each test gives whether the product decided all that it was asked.

use std::collections::BTreeSet;

use wf2powl::{Budget, CaveatKind, Comparison, Model, Process, Side};
use wf2powl_testkit::bpmn::{Diagram, Excuse, Language, Oracle, Trace};

use super::SMALL_STATES;
use super::answers::{decided, read};

/// How many traces the product is asked to list.
const LISTED_TRACES: usize = 8;

/// The questions about one file.
pub(super) struct Questions {
    process: Process,
    /// The model of its complete runs, if it has one.
    model: Option<Process>,
    budget: Budget,
    seed: u64,
}

impl Questions {
    pub(super) fn new(
        file: &str,
        model: Option<Model>,
        budget: Budget,
        seed: u64,
    ) -> Result<Self, String> {
        Ok(Self {
            process: read(file, false)?,
            model: model.map(Process::from),
            budget,
            seed,
        })
    }

    pub(super) fn ask(&self, oracle: &Oracle<'_>) -> Result<bool, String> {
        self.caveats(oracle).map_err(|it| format!("caveat: {it}"))?;
        let accepts = self
            .accepts(oracle)
            .map_err(|it| format!("accepts: {it}"))?;
        let traces = self.traces(oracle).map_err(|it| format!("traces: {it}"))?;
        let compare = self.compare_with_model(oracle);
        Ok(accepts & traces & compare.map_err(|it| format!("compare with the model: {it}"))?)
    }

    /// Each assumption that the oracle's states show to matter must be announced.
    fn caveats(&self, oracle: &Oracle<'_>) -> Result<(), String> {
        let Some(resolved) = decided(self.process.resolve(self.budget))? else {
            return Ok(());
        };
        for (kind, is_due) in [
            (
                CaveatKind::OverlappingInstances,
                oracle.pools_overlap() || self.lacks_an_overlap(oracle),
            ),
            (CaveatKind::MessageOrder, oracle.has_mutual_requests()),
            (
                CaveatKind::Compensation,
                oracle.compensates_once_for_twice(),
            ),
        ] {
            if is_due && resolved.caveats().iter().all(|it| it.kind() != kind) {
                return Err(format!("{kind:?} is missing"));
            }
        }
        Ok(())
    }

    /// Whether the model lacks a trace of two instances at once. If it has them all, as it may for a
    /// subprocess, nothing was assumed.
    fn lacks_an_overlap(&self, oracle: &Oracle<'_>) -> bool {
        let model = self
            .model
            .as_ref()
            .and_then(Process::model)
            .filter(|_| oracle.overlaps());
        let language = model.and_then(|model| Language::of_net(&model.to_net()));
        language.is_some_and(|it| oracle.overlapping_trace(&it).is_some())
    }

    fn accepts(&self, oracle: &Oracle<'_>) -> Result<bool, String> {
        let mut is_decided = true;
        for trace in oracle.traces_to_try(self.seed) {
            match (self.says(&trace)?, oracle.accepts(&trace)) {
                (Some(said), Some(found)) if said != found => {
                    return Err(format!("{said} for {trace:?}"));
                }
                (Some(_), _) => {}
                // Overlapping instances can only add traces, so they leave no doubt about a member.
                (None, _)
                    if oracle.overlaps()
                        && self.model.is_some()
                        && oracle.language().is_some_and(|it| it.contains(&trace)) =>
                {
                    return Err(format!("undecided for the member {trace:?}"));
                }
                (None, _) => is_decided = false,
            }
        }
        let overlapping = oracle
            .language()
            .and_then(|it| oracle.overlapping_trace(it));
        if let Some(trace) = overlapping
            && self.says(&trace)? == Some(false)
        {
            return Err(format!("false for {trace:?} of overlapping instances"));
        }
        Ok(is_decided)
    }

    fn says(&self, trace: &Trace) -> Result<Option<bool>, String> {
        let trace = Vec::from_iter(trace.iter().map(String::as_str));
        decided(self.process.accepts(&trace, self.budget))
    }

    pub(super) fn rejects_any(&self, oracle: &Oracle<'_>) -> bool {
        let traces = oracle.traces_to_try(self.seed);
        traces
            .iter()
            .any(|trace| self.says(trace) == Ok(Some(false)))
    }

    /// The list holds only traces, each once, shortest first, and skips none.
    fn traces(&self, oracle: &Oracle<'_>) -> Result<bool, String> {
        let (mut listed, mut is_decided) = (Vec::<Trace>::new(), true);
        for trace in self.process.traces(self.budget).take(LISTED_TRACES) {
            match decided(trace)? {
                Some(trace) => listed.push(trace.into_iter().map(str::to_owned).collect()),
                None => is_decided = false,
            }
        }
        if !listed.is_sorted_by_key(Vec::len) || BTreeSet::from_iter(&listed).len() < listed.len() {
            return Err(format!("out of order or repeated: {listed:?}"));
        }
        if let Some(trace) = listed.iter().find(|it| oracle.accepts(it) == Some(false)) {
            return Err(format!("lists {trace:?}"));
        }
        let has_ended = is_decided && listed.len() < LISTED_TRACES;
        let reached = listed.last().map_or(0, Vec::len);
        let known = oracle
            .language_so_far()
            .into_iter()
            .flat_map(|it| it.traces());
        let mut due = known.take_while(|trace| has_ended || trace.len() < reached);
        match due.find(|trace| !listed.contains(trace)) {
            Some(trace) => Err(format!("skips {trace:?}")),
            None => Ok(is_decided),
        }
    }

    /// The audit holds the model to the oracle's language, so the two cannot differ.
    fn compare_with_model(&self, oracle: &Oracle<'_>) -> Result<bool, String> {
        let Some(model) = &self.model else {
            return Ok(true);
        };
        match self.process.compare(model, self.budget) {
            Comparison::Different { trace, .. } => Err(format!("different in {trace:?}")),
            Comparison::Equal if oracle.pools_overlap() => {
                Err("equal, though instances overlap".to_owned())
            }
            comparison => Ok(comparison == Comparison::Equal),
        }
    }

    /// Compares it with a diagram in which one gateway or flow is changed.
    pub(super) fn compare_with_changed(
        &self,
        diagram: &Diagram,
        oracle: &Oracle<'_>,
    ) -> Result<bool, String> {
        let Some(changed) = diagram.with_slip(self.seed) else {
            return Ok(true);
        };
        let Ok(other) = Oracle::new(&changed, SMALL_STATES) else {
            return Ok(true);
        };
        let excuses = other.excuses();
        if excuses.contains(&Excuse::OpenOrder) || other.size().is_none() {
            return Ok(true);
        }
        let process = read(&changed.to_string(), false)?;
        let comparison = self.process.compare(&process, self.budget);
        if let Some(fault) = untruth(&comparison, [oracle, &other]) {
            return Err(format!(
                "compare with a change: {fault}. The change is\n{changed}of"
            ));
        }
        // A diagram without a complete run has no net to be compared.
        let has_traces = |oracle: &Oracle<'_>| {
            oracle
                .language()
                .is_some_and(|it| it.traces().next().is_some())
        };
        let is_due = excuses.is_empty() && has_traces(oracle) && has_traces(&other);
        Ok(!is_due || !matches!(comparison, Comparison::Sampled { .. }))
    }
}

/// What is wrong with a comparison of two diagrams, if anything.
fn untruth(comparison: &Comparison, [a, b]: [&Oracle<'_>; 2]) -> Option<String> {
    match comparison {
        Comparison::Equal => [(a, b), (b, a)].into_iter().find_map(|(one, other)| {
            let trace = one.language_so_far()?.trace_outside(other.language()?)?;
            (other.accepts(&trace) == Some(false))
                .then(|| format!("equal, but only one has {trace:?}"))
        }),
        Comparison::Different { trace, accepted_by } => {
            let (has, lacks) = if *accepted_by == Side::A {
                (a, b)
            } else {
                (b, a)
            };
            let is_wrong = has.accepts(trace) == Some(false)
                || lacks.accepts(trace) == Some(true)
                || lacks
                    .language()
                    .and_then(|it| lacks.overlapping_trace(it))
                    .as_ref()
                    == Some(trace);
            is_wrong.then(|| format!("{trace:?} is not only {accepted_by:?}'s"))
        }
        _ => None,
    }
}
