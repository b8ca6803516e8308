//! The decomposition, on the paper's examples and on generated nets.

mod examples;
mod generated;
mod limits;
