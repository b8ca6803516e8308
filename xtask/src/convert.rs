//! The conversion that is timed and counted.

use wf2powl::{Decomposition, Error, Options, Process};

/// The model as `wf2powl convert` writes it to a `.powl` file.
pub(crate) fn flat(process: &Process, options: &Options) -> Result<Decomposition, Error> {
    let mut result = process.convert(options)?;
    result.model = result.model.flatten();
    Ok(result)
}
