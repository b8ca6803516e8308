//! Our rebuild of the SAP nets against one that was made apart from it.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use wf2powl::{Budget, Comparison, Unnamed};

use super::checklist::Checklist;
use crate::eval::sap;
use crate::files::ModelFile;

pub(super) fn check(list: &mut Checklist, epml: &ModelFile, theirs: &[ModelFile]) -> Result<()> {
    let ours = sap::rebuild(epml)?;
    let (our_epcs, their_epcs) = (by_epc(&ours), by_epc(theirs));
    // The components of one EPC may be numbered differently, so each looks for any twin.
    list.each("a rebuilt net has its language", theirs, |net| {
        let (ours, theirs) = (our_epcs.get(epc(net)), &their_epcs[epc(net)]);
        let found = twins(net, ours.map_or(&[], Vec::as_slice))?;
        let wanted = twins(net, theirs)?;
        ensure!(found > 0 && found == wanted, "{found} have it");
        Ok(())
    });
    list.at_most("rebuilt nets", ours.len(), theirs.len());
    Ok(())
}

fn epc(net: &ModelFile) -> &str {
    net.base_name().split('.').next().unwrap_or_default()
}

fn by_epc(nets: &[ModelFile]) -> BTreeMap<&str, Vec<&ModelFile>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for net in nets {
        groups.entry(epc(net)).or_default().push(net);
    }
    groups
}

/// How many of `others` are proved to have the language of `net`.
fn twins(net: &ModelFile, others: &[&ModelFile]) -> Result<usize> {
    let process = net.read(Unnamed::Id)?;
    let mut twins = 0;
    for other in others {
        let other = other.read(Unnamed::Id)?;
        let is_twin = process.activities() == other.activities()
            && process.compare(&other, Budget::default()) == Comparison::Equal;
        twins += usize::from(is_twin);
    }
    Ok(twins)
}
