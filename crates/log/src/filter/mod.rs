//! Which cases of a log to keep.

mod condition;
mod period;
mod subject;

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;
use std::convert::Infallible;

use unicode_normalization::UnicodeNormalization;

use crate::read::error::{Error, ErrorKind, Warning, listed_up_to, quoted};
use crate::read::options::ReadOptions;
use crate::read::reading::Reading;
use crate::{Case, Log, Value};
pub use condition::Condition;
pub use period::Period;
use subject::Subject;

/// Keeps the cases that meet all of its parts. The default keeps every case.
///
/// ```
/// # #[cfg(feature = "csv")] {
/// use wf2powl_log::{Filter, ReadOptions, read};
///
/// let mut filter = Filter::default();
/// filter.conditions.push("amount>=100".parse()?);
/// let mut options = ReadOptions::default();
/// filter.keep_attributes(&mut options);
/// let all = read(&b"case,activity,amount\n1,Order,35\n2,Order,120\n"[..], &options)?;
/// let large = filter.apply(&all)?;
/// assert_eq!((large.log.case_count(), large.filtered_cases), (1, 1));
/// # }
/// # Ok::<(), wf2powl_log::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Filter {
    /// Conditions on attributes.
    pub conditions: Vec<Condition>,
    /// The case begins in this period or later. It begins at the earliest of its times.
    pub from: Option<Period>,
    /// The case begins in this period or earlier.
    pub until: Option<Period>,
    /// The case has each of these activities.
    pub with: Vec<String>,
    /// The case has none of these activities.
    pub without: Vec<String>,
    /// The case ends with one of these activities, if any is given.
    pub ends_with: Vec<String>,
    /// A second name for some labels of the log, by which the three lists may call them too.
    pub aliases: BTreeMap<String, String>,
}

/// One part of a filter in words, and for each case whether it meets that.
type Part = (String, Vec<bool>);

impl Filter {
    /// Whether it keeps every case of every log.
    pub fn is_empty(&self) -> bool {
        let lists = [&self.with, &self.without, &self.ends_with];
        self.conditions.is_empty()
            && self.from.is_none()
            && self.until.is_none()
            && lists.iter().all(|list| list.is_empty())
    }

    /// Makes a reader keep the attributes that the conditions ask about.
    pub fn keep_attributes(&self, options: &mut ReadOptions) {
        self.conditions
            .iter()
            .for_each(|condition| options.attributes.add(condition.key()));
    }

    /// The cases that pass.
    ///
    /// # Errors
    /// A key, a value or an activity is not in the log, or no case passes. The message says what
    /// the log has.
    pub fn apply(&self, reading: &Reading) -> Result<Reading, Error> {
        let (log, mut warnings) = (&reading.log, Vec::new());
        let mut parts: Vec<Part> = Vec::new();
        for condition in &self.conditions {
            parts.push(by_condition(reading, condition)?);
        }
        parts.extend(self.by_period(log, &mut warnings)?);
        for (names, is_wanted, word) in [
            (&self.with, true, "with"),
            (&self.without, false, "without"),
        ] {
            for name in names {
                let is_named = self.activities(log, std::slice::from_ref(name))?;
                let has_it = by_trace(log, |trace| {
                    trace.iter().any(|id| is_named[id.index()]) == is_wanted
                });
                parts.push((format!("{word} {}", quoted(name)), has_it));
            }
        }
        parts.extend(self.by_last_activity(log)?);
        let names = self.with.iter().chain(&self.without).chain(&self.ends_with);
        warnings.extend(names.filter_map(|name| self.double_meaning(log, name)));

        let kept = log.filter(|case| parts.iter().all(|(_, meets)| meets[case.id().index()]));
        if kept.case_count() == 0 && !parts.is_empty() {
            let count = |(words, meets): &Part| {
                format!("{} {words}", meets.iter().filter(|&&meets| meets).count())
            };
            let counts: Vec<String> = parts.iter().map(count).collect();
            return Err(refusal(format!(
                "no case meets all filters: of {} cases, there are {}",
                log.case_count(),
                counts.join(", and ")
            )));
        }
        let mut sliced = reading.with_log(kept);
        sliced.filtered_cases += log.case_count() - sliced.log.case_count();
        sliced.warnings.extend(warnings);
        Ok(sliced)
    }

    fn by_period(&self, log: &Log, warnings: &mut Vec<Warning>) -> Result<Option<Part>, Error> {
        let words = match (&self.from, &self.until) {
            (None, None) => return Ok(None),
            (Some(from), None) => format!("from {from}"),
            (None, Some(until)) => format!("until {until}"),
            (Some(from), Some(until)) => format!("from {from} until {until}"),
        };
        let begins: Vec<_> = log.cases().map(|case| Some(case.span()?.0)).collect();
        let known = begins.iter().flatten();
        let Some((first, last)) = known.clone().min().zip(known.clone().max()) else {
            return Err(refusal(format!(
                "no case begins {words}: the log has no times"
            )));
        };
        let is_within = |time| {
            self.from
                .as_ref()
                .is_none_or(|from| from.locate(time).is_ge())
                && self
                    .until
                    .as_ref()
                    .is_none_or(|until| until.locate(time).is_le())
        };
        let meets: Vec<bool> = begins
            .iter()
            .map(|begin| begin.is_some_and(is_within))
            .collect();
        if !meets.contains(&true) {
            return Err(refusal(format!(
                "no case begins {words}: the first begins at {first}, and the last at {last}"
            )));
        }
        if let untimed @ 1.. = begins.len() - known.count() {
            let message =
                format!("cases without a time are in no period, which leaves out {untimed}");
            warnings.push(Warning::new(message));
        }
        Ok(Some((format!("that begin {words}"), meets)))
    }

