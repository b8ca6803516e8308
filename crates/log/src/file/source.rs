//! The bytes of a file: progress, and our errors on their way through `io::Read`.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::ControlFlow;

use crate::read::error::{Error, ErrorKind};

/// How far the reading of a file has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The bytes read so far, as they are on disk.
    pub done: u64,
    /// The size of the file, unless it is a pipe.
    pub total: Option<u64>,
}

pub(super) struct Watched<'a> {
    file: File,
    progress: Progress,
    watch: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
}

impl<'a> Watched<'a> {
    pub(super) fn new(
        file: File,
        total: Option<u64>,
        watch: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Self {
        let progress = Progress { done: 0, total };
        Self {
            file,
            progress,
            watch,
        }
    }
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        // Some bytes of a zip archive are read twice.
        let done = self.progress.done + count as u64;
        self.progress.done = done.min(self.progress.total.unwrap_or(done));
        if (self.watch)(self.progress).is_break() {
            return Err(to_io(Error::new(
                ErrorKind::Cancelled,
                "the reading was stopped",
            )));
        }
        Ok(count)
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

pub(super) fn to_io(error: Error) -> io::Error {
    io::Error::other(error)
}

/// The error that [`to_io`] wrapped, or else that of the system.
pub(super) fn from_io(error: impl std::borrow::Borrow<io::Error>) -> Error {
    let error = error.borrow();
    let ours = error.get_ref().and_then(|inner| inner.downcast_ref());
    ours.cloned().unwrap_or_else(|| Error::of_system(error))
}
