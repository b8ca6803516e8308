//! The linear decomposition into single-entry single-exit regions.
//!
//! A region whose own nodes are all places is a state machine, and so a choice graph. One whose
//! own nodes are all transitions is a marked graph, and so a partial order if it is acyclic. Any
//! other is *mixed*: it is cut into its smallest [`fragments`], each of which the overlap rules
//! may [`untangle`]. What is left stays a net inside the model.

mod assemble;
mod fragments;
mod separation;
mod shared_nodes;
mod tree;
mod untangle;
mod vertices;

use std::borrow::Cow;

use wf2powl_model::{Model, ModelBuilder, NodeId};
use wf2powl_net::WorkflowNet;

use self::assemble::assemble;
use crate::Error;
use crate::piece::{Piece, leaves};

/// The hybrid model of any workflow net.
///
/// The net is safe and sound iff all the nets inside the model are, as state machines and acyclic
/// marked graphs are safe and sound, and substitution keeps both that and its absence.
pub(crate) fn hybrid_model(net: &WorkflowNet, preprocess: bool) -> Result<Model, Error> {
    on_leaves(net, preprocess, |builder, net, children| {
        hierarchy(builder, net, &children, preprocess)
    })
}

/// Runs an algorithm on the net, reduced if wanted, with a leaf for each transition.
pub(crate) fn on_leaves(
    net: &WorkflowNet,
    preprocess: bool,
    algorithm: impl FnOnce(&mut ModelBuilder, &WorkflowNet, Vec<NodeId>) -> Result<NodeId, Error>,
) -> Result<Model, Error> {
    let reduced = if preprocess {
        wf2powl_reduce::reduce(net)
    } else {
        Cow::Borrowed(net)
    };
    let _span = tracing::debug_span!("decompose").entered();
    let mut builder = ModelBuilder::with_capacity(2 * reduced.transition_count());
    let mut children = leaves(&mut builder, net);
    // The reductions keep the ids of the transitions, and add only silent ones.
    children.resize_with(reduced.transition_count(), || builder.silent());
    let root = algorithm(&mut builder, &reduced, children)?;
    Ok(builder.finish(root)?)
}

/// The hybrid model of `net`, with `children[i]` in place of transition `i`.
pub(crate) fn hierarchy(
    builder: &mut ModelBuilder,
    net: &WorkflowNet,
    children: &[NodeId],
    preprocess: bool,
) -> Result<NodeId, Error> {
    // Each stage hands what it finds mixed to the one that is written above it.
    let mut smallest = |builder: &mut ModelBuilder, piece: Piece| {
        if preprocess && let Some(model) = untangle::model(builder, &piece)? {
            return Ok(model);
        }
        Ok(builder.net(piece.net, &piece.children)?)
    };
    let mut by_fragments = |builder: &mut ModelBuilder, piece| {
        fragments::collapse(builder, piece, &mut |builder, fragment| {
            assemble(builder, &fragment.net, &fragment.children, &mut smallest)
        })
    };
    assemble(builder, net, children, &mut |builder, piece| {
        if piece.net.arc_count() < shared_nodes::MIN_ARCS {
            return by_fragments(builder, piece);
        }
        let piece = shared_nodes::split(builder, piece)?;
        assemble(builder, &piece.net, &piece.children, &mut by_fragments)
    })
}
