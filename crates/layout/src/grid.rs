//! The graph as columns of cells. A cell is a box, or a lane that takes an edge through a column.
//!
//! Channel `c` is the gap left of column `c`. A link joins two cells through one channel: across
//! it, or by a turn that comes back to the same column.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::id::{BoxId, CellId, Edge, EdgeId, Id, LinkId, Lists, PortId, Table};
use crate::layers::Layers;
use crate::shape::Shape;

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
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub(crate) column: usize,
    /// How far it reaches above and below the line of its edges.
    pub(crate) above: i64,
    pub(crate) below: i64,
    /// The side at which edges leave. They enter at the other.
    pub(crate) exit: Side,
}

impl Cell {
    pub(crate) fn channel(self, side: Side) -> usize {
        self.column + usize::from(side == Side::Right)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) from: CellId,
    pub(crate) to: CellId,
    /// Part of a skip or of a way into a loop's return, which should not bend the main line.
    pub(crate) minor: bool,
}

impl Link {
    pub(crate) fn other(self, cell: CellId) -> CellId {
        debug_assert!(cell == self.from || cell == self.to);
        if cell == self.from {
            self.to
        } else {
            self.from
        }
    }
}

pub(crate) struct Grid {
    /// The boxes, then the lanes.
    pub(crate) cells: Table<CellId, Cell>,
    boxes: usize,
    pub(crate) links: Table<LinkId, Link>,
    /// The links of each edge; none for a detour.
    pub(crate) paths: Lists<EdgeId, LinkId>,
    across: Lists<PortId, LinkId>,
    turns: Lists<PortId, LinkId>,
    /// The cells of each column, from the top.
    pub(crate) columns: Vec<Vec<CellId>>,
    /// Where each cell is in its column.
    pub(crate) row: Table<CellId, usize>,
}

impl Grid {
    pub(crate) fn new(shapes: &[Shape], edges: &[Edge], layers: &Layers, lanes: Lanes) -> Self {
        let cell = |(v, shape): (BoxId, &Shape)| Cell {
            column: layers.of[v],
            above: shape.anchor,
            below: shape.height - shape.anchor,
            exit: if layers.reversed[v] {
                Side::Left
            } else {
                Side::Right
            },
        };
        let mut cells = layers.of.ids().zip(shapes).map(cell).collect();
        let (links, paths) = lay_lanes(&mut cells, edges, &layers.aside, lanes);
        let is_turn = |id: LinkId| cells[links[id].from].column == cells[links[id].to].column;
        let ends = |id: LinkId| {
            let Link { from, to, .. } = links[id];
            let entry = cells[to].exit.opposite();
            debug_assert_eq!(
                cells[from].channel(cells[from].exit),
                cells[to].channel(entry)
            );
            [(port(from, cells[from].exit), id), (port(to, entry), id)]
        };
        let at_ports = |turns: bool| {
            let chosen = links.ids().filter(|&id| is_turn(id) == turns);
            Lists::new(2 * cells.len(), chosen.flat_map(ends))
        };
        Self {
            across: at_ports(false),
            turns: at_ports(true),
            boxes: shapes.len(),
            columns: vec![Vec::new(); layers.count],
            row: Table::filled(cells.len(), 0),
            cells,
            links,
            paths,
        }
    }

    pub(crate) fn is_lane(&self, cell: CellId) -> bool {
        cell.index() >= self.boxes
    }

    /// The links at one side of a cell that lead to the next column.
    pub(crate) fn links_across(&self, cell: CellId, side: Side) -> &[LinkId] {
        &self.across[port(cell, side)]
    }

    /// The cells of the next column that one side of a cell is linked to.
    pub(crate) fn across(&self, cell: CellId, side: Side) -> impl ExactSizeIterator<Item = CellId> {
        let links = self.links_across(cell, side).iter();
        links.map(move |&link| self.links[link].other(cell))
    }

    /// The cells of its own column that one side of a cell is linked to.
    pub(crate) fn turns(&self, cell: CellId, side: Side) -> impl ExactSizeIterator<Item = CellId> {
        let links = self.turns[port(cell, side)].iter();
        links.map(move |&link| self.links[link].other(cell))
    }
}

