//! gzip and zip.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};

use flate2::bufread::GzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use super::source::{from_io, to_io};
use crate::read::error::{Error, ErrorKind, listed};
use crate::read::options::ReadOptions;
use crate::read::reading::Reading;

/// The largest zip archive that is held in memory because its source cannot seek.
const MAX_HELD: u64 = 1 << 30;

pub(super) fn gunzip<T>(
    input: &mut dyn Read,
    read: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
) -> Result<T, Error> {
    const BUFFER_BYTES: usize = 32 << 10;
    let first = GzDecoder::new(BufReader::with_capacity(BUFFER_BYTES, input));
    read(&mut Unpacked(Members(Some(first)), "gzip"))
}

/// The members of a gzip file, one after another. Zeros after one are padding, as for `gzip`.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut();
            while let zeros @ 1.. = rest
                .fill_buf()?
                .iter()
                .take_while(|&&byte| byte == 0)
                .count()
            {
                rest.consume(zeros);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            let next = self.0.take().filter(|_| has_more);
            self.0 = next.map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

pub(super) fn unzip_stream(
    input: &mut dyn Read,
    options: &ReadOptions,
    read: impl FnOnce(&mut dyn Read) -> Result<Reading, Error>,
) -> Result<Reading, Error> {
    let mut bytes = Vec::new();
    input
        .take(MAX_HELD + 1)
        .read_to_end(&mut bytes)
        .map_err(from_io)?;
    if bytes.len() as u64 > MAX_HELD {
        let message = "a zip archive of over 1 GiB can only be read from a file of its own";
        return Err(Error::new(ErrorKind::Limit, message));
    }
    unzip(&mut Cursor::new(bytes), options, read)
}

pub(super) trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}

/// Reads the one log of an archive, or the workbook that the archive is.
pub(super) fn unzip(
    input: &mut dyn ReadSeek,
    #[cfg_attr(
        not(feature = "xlsx"),
        expect(unused_variables, reason = "only workbooks need them")
    )]
    options: &ReadOptions,
    read: impl FnOnce(&mut dyn Read) -> Result<Reading, Error>,
) -> Result<Reading, Error> {
    let mut archive = ZipArchive::new(input).map_err(from_zip)?;
    let names = archive.file_names().map(|name| name.map(String::from));
    let names = names.collect::<Result<Vec<_>, _>>().map_err(from_zip)?;
    let has = |part: &str| {
        names
            .iter()
            .any(|name| name.replace('\\', "/").eq_ignore_ascii_case(part))
    };
    #[cfg(feature = "xlsx")]
    if has("xl/workbook.xml") {
        return super::xlsx::read(archive, options);
    }
    if has("[Content_Types].xml") || has("mimetype") {
        let way_on = if cfg!(feature = "xlsx") {
            "CSV or .xlsx"
        } else {
            "CSV"
        };
        let message = format!(
            "the file is an office document of a kind that cannot be read: save it as {way_on}"
        );
        return Err(Error::invalid(message));
    }
    let name = only_log(names.iter().map(String::as_str).collect())?;
    let position = names
        .iter()
        .position(|other| other == name)
        .expect("it is one of the names");
    let entry = archive.by_index(position).map_err(from_zip)?;
    read(&mut Unpacked(entry, "zip"))
}

fn only_log(mut names: Vec<&str>) -> Result<&str, Error> {
    // Folders, and what macOS adds to every archive.
    names.retain(|name| {
        let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
        !file.is_empty() && !file.starts_with('.') && !name.starts_with("__MACOSX/")
    });
    let is_log = |name: &&str| {
        let name = name.to_ascii_lowercase();
        let endings = [".xes", ".mxml", ".csv", ".tsv", ".xlsx"];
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

pub(super) fn from_zip(error: ZipError) -> Error {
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
pub(super) struct Unpacked<R>(pub(super) R, pub(super) &'static str);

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
