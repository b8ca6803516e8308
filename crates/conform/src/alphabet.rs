//! The labels of a model as numbers, with their costs.

use rustc_hash::FxHashMap;
use wf2powl_log::{ActivityId, Log};
use wf2powl_model::{Model, NodeId};

use crate::options::{Costs, MoveCosts};

/// A label of the model's activities, or the one label that stands for all foreign activities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(pub(crate) u32);

impl Label {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a model and a log have in common.
pub(crate) struct Alphabet {
    /// By node; the foreign label for a node that is no activity.
    node_labels: Vec<Label>,
    /// By label, without the foreign one.
    costs: Vec<MoveCosts>,
    /// By activity of the log: its label, and the cost of its log move.
    activities: Vec<(Label, u32)>,
}

impl Alphabet {
    pub(crate) fn new(model: &Model, log: &Log, all_costs: &Costs) -> Self {
        let mut labels = FxHashMap::default();
        let mut costs = Vec::new();
        let mut intern = |name| {
            *labels.entry(name).or_insert_with(|| {
                costs.push(all_costs.of(name));
                Label(costs.len() as u32 - 1)
            })
        };
        let nodes = model.nodes().map(|node| node.label().map(&mut intern));
        let node_labels: Vec<Option<Label>> = nodes.collect();
        let foreign = Label(costs.len() as u32);
        let activities = log.activities().map(|(_, name)| {
            let label = labels.get(name).copied().unwrap_or(foreign);
            (label, all_costs.log_move(name))
        });
        Self {
            node_labels: node_labels.iter().map(|l| l.unwrap_or(foreign)).collect(),
            activities: activities.collect(),
            costs,
        }
    }

    /// The number of the model's labels.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.costs.len()
    }

    /// The label of every activity that the model lacks. It comes after all others.
    #[inline]
    pub(crate) fn foreign(&self) -> Label {
        Label(self.len() as u32)
    }

    /// The label of an activity of the model.
    #[inline]
    pub(crate) fn of_leaf(&self, leaf: NodeId) -> Label {
        self.node_labels[leaf.index()]
    }

    /// The label of an activity of the log, and the cost of its log move.
    #[inline]
    pub(crate) fn of_activity(&self, activity: ActivityId) -> (Label, u32) {
        self.activities[activity.index()]
    }

    /// The costs of a label that is not the foreign one.
    #[inline]
    pub(crate) fn costs(&self, label: Label) -> MoveCosts {
        self.costs[label.index()]
    }
}
