//! A net as a deterministic automaton that is built as far as it is asked about.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::silent::Horizon;
use crate::budget::{ENTRY_WORDS, Meter, Metered};
use crate::flat::{Flat, Label, MarkingId, Place, SILENT, SINK, SOURCE, Sketch, Transition};
use crate::index::{Id, Marks, id_type};
use crate::store::Store;

id_type!(
    /// A set of markings that one word leads to. It need not hold those that more silent steps
    /// would give.
    pub(crate) State
);

/// The letter after the last one of each trace. It takes the token from the sink.
pub(crate) const END: Label = Label::at(u32::MAX - 1);

const INITIAL_MARKING: MarkingId = MarkingId::at(0);

/// How many markings a first attempt at a trace visits between two letters. Silent steps can make
/// endlessly many, of which an accepting run needs few.
const FIRST_ATTEMPT: usize = 256;

/// The words of one [`Move`], and the steps to copy it.
const MOVE_WORDS: usize = 2;
/// The words of one entry of [`Automaton::spans`].
const SPAN_WORDS: usize = 6;

/// A letter, and the marking that it leads to.
type Move = (Label, MarkingId);

pub(crate) struct Automaton {
    net: Flat,
    markings: Store<MarkingId, Place>,
    states: Store<State, MarkingId>,
    /// For each marking, where its moves are, once they are known.
    spans: Vec<Option<Range<usize>>>,
    moves: Vec<Move>,
    horizon: Horizon,
    /// What [`step`](Self::step) and [`find_moves`](Self::find_moves) have visited.
    stepped: Marks<MarkingId>,
    walked: Marks<MarkingId>,
    next: Vec<Place>,
}

impl Automaton {
    /// The state before any letter.
    pub(crate) const START: State = State::at(0);

    pub(crate) fn new(net: &Flat) -> Self {
        let mut sketch = Sketch::relabelled(net, |t| net.labels[t]);
        sketch.transition([SINK], END, []);
        let net = sketch.finish();
        let mut automaton = Self {
            horizon: Horizon::new(&net),
            net,
            markings: Store::default(),
            states: Store::default(),
            spans: Vec::new(),
            moves: Vec::new(),
            stepped: Marks::new(),
            walked: Marks::new(),
            next: Vec::new(),
        };
        automaton.forget();
        automaton
    }

    /// Drops all states but the start.
    pub(crate) fn forget(&mut self) {
        self.markings = Store::default();
        self.markings.insert(&[SOURCE]);
        self.states = Store::default();
        self.states.insert(&[INITIAL_MARKING]);
        self.spans = Vec::new();
        self.moves = Vec::new();
    }

    pub(super) fn markings(&self, state: State) -> impl Iterator<Item = &[Place]> {
        self.states.get(state).iter().map(|&m| self.markings.get(m))
    }

    /// The moves of a state, by letter. It accepts iff the last one is [`END`].
    pub(crate) fn successors(
        &mut self,
        state: State,
        meter: &mut Meter,
    ) -> Metered<Vec<(Label, State)>> {
        let mut moves = Vec::new();
        for marking in self.states.get(state).to_vec() {
            let span = self.span(marking, meter)?;
            meter.work(1 + MOVE_WORDS * span.len())?;
            moves.extend_from_slice(&self.moves[span]);
        }
        moves.sort_unstable();
        moves.dedup();
        let (mut successors, mut markings) = (Vec::new(), Vec::new());
        for group in moves.chunk_by(|a, b| a.0 == b.0) {
            markings.clear();
            markings.extend(group.iter().map(|&(_, marking)| marking));
            successors.push((group[0].0, self.states.add(&markings, meter)?.0));
        }
        Ok(successors)
    }

    /// Searches depth first for one run with the word, which needs far fewer markings than the
    /// word's states hold.
    pub(crate) fn accepts(&mut self, word: &[Label], meter: &mut Meter) -> Metered<bool> {
        for limit in [FIRST_ATTEMPT, usize::MAX] {
            let (mut pending, mut seen) = (vec![(0, INITIAL_MARKING)], FxHashSet::default());
            let (mut moves, mut exhaustive) = (Vec::new(), true);
            while let Some((position, marking)) = pending.pop() {
                let letter = word.get(position).copied().unwrap_or(END);
                self.survey(marking, meter)?;
                exhaustive &= self.step((letter, marking), limit, &mut moves, meter)?;
                if letter == END && !moves.is_empty() {
                    return Ok(true);
                }
                // The move with the fewest silent steps is tried first.
                for (_, next) in moves.drain(..).rev() {
                    if seen.insert((position + 1, next)) {
                        meter.memory(ENTRY_WORDS)?;
                        pending.push((position + 1, next));
                    }
                }
            }
            if exhaustive {
                break;
            }
        }
        Ok(false)
    }

