//! Proving a separable net equal to a model in near-linear time, with no state space.
//!
//! 1. Each visible transition is paired with one activity of the same label, and each pair becomes
//!    a [letter](letters) of its own. Equal languages over the letters are equal over the labels,
//!    however the pairs were chosen.
//! 2. Both sides become a [`tree`] of state machines and partial orders.
//! 3. Blocks of one kind inside each other make a *layer*, and the letters and other blocks in it
//!    are its *atoms*. From the root down, [`matching`] finds each atom on the other side.
//! 4. No atom occurs twice, so a layer's language is fixed by what can [`follow`] each atom.

mod follow;
mod letters;
mod matching;
mod of_model;
mod of_net;
mod tree;

use wf2powl_model::Model;
use wf2powl_net::WorkflowNet;

use crate::budget::{Meter, OutOfBudget};

/// Why there is no proof. It does not follow that the languages differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoProof {
    /// The labels of the two sides differ, or their numbers of occurrences.
    Labels,
    /// One side is not made of state machines and acyclic marked graphs.
    NotSeparable,
    /// An atom of one side is no block or sequence of the other.
    Nesting,
    /// An atom has different followers on the two sides.
    Followers,
    /// The followers take more than linear time to compare.
    Work,
}

impl From<OutOfBudget> for NoProof {
    fn from(_: OutOfBudget) -> Self {
        Self::Work
    }
}

pub(super) fn prove_equal(net: &WorkflowNet, model: &Model, meter: &Meter) -> Result<(), NoProof> {
    let letters = letters::pair(net, model).ok_or(NoProof::Labels)?;
    let of_net = of_net::tree(net).ok_or(NoProof::NotSeparable)?;
    let of_model = of_model::tree(model, &letters).ok_or(NoProof::NotSeparable)?;
    let count = net.transition_count();
    // The second tree must show every sequence that the first does. Simplification brings out
    // sequences that the net hides; without it, the net may show more.
    match matching::prove_equal(&of_net, &of_model, count, &mut meter.clone()) {
        Err(NoProof::Nesting) => {
            matching::prove_equal(&of_model, &of_net, count, &mut meter.clone())
        }
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use wf2powl_testkit::{brute, damaged, mutant, notation, random_model};

    use super::*;
    use crate::Budget;

    /// Whether the two are proved equal, and whether brute force finds them so.
    fn verdicts(net: &WorkflowNet, model: &Model) -> Option<(bool, bool)> {
        let proved = prove_equal(net, model, &Meter::new(Budget::default())).is_ok();
        brute::can_complete(net, &net.initial_marking(), 300)?;
        let equal = brute::same_language(net, &model.to_net())?;
        assert!(equal || !proved, "{}\n{model}", notation(net));
        Some((proved, equal))
    }

    /// A model whose leaves have distinct origins, as after a conversion.
    fn model(seed: u64, leaves: usize) -> Model {
        let plain = random_model(seed, leaves);
        let mut builder = wf2powl_model::ModelBuilder::new();
        let mut built = Vec::new();
        for node in plain.nodes() {
            let children = Vec::from_iter(node.children().map(|c| built[c.id().index()]));
            if !node.is_leaf() {
                built.push(builder.rebuild(node, &children).unwrap());
                continue;
            }
            let leaf = builder.leaf(&format!("t{}", built.len()), node.label());
            if node.is_skippable() {
                builder.make_skippable(leaf);
            }
            if node.is_repeatable() {
                builder.make_repeatable(leaf);
            }
            built.push(leaf);
        }
        builder.finish(built[built.len() - 1]).unwrap()
    }

    #[test]
    fn nothing_that_differs_is_proved() {
        let (mut proved, mut different) = (0, 0);
        for seed in crate::test_seeds(1_500) {
            let model = model(seed, 2 + seed as usize % 7);
            let net = model.to_net();
            let mutants = mutant(&net, seed).and_then(|net| verdicts(&net, &model.simplify()));
            let damage = verdicts(&net, &damaged(&model, seed).simplify());
            for (is_proved, is_equal) in mutants.into_iter().chain(damage) {
                proved += usize::from(is_proved);
                different += usize::from(!is_equal);
            }
        }
        assert!(proved > 100 && different > 1_000, "{proved} {different}");
    }

    #[test]
    fn a_model_and_its_simplification_are_proved_equal_to_its_net() {
        let mut plain = 0;
        for seed in crate::test_seeds(600) {
            let model = model(seed, 1 + seed as usize % 60);
            if model.is_hybrid() {
                continue;
            }
            plain += 1;
            let (net, meter) = (model.to_net(), Meter::new(Budget::default()));
            let outcome = prove_equal(&net, &model.simplify(), &meter);
            assert_eq!(outcome, Ok(()), "{}\n{}", notation(&net), model.simplify());
        }
        assert!(plain > 200, "{plain}");
    }
}
