//! The `caveats` field of every JSON record.

use serde::Serialize;
use wf2powl::{Caveat, Warning};

#[derive(Clone, Serialize)]
pub(crate) struct CaveatRecord {
    kind: &'static str,
    elements: Vec<String>,
    message: String,
    file: String,
}

impl CaveatRecord {
    pub(crate) fn all(file: &str, caveats: &[Caveat]) -> Vec<Self> {
        let record = |caveat: &Caveat| Self {
            kind: caveat.kind().name(),
            elements: caveat.elements().to_vec(),
            message: caveat.message().to_owned(),
            file: file.to_owned(),
        };
        caveats.iter().map(record).collect()
    }

    pub(crate) fn among<'a>(warnings: impl IntoIterator<Item = &'a Warning>) -> Vec<Self> {
        let records = |warning: &Warning| Self::all(warning.file(), warning.caveats());
        warnings.into_iter().flat_map(records).collect()
    }
}