    fn span(&mut self, marking: MarkingId, meter: &mut Meter) -> Metered<Range<usize>> {
        if let Some(Some(span)) = self.spans.get(marking.index()) {
            return Ok(span.clone());
        }
        let moves = self.find_moves(marking, meter)?;
        meter.memory(SPAN_WORDS + MOVE_WORDS * moves.len())?;
        let span = self.moves.len()..self.moves.len() + moves.len();
        self.moves.extend(moves);
        self.spans.resize(self.markings.len(), None);
        self.spans[marking.index()] = Some(span.clone());
        Ok(span)
    }

    fn find_moves(&mut self, start: MarkingId, meter: &mut Meter) -> Metered<Vec<Move>> {
        let (mut pending, mut moves) = (vec![start], Vec::new());
        self.walked.set(&pending);
        while let Some(marking) = pending.pop() {
            let &[p] = self.markings.get(marking) else {
                self.add_concurrent_moves(marking, &mut moves, meter)?;
                continue;
            };
            // All steps of a lone token compete, so one walk serves every letter.
            meter.work(self.net.consumers[p].len())?;
            for position in 0..self.net.consumers[p].len() {
                let t = self.net.consumers[p][position];
                if self.net.inputs[t].len() == 1
                    && let Some(next) = self.fire(marking, t, meter)?
                {
                    match self.net.labels[t] {
                        SILENT => pending.extend(self.walked.insert(next).then_some(next)),
                        letter => moves.push((letter, next)),
                    }
                }
            }
        }
        Ok(moves)
    }

    /// With several tokens, each letter needs other silent steps before it.
    fn add_concurrent_moves(
        &mut self,
        marking: MarkingId,
        moves: &mut Vec<Move>,
        meter: &mut Meter,
    ) -> Metered<()> {
        let any_silent = self.survey(marking, meter)?;
        for goal in 0..self.horizon.goals.len() {
            let (letter, t) = self.horizon.goals[goal];
            if !any_silent {
                moves.extend(self.fire(marking, t, meter)?.map(|next| (letter, next)));
            } else if goal == 0 || self.horizon.goals[goal - 1].0 != letter {
                self.step((letter, marking), usize::MAX, moves, meter)?;
            }
        }
        Ok(())
    }

    fn survey(&mut self, marking: MarkingId, meter: &mut Meter) -> Metered<bool> {
        let marking = self.markings.get(marking);
        self.horizon.survey(&self.net, marking, meter)
    }

    /// Adds the moves with one letter from the marking last surveyed. Returns whether that is all
    /// of them, as it is unless it takes more than `limit` markings.
    fn step(
        &mut self,
        (letter, start): Move,
        limit: usize,
        moves: &mut Vec<Move>,
        meter: &mut Meter,
    ) -> Metered<bool> {
        self.stepped.set(&[start]);
        let (mut queue, mut selected) = (VecDeque::from([start]), Vec::new());
        for _ in 0..limit {
            let Some(marking) = queue.pop_front() else {
                break;
            };
            let aim = (self.markings.get(marking), letter);
            self.horizon.select(&self.net, aim, &mut selected, meter)?;
            for &t in &selected {
                match self.fire(marking, t, meter)? {
                    Some(next) if self.net.labels[t] != SILENT => moves.push((letter, next)),
                    Some(next) if self.stepped.insert(next) => queue.push_back(next),
                    _ => {}
                }
            }
        }
        Ok(queue.is_empty())
    }

    /// The next marking, unless it marks the sink too early: the last step would mark it again.
    fn fire(
        &mut self,
        marking: MarkingId,
        t: Transition,
        meter: &mut Meter,
    ) -> Metered<Option<MarkingId>> {
        self.net.fire(self.markings.get(marking), t, &mut self.next);
        if self.next.len() > 1 && self.next.binary_search(&SINK).is_ok() {
            return Ok(None);
        }
        let (next, is_new) = self.markings.add(&self.next, meter)?;
        if is_new {
            meter.state()?;
        }
        Ok(Some(next))
    }
}
