//! Turns a workflow net into a POWL 2.0 model with the same language.
//!
//! [`decompose`] finds the net's hierarchy in linear time. That proves most nets safe and sound on
//! the way: only the *mixed regions*, where choice and concurrency cross, need analysis, and then
//! a [`Fallback`]. [`check`] gives the verdict alone. [`paper`] holds the published algorithm.
//!
//! ```
//! use wf2powl_decompose::{Options, decompose};
//! use wf2powl_net::{NetBuilder, WorkflowNet};
//!
//! let mut net = NetBuilder::new();
//! let [i, p, o] = ["i", "p", "o"].map(|id| net.place(id));
//! let [a, b, c] = ["Order", "Pay", "Cancel"].map(|name| net.transition(name, Some(name)));
//! net.connect(&[i], a, &[p]);
//! net.connect(&[p], b, &[o]);
//! net.connect(&[p], c, &[o]);
//! let net = WorkflowNet::new(net.build()?)?;
//!
//! let result = decompose(&net, &Options::default())?;
//! assert_eq!(result.model.to_string(), "sequence\n  Order\n  choice\n    Pay\n    Cancel\n");
//! assert_eq!(result.fallback, None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod error;
mod fallback;
mod index;
mod mixed_region;
mod options;
pub mod paper;
mod piece;
mod pipeline;
mod regions;
mod state_machine;

pub use check::{Check, check};
pub use error::Error;
pub use mixed_region::MixedRegion;
pub use options::{Fallback, Options, Strategy, UnknownName};
pub use pipeline::{Decomposition, decompose};
pub use wf2powl_verify::{Budget, Fault, FaultKind, Soundness};
