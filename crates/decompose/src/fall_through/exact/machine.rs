//! State machines whose moves are terms, and the smallest term for one.

use wf2powl_model::{ModelBuilder, Operator, Vertex};

use super::{Search, automaton, factor};
use crate::fall_through::term::{SILENT, Shape, Term, Terms};
use crate::state_machine::{Move, choice_graph};

/// Every move lies on a path from `entry` to `exit`.
#[derive(Clone)]
pub(super) struct Machine {
    pub(super) states: usize,
    pub(super) entry: u32,
    pub(super) exit: u32,
    pub(super) moves: Vec<(u32, Term, u32)>,
}

impl Machine {
    pub(super) fn new(states: usize, entry: u32, exit: u32) -> Self {
        let moves = Vec::new();
        Self {
            states,
            entry,
            exit,
            moves,
        }
    }

    pub(super) fn add(&mut self, from: u32, term: Term, to: u32) {
        self.moves.push((from, term, to));
    }

    pub(super) fn add_state(&mut self) -> u32 {
        self.states += 1;
        self.states as u32 - 1
    }

    pub(super) fn reversed(&self) -> Self {
        Self {
            states: self.states,
            entry: self.exit,
            exit: self.entry,
            moves: self
                .moves
                .iter()
                .map(|&(from, term, to)| (to, term, from))
                .collect(),
        }
    }

    /// The same machine with sequences, choices, loops and marks spelled out as moves, so that
    /// what two terms have in common can be shared. Concurrent terms stay whole.
    fn spelled_out(&self, terms: &mut Terms) -> Self {
        let mut flat = Self::new(self.states, self.entry, self.exit);
        let mut pending = self.moves.clone();
        while let Some((from, term, to)) = pending.pop() {
            let form = terms.form(term).clone();
            let children = form.children.iter().copied();
            if form.skippable {
                flat.add(from, SILENT, to);
            }
            let (mut from, mut to) = (from, to);
            if form.repeatable || form.shape == Shape::Operator(Operator::Loop) {
                let (first, last) = (flat.add_state(), flat.add_state());
                flat.moves
                    .extend([(from, SILENT, first), (last, SILENT, to)]);
                flat.moves
                    .extend(form.repeatable.then_some((last, SILENT, first)));
                (from, to) = (first, last);
            }
            match &form.shape {
                Shape::Operator(Operator::Choice) => {
                    pending.extend(children.map(|c| (from, c, to)))
                }
                Shape::Operator(Operator::Loop) => {
                    pending.extend([(from, form.children[0], to), (to, form.children[1], from)]);
                }
                Shape::Operator(Operator::Sequence) => {
                    let last = children.fold(from, |before, child| {
                        let after = flat.add_state();
                        pending.push((before, child, after));
                        after
                    });
                    flat.add(last, SILENT, to);
                }
                Shape::Graph(edges) => {
                    let ends: Vec<_> = children
                        .map(|c| (flat.add_state(), c, flat.add_state()))
                        .collect();
                    flat.moves.extend(edges.iter().map(|&edge| match edge {
                        (Vertex::Child(u), Vertex::Child(v)) => (ends[u].2, SILENT, ends[v].0),
                        (Vertex::Child(u), _) => (ends[u].2, SILENT, to),
                        (_, Vertex::Child(v)) => (from, SILENT, ends[v].0),
                        _ => (from, SILENT, to),
                    }));
                    pending.extend(ends);
                }
                _ => flat.add(from, terms.unmarked(term), to),
            }
        }
        flat
    }
}

impl Search<'_, '_> {
    /// The machine as it is, or a smaller one with its language.
    pub(super) fn smallest_form(&mut self, machine: &Machine) -> Option<Term> {
        let mut best = self.term_of(machine)?;
        // Factoring makes new letters, and sharing makes new choices to factor.
        while self
            .bench
            .meter
            .spend(self.cost(best).saturating_mul(50))
            .is_some()
        {
            let mut whole = Machine::new(2, 0, 1);
            whole.add(0, best, 1);
            let flat = whole.spelled_out(&mut self.bench.terms);
            let before = best;
            for candidate in automaton::smaller_machines(&flat, &mut self.bench.meter) {
                let candidate = self.term_of(&candidate);
                best = self.smaller(Some(best), candidate)?;
            }
            if best == before {
                break;
            }
        }
        Some(best)
    }

    fn term_of(&mut self, machine: &Machine) -> Option<Term> {
        // A candidate that has come this far is finished even if the work is used up.
        let _ = self.bench.meter.spend(machine.moves.len() * 100);
        let mut scratch = ModelBuilder::new();
        let moves = machine.moves.iter().map(|&(from, term, to)| {
            let child = Terms::placeholder(&mut scratch, term);
            Move { from, child, to }
        });
        let moves: Vec<Move> = moves.collect();
        let root = choice_graph(
            &mut scratch,
            machine.states,
            (machine.entry, machine.exit),
            &moves,
        );
        let model = scratch.finish(root.ok()?).ok()?.simplify();
        Terms::fold(
            &mut self.bench.terms,
            |terms| terms,
            &model,
            |terms, node, children| Some(factor::like(terms, node, children)),
        )
    }
}
