//! Character references and the entities that a document declares for itself.

use std::collections::BTreeMap;

use crate::{Error, ErrorKind, quoted};

/// How many bytes the declared entities of one document may expand to, in all.
const MAX_EXPANSION: usize = 1 << 22;

#[derive(Debug, Default)]
pub(crate) struct Entities<'a> {
    /// An external entity has no value.
    declared: BTreeMap<&'a str, Option<&'a str>>,
    expanded: usize,
}

impl<'a> Entities<'a> {
    /// Notes the general entities of a `<!DOCTYPE>`. The first declaration of a name counts.
    pub(crate) fn declare(&mut self, doctype: &'a str) {
        let mut rest = doctype;
        while let Some(at) = rest.find(['<', '"', '\'']) {
            rest = &rest[at..];
            if let Some(comment) = rest.strip_prefix("<!--") {
                rest = comment.split_once("-->").map_or("", |(_, after)| after);
            } else if let Some(entity) = rest.strip_prefix("<!ENTITY") {
                let parts = entity.trim_start().split_once(char::is_whitespace);
                let (name, definition) = parts.unwrap_or_default();
                rest = definition.trim_start();
                let value = literal(rest).map(|(value, _)| value);
                self.declared.entry(name).or_insert(value);
            } else {
                rest = literal(rest).map_or(&rest[1..], |(_, after)| after);
            }
        }
    }

    /// Appends `text` with its references replaced.
    pub(crate) fn expand(&mut self, text: &str, out: &mut String) -> Result<(), Error> {
        let mut pending = vec![text];
        while let Some(text) = pending.pop() {
            let Some((plain, reference)) = text.split_once('&') else {
                out.push_str(text);
                continue;
            };
            out.push_str(plain);
            let (name, rest) = reference.split_once(';').ok_or_else(bare_ampersand)?;
            pending.push(rest);
            match character(name) {
                Some(c) => out.push(c),
                None => pending.push(self.value(name)?),
            }
        }
        Ok(())
    }

    fn value(&mut self, name: &str) -> Result<&'a str, Error> {
        let refuse = |kind, cause: &str| {
            let message = format!("the entity {} {cause}", quoted(&format!("&{name};")));
            Err(Error::new(kind, message).with_hint("write the text itself in its place"))
        };
        match self.declared.get(name) {
            None if name.contains(char::is_whitespace) => Err(bare_ampersand()),
            None => refuse(ErrorKind::Malformed, "is not defined"),
            Some(None) => refuse(ErrorKind::Unsupported, "is external, and is never opened"),
            Some(Some(value)) if value.contains('<') => {
                refuse(ErrorKind::Unsupported, "holds markup")
            }
            Some(Some(value)) => {
                self.expanded += value.len() + 1;
                match self.expanded <= MAX_EXPANSION {
                    true => Ok(value),
                    false => refuse(ErrorKind::Limit, "takes the expanded entities past 4 MiB"),
                }
            }
        }
    }
}

pub(crate) fn bare_ampersand() -> Error {
    Error::new(ErrorKind::Malformed, "an & starts no entity").with_hint("write it as &amp;")
}

/// A quoted string at the start of `text`, and what follows it.
fn literal(text: &str) -> Option<(&str, &str)> {
    let quote = *text.as_bytes().first().filter(|b| b"\"'".contains(b))?;
    let end = memchr::memchr(quote, &text.as_bytes()[1..])? + 1;
    Some((&text[1..end], &text[end + 1..]))
}

fn character(name: &str) -> Option<char> {
    let code = match (name, name.strip_prefix("#x")) {
        ("lt", _) => return Some('<'),
        ("gt", _) => return Some('>'),
        ("amp", _) => return Some('&'),
        ("quot", _) => return Some('"'),
        ("apos", _) => return Some('\''),
        (_, Some(hex)) => u32::from_str_radix(hex, 16).ok()?,
        _ => name.strip_prefix('#')?.parse().ok()?,
    };
    char::from_u32(code).filter(|&c| c != '\0')
}
