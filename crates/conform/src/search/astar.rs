//! A* over the pairs of a marking and a position in the trace.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wf2powl_complete::Tokens;
use wf2powl_net::{PlaceId, TransitionId};

use super::game::{Game, Marking};
use super::side_branches::IdleBranches;
use super::stubborn::{Goal, Stubborn};
use crate::alphabet::{Alphabet, Label};
use crate::budget::{Budget, Stop};
use crate::id::id_type;
use crate::run::Ending;
use crate::store::Store;

/// The memory of a visit, its entry in the queue and its entry in the table.
const WORDS_PER_VISIT: usize = 22;
/// The marking equation is set up anew for each unit, so all ordinary traces share this one.
const SMALLEST_UNIT: u64 = 1 << 10;

/// What one search looks for.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) game: &'a Game,
    pub(super) alphabet: &'a Alphabet,
    pub(super) word: &'a [Label],
    pub(super) ending: Ending,
    /// That of its [`Weights`](crate::alphabet::Weights).
    pub(super) unit: u64,
    /// Alignments that weigh more are not sought.
    pub(super) max_weight: u64,
}

impl<'a> Task<'a> {
    pub(super) fn new(
        game: &'a Game,
        alphabet: &'a Alphabet,
        word: &'a [Label],
        ending: Ending,
    ) -> Self {
        Self {
            game,
            alphabet,
            word,
            ending,
            unit: (word.len() as u64 + 1)
                .next_power_of_two()
                .max(SMALLEST_UNIT),
            max_weight: u64::MAX,
        }
    }

    /// The weight of firing a transition without an event.
    #[inline]
    pub(super) fn price(&self, t: TransitionId) -> u64 {
        let label = self.game.label(t);
        label.map_or(0, |it| self.alphabet.weights(it, self.unit).price)
    }

    /// The weight of a log move.
    #[inline]
    pub(super) fn gain(&self, label: Label) -> u64 {
        self.alphabet.weights(label, self.unit).gain
    }
}

/// A lower bound on the weight that is still to come. It need not be consistent, since a state is
/// visited again if a cheaper way to it turns up.
pub(super) trait Heuristic {
    fn prepare(&mut self, task: &Task<'_>, budget: &mut Budget<'_>) -> Result<(), Stop>;

