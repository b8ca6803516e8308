//! The order of the cells in each column.

use crate::grid::{Grid, Side};
use crate::id::{CellId, Id, Table};
use crate::search::scramble;

/// Sweeps stop after about this many cells in all, so a large graph gets only the first few.
const EFFORT: usize = 400_000;
/// One sweep in each direction at the least; more than the most hardly ever help.
const FEWEST_SWEEPS: usize = 2;
const MOST_SWEEPS: usize = 16;
/// How often neighbours are swapped after each sweep.
const SWAP_ROUNDS: usize = 2;
/// A cell with more links than this that sank through a whole column would take quadratic time.
const MOST_LINKS_TO_SWAP: usize = 16;
/// Mean rows are whole numbers of such parts of a row, so that they are the same on every machine.
const PARTS_OF_A_ROW: u64 = 1024;

/// Fills and sorts the columns, and returns how many links still cross. A `seed` other than 0
/// scrambles the first order.
pub(crate) fn reduce_crossings(grid: &mut Grid, seed: u64) -> u64 {
    fill_depth_first(grid);
    let count = grid.columns.len();
    for column in 0..count {
        grid.columns[column].sort_by_key(|&cell| scramble(seed, cell.raw()));
        number_rows(grid, column);
    }
    let mut fewest = crossings(grid);
    if fewest == 0 {
        return 0;
    }
    // A sweep may make things worse, so the best order is kept.
    let mut best = grid.columns.clone();
    let sweeps = (EFFORT / (grid.cells.len() + grid.links.len())).clamp(FEWEST_SWEEPS, MOST_SWEEPS);
    for side in Side::BOTH.into_iter().cycle().take(sweeps) {
        for step in 0..count {
            let column = match side {
                Side::Left => step,
                Side::Right => count - 1 - step,
            };
            sort_by_neighbours(grid, column, side);
        }
        for column in (0..SWAP_ROUNDS).flat_map(|_| 0..count) {
            swap_neighbours(grid, column);
        }
        let now = crossings(grid);
        if now < fewest {
            fewest = now;
            best.clone_from(&grid.columns);
        }
        if fewest == 0 {
            break;
        }
    }
    grid.columns = best;
    for column in 0..count {
        number_rows(grid, column);
    }
    fewest
}

/// An order without crossings for nested blocks: branches in turn, and a loop's way back below
/// everything that follows its head.
fn fill_depth_first(grid: &mut Grid) {
    let mut columns = std::mem::take(&mut grid.columns);
    let mut placed = Table::filled(grid.cells.len(), false);
    let all = grid.cells.ids();
    let is_source = |&cell: &CellId| {
        grid.cells[cell].exit == Side::Right && grid.across(cell, Side::Left).len() == 0
    };
    let mut stack: Vec<CellId> = all.clone().filter(is_source).chain(all).rev().collect();
    while let Some(cell) = stack.pop() {
        if std::mem::replace(&mut placed[cell], true) {
            continue;
        }
        columns[grid.cells[cell].column].push(cell);
        let first = stack.len();
        stack.extend(grid.across(cell, Side::Right));
        if grid.cells[cell].exit == Side::Right {
            stack.extend(grid.turns(cell, Side::Left));
        }
        stack[first..].reverse();
    }
    grid.columns = columns;
}

fn number_rows(grid: &mut Grid, column: usize) {
    for (row, &cell) in grid.columns[column].iter().enumerate() {
        grid.row[cell] = row;
    }
}

/// Sorts by the mean row of the neighbours on one side. A cell that only turns there follows the
/// cell that it turns to, and a cell without links follows the one above it.
fn sort_by_neighbours(grid: &mut Grid, column: usize, side: Side) {
    let cells = &grid.columns[column];
    let mut means = Vec::with_capacity(cells.len());
    for &cell in cells {
        let rows = grid
            .across(cell, side)
            .map(|other| grid.row[other] as u64 * PARTS_OF_A_ROW);
        let count = rows.len() as u64;
        let mean = rows.sum::<u64>().checked_div(count);
        means.push(mean.or(means.last().copied()).unwrap_or(0));
    }
    let key = |&cell: &CellId| {
        let follows = grid.across(cell, side).len() == 0 && grid.cells[cell].exit == Side::Left;
        let leader = grid.turns(cell, side).next().filter(|_| follows);
        let leaders_row = grid.row[leader.unwrap_or(cell)];
        (means[leaders_row], leaders_row, grid.row[cell])
    };
    let mut sorted = cells.clone();
    sorted.sort_by_cached_key(key);
    grid.columns[column] = sorted;
    number_rows(grid, column);
}

