//! The algorithms of Kourani, Park and van der Aalst, "Hierarchical Decomposition of Separable
//! Workflow-Nets", written to be read beside its definitions.
//!
//! Like the paper, the partitions and projections assume a safe and sound net. Where they depart
//! from its text, a comment says "Repair"; `docs/algorithm.md` gives the net that forces each.
//!
//! | In the paper | Here |
//! | --- | --- |
//! | A partition G of T | [`Partition`] |
//! | Entry points, exit points, p ≈ p′ | [`Partition::entry_points`], [`Partition::exit_points`], [`Partition::are_equivalent`] |
//! | Conflict-Hiding Partition | [`Partition::is_conflict_hiding`] |
//! | Algorithm 1 | [`partition_partial_order`] |
//! | Partial Order Projection, Choice Graph Projection, Normalize | [`Partition::project`] |
//! | Execution Order | [`Partition::execution_order`] |
//! | Concurrency-Hiding Partition | [`Partition::is_concurrency_hiding`] |
//! | Forward and Backward Restricted Reachability | `reachability.rs`, which is private |
//! | Algorithm 2 | [`partition_choice_graph`] |
//! | Execution Flow | [`Partition::execution_flow`] |
//! | Algorithm 3 | [`convert`] |
//!
//! ```
//! use wf2powl_decompose::paper;
//! use wf2powl_net::{NetBuilder, WorkflowNet};
//!
//! // a, then b or c.
//! let mut net = NetBuilder::new();
//! let [i, p, o] = ["i", "p", "o"].map(|id| net.place(id));
//! let [a, b, c] = ["a", "b", "c"].map(|id| net.transition(id, Some(id)));
//! net.connect(&[i], a, &[p]);
//! net.connect(&[p], b, &[o]);
//! net.connect(&[p], c, &[o]);
//! let net = WorkflowNet::new(net.build()?)?;
//!
//! let partition = paper::partition_partial_order(&net);
//! assert_eq!(partition.parts(), [vec![a], vec![b, c]]);
//! assert!(partition.is_conflict_hiding());
//! assert_eq!(partition.execution_order(), [(0, 1)]);
//!
//! // With b and c apart, p is an XOR-split at the top level.
//! let finer = paper::Partition::new(&net, vec![vec![a], vec![b], vec![c]])?;
//! assert!(!finer.is_conflict_hiding() && finer.is_concurrency_hiding());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod concurrency_hiding;
mod conflict_hiding;
mod convert;
mod partition;
mod projection;
mod reachability;

pub use concurrency_hiding::partition_choice_graph;
pub use conflict_hiding::partition_partial_order;
pub(crate) use convert::hybrid_model;
pub use convert::{convert, convert_unchecked};
pub use partition::{Partition, PartitionError};
pub use projection::Projection;
