//! What the key of a condition stands for in a log.

use std::collections::BTreeSet;

use crate::read::error::{Error, ErrorKind, listed, quoted};
use crate::read::keys::{self, CASE_PREFIX, NAME, START, TIME};
use crate::read::reading::Reading;
use crate::{Attribute, Case, Log, Scope, Value};

/// Where values are found. The columns that make the log can be asked about like any other.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Attribute(&'a Attribute),
    CaseName,
    Label,
    Start,
    End,
}

impl<'a> Subject<'a> {
    /// All that has the key: exactly, or else but for letter case and punctuation. Cases and
    /// events may both have it.
    pub(super) fn find(reading: &'a Reading, key: &str) -> Result<Vec<Self>, Error> {
        let named = Self::named(reading);
        let with = |test: &dyn Fn(&str) -> bool| {
            Vec::from_iter(named.iter().filter(|(name, _)| test(name)))
        };
        let mut found = with(&|name| name == key);
        if found.is_empty() {
            let loose = keys::loose(key);
            // With its prefix, a name is only a second one, unless an attribute has just that key.
            let is_key = |name: &str| reading.log.attributes().iter().any(|a| a.key() == name);
            found = with(&|name| {
                keys::loose(name) == loose && (!name.starts_with(CASE_PREFIX) || is_key(name))
            });
        }
        let names: BTreeSet<&str> = found.iter().map(|(name, _)| name.as_str()).collect();
        if names.len() > 1 {
            let message = format!(
                "{} could be any of the attributes {}",
                quoted(key),
                listed(names)
            );
            return Err(Error::new(ErrorKind::Ambiguous, message));
        }
        if found.is_empty() {
            return Err(unknown(reading, key));
        }
        Ok(found.iter().map(|&&(_, subject)| subject).collect())
    }

    /// Each subject by each of its names.
    fn named(reading: &'a Reading) -> Vec<(String, Self)> {
        let mut named = Vec::new();
        for attribute in reading.log.attributes() {
            named.push((attribute.key().to_owned(), Self::Attribute(attribute)));
            if attribute.scope() == Scope::Case {
                named.push((
                    format!("{CASE_PREFIX}{}", attribute.key()),
                    Self::Attribute(attribute),
                ));
            }
        }
        let case = format!("{CASE_PREFIX}{NAME}");
        let mut own = vec![
            (&*case, Self::CaseName),
            (NAME, Self::Label),
            (TIME, Self::End),
            (START, Self::Start),
        ];
        if let Some(columns) = &reading.columns {
            own.push((&columns.case, Self::CaseName));
            if let [activity] = &columns.activity[..] {
                own.push((activity, Self::Label));
            }
            own.extend(columns.time.first().map(|name| (&**name, Self::End)));
            own.extend(columns.start.first().map(|name| (&**name, Self::Start)));
        }
        for (name, subject) in own {
            if named.iter().all(|(other, _)| other != name) {
                named.push((name.to_owned(), subject));
            }
        }
        named
    }

    /// Shows the values that a case has to `visit`, until that says `true`.
    pub(super) fn any<E>(
        self,
        log: &'a Log,
        case: Case<'a>,
        mut visit: impl FnMut(Value<'a>) -> Result<bool, E>,
    ) -> Result<bool, E> {
        let mut any = |values: &mut dyn Iterator<Item = Value<'a>>| {
            values
                .map(&mut visit)
                .find(|seen| !matches!(seen, Ok(false)))
                .unwrap_or(Ok(false))
        };
        match self {
            Self::Attribute(attribute) => any(&mut case.values(attribute)),
            Self::CaseName => any(&mut [Value::Text(case.name())].into_iter()),
            Self::Label => any(&mut case.trace().iter().map(|&id| Value::Text(log.label(id)))),
            Self::Start => any(&mut case
                .events()
                .filter_map(|event| event.start.map(Value::Time))),
            Self::End => any(&mut case.events().filter_map(|event| event.end.map(Value::Time))),
        }
    }
}

fn unknown(reading: &Reading, key: &str) -> Error {
    let in_source = reading.keys.iter().map(|key| key.name.as_str());
    let all: BTreeSet<&str> = in_source
        .chain(reading.log.attributes().iter().map(Attribute::key))
        .collect();
    let message = if all
        .iter()
        .any(|other| keys::loose(other) == keys::loose(key))
    {
        format!(
            "the attribute {} was not kept when the log was read",
            quoted(key)
        )
    } else if all.is_empty() {
        format!("there is no attribute {}, nor any other", quoted(key))
    } else {
        format!(
            "there is no attribute {}, only {}",
            quoted(key),
            super::listed_many(all)
        )
    };
    Error::new(ErrorKind::Option, message)
}
