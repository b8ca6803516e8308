//! The height of each cell.
//!
//! After Brandes and Köpf: cells are joined into straight lines along median links, and the lines
//! are packed. That is done once favouring upper medians and once lower ones. The mean of the two
//! keeps what is straight in both, and centres a fork between an even number of branches.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use wf2powl_graph::{Rows, topological_order};

use crate::Spacing;
use crate::grid::{Grid, Side};
use crate::shape::LANE_GAP;

/// A step in an edge that is lower than this looks like a mistake.
const JOG: i64 = 16;

/// The y of the line on which edges meet each cell. The drawing's top is 0.
pub(crate) fn heights(grid: &Grid, spacing: Spacing) -> Vec<i64> {
    let [upper, lower] = [false, true].map(|lower| {
        let straight = straight_links(grid, lower);
        Lines::new(grid, spacing, &straight).pack()
    });
    let mean = upper.iter().zip(lower).map(|(a, b)| (a + b).div_euclid(2));
    let mut y: Vec<i64> = mean.collect();
    for _ in 0..3 {
        let links = grid.links.iter();
        let straight: Vec<bool> = links
            .map(|l| y[l.from as usize] == y[l.to as usize])
            .collect();
        if !Lines::new(grid, spacing, &straight).straighten(grid, &mut y) {
            break;
        }
    }
    let top = y
        .iter()
        .zip(&grid.cells)
        .map(|(y, cell)| y - cell.above)
        .min();
    y.iter_mut().for_each(|y| *y -= top.unwrap_or(0));
    y
}

/// In each channel, links that neither cross nor share a cell: lanes first, then medians.
fn straight_links(grid: &Grid, favour_lower: bool) -> Vec<bool> {
    let link = |id: u32| grid.links[id as usize];
    let row = |cell: u32| grid.row[cell as usize];
    let mut off_median = vec![0; grid.links.len()];
    let mut fan = Vec::new();
    for cell in 0..grid.cells.len() as u32 {
        for side in [Side::Left, Side::Right] {
            fan.clear();
            fan.extend_from_slice(grid.links_across(cell, side));
            fan.sort_unstable_by_key(|&l| (link(l).minor, row(link(l).other(cell))));
            let major = match fan.partition_point(|&l| !link(l).minor) {
                0 => fan.len(),
                major => major,
            };
            let median = (major + usize::from(favour_lower)).saturating_sub(1) / 2;
            for (i, &l) in fan.iter().enumerate() {
                off_median[l as usize] += i.abs_diff(median);
            }
        }
    }
    let mut straight = vec![false; grid.links.len()];
    let mut candidates = Vec::new();
    for cells in &grid.columns {
        for &left in cells {
            candidates.extend(grid.links_across(left, Side::Right).iter().map(|&l| {
                let right = link(l).other(left);
                let ends_at_box = !grid.is_lane(left) || !grid.is_lane(right);
                let rank = (ends_at_box, off_median[l as usize]);
                (rank, row(left), row(right), l)
            }));
        }
        candidates.sort_unstable();
        let mut chosen = BTreeMap::new();
        for (_, left, right, l) in candidates.drain(..) {
            let (above, below) = (
                chosen.range(..left).next_back(),
                chosen.range(left..).next(),
            );
            if above.is_none_or(|(_, &r)| r < right)
                && below.is_none_or(|(&l, &r)| l > left && r > right)
            {
                chosen.insert(left, right);
                straight[l as usize] = true;
            }
        }
    }
    straight
}

/// Runs of cells at one height, and how far each must keep from those above and below it.
struct Lines {
    of: Vec<u32>,
    cells: Rows<u32>,
    /// For each line the lines above it, and the lines below it, with the least distances.
    bounds: [Rows<(u32, i64)>; 2],
    top_down: Vec<u32>,
}

const ABOVE: usize = 0;
const BELOW: usize = 1;

