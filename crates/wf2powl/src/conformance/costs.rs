//! The file of costs.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use wf2powl_conform::Costs;
use wf2powl_xml::quoted;

use crate::{Cause, Error};

const COLUMNS: [&str; 3] = ["activity", "log_move", "model_move"];

/// Reads a file as [`read_costs`] does.
///
/// # Errors
/// As for [`read_costs`], or the file cannot be opened.
pub fn open_costs(path: impl AsRef<Path>) -> Result<Costs, Error> {
    let name = path.as_ref().display().to_string();
    read_costs(
        File::open(path).map_err(|error| Error::new(&name, error))?,
        &name,
    )
}

/// Reads CSV with the columns `activity`, `log_move` and `model_move`: in that order, or in any
/// below a header. A cost is a whole number, and 1 where none is given.
///
/// ```
/// let costs = wf2powl::read_costs(&b"activity;model_move\nApprove;10\n"[..], "costs.csv")?;
/// assert_eq!((costs.log_move("Approve"), costs.model_move("Approve")), (1, 10));
/// # Ok::<(), wf2powl::Error>(())
/// ```
///
/// # Errors
/// A cost is no whole number, a row has cells to spare, or an activity has two rows.
pub fn read_costs(reader: impl Read, name: &str) -> Result<Costs, Error> {
    let rows = wf2powl_log::read_cells(reader).map_err(|error| Error::new(name, error))?;
    let refuse =
        |line: u64, cause: String| Error::new(name, Cause::Costs(format!("line {line}: {cause}")));
    let mut rows = rows.iter().peekable();
    let header = rows.next_if(|(_, cells)| {
        cells
            .iter()
            .any(|cell| is_column(cell, COLUMNS[1]) || is_column(cell, COLUMNS[2]))
    });
    let mut positions = [Some(0), Some(1), Some(2)];
    let mut width = COLUMNS.len();
    if let Some((line, cells)) = header {
        positions = COLUMNS.map(|column| cells.iter().position(|cell| is_column(cell, column)));
        width = cells.len();
        // Beside both costs a further column is a remark. In place of one it is a misspelling.
        let named = cells.iter().filter(|cell| !cell.is_empty()).count();
        let known = positions.iter().flatten().count();
        if positions[0].is_none() || (known < COLUMNS.len() && named > known) {
            return Err(refuse(
                *line,
                format!("the columns should be {}", COLUMNS.join(", ")),
            ));
        }
    }
    let mut costs = Costs::default();
    let mut lines = BTreeMap::new();
    for (line, cells) in rows {
        let [activity, log_move, model_move] =
            positions.map(|at| at.and_then(|at| cells.get(at)).map_or("", String::as_str));
        if activity.is_empty()
            || cells.len() < 2
            || cells.iter().skip(width).any(|cell| !cell.is_empty())
        {
            return Err(refuse(
                *line,
                "a row should have an activity and its costs, and no more".to_owned(),
            ));
        }
        if let Some(first) = lines.insert(activity, line) {
            return Err(refuse(
                *line,
                format!("{} has its costs in line {first} already", quoted(activity)),
            ));
        }
        let cost = |text| {
            let cause = || {
                format!(
                    "the cost {} is no whole number from 0 to {}",
                    quoted(text),
                    u32::MAX
                )
            };
            whole_number(text).ok_or_else(|| refuse(*line, cause()))
        };
        costs.set(activity, cost(log_move)?, cost(model_move)?);
    }
    Ok(costs)
}

fn is_column(cell: &str, column: &str) -> bool {
    cell.replace([' ', '-'], "_").eq_ignore_ascii_case(column)
}

/// pandas writes `2.0` in a column that has gaps. But `2.000` may be two thousand.
fn whole_number(text: &str) -> Option<u32> {
    if text.is_empty() {
        return Some(1);
    }
    text.strip_suffix(".0").unwrap_or(text).parse().ok()
}