/// One pass down a column that swaps two cells wherever that saves crossings.
fn swap_neighbours(grid: &mut Grid, column: usize) {
    let is_light = |grid: &Grid, cell| {
        let links = |side| grid.across(cell, side).len() + grid.turns(cell, side).len();
        links(Side::Left) + links(Side::Right) <= MOST_LINKS_TO_SWAP
    };
    for row in 1..grid.columns[column].len() {
        let upper = grid.columns[column][row - 1];
        let lower = grid.columns[column][row];
        if is_light(grid, upper)
            && is_light(grid, lower)
            && gain(grid, upper, lower, Side::Left) + gain(grid, upper, lower, Side::Right) > 0
        {
            grid.columns[column].swap(row - 1, row);
            grid.row[lower] = row - 1;
            grid.row[upper] = row;
        }
    }
}

/// The crossings on one side that swapping two adjacent cells saves.
fn gain(grid: &Grid, upper: CellId, lower: CellId, side: Side) -> i64 {
    debug_assert_eq!(grid.row[upper] + 1, grid.row[lower]);
    // 1 if `a` is below `b`, and -1 if it is above.
    let compare = |a: CellId, b: CellId| grid.row[a].cmp(&grid.row[b]) as i64;
    let mut gain = 0;
    // Two links that cross now will not, and the other way round.
    for a in grid.across(upper, side) {
        gain += grid.across(lower, side).map(|b| compare(a, b)).sum::<i64>();
    }
    // A turn crosses all links of the cells between its ends, and `passed` comes or goes there.
    for (cell, passed) in [(upper, lower), (lower, upper)] {
        for partner in grid.turns(cell, side).filter(|&partner| partner != passed) {
            let encloses = compare(partner, passed) * compare(passed, cell);
            gain += encloses * grid.across(passed, side).len() as i64;
        }
    }
    gain
}

fn crossings(grid: &Grid) -> u64 {
    let mut total = 0;
    let mut rows = Vec::new();
    let mut links_down_to = Vec::new();
    for cells in &grid.columns {
        // With the links sorted by their left ends, two cross if their right ends are out of order.
        rows.clear();
        for &cell in cells {
            let first = rows.len();
            rows.extend(grid.across(cell, Side::Right).map(|other| grid.row[other]));
            rows[first..].sort_unstable();
        }
        total += inversions(&rows);
        // A turn is counted at its lower end, with the links of the cells between its ends.
        for side in Side::BOTH {
            links_down_to.clear();
            let mut links = 0;
            for (row, &cell) in cells.iter().enumerate() {
                let partners = grid.turns(cell, side).map(|other| grid.row[other]);
                for partner in partners.filter(|&partner| partner < row) {
                    total += links - links_down_to[partner];
                }
                links += grid.across(cell, side).len() as u64;
                links_down_to.push(links);
            }
        }
    }
    total
}

/// The pairs that are out of order, counted with a Fenwick tree of the values further right.
fn inversions(values: &[usize]) -> u64 {
    if values.is_sorted() {
        return 0;
    }
    let lowest_bit = |at: usize| at & at.wrapping_neg();
    // A value is entered at its successor, so the sum up to a value counts the smaller ones.
    let mut tree = vec![0u32; values.iter().max().map_or(0, |&max| max + 2)];
    let mut total = 0;
    for &value in values.iter().rev() {
        let mut at = value;
        while at > 0 {
            total += u64::from(tree[at]);
            at -= lowest_bit(at);
        }
        let mut at = value + 1;
        while at < tree.len() {
            tree[at] += 1;
            at += lowest_bit(at);
        }
    }
    total
}
