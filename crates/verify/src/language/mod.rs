//! The language of any workflow net: the label sequences of its runs that end with one token in
//! the sink and none elsewhere.

mod automaton;
mod distance;
mod silent;
mod traces;

use wf2powl_net::WorkflowNet;

pub(crate) use automaton::{Automaton, END};
pub use traces::{Traces, traces};

use crate::budget::Meter;
use crate::flat::{Flat, SILENT};
use crate::rewrite::{POST, PRE, Rewriter};
use crate::{Budget, OutOfBudget};

/// Whether some complete run of the net has this trace. The net may be unsound or unbounded.
///
/// # Errors
/// The budget ran out.
pub fn accepts(net: &WorkflowNet, trace: &[&str], budget: Budget) -> Result<bool, OutOfBudget> {
    let alphabet = Alphabet::of(&[net]);
    let word: Option<Vec<u32>> = trace.iter().map(|label| alphabet.letter(label)).collect();
    let Some(word) = word else {
        return Ok(false);
    };
    let net = tighten(&alphabet.flatten(net));
    let mut meter = Meter::new(budget).allow_for(net.size() + word.len());
    Automaton::new(&net).accepts(&word, &mut meter)
}

/// The labels of some nets, numbered from 1 in sorted order.
pub(crate) struct Alphabet<'a>(Vec<&'a str>);

impl<'a> Alphabet<'a> {
    pub(crate) fn of(nets: &[&'a WorkflowNet]) -> Self {
        let labels = |&net: &&'a WorkflowNet| net.transitions().filter_map(move |t| net.label(t));
        let mut labels: Vec<&str> = nets.iter().flat_map(labels).collect();
        labels.sort_unstable();
        labels.dedup();
        Self(labels)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn flatten(&self, net: &WorkflowNet) -> Flat {
        let letter = |t| net.label(t).and_then(|label| self.letter(label));
        Flat::of(net, |t| letter(t).unwrap_or(SILENT))
    }

    pub(crate) fn spell(&self, word: &[u32]) -> Vec<&'a str> {
        (word.iter().map(|&letter| self.0[letter as usize - 1])).collect()
    }

    fn letter(&self, label: &str) -> Option<u32> {
        Some(self.0.binary_search(&label).ok()? as u32 + 1)
    }
}

/// A net with the same language and fewer silent transitions, whether it is sound or not.
///
/// In a complete run, the only consumer of a place can fire as soon as the token arrives if it
/// needs no other. Likewise the only producer of a place can wait until the token is needed.
pub(crate) fn tighten(net: &Flat) -> Flat {
    let mut net = Rewriter::new(net);
    while let Some(node) = net.next_changed() {
        if net.is_place(node) {
            match net.twin(node) {
                Some(twin) => net.remove(twin),
                None => net.revisit_sole_neighbours(node),
            }
        } else if net.label(node) == SILENT {
            remove_silent(&mut net, node);
        }
    }
    net.finish()
}

/// Removes a silent transition that does nothing, has a twin, or can be left to its neighbours.
pub(crate) fn remove_silent(net: &mut Rewriter, t: u32) -> bool {
    if net.is_idle(t) || net.twin(t).is_some_and(|twin| net.label(twin) == SILENT) {
        net.remove(t);
        return true;
    }
    let cost = |side| net.only(t, side).map_or(0, |p| net.degree(p));
    let cheap = if cost(PRE) <= cost(POST) { PRE } else { POST };
    net.absorb(t, cheap).is_some() || net.absorb(t, 1 - cheap).is_some()
}
