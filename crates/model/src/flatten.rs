//! Dissolving sub-models into parents of their own kind, for a model of few nodes.

use std::ops::Range;

use wf2powl_graph::sort_edges;

use crate::model::{END, Flags, START};
use crate::{Kind, Model, ModelBuilder, Node, NodeId, Operator};

/// How many edges one saved node is worth. With [`MAX_BORDER`], this keeps the work linear.
const MAX_EXTRA_EDGES: usize = 32;
/// How many children a sub-model may start with, or end with, and still dissolve.
const MAX_BORDER: usize = 32;

impl Model {
    /// A model with the same language and the same activities in fewer nodes and levels.
    ///
    /// A partial order inside a partial order, or a choice graph inside a choice graph, gives its
    /// children to its parent; a sequence counts as either kind. A sub-model stays if it has a
    /// mark or attributes, or if it would cost more than 32 edges. Linear time.
    ///
    /// [`simplify`](Self::simplify) first, for the fewest nodes; it also finds the blocks again.
    ///
    /// ```
    /// # let mut builder = wf2powl_model::ModelBuilder::new();
    /// let [a, b, c] = ["a", "b", "c"].map(|label| builder.activity(label));
    /// let both = builder.parallel(&[b, c])?;
    /// let root = builder.sequence(&[a, both])?;
    /// let flat = builder.finish(root)?.flatten();
    /// assert_eq!(flat.to_string(), "partial order\n  1: a  -> 2, 3\n  2: b\n  3: c\n");
    /// # Ok::<(), wf2powl_model::ModelError>(())
    /// ```
    pub fn flatten(&self) -> Model {
        let _span = tracing::debug_span!("flatten").entered();
        let mut model = Plan::of(self).carry_out();
        model.metadata = self.metadata.clone();
        model
    }
}

struct Fate {
    /// What the node will be. Only a sequence ever changes its kind.
    kind: Kind,
    dissolves: bool,
    /// In `Plan::borders`, the remaining nodes below it that can come first, and last. Empty if
    /// it cannot dissolve.
    first: Range<u32>,
    last: Range<u32>,
}

struct Plan<'a> {
    model: &'a Model,
    fates: Vec<Fate>,
    borders: Vec<NodeId>,
}

