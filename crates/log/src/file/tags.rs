//! The elements of an XML stream.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::BufRead;

use quick_xml::errors::{Error as XmlError, IllFormedError};
use quick_xml::events::{BytesStart, Event};

use super::plain::PlainAttribute;
use super::source::from_io;
use super::text::Text;
use crate::read::error::{Error, ErrorKind, Place, quoted};

/// How deep elements may be nested.
const MAX_DEPTH: usize = 1000;

const CUT_OFF: &str = "the file is cut off, or a tag, quote or comment is never closed";

pub(super) struct Tags<'t, 'a> {
    reader: quick_xml::Reader<&'t mut Text<'a>>,
    buffer: Vec<u8>,
    depth: usize,
    /// The last element was `<a/>`, and its end is still to be reported.
    is_empty: bool,
}

/// A start tag.
pub(super) struct Tag<'b>(BytesStart<'b>);

impl<'t, 'a> Tags<'t, 'a> {
    pub(super) fn new(text: &'t mut Text<'a>) -> Self {
        Self {
            reader: quick_xml::Reader::from_reader(text),
            buffer: Vec::new(),
            depth: 0,
            is_empty: false,
        }
    }

    /// Enters the root element, and returns its name.
    pub(super) fn root(&mut self) -> Result<String, Error> {
        let name = self.child(|tag| Ok(tag.name().to_owned()))?;
        name.ok_or_else(|| self.error(CUT_OFF))
    }

    /// Enters the next child of the element in hand and shows its tag to `look`, or leaves that
    /// element at its end.
    #[inline]
    pub(super) fn child<T>(
        &mut self,
        look: impl FnOnce(&Tag<'_>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        if std::mem::take(&mut self.is_empty) {
            return Ok(None);
        }
        loop {
            self.skip_white_space()?;
            let tag = match next(&mut self.reader, &mut self.buffer)? {
                Event::Empty(tag) => {
                    self.is_empty = true;
                    tag
                }
                Event::Start(tag) => {
                    self.depth += 1;
                    tag
                }
                Event::End(_) => {
                    self.depth -= 1;
                    return Ok(None);
                }
                Event::Eof if self.depth == 0 => return Ok(None),
                Event::Eof => return Err(self.error(CUT_OFF)),
                // Text between elements is what is left of a tag that has lost its `<`.
                Event::Text(text) if text.contains('>') => {
                    let message = format!("not well-formed XML: {} is no tag", quoted(text.trim()));
                    return Err(self.error(message));
                }
                _ => continue,
            };
            let seen = if self.depth > MAX_DEPTH {
                let message = format!("elements are nested more than {MAX_DEPTH} deep");
                Err(Error::new(ErrorKind::Limit, message))
            } else {
                look(&Tag(tag))
            };
            return seen.map(Some).map_err(|error| error.at(self.place()));
        }
    }

    /// Passes over the plain attributes that come next in the element in hand, and shows each to
    /// `look`.
    #[inline]
    pub(super) fn plain_attributes(
        &mut self,
        mut look: impl FnMut(&PlainAttribute<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.is_empty {
            return Ok(());
        }
        let text = self.reader.get_mut();
        text.start_piece();
        let ahead = text.ahead()?;
        let (mut length, mut outcome) = (0, Ok(()));
        while outcome.is_ok()
            && let Some(attribute) = PlainAttribute::at_start_of(&ahead[length..])
        {
            length += attribute.length;
            outcome = look(&attribute);
        }
        text.consume(length);
        outcome.map_err(|error| error.at(text.place()))
    }

    /// Leaves the element in hand. It is an error if one of `needed` is anywhere inside it, since
    /// that would be lost.
    #[inline]
    pub(super) fn skip(&mut self, needed: &[&str]) -> Result<(), Error> {
        if std::mem::take(&mut self.is_empty) {
            return Ok(());
        }
        let outside = self.depth - 1;
        while self.depth > outside {
            match next(&mut self.reader, &mut self.buffer)? {
                Event::Start(tag) if self.depth < MAX_DEPTH => {
                    self.depth += 1;
                    Tag(tag)
                        .refuse(needed)
                        .map_err(|error| error.at(self.place()))?;
                }
                Event::Start(_) => {
                    return Err(self.error(format_args!(
                        "elements are nested more than {MAX_DEPTH} deep"
                    )));
                }
                Event::Empty(tag) => Tag(tag)
                    .refuse(needed)
                    .map_err(|error| error.at(self.place()))?,
                Event::End(_) => self.depth -= 1,
                Event::Eof => return Err(self.error(CUT_OFF)),
                _ => {}
            }
        }
        Ok(())
    }

    /// As [`skip`](Self::skip), and says whether the element had children.
    #[inline]
    pub(super) fn skip_children(&mut self, needed: &[&str]) -> Result<bool, Error> {
        let mut has_children = false;
        while self.child(|tag| tag.refuse(needed))?.is_some() {
            has_children = true;
            self.skip(needed)?;
        }
        Ok(has_children)
    }

    /// Leaves the element in hand, and puts its text in `out`.
    pub(super) fn text(&mut self, out: &mut String) -> Result<(), Error> {
        out.clear();
        if std::mem::take(&mut self.is_empty) {
            return Ok(());
        }
        // References are resolved together at the end, as two of them can make one character.
        let mut raw = String::new();
        loop {
            self.buffer.clear();
            let event = self.reader.read_event_into(&mut self.buffer);
            match event.map_err(|error| from_xml(&error).at(self.reader.get_mut().place()))? {
                Event::Text(text) => raw.push_str(&text),
                Event::CData(data) => raw.push_str(&data.replace('&', "&amp;")),
                Event::GeneralRef(name) => raw.extend(["&", &name, ";"]),
                Event::End(_) => break,
                Event::Start(_) | Event::Empty(_) => {
                    return Err(self.error("an element stands where text is expected"));
                }
                Event::Eof => return Err(self.error(CUT_OFF)),
                _ => {}
            }
        }
        self.depth -= 1;
        out.push_str(&unescape(raw.trim()).map_err(|error| error.at(self.place()))?);
        Ok(())
    }

    /// Reads to the end of the file, where an archive has its checksum.
    pub(super) fn finish(&mut self) -> Result<(), Error> {
        let second_root =
            |_: &Tag<'_>| Err(Error::invalid("the file goes on after the end of the log"));
        self.child::<()>(second_root).map(|_| ())
    }

    /// The line on which the last tag ended.
    pub(super) fn place(&mut self) -> Place {
        self.reader.get_mut().place()
    }

    pub(super) fn error(&mut self, message: impl Display) -> Error {
        Error::invalid(message).at(self.place())
    }

    /// Spares quick-xml an event for the indentation before every tag.
    #[inline]
    fn skip_white_space(&mut self) -> Result<(), Error> {
        let text = self.reader.get_mut();
        let ahead = text.fill_buf().map_err(from_io)?;
        let length = ahead.len() - ahead.trim_ascii_start().len();
        text.consume(length);
        Ok(())
    }
}

#[inline]
fn next<'b>(
    reader: &mut quick_xml::Reader<&mut Text<'_>>,
    buffer: &'b mut Vec<u8>,
) -> Result<Event<'b>, Error> {
    buffer.clear();
    reader.get_mut().start_piece();
    let event = reader.read_event_into(buffer);
    event.map_err(|error| from_xml(&error).at(reader.get_mut().place()))
}

