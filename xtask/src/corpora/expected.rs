//! expected.tsv: what other programs found for each net.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::Deserialize;

use crate::files::ModelFile;

/// A net with its row.
pub(super) struct Net<'a> {
    pub(super) file: &'a ModelFile,
    pub(super) row: Row,
}

#[derive(Deserialize)]
pub(super) struct Row {
    corpus: String,
    file: String,
    pub(super) verdict: Verdict,
    pub(super) route: Option<Route>,
    /// The size of a naive exact model.
    pub(super) baseline_activities: Option<usize>,
    pub(super) pm4py_tree: Option<Answer>,
    pub(super) pm4py_powl1: Option<Answer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Verdict {
    Sound,
    NotSound,
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Route {
    Direct,
    Fallback,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Answer {
    Yes,
    No,
}

/// Pairs the files of a corpus with its rows. Neither may be left over.
pub(super) fn join<'a>(table: &Path, corpus: &str, files: &'a [ModelFile]) -> Result<Vec<Net<'a>>> {
    let mut rows = rows(table, corpus).with_context(|| table.display().to_string())?;
    let mut nets = Vec::new();
    for file in files {
        let row = (rows.remove(&file.name)).or_else(|| rows.remove(file.base_name()));
        let row = row.with_context(|| format!("{}: no row for {}", table.display(), file.name))?;
        nets.push(Net { file, row });
    }
    if let Some(name) = rows.keys().next() {
        bail!("{corpus}.zip lacks {name}");
    }
    Ok(nets)
}

fn rows(table: &Path, corpus: &str) -> csv::Result<BTreeMap<String, Row>> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_path(table)?;
    let rows: Vec<Row> = reader.into_deserialize().collect::<csv::Result<_>>()?;
    let own = rows.into_iter().filter(|row| row.corpus == corpus);
    Ok(own.map(|row| (row.file.clone(), row)).collect())
}

impl AsRef<ModelFile> for Net<'_> {
    fn as_ref(&self) -> &ModelFile {
        self.file
    }
}
