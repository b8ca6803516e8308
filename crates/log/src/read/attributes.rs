//! Attributes while they are read. Their values are interned as text, and get a type at the end,
//! when all are known.

use std::sync::Arc;

use super::cell::Cell;
use super::error::{Error, Warning, listed, quoted};
use super::memory::Memory;
use super::options::Keep;
use super::reading::Key;
use super::time_format::TimeFormat;
use super::typing::{self, Typed};
use crate::attribute::{Attribute, Rows, Values};
use crate::id::RowId;
use crate::texts::{TextId, Texts};
use crate::{Kind, Scope, Timestamp};

/// How many distinct values [`Key::examples`] has.
const EXAMPLES: usize = 8;
/// The bytes of a value with its row, and of a draft without values.
const VALUE_BYTES: u64 = 12;
const DRAFT_BYTES: u64 = 600;

/// The values of one key so far. Of an attribute that is not kept, only the first few.
#[derive(Debug)]
pub(crate) struct Draft {
    key: String,
    scope: Scope,
    is_kept: bool,
    /// The type that the source gives all values, if it gives them types.
    declared: Option<Kind>,
    rows: Rows,
    texts: Texts,
    /// One for each row, unless `times` has them.
    ids: Vec<TextId>,
    /// The values for as long as all are typed moments.
    times: Vec<Timestamp>,
    /// A case or event had two different values.
    has_rivals: bool,
    /// Some value with a point was text, and no typed number.
    has_spelled_point: bool,
}

impl Draft {
    pub(crate) fn new(
        key: &str,
        scope: Scope,
        keep: &Keep,
        memory: &mut Memory,
    ) -> Result<Self, Error> {
        memory.take(DRAFT_BYTES + 4 * key.len() as u64)?;
        Ok(Self {
            key: key.to_owned(),
            scope,
            is_kept: keep.has(key),
            declared: None,
            rows: Rows::First(0),
            texts: Texts::default(),
            ids: Vec::new(),
            times: Vec::new(),
            has_rivals: false,
            has_spelled_point: false,
        })
    }

    pub(crate) fn is_kept(&self) -> bool {
        self.is_kept
    }

    /// Whether another value could change the result.
    #[inline]
    pub(crate) fn wants_more(&self) -> bool {
        self.is_kept || self.texts.len() + self.times.len() <= EXAMPLES
    }

    /// Gives a row its value. Rows come in rising order.
    #[inline]
    pub(crate) fn push(
        &mut self,
        row: RowId,
        cell: Cell<'_>,
        declared: Option<Kind>,
        memory: &mut Memory,
    ) -> Result<(), Error> {
        if cell.is_empty() || !self.wants_more() {
            return Ok(());
        }
        if self.rows.last() == Some(row) {
            self.has_rivals |= self
                .ids
                .last()
                .is_some_and(|&id| self.texts.get(id) != cell.text());
            return Ok(());
        }
        self.declared = match (self.declared, declared) {
            (old, new) if old.is_none() || old == new => new,
            (Some(Kind::Int | Kind::Float), Some(Kind::Int | Kind::Float)) => Some(Kind::Float),
            _ => Some(Kind::Text),
        };
        match cell.moment().filter(|_| self.ids.is_empty()) {
            Some(parsed) if !self.is_kept && self.times.contains(&parsed.moment.time) => {
                return Ok(());
            }
            Some(parsed) => self.times.push(parsed.moment.time),
            None => {
                // A column that mixes typed moments with other values is text.
                for time in std::mem::take(&mut self.times) {
                    let (id, _) = self.intern(&time.to_string(), memory)?;
                    self.ids.push(id);
                }
                let (id, is_new) = self.intern(&cell.text(), memory)?;
                self.has_spelled_point |=
                    is_new && matches!(cell, Cell::Text(text) if text.contains('.'));
                if !self.is_kept && !is_new {
                    return Ok(());
                }
                self.ids.push(id);
            }
        }
        self.rows.push(row);
        memory.take(VALUE_BYTES)
    }

    #[inline]
    fn intern(&mut self, text: &str, memory: &mut Memory) -> Result<(TextId, bool), Error> {
        let (id, is_new) = self.texts.intern(text);
        if is_new {
            memory.take(Texts::OVERHEAD + text.len() as u64)?;
        }
        Ok((id, is_new))
    }

    /// The attribute, on the rows of the source. `None` if nothing has a value.
    pub(crate) fn finish(
        mut self,
        format: &TimeFormat,
        warnings: &mut Vec<Warning>,
    ) -> Option<Finished> {
        self.rows.last()?;
        let key = quoted(&self.key);
        if self.is_kept && self.has_rivals {
            let scope = self.scope.name();
            let message = format!("some {scope} has two values for {key}, and keeps the first");
            warnings.push(Warning::new(message));
        }
        let typed = typing::typed(self.texts.iter(), self.declared, format);
        if self.is_kept
            && self.declared.is_none()
            && self.has_spelled_point
            && matches!(typed, Typed::Float(_))
            && typing::may_group_thousands(self.texts.iter(), '.')
        {
            let examples = listed(self.texts.iter().filter(|text| text.contains('.')).take(1));
            let message = format!("in {key}, the point of {examples} is read as a decimal point");
            warnings.push(Warning::new(message));
        }
        let has_more = !self.wants_more();
        let values = match typed {
            _ if !self.times.is_empty() => Values::Time(self.times),
            Typed::Int(values) => Values::Int(self.look_up(&values)),
            Typed::Float(values) => Values::Float(self.look_up(&values)),
            Typed::Bool(values) => Values::Bool(self.look_up(&values)),
            Typed::Time(values) => Values::Time(self.look_up(&values)),
            Typed::Text => {
                self.texts.close();
                Values::Text(Arc::new(self.texts), self.ids)
            }
        };
        let attribute = Attribute {
            key: self.key,
            scope: self.scope,
            rows: self.rows,
            values,
        };
        Some(Finished {
            attribute,
            is_kept: self.is_kept,
            has_more,
        })
    }

    /// The value of each row, by that of its text. A row whose value is missing is taken out.
    fn look_up<T: Copy>(&mut self, of_text: &[Option<T>]) -> Vec<T> {
        let old_rows = std::mem::replace(&mut self.rows, Rows::First(0));
        let mut values = Vec::with_capacity(self.ids.len());
        for (entry, id) in self.ids.iter().enumerate() {
            if let Some(value) = of_text[id.index()] {
                self.rows
                    .push(old_rows.get(entry).expect("each value has its row"));
                values.push(value);
            }
        }
        values
    }
}

pub(crate) struct Finished {
    pub(crate) attribute: Attribute,
    pub(crate) is_kept: bool,
    /// Values were passed over.
    has_more: bool,
}

impl Finished {
    pub(crate) fn key(&self) -> Key {
        let mut distinct = Vec::new();
        for value in self.attribute.values() {
            if distinct.len() > EXAMPLES {
                break;
            }
            if !distinct.contains(&value) {
                distinct.push(value);
            }
        }
        Key {
            name: self.attribute.key.clone(),
            scope: self.attribute.scope,
            kind: self.attribute.kind(),
            has_more: self.has_more || distinct.len() > EXAMPLES,
            examples: distinct
                .iter()
                .take(EXAMPLES)
                .map(ToString::to_string)
                .collect(),
        }
    }
}
