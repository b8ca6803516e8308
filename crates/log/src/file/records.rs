//! The rows and cells of a CSV file.
//!
//! csv-core does the quoting. It accepts any text, so the check for a stray quote, which would
//! swallow the rows after it, is here.

use std::io::BufRead;

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use super::rows::{MAX_COLUMNS, too_wide, trimmed};
use super::source::from_io;
use crate::read::error::Error;
use crate::write::formulas::unguarded;

pub(super) struct Records {
    parser: csv_core::Reader,
    /// The cells of the row in hand, one after another, and room after them.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// The cell in hand as the file has it, if it is quoted.
    quoted: Vec<u8>,
    has_line_end: bool,
    separator: u8,
    most_separators: usize,
}

/// A row of a CSV file.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    text: &'a str,
    ends: &'a [usize],
    pub(super) has_line_end: bool,
    /// The most separators within any cell of several lines.
    pub(super) most_separators: usize,
}

impl<'a> Record<'a> {
    pub(super) fn len(self) -> usize {
        self.ends.len()
    }

    /// Without the white space around it, or an apostrophe that keeps it from being a formula. A
    /// cell past the end of the row is empty.
    pub(super) fn cell(self, column: usize) -> &'a str {
        let Some(&end) = self.ends.get(column) else {
            return "";
        };
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        unguarded(trimmed(&self.text[start..end]))
    }

    pub(super) fn cells(self) -> impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator {
        (0..self.len()).map(move |column| self.cell(column))
    }
}

impl Records {
    /// `separator` is ASCII.
    pub(super) fn new(separator: u8) -> Self {
        assert!(separator.is_ascii());
        let mut parser = ReaderBuilder::new();
        parser
            .delimiter(separator)
            .terminator(Terminator::Any(b'\n'));
        Self {
            parser: parser.build(),
            bytes: vec![0; 1024],
            ends: Vec::new(),
            quoted: Vec::new(),
            has_line_end: false,
            separator,
            most_separators: 0,
        }
    }

    /// Passes blank lines, and says whether a row follows.
    pub(super) fn has_next(input: &mut impl BufRead) -> Result<bool, Error> {
        Ok(skip(input, b" \n")?.is_some())
    }

    /// The next row of UTF-8 text, after [`has_next`](Self::has_next) has found one.
    pub(super) fn next(&mut self, input: &mut impl BufRead) -> Result<Record<'_>, Error> {
        self.ends.clear();
        self.most_separators = 0;
        while !self.read_cell(input)? {
            if self.ends.len() == MAX_COLUMNS {
                return Err(too_wide());
            }
        }
        let length = self.ends.last().copied().unwrap_or(0);
        Ok(Record {
            text: str::from_utf8(&self.bytes[..length]).expect("only ASCII was taken out of it"),
            ends: &self.ends,
            has_line_end: self.has_line_end,
            most_separators: self.most_separators,
        })
    }

    /// Says whether the cell was the last of its row.
    fn read_cell(&mut self, input: &mut impl BufRead) -> Result<bool, Error> {
        // Spaces after the separator must not keep a quote from opening the cell.
        let is_quoted = skip(input, b" ")? == Some(b'"');
        self.quoted.clear();
        let mut length = self.ends.last().copied().unwrap_or(0);
        let ends_row = loop {
            let available = input.fill_buf().map_err(from_io)?;
            self.has_line_end = !available.is_empty();
            let (result, used, written) =
                self.parser.read_field(available, &mut self.bytes[length..]);
            if is_quoted {
                self.quoted.extend_from_slice(&available[..used]);
            }
            input.consume(used);
            length += written;
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::OutputFull => self.bytes.resize(2 * self.bytes.len(), 0),
                ReadFieldResult::Field { record_end } => break record_end,
                ReadFieldResult::End => break true,
            }
        };
        self.ends.push(length);
        if is_quoted {
            self.check_quotes()?;
        }
        Ok(ends_row)
    }

    fn check_quotes(&mut self) -> Result<(), Error> {
        let cell =
            self.quoted[..self.quoted.len() - usize::from(self.has_line_end)].trim_ascii_end();
        let is_balanced = cell.iter().filter(|&&byte| byte == b'"').count() % 2 == 0;
        if !is_balanced && !self.has_line_end {
            return Err(Error::invalid(
                "a quote is never closed, or the file is cut off",
            ));
        }
        if !cell.contains(&b'\n') {
            return Ok(());
        }
        let separators = memchr::memchr_iter(self.separator, cell).count();
        self.most_separators = self.most_separators.max(separators);
        if !(is_balanced && cell.ends_with(b"\"")) {
            return Err(Error::invalid(
                "a quote is not closed in this row, and takes in the rows after it",
            ));
        }
        Ok(())
    }
}

/// Passes those bytes, and returns the next.
#[inline]
fn skip(input: &mut impl BufRead, bytes: &[u8]) -> Result<Option<u8>, Error> {
    loop {
        match input.fill_buf().map_err(from_io)?.first() {
            Some(byte) if bytes.contains(byte) => input.consume(1),
            next => return Ok(next.copied()),
        }
    }
}
