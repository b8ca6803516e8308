//! The algorithms of Kourani, Park and van der Aalst, "Hierarchical Decomposition of Separable
//! Workflow-Nets", written to be read beside its definitions.
//!
//! Like the paper, the partitions and projections assume a safe and sound net. Where they depart
//! from its text, a comment says "Repair"; `docs/algorithm.md` gives the net that forces each.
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
pub use partition::Partition;
pub use projection::Projection;
