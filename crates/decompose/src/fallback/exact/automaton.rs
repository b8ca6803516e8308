//! Machines with the same words over terms, in which each term occurs less often.
//!
//! A choice graph pays for its nodes and not for its edges. So a term needs one occurrence for each
//! future that can follow it, and none for a future that is a union of others. This is the residual
//! automaton of Denis, Lemay and Terlutte, counted on moves. It is found by Brzozowski's double
//! reversal, after which a state is a set of disjoint futures, so inclusion is that of sets.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use wf2powl_graph::Rows;
use wf2powl_net::{Meter, OutOfWork};

use crate::fallback::term::{SILENT, Term};
use crate::fallback::work;
use crate::state_machine::{Machine, Move, State};

/// Subsets can be exponentially many. Past so many, and so many for each move, they will not pay.
const SUBSETS: usize = 64;
const SUBSETS_PER_MOVE: usize = 4;

/// The machines that share by future and by past, as far as they are found within the limits.
pub(super) fn smaller_machines(machine: &Machine<Term>, meter: &mut Meter) -> Vec<Machine<Term>> {
    let limit = SUBSETS + SUBSETS_PER_MOVE * machine.moves.len();
    // Half the work is left for the rest of the search.
    let mut share = meter.split_off(meter.left() / 2);
    let by_future = sharing_futures(machine, limit, &mut share);
    let by_past = sharing_futures(&machine.reversed(), limit, &mut share);
    meter.take_back(share);
    let by_past = by_past.map(|machine| machine.reversed());
    [by_future, by_past].into_iter().flatten().collect()
}

fn sharing_futures(
    machine: &Machine<Term>,
    limit: usize,
    meter: &mut Meter,
) -> Result<Machine<Term>, OutOfWork> {
    let backward = Subsets::of(&machine.reversed(), limit, meter)?;
    let Subsets { sets, machine } = Subsets::of(&backward.machine.reversed(), limit, meter)?;
    let future = |state: State| &*sets[state.index()];

    let mut result = machine;
    let visible = result.moves.extract_if(.., |step| step.child != SILENT);
    let mut visible: Vec<Move<Term>> = visible.collect();
    // Small futures first, so that the parts of a union come before it.
    visible.sort_unstable_by_key(|step| (step.child, future(step.to).len(), step.to, step.from));
    for same_term in visible.chunk_by(|a, b| a.child == b.child) {
        let mut occurrences: Vec<Move<Term>> = Vec::new();
        for same_future in same_term.chunk_by(|a, b| a.to == b.to) {
            let occurrence = Move {
                from: result.add_state(),
                ..same_future[0]
            };
            let whole = future(occurrence.to);
            let smaller = occurrences.partition_point(|o| future(o.to).len() < whole.len());
            meter.spend(smaller + whole.len())?;
            let parts = occurrences[..smaller].iter().rev();
            if let Some(parts) = cover(whole, parts.map(|o| (future(o.to), o.from))) {
                for part in parts {
                    result.add(occurrence.from, SILENT, part);
                }
            } else {
                result.moves.push(occurrence);
                occurrences.push(occurrence);
            }
            for step in same_future {
                result.add(step.from, SILENT, occurrence.from);
            }
        }
    }
    // A state that only unions led to is not needed any more.
    let edges = result
        .moves
        .iter()
        .map(|m| (m.from.vertex(), m.to.vertex()));
    let reached = Rows::new(result.states, edges).reachable([result.entry.vertex()]);
    result.moves.retain(|step| reached[step.from]);
    Ok(result)
}

/// The tags of some `parts` whose union is `whole`, if there are such. All sets are sorted.
fn cover<'a>(
    whole: &[State],
    parts: impl Iterator<Item = (&'a [State], State)>,
) -> Option<Vec<State>> {
    let mut missing = whole.to_vec();
    let mut tags = Vec::new();
    for (part, tag) in parts {
        if part.iter().all(|state| whole.binary_search(state).is_ok()) {
            let before = missing.len();
            missing.retain(|state| part.binary_search(state).is_err());
            if missing.len() < before {
                tags.push(tag);
            }
        }
    }
    missing.is_empty().then_some(tags)
}

