//! Checking a log, from the model to the measures.

use std::cell::RefCell;
use std::ops::ControlFlow;

use wf2powl_log::{Log, VariantId};
use wf2powl_model::Model;

use crate::aligner::{Aligner, decided};
use crate::alphabet::Alphabet;
use crate::conformance::Conformance;
use crate::error::Error;
use crate::jobs::{self, Progress, Watch};
use crate::options::Options;
use crate::precision;
use crate::problem::{Problem, Reference};

/// Aligns every variant of a log with a model, and measures fitness and precision.
///
/// # Errors
/// The model has no complete run, or the costs are too high to add up.
pub fn check(model: &Model, log: &Log, options: &Options) -> Result<Conformance, Error> {
    check_with(model, log, options, &mut |_| ControlFlow::Continue(()))
}

/// As [`check`], with a watcher that is told the progress and can stop the work.
///
/// The watcher is called on the calling thread only: often, also in the middle of a hard case,
/// and at least once with all variants done.
///
/// # Errors
/// As for [`check`], and [`Error::Cancelled`] if the watcher returned `Break`.
pub fn check_with(
    model: &Model,
    log: &Log,
    options: &Options,
    watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<Conformance, Error> {
    check_reference(Reference::Model(model), log, options, watch)
}

pub(crate) fn check_reference(
    reference: Reference<'_>,
    log: &Log,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Conformance, Error> {
    let total = log.variant_count();
    let (problem, alignments) = {
        let _span = tracing::info_span!("align").entered();
        let alphabet = Alphabet::new(reference.model(), log, &options.costs);
        let problem = Problem::new(reference, alphabet, options);
        let alignments = jobs::run(total, options.jobs, watch, || {
            let mut aligner = Aligner::new(&problem);
            move |variant, poll| aligner.align(log.variant(VariantId::new(variant)).trace(), poll)
        })?;
        (problem, alignments)
    };
    let case_counts = log.variants().map(|variant| variant.case_count());
    let mut result = Conformance::new(alignments, case_counts.collect())?;
    if options.precision && result.fitness().is_some() {
        let _span = tracing::info_span!("precision").entered();
        let watch = RefCell::new(watch);
        let poll = || watch.borrow_mut()(Progress { done: total, total }).is_break();
        result.precision = decided(precision::measure(
            &problem,
            log,
            result.alignments(),
            &poll,
        ))?;
    }
    Ok(result)
}
