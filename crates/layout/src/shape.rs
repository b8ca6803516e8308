//! What goes into a layout, and what comes out. Lengths are whole pixels, and y grows downwards.

/// A box to be placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// Its width.
    pub width: i64,
    /// Its height.
    pub height: i64,
    /// How far below its top edges meet its sides.
    pub anchor: i64,
    /// How far edges reach in from each side, to a figure that is narrower than its caption.
    pub inset: i64,
    /// Whether edges that fan out or in may use the middle of its top and its bottom.
    pub open_above_and_below: bool,
    /// Whether it may be entered from the right and left to the left, on the way back of a loop.
    pub reversible: bool,
    /// Whether it goes right of all other boxes, provided that no edge leaves it.
    pub last: bool,
}

impl Shape {
    /// A box that is entered in the middle of its left side and left in the middle of its right.
    pub fn new(width: i64, height: i64) -> Self {
        Self {
            width,
            height,
            anchor: height / 2,
            inset: 0,
            open_above_and_below: false,
            reversible: false,
            last: false,
        }
    }
}

/// The least room between boxes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spacing {
    pub(crate) columns: i64,
    pub(crate) rows: i64,
}

/// The least distance between two horizontal lines of one column.
pub(crate) const LANE_GAP: i64 = 14;
/// The least room between columns, which an arrowhead and a piece of line need.
const LEAST_COLUMN_GAP: i64 = 24;

impl Spacing {
    /// The room between columns and between rows. Each is raised to what edges need: 24 and 14.
    pub fn new(columns: i64, rows: i64) -> Self {
        Self {
            columns: columns.max(LEAST_COLUMN_GAP),
            rows: rows.max(LANE_GAP),
        }
    }
}

/// How hard to look for a tidy drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// One pass.
    Quick,
    /// Up to 48 passes for a graph of at most 600 edges, if the first leaves a crossing.
    Thorough,
}

/// A position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    /// The distance from the left.
    pub x: i64,
    /// The distance from the top.
    pub y: i64,
}

impl Point {
    /// The position at these distances from the left and from the top.
    pub const fn new(x: i64, y: i64) -> Self {
        Self { x, y }
    }
}

impl std::ops::Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            x: self.x + other.x,
            y: self.y + other.y,
        }
    }
}

/// A drawing, which lies between the origin and (`width`, `height`).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The width of the whole.
    pub width: i64,
    /// The height of the whole.
    pub height: i64,
    /// The top left corner of each box.
    pub positions: Vec<Point>,
    /// Whether each box is passed from right to left.
    pub reversed: Vec<bool>,
    /// The start, the bends and the end of each edge.
    pub routes: Vec<Vec<Point>>,
}
