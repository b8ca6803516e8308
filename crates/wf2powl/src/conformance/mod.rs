//! Checking an event log against a process.

mod cases;
mod costs;
mod figures;
mod labels;
#[cfg(feature = "draw")]
mod overlay;
mod report;
mod suggest;
mod summary;

use std::ops::ControlFlow;

use wf2powl_conform::Progress;
use wf2powl_decompose::{Decomposition, Fallback, Options};

use crate::{Cause, Caveat, CaveatKind, Error, EventLog, Process, Remedy, Resolved, Warning};
pub use cases::CasesFormat;
pub use costs::{open_costs, read_costs};
#[cfg(feature = "draw")]
pub use overlay::{Overlay, OverlayOptions};
pub use report::{ConformanceReport, NamedMove};
pub use suggest::UnmatchedLabels;

/// How a log is checked. Start from [`ConformOptions::default`] and change the fields that matter.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConformOptions {
    /// How the process becomes a POWL model. Where the exact fallback passes its limits, the
    /// region is kept as a net, which gives the same costs.
    pub convert: Options,
    /// The costs, precision, the budget and the number of threads.
    pub align: wf2powl_conform::Options,
}

impl Process {
    /// Aligns each case of a log with this process, and measures fitness and precision.
    ///
    /// ```
    /// use wf2powl::{ConformOptions, EventLog, Process, ReadOptions, log::Log};
    ///
    /// # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/cases/order.pnml");
    /// let process = Process::open(path, &ReadOptions::default())?;
    /// let log = EventLog::from(Log::from_traces([["Check stock", "Take from stock"]]));
    /// let report = process.conform(&log, &ConformOptions::default())?;
    /// assert_eq!(report.conformance().cost(), 1);
    /// # Ok::<(), wf2powl::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`convert`](Self::convert). A case that passes the budget is no error, but undecided.
    pub fn conform(
        &self,
        log: &EventLog,
        options: &ConformOptions,
    ) -> Result<ConformanceReport, Error> {
        self.conform_with(log, options, &mut |_| ControlFlow::Continue(()))
    }

    /// As [`conform`](Self::conform), with a watcher that is told the progress of the alignments,
    /// on the calling thread, and can stop them.
    ///
    /// # Errors
    /// As for [`conform`](Self::conform), or the watcher stopped it.
    pub fn conform_with(
        &self,
        log: &EventLog,
        options: &ConformOptions,
        watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<ConformanceReport, Error> {
        let resolved = self.resolve_for_model(options.convert.budget)?;
        let converted = convert_for_alignment(&resolved, &options.convert)?;
        let mut model = converted.model;
        model.hide(|name| log.ignored.has(name));
        let mut warnings = Vec::from_iter(resolved.left_out()?.map(|it| it.warning().clone()));
        if converted.fallback == Some(Fallback::Approximate) {
            let text = "the model is an approximation with more traces, so costs may be too low";
            warnings.push(Warning::of(
                self.name(),
                Caveat::new(CaveatKind::Approximation, text),
                None,
            ));
        }
        let log = labels::match_labels(&model, log, &mut warnings);
        warnings.extend(labels::unused_costs(
            &model,
            log.log(),
            &options.align.costs,
        ));
        let conformance = wf2powl_conform::check_with(&model, log.log(), &options.align, watch);
        let conformance = conformance.map_err(|error| match error {
            wf2powl_conform::Error::Internal(cause) => self.source().error(Cause::Internal(cause)),
            other => self.source().error(other),
        })?;
        let mut report = ConformanceReport {
            model_name: self.name().to_owned(),
            model,
            log,
            conformance,
            has_precision: options.align.precision,
            warnings,
        };
        report.warn_of_undecided();
        Ok(report)
    }
}

fn convert_for_alignment(resolved: &Resolved, options: &Options) -> Result<Decomposition, Error> {
    let limits = [Remedy::MoreStatesOrFallback, Remedy::MoreGrowthOrFallback];
    match resolved.convert(options) {
        Err(error) if error.remedy().is_some_and(|it| limits.contains(&it)) => {
            resolved.convert(&options.clone().with_fallback(Fallback::Hybrid))
        }
        other => other,
    }
}
