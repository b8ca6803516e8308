//! Shrinks a graph by folding series, parallel arcs, self-loops and do-redo loops into terms.
//!
//! Each rule removes an arc and takes constant time, so the whole is linear.

use petgraph::unionfind::UnionFind;

use super::between::Between;
use super::junctions::{Arc, ENTRY, EXIT, Junctions, Mode};
use super::term::{SILENT, TermId, Terms};
use crate::Operator;

pub(super) fn reduce(terms: &mut Terms, mut graph: Junctions) -> Junctions {
    if graph.single_term().is_some() {
        return graph;
    }
    contract_silent_arcs(&mut graph);
    graph.renumber();
    let arcs = std::mem::take(&mut graph.arcs);
    let mut reduction = Reduction {
        terms,
        mode: graph.mode,
        junctions: vec![Junction::default(); graph.count],
        between: Between::new(graph.count),
        arcs: Vec::with_capacity(2 * arcs.len()),
        waiting: Vec::with_capacity(graph.count),
    };
    arcs.into_iter().for_each(|arc| reduction.add(arc));
    while let Some(junction) = reduction.waiting.pop() {
        reduction.junctions[junction as usize].waiting = false;
        reduction.visit(junction);
    }
    graph.arcs = reduction.into_arcs();
    graph
}

/// False if no rule applies to a graph that has no parallel arcs. That is far quicker to tell than
/// to find out by [`reduce`].
pub(super) fn may_apply(graph: &Junctions) -> bool {
    let ways = ways(graph);
    graph.arcs.iter().any(|arc| {
        let (ways_in, ways_out) = ways[arc.from as usize];
        let (is_only_out, is_only_in) = (ways_out == 1, ways[arc.to as usize].0 == 1);
        let is_inner = arc.from != ENTRY && arc.to != EXIT;
        arc.from == arc.to
            || (is_only_out && ways_in == 1)
            || (is_inner && arc.term == SILENT && (is_only_out || is_only_in))
            || (is_inner && graph.mode == Mode::Choice && is_only_out && is_only_in)
    })
}

/// For each junction, how many arcs enter it and how many leave it.
fn ways(graph: &Junctions) -> Vec<(u32, u32)> {
    let mut ways = vec![(0, 0); graph.count];
    for arc in &graph.arcs {
        ways[arc.to as usize].0 += 1;
        ways[arc.from as usize].1 += 1;
    }
    ways
}

/// Merges the ends of a silent arc that is the only way out of one, or the only way into the other.
fn contract_silent_arcs(graph: &mut Junctions) {
    let mut ways = ways(graph);
    let mut merged = UnionFind::<u32>::new(graph.count);
    graph.arcs.retain(|arc| {
        if arc.term != SILENT || arc.from == ENTRY || arc.to == EXIT {
            return true;
        }
        let (from, to) = (merged.find_mut(arc.from), merged.find_mut(arc.to));
        let ((from_in, from_out), (to_in, to_out)) = (ways[from as usize], ways[to as usize]);
        if from == to {
            ways[from as usize] = (from_in - 1, from_out - 1);
        } else if from_out == 1 || to_in == 1 {
            merged.union(from, to);
            ways[merged.find_mut(from) as usize] = (from_in + to_in - 1, from_out + to_out - 1);
        } else {
            return true;
        }
        false
    });
    for arc in &mut graph.arcs {
        (arc.from, arc.to) = (merged.find_mut(arc.from), merged.find_mut(arc.to));
    }
}

/// A set of arcs that can only tell its size and, if that is one, its member.
#[derive(Clone, Copy, Default)]
struct Side {
    count: u32,
    xor: u32,
}

impl Side {
    fn only(self) -> Option<u32> {
        (self.count == 1).then_some(self.xor)
    }

    fn toggle(&mut self, arc: u32, change: i32) {
        self.count = self.count.wrapping_add_signed(change);
        self.xor ^= arc;
    }
}

#[derive(Clone, Copy, Default)]
struct Junction {
    incoming: Side,
    outgoing: Side,
    self_loop: Option<TermId>,
    waiting: bool,
}

