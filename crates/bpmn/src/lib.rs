#![doc = include_str!("../README.md")]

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
