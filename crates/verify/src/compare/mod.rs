//! Whether two nets have the same language.
//!
//! Three methods are tried in turn. The first can only prove equality, the second decides, and the
//! third can only find a difference:
//!
//! 1. Safe and sound nets are folded into terms, and equal blocks cancel from the leaves up.
//! 2. The product of the two nets' automata is searched breadth first.
//! 3. Random traces of each net are looked for in the other.

mod barrier;
mod block;
mod cancel;
mod enclose;
mod fold;
mod implied;
mod layers;
mod order;
mod product;
mod regions;
mod sample;
mod term;
mod unfold;

use wf2powl_model::Model;
use wf2powl_net::WorkflowNet;

use crate::Budget;
use crate::budget::Meter;
use crate::language::{Alphabet, tighten};
use crate::soundness::is_sound;

/// Whether two nets have the same language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// They have; this is proved.
    Equal,
    /// They have not.
    Different {
        /// A trace of only one of them. It is a shortest one, unless the budget ran out and
        /// sampling found it.
        trace: Vec<String>,
        /// The one that has it.
        accepted_by: Side,
    },
    /// The budget ran out, and random traces showed no difference. This is no proof.
    #[non_exhaustive]
    Sampled {
        /// How many distinct traces of one net were found in the other.
        traces: usize,
    },
}

impl Comparison {
    /// The answer where the budget ran out before a single trace was sampled.
    pub const UNDECIDED: Self = Self::Sampled { traces: 0 };

    /// The same answer with the two sides exchanged.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        if let Self::Different { accepted_by, .. } = &mut self {
            *accepted_by = match accepted_by {
                Side::A => Side::B,
                Side::B => Side::A,
            };
        }
        self
    }
}

/// One of the two nets of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first.
    A,
    /// The second.
    B,
}

/// A word, and the net that alone accepts it.
type Difference = (Vec<u32>, Side);

/// As [`compare`], with a model as the second side.
///
/// If the net is separable and the model has one activity for each visible transition, as after a
/// conversion, a proof of equality takes near-linear time and no states.
pub fn compare_with_model(net: &WorkflowNet, model: &Model, budget: Budget) -> Comparison {
    let _span = tracing::debug_span!("compare").entered();
    let meter = Meter::share(budget, 16).allow_for(net.arc_count() + model.node_count());
    match layers::prove_equal(net, model, &meter) {
        Ok(()) => {
            tracing::debug!("proved equal layer by layer");
            Comparison::Equal
        }
        Err(reason) => {
            tracing::debug!(?reason, "no proof layer by layer");
            compare(net, &model.to_net(), budget)
        }
    }
}

/// Decides whether the complete runs of two nets have the same traces. The nets may be unsound or
/// unbounded. The answer depends only on the nets and the budget.
pub fn compare(a: &WorkflowNet, b: &WorkflowNet, budget: Budget) -> Comparison {
    let _span = tracing::debug_span!("compare").entered();
    let alphabet = Alphabet::of(&[a, b]);
    let nets = [a, b].map(|net| alphabet.flatten(net));
    let size = nets[0].size() + nets[1].size();
    // Folding a large partial order would find nothing to fold, at great cost.
    let mut linear = Meter::new(Budget::states(0)).allow_for(size / 8);
    if order::same_order(&nets, &mut linear) == Ok(Some(true)) {
        return Comparison::Equal;
    }
    let mut meter = Meter::new(budget).allow_for(size);
    if (nets.iter()).all(|net| is_sound(net, &mut Meter::share(budget, 2).allow_for(size))) {
        match cancel::proves_equal(&nets, alphabet.len(), &mut meter) {
            Ok(true) => return Comparison::Equal,
            Ok(false) => meter = Meter::new(budget).allow_for(size),
            // The whole product is no smaller, so it is only good for an early difference.
            Err(_) => meter = Meter::share(budget, 16),
        }
    }
    let tight = [&nets[0], &nets[1]].map(tighten);
    let found = match product::shortest_difference(&tight, &mut meter) {
        Ok(None) => return Comparison::Equal,
        Ok(Some(difference)) => Ok(difference),
        Err(_) => sample::find_difference(&nets, &tight, budget),
    };
    match found {
        Ok((word, accepted_by)) => Comparison::Different {
            trace: alphabet
                .spell(&word)
                .into_iter()
                .map(str::to_owned)
                .collect(),
            accepted_by,
        },
        Err(traces) => Comparison::Sampled { traces },
    }
}