impl Lines {
    fn new(grid: &Grid, spacing: Spacing, straight: &[bool]) -> Self {
        let (mut of, mut count) = (vec![0u32; grid.cells.len()], 0);
        for &cell in grid.columns.iter().flatten() {
            let mut links = grid.links_across(cell, Side::Left).iter();
            of[cell as usize] = match links.find(|&&l| straight[l as usize]) {
                Some(&l) => of[grid.links[l as usize].other(cell) as usize],
                None => {
                    count += 1;
                    count as u32 - 1
                }
            };
        }
        let pairs = grid.columns.iter().flat_map(|cells| cells.windows(2));
        let pairs = pairs.map(|pair| {
            let only_lanes = grid.is_lane(pair[0]) && grid.is_lane(pair[1]);
            let gap = if only_lanes { LANE_GAP } else { spacing.rows };
            let distance = grid.cell(pair[0]).below + gap + grid.cell(pair[1]).above;
            (of[pair[0] as usize], of[pair[1] as usize], distance)
        });
        let order: Vec<_> = pairs.clone().map(|(a, b, _)| (a, b)).collect();
        Self {
            top_down: topological_order(count, &order).expect("straight links do not cross"),
            bounds: [
                Rows::new(count, pairs.clone().map(|(a, b, d)| (b, (a, d)))),
                Rows::new(count, pairs.map(|(a, b, d)| (a, (b, d)))),
            ],
            cells: Rows::new(count, of.iter().copied().zip(0..)),
            of,
        }
    }

    /// Packs from the longest line outwards: all that is below what is placed moves up to it, then
    /// all that is above moves down, and so on. Each round is closed in its direction, so no line
    /// ever has to fit between two that are placed.
    fn pack(&self) -> Vec<i64> {
        let mut rank = vec![0; self.top_down.len()];
        for (position, &line) in (0i64..).zip(&self.top_down) {
            rank[line as usize] = position;
        }
        let mut seeds = self.top_down.clone();
        seeds.sort_by_key(|&line| Reverse(self.cells.row(line).len()));
        let mut y: Vec<Option<i64>> = vec![None; rank.len()];
        let mut waiting = [BinaryHeap::new(), BinaryHeap::new()];
        let mut seeds = seeds.into_iter();
        let mut way = BELOW;
        loop {
            if waiting[way].is_empty() {
                way = 1 - way;
            }
            let Some(line) = (waiting[way].pop().map(|(_, line)| line)).or_else(|| seeds.next())
            else {
                return self
                    .of
                    .iter()
                    .filter_map(|&line| y[line as usize])
                    .collect();
            };
            if y[line as usize].is_some() {
                continue;
            }
            let sign = if way == BELOW { 1 } else { -1 };
            let placed = self.bounds[1 - way].row(line).iter();
            let nearest = placed.filter_map(|&(other, gap)| Some(sign * y[other as usize]? + gap));
            y[line as usize] = Some(sign * nearest.max().unwrap_or(0));
            for (way, sign) in [(ABOVE, 1), (BELOW, -1)] {
                let others = self.bounds[way].row(line).iter().map(|&(other, _)| other);
                let unplaced = others.filter(|&other| y[other as usize].is_none());
                waiting[way].extend(unplaced.map(|other| (sign * rank[other as usize], other)));
            }
        }
    }

    /// Moves each line that has room to the median of its neighbours, or onto one that is almost
    /// level with it. Returns whether any moved.
    fn straighten(&self, grid: &Grid, y: &mut [i64]) -> bool {
        let mut moved = false;
        let mut neighbours = Vec::new();
        for &line in self.top_down.iter().chain(self.top_down.iter().rev()) {
            let height = |line: u32| y[self.cells.row(line)[0] as usize];
            let bound = |way: usize, sign: i64| {
                let others = self.bounds[way].row(line).iter();
                others.map(move |&(other, gap)| height(other) + sign * gap)
            };
            let highest = bound(ABOVE, 1).max().unwrap_or(i64::MIN);
            let lowest = bound(BELOW, -1).min().unwrap_or(i64::MAX);
            neighbours.clear();
            for &cell in self.cells.row(line) {
                for side in [Side::Left, Side::Right] {
                    let others = grid.across(cell, side).chain(grid.turns(cell, side));
                    let others = others.filter(|&other| self.of[other as usize] != line);
                    neighbours.extend(others.map(|other| y[other as usize]));
                }
            }
            neighbours.sort_unstable();
            let (now, count) = (height(line), neighbours.len());
            if count == 0 {
                continue;
            }
            let median = now.clamp(neighbours[(count - 1) / 2], neighbours[count / 2]);
            let median = median.clamp(highest, lowest);
            let level = neighbours.iter().copied();
            let level =
                level.filter(|y| (highest..=lowest).contains(y) && (y - median).abs() < JOG);
            let target = level.min_by_key(|y| (y - median).abs()).unwrap_or(median);
            moved |= target != now;
            self.cells
                .row(line)
                .iter()
                .for_each(|&cell| y[cell as usize] = target);
        }
        moved
    }
}
