//! The workflow net of a model.

use wf2powl_graph::Rows;
use wf2powl_net::{NetBuilder, PlaceId, WorkflowNet};

use crate::model::{END, START};
use crate::{Kind, Model, Node, NodeId, Operator};

/// What a transition of [`Node::to_net_with_roles`] does in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// This leaf happens.
    Leaf(NodeId),
    /// A run of this node begins. It is a net, or a partial order that is no sequence.
    Begins(NodeId),
    /// This child of a net takes the tokens of its transition. A leaf that is neither skippable nor
    /// repeatable takes and gives them as it happens.
    Takes(NodeId),
    /// This child of a net has ended, and gives the tokens of its transition.
    Gives(NodeId),
    /// It only passes tokens on.
    Routing,
}

impl Model {
    /// A workflow net with the model's language, in linear time and space. A leaf's transition
    /// has the leaf's origin as its id.
    ///
    /// The net is safe and sound, provided that the nets inside a [hybrid](Self::is_hybrid) model
    /// are. Those that a conversion keeps always are; those from a file or a builder are unchecked.
    pub fn to_net(&self) -> WorkflowNet {
        self.to_net_with_leaves().0
    }

    /// As [`to_net`](Self::to_net), with the leaf that each transition stands for, if any.
    pub fn to_net_with_leaves(&self) -> (WorkflowNet, Vec<Option<NodeId>>) {
        let mut net = NetBuilder::new();
        if let Some(name) = &self.metadata.name {
            net.set_name(name);
        }
        let (net, roles) = translate(net, self.root(), false);
        let leaf = |role| match role {
            Role::Leaf(leaf) => Some(leaf),
            _ => None,
        };
        (net, roles.into_iter().map(leaf).collect())
    }
}

impl Node<'_> {
    /// As [`Model::to_net`] for this sub-model, with the role of each transition. A run of the net
    /// then tells how each concurrent node and each net inside it was run.
    pub fn to_net_with_roles(self) -> (WorkflowNet, Vec<Role>) {
        translate(NetBuilder::new(), self, true)
    }
}

fn translate(mut net: NetBuilder, root: Node<'_>, shows_nets: bool) -> (WorkflowNet, Vec<Role>) {
    let (source, sink) = (net.place("source"), net.place("sink"));
    let mut translation = Translation {
        net,
        roles: Vec::new(),
        shows_nets,
        pending: vec![(root, source, sink)],
    };
    while let Some((node, entry, exit)) = translation.pending.pop() {
        let first = translation.pending.len();
        translation.translate(node, entry, exit);
        translation.pending[first..].reverse();
    }
    let net = translation.net.build();
    let net = WorkflowNet::new(net.expect("each arc is added once"))
        .expect("each node of a model lies between its entry and its exit");
    (net, translation.roles)
}

/// A node never produces into its entry or consumes from its exit, so siblings can share them.
struct Translation<'a> {
    net: NetBuilder,
    roles: Vec<Role>,
    /// Whether an inner net and its children get silent steps that serve only to have a role.
    shows_nets: bool,
    pending: Vec<(Node<'a>, PlaceId, PlaceId)>,
}

impl<'a> Translation<'a> {
    fn translate(&mut self, node: Node<'a>, mut entry: PlaceId, mut exit: PlaceId) {
        if node.is_skippable() {
            self.silent(&[entry], &[exit]);
        }
        if node.is_repeatable() {
            // The way back needs places of its own, or it could lead into a sibling.
            let (first, last) = (self.place(), self.place());
            self.silent(&[entry], &[first]);
            self.silent(&[last], &[first]);
            self.silent(&[last], &[exit]);
            entry = first;
            exit = last;
        }
        match (node.kind(), node.net()) {
            (_, Some(net)) => self.inner_net(node, net, entry, exit),
            (Kind::PartialOrder, _) => self.partial_order(node, entry, exit),
            (Kind::ChoiceGraph, _) => self.choice_graph(node, entry, exit),
            _ => self.leaf(node, &[entry], &[exit]),
        }
    }

    /// A marked graph: a place for each edge.
    fn partial_order(&mut self, node: Node<'a>, entry: PlaceId, exit: PlaceId) {
        let n = node.children().len();
        if node.operator() == Some(Operator::Sequence) {
            let mut before = entry;
            for (i, child) in node.children().enumerate() {
                let after = if i + 1 == n { exit } else { self.place() };
                self.pending.push((child, before, after));
                before = after;
            }
            return;
        }
        let edges = node.raw_edges();
        let places: Vec<PlaceId> = edges.iter().map(|_| self.place()).collect();
        let arcs = edges.iter().zip(&places);
        let inputs = Rows::new(n, arcs.clone().map(|(&(_, v), &p)| (v, p)));
        let outputs = Rows::new(n, arcs.map(|(&(u, _), &p)| (u, p)));
        let (mut starts, mut ends) = (Vec::new(), Vec::new());
        for (i, child) in node.children().enumerate() {
            let inputs = self.or_new_place(inputs.row(i as u32), &mut starts);
            let outputs = self.or_new_place(outputs.row(i as u32), &mut ends);
            self.between(child, inputs, outputs);
        }
        self.step(Role::Begins(node.id()), &[entry], &starts);
        self.silent(&ends, &[exit]);
    }

