#![doc = include_str!("../README.md")]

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
