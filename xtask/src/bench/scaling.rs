//! Time, memory and output of each family, as its nets grow.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use quick_xml::events::Event;

use super::Args;
use super::families::Family;
use super::phases::PHASES;
use super::probe::{self, Cost, Work};
use crate::table::{Table, count, figure, outcome};

/// The most that ten times the size may multiply time, memory and output by.
const MAX_GROWTH: f64 = 13.0;
/// The size at which the next targets apply.
const MILLION: usize = 1_000_000;
const MAX_SCANS: f64 = 4.0;
/// A tangle has more arcs and far-flung edges for its bytes.
const MAX_SCANS_OF_TANGLE: f64 = 6.0;
const MAX_MIB: f64 = 512.0;
/// The most that `--verify` may multiply the time by.
const MAX_VERIFY: f64 = 5.0;
const MIB: f64 = 1024.0 * 1024.0;

struct Sample {
    size: usize,
    cost: Cost,
    scan_seconds: f64,
    /// Measured at the largest size only.
    verified_seconds: Option<f64>,
    input_bytes: f64,
    output_bytes: f64,
}

pub(super) fn run(args: &Args) -> Result<()> {
    ensure!(args.min <= args.max, "--min is larger than --max");
    let scratch = tempfile::tempdir()?;
    let folder = args.keep.as_deref().unwrap_or(scratch.path());
    fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    let families = match &args.family[..] {
        [] => Family::value_variants(),
        some => some,
    };
    let totals = ["other", "total", "scan", "scans", "peak", "input", "output"];
    let mut costs = Table::new(&["family"], &[&["size"][..], &PHASES, &totals].concat());
    let mut targets = Table::new(
        &["family"],
        &[
            "time", "memory", "output", "scans", "peak", "verify", "targets",
        ],
    );
    for &family in families {
        let sizes = std::iter::successors(Some(args.min as usize), |size| size.checked_mul(10));
        let mut samples = Vec::new();
        for size in sizes.take_while(|&size| size <= family.max_size().min(args.max as usize)) {
            let name = format!("{}-{size}", family.name());
            let sample = measure(family, size, &folder.join(&name), args).context(name.clone())?;
            eprintln!("{name}: {} ms", figure(sample.cost.seconds * 1e3));
            costs.row(
                [family.name(), count(size)]
                    .into_iter()
                    .chain(sample.cells()),
            );
            samples.push(sample);
        }
        targets.row([family.name()].into_iter().chain(judge(family, &samples)));
    }
    let (runs, clock) = (args.runs, args.clock.name());
    println!("PNML to .powl on one thread, best of {runs}; ms of {clock} time, and MiB\n\n{costs}");
    println!("The worst growth for ten times the size (target: {MAX_GROWTH}), and the cost of a");
    println!(
        "million transitions (targets: {MAX_SCANS} scans, for tangle {MAX_SCANS_OF_TANGLE}; {MAX_MIB} MiB;"
    );
    println!("--verify takes {MAX_VERIFY} times as long)\n\n{targets}");
    Ok(())
}

fn measure(family: Family, size: usize, stem: &Path, args: &Args) -> Result<Sample> {
    let (input, output) = (stem.with_extension("pnml"), stem.with_extension("powl"));
    let mut bytes = Vec::new();
    wf2powl_pnml::write(&family.net(size)?, &mut bytes)?;
    fs::write(&input, &bytes)?;
    let scan_seconds = args.best(|| {
        let (events, seconds) = args.clock.time(|| scan(&bytes));
        events.map(|_| seconds)
    })?;
    let mut cost = probe::spawn(Work::Convert, &input, args.clock)?;
    for _ in 1..args.runs {
        // Replacing a file makes some file systems flush the new one first.
        fs::remove_file(&output)?;
        let next = probe::spawn(Work::Convert, &input, args.clock)?;
        if next.seconds < cost.seconds {
            cost = next;
        }
    }
    let output_bytes = fs::metadata(&output)?.len() as f64;
    let mut verified_seconds = None;
    if size * 10 > family.max_size().min(args.max as usize) {
        fs::remove_file(&output)?;
        verified_seconds = Some(probe::spawn(Work::Verify, &input, args.clock)?.seconds);
    }
    if args.keep.is_none() {
        [input, output].iter().try_for_each(fs::remove_file)?;
    }
    Ok(Sample {
        size,
        cost,
        scan_seconds,
        verified_seconds,
        input_bytes: bytes.len() as f64,
        output_bytes,
    })
}

