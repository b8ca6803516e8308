//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Element, Error, ErrorKind, MAX_INPUT, Reader, Warning, quoted};

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// The text of an XML file. UTF-8 is borrowed, not copied.
#[derive(Clone, Debug)]
pub struct Document<'a> {
    text: Cow<'a, str>,
    warning: Option<Warning>,
}

impl<'a> Document<'a> {
    /// Decodes by the byte-order mark, or else by the declared encoding, or else as UTF-8.
    ///
    /// Editors change a file's encoding and leave its declaration. So UTF-8 that is declared as a
    /// one-byte encoding is read as UTF-8, and text that holds no UTF-8 but is declared so is read
    /// as Windows-1252, each with a [`warning`](Self::warning).
    ///
    /// # Errors
    /// The input is past [`MAX_INPUT`], or is no text in its encoding.
    pub fn decode(bytes: &'a [u8]) -> Result<Self, Error> {
        check_size(bytes.len())?;
        let mut warning = None;
        let text = match marked_encoding(bytes) {
            Some((encoding, mark)) => decode_as(encoding, &bytes[mark..])?,
            None => decode_declared(bytes, &mut warning)?,
        };
        check_size(text.len())?;
        Ok(Self { text, warning })
    }

    /// The decoded text, which offsets refer to.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Says so if the text is not in the encoding that it declares.
    pub fn warning(&self) -> Option<Warning> {
        self.warning.clone()
    }

    /// The root element, and a reader that stands inside it.
    ///
    /// # Errors
    /// The text does not begin like XML.
    pub fn root(&self) -> Result<(Reader<'_>, Element<'_>), Error> {
        Reader::open(&self.text)
    }

    /// Gives an error the line, column and text at an offset. Takes time linear in the offset.
    pub fn locate(&self, error: Error, offset: usize) -> Error {
        error.at(&self.text, offset)
    }

    /// A warning about the text at an offset. Takes time linear in the offset.
    pub fn warn(&self, message: impl Into<String>, offset: usize) -> Warning {
        Warning::new(message).at(&self.text, offset)
    }
}

/// The encoding that the first bytes give away, and the length of the byte-order mark.
pub(crate) fn marked_encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

/// An encoding in which the bytes of a file are its text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verbatim {
    Utf8,
    /// A one-byte encoding, as long as the file uses only ASCII.
    Ascii,
}

/// Whether [`Document::decode`] can take a file that begins with `head` as it is, and the length of
/// its byte-order mark.
pub(crate) fn verbatim(head: &[u8]) -> Option<(Verbatim, usize)> {
    if let Some((encoding, mark)) = marked_encoding(head) {
        return (encoding == UTF_8).then_some((Verbatim::Utf8, mark));
    }
    match declared_encoding(declared_label(head).unwrap_or("UTF-8"))? {
        encoding if encoding == UTF_8 => Some((Verbatim::Utf8, 0)),
        encoding if encoding.is_single_byte() => Some((Verbatim::Ascii, 0)),
        _ => None,
    }
}

/// A declaration that can be read byte by byte is not in UTF-16, whatever it says.
fn declared_encoding(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
}

fn check_size(size: usize) -> Result<(), Error> {
    if size <= MAX_INPUT {
        return Ok(());
    }
    let message = format!("the input is larger than {} GiB", MAX_INPUT >> 30);
    Err(Error::new(ErrorKind::Limit, message).with_hint("export it without layout, or split it"))
}

fn decode_declared<'a>(
    bytes: &'a [u8],
    warning: &mut Option<Warning>,
) -> Result<Cow<'a, str>, Error> {
    let label = declared_label(bytes).unwrap_or("UTF-8");
    let any_that_fits = || bytes.is_ascii().then_some(UTF_8);
    let Some(declared) = declared_encoding(label).or_else(any_that_fits) else {
        let message = format!("the encoding {} is unknown", quoted(label));
        return Err(Error::new(ErrorKind::Malformed, message).with_hint(SAVE_AS_UTF8));
    };
    if declared != UTF_8 && !declared.is_single_byte() {
        return decode_as(declared, bytes);
    }
    let has_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    match str::from_utf8(bytes) {
        Ok(text) => {
            if declared != UTF_8 && !text.is_ascii() {
                let message = format!("the file declares {label} but holds UTF-8; read as UTF-8");
                *warning = Some(Warning::new(message));
            }
            Ok(Cow::Borrowed(text))
        }
        Err(fault) if declared == UTF_8 && !has_utf8() => {
            let text = decode_as(WINDOWS_1252, bytes)?;
            let message = "the file is not UTF-8 and declares no other encoding; \
                           read as Windows-1252, so check the labels";
            *warning = Some(Warning::new(message).at(&text, fault.valid_up_to()));
            Ok(text)
        }
        Err(_) => decode_as(declared, bytes),
    }
}

fn declared_label(bytes: &[u8]) -> Option<&str> {
    let head = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&head[..memchr::memchr(b'>', head)?]).ok()?;
    let (_, value) = declaration.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>, Error> {
    let (text, failed) = encoding.decode_without_bom_handling(bytes);
    if !failed {
        return Ok(text);
    }
    let message = format!("these bytes are not valid {}", encoding.name());
    let error = Error::new(ErrorKind::Malformed, message).with_hint(SAVE_AS_UTF8);
    Err(error.at(&text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0)))
}