/// The subset construction.
struct Subsets {
    /// For each state of `machine` but its exit, the states that it stands for. Only those that
    /// matter are listed: the exit, and those with a visible move.
    sets: IndexSet<Box<[State]>, FxBuildHasher>,
    /// Deterministic, but for the silent moves from the accepting states to the exit.
    machine: Machine<Term>,
}

impl Subsets {
    fn of(machine: &Machine<Term>, limit: usize, meter: &mut Meter) -> Result<Self, OutOfWork> {
        let mut subsets_left = Meter::new(limit);
        let mut closure = Closure::new(machine);
        let mut sets: IndexSet<Box<[State]>, FxBuildHasher> = IndexSet::default();
        sets.insert(closure.of([machine.entry], meter)?.into());

        let mut moves = Vec::new();
        let mut accepting = Vec::new();
        let mut next: Vec<(Term, State)> = Vec::new();
        let mut from = State::new(0);
        while let Some(set) = sets.get_index(from.index()) {
            subsets_left.spend(1)?;
            if set.contains(&machine.exit) {
                accepting.push(from);
            }
            next.clear();
            next.extend(set.iter().flat_map(|s| closure.visible.row(s.vertex())));
            next.sort_unstable();
            for same_term in next.chunk_by(|a, b| a.0 == b.0) {
                meter.spend(work::PER_FIRING)?;
                let target = closure.of(same_term.iter().map(|&(_, to)| to), meter)?;
                let known = sets.get_index_of(target);
                let to = State::new(known.unwrap_or_else(|| sets.insert_full(target.into()).0));
                let child = same_term[0].0;
                moves.push(Move { from, child, to });
            }
            from = State::new(from.index() + 1);
        }

        let mut machine = Machine::new(sets.len() + 1, State::new(0), State::new(sets.len()));
        machine.moves = moves;
        for state in accepting {
            machine.add(state, SILENT, machine.exit);
        }
        Ok(Self { sets, machine })
    }
}

/// Follows the silent moves of a machine.
struct Closure {
    exit: State,
    silent: Rows<State>,
    visible: Rows<(Term, State)>,
    /// Searches are numbered, so that `seen_in` never needs clearing.
    search: usize,
    seen_in: Vec<usize>,
    stack: Vec<State>,
    found: Vec<State>,
}

impl Closure {
    fn new(machine: &Machine<Term>) -> Self {
        let silent = machine.moves.iter().filter(|m| m.child == SILENT);
        let visible = machine.moves.iter().filter(|m| m.child != SILENT);
        let visible = visible.map(|m| (m.from.vertex(), (m.child, m.to)));
        Self {
            exit: machine.exit,
            silent: Rows::new(machine.states, silent.map(|m| (m.from.vertex(), m.to))),
            visible: Rows::new(machine.states, visible),
            search: 0,
            seen_in: vec![0; machine.states],
            stack: Vec::new(),
            found: Vec::new(),
        }
    }

    /// The states that matter among those that silent moves lead to from `starts`, sorted.
    fn of(
        &mut self,
        starts: impl IntoIterator<Item = State>,
        meter: &mut Meter,
    ) -> Result<&[State], OutOfWork> {
        self.search += 1;
        self.found.clear();
        self.stack.extend(starts);
        while let Some(state) = self.stack.pop() {
            // Once to look at it, and once to store it.
            meter.spend(2)?;
            if std::mem::replace(&mut self.seen_in[state], self.search) != self.search {
                if state == self.exit || !self.visible.row(state.vertex()).is_empty() {
                    self.found.push(state);
                }
                self.stack.extend(self.silent.row(state.vertex()));
            }
        }
        self.found.sort_unstable();
        Ok(&self.found)
    }
}
