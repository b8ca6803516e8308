//! gzip and zip.

use std::io::{self, Cursor, Read, Seek};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use super::source::{from_io, to_io};
use crate::read::error::{Error, ErrorKind, listed};

/// The largest zip archive that is held in memory because its source cannot seek.
const MAX_HELD: u64 = 1 << 30;

pub(super) fn gunzip<T>(
    input: &mut dyn Read,
    read: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
) -> Result<T, Error> {
    read(&mut Unpacked(MultiGzDecoder::new(input), "gzip"))
}

pub(super) fn unzip_stream<T>(
    input: &mut dyn Read,
    read: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut bytes = Vec::new();
    input
        .take(MAX_HELD + 1)
        .read_to_end(&mut bytes)
        .map_err(from_io)?;
    if bytes.len() as u64 > MAX_HELD {
        let message = "a zip archive of over 1 GiB can only be read from a file of its own";
        return Err(Error::new(ErrorKind::Limit, message));
    }
    unzip(&mut Cursor::new(bytes), read)
}

pub(super) trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}

/// Reads the one log of an archive.
pub(super) fn unzip<T>(
    input: &mut dyn ReadSeek,
    read: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut archive = ZipArchive::new(input).map_err(from_zip)?;
    let name = only_log(archive.file_names().collect())?.to_owned();
    let entry = archive.by_name(&name).map_err(from_zip)?;
    read(&mut Unpacked(entry, "zip"))
}

fn only_log(mut names: Vec<&str>) -> Result<&str, Error> {
    if names
        .iter()
        .any(|name| ["[Content_Types].xml", "mimetype"].contains(name))
    {
        return Err(Error::invalid(
            "the file is a workbook or another office document: save it as CSV",
        ));
    }
    // Folders, and what macOS adds to every archive.
    names.retain(|name| {
        let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
        !file.is_empty() && !file.starts_with('.') && !name.starts_with("__MACOSX/")
    });
    let is_log = |name: &&str| {
        let name = name.to_ascii_lowercase();
        let endings = [".xes", ".mxml", ".csv", ".tsv"];
        endings
            .iter()
            .any(|ending| name.trim_end_matches(".gz").ends_with(ending))
    };
    if names.iter().any(is_log) {
        names.retain(is_log);
    }
    names.sort_unstable();
    match names[..] {
        [name] => Ok(name),
        [] => Err(Error::invalid("the zip archive holds no file")),
        _ => Err(Error::new(
            ErrorKind::Ambiguous,
            format_args!(
                "the zip archive holds several files: unpack the one to read of {}",
                listed(names)
            ),
        )),
    }
}

fn from_zip(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) => damage(&error, "zip"),
        ZipError::InvalidArchive(cause) => Error::invalid(format_args!(
            "the zip archive is cut off or damaged: {cause}"
        )),
        other => Error::invalid(format_args!(
            "the zip archive has to be unpacked first: {other}"
        )),
    }
}

/// Tells a fault of the packed data from one of the disk.
struct Unpacked<R>(R, &'static str);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            if error.kind() == io::ErrorKind::Interrupted {
                return error;
            }
            to_io(damage(&error, self.1))
        })
    }
}

fn damage(error: &io::Error, packing: &str) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => {
            Error::invalid(format_args!("the {packing} file is cut off"))
        }
        io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => {
            Error::invalid(format_args!("the {packing} file is damaged: {error}"))
        }
        _ => from_io(error),
    }
}
