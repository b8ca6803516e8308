//! From arguments to the files that they stand for.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};
use wf2powl::{Format, Process, ReadOptions};

use crate::failure::Failure;

const MODEL_EXTENSIONS: [&str; 6] = ["pnml", "apnml", "bpmn", "bpmn2", "ptml", "powl"];
/// A file with one of these is a model file only if its start says so.
const GENERAL_EXTENSIONS: [&str; 2] = ["xml", "json"];

pub(crate) struct Input {
    pub(crate) path: PathBuf,
    /// Its path below the folder that was searched, or else its file name.
    pub(crate) relative: PathBuf,
}

impl Input {
    pub(crate) fn file(path: &Path) -> Self {
        let name = path.file_name().filter(|_| !is_standard(path));
        Self {
            path: path.to_owned(),
            relative: name.unwrap_or("stdin".as_ref()).into(),
        }
    }

    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub(crate) fn read(&self, options: &ReadOptions) -> Result<Process, Failure> {
        Ok(if is_standard(&self.path) {
            Process::from_reader(std::io::stdin().lock(), "standard input", options)?
        } else {
            Process::open(&self.path, options)?
        })
    }
}

/// Whether a path is `-`.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn is_batch(arguments: &[PathBuf]) -> bool {
    arguments.len() > 1 || arguments.iter().any(|path| is_folder(path))
}

/// The files in argument order, and those of a folder by name. An `output` folder inside an input
/// folder is not searched, so that a second run does what the first did.
pub(crate) fn expand(arguments: &[PathBuf], output: Option<&Path>) -> Result<Vec<Input>, Failure> {
    if arguments.iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(Failure::invalid("standard input can be read only once"));
    }
    let output = output.and_then(|path| path.canonicalize().ok());
    let mut inputs = Vec::new();
    for argument in arguments {
        if is_folder(argument) {
            inputs.extend(search(argument, output.as_deref()))
        } else {
            inputs.push(Input::file(argument))
        }
    }
    if inputs.is_empty() {
        let folders: Vec<String> = arguments
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        return Err(Failure::invalid(format!(
            "{}: no PNML, BPMN, PTML or .powl file",
            folders.join(", ")
        )));
    }
    Ok(inputs)
}

fn is_folder(path: &Path) -> bool {
    !is_standard(path) && path.is_dir()
}

fn search(folder: &Path, skipped: Option<&Path>) -> Vec<Input> {
    let is_wanted = |entry: &DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_skipped =
            || skipped.is_some_and(|path| entry.path().canonicalize().is_ok_and(|own| own == path));
        entry.depth() == 0 || !(is_hidden || entry.file_type().is_dir() && is_skipped())
    };
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let paths = entries
        .into_iter()
        .filter_entry(is_wanted)
        .filter_map(|entry| match entry {
            Ok(entry) => {
                (entry.file_type().is_file() && is_model(entry.path())).then(|| entry.into_path())
            }
            Err(error) if error.loop_ancestor().is_some() => None,
            // Reading what could not be searched reports the cause in its turn.
            Err(error) => error
                .path()
                .filter(|path| path.is_dir() || is_model(path))
                .map(Path::to_owned),
        });
    let input = |path: PathBuf| Input {
        relative: path.strip_prefix(folder).unwrap_or(&path).to_owned(),
        path,
    };
    paths.map(input).collect()
}

fn is_model(path: &Path) -> bool {
    let extension = path.extension().and_then(OsStr::to_str).unwrap_or("");
    let is_among = |list: &[&str]| {
        list.iter()
            .any(|known| known.eq_ignore_ascii_case(extension))
    };
    is_among(&MODEL_EXTENSIONS) || is_among(&GENERAL_EXTENSIONS) && starts_like_a_model(path)
}

fn starts_like_a_model(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut start));
    read.is_err()
        || match Format::of_content(&start) {
            Some(Format::Powl) => String::from_utf8_lossy(&start).contains("powl"),
            format => format.is_some(),
        }
}