/// Counts the events of bytes that are in memory already, and looks at no attribute or text.
fn scan(bytes: &[u8]) -> Result<usize> {
    let mut reader = quick_xml::Reader::from_str(str::from_utf8(bytes)?);
    let mut events = 0;
    while !matches!(reader.read_event()?, Event::Eof) {
        events += 1;
    }
    Ok(events)
}

impl Sample {
    fn scans(&self) -> f64 {
        self.cost.seconds / self.scan_seconds
    }

    fn peak_mib(&self) -> Option<f64> {
        self.cost.peak_bytes.map(|bytes| bytes / MIB)
    }

    fn cells(&self) -> impl Iterator<Item = String> {
        let Cost {
            seconds, phases, ..
        } = self.cost;
        let other = seconds - phases.iter().sum::<f64>();
        let times = phases
            .into_iter()
            .chain([other, seconds, self.scan_seconds]);
        let rest = [
            Some(self.scans()),
            self.peak_mib(),
            Some(self.input_bytes / MIB),
            Some(self.output_bytes / MIB),
        ];
        let figures = times.map(|seconds| Some(seconds * 1e3)).chain(rest);
        figures.map(cell)
    }
}

/// The figure for each target, and whether all that were measured are met.
fn judge(family: Family, samples: &[Sample]) -> Vec<String> {
    let growth = |of: fn(&Sample) -> Option<f64>| {
        let steps = samples.windows(2);
        (steps.filter_map(|pair| Some(of(&pair[1])? / of(&pair[0])?))).reduce(f64::max)
    };
    let million = samples.iter().find(|sample| sample.size == MILLION);
    let verify = samples
        .last()
        .and_then(|last| Some(last.verified_seconds? / last.cost.seconds));
    let most_scans = match family {
        Family::Tangle => MAX_SCANS_OF_TANGLE,
        _ => MAX_SCANS,
    };
    let figures = [
        (growth(|sample| Some(sample.cost.seconds)), MAX_GROWTH),
        (growth(Sample::peak_mib), MAX_GROWTH),
        (growth(|sample| Some(sample.output_bytes)), MAX_GROWTH),
        (million.map(Sample::scans), most_scans),
        (million.and_then(Sample::peak_mib), MAX_MIB),
        (verify, MAX_VERIFY),
    ];
    let met = figures
        .iter()
        .filter_map(|&(found, most)| Some(found? <= most));
    let verdict = met.reduce(|a, b| a && b).map_or("-".into(), outcome);
    let cells = figures.map(|(found, _)| cell(found));
    cells.into_iter().chain([verdict]).collect()
}

fn cell(number: Option<f64>) -> String {
    number.map_or("-".into(), figure)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worst_step_decides() {
        let sample = |size, seconds| Sample {
            size,
            cost: Cost {
                seconds,
                phases: [0.0; PHASES.len()],
                peak_bytes: None,
            },
            scan_seconds: 50.0,
            verified_seconds: None,
            input_bytes: 1.0,
            output_bytes: size as f64,
        };
        let of = |[a, b, c]: [f64; 3]| {
            judge(
                Family::Grid,
                &[sample(10_000, a), sample(100_000, b), sample(MILLION, c)],
            )
            .join(" ")
        };
        assert_eq!(of([1.0, 12.0, 120.0]), "12.0 - 10.0 2.40 - - met");
        assert_eq!(of([1.0, 14.0, 120.0]), "14.0 - 10.0 2.40 - - MISSED");
        assert_eq!(of([3.0, 30.0, 300.0]), "10.0 - 10.0 6.00 - - MISSED");
    }
}
