//! The times in one column. What a cell such as `01/02/2024` or `45323` means, only all cells
//! together can tell, so those wait until the end: see [`resolve`](super::resolve).

use chrono::NaiveDate;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::numbers::{ClockStyle, Number};
use crate::Timestamp;
use crate::id::RowId;
use crate::read::cell::Cell;
use crate::read::dates::{self, Fields, Moment, Parsed};
use crate::read::error::{Error, Place, Setting, quoted};
use crate::read::memory::Memory;
use crate::read::time_format::TimeFormat;

/// A value for each row, which sorts as the rows do: microseconds and the nanoseconds past them,
/// or the whole part of a number and its billionths.
#[derive(Clone, Debug, Default)]
pub(super) struct Values {
    pub(super) coarse: Vec<Option<Timestamp>>,
    /// It stops after the last that is not zero, so it is mostly empty.
    pub(super) fine: Vec<u32>,
}

pub(super) type SortKey = (Timestamp, u32);

impl Values {
    #[inline]
    pub(super) fn get(&self, row: RowId) -> Option<SortKey> {
        let coarse = self.coarse.get(row.index()).copied().flatten()?;
        Some((coarse, self.fine.get(row.index()).copied().unwrap_or(0)))
    }

    #[inline]
    pub(super) fn set(&mut self, row: RowId, (coarse, fine): SortKey) {
        self.coarse[row.index()] = Some(coarse);
        set_padded(&mut self.fine, row, fine);
    }

    pub(super) fn set_moment(&mut self, row: RowId, moment: Moment) {
        self.set(row, (moment.time, moment.nanos.into()));
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = RowId> + Clone + use<> {
        (0..self.coarse.len()).map(RowId::new)
    }
}

/// Sets a value in a list that leaves out the defaults at its end.
#[inline]
pub(super) fn set_padded<T: Clone + Default + PartialEq>(list: &mut Vec<T>, row: RowId, value: T) {
    if row.index() >= list.len() && value != T::default() {
        list.resize(row.index() + 1, T::default());
    }
    if let Some(slot) = list.get_mut(row.index()) {
        *slot = value;
    }
}

/// What a column is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// Dates with or without a time of day, or numbers.
    Moments,
    /// The same, where another column has the time of day.
    Dates,
    /// Times of day, which belong to the dates in another column.
    Clocks(ClockStyle),
}

/// The first cell of some kind.
#[derive(Clone, Debug)]
pub(super) struct Sighting {
    pub(super) text: String,
    pub(super) place: Place,
}

/// The day that a date is in each of [`Order::ALL`](dates::Order::ALL).
pub(super) type Days = [Option<NaiveDate>; 3];

#[derive(Debug)]
pub(super) struct TimeColumn {
    content: Content,
    /// For a date that waits, only its time of day.
    pub(super) values: Values,
    /// The distinct dates that wait for the order of day, month and year.
    pub(super) waiting: IndexMap<Days, Sighting, RandomState>,
    /// For each row, one more than its position in `waiting`; or 0, which is left out at the end.
    pub(super) day_of_row: Vec<u32>,
    pub(super) first_number: Option<Sighting>,
    pub(super) first_with_zone: Option<Place>,
    pub(super) first_without_zone: Option<Place>,
    pub(super) has_typed_dates: bool,
    pub(super) has_durations: bool,
    /// The first cell that is no time. It matters only if the column is chosen.
    pub(super) fault: Option<Error>,
}

impl TimeColumn {
    /// What a row takes: its value, and its day or the fine part.
    pub(super) const ROW_BYTES: u64 = 12;
    const WAITING_BYTES: u64 = 100;

    pub(super) fn new(content: Content) -> Self {
        Self {
            content,
            values: Values::default(),
            waiting: IndexMap::default(),
            day_of_row: Vec::new(),
            first_number: None,
            first_with_zone: None,
            first_without_zone: None,
            has_typed_dates: false,
            has_durations: false,
            fault: None,
        }
    }

    pub(super) fn has_dates(&self) -> bool {
        self.first_with_zone.or(self.first_without_zone).is_some()
    }

