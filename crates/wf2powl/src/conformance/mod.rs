//! Checking an event log against a process.

mod cases;
mod costs;
mod figures;
mod labels;
#[cfg(feature = "draw")]
mod overlay;
mod reference;
mod report;
mod suggest;
mod summary;

use std::ops::ControlFlow;

use wf2powl_conform::Progress;
use wf2powl_decompose::Options;

use self::reference::Reference;
use crate::{Cause, Error, EventLog, Process, Status};
pub use cases::CasesFormat;
pub use costs::{open_costs, read_costs};
#[cfg(feature = "draw")]
pub use overlay::{Overlay, OverlayOptions};
pub use reference::Method;
pub use report::{ConformanceReport, NamedMove};
pub use suggest::UnmatchedLabels;

/// How a log is checked. Start from [`ConformOptions::default`] and change the fields that matter.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConformOptions {
    /// How the process becomes a POWL model. Where the exact fallback passes its limits, the
    /// region is kept as a net, which gives the same costs.
    pub convert: Options,
    /// The costs, prefix alignments, precision, the budget and the number of threads.
    pub align: wf2powl_conform::Options,
    /// Whether to align with a POWL model or with the token game.
    pub method: Method,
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
    /// A process that is not sound, as for [`convert`](Self::convert), or one without a complete run.
    /// A case that passes the budget is no error, but undecided.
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
        let reference = Reference::choose(self, log, options)?;
        let report = self.align(reference, log, options, watch)?;
        let is_decided = report.conformance().undecided_cases() == 0;
        if is_decided || options.method != Method::Auto || !report.is_on_token_game() {
            return Ok(report);
        }
        // The token game was too hard, so the model is worth the wait.
        let on_model = match Reference::model(self, log, &options.convert) {
            Err(error) if error.status() == Status::Internal => return Err(error),
            Err(_) => return Ok(report),
            Ok(reference) => self.align(reference, log, options, watch)?,
        };
        let reports = [on_model, report].into_iter();
        let better = reports.min_by_key(|it| it.conformance().undecided_cases());
        Ok(better.expect("there are two"))
    }

    fn align(
        &self,
        reference: Reference,
        log: &EventLog,
        options: &ConformOptions,
        watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<ConformanceReport, Error> {
        let Reference {
            model,
            game,
            mut warnings,
        } = reference;
        let log = labels::match_labels(&model, log, &mut warnings);
        warnings.extend(labels::unused_costs(
            &model,
            log.log(),
            &options.align.costs,
        ));
        let conformance = match &game {
            Some(game) => game.check_with(log.log(), &options.align, watch),
            None => wf2powl_conform::check_with(&model, log.log(), &options.align, watch),
        };
        let conformance = conformance.map_err(|error| match error {
            wf2powl_conform::Error::Internal(cause) => self.source().error(Cause::Internal(cause)),
            other => self.source().error(other),
        })?;
        let mut report = ConformanceReport {
            model_name: self.name().to_owned(),
            model,
            log,
            conformance,
            options: options.align.clone(),
            is_on_token_game: game.is_some(),
            warnings,
        };
        report.warn_of_undecided();
        Ok(report)
    }
}
