//! What may follow a prefix, by the subset construction on the markings of a net.
//!
//! A state is a set of markings that the prefix leads to. Silent steps are taken only when a label
//! needs them, as a stubborn set decides, so silent steps in parallel do not multiply the markings.

use rustc_hash::{FxHashMap, FxHashSet};
use wf2powl_complete::Tokens;
use wf2powl_net::PlaceId;

use super::prefixes::Prefixes;
use crate::alphabet::{Alphabet, Label};
use crate::budget::{Budget, Stop};
use crate::id::id_type;
use crate::search::{Completion, Game, Goal, Stubborn};
use crate::store::Store;

const WORDS_PER_STEP: usize = 6;
/// One search may meet this many times the markings that a set may have.
const SEARCH_FACTOR: usize = 3;

id_type!(
    /// A set of markings.
    SetId
);

pub(super) struct MarkingSets<'a> {
    game: &'a Game,
    alphabet: &'a Alphabet,
    /// The most markings that one set may have.
    max_size: usize,
    markings: Store<(PlaceId, u32)>,
    sets: Store<u32>,
    /// By set: the labels that it allows, once they were asked for.
    allowed: Vec<Option<Box<[Label]>>>,
    /// `None` where no marking of the set can take the label.
    steps: FxHashMap<(SetId, Label), Option<SetId>>,
    /// By marking: whether its run can be completed, as in [`Completion::is_possible`].
    can_complete: FxHashMap<u32, Option<bool>>,
    stubborn: Stubborn,
    completion: Completion,
}

impl<'a> MarkingSets<'a> {
    pub(super) fn new(game: &'a Game, alphabet: &'a Alphabet, max_size: usize) -> Self {
        Self {
            game,
            alphabet,
            max_size,
            markings: Store::default(),
            sets: Store::default(),
            allowed: Vec::new(),
            steps: FxHashMap::default(),
            can_complete: FxHashMap::default(),
            stubborn: Stubborn::thorough(),
            completion: Completion::default(),
        }
    }

    pub(super) fn first(&mut self, budget: &mut Budget<'_>) -> Result<SetId, Stop> {
        let marking = self.intern(&self.game.net.initial_marking(), budget)?;
        self.intern_set(vec![marking], budget)
    }

    /// The set after a label, unless it is empty.
    pub(super) fn step(
        &mut self,
        from: SetId,
        label: Label,
        budget: &mut Budget<'_>,
    ) -> Result<Option<SetId>, Stop> {
        if let Some(&known) = self.steps.get(&(from, label)) {
            return Ok(known);
        }
        let markings = self.search(from, Some(label), usize::MAX, budget)?;
        let to = (!markings.is_empty()).then(|| self.intern_set(markings, budget));
        let to = to.transpose()?;
        budget.hold(WORDS_PER_STEP)?;
        self.steps.insert((from, label), to);
        Ok(to)
    }

    /// Whether silent steps can complete the run.
    pub(super) fn may_end(&mut self, set: SetId, budget: &mut Budget<'_>) -> Result<bool, Stop> {
        Ok(!self.search(set, None, 1, budget)?.is_empty())
    }

    /// The labels with which some complete run goes on.
    pub(super) fn labels(&mut self, set: SetId, budget: &mut Budget<'_>) -> Result<&[Label], Stop> {
        if self.allowed[set.index()].is_none() {
            let mut labels = Vec::new();
            for label in self.candidates(set, budget)? {
                if self.allows(set, label, budget)? {
                    labels.push(label);
                }
            }
            budget.hold(labels.len())?;
            self.allowed[set.index()] = Some(labels.into());
        }
        Ok(self.allowed[set.index()].as_deref().unwrap_or_default())
    }

    fn allows(&mut self, set: SetId, label: Label, budget: &mut Budget<'_>) -> Result<bool, Stop> {
        let mut is_in_doubt = false;
        // Mostly the first marking that is found settles it.
        for limit in [1, usize::MAX] {
            let found = self.search(set, Some(label), limit, budget)?;
            if found.is_empty() || self.game.is_of_model {
                return Ok(!found.is_empty());
            }
            for marking in found {
                match self.can_complete(marking, budget)? {
                    Some(true) => return Ok(true),
                    Some(false) => {}
                    None => is_in_doubt = true,
                }
            }
        }
        (!is_in_doubt).then_some(false).ok_or(Stop::OutOfBudget)
    }

    fn can_complete(&mut self, number: u32, budget: &mut Budget<'_>) -> Result<Option<bool>, Stop> {
        if let Some(&known) = self.can_complete.get(&number) {
            return Ok(known);
        }
        let marking = self.tokens(number);
        let answer = (self.completion).is_possible(self.game, self.alphabet, &marking, budget)?;
        self.can_complete.insert(number, answer);
        Ok(answer)
    }

