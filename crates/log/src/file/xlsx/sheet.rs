//! The rows of one sheet, with their typed cells.

use std::borrow::Cow;

use calamine::{DataRef, ExcelDateTime, XlsxCellReader};

use super::{Workbook, from_xlsx};
use crate::file::archive::ReadSeek;
use crate::file::rows::{MAX_COLUMNS, MAX_TITLE_ROWS, SAMPLE_ROWS, too_wide, trimmed};
use crate::file::text::{MAX_PIECE, too_long};
use crate::read::cell::Cell;
use crate::read::error::{Error, Place};

/// The days from each epoch of Excel to the start of 1970.
const DAYS_FROM_1900: f64 = 25_569.0;
const DAYS_FROM_1904: f64 = 24_107.0;
/// Excel keeps 15 digits. A number with more has been rounded.
const FIRST_ROUNDED: f64 = 1e15;

pub(super) struct Sheet<'a, 'r> {
    reader: XlsxCellReader<'a, &'r mut dyn ReadSeek>,
    days_to_1970: f64,
    row: Row<'a>,
    /// The first cell of the next row.
    ahead: Option<Placed<'a>>,
    has_ended: bool,
}

#[derive(Default)]
pub(super) struct Row<'a> {
    /// From 0.
    index: u32,
    /// Those that are not empty, with their columns in rising order.
    entries: Vec<(usize, Entry<'a>)>,
    bytes: usize,
}

/// With its row and its column.
type Placed<'a> = ((u32, u32), Entry<'a>);

enum Entry<'a> {
    Text(Cow<'a, str>),
    Number(String),
    Time(Cell<'static>),
    /// Such as `#N/A`.
    Error(String),
}

impl<'a, 'r> Sheet<'a, 'r> {
    pub(super) fn open(workbook: &'a mut Workbook<'r>, name: &str) -> Result<Self, Error> {
        Ok(Self {
            days_to_1970: if workbook.has_1904_epoch() {
                DAYS_FROM_1904
            } else {
                DAYS_FROM_1900
            },
            reader: workbook.worksheet_cells_reader(name).map_err(from_xlsx)?,
            row: Row::default(),
            ahead: None,
            has_ended: false,
        })
    }

    /// The first rows that are not empty, as text, and all of one width.
    pub(super) fn head(mut self) -> Result<Vec<Vec<String>>, Error> {
        const MAX_CELLS: usize = 1 << 20;
        let (mut rows, mut width, mut bytes) = (Vec::<Vec<String>>::new(), 0, 0);
        while rows.len() < MAX_TITLE_ROWS + SAMPLE_ROWS
            && rows.len() * width < MAX_CELLS
            && bytes < MAX_PIECE
        {
            let Some(row) = self.next_row()? else { break };
            let own_width = row.entries.last().map_or(0, |(column, _)| column + 1);
            if !rows.is_empty() && rows.len() * own_width > MAX_CELLS {
                break;
            }
            rows.push(
                (0..own_width)
                    .map(|column| row.cell(column).text().into_owned())
                    .collect(),
            );
            (width, bytes) = (width.max(own_width), bytes + row.bytes);
        }
        rows.iter_mut()
            .for_each(|row| row.resize(width, String::new()));
        Ok(rows)
    }

    /// The next row that is not empty.
    pub(super) fn next_row(&mut self) -> Result<Option<&Row<'a>>, Error> {
        self.row.entries.clear();
        self.row.bytes = 0;
        while let Some(((index, column), entry)) = self.next_entry()? {
            if index != self.row.index && !self.row.entries.is_empty() {
                self.ahead = Some(((index, column), entry));
                break;
            }
            self.row.index = index;
            let place = Place::Row(self.row.number());
            self.row
                .push(column as usize, entry)
                .map_err(|error| error.at(place))?;
        }
        Ok(Some(&self.row).filter(|row| !row.entries.is_empty()))
    }

    fn next_entry(&mut self) -> Result<Option<Placed<'a>>, Error> {
        while self.ahead.is_none() && !self.has_ended {
            match self.reader.next_cell().map_err(from_xlsx)? {
                Some(cell) => {
                    self.ahead = self
                        .entry(cell.get_value())
                        .map(|entry| (cell.get_position(), entry))
                }
                None => self.has_ended = true,
            }
        }
        Ok(self.ahead.take())
    }

    fn entry(&self, value: &DataRef<'a>) -> Option<Entry<'a>> {
        let text: Cow<'a, str> = match value {
            DataRef::Empty => return None,
            DataRef::DateTime(time) => return Some(Entry::Time(self.time(time))),
            DataRef::Error(error) => return Some(Entry::Error(error.to_string())),
            DataRef::SharedString(text) => trimmed(text).into(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                trimmed(text).to_owned().into()
            }
            DataRef::Bool(truth) => truth.to_string().into(),
            DataRef::Int(number) => number.to_string().into(),
            // As Excel shows it, which is also how the table knows a rounded case id.
            DataRef::Float(number) if number.abs() >= FIRST_ROUNDED => {
                format!("{number:E}").replace('E', "E+").into()
            }
            DataRef::Float(number) => return Some(Entry::Number(number.to_string())),
        };
        (!text.is_empty()).then_some(Entry::Text(text))
    }

    fn time(&self, time: &ExcelDateTime) -> Cell<'static> {
        const MILLIS_A_DAY: f64 = 86_400_000.0;
        const NANOS_A_MILLI: i128 = 1_000_000;
        // A float of days is exact to some microseconds, and Excel itself to the millisecond.
        let nanos = |days: f64| i128::from((days * MILLIS_A_DAY).round() as i64) * NANOS_A_MILLI;
        let days = time.as_f64();
        if time.is_duration() {
            Cell::Duration(nanos(days))
        } else if (0.0..1.0).contains(&days) {
            Cell::Clock(nanos(days))
        } else {
            Cell::Local(nanos(days - self.days_to_1970))
        }
    }
}

impl<'a> Row<'a> {
    /// As Excel shows it.
    pub(super) fn number(&self) -> u64 {
        u64::from(self.index) + 1
    }

    pub(super) fn bytes(&self) -> u64 {
        self.bytes as u64
    }

    pub(super) fn cell(&self, column: usize) -> Cell<'_> {
        match self.entry(column) {
            Some(Entry::Text(text)) => Cell::Text(text),
            Some(Entry::Error(text)) => Cell::Text(text),
            Some(Entry::Number(text)) => Cell::Number(text),
            Some(Entry::Time(cell)) => *cell,
            None => Cell::Text(""),
        }
    }

    /// What a cell shows whose formula has failed.
    pub(super) fn error(&self, column: usize) -> Option<&str> {
        match self.entry(column)? {
            Entry::Error(text) => Some(text),
            _ => None,
        }
    }

    fn entry(&self, column: usize) -> Option<&Entry<'a>> {
        let found = self.entries.binary_search_by_key(&column, |&(own, _)| own);
        Some(&self.entries[found.ok()?].1)
    }

    fn push(&mut self, column: usize, entry: Entry<'a>) -> Result<(), Error> {
        if self.entries.last().is_some_and(|&(last, _)| last >= column) {
            return Err(Error::invalid(
                "the workbook is damaged: the cells of a row are out of order",
            ));
        }
        if column >= MAX_COLUMNS {
            return Err(too_wide());
        }
        self.bytes += match &entry {
            Entry::Text(text) => text.len(),
            Entry::Number(text) => text.len(),
            Entry::Time(_) | Entry::Error(_) => 0,
        };
        if self.bytes > MAX_PIECE {
            return Err(too_long());
        }
        self.entries.push((column, entry));
        Ok(())
    }
}
