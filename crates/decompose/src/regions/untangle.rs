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
pub(super) fn model(builder: &mut ModelBuilder, piece: &Piece) -> Option<NodeId> {
    let mut rewritten = ORDERS.iter().filter_map(|rules| rewrite(&piece.net, rules));
    // A child can be used once, so the attempts are made on leaves of their own.
    let net = rewritten.find(|net| {
        let mut scratch = ModelBuilder::new();
        let children = leaves(&mut scratch, net);
        pure_model(&mut scratch, net, &children).is_some()
    })?;
    let mut children = piece.children.clone();
    children.resize_with(net.transition_count(), || builder.silent());
    pure_model(builder, &net, &children)
}

fn rewrite(net: &WorkflowNet, rules: &[Rule]) -> Option<WorkflowNet> {
    let pairs = |t| net.inputs(t).len().pow(2) + net.outputs(t).len().pow(2);
    let cost = net.transitions().map(pairs).sum::<usize>();
    let mut rewritten: Option<WorkflowNet> = None;
    for _ in 0..net.arc_count().min(WORK_LIMIT / cost) {
        let current = rewritten.as_ref().unwrap_or(net);
        let next = match reduce(current) {
            Cow::Owned(reduced) => Some(reduced),
            Cow::Borrowed(_) => rules.iter().find_map(|rule| rule(current)),
        };
        if next.is_none() {
            break;
        }
        rewritten = next;
    }
    rewritten
}

fn pure_model(
    builder: &mut ModelBuilder,
    net: &WorkflowNet,
    children: &[NodeId],
) -> Option<NodeId> {
    assemble(builder, net, children, &mut |_, _| {
        Err(Error::NotSeparable(Vec::new()))
    })
    .ok()
}
