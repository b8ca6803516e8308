//! What stands out in each sub-model, so that a reader can go from the top down to the cause.

use wf2powl_model::{Kind, Model, Node, NodeId};

use super::data::{Insertion, NodeFigures, Report};
use super::view::View;

/// The length of a ranking.
const PLACES: usize = 8;

/// A place in a ranking.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) node: NodeId,
    /// Set if it is about these events at the node, and not about the node itself.
    pub(super) insertion: Option<&'a Insertion>,
    /// What it is ranked by; more than zero.
    pub(super) weight: f64,
}

/// For each node, the activities inside it that weigh most. Deviations are weighed in cases, and
/// each kind of inserted event has a place of its own.
pub(super) fn activities<'a>(model: &Model, report: &'a Report, view: View) -> Vec<Vec<Entry<'a>>> {
    let mut rankings: Vec<Vec<Entry<'a>>> = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        let figures = report.node(node.id());
        // What is among the heaviest of a sub-model is among the heaviest of its child too.
        let inside = node
            .children()
            .flat_map(|child| &rankings[child.id().index()]);
        let mut entries: Vec<Entry<'a>> = inside.copied().collect();
        let entry = |insertion, weight| Entry {
            node: node.id(),
            insertion,
            weight,
        };
        if node.kind() == Kind::Activity {
            entries.push(match view {
                View::Deviations => entry(None, figures.skipped_cases as f64),
                _ => entry(None, weight(figures, view)),
            });
        }
        if view == View::Deviations {
            let insertions = figures.insertions.iter();
            entries
                .extend(insertions.map(|insertion| entry(Some(insertion), insertion.cases as f64)));
        }
        rankings.push(heaviest(entries));
    }
    rankings
}

/// The children that weigh most.
pub(super) fn parts(node: Node<'_>, report: &Report, view: View) -> Vec<Entry<'static>> {
    let entry = |child: Node<'_>| Entry {
        node: child.id(),
        insertion: None,
        weight: weight(report.node(child.id()), view),
    };
    heaviest(node.children().map(entry).collect())
}

/// A node's events, its deviations, or the seconds spent in it.
pub(super) fn weight(figures: &NodeFigures, view: View) -> f64 {
    match view {
        View::Frequency => figures.matched as f64,
        View::Deviations => figures.deviations() as f64,
        View::Time => figures.elapsed.map_or(0.0, |times| times.total),
    }
}

fn heaviest(mut entries: Vec<Entry<'_>>) -> Vec<Entry<'_>> {
    entries.retain(|entry| entry.weight > 0.0);
    entries.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    entries.truncate(PLACES);
    entries
}
