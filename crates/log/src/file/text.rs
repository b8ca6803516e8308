//! From bytes to UTF-8 with `\n` for every line end, a chunk at a time.

use std::io::{self, BufRead, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::encoding::{Decoder, Encoding};
use super::source::{from_io, to_io};
use crate::read::error::{Error, ErrorKind, Place, Setting, Warning, quoted};
use crate::read::options::ReadOptions;

/// Also how much of a file serves to guess its encoding.
const CHUNK: usize = 128 << 10;

/// The most bytes of one tag, text or row, which has to be held whole.
pub(super) const MAX_PIECE: usize = 64 << 20;

pub(super) struct Text<'a> {
    input: &'a mut dyn Read,
    /// Bytes that are not decoded yet.
    raw: Vec<u8>,
    input_ended: bool,
    bytes_read: u64,
    max_bytes: u64,
    /// None for as long as the text is ASCII, which reads the same in all that it may yet be.
    decoder: Option<Decoder>,
    /// The one-byte encoding that the file declares.
    declared: Option<Encoding>,
    warning: Option<Warning>,
    /// What stops the reading, once the text before it is used up. So it gets the right line.
    fault: Option<Error>,
    ended: bool,
    after_cr: bool,
    chunk: String,
    used: usize,
    /// The line at `counted`, which is a position in the chunk no later than `used`.
    line: u64,
    counted: usize,
    piece: usize,
    is_head: bool,
}

impl<'a> Text<'a> {
    pub(super) fn new(input: &'a mut dyn Read, options: &ReadOptions) -> Result<Self, Error> {
        let mut text = Self {
            input,
            raw: Vec::new(),
            input_ended: false,
            bytes_read: 0,
            max_bytes: options.max_bytes,
            decoder: None,
            declared: None,
            warning: None,
            fault: None,
            ended: false,
            after_cr: false,
            chunk: String::new(),
            used: 0,
            line: 1,
            counted: 0,
            piece: 0,
            is_head: false,
        };
        text.top_up();
        let encoding = text.stated_encoding(options)?;
        text.decoder = encoding.map(|encoding| encoding.decoder(true));
        Ok(text)
    }

    /// The start of the text, without using it up.
    pub(super) fn head(&mut self) -> Result<&str, Error> {
        self.fill_buf().map_err(from_io)?;
        Ok(&self.chunk)
    }

    /// The rest of the chunk in hand, where a tag has ended.
    #[cfg(feature = "xml")]
    #[inline]
    pub(super) fn ahead(&mut self) -> Result<&str, Error> {
        self.fill_buf().map_err(from_io)?;
        Ok(&self.chunk[self.used..])
    }

    /// The start of the text with enough lines to find a header in, however long they are.
    #[cfg(feature = "csv")]
    pub(super) fn head_of_lines(&mut self, lines: usize) -> Result<&str, Error> {
        const ENOUGH_BYTES: usize = 2 << 20;
        assert_eq!(self.used, 0, "nothing is read before the head");
        let (mut head, mut line_ends, mut whole_lines) = (String::new(), 0, 0);
        self.fill_buf().map_err(from_io)?;
        loop {
            line_ends += memchr::memchr_iter(b'\n', self.chunk.as_bytes()).count();
            if let Some(last) = self.chunk.rfind('\n') {
                whole_lines = head.len() + last;
            }
            head.push_str(&self.chunk);
            self.chunk.clear();
            // Past that size, go on only if one unfinished line is most of the head.
            let wants_more =
                line_ends < lines && (head.len() < ENOUGH_BYTES || whole_lines < head.len() / 2);
            if !wants_more || self.ended || self.fault.is_some() {
                break;
            }
            if head.len() - whole_lines > MAX_PIECE {
                return Err(too_long().at(Place::Line(1 + line_ends as u64)));
            }
            if head.len() > 2 * MAX_PIECE || self.next_chunk().is_err() {
                // A fault comes again when the rows before it are read.
                break;
            }
        }
        self.chunk = head;
        // The head is many rows, so it must not count as one.
        self.is_head = true;
        self.head()
    }

    /// What will stop the reading after the chunk in hand.
    #[cfg(feature = "csv")]
    pub(super) fn fault_ahead(&mut self) -> Option<Error> {
        let lines =
            memchr::memchr_iter(b'\n', &self.chunk.as_bytes()[self.counted..]).count() as u64;
        Some(self.fault.clone()?.at(Place::Line(self.line + lines)))
    }

    /// The line of the next character.
    pub(super) fn place(&mut self) -> Place {
        let passed = &self.chunk.as_bytes()[self.counted..self.used];
        self.line += memchr::memchr_iter(b'\n', passed).count() as u64;
        self.counted = self.used;
        Place::Line(self.line)
    }

    /// Says that a tag, text or row begins.
    #[inline]
    pub(super) fn start_piece(&mut self) {
        self.piece = 0;
    }

    pub(super) fn warning(self) -> Option<Warning> {
        self.warning
    }

