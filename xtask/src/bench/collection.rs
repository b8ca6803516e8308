//! The time for a collection of nets: conversion alone, and from file to file.

use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;
use wf2powl::{Options, Process, Strategy, Unnamed};

use super::probe::file_to_file;
use super::{Args, phases};
use crate::clock::Clock;
use crate::files;
use crate::table::{Table, count, figure, outcome};

/// How much faster two threads must be than one.
const MIN_SPEED_UP: f64 = 1.7;
/// As pm4py reads files, so that a peer has the same nets.
const UNNAMED: Unnamed = Unnamed::Id;

pub(super) fn run(path: &Path, args: &Args) -> Result<()> {
    let mut files = files::nets(path)?;
    let found = files.len();
    let mut nets = Vec::new();
    files.retain(|file| {
        let net = file.read(UNNAMED).ok();
        let net = net.filter(|net| net.convert(&Options::default()).is_ok());
        net.map(|net| nets.push(net)).is_some()
    });
    anyhow::ensure!(!nets.is_empty(), "{}: no net converts", path.display());
    let scratch = tempfile::tempdir()?;
    let inputs = files::unpack(&files, scratch.path())?;

    let mut table = Table::new(&["work"], &["total ms", "µs a net"]);
    let mut row = |name: &str, seconds: f64| {
        let each = seconds / nets.len() as f64;
        table.row([name.to_owned(), figure(seconds * 1e3), figure(each * 1e6)]);
    };
    for &strategy in Strategy::ALL {
        let seconds = args.best(|| convert(&nets, strategy, args.clock))?;
        row(&format!("conversion alone, {}", strategy.name()), seconds);
    }
    let one = args.best(|| batch(&inputs, 1))?;
    row("file to file, one thread", one);
    let two = args.best(|| batch(&inputs, 2))?;
    row("file to file, two threads", two);

    let (options, outputs) = (files::read_options(UNNAMED), tempfile::tempdir()?);
    let (result, seconds) = phases::of(args.clock, || {
        (inputs.iter())
            .try_for_each(|net| file_to_file(net, &output(net, outputs.path()), &options))
    });
    result?;
    for (phase, seconds) in phases::PHASES.iter().zip(seconds) {
        row(&format!("in one traced run, {phase}"), seconds);
    }

    let (timed, found, runs) = (count(nets.len()), count(found), args.runs);
    println!("The {timed} of {found} nets that convert, best of {runs}\n\n{table}");
    let (speed_up, met) = (figure(one / two), outcome(one / two >= MIN_SPEED_UP));
    println!("Two threads are {speed_up} times as fast as one (target: {MIN_SPEED_UP}, {met})");
    Ok(())
}

fn convert(nets: &[Process], strategy: Strategy, clock: Clock) -> Result<f64> {
    let mut options = Options::default();
    options.strategy = strategy;
    let convert = |net: &Process| std::hint::black_box(net.convert(&options)).map(drop);
    let (result, seconds) = clock.time(|| nets.iter().try_for_each(convert));
    Ok(result.map(|()| seconds)?)
}

/// The wall time for converting all files into an empty folder.
fn batch(inputs: &[PathBuf], threads: usize) -> Result<f64> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()?;
    let (options, outputs) = (files::read_options(UNNAMED), tempfile::tempdir()?);
    let convert = |net: &PathBuf| file_to_file(net, &output(net, outputs.path()), &options);
    let (result, seconds) =
        Clock::Wall.time(|| pool.install(|| inputs.par_iter().try_for_each(convert)));
    result.map(|()| seconds)
}

fn output(input: &Path, folder: &Path) -> PathBuf {
    let name = input.file_name().unwrap_or_default();
    folder.join(name).with_extension("powl")
}