impl<'a> Plan<'a> {
    fn of(model: &'a Model) -> Self {
        let fate = |node: Node<'_>| Fate {
            kind: node.kind(),
            dissolves: false,
            first: 0..0,
            last: 0..0,
        };
        let mut plan = Self {
            model,
            fates: model.nodes().map(fate).collect(),
            borders: Vec::with_capacity(2 * model.node_count()),
        };
        let composites = model.nodes().filter(|node| is_graph(node.kind()));
        plan.choose_kind(model.root(), None);
        for node in composites.clone().rev() {
            let kind = plan.fates[node.id().index()].kind;
            node.children()
                .for_each(|child| plan.choose_kind(child, Some(kind)));
        }
        let mut scratch = Scratch::default();
        for node in composites {
            plan.choose_children(node, &mut scratch);
            if is_bare(node) && node.id() != model.root().id() {
                plan.find_borders(node, &mut scratch);
            }
        }
        plan
    }

    /// Gives a sequence the kind that most of its children and its parent have; the parent's at a tie.
    fn choose_kind(&mut self, node: Node<'_>, parent: Option<Kind>) {
        if node.operator() != Some(Operator::Sequence) {
            return;
        }
        let lean =
            |kind| i64::from(kind == Kind::ChoiceGraph) - i64::from(kind == Kind::PartialOrder);
        let children = node.children().filter(|&child| is_bare(child));
        let below: i64 = children.map(|child| lean(child.kind())).sum();
        // The parent counts as one and a half children, so that it decides a tie.
        if 2 * below + 3 * parent.filter(|_| is_bare(node)).map_or(0, lean) > 0 {
            self.fates[node.id().index()].kind = Kind::ChoiceGraph;
        }
    }

    /// Dissolves each child that is worth its edges.
    fn choose_children(&mut self, node: Node<'_>, scratch: &mut Scratch) {
        let (ids, kind) = (node.child_ids(), self.fates[node.id().index()].kind);
        let can_dissolve = |fate: &Fate| fate.kind == kind && !fate.first.is_empty();
        if !ids.iter().any(|id| can_dissolve(&self.fates[id.index()])) {
            return;
        }
        // An edge costs the product of the borders that it joins. Counting each neighbour at its
        // widest bounds the cost whichever of them dissolve.
        let fate = |child: u32| ids.get(child as usize).map(|id| &self.fates[id.index()]);
        let fate = |child| fate(child).filter(|&fate| can_dissolve(fate));
        scratch.widths.clear();
        scratch.widths.resize(ids.len(), (0, 0));
        for &(u, v) in node.raw_edges() {
            if let Some(widths) = scratch.widths.get_mut(v as usize) {
                widths.0 += fate(u).map_or(1, |fate| fate.last.len());
            }
            if let Some(widths) = scratch.widths.get_mut(u as usize) {
                widths.1 += fate(v).map_or(1, |fate| fate.first.len());
            }
        }
        for (id, (before, after)) in ids.iter().zip(&scratch.widths) {
            let fate = &mut self.fates[id.index()];
            fate.dissolves = can_dissolve(fate)
                && (fate.first.len() - 1) * before + (fate.last.len() - 1) * after
                    <= MAX_EXTRA_EDGES;
        }
    }

    fn find_borders(&mut self, node: Node<'_>, scratch: &mut Scratch) {
        let ids = node.child_ids();
        at_border(node, &mut scratch.at_border);
        let mut sides = [0..0, 0..0];
        let start = self.borders.len();
        for (side, range) in sides.iter_mut().enumerate() {
            let from = self.borders.len();
            for (&id, _) in ids
                .iter()
                .zip(&scratch.at_border)
                .filter(|(_, at)| at[side])
            {
                match &self.fates[id.index()] {
                    fate if !fate.dissolves => self.borders.push(id),
                    Fate { first, last, .. } => {
                        (self.borders).extend_from_within(widen([first, last][side]));
                    }
                }
                if self.borders.len() - from > MAX_BORDER {
                    return self.borders.truncate(start);
                }
            }
            *range = from as u32..self.borders.len() as u32;
        }
        let fate = &mut self.fates[node.id().index()];
        [fate.first, fate.last] = sides;
    }

    /// The remaining nodes that stand for a child at its start (side 0) or its end (side 1).
    fn border<'b>(&'b self, child: &'b NodeId, side: usize) -> &'b [NodeId] {
        match &self.fates[child.index()] {
            fate if !fate.dissolves => std::slice::from_ref(child),
            Fate { first, last, .. } => &self.borders[widen([first, last][side])],
        }
    }

    fn carry_out(&self) -> Model {
        let count = self.model.node_count();
        let mut builder = ModelBuilder::with_capacity(count);
        // For each remaining node: its new id, and its position in its new parent.
        let (mut new_id, mut position) = (vec![NodeId(0); count], vec![0; count]);
        let (mut children, mut parts) = (Vec::new(), Vec::new());
        let mut stack: Vec<NodeId> = Vec::new();
        for node in self.model.nodes() {
            if self.fates[node.id().index()].dissolves {
                continue;
            }
            children.clear();
            parts.clear();
            stack.extend(node.child_ids().iter().rev());
            while let Some(id) = stack.pop() {
                if self.fates[id.index()].dissolves {
                    parts.push(self.model.node(id));
                    stack.extend(self.model.node(id).child_ids().iter().rev());
                } else {
                    position[id.index()] = children.len() as u32;
                    children.push(new_id[id.index()]);
                }
            }
            new_id[node.id().index()] = if parts.is_empty() {
                builder.like(node, &children)
            } else {
                self.merge(&mut builder, node, &parts, &children, &position)
            };
        }
        builder.into_model(new_id[count - 1])
    }

    /// Adds `node` with the children and edges of the `parts` that dissolve in it.
    fn merge(
        &self,
        builder: &mut ModelBuilder,
        node: Node<'_>,
        parts: &[Node<'_>],
        children: &[NodeId],
        position: &[u32],
    ) -> NodeId {
        let at = |child, side| {
            self.border(child, side)
                .iter()
                .map(|id| position[id.index()])
        };
        let mut edges = Vec::with_capacity(3 * children.len());
        for part in parts.iter().chain([&node]) {
            let ids = part.child_ids();
            for &(u, v) in part.raw_edges() {
                if let (Some(u), Some(v)) = (ids.get(u as usize), ids.get(v as usize)) {
                    edges.extend(at(u, 1).flat_map(|u| at(v, 0).map(move |v| (u, v))));
                }
            }
        }
        let id = if self.fates[node.id().index()].kind == Kind::ChoiceGraph {
            let mut sides = Vec::new();
            at_border(node, &mut sides);
            for (child, [first, last]) in node.child_ids().iter().zip(sides) {
                edges.extend(at(child, 0).filter(|_| first).map(|v| (START, v)));
                edges.extend(at(child, 1).filter(|_| last).map(|u| (u, END)));
            }
            builder.push_graph(children, edges)
        } else {
            // Substitution keeps an order transitively reduced, and its children in order.
            sort_edges(children.len(), &mut edges, |u| u);
            builder.push_reduced_order(children, edges)
        };
        *builder.flags(id) = node.data().flags;
        if let Some(attributes) = node.attributes() {
            builder.set_attributes(id, attributes.clone());
        }
        id
    }
}

#[derive(Default)]
struct Scratch {
    widths: Vec<(usize, usize)>,
    at_border: Vec<[bool; 2]>,
}

/// For each child, whether it can come first and whether it can come last.
fn at_border(node: Node<'_>, sides: &mut Vec<[bool; 2]>) {
    let is_order = node.kind() == Kind::PartialOrder;
    sides.clear();
    sides.resize(node.child_ids().len(), [is_order; 2]);
    for &(u, v) in node.raw_edges() {
        if is_order {
            (sides[v as usize][0], sides[u as usize][1]) = (false, false);
        } else if u == START {
            sides[v as usize][0] = true;
        } else if v == END {
            sides[u as usize][1] = true;
        }
    }
}

fn is_graph(kind: Kind) -> bool {
    matches!(kind, Kind::PartialOrder | Kind::ChoiceGraph)
}

fn is_bare(node: Node<'_>) -> bool {
    node.data().flags == Flags::default() && node.attributes().is_none()
}

fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
