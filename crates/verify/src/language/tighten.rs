//! Removing silent transitions.

use crate::flat::{Flat, SILENT};
use crate::rewrite::Side::{Post, Pre};
use crate::rewrite::{Node, Rewriter};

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
pub(crate) fn remove_silent(net: &mut Rewriter, t: Node) -> bool {
    if net.is_idle(t) || net.twin(t).is_some_and(|twin| net.label(twin) == SILENT) {
        net.remove(t);
        return true;
    }
    let cost = |side| net.only(t, side).map_or(0, |p| net.degree(p));
    let cheap = if cost(Pre) <= cost(Post) { Pre } else { Post };
    net.absorb(t, cheap).is_some() || net.absorb(t, cheap.opposite()).is_some()
}
