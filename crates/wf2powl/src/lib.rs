#![doc = include_str!("../README.md")]

#[cfg(feature = "conform")]
mod conformance;
mod convert;
mod error;
#[cfg(feature = "log")]
mod event_log;
mod foreign;
mod format;
mod language;
#[cfg(feature = "draw")]
mod picture;
mod process;
mod read;
mod resolve;
mod save;
mod source;
mod verdict;
mod verify;
mod warning;
#[cfg(feature = "log")]
mod words;
mod write;

#[cfg(feature = "conform")]
pub use conformance::{
    CasesFormat, ConformOptions, ConformanceReport, Method, NamedMove, UnmatchedLabels, open_costs,
    read_costs,
};
#[cfg(all(feature = "conform", feature = "draw"))]
pub use conformance::{Overlay, OverlayOptions};
pub use error::{Cause, Error, Remedy, Status};
#[cfg(feature = "log")]
pub use event_log::{ActivityCounts, Durations, EventLog, LabelMap, Overview, Slice};
pub use format::Format;
pub use process::Process;
pub use read::{LabelPattern, ReadOptions};
pub use resolve::{LeftOut, Resolved};
pub use save::{check_writable, discard_drafts, save, save_bytes};
pub use verdict::Verdict;
pub use verify::{Assurance, Verified};
pub use warning::Warning;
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
pub use wf2powl_net::{self as net, Caveat, CaveatKind, WorkflowNet};
pub use wf2powl_verify::{Budget, Comparison, Fault, FaultKind, OutOfBudget, Side, Soundness};
pub use wf2powl_xml::{Error as XmlError, ErrorKind as XmlErrorKind, Location, Unnamed};