    /// Every label that is allowed, and maybe more: those that silent steps would enable if no
    /// token were ever taken.
    fn candidates(&self, set: SetId, budget: &mut Budget<'_>) -> Result<Vec<Label>, Stop> {
        let net = &self.game.net;
        let markings = self.sets.get(set.0).iter();
        let marked = markings.flat_map(|&it| self.markings.get(it).iter().map(|it| it.0));
        let mut reached = FxHashSet::default();
        let mut pending = Vec::from_iter(marked);
        let mut ready = self.game.net.sources().to_vec();
        let mut inputs_reached = FxHashMap::default();
        let mut labels = Vec::new();
        loop {
            for t in ready.drain(..) {
                match self.game.label(t) {
                    Some(label) => labels.push(label),
                    None => pending.extend(net.outputs(t)),
                }
            }
            let Some(place) = pending.pop() else { break };
            budget.work(1)?;
            if reached.insert(place) {
                budget.work(4 * net.consumers(place).len())?;
                for &t in net.consumers(place) {
                    let count = inputs_reached.entry(t).or_insert(0);
                    *count += 1;
                    ready.extend((*count == net.inputs(t).len()).then_some(t));
                }
            }
        }
        labels.sort_unstable();
        labels.dedup();
        Ok(labels)
    }

    /// The markings after silent steps and then the label, or without one the final markings after
    /// silent steps. It stops once it has found `limit`.
    fn search(
        &mut self,
        from: SetId,
        label: Option<Label>,
        limit: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<u32>, Stop> {
        let (game, mut found) = (self.game, Vec::new());
        let goal = label.map_or(Goal::Complete, |label| Goal::Fire(game.labelled(label)));
        let is_usable = |t| game.label(t).is_none_or(|own| Some(own) == label);
        let mut pending = self.sets.get(from.0).to_vec();
        let mut seen = FxHashSet::from_iter(pending.iter().copied());
        budget.work(2 * pending.len())?;
        while let Some(number) = pending.pop().filter(|_| found.len() < limit) {
            let marking = self.tokens(number);
            if label.is_none() && game.net.is_complete(&marking) {
                found.push(number);
                continue;
            }
            budget.work((self.stubborn).close(&game.net, marking.as_slice(), goal, is_usable))?;
            for index in 0..self.stubborn.enabled.len() {
                let t = self.stubborn.enabled[index];
                let next = game.net.fire(&marking, t);
                let next =
                    next.ok_or(Stop::Broken("a stubborn set offers a disabled transition"))?;
                let next = self.intern(&next, budget)?;
                if game.label(t).is_some() {
                    found.push(next);
                } else if seen.insert(next) {
                    pending.push(next);
                }
            }
            if found.len().max(seen.len() / SEARCH_FACTOR) > self.max_size {
                return Err(Stop::OutOfBudget);
            }
        }
        Ok(found)
    }

    fn tokens(&self, marking: u32) -> Tokens {
        self.markings.get(marking).iter().copied().collect()
    }

    fn intern(&mut self, marking: &Tokens, budget: &mut Budget<'_>) -> Result<u32, Stop> {
        let marking = marking.as_slice();
        budget.work(4 * marking.len())?;
        let (number, is_new) = self.markings.intern(marking);
        if is_new {
            budget.hold(2 * marking.len() + Store::<PlaceId>::OVERHEAD)?;
        }
        Ok(number)
    }

    fn intern_set(&mut self, mut set: Vec<u32>, budget: &mut Budget<'_>) -> Result<SetId, Stop> {
        set.sort_unstable();
        set.dedup();
        let (number, is_new) = self.sets.intern(&set);
        if is_new {
            budget.hold(set.len() + Store::<u32>::OVERHEAD + 4)?;
            self.allowed.push(None);
        }
        Ok(SetId(number))
    }
}

impl Prefixes for MarkingSets<'_> {
    type State = SetId;

    fn start(&mut self, budget: &mut Budget<'_>) -> Result<SetId, Stop> {
        let set = self.first(budget)?;
        self.labels(set, budget).map(|_| set)
    }

    fn after(&mut self, from: SetId, label: Label, budget: &mut Budget<'_>) -> Result<SetId, Stop> {
        let set = self.step(from, label, budget)?;
        let set = set.ok_or(Stop::Broken("an aligned run is not one of the net"))?;
        self.labels(set, budget).map(|_| set)
    }

    fn allowed(&self, state: SetId) -> usize {
        let labels = self.allowed[state.index()].as_ref();
        labels
            .expect("each state that is handed out has its labels")
            .len()
    }
}
