//! The time and memory of reading a large CSV file.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;

use super::Args;
use super::probe::Work;
use super::reading::measure;
use crate::table::Table;

const ACTIVITIES: u32 = 20;

/// How a generated export is laid out.
#[derive(Clone, Copy)]
struct Layout {
    name: &'static str,
    events_a_case: u32,
    /// Dates such as `13.01.2024`, which wait until the whole column is known.
    is_day_first: bool,
    has_starts: bool,
}

const LAYOUTS: [Layout; 3] = [
    Layout {
        name: "ISO times, 10 events a case",
        events_a_case: 10,
        is_day_first: false,
        has_starts: false,
    },
    Layout {
        name: "day first, with starts, 10 events a case",
        events_a_case: 10,
        is_day_first: true,
        has_starts: true,
    },
    Layout {
        name: "day first, with starts, 4 events a case",
        events_a_case: 4,
        is_day_first: true,
        has_starts: true,
    },
];

pub(super) fn run(rows: u32, args: &Args) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("log.csv");
    let mut table = Table::new(&["layout"], &["MiB of CSV", "seconds", "peak MiB"]);
    for layout in LAYOUTS {
        write(layout, rows, &file)?;
        let size = usize::try_from(file.metadata()?.len())?;
        table.row(measure(Work::ReadLog, &file, size, args)?.row(layout.name));
    }
    let (runs, clock) = (args.runs, args.clock.name());
    println!("From {rows} rows to a log, best of {runs}, {clock} time\n\n{table}");
    Ok(())
}

/// The rows of a case are as far apart as can be, and its activities are random, so that hardly
/// two long cases share a variant.
fn write(layout: Layout, rows: u32, path: &Path) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut out = BufWriter::new(File::create(path)?);
    let times = if layout.has_starts {
        "Start time,End time"
    } else {
        "Timestamp"
    };
    writeln!(out, "Case ID,Activity,{times},Resource")?;
    let cases = (rows / layout.events_a_case).max(1);
    for row in 0..rows {
        write!(
            out,
            "case-{},Activity {}",
            row % cases,
            rng.u32(..ACTIVITIES)
        )?;
        let (month, day, hour) = (rng.u32(1..=12), rng.u32(1..=28), rng.u32(..23));
        for hour in hour..=hour + u32::from(layout.has_starts) {
            let (minute, second) = (rng.u32(..60), rng.u32(..60));
            if layout.is_day_first {
                write!(out, ",{day:02}.{month:02}.2024")?;
            } else {
                write!(out, ",2024-{month:02}-{day:02}")?;
            }
            write!(out, " {hour:02}:{minute:02}:{second:02}")?;
        }
        writeln!(out, ",Clerk {}", rng.u32(..100))?;
    }
    Ok(out.flush()?)
}
