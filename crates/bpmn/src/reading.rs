//! From bytes to a workflow net in one call.

use wf2powl_net::WorkflowNet;
use wf2powl_xml::{Error, ErrorKind, ReadOptions, Warning};

use crate::diagram::{Diagram, DiagramOptions};
use crate::semantics::verdict::NetError;

/// How many states [`read`] looks at.
const MAX_STATES: usize = 1_000_000;

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The net. Each node is described in terms of the file's tasks, gateways, events and flows.
    pub net: WorkflowNet,
    /// What was ignored or interpreted and might matter, each kind once.
    pub warnings: Vec<Warning>,
}

/// Reads the control flow of a process or a collaboration as a workflow net, which is safe and sound
/// if the diagram is. [`Diagram`] has more options, and explains faults.
///
/// # Errors
/// See [`ErrorKind`]. A diagram that is not safe and sound is refused if it has no
/// [ordinary net](Diagram::ordinary_net).
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Error> {
    let mut diagram = Diagram::read(bytes, options, &DiagramOptions::default())?;
    let net = match diagram.ordinary.take() {
        Some(ordinary) if !ordinary.omits_clearing => ordinary.net,
        Some(ordinary) => diagram.sound_net(MAX_STATES).unwrap_or(ordinary.net),
        None => diagram.sound_net(MAX_STATES).map_err(refusal)?,
    };
    Ok(Reading {
        net,
        warnings: diagram.warnings,
    })
}

fn refusal(error: NetError) -> Error {
    match error {
        NetError::Faulty(diagnosis) => {
            let message = format!("not a sound workflow: {}", diagnosis.cause);
            Error::new(ErrorKind::NotWorkflowNet, message).with_hint("mend the diagram there")
        }
        other => {
            Error::new(ErrorKind::Limit, other.to_string()).with_hint("read one pool at a time")
        }
    }
}
