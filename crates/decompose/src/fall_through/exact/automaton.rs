//! Machines with the same words over terms, in which each term occurs less often.
//!
//! A choice graph pays for its nodes and not for its edges. So a term needs one occurrence for each
//! future that can follow it, and none for a future that is a union of others. This is the residual
//! automaton of Denis, Lemay and Terlutte, counted on moves. It is found by Brzozowski's double
//! reversal, after which a state is a set of disjoint futures, so inclusion is that of sets.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use wf2powl_graph::Rows;

use super::machine::Machine;
use crate::fall_through::space::Meter;
use crate::fall_through::term::{SILENT, Term};

/// Subsets can be exponentially many. Past this many for each move, they are unlikely to pay.
const SUBSETS_PER_MOVE: usize = 4;

/// The machines that share by future and by past, as far as they are found within the limits.
pub(super) fn smaller_machines(machine: &Machine, meter: &mut Meter) -> Vec<Machine> {
    let limit = 64 + SUBSETS_PER_MOVE * machine.moves.len();
    // Leave work for the rest of the search.
    let allowance = meter.0 / 2;
    let mut share = Meter(allowance);
    let by_future = by_future(machine, limit, &mut share);
    let by_past = self::by_future(&machine.reversed(), limit, &mut share);
    meter.0 -= allowance - share.0;
    by_future
        .into_iter()
        .chain(by_past.map(|m| m.reversed()))
        .collect()
}

fn by_future(machine: &Machine, limit: usize, meter: &mut Meter) -> Option<Machine> {
    let backward = Subsets::of(&machine.reversed(), limit, meter)?;
    let minimal = Subsets::of(&backward.machine().reversed(), limit, meter)?;

    let mut by_term: BTreeMap<Term, Vec<(u32, u32)>> = BTreeMap::new();
    for &(from, term, to) in &minimal.moves {
        by_term.entry(term).or_default().push((to, from));
    }
    let mut result = minimal.machine();
    result.moves.retain(|&(_, term, _)| term == SILENT);
    for (term, mut moves) in by_term {
        let future = |state: u32| &*minimal.sets[state as usize];
        moves.sort_by_key(|&(to, from)| (future(to).len(), to, from));
        // The futures that got an occurrence of the term, and the state before that occurrence.
        let mut occurrences: Vec<(u32, u32)> = Vec::new();
        for same in moves.chunk_by(|a, b| a.0 == b.0) {
            let (to, before) = (same[0].0, result.add_state());
            meter.spend(occurrences.len() + future(to).len())?;
            match cover(
                future(to),
                occurrences.iter().rev().map(|&(to, at)| (future(to), at)),
            ) {
                Some(parts) => result
                    .moves
                    .extend(parts.into_iter().map(|at| (before, SILENT, at))),
                None => {
                    result.add(before, term, to);
                    occurrences.push((to, before));
                }
            }
            result
                .moves
                .extend(same.iter().map(|&(_, from)| (from, SILENT, before)));
        }
    }
    // A state that only composite futures led to is not needed any more.
    let successors = Rows::new(result.states, result.moves.iter().map(|m| (m.0, m.2)));
    let reached = successors.reachable([result.entry]);
    result.moves.retain(|&(from, ..)| reached[from as usize]);
    Some(result)
}

/// The tags of some `parts` whose union is `whole`, if there are such. All sets are sorted.
fn cover<'a>(whole: &[u32], parts: impl Iterator<Item = (&'a [u32], u32)>) -> Option<Vec<u32>> {
    let (mut missing, mut tags) = (whole.to_vec(), Vec::new());
    for (part, tag) in parts {
        if part
            .iter()
            .all(|member| whole.binary_search(member).is_ok())
        {
            let before = missing.len();
            missing.retain(|member| part.binary_search(member).is_err());
            tags.extend((missing.len() < before).then_some(tag));
        }
    }
    missing.is_empty().then_some(tags)
}

/// The deterministic automaton of a machine. State 0 is the first.
struct Subsets {
    /// Only the states that matter: the exit, and those with a visible move.
    sets: IndexSet<Box<[u32]>, FxBuildHasher>,
    moves: Vec<(u32, Term, u32)>,
    accepting: Vec<u32>,
}

impl Subsets {
    fn of(machine: &Machine, limit: usize, meter: &mut Meter) -> Option<Self> {
        let moves = machine.moves.iter();
        let silent = moves.clone().filter(|m| m.1 == SILENT).map(|m| (m.0, m.2));
        let silent = Rows::new(machine.states, silent);
        let visible = moves.filter(|m| m.1 != SILENT).map(|m| (m.0, (m.1, m.2)));
        let visible = Rows::new(machine.states, visible);
        let (mut seen_in, mut round) = (vec![0; machine.states], 0);
        let mut closure = |mut stack: Vec<u32>, meter: &mut Meter| {
            round += 1;
            let mut set = Vec::new();
            while let Some(state) = stack.pop() {
                meter.spend(2)?;
                if std::mem::replace(&mut seen_in[state as usize], round) != round {
                    set.extend(
                        (state == machine.exit || !visible.row(state).is_empty()).then_some(state),
                    );
                    stack.extend(silent.row(state));
                }
            }
            set.sort_unstable();
            Some(set.into_boxed_slice())
        };

        let mut sets = IndexSet::from_iter([closure(vec![machine.entry], meter)?]);
        let (mut moves, mut accepting, mut from) = (Vec::new(), Vec::new(), 0);
        while let Some(set) = sets.get_index(from as usize) {
            accepting.extend(set.contains(&machine.exit).then_some(from));
            let mut next: Vec<(Term, u32)> =
                set.iter().flat_map(|&s| visible.row(s)).copied().collect();
            next.sort_unstable();
            for same in next.chunk_by(|a, b| a.0 == b.0) {
                meter.spend(20)?;
                let target = closure(same.iter().map(|&(_, to)| to).collect(), meter)?;
                moves.push((from, same[0].0, sets.insert_full(target).0 as u32));
            }
            if sets.len() > limit {
                return None;
            }
            from += 1;
        }
        Some(Self {
            sets,
            moves,
            accepting,
        })
    }

    fn machine(&self) -> Machine {
        let exit = self.sets.len() as u32;
        let mut machine = Machine::new(self.sets.len() + 1, 0, exit);
        machine.moves.extend(&self.moves);
        (machine.moves).extend(self.accepting.iter().map(|&state| (state, SILENT, exit)));
        machine
    }
}
