//! The workflow net of one scope: a place for each edge, and a small free-choice net for each node.

use std::collections::HashMap;

use wf2powl_complete::complete;
use wf2powl_net::{NetBuilder, PetriNet, PlaceId, TransitionId, WorkflowNet};
use wf2powl_xml::{Error, ErrorKind, Unnamed};

use super::graph::{Graph, Guard};
use super::inclusive::Joins;
use super::process::{Kind, Node, Refusal, Repeat};
use super::terminate;

/// An inclusive split takes a number of arcs that is quadratic in this.
const MAX_CONDITIONS: usize = 100;

pub(super) struct Scope {
    pub(super) net: WorkflowNet,
    /// The transitions that stand for subprocesses, in order, each with the scope of its content.
    pub(super) subprocesses: Vec<(TransitionId, u32)>,
    /// The places after end events that throw an error, each with the boundary event that catches it.
    pub(super) throws: HashMap<PlaceId, u32>,
    /// The steps from a subprocess to one of those boundary events.
    pub(super) catches: HashMap<TransitionId, u32>,
}

pub(super) fn scope(
    graph: &Graph<'_>,
    joins: &Joins,
    catchers: &HashMap<u32, u32>,
    scope: u32,
    unnamed: Unnamed,
) -> Result<Scope, Refusal> {
    let mut translation = Translation {
        graph,
        joins,
        unnamed,
        net: NetBuilder::new(),
        places: HashMap::new(),
        subprocesses: Vec::new(),
        ends: Vec::new(),
        catches: HashMap::new(),
    };
    let process = graph.process;
    let owner = (scope.checked_sub(1)).map(|i| &process.nodes[process.subprocesses[i as usize]]);
    if !process.name.is_empty() && owner.is_none() {
        translation.net.set_name(&process.name);
    }
    let entries = translation.start(
        scope,
        &owner.map_or("the process".to_owned(), Node::describe),
    );
    for &v in graph.members.row(scope) {
        let edges = graph.incoming.row(v).iter();
        let edges = edges.map(|&edge| translation.edge(edge));
        let inputs: Vec<PlaceId> = edges.chain(entries.get(&v).copied()).collect();
        translation.node(v, inputs)?;
    }
    let too_large = |error: wf2powl_complete::Error| {
        let error = Error::new(ErrorKind::Limit, error.to_string());
        let hint = "join the branches before one end event";
        (
            error.with_hint(hint),
            owner.map_or(process.at, |node| node.at),
        )
    };
    let net = translation
        .net
        .build()
        .map_err(|error| too_large(error.into()))?;
    let ends = translation.ends.iter().copied();
    let throws = ends
        .clone()
        .filter_map(|(sink, v)| Some((sink, *catchers.get(&v)?)));
    let throws: HashMap<PlaceId, u32> = throws.collect();
    let terminating = ends.map(|(sink, v)| (sink, graph.node(v)));
    terminate::check(
        &net,
        &Vec::from_iter(terminating.filter(|(_, node)| node.terminates)),
    )?;
    let finals = match owner {
        Some(subprocess) if !throws.is_empty() => single_ends(&net, subprocess, throws.len())?,
        _ => Vec::new(),
    };
    Ok(Scope {
        net: complete(net, &[], &finals).map_err(too_large)?,
        throws,
        catches: translation.catches,
        subprocesses: translation.subprocesses,
    })
}

/// The endings of a subprocess that can throw. Each must be a single sink, so that those that
/// throw can be led elsewhere.
fn single_ends(
    net: &PetriNet,
    subprocess: &Node<'_>,
    throwing: usize,
) -> Result<Vec<Vec<PlaceId>>, Refusal> {
    let sinks = net.places().filter(|&p| net.consumers(p).is_empty());
    let sinks: Vec<_> = sinks.map(|sink| (sink, subprocess)).collect();
    let (cause, hint) = if sinks.len() == throwing {
        ("can only end in an error", "give it a plain end event")
    } else if terminate::check(net, &sinks).is_err() {
        (
            "can throw an error, and also ends in parallel branches",
            "join them before one end event",
        )
    } else {
        return Ok(sinks.into_iter().map(|(sink, _)| vec![sink]).collect());
    };
    Err(subprocess.refuse(ErrorKind::Unsupported, cause, hint))
}

