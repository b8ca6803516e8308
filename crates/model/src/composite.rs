//! The checked constructors of composites, and their normal form.

use wf2powl_graph::{Cycle, Rows, sort_edges, transitive_reduction};
use wf2powl_net::WorkflowNet;

use crate::model::{END, START, source_rank};
use crate::{Kind, ModelBuilder, ModelError, NodeId, Operator, Vertex};

const LOOP: [(u32, u32); 4] = [(START, 0), (0, 1), (0, END), (1, 0)];

/// A composite of one child is that child, and one of no children is a silent step.
///
/// Each constructor fails if a child is unknown or already has a parent.
impl ModelBuilder {
    /// The children one after another.
    pub fn sequence(&mut self, children: &[NodeId]) -> Result<NodeId, ModelError> {
        self.check_available(children)?;
        Ok(self.push_operator(Operator::Sequence, children))
    }

    /// The children in any interleaving.
    pub fn parallel(&mut self, children: &[NodeId]) -> Result<NodeId, ModelError> {
        self.check_available(children)?;
        Ok(self.push_operator(Operator::Parallel, children))
    }

    /// Exactly one of the children, of which there must be some.
    pub fn choice(&mut self, children: &[NodeId]) -> Result<NodeId, ModelError> {
        self.check_available(children)?;
        if children.is_empty() {
            return Err(ModelError::NoPath);
        }
        Ok(self.push_operator(Operator::Choice, children))
    }

    /// `body`, then any number of times `redo` and `body` again.
    pub fn do_redo(&mut self, body: NodeId, redo: NodeId) -> Result<NodeId, ModelError> {
        self.check_available(&[body, redo])?;
        Ok(self.push_operator(Operator::Loop, &[body, redo]))
    }

    /// The partial order that `edges` generate over the positions of `children`. Implied edges
    /// are dropped, and children are moved where an edge would lead backwards.
    ///
    /// # Errors
    /// An edge names no child, or the edges form a cycle.
    pub fn partial_order(
        &mut self,
        children: &[NodeId],
        edges: &[(usize, usize)],
    ) -> Result<NodeId, ModelError> {
        self.check_available(children)?;
        let mut raw = Vec::with_capacity(edges.len());
        for &(u, v) in edges {
            raw.push((position(u, children)?, position(v, children)?));
        }
        self.push_order(children, raw)
            .map_err(|Cycle(cycle)| ModelError::Cycle(cycle.iter().map(|&v| v as usize).collect()))
    }

    /// A choice graph over `children`. A self-edge makes its child repeatable, an edge from the
    /// start to the end makes the result skippable, and repeated edges count once.
    ///
    /// # Errors
    /// An edge names no child or runs backwards, or a child is on no path from start to end.
    pub fn choice_graph(
        &mut self,
        children: &[NodeId],
        edges: &[(Vertex, Vertex)],
    ) -> Result<NodeId, ModelError> {
        self.check_available(children)?;
        let mut raw = Vec::with_capacity(edges.len());
        for &(u, v) in edges {
            if u == Vertex::End || v == Vertex::Start {
                return Err(ModelError::Backwards);
            }
            let encode = |vertex| match vertex {
                Vertex::Start => Ok(START),
                Vertex::Child(child) => position(child, children),
                Vertex::End => Ok(END),
            };
            raw.push((encode(u)?, encode(v)?));
        }
        check_paths(children.len(), &raw)?;
        Ok(self.push_graph(children, raw))
    }

    /// A workflow net in which `children[i]` runs in place of transition `i`. The caller vouches
    /// that the net is safe and sound.
    ///
    /// # Errors
    /// There is not one child for each transition.
    pub fn net(&mut self, net: WorkflowNet, children: &[NodeId]) -> Result<NodeId, ModelError> {
        self.check_available(children)?;
        if net.transition_count() != children.len() {
            return Err(ModelError::ChildCount);
        }
        let id = self.push_composite(Kind::Net, None, children, []);
        self.arena.nets.insert(id, net);
        Ok(id)
    }

