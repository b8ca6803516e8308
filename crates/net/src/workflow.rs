//! Workflow nets as a checked type.

use std::collections::VecDeque;
use std::fmt;
use std::ops::Deref;

use crate::{NodeId, PetriNet, PlaceId, TransitionId};

/// A Petri net with one source place and one sink place, where every node lies on a path from the
/// source to the sink. It has at least one transition, and dereferences to its [`PetriNet`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkflowNet {
    net: PetriNet,
    source: PlaceId,
    sink: PlaceId,
}

/// The condition of a workflow net that a net breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Defect {
    /// There is no transition.
    Empty,
    /// Every place has a producer.
    NoSource,
    /// Several places have no producer.
    SeveralSources,
    /// Every place has a consumer.
    NoSink,
    /// Several places have no consumer.
    SeveralSinks,
    /// No path leads from the source to some nodes.
    Unreachable,
    /// No path leads from some nodes to the sink.
    DeadEnd,
}

/// Why a Petri net is not a workflow net. It holds that net, to be mended.
#[derive(Clone, thiserror::Error)]
#[error("not a workflow net: {cause}")]
pub struct NotWorkflowNet {
    defect: Defect,
    nodes: Vec<NodeId>,
    cause: String,
    net: Box<PetriNet>,
}

/// Two refusals are equal if they say the same.
impl PartialEq for NotWorkflowNet {
    fn eq(&self, other: &Self) -> bool {
        (self.defect, &self.nodes, &self.cause) == (other.defect, &other.nodes, &other.cause)
    }
}

impl Eq for NotWorkflowNet {}

/// Without the net, which would bury the cause.
impl fmt::Debug for NotWorkflowNet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NotWorkflowNet")
            .field("defect", &self.defect)
            .field("nodes", &self.nodes)
            .field("cause", &self.cause)
            .finish_non_exhaustive()
    }
}

impl NotWorkflowNet {
    /// The condition that is broken.
    pub fn defect(&self) -> Defect {
        self.defect
    }

    /// The nodes that break it.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// The net that was refused.
    pub fn into_net(self) -> PetriNet {
        *self.net
    }

    fn new(net: PetriNet, defect: Defect, nodes: Vec<NodeId>) -> Self {
        let names = net.describe_all(&nodes);
        let cause = match defect {
            Defect::Empty => "it has no transition".to_owned(),
            Defect::NoSource => "it has no source, as every place has an incoming arc".to_owned(),
            Defect::NoSink => "it has no sink, as every place has an outgoing arc".to_owned(),
            Defect::SeveralSources => format!("several places have no incoming arc: {names}"),
            Defect::SeveralSinks => format!("several places have no outgoing arc: {names}"),
            Defect::Unreachable => format!("no path leads from the start to {names}"),
            Defect::DeadEnd => format!("no path leads to the end from {names}"),
        };
        Self {
            defect,
            nodes,
            cause,
            net: Box::new(net),
        }
    }
}

impl WorkflowNet {
    /// Checks the conditions of a workflow net, in linear time.
    ///
    /// # Errors
    /// The first condition that is broken, with the nodes that break it.
    pub fn new(net: PetriNet) -> Result<Self, NotWorkflowNet> {
        match source_and_sink(&net) {
            Ok((source, sink)) => Ok(Self { net, source, sink }),
            Err((defect, nodes)) => Err(NotWorkflowNet::new(net, defect, nodes)),
        }
    }

    /// The place without producers.
    #[inline]
    pub fn source(&self) -> PlaceId {
        self.source
    }

    /// The place without consumers.
    #[inline]
    pub fn sink(&self) -> PlaceId {
        self.sink
    }

    /// Makes each transition silent whose label `is_hidden`.
    pub fn hide(&mut self, mut is_hidden: impl FnMut(&str) -> bool) {
        for t in self.transitions() {
            if self.label(t).is_some_and(&mut is_hidden) {
                self.net.names.transitions[t.index()].name = None;
            }
        }
    }
}

impl Deref for WorkflowNet {
    type Target = PetriNet;

    #[inline]
    fn deref(&self) -> &PetriNet {
        &self.net
    }
}

impl From<WorkflowNet> for PetriNet {
    fn from(net: WorkflowNet) -> Self {
        net.net
    }
}

/// Checks the conditions in turn, and gives the first that is broken with its nodes.
fn source_and_sink(net: &PetriNet) -> Result<(PlaceId, PlaceId), (Defect, Vec<NodeId>)> {
    if net.transition_count() == 0 {
        return Err((Defect::Empty, Vec::new()));
    }
    let only = |places: Vec<PlaceId>, none, several| match places[..] {
        [place] => Ok(place),
        [] => Err((none, Vec::new())),
        _ => Err((several, places.into_iter().map(NodeId::from).collect())),
    };
    let sources = net.places().filter(|&p| net.producers(p).is_empty());
    let source = only(sources.collect(), Defect::NoSource, Defect::SeveralSources)?;
    let sinks = net.places().filter(|&p| net.consumers(p).is_empty());
    let sink = only(sinks.collect(), Defect::NoSink, Defect::SeveralSinks)?;

    let missed = unvisited(net, source, PetriNet::consumers, PetriNet::outputs);
    if !missed.is_empty() {
        return Err((Defect::Unreachable, missed));
    }
    let missed = unvisited(net, sink, PetriNet::producers, PetriNet::inputs);
    if !missed.is_empty() {
        return Err((Defect::DeadEnd, missed));
    }
    Ok((source, sink))
}

/// The nodes that a search from `start` does not meet, transitions first.
fn unvisited(
    net: &PetriNet,
    start: PlaceId,
    transitions: impl Fn(&PetriNet, PlaceId) -> &[TransitionId],
    places: impl Fn(&PetriNet, TransitionId) -> &[PlaceId],
) -> Vec<NodeId> {
    let mut seen = vec![false; net.place_count() + net.transition_count()];
    let (place_seen, transition_seen) = seen.split_at_mut(net.place_count());
    // Breadth first, so that the processor can fetch several places of a large net at once.
    let mut queue = VecDeque::from([start]);
    place_seen[start.index()] = true;
    while let Some(p) = queue.pop_front() {
        for &t in transitions(net, p) {
            if !std::mem::replace(&mut transition_seen[t.index()], true) {
                let new = |q: &&PlaceId| !std::mem::replace(&mut place_seen[q.index()], true);
                queue.extend(places(net, t).iter().filter(new));
            }
        }
    }
    let transitions = net.transitions().filter(|t| !transition_seen[t.index()]);
    let places = net.places().filter(|p| !place_seen[p.index()]);
    (transitions
        .map(NodeId::from)
        .chain(places.map(NodeId::from)))
    .collect()
}
