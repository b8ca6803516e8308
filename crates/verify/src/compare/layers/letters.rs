//! Pairing the activities of a model with the visible transitions of a net.

use wf2powl_model::{Model, Node};
use wf2powl_net::{TransitionId, WorkflowNet};

use super::tree::Letter;
use crate::index::Id;

/// For each node of the model that is an activity, the letter of a transition with its label.
/// `None` unless every visible transition is paired exactly once.
pub(super) fn pair(net: &WorkflowNet, model: &Model) -> Option<Vec<Option<Letter>>> {
    let remembered = activities(model).map(|leaf| (leaf, leaf.transition()));
    checked(net, model, remembered).or_else(|| {
        // A model from a file knows at most the ids of its transitions.
        let mut leaves = Vec::from_iter(activities(model));
        leaves.sort_by_key(|leaf| (leaf.label(), leaf.origin().unwrap_or("")));
        let mut transitions = Vec::from_iter(visible(net));
        transitions.sort_by_key(|&t| (net.label(t), net.transition_id(t)));
        let transitions = transitions.into_iter().map(Some);
        checked(net, model, leaves.into_iter().zip(transitions))
    })
}

fn checked<'a>(
    net: &WorkflowNet,
    model: &Model,
    pairs: impl Iterator<Item = (Node<'a>, Option<TransitionId>)>,
) -> Option<Vec<Option<Letter>>> {
    if model.activity_count() != visible(net).count() {
        return None;
    }
    let mut letters = vec![None; model.node_count()];
    let mut is_taken = vec![false; net.transition_count()];
    for (leaf, t) in pairs {
        let t = t?;
        if std::mem::replace(is_taken.get_mut(t.index())?, true) || net.label(t) != leaf.label() {
            return None;
        }
        letters[leaf.id().index()] = Some(Letter::new(t.index()));
    }
    Some(letters)
}

fn activities(model: &Model) -> impl Iterator<Item = Node<'_>> {
    model.nodes().filter(|node| node.label().is_some())
}

fn visible(net: &WorkflowNet) -> impl Iterator<Item = TransitionId> {
    net.transitions().filter(|&t| net.label(t).is_some())
}
