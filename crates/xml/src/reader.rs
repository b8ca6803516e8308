//! Walking through the elements of a document, without building a tree.

use std::borrow::Cow;

use quick_xml::errors::{Error as XmlError, IllFormedError};
use quick_xml::events::{BytesStart, Event};

use crate::entities::{Entities, bare_ampersand};
use crate::{Error, ErrorKind, MAX_DEPTH, quoted};

/// A cursor that stands inside one element, the current one.
///
/// [`child`](Self::child) steps into the next child, and each of [`text`](Self::text),
/// [`skip`](Self::skip) and a `child` that finds none steps out again.
pub struct Reader<'a> {
    source: &'a str,
    events: quick_xml::Reader<&'a [u8]>,
    entities: Entities<'a>,
    depth: usize,
    /// The current element is `<like-this/>`, so no event will end it.
    is_empty: bool,
}

/// A start tag.
#[derive(Clone, Copy, Debug)]
pub struct Element<'a> {
    name: &'a str,
    attributes: &'a str,
    offset: usize,
}

impl<'a> Element<'a> {
    /// Its name, without a namespace prefix.
    #[inline]
    pub fn name(self) -> &'a str {
        self.name
    }

    /// Where it starts in the document's text.
    #[inline]
    pub fn offset(self) -> usize {
        self.offset
    }
}

impl<'a> Reader<'a> {
    pub(crate) fn open(source: &'a str) -> Result<(Self, Element<'a>), Error> {
        // quick-xml would pass over a second mark without counting it in its positions.
        let mut reader = Self {
            source,
            events: quick_xml::Reader::from_str(source),
            entities: Entities::default(),
            depth: 0,
            is_empty: false,
        };
        let root = match source.starts_with('\u{feff}') {
            true => None,
            false => reader.outside()?,
        };
        let error = || {
            Error::new(ErrorKind::Malformed, "the file holds no XML element")
                .with_hint("check that it is the right file, and that it was saved whole")
        };
        Ok((reader, root.ok_or_else(error)?))
    }

