//! Converts workflow nets to POWL 2.0 models: hierarchies of partial orders and choice graphs with
//! exactly the net's language.
//!
//! A [`Process`] is what a PNML, BPMN, PTML or `.powl` file holds. It can be converted, checked and
//! compared; [`write()`] and [`save`] put a model in any [`Format`].
//!
//! ```
//! use wf2powl::{Budget, Format, Options, Process, ReadOptions};
//!
//! let file = br#"<pnml><net id="n">
//!   <place id="start"/> <place id="end"/>
//!   <transition id="a"><name><text>Pay</text></name></transition>
//!   <transition id="b"><name><text>Cancel</text></name></transition>
//!   <arc source="start" target="a"/> <arc source="a" target="end"/>
//!   <arc source="start" target="b"/> <arc source="b" target="end"/>
//! </net></pnml>"#;
//! let process = Process::from_bytes(file, "order.pnml", &ReadOptions::default())?;
//! assert_eq!(process.check(Budget::default())?.name(), "sound");
//!
//! let model = process.convert(&Options::default())?.model;
//! assert_eq!(model.to_string(), "choice\n  Pay\n  Cancel\n");
//! wf2powl::write(&model, Format::Powl, std::io::sink())?;
//! # Ok::<(), wf2powl::Error>(())
//! ```
//!
//! The features `pnml`, `bpmn`, `ptml` and `draw` add those formats, and are on by default. The
//! feature `log` adds `EventLog`, and `conform` adds `Process::conform`; both are off by default.

#[cfg(feature = "conform")]
mod conformance;
mod convert;
mod error;
#[cfg(feature = "log")]
mod event_log;
mod format;
mod language;
#[cfg(feature = "draw")]
mod picture;
mod process;
mod read;
mod runs;
mod save;
mod verdict;
#[cfg(feature = "log")]
mod words;
mod write;

#[cfg(feature = "conform")]
pub use conformance::{
    CasesFormat, ConformOptions, ConformanceReport, NamedMove, open_costs, read_costs,
};
#[cfg(all(feature = "conform", feature = "draw"))]
pub use conformance::{Overlay, OverlayOptions};
pub use convert::{Assurance, Verified};
pub use error::{Cause, Error, Remedy, Status};
#[cfg(feature = "log")]
pub use event_log::EventLog;
pub use format::Format;
pub use process::{Process, Warning};
pub use read::{LabelPattern, ReadOptions};
pub use runs::LeftOut;
pub use save::{save, save_bytes};
pub use verdict::Verdict;
pub use write::{WriteOptions, write};

#[cfg(feature = "bpmn")]
pub use wf2powl_bpmn::{Diagnosis, DiagnosisKind, Diagram, Messages, Phase, RunLine, RunStep};
pub use wf2powl_complete::{ExtendedBuilder, ExtendedNet, Tokens};
#[cfg(feature = "conform")]
pub use wf2powl_conform as conform;
pub use wf2powl_decompose::{Decomposition, Fallback, MixedRegion, Options, Strategy};
pub use wf2powl_decompose::{Error as DecomposeError, paper};
#[cfg(all(feature = "conform", feature = "draw"))]
pub use wf2powl_draw::overlay::{UnknownView, View};
#[cfg(feature = "log")]
pub use wf2powl_log as log;
pub use wf2powl_model::{self as model, JsonError, Model};
pub use wf2powl_net::{self as net, WorkflowNet};
pub use wf2powl_verify::{Budget, Comparison, Fault, FaultKind, OutOfBudget, Side, Soundness};
pub use wf2powl_xml::{Error as XmlError, ErrorKind as XmlErrorKind, Location, Unnamed};