    /// The best bound at a state that is about to be expanded; `None` if no alignment passes it.
    fn refine(
        &mut self,
        task: &Task<'_>,
        marking: &Marking,
        position: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Option<u64>, Stop>;

    /// A quick bound one move after the state that was last refined.
    fn estimate(&self, task: &Task<'_>, marking: &Marking, position: usize) -> u64;

    /// Whether a move from that state is likely to be on an optimal way.
    fn favours(&self, task: &Task<'_>, fired: Option<TransitionId>, event: Option<Label>) -> bool;
}

/// Whether a marking can reach a final one; `None` if that is undecided.
pub(super) type CanComplete<'a> =
    &'a mut dyn FnMut(&Tokens, &mut Budget<'_>) -> Result<Option<bool>, Stop>;

/// The memory of a search, kept for the next one.
#[derive(Default)]
pub(super) struct Search {
    markings: Store<(PlaceId, u32)>,
    visits: Vec<Visit>,
    /// The cheapest visit of each state.
    best: FxHashMap<State, VisitId>,
    queue: BinaryHeap<Queued>,
    stubborn: Stubborn,
    idle: IdleBranches,
    /// The visit at which the last search found an alignment.
    goal: Option<VisitId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    marking: u32,
    position: u32,
}

id_type!(VisitId);

const FIRST_VISIT: VisitId = VisitId(0);

#[derive(Clone, Copy)]
struct Visit {
    state: State,
    weight: u64,
    /// The events that it has passed, less its silent steps that the heuristic did not favour.
    progress: i32,
    parent: VisitId,
    /// `None` after a log move.
    fired: Option<TransitionId>,
}

/// The greatest is expanded first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// The weight so far, and the bound on the rest.
    total: Reverse<u64>,
    /// As in its visit. So silent steps that add tokens without end cannot hold up the rest.
    progress: i32,
    /// The number of a favoured visit, which makes the search go depth first; else its negative.
    rank: i32,
}

impl Search {
    /// The weight of an optimal alignment from a marking; `None` if the task has none.
    pub(super) fn run(
        &mut self,
        task: &Task<'_>,
        start: &Marking,
        heuristic: &mut impl Heuristic,
        can_complete: CanComplete<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<Option<u64>, Stop> {
        heuristic.prepare(task, budget)?;
        self.begin(task, start, budget)?;
        // The weight of a prefix alignment that may or may not have a completion.
        let mut in_doubt = None;
        while let Some(queued) = self.queue.pop() {
            let (id, Reverse(total)) = (VisitId(queued.rank.unsigned_abs()), queued.total);
            let Visit { state, weight, .. } = self.visits[id.index()];
            if in_doubt.is_some_and(|doubtful| doubtful < total) {
                break;
            } else if self.best[&state] != id {
                continue;
            }
            let (marking, position) = (self.markings.get(state.marking), state.position as usize);
            let Some(rest) = heuristic.refine(task, marking, position, budget)? else {
                continue;
            };
            let refined = weight.saturating_add(rest);
            if refined > total {
                let total = Reverse(refined);
                (self.queue)
                    .extend((refined <= task.max_weight).then_some(Queued { total, ..queued }));
                continue;
            }
            let marking = Tokens::from_iter(marking.iter().copied());
            let is_goal = match task.ending {
                _ if position < task.word.len() => false,
                Ending::Complete => task.game.net.is_complete(&marking),
                Ending::Prefix => match can_complete(&marking, budget)? {
                    Some(true) => true,
                    // No move after the last event can make a run completable.
                    Some(false) => continue,
                    None => {
                        in_doubt = in_doubt.or(Some(weight));
                        continue;
                    }
                },
            };
            if is_goal {
                self.goal = Some(id);
                let is_optimal = in_doubt.is_none_or(|doubtful| weight <= doubtful);
                return is_optimal.then_some(Some(weight)).ok_or(Stop::OutOfBudget);
            }
            self.expand(task, id, &marking, total, heuristic, budget)?;
        }
        in_doubt.map_or(Ok(None), |_| Err(Stop::OutOfBudget))
    }

    fn begin(
        &mut self,
        task: &Task<'_>,
        start: &Marking,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        self.markings.clear();
        self.visits.clear();
        self.best.clear();
        self.queue.clear();
        self.goal = None;
        self.idle.prepare(task.game, task.word);
        let first = Visit {
            state: State {
                marking: self.intern(start, budget)?,
                position: 0,
            },
            weight: 0,
            progress: 0,
            parent: FIRST_VISIT,
            fired: None,
        };
        self.offer(first, 0, true, budget)
    }

    /// Offers each move from a visit whose weight and bound come to `total`.
    fn expand(
        &mut self,
        task: &Task<'_>,
        parent: VisitId,
        marking: &Tokens,
        total: u64,
        heuristic: &impl Heuristic,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let (
            game,
            Visit {
                state,
                weight,
                progress,
                ..
            },
        ) = (task.game, self.visits[parent.index()]);
        let event = task.word.get(state.position as usize).copied();
        let goal = event.map_or(Goal::Complete, |label| Goal::Fire(game.labelled(label)));
        self.idle.move_to(game, marking.as_slice(), state.position);
        let is_usable = |t| !self.idle.holds(game, t);
        budget.work((self.stubborn).close(&game.net, marking.as_slice(), goal, is_usable))?;

        let enabled = std::mem::take(&mut self.stubborn.enabled);
        let mut take = |next: &Tokens, fired, event: Option<Label>, extra: u64| {
            let position = state.position + u32::from(event.is_some());
            let weight = weight.checked_add(extra).ok_or(Stop::OutOfBudget)?;
            let rest = heuristic.estimate(task, next.as_slice(), position as usize);
            let total = total.max(weight.saturating_add(rest));
            if total > task.max_weight {
                return budget.work(next.as_slice().len());
            }
            let marking = self.intern(next.as_slice(), budget)?;
            let is_favoured = heuristic.favours(task, fired, event);
            let is_detour = !is_favoured && event.is_none() && extra == 0;
            let visit = Visit {
                state: State { marking, position },
                weight,
                progress: progress + i32::from(event.is_some()) - i32::from(is_detour),
                parent,
                fired,
            };
            self.offer(visit, total, is_favoured, budget)
        };
        if let Some(label) = event {
            take(marking, None, event, task.gain(label))?;
        }
        for &t in &enabled {
            let next = game.net.fire(marking, t);
            let next = next.ok_or(Stop::Broken("a stubborn set offers a disabled transition"))?;
            // A count that has stopped at its limit is no longer the true one.
            if next.iter().any(|(_, tokens)| tokens == u32::MAX) {
                return Err(Stop::OutOfBudget);
            }
            take(&next, Some(t), None, task.price(t))?;
            if event.is_some() && game.label(t) == event {
                take(&next, Some(t), event, 0)?;
            }
        }
        self.stubborn.enabled = enabled;
        Ok(())
    }

    fn intern(&mut self, marking: &Marking, budget: &mut Budget<'_>) -> Result<u32, Stop> {
        budget.work(2 * marking.len())?;
        let (number, is_new) = self.markings.intern(marking);
        if is_new {
            budget.hold(2 * marking.len() + Store::<PlaceId>::OVERHEAD)?;
        }
        Ok(number)
    }

    /// Queues a visit, unless its state was reached as cheaply before.
    fn offer(
        &mut self,
        visit: Visit,
        total: u64,
        is_favoured: bool,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let id = VisitId::new(self.visits.len());
        match self.best.entry(visit.state) {
            Entry::Occupied(old) if self.visits[old.get().index()].weight <= visit.weight => {
                return Ok(());
            }
            entry => entry.insert_entry(id),
        };
        self.visits.push(visit);
        let number = id.0.cast_signed();
        self.queue.push(Queued {
            total: Reverse(total),
            progress: visit.progress,
            rank: if is_favoured { number } else { -number },
        });
        budget.hold(WORDS_PER_VISIT)
    }

    /// The transitions of the alignment that was last found, each with its event if it has one.
    pub(super) fn firings(&self) -> Vec<(TransitionId, Option<u32>)> {
        let mut firings = Vec::new();
        let mut id = self.goal.expect("a search has found an alignment");
        while id != FIRST_VISIT {
            let visit = self.visits[id.index()];
            let event = self.visits[visit.parent.index()].state.position;
            let event = (event < visit.state.position).then_some(event);
            firings.extend(visit.fired.map(|t| (t, event)));
            id = visit.parent;
        }
        firings.reverse();
        firings
    }
}
