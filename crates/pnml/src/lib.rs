#![doc = include_str!("../README.md")]

mod coordinates;
mod ids;
mod read;
mod write;

pub use read::{AnyReading, Reading, read, read_any, read_in_pieces};
pub use wf2powl_xml::{Error, ErrorKind, Location, ReadOptions, Unnamed, Warning};
pub use write::write;

/// How ProM and pm4py mark a silent transition.
const INVISIBLE: &str = "$invisible$";

/// Whether a name ends in the mark, apart from the line breaks that ProM spells out as `\n`.
#[inline]
fn ends_in_silent_mark(name: &str) -> bool {
    name.trim_end_matches("\\n").ends_with(INVISIBLE)
}
