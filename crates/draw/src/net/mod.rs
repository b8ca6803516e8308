//! The scene of a workflow net, with what a check found in it.

mod excerpt;

use std::collections::{BTreeMap, BTreeSet};

use wf2powl_layout::{Effort, Shape, layout};
use wf2powl_net::{NodeId, PetriNet, PlaceId, TransitionId, WorkflowNet};

use self::excerpt::Excerpt;
use crate::figure::{Accent, Badge, Figure, Look};
use crate::scene::{Arrow, Scene, spacing};

/// What to mark in the picture of a net. Like a slice, drawing panics on an id that the net lacks.
///
/// ```
/// let mut marks = wf2powl_draw::NetMarks::default();
/// marks.caption = "The net is sound.".to_owned();
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NetMarks {
    /// The text above the net. Its first line is the headline.
    pub caption: String,
    /// Further sentences below the caption.
    pub notes: Vec<String>,
    /// The transitions to fire from the start. They are numbered, and the tokens are shown as the
    /// run leaves them.
    pub run: Vec<TransitionId>,
    /// The places at fault.
    pub faulty_places: Vec<PlaceId>,
    /// The transitions at fault.
    pub faulty_transitions: Vec<TransitionId>,
    /// The regions in which choice and concurrency cross.
    pub mixed_regions: Vec<Region>,
}

/// A part of a net.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region {
    /// Its transitions.
    pub transitions: Vec<TransitionId>,
    /// Its places. Those next to its transitions are marked in any case.
    pub places: Vec<PlaceId>,
}

impl Region {
    /// Some transitions of a net, with the places that lie between them.
    pub fn of(net: &PetriNet, transitions: &[TransitionId]) -> Self {
        let inside: BTreeSet<_> = transitions.iter().collect();
        let outputs = transitions.iter().flat_map(|&t| net.outputs(t));
        let mut places: BTreeSet<PlaceId> = outputs.copied().collect();
        places.retain(|&p| net.consumers(p).iter().any(|t| inside.contains(t)));
        Self {
            transitions: transitions.to_vec(),
            places: Vec::from_iter(places),
        }
    }
}

/// The lines of text that go above the net, and the net.
pub(crate) fn scene(net: &WorkflowNet, marks: &NetMarks) -> (Vec<(Look, String)>, Scene) {
    let (mut marking, mut blocked, mut run) = (net.initial_marking(), None, &marks.run[..]);
    for (done, &t) in marks.run.iter().enumerate() {
        if let Err(error) = net.fire(&mut marking, t) {
            blocked = Some(format!("The run stops before step {}: {error}.", done + 1));
            run = &run[..done];
            break;
        }
    }
    let findings = Findings {
        blocked,
        ..Findings::new(net, marks, run, marking.iter().collect())
    };
    scene_of(net, Some(net.sink()), marks, &findings)
}

/// The same for any net, with the tokens that the run leaves.
pub(crate) fn marked_scene(
    net: &PetriNet,
    tokens: &[(PlaceId, u32)],
    marks: &NetMarks,
) -> (Vec<(Look, String)>, Scene) {
    let tokens = tokens.iter().copied().filter(|&(_, count)| count > 0);
    let findings = Findings::new(net, marks, &marks.run, tokens.collect());
    scene_of(net, None, marks, &findings)
}

fn scene_of(
    net: &PetriNet,
    sink: Option<PlaceId>,
    marks: &NetMarks,
    findings: &Findings,
) -> (Vec<(Look, String)>, Scene) {
    let excerpt = Excerpt::new(net, findings);
    let looks = [Look::Caption]
        .into_iter()
        .chain(std::iter::repeat(Look::Note));
    let mut notes: Vec<_> = looks
        .zip(marks.caption.lines().map(str::to_owned))
        .collect();
    let remarks = findings.blocked.iter().cloned().chain(excerpt.remark);
    let remarks = marks.notes.iter().cloned().chain(remarks);
    notes.extend(remarks.map(|remark| (Look::Note, remark)));

    let figure = |node: &Option<NodeId>| match *node {
        Some(node) => findings.figure(net, node),
        None => Figure::symbol(Look::Elided),
    };
    let figures: Vec<Figure> = excerpt.nodes.iter().map(figure).collect();
    let mut shapes: Vec<Shape> = figures.iter().map(Figure::shape).collect();
    for (shape, node) in shapes.iter_mut().zip(&excerpt.nodes) {
        shape.last = sink.is_some_and(|sink| *node == Some(sink.into()));
    }
    let drawn = layout(&shapes, &excerpt.arcs, spacing(), Effort::Thorough);
    let arrow = |(&(from, to), route): (&(usize, usize), _)| {
        let ends = [excerpt.nodes[from], excerpt.nodes[to]];
        let fired = |end: &Option<NodeId>| end.is_some_and(|v| findings.steps.contains_key(&v));
        Arrow {
            from,
            to,
            route,
            accent: if ends.iter().any(fired) {
                Accent::Run
            } else {
                Accent::Plain
            },
            halo: figures[from].halo && figures[to].halo,
        }
    };
    let mut scene = Scene {
        width: drawn.width,
        height: drawn.height,
        figures: Vec::new(),
        arrows: excerpt.arcs.iter().zip(drawn.routes).map(arrow).collect(),
    };
    // Where arrows share a line, the run's colour should be on top.
    scene
        .arrows
        .sort_by_key(|arrow| arrow.accent == Accent::Run);
    for (id, figure) in figures.into_iter().enumerate() {
        scene.place(id, None, drawn.positions[id], figure);
    }
    (notes, scene)
}

