//! The time from a net and a log in memory to the alignments with their moves, on one thread.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use wf2powl::ConformOptions;

use super::Args;
use crate::pairs::{self, Pair};
use crate::peers::Aligner;
use crate::table::{Table, count, figure, outcome};
use crate::{files, progress};

/// How much faster than the peer the pairs that it finishes must be: in the mean, and each.
const MEAN_SPEED_UP: f64 = 100.0;
const LEAST_SPEED_UP: f64 = 10.0;
/// The seconds for a pair that the peer does not finish.
const UNFINISHED_SECONDS: f64 = 0.4;
/// The time for precision, over that for the alignments.
const PRECISION_FACTOR: f64 = 3.0;
/// The figures of the nodes may take this many times the alignments, or this share of reading.
const FIGURES_FACTOR: f64 = 2.0;
const FIGURES_SHARE: f64 = 0.1;

/// The figures of one pair. Times are in seconds.
struct Figures {
    variants: usize,
    conversion: f64,
    /// With the conversion.
    alignments: f64,
    /// What precision adds; `None` if it is undecided.
    precision: Option<f64>,
    node_figures: f64,
    reading: f64,
    /// `None` if the peer was not run, or passed the time-out.
    peer: Option<f64>,
}

pub(super) fn run(path: &Path, args: &Args) -> Result<()> {
    let files = files::all(path)?;
    let mut pairs = pairs::list(&files)?;
    for name in &args.only {
        let is_known = pairs.iter().any(|pair| pair.name == *name);
        ensure!(is_known, "{}: no pair {name}", path.display());
    }
    pairs.retain(|pair| args.only.is_empty() || args.only.contains(&pair.name));
    let peer = args
        .peers
        .then(|| Aligner::r4pm(&args.peer_options))
        .transpose()?;

    let bar = progress::counter("pairs", Some(pairs.len() as u64));
    let mut all = Vec::new();
    for pair in &pairs {
        all.push(measure(pair, peer.as_ref(), args).with_context(|| pair.name.clone())?);
        bar.inc(1);
    }
    bar.finish_and_clear();

    let (runs, clock) = (args.runs, args.clock.name());
    println!("Milliseconds on one thread, best of {runs}, {clock} time\n");
    println!("{}", table(&pairs, &all, peer.as_ref()));
    if args.peers {
        compare(&all);
    }
    let factors = all
        .iter()
        .filter_map(|one| Some(one.precision? / one.alignments));
    let factor = factors.fold(0.0, f64::max);
    let (factor, met) = (figure(factor), outcome(factor <= PRECISION_FACTOR));
    println!(
        "Precision takes at most {factor} times the alignments (target: {PRECISION_FACTOR}, {met})"
    );
    let is_slow = |one: &&Figures| {
        one.node_figures > (FIGURES_FACTOR * one.alignments).max(FIGURES_SHARE * one.reading)
    };
    let slow = all.iter().filter(is_slow).count();
    println!(
        "The figures take over {FIGURES_FACTOR} times the alignments and {FIGURES_SHARE} of the reading on {slow} pairs (target: 0, {})",
        outcome(slow == 0)
    );
    Ok(())
}

fn measure(pair: &Pair<'_>, peer: Option<&Aligner>, args: &Args) -> Result<Figures> {
    let (inputs, reading) = args.clock.time(|| pair.read());
    let (process, log) = inputs?;
    let mut options = ConformOptions::default();
    options.align.jobs = 1;
    let conversion = args.best(|| Ok(args.clock.time(|| process.convert(&options.convert)).1))?;
    let mut has_precision = false;
    let mut time = |precision: bool| {
        options.align.precision = precision;
        args.best(|| {
            let (report, seconds) = args.clock.time(|| process.conform(&log, &options));
            let report = report?;
            pair.judge(&report)?;
            has_precision = report.conformance().precision().is_some();
            Ok(seconds)
        })
    };
    let (alignments, with_precision) = (time(false)?, time(true)?);
    let report = process.conform(&log, &options)?;
    let node_figures = args.best(|| {
        let (figures, seconds) = args.clock.time(|| report.figures());
        Ok(figures.map(|_| seconds)?)
    })?;
    Ok(Figures {
        node_figures,
        reading,
        variants: log.log().variant_count(),
        conversion,
        alignments,
        precision: has_precision.then_some((with_precision - alignments).max(0.0)),
        peer: match peer {
            Some(peer) => peer.time(
                pair.net,
                pair.log,
                pair.costs.iter().sum(),
                args.runs,
                args.clock,
            )?,
            None => None,
        },
    })
}

fn table(pairs: &[Pair<'_>], all: &[Figures], peer: Option<&Aligner>) -> Table {
    let peer = peer.map(Aligner::name);
    let mut head = vec![
        "variants",
        "alignments",
        "of which conversion",
        "precision",
        "figures",
        "reading the log",
    ];
    if let Some(peer) = &peer {
        head.extend([peer, "times as fast"]);
    }
    let mut table = Table::new(&["pair"], &head);
    let millis = |seconds: f64| figure(seconds * 1e3);
    for (pair, one) in pairs.iter().zip(all) {
        let mut row = vec![
            pair.name.clone(),
            count(one.variants),
            millis(one.alignments),
            millis(one.conversion),
            one.precision.map_or("undecided".to_owned(), millis),
            millis(one.node_figures),
            millis(one.reading),
        ];
        match one.peer {
            Some(theirs) => row.extend([millis(theirs), figure(theirs / one.alignments)]),
            None if peer.is_some() => row.push("timed out".to_owned()),
            None => {}
        }
        table.row(row);
    }
    table
}

/// Prints how the figures compare with the peer's.
fn compare(all: &[Figures]) {
    let speed_ups = all
        .iter()
        .filter_map(|one| Some(one.peer? / one.alignments));
    let speed_ups: Vec<f64> = speed_ups.collect();
    if let Some(least) = speed_ups.iter().copied().reduce(f64::min) {
        let finished = speed_ups.len();
        let mean = (speed_ups.iter().map(|one| one.ln()).sum::<f64>() / finished as f64).exp();
        let (mean, met) = (figure(mean), outcome(mean >= MEAN_SPEED_UP));
        println!(
            "Geometric mean over the {finished} pairs that both finish: {mean} times as fast (target: {MEAN_SPEED_UP}, {met})"
        );
        let (least, met) = (figure(least), outcome(least >= LEAST_SPEED_UP));
        println!("The least: {least} times (target: {LEAST_SPEED_UP}, {met})");
    }
    let unfinished = all.iter().filter(|one| one.peer.is_none());
    if let Some(most) = unfinished.map(|one| one.alignments).reduce(f64::max) {
        let (most, met) = (figure(most), outcome(most <= UNFINISHED_SECONDS));
        println!("The other pairs take at most {most} s (target: {UNFINISHED_SECONDS}, {met})");
    }
}
