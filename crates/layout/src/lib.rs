#![doc = include_str!("../README.md")]
//!
//! The method is Sugiyama's, one module for each phase: `cycles` cuts the cycles, `layers` gives each
//! box a column, `grid` gives long edges lanes through the columns, `order` sorts each column,
//! `align` finds the heights, and `route` draws the edges, with `channel` for the gaps between
//! columns. `search` repeats all that for a small graph that has crossings.

mod align;
mod channel;
mod cycles;
pub mod diagram;
mod grid;
mod id;
mod layers;
mod order;
mod route;
mod search;
mod shape;
mod text;

pub use shape::{Effort, Layout, Point, Shape, Spacing};
pub use text::{TextBlock, text_width, wrap};

use grid::{Grid, Lanes};
use id::{BoxId, Edge, Id};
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
    let edge = |&(u, v): &(usize, usize)| (BoxId::new(u), BoxId::new(v));
    let edges: Vec<Edge> = edges.iter().map(edge).collect();
    let attempt = |edges: &[Edge], seed| attempt(shapes, edges, spacing, seed);
    match effort {
        Effort::Quick => attempt(&edges, 0),
        Effort::Thorough => search::improve(attempt(&edges, 0), &edges, attempt),
    }
}

/// One pass through the phases. An odd `seed` starts from scrambled columns, and every other pair
/// of seeds puts more boxes on the ways back.
fn attempt(shapes: &[Shape], edges: &[Edge], spacing: Spacing, seed: u64) -> Layout {
    let forks_go_back = seed / 2 % 2 == 1;
    let scrambling = if seed % 2 == 1 { seed } else { 0 };
    let layers = Layers::new(shapes, edges, forks_go_back);
    let arrange = |lanes| {
        let mut grid = Grid::new(shapes, edges, &layers, lanes);
        (order::reduce_crossings(&mut grid, scrambling), grid)
    };
    // Edges with lines of their own are easier to follow, so they share only to save a crossing.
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
