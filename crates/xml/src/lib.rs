#![doc = include_str!("../README.md")]

mod document;
mod dtd;
mod entities;
mod error;
mod escape;
mod options;
mod pieces;
mod reader;
mod select;
mod sniff;
mod tokens;

pub use document::Document;
pub use error::{Error, ErrorKind, Location, Warning, quoted};
pub use escape::{Unwritable, check_label, escape, escape_text, is_name, quote_attribute};
pub use options::{ReadOptions, Unnamed};
pub use pieces::walk_pieces;
pub use reader::{Element, Reader};
pub use select::{Candidate, select};
pub use sniff::{Format, sniff};

/// The size of the largest input, in bytes, both as given and as UTF-8.
pub const MAX_INPUT: usize = 1 << 31;

/// How deep elements may be nested.
pub const MAX_DEPTH: usize = 100_000;
