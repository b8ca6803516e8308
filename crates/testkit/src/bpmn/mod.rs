//! An oracle for BPMN, and diagrams to try it on.
//!
//! The oracle parses a file itself and moves tokens along its flows, by the rules in
//! `docs/bpmn.md`. It builds no net of the diagram and shares nothing with the reader. It plays
//! the constructs that have an exact meaning, and says so of any other.
//!
//! ```
//! use wf2powl_testkit::bpmn::{Diagram, Oracle};
//! use wf2powl_testkit::brute::Verdict;
//!
//! let file = r#"<definitions><process id="p">
//!   <task id="pay" name="Pay"/> <task id="ship" name="Ship"/>
//!   <sequenceFlow id="f" sourceRef="pay" targetRef="ship"/>
//! </process></definitions>"#;
//! let diagram = Diagram::parse(file).unwrap();
//! let oracle = Oracle::new(&diagram, 1_000).unwrap();
//! assert_eq!(oracle.verdict(), Some(Verdict::Sound));
//! assert_eq!(oracle.accepts(&["Pay", "Ship"]), Some(true));
//! ```

mod audit;
mod cases;
mod catchers;
mod constructs;
mod diagram;
mod edits;
mod excuse;
mod game;
mod generate;
mod graph;
mod handlers;
mod language;
mod messages;
mod notation;
mod oracle;
mod order;
mod overlap;
mod parse;
mod shrink;
mod state;
mod structure;
mod traces;

mod witness;
mod write;

pub use audit::{Answers, Conversion};
pub use cases::Case;
pub use constructs::Construct;
pub use diagram::{Diagram, Unjudged};
pub use excuse::Excuse;
pub use generate::random_diagram;
pub use language::{Language, Trace};
pub use oracle::Oracle;
pub use shrink::shrink;
pub use witness::{Claim, Witness};
