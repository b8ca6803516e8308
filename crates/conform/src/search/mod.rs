//! Aligning by a search on the model's net.

mod astar;
mod net;
mod stubborn;

pub(crate) use astar::Search;
pub(crate) use net::ModelNet;