struct Translation<'a> {
    graph: &'a Graph<'a>,
    joins: &'a Joins,
    unnamed: Unnamed,
    net: NetBuilder,
    /// By edge.
    places: HashMap<u32, PlaceId>,
    subprocesses: Vec<(TransitionId, u32)>,
    /// The sinks, each with the node before it.
    ends: Vec<(PlaceId, u32)>,
    catches: HashMap<TransitionId, u32>,
}

impl<'a> Translation<'a> {
    /// Adds the source, and returns the place that each starting node takes from.
    fn start(&mut self, scope: u32, owner: &str) -> HashMap<u32, PlaceId> {
        let name = format!("the start of {owner}");
        let source = self.place("start", &name);
        let (starts, are_alternatives) = self.graph.starts(scope);
        if starts.len() == 1 {
            return HashMap::from([(starts[0], source)]);
        }
        let before = |&v: &u32| {
            self.place(
                "",
                &format!("the way into {}", self.graph.node(v).describe()),
            )
        };
        let places: Vec<PlaceId> = starts.iter().map(before).collect();
        for together in places.chunks(if are_alternatives {
            1
        } else {
            places.len().max(1)
        }) {
            self.step(&name, &[source], together);
        }
        starts.into_iter().zip(places).collect()
    }

    fn node(&mut self, v: u32, mut inputs: Vec<PlaceId>) -> Result<(), Refusal> {
        let (graph, node) = (self.graph, self.graph.node(v));
        let name = node.describe();
        if node.kind == Kind::End && graph.is_end(v) {
            // Parallel branches may all flow into one end event, so each gets a sink of its own.
            for input in inputs {
                let (t, sink) = (self.transition(node), self.place(&node.id, &name));
                self.net.connect(&[input], t, &[sink]);
                self.ends.push((sink, v));
            }
            return Ok(());
        }
        let closed_split = self
            .joins
            .split_of
            .get(&v)
            .map(|&split| graph.node(split).kind);
        let waits_for_all =
            node.kind == Kind::Parallel || closed_split.is_some_and(|kind| kind != Kind::Exclusive);
        if node.repeat != Repeat::Once || (inputs.len() > 1 && !waits_for_all) {
            let merged = self.place("", &format!("the way into {name}"));
            for input in std::mem::replace(&mut inputs, vec![merged]) {
                self.step(&name, &[input], &[merged]);
            }
        }
        let t = self.transition(node);
        let edges = graph.outgoing.row(v);
        let is_plain = node.repeat == Repeat::Once
            && (edges.len() == 1 || node.kind != Kind::Exclusive)
            && edges
                .iter()
                .all(|&edge| graph.edge(edge).guard == Guard::Always);
        if is_plain {
            let outputs = self.edges_or_end(node, edges);
            self.net.connect(&inputs, t, &outputs);
            return Ok(());
        }
        let done = self.place("", &format!("the way out of {name}"));
        if node.repeat == Repeat::ZeroOrMore {
            let completed = self.place("", &format!("the loop of {name}"));
            self.net.connect(&inputs, t, &[completed]);
            self.step(&name, &[completed], &inputs);
            self.step(&name, &inputs, &[done]);
        } else {
            self.net.connect(&inputs, t, &[done]);
        }
        if node.repeat == Repeat::OnceOrMore {
            self.step(&name, &[done], &inputs);
        }
        for &edge in edges {
            if node.kind == Kind::Exclusive || graph.edge(edge).guard == Guard::Interruption {
                let output = self.edge(edge);
                let step = self.decision(edge, done, &[output]);
                if matches!(node.kind, Kind::Subprocess(_)) {
                    self.catches.insert(step, graph.edge(edge).target);
                }
            }
        }
        match node.kind {
            Kind::Exclusive if !edges.is_empty() => Ok(()),
            _ => self.split(v, done),
        }
    }