fn port(cell: CellId, side: Side) -> PortId {
    PortId::new(2 * cell.index() + usize::from(side == Side::Right))
}

/// The columns that an edge passes, and the side at which it leaves each.
struct Passage {
    columns: Range<usize>,
    exit: Side,
}

impl Passage {
    fn new(source: Cell, target: Cell) -> Self {
        let from = source.channel(source.exit);
        let to = target.channel(target.exit.opposite());
        if from <= to {
            Self {
                columns: from..to,
                exit: Side::Right,
            }
        } else {
            Self {
                columns: to..from,
                exit: Side::Left,
            }
        }
    }

    /// The column that it passes after `step` others.
    fn column(&self, step: usize) -> usize {
        match self.exit {
            Side::Right => self.columns.start + step,
            Side::Left => self.columns.end - 1 - step,
        }
    }
}

/// How many edges of some kind leave a box, and how many enter it.
#[derive(Clone, Copy, Default)]
struct Degree {
    leaving: usize,
    entering: usize,
}

/// What the edges that share lanes have in common: a box and a direction. As they all leave that
/// box or all enter it, the shared line shows no path that the graph lacks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bundle {
    Leaving(PortId),
    Entering(PortId),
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
    cells: &mut Table<CellId, Cell>,
    edges: &[Edge],
    aside: &Table<BoxId, bool>,
    lanes: Lanes,
) -> (Table<LinkId, Link>, Lists<EdgeId, LinkId>) {
    let passage = |&(u, v): &Edge| Passage::new(cells[u.cell()], cells[v.cell()]);
    let passages: Table<EdgeId, Passage> = edges.iter().map(passage).collect();
    let longest = longest_affordable(
        passages
            .iter()
            .map(|passage| passage.columns.len())
            .collect(),
    );
    // The edges that go forwards, and for each direction those that pass a column.
    let mut forward: Table<BoxId, Degree> = Table::filled(cells.len(), Degree::default());
    let mut long: Table<PortId, Degree> = Table::filled(2 * cells.len(), Degree::default());
    for (&(u, v), passage) in edges.iter().zip(passages.iter()) {
        if passage.exit == Side::Right {
            forward[u].leaving += 1;
            forward[v].entering += 1;
        }
        if !passage.columns.is_empty() {
            long[port(u.cell(), passage.exit)].leaving += 1;
            long[port(v.cell(), passage.exit)].entering += 1;
        }
    }
    // The first order of a column follows the links: the main line first, inner loops next.
    let mut sequence: Vec<EdgeId> = passages.ids().collect();
    sequence.sort_by_key(|&edge| match passages[edge].exit {
        Side::Right => usize::from(aside[edges[edge.index()].1]),
        Side::Left => 1 + passages[edge].columns.len(),
    });
    sequence.retain(|&edge| passages[edge].columns.len() <= longest);

    let mut links = Table::empty();
    let mut steps = Vec::new();
    let mut shared_lanes = FxHashMap::default();
    let mut known_links = FxHashMap::default();
    for edge in sequence {
        let (u, v) = edges[edge.index()];
        let passage = &passages[edge];
        let exit = passage.exit;
        let skips =
            !passage.columns.is_empty() && forward[u].leaving > 1 && forward[v].entering > 1;
        let minor = skips || (aside[v] && !aside[u]);
        let [source, target] = [u, v].map(|end| port(end.cell(), exit));
        let bundle = if long[source].leaving > long[target].entering {
            Bundle::Leaving(source)
        } else {
            Bundle::Entering(target)
        };
        let mut from = u.cell();
        let mut step_to = |to: CellId| {
            let new_link = || links.push(Link { from, to, minor });
            steps.push((
                edge,
                *known_links.entry((from, to)).or_insert_with(new_link),
            ));
            from = to;
        };
        for column in (0..passage.columns.len()).map(|step| passage.column(step)) {
            let mut new_lane = || {
                cells.push(Cell {
                    column,
                    above: 0,
                    below: 0,
                    exit,
                })
            };
            step_to(match lanes {
                Lanes::Separate => new_lane(),
                Lanes::Shared => *shared_lanes
                    .entry((bundle, column))
                    .or_insert_with(new_lane),
            });
        }
        step_to(v.cell());
    }
    (links, Lists::new(edges.len(), steps.iter().copied()))
}
