//! Character references and the entities that a document declares for itself. The sections cited
//! are those of XML 1.0, fifth edition.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::{Error, ErrorKind, quoted};

/// How many bytes the declarations of one document may add to it, in all.
const MAX_EXPANSION: usize = 1 << 22;
/// The first and the second halves of a character past U+FFFF in UTF-16.
const HIGH_SURROGATES: Range<u32> = 0xD800..0xDC00;
const LOW_SURROGATES: Range<u32> = 0xDC00..0xE000;

/// Where a text stands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Context {
    Content,
    /// A tab or a line end is a space here, unless it is written as a character reference (3.3.3).
    Attribute,
}

/// Each entity's replacement text. An external one has none.
#[derive(Debug, Default)]
pub(crate) struct Entities {
    general: BTreeMap<String, Option<String>>,
    parameters: BTreeMap<String, Option<String>>,
    expanded: Expanded,
}

/// How many bytes have been added so far.
#[derive(Debug, Default)]
struct Expanded(usize);

impl Expanded {
    fn add(&mut self, bytes: usize) -> Result<(), Error> {
        // Even an empty text costs, so that a cycle of them ends.
        self.0 += bytes + 1;
        if self.0 <= MAX_EXPANSION {
            return Ok(());
        }
        let message = "the entities and defaults of the DOCTYPE expand to more than 4 MiB";
        Err(Error::new(ErrorKind::Limit, message).with_hint(WRITE_IT_OUT))
    }
}

const WRITE_IT_OUT: &str = "write the text itself in its place";

impl Entities {
    pub(crate) fn declare(&mut self, name: &str, literal: Option<&str>) {
        let entry = self.general.entry(name.to_owned());
        entry.or_insert_with(|| literal.map(replacement_text));
    }

    pub(crate) fn declare_parameter(&mut self, name: &str, literal: Option<&str>) {
        let entry = self.parameters.entry(name.to_owned());
        entry.or_insert_with(|| literal.map(replacement_text));
    }

    /// The text of `%name;`, unless that is external or unknown.
    pub(crate) fn parameter(&mut self, name: &str) -> Result<Option<String>, Error> {
        let text = self.parameters.get(name).cloned().flatten();
        self.charge(text.as_ref().map_or(0, String::len))?;
        Ok(text)
    }

    /// Counts text that a declaration adds to the document against the limit.
    pub(crate) fn charge(&mut self, bytes: usize) -> Result<(), Error> {
        self.expanded.add(bytes)
    }

    /// Appends `text` with its references replaced.
    pub(crate) fn expand(
        &mut self,
        text: &str,
        context: Context,
        out: &mut String,
    ) -> Result<(), Error> {
        let mut pending = vec![text];
        while let Some(text) = pending.pop() {
            let (plain, reference) = text.split_at(text.find('&').unwrap_or(text.len()));
            match context {
                Context::Content => out.push_str(plain),
                Context::Attribute => out.push_str(&plain.replace(['\r', '\n', '\t'], " ")),
            }
            if reference.is_empty() {
                continue;
            }
            if let Some((c, rest)) = character_reference(reference) {
                out.push(c);
                pending.push(rest);
                continue;
            }
            let (name, rest) = reference[1..].split_once(';').ok_or_else(bare_ampersand)?;
            pending.push(rest);
            match predefined(name) {
                Some(c) => out.push(c),
                None => {
                    let replacement = look_up(&self.general, name)?;
                    self.expanded.add(replacement.len())?;
                    pending.push(replacement);
                }
            }
        }
        Ok(())
    }
}

fn look_up<'a>(
    general: &'a BTreeMap<String, Option<String>>,
    name: &str,
) -> Result<&'a str, Error> {
    let refuse = |kind, cause: &str| {
        let message = format!("the entity {} {cause}", quoted(&format!("&{name};")));
        Err(Error::new(kind, message).with_hint(WRITE_IT_OUT))
    };
    match general.get(name) {
        None if name.contains(char::is_whitespace) => Err(bare_ampersand()),
        None if name.starts_with('#') => refuse(ErrorKind::Malformed, "is no character"),
        None => refuse(ErrorKind::Malformed, "is not defined"),
        Some(None) => refuse(ErrorKind::Unsupported, "is external, and is never opened"),
        Some(Some(text)) if text.contains('<') => refuse(ErrorKind::Unsupported, "holds markup"),
        Some(Some(text)) => Ok(text),
    }
}

pub(crate) fn bare_ampersand() -> Error {
    Error::new(ErrorKind::Malformed, "an & starts no entity").with_hint("write it as &amp;")
}

/// Character references are replaced where an entity is declared, and the result is read again
/// where it is used (4.5). So `&#38;#38;` gives `&`.
fn replacement_text(literal: &str) -> String {
    let literal = literal.replace("\r\n", "\n").replace('\r', "\n");
    let mut text = String::with_capacity(literal.len());
    let mut rest = literal.as_str();
    while let Some(at) = rest.find('&') {
        text.push_str(&rest[..at]);
        let (c, after) = character_reference(&rest[at..]).unwrap_or(('&', &rest[at + 1..]));
        text.push(c);
        rest = after;
    }
    text + rest
}

/// The character that `text` starts with a reference to, and what follows. XML forbids references
/// to the two halves of a UTF-16 pair, but Java programs such as ProM write them.
pub(crate) fn character_reference(text: &str) -> Option<(char, &str)> {
    let (mut code, mut rest) = code_reference(text)?;
    if HIGH_SURROGATES.contains(&code) {
        let (low, after) = code_reference(rest).filter(|(low, _)| LOW_SURROGATES.contains(low))?;
        code = 0x10000 + ((code - HIGH_SURROGATES.start) << 10) + (low - LOW_SURROGATES.start);
        rest = after;
    }
    Some((char::from_u32(code).filter(|&c| c != '\0')?, rest))
}

fn code_reference(text: &str) -> Option<(u32, &str)> {
    let number = text.strip_prefix("&#")?;
    let (radix, number) = number
        .strip_prefix('x')
        .map_or((10, number), |hex| (16, hex));
    let (digits, rest) = number.split_at(number.find(|c: char| !c.is_digit(radix))?);
    Some((
        u32::from_str_radix(digits, radix).ok()?,
        rest.strip_prefix(';')?,
    ))
}

fn predefined(name: &str) -> Option<char> {
    Some(match name {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        _ => return None,
    })
}