    /// The ways to leave a node: by its unconditional edges and any of its conditional ones. If it
    /// takes none of those it takes the default, and it must take some edge.
    fn split(&mut self, v: u32, done: PlaceId) -> Result<(), Refusal> {
        let (graph, node) = (self.graph, self.graph.node(v));
        let name = node.describe();
        let [always, conditional, default] = [Guard::Always, Guard::Condition, Guard::Default]
            .map(|guard| Vec::from_iter(graph.exits(v).filter(|&e| graph.edge(e).guard == guard)));
        if conditional.len() > MAX_CONDITIONS {
            let cause = format!("has more than {MAX_CONDITIONS} conditional flows");
            return Err(node.refuse(
                ErrorKind::Limit,
                &cause,
                "use exclusive or parallel gateways",
            ));
        }
        if conditional.is_empty() || !always.is_empty() || !default.is_empty() {
            let mut outputs = self.edges_or_end(node, &[&always[..], &default].concat());
            outputs.extend(conditional.iter().filter_map(|&edge| self.bypass(edge)));
            match default.first() {
                Some(&edge) => _ = self.decision(edge, done, &outputs),
                None => self.step(&name, &[done], &outputs),
            }
        }
        // One transition for each edge that can be the first one taken; later ones are optional.
        let mut optional = Vec::new();
        for &edge in conditional.iter().skip(1) {
            let undecided = self.place(
                "",
                &format!("the condition of {}", graph.describe_edge(edge)),
            );
            let taken = self.edge(edge);
            let skipped = self.bypass(edge).unwrap_or_else(|| self.end_after(node));
            self.decision(edge, undecided, &[taken]);
            self.step(&name, &[undecided], &[skipped]);
            optional.push(undecided);
        }
        for (i, &first) in conditional.iter().enumerate() {
            let mut outputs = self.edges_or_end(node, &[&always[..], &[first]].concat());
            let skipped = conditional[..i].iter().chain(&default);
            outputs.extend(skipped.filter_map(|&edge| self.bypass(edge)));
            outputs.extend(&optional[i..]);
            self.decision(first, done, &outputs);
        }
        Ok(())
    }

    /// Where the token of a branch that is not taken goes, if an inclusive join waits for it.
    fn bypass(&mut self, first: u32) -> Option<PlaceId> {
        self.joins
            .last_edge
            .get(&first)
            .map(|&last| self.edge(last))
    }

    fn edges_or_end(&mut self, node: &Node<'_>, edges: &[u32]) -> Vec<PlaceId> {
        match edges {
            [] => vec![self.end_after(node)],
            _ => edges.iter().map(|&edge| self.edge(edge)).collect(),
        }
    }

    fn end_after(&mut self, node: &Node<'_>) -> PlaceId {
        self.place("", &format!("the end after {}", node.describe()))
    }

    fn edge(&mut self, edge: u32) -> PlaceId {
        if let Some(&place) = self.places.get(&edge) {
            return place;
        }
        let place = self.place(self.graph.edge(edge).id, &self.graph.describe_edge(edge));
        self.places.insert(edge, place);
        place
    }

    fn place(&mut self, id: &str, description: &str) -> PlaceId {
        let place = self.net.place(id);
        self.net.set_description(place, description);
        place
    }

    fn transition(&mut self, node: &Node<'_>) -> TransitionId {
        let label = match (node.kind, &*node.name) {
            (Kind::Task, "") => (self.unnamed != Unnamed::Silent).then_some(node.id.trim()),
            (Kind::Task, name) => Some(name),
            _ => None,
        };
        let t = self.net.transition(&node.id, label);
        self.net.set_description(t, &node.describe());
        if let Kind::Subprocess(content) = node.kind {
            self.subprocesses.push((t, content));
        }
        t
    }

    /// The choice of an edge, which a user can find in the diagram.
    fn decision(&mut self, edge: u32, input: PlaceId, outputs: &[PlaceId]) -> TransitionId {
        let t = match self.graph.edge(edge).id {
            "" => self.net.auxiliary_transition(""),
            id => self.net.transition(id, None),
        };
        self.net.set_description(t, &self.graph.describe_edge(edge));
        self.net.connect(&[input], t, outputs);
        t
    }

    fn step(&mut self, description: &str, inputs: &[PlaceId], outputs: &[PlaceId]) {
        let t = self.net.auxiliary_transition("");
        self.net.set_description(t, description);
        self.net.connect(inputs, t, outputs);
    }
}
