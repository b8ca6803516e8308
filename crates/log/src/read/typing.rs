//! The type of an attribute, from the texts of all its values.

use super::dates::{self, Order};
use super::time_format::TimeFormat;
use crate::{Kind, Timestamp};

/// A float keeps so many digits exactly. A longer number may be an id.
const FLOAT_DIGITS: usize = 15;

/// The value of each distinct text. `None` is a missing value, such as `NaN`.
pub(super) enum Typed {
    Text,
    Int(Vec<Option<i64>>),
    Float(Vec<Option<f64>>),
    Bool(Vec<Option<bool>>),
    Time(Vec<Option<Timestamp>>),
}

/// `declared` is the type that the file gives, if it gives one. Texts that do not all fit a type
/// stay text, so nothing is lost.
pub(super) fn typed<'a>(
    texts: impl Iterator<Item = &'a str> + Clone,
    declared: Option<Kind>,
    format: &TimeFormat,
) -> Typed {
    let texts = texts.map(str::trim);
    let ints = |read: fn(&str) -> Option<i64>| all(texts.clone(), read).map(Typed::Int);
    let floats = |read: fn(&str) -> Option<f64>| all(texts.clone(), read).map(Typed::Float);
    let found = match declared {
        Some(Kind::Text) => None,
        Some(Kind::Int) => ints(|text| text.parse().ok()).or_else(|| floats(finite)),
        Some(Kind::Float) => floats(finite),
        Some(Kind::Bool) => all(texts, |text| match text {
            "0" | "1" => Some(text == "1"),
            _ => truth(text),
        })
        .map(Typed::Bool),
        Some(Kind::Time) => times(texts, format),
        None => ints(|text| text.parse().ok().filter(|_| is_plain_number(text, '.')))
            .or_else(|| floats(|text| decimal(text, '.')))
            .or_else(|| grouped_decimals(texts.clone(), '.', ','))
            .or_else(|| grouped_decimals(texts.clone(), ',', '.'))
            .filter(|numbers| !merges_texts(numbers, texts.clone()))
            .or_else(|| all(texts.clone(), truth).map(Typed::Bool))
            .or_else(|| times(texts, format)),
    };
    found.unwrap_or(Typed::Text)
}

/// Whether two different texts give one float, as the versions `1.1` and `1.10` do.
fn merges_texts<'a>(typed: &Typed, texts: impl Iterator<Item = &'a str>) -> bool {
    let Typed::Float(floats) = typed else {
        return false;
    };
    let pairs = floats.iter().zip(texts);
    let mut spelled =
        Vec::from_iter(pairs.filter_map(|(float, text)| Some((float.as_ref()?.to_bits(), text))));
    spelled.sort_unstable();
    spelled
        .windows(2)
        .any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
}

/// Whether some numbers have the mark, and all of those look like `1.234` or `12.500`.
pub(super) fn may_group_thousands<'a>(texts: impl Iterator<Item = &'a str>, mark: char) -> bool {
    let mut marked = texts
        .filter_map(|text| text.trim_start_matches('-').split_once(mark))
        .peekable();
    marked.peek().is_some()
        && marked.all(|(before, after)| before.len() <= 3 && before != "0" && after.len() == 3)
}

/// The value of each text, if all that are not missing have one, and some do.
fn all<'a, T>(
    texts: impl Iterator<Item = &'a str>,
    read: impl Fn(&str) -> Option<T>,
) -> Option<Vec<Option<T>>> {
    let value = |text| {
        if dates::is_missing(text) {
            Some(None)
        } else {
            read(text).map(Some)
        }
    };
    let values: Vec<Option<T>> = texts.map(value).collect::<Option<_>>()?;
    values.iter().any(Option::is_some).then_some(values)
}

fn times<'a>(texts: impl Iterator<Item = &'a str> + Clone, format: &TimeFormat) -> Option<Typed> {
    let in_order = |order| {
        all(texts.clone(), |text| {
            Some(dates::parse(text, order)?.moment.time)
        })
    };
    let stated = all(texts.clone(), |text| Some(format.parse(text)?.moment.time));
    let by_content = || match [Order::DayMonthYear, Order::MonthDayYear].map(|o| in_order(Some(o)))
    {
        [Some(day_first), Some(month_first)] => (day_first == month_first).then_some(day_first),
        [day_first, month_first] => day_first.or(month_first),
    };
    stated.or_else(by_content).map(Typed::Time)
}

pub(crate) fn truth(text: &str) -> Option<bool> {
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    (is("true") || is("false")).then(|| is("true"))
}

pub(crate) fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Numbers such as `1,250.50` or `1 250,50`. `1,250` alone may be a thousand or not, so some other
/// number has to show which mark is the decimal one.
fn grouped_decimals<'a>(
    texts: impl Iterator<Item = &'a str> + Clone,
    mark: char,
    other: char,
) -> Option<Typed> {
    let between_groups = [other, ' ', '\u{a0}', '\u{202f}', '\'', '’'];
    let read = |text: &str| {
        let (whole, _) = text.split_once(mark).unwrap_or((text, ""));
        let mut groups = whole.trim_start_matches('-').split(between_groups);
        let first = groups.next()?;
        let are_thousands = groups.all(|group| group.len() == 3 && (1..=3).contains(&first.len()));
        let joined = whole.replace(between_groups, "") + &text[whole.len()..];
        decimal(&joined, mark).filter(|_| are_thousands)
    };
    let is_shown =
        texts.clone().any(|text| text.contains(mark)) && !may_group_thousands(texts.clone(), mark);
    is_shown.then(|| all(texts, read))?.map(Typed::Float)
}

fn decimal(text: &str, mark: char) -> Option<f64> {
    // Programs write small and large floats as `1e-7` or `2.5E+16`. `12E3` may be a code.
    let (mantissa, _) = (text.split_once(['e', 'E']))
        .filter(|(before, after)| before.contains(mark) || after.starts_with(['-', '+']))
        .unwrap_or((text, ""));
    let is_exact = mantissa.contains(mark) || mantissa.len() <= FLOAT_DIGITS;
    (is_exact && is_plain_number(mantissa, mark)).then(|| finite(&text.replace(mark, ".")))?
}

/// Not `007` or `+49`, which are codes.
fn is_plain_number(text: &str, mark: char) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, "0"));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    is_digits(whole) && is_digits(fraction) && (whole == "0" || !whole.starts_with('0'))
}
