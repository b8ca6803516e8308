//! Aligning by a search on the model's net.

mod astar;
mod bound;
mod components;
mod net;
mod stubborn;

pub(crate) use astar::Search;
pub(crate) use components::Cover;
pub(crate) use net::ModelNet;
