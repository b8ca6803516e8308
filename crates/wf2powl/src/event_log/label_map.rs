//! The model's names for a log's labels, and their file.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;
use wf2powl_xml::quoted;

use crate::{Cause, Error};

pub(crate) const COLUMNS: [&str; 2] = ["log", "model"];

/// The model's name for some labels of a log. Several labels may share a name. Labels are the same
/// if they differ only in white space or in their Unicode form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LabelMap(BTreeMap<String, String>);

impl LabelMap {
    /// Reads a file as [`from_reader`](Self::from_reader) does.
    ///
    /// # Errors
    /// As for [`from_reader`](Self::from_reader), or the file cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| Error::new(&name, error))?;
        Self::from_reader(file, &name)
    }

    /// Reads CSV with the columns `log` and `model`: in that order, or in any below a header. A
    /// label with an empty name stays as it is.
    ///
    /// # Errors
    /// The file is empty, a row has no label or has cells to spare, or a label has two names.
    pub fn from_reader(reader: impl Read, name: &str) -> Result<Self, Error> {
        let rows = wf2powl_log::read_cells(reader).map_err(|error| Error::new(name, error))?;
        if rows.is_empty() {
            return Err(Error::new(
                name,
                Cause::Labels("the file is empty".to_owned()),
            ));
        }
        let columns_of = |cells: &[String]| {
            let [log, model] = COLUMNS.map(|column| {
                cells
                    .iter()
                    .position(|cell| cell.eq_ignore_ascii_case(column))
            });
            Some([log?, model?])
        };
        // Rows above a header are titles, and further columns beside it are remarks.
        let header = rows
            .iter()
            .enumerate()
            .find_map(|(row, (_, cells))| Some((row + 1, columns_of(cells)?, cells.len())));
        let (first, columns, width) = header.unwrap_or((0, [0, 1], COLUMNS.len()));
        let mut map = Self::default();
        for (line, cells) in &rows[first..] {
            let refuse = |cause: String| {
                Err(Error::new(
                    name,
                    Cause::Labels(format!("line {line}: {cause}")),
                ))
            };
            let [label, new] = columns.map(|column| cells.get(column).map_or("", String::as_str));
            if columns_of(cells) == Some(columns) {
                continue;
            }
            if label.is_empty()
                || cells.len() < 2
                || cells.iter().skip(width).any(|cell| !cell.is_empty())
            {
                return refuse(
                    "a row should have the log's label and the model's name, and no more"
                        .to_owned(),
                );
            }
            match map.get(label) {
                _ if new.is_empty() => {}
                Some(old) if old != new => {
                    return refuse(format!(
                        "{} has the name {} already",
                        quoted(label),
                        quoted(old)
                    ));
                }
                _ => map.insert(label, new),
            }
        }
        Ok(map)
    }

    /// Gives a label its name, in place of any that it had.
    pub fn insert(&mut self, label: &str, name: &str) {
        self.0.insert(comparable(label), name.to_owned());
    }

    /// The name of a label.
    pub fn get(&self, label: &str) -> Option<&str> {
        self.0.get(&comparable(label)).map(String::as_str)
    }

    /// Whether no label has a name.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The labels with their names, sorted.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(label, name)| (label.as_str(), name.as_str()))
    }
}

/// A label in Unicode's composed form, with one space for each run of white space within it.
pub(crate) fn comparable(label: &str) -> String {
    Vec::from_iter(label.split_whitespace())
        .join(" ")
        .nfc()
        .collect()
}
