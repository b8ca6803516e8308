//! CSV as people save it: find the separator and the header, then pass the rows to a table.

use std::cmp::Reverse;
use std::io::Read;

use super::records::{Record, Records};
use super::rows::{Body, Header, MAX_COLUMNS, MAX_TITLE_ROWS, SAMPLE_ROWS, too_wide};
use super::text::Text;
use crate::read::cell::Cell;
use crate::read::error::{Error, Tally};
use crate::read::options::ReadOptions;
use crate::read::reading::{Format, Reading};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

pub(super) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Reading, Error> {
    let head = text.head_of_lines(MAX_TITLE_ROWS + SAMPLE_ROWS)?;
    let body = Dialect::find(head, options).and_then(|dialect| {
        Ok((
            Body::new(&dialect.rows, dialect.header, options)?,
            dialect.separator,
            dialect.is_stated,
        ))
    });
    // A header that is damaged says less than the damage itself.
    let (mut body, separator, is_stated) =
        body.map_err(|error| text.fault_ahead().unwrap_or(error))?;
    let (mut short_rows, mut merged_rows) = (Tally::default(), Tally::default());
    let mut records = Records::new(separator);
    let mut index = 0;
    while Records::has_next(text)? {
        text.start_piece();
        let place = text.place();
        let record = records.next(text).map_err(|error| error.at(place))?;
        if record.cells().any(|cell| !cell.is_empty()) && !(index == 0 && is_stated) {
            if body.is_below_header(index) {
                if is_short(record, &body).map_err(|error| error.at(place))? {
                    short_rows.add(place);
                }
                // From a stray quote in one row to one in the same column of the next, there are
                // as many separators as in a row.
                if record.most_separators + 1 >= body.width() {
                    merged_rows.add(place);
                }
            }
            body.push(index, place, &|column| Cell::Text(record.cell(column)))?;
        }
        index += 1;
    }
    let warnings = [
        short_rows.warning("this row has fewer cells than the header; the last ones count as empty"),
        merged_rows.warning(
            "a cell in quotes runs over lines that look like rows; if the quotes are stray, their events are lost",
        ),
    ];
    body.finish(Format::Csv, warnings.into_iter().flatten())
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

/// Whether a row lacks cells at its end that it can do without.
fn is_short(record: Record<'_>, body: &Body) -> Result<bool, Error> {
    let refuse = |cause: &str| {
        let (cells, columns) = (record.len(), body.width());
        let plural = if cells == 1 { "" } else { "s" };
        let message =
            format!("the row has {cells} cell{plural} but the header has {columns}{cause}");
        Err(Error::invalid(message))
    };
    if (body.width()..record.len()).any(|column| !record.cell(column).is_empty()) {
        return refuse(": a cell that holds the separator needs quotes");
    }
    if record.len() >= body.named_width() {
        return Ok(false);
    }
    if !record.has_line_end {
        return refuse(", so the file seems cut off");
    }
    if body.needed().iter().any(|&column| column >= record.len()) {
        return refuse("");
    }
    Ok(true)
}

/// One way to cut the start of a file into rows.
struct Dialect {
    separator: u8,
    /// The first line gives the separator, as for Excel.
    is_stated: bool,
    rows: Vec<Vec<String>>,
    header: Header,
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
                !d.header.has_known_names,
                Reverse(d.header.support),
                Reverse(d.rows[d.header.row].len()),
            )
        });
        best.filter(|dialect| dialect.header.has_known_names || !head.contains('\0')).ok_or_else(|| {
            let is_wide = |line: &str| separators.iter().any(|&s| line.matches(char::from(s)).count() >= MAX_COLUMNS);
            if head.lines().any(is_wide) {
                return too_wide();
            }
            Error::invalid(
                "the file is not XES or MXML, nor a table with commas, semicolons, tabs or bars \
                 between its cells",
            )
        })
    }

    fn new(head: &str, separator: u8, is_stated: bool, options: &ReadOptions) -> Option<Self> {
        const MAX_HEAD_CELLS: usize = 1 << 20;
        let mut input = head.as_bytes();
        let mut records = Records::new(separator);
        let mut rows: Vec<Vec<String>> = Vec::new();
        let mut cells = 0;
        while cells < MAX_HEAD_CELLS
            && rows.len() < MAX_TITLE_ROWS + SAMPLE_ROWS
            && Records::has_next(&mut input) == Ok(true)
        {
            // A fault is reported when the file is read in earnest. The head may also just end here.
            let Ok(record) = records.next(&mut input) else {
                break;
            };
            if record.has_line_end || rows.len() < MAX_TITLE_ROWS {
                cells += record.len();
                rows.push(record.cells().map(str::to_owned).collect());
            }
        }
        Some(Self {
            separator,
            is_stated,
            header: Header::find(&rows, usize::from(is_stated), options)?,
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
