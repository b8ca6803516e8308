//! Whether two nets have the same language.
//!
//! Three methods are tried in turn. The first can only prove equality, the second decides, and the
//! third can only find a difference:
//!
//! 1. Safe and sound nets are folded into terms, and equal blocks cancel from the leaves up.
//! 2. The product of the two nets' automata is searched breadth first.
//! 3. Random traces of each net are looked for in the other.
//!
//! Where one side is a model, a much faster proof by [`layers`] comes before them.

mod barrier;
mod block;
mod cancel;
mod enclose;
mod fold;
mod implied;
mod inclusion;
mod layers;
mod order;
mod outcome;
mod product;
mod regions;
mod sample;
mod term;
mod unfold;

use wf2powl_model::Model;
use wf2powl_net::WorkflowNet;

pub use self::inclusion::find_lost_trace;
pub use self::outcome::{Comparison, Side};
use crate::Budget;
use crate::budget::Meter;
use crate::language::{Alphabet, tighten};
use crate::soundness::is_sound;

/// The proof by layers, and the product after an attempt that used up the budget, get one in this
/// many parts of it.
const SMALL_PARTS: usize = 16;
/// Each net's check of soundness gets one in this many parts.
const SOUNDNESS_PARTS: usize = 2;
/// The first look at two partial orders gets the allowance of linear work for one in this many arcs.
const ARCS_PER_ALLOWANCE: usize = 8;

/// As [`compare`], with a model as the second side.
///
/// If the net is separable and the model has one activity for each visible transition, as after a
/// conversion, a proof of equality takes near-linear time and no states.
pub fn compare_with_model(net: &WorkflowNet, model: &Model, budget: Budget) -> Comparison {
    let _span = tracing::debug_span!("compare").entered();
    let meter = Meter::share(budget, SMALL_PARTS).allow_for(net.arc_count() + model.node_count());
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
    let mut linear = Meter::new(Budget::states(0)).allow_for(size / ARCS_PER_ALLOWANCE);
    if order::same_order(&nets, &mut linear) == Ok(Some(true)) {
        tracing::debug!("proved equal as partial orders");
        return Comparison::Equal;
    }
    let mut meter = Meter::new(budget).allow_for(size);
    let share = || Meter::share(budget, SOUNDNESS_PARTS).allow_for(size);
    if nets.iter().all(|net| is_sound(net, &mut share())) {
        match cancel::proves_equal(&nets, alphabet.len(), &mut meter) {
            Ok(true) => {
                tracing::debug!("proved equal by cancelling blocks");
                return Comparison::Equal;
            }
            Ok(false) => meter = Meter::new(budget).allow_for(size),
            // The whole product is no smaller, so it is only good for an early difference.
            Err(_) => meter = Meter::share(budget, SMALL_PARTS),
        }
    }
    tracing::debug!("searching the product of the two automata");
    let tight = [&nets[0], &nets[1]].map(tighten);
    let found = match product::shortest_difference(&tight, &mut meter) {
        Ok(None) => return Comparison::Equal,
        Ok(Some(difference)) => Ok(difference),
        Err(_) => {
            tracing::debug!("sampling traces");
            sample::find_difference(&nets, &tight, budget)
        }
    };
    match found {
        Ok((word, accepted_by)) => {
            let labels = alphabet.spell(&word);
            let trace = labels.into_iter().map(str::to_owned).collect();
            Comparison::Different { trace, accepted_by }
        }
        Err(traces) => Comparison::Sampled { traces },
    }
}