    /// Steps into the next child of the current element; if there is none, steps out of it.
    ///
    /// # Errors
    /// The XML is not well-formed, or is nested deeper than [`MAX_DEPTH`].
    #[inline]
    pub fn child(&mut self) -> Result<Option<Element<'a>>, Error> {
        if std::mem::take(&mut self.is_empty) {
            self.depth -= 1;
            return Ok(None);
        }
        loop {
            let at = self.position();
            match self.events.read_event() {
                Ok(Event::Start(tag)) => return self.enter(&tag, at, false).map(Some),
                Ok(Event::Empty(tag)) => return self.enter(&tag, at, true).map(Some),
                Ok(Event::End(_)) => {
                    self.depth -= 1;
                    return Ok(None);
                }
                // An entity could stand for elements, so it is not passed over unseen.
                Ok(Event::GeneralRef(_)) => self.expand(at, &mut String::new())?,
                Ok(Event::Eof) => return Err(self.cut_off()),
                Ok(_) => {}
                Err(error) => return Err(self.malformed(&error, at)),
            }
        }
    }

    /// Steps out of the current element.
    ///
    /// # Errors
    /// As [`child`](Self::child).
    #[inline]
    pub fn skip(&mut self) -> Result<(), Error> {
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            self.child()?;
        }
        Ok(())
    }

    /// The text of the current element, without that of its children, and steps out of it.
    /// Line ends become `\n`.
    ///
    /// # Errors
    /// As [`child`](Self::child), or an entity is unknown, external or too large.
    pub fn text(&mut self) -> Result<Cow<'a, str>, Error> {
        let mut text = Cow::Borrowed("");
        while let Some(_child) = self.text_until_child(&mut text)? {
            self.skip()?;
        }
        Ok(text)
    }

    /// As [`child`](Self::child), and appends the text that it passes.
    ///
    /// # Errors
    /// As [`text`](Self::text).
    pub fn text_until_child(
        &mut self,
        text: &mut Cow<'a, str>,
    ) -> Result<Option<Element<'a>>, Error> {
        if self.is_empty {
            return self.child();
        }
        loop {
            let at = self.position();
            let piece = match self.events.read_event() {
                Ok(Event::Text(piece)) => piece.into_inner(),
                Ok(Event::CData(piece)) => piece.into_inner(),
                Ok(Event::GeneralRef(_)) => {
                    self.expand(at, text.to_mut())?;
                    continue;
                }
                Ok(Event::Start(tag)) => return self.enter(&tag, at, false).map(Some),
                Ok(Event::Empty(tag)) => return self.enter(&tag, at, true).map(Some),
                Ok(Event::End(_)) => {
                    self.depth -= 1;
                    return Ok(None);
                }
                Ok(Event::Eof) => return Err(self.cut_off()),
                Ok(_) => continue,
                Err(error) => return Err(self.malformed(&error, at)),
            };
            if piece.as_bytes().contains(&b'\r') {
                (text.to_mut()).push_str(&piece.replace("\r\n", "\n").replace('\r', "\n"));
            } else if text.is_empty() {
                *text = piece;
            } else {
                text.to_mut().push_str(&piece);
            }
        }
    }

    /// The values of the attributes with these names, in one pass. A prefix is part of a name.
    ///
    /// # Errors
    /// The tag is not well-formed, or has one of the attributes twice.
    #[inline]
    pub fn attributes<const N: usize>(
        &mut self,
        element: Element<'a>,
        names: [&str; N],
    ) -> Result<[Option<Cow<'a, str>>; N], Error> {
        let mut values = [const { None }; N];
        let mut rest = element.attributes.trim_ascii_start();
        while !rest.is_empty() {
            let Some((name, value, is_plain, after)) = attribute(rest) else {
                let message = "an attribute is not of the form name=\"value\"";
                return Err(self.error(message, element.offset));
            };
            rest = after.trim_ascii_start();
            let Some(slot) = names.iter().position(|&wanted| wanted == name) else {
                continue;
            };
            if values[slot].is_some() {
                let message = format!("the attribute {} is repeated", quoted(name));
                return Err(self.error(&message, element.offset));
            }
            values[slot] = Some(match is_plain {
                true => Cow::Borrowed(value),
                false => Cow::Owned(self.normalize(value, element.offset)?),
            });
        }
        Ok(values)
    }

    /// Steps out of every open element, and checks that nothing follows the root.
    ///
    /// # Errors
    /// As [`child`](Self::child), or there is more after the root.
    pub fn finish(mut self) -> Result<(), Error> {
        while self.depth > 0 {
            self.skip()?;
        }
        match self.outside()? {
            None => Ok(()),
            Some(second) => {
                Err(self.error("a second root element follows the first", second.offset))
            }
        }
    }

    /// The next element before or after the root.
    fn outside(&mut self) -> Result<Option<Element<'a>>, Error> {
        // Old tools pad a file with NUL or end it with Ctrl-Z.
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a');
        loop {
            let at = self.position();
            match self.events.read_event() {
                Ok(Event::Start(tag)) => return self.enter(&tag, at, false).map(Some),
                Ok(Event::Empty(tag)) => return self.enter(&tag, at, true).map(Some),
                Ok(Event::Eof) => return Ok(None),
                Ok(Event::DocType(_)) => {
                    let doctype = self.source.get(at..self.position());
                    self.entities.declare(doctype.unwrap_or(""));
                }
                Ok(Event::Decl(_) | Event::PI(_) | Event::Comment(_)) => {}
                Ok(Event::Text(text)) if text.chars().all(is_blank) => {}
                Ok(_) => {
                    let rest = self.source.get(at..).unwrap_or("").trim_start();
                    let at = self.source.len() - rest.len();
                    return Err(self.error("there is text outside the root element", at));
                }
                Err(error) => return Err(self.malformed(&error, at)),
            }
        }
    }

    #[inline]
    fn enter(
        &mut self,
        tag: &BytesStart<'_>,
        at: usize,
        empty: bool,
    ) -> Result<Element<'a>, Error> {
        self.depth += 1;
        self.is_empty = empty;
        if self.depth > MAX_DEPTH {
            let message = format!("elements are nested more than {MAX_DEPTH} levels deep");
            return Err(Error::new(ErrorKind::Limit, message).at(self.source, at));
        }
        // The event's own slices would not outlive it.
        let content = self.source.get(at + 1..at + 1 + tag.len()).unwrap_or("");
        let name_length = tag.len() - tag.attributes_raw().len();
        let (name, attributes) = content.split_at_checked(name_length).unwrap_or_default();
        let prefix = name.bytes().rposition(|b| b == b':');
        Ok(Element {
            name: prefix.map_or(name, |colon| &name[colon + 1..]),
            attributes,
            offset: at,
        })
    }

    #[inline]
    fn position(&self) -> usize {
        self.events.buffer_position() as usize
    }

    /// Appends what the reference from `at` to the cursor stands for.
    fn expand(&mut self, at: usize, out: &mut String) -> Result<(), Error> {
        let reference = self.source.get(at..self.position()).unwrap_or("");
        (self.entities.expand(reference, out)).map_err(|error| error.at(self.source, at))
    }

    fn normalize(&mut self, value: &str, at: usize) -> Result<String, Error> {
        let value = value.replace("\r\n", " ").replace(['\r', '\n', '\t'], " ");
        let mut out = String::with_capacity(value.len());
        (self.entities.expand(&value, &mut out)).map_err(|error| error.at(self.source, at))?;
        Ok(out)
    }

    #[cold]
    fn cut_off(&self) -> Error {
        let at = self.source.rfind('<').unwrap_or(0);
        Error::new(
            ErrorKind::Malformed,
            "the file is cut off: it ends inside an element",
        )
        .with_hint("export or copy the file again")
        .at(self.source, at)
    }

    #[cold]
    fn malformed(&self, error: &XmlError, at: usize) -> Error {
        let message = match error {
            XmlError::IllFormed(IllFormedError::UnclosedReference) => {
                return bare_ampersand().at(self.source, at);
            }
            XmlError::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
                format!(
                    "the element {} is closed as {}",
                    quoted(expected),
                    quoted(found)
                )
            }
            XmlError::IllFormed(IllFormedError::UnmatchedEndTag(name)) => {
                format!("the end tag {} closes no element", quoted(name))
            }
            XmlError::Syntax(_) if self.position() >= self.source.len() => {
                "the file is cut off, or a tag, quote or comment is never closed".to_owned()
            }
            other => other.to_string(),
        };
        self.error(&message, at)
    }

    #[cold]
    fn error(&self, message: &str, at: usize) -> Error {
        Error::new(
            ErrorKind::Malformed,
            format!("not well-formed XML: {message}"),
        )
        .with_hint("mend the XML at this place, or export the file again")
        .at(self.source, at)
    }
}

/// The name and raw value of the first attribute, whether the value needs no rewriting, and the
/// rest of the tag.
#[inline]
fn attribute(text: &str) -> Option<(&str, &str, bool, &str)> {
    let equals = text.bytes().position(|b| b == b'=' || b <= b' ')?;
    let (name, rest) = text.split_at(equals);
    let rest = rest
        .trim_ascii_start()
        .strip_prefix('=')?
        .trim_ascii_start();
    let quote = *rest
        .as_bytes()
        .first()
        .filter(|&&b| b == b'"' || b == b'\'')?;
    let rest = &rest[1..];
    let mut is_plain = true;
    let end = rest.bytes().position(|b| {
        is_plain &= b >= b' ' && b != b'&';
        b == quote
    })?;
    Some((name, &rest[..end], is_plain, &rest[end + 1..]))
}
