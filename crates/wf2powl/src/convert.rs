//! From a resolved process to its model.

use wf2powl_decompose::{Decomposition, Error as Decompose, Fallback, Options, decompose};
use wf2powl_net::CaveatKind;

use crate::error::{Cause, DiagnosedFault, Error};
use crate::resolve::{Resolved, refusal, with_remedy};

impl Resolved {
    /// The POWL 2.0 model, as [`Process::convert`](crate::Process::convert) makes it.
    ///
    /// # Errors
    /// As there.
    pub fn convert(&self, options: &Options) -> Result<Decomposition, Error> {
        let mut result = match self.source.model() {
            Some(model) if !model.is_hybrid() && options.simplify => model.simplify().into(),
            Some(model) if !model.is_hybrid() => model.clone().into(),
            Some(hybrid) => {
                let mut result = self.decompose(options)?;
                let keeps_nets = options.fallback == Fallback::Hybrid && result.fallback.is_some();
                if keeps_nets && self.rewritten()?.is_none() {
                    result.model = hybrid.clone();
                }
                *result.model.metadata_mut() = hybrid.metadata().clone();
                result
            }
            None => self.decompose(options)?,
        };
        #[cfg(feature = "bpmn")]
        if let Some(diagram) = self.source.diagram() {
            diagram.assign_performers(&mut result.model);
        }
        // An approximation is marked on its nodes.
        let caveats = self.caveats().iter();
        let caveats = caveats.filter(|caveat| caveat.kind() != CaveatKind::Approximation);
        result.model.metadata_mut().caveats = caveats.cloned().collect();
        Ok(result)
    }

    fn decompose(&self, options: &Options) -> Result<Decomposition, Error> {
        let source = &*self.source;
        if let (true, Some(judgement)) = (self.is_refused(), &self.judgement) {
            return Err(refusal(source, judgement));
        }
        let rewritten = self.rewritten()?;
        let net = rewritten.map_or_else(|| self.net(), |rewritten| Ok(&rewritten.net))?;
        let mut result = decompose(net, options).map_err(|error| match error {
            Decompose::Unsound(fault) if self.judgement.is_none() => with_remedy(
                source,
                DiagnosedFault::from(*fault).into_error(&source.name, None),
            ),
            Decompose::Unsound(fault) => source.error(Cause::unsound_rewrite(&fault)),
            error => source.error(error),
        })?;
        if let Some(rewritten) = rewritten {
            result.trace_back(net, &rewritten.stands_for);
        }
        Ok(result)
    }
}
