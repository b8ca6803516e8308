//! Petri nets, workflow nets as a checked type, and the token game.
//!
//! ```
//! use wf2powl_net::{NetBuilder, WorkflowNet};
//!
//! let mut builder = NetBuilder::new();
//! let (start, end) = (builder.place("start"), builder.place("end"));
//! let pay = builder.transition("t1", Some("Pay"));
//! builder.connect(&[start], pay, &[end]);
//! let net = WorkflowNet::new(builder.build()?)?;
//!
//! assert_eq!(net.replay(&[pay])?, net.final_marking());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod describe;
mod graph;
mod id;
mod marking;
mod meter;
mod net;
pub mod tokens;
mod workflow;

pub use builder::{BuildError, NetBuilder};
pub use describe::list_some;
pub use graph::NetGraph;
pub use id::{NodeId, PlaceId, TransitionId};
pub use marking::{Marking, NotEnabled};
pub use meter::{Meter, OutOfWork};
pub use net::PetriNet;
pub use workflow::{Defect, NotWorkflowNet, WorkflowNet};
