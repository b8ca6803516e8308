//! A run of a net in which no activity happens.

use wf2powl_complete::{ExtendedNet, Tokens};
use wf2powl_net::{TransitionId, WorkflowNet};

use crate::budget::{Budget, Stop};
use crate::search::{Goal, IndexedNet, Stubborn};
use crate::store::Store;

/// A complete run of the transitions that `can_pass`, if there is one. The search is breadth first.
pub(super) fn find(
    net: &WorkflowNet,
    can_pass: impl Fn(TransitionId) -> bool,
    budget: &mut Budget<'_>,
) -> Result<Option<Vec<TransitionId>>, Stop> {
    let net = IndexedNet::new(ExtendedNet::from(net));
    let (mut markings, mut stubborn) = (Store::default(), Stubborn::default());
    markings.intern(net.initial_marking().as_slice());
    // By marking: the one before it, and the transition between them.
    let mut parents = vec![None];
    let mut from = 0;
    while from < parents.len() {
        let marking = Tokens::from_iter(markings.get(from as u32).iter().copied());
        if net.is_complete(&marking) {
            let back =
                std::iter::successors(parents[from], |&(before, _): &(usize, _)| parents[before]);
            let mut run = Vec::from_iter(back.map(|(_, t)| t));
            run.reverse();
            return Ok(Some(run));
        }
        budget.work(stubborn.close(&net, marking.as_slice(), Goal::Complete, &can_pass))?;
        for &t in &stubborn.enabled {
            let next = net.fire(&marking, t);
            let next = next.ok_or(Stop::Broken("a stubborn set offers a disabled transition"))?;
            if markings.intern(next.as_slice()).1 {
                budget.hold(2 * next.as_slice().len() + Store::<u32>::OVERHEAD)?;
                parents.push(Some((from, t)));
            }
        }
        from += 1;
    }
    Ok(None)
}
