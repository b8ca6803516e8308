//! What a `<!DOCTYPE>` declares for its own document: entities, and the defaults and types of
//! attributes. The sections cited are those of XML 1.0, fifth edition.

use std::collections::BTreeMap;

use crate::Error;
use crate::entities::{Context, Entities};

/// The declarations of one document. The first for a name counts (4.2, 3.3).
#[derive(Debug, Default)]
pub(crate) struct Dtd {
    pub(crate) entities: Entities,
    /// By the full name of the element, then by that of the attribute.
    attributes: BTreeMap<String, BTreeMap<String, Declared>>,
}

/// One attribute of an `<!ATTLIST>`.
#[derive(Debug)]
struct Declared {
    /// Its type is not `CDATA`, so its value is a list of tokens between single spaces (3.3.3).
    is_tokens: bool,
    /// As written, with its references.
    default: Option<String>,
}

impl Dtd {
    /// Notes the declarations of a `<!DOCTYPE>`.
    pub(crate) fn declare(&mut self, doctype: &str) -> Result<(), Error> {
        // Texts with how much of each has been read. A parameter entity's lies on the one that uses it.
        let mut texts = vec![(internal_subset(doctype).to_owned(), 0)];
        while let Some((text, read)) = texts.last_mut() {
            let Some((item, rest)) = next_item(&text[*read..]) else {
                texts.pop();
                continue;
            };
            *read = text.len() - rest.len();
            if let Some(body) = item.strip_prefix("<!ENTITY") {
                self.declare_entity(&words(body));
            } else if let Some(body) = item.strip_prefix("<!ATTLIST") {
                self.declare_attributes(&words(body));
            } else if let Some(name) = item.strip_prefix('%') {
                match self.entities.parameter(name)? {
                    Some(replacement) => texts.push((replacement, 0)),
                    // What it holds is never opened, and could override all that follows (5.1).
                    None => break,
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn declares_attributes(&self) -> bool {
        !self.attributes.is_empty()
    }

    /// The value that the declarations give to an attribute, if they have a say on it.
    pub(crate) fn value(
        &mut self,
        element: &str,
        attribute: &str,
        given: Option<&str>,
    ) -> Result<Option<String>, Error> {
        let of_element = self.attributes.get(element);
        let Some(declared) = of_element.and_then(|all| all.get(attribute)) else {
            return Ok(None);
        };
        let mut value = String::new();
        match (given, &declared.default) {
            (Some(given), _) => value.push_str(given),
            (None, Some(default)) => {
                self.entities.charge(default.len())?;
                self.entities
                    .expand(default, Context::Attribute, &mut value)?;
            }
            (None, None) => return Ok(None),
        }
        if declared.is_tokens {
            value = Vec::from_iter(value.split(' ').filter(|token| !token.is_empty())).join(" ");
        }
        Ok(Some(value))
    }

    fn declare_entity(&mut self, words: &[&str]) {
        match words {
            ["%", name, definition, ..] => {
                self.entities.declare_parameter(name, unquote(definition))
            }
            [name, definition, ..] => self.entities.declare(name, unquote(definition)),
            _ => {}
        }
    }

    fn declare_attributes(&mut self, words: &[&str]) {
        let Some((&element, rest)) = words.split_first() else {
            return;
        };
        let all = self.attributes.entry(element.to_owned()).or_default();
        // Each definition is a name, the words of a type, and one of these.
        let is_last =
            |word: &&str| matches!(*word, "#REQUIRED" | "#IMPLIED") || unquote(word).is_some();
        for definition in rest.split_inclusive(is_last) {
            if let &[name, kind, .., default] = definition {
                all.entry(name.to_owned()).or_insert_with(|| Declared {
                    is_tokens: kind != "CDATA",
                    default: unquote(default).map(|text| text.replace("\r\n", "\n")),
                });
            }
        }
    }
}

/// What follows the `[`.
fn internal_subset(doctype: &str) -> &str {
    find_unquoted(doctype, '[').map_or("", |at| &doctype[at + 1..])
}

/// The next declaration, comment, instruction or `%reference`, without its end, and what follows.
fn next_item(text: &str) -> Option<(&str, &str)> {
    let text = &text[text.find(['<', '%'])?..];
    for (start, end) in [("%", ";"), ("<!--", "-->"), ("<?", "?>")] {
        if text.starts_with(start) {
            return text.split_once(end);
        }
    }
    let end = find_unquoted(text, '>')?;
    Some((&text[..end], &text[end + 1..]))
}

fn find_unquoted(text: &str, wanted: char) -> Option<usize> {
    let mut open_quote = None;
    for (at, c) in text.char_indices() {
        match open_quote {
            Some(quote) if c == quote => open_quote = None,
            None if c == wanted => return Some(at),
            None if matches!(c, '"' | '\'') => open_quote = Some(c),
            _ => {}
        }
    }
    None
}

/// Splits at white space. A quoted string is one word, with its quotes.
fn words(body: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut rest = body.trim_ascii_start();
    while let Some(first) = rest.chars().next() {
        let end = match first {
            '"' | '\'' => rest[1..].find(first).map(|at| at + 2),
            _ => rest.find(|c: char| c.is_ascii_whitespace()),
        };
        let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
        words.push(word);
        rest = after.trim_ascii_start();
    }
    words
}

fn unquote(word: &str) -> Option<&str> {
    let inside = |quote| word.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\''))
}
