//! `cargo xtask soak`: the property tests, for as long as asked.

mod diagrams;

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use clap::ValueEnum;
use wf2powl::WorkflowNet;
use wf2powl_properties::nets::{Class, hold_for, sample};
use wf2powl_properties::{alignments, complete_runs};
use wf2powl_testkit::{notation, shrink};

use crate::table::{Table, count};
use crate::{files, progress};

const DEFAULT_NETS: u64 = 10_000;
/// Where no progress bar shows, a line is printed after this many inputs.
const PROGRESS_STEP: u64 = 2_500;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Stop after this many inputs of each kind [default: 10000, unless a duration is given]
    #[arg(long)]
    nets: Option<u64>,
    /// Stop after this long: 90s, 10m or 2h
    #[arg(long, value_parser = duration)]
    duration: Option<Duration>,
    /// Only one of the kinds of test, which otherwise share the duration
    #[arg(long)]
    only: Option<Subject>,
    /// The seed of the first net; the next nets count up from it
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Where a failing net is written [default: target/soak]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Subject {
    /// Checks and conversions of nets
    Nets,
    /// Verdicts, witnesses, models and traces of BPMN diagrams
    Diagrams,
    /// The complete runs of nets with any arcs and markings
    CompleteRuns,
    /// Alignments of logs with models
    Logs,
}

type Property<'a> = &'a (dyn Fn(&WorkflowNet) -> Result<Class, String> + Sync);

pub(crate) fn run(args: &Args) -> Result<()> {
    let subjects = Subject::value_variants().iter();
    for subject in subjects.filter(|&&subject| args.only.is_none_or(|only| only == subject)) {
        match subject {
            Subject::Nets => print(args, "nets", &soak(args, &hold_for)?, &Class::TooLarge),
            Subject::Diagrams => diagrams::run(args)?,
            Subject::CompleteRuns => {
                let unjudged = complete_runs::Class::Unjudged;
                by_seed(args, "extended nets", &complete_runs::hold_for, &unjudged)?;
            }
            Subject::Logs => {
                let unjudged = &alignments::Class::TooLarge;
                by_seed(args, "logs", &alignments::hold_for, unjudged)?;
                by_seed(args, "logs on nets", &alignments::hold_for_game, unjudged)?;
                by_seed(
                    args,
                    "logs on diagrams",
                    &alignments::hold_for_diagram,
                    unjudged,
                )?;
            }
        }
    }
    Ok(())
}

/// For a property that describes a failing input itself.
fn by_seed<C: Ord + Send + Debug>(
    args: &Args,
    what: &str,
    test: &(dyn Fn(u64) -> Result<C, String> + Sync),
    unjudged: &C,
) -> Result<()> {
    let classes = sweep(args, what, test).map_err(failure)?;
    print(args, what, &classes, unjudged);
    Ok(())
}

fn failure((seed, cause): (u64, String)) -> anyhow::Error {
    anyhow!("seed {seed} fails: {cause}")
}

fn print<C: Ord + Debug>(args: &Args, what: &str, classes: &BTreeMap<C, usize>, unjudged: &C) {
    let mut table = Table::new(&["class"], &[what]);
    for (class, &number) in classes {
        table.row([format!("{class:?}"), count(number)]);
    }
    let total: usize = classes.values().sum();
    let judged = total - classes.get(unjudged).unwrap_or(&0);
    let (judged, total, seed) = (count(judged), count(total), args.seed);
    println!(
        "{table}\nNo disagreement on the {judged} of {total} {what} from seed {seed} that can be judged.\n"
    );
}

fn soak(args: &Args, property: Property<'_>) -> Result<BTreeMap<Class, usize>> {
    sweep(args, "nets", &|seed| property(&sample(seed))).map_err(|(seed, _)| {
        let out = args.out.clone().unwrap_or_else(|| files::target("soak"));
        report(seed, property, &out)
    })
}

