//! A graph with its children on the arcs, between junctions: the form in which a place or a
//! gateway is one vertex again, instead of m·n edges.

use wf2powl_graph::Rows;

use super::term::{Graph, SILENT, TermId, Terms};
use crate::model::{END, START};

/// The junction where a graph starts. No arc enters it.
pub(super) const ENTRY: u32 = 0;
/// The junction where a graph ends. No arc leaves it.
pub(super) const EXIT: u32 = 1;

/// Whether a junction is a choice and a merge, or a fork and a join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Choice,
    Order,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) term: TermId,
}

impl Arc {
    pub(super) fn silent(from: u32, to: u32) -> Self {
        let term = SILENT;
        Self { from, to, term }
    }
}

/// Every junction that has arcs lies on a path from [`ENTRY`] to [`EXIT`].
pub(super) struct Junctions {
    pub(super) mode: Mode,
    pub(super) count: usize,
    pub(super) arcs: Vec<Arc>,
}

impl Junctions {
    pub(super) fn of(terms: &Terms, mode: Mode, graph: &Graph) -> Self {
        // The inner start and end may merge with others; ENTRY and EXIT never do.
        let (start, end) = (2, 3);
        let before = |v: u32| if v == END { end } else { 2 * v + 4 };
        let after = |u: u32| if u == START { start } else { 2 * u + 5 };
        let count = 2 * graph.children.len() + 4;

        let mut links = Vec::with_capacity(graph.edges.len() + count / 2);
        links.extend(graph.edges.iter().map(|&(u, v)| (after(u), before(v))));
        let children = (0..).zip(graph.children.iter().copied());
        if mode == Mode::Order {
            let mut linked = vec![false; count];
            for &(from, to) in &links {
                (linked[from as usize], linked[to as usize]) = (true, true);
            }
            for (child, _) in children.clone() {
                links.extend((!linked[before(child) as usize]).then(|| (start, before(child))));
                links.extend((!linked[after(child) as usize]).then(|| (after(child), end)));
            }
        }

        let mut arcs = Vec::with_capacity(links.len() + count / 2);
        arcs.extend([Arc::silent(ENTRY, start), Arc::silent(end, EXIT)]);
        arcs.extend(children.clone().map(|(child, term)| Arc {
            from: before(child),
            to: after(child),
            term,
        }));
        // A self-edge was normalised to a mark; it may be what makes two successor sets equal.
        let repeatable =
            children.filter(|&(_, t)| mode == Mode::Choice && terms[t].flags.repeatable);
        let optional = repeatable.map(|(child, _)| (after(child), before(child)));
        let mut share = |own, shared| arcs.push(Arc::silent(own, shared));
        if optional.clone().next().is_some() {
            share_rows(count, &mut links, optional, &mut share);
        }
        share_rows(count, &mut links, std::iter::empty(), share);
        links.iter_mut().for_each(|link| *link = (link.1, link.0));
        share_rows(count, &mut links, std::iter::empty(), |own, shared| {
            arcs.push(Arc::silent(shared, own));
        });
        arcs.extend(links.iter().map(|&(to, from)| Arc::silent(from, to)));
        Self { mode, count, arcs }
    }

    /// Drops the junctions that have no arcs, and keeps the order of the rest.
    pub(super) fn renumber(&mut self) {
        let mut number = vec![0; self.count];
        for arc in &self.arcs {
            (number[arc.from as usize], number[arc.to as usize]) = (1, 1);
        }
        self.count = 0;
        for number in &mut number {
            self.count += std::mem::replace(number, self.count as u32) as usize;
        }
        for arc in &mut self.arcs {
            (arc.from, arc.to) = (number[arc.from as usize], number[arc.to as usize]);
        }
    }

    /// The whole graph as a term, if it is a single arc.
    pub(super) fn single_term(&self) -> Option<TermId> {
        match self.arcs[..] {
            [only] => Some(only.term),
            _ => None,
        }
    }
}

/// Where junctions link to the same two or more others, keeps the links of the first and calls
/// `share(other, first)` for the rest. An `optional` link is added only where it makes a match.
fn share_rows(
    count: usize,
    links: &mut Vec<(u32, u32)>,
    optional: impl Iterator<Item = (u32, u32)> + Clone,
    mut share: impl FnMut(u32, u32),
) {
    let mut rows = Rows::new(count, links.iter().copied().chain(optional.clone()));
    rows.sort_rows();
    // Equal rows start alike, which sorts most of them apart in linear time.
    let branching = (0..count as u32).filter(|&junction| rows.row(junction).len() > 1);
    let mut alike = Rows::new(count, branching.map(|own| (rows.row(own)[0], own)));
    alike.sort_rows_by_key(|&own| (rows.row(own), own));
    let groups = alike.values().chunk_by(|&a, &b| rows.row(a) == rows.row(b));
    let pairs = groups.flat_map(|group| group[1..].iter().map(|&own| (own, group[0])));
    let shared_with: Vec<(u32, u32)> = pairs.collect();
    if shared_with.is_empty() {
        return;
    }
    let (mut dropped, mut leads) = (vec![false; count], vec![false; count]);
    for (junction, first) in shared_with {
        (dropped[junction as usize], leads[first as usize]) = (true, true);
        share(junction, first);
    }
    links.retain(|&(from, _)| !dropped[from as usize]);
    links.extend(optional.filter(|&(from, _)| leads[from as usize]));
}
