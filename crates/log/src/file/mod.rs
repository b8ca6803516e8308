//! Reading a file: unpack it, decode it, and tell its format by its content.

#[cfg(feature = "archives")]
mod archive;
#[cfg(feature = "csv")]
pub(crate) mod csv;
mod encoding;
#[cfg(feature = "xml")]
mod mxml;
#[cfg(feature = "xml")]
mod plain;
#[cfg(feature = "csv")]
mod records;
#[cfg(feature = "csv")]
mod rows;
mod source;
#[cfg(feature = "xml")]
mod tags;
mod text;
#[cfg(feature = "xml")]
mod xes;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use crate::read::error::{Error, ErrorKind};
use crate::read::options::ReadOptions;
use crate::read::reading::Reading;
pub use source::Progress;
use source::{Watched, from_io};
use text::Text;

/// Reads an XES, MXML, CSV or Excel log, plain or in gzip or zip. Nothing is held in memory but the
/// log itself, and a zip archive or workbook, whose directory is at its end: [`read_path`] streams
/// that too.
///
/// # Errors
/// The input is no log, is damaged or cut off, can be read in several ways, or is past a limit.
pub fn read(mut input: impl Read, options: &ReadOptions) -> Result<Reading, Error> {
    unpack(&mut input, options, 0)
}

/// Reads a file as [`read()`] does. Its name plays no part.
///
/// # Errors
/// As for [`read()`], or the file cannot be opened.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Reading, Error> {
    read_path_with(path, options, |_| ControlFlow::Continue(()))
}

/// Reads a file as [`read_path`] does, and tells `watch` how far it has come, which can stop it.
///
/// # Errors
/// As for [`read_path`], or [`ErrorKind::Cancelled`].
pub fn read_path_with(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Reading, Error> {
    read_file(path.as_ref(), options, &mut watch)
}

fn read_file(
    path: &Path,
    options: &ReadOptions,
    watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<Reading, Error> {
    let file = File::open(path).map_err(from_io)?;
    let metadata = file.metadata().map_err(from_io)?;
    let mut file = Watched::new(file, metadata.is_file().then_some(metadata.len()), watch);
    let head = head(&mut file)?;
    #[cfg(feature = "archives")]
    if metadata.is_file() && head.starts_with(ZIP) {
        return archive::unzip(&mut file, options, |entry| unpack(entry, options, 1));
    }
    unpack(&mut head.as_slice().chain(file), options, 0)
}

const GZIP: &[u8] = b"\x1f\x8b";
const ZIP: &[u8] = b"PK\x03\x04";

/// A tar archive has no mark at its start, but one of these in its first header.
const TAR_MARKS: [&[u8]; 2] = [b"ustar\x0000", b"ustar  \0"];
const TAR_MARK_AT: usize = 257;

/// Files that people take for logs, by their first bytes.
const FOREIGN: [(&[u8], &str); 9] = [
    (
        b"\xd0\xcf\x11\xe0",
        "an old or encrypted Excel workbook: save it as CSV, or as .xlsx with no password",
    ),
    (
        b"PAR1",
        "a Parquet file: save it as CSV, or give it to the Python package as a data frame",
    ),
    (b"SQLite format 3\0", "a database: export its events as CSV"),
    (b"PK\x05\x06", "an empty zip archive"),
    (b"BZh91AY", "packed with bzip2: unpack it first"),
    (b"\xfd7zXZ", "packed with xz: unpack it first"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd: unpack it first"),
    (b"7z\xbc\xaf", "packed with 7-Zip: unpack it first"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer: fetch the log with `git lfs pull`",
    ),
];

fn head(input: &mut dyn Read) -> Result<Vec<u8>, Error> {
    let mut head = Vec::new();
    input
        .take((TAR_MARK_AT + TAR_MARKS[0].len()) as u64)
        .read_to_end(&mut head)
        .map_err(from_io)?;
    Ok(head)
}

/// `depth` counts the archives around the input.
fn unpack(input: &mut dyn Read, options: &ReadOptions, depth: usize) -> Result<Reading, Error> {
    const MAX_DEPTH: usize = 3;
    let head = head(input)?;
    let mut input = head.as_slice().chain(input);
    if let Some((_, what)) = FOREIGN.iter().find(|(mark, _)| head.starts_with(mark)) {
        return Err(Error::invalid(format_args!("the file is {what}")));
    }
    if head
        .get(TAR_MARK_AT..)
        .is_some_and(|mark| TAR_MARKS.contains(&mark))
    {
        return Err(Error::invalid(
            "the file is a tar archive: unpack it first, with `tar xf`",
        ));
    }
    if !head.starts_with(GZIP) && !head.starts_with(ZIP) {
        options.refuse_sheet()?;
        return parse(Text::new(&mut input, options)?, options);
    }
    if depth == MAX_DEPTH {
        let message = format!("the log is packed more than {MAX_DEPTH} times over");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    #[cfg(feature = "archives")]
    {
        let inner = |entry: &mut dyn Read| unpack(entry, options, depth + 1);
        if head.starts_with(GZIP) {
            archive::gunzip(&mut input, inner)
        } else {
            archive::unzip_stream(&mut input, options, inner)
        }
    }
    #[cfg(not(feature = "archives"))]
    Err(without("gzip and zip"))
}

fn parse(mut text: Text<'_>, options: &ReadOptions) -> Result<Reading, Error> {
    let head = text.head()?.trim_start();
    if head.is_empty() {
        return Err(Error::invalid("the file is empty"));
    }
    if head
        .trim_start_matches(['[', ' ', '\n', '\t'])
        .starts_with('{')
    {
        return Err(Error::invalid(
            "the file is JSON, but a log is XES, MXML or CSV",
        ));
    }
    let mut reading = if head.starts_with('<') {
        parse_xml(&mut text, options)?
    } else {
        parse_csv(&mut text, options)?
    };
    reading.warnings.splice(..0, text.warning());
    Ok(reading)
}

#[cfg(feature = "xml")]
fn parse_xml(text: &mut Text<'_>, options: &ReadOptions) -> Result<Reading, Error> {
    let mut tags = tags::Tags::new(text);
    let root = tags.root()?;
    let reading = match root.as_str() {
        "log" => xes::read(&mut tags, options)?,
        "WorkflowLog" => mxml::read(&mut tags, options)?,
        "pnml" | "definitions" | "ptml" => {
            return Err(tags.error(format_args!("<{root}> starts a model, not an event log")));
        }
        _ => {
            let root = crate::read::error::quoted(&root);
            return Err(tags.error(format_args!(
                "the root element is {root}, not <log> as in XES or <WorkflowLog> as in MXML"
            )));
        }
    };
    tags.finish()?;
    Ok(reading)
}

#[cfg(not(feature = "xml"))]
fn parse_xml(_: &mut Text<'_>, _: &ReadOptions) -> Result<Reading, Error> {
    Err(without("XES and MXML"))
}

#[cfg(feature = "csv")]
use csv::read as parse_csv;

#[cfg(not(feature = "csv"))]
fn parse_csv(_: &mut Text<'_>, _: &ReadOptions) -> Result<Reading, Error> {
    Err(without("CSV"))
}

#[cfg(not(all(feature = "archives", feature = "csv", feature = "xml")))]
fn without(what: &str) -> Error {
    Error::invalid(format_args!(
        "this program was built without support for {what}"
    ))
}
