//! The graph as columns of cells. A cell is a box, or a lane that takes an edge through a column.
//!
//! Channel `c` is the gap left of column `c`. A link joins two cells through one channel: across
//! it, or by a turn that comes back to the same column.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wf2powl_graph::Rows;

use crate::Shape;
use crate::layers::Layers;

/// Lanes could take quadratic space, so a graph gets this many, and more for each edge. The
/// longest edges that do not fit become detours below the drawing.
const LANES_FOR_A_GRAPH: usize = 100_000;
const LANES_FOR_AN_EDGE: usize = 6;

/// Whether long edges with a common source or target use one lane.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lanes {
    Separate,
    Shared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub(crate) column: u32,
    /// How far it reaches above and below the line of its edges.
    pub(crate) above: i64,
    pub(crate) below: i64,
    /// The side at which edges leave. They enter at the other.
    pub(crate) exit: Side,
}

impl Cell {
    pub(crate) fn channel(self, side: Side) -> u32 {
        self.column + u32::from(side == Side::Right)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// Part of a skip or of a way into a loop's return, which should not bend the main line.
    pub(crate) minor: bool,
}

impl Link {
    pub(crate) fn other(self, cell: u32) -> u32 {
        if cell == self.from {
            self.to
        } else {
            self.from
        }
    }
}

pub(crate) struct Grid {
    /// The boxes, then the lanes.
    pub(crate) cells: Vec<Cell>,
    boxes: usize,
    pub(crate) links: Vec<Link>,
    /// The links of each edge; none for a detour.
    pub(crate) paths: Rows<u32>,
    across: Rows<u32>,
    turns: Rows<u32>,
    /// The cells of each column, from the top.
    pub(crate) columns: Vec<Vec<u32>>,
    /// Where each cell is in its column.
    pub(crate) row: Vec<u32>,
}

impl Grid {
    pub(crate) fn new(
        shapes: &[Shape],
        edges: &[(u32, u32)],
        layers: &Layers,
        lanes: Lanes,
    ) -> Self {
        let cells = shapes.iter().enumerate().map(|(v, shape)| Cell {
            column: layers.of[v],
            above: shape.anchor,
            below: shape.height - shape.anchor,
            exit: if layers.reversed[v] {
                Side::Left
            } else {
                Side::Right
            },
        });
        let mut cells: Vec<Cell> = cells.collect();
        let (links, paths) = lay_lanes(&mut cells, edges, &layers.aside, lanes);
        let ends = links.iter().zip(0..).flat_map(|(link, id)| {
            let (from, to) = (cells[link.from as usize], cells[link.to as usize]);
            let is_turn = from.column == to.column;
            [
                port(link.from, from.exit),
                port(link.to, to.exit.opposite()),
            ]
            .map(|p| (p, id, is_turn))
        });
        let at_ports = |turns: bool| {
            let ends = ends.clone().filter(move |end| end.2 == turns);
            Rows::new(2 * cells.len(), ends.map(|(port, link, _)| (port, link)))
        };
        Self {
            across: at_ports(false),
            turns: at_ports(true),
            boxes: shapes.len(),
            columns: vec![Vec::new(); layers.count],
            row: vec![0; cells.len()],
            cells,
            links,
            paths,
        }
    }

    pub(crate) fn cell(&self, cell: u32) -> Cell {
        self.cells[cell as usize]
    }

    pub(crate) fn is_lane(&self, cell: u32) -> bool {
        cell as usize >= self.boxes
    }

    /// The links at one side of a cell that lead to the next column.
    pub(crate) fn links_across(&self, cell: u32, side: Side) -> &[u32] {
        self.across.row(port(cell, side))
    }

    /// The cells of the next column that one side of a cell is linked to.
    pub(crate) fn across(&self, cell: u32, side: Side) -> impl ExactSizeIterator<Item = u32> {
        (self.links_across(cell, side).iter()).map(move |&l| self.links[l as usize].other(cell))
    }

