//! The marks that powl-json has no field for, as the last line of a description.

use std::borrow::Cow;

use serde_json::Value;

const OPEN: &str = "[wf2powl: ";
const APPROXIMATE: &str = "approximation, may allow more traces than the net";
const COPY: &str = "copy of ";
const NONE: &str = "no marks";

#[derive(Debug, Default, PartialEq)]
pub(super) struct Marks<'a> {
    pub(super) approximate: bool,
    /// The origin of a copy, which may be empty.
    pub(super) copy_of: Option<Cow<'a, str>>,
}

impl Marks<'_> {
    /// The description to write.
    pub(super) fn append_to<'d>(&self, description: Option<&'d str>) -> Option<Cow<'d, str>> {
        let copy = (self.copy_of.as_deref()).map(|origin| format!("{COPY}{}", Value::from(origin)));
        let marks = match (self.approximate, copy) {
            (true, Some(copy)) => format!("{APPROXIMATE}; {copy}"),
            (true, None) => APPROXIMATE.to_owned(),
            (false, Some(copy)) => copy,
            // The user's own last line must not pass for ours.
            (false, None) if description.and_then(split).is_some() => NONE.to_owned(),
            (false, None) => return description.map(Cow::Borrowed),
        };
        Some(Cow::Owned(match description {
            Some(own) => format!("{own}\n{OPEN}{marks}]"),
            None => format!("{OPEN}{marks}]"),
        }))
    }

    /// Takes the marks off a description that was read.
    pub(super) fn take_from(description: &mut Option<String>) -> Self {
        let Some((own, marks)) = description.as_deref().and_then(split) else {
            return Self::default();
        };
        *description = own.map(str::to_owned);
        marks
    }
}

fn split(description: &str) -> Option<(Option<&str>, Marks<'static>)> {
    let (own, line) = match description.rsplit_once('\n') {
        Some((own, line)) => (Some(own), line),
        None => (None, description),
    };
    let line = line.strip_prefix(OPEN)?.strip_suffix(']')?;
    let (approximate, copy) = match line.strip_prefix(APPROXIMATE) {
        Some("") => (true, None),
        Some(rest) => (true, Some(rest.strip_prefix("; ")?)),
        None => (false, (line != NONE).then_some(line)),
    };
    let copy_of = match copy {
        Some(copy) => Some(
            serde_json::from_str::<String>(copy.strip_prefix(COPY)?)
                .ok()?
                .into(),
        ),
        None => None,
    };
    Some((
        own,
        Marks {
            approximate,
            copy_of,
        },
    ))
}
