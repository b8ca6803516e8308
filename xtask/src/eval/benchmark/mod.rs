//! Where the nets of Experiment 2 are published.

use anyhow::{Result, ensure};
use serde::Deserialize;

use super::download::{Cache, Checksum};
use crate::files::{self, ModelFile};

pub(super) struct Sources<'a> {
    /// The figshare record of the whole set, which lists its files with their checksums.
    article: &'a str,
    /// The synthetic nets alone.
    mirror: &'a str,
    mirror_size: u64,
    mirror_sha256: &'a str,
}

pub(super) const PUBLISHED: Sources<'static> = Sources {
    article: "https://api.figshare.com/v2/articles/21937259",
    mirror: "https://raw.githubusercontent.com/processquerying/PQL/\
        670b5b8b29d958b34490bc475754b3eac64a97b2/\
        pnml/1000%20synthetic%20sound%20workflow%20systems.zip",
    mirror_size: 2_584_631,
    mirror_sha256: "c6646a7db72ce2ce72b46fab384f54bf356e1e5cc3715413ed7aef7e43372b23",
};

#[derive(Deserialize)]
struct Article {
    files: Vec<Attachment>,
}

#[derive(Deserialize)]
struct Attachment {
    name: String,
    size: u64,
    download_url: String,
    computed_md5: String,
}

/// The whole set, or else the synthetic nets. Each source that fails gets a warning.
pub(super) fn nets(sources: &Sources<'_>, cache: &Cache) -> Option<Vec<ModelFile>> {
    let warn = |what: &str, error| eprintln!("warning: cannot get {what}: {error:#}");
    let whole = whole(sources, cache).map_err(|error| warn("the whole benchmark", error));
    let part = |()| synthetic(sources, cache).map_err(|error| warn("its synthetic nets", error));
    whole.or_else(part).ok()
}

fn whole(sources: &Sources<'_>, cache: &Cache) -> Result<Vec<ModelFile>> {
    let check = |bytes: &[u8]| archives(bytes).map(drop);
    let record = cache.get("article.json", sources.article, None, check)?;
    let mut nets = Vec::new();
    for (number, archive) in archives(&std::fs::read(record)?)?.iter().enumerate() {
        let check = |bytes: &[u8]| Checksum::Md5(&archive.computed_md5).check(bytes);
        let name = format!("benchmark-{number}.zip");
        let path = cache.get(&name, &archive.download_url, Some(archive.size), check)?;
        nets.extend(files::all(&path)?.into_iter().filter(ModelFile::is_net));
    }
    ensure!(!nets.is_empty(), "its archives hold no .pnml file");
    Ok(nets)
}

fn archives(record: &[u8]) -> Result<Vec<Attachment>> {
    let Article { mut files } = serde_json::from_slice(record)?;
    files.retain(|file| file.name.to_lowercase().ends_with(".zip"));
    ensure!(!files.is_empty(), "the record lists no zip archive");
    Ok(files)
}

fn synthetic(sources: &Sources<'_>, cache: &Cache) -> Result<Vec<ModelFile>> {
    let check = |bytes: &[u8]| Checksum::Sha256(sources.mirror_sha256).check(bytes);
    let size = Some(sources.mirror_size);
    files::nets(&cache.get("synthetic.zip", sources.mirror, size, check)?)
}

#[cfg(test)]
mod tests;
