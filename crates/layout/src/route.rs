//! The x of each column, and the line of each edge.

use crate::align::Heights;
use crate::channel::{Channel, End, Wire};
use crate::grid::{Grid, Link, Side};
use crate::id::{BoxId, CellId, Edge, EdgeId, Id, LinkId, Table};
use crate::shape::{LANE_GAP, Layout, Point, Shape, Spacing};

/// Room for a round bend and an arrowhead.
const AFTER_BEND: i64 = 17;

pub(crate) fn draw(
    shapes: &[Shape],
    edges: &[Edge],
    grid: &Grid,
    y: &Heights,
    spacing: Spacing,
) -> Layout {
    let bottoms = y.ids().map(|cell| y[cell] + grid.cells[cell].below);
    let mut router = Router {
        shapes,
        grid,
        y,
        wires: vec![Vec::new(); grid.columns.len() + 1],
        claims: Table::filled(grid.cells.len(), Claims::default()),
        bottom: bottoms.max().unwrap_or(0),
    };
    let steps: Table<LinkId, Step> = grid.links.iter().map(|&link| router.step(link)).collect();
    let detours = router.detours(edges);
    let channels: Vec<Channel> = router
        .wires
        .iter()
        .map(|wires| Channel::new(wires))
        .collect();
    let across = Across::new(shapes, grid, &channels, spacing);

    let position = |(cell, shape): (CellId, &Shape)| Point {
        x: across.middles[grid.cells[cell].column] - shape.width / 2,
        y: y[cell] - shape.anchor,
    };
    let positions: Vec<Point> = grid.cells.ids().zip(shapes).map(position).collect();
    let side_of = |v: BoxId, end: Terminal| {
        let shape = shapes[v.index()];
        let left = positions[v.index()].x;
        let x = match router.side(v.cell(), end) {
            Side::Left => left + shape.inset,
            Side::Right => left + shape.width - shape.inset,
        };
        Point { x, y: y[v.cell()] }
    };
    let route = |(edge, &(u, v)): (EdgeId, &Edge)| {
        let mut route = vec![side_of(u, Terminal::Source)];
        let mut end = side_of(v, Terminal::Target);
        let path = grid.paths[edge].iter().map(|&link| steps[link]);
        for step in path.chain(detours[edge].into_iter().flatten()) {
            match step {
                Step::Wire { channel, index } => {
                    let wire = router.wires[channel][index];
                    channels[channel].trace(index, wire, across.tracks[channel], &mut route);
                }
                Step::Upright {
                    cell,
                    rim,
                    level,
                    terminal,
                } => {
                    let x = across.middles[grid.cells[cell].column];
                    match terminal {
                        Terminal::Source => route[0] = Point { x, y: rim },
                        Terminal::Target => end = Point { x, y: rim },
                    }
                    route.push(Point { x, y: level });
                }
            }
        }
        route.push(end);
        route
    };
    let boxes = grid.cells.iter().take(shapes.len());
    enclose_routes(Layout {
        width: across.width,
        height: router.bottom,
        routes: EdgeId::all(edges.len()).zip(edges).map(route).collect(),
        reversed: boxes.map(|cell| cell.exit == Side::Left).collect(),
        positions,
    })
}

/// A line that steps aside may pass above the highest box or below the lowest.
fn enclose_routes(mut drawn: Layout) -> Layout {
    let ys = drawn.routes.iter().flatten().map(|point| point.y);
    let top = ys.clone().fold(0, i64::min);
    drawn.height = ys.fold(drawn.height, i64::max) - top;
    let bends = drawn.routes.iter_mut().flatten();
    for point in bends.chain(&mut drawn.positions) {
        point.y -= top;
    }
    drawn
}

/// The x of everything.
struct Across {
    /// The first track of each channel.
    tracks: Vec<i64>,
    /// The middle of each column.
    middles: Vec<i64>,
    width: i64,
}

impl Across {
    fn new(shapes: &[Shape], grid: &Grid, channels: &[Channel], spacing: Spacing) -> Self {
        let mut widths = vec![0; grid.columns.len()];
        for (shape, cell) in shapes.iter().zip(grid.cells.iter()) {
            widths[cell.column] = shape.width.max(widths[cell.column]);
        }
        let mut tracks = Vec::new();
        let mut middles = Vec::new();
        let mut x = 0;
        for (c, channel) in channels.iter().enumerate() {
            // The channels before the first column and after the last take room only for a track.
            let margin = match channel.width() {
                Some(_) => (spacing.columns / 2).max(AFTER_BEND),
                None if 0 < c && c < widths.len() => spacing.columns / 2,
                None => 0,
            };
            x += if c > 0 { margin } else { 0 };
            tracks.push(x);
            x += channel.width().unwrap_or(0);
            if let Some(width) = widths.get(c) {
                middles.push(x + margin + width / 2);
                x += margin + width;
            }
        }
        Self {
            tracks,
            middles,
            width: x,
        }
    }
}

/// How a link is drawn.
#[derive(Clone, Copy)]
enum Step {
    Wire {
        channel: usize,
        index: usize,
    },
    /// Straight up or down between the `rim` of a box and the `level` of the link's other end.
    Upright {
        cell: CellId,
        rim: i64,
        level: i64,
        terminal: Terminal,
    },
}

