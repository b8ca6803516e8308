//! The nets of a figshare article.

use std::fs;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::eval::download::{Cache, Checksum, fetch};
use crate::files::{self, ModelFile};

const PAGE_SIZE: usize = 100;
/// Far more than one file for each net would take.
const MAX_PAGES: usize = 1_000;

#[derive(PartialEq, Deserialize, Serialize)]
struct Attachment {
    name: String,
    size: u64,
    download_url: String,
    computed_md5: String,
}

/// The article's PNML files, loose or in zip archives.
pub(super) fn nets(article: &str, cache: &Cache) -> Result<Vec<ModelFile>> {
    let check = |list: &[u8]| relevant(list).map(drop);
    let list = cache.get("files.json", || list_files(article), check)?;
    let mut nets = Vec::new();
    for (number, file) in relevant(&fs::read(list)?)?.into_iter().enumerate() {
        // The name comes from the server, so it is not used as a path.
        let download = || fetch(&file.name, &file.download_url, Some(file.size));
        let check = |bytes: &[u8]| Checksum::Md5(&file.computed_md5).check(bytes);
        let path = cache.get(&format!("benchmark-{number}"), download, check);
        let bytes = fs::read(path.with_context(|| file.name.clone())?)?;
        let name = file.name;
        nets.extend(files::inside(ModelFile { name, bytes })?);
    }
    nets.retain(ModelFile::is_net);
    ensure!(!nets.is_empty(), "its archives hold no .pnml file");
    Ok(nets)
}

/// All pages of the list of files as one JSON array. The article's own record names ten at most.
fn list_files(article: &str) -> Result<Vec<u8>> {
    let mut all: Vec<Attachment> = Vec::new();
    for page in 1..=MAX_PAGES {
        let url = format!("{article}/files?page={page}&page_size={PAGE_SIZE}");
        let listed = fetch("the list of files", &url, None)?;
        let mut listed: Vec<Attachment> = serde_json::from_slice(&listed).context(url)?;
        // A server may make its pages shorter than asked, or ignore their numbers. So the list
        // ends with the first page that has nothing new.
        listed.retain(|file| !all.contains(file));
        if listed.is_empty() {
            return Ok(serde_json::to_vec(&all)?);
        }
        all.extend(listed);
    }
    bail!("the list of files has over {MAX_PAGES} pages")
}

fn relevant(list: &[u8]) -> Result<Vec<Attachment>> {
    let mut files: Vec<Attachment> = serde_json::from_slice(list)?;
    files.retain(|file| {
        files::has_extension(&file.name, "zip") || files::has_extension(&file.name, "pnml")
    });
    ensure!(!files.is_empty(), "it lists no .zip or .pnml file");
    Ok(files)
}
