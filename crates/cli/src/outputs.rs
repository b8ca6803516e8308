//! Where each result goes. No output replaces an input or another output.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Once;

use same_file::Handle;
use wf2powl::Format;

use crate::failure::Failure;
use crate::inputs::{Input, is_standard};
use crate::signals;

/// What `-o` says.
#[derive(Clone, Copy)]
pub(crate) enum Destination<'a> {
    Standard,
    File(&'a Path),
    Folder(&'a Path),
}

impl<'a> Destination<'a> {
    pub(crate) fn new(output: Option<&'a Path>, is_batch: bool) -> Result<Self, Failure> {
        let Some(path) = output.filter(|path| !is_standard(path)) else {
            return Ok(Self::Standard);
        };
        if !is_batch && !path.is_dir() && !path.to_string_lossy().ends_with(std::path::is_separator)
        {
            return Ok(Self::File(path));
        }
        if path.exists() && !path.is_dir() {
            let message = format!(
                "{}: not a folder, which several inputs or a folder need",
                path.display()
            );
            return Err(Failure::invalid(message));
        }
        Ok(Self::Folder(path))
    }

    pub(crate) fn folder(self) -> Option<&'a Path> {
        match self {
            Self::Folder(path) => Some(path),
            _ => None,
        }
    }

    fn file_for(self, input: &Input, format: Format) -> Option<PathBuf> {
        match self {
            Self::Standard => None,
            Self::File(path) => Some(path.to_owned()),
            Self::Folder(path) => Some(
                path.join(&input.relative)
                    .with_extension(format.extension()),
            ),
        }
    }
}

/// An input, and the file to write for it if there is one.
pub(crate) struct Job {
    pub(crate) input: Input,
    pub(crate) output: Result<Option<PathBuf>, Failure>,
}

/// A job whose output would clash fails alone; a `report` that would is an error of usage.
pub(crate) fn plan(
    inputs: Vec<Input>,
    destination: Destination<'_>,
    format: Format,
    report: Option<&Path>,
) -> Result<Vec<Job>, Failure> {
    // One file stands for all in a folder.
    let in_folder = destination.folder().map(|folder| folder.join("any file"));
    let file = match destination {
        Destination::File(path) => Some(path),
        _ => in_folder.as_deref(),
    };
    let reads_standard_input = inputs.iter().any(|input| is_standard(&input.path));
    for path in file.into_iter().chain(report) {
        prepare(path, reads_standard_input)?;
    }
    let files: Vec<_> = inputs
        .iter()
        .map(|input| destination.file_for(input, format))
        .collect();
    let mut resolver = Resolver::default();
    let mut real = |path: &Path| resolver.real(path);
    let targets: Vec<Option<PathBuf>> = files
        .iter()
        .map(|file| file.as_deref().map(&mut real))
        .collect();
    let report = report.map(|path| (path, real(path)));
    let mut readers = HashMap::new();
    if report.is_some() || targets.iter().any(Option::is_some) {
        let files = inputs.iter().filter(|input| !is_standard(&input.path));
        readers.extend(files.map(|input| (real(&input.path), input.name())));
    }
    let mut writers: HashMap<&Path, Vec<usize>> = HashMap::new();
    for (i, target) in targets.iter().enumerate() {
        target
            .iter()
            .for_each(|target| writers.entry(target).or_default().push(i));
    }
    if let Some((path, real)) = report
        && (readers.contains_key(&real) || writers.contains_key(&*real) && !is_device(&real))
    {
        let message = format!(
            "{}: the report would replace an input or an output",
            path.display()
        );
        return Err(Failure::invalid(message));
    }

    let clash = |i: usize| {
        let (target, shown) = (targets[i].as_deref()?, files[i].as_deref()?.display());
        let cause = match (
            readers.get(target),
            writers[target].iter().find(|&&other| other != i),
        ) {
            (Some(input), _) => format!("its output would replace the input {input}"),
            (_, Some(&other)) => {
                format!("{} would be written to {shown} too", inputs[other].name())
            }
            _ => return None,
        };
        Some(Failure::invalid(format!("{}: {cause}", inputs[i].name())))
    };
    let clashes: Vec<Option<Failure>> = (0..inputs.len()).map(clash).collect();
    let outputs = files
        .into_iter()
        .zip(clashes)
        .map(|(file, clash)| clash.map_or(Ok(file), Err));
    Ok(inputs
        .into_iter()
        .zip(outputs)
        .map(|(input, output)| Job { input, output })
        .collect())
}

/// For a command with several outputs: each must be writable, and none may replace an input or
/// another.
pub(crate) fn keep_apart(inputs: &[&Path], outputs: &[&Path]) -> Result<(), Failure> {
    let mut resolver = Resolver::default();
    let files = inputs.iter().filter(|path| !is_standard(path));
    let mut taken: Vec<PathBuf> = files.map(|path| resolver.real(path)).collect();
    for output in outputs.iter().filter(|path| !is_standard(path)) {
        let real = resolver.real(output);
        if taken.contains(&real) && !is_device(&real) {
            let output = output.display();
            return Err(Failure::invalid(format!(
                "{output}: it would replace an input or another output"
            )));
        }
        taken.push(real);
        prepare(output, inputs.iter().any(|path| is_standard(path)))?;
    }
    Ok(())
}

/// What is done for an output before the work, which may be long.
fn prepare(output: &Path, reads_standard_input: bool) -> Result<(), Failure> {
    static GUARD: Once = Once::new();
    // Only a plain file is opened to compare it: opening a pipe would wait for its other end.
    let is_input = || Some(Handle::from_path(output).ok()? == Handle::stdin().ok()?);
    if reads_standard_input && output.is_file() && is_input() == Some(true) {
        let message = format!(
            "{}: it would replace the file on standard input",
            output.display()
        );
        return Err(Failure::invalid(message));
    }
    GUARD.call_once(signals::discard_drafts_on_interrupt);
    Ok(wf2powl::check_writable(output)?)
}

/// Such as a terminal, a pipe or `/dev/null`, which several outputs can share.
fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|own| !own.is_file())
}

/// Makes the folders that an output lies in.
pub(crate) fn make_room(path: &Path) -> Result<(), Failure> {
    let Some(folder) = path.parent().filter(|folder| !folder.is_dir()) else {
        return Ok(());
    };
    std::fs::create_dir_all(folder)
        .map_err(|error| Failure::invalid(format!("{}: {error}", folder.display())))
}

/// Gives one spelling to each file, whether it exists or not. Each folder is looked up once.
#[derive(Default)]
struct Resolver(HashMap<PathBuf, PathBuf>);

impl Resolver {
    fn real(&mut self, path: &Path) -> PathBuf {
        // Links and a file system that ignores case both give an existing file other spellings.
        if path
            .symlink_metadata()
            .is_ok_and(|own| own.is_symlink() || cfg!(not(target_os = "linux")))
            && let Ok(real) = path.canonicalize()
        {
            return real;
        }
        let folder = path.parent().unwrap_or(path);
        let real = self
            .0
            .entry(folder.to_owned())
            .or_insert_with(|| real_folder(folder));
        real.join(path.file_name().unwrap_or_default())
    }
}

/// Resolves step by step, as a folder that is yet to be made may be followed by `..`.
fn real_folder(folder: &Path) -> PathBuf {
    let mut real = std::env::current_dir().unwrap_or_default();
    for step in folder.components() {
        if step == std::path::Component::ParentDir {
            real.pop();
        } else {
            real.push(step);
        }
        real = real.canonicalize().unwrap_or(real);
    }
    real
}
