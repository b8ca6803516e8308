//! Questions about the traces of a process.

use wf2powl_verify::{Budget, Comparison};

use crate::{Error, Process};

impl Process {
    /// Whether two processes have the same traces. Neither need be sound.
    pub fn compare(&self, other: &Self, budget: Budget) -> Comparison {
        let _span = tracing::debug_span!("compare").entered();
        wf2powl_verify::compare(self.net(), other.net(), budget)
    }

    /// Whether some complete run has this trace.
    ///
    /// # Errors
    /// The budget ran out.
    pub fn accepts(&self, trace: &[&str], budget: Budget) -> Result<bool, Error> {
        let _span = tracing::debug_span!("accepts").entered();
        wf2powl_verify::accepts(self.net(), trace, budget).map_err(|error| self.error(error))
    }

    /// The traces, shortest first. If the budget runs out, an error is the last item.
    pub fn traces(&self, budget: Budget) -> impl Iterator<Item = Result<Vec<&str>, Error>> {
        wf2powl_verify::traces(self.net(), budget)
            .map(|trace| trace.map_err(|error| self.error(error)))
    }
}
