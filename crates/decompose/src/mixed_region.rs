//! What callers learn about a region where choice and concurrency cross.

use std::fmt;

use wf2powl_model::{Kind, Model, Node};
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet, list_some};

/// A smallest single-entry single-exit part of a net that is not separable.
/// Displays as `the region of "a", "b", "c"`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MixedRegion {
    /// Its transitions in the input net, without those of the mixed regions inside it.
    pub transitions: Vec<TransitionId>,
    /// The labels of the visible ones among them.
    pub activities: Vec<String>,
    /// The places where choice and concurrency cross, as messages name them.
    pub crossings: Vec<String>,
    /// How many activities the exact fallback added for it; otherwise 0.
    pub growth: usize,
}

impl MixedRegion {
    /// One for each net inside a hybrid model, inner ones first.
    pub(crate) fn all_in(hybrid: &Model, original: &WorkflowNet) -> Vec<Self> {
        let nets = hybrid.nodes().filter_map(|node| Some((node, node.net()?)));
        nets.map(|(node, net)| Self::new(node, net, original))
            .collect()
    }

    fn new(node: Node<'_>, net: &WorkflowNet, original: &WorkflowNet) -> Self {
        let (mut transitions, mut stack) = (Vec::new(), Vec::from_iter(node.children()));
        while let Some(node) = stack.pop() {
            transitions.extend(node.transition());
            stack.extend(node.children().filter(|_| node.kind() != Kind::Net));
        }
        transitions.sort_unstable();
        let labels = transitions.iter().filter_map(|&t| original.label(t));

        // A choice or a merge, next to a fork or a join.
        let is_plain = |&t: &TransitionId| net.inputs(t).len() == 1 && net.outputs(t).len() == 1;
        let branches = |&p: &PlaceId| net.consumers(p).len() > 1 || net.producers(p).len() > 1;
        let touches = |&p: &PlaceId| {
            !net.consumers(p)
                .iter()
                .chain(net.producers(p))
                .all(is_plain)
        };
        let mut places: Vec<PlaceId> = net.places().filter(branches).collect();
        if places.iter().any(touches) {
            places.retain(touches);
        }
        let is_named = |&p: &PlaceId| !net.place_id(p).is_empty() || net.description(p).is_some();
        let mut crossings: Vec<String> = places
            .into_iter()
            .filter(is_named)
            .map(|p| net.describe(p))
            .collect();
        crossings.sort();
        crossings.dedup();
        Self {
            activities: labels.map(str::to_owned).collect(),
            transitions,
            crossings,
            growth: 0,
        }
    }

    /// One line that says where choice and concurrency cross in the first few regions.
    pub fn describe_crossings(regions: &[Self]) -> String {
        let sentences = regions
            .iter()
            .take(3)
            .map(|region| match &region.crossings[..] {
                [] => format!("in {region}"),
                places => format!("at {}, in {region}", list_some(places, String::clone)),
            });
        let mut text = sentences.collect::<Vec<_>>().join("; and ");
        if let more @ 1.. = regions.len().saturating_sub(3) {
            text += &format!("; and in {more} more");
        }
        format!("choice and concurrency cross {text}")
    }
}

impl fmt::Display for MixedRegion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.activities[..] {
            [] => f.write_str("a region of silent steps"),
            labels => write!(
                f,
                "the region of {}",
                list_some(labels, |l| format!("{l:?}"))
            ),
        }
    }
}
