//! `wf2powl._native`: the facade, in terms of plain Python values.
//!
//! The package's public classes are written in Python, under `python/wf2powl`; `_native.pyi` there
//! gives the types of this module.
#![cfg(feature = "extension")]

mod errors;
mod findings;
mod options;
mod order;
mod process;
mod rows;
mod table;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let defaults = wf2powl::Options::default();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_STATES", defaults.budget.max_states())?;
    module.add("MAX_GROWTH", defaults.max_growth)?;
    module.add_class::<process::Process>()
}
