//! A cursor over JSON text.

use std::borrow::Cow;

use super::JsonError;
use super::error::Fault;

const MAX_INPUT: usize = 1 << 31;
const MEND: &str = "mend the JSON at this place, or export the file again";

/// The format says UTF-8; editors on Windows add a byte-order mark or save UTF-16.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, JsonError> {
    if bytes.len() > MAX_INPUT {
        return Err(Fault::new(0, "the input is larger than 2 GiB", "split the model").locate(""));
    }
    let refuse = |valid: &str| {
        Fault::new(
            valid.len(),
            "these bytes are not UTF-8",
            "save the file as UTF-8",
        )
        .locate(valid)
    };
    let (bytes, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => (rest, u16::from_be_bytes),
        [1..=127, 0, ..] => (bytes, u16::from_le_bytes),
        [0, 1..=127, ..] => (bytes, u16::from_be_bytes),
        _ => {
            let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            let valid = |length| refuse(&String::from_utf8_lossy(&bytes[..length]));
            return (str::from_utf8(bytes).map(Cow::Borrowed)).map_err(|e| valid(e.valid_up_to()));
        }
    };
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for c in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
        text.push(c.map_err(|_| refuse(&text))?);
    }
    match odd {
        [] => Ok(Cow::Owned(text)),
        _ => Err(refuse(&text)),
    }
}

pub(super) struct Tokens<'a> {
    source: &'a str,
    position: usize,
    /// An object or array has just been opened, so no comma comes next.
    is_first: bool,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self {
            source,
            position: 0,
            is_first: false,
        }
    }

    /// The offset of the next token.
    pub(super) fn at(&mut self) -> usize {
        self.rest();
        self.position
    }

    pub(super) fn open_object(&mut self) -> Result<(), Fault> {
        self.is_first = true;
        self.expect("{", "an object")
    }

    pub(super) fn open_array(&mut self) -> Result<(), Fault> {
        self.is_first = true;
        self.expect("[", "an array")
    }

    /// The next key of the open object and its offset; if there is none, closes the object.
    pub(super) fn key(&mut self) -> Result<Option<(Cow<'a, str>, usize)>, Fault> {
        if !self.has_more("}", "a comma or }")? {
            return Ok(None);
        }
        let at = self.at();
        let key = self.string()?;
        self.expect(":", "a colon")?;
        Ok(Some((key, at)))
    }

    /// Whether the open array has another item; if not, closes it.
    pub(super) fn item(&mut self) -> Result<bool, Fault> {
        self.has_more("]", "a comma or ]")
    }

    pub(super) fn string(&mut self) -> Result<Cow<'a, str>, Fault> {
        let rest = self.rest();
        let body = rest
            .strip_prefix('"')
            .ok_or_else(|| self.expected("a string"))?;
        let end = body
            .bytes()
            .position(|b| b == b'"' || b == b'\\' || b < b' ');
        if let Some(end) = end.filter(|&end| body.as_bytes()[end] == b'"') {
            self.position += end + 2;
            return Ok(Cow::Borrowed(&body[..end]));
        }
        let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
        let Some(Ok(string)) = strings.next() else {
            let message = "a string is never closed, or holds a bad escape or a control character";
            return Err(Fault::new(self.position, message, MEND));
        };
        self.position += strings.byte_offset();
        Ok(Cow::Owned(string))
    }

    pub(super) fn string_or_null(&mut self) -> Result<Option<Cow<'a, str>>, Fault> {
        if self.take("null") {
            Ok(None)
        } else if self.is_at_string() {
            self.string().map(Some)
        } else {
            Err(self.expected("a string or null"))
        }
    }

    pub(super) fn is_at_string(&mut self) -> bool {
        self.rest().starts_with('"')
    }

    pub(super) fn boolean(&mut self) -> Result<bool, Fault> {
        if self.take("true") {
            Ok(true)
        } else {
            self.expect("false", "true or false").map(|()| false)
        }
    }

    pub(super) fn number(&mut self) -> Result<f64, Fault> {
        let rest = self.rest();
        let is_part = |c: char| c.is_ascii_digit() || "+-.eE".contains(c);
        let literal = rest.split(|c| !is_part(c)).next().unwrap_or("");
        // serde_json knows the grammar; the standard library rounds correctly.
        let number = serde_json::from_str::<f64>(literal)
            .ok()
            .and(literal.parse().ok());
        let number = number.filter(|number: &f64| number.is_finite());
        let number = number.ok_or_else(|| self.expected("a finite number"))?;
        self.position += literal.len();
        Ok(number)
    }

    pub(super) fn finish(&mut self) -> Result<(), Fault> {
        match self.rest() {
            "" => Ok(()),
            _ => Err(self.expected("the end of the file")),
        }
    }

    fn has_more(&mut self, close: &str, what: &str) -> Result<bool, Fault> {
        let is_first = std::mem::take(&mut self.is_first);
        if self.take(close) {
            return Ok(false);
        }
        if !is_first {
            self.expect(",", what)?;
        }
        Ok(true)
    }

    fn expect(&mut self, token: &str, what: &str) -> Result<(), Fault> {
        if self.take(token) {
            Ok(())
        } else {
            Err(self.expected(what))
        }
    }

    #[inline]
    fn take(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.position += if found { token.len() } else { 0 };
        found
    }

    #[inline]
    fn rest(&mut self) -> &'a str {
        let rest = self.source[self.position..].trim_ascii_start();
        self.position = self.source.len() - rest.len();
        rest
    }

    #[cold]
    fn expected(&self, what: &str) -> Fault {
        let message = if self.position == self.source.len() {
            format!("expected {what}, but the file is cut off")
        } else {
            format!("expected {what}")
        };
        Fault::new(self.position, message, MEND)
    }
}
