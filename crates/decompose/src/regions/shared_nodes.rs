//! Pulls apart the nodes at which one part of a large mixed region ends and another begins.
//!
//! Regions are bounded by arcs. Once such a node is two nodes with an arc between them, the linear
//! pass finds both parts, which the search for fragments could only do in quadratic time.

use wf2powl_model::ModelBuilder;
use wf2powl_reduce::separate_joins_from_splits;

use crate::Error;
use crate::piece::{FreshPlaces, Piece, Step};

/// A region with fewer arcs is left to the search for fragments, which adds no idle silent steps.
pub(super) const MIN_ARCS: usize = 1_000;

/// Puts a silent step into each node that has several ways in and several ways out. That keeps
/// the language, safeness and soundness, and equally their absence.
pub(super) fn split(builder: &mut ModelBuilder, mut piece: Piece) -> Result<Piece, Error> {
    let net = separate_joins_from_splits(&piece.net).unwrap_or(piece.net);
    piece
        .children
        .resize_with(net.transition_count(), || builder.silent());
    let mut steps = Vec::new();
    let mut fresh = FreshPlaces::after(&net);
    for (t, child) in net.transitions().zip(piece.children) {
        let (inputs, outputs) = (net.inputs(t), net.outputs(t));
        if inputs.len() > 1 && outputs.len() > 1 {
            let between = [fresh.take()];
            steps.push(Step::new(inputs, child, &between));
            steps.push(Step::new(&between, builder.silent(), outputs));
        } else {
            steps.push(Step::new(inputs, child, outputs));
        }
    }
    Piece::new(&net, &steps)
}
