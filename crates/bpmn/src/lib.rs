//! BPMN 2.0: the control flow of a process, read as a workflow net.
//!
//! Tasks are activities; events and gateways are silent. What has no exact meaning as a safe net
//! is refused by its id, not approximated.
//!
//! ```
//! use wf2powl_bpmn::{ReadOptions, read};
//!
//! let file = br#"<definitions><process id="order">
//!   <startEvent id="start"/> <userTask id="pay" name="Pay"/> <endEvent id="end"/>
//!   <sequenceFlow id="f1" sourceRef="start" targetRef="pay"/>
//!   <sequenceFlow id="f2" sourceRef="pay" targetRef="end"/>
//! </process></definitions>"#;
//! let net = read(file, &ReadOptions::default())?.net;
//!
//! let pay = net.transitions().find(|&t| net.label(t) == Some("Pay")).unwrap();
//! assert_eq!(net.describe(pay), r#"task "Pay" (pay)"#);
//! # Ok::<(), wf2powl_bpmn::Error>(())
//! ```

mod diagnosis;
mod drawing;
mod load;
mod nets;
mod read;
mod reading;
mod sizes;
mod translate;
mod write;

pub use diagnosis::{Diagnosis, DiagnosisKind, Phase, RunLine, RunStep};
pub use drawing::{coloured, planes};
pub use load::{Diagram, DiagramOptions, Messages};
pub use nets::{CompleteRuns, NetError};
pub use reading::{Reading, read};
pub use wf2powl_layout::diagram::{Marks, Plane};
pub use wf2powl_xml::{Error, ErrorKind, Location, ReadOptions, Unnamed, Warning};
pub use write::write;
