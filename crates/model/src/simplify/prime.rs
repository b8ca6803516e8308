//! Turns junctions back into children and edges, with as few silent children as is free.

use wf2powl_graph::Rows;

use super::junctions::{ENTRY, EXIT, Junctions, Mode};
use super::term::{Graph, SILENT};
use crate::model::{END, START};

pub(super) fn graph(stage: &Junctions) -> Graph {
    // The vertices are the junctions, and after them the arcs that carry a term.
    let mut terms = vec![SILENT; stage.count];
    let mut edges = Vec::with_capacity(2 * stage.arcs.len());
    for arc in &stage.arcs {
        if arc.term == SILENT {
            edges.push((arc.from, arc.to));
        } else {
            edges.extend([(arc.from, terms.len() as u32), (terms.len() as u32, arc.to)]);
            terms.push(arc.term);
        }
    }
    let mut vertices = Vertices::new(stage.count, terms.len(), edges);
    (EXIT + 1..stage.count as u32).for_each(|junction| vertices.bypass_if_free(junction));

    let mut edges = vertices.into_edges();
    if stage.mode == Mode::Order {
        edges.retain(|&(u, v)| u != ENTRY && v != EXIT);
    }
    let mut has_edge = vec![false; terms.len()];
    for &(u, v) in &edges {
        (has_edge[u as usize], has_edge[v as usize]) = (true, true);
    }
    let mut position = vec![START; terms.len()];
    position[EXIT as usize] = END;
    let mut children = Vec::new();
    for (vertex, &term) in terms.iter().enumerate().skip(2) {
        if term != SILENT || has_edge[vertex] {
            position[vertex] = children.len() as u32;
            children.push(term);
        }
    }
    for (u, v) in &mut edges {
        (*u, *v) = (position[*u as usize], position[*v as usize]);
    }
    Graph { children, edges }
}

/// A graph from which junctions can be removed.
struct Vertices {
    edges: Vec<(u32, u32)>,
    /// The edges at each junction: those at the outset, and those added since.
    first_edges: Rows<u32>,
    later_edges: Vec<Vec<u32>>,
    removed: Vec<bool>,
    before: Vec<u32>,
    after: Vec<u32>,
}

impl Vertices {
    fn new(junctions: usize, vertices: usize, edges: Vec<(u32, u32)>) -> Self {
        let ends = (0..)
            .zip(&edges)
            .flat_map(|(id, &(u, v))| [(u, id), (v, id)]);
        let at_junctions = ends.filter(|&(vertex, _)| (vertex as usize) < junctions);
        Self {
            first_edges: Rows::new(junctions, at_junctions),
            later_edges: vec![Vec::new(); junctions],
            edges,
            removed: vec![false; vertices],
            before: Vec::new(),
            after: Vec::new(),
        }
    }

    /// Joins the m vertices before a junction to the n after it, if m·n edges are no more than
    /// the junction and its own edges.
    fn bypass_if_free(&mut self, junction: u32) {
        let later = std::mem::take(&mut self.later_edges[junction as usize]);
        self.before.clear();
        self.after.clear();
        for &id in self.first_edges.row(junction).iter().chain(&later) {
            match self.edges[id as usize] {
                (u, v) if self.removed[u as usize] || self.removed[v as usize] => {}
                (u, _) if u != junction => self.before.push(u),
                (_, v) => self.after.push(v),
            }
        }
        for side in [&mut self.before, &mut self.after] {
            side.sort_unstable();
            side.dedup();
        }
        let (m, n) = (self.before.len(), self.after.len());
        if m * n > m + n + 1 {
            return;
        }
        self.removed[junction as usize] = true;
        let junctions = self.later_edges.len() as u32;
        for &u in &self.before {
            for &v in self.after.iter().filter(|&&v| v != u || u >= junctions) {
                for end in [u, v]
                    .into_iter()
                    .filter(|&end| junction < end && end < junctions)
                {
                    self.later_edges[end as usize].push(self.edges.len() as u32);
                }
                self.edges.push((u, v));
            }
        }
    }

    fn into_edges(mut self) -> Vec<(u32, u32)> {
        let present = |vertex: u32| !self.removed[vertex as usize];
        self.edges.retain(|&(u, v)| present(u) && present(v));
        self.edges
    }
}
