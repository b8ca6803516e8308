//! The order of the cells in each column.

use crate::grid::{Grid, Side};
use crate::search::scramble;

/// Sweeps stop after about this many cells in all, so a large graph gets only the first few.
const EFFORT: usize = 400_000;

/// Fills and sorts the columns, and returns how many links still cross. A `seed` other than 0
/// scrambles the first order.
pub(crate) fn reduce_crossings(grid: &mut Grid, seed: u64) -> u64 {
    fill_depth_first(grid);
    for column in 0..grid.columns.len() {
        grid.columns[column].sort_by_key(|&cell| scramble(seed, cell));
        number_rows(grid, column);
    }
    let mut fewest = crossings(grid);
    if fewest == 0 {
        return 0;
    }
    let mut best = grid.columns.clone();
    let sweeps = (EFFORT / (grid.cells.len() + grid.links.len())).clamp(2, 16);
    for side in [Side::Left, Side::Right].into_iter().cycle().take(sweeps) {
        let count = grid.columns.len();
        for step in 0..count {
            let column = if side == Side::Left {
                step
            } else {
                count - 1 - step
            };
            sort_by_neighbours(grid, column, side);
        }
        for _ in 0..2 {
            (0..count).for_each(|column| swap_neighbours(grid, column));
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
    (0..grid.columns.len()).for_each(|column| number_rows(grid, column));
    fewest
}

/// An order without crossings for nested blocks: branches in turn, and a loop's way back below
/// everything that follows its head.
fn fill_depth_first(grid: &mut Grid) {
    let mut columns = std::mem::take(&mut grid.columns);
    let mut placed = vec![false; grid.cells.len()];
    let all = 0..grid.cells.len() as u32;
    let is_source = |&cell: &u32| {
        grid.cell(cell).exit == Side::Right && grid.across(cell, Side::Left).len() == 0
    };
    let mut stack: Vec<u32> = all.clone().filter(is_source).chain(all).rev().collect();
    while let Some(cell) = stack.pop() {
        if std::mem::replace(&mut placed[cell as usize], true) {
            continue;
        }
        columns[grid.cell(cell).column as usize].push(cell);
        let first = stack.len();
        stack.extend(grid.across(cell, Side::Right));
        if grid.cell(cell).exit == Side::Right {
            stack.extend(grid.turns(cell, Side::Left));
        }
        stack[first..].reverse();
    }
    grid.columns = columns;
}

fn number_rows(grid: &mut Grid, column: usize) {
    for (row, &cell) in (0..).zip(&grid.columns[column]) {
        grid.row[cell as usize] = row;
    }
}

/// Sorts by the mean row of the neighbours on one side. A cell that only turns there follows the
/// cell that it turns to, and a cell without links follows the one above it.
fn sort_by_neighbours(grid: &mut Grid, column: usize, side: Side) {
    let row = |cell: u32| grid.row[cell as usize];
    let cells = &grid.columns[column];
    let mut means = Vec::with_capacity(cells.len());
    for &cell in cells {
        let rows = grid
            .across(cell, side)
            .map(|other| u64::from(row(other)) << 10);
        let count = rows.len() as u64;
        let mean = rows.sum::<u64>().checked_div(count);
        means.push(mean.or(means.last().copied()).unwrap_or(0));
    }
    let key = |&cell: &u32| {
        let follows = grid.across(cell, side).len() == 0 && grid.cell(cell).exit == Side::Left;
        let leader = grid.turns(cell, side).next().filter(|_| follows);
        let leader = row(leader.unwrap_or(cell));
        (means[leader as usize], leader, row(cell))
    };
    let mut sorted = cells.clone();
    sorted.sort_by_cached_key(key);
    grid.columns[column] = sorted;
    number_rows(grid, column);
}

/// One pass down a column that swaps two cells wherever that saves crossings.
fn swap_neighbours(grid: &mut Grid, column: usize) {
    // A cell with many links that sank through a whole column would take quadratic time.
    const MOST_LINKS: usize = 16;
    let is_light = |grid: &Grid, cell| {
        let links = |side| grid.across(cell, side).len() + grid.turns(cell, side).len();
        links(Side::Left) + links(Side::Right) <= MOST_LINKS
    };
    for row in 1..grid.columns[column].len() {
        let (upper, lower) = (grid.columns[column][row - 1], grid.columns[column][row]);
        if is_light(grid, upper)
            && is_light(grid, lower)
            && gain(grid, upper, lower, Side::Left) + gain(grid, upper, lower, Side::Right) > 0
        {
            grid.columns[column].swap(row - 1, row);
            grid.row.swap(upper as usize, lower as usize);
        }
    }
}

/// The crossings on one side that swapping two adjacent cells saves.
fn gain(grid: &Grid, upper: u32, lower: u32, side: Side) -> i64 {
    let compare = |a: u32, b: u32| grid.row[a as usize].cmp(&grid.row[b as usize]) as i64;
    let mut gain = 0;
    for a in grid.across(upper, side) {
        gain += grid.across(lower, side).map(|b| compare(a, b)).sum::<i64>();
    }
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
    let (mut rows, mut links_above) = (Vec::new(), Vec::new());
    for cells in &grid.columns {
        rows.clear();
        for &cell in cells {
            let first = rows.len();
            rows.extend(grid.across(cell, Side::Right).map(|v| grid.row[v as usize]));
            rows[first..].sort_unstable();
        }
        total += inversions(&rows);
        for side in [Side::Left, Side::Right] {
            links_above.clear();
            let mut links = 0;
            for (row, &cell) in cells.iter().enumerate() {
                for partner in grid
                    .turns(cell, side)
                    .map(|v| grid.row[v as usize] as usize)
                {
                    if partner < row {
                        total += links - links_above[partner];
                    }
                }
                links += grid.across(cell, side).len() as u64;
                links_above.push(links);
            }
        }
    }
    total
}

/// The pairs that are out of order, counted with a Fenwick tree.
fn inversions(values: &[u32]) -> u64 {
    if values.is_sorted() {
        return 0;
    }
    let mut tree = vec![0u32; values.iter().max().map_or(0, |&max| max as usize + 2)];
    let mut total = 0;
    for &value in values.iter().rev() {
        let mut smaller = value as usize;
        while smaller > 0 {
            total += u64::from(tree[smaller]);
            smaller &= smaller - 1;
        }
        let mut at = value as usize + 1;
        while at < tree.len() {
            tree[at] += 1;
            at += at & at.wrapping_neg();
        }
    }
    total
}