/// An end of a link or an edge.
#[derive(Clone, Copy, PartialEq)]
enum Terminal {
    Source,
    Target,
}

/// The use of the room above or below a box by upright lines.
#[derive(Clone, Copy)]
struct Claim {
    terminal: Terminal,
    length: i64,
}

#[derive(Clone, Copy, Default)]
struct Claims {
    above: Option<Claim>,
    below: Option<Claim>,
}

struct Router<'a> {
    shapes: &'a [Shape],
    grid: &'a Grid,
    y: &'a Heights,
    wires: Vec<Vec<Wire>>,
    claims: Table<CellId, Claims>,
    bottom: i64,
}

impl Router<'_> {
    fn step(&mut self, Link { from, to, .. }: Link) -> Step {
        if let Some(upright) = self.upright(from, to, Terminal::Source) {
            return upright;
        }
        if let Some(upright) = self.upright(to, from, Terminal::Target) {
            return upright;
        }
        let (channel, start) = self.end(from, Terminal::Source);
        let (_, end) = self.end(to, Terminal::Target);
        self.wire(channel, [start, end])
    }

    /// The edges without lanes go down a channel, along below everything, and up another.
    fn detours(&mut self, edges: &[Edge]) -> Table<EdgeId, Option<[Step; 2]>> {
        let mut steps: Table<EdgeId, _> = Table::filled(edges.len(), None);
        let mut detours = Vec::new();
        for (edge, &(u, v)) in steps.ids().zip(edges) {
            if self.grid.paths[edge].is_empty() {
                detours.push((
                    edge,
                    self.end(u.cell(), Terminal::Source),
                    self.end(v.cell(), Terminal::Target),
                ));
            }
        }
        // With the short ones nearest to the drawing, a detour within another does not cross it.
        detours.sort_by_key(|(_, (first, _), (last, _))| first.abs_diff(*last));
        for (edge, (first, start), (last, end)) in detours {
            self.bottom += LANE_GAP;
            let wall = if first < last {
                Side::Right
            } else {
                Side::Left
            };
            let [down, up] = [wall, wall.opposite()].map(|wall| End {
                wall,
                y: self.bottom,
            });
            steps[edge] = Some([self.wire(first, [start, down]), self.wire(last, [up, end])]);
        }
        steps
    }

    fn side(&self, cell: CellId, terminal: Terminal) -> Side {
        let exit = self.grid.cells[cell].exit;
        match terminal {
            Terminal::Source => exit,
            Terminal::Target => exit.opposite(),
        }
    }

    /// The channel at which a link meets a cell, and where. The right side of a cell is the left
    /// wall of that channel.
    fn end(&self, cell: CellId, terminal: Terminal) -> (usize, End) {
        let side = self.side(cell, terminal);
        let end = End {
            wall: side.opposite(),
            y: self.y[cell],
        };
        (self.grid.cells[cell].channel(side), end)
    }

    fn wire(&mut self, channel: usize, wire: Wire) -> Step {
        let index = self.wires[channel].len();
        self.wires[channel].push(wire);
        Step::Wire { channel, index }
    }

    /// Uses the top or the bottom of a box, if it allows that and the way is free.
    fn upright(&mut self, cell: CellId, other: CellId, terminal: Terminal) -> Option<Step> {
        let grid = self.grid;
        let column = grid.cells[cell].column;
        let is_turn = column == grid.cells[other].column;
        let fans = is_turn || grid.across(cell, self.side(cell, terminal)).len() > 1;
        if !fans || grid.is_lane(cell) || !self.shapes[cell.index()].open_above_and_below {
            return None;
        }
        let top_of = |cell: CellId| self.y[cell] - grid.cells[cell].above;
        let bottom_of = |cell: CellId| self.y[cell] + grid.cells[cell].below;
        let level = self.y[other];
        let is_down = level > self.y[cell];
        let rim = if is_down {
            bottom_of(cell)
        } else {
            top_of(cell)
        };
        let length = if is_down { level - rim } else { rim - level };

        // The line must stop short of the next cell in the column, and of that cell's own lines.
        let row = grid.row[cell];
        let next_row = if is_down {
            Some(row + 1)
        } else {
            row.checked_sub(1)
        };
        if let Some(&next) = next_row.and_then(|row| grid.columns[column].get(row)) {
            let taken = |claim: Option<Claim>| claim.map_or(0, |claim| claim.length);
            let room = if is_down {
                top_of(next) - taken(self.claims[next].above) - level
            } else {
                level - bottom_of(next) - taken(self.claims[next].below)
            };
            let is_own_lane = next == other && grid.is_lane(next);
            if room < LANE_GAP && !is_own_lane {
                return None;
            }
        }
        // A line that edges both leave and enter by would show paths that the graph lacks.
        let claims = &mut self.claims[cell];
        let claim = if is_down {
            &mut claims.below
        } else {
            &mut claims.above
        };
        if length < LANE_GAP || claim.is_some_and(|claim| claim.terminal != terminal) {
            return None;
        }
        let longest = claim.map_or(length, |claim| claim.length.max(length));
        *claim = Some(Claim {
            terminal,
            length: longest,
        });
        Some(Step::Upright {
            cell,
            rim,
            level,
            terminal,
        })
    }
}
