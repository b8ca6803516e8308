//! Compact graph storage, and graph algorithms that stay linear and never recurse.
//!
//! Vertices are the numbers `0..n`. Like slices, these helpers panic on a vertex out of range.
//!
//! ```
//! use wf2powl_graph::{Rows, transitive_reduction};
//!
//! let mut edges = vec![(0, 1), (0, 2), (1, 2)];
//! assert_eq!(Rows::new(3, edges.iter().copied()).row(0), [1, 2]);
//! assert_eq!(transitive_reduction(3, &mut edges), Ok(vec![0, 1, 2]));
//! assert_eq!(edges, [(0, 1), (1, 2)]);
//! ```

mod cycle_equivalence;
mod edges;
mod order;
mod rows;
mod search;

pub use cycle_equivalence::cycle_classes;
pub use edges::sort_edges;
pub use order::{Cycle, topological_order, transitive_reduction};
pub use rows::Rows;
pub use search::{flow_order, strong_components};
