//! POWL 2.0 models: hierarchies of partial orders and choice graphs over activities.
//!
//! A [`Model`] is a flat arena, so cloning, comparing and dropping never recurse.
//!
//! ```
//! use wf2powl_model::ModelBuilder;
//!
//! let mut builder = ModelBuilder::new();
//! let (pay, ship) = (builder.activity("Pay"), builder.activity("Ship"));
//! builder.make_skippable(ship);
//! let root = builder.sequence(&[pay, ship])?;
//! let model = builder.finish(root)?;
//!
//! assert_eq!(model.to_string(), "sequence\n  Pay\n  Ship  [skippable]\n");
//! assert_eq!(model.activity_count(), 2);
//! # Ok::<(), wf2powl_model::ModelError>(())
//! ```

mod attributes;
mod builder;
mod composite;
mod error;
mod fit;
mod flatten;
#[cfg(feature = "json")]
mod json;
mod model;
mod node;
mod semantics;
mod simplify;
mod text;
mod to_net;

pub use attributes::{Attributes, Metadata};
pub use builder::ModelBuilder;
pub use error::ModelError;
pub use fit::Misfit;
#[cfg(feature = "json")]
pub use json::JsonError;
pub use model::{MAX_DEPTH, Model, NodeId};
pub use node::{Kind, Node, Operator, Vertex};
pub use semantics::{TooManyStates, Traces};
