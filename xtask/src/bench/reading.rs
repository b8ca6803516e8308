//! The time from an XES file to a log in memory, and how it grows with the file.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::{Args, probe};
use crate::files::{self, ModelFile};
use crate::peers::Reader;
use crate::table::{Table, figure};

/// The log with the most XML is also read with its traces repeated so many times.
const REPEATS: usize = 10;
const MIB: f64 = 1024.0 * 1024.0;

/// Our best run on one file.
struct Figures {
    xml_bytes: usize,
    seconds: f64,
    peak_bytes: Option<f64>,
}

pub(super) fn run(path: &Path, args: &Args) -> Result<()> {
    let mut logs = files::all(path)?;
    let is_chosen = |name: &str| args.only.is_empty() || args.only.iter().any(|only| only == name);
    logs.retain(|file| {
        file.base_name()
            .strip_suffix(".xes.gz")
            .is_some_and(is_chosen)
    });
    let peer = args.peers.then(|| Reader::new(&args.peer_options));
    let mut peer = peer.transpose()?;
    let peer_name = Reader::name();
    let mut head = vec!["MiB of XML", "seconds", "peak MiB"];
    if args.peers {
        head.extend([&peer_name, "times as fast"]);
    }
    let mut table = Table::new(&["log"], &head);

    let folder = tempfile::tempdir()?;
    let file = folder.path().join("log.xes.gz");
    let mut all = Vec::new();
    for log in &logs {
        fs::write(&file, &log.bytes)?;
        let ours = measure(&file, unpacked(log)?.len(), args).with_context(|| log.name.clone())?;
        let mut row = ours.row(log.base_name());
        if let Some(peer) = &mut peer {
            let theirs = args.best(|| peer.time(&file, args.clock))?;
            row.extend([figure(theirs), figure(theirs / ours.seconds)]);
        }
        table.row(row);
        all.push((log, ours));
    }

    let largest = all.iter().max_by_key(|(_, ours)| ours.xml_bytes);
    let (largest, _) = largest.with_context(|| format!("{}: no .xes.gz file", path.display()))?;
    let xml = unpacked(largest)?;
    // The single copy is packed anew too, so that the two files differ in nothing but length.
    for repeats in [1, REPEATS] {
        let ours = measure(&file, write_repeated(&xml, repeats, &file)?, args)?;
        table.row(ours.row(&format!("{} × {repeats}", largest.base_name())));
    }
    let (runs, clock) = (args.runs, args.clock.name());
    println!("From file to log, best of {runs}, {clock} time\n\n{table}");
    Ok(())
}

fn measure(file: &Path, xml_bytes: usize, args: &Args) -> Result<Figures> {
    let mut peak_bytes = None;
    let seconds = args.best(|| {
        let cost = probe::spawn(probe::Work::ReadLog, file, args.clock)?;
        peak_bytes = cost.peak_bytes;
        Ok(cost.seconds)
    })?;
    Ok(Figures {
        xml_bytes,
        seconds,
        peak_bytes,
    })
}

impl Figures {
    fn row(&self, name: &str) -> Vec<String> {
        let peak = self.peak_bytes.map(|bytes| figure(bytes / MIB));
        let size = figure(self.xml_bytes as f64 / MIB);
        vec![
            name.to_owned(),
            size,
            figure(self.seconds),
            peak.unwrap_or_default(),
        ]
    }
}

fn unpacked(log: &ModelFile) -> Result<String> {
    let mut xml = String::new();
    let read = MultiGzDecoder::new(&log.bytes[..]).read_to_string(&mut xml);
    read.with_context(|| log.name.clone())?;
    Ok(xml)
}

/// Writes the log with its traces repeated, and gives the length of its XML.
fn write_repeated(xml: &str, repeats: usize, path: &Path) -> Result<usize> {
    let (start, end) = (xml.find("<trace").zip(xml.rfind("</log>"))).context("no traces")?;
    ensure!(start < end, "no traces");
    let mut pieces = vec![&xml[..start]];
    pieces.extend(std::iter::repeat_n(&xml[start..end], repeats));
    pieces.push(&xml[end..]);
    let mut file = GzEncoder::new(File::create(path)?, Compression::fast());
    for piece in &pieces {
        file.write_all(piece.as_bytes())?;
    }
    file.finish()?;
    Ok(pieces.iter().map(|piece| piece.len()).sum())
}
