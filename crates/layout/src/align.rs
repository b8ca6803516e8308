//! The height of each cell.
//!
//! After Brandes and Köpf: cells are joined into straight lines along median links, and the lines
//! are packed. That is done once favouring upper medians and once lower ones. The mean of the two
//! keeps what is straight in both, and centres a fork between an even number of branches.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use wf2powl_graph::topological_order;

use crate::grid::{Grid, Link, Side};
use crate::id::{CellId, Id, LineId, LinkId, Lists, Table};
use crate::shape::{LANE_GAP, Spacing};

/// A step in an edge that is lower than this looks like a mistake.
const JOG: i64 = 16;
/// How often lines are moved towards their neighbours, at most.
const STRAIGHTENING_ROUNDS: usize = 3;

/// The y of the line on which edges meet each cell.
pub(crate) type Heights = Table<CellId, i64>;

/// The drawing's top is 0.
pub(crate) fn heights(grid: &Grid, spacing: Spacing) -> Heights {
    let [upper, lower] = [Way::Up, Way::Down].map(|favoured| {
        let straight = straight_links(grid, favoured);
        Lines::new(grid, spacing, &straight).pack()
    });
    // Both keep the least distances, which are whole numbers. So their mean does, rounded down.
    let mean = |cell: CellId| (upper[cell] + lower[cell]).div_euclid(2);
    let mut y: Heights = grid.cells.ids().map(mean).collect();
    for _ in 0..STRAIGHTENING_ROUNDS {
        let straight = grid
            .links
            .iter()
            .map(|link| y[link.from] == y[link.to])
            .collect();
        if !Lines::new(grid, spacing, &straight).straighten(grid, &mut y) {
            break;
        }
    }
    let top = y.ids().map(|cell| y[cell] - grid.cells[cell].above).min();
    y.iter().map(|y| y - top.unwrap_or(0)).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Up,
    Down,
}

impl Way {
    fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
        }
    }

    /// How y changes along it.
    fn sign(self) -> i64 {
        match self {
            Self::Up => -1,
            Self::Down => 1,
        }
    }
}

/// In each channel, links that neither cross nor share a cell: lanes first, then medians.
fn straight_links(grid: &Grid, favoured: Way) -> Table<LinkId, bool> {
    let off_median = distances_from_medians(grid, favoured);
    let mut straight = Table::filled(grid.links.len(), false);
    let mut candidates = Vec::new();
    for cells in &grid.columns {
        for &left in cells {
            for &link in grid.links_across(left, Side::Right) {
                let right = grid.links[link].other(left);
                let ends_at_box = !grid.is_lane(left) || !grid.is_lane(right);
                let rank = (ends_at_box, off_median[link]);
                candidates.push((rank, grid.row[left], grid.row[right], link));
            }
        }
        candidates.sort_unstable();
        // The chosen links are in the same order at both ends, so a new one that fits between its
        // two neighbours crosses none of them.
        let mut chosen = BTreeMap::new();
        for (_, left, right, link) in candidates.drain(..) {
            let above = chosen.range(..left).next_back();
            let below = chosen.range(left..).next();
            if above.is_none_or(|(_, &its_right)| its_right < right)
                && below.is_none_or(|(&its_left, &its_right)| its_left > left && its_right > right)
            {
                chosen.insert(left, right);
                straight[link] = true;
            }
        }
    }
    straight
}

/// For each link, how far it is from the middle of the fans at its two ends.
fn distances_from_medians(grid: &Grid, favoured: Way) -> Table<LinkId, usize> {
    let mut distances = Table::filled(grid.links.len(), 0);
    let mut fan = Vec::new();
    for cell in grid.cells.ids() {
        for side in Side::BOTH {
            let key = |link: Link| (link.minor, grid.row[link.other(cell)]);
            fan.clear();
            fan.extend_from_slice(grid.links_across(cell, side));
            fan.sort_unstable_by_key(|&link| key(grid.links[link]));
            // Minor links count only where there is no other.
            let major = match fan.partition_point(|&link| !grid.links[link].minor) {
                0 => fan.len(),
                major => major,
            };
            let median = (major + usize::from(favoured == Way::Down)).saturating_sub(1) / 2;
            for (position, &link) in fan.iter().enumerate() {
                distances[link] += position.abs_diff(median);
            }
        }
    }
    distances
}

/// Runs of cells at one height, and how far each must keep from those above and below it.
struct Lines {
    of: Table<CellId, LineId>,
    cells: Lists<LineId, CellId>,
    /// For each line the lines right above it, and those right below, with the least distances.
    above: Lists<LineId, (LineId, i64)>,
    below: Lists<LineId, (LineId, i64)>,
    top_down: Vec<LineId>,
}