    /// The cells of its own column that one side of a cell is linked to.
    pub(crate) fn turns(&self, cell: u32, side: Side) -> impl ExactSizeIterator<Item = u32> {
        let links = self.turns.row(port(cell, side));
        links
            .iter()
            .map(move |&l| self.links[l as usize].other(cell))
    }
}

fn port(cell: u32, side: Side) -> u32 {
    2 * cell + side as u32
}

/// The columns that an edge passes, and the side at which it leaves each.
fn passage(cells: &[Cell], (u, v): (u32, u32)) -> (Range<u32>, Side) {
    let (u, v) = (cells[u as usize], cells[v as usize]);
    let (from, to) = (u.channel(u.exit), v.channel(v.exit.opposite()));
    match from <= to {
        true => (from..to, Side::Right),
        false => (to..from, Side::Left),
    }
}

/// The greatest length that edges may have so that the lanes of all such edges fit the budget.
fn longest_affordable(mut lengths: Vec<usize>) -> usize {
    let mut budget = LANES_FOR_A_GRAPH + LANES_FOR_AN_EDGE * lengths.len();
    lengths.sort_unstable();
    for length in lengths {
        match budget.checked_sub(length) {
            Some(rest) => budget = rest,
            None => return length - 1,
        }
    }
    usize::MAX
}

/// Adds the lanes to `cells`, and returns the links and the path of each edge.
fn lay_lanes(
    cells: &mut Vec<Cell>,
    edges: &[(u32, u32)],
    aside: &[bool],
    lanes: Lanes,
) -> (Vec<Link>, Rows<u32>) {
    let passages: Vec<_> = edges.iter().map(|&edge| passage(cells, edge)).collect();
    let longest = longest_affordable(passages.iter().map(|(span, _)| span.len()).collect());
    // How many edges leave and enter each box: forwards, and long ones in each direction.
    let (mut forward, mut long) = (
        vec![[0u32; 2]; cells.len()],
        vec![[0u32; 2]; 2 * cells.len()],
    );
    for (&(u, v), (span, exit)) in edges.iter().zip(&passages) {
        for (end, cell) in [u, v].into_iter().enumerate() {
            forward[cell as usize][end] += u32::from(*exit == Side::Right);
            long[port(cell, *exit) as usize][end] += u32::from(!span.is_empty());
        }
    }
    // The first order of a column follows the links: the main line first, inner loops next.
    let mut sequence: Vec<usize> = (0..edges.len()).collect();
    sequence.sort_by_key(|&e| match &passages[e] {
        (_, Side::Right) => usize::from(aside[edges[e].1 as usize]),
        (span, Side::Left) => 1 + span.len(),
    });
    sequence.retain(|&e| passages[e].0.len() <= longest);

    let (mut links, mut steps) = (Vec::new(), Vec::new());
    let (mut shared_lanes, mut known_links) = (FxHashMap::default(), FxHashMap::default());
    for e in sequence {
        let ((u, v), (span, exit)) = (edges[e], passages[e].clone());
        let skips = !span.is_empty() && forward[u as usize][0] > 1 && forward[v as usize][1] > 1;
        let minor = skips || (aside[v as usize] && !aside[u as usize]);
        let (source, target) = (port(u, exit), port(v, exit));
        let owner = match long[source as usize][0] > long[target as usize][1] {
            true => 2 * source,
            false => 2 * target + 1,
        };
        let mut from = u;
        let mut step_to = |to: u32| {
            let link = *known_links.entry((from, to)).or_insert_with(|| {
                links.push(Link { from, to, minor });
                links.len() as u32 - 1
            });
            steps.push((e as u32, link));
            from = to;
        };
        for step in 0..span.len() as u32 {
            let column = match exit {
                Side::Right => span.start + step,
                Side::Left => span.end - 1 - step,
            };
            let mut new_lane = || {
                cells.push(Cell {
                    column,
                    above: 0,
                    below: 0,
                    exit,
                });
                cells.len() as u32 - 1
            };
            step_to(match lanes {
                Lanes::Separate => new_lane(),
                Lanes::Shared => *shared_lanes.entry((owner, column)).or_insert_with(new_lane),
            });
        }
        step_to(v);
    }
    (links, Rows::new(edges.len(), steps.iter().copied()))
}