    pub(crate) fn push_operator(&mut self, operator: Operator, children: &[NodeId]) -> NodeId {
        let (n, known) = (children.len() as u32, Some(operator));
        match (children, operator) {
            ([], _) => self.silent(),
            ([only], _) => *only,
            (_, Operator::Sequence) => {
                let edges = (1..n).map(|v| (v - 1, v));
                self.push_composite(Kind::PartialOrder, known, children, edges)
            }
            (_, Operator::Parallel) => self.push_composite(Kind::PartialOrder, known, children, []),
            (_, Operator::Choice) => {
                let edges = (0..n).map(|v| (START, v)).chain((0..n).map(|u| (u, END)));
                self.push_composite(Kind::ChoiceGraph, known, children, edges)
            }
            (_, Operator::Loop) => self.push_composite(Kind::ChoiceGraph, known, children, LOOP),
        }
    }

    pub(crate) fn push_order(
        &mut self,
        children: &[NodeId],
        mut edges: Vec<(u32, u32)>,
    ) -> Result<NodeId, Cycle> {
        if edges.is_empty() {
            return Ok(self.push_operator(Operator::Parallel, children));
        }
        let order = transitive_reduction(children.len(), &mut edges)?;
        let sorted: Vec<NodeId> = order.iter().map(|&old| children[old as usize]).collect();
        if sorted != children {
            let mut moved = vec![0; order.len()];
            for (new, &old) in order.iter().enumerate() {
                moved[old as usize] = new as u32;
            }
            for (u, v) in &mut edges {
                *u = moved[*u as usize];
                *v = moved[*v as usize];
            }
            sort_edges(sorted.len(), &mut edges, |u| u);
        }
        Ok(self.push_reduced_order(&sorted, edges))
    }

    /// Adds a partial order whose edges are sorted, transitively reduced and lead forwards.
    pub(crate) fn push_reduced_order(
        &mut self,
        children: &[NodeId],
        edges: Vec<(u32, u32)>,
    ) -> NodeId {
        debug_assert!(edges.is_sorted() && edges.iter().all(|&(u, v)| u < v));
        let total = edges.len() + 1 == children.len() && edges.iter().all(|&(u, v)| u + 1 == v);
        let operator = if edges.is_empty() {
            Some(Operator::Parallel)
        } else {
            total.then_some(Operator::Sequence)
        };
        self.push_composite(Kind::PartialOrder, operator, children, edges)
    }

    /// Adds a choice graph in which every child is known to lie on a path.
    pub(crate) fn push_graph(&mut self, children: &[NodeId], mut edges: Vec<(u32, u32)>) -> NodeId {
        sort_edges(children.len() + 1, &mut edges, source_rank);
        let mut skippable = false;
        edges.retain(|&(u, v)| {
            if u == v {
                self.make_repeatable(children[u as usize]);
            }
            skippable |= (u, v) == (START, END);
            u != v && (u, v) != (START, END)
        });
        let id = if edges.iter().all(|&(u, v)| u == START || v == END) {
            self.push_operator(Operator::Choice, children)
        } else if edges == LOOP {
            self.push_operator(Operator::Loop, children)
        } else if edges == [(START, 1), (0, 1), (1, 0), (1, END)] {
            self.push_operator(Operator::Loop, &[children[1], children[0]])
        } else {
            self.push_composite(Kind::ChoiceGraph, None, children, edges)
        };
        self.flags(id).skippable |= skippable && !children.is_empty();
        id
    }
}

fn position(child: usize, children: &[NodeId]) -> Result<u32, ModelError> {
    if child < children.len() {
        Ok(child as u32)
    } else {
        Err(ModelError::NoSuchChild(child))
    }
}

fn check_paths(n: usize, edges: &[(u32, u32)]) -> Result<(), ModelError> {
    // The start is only a source and the end only a target, so they can share the number n.
    let dense = (edges.iter()).map(|&(u, v)| (u.min(n as u32), v.min(n as u32)));
    let from_start = Rows::new(n + 1, dense.clone()).reachable([n as u32]);
    let to_end = Rows::new(n + 1, dense.map(|(u, v)| (v, u))).reachable([n as u32]);
    match (0..n).find(|&child| !from_start[child] || !to_end[child]) {
        Some(child) => Err(ModelError::OffPath(child)),
        None if edges.is_empty() => Err(ModelError::NoPath),
        None => Ok(()),
    }
}
