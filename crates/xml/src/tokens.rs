//! Cutting text into tags and the text between them.
//!
//! quick-xml decides what each piece of markup is. Ordinary tags and plain text, which are nearly
//! all of a large file, take a faster short cut, and so do attributes. Tests hold both against it.
//!
//! With the short cut, a PNML file of 200 MiB becomes a net in 1.2 s. With quick-xml deciding every
//! token, that takes 2.0 s (the `read` time of `wf2powl check -v` on the benchmark's `sequence`).

use quick_xml::errors::{Error as XmlError, IllFormedError};
use quick_xml::events::Event;

use crate::Error;
use crate::entities::bare_ampersand;
use crate::error::malformed;

#[derive(Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Start {
        name: &'a str,
        attributes: &'a str,
        is_empty: bool,
    },
    End(&'a str),
    /// Also the content of a CDATA section.
    Text(&'a str),
    /// With its `&` and `;`.
    Reference(&'a str),
    Doctype(&'a str),
    /// A comment, a declaration or a processing instruction.
    Ignored,
    Eof,
}

/// The token at the start of `text`, and its length.
#[inline(always)]
pub(crate) fn token(text: &str) -> Result<(Token<'_>, usize), Error> {
    ordinary(text).map_or_else(|| general(text), Ok)
}

#[inline(always)]
fn ordinary(text: &str) -> Option<(Token<'_>, usize)> {
    let bytes = text.as_bytes();
    match bytes {
        [b'<', b'!' | b'?', ..] | [b'&', ..] => None,
        [b'<', b'/', rest @ ..] => {
            let length = find(rest, |word| equal(word, b'>') | below(word, b'('))?;
            (rest[length] == b'>').then(|| (Token::End(&text[2..2 + length]), length + 3))
        }
        [b'<', rest @ ..] => {
            let name_end = 1 + find(rest, |word| equal(word, b'>') | below(word, b'('))?;
            let end = match bytes[name_end] {
                b'>' => name_end,
                b' ' => name_end + tag_end(&bytes[name_end..])?,
                _ => return None,
            };
            let is_empty = bytes[end - 1] == b'/';
            let content = &text[1..end - usize::from(is_empty)];
            let (name, attributes) = content.split_at(content.len().min(name_end - 1));
            Some((
                Token::Start {
                    name,
                    attributes,
                    is_empty,
                },
                end + 1,
            ))
        }
        _ => {
            let length = find(bytes, |word| equal(word, b'<') | equal(word, b'&'));
            let length = length.unwrap_or(text.len());
            Some((
                if length == 0 {
                    Token::Eof
                } else {
                    Token::Text(&text[..length])
                },
                length,
            ))
        }
    }
}

/// The first `>`, if only double quotes come before it and they are balanced.
#[inline(always)]
fn tag_end(bytes: &[u8]) -> Option<usize> {
    let mut quotes = 0;
    for (i, &word) in bytes.as_chunks().0.iter().enumerate() {
        let word = u64::from_le_bytes(word);
        let stops = equal(word, b'>') | equal(word, b'\'');
        if stops != 0 {
            quotes ^= equal(word, b'"') & (stops - 1) & !stops;
            let end = 8 * i + stops.trailing_zeros() as usize / 8;
            return (bytes[end] == b'>' && quotes.count_ones() % 2 == 0).then_some(end);
        }
        quotes ^= equal(word, b'"');
    }
    None
}

#[inline(never)]
fn general(text: &str) -> Result<(Token<'_>, usize), Error> {
    let mut events = quick_xml::Reader::from_str(text);
    events.config_mut().allow_unmatched_ends = true;
    let event = events.read_event().map_err(|error| match error {
        XmlError::IllFormed(IllFormedError::UnclosedReference) => bare_ampersand(),
        XmlError::Syntax(_) if events.buffer_position() as usize >= text.len() => {
            malformed("the file is cut off, or a tag, quote or comment is never closed")
        }
        other => malformed(&other.to_string()),
    })?;
    let length = events.buffer_position() as usize;
    // The event's own slices would not outlive it.
    let piece = |start: usize, length: usize| text.get(start..start + length).unwrap_or("");
    let token = match &event {
        Event::Start(tag) | Event::Empty(tag) => {
            let attributes = tag.attributes_raw().len();
            let name = piece(1, tag.len() - attributes);
            Token::Start {
                name,
                attributes: piece(1 + name.len(), attributes),
                is_empty: matches!(event, Event::Empty(_)),
            }
        }
        Event::End(tag) => Token::End(piece(2, tag.len())),
        Event::Text(plain) => Token::Text(piece(0, plain.len())),
        Event::CData(data) => Token::Text(piece("<![CDATA[".len(), data.len())),
        Event::GeneralRef(_) => Token::Reference(piece(0, length)),
        Event::DocType(_) => Token::Doctype(piece(0, length)),
        Event::Comment(_) | Event::Decl(_) | Event::PI(_) => Token::Ignored,
        Event::Eof => Token::Eof,
    };
    Ok((token, length))
}

/// The name and raw value of the first attribute, whether the value needs no rewriting, and the
/// rest of the tag.
#[inline(always)]
pub(crate) fn attribute(text: &str) -> Option<(&str, &str, bool, &str)> {
    let (name, rest) = text.split_at(find(text.as_bytes(), |word| equal(word, b'='))?);
    let rest = rest[1..].trim_ascii_start();
    let quote = *rest
        .as_bytes()
        .first()
        .filter(|&&b| b == b'"' || b == b'\'')?;
    let rest = &rest[1..];
    let special = |word| equal(word, quote) | equal(word, b'&') | below(word, b' ');
    let mut end = find(rest.as_bytes(), special)?;
    let is_plain = rest.as_bytes()[end] == quote;
    if !is_plain {
        end = memchr::memchr(quote, rest.as_bytes())?;
    }
    Some((
        name.trim_ascii_end(),
        &rest[..end],
        is_plain,
        &rest[end + 1..],
    ))
}

/// The first byte that `test` flags, eight at a time. On names and ids this beats `memchr`.
#[inline(always)]
fn find(bytes: &[u8], test: impl Fn(u64) -> u64) -> Option<usize> {
    let (words, tail) = bytes.as_chunks();
    for (i, &word) in words.iter().enumerate() {
        match test(u64::from_le_bytes(word)) {
            0 => {}
            flags => return Some(8 * i + flags.trailing_zeros() as usize / 8),
        }
    }
    let in_tail = tail.iter().position(|&b| test(u64::from(b)) & 0x80 != 0)?;
    Some(8 * words.len() + in_tail)
}

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The top bit of each byte that is less than `bound`, which is at most 128.
#[inline(always)]
fn below(word: u64, bound: u8) -> u64 {
    !(((word & (ONES * 0x7f)) + ONES * u64::from(0x80 - bound)) | word) & (ONES * 0x80)
}

#[inline(always)]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

#[cfg(test)]
mod tests {
    use quick_xml::events::attributes::Attributes;

    use super::*;

    #[test]
    fn the_short_cut_agrees_with_quick_xml() {
        let pieces = [
            "<", "<a", "</", ">", ">", "/", " ", "\n", "\"", "\"", "'", "=", "é", "name", "&",
            "x=\"1\"",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        let mut tags = 0;
        for _ in 0..200_000 {
            let text: String = (0..rng.u32(..16))
                .map(|_| pieces[rng.usize(..pieces.len())])
                .collect();
            if let Some(quick) = ordinary(&text) {
                tags += usize::from(matches!(quick.0, Token::Start { .. }));
                assert_eq!(Ok(quick), general(&text), "{text:?}");
            }
        }
        assert!(tags > 1000);
    }

    #[test]
    fn attributes_agree_with_quick_xml() {
        let pieces = [
            "=",
            "=",
            " ",
            "\n",
            "\"",
            "\"",
            "'",
            "é",
            "&",
            "a_long_value",
            "='1'",
            ">",
        ];
        let mut rng = fastrand::Rng::with_seed(2);
        let mut compared = 0;
        for _ in 0..100_000 {
            let rest = (0..rng.u32(..10)).map(|_| pieces[rng.usize(..pieces.len())]);
            let text = format!("name{}", String::from_iter(rest));
            let Some(Ok(expected)) = Attributes::new(&text, 0).next() else {
                continue;
            };
            let (name, value, is_plain, _) = attribute(&text).expect(&text);
            assert_eq!(
                (name, value),
                (expected.key.0, &*expected.value),
                "{text:?}"
            );
            assert_eq!(is_plain, !value.contains(['&', '\n']), "{text:?}");
            compared += 1;
        }
        assert!(compared > 1000);
    }
}
