//! Collections of model files, in folders and zip archives.

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;
use wf2powl::{Process, ReadOptions, Unnamed};
use zip::ZipArchive;

/// An archive can hold itself.
const MAX_NESTED_ARCHIVES: usize = 4;

/// A file of a collection.
pub(crate) struct ModelFile {
    /// Its path inside its folder or archive.
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

impl ModelFile {
    pub(crate) fn read(&self, unnamed: Unnamed) -> Result<Process, wf2powl::Error> {
        Process::from_bytes(&self.bytes, &self.name, &read_options(unnamed))
    }

    /// As with `--complete-runs`.
    pub(crate) fn read_complete_runs(&self) -> Result<Process, wf2powl::Error> {
        let mut options = ReadOptions::default();
        options.complete_runs = true;
        Process::from_bytes(&self.bytes, &self.name, &options)
    }

    /// Hidden files are what archivers and editors leave behind.
    pub(crate) fn is_net(&self) -> bool {
        has_extension(&self.name, "pnml") && !self.base_name().starts_with('.')
    }

    pub(crate) fn is_epml(&self) -> bool {
        has_extension(&self.name, "epml") && !self.base_name().starts_with('.')
    }

    /// The name without its folders.
    pub(crate) fn base_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }
}

pub(crate) fn read_options(unnamed: Unnamed) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.unnamed = unnamed;
    options
}

/// The PNML files at `path`. It is an error if there are none.
pub(crate) fn nets(path: &Path) -> Result<Vec<ModelFile>> {
    let mut files = all(path)?;
    files.retain(ModelFile::is_net);
    ensure!(!files.is_empty(), "{}: no .pnml file", path.display());
    Ok(files)
}

/// The files at `path`, by name. Archives are opened, also inside folders and other archives.
pub(crate) fn all(path: &Path) -> Result<Vec<ModelFile>> {
    let about = |path: &Path| path.display().to_string();
    fs::metadata(path).with_context(|| about(path))?;
    let mut files = Vec::new();
    for entry in WalkDir::new(path) {
        let entry = entry?;
        if entry.path().is_file() {
            let name = match entry.depth() {
                0 => Path::new(entry.file_name()),
                _ => entry.path().strip_prefix(path)?,
            };
            let name = name.to_string_lossy().into_owned();
            let bytes = fs::read(entry.path()).with_context(|| about(entry.path()))?;
            add(ModelFile { name, bytes }, 0, &mut files).with_context(|| about(entry.path()))?;
        }
    }
    files.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(files)
}

/// The files of an archive, or any other file itself.
pub(crate) fn inside(file: ModelFile) -> Result<Vec<ModelFile>> {
    let mut files = Vec::new();
    add(file, 0, &mut files)?;
    Ok(files)
}

/// The entries of one archive, with any archives among them left closed.
pub(crate) fn entries(archive: &Path) -> Result<Vec<ModelFile>> {
    let read = fs::read(archive).map_err(Into::into).and_then(unzip);
    read.with_context(|| archive.display().to_string())
}

/// The file with this base name.
pub(crate) fn named<'a>(files: &'a [ModelFile], name: &str) -> Result<&'a ModelFile> {
    let file = files.iter().find(|file| file.base_name() == name);
    file.with_context(|| format!("{name} is missing"))
}

/// At most this many of the files, evenly spaced.
pub(crate) fn sample(files: Vec<ModelFile>, most: Option<u32>) -> Vec<ModelFile> {
    let all = files.len() as u64;
    let most = most.map_or(all, u64::from);
    let kept = (0..)
        .zip(files)
        .filter(|(index, _)| index * most % all < most);
    kept.map(|(_, file)| file).collect()
}

/// A folder in the workspace's `target`, which git ignores.
pub(crate) fn target(name: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    root.with_file_name("target").join(name)
}

/// Writes the files into a folder. They get numbers, as names from an archive may repeat or lead
/// out of it.
pub(crate) fn unpack(files: &[ModelFile], folder: &Path) -> Result<Vec<PathBuf>> {
    let write = |(number, file): (usize, &ModelFile)| {
        let path = folder.join(format!("{number}.pnml"));
        fs::write(&path, &file.bytes).with_context(|| path.display().to_string())?;
        Ok(path)
    };
    files.iter().enumerate().map(write).collect()
}

fn add(file: ModelFile, depth: usize, files: &mut Vec<ModelFile>) -> Result<()> {
    if !has_extension(&file.name, "zip") || file.name.starts_with("__MACOSX") {
        files.push(file);
        return Ok(());
    }
    ensure!(depth < MAX_NESTED_ARCHIVES, "archives nest too deeply");
    (unzip(file.bytes)?.into_iter()).try_for_each(|entry| add(entry, depth + 1, files))
}

fn unzip(bytes: Vec<u8>) -> Result<Vec<ModelFile>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        if entry.is_file() {
            let (name, mut bytes) = (entry.name()?.into_owned(), Vec::new());
            (entry.read_to_end(&mut bytes)).with_context(|| name.clone())?;
            files.push(ModelFile { name, bytes });
        }
    }
    Ok(files)
}

pub(crate) fn has_extension(name: &str, wanted: &str) -> bool {
    let extension = Path::new(name).extension();
    extension.is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

#[cfg(test)]
pub(crate) mod tests {
    use std::io::Write;

    use zip::write::{SimpleFileOptions, ZipWriter};

    use super::*;

    pub(crate) fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in entries {
            (archive.start_file(*name, SimpleFileOptions::default())).unwrap();
            archive.write_all(bytes).unwrap();
        }
        archive.finish().unwrap().into_inner()
    }

    #[test]
    fn nets_are_found_in_folders_and_nested_archives() {
        let folder = tempfile::tempdir().unwrap();
        let inner = zip(&[("x/b.PNML", b"2"), ("__MACOSX/x/._b.pnml", b"")]);
        let outer = zip(&[("inner.zip", &inner), ("README.txt", b"")]);
        fs::write(folder.path().join("outer.zip"), outer).unwrap();
        fs::write(folder.path().join("a.pnml"), "1").unwrap();
        let files = nets(folder.path()).unwrap();
        let found = files.iter().map(|file| (&*file.name, &*file.bytes));
        assert!(found.eq([("a.pnml", &b"1"[..]), ("x/b.PNML", b"2")]));
    }

    #[test]
    fn a_sample_is_evenly_spaced() {
        let names = |most| {
            let files = ('a'..='j').map(|name| ModelFile {
                name: name.into(),
                bytes: Vec::new(),
            });
            String::from_iter(
                sample(files.collect(), most)
                    .into_iter()
                    .map(|file| file.name),
            )
        };
        assert_eq!(
            [Some(1), Some(3), Some(11), None].map(names),
            ["a", "aeh", "abcdefghij", "abcdefghij"]
        );
    }

    #[test]
    fn a_bad_path_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let error = |path: &Path| format!("{:#}", nets(path).err().unwrap());
        assert!(error(folder.path()).ends_with("no .pnml file"));
        assert!(error(&folder.path().join("absent")).contains("absent: "));
        fs::write(folder.path().join("cut.zip"), "PK").unwrap();
        assert!(error(folder.path()).contains("cut.zip: "));
    }
}
