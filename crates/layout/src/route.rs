//! The x of each column, and the line of each edge.

use crate::channel::{Channel, End, Wire};
use crate::grid::{Grid, Link, Side};
use crate::shape::LANE_GAP;
use crate::{Layout, Point, Shape, Spacing};

/// Room for a round bend and an arrowhead.
const AFTER_BEND: i64 = 17;

pub(crate) fn draw(
    shapes: &[Shape],
    edges: &[(u32, u32)],
    grid: &Grid,
    y: &[i64],
    spacing: Spacing,
) -> Layout {
    let bottoms = y.iter().zip(&grid.cells).map(|(y, cell)| y + cell.below);
    let mut router = Router {
        shapes,
        grid,
        y,
        wires: vec![Vec::new(); grid.columns.len() + 1],
        claims: vec![[None; 2]; shapes.len()],
        bottom: bottoms.max().unwrap_or(0),
    };
    let steps: Vec<Step> = grid.links.iter().map(|&link| router.step(link)).collect();
    let detours = router.detours(edges);
    let channels: Vec<Channel> = router
        .wires
        .iter()
        .map(|wires| Channel::new(wires))
        .collect();
    let across = Across::new(shapes, grid, &channels, spacing);

    let position = |(v, shape): (usize, &Shape)| Point {
        x: across.middles[grid.cells[v].column as usize] - shape.width / 2,
        y: y[v] - shape.anchor,
    };
    let positions: Vec<Point> = shapes.iter().enumerate().map(position).collect();
    let side_of = |v: u32, side: Side| {
        let (shape, left) = (shapes[v as usize], positions[v as usize].x);
        let x = match side {
            Side::Left => left + shape.inset,
            Side::Right => left + shape.width - shape.inset,
        };
        Point {
            x,
            y: y[v as usize],
        }
    };
    let route = |(e, &(u, v)): (usize, &(u32, u32))| {
        let mut route = vec![side_of(u, grid.cell(u).exit)];
        let mut end = side_of(v, grid.cell(v).exit.opposite());
        let path = grid
            .paths
            .row(e as u32)
            .iter()
            .map(|&link| steps[link as usize]);
        for step in path.chain(detours[e].into_iter().flatten()) {
            match step {
                Step::Wire { channel, index } => {
                    let wire = router.wires[channel][index];
                    channels[channel].trace(index, wire, across.tracks[channel], &mut route);
                }
                Step::Upright {
                    cell,
                    rim,
                    level,
                    leaves,
                } => {
                    let x = across.middles[grid.cell(cell).column as usize];
                    let terminal = if leaves { &mut route[0] } else { &mut end };
                    *terminal = Point { x, y: rim };
                    route.push(Point { x, y: level });
                }
            }
        }
        route.push(end);
        route
    };
    let boxes = &grid.cells[..shapes.len()];
    enclose_routes(Layout {
        width: across.width,
        height: router.bottom,
        routes: edges.iter().enumerate().map(route).collect(),
        reversed: boxes.iter().map(|cell| cell.exit == Side::Left).collect(),
        positions,
    })
}

/// A line that steps aside may pass above the highest box or below the lowest.
fn enclose_routes(mut drawn: Layout) -> Layout {
    let ys = drawn.routes.iter().flatten().map(|point| point.y);
    let top = ys.clone().fold(0, i64::min);
    drawn.height = ys.fold(drawn.height, i64::max) - top;
    for point in drawn
        .routes
        .iter_mut()
        .flatten()
        .chain(&mut drawn.positions)
    {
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
        for (shape, cell) in shapes.iter().zip(&grid.cells) {
            widths[cell.column as usize] = shape.width.max(widths[cell.column as usize]);
        }
        let (mut tracks, mut middles, mut x) = (Vec::new(), Vec::new(), 0);
        for (c, channel) in channels.iter().enumerate() {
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
        cell: u32,
        rim: i64,
        level: i64,
        leaves: bool,
    },
}

/// The use of the room above or below a box by upright lines.
#[derive(Clone, Copy)]
struct Claim {
    leaves: bool,
    length: i64,
}

struct Router<'a> {
    shapes: &'a [Shape],
    grid: &'a Grid,
    y: &'a [i64],
    wires: Vec<Vec<Wire>>,
    claims: Vec<[Option<Claim>; 2]>,
    bottom: i64,
}

