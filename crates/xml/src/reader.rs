//! Walking through the elements of a document, without building a tree.

use std::borrow::Cow;

use crate::dtd::Dtd;
use crate::entities::{Context, character_reference};
use crate::error::malformed;
use crate::tokens::{Token, attribute, token};
use crate::{Error, ErrorKind, MAX_DEPTH, quoted};

/// A cursor that stands inside one element, the current one.
///
/// [`child`](Self::child) steps into the next child, and each of [`text`](Self::text),
/// [`skip`](Self::skip) and a `child` that finds none steps out again.
pub struct Reader<'a> {
    source: &'a str,
    /// What has not been read yet.
    rest: &'a str,
    dtd: Dtd,
    /// The full names of the open elements.
    open: Vec<&'a str>,
    /// The current element is `<like-this/>`, so no event will end it.
    is_empty: bool,
}

/// What a reader knows, apart from its text and its open elements.
pub(crate) struct Bookmark {
    dtd: Dtd,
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
        let mut reader = Self {
            source,
            rest: source,
            dtd: Dtd::default(),
            open: Vec::with_capacity(16),
            is_empty: false,
        };
        let root = reader.outside()?;
        let error = || {
            Error::new(ErrorKind::Malformed, "the file holds no XML element")
                .with_hint("check that it is the right file, and that it was saved whole")
        };
        Ok((reader, root.ok_or_else(error)?))
    }

    /// How far it has read in the document's text: up to the end of the last tag.
    pub fn offset(&self) -> usize {
        self.source.len() - self.rest.len()
    }

    /// Goes on in `source`, which begins with what an earlier reader had left.
    pub(crate) fn resume(source: &'a str, open: &'a [String], bookmark: Bookmark) -> Self {
        Self {
            source,
            rest: source,
            dtd: bookmark.dtd,
            open: open.iter().map(String::as_str).collect(),
            is_empty: bookmark.is_empty,
        }
    }

    /// The names of the open elements, and the rest of what [`resume`](Self::resume) needs.
    pub(crate) fn suspend(self) -> (Vec<String>, Bookmark) {
        let bookmark = Bookmark {
            dtd: self.dtd,
            is_empty: self.is_empty,
        };
        (self.open.into_iter().map(str::to_owned).collect(), bookmark)
    }

    /// How many bytes have not been read yet.
    #[inline]
    pub(crate) fn unread(&self) -> usize {
        self.rest.len()
    }

    /// Whether the root element is still open.
    #[inline]
    pub(crate) fn is_inside(&self) -> bool {
        !self.open.is_empty()
    }

    /// Steps into the next child of the current element; if there is none, steps out of it.
    ///
    /// # Errors
    /// The XML is not well-formed, or is nested deeper than [`MAX_DEPTH`].
    pub fn child(&mut self) -> Result<Option<Element<'a>>, Error> {
        self.advance(None)
    }

    /// Steps out of the current element.
    ///
    /// # Errors
    /// As [`child`](Self::child).
    #[inline]
    pub fn skip(&mut self) -> Result<(), Error> {
        let depth = self.open.len();
        while self.open.len() >= depth.max(1) {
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
        while self.advance(Some(&mut text))?.is_some() {
            self.skip()?;
        }
        Ok(text)
    }

    /// The [`text`](Self::text) of the first child that has one of these names, or if there is no
    /// such child that of the current element, and steps out of the current element.
    ///
    /// # Errors
    /// As [`text`](Self::text).
    #[inline]
    pub fn text_in(&mut self, names: &[&str]) -> Result<Cow<'a, str>, Error> {
        let (rest, current, is_empty) = (self.rest, self.open.last().copied(), self.is_empty);
        while let Some(child) = self.child()? {
            if names.contains(&child.name) {
                let text = self.text()?;
                return self.skip().map(|()| text);
            }
            self.skip()?;
        }
        // There is no such child, so the element is read again for its own text.
        self.rest = rest;
        self.is_empty = is_empty;
        self.open.extend(current);
        self.text()
    }

    /// The values of the attributes with these names, in one pass. A prefix is part of a name.
    ///
    /// # Errors
    /// The tag is not well-formed, or has one of the attributes twice.
    #[inline(always)]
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
            values[slot] = Some(if is_plain {
                Cow::Borrowed(value)
            } else {
                Cow::Owned(self.normalize(value, element.offset)?)
            });
        }
        if self.dtd.declares_attributes() {
            self.apply_declarations(element, &names, &mut values)?;
        }
        Ok(values)
    }

    #[cold]
    fn apply_declarations(
        &mut self,
        element: Element<'a>,
        names: &[&str],
        values: &mut [Option<Cow<'a, str>>],
    ) -> Result<(), Error> {
        // A declaration names the element as its tag does, with the prefix.
        let tag = &self.source[element.offset + 1..];
        let mut parts = tag.split(|c: char| c.is_ascii_whitespace() || c == '/' || c == '>');
        let full_name = parts.next().unwrap_or(tag);
        for (name, value) in names.iter().zip(values) {
            let declared = self.dtd.value(full_name, name, value.as_deref());
            if let Some(declared) = declared.map_err(|e| e.at(self.source, element.offset))? {
                *value = Some(Cow::Owned(declared));
            }
        }
        Ok(())
    }

    /// Steps out of every open element, and checks that nothing follows the root.
    ///
    /// # Errors
    /// As [`child`](Self::child), or there is more after the root.
    pub fn finish(mut self) -> Result<(), Error> {
        while !self.open.is_empty() {
            self.skip()?;
        }
        match self.outside()? {
            None => Ok(()),
            Some(second) => {
                Err(self.error("a second root element follows the first", second.offset))
            }
        }
    }

    #[inline(always)]
    fn advance(
        &mut self,
        mut text: Option<&mut Cow<'a, str>>,
    ) -> Result<Option<Element<'a>>, Error> {
        if std::mem::take(&mut self.is_empty) {
            self.open.pop();
            return Ok(None);
        }
        loop {
            let (token, at) = self.token()?;
            match (token, &mut text) {
                (
                    Token::Start {
                        name,
                        attributes,
                        is_empty,
                    },
                    _,
                ) => {
                    return self.enter(name, attributes, is_empty, at).map(Some);
                }
                (Token::End(name), _) => {
                    return match self.open.pop() {
                        Some(open) if open == name => Ok(None),
                        open => Err(self.mismatch(open, name, at)),
                    };
                }
                (Token::Text(piece), Some(text)) => append(text, piece),
                (Token::Reference(reference), Some(text)) => {
                    self.expand(reference, at, text.to_mut())?
                }
                // An entity could stand for elements, so it is not passed over unseen.
                (Token::Reference(reference), None) => {
                    self.expand(reference, at, &mut String::new())?
                }
                (Token::Eof, _) => return Err(self.cut_off()),
                (Token::Text(_) | Token::Doctype(_) | Token::Ignored, _) => {}
            }
        }
    }

    /// The next element before or after the root.
    fn outside(&mut self) -> Result<Option<Element<'a>>, Error> {
        // Tools pad a file with NUL, end it with Ctrl-Z, or add a second byte-order mark.
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}');
        loop {
            self.rest = self.rest.trim_start_matches(is_blank);
            match self.token()? {
                (
                    Token::Start {
                        name,
                        attributes,
                        is_empty,
                    },
                    at,
                ) => {
                    return self.enter(name, attributes, is_empty, at).map(Some);
                }
                (Token::Eof, _) => return Ok(None),
                (Token::Doctype(doctype), at) => {
                    let declared = self.dtd.declare(doctype);
                    declared.map_err(|error| error.at(self.source, at))?;
                }
                (Token::Ignored, _) => {}
                (Token::End(name), at) => return Err(self.mismatch(None, name, at)),
                (_, at) => return Err(self.error("there is text outside the root element", at)),
            }
        }
    }

    /// The next token and its offset.
    #[inline(always)]
    fn token(&mut self) -> Result<(Token<'a>, usize), Error> {
        let at = self.source.len() - self.rest.len();
        let (token, length) = token(self.rest).map_err(|error| error.at(self.source, at))?;
        self.rest = &self.rest[length..];
        Ok((token, at))
    }

    #[inline(always)]
    fn enter(
        &mut self,
        name: &'a str,
        attributes: &'a str,
        is_empty: bool,
        at: usize,
    ) -> Result<Element<'a>, Error> {
        self.open.push(name);
        self.is_empty = is_empty;
        if self.open.len() > MAX_DEPTH {
            let message = format!("elements are nested more than {MAX_DEPTH} levels deep");
            let error =
                Error::new(ErrorKind::Limit, message).with_hint("export the model flattened");
            return Err(error.at(self.source, at));
        }
        let prefix = name.bytes().rposition(|b| b == b':');
        Ok(Element {
            name: prefix.map_or(name, |colon| &name[colon + 1..]),
            attributes,
            offset: at,
        })
    }

    /// Appends what the reference at offset `at` stands for.
    fn expand(&mut self, reference: &str, at: usize, out: &mut String) -> Result<(), Error> {
        // The next token may be the second half of this character.
        if let Some((c, rest)) = character_reference(&self.source[at..]) {
            out.push(c);
            self.rest = rest;
            return Ok(());
        }
        let expanded = self.dtd.entities.expand(reference, Context::Content, out);
        expanded.map_err(|error| error.at(self.source, at))
    }

    fn normalize(&mut self, value: &str, at: usize) -> Result<String, Error> {
        let value = value.replace("\r\n", "\n");
        let mut out = String::with_capacity(value.len());
        let expanded = self
            .dtd
            .entities
            .expand(&value, Context::Attribute, &mut out);
        expanded.map_err(|error| error.at(self.source, at))?;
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
    fn mismatch(&self, open: Option<&str>, name: &str, at: usize) -> Error {
        let message = match open {
            Some(open) => format!("the element {} is closed as {}", quoted(open), quoted(name)),
            None => format!("the end tag {} closes no element", quoted(name)),
        };
        self.error(&message, at)
    }

    #[cold]
    fn error(&self, cause: &str, at: usize) -> Error {
        malformed(cause).at(self.source, at)
    }
}

#[inline]
fn append<'a>(text: &mut Cow<'a, str>, piece: &'a str) {
    if piece.as_bytes().contains(&b'\r') {
        (text.to_mut()).push_str(&piece.replace("\r\n", "\n").replace('\r', "\n"));
    } else if text.is_empty() {
        *text = Cow::Borrowed(piece);
    } else {
        text.to_mut().push_str(piece);
    }
}
