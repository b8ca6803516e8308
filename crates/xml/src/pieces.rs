//! Reading a large document through a small buffer.
//!
//! A token is decided by its own bytes, and a reader that meets the end of its text inside an
//! element fails. So whatever a reader yields from a piece, it would yield from the whole document.
//! Only an error may be due to the cut, which is why none is reported from here.

use std::io::Read;

use crate::document::{Verbatim, verbatim};
use crate::{Element, Error, MAX_INPUT, Reader};

/// A visit has at least this many bytes ahead of it, or else all that are left.
const MARGIN: usize = 64 << 10;
/// The buffer holds this many margins. It should stay in the processor's cache.
const MARGINS_PER_PIECE: usize = 4;

/// Walks through a document without holding it in memory, and returns whether it got to its end.
///
/// `visit` is called with the root, and then with what [`Reader::child`] gives wherever the last
/// visit has left the reader, until that is outside the root. [`Element::offset`] means nothing here.
///
/// The walk gives up at any error, of `input`, of the XML or of `visit`. It also gives up on text
/// that [`Document::decode`](crate::Document::decode) would recode or warn about, and may do so
/// where one visit reads more than 64 KiB. Read the whole document then, which tells what is wrong,
/// if anything, and where.
#[must_use]
pub fn walk_pieces(
    input: impl Read,
    visit: impl for<'a> FnMut(&mut Reader<'a>, Option<Element<'a>>) -> Result<(), Error>,
) -> bool {
    walk(input, MARGIN, visit).is_some()
}

fn walk(
    input: impl Read,
    margin: usize,
    mut visit: impl for<'a> FnMut(&mut Reader<'a>, Option<Element<'a>>) -> Result<(), Error>,
) -> Option<()> {
    let mut buffer = Buffer::open(input, MARGINS_PER_PIECE * margin)?;
    let (mut open, mut bookmark) = (Vec::new(), None);
    loop {
        let text = buffer.text()?;
        let mut reader = match bookmark {
            Some(bookmark) => Reader::resume(text, &open, bookmark),
            None => {
                let (mut reader, root) = Reader::open(text).ok()?;
                visit(&mut reader, Some(root)).ok()?;
                reader
            }
        };
        while reader.is_inside() && (buffer.is_last || reader.unread() >= margin) {
            let next = reader.child().ok()?;
            visit(&mut reader, next).ok()?;
        }
        if !reader.is_inside() {
            return reader.finish().ok().filter(|()| buffer.is_last);
        }
        let read = text.len() - reader.unread();
        let (names, rest) = reader.suspend();
        // The names are copied for each piece, which must not cost more than reading it.
        if names.iter().map(|name| name.len() + 1).sum::<usize>() > margin {
            return None;
        }
        open = names;
        bookmark = Some(rest);
        buffer.advance(read)?;
    }
}

/// The next bytes of the input.
struct Buffer<R> {
    input: R,
    bytes: Vec<u8>,
    size: usize,
    /// How many bytes the input has given.
    total: usize,
    encoding: Verbatim,
    /// Whether the input ends with these bytes.
    is_last: bool,
}

impl<R: Read> Buffer<R> {
    fn open(input: R, size: usize) -> Option<Self> {
        let mut buffer = Self {
            input,
            bytes: Vec::with_capacity(size),
            size,
            total: 0,
            encoding: Verbatim::Utf8,
            is_last: false,
        };
        buffer.advance(0)?;
        let (encoding, mark) = verbatim(&buffer.bytes)?;
        buffer.encoding = encoding;
        buffer.advance(mark)?;
        Some(buffer)
    }

    /// Drops the bytes that have been read, and fills up.
    fn advance(&mut self, read: usize) -> Option<()> {
        self.bytes.drain(..read);
        let room = self.size - self.bytes.len();
        let mut input = self.input.by_ref().take(room as u64);
        let given = input.read_to_end(&mut self.bytes).ok()?;
        self.is_last |= given < room;
        self.total += given;
        (self.total <= MAX_INPUT).then_some(())
    }

    /// The bytes as text, without a character that is cut in two.
    fn text(&self) -> Option<&str> {
        if self.encoding == Verbatim::Ascii && !self.bytes.is_ascii() {
            return None;
        }
        match str::from_utf8(&self.bytes) {
            Ok(text) => Some(text),
            Err(cut) if cut.error_len().is_none() && !self.is_last => {
                str::from_utf8(&self.bytes[..cut.valid_up_to()]).ok()
            }
            Err(_) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Document;

    /// Notes an element, and reads the text of those named `t`.
    fn note<'a>(
        seen: &mut Vec<String>,
        reader: &mut Reader<'a>,
        next: Option<Element<'a>>,
    ) -> Result<(), Error> {
        let Some(element) = next else {
            seen.push("end".to_owned());
            return Ok(());
        };
        let [id] = reader.attributes(element, ["id"])?;
        let text = (element.name() == "t").then(|| reader.text()).transpose()?;
        seen.push(format!("{} {id:?} {text:?}", element.name()));
        Ok(())
    }

    fn whole(bytes: &[u8]) -> Result<(Vec<String>, bool), Error> {
        let document = Document::decode(bytes)?;
        let (mut reader, root) = document.root()?;
        let mut seen = Vec::new();
        note(&mut seen, &mut reader, Some(root))?;
        while reader.is_inside() {
            let next = reader.child()?;
            note(&mut seen, &mut reader, next)?;
        }
        reader.finish()?;
        Ok((seen, document.warning().is_some()))
    }

    #[test]
    fn pieces_yield_what_the_whole_document_does_or_give_up() {
        let heads = [
            "<!DOCTYPE r [<!ENTITY e 'x'><!ATTLIST a id CDATA 'd'>]>",
            "\u{feff}",
            "<?xml version='1.0' encoding='ISO-8859-1'?>",
            "",
        ];
        let parts = [
            "<a/>",
            "<a id=\"1\"/>",
            "<n:a id='>'></n:a>",
            "<t>é€</t>",
            "<t>a\r\nb&amp;</t>",
            "<t>&#xD83D;&#xDE00;</t>",
            "<t><![CDATA[<]]></t>",
            "<!-- c -->",
            "\n",
            "text",
        ];
        let rare = ["<b>", "</b>", "&e;", "<", "</r>", "\""];
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut walked, mut broken) = (0, 0);
        for _ in 0..5_000 {
            let mut text = format!("{}<r><g>", heads[rng.usize(..heads.len())]);
            for _ in 0..rng.u32(..80) {
                let from = if rng.u32(..100) == 0 {
                    &rare[..]
                } else {
                    &parts
                };
                text.push_str(from[rng.usize(..from.len())]);
            }
            text.push_str(["</g></r>", "</g></r>\n", "</g></r><r/>", "</g>"][rng.usize(..4)]);
            let mut bytes = text.into_bytes();
            if rng.u32(..10) == 0 {
                let at = rng.usize(..bytes.len());
                bytes[at] = 0xe9;
            }
            let mut seen = Vec::new();
            let margin = rng.usize(16..64);
            let done = walk(&bytes[..], margin, |reader, next| {
                note(&mut seen, reader, next)
            });
            let expected = whole(&bytes);
            broken += usize::from(expected.is_err());
            if done.is_some() {
                walked += usize::from(bytes.len() > MARGINS_PER_PIECE * margin);
                assert_eq!(expected, Ok((seen, false)), "{}", bytes.escape_ascii());
            }
        }
        assert!(walked > 500 && broken > 500, "{walked} {broken}");
    }
}
