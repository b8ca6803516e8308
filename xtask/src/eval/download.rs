//! Files that are downloaded once, and checked each time. `curl` does the transfer, so the user's
//! proxies and certificates apply.

use std::fs;
use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use md5::Md5;
use sha2::{Digest, Sha256};

use crate::progress;

pub(super) struct Cache {
    pub(super) folder: PathBuf,
    pub(super) is_offline: bool,
}

/// In hexadecimal.
#[derive(Clone, Copy)]
pub(super) enum Checksum<'a> {
    Md5(&'a str),
    Sha256(&'a str),
}

impl Cache {
    /// The file `name` of the cache, which is downloaded if it is absent or fails `check`. Only
    /// what passes is kept.
    pub(super) fn get(
        &self,
        name: &str,
        download: impl FnOnce() -> Result<Vec<u8>>,
        check: impl Fn(&[u8]) -> Result<()>,
    ) -> Result<PathBuf> {
        let path = self.folder.join(name);
        if fs::read(&path).is_ok_and(|bytes| check(&bytes).is_ok()) {
            return Ok(path);
        }
        ensure!(!self.is_offline, "not in the cache, and --offline is given");
        let bytes = download()?;
        check(&bytes)?;
        fs::create_dir_all(&self.folder).with_context(|| self.folder.display().to_string())?;
        wf2powl::save_bytes(&path, &bytes)?;
        Ok(path)
    }
}

impl Checksum<'_> {
    pub(super) fn check(self, bytes: &[u8]) -> Result<()> {
        let (wanted, found) = match self {
            Self::Md5(wanted) => (wanted, format!("{:x}", Md5::digest(bytes))),
            Self::Sha256(wanted) => (wanted, format!("{:x}", Sha256::digest(bytes))),
        };
        ensure!(
            found.eq_ignore_ascii_case(wanted),
            "the checksum is {found}, not {wanted}"
        );
        Ok(())
    }
}

/// The body at `url`. The progress bar shows `name`, and runs up to `size`.
pub(super) fn fetch(name: &str, url: &str, size: Option<u64>) -> Result<Vec<u8>> {
    transfer(name, url, size).with_context(|| url.to_owned())
}

fn transfer(name: &str, url: &str, size: Option<u64>) -> Result<Vec<u8>> {
    let mut curl = Command::new("curl");
    curl.args([
        "--fail",
        "--silent",
        "--show-error",
        "--location",
        "--globoff",
    ])
    .args(["--proto", "=http,https", "--connect-timeout", "15"])
    .args(["--speed-limit", "1", "--speed-time", "60", "--url", url]);
    if url.starts_with("http://127.0.0.1:") {
        curl.args(["--noproxy", "*"]);
    }
    let curl = curl.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut curl = curl.context("cannot run curl")?;
    let (body, mut bytes) = (curl.stdout.take().context("no pipe")?, Vec::new());
    let read = progress::bytes(name, size)
        .wrap_read(body)
        .read_to_end(&mut bytes);
    let output = curl.wait_with_output()?;
    read?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", message.trim());
    Ok(bytes)
}
