//! The XML front end that the PNML, BPMN and PTML crates share: encodings, entities, errors with
//! a place in the file, and text for writers.
//!
//! Nothing outside the given bytes is ever opened, and nothing recurses.
//!
//! ```
//! use wf2powl_xml::Document;
//!
//! let document = Document::decode(b"<net><place id='p'>R&amp;D</place></net>")?;
//! let (mut reader, root) = document.root()?;
//! assert_eq!(root.name(), "net");
//! while let Some(place) = reader.child()? {
//!     let [id] = reader.attributes(place, ["id"])?;
//!     assert_eq!((id.as_deref(), &*reader.text()?), (Some("p"), "R&D"));
//! }
//! reader.finish()?;
//! # Ok::<(), wf2powl_xml::Error>(())
//! ```

mod document;
mod dtd;
mod entities;
mod error;
mod escape;
mod options;
mod reader;
mod select;
mod sniff;
mod tokens;

pub use document::Document;
pub use error::{Error, ErrorKind, Location, Warning, quoted};
pub use escape::{Unwritable, check_label, escape, escape_text, is_name, quote_attribute};
pub use options::{ReadOptions, Unnamed};
pub use reader::{Element, Reader};
pub use select::{Candidate, select};
pub use sniff::{Format, sniff};

/// The size of the largest input, in bytes, both as given and as UTF-8.
pub const MAX_INPUT: usize = 1 << 31;

/// How deep elements may be nested.
pub const MAX_DEPTH: usize = 100_000;
