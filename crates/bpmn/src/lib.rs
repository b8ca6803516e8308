#![doc = include_str!("../README.md")]

mod diagnosis;
mod diagram;
mod drawing;
mod read;
mod reading;
mod semantics;
mod sizes;
mod write;

pub use diagnosis::{Diagnosis, DiagnosisKind, Phase, RunLine, RunStep};
pub use diagram::{Diagram, DiagramOptions, Messages};
pub use drawing::{coloured, planes};
pub use reading::{Reading, read};
pub use semantics::overlap::Overlap;
pub use semantics::verdict::{CompleteRuns, NetError};
pub use wf2powl_layout::diagram::{Marks, Plane};
pub use wf2powl_net::{Caveat, CaveatKind};
pub use wf2powl_xml::{Error, ErrorKind, Location, ReadOptions, Unnamed, Warning};
pub use write::write;
