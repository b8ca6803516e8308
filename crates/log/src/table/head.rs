//! The header and the first rows of a table, and the questions that they answer.

use super::names::Ranks;
use crate::read::dates;
use crate::read::error::{Error, ErrorKind, Setting, listed, quoted};
use crate::read::keys;

pub(super) struct Head<'a> {
    pub(super) header: &'a [String],
    /// The names, [folded](keys::folded).
    pub(super) keys: Vec<String>,
    sample: &'a [Vec<String>],
}

impl<'a> Head<'a> {
    pub(super) fn new(header: &'a [String], sample: &'a [Vec<String>]) -> Self {
        Self {
            header,
            keys: header.iter().map(|name| keys::folded(name)).collect(),
            sample,
        }
    }

    /// The column that the user named: exactly, or else but for letter case and punctuation.
    pub(super) fn named(&self, name: &str, setting: Setting) -> Result<usize, Error> {
        let mut found = self.all(|column| self.header[column] == name);
        let key = keys::folded(name);
        if found.is_empty() && !key.is_empty() {
            found = self.all(|column| self.keys[column] == key);
        }
        let missing = || {
            let message = format!(
                "there is no column {}, only {}",
                quoted(name),
                listed(self.header)
            );
            Error::new(ErrorKind::Option, message).with(setting)
        };
        self.only(&found, &quoted(name), setting)?
            .ok_or_else(missing)
    }

    pub(super) fn only(
        &self,
        found: &[usize],
        role: &str,
        setting: Setting,
    ) -> Result<Option<usize>, Error> {
        match found {
            [] | [_] => Ok(found.first().copied()),
            _ => Err(tie(
                role,
                found.iter().map(|&column| &self.header[column]),
                setting,
            )),
        }
    }

    /// The columns with a name of the first rank that has any.
    pub(super) fn best(&self, ranks: Ranks) -> Vec<usize> {
        super::names::best(ranks, 0..self.header.len(), |&column| &self.keys[column])
    }

    pub(super) fn all(&self, suits: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.header.len())
            .filter(|&column| suits(column))
            .collect()
    }

    /// Whether the sample has values in the column, and all of them pass.
    pub(super) fn holds(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.cells(column).next().is_some() && self.cells(column).all(test)
    }

    /// Whether most values pass, so that one bad cell is reported and does not hide its column.
    pub(super) fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.cells(column).filter(|cell| test(cell)).count() > self.cells(column).count()
    }

    /// The values that the sample has in a column.
    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.sample.iter().filter_map(move |row| row.get(column));
        cells
            .map(|cell| cell.trim())
            .filter(|cell| !dates::is_missing(cell))
    }
}

/// The error for several columns that suit a role equally well.
pub(super) fn tie(
    role: &str,
    names: impl Iterator<Item = impl AsRef<str>>,
    setting: Setting,
) -> Error {
    let message = format!("{role} could be any of the columns {}", listed(names));
    Error::new(ErrorKind::Ambiguous, message).with(setting)
}
