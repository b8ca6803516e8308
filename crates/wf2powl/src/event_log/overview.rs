//! What is in a log: the first things to look at.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use wf2powl_log::{ActivityId, Key, Log, Variant};
use wf2powl_xml::quoted;

use super::EventLog;
use crate::words::{counted, grouped, lasting};

const SHOWN_VARIANTS: usize = 5;
/// Of a longer trace, the text shows so many activities.
const SHOWN_ACTIVITIES: usize = 12;

/// The activities, variants, durations and attributes of a log. It displays as tables for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overview<'a> {
    /// Every activity, with the most events first.
    pub activities: Vec<ActivityCounts<'a>>,
    /// The five commonest variants, with the most cases first.
    pub variants: Vec<Variant<'a>>,
    /// How long the cases take that have times.
    pub durations: Option<Durations>,
    /// The attributes of the source, if its reader was asked for them.
    pub attributes: &'a [Key],
}

/// How often an activity occurs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActivityCounts<'a> {
    /// Its label.
    pub label: &'a str,
    /// Its events.
    pub events: usize,
    /// The cases that have it.
    pub cases: usize,
    /// The cases that start with it.
    pub starts: usize,
    /// The cases that end with it.
    pub ends: usize,
}

/// The seconds from the earliest time of a case to its latest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Durations {
    /// The shortest.
    pub min: f64,
    /// Of an even number of cases, the mean of the two in the middle.
    pub median: f64,
    /// The mean.
    pub mean: f64,
    /// The longest.
    pub max: f64,
}

impl EventLog {
    /// What is in it.
    pub fn overview(&self) -> Overview<'_> {
        let log = self.log();
        let mut variants: Vec<Variant<'_>> = Vec::new();
        for variant in log.variants() {
            let rank = variants.partition_point(|other| other.case_count() >= variant.case_count());
            variants.insert(rank, variant);
            variants.truncate(SHOWN_VARIANTS);
        }
        Overview {
            activities: activities(log),
            variants,
            durations: durations(log),
            attributes: &self.reading().keys,
        }
    }
}

fn activities(log: &Log) -> Vec<ActivityCounts<'_>> {
    let of_label = |(_, label)| ActivityCounts {
        label,
        ..ActivityCounts::default()
    };
    let mut all: Vec<ActivityCounts<'_>> = log.activities().map(of_label).collect();
    let mut last_seen_in = vec![None; all.len()];
    for variant in log.variants() {
        let (trace, cases) = (variant.trace(), variant.case_count());
        for activity in trace.iter().copied().map(ActivityId::index) {
            all[activity].events += cases;
            if last_seen_in[activity].replace(variant.id()) != Some(variant.id()) {
                all[activity].cases += cases;
            }
        }
        if let Some((first, last)) = trace.first().zip(trace.last()) {
            all[first.index()].starts += cases;
            all[last.index()].ends += cases;
        }
    }
    all.sort_by_key(|counts| (Reverse(counts.events), counts.label));
    all
}

fn durations(log: &Log) -> Option<Durations> {
    const MICROS_A_SECOND: f64 = 1e6;
    let spans = log.cases().filter_map(|case| case.span());
    let mut micros: Vec<u64> = spans
        .map(|(first, last)| last.micros().abs_diff(first.micros()))
        .collect();
    micros.sort_unstable();
    let seconds = |position: usize| micros[position] as f64 / MICROS_A_SECOND;
    let (count, last) = (micros.len(), micros.len().checked_sub(1)?);
    let sum: u128 = micros.iter().copied().map(u128::from).sum();
    Some(Durations {
        min: seconds(0),
        median: seconds(last / 2).midpoint(seconds(count / 2)),
        mean: sum as f64 / count as f64 / MICROS_A_SECOND,
        max: seconds(last),
    })
}

/// With the fields that `wf2powl log --json` has for it.
#[cfg(feature = "conform")]
impl serde::Serialize for Overview<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde_json::{Value, json};

        let by_label = |count: fn(&ActivityCounts<'_>) -> usize| {
            let occurring = self.activities.iter().filter(|own| count(own) > 0);
            Value::from_iter(occurring.map(|own| (own.label, count(own))))
        };
        let variant = |variant: &Variant<'_>| json!({"cases": variant.case_count(), "trace": Vec::from_iter(variant.labels())});
        let attribute = |key: &Key| {
            let (scope, kind) = (key.scope.name(), key.kind.name());
            json!({"key": key.name, "scope": scope, "type": kind, "examples": key.examples})
        };
        let durations =
            |Durations {
                 min,
                 median,
                 mean,
                 max,
             }| { json!({"min": min, "median": median, "mean": mean, "max": max}) };
        serializer.collect_map([
            ("activity_counts", by_label(|counts| counts.events)),
            ("start_activities", by_label(|counts| counts.starts)),
            ("end_activities", by_label(|counts| counts.ends)),
            (
                "commonest_variants",
                self.variants.iter().map(variant).collect(),
            ),
            ("durations", self.durations.map(durations).into()),
            (
                "attributes",
                self.attributes.iter().map(attribute).collect(),
            ),
        ])
    }
}

impl Display for Overview<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(Durations {
            min,
            median,
            mean,
            max,
        }) = self.durations
        {
            let [min, median, mean, max] = [min, median, mean, max].map(lasting);
            writeln!(
                f,
                "durations    median {median}, mean {mean}, from {min} to {max}"
            )?;
        }
        self.write_activities(f)?;
        self.write_variants(f)?;
        self.write_attributes(f)
    }
}

impl Overview<'_> {
    fn write_activities(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const HEADS: [&str; 4] = ["events", "cases", "starts", "ends"];
        let Some(commonest) = self.activities.first() else {
            return Ok(());
        };
        let width = 2 + grouped(commonest.events as u64).len().max(HEADS[0].len());
        writeln!(
            f,
            "\n{}  activity",
            HEADS.map(|head| format!("{head:>width$}")).concat()
        )?;
        for counts in &self.activities {
            let cells = [counts.events, counts.cases, counts.starts, counts.ends];
            let cells = cells.map(|count| format!("{:>width$}", grouped(count as u64)));
            writeln!(f, "{}  {}", cells.concat(), quoted(counts.label))?;
        }
        Ok(())
    }

    fn write_variants(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.variants.is_empty() {
            writeln!(f, "\ncommonest variants")?;
        }
        for variant in &self.variants {
            let labels =
                Vec::from_iter(variant.labels().take(SHOWN_ACTIVITIES).map(quoted)).join(", ");
            write!(f, "  {}: ", counted(variant.case_count(), "case", "cases"))?;
            match variant.trace().len() {
                0 => writeln!(f, "no events")?,
                1..=SHOWN_ACTIVITIES => writeln!(f, "{labels}")?,
                length => writeln!(f, "{labels} and {} more", length - SHOWN_ACTIVITIES)?,
            }
        }
        Ok(())
    }

    fn write_attributes(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.attributes.is_empty() {
            writeln!(f, "\nattributes, with the first values in the source")?;
        }
        for key in self.attributes {
            let examples =
                Vec::from_iter(key.examples.iter().map(|example| quoted(example))).join(", ");
            let more = if key.has_more { ", …" } else { "" };
            let (scope, kind) = (key.scope.name(), key.kind.name());
            writeln!(
                f,
                "  {} ({scope}, {kind}): {examples}{more}",
                quoted(&key.name)
            )?;
        }
        Ok(())
    }
}
