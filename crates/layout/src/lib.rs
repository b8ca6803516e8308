//! Lays a directed graph out from left to right, and wraps text for its boxes.
//!
//! Boxes never overlap, and edges are horizontal and vertical lines that never cross a box. Edges
//! share a line only where they share a source or a target, so no path appears that the graph
//! lacks. The result depends on the input alone. Nothing recurses, and time is O(s log s) for s
//! boxes and edges.
//!
//! ```
//! use wf2powl_layout::{Effort, Shape, Spacing, layout};
//!
//! let shapes = [Shape::new(80, 40), Shape::new(60, 40)];
//! let drawn = layout(&shapes, &[(0, 1), (1, 0)], Spacing::new(40, 20), Effort::Quick);
//!
//! assert_eq!(drawn.positions[1].x, drawn.positions[0].x + 80 + 40);
//! assert_eq!(drawn.routes[0].len(), 2); // a straight line
//! assert_eq!(drawn.routes[1].len(), 6); // back, round both boxes
//! ```
//!
//! The method is Sugiyama's, one module for each phase: `layers` gives each box a column, `grid`
//! gives long edges lanes through the columns, `order` sorts each column, `align` finds the
//! heights, and `route` draws the edges, with `channel` for the gaps between columns. `search`
//! repeats all that for a small graph that has crossings.

mod align;
mod channel;
pub mod diagram;
mod grid;
mod layers;
mod order;
mod route;
mod search;
mod shape;
mod text;

pub use shape::{Effort, Layout, Point, Shape, Spacing};
pub use text::{TextBlock, text_width, wrap};

use grid::{Grid, Lanes};
use layers::Layers;

/// Places `shapes`, and routes `edges` between their positions in that slice.
///
/// Cycles and self-loops are allowed; repeated edges may share one line. Where it costs no
/// crossing, the edges that leave a box keep their order from top to bottom.
///
/// # Panics
/// Like a slice, if an edge names a position that `shapes` lacks.
pub fn layout(
    shapes: &[Shape],
    edges: &[(usize, usize)],
    spacing: Spacing,
    effort: Effort,
) -> Layout {
    let edges: Vec<(u32, u32)> = edges.iter().map(|&(u, v)| (u as u32, v as u32)).collect();
    let attempt = |edges: &[(u32, u32)], seed| attempt(shapes, edges, spacing, seed);
    match effort {
        Effort::Quick => attempt(&edges, 0),
        Effort::Thorough => search::improve(attempt(&edges, 0), &edges, attempt),
    }
}

/// One pass through the phases. An odd `seed` starts from scrambled columns, and every other pair
/// of seeds puts more boxes on the ways back.
fn attempt(shapes: &[Shape], edges: &[(u32, u32)], spacing: Spacing, seed: u64) -> Layout {
    let layers = Layers::new(shapes, edges, seed / 2 % 2 == 1);
    let arrange = |lanes| {
        let mut grid = Grid::new(shapes, edges, &layers, lanes);
        (order::reduce_crossings(&mut grid, seed % 2 * seed), grid)
    };
    let (crossings, mut grid) = arrange(Lanes::Separate);
    if crossings > 0 {
        let (fewer, shared) = arrange(Lanes::Shared);
        if fewer < crossings {
            grid = shared;
        }
    }
    let heights = align::heights(&grid, spacing);
    route::draw(shapes, edges, &grid, &heights, spacing)
}