impl Lines {
    fn new(grid: &Grid, spacing: Spacing, straight: &Table<LinkId, bool>) -> Self {
        let mut of = Table::filled(grid.cells.len(), LineId::new(0));
        let mut count = 0;
        for &cell in grid.columns.iter().flatten() {
            let mut links = grid.links_across(cell, Side::Left).iter();
            if let Some(&link) = links.find(|&&link| straight[link]) {
                of[cell] = of[grid.links[link].other(cell)];
            } else {
                of[cell] = LineId::new(count);
                count += 1;
            }
        }
        let pairs = grid.columns.iter().flat_map(|cells| cells.array_windows());
        let pairs = pairs.map(|&[upper, lower]| {
            let only_lanes = grid.is_lane(upper) && grid.is_lane(lower);
            let gap = if only_lanes { LANE_GAP } else { spacing.rows };
            let distance = grid.cells[upper].below + gap + grid.cells[lower].above;
            (of[upper], of[lower], distance)
        });
        let order: Vec<_> = pairs.clone().map(|(a, b, _)| (a.raw(), b.raw())).collect();
        let top_down = topological_order(count, &order).expect("straight links do not cross");
        Self {
            top_down: top_down.into_iter().map(LineId::from_raw).collect(),
            above: Lists::new(count, pairs.clone().map(|(a, b, gap)| (b, (a, gap)))),
            below: Lists::new(count, pairs.map(|(a, b, gap)| (a, (b, gap)))),
            cells: Lists::new(count, of.ids().map(|cell| (of[cell], cell))),
            of,
        }
    }

    fn neighbours(&self, line: LineId, way: Way) -> &[(LineId, i64)] {
        match way {
            Way::Up => &self.above[line],
            Way::Down => &self.below[line],
        }
    }

    /// Packs from the longest line outwards: all that is below what is placed moves up to it, then
    /// all that is above moves down, and so on. Each round is closed in its direction, so no line
    /// ever has to fit between two that are placed.
    fn pack(&self) -> Heights {
        let mut rank = Table::filled(self.top_down.len(), 0);
        for (position, &line) in (0i64..).zip(&self.top_down) {
            rank[line] = position;
        }
        let mut seeds = self.top_down.clone();
        seeds.sort_by_key(|&line| Reverse(self.cells[line].len()));
        let mut seeds = seeds.into_iter();
        let mut y: Table<LineId, Option<i64>> = Table::filled(rank.len(), None);
        // The lines next to placed ones, in this round's direction and against it. Each heap gives
        // first the line that comes first along its direction, so none is placed before its turn.
        let mut way = Way::Down;
        let mut ahead = BinaryHeap::new();
        let mut behind = BinaryHeap::new();
        loop {
            if ahead.is_empty() {
                way = way.opposite();
                std::mem::swap(&mut ahead, &mut behind);
            }
            let next = ahead.pop().map(|(_, line)| line);
            let Some(line) = next.or_else(|| seeds.next()) else {
                break;
            };
            if y[line].is_some() {
                continue;
            }
            let placed = self.neighbours(line, way.opposite()).iter();
            let bounds = placed.filter_map(|&(other, gap)| Some(way.sign() * y[other]? + gap));
            y[line] = Some(way.sign() * bounds.max().unwrap_or(0));
            for (way, waiting) in [(way, &mut ahead), (way.opposite(), &mut behind)] {
                let others = self.neighbours(line, way).iter().map(|&(other, _)| other);
                let unplaced = others.filter(|&other| y[other].is_none());
                waiting.extend(unplaced.map(|other| (-way.sign() * rank[other], other)));
            }
        }
        let height = |&line: &LineId| y[line].expect("every line is a seed");
        self.of.iter().map(height).collect()
    }

    /// Moves each line that has room to the median of its neighbours, or onto one that is almost
    /// level with it. Returns whether any moved.
    fn straighten(&self, grid: &Grid, y: &mut Heights) -> bool {
        let mut moved = false;
        let mut linked = Vec::new();
        for &line in self.top_down.iter().chain(self.top_down.iter().rev()) {
            let height = |line: LineId| y[self.cells[line][0]];
            let bounds = |way: Way| {
                let others = self.neighbours(line, way).iter();
                others.map(move |&(other, gap)| height(other) - way.sign() * gap)
            };
            let highest = bounds(Way::Up).max().unwrap_or(i64::MIN);
            let lowest = bounds(Way::Down).min().unwrap_or(i64::MAX);
            let now = height(line);
            debug_assert!(highest <= now && now <= lowest, "lines keep their distance");
            linked.clear();
            for &cell in &self.cells[line] {
                for side in Side::BOTH {
                    let others = grid.across(cell, side).chain(grid.turns(cell, side));
                    let others = others.filter(|&other| self.of[other] != line);
                    linked.extend(others.map(|other| y[other]));
                }
            }
            if linked.is_empty() {
                continue;
            }
            linked.sort_unstable();
            // Any height between the two middle ones makes the links equally short in all.
            let median = now.clamp(linked[(linked.len() - 1) / 2], linked[linked.len() / 2]);
            let median = median.clamp(highest, lowest);
            let is_near = |y: &i64| (highest..=lowest).contains(y) && (y - median).abs() < JOG;
            let near = linked.iter().copied().filter(is_near);
            let target = near.min_by_key(|y| (y - median).abs()).unwrap_or(median);
            moved |= target != now;
            for &cell in &self.cells[line] {
                y[cell] = target;
            }
        }
        moved
    }
}
