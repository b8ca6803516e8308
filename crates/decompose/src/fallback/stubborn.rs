//! Stubborn sets (Valmari), which try concurrent steps in one order only.
//!
//! A stubborn set holds, with each enabled transition, all that are in conflict with it, and with
//! each disabled one, the producers of one of its empty inputs. So no transition outside the set
//! can enable or disable one inside. The final marking enables nothing, so every run to it fires
//! some transition of the set, and the first of those can be moved to the front of the run.

use wf2powl_net::{Meter, OutOfWork, PetriNet, PlaceId, TransitionId};

pub(super) struct Stubborn<'a> {
    net: &'a PetriNet,
    /// Closures are numbered, so that `seen_in` never needs clearing.
    closure: usize,
    seen_in: Vec<usize>,
}

impl<'a> Stubborn<'a> {
    pub(super) fn new(net: &'a PetriNet) -> Self {
        Self {
            net,
            closure: 0,
            seen_in: vec![0; net.transition_count()],
        }
    }

    /// The enabled transitions of the smallest stubborn set that grows from one of `enabled`.
    pub(super) fn smallest(
        &mut self,
        marking: &[PlaceId],
        enabled: &[TransitionId],
        meter: &mut Meter,
    ) -> Result<Vec<TransitionId>, OutOfWork> {
        let net = self.net;
        let is_empty = |p: &&PlaceId| marking.binary_search(p).is_err();
        let mut best = enabled.to_vec();
        for &seed in enabled {
            if best.len() == 1 {
                break;
            }
            self.closure += 1;
            let mut stack = vec![seed];
            let mut found = Vec::new();
            while found.len() < best.len()
                && let Some(t) = stack.pop()
            {
                meter.spend(1)?;
                if std::mem::replace(&mut self.seen_in[t.index()], self.closure) == self.closure {
                    continue;
                }
                if let Some(&empty) = net.inputs(t).iter().find(is_empty) {
                    stack.extend(net.producers(empty));
                } else {
                    found.push(t);
                    stack.extend(net.inputs(t).iter().flat_map(|&p| net.consumers(p)));
                }
            }
            if found.len() < best.len() {
                best = found;
            }
        }
        Ok(best)
    }
}
