//! Diagrams whose answers were worked out without a program.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::diagram::Diagram;
use super::language::Trace;
use crate::brute::Verdict;

/// A diagram and its answers. `testdata/standard/README.md` describes how it is written.
#[derive(Clone, Debug)]
pub struct Case {
    /// Its name, and the reason for its answers.
    pub title: String,
    /// The diagram as BPMN.
    pub file: String,
    /// Whether it is safe and sound.
    pub verdict: Verdict,
    /// A trace that takes two instances at once.
    pub overlapping: Option<Trace>,
    /// All traces up to some length.
    traces: BTreeSet<Trace>,
    has_longer_traces: bool,
}

impl Case {
    /// The cases in the `.txt` files of a folder.
    ///
    /// # Panics
    /// A file cannot be read, or breaks the notation.
    pub fn all_in(folder: impl AsRef<Path>) -> Vec<Self> {
        let entries = fs::read_dir(folder).expect("a folder of cases");
        let mut paths = BTreeSet::from_iter(entries.map(|entry| entry.expect("a file").path()));
        paths.retain(|path| path.extension().is_some_and(|it| it == "txt"));
        let mut cases = Vec::new();
        for path in paths {
            let text = fs::read_to_string(path).expect("a text file");
            let text = text.replace('\r', "").replace("\n  ", " ");
            cases.extend(text.split("\n\n").map(Self::parse));
        }
        cases
    }

    /// Whether a list of traces, shortest first, is that of the case.
    ///
    /// # Errors
    /// What it has instead.
    pub fn check_traces(&self, traces: impl Iterator<Item = Trace>) -> Result<(), String> {
        let longest = self.traces.iter().map(Vec::len).max();
        let mut traces = traces.peekable();
        let short = std::iter::from_fn(|| traces.next_if(|it| Some(it.len()) <= longest));
        let (short, longer) = (BTreeSet::from_iter(short), traces.next());
        if short == self.traces && longer.is_some() == self.has_longer_traces {
            return Ok(());
        }
        Err(format!(
            "the traces are {short:?}, and the next is {longer:?}"
        ))
    }

    /// The traces that it lists.
    pub fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.traces.iter()
    }

    fn parse(paragraph: &str) -> Self {
        let lines = paragraph
            .lines()
            .map(|line| line.split_once(' ').expect("a key and a value"));
        let (answers, drawing): (Vec<_>, Vec<_>) = lines.partition(|line| {
            matches!(
                line.0,
                "case" | "because" | "verdict" | "traces" | "overlapping"
            )
        });
        let optional = |key| answers.iter().find(|line| line.0 == key).map(|line| line.1);
        let value = |key| optional(key).unwrap_or_else(|| panic!("no {key} in {paragraph}"));
        let trace = |text: &str| Vec::from_iter(text.split_whitespace().map(str::to_owned));

        let mut diagram = Diagram::default();
        for (key, value) in drawing {
            diagram.read_line(key, value);
        }
        let listed = value("traces")
            .split(" | ")
            .filter(|it| !matches!(*it, "none" | "..."));
        Self {
            title: format!("{}, because {}", value("case"), value("because")),
            file: diagram.to_string(),
            verdict: match value("verdict") {
                "sound" => Verdict::Sound,
                "unsound" => Verdict::Unsound,
                "unsafe" => Verdict::Unsafe,
                other => panic!("{other:?} is no verdict"),
            },
            overlapping: optional("overlapping").map(trace),
            traces: listed.map(trace).collect(),
            has_longer_traces: value("traces").ends_with("..."),
        }
    }
}
