//! Tries the overlap rules on a mixed region.
//!
//! The rules can spoil soundness and their order matters, so a result counts only if it
//! decomposes fully, which proves the region safe and sound.

use std::borrow::Cow;

use wf2powl_model::{ModelBuilder, NodeId};
use wf2powl_net::WorkflowNet;
use wf2powl_reduce::{
    choose_before_split, merge_after_join, reduce, route_common_consumers, route_common_producers,
};

use super::assemble::assemble;
use crate::Error;
use crate::piece::{Piece, leaves};

type Rule = fn(&WorkflowNet) -> Option<WorkflowNet>;

/// In each order, the first rule that applies is used.
const ORDERS: [[Rule; 4]; 3] = [
    [
        choose_before_split,
        merge_after_join,
        route_common_producers,
        route_common_consumers,
    ],
    [
        route_common_producers,
        choose_before_split,
        merge_after_join,
        route_common_consumers,
    ],
    [
        route_common_consumers,
        merge_after_join,
        choose_before_split,
        route_common_producers,
    ],
];

/// Each rewrite reads the whole region, so a very large region gets fewer than it may need.
const WORK_LIMIT: usize = 20_000_000;

/// The model of a piece, if the rules lead to one.
pub(super) fn model(builder: &mut ModelBuilder, piece: &Piece) -> Result<Option<NodeId>, Error> {
    for rules in &ORDERS {
        // All orders have the same rules: if none applies in one, none does in the others.
        let Some(net) = rewrite(&piece.net, rules) else {
            break;
        };
        // A child can be used once, so the attempt is made on leaves of its own.
        let mut scratch = ModelBuilder::new();
        let scratch_leaves = leaves(&mut scratch, &net);
        match pure_model(&mut scratch, &net, &scratch_leaves) {
            Ok(_) => {
                tracing::debug!("these overlap rules make the region separable");
                let mut children = piece.children.clone();
                children.resize_with(net.transition_count(), || builder.silent());
                return pure_model(builder, &net, &children).map(Some);
            }
            Err(Error::NotSeparable(_)) => {
                tracing::debug!("these overlap rules leave the region mixed, and are undone");
            }
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

/// The net after as many rewrites as apply and are allowed, if that is at least one.
fn rewrite(net: &WorkflowNet, rules: &[Rule]) -> Option<WorkflowNet> {
    // A rule looks at each pair of places on one side of a transition.
    let pairs = |t| net.inputs(t).len().pow(2) + net.outputs(t).len().pow(2);
    let work_per_rewrite: usize = net.transitions().map(pairs).sum();
    // The rules could undo each other for ever, and a block needs at most one for each arc.
    let most = net.arc_count().min(WORK_LIMIT / work_per_rewrite);
    let mut rewritten: Option<WorkflowNet> = None;
    for _ in 0..most {
        let current = rewritten.as_ref().unwrap_or(net);
        let next = match reduce(current) {
            Cow::Owned(reduced) => Some(reduced),
            Cow::Borrowed(_) => rules.iter().find_map(|rule| rule(current)),
        };
        if next.is_none() {
            return rewritten;
        }
        rewritten = next;
    }
    tracing::debug!("the limit of {most} rewrites of one region is hit");
    rewritten
}

/// The model of a net, or [`Error::NotSeparable`] at its first mixed region.
fn pure_model(
    builder: &mut ModelBuilder,
    net: &WorkflowNet,
    children: &[NodeId],
) -> Result<NodeId, Error> {
    assemble(builder, net, children, &mut |_, _| {
        Err(Error::NotSeparable(Vec::new()))
    })
}