struct Reduction<'a> {
    terms: &'a mut Terms,
    mode: Mode,
    junctions: Vec<Junction>,
    /// The arcs that are still in the graph, by their ends.
    between: Between,
    /// Every arc that was added, and whether it is still in the graph.
    arcs: Vec<(Arc, bool)>,
    waiting: Vec<u32>,
}

impl Reduction<'_> {
    fn visit(&mut self, id: u32) {
        let junction = self.junctions[id as usize];
        let (way_in, way_out) = (junction.incoming.only(), junction.outgoing.only());
        if let (Some(body), Some(arc)) = (junction.self_loop, way_in.or(way_out)) {
            self.junctions[id as usize].self_loop = None;
            let (star, term) = (self.terms.star(body), &mut self.arcs[arc as usize].0.term);
            *term = match way_in {
                Some(_) => self.terms.sequence(*term, star),
                None => self.terms.sequence(star, *term),
            };
        }
        match (way_in, way_out) {
            (Some(first), Some(second)) => {
                let (first, second) = (self.remove(first), self.remove(second));
                let term = self.terms.sequence(first.term, second.term);
                self.add(Arc {
                    from: first.from,
                    to: second.to,
                    term,
                });
            }
            (Some(arc), None) | (None, Some(arc)) if self.mode == Mode::Choice => {
                self.fold_loop(arc);
            }
            _ => {}
        }
    }

    /// An arc that is the only way from its source and to its target, with an arc back, is a loop.
    fn fold_loop(&mut self, body: u32) {
        let Arc { from, to, term } = self.arcs[body as usize].0;
        let (head, tail) = (self.junctions[from as usize], self.junctions[to as usize]);
        let alone = head.outgoing.count == 1 && tail.incoming.count == 1;
        if alone
            && head.self_loop.or(tail.self_loop).is_none()
            && let Some(redo) = self.between.get(to, from)
        {
            let redo = self.remove(redo).term;
            self.arcs[body as usize].0.term = self.terms.combine(Operator::Loop, term, redo);
            self.wake(from);
            self.wake(to);
        }
    }

    fn add(&mut self, arc: Arc) {
        let beside = match self.mode {
            Mode::Choice => Operator::Choice,
            Mode::Order => Operator::Parallel,
        };
        self.wake(arc.from);
        self.wake(arc.to);
        if arc.from == arc.to {
            let slot = &mut self.junctions[arc.from as usize].self_loop;
            let term = slot.map_or(arc.term, |old| self.terms.combine(beside, old, arc.term));
            *slot = Some(term).filter(|&term| term != SILENT);
            return;
        }
        match self.between.get(arc.from, arc.to) {
            Some(old) => {
                let old = &mut self.arcs[old as usize].0.term;
                *old = self.terms.combine(beside, *old, arc.term);
            }
            None => {
                let id = self.arcs.len() as u32;
                self.between.insert(arc.from, arc.to, id);
                self.arcs.push((arc, true));
                self.junctions[arc.from as usize].outgoing.toggle(id, 1);
                self.junctions[arc.to as usize].incoming.toggle(id, 1);
            }
        }
    }

    fn remove(&mut self, id: u32) -> Arc {
        let (arc, present) = &mut self.arcs[id as usize];
        *present = false;
        self.between.remove(arc.from, arc.to);
        self.junctions[arc.from as usize].outgoing.toggle(id, -1);
        self.junctions[arc.to as usize].incoming.toggle(id, -1);
        *arc
    }

    fn wake(&mut self, id: u32) {
        if !std::mem::replace(&mut self.junctions[id as usize].waiting, true) {
            self.waiting.push(id);
        }
    }

    fn into_arcs(self) -> Vec<Arc> {
        let self_loops = (0..).zip(&self.junctions).filter_map(|(id, junction)| {
            let (from, to, term) = (id, id, junction.self_loop?);
            Some(Arc { from, to, term })
        });
        let present = self.arcs.iter().filter(|(_, present)| *present);
        present.map(|&(arc, _)| arc).chain(self_loops).collect()
    }
}
