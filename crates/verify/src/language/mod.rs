//! The language of any workflow net: the label sequences of its runs that end with one token in
//! the sink and none elsewhere.

mod alphabet;
mod automaton;
mod distance;
mod silent;
mod tighten;
mod traces;

use wf2powl_net::WorkflowNet;

pub(crate) use alphabet::Alphabet;
pub(crate) use automaton::{Automaton, END, State};
pub(crate) use tighten::{remove_silent, tighten};
pub use traces::{Traces, traces};

use crate::budget::Meter;
use crate::{Budget, OutOfBudget};

/// Whether some complete run of the net has this trace. The net may be unsound or unbounded.
///
/// # Errors
/// The budget ran out.
pub fn accepts(net: &WorkflowNet, trace: &[&str], budget: Budget) -> Result<bool, OutOfBudget> {
    let alphabet = Alphabet::of(&[net]);
    let word: Option<Vec<_>> = trace.iter().map(|label| alphabet.letter(label)).collect();
    let Some(word) = word else {
        return Ok(false);
    };
    let net = tighten(&alphabet.flatten(net));
    let mut meter = Meter::new(budget).allow_for(net.size() + word.len());
    Automaton::new(&net).accepts(&word, &mut meter)
}