    /// A state machine: a silent step for each edge that cannot be contracted.
    fn choice_graph(&mut self, node: Node<'a>, entry: PlaceId, exit: PlaceId) {
        let n = node.children().len();
        // The start is only a source and the end only a target, so they share the last slot.
        let slot = |vertex: u32| (vertex as usize).min(n);
        let (mut ways_out, mut ways_in) = (vec![0u32; n + 1], vec![0u32; n + 1]);
        for &(u, v) in node.raw_edges() {
            ways_out[slot(u)] += 1;
            ways_in[slot(v)] += 1;
        }
        let (mut after, mut before) = (vec![None; n + 1], vec![None; n + 1]);
        after[n] = Some(entry);
        before[n] = Some(exit);
        for &(u, v) in node.raw_edges() {
            let (from, to) = (&mut after[slot(u)], &mut before[slot(v)]);
            let mut known =
                |place: &mut Option<PlaceId>| *place.get_or_insert_with(|| self.place());
            // Two places may be one if this edge is the only way into the second, or the only way
            // out of the first: then no path appears that the graph lacks.
            if v != END && ways_in[slot(v)] == 1 {
                *to = Some(known(from));
            } else if u != START && ways_out[slot(u)] == 1 {
                *from = Some(known(to));
            } else {
                let (from, to) = (known(from), known(to));
                self.silent(&[from], &[to]);
            }
        }
        debug_assert!(
            before.iter().chain(&after).all(Option::is_some),
            "each child has a way in and a way out"
        );
        let places = before
            .into_iter()
            .flatten()
            .zip(after.into_iter().flatten());
        let children = node.children().zip(places);
        (self.pending).extend(children.map(|(child, (entry, exit))| (child, entry, exit)));
    }

    fn inner_net(&mut self, node: Node<'a>, net: &WorkflowNet, mut entry: PlaceId, exit: PlaceId) {
        if self.shows_nets {
            let source = self.place();
            self.step(Role::Begins(node.id()), &[entry], &[source]);
            entry = source;
        }
        let place = |p| match p {
            _ if p == net.source() => entry,
            _ if p == net.sink() => exit,
            _ => self.net.place_like(net, p),
        };
        let places: Vec<PlaceId> = net.places().map(place).collect();
        let outer = |set: &[PlaceId]| set.iter().map(|p| places[p.index()]).collect::<Vec<_>>();
        for (t, child) in net.transitions().zip(node.children()) {
            let (inputs, outputs) = (outer(net.inputs(t)), outer(net.outputs(t)));
            if self.shows_nets && !is_one_step(child) {
                let (before, after) = (self.place(), self.place());
                self.step(Role::Takes(child.id()), &inputs, &[before]);
                self.step(Role::Gives(child.id()), &[after], &outputs);
                self.pending.push((child, before, after));
            } else {
                self.between(child, &inputs, &outputs);
            }
        }
    }

    /// Runs a child once all `inputs` are marked, and marks all `outputs` after it.
    fn between(&mut self, child: Node<'a>, inputs: &[PlaceId], outputs: &[PlaceId]) {
        if is_one_step(child) {
            return self.leaf(child, inputs, outputs);
        }
        let mut single = |places: &[PlaceId]| match places {
            [only] => *only,
            _ => self.place(),
        };
        let (entry, exit) = (single(inputs), single(outputs));
        if inputs != [entry] {
            self.silent(inputs, &[entry]);
        }
        if outputs != [exit] {
            self.silent(&[exit], outputs);
        }
        self.pending.push((child, entry, exit));
    }

    fn or_new_place<'p>(&mut self, set: &'p [PlaceId], new: &'p mut Vec<PlaceId>) -> &'p [PlaceId] {
        if !set.is_empty() {
            return set;
        }
        new.push(self.place());
        &new[new.len() - 1..]
    }

    fn leaf(&mut self, node: Node<'a>, inputs: &[PlaceId], outputs: &[PlaceId]) {
        let t = (self.net).transition(node.origin().unwrap_or(""), node.label());
        self.roles.push(Role::Leaf(node.id()));
        self.net.connect(inputs, t, outputs);
    }

    fn silent(&mut self, inputs: &[PlaceId], outputs: &[PlaceId]) {
        self.step(Role::Routing, inputs, outputs);
    }

    fn step(&mut self, role: Role, inputs: &[PlaceId], outputs: &[PlaceId]) {
        let t = self.net.transition("", None);
        self.roles.push(role);
        self.net.connect(inputs, t, outputs);
    }

    fn place(&mut self) -> PlaceId {
        self.net.place("")
    }
}

fn is_one_step(node: Node<'_>) -> bool {
    node.is_leaf() && !node.is_skippable() && !node.is_repeatable()
}
