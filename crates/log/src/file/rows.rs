//! What CSV files and workbooks share: a header that may stand below titles, and may be repeated.

use std::cmp::Reverse;

use crate::read::cell::Cell;
use crate::read::error::{Error, ErrorKind, Place, Tally, Warning};
use crate::read::options::ReadOptions;
use crate::read::reading::{Format, Reading};
use crate::table::Table;
use crate::table::columns::roles_named;

/// How many rows may stand above the header.
pub(super) const MAX_TITLE_ROWS: usize = 100;

/// How many rows serve to judge the columns by their content.
pub(super) const SAMPLE_ROWS: usize = 1000;

pub(super) const MAX_COLUMNS: usize = 100_000;

pub(super) fn too_wide() -> Error {
    Error::new(
        ErrorKind::Limit,
        format_args!("a row has more than {MAX_COLUMNS} cells"),
    )
}

/// A cell without the white space and the stray marks around it.
#[inline]
pub(super) fn trimmed(cell: &str) -> &str {
    // Most cells have none, which their first and last bytes show.
    if [cell.bytes().next(), cell.bytes().next_back()]
        .iter()
        .flatten()
        .all(u8::is_ascii_graphic)
    {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{feff}'))
}

/// Where the header is among the first rows.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) row: usize,
    /// Whether it was found by its names, not just by its shape.
    pub(super) has_known_names: bool,
    /// How many rows are as wide as it is.
    pub(super) support: usize,
}

impl Header {
    /// It is no earlier than the row `first`.
    pub(super) fn find(rows: &[Vec<String>], first: usize, options: &ReadOptions) -> Option<Self> {
        let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
        let candidates =
            (first..rows.len().min(MAX_TITLE_ROWS + 1)).filter(|&i| filled(&rows[i]) > 1);
        let support = |i: usize| {
            rows[i..]
                .iter()
                .filter(|row| row.len() == rows[i].len())
                .count()
        };
        let by_names = candidates
            .clone()
            .find(|&i| roles_named(&rows[i], options) >= 2);
        // Failing that, the first row that has the table's usual width and is mostly filled.
        let by_shape = || {
            let full = candidates.filter(|&i| 2 * filled(&rows[i]) > rows[i].len());
            full.min_by_key(|&i| Reverse(support(i)))
        };
        let row = by_names.or_else(by_shape)?;
        Some(Self {
            row,
            has_known_names: by_names.is_some(),
            support: support(row),
        })
    }
}

/// Takes the rows of a file, and passes those that are events to a table.
pub(super) struct Body {
    table: Table,
    names: Vec<String>,
    named_width: usize,
    header_row: usize,
    titles: Tally,
    repeated_headers: Tally,
}

impl Body {
    /// `rows` are the first ones of the file.
    pub(super) fn new(
        rows: &[Vec<String>],
        header: Header,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (names, sample) = rows[header.row..]
            .split_first()
            .expect("the header is a row");
        Ok(Self {
            table: Table::of_file(names, sample, options)?,
            names: names.clone(),
            named_width: names
                .iter()
                .rposition(|name| !name.is_empty())
                .map_or(0, |last| last + 1),
            header_row: header.row,
            titles: Tally::default(),
            repeated_headers: Tally::default(),
        })
    }

    pub(super) fn width(&self) -> usize {
        self.names.len()
    }

    /// The width without the unnamed columns at the end.
    pub(super) fn named_width(&self) -> usize {
        self.named_width
    }

    /// The columns that no row may lack.
    pub(super) fn needed(&self) -> &[usize] {
        self.table.needed()
    }

    pub(super) fn is_below_header(&self, index: usize) -> bool {
        index > self.header_row
    }

    /// Takes a row that is not empty. `index` counts as the rows given to [`new`](Self::new) do.
    #[inline]
    pub(super) fn push<'a>(
        &mut self,
        index: usize,
        place: Place,
        cell: &impl Fn(usize) -> Cell<'a>,
    ) -> Result<(), Error> {
        let repeats_name = |&column: &usize| cell(column) == Cell::Text(&self.names[column]);
        if index < self.header_row {
            self.titles.add(place);
        } else if index > self.header_row {
            if !self.needed().iter().all(repeats_name) {
                return self.table.push_at(place, cell);
            }
            self.repeated_headers.add(place);
        }
        Ok(())
    }

    pub(super) fn finish(
        self,
        format: Format,
        others: impl Iterator<Item = Warning>,
    ) -> Result<Reading, Error> {
        let mut reading = self.table.finish()?;
        reading.format = Some(format);
        let warnings = [
            (self.titles).warning("this row stands above the header, and is skipped as a title"),
            (self.repeated_headers).warning("this row repeats the header, and is skipped"),
        ];
        reading
            .warnings
            .splice(..0, warnings.into_iter().flatten().chain(others));
        Ok(reading)
    }
}
