#![doc = include_str!("../README.md")]

mod attributes;
mod builder;
mod caveats;
mod composite;
mod error;
mod figures;
mod fit;
mod flatten;
#[cfg(feature = "json")]
mod json;
mod model;
mod node;
mod semantics;
mod simplify;
#[cfg(feature = "serde")]
mod stored;
mod text;
#[cfg(feature = "petgraph")]
mod to_graph;
mod to_net;

pub use attributes::{Attributes, Metadata};
pub use builder::ModelBuilder;
pub use error::ModelError;
pub use figures::NodeFigures;
pub use fit::Misfit;
#[cfg(feature = "json")]
pub use json::JsonError;
pub use model::{MAX_DEPTH, Model, NodeId};
pub use node::{Kind, Node, Operator, Vertex};
pub use semantics::{TooManyStates, Traces};
#[cfg(feature = "petgraph")]
pub use to_graph::GraphNode;
pub use to_net::Role;
