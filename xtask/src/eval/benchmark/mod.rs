//! The nets of Experiment 2: those that the user supplies, or else the published ones.

mod figshare;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::download::{Cache, Checksum, fetch};
use super::sap;
use crate::files::{self, ModelFile};

#[derive(Default)]
pub(super) struct Benchmark {
    pub(super) nets: Vec<ModelFile>,
    /// How many of them are rebuilt from EPCs.
    pub(super) rebuilt: usize,
}

pub(super) struct Sources<'a> {
    /// The figshare article of the whole set.
    article: &'a str,
    synthetic: Pinned<'a>,
    /// The SAP R/3 reference model. It is for non-commercial use, so it is never committed.
    epcs: Pinned<'a>,
}

/// A file that cannot change.
struct Pinned<'a> {
    url: &'a str,
    size: Option<u64>,
    sha256: &'a str,
}

pub(super) const PUBLISHED: Sources<'static> = Sources {
    article: "https://api.figshare.com/v2/articles/21937259",
    synthetic: Pinned {
        url: "https://raw.githubusercontent.com/processquerying/PQL/\
            670b5b8b29d958b34490bc475754b3eac64a97b2/\
            pnml/1000%20synthetic%20sound%20workflow%20systems.zip",
        size: Some(2_584_631),
        sha256: "c6646a7db72ce2ce72b46fab384f54bf356e1e5cc3715413ed7aef7e43372b23",
    },
    epcs: Pinned {
        url: "https://raw.githubusercontent.com/tomson2001/refmodmine/\
            abb4a927901f10d6d9f238b5424f89ff4b748d1b/input/SAP_Referenzmodell.epml",
        size: Some(1_414_689),
        sha256: "d344dd98306bda06091fa8a2afda9edaf1a73ae6c2198f0869fdd3cbc7648bea",
    },
};

impl Benchmark {
    /// The PNML files at these paths, and the nets of their EPML files.
    pub(super) fn supplied(paths: &[PathBuf]) -> Result<Self> {
        let mut found = Vec::new();
        for path in paths {
            let mut files = files::all(path)?;
            files.retain(|file| file.is_net() || file.is_epml());
            let path = path.display();
            ensure!(!files.is_empty(), "{path}: no .pnml or .epml file");
            found.extend(files);
        }
        Self::of(found)
    }

    /// The whole published set; or else the synthetic nets and the rebuilt ones, as far as they
    /// can be had. Each source that fails gets a warning.
    pub(super) fn fetched(sources: &Sources<'_>, cache: &Cache) -> Result<Self> {
        let warn = |what: &str, error| eprintln!("warning: cannot get {what}: {error:#}");
        match figshare::nets(sources.article, cache) {
            Ok(nets) => return Self::of(nets),
            Err(error) => warn("the published benchmark", error),
        }
        let mut paths = Vec::new();
        for (what, name, source) in [
            ("its synthetic nets", "synthetic.zip", &sources.synthetic),
            ("the SAP reference model", "sap.epml", &sources.epcs),
        ] {
            let check = |bytes: &[u8]| Checksum::Sha256(source.sha256).check(bytes);
            match cache.get(name, || fetch(name, source.url, source.size), check) {
                Ok(path) => paths.push(path),
                Err(error) => warn(what, error),
            }
        }
        Self::supplied(&paths)
    }

    fn of(mut files: Vec<ModelFile>) -> Result<Self> {
        // An archive often lies beside its unpacked copy.
        files.sort_by(|a, b| (a.base_name(), &a.bytes).cmp(&(b.base_name(), &b.bytes)));
        files.dedup_by(|a, b| a.base_name() == b.base_name() && a.bytes == b.bytes);
        let mut benchmark = Self::default();
        for file in files {
            if file.is_epml() {
                let nets = sap::rebuild(&file)?;
                benchmark.rebuilt += nets.len();
                benchmark.nets.extend(nets);
            } else {
                benchmark.nets.push(file);
            }
        }
        Ok(benchmark)
    }
}

#[cfg(test)]
mod tests;
