//! Opening terms into the steps that they consist of.
//!
//! A transition fires in an instant, but the term that it stands for takes time. Where it can
//! overlap with another step, the interleavings only show once it is opened.

use wf2powl_model::{Kind, Node, Operator, Vertex};
use wf2powl_net::{Meter, PlaceId, WorkflowNet, tokens};

use super::convert;
use super::problem::Problem;
use super::space::Space;
use super::stop::Attempt;
use super::term::{Frequency, SILENT, Shape, Term, Terms};
use super::work;
use super::workbench::Workbench;
use crate::Error;
use crate::piece::{FreshPlaces, Step};

/// For each transition, whether it is not atomic and another can fire while it runs.
///
/// The space must hold an interleaving for each trace. If the tokens that a step leaves alone
/// enable nothing when it begins, then nothing but its own end can happen next.
pub(super) fn overlapping(terms: &Terms, problem: &Problem, space: &Space) -> Vec<bool> {
    let mut overlaps = vec![false; problem.terms.len()];
    let mut rest = Vec::new();
    for edge in &space.edges {
        let t = edge.child;
        if !overlaps[t.index()] && !terms.is_atomic(problem.term(t)) {
            space.bystanders(&problem.net, edge, &mut rest);
            overlaps[t.index()] = tokens::enabled(&problem.net, &rest).next().is_some();
        }
    }
    overlaps
}

/// The problem with each of the `chosen` transitions replaced by atomic steps.
pub(super) fn open(
    bench: &mut Workbench<'_>,
    problem: &Problem,
    chosen: &[bool],
    meter: &mut Meter,
) -> Attempt<Problem> {
    let mut opening = Opening {
        fresh: FreshPlaces::after(&problem.net),
        steps: Vec::new(),
        pending: Vec::new(),
    };
    for t in problem.net.transitions() {
        let step = problem.step(t);
        if chosen[t.index()] && !bench.terms.is_atomic(step.child) {
            let activities = bench.terms.cost(step.child);
            meter.spend(activities.saturating_mul(work::PER_OPENED_ACTIVITY))?;
            opening.between(&step.inputs, step.child, &step.outputs);
        } else {
            opening.steps.push(step);
        }
    }
    while let Some((entry, term, exit)) = opening.pending.pop() {
        opening.term(bench, entry, term, exit)?;
    }
    Ok(Problem::new(opening.steps)?)
}

/// A term never produces into its entry or consumes from its exit, so that siblings can share
/// them. Silent steps are added freely, as a problem drops those that it does not need.
struct Opening {
    fresh: FreshPlaces,
    steps: Vec<Step<Term>>,
    pending: Vec<(PlaceId, Term, PlaceId)>,
}

impl Opening {
    fn term(
        &mut self,
        bench: &mut Workbench<'_>,
        entry: PlaceId,
        term: Term,
        exit: PlaceId,
    ) -> Result<(), Error> {
        if bench.terms.is_atomic(term) {
            self.steps.push(Step::new(&[entry], term, &[exit]));
            return Ok(());
        }
        let form = bench.terms.form(term).clone();
        if form.frequency != Frequency::ONCE {
            self.repeated(entry, bench.terms.once(term), form.frequency, exit);
            return Ok(());
        }
        let children = &form.children;
        match form.shape {
            Shape::Child(child) => {
                let inside = inside(bench, bench.hybrid.node(child))?;
                self.pending.push((entry, inside, exit));
            }
            Shape::Net(node) => {
                let net = bench.hybrid.node(node).net();
                let net = net.ok_or(Error::Internal("a term has lost its net"))?;
                self.net(entry, net, children, exit);
            }
            Shape::Operator(Operator::Choice) => {
                self.pending
                    .extend(children.iter().map(|&child| (entry, child, exit)));
            }
            Shape::Operator(Operator::Loop) => {
                let [first, last] = self.inner_places(entry, exit);
                self.pending
                    .extend([(first, children[0], last), (last, children[1], first)]);
            }
            Shape::Operator(Operator::Sequence) => {
                let edges: Vec<_> = (1..children.len()).map(|v| (v - 1, v)).collect();
                self.order(entry, children, &edges, exit);
            }
            Shape::Operator(Operator::Parallel) => self.order(entry, children, &[], exit),
            Shape::Order(edges) => self.order(entry, children, &edges, exit),
            Shape::Graph(edges) => self.graph(entry, children, &edges, exit),
            _ => return Err(Error::Internal("a term cannot be opened")),
        }
        Ok(())
    }

