//! Attributes of cases and events, stored by column.
// Only readers make attributes.
#![cfg_attr(not(feature = "table"), allow(dead_code))]

use std::ops::Range;
use std::sync::Arc;

use crate::id::RowId;
use crate::texts::{TextId, Texts};
use crate::time::Timestamp;

/// The values that the cases or the events of one log have for a key.
/// [`Case::values`](crate::Case::values) reads them.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub(crate) key: String,
    pub(crate) scope: Scope,
    pub(crate) rows: Rows,
    /// One for each of the rows.
    pub(crate) values: Values,
}

/// What has an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// A case as a whole.
    Case,
    /// An event.
    Event,
}

/// The type that all values of an attribute have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Text, and any mix of the other types.
    Text,
    /// Whole numbers.
    Int,
    /// Other numbers.
    Float,
    /// True or false.
    Bool,
    /// Moments in time.
    Time,
}

/// A value of an attribute.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Never empty.
    Text(&'a str),
    /// A whole number.
    Int(i64),
    /// Always finite.
    Float(f64),
    /// True or false.
    Bool(bool),
    /// A moment.
    Time(Timestamp),
}

/// The cases or events that have a value, in rising order.
#[derive(Clone, Debug)]
pub(crate) enum Rows {
    /// The first so many, which need no list.
    First(usize),
    Listed(Vec<RowId>),
}

#[derive(Clone, Debug)]
pub(crate) enum Values {
    /// The slices of a log share its texts.
    Text(Arc<Texts>, Vec<TextId>),
    Int(Vec<i64>),
    Float(Vec<f64>),
    Bool(Vec<bool>),
    Time(Vec<Timestamp>),
}

impl Attribute {
    /// Its key: that of XES, or the name of a column without the `case:` that may stand before it.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Whether cases or events have it.
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// The type of its values.
    pub fn kind(&self) -> Kind {
        match self.values {
            Values::Text(..) => Kind::Text,
            Values::Int(_) => Kind::Int,
            Values::Float(_) => Kind::Float,
            Values::Bool(_) => Kind::Bool,
            Values::Time(_) => Kind::Time,
        }
    }

    /// All its values, in the order of the log.
    pub fn values(&self) -> impl ExactSizeIterator<Item = Value<'_>> + Clone {
        (0..self.rows.len()).map(|entry| self.values.get(entry))
    }

    pub(crate) fn values_in(&self, rows: Range<usize>) -> impl Iterator<Item = Value<'_>> + Clone {
        let entries = self.rows.count_before(rows.start)..self.rows.count_before(rows.end);
        entries.map(|entry| self.values.get(entry))
    }

    /// The attribute after its rows have moved. A row that moves to `None` is left out.
    pub(crate) fn moved(&self, new_row: impl Fn(RowId) -> Option<RowId>) -> Self {
        self.of_entries(&self.entries_by(new_row))
    }

    /// The attribute of cases that this one of events stands for, unless two events of a case
    /// disagree.
    pub(crate) fn of_cases(&self, case_of: impl Fn(RowId) -> RowId) -> Option<Self> {
        let mut entries = self.entries_by(|row| Some(case_of(row)));
        let value = |entry: RowId| self.values.get(entry.index());
        let disagree = |pair: &[(RowId, RowId)]| {
            pair[0].0 == pair[1].0 && value(pair[0].1) != value(pair[1].1)
        };
        if entries.windows(2).any(disagree) {
            return None;
        }
        entries.dedup_by_key(|&mut (case, _)| case);
        Some(Self {
            scope: Scope::Case,
            ..self.of_entries(&entries)
        })
    }

    /// Pairs of a new row and the position of its value, sorted.
    fn entries_by(&self, new_row: impl Fn(RowId) -> Option<RowId>) -> Vec<(RowId, RowId)> {
        let pair = |entry| Some((new_row(self.rows.get(entry)?)?, RowId::new(entry)));
        let mut entries: Vec<_> = (0..self.rows.len()).filter_map(pair).collect();
        entries.sort_unstable();
        entries
    }

    fn of_entries(&self, entries: &[(RowId, RowId)]) -> Self {
        fn pick<T: Copy>(values: &[T], entries: &[(RowId, RowId)]) -> Vec<T> {
            entries
                .iter()
                .map(|(_, entry)| values[entry.index()])
                .collect()
        }
        let mut rows = Rows::First(0);
        entries.iter().for_each(|&(row, _)| rows.push(row));
        let values = match &self.values {
            Values::Text(texts, ids) => Values::Text(Arc::clone(texts), pick(ids, entries)),
            Values::Int(values) => Values::Int(pick(values, entries)),
            Values::Float(values) => Values::Float(pick(values, entries)),
            Values::Bool(values) => Values::Bool(pick(values, entries)),
            Values::Time(values) => Values::Time(pick(values, entries)),
        };
        Self {
            key: self.key.clone(),
            scope: self.scope,
            rows,
            values,
        }
    }
}

impl Rows {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::First(count) => *count,
            Self::Listed(rows) => rows.len(),
        }
    }

    pub(crate) fn get(&self, entry: usize) -> Option<RowId> {
        match self {
            Self::First(count) => (entry < *count).then(|| RowId::new(entry)),
            Self::Listed(rows) => rows.get(entry).copied(),
        }
    }

    pub(crate) fn last(&self) -> Option<RowId> {
        self.get(self.len().checked_sub(1)?)
    }

    #[inline]
    pub(crate) fn push(&mut self, row: RowId) {
        debug_assert!(self.last() < Some(row), "rows come in rising order");
        match self {
            Self::First(count) if *count == row.index() => *count += 1,
            Self::First(count) => {
                *self = Self::Listed((0..*count).map(RowId::new).chain([row]).collect());
            }
            Self::Listed(rows) => rows.push(row),
        }
    }

    fn count_before(&self, row: usize) -> usize {
        match self {
            Self::First(count) => row.min(*count),
            Self::Listed(rows) => rows.partition_point(|other| other.index() < row),
        }
    }
}

impl Values {
    pub(crate) fn get(&self, entry: usize) -> Value<'_> {
        match self {
            Self::Text(texts, ids) => Value::Text(texts.get(ids[entry])),
            Self::Int(values) => Value::Int(values[entry]),
            Self::Float(values) => Value::Float(values[entry]),
            Self::Bool(values) => Value::Bool(values[entry]),
            Self::Time(values) => Value::Time(values[entry]),
        }
    }
}

impl Scope {
    /// `case` or `event`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Case => "case",
            Self::Event => "event",
        }
    }
}

impl Kind {
    /// `text`, `int`, `float`, `boolean` or `date`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Int => "int",
            Self::Float => "float",
            Self::Bool => "boolean",
            Self::Time => "date",
        }
    }
}

/// A float keeps its point, as in `35.0`, and a time is as in RFC 3339.
#[cfg(feature = "table")]
impl std::fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Int(number) => write!(f, "{number}"),
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Time(time) => write!(f, "{time}"),
        }
    }
}
