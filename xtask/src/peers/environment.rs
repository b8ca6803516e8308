//! A virtual environment with the pinned peers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::files;

const REQUIREMENTS: &str = include_str!("../../peers/requirements.txt");

/// Its interpreter. The environment is made if it is absent or has other pins.
pub(super) fn python(is_offline: bool) -> Result<PathBuf> {
    let folder = files::target("peers");
    let (system, own) = if cfg!(windows) {
        ("python", "Scripts/python.exe")
    } else {
        ("python3", "bin/python")
    };
    let (python, installed) = (folder.join(own), folder.join("installed.txt"));
    if python.exists() && fs::read_to_string(&installed).is_ok_and(|pins| pins == REQUIREMENTS) {
        return Ok(python);
    }
    ensure!(
        !is_offline,
        "the peers are not installed: leave out --offline, or give --python"
    );
    eprintln!("Installing the peers in {}", folder.display());
    run(Command::new(system)
        .args(["-m", "venv", "--clear"])
        .arg(&folder))?;
    run(Command::new(&python)
        .args([
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "--no-compile",
        ])
        .arg("--requirement")
        .arg(file("requirements.txt")))?;
    fs::write(installed, REQUIREMENTS)?;
    Ok(python)
}

/// `powl 2.3.7`, for `powl`.
pub(super) fn pin(package: &str) -> String {
    let mut pins = REQUIREMENTS
        .lines()
        .filter_map(|line| line.split_once("=="));
    let version = pins.find(|pin| pin.0 == package).map_or("", |pin| pin.1);
    format!("{package} {version}")
}

/// A file of the folder `xtask/peers`.
pub(super) fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("peers")
        .join(name)
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("{command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}
