//! Excel workbooks: choose the sheet, then pass its rows to a table. calamine reads the cells.

mod sheet;

use std::io::{self, Read};

use calamine::{Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use zip::ZipArchive;

use super::archive::{ReadSeek, Unpacked, from_zip};
use super::rows::{Body, Header};
use super::source::from_io;
use super::text::{MAX_PIECE, too_large, too_long};
use crate::read::error::{Error, ErrorKind, Place, Setting, Warning, listed, quoted};
use crate::read::memory::Memory;
use crate::read::options::ReadOptions;
use crate::read::reading::{Format, Reading};
use sheet::Sheet;

type Workbook<'a> = Xlsx<&'a mut dyn ReadSeek>;

/// calamine holds the shared texts and the styles, in no more than so many times their XML.
const HELD_PER_BYTE: u64 = 4;
/// The start of each is read to find the log.
const MAX_SHEETS: usize = 1000;

pub(super) fn read(
    mut archive: ZipArchive<&mut dyn ReadSeek>,
    options: &ReadOptions,
) -> Result<Reading, Error> {
    if options.encoding.is_some() {
        return Err(Error::new(
            ErrorKind::Option,
            "an encoding is named, but a workbook has its own",
        ));
    }
    check_parts(&mut archive, options)?;
    let mut workbook = Xlsx::new(archive.into_inner()).map_err(from_xlsx)?;
    let mut warnings = Vec::new();
    let name = choose_sheet(&mut workbook, options, &mut warnings)?;
    let head = Sheet::open(&mut workbook, &name)?.head()?;
    let no_table = || Error::invalid(format_args!("the sheet {} holds no table", quoted(&name)));
    let header = Header::find(&head, 0, options).ok_or_else(no_table)?;
    let mut body = Body::new(&head, header, options)?;
    drop(head);

    let mut sheet = Sheet::open(&mut workbook, &name)?;
    let (mut index, mut bytes) = (0, 0);
    while let Some(row) = sheet.next_row()? {
        let place = Place::Row(row.number());
        // A shared text counts each time that it is used.
        bytes += row.bytes();
        if bytes > options.max_bytes {
            return Err(too_large(options.max_bytes).at(place));
        }
        let broken = body.needed().iter().find_map(|&column| row.error(column));
        if let Some(text) = broken.filter(|_| body.is_below_header(index)) {
            return Err(
                Error::invalid(format_args!("a formula of this row gives {text}")).at(place),
            );
        }
        body.push(index, place, &|column| row.cell(column))?;
        index += 1;
    }
    let mut reading = body.finish(Format::Xlsx, warnings.into_iter())?;
    reading.sheet = Some(name);
    Ok(reading)
}

/// Unpacks every part once before calamine does, which has no limits and stops before a checksum.
fn check_parts(
    archive: &mut ZipArchive<&mut dyn ReadSeek>,
    options: &ReadOptions,
) -> Result<(), Error> {
    let mut memory = Memory::new(options.max_memory);
    let (mut total, mut buffer) = (0, vec![0; 64 << 10]);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(from_zip)?;
        let name = entry.name().map_err(from_zip)?.to_ascii_lowercase();
        let is_held = [
            ".rels",
            "workbook.xml",
            "styles.xml",
            "sharedstrings.xml",
            "theme1.xml",
        ];
        let is_held = is_held.iter().any(|ending| name.ends_with(ending));
        let mut entry = Unpacked(entry, "workbook");
        // The bytes since the last tag began.
        let mut piece = 0;
        loop {
            let count = match entry.read(&mut buffer) {
                Ok(0) => break,
                Ok(count) => count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(from_io(error)),
            };
            total += count as u64;
            if total > options.max_bytes {
                return Err(too_large(options.max_bytes));
            }
            piece = memchr::memrchr(b'<', &buffer[..count]).map_or(piece + count, |at| count - at);
            if piece > MAX_PIECE {
                return Err(too_long());
            }
            if is_held {
                memory.take(HELD_PER_BYTE * count as u64)?;
            }
        }
    }
    Ok(())
}

/// The one that the user named, or else the only one that looks like a log.
fn choose_sheet(
    workbook: &mut Workbook<'_>,
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Result<String, Error> {
    let sheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let sheets: Vec<_> = sheets.cloned().collect();
    let names = || sheets.iter().map(|sheet| &sheet.name);
    if let Some(wanted) = &options.sheet {
        let alike =
            || names().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let found = names().find(|name| *name == wanted).or_else(alike);
        return found.cloned().ok_or_else(|| {
            let message = format!(
                "there is no sheet {}, only {}",
                quoted(wanted),
                listed(names())
            );
            Error::new(ErrorKind::Option, message).with(Setting::Sheet)
        });
    }
    let ambiguous = |names: String| {
        let message = format!("the log could be in any of the sheets {names}");
        Error::new(ErrorKind::Ambiguous, message).with(Setting::Sheet)
    };
    if sheets.len() > MAX_SHEETS {
        return Err(ambiguous(listed(names())));
    }
    // Each sheet with a table, and how good a claim it has: known names, and then being visible.
    let mut tables = Vec::new();
    for sheet in &sheets {
        let head = Sheet::open(workbook, &sheet.name)?.head()?;
        if let Some(header) = Header::find(&head, 0, options) {
            tables.push((
                &sheet.name,
                (
                    header.has_known_names,
                    sheet.visible == SheetVisible::Visible,
                ),
            ));
        }
    }
    let best = tables.iter().map(|&(_, claim)| claim).max();
    let (chosen, others): (Vec<_>, Vec<_>) = tables
        .into_iter()
        .partition(|&(_, claim)| Some(claim) == best);
    let [(name, _)] = chosen[..] else {
        return Err(match best {
            Some(_) => ambiguous(listed(chosen.iter().map(|(name, _)| name))),
            None => Error::invalid("no sheet of the workbook holds a table"),
        });
    };
    if !others.is_empty() {
        let others = listed(others.iter().map(|(name, _)| name));
        let message = format!("the sheet {} is read, and not {others}", quoted(name));
        warnings.push(Warning::new(message).with(Setting::Sheet));
    }
    Ok(name.clone())
}

fn from_xlsx(error: XlsxError) -> Error {
    match error {
        XlsxError::Io(error) => from_io(error),
        other => Error::invalid(format_args!("the workbook is damaged: {other}")),
    }
}
