#![doc = include_str!("../README.md")]

#[cfg(feature = "alignments")]
pub mod alignments;
#[cfg(feature = "files")]
pub mod complete_runs;
#[cfg(feature = "files")]
pub mod diagrams;
pub mod nets;
