//! What is drawn on a model, as plain data. Make each with `default()` and set its fields.

use std::sync::LazyLock;

use wf2powl_model::NodeId;

/// What a log says about a model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The heading, such as the names of the log and the model.
    pub title: String,
    /// The log as a whole.
    pub summary: Summary,
    /// The figures of each node, by [`NodeId::index`]. A node beyond the end has none.
    pub nodes: Vec<NodeFigures>,
    /// The variants that the page lists, the commonest first.
    pub variants: Vec<Variant>,
    /// How `variants` were chosen if they are not all, such as "the 200 commonest".
    pub choice_of_variants: String,
    /// What else the reader must know, a sentence each.
    pub notes: Vec<String>,
    /// Whether the model only lists the activities of a net, so that its root says nothing of order.
    pub is_list: bool,
}

/// The log as a whole.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of cases.
    pub cases: u64,
    /// The number of events.
    pub events: u64,
    /// The number of distinct traces.
    pub variants: u64,
    /// The number of cases that the model allows as they are.
    pub fitting_cases: u64,
    /// The fitness, from 0 to 1.
    pub fitness: Option<f64>,
    /// The precision, from 0 to 1.
    pub precision: Option<f64>,
    /// Whether the log has times. Without them there is no time view.
    pub has_times: bool,
}

/// The figures of one node.
pub type NodeFigures = wf2powl_model::NodeFigures<Insertion, Times>;

/// Events of one activity that the model does not allow, next to one node.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Insertion {
    /// Their label.
    pub activity: String,
    /// Whether they come before the node, at the start of a case. If not, they follow it.
    pub is_before: bool,
    /// How many there are.
    pub events: u64,
    /// In how many cases.
    pub cases: u64,
}

/// Lengths of time, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Times {
    /// How many were measured.
    pub count: u64,
    /// Their sum.
    pub total: f64,
    /// The shortest.
    pub min: f64,
    /// The middle one, if it is known.
    pub median: Option<f64>,
    /// The longest.
    pub max: f64,
}

impl Times {
    pub(super) fn mean(self) -> f64 {
        self.total / self.count.max(1) as f64
    }
}

/// A distinct trace, with its alignment.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Variant {
    /// Its rank among all variants by frequency, counted from 1.
    pub rank: usize,
    /// How many cases have it.
    pub cases: u64,
    /// The ids of some of them.
    pub examples: Vec<String>,
    /// The cost of its alignment.
    pub cost: u64,
    /// Its fitness, from 0 to 1.
    pub fitness: f64,
    /// Its alignment.
    pub moves: Vec<Move>,
    /// The nodes that run in it.
    pub nodes: Vec<NodeId>,
    /// The edges that it takes: a choice graph, and a position among its edges.
    pub edges: Vec<(NodeId, usize)>,
}

/// A step of an alignment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// An event matches this activity.
    Matched(NodeId),
    /// This activity runs without an event.
    Skipped(NodeId),
    /// An event with this label, which the model does not allow, lies next to this node.
    Inserted(String, NodeId),
}

static NO_FIGURES: LazyLock<NodeFigures> = LazyLock::new(NodeFigures::default);

impl Report {
    pub(super) fn node(&self, id: NodeId) -> &NodeFigures {
        self.nodes.get(id.index()).unwrap_or(&NO_FIGURES)
    }

    /// The notes, and what is missing for want of times.
    pub(super) fn remarks(&self) -> impl Iterator<Item = &str> {
        let untimed = "The log has no times, so there is no time view.";
        let notes = self.notes.iter().map(String::as_str);
        notes.chain((!self.summary.has_times).then_some(untimed))
    }
}