#[cold]
fn from_xml(error: &XmlError) -> Error {
    match error {
        XmlError::Io(error) => from_io(&**error),
        XmlError::Syntax(_) => Error::invalid(CUT_OFF),
        XmlError::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            Error::invalid(format_args!(
                "not well-formed XML: {} is open, but {} ends",
                quoted(expected),
                quoted(found)
            ))
        }
        other => Error::invalid(format_args!("not well-formed XML: {other}")),
    }
}

impl Tag<'_> {
    /// Without a namespace prefix.
    #[inline]
    pub(super) fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// The value of an attribute as the file has it. [`attribute_text`] gives its meaning.
    #[inline]
    pub(super) fn raw(&self, name: &str) -> Result<Option<Cow<'_, str>>, Error> {
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| from_xml(&error.into()))?;
            if attribute.key.into_inner() == name {
                return Ok(Some(attribute.value));
            }
        }
        Ok(None)
    }

    /// The value of an attribute.
    #[inline]
    pub(super) fn get(&self, name: &str) -> Result<Option<Cow<'_, str>>, Error> {
        let Some(raw) = self.raw(name)? else {
            return Ok(None);
        };
        if !raw
            .bytes()
            .any(|byte| matches!(byte, b'&' | b'\n' | b'\t' | b'<'))
        {
            return Ok(Some(raw));
        }
        // XML reads a line break or tab in an attribute as a space.
        Ok(Some(
            unescape(&raw.replace(['\n', '\t'], " "))?
                .into_owned()
                .into(),
        ))
    }

    /// Fails if the element has one of those names, which has no meaning in this place.
    pub(super) fn refuse(&self, names: &[&str]) -> Result<(), Error> {
        let name = self.name();
        if names.iter().any(|other| other.eq_ignore_ascii_case(name)) {
            return Err(Error::invalid(format_args!(
                "<{name}> has no meaning here, and its events would be lost"
            )));
        }
        Ok(())
    }
}

/// Resolves references. Java tools write a character past U+FFFF as two, for its UTF-16 halves.
fn unescape(raw: &str) -> Result<Cow<'_, str>, Error> {
    let Some((plain, references)) = raw.split_once('&') else {
        return Ok(raw.into());
    };
    let refuse = || {
        Error::invalid(format_args!(
            "not well-formed XML: an & in {} starts no known entity",
            quoted(raw)
        ))
    };
    let mut units: Vec<u16> = plain.encode_utf16().collect();
    for part in references.split('&') {
        let (name, plain) = part.split_once(';').ok_or_else(refuse)?;
        if let Some(number) = name.strip_prefix('#') {
            let code = match number.strip_prefix('x') {
                Some(hex) => u32::from_str_radix(hex, 16),
                None => number.parse(),
            };
            let code = code.map_err(|_| refuse())?;
            match char::from_u32(code) {
                Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                None => units.push(code.try_into().map_err(|_| refuse())?),
            }
        } else {
            let text = quick_xml::escape::resolve_xml_entity(name).ok_or_else(refuse)?;
            units.extend(text.encode_utf16());
        }
        units.extend(plain.encode_utf16());
    }
    String::from_utf16(&units)
        .map(Cow::Owned)
        .map_err(|_| refuse())
}