/// The marks, by node.
struct Findings {
    /// When each transition fires, counted from 1.
    steps: BTreeMap<NodeId, Vec<usize>>,
    tokens: BTreeMap<PlaceId, u32>,
    /// What to say if the run cannot be fired to its end.
    blocked: Option<String>,
    faulty: BTreeSet<NodeId>,
    /// The number of each node's region, counted from 1.
    regions: BTreeMap<NodeId, usize>,
    region_count: usize,
}

impl Findings {
    fn new(
        net: &PetriNet,
        marks: &NetMarks,
        run: &[TransitionId],
        tokens: BTreeMap<PlaceId, u32>,
    ) -> Self {
        let mut findings = Self {
            steps: BTreeMap::new(),
            tokens,
            blocked: None,
            faulty: nodes(&marks.faulty_places, &marks.faulty_transitions).collect(),
            regions: BTreeMap::new(),
            region_count: marks.mixed_regions.len(),
        };
        for (step, &t) in (1..).zip(run) {
            findings.steps.entry(t.into()).or_default().push(step);
        }
        for (number, region) in (1..).zip(&marks.mixed_regions) {
            let transitions = region.transitions.iter();
            let beside = transitions.flat_map(|&t| net.inputs(t).iter().chain(net.outputs(t)));
            for node in nodes(&region.places, &region.transitions).chain(beside.map(|&p| p.into()))
            {
                findings.regions.entry(node).or_insert(number);
            }
        }
        findings
    }

    fn figure(&self, net: &PetriNet, node: NodeId) -> Figure {
        let (mut figure, name) = match node {
            NodeId::Place(p) => {
                let mut figure = Figure::symbol(Look::Place);
                figure.tokens = self.tokens.get(&p).copied().unwrap_or(0);
                (figure, net.place_name(p).unwrap_or(net.place_id(p)))
            }
            NodeId::Transition(t) => match (net.label(t), net.description(t)) {
                (Some(label), _) => (Figure::labelled(Look::Activity, label), ""),
                (None, Some(description)) => {
                    (Figure::labelled(Look::Silent, head(description)), "")
                }
                (None, None) => (Figure::symbol(Look::Bar), net.transition_id(t)),
            },
        };
        figure.tooltip = net.describe(node);
        if let Some(steps) = self.steps.get(&node) {
            figure.accent = Accent::Run;
            figure.badges.push(Badge::Steps(list_steps(steps)));
        }
        if self.faulty.contains(&node) {
            figure.accent = Accent::Fault;
            figure.badges.push(Badge::Fault);
        }
        if let Some(number) = self.regions.get(&node) {
            figure.halo = true;
            if self.region_count > 1 && matches!(node, NodeId::Transition(_)) {
                figure.badges.push(Badge::Region(format!("R{number}")));
            }
        }
        // Only the nodes that a message may speak of are named, to keep the picture calm.
        let was_reached = figure.tokens > 0 && !self.steps.is_empty();
        let is_notable = figure.accent != Accent::Plain || figure.halo || was_reached;
        match net.description(node) {
            Some(_) if figure.look != Look::Place => {}
            Some(description) if figure.accent == Accent::Fault || was_reached => {
                figure.set_caption(head(description));
            }
            None if is_notable => figure.set_caption(name),
            _ => {}
        }
        figure
    }
}

fn nodes(places: &[PlaceId], transitions: &[TransitionId]) -> impl Iterator<Item = NodeId> {
    let places = places.iter().map(|&p| NodeId::from(p));
    places.chain(transitions.iter().map(|&t| NodeId::from(t)))
}

/// A description without the id after a name, and without where a flow comes from, which the
/// picture shows. The tooltip has all of it.
fn head(description: &str) -> &str {
    // A " from " after the first quote may be part of a name.
    if let Some((head, _)) = description.split_once(" from ")
        && !head.contains('"')
    {
        return head;
    }
    match description.find("\" (") {
        Some(closing_quote) => &description[..=closing_quote],
        None => description,
    }
}

pub(crate) fn list_steps(steps: &[usize]) -> String {
    match steps {
        [first, second, _, .., last] => format!("{first}, {second} … {last}"),
        _ => Vec::from_iter(steps.iter().map(usize::to_string)).join(", "),
    }
}
