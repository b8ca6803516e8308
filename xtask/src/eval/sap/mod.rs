//! Workflow nets from the event-driven process chains (EPCs) of the SAP R/3 reference model.
//!
//! The benchmark's own 493 nets were made from the same EPCs, by a rule that [`RULE`] only infers.
//! It changes what an EPC means, so this is no reader for users.

mod borders;
mod epc;
mod epml;

use anyhow::{Context, Result};
use wf2powl::{Budget, Soundness};

use crate::files::ModelFile;

/// How many nets of the published benchmark come from these EPCs.
pub(super) const PUBLISHED_NETS: usize = 493;

/// Printed under the results table.
pub(super) const RULE: &str = "\
The rule: each connected component of an EPC is one model, unless it is a single node. Events and
functions become activities, and OR connectors become AND. Start branches that first meet in a join
get a split of that kind before them, and end branches that part at a split get a join after them,
the smallest group first. A model is kept if it then has one start and one end, and is safe and
sound.";

/// The safe and sound nets of an EPML file, as PNML. Each is named after its EPC, with the number
/// of its component if there are several.
pub(crate) fn rebuild(file: &ModelFile) -> Result<Vec<ModelFile>> {
    let mut nets = Vec::new();
    for (name, epc) in epml::read(&file.bytes).with_context(|| file.name.clone())? {
        let components = epc.components();
        let has_several = components.len() > 1;
        for (number, component) in components.into_iter().enumerate() {
            let Some(net) = borders::close(component).and_then(|epc| epc.to_net()) else {
                continue;
            };
            match wf2powl_verify::soundness(&net, Budget::default()) {
                Soundness::Sound => {}
                Soundness::Faulty(_) => continue,
                Soundness::Undecided => {
                    eprintln!("warning: {name}: left out, since its soundness is undecided");
                    continue;
                }
            }
            let mut bytes = Vec::new();
            wf2powl_pnml::write(&net, &mut bytes).with_context(|| name.clone())?;
            let name = if has_several {
                format!("{name}.{number}.pnml")
            } else {
                format!("{name}.pnml")
            };
            nets.push(ModelFile { name, bytes });
        }
    }
    Ok(nets)
}

#[cfg(test)]
pub(super) mod tests;
