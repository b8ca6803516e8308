//! Reads and writes process trees as PTML, the format of ProM and pm4py.
//!
//! ```
//! use wf2powl_ptml::{ReadOptions, read, write};
//!
//! let file = br#"<ptml><processTree root="s">
//!   <sequence id="s"/> <manualTask id="a" name="Pay"/> <manualTask id="b" name="Ship"/>
//!   <parentsNode sourceId="s" targetId="a"/> <parentsNode sourceId="s" targetId="b"/>
//! </processTree></ptml>"#;
//! let model = read(file, &ReadOptions::default())?.model;
//! assert_eq!(model.to_string(), "sequence\n  Pay\n  Ship\n");
//!
//! let mut written = Vec::new();
//! write(&model, &mut written)?;
//! assert_eq!(read(&written, &ReadOptions::default())?.model.to_string(), model.to_string());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod copies;
mod node;
mod read;
mod write;

pub use read::{Reading, read};
pub use wf2powl_xml::{Error, ErrorKind, Location, ReadOptions, Unnamed, Warning};
pub use write::{WriteError, write};
