//! The net of a model, with the labels of its transitions.

use wf2powl_graph::Rows;
use wf2powl_model::{Model, NodeId};
use wf2powl_net::{TransitionId, WorkflowNet};

use crate::alphabet::{Alphabet, Label};

/// A workflow net with the language of a model.
pub(crate) struct ModelNet {
    pub(crate) net: WorkflowNet,
    /// By transition; `None` for a silent one.
    activities: Vec<Option<(NodeId, Label)>>,
    /// By label, the foreign one too.
    transitions: Rows<TransitionId>,
}

impl ModelNet {
    pub(crate) fn new(model: &Model, alphabet: &Alphabet) -> Self {
        let (net, leaves) = model.to_net_with_leaves();
        let activity = |leaf: Option<NodeId>| {
            let leaf = leaf.filter(|&leaf| model.node(leaf).label().is_some())?;
            Some((leaf, alphabet.of_leaf(leaf)))
        };
        let activities: Vec<_> = leaves.into_iter().map(activity).collect();
        let labelled = (net.transitions()).filter_map(|t| Some((activities[t.index()]?.1.0, t)));
        Self {
            transitions: Rows::new(alphabet.len() + 1, labelled),
            activities,
            net,
        }
    }

    /// The leaf and the label of a transition, unless it is silent.
    #[inline]
    pub(crate) fn activity(&self, t: TransitionId) -> Option<(NodeId, Label)> {
        self.activities[t.index()]
    }

    /// The transitions that have a label.
    #[inline]
    pub(crate) fn labelled(&self, label: Label) -> &[TransitionId] {
        self.transitions.row(label.0)
    }

    /// The cost of firing a transition without an event.
    #[inline]
    pub(crate) fn model_move(&self, t: TransitionId, alphabet: &Alphabet) -> u64 {
        (self.activity(t)).map_or(0, |(_, label)| alphabet.weights(label).price.into())
    }
}