    fn by_last_activity(&self, log: &Log) -> Result<Option<Part>, Error> {
        if self.ends_with.is_empty() {
            return Ok(None);
        }
        let is_named = self.activities(log, &self.ends_with)?;
        let meets = by_trace(log, |trace| {
            trace.last().is_some_and(|id| is_named[id.index()])
        });
        let names = Vec::from_iter(self.ends_with.iter().map(|name| quoted(name))).join(" or ");
        if !meets.contains(&true) {
            let lasts = commonest(
                log.cases()
                    .filter_map(|case| case.trace().last())
                    .map(|&id| log.label(id)),
            );
            return Err(refusal(format!(
                "no case ends with {names}, only with {lasts}"
            )));
        }
        Ok(Some((format!("that end with {names}"), meets)))
    }

    /// The warning for a name that is the label of one activity, and the alias of another.
    fn double_meaning(&self, log: &Log, name: &str) -> Option<Warning> {
        let aliased = || {
            log.activities()
                .filter_map(|(_, label)| Some((label, self.aliases.get(label)?)))
        };
        let (_, own_alias) =
            aliased().find(|(label, alias)| same_text(label, name) && !same_text(alias, name))?;
        let (other, _) = aliased().find(|(_, alias)| same_text(alias, name))?;
        let (name, own_alias, other) = (quoted(name), quoted(own_alias), quoted(other));
        Some(Warning::new(format_args!(
            "the filter takes {name} for two activities: the log's {name}, which is named \
             {own_alias}, and the log's {other}, which is named {name}"
        )))
    }

    /// For each activity, whether it has one of these names.
    fn activities(&self, log: &Log, names: &[String]) -> Result<Vec<bool>, Error> {
        let mut is_named = vec![false; log.activity_count()];
        for name in names {
            let has_name = |label: &str| {
                same_text(label, name)
                    || self
                        .aliases
                        .get(label)
                        .is_some_and(|alias| same_text(alias, name))
            };
            let mut named = log
                .activities()
                .filter(|(_, label)| has_name(label))
                .peekable();
            if named.peek().is_none() {
                let all = listed_many(log.activities().map(|(_, label)| label));
                return Err(refusal(format!(
                    "there is no activity {}, only {all}",
                    quoted(name)
                )));
            }
            named.for_each(|(id, _)| is_named[id.index()] = true);
        }
        Ok(is_named)
    }
}

fn by_trace(log: &Log, test: impl Fn(&[crate::ActivityId]) -> bool) -> Vec<bool> {
    let of_variant: Vec<bool> = log
        .variants()
        .map(|variant| test(variant.trace()))
        .collect();
    log.cases()
        .map(|case| of_variant[case.variant().id().index()])
        .collect()
}

fn by_condition(reading: &Reading, condition: &Condition) -> Result<Part, Error> {
    let (log, subjects) = (&reading.log, Subject::find(reading, condition.key())?);
    let has_match = |case: Case<'_>| {
        for subject in &subjects {
            if subject.any(log, log.case(case.id()), |value| condition.matches(value))? {
                return Ok(true);
            }
        }
        Ok(false)
    };
    let mut meets = log
        .cases()
        .map(has_match)
        .collect::<Result<Vec<bool>, Error>>()?;
    let words = quoted(&condition.to_string());
    if !meets.contains(&true) {
        let effect = if condition.is_negated() {
            "leaves out"
        } else {
            "keeps"
        };
        let key = quoted(condition.key());
        return Err(refusal(format!(
            "{words} {effect} no case: {key} has {}",
            values_of(log, &subjects)
        )));
    }
    if condition.is_negated() {
        meets.iter_mut().for_each(|meets| *meets = !*meets);
    }
    Ok((format!("with {words}"), meets))
}

/// In words: the range of numbers or dates, or else the commonest values.
fn values_of<'a>(log: &'a Log, subjects: &[Subject<'a>]) -> String {
    let mut values = Vec::new();
    for (case, subject) in log
        .cases()
        .flat_map(|case| subjects.iter().map(move |s| (case, s)))
    {
        let Ok(_) = subject.any::<Infallible>(log, case, |value| {
            values.push(value);
            Ok(false)
        });
    }
    let order = |a: &Value<'_>, b: &Value<'_>| match (a, b) {
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
        (Value::Time(a), Value::Time(b)) => Some(a.cmp(b)),
        _ => None,
    };
    let Some(first) = values.first() else {
        return "no value".to_owned();
    };
    if values.iter().all(|value| order(value, first).is_some()) {
        let extreme = |side: Ordering| {
            values.iter().fold(first, |best, value| {
                if order(value, best) == Some(side) {
                    value
                } else {
                    best
                }
            })
        };
        return format!(
            "values from {} to {}",
            extreme(Ordering::Less),
            extreme(Ordering::Greater)
        );
    }
    format!(
        "the values {}",
        commonest(values.iter().map(ToString::to_string))
    )
}

/// The distinct texts as a list, with the commonest first.
fn commonest<T: Ord + AsRef<str>>(texts: impl Iterator<Item = T>) -> String {
    let mut counts: BTreeMap<T, usize> = BTreeMap::new();
    texts.for_each(|text| *counts.entry(text).or_default() += 1);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    listed_many(counts.into_iter().map(|(text, _)| text))
}

/// Long enough for the user to find in it what she meant.
fn listed_many(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 60;
    listed_up_to(SHOWN, texts)
}

/// But for their Unicode form, and white space around them.
fn same_text(a: &str, b: &str) -> bool {
    let (a, b) = (a.trim(), b.trim());
    a == b || (!(a.is_ascii() && b.is_ascii()) && a.nfc().eq(b.nfc()))
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::Option, message)
}
