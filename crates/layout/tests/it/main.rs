//! The promises of the crate, checked from coordinates alone.
mod graphs;
mod text;
