//! The labels that only the log or only the model has, and which of them may be the same activity.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use wf2powl_log::csv_cell;

use super::labels;
use super::report::ConformanceReport;
use crate::Error;
use crate::event_log::label_map::COLUMNS;

/// Two labels that are less alike than this are no suggestion.
const LEAST_LIKENESS: f64 = 0.2;
/// So alike are the words of labels that differ in spelling alone.
const SAME_WORDS: f64 = 0.999;
/// Two words count as one from this Jaro-Winkler similarity on, as "notify" and "notified" do.
const LEAST_WORD_LIKENESS: f64 = 0.88;
/// Every pair of labels is compared, so the work is bounded in pairs, words and letters.
const MAX_PAIRS: usize = 1_000_000;
const MAX_WORDS: usize = 16;
const MAX_LETTERS: usize = 32;

/// The labels that one side has and the other lacks, each sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnmatchedLabels<'a> {
    /// Those of the log, whose events can only be inserted.
    pub log: Vec<&'a str>,
    /// Those of the model, whose tasks can only be skipped.
    pub model: Vec<&'a str>,
}

impl ConformanceReport {
    /// The labels that only the log or only the model has.
    pub fn unmatched_labels(&self) -> UnmatchedLabels<'_> {
        let (in_log, in_model) = (
            labels::of_log(self.log.log()),
            labels::of_model(&self.model),
        );
        UnmatchedLabels {
            log: in_log.difference(&in_model).copied().collect(),
            model: in_model.difference(&in_log).copied().collect(),
        }
    }

    /// Each label that only the log has, with the likeliest of the names that only the model has,
    /// if any is alike. That is judged by their words alone, for a person to check.
    pub fn suggested_labels(&self) -> Vec<(&str, Option<&str>)> {
        let UnmatchedLabels { log, model } = self.unmatched_labels();
        let names = likeliest(&log, &model)
            .into_iter()
            .map(|name| Some(model[name?]));
        log.iter().copied().zip(names).collect()
    }

    /// Writes those suggestions as the CSV that [`LabelMap`](crate::LabelMap) reads.
    ///
    /// # Errors
    /// The writer fails.
    pub fn write_suggested_labels(&self, mut writer: impl Write) -> io::Result<()> {
        let mut text = COLUMNS.join(",") + "\n";
        for (label, name) in self.suggested_labels() {
            text += &format!(
                "{},{}\n",
                csv_cell(label),
                name.map(csv_cell).unwrap_or_default()
            );
        }
        writer.write_all(text.as_bytes())
    }

    /// Writes them to a file, which appears whole or not at all.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn save_suggested_labels(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        crate::save::replace(path.as_ref(), |file| {
            self.write_suggested_labels(file)
                .map_err(|error| Error::new("", error))
        })
    }
}

/// For each label the position of its name. A greedy matching: the most alike pair is settled
/// first, and a name goes to a second label only if that has the very same words.
fn likeliest(labels: &[&str], names: &[&str]) -> Vec<Option<usize>> {
    let compared = MAX_PAIRS / names.len().max(1);
    let [of_labels, of_names] =
        [labels, names].map(|texts| Vec::from_iter(texts.iter().map(|text| words(text))));
    let weights = weights(of_labels.iter().chain(&of_names));
    let mut pairs = Vec::new();
    for (label, own) in of_labels.iter().enumerate().take(compared) {
        let scored = of_names
            .iter()
            .enumerate()
            .map(|(name, other)| (likeness(own, other, &weights), label, name));
        pairs.extend(scored.filter(|&(likeness, ..)| likeness >= LEAST_LIKENESS));
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut chosen, mut is_taken) = (vec![None; labels.len()], vec![false; names.len()]);
    for (likeness, label, name) in pairs {
        if chosen[label].is_none() && (!is_taken[name] || likeness >= SAME_WORDS) {
            chosen[label] = Some(name);
            is_taken[name] = true;
        }
    }
    chosen
}

/// In lower case and without accents. `sendInvoice` and `SEND_INVOICE` both have two.
fn words(label: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut was_lower = false;
    for c in label.nfkd().filter(|&c| !is_combining_mark(c)) {
        if was_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        was_lower = c.is_lowercase();
        spaced.extend(c.to_lowercase());
    }
    let words = spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words
        .take(MAX_WORDS)
        .map(|word| word.chars().take(MAX_LETTERS).collect())
        .collect()
}

/// The inverse document frequency: a word that many labels have says little about any of them.
/// With a square root in place of the usual logarithm, it is the same on every machine.
fn weights<'a>(labels: impl Iterator<Item = &'a Vec<String>>) -> BTreeMap<&'a str, f64> {
    let mut counts: BTreeMap<&str, f64> = BTreeMap::new();
    labels
        .flatten()
        .for_each(|word| *counts.entry(word).or_default() += 1.0);
    counts
        .into_iter()
        .map(|(word, count)| (word, count.sqrt().recip()))
        .collect()
}

/// From 0 to 1: the weighted share of the words of both that have a counterpart in the other.
/// That is the Dice coefficient, with near matches.
fn likeness(a: &[String], b: &[String], weights: &BTreeMap<&str, f64>) -> f64 {
    if !a.is_empty()
        && a.iter()
            .flat_map(|w| w.chars())
            .eq(b.iter().flat_map(|w| w.chars()))
    {
        return 1.0;
    }
    let (mut shared, mut total) = (0.0, f64::MIN_POSITIVE);
    for (own, others) in [(a, b), (b, a)] {
        for word in own {
            let best = others
                .iter()
                .map(|other| word_likeness(word, other))
                .fold(0.0, f64::max);
            shared += weights[word.as_str()] * best;
            total += weights[word.as_str()];
        }
    }
    shared / total
}

fn word_likeness(a: &str, b: &str) -> f64 {
    // Words that begin differently are seldom forms of one, and "10" is not "100".
    if a == b || a.chars().next() != b.chars().next() || a.contains(char::is_numeric) {
        return f64::from(a == b);
    }
    Some(strsim::jaro_winkler(a, b))
        .filter(|&likeness| likeness >= LEAST_WORD_LIKENESS)
        .unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_go_to_the_labels_that_share_their_rarer_words() {
        let labels = [
            "ORDER_APPROVED",
            "order shipped",
            "Archive",
            "sendInvoice",
            "SEND-INVOICE",
            "Prufung",
        ];
        let names = [
            "Ship order",
            "Send invoice",
            "Approve order",
            "Pay",
            "Prüfung",
        ];
        let chosen = super::likeliest(&labels, &names);
        assert_eq!(chosen, [Some(2), Some(0), None, Some(1), Some(1), Some(4)]);
    }
}
