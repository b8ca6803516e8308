//! CSV as people save it: find the separator and the header, then pass the rows to a table.

use std::cmp::Reverse;
use std::io::Read;

use super::records::{Record, Records};
use super::text::Text;
use crate::read::error::{Error, Place, Tally};
use crate::read::options::ReadOptions;
use crate::read::reading::{Format, Reading};
use crate::table::Table;
use crate::table::columns::roles_named;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// How many rows may stand above the header.
const MAX_TITLE_ROWS: usize = 100;

/// How many rows serve to judge the columns by their content.
const SAMPLE_ROWS: usize = 1000;

pub(super) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Reading, Error> {
    let head = text.head()?;
    let dialect = Dialect::find(head, options);
    let table = dialect.and_then(|dialect| {
        let (header, sample) = dialect.rows[dialect.header..]
            .split_first()
            .expect("it is a row");
        Ok((Table::new(header, sample, options)?, dialect))
    });
    // A header that is damaged says less than the damage itself.
    let (table, dialect) = table.map_err(|error| text.fault_ahead().unwrap_or(error))?;
    let header = &dialect.rows[dialect.header];
    let mut body = Body {
        in_use: table.columns_in_use(),
        table,
        header,
        named_width: header
            .iter()
            .rposition(|name| !name.is_empty())
            .map_or(0, |last| last + 1),
        short_rows: Tally::default(),
        repeated_headers: Tally::default(),
    };
    let mut titles = Tally::default();
    let mut records = Records::new(dialect.separator);
    let mut index = 0;
    while Records::has_next(text)? {
        text.start_piece();
        let place = text.place();
        let record = records.next(text).map_err(|error| error.at(place))?;
        if record.cells().any(|cell| !cell.is_empty()) {
            if index > dialect.header {
                body.push(record, place)?;
            } else if index < dialect.header && !(index == 0 && dialect.is_stated) {
                titles.add(place);
            }
        }
        index += 1;
    }
    let mut reading = body.table.finish()?;
    reading.format = Some(Format::Csv);
    let tallies = [
        (
            titles,
            "this row stands above the header, and is skipped as a title",
        ),
        (
            body.repeated_headers,
            "this row repeats the header, and is skipped",
        ),
        (
            body.short_rows,
            "this row has fewer cells than the header; the last ones count as empty",
        ),
    ];
    let warnings = tallies
        .iter()
        .filter_map(|(tally, text)| tally.warning(text));
    reading.warnings.splice(..0, warnings);
    Ok(reading)
}

/// The rows of a small CSV file that goes with a log, such as one of costs, each with its line.
/// Separator, encoding and line ends are found as for a log. Cells are trimmed, and empty rows are
/// left out.
///
/// # Errors
/// The input is no table, has a stray quote, or is larger than 64 MiB.
pub fn read_cells(mut input: impl Read) -> Result<Vec<(u64, Vec<String>)>, Error> {
    let options = ReadOptions::default();
    let mut text = Text::new(&mut input, &options)?;
    let head = text.head()?;
    let stated = stated_separator(head);
    let found = Dialect::find(head, &options).map(|dialect| dialect.separator);
    let mut records = Records::new(stated.or(found.ok()).unwrap_or(SEPARATORS[0]));
    let mut rows = Vec::new();
    // As no row starts a new piece, the limit on one piece holds for the whole file.
    while Records::has_next(&mut text)? {
        let place = text.place();
        let record = records.next(&mut text).map_err(|error| error.at(place))?;
        if record.cells().any(|cell| !cell.is_empty()) {
            rows.push((place.number(), record.cells().map(str::to_owned).collect()));
        }
    }
    Ok(rows.split_off(usize::from(stated.is_some()).min(rows.len())))
}

/// The rows below the header.
struct Body<'a> {
    table: Table,
    in_use: Vec<usize>,
    header: &'a [String],
    /// The width of the header without the unnamed columns at its end.
    named_width: usize,
    short_rows: Tally,
    repeated_headers: Tally,
}

