//! Diagrams that people drew, against the verdicts of another token game and against our oracle.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use wf2powl::{Cause, Unnamed, XmlErrorKind};
use wf2powl_properties::diagrams::audit;

use super::checklist::Checklist;
use super::formats::{self, CONVERTED, outcome};
use crate::files::{self, ModelFile};

/// How many of those marked `sound` convert, and of those marked `faulty` by their complete runs.
const SOUND_CONVERTED: usize = 740;
const FAULTY_CONVERTED: usize = 134;
/// The same for those marked `broken` or `unjudged`.
const OTHERS_CONVERTED: usize = 25;
const ORACLE_STATES: usize = 20_000;

#[derive(Deserialize)]
struct Row {
    file: String,
    verdict: String,
}

pub(super) fn check_drawn(list: &mut Checklist, files: &[ModelFile]) -> Result<()> {
    let table = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_reader(&files::named(files, "verdicts.tsv")?.bytes[..]);
    let mut judged = Vec::new();
    for row in table.into_deserialize() {
        let Row { file, verdict } = row.context("verdicts.tsv")?;
        judged.push((files::named(files, &file)?, verdict));
    }
    let marked = |word: &'static str| {
        let rows = judged.iter().filter(move |(_, verdict)| verdict == word);
        rows.map(|&(file, _)| file)
    };

    list.note("marked sound");
    formats::check(list, marked("sound"), SOUND_CONVERTED);
    list.note("marked faulty");
    formats::check_complete_runs(list, marked("faulty"), FAULTY_CONVERTED);
    list.each("no hopeless one converts", marked("hopeless"), |file| {
        let outcomes = [
            outcome(file.read(Unnamed::Auto))?,
            outcome(file.read_complete_runs())?,
        ];
        ensure!(!outcomes.contains(&CONVERTED), "it converts");
        Ok(())
    });
    list.note("marked broken or unjudged");
    formats::check_complete_runs(
        list,
        marked("broken").chain(marked("unjudged")),
        OTHERS_CONVERTED,
    );

    let solutions = files
        .iter()
        .filter(|file| file.base_name().starts_with("solution-"));
    let claim = "the model solutions convert, if need be by their complete runs";
    let needs = list.each(claim, solutions, |file| {
        let is_plain = outcome(file.read(Unnamed::Auto))? == CONVERTED;
        ensure!(
            outcome(file.read_complete_runs())? == CONVERTED,
            "it is refused"
        );
        Ok(usize::from(!is_plain))
    });
    list.at_most("in need of --complete-runs", needs.iter().sum(), 2);
    Ok(())
}

/// Files that get neither a model nor a verdict.
pub(super) fn check_unanswered(list: &mut Checklist, files: &[ModelFile], most: usize) {
    let is_unanswered = |file: &&ModelFile| match file.read(Unnamed::Auto) {
        Ok(process) => {
            let converted = process.convert(&Default::default());
            converted.is_err_and(|error| error.fault().is_none())
        }
        Err(_) => true,
    };
    let unanswered = files.iter().filter(is_unanswered).count();
    list.at_most("with neither a model nor a verdict", unanswered, most);
}

pub(super) fn check_by_oracle(list: &mut Checklist, files: &[ModelFile], least_judged: usize) {
    let diagrams = files
        .iter()
        .filter(|file| files::has_extension(&file.name, "bpmn"));
    let claim = "the oracle agrees on verdict, witness, language and traces";
    let in_full = list.each(claim, diagrams, |file| {
        let text = str::from_utf8(&file.bytes).ok();
        let Some(text) = text.filter(|_| !is_past_a_limit(file)) else {
            return Ok(false);
        };
        let judgement = audit(text, ORACLE_STATES).map_err(anyhow::Error::msg)?;
        Ok(judgement.excuses.is_empty())
    });
    let in_full = in_full.into_iter().filter(|&is_in_full| is_in_full);
    list.at_least("judged in full", in_full.count(), least_judged);
}

fn is_past_a_limit(file: &ModelFile) -> bool {
    let error = file.read(Unnamed::Auto).err();
    let cause = error.as_ref().map(|error| error.cause());
    matches!(cause, Some(Cause::Xml(error)) if error.kind() == XmlErrorKind::Limit)
}
