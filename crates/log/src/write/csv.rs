//! CSV with a row for each event, and the names that pm4py gives the columns.

use std::io::{self, Write};

use chrono::SecondsFormat;
use foldhash::HashSet;

use super::formulas::csv_cell;
use super::{Columns, Out, Spelled};
use crate::read::error::{Error, ErrorKind, Setting, Warning, quoted};
use crate::read::keys::{CASE_PREFIX, NAME, START, TIME};
use crate::read::reading::Reading;
use crate::{Case, Event, Log, Scope, Value};

/// In a table, only its name tells a case from another.
pub(super) fn check_names(log: &Log) -> Result<(), Error> {
    let mut seen = HashSet::default();
    let mut names = log
        .cases()
        .filter(|case| !case.trace().is_empty())
        .map(|case| case.name().trim());
    let Some(name) = names.find(|&name| name.is_empty() || !seen.insert(name)) else {
        return Ok(());
    };
    let message = format!(
        "CSV cannot tell the cases apart that are called {}: write XES",
        quoted(name)
    );
    Err(Error::new(ErrorKind::Option, message))
}

pub(super) fn write(reading: &Reading, out: &mut Out<'_>) -> io::Result<Vec<Warning>> {
    let log = &reading.log;
    let mut of_cases = Columns::new(reading, Scope::Case);
    let mut of_events = Columns::new(reading, Scope::Event);
    let times = [(TIME, log.has_times()), (START, log.has_starts())];
    write!(out, "{CASE_PREFIX}{NAME},{NAME}")?;
    for (key, _) in times.iter().filter(|(_, is_there)| *is_there) {
        write!(out, ",{key}")?;
    }
    for (columns, prefix) in [(&of_events, ""), (&of_cases, CASE_PREFIX)] {
        for (key, _) in &columns.attributes {
            write!(out, ",{}", csv_cell(&format!("{prefix}{key}")))?;
        }
    }
    writeln!(out)?;

    let of_attributes = log
        .attributes()
        .iter()
        .flat_map(|attribute| attribute.values());
    let of_attributes = of_attributes.filter_map(|value| match value {
        Value::Time(time) => Some(time),
        _ => None,
    });
    let digits = Spelled::digits_for(
        log.starts
            .iter()
            .chain(&log.ends)
            .flatten()
            .copied()
            .chain(of_attributes),
    );
    let labels: Vec<String> = log.activities().map(|(_, label)| csv_cell(label)).collect();
    let mut case_cells = Vec::new();
    for case in log.cases() {
        let name = csv_cell(case.name());
        case_cells.clear();
        write_cells(&mut case_cells, &mut of_cases, case.id().index(), digits)?;
        for (row, event) in case.event_rows().zip(case.events()) {
            write!(out, "{name},{}", labels[event.activity.index()])?;
            for (time, (_, is_there)) in [event.end, event.start].into_iter().zip(times) {
                match time {
                    Some(time) => write!(out, ",{}", Spelled(time, digits))?,
                    None if is_there => out.write_all(b",")?,
                    None => {}
                }
            }
            write_cells(out, &mut of_events, row, digits)?;
            out.write_all(&case_cells)?;
            writeln!(out)?;
        }
    }
    Ok(losses(log))
}

/// A cell for each attribute, each after its comma.
fn write_cells(
    out: &mut impl Write,
    columns: &mut Columns<'_>,
    row: usize,
    digits: SecondsFormat,
) -> io::Result<()> {
    let mut begun = 0;
    while let Some((position, value)) = columns.next_in(row) {
        write_commas(out, position + 1 - begun)?;
        begun = position + 1;
        match value {
            Value::Text(text) => out.write_all(csv_cell(text).as_bytes())?,
            Value::Time(time) => write!(out, "{}", Spelled(time, digits))?,
            other => write!(out, "{other}")?,
        }
    }
    write_commas(out, columns.attributes.len() - begun)
}

fn write_commas(out: &mut impl Write, count: usize) -> io::Result<()> {
    (0..count).try_for_each(|_| out.write_all(b","))
}

/// What a reader of the table will not find as it is in the log.
fn losses(log: &Log) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if let empty @ 1.. = log.cases().filter(|case| case.trace().is_empty()).count() {
        let message = format!("a case without events has no row in CSV, which leaves out {empty}");
        warnings.push(Warning::new(message));
    }
    let sort_key = |event: Event| event.end.or(event.start).zip(event.start.or(event.end));
    let is_unsorted = |case: &Case<'_>| !case.events().filter_map(sort_key).is_sorted();
    if let unsorted @ 1.. = log.cases().filter(is_unsorted).count() {
        let message = format!(
            "the rows of {unsorted} of the cases are not in the order of their times, so a reader \
             that sorts by time will find other traces"
        );
        warnings.push(Warning::new(message).with(Setting::Time));
    }
    warnings
}
