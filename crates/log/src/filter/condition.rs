//! A condition on an attribute: its spelling, and which values meet it.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::period::Period;
use super::same_text;
use crate::Value;
use crate::read::error::{Error, ErrorKind, quoted};
use crate::read::{dates, typing};

/// `KEY=VALUE`, or the same with `!=`, `<`, `<=`, `>` or `>=`.
///
/// A case meets it if the case or one of its events has such a value. It meets `!=` if it does
/// not meet `=`. Only numbers and dates have an order, and a date stands for its whole [`Period`].
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    key: String,
    operator: Operator,
    text: String,
    // What else the text can be read as.
    int: Option<i64>,
    float: Option<f64>,
    period: Option<Period>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// A longer sign comes before one that it starts with.
const SIGNS: [(&str, Operator); 6] = [
    ("!=", Operator::NotEqual),
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("=", Operator::Equal),
    ("<", Operator::Less),
    (">", Operator::Greater),
];

impl Condition {
    /// The key of its attribute.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Whether it keeps the cases that have no matching value.
    pub(super) fn is_negated(&self) -> bool {
        self.operator == Operator::NotEqual
    }

    /// Whether a value matches. For `!=`, that is whether it is equal.
    pub(super) fn matches(&self, value: Value<'_>) -> Result<bool, Error> {
        let is_wanted: fn(Ordering) -> bool = match (self.operator, value) {
            (Operator::Equal | Operator::NotEqual, Value::Text(text)) => {
                return Ok(same_text(text, &self.text));
            }
            (Operator::Equal | Operator::NotEqual, Value::Bool(truth)) => {
                return Ok(typing::truth(&self.text) == Some(truth));
            }
            (Operator::Equal | Operator::NotEqual, _) => {
                return Ok(self.compare(value) == Some(Ordering::Equal));
            }
            (_, Value::Text(text)) if dates::is_missing(text) => return Ok(false),
            (Operator::Less, _) => Ordering::is_lt,
            (Operator::AtMost, _) => Ordering::is_le,
            (Operator::Greater, _) => Ordering::is_gt,
            (Operator::AtLeast, _) => Ordering::is_ge,
        };
        self.compare(value).map(is_wanted).ok_or_else(|| {
            let message = format!(
                "{} cannot be decided for the value {}: only two numbers or two dates have an order",
                quoted(&self.to_string()),
                quoted(&value.to_string())
            );
            Error::new(ErrorKind::Option, message)
        })
    }

    fn compare(&self, value: Value<'_>) -> Option<Ordering> {
        match (value, self.int) {
            (Value::Int(number), Some(own)) => Some(number.cmp(&own)),
            (Value::Int(number), None) => (number as f64).partial_cmp(&self.float?),
            (Value::Float(number), _) => number.partial_cmp(&self.float?),
            (Value::Time(time), _) => Some(self.period.as_ref()?.locate(time)),
            // Many XES files declare their numbers and dates as strings.
            (Value::Text(text), _) => {
                let int = text.parse().ok().map(Value::Int);
                let number = int.or_else(|| typing::finite(text).map(Value::Float));
                self.compare(
                    number.or_else(|| Some(Value::Time(dates::parse(text, None)?.moment.time)))?,
                )
            }
            (Value::Bool(_), _) => None,
        }
    }
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let sign_at = |(at, _): (usize, char)| {
            let (sign, operator) = SIGNS
                .iter()
                .find(|(sign, _)| text[at..].starts_with(sign))?;
            Some((text[..at].trim(), *operator, text[at + sign.len()..].trim()))
        };
        match text.char_indices().find_map(sign_at) {
            Some((key, operator, value)) if !key.is_empty() && !value.is_empty() => Ok(Self {
                key: key.to_owned(),
                operator,
                text: value.to_owned(),
                int: value.parse().ok(),
                float: typing::finite(value),
                period: value.parse().ok(),
            }),
            _ => {
                let message = format!(
                    "{} is no condition such as KEY=VALUE, KEY!=VALUE or KEY>=VALUE",
                    quoted(text)
                );
                Err(Error::new(ErrorKind::Option, message))
            }
        }
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = SIGNS
            .iter()
            .find(|(_, operator)| *operator == self.operator);
        write!(
            f,
            "{}{}{}",
            self.key,
            sign.expect("each has a sign").0,
            self.text
        )
    }
}