impl Router<'_> {
    fn step(&mut self, Link { from, to, .. }: Link) -> Step {
        let upright = self
            .upright(from, to, true)
            .or_else(|| self.upright(to, from, false));
        upright.unwrap_or_else(|| {
            let ((channel, start), (_, end)) = (self.end(from, true), self.end(to, false));
            self.wire(channel, [start, end])
        })
    }

    /// The edges without lanes go down a channel, along below everything, and up another.
    fn detours(&mut self, edges: &[(u32, u32)]) -> Vec<Option<[Step; 2]>> {
        let mut steps = vec![None; edges.len()];
        let mut detours: Vec<_> = (edges.iter().zip(0..))
            .filter(|&(_, e)| self.grid.paths.row(e).is_empty())
            .map(|(&(u, v), e)| (e, self.end(u, true), self.end(v, false)))
            .collect();
        detours.sort_by_key(|(_, (first, _), (last, _))| first.abs_diff(*last));
        for (e, (first, start), (last, end)) in detours {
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
            steps[e as usize] = Some([self.wire(first, [start, down]), self.wire(last, [up, end])]);
        }
        steps
    }

    fn side(&self, cell: u32, leaves: bool) -> Side {
        let exit = self.grid.cell(cell).exit;
        if leaves { exit } else { exit.opposite() }
    }

    fn end(&self, cell: u32, leaves: bool) -> (usize, End) {
        let side = self.side(cell, leaves);
        let end = End {
            wall: side.opposite(),
            y: self.y[cell as usize],
        };
        (self.grid.cell(cell).channel(side) as usize, end)
    }

    fn wire(&mut self, channel: usize, wire: Wire) -> Step {
        let index = self.wires[channel].len();
        self.wires[channel].push(wire);
        Step::Wire { channel, index }
    }

    /// Uses the top or the bottom of a box, if it allows that and the way is free.
    fn upright(&mut self, cell: u32, other: u32, leaves: bool) -> Option<Step> {
        let (grid, side) = (self.grid, self.side(cell, leaves));
        let is_turn = grid.cell(cell).column == grid.cell(other).column;
        let fans = is_turn || grid.across(cell, side).len() > 1;
        if !fans || !self.shapes.get(cell as usize)?.open_above_and_below {
            return None;
        }
        let level = self.y[other as usize];
        let down = level > self.y[cell as usize];
        let sign = if down { 1 } else { -1 };
        let rim_of = |cell: u32, down: bool| match down {
            true => self.y[cell as usize] + grid.cell(cell).below,
            false => self.y[cell as usize] - grid.cell(cell).above,
        };
        let rim = rim_of(cell, down);
        let length = sign * (level - rim);
        let column = &grid.columns[grid.cell(cell).column as usize];
        let next = (grid.row[cell as usize] as usize).checked_add_signed(sign as isize);
        let is_free = next.and_then(|row| column.get(row)).is_none_or(|&next| {
            let claim = self
                .claims
                .get(next as usize)
                .and_then(|claims| claims[usize::from(!down)]);
            let room = sign * (rim_of(next, !down) - level) - claim.map_or(0, |claim| claim.length);
            room >= LANE_GAP || (next == other && grid.is_lane(next))
        });
        let claim = &mut self.claims[cell as usize][usize::from(down)];
        if !is_free || length < LANE_GAP || claim.is_some_and(|claim| claim.leaves != leaves) {
            return None;
        }
        let longest = claim.map_or(length, |claim| claim.length.max(length));
        *claim = Some(Claim {
            leaves,
            length: longest,
        });
        Some(Step::Upright {
            cell,
            rim,
            level,
            leaves,
        })
    }
}