    /// A value that two rows share if their cells mean the same, even before they are resolved.
    pub(super) fn identity(&self, row: RowId) -> Option<(SortKey, u32)> {
        Some((
            self.values.get(row)?,
            self.day_of_row.get(row.index()).copied().unwrap_or(0),
        ))
    }

    /// Takes the cell of the next row. Only the limit on memory is an error at once.
    #[inline]
    pub(super) fn push(
        &mut self,
        cell: Cell<'_>,
        format: &TimeFormat,
        place: Place,
        memory: &mut Memory,
    ) -> Result<(), Error> {
        if self.fault.is_some() {
            return Ok(());
        }
        let row = RowId::new(self.values.coarse.len());
        self.values.coarse.push(None);
        if cell.is_missing() {
            return Ok(());
        }
        let known_days = self.waiting.len();
        let read = match self.content {
            Content::Moments | Content::Dates => self.read_moment(row, cell, format, place),
            Content::Clocks(style) => self.read_clock(row, cell, style, place),
        };
        self.fault = read.err().map(|error| error.at(place));
        if self.waiting.len() > known_days {
            memory.take(Self::WAITING_BYTES + cell.text().len() as u64)?;
        }
        Ok(())
    }

    #[inline]
    fn read_moment(
        &mut self,
        row: RowId,
        cell: Cell<'_>,
        format: &TimeFormat,
        place: Place,
    ) -> Result<(), Error> {
        let refusal = || format.refusal(cell.text().trim());
        let parsed = match cell {
            Cell::Text(text) | Cell::Number(text) if format.is_open() => {
                return self
                    .read_unstated(row, text.trim(), place)
                    .ok_or_else(refusal);
            }
            Cell::Text(text) | Cell::Number(text) if self.content == Content::Dates => {
                format.parse_date(text.trim())
            }
            Cell::Text(text) | Cell::Number(text) => format.parse(text.trim()),
            Cell::Duration(nanos) => {
                self.has_durations = true;
                self.values
                    .set_moment(row, Moment::from_nanos(nanos).ok_or_else(refusal)?);
                return Ok(());
            }
            typed => {
                self.has_typed_dates = true;
                typed.moment()
            }
        };
        self.set(row, parsed.ok_or_else(refusal)?, place);
        Ok(())
    }

    /// Reads text for which no format is stated.
    #[inline]
    fn read_unstated(&mut self, row: RowId, text: &str, place: Place) -> Option<()> {
        let sighting = || Sighting {
            text: text.to_owned(),
            place,
        };
        if let Some(parsed) = dates::parse_rfc3339(text) {
            self.set(row, parsed, place);
        } else if let Some(number) = Number::parse(text) {
            self.values.set(row, number.sort_key()?);
            self.first_number.get_or_insert_with(sighting);
        } else {
            let fields = Fields::of(text)?;
            if fields.is_certain() {
                self.set(row, fields.parsed(None)?, place);
                return Some(());
            }
            let days = Some(fields.days()).filter(|days| days.iter().any(Option::is_some))?;
            let entry = self.waiting.entry(days);
            let number = u32::try_from(entry.index() + 1).expect("there are no more than rows");
            entry.or_insert_with(sighting);
            set_padded(&mut self.day_of_row, row, number);
            self.set(row, fields.time_of_day(), place);
        }
        Some(())
    }

    fn read_clock(
        &mut self,
        row: RowId,
        cell: Cell<'_>,
        style: ClockStyle,
        place: Place,
    ) -> Result<(), Error> {
        let parsed = match cell {
            Cell::Clock(nanos) | Cell::Duration(nanos) => Cell::Local(nanos).moment(),
            other => style.read(other.text().trim()),
        };
        let refusal = || {
            let message = format!("{} is not a time of day", quoted(&cell.text()));
            Error::invalid(message).with(Setting::Time)
        };
        self.set(row, parsed.ok_or_else(refusal)?, place);
        Ok(())
    }

    #[inline]
    fn set(&mut self, row: RowId, parsed: Parsed, place: Place) {
        self.values.set_moment(row, parsed.moment);
        if parsed.has_zone {
            self.first_with_zone.get_or_insert(place);
        } else {
            self.first_without_zone.get_or_insert(place);
        }
    }
}
