//! From a model to a process with the same language.
//!
//! Gateways are spent freely here, a join before each child and a split after it, and
//! [`Process::tidy`] takes out those that are not needed.

use std::collections::BTreeMap;
use std::io;

use wf2powl_model::{Kind, Model, Node, Operator, Vertex};
use wf2powl_net::{WorkflowNet, list_some};

use super::process::Element::{self, Join, Split};
use super::process::Gate::{self, Exclusive, Parallel};
use super::process::Process;

pub(super) fn process(model: &Model) -> io::Result<Process<'_>> {
    let mut is_silent = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        let mut children = node.children();
        is_silent.push(node.label().is_none() && children.all(|c| is_silent[c.id().index()]));
    }
    let mut process = Process::default();
    let (start, end) = (process.add(Element::Start), process.add(Element::End));
    let mut translation = Translation {
        process,
        is_silent,
        pending: vec![(model.root(), start, end)],
    };
    while let Some((node, from, to)) = translation.pending.pop() {
        let first = translation.pending.len();
        translation.translate(node, from, to)?;
        translation.pending[first..].reverse();
    }
    translation.process.tidy();
    Ok(translation.process)
}

struct Translation<'a> {
    process: Process<'a>,
    /// The nodes without an activity in them, which are a plain flow.
    is_silent: Vec<bool>,
    /// Each node gets one flow from the first element, and one to the second.
    pending: Vec<(Node<'a>, usize, usize)>,
}

impl<'a> Translation<'a> {
    fn translate(&mut self, node: Node<'a>, from: usize, to: usize) -> io::Result<()> {
        if self.is_silent[node.id().index()] {
            self.path(&[from, to]);
            return Ok(());
        }
        let (from, to) = self.marks(node, from, to);
        if let Some(label) = node.label() {
            let task = self.process.add(Element::Task(label));
            self.path(&[from, task, to]);
        } else if let Some(net) = node.net() {
            self.net(node, net, from, to)?;
        } else if node.operator() == Some(Operator::Sequence) {
            let mut before = from;
            for (i, child) in (1..).zip(node.children()) {
                let is_last = i == node.children().len();
                let after = if is_last {
                    to
                } else {
                    self.process.add(Join(Exclusive))
                };
                self.pending.push((child, before, after));
                before = after;
            }
        } else {
            self.graph(node, from, to);
        }
        Ok(())
    }

    /// Two gateways skip a node, repeat it, or do both. Returns the elements around the node.
    fn marks(&mut self, node: Node<'a>, from: usize, to: usize) -> (usize, usize) {
        if !node.is_skippable() && !node.is_repeatable() {
            return (from, to);
        }
        let (join, split) = self.gateways(Exclusive);
        match (node.is_skippable(), node.is_repeatable()) {
            (true, false) => self.path(&[from, split, join, to]),
            (true, true) => self.path(&[from, join, split, to]),
            (false, _) => {
                self.process
                    .flows
                    .extend([(from, join), (split, to), (split, join)]);
                return (join, split);
            }
        }
        (split, join)
    }

    /// A partial order or a choice graph: the same flows, with gateways of one kind or the other.
    fn graph(&mut self, node: Node<'a>, from: usize, to: usize) {
        let gate = if node.kind() == Kind::PartialOrder {
            Parallel
        } else {
            Exclusive
        };
        let count = node.children().len();
        let around: Vec<(usize, usize)> = (0..=count).map(|_| self.gateways(gate)).collect();
        let (last, first) = around[count];
        self.process.flows.extend([(from, first), (last, to)]);
        let slot = |vertex| match vertex {
            Vertex::Child(child) => child,
            Vertex::Start | Vertex::End => count,
        };
        let (mut edges, mut joined) = (Vec::new(), vec![(false, false); count + 1]);
        for (u, v) in node.edges().map(|(u, v)| (slot(u), slot(v))) {
            edges.push((around[u].1, around[v].0));
            (joined[u].1, joined[v].0) = (true, true);
        }
        for (i, child) in node.children().enumerate() {
            let ((before, after), (has_way_in, has_way_out)) = (around[i], joined[i]);
            if has_way_in || has_way_out || !self.is_silent[child.id().index()] {
                edges.extend((!has_way_in).then_some((first, before)));
                edges.extend((!has_way_out).then_some((after, last)));
                self.pending.push((child, before, after));
            }
        }
        let edges = self.bundle(edges, gate, false);
        let edges = self.bundle(edges, gate, true);
        self.process.flows.extend(edges);
    }

    /// Splits that all lead to the same joins meet first, and then split once: m + n flows instead
    /// of m · n. `backwards` does the mirror image. Returns the edges that are left.
    fn bundle(
        &mut self,
        edges: Vec<(usize, usize)>,
        gate: Gate,
        backwards: bool,
    ) -> Vec<(usize, usize)> {
        let turn = |(u, v)| if backwards { (v, u) } else { (u, v) };
        let mut edges: Vec<(usize, usize)> = edges.into_iter().map(turn).collect();
        edges.sort_unstable();
        let mut alike: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        for fan in edges.chunk_by(|a, b| a.0 == b.0) {
            let targets = fan.iter().map(|&(_, v)| v).collect();
            alike.entry(targets).or_default().push(fan[0].0);
        }
        edges.clear();
        for (targets, mut sources) in alike {
            if targets.len() > 1 && sources.len() > 1 {
                let (near, far) = turn(self.gateways(gate));
                let flows = sources.iter().map(|&u| (u, near)).chain([(near, far)]);
                self.process.flows.extend(flows.map(turn));
                sources = vec![far];
            }
            edges.extend(
                sources
                    .iter()
                    .flat_map(|&u| targets.iter().map(move |&v| turn((u, v)))),
            );
        }
        edges.sort_unstable();
        edges
    }

    /// In a free-choice net, transitions that compete wait for the same places. So a parallel join
    /// can take all the tokens before an exclusive split picks the transition.
    fn net(&mut self, node: Node<'a>, net: &WorkflowNet, from: usize, to: usize) -> io::Result<()> {
        if !net.is_free_choice() {
            let labels: Vec<&str> = node.descendants().filter_map(Node::label).collect();
            let labels = list_some(&labels, |label| format!("{label:?}"));
            let cause = format!(
                "the net over {labels} is not free-choice, so BPMN's gateways cannot express it; \
                 an exact model of it can be written"
            );
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        let places: Vec<usize> = net
            .places()
            .map(|_| self.process.add(Join(Exclusive)))
            .collect();
        self.path(&[from, places[net.source().index()]]);
        self.path(&[places[net.sink().index()], to]);
        for t in net.transitions() {
            let alternatives = net.consumers(net.inputs(t)[0]);
            if alternatives[0] != t {
                continue;
            }
            let [wait, pick] = [Join(Parallel), Split(Exclusive)].map(|e| self.process.add(e));
            (self.process.flows).extend(net.inputs(t).iter().map(|p| (places[p.index()], wait)));
            self.path(&[wait, pick]);
            for &alternative in alternatives {
                let fork = self.process.add(Split(Parallel));
                self.pending
                    .push((node.child(alternative.index()), pick, fork));
                let outputs = net.outputs(alternative).iter();
                (self.process.flows).extend(outputs.map(|p| (fork, places[p.index()])));
            }
        }
        Ok(())
    }

    /// A new join and a new split.
    fn gateways(&mut self, gate: Gate) -> (usize, usize) {
        (self.process.add(Join(gate)), self.process.add(Split(gate)))
    }

    fn path(&mut self, elements: &[usize]) {
        (self.process.flows).extend(elements.windows(2).map(|ends| (ends[0], ends[1])));
    }
}
