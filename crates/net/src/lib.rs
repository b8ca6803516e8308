#![doc = include_str!("../README.md")]

mod builder;
mod caveat;
mod describe;
mod fault;
mod graph;
mod id;
mod marking;
mod meter;
mod net;
#[cfg(feature = "serde")]
mod stored;
pub mod tokens;
#[cfg(feature = "petgraph")]
mod visit;
mod workflow;

pub use builder::{BuildError, NetBuilder};
pub use caveat::{Caveat, CaveatKind};
pub use describe::list_some;
pub use fault::FaultKind;
pub use graph::NetGraph;
pub use id::{NodeId, PlaceId, TransitionId};
pub use marking::{Marking, NotEnabled};
pub use meter::{Meter, OutOfWork};
pub use net::PetriNet;
pub use workflow::{Defect, NotWorkflowNet, WorkflowNet};