/// Tests one seed after another on all cores. Counts their classes, or gives the lowest seed that
/// fails, and why.
fn sweep<C: Ord + Send>(
    args: &Args,
    what: &str,
    test: &(dyn Fn(u64) -> Result<C, String> + Sync),
) -> Result<BTreeMap<C, usize>, (u64, String)> {
    let seeds = (args.nets).or(args.duration.is_none().then_some(DEFAULT_NETS));
    let subjects = if args.only.is_some() {
        1
    } else {
        Subject::value_variants().len() as u32
    };
    let duration = args.duration.map(|all| all / subjects);
    let (start, bar) = (Instant::now(), progress::counter(what, seeds));
    let (next, has_failed) = (AtomicU64::new(0), AtomicBool::new(false));
    let outcomes = rayon::broadcast(|_| {
        let mut classes = BTreeMap::new();
        while !has_failed.load(Relaxed) && duration.is_none_or(|d| start.elapsed() < d) {
            let number = next.fetch_add(1, Relaxed);
            if seeds.is_some_and(|seeds| number >= seeds) {
                break;
            }
            let seed = args.seed.wrapping_add(number);
            let class = guarded(|| test(seed)).map_err(|cause| {
                has_failed.store(true, Relaxed);
                (seed, cause)
            })?;
            *classes.entry(class).or_insert(0) += 1;
            bar.inc(1);
            if bar.is_hidden() && (number + 1).is_multiple_of(PROGRESS_STEP) {
                let (done, seconds) = (number + 1, start.elapsed().as_secs());
                eprintln!("{done} {what} in {seconds} s");
            }
        }
        Ok(classes)
    });
    bar.finish_and_clear();
    let failures = outcomes.iter().filter_map(|outcome| outcome.as_ref().err());
    if let Some(failure) = failures.min() {
        return Err(Clone::clone(failure));
    }
    let mut classes = BTreeMap::new();
    for (class, number) in outcomes.into_iter().flatten().flatten() {
        *classes.entry(class).or_default() += number;
    }
    Ok(classes)
}

/// A panic is a failure like any other.
fn guarded<C>(test: impl FnOnce() -> Result<C, String>) -> Result<C, String> {
    catch_unwind(AssertUnwindSafe(test)).unwrap_or_else(|_| Err("panic".to_owned()))
}

/// Shrinks the net of a failing seed, and writes it.
fn report(seed: u64, property: Property<'_>, folder: &Path) -> anyhow::Error {
    let net = shrink(sample(seed), |net| guarded(|| property(net)).is_err());
    let cause = guarded(|| property(&net)).err().unwrap_or_default();
    let path = folder.join(format!("seed-{seed}.pnml"));
    let written = std::fs::create_dir_all(folder)
        .and_then(|()| wf2powl_pnml::write(&net, std::fs::File::create(&path)?));
    let file = match written {
        Ok(()) => format!("written to {}", path.display()),
        Err(error) => format!("not written to {}: {error}", path.display()),
    };
    anyhow!(
        "seed {seed} fails: {cause}\nshrunk to {}\n{file}",
        notation(&net)
    )
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [('s', 1.0), ('m', 60.0), ('h', 3600.0)].into_iter();
    let mut readings = units.filter_map(|(unit, seconds)| {
        let number: f64 = text.strip_suffix(unit)?.parse().ok()?;
        Duration::try_from_secs_f64(number * seconds).ok()
    });
    readings.next().ok_or("expected a number and s, m or h")
}

#[cfg(test)]
mod tests {
    use wf2powl::{Process, ReadOptions};

    use super::*;

    fn args(out: &Path) -> Args {
        Args {
            nets: Some(30),
            duration: None,
            only: None,
            seed: 5,
            out: Some(out.to_owned()),
        }
    }

    #[test]
    fn each_net_is_judged_once() {
        let classes = soak(&args(Path::new("")), &|_| Ok(Class::Separable)).unwrap();
        assert_eq!(classes, [(Class::Separable, 30)].into());
    }

    #[test]
    fn a_failure_is_shrunk_and_written() {
        let folder = tempfile::tempdir().unwrap();
        let is_small = |net: &WorkflowNet| match net.transition_count() {
            0..3 => Ok(Class::Separable),
            _ => Err("too many steps".to_owned()),
        };
        let error = soak(&args(folder.path()), &is_small).unwrap_err();
        assert!(
            error
                .to_string()
                .starts_with("seed 5 fails: too many steps")
        );
        let written = Process::open(folder.path().join("seed-5.pnml"), &ReadOptions::default());
        let written = written.unwrap();
        assert_eq!(written.workflow_net().unwrap().transition_count(), 3);
    }

    #[test]
    fn durations_need_a_unit() {
        assert_eq!(duration("1.5m"), Ok(Duration::from_secs(90)));
        assert!(
            ["10", "-1s", "h", "1e99h"]
                .iter()
                .all(|text| duration(text).is_err())
        );
    }
}
