#![doc = include_str!("../README.md")]

mod build;
mod copies;
mod node;
mod read;
mod write;

pub use read::{Reading, read};
pub use wf2powl_xml::{Error, ErrorKind, Location, ReadOptions, Unnamed, Warning};
pub use write::{WriteError, write};