    fn repeated(&mut self, entry: PlaceId, once: Term, frequency: Frequency, exit: PlaceId) {
        if frequency == Frequency::ANY {
            // One place, where two would give each marking a twin.
            let place = self.fresh.take();
            self.silent(&[entry], &[place]);
            self.silent(&[place], &[exit]);
            self.pending.push((place, once, place));
        } else if frequency.repeatable {
            let [first, last] = self.inner_places(entry, exit);
            self.silent(&[last], &[first]);
            self.pending.push((first, once, last));
        } else {
            self.silent(&[entry], &[exit]);
            self.pending.push((entry, once, exit));
        }
    }

    /// A marked graph, with a place for each edge.
    fn order(
        &mut self,
        entry: PlaceId,
        children: &[Term],
        edges: &[(usize, usize)],
        exit: PlaceId,
    ) {
        let mut inputs = vec![Vec::new(); children.len()];
        let mut outputs = inputs.clone();
        for &(u, v) in edges {
            let place = self.fresh.take();
            outputs[u].push(place);
            inputs[v].push(place);
        }
        let [starts, ends] = [&mut inputs, &mut outputs].map(|sides| {
            let empty = sides.iter_mut().filter(|side| side.is_empty());
            let filled = empty.map(|side| {
                side.push(self.fresh.take());
                side[0]
            });
            filled.collect::<Vec<PlaceId>>()
        });
        self.silent(&[entry], &starts);
        self.silent(&ends, &[exit]);
        for (position, &child) in children.iter().enumerate() {
            self.between(&inputs[position], child, &outputs[position]);
        }
    }

    /// A state machine, with a silent step for each edge.
    fn graph(
        &mut self,
        entry: PlaceId,
        children: &[Term],
        edges: &[(Vertex, Vertex)],
        exit: PlaceId,
    ) {
        let inner = children
            .iter()
            .map(|&c| (self.fresh.take(), c, self.fresh.take()));
        let inner: Vec<_> = inner.collect();
        for &(u, v) in edges {
            let from = if let Vertex::Child(u) = u {
                inner[u].2
            } else {
                entry
            };
            let to = if let Vertex::Child(v) = v {
                inner[v].0
            } else {
                exit
            };
            self.silent(&[from], &[to]);
        }
        self.pending.extend(inner);
    }

    fn net(&mut self, entry: PlaceId, net: &WorkflowNet, children: &[Term], exit: PlaceId) {
        let mut places: Vec<PlaceId> = net.places().map(|_| self.fresh.take()).collect();
        places[net.source().index()] = entry;
        places[net.sink().index()] = exit;
        let outer = |set: &[PlaceId]| set.iter().map(|p| places[p.index()]).collect::<Vec<_>>();
        for (t, &child) in net.transitions().zip(children) {
            self.between(&outer(net.inputs(t)), child, &outer(net.outputs(t)));
        }
    }

    /// Runs a term once all `inputs` are marked, and marks all `outputs` after it.
    fn between(&mut self, inputs: &[PlaceId], term: Term, outputs: &[PlaceId]) {
        let (entry, exit) = (self.fresh.take(), self.fresh.take());
        self.silent(inputs, &[entry]);
        self.silent(&[exit], outputs);
        self.pending.push((entry, term, exit));
    }

    /// An entry and an exit of their own, for a way back.
    fn inner_places(&mut self, entry: PlaceId, exit: PlaceId) -> [PlaceId; 2] {
        let (first, last) = (self.fresh.take(), self.fresh.take());
        self.silent(&[entry], &[first]);
        self.silent(&[last], &[exit]);
        [first, last]
    }

    fn silent(&mut self, inputs: &[PlaceId], outputs: &[PlaceId]) {
        self.steps.push(Step::new(inputs, SILENT, outputs));
    }
}

/// A child of the region as a term over its activities. The nets inside it stay nets: their
/// finished models repeat activities, and so may have more markings.
fn inside(bench: &mut Workbench<'_>, child: Node<'_>) -> Result<Term, Error> {
    let mut nodes: Vec<Node<'_>> = child.descendants().collect();
    // Read backwards, each node comes after its children, and finds the first of them on top.
    let mut done: Vec<Term> = Vec::new();
    while let Some(node) = nodes.pop() {
        let first = done.len() - node.children().len();
        let children: Vec<Term> = done.drain(first..).rev().collect();
        let terms = &mut bench.terms;
        let once = match (node.kind(), node.transition()) {
            (Kind::Silent, _) => SILENT,
            (Kind::Activity, Some(t)) => terms.activity(t),
            (Kind::Activity, None) => return Err(Error::Internal("an activity has no transition")),
            (Kind::Net, _) => terms.composite(Shape::Net(node.id()), children),
            _ => convert::read(terms, node, children)?,
        };
        done.push(terms.with_frequency(once, Frequency::of(node)));
    }
    Ok(done[0])
}
