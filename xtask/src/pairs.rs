//! Pairs of a net and a log, with the optimal cost of each case.
//!
//! A collection has `nets/PAIR.pnml`, `logs/LOG.xes.gz`, `costs/PAIR.txt` with one line for each
//! case, and `pairs.tsv`, which lists them in its columns `pair` and `log`.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use wf2powl::{ConformanceReport, EventLog, Process, Unnamed, log};

use crate::files::ModelFile;

pub(crate) struct Pair<'a> {
    pub(crate) name: String,
    pub(crate) net: &'a ModelFile,
    pub(crate) log: &'a ModelFile,
    /// By case, in the order of the log.
    pub(crate) costs: Vec<u64>,
}

#[derive(Deserialize)]
struct Row {
    pair: String,
    log: String,
}

/// The pairs among these files, in the order of their list.
pub(crate) fn list(files: &[ModelFile]) -> Result<Vec<Pair<'_>>> {
    let find = |name: &str| crate::files::named(files, name);
    let mut table = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_reader(&find("pairs.tsv")?.bytes[..]);
    let mut pairs = Vec::new();
    for row in table.deserialize() {
        let Row { pair, log } = row.context("pairs.tsv")?;
        let file = find(&format!("{pair}.txt"))?;
        let text = String::from_utf8_lossy(&file.bytes);
        let costs: Result<_, _> = text.lines().map(str::parse).collect();
        pairs.push(Pair {
            net: find(&format!("{pair}.pnml"))?,
            log: find(&format!("{log}.xes.gz"))?,
            costs: costs.with_context(|| file.name.clone())?,
            name: pair,
        });
    }
    Ok(pairs)
}

pub(crate) fn read_log(file: &ModelFile) -> Result<EventLog> {
    let options = log::ReadOptions::default();
    Ok(EventLog::from_reader(
        &file.bytes[..],
        &file.name,
        &options,
    )?)
}

/// The log among `files` that a net such as `sepsis-ilp-5.pnml` was mined from.
pub(crate) fn log_of_mined<'a>(net: &ModelFile, files: &'a [ModelFile]) -> Option<&'a ModelFile> {
    let (log, _) = net.base_name().split_once('-')?;
    crate::files::named(files, &format!("{log}.xes.gz")).ok()
}

impl Pair<'_> {
    pub(crate) fn read(&self) -> Result<(Process, EventLog)> {
        Ok((self.net.read(Unnamed::default())?, read_log(self.log)?))
    }

    /// Requires each case to be decided, and to have its cost.
    pub(crate) fn judge(&self, report: &ConformanceReport) -> Result<()> {
        let cases = report.log().log().cases();
        ensure!(cases.len() == self.costs.len(), "{} cases", cases.len());
        for (case, &expected) in cases.zip(&self.costs) {
            let name = case.name();
            let alignment = report.conformance().alignment(case.variant().id());
            let cost = alignment
                .with_context(|| format!("case {name} is undecided"))?
                .cost();
            ensure!(cost == expected, "case {name} costs {cost}, not {expected}");
        }
        Ok(())
    }
}

impl AsRef<ModelFile> for Pair<'_> {
    fn as_ref(&self) -> &ModelFile {
        self.net
    }
}

#[cfg(test)]
mod tests {
    use wf2powl::ConformOptions;

    use super::*;

    fn judged(costs: &str) -> Result<()> {
        let log = r#"<log><trace><string key="concept:name" value="7"/></trace></log>"#;
        let net = include_str!("../../testdata/cases/order.pnml");
        let files = [
            ("pairs.tsv", "pair\tlog\norder\tempty\n"),
            ("nets/order.pnml", net),
            ("logs/empty.xes.gz", log),
            ("costs/order.txt", costs),
        ];
        let files = files.map(|(name, text)| ModelFile {
            name: name.into(),
            bytes: text.into(),
        });
        let pair = &list(&files)?[0];
        let (process, log) = pair.read()?;
        pair.judge(&process.conform(&log, &ConformOptions::default())?)
    }

    #[test]
    fn only_the_right_costs_pass() {
        judged("3\n").unwrap();
        let fault = |costs| judged(costs).unwrap_err().to_string();
        assert_eq!(fault("2\n"), "case 7 costs 3, not 2");
        assert_eq!(fault("3\n3\n"), "1 cases");
        assert_eq!(fault("three\n"), "costs/order.txt");
    }
}
