//! What callers learn about a region where choice and concurrency cross.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use wf2powl_model::{Kind, Model, Node};
use wf2powl_net::{PetriNet, PlaceId, TransitionId, WorkflowNet, list_some};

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
    /// Those places in the input net, sorted. Where its places have no distinct ids or names, this
    /// holds every choice and merge of the region that is named like a crossing.
    pub crossing_places: Vec<PlaceId>,
    /// How many activities the exact fallback added for it; otherwise 0.
    pub growth: usize,
}

impl MixedRegion {
    /// One for each net inside a hybrid model, inner ones first.
    pub(crate) fn all_in(hybrid: &Model, original: &WorkflowNet) -> Vec<Self> {
        if !hybrid.is_hybrid() {
            return Vec::new();
        }
        let originals = Originals::new(original);
        let nets = hybrid.nodes().filter_map(|node| Some((node, node.net()?)));
        nets.map(|(node, net)| Self::new(node, net, &originals))
            .collect()
    }

    fn new(node: Node<'_>, net: &WorkflowNet, originals: &Originals<'_>) -> Self {
        let mut transitions = Vec::new();
        let mut stack = Vec::from_iter(node.children());
        while let Some(node) = stack.pop() {
            transitions.extend(node.transition());
            if node.kind() != Kind::Net {
                stack.extend(node.children());
            }
        }
        transitions.sort_unstable();
        let labels = transitions.iter().filter_map(|&t| originals.net.label(t));

        let places = crossings(net);
        let is_named = |&&p: &&PlaceId| !net.place_id(p).is_empty() || net.description(p).is_some();
        let named = places.iter().filter(is_named);
        let mut crossings: Vec<String> = named.map(|&p| net.describe(p)).collect();
        crossings.sort();
        crossings.dedup();
        Self {
            activities: labels.map(str::to_owned).collect(),
            crossing_places: originals.of(net, &places, &transitions),
            transitions,
            crossings,
            growth: 0,
        }
    }

    /// One line that says where choice and concurrency cross in the first few regions.
    pub fn describe_crossings(regions: &[Self]) -> String {
        const SHOWN: usize = 3;
        let describe = |region: &Self| match &region.crossings[..] {
            [] => format!("in {region}"),
            places => format!("at {}, in {region}", list_some(places, String::clone)),
        };
        let shown: Vec<String> = regions.iter().take(SHOWN).map(describe).collect();
        let mut text = shown.join("; and ");
        if regions.len() > SHOWN {
            text += &format!("; and in {} more", regions.len() - SHOWN);
        }
        format!("choice and concurrency cross {text}")
    }

    /// Tells `tracing` why each net inside a hybrid model is there.
    pub(crate) fn explain_all_in(hybrid: &Model, original: &WorkflowNet) {
        if !tracing::event_enabled!(tracing::Level::DEBUG) {
            return;
        }
        let nets = hybrid.nodes().filter_map(|node| node.net());
        for (region, net) in Self::all_in(hybrid, original).iter().zip(nets) {
            let choices = net.places().filter(|&p| branches(net, p)).count();
            let forks = net
                .transitions()
                .filter(|&t| forks_or_joins(net, t))
                .count();
            if choices == 0 {
                tracing::debug!("{region} is mixed: it is a marked graph with a cycle");
            } else {
                tracing::debug!(
                    "{region} is mixed: no smaller part with one entry and one exit separates its \
                     XOR-splits and -joins ({choices}) from its AND-splits and -joins ({forks}); \
                     they cross at {}",
                    original.describe_all(&region.crossing_places)
                );
            }
        }
    }
}

fn branches(net: &PetriNet, p: PlaceId) -> bool {
    net.consumers(p).len() > 1 || net.producers(p).len() > 1
}

fn forks_or_joins(net: &PetriNet, t: TransitionId) -> bool {
    net.inputs(t).len() > 1 || net.outputs(t).len() > 1
}

/// The choices and merges next to a fork or a join; all of them if none is.
fn crossings(net: &PetriNet) -> Vec<PlaceId> {
    let is_next_to_concurrency = |&p: &PlaceId| {
        let mut neighbours = net.consumers(p).iter().chain(net.producers(p));
        neighbours.any(|&t| forks_or_joins(net, t))
    };
    let mut places: Vec<PlaceId> = net.places().filter(|&p| branches(net, p)).collect();
    if places.iter().any(is_next_to_concurrency) {
        places.retain(is_next_to_concurrency);
    }
    places
}

/// What a place keeps in every net that is made from its own: its id, name and description.
type Names<'a> = (&'a str, Option<&'a str>, Option<&'a str>);

fn names(net: &PetriNet, p: PlaceId) -> Names<'_> {
    (net.place_id(p), net.place_name(p), net.description(p))
}

/// Finds the places of the input net that those of a region stand for.
struct Originals<'a> {
    net: &'a PetriNet,
    /// The choices and merges; `None` where several have the same names.
    by_names: FxHashMap<Names<'a>, Option<PlaceId>>,
}

impl<'a> Originals<'a> {
    fn new(net: &'a PetriNet) -> Self {
        let mut by_names = FxHashMap::default();
        for p in net.places().filter(|&p| branches(net, p)) {
            by_names
                .entry(names(net, p))
                .and_modify(|place| *place = None)
                .or_insert(Some(p));
        }
        Self { net, by_names }
    }

    /// `transitions` are those of the region, in the input net.
    fn of(
        &self,
        region: &PetriNet,
        places: &[PlaceId],
        transitions: &[TransitionId],
    ) -> Vec<PlaceId> {
        let net = self.net;
        let mut originals = Vec::new();
        let mut ambiguous = FxHashSet::default();
        for &p in places {
            match self.by_names.get(&names(region, p)) {
                Some(Some(original)) => originals.push(*original),
                Some(None) => _ = ambiguous.insert(names(region, p)),
                // The decomposition has added this place.
                None => {}
            }
        }
        if !ambiguous.is_empty() {
            let arcs = transitions
                .iter()
                .flat_map(|&t| [net.inputs(t), net.outputs(t)]);
            let fits = |&&p: &&PlaceId| branches(net, p) && ambiguous.contains(&names(net, p));
            originals.extend(arcs.flatten().filter(fits));
        }
        originals.sort_unstable();
        originals.dedup();
        originals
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
