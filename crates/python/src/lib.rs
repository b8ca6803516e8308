//! `wf2powl._native`: the facade, in terms of plain Python values.
//!
//! The package's public classes are written in Python, under `python/wf2powl`; `_native.pyi` there
//! gives the types of this module.
#![cfg(feature = "extension")]

mod cells;
mod errors;
mod event_log;
mod extended;
mod findings;
mod interrupt;
mod options;
mod order;
mod process;
mod report;
mod rows;
mod slice;
mod table;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let defaults = wf2powl::Options::default();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_STATES", defaults.budget.max_states())?;
    module.add("MAX_GROWTH", defaults.max_growth)?;
    let limits = wf2powl::log::ReadOptions::default();
    module.add("MAX_LOG_BYTES", limits.max_bytes)?;
    module.add("MAX_EVENTS", limits.max_events)?;
    module.add("MAX_CASES", limits.max_cases)?;
    module.add("MAX_MEMORY", limits.max_memory)?;
    module.add_class::<slice::Slice>()?;
    module.add_class::<event_log::Log>()?;
    module.add_class::<report::Report>()?;
    module.add_class::<process::Process>()
}
