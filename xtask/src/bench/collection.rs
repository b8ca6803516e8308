//! The time for a collection of nets: conversion alone, and from file to file.

use std::iter::once;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use rayon::prelude::*;
use wf2powl::{Options, Process, Strategy, Unnamed};

use super::Args;
use super::phases::{self, PHASES};
use super::probe::file_to_file;
use crate::clock::Clock;
use crate::files;
use crate::peers::{Notation, Outcome, Peer};
use crate::table::{Table, count, figure, outcome};

/// How much faster two threads must be than one.
const MIN_SPEED_UP: f64 = 1.7;
/// As pm4py reads files, so that a peer has the same nets.
const UNNAMED: Unnamed = Unnamed::Id;

pub(super) fn run(path: &Path, args: &Args) -> Result<()> {
    let mut files = files::sample(files::nets(path)?, args.sample);
    let found = files.len();
    let mut nets = Vec::new();
    files.retain(|file| {
        let net = file.read(UNNAMED).ok();
        let net = net.filter(|net| net.convert(&Options::default()).is_ok());
        net.map(|net| nets.push(net)).is_some()
    });
    ensure!(!nets.is_empty(), "{}: no net converts", path.display());
    let scratch = tempfile::tempdir()?;
    let inputs = files::unpack(&files, scratch.path())?;

    let (mut their_conversion, mut their_batch) = (None, None);
    if args.peers {
        ensure!(args.clock == Clock::Wall, "powl is timed in wall time only");
        for peer in args.peer_options.peers(&[Notation::Powl2], false)? {
            their_conversion = Some(total(&peer, &inputs, None)?);
            their_batch = Some(total(&peer, &inputs, Some(tempfile::tempdir()?.path()))?);
        }
    }
    let peer_columns = ["powl, µs a net", "times as fast"]
        .into_iter()
        .filter(|_| args.peers);
    let mut table = Table::new(
        &["work"],
        &Vec::from_iter(once("µs a net").chain(peer_columns)),
    );
    let mut row = |name: &str, ours: f64, theirs: Option<f64>| {
        let each = |seconds: f64| figure(seconds * 1e6 / nets.len() as f64);
        let peer = theirs
            .into_iter()
            .flat_map(|theirs| [each(theirs), figure(theirs / ours)]);
        table.row([name.to_owned(), each(ours)].into_iter().chain(peer));
    };
    for &strategy in Strategy::ALL {
        let seconds = args.best(|| convert(&nets, strategy, args.clock))?;
        row(
            &format!("conversion alone, {}", strategy.name()),
            seconds,
            their_conversion,
        );
    }
    let one = args.best(|| batch(&inputs, 1))?;
    row("file to file, one thread", one, their_batch);
    let two = args.best(|| batch(&inputs, 2))?;
    row("file to file, two threads", two, None);
    for (phase, seconds) in PHASES.iter().zip(traced(&inputs, args.clock)?) {
        row(&format!("in one traced run, {phase}"), seconds, None);
    }

    let (timed, found, runs) = (count(nets.len()), count(found), args.runs);
    println!("The {timed} of {found} nets that convert, best of {runs}\n\n{table}");
    let (speed_up, met) = (figure(one / two), outcome(one / two >= MIN_SPEED_UP));
    println!("Two threads are {speed_up} times as fast as one (target: {MIN_SPEED_UP}, {met})");
    Ok(())
}

/// A peer's seconds for all nets. They compare with ours only if it converts them all.
fn total(peer: &Peer, inputs: &[PathBuf], out: Option<&Path>) -> Result<f64> {
    let attempts = peer.convert(inputs, out)?;
    let failures = attempts
        .iter()
        .filter(|a| a.outcome != Outcome::Converted)
        .count();
    ensure!(
        failures == 0,
        "{} fails or times out on {failures} of the nets",
        peer.name()
    );
    Ok(attempts.iter().filter_map(|attempt| attempt.seconds).sum())
}

fn traced(inputs: &[PathBuf], clock: Clock) -> Result<[f64; PHASES.len()]> {
    let (options, outputs) = (files::read_options(UNNAMED), tempfile::tempdir()?);
    let convert = |net: &PathBuf| file_to_file(net, &output(net, outputs.path()), &options);
    let (result, seconds) = phases::of(clock, || inputs.iter().try_for_each(convert));
    result.map(|()| seconds)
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
