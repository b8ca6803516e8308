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

/// The costs of a label as the engines see them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Weights {
    /// Of a model move.
    pub(crate) price: u32,
    /// Of a log move, and so what a synchronous move saves.
    pub(crate) gain: u32,
}

/// What a model and a log have in common.
pub(crate) struct Alphabet {
    /// By node; the foreign label for a node that is no activity.
    node_labels: Vec<Label>,
    /// By label, without the foreign one.
    costs: Vec<MoveCosts>,
    /// By label. The foreign one weighs nothing, as its events are log moves in any case.
    weights: Vec<Weights>,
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
        let mut alphabet = Self {
            node_labels: node_labels.iter().map(|l| l.unwrap_or(foreign)).collect(),
            activities: activities.collect(),
            costs,
            weights: Vec::new(),
        };
        alphabet.weights = alphabet.weigh(log);
        alphabet.weights.push(Weights::default());
        alphabet
    }

    /// The costs, scaled so that a log move that costs nothing is still avoided where that is free.
    /// Else an event that fits could be reported as inserted.
    ///
    /// Such a move weighs 1, and a unit of cost weighs more than all of them in any trace. So an
    /// alignment of the least weight also has the least cost.
    fn weigh(&self, log: &Log) -> Vec<Weights> {
        let is_free = |&(label, cost): &(Label, u32)| cost == 0 && label != self.foreign();
        let mut unit = 1;
        if self.activities.iter().any(is_free) {
            for variant in log.variants() {
                let events = variant.trace().iter().map(|&event| self.of_activity(event));
                unit = unit.max(events.filter(is_free).count() + 1);
            }
        }
        let scaled = |costs: &MoveCosts| {
            let unit = u32::try_from(unit).ok()?;
            Some(Weights {
                price: costs.model_move.checked_mul(unit)?,
                gain: costs.log_move.checked_mul(unit)?.max(1),
            })
        };
        let plain = |costs: &MoveCosts| Weights {
            price: costs.model_move,
            gain: costs.log_move,
        };
        let scaled: Option<Vec<Weights>> = self.costs.iter().map(scaled).collect();
        scaled.unwrap_or_else(|| self.costs.iter().map(plain).collect())
    }

    /// The number of the model's labels.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.costs.len()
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

    /// The costs of a label that is not the foreign one.
    #[inline]
    pub(crate) fn costs(&self, label: Label) -> MoveCosts {
        self.costs[label.index()]
    }

    #[inline]
    pub(crate) fn weights(&self, label: Label) -> Weights {
        self.weights[label.index()]
    }
}