impl Body<'_> {
    fn push(&mut self, record: Record<'_>, place: Place) -> Result<(), Error> {
        let refuse = |cause: &str| {
            let (cells, columns) = (record.len(), self.header.len());
            let plural = if cells == 1 { "" } else { "s" };
            let message =
                format!("the row has {cells} cell{plural} but the header has {columns}{cause}");
            Err(Error::invalid(message).at(place))
        };
        if record
            .cells()
            .skip(self.header.len())
            .any(|cell| !cell.is_empty())
        {
            return refuse(": a cell that holds the separator needs quotes");
        }
        if record.len() < self.named_width {
            if !record.has_line_end {
                return refuse(", so the file seems cut off");
            }
            if self.in_use.last().is_some_and(|&last| last >= record.len()) {
                return refuse("");
            }
            self.short_rows.add(place);
        }
        if self
            .in_use
            .iter()
            .all(|&column| record.cell(column) == self.header[column])
        {
            self.repeated_headers.add(place);
            return Ok(());
        }
        self.table.push_at(place, &|column| record.cell(column))
    }
}

/// One way to cut the start of a file into rows.
struct Dialect {
    separator: u8,
    /// The first line gives the separator, as for Excel.
    is_stated: bool,
    rows: Vec<Vec<String>>,
    /// The position of the header among the rows.
    header: usize,
    /// Whether the header was found by its names, not just by its shape.
    has_known_names: bool,
    /// How many rows are as wide as the header.
    support: usize,
}

impl Dialect {
    fn find(head: &str, options: &ReadOptions) -> Result<Self, Error> {
        let stated = stated_separator(head);
        let separators = stated
            .as_ref()
            .map_or(&SEPARATORS[..], std::slice::from_ref);
        let dialects = separators
            .iter()
            .filter_map(|&s| Self::new(head, s, stated.is_some(), options));
        let best = dialects.min_by_key(|d| {
            (
                !d.has_known_names,
                Reverse(d.support),
                Reverse(d.rows[d.header].len()),
            )
        });
        best.filter(|dialect| dialect.has_known_names || !head.contains('\0')).ok_or_else(|| {
            Error::invalid(
                "the file is not XES or MXML, nor a table with commas, semicolons, tabs or bars \
                 between its cells",
            )
        })
    }

    fn new(head: &str, separator: u8, is_stated: bool, options: &ReadOptions) -> Option<Self> {
        let mut input = head.as_bytes();
        let mut records = Records::new(separator);
        let mut rows: Vec<Vec<String>> = Vec::new();
        while rows.len() < MAX_TITLE_ROWS + SAMPLE_ROWS && Records::has_next(&mut input) == Ok(true)
        {
            // A fault is reported when the file is read in earnest. The head may also just end here.
            let Ok(record) = records.next(&mut input) else {
                break;
            };
            if record.has_line_end || rows.len() < MAX_TITLE_ROWS {
                rows.push(record.cells().map(str::to_owned).collect());
            }
        }
        let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
        let candidates = (usize::from(is_stated)..rows.len().min(MAX_TITLE_ROWS + 1))
            .filter(|&i| filled(&rows[i]) > 1);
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
        let header = by_names.or_else(by_shape)?;
        Some(Self {
            separator,
            is_stated,
            header,
            has_known_names: by_names.is_some(),
            support: support(header),
            rows,
        })
    }
}

/// That of a first line such as `sep=;`.
fn stated_separator(head: &str) -> Option<u8> {
    let line = head.trim_start().lines().next()?.trim_start_matches('"');
    let (start, rest) = line.split_at_checked("sep=".len())?;
    let separator = rest
        .bytes()
        .next()
        .filter(|_| start.eq_ignore_ascii_case("sep="))?;
    (separator == b'\t' || (separator.is_ascii_punctuation() && separator != b'"'))
        .then_some(separator)
}
