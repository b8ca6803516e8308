//! Files that appear whole or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use wf2powl_model::Model;

use crate::{Cause, Error, Format};

/// The drafts that are being written. `None` once they were discarded.
static DRAFTS: Mutex<Option<BTreeSet<PathBuf>>> = Mutex::new(Some(BTreeSet::new()));

/// Writes a model to a file, which appears whole or not at all.
///
/// # Errors
/// As for [`write`](crate::write()). A file that was there is then unchanged.
pub fn save(model: &Model, format: Format, path: impl AsRef<Path>) -> Result<(), Error> {
    replace(path.as_ref(), |file| crate::write(model, format, file))
}

/// Writes bytes to a file, which appears whole or not at all.
///
/// # Errors
/// The file cannot be written.
pub fn save_bytes(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
    replace(path.as_ref(), |file| {
        file.write_all(bytes).map_err(|error| Error::new("", error))
    })
}

/// Finds out before long work whether its result could be saved, once the missing folders of the
/// path are made. It leaves nothing behind.
///
/// # Errors
/// The path is a folder, lies in a file, or lies in a folder that takes no new file.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let failed = |error: io::Error| Error::new(&path.display().to_string(), error);
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(fs::Metadata::is_dir)
        || path.to_string_lossy().ends_with(std::path::is_separator)
    {
        return Err(failed(io::ErrorKind::IsADirectory.into()));
    }
    // Opening a pipe would wait for its reader, and closing it would end that.
    if old.is_some_and(|old| !old.is_file()) || descriptor_of(path).is_some() {
        return Ok(());
    }
    let target = target_of(path).map_err(failed)?;
    let mut folders = target.ancestors().skip(1);
    let folder = folders
        .find(|folder| folder.exists())
        .unwrap_or(Path::new(""));
    Draft::create(folder).map(drop).map_err(failed)
}

/// Removes the hidden drafts of the files that are being saved, and lets no further one begin. It
/// is for a program that is about to end on a signal, which runs no destructor.
pub fn discard_drafts() {
    for draft in drafts().take().into_iter().flatten() {
        // There is nobody left to tell of a failure.
        let _ = fs::remove_file(draft);
    }
}

pub(crate) fn replace<T>(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<T, Error>,
) -> Result<T, Error> {
    let _span = tracing::debug_span!("write").entered();
    let name = path.display().to_string();
    let failed = |error: io::Error| Error::new(&name, error);
    let write = |file: &mut File| {
        write(file).map_err(|error| {
            if let Cause::Io(_) = error.cause() {
                error.about(&name)
            } else {
                error
            }
        })
    };

    if let Some(descriptor) = descriptor_of(path) {
        return write(&mut reopen(path, descriptor).map_err(failed)?);
    }
    // Renaming would put a plain file in place of a device, a pipe or a link.
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut File::create(path).map_err(failed)?);
    }
    let target = target_of(path).map_err(failed)?;
    let (draft, mut file) = Draft::create(target.parent().unwrap_or(&target)).map_err(failed)?;
    let written = write(&mut file)?;
    if let Some(old) = old {
        file.set_permissions(old.permissions()).map_err(failed)?;
    }
    drop(file);
    draft.rename(&target).map_err(failed)?;
    Ok(written)
}

fn target_of(path: &Path) -> io::Result<PathBuf> {
    if path.is_symlink() && path.exists() {
        path.canonicalize()
    } else {
        Ok(path.to_owned())
    }
}

/// The number of the open file that a path such as `/dev/stdout` or `/dev/fd/3` stands for.
fn descriptor_of(path: &Path) -> Option<u32> {
    const MAX_LINKS: usize = 8;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let mut links = std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS);
    links.find_map(|link| {
        let number = link.file_name()?.to_str()?.parse().ok()?;
        let folder = link.parent()?.canonicalize().ok()?;
        (folder == Path::new("/dev/fd").canonicalize().ok()?).then_some(number)
    })
}

/// The shell has opened that file, perhaps with `>>`, so what is in it must stay.
#[cfg_attr(
    not(unix),
    expect(unused_variables, reason = "only Unix has such paths")
)]
fn reopen(path: &Path, descriptor: u32) -> io::Result<File> {
    // A duplicate shares its position with what the program prints.
    #[cfg(unix)]
    match descriptor {
        1 => {
            return Ok(std::os::fd::AsFd::as_fd(&io::stdout())
                .try_clone_to_owned()?
                .into());
        }
        2 => {
            return Ok(std::os::fd::AsFd::as_fd(&io::stderr())
                .try_clone_to_owned()?
                .into());
        }
        _ => {}
    }
    File::options().append(true).open(path)
}

/// A hidden file, which is removed unless it gets its final name.
struct Draft(PathBuf);

impl Draft {
    fn create(folder: &Path) -> io::Result<(Self, File)> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let path = folder.join(format!(".wf2powl-{}-{count}.tmp", std::process::id()));
        // The lock is held until the file is listed, so that none escapes `discard_drafts`.
        let mut drafts = drafts();
        let drafts = drafts.as_mut().ok_or(io::ErrorKind::Interrupted)?;
        let file = File::create_new(&path)?;
        drafts.insert(path.clone());
        Ok((Self(path), file))
    }

    fn rename(self, target: &Path) -> io::Result<()> {
        fs::rename(&self.0, target)?;
        self.strike_off();
        Ok(())
    }

    /// Says whether it was still listed.
    fn strike_off(&self) -> bool {
        drafts()
            .as_mut()
            .is_some_and(|drafts| drafts.remove(&self.0))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if self.strike_off() {
            // The error that left it unfinished is the one to report.
            let _ = fs::remove_file(&self.0);
        }
    }
}

fn drafts() -> MutexGuard<'static, Option<BTreeSet<PathBuf>>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}
