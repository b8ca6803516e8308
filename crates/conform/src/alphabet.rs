//! The labels of a model as numbers, with their costs.

use rustc_hash::FxHashMap;
use wf2powl_log::{ActivityId, Log};
use wf2powl_model::{Model, NodeId};

use crate::id::id_type;
use crate::options::{Costs, MoveCosts};

id_type!(
    /// A label of the model's activities, or the one label that stands for all foreign activities.
    Label
);

/// The costs of a label as one number each, which a search can add up and compare.
///
/// An optimal alignment has the least cost, and then the fewest log moves. So a unit of cost weighs
/// more than all events of the trace, and a log move weighs 1 besides. With a unit of 1,000, a cost
/// of 3 with two log moves weighs 3,002.
#[derive(Clone, Copy, Default)]
pub(crate) struct Weights {
    /// Of a model move.
    pub(crate) price: u64,
    /// Of a log move, and so what a synchronous move saves.
    pub(crate) gain: u64,
}

/// A unit that is more than the events of any trace.
pub(crate) const LARGEST_UNIT: u64 = 1 << 31;

/// What a model and a log have in common.
pub(crate) struct Alphabet {
    /// By node; the foreign label for a node that is no activity.
    node_labels: Vec<Label>,
    /// By label. The foreign one costs nothing here, as its events are log moves in any case.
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
                Label::new(costs.len() - 1)
            })
        };
        let nodes = model.nodes().map(|node| node.label().map(&mut intern));
        let node_labels: Vec<Option<Label>> = nodes.collect();
        let foreign = Label::new(costs.len());
        let activities = log.activities().map(|(_, name)| {
            let label = labels.get(name).copied().unwrap_or(foreign);
            (label, all_costs.log_move(name))
        });
        costs.push(MoveCosts::FREE);
        Self {
            node_labels: node_labels.iter().map(|l| l.unwrap_or(foreign)).collect(),
            activities: activities.collect(),
            costs,
        }
    }

    /// An alphabet in which each node is a label of its own.
    pub(crate) fn of_nodes(model: &Model) -> Self {
        let mut costs = vec![MoveCosts::UNIT; model.node_count()];
        costs.push(MoveCosts::FREE);
        Self {
            node_labels: (0..model.node_count()).map(Label::new).collect(),
            activities: Vec::new(),
            costs,
        }
    }

    /// The number of the model's labels.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.costs.len() - 1
    }

    /// The label of every activity that the model lacks. It comes after all others.
    #[inline]
    pub(crate) fn foreign(&self) -> Label {
        Label::new(self.len())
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

    #[inline]
    pub(crate) fn costs(&self, label: Label) -> MoveCosts {
        self.costs[label.index()]
    }

    #[inline]
    pub(crate) fn weights(&self, label: Label, unit: u64) -> Weights {
        let costs = self.costs(label);
        Weights {
            price: u64::from(costs.model_move) * unit,
            gain: u64::from(costs.log_move) * unit + u64::from(label != self.foreign()),
        }
    }
}