    /// By the byte-order mark, the user's word, or the XML declaration.
    fn stated_encoding(&mut self, options: &ReadOptions) -> Result<Option<Encoding>, Error> {
        let by_label = |label: &str, kind| {
            Encoding::for_label(label).ok_or_else(|| {
                let message = format!("the encoding {} is unknown", quoted(label));
                Error::new(kind, message).with(Setting::Encoding)
            })
        };
        if self.raw.starts_with(b"\xff\xfe\0\0") || self.raw.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::invalid("the file is in UTF-32: save it as UTF-8"));
        }
        if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(&self.raw) {
            return Ok(Some(Encoding::Web(encoding)));
        }
        if let Some(label) = &options.encoding {
            return by_label(label, ErrorKind::Option).map(Some);
        }
        match self.raw[..] {
            [1..=127, 0, ..] => return Ok(Some(Encoding::Web(UTF_16LE))),
            [0, 1..=127, ..] => return Ok(Some(Encoding::Web(UTF_16BE))),
            _ => {}
        }
        let Some(label) = declared_label(&self.raw) else {
            return Ok(None);
        };
        // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
        let declared = by_label(label, ErrorKind::Invalid)?.unless_utf16();
        self.declared = Some(declared).filter(|declared| declared.is_single_byte());
        Ok(Some(declared).filter(|declared| !declared.is_utf8() && !declared.is_single_byte()))
    }

    /// Judges by the bytes from the first that is not ASCII. Editors change a file's encoding and
    /// leave its declaration, and other encodings are hardly ever valid UTF-8 by chance.
    fn guess_encoding(&mut self) -> Encoding {
        let (mut valid, mut invalid) = (0, 0);
        for part in self.raw.utf8_chunks() {
            valid += part.valid().chars().filter(|c| !c.is_ascii()).count();
            invalid += usize::from(!part.invalid().is_empty());
        }
        if valid >= invalid {
            if let Some(declared) = self.declared {
                let name = declared.name();
                let message = format!("the file declares {name} but holds UTF-8; read as UTF-8");
                self.warning = Some(Warning::new(message).with(Setting::Encoding));
            }
            return Encoding::Web(UTF_8);
        }
        self.declared.unwrap_or_else(|| {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(&self.raw, self.input_ended);
            let guess = detector.guess(None, Utf8Detection::Deny);
            let message = format!(
                "the file is not UTF-8; read as {}, so check the labels",
                guess.name()
            );
            self.warning = Some(Warning::new(message).with(Setting::Encoding));
            Encoding::Web(guess)
        })
    }

    /// Reads up to a chunk of further bytes.
    fn top_up(&mut self) {
        if self.input_ended || self.fault.is_some() {
            return;
        }
        let before = self.raw.len();
        self.raw.reserve(CHUNK);
        let result = self.input.take(CHUNK as u64).read_to_end(&mut self.raw);
        self.bytes_read += (self.raw.len() - before) as u64;
        match result {
            Err(error) => self.fault = Some(from_io(error)),
            Ok(_) if self.bytes_read > self.max_bytes => {
                self.fault = Some(too_large(self.max_bytes));
            }
            Ok(count) => self.input_ended = count < CHUNK,
        }
    }

    #[cold]
    fn next_chunk(&mut self) -> Result<(), Error> {
        let place = self.place();
        if !std::mem::take(&mut self.is_head) {
            self.piece += self.chunk.len();
        }
        if self.piece > MAX_PIECE {
            return Err(too_long().at(place));
        }
        self.chunk.clear();
        self.used = 0;
        self.counted = 0;
        while self.chunk.is_empty() && !self.ended {
            if self.raw.is_empty() {
                if let Some(fault) = &self.fault {
                    return Err(fault.clone().at(place));
                }
                self.top_up();
            }
            let mut chunk = std::mem::take(&mut self.chunk).into_bytes();
            self.decode(&mut chunk);
            self.unify_line_ends(&mut chunk);
            self.chunk = String::from_utf8(chunk).expect("a chunk is whole characters");
            self.ended = self.input_ended && self.fault.is_none();
        }
        Ok(())
    }

    /// Turns all of `raw` into the chunk.
    fn decode(&mut self, chunk: &mut Vec<u8>) {
        if self.decoder.is_none() {
            if self.raw.is_ascii() {
                std::mem::swap(&mut self.raw, chunk);
                return;
            }
            self.top_up();
            self.decoder = Some(self.guess_encoding().decoder(false));
        }
        let decoder = self.decoder.as_mut().expect("it was just chosen");
        let is_valid = decoder.decode(&self.raw, chunk, self.input_ended);
        self.raw.clear();
        if !is_valid {
            let message = format!("these bytes are not valid {}", decoder.encoding().name());
            self.fault = Some(Error::invalid(message).with(Setting::Encoding));
        }
    }

    fn unify_line_ends(&mut self, chunk: &mut Vec<u8>) {
        let Some(&last) = chunk.last() else {
            return;
        };
        let mut from = usize::from(self.after_cr && chunk[0] == b'\n');
        let mut to = 0;
        self.after_cr = last == b'\r';
        while let Some(length) = memchr::memchr(b'\r', &chunk[from..]) {
            chunk.copy_within(from..from + length, to);
            chunk[to + length] = b'\n';
            to += length + 1;
            from += length + 1;
            from += usize::from(chunk.get(from) == Some(&b'\n'));
        }
        chunk.drain(to..from);
    }
}

pub(super) fn too_large(max_bytes: u64) -> Error {
    let message = format!("the log is larger than {max_bytes} bytes");
    Error::new(ErrorKind::Limit, message).with(Setting::MaxBytes)
}

pub(super) fn too_long() -> Error {
    let message = "a tag, text or row is longer than 64 MiB, or a quote is never closed";
    Error::new(ErrorKind::Limit, message)
}

fn declared_label(bytes: &[u8]) -> Option<&str> {
    let head = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&head[..memchr::memchr(b'>', head)?]).ok()?;
    let (_, value) = declaration.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)
}

impl BufRead for Text<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.chunk.len() {
            self.next_chunk().map_err(to_io)?;
        }
        Ok(&self.chunk.as_bytes()[self.used..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
