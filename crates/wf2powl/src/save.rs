//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use wf2powl_model::Model;

use crate::{Cause, Error, Format};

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

pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), Error>,
) -> Result<(), Error> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let _span = tracing::debug_span!("write").entered();
    let name = path.display().to_string();
    let failed = |error: std::io::Error| Error::new(&name, error);
    let write = |file: &mut File| {
        write(file).map_err(|error| {
            if let Cause::Io(_) = error.cause() {
                error.about(&name)
            } else {
                error
            }
        })
    };

    // Renaming would put a plain file in place of a device, a pipe or a link.
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut File::create(path).map_err(failed)?);
    }
    let target = if old.is_some() && path.is_symlink() {
        path.canonicalize().map_err(failed)?
    } else {
        path.to_owned()
    };
    let count = COUNT.fetch_add(1, Ordering::Relaxed);
    let draft = target.with_file_name(format!(".wf2powl-{}-{count}.tmp", std::process::id()));
    let mut file = File::create_new(&draft).map_err(failed)?;
    let written = write(&mut file).and_then(|()| {
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))
            .map_err(failed)
    });
    drop(file);
    let done = written.and_then(|()| fs::rename(&draft, &target).map_err(failed));
    if done.is_err() {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    }
    done
}
