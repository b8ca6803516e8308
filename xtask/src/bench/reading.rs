//! The time from an XES file to a log in memory, and how it grows with the file.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::Args;
use super::probe::{self, Work};
use crate::files::{self, ModelFile};
use crate::peers::Reader;
use crate::table::{Table, figure};

/// The log with the most XML is also read with its traces repeated so many times.
const REPEATS: usize = 10;
const MIB: f64 = 1024.0 * 1024.0;

/// Our best run on one file.
pub(super) struct Figures {
    text_bytes: usize,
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
    let peer_name = Reader::name();
    let mut head = vec![
        "MiB of XML",
        "seconds",
        "peak MiB",
        "with attributes",
        "peak MiB",
    ];
    if args.peers {
        head.extend([&peer_name, "MiB", "times as fast"]);
    }
    let mut table = Table::new(&["log"], &head);

    let folder = tempfile::tempdir()?;
    let file = folder.path().join("log.xes.gz");
    let mut all = Vec::new();
    for log in &logs {
        fs::write(&file, &log.bytes)?;
        let (ours, whole, mut row) =
            measure_both(&file, unpacked(log)?.len(), log.base_name(), args)
                .with_context(|| log.name.clone())?;
        if args.peers {
            // A process for each log, as a peak of memory never falls.
            let (mut peer, mut bytes) = (Reader::new(&args.peer_options)?, None);
            let theirs = args.best(|| {
                let (seconds, grown) = peer.time(&file, args.clock)?;
                bytes = bytes.or(grown);
                Ok(seconds)
            })?;
            let memory = bytes.map(|bytes| figure(bytes / MIB)).unwrap_or_default();
            row.extend([figure(theirs), memory, figure(theirs / whole.seconds)]);
        }
        table.row(row);
        all.push((log, ours));
    }

    let largest = all.iter().max_by_key(|(_, ours)| ours.text_bytes);
    let (largest, _) = largest.with_context(|| format!("{}: no .xes.gz file", path.display()))?;
    let xml = unpacked(largest)?;
    // The single copy is packed anew too, so that the two files differ in nothing but length.
    for repeats in [1, REPEATS] {
        let name = format!("{} × {repeats}", largest.base_name());
        let (.., row) = measure_both(&file, write_repeated(&xml, repeats, &file)?, &name, args)?;
        table.row(row);
    }
    let (runs, clock) = (args.runs, args.clock.name());
    println!("From file to log, best of {runs}, {clock} time\n\n{table}");
    Ok(())
}

/// Without attributes and with all of them, and the row of both.
fn measure_both(
    file: &Path,
    text_bytes: usize,
    name: &str,
    args: &Args,
) -> Result<(Figures, Figures, Vec<String>)> {
    let plain = measure(Work::ReadLog, file, text_bytes, args)?;
    let whole = measure(Work::ReadWholeLog, file, text_bytes, args)?;
    let mut row = plain.row(name);
    row.extend(whole.row(name).split_off(2));
    Ok((plain, whole, row))
}

pub(super) fn measure(work: Work, file: &Path, text_bytes: usize, args: &Args) -> Result<Figures> {
    let mut peak_bytes = None;
    let seconds = args.best(|| {
        let cost = probe::spawn(work, file, args.clock)?;
        peak_bytes = cost.peak_bytes;
        Ok(cost.seconds)
    })?;
    Ok(Figures {
        text_bytes,
        seconds,
        peak_bytes,
    })
}

impl Figures {
    pub(super) fn row(&self, name: &str) -> Vec<String> {
        let peak = self.peak_bytes.map(|bytes| figure(bytes / MIB));
        let size = figure(self.text_bytes as f64 / MIB);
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
