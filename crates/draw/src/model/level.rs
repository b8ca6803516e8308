//! The layout of one composite's children.

use wf2powl_layout::Point;

use crate::figure::Figure;

/// Children are known by their positions in the composite, and `extras` by the numbers after those.
#[derive(Default)]
pub(super) struct Level {
    pub(super) size: Point,
    /// The height at which arrows from outside should meet it.
    pub(super) anchor: i64,
    /// Whether it is a sequence on several lines.
    pub(super) is_folded: bool,
    /// The figures that are no children: start and end marks, or places.
    pub(super) extras: Vec<Figure>,
    pub(super) positions: Vec<Point>,
    pub(super) reversed: Vec<bool>,
    pub(super) edges: Vec<(usize, usize)>,
    pub(super) routes: Vec<Vec<Point>>,
    /// The top left corner of the count beside each edge. Empty where edges are not counted.
    pub(super) counts: Vec<Option<Point>>,
}

impl Level {
    /// A level for this many shapes, which are all passed from left to right.
    pub(super) fn unplaced(count: usize) -> Self {
        Self {
            reversed: vec![false; count],
            ..Self::default()
        }
    }

    pub(super) fn join(&mut self, from: usize, to: usize, route: &[(i64, i64)]) {
        let route = route.iter().map(|&(x, y)| Point { x, y }).collect();
        self.edges.push((from, to));
        self.routes.push(route);
    }

    /// Turns a sequence round, for the way back of a loop.
    pub(super) fn mirror(&mut self, width_of: impl Fn(usize) -> i64) {
        debug_assert!(self.extras.is_empty(), "only a sequence is turned round");
        for (position, at) in self.positions.iter_mut().enumerate() {
            at.x = self.size.x - at.x - width_of(position);
        }
        for point in self.routes.iter_mut().flatten() {
            point.x = self.size.x - point.x;
        }
        self.reversed.fill(true);
    }

    /// Its area, with a surcharge for a shape that does not fit a landscape screen: a share of the
    /// smallest frame around it that is twice as wide as high.
    pub(super) fn bulk(&self) -> i128 {
        const SHARE_OF_FRAME: i128 = 4;
        let width = i128::from(self.size.x);
        let height = i128::from(self.size.y);
        let frame = width.max(2 * height).pow(2) / 2;
        width * height + frame / SHARE_OF_FRAME
    }
}
