//! Reads and writes workflow nets as PNML, in the dialects of ProM, pm4py, WoPeD, Yasper, PIPE,
//! ePNK and others.
//!
//! What changes behaviour is honoured or refused with its line; what is ignored and might matter
//! gets one warning.
//!
//! ```
//! use wf2powl_pnml::{ReadOptions, read, write};
//!
//! let file = br#"<pnml><net id="n">
//!   <place id="start"/> <place id="end"/>
//!   <transition id="t"><name><text>Pay</text></name></transition>
//!   <arc source="start" target="t"/> <arc source="t" target="end"/>
//! </net></pnml>"#;
//! let net = read(file, &ReadOptions::default())?.net;
//! assert_eq!(net.transitions().map(|t| net.label(t)).collect::<Vec<_>>(), [Some("Pay")]);
//!
//! let mut written = Vec::new();
//! write(&net, &mut written)?;
//! assert_eq!(read(&written, &ReadOptions::default())?.net.arc_count(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod coordinates;
mod ids;
mod read;
mod write;

pub use read::{AnyReading, Reading, read, read_any};
pub use wf2powl_xml::{Error, ErrorKind, Location, ReadOptions, Unnamed, Warning};
pub use write::write;

/// How ProM and pm4py mark a silent transition.
const INVISIBLE: &str = "$invisible$";

/// Whether a name ends in the mark, apart from the line breaks that ProM spells out as `\n`.
#[inline]
fn ends_in_silent_mark(name: &str) -> bool {
    name.trim_end_matches("\\n").ends_with(INVISIBLE)
}
