//! What the user should know beside an answer.

use std::fmt::{self, Display, Formatter};

use wf2powl_net::{Caveat, CaveatKind};

use crate::error::{Remedy, write_about};

/// Something in a file that was ignored or interpreted, and that might matter. Displays as one line
/// that names the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    file: String,
    text: String,
    remedy: Option<Remedy>,
    caveats: Vec<Caveat>,
}

impl Warning {
    /// A warning about a log, unless it is given other [`caveats`](Self::with_caveats).
    pub(crate) fn new(file: &str, text: impl Display, remedy: Option<Remedy>) -> Self {
        Self {
            file: file.to_owned(),
            text: text.to_string(),
            remedy,
            caveats: vec![Caveat::new(CaveatKind::Log, text)],
        }
    }

    pub(crate) fn of(file: &str, caveat: Caveat, remedy: Option<Remedy>) -> Self {
        Self::new(file, &caveat, remedy).with_caveats([caveat])
    }

    pub(crate) fn with_caveats(mut self, caveats: impl IntoIterator<Item = Caveat>) -> Self {
        self.caveats = Vec::from_iter(caveats);
        self
    }

    pub(crate) fn set_file(&mut self, file: &str) {
        file.clone_into(&mut self.file);
    }

    /// The name of the file that it is about; empty if that has none.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The same as data. A warning that is only about an option has none.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }

    /// The option that deals with it.
    pub fn remedy(&self) -> Option<Remedy> {
        self.remedy
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_about(f, &self.file, &self.text)
    }
}
