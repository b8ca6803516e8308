//! What may follow a prefix, by the subset construction on each part of the plan.

use rustc_hash::FxHashMap;

use super::labels::{LabelSet, LabelSets};
use super::markings::{MarkingSets, SetId};
use super::prefixes::Prefixes;
use crate::alphabet::{Alphabet, Label};
use crate::budget::{Budget, Stop};
use crate::id::id_type;
use crate::plan::{Action, Block, BlockId, Owner, Part, PartId, Plan};
use crate::store::Store;

id_type!(
    /// All that one part can be at after a prefix of its own: states, and blocks that are under way.
    SubsetId
);
id_type!(
    /// A subset for each child of a block.
    TupleId
);

/// In a tuple, a child that has ended because a later one has begun.
const CLOSED: SubsetId = SubsetId(0);
const WORDS_PER_STEP: usize = 6;

/// What is known of a subset or a tuple.
#[derive(Clone, Copy, Default)]
struct Facts {
    labels: LabelSet,
    may_end: bool,
}

pub(super) struct Subsets<'a> {
    plan: &'a Plan,
    alphabet: &'a Alphabet,
    /// Each is its part, its number of states, its states and its tuples. Both lists are sorted.
    /// That of a large net is its part and a set of markings.
    subsets: Store<u32>,
    facts: Vec<Facts>,
    slots: Store<SubsetId>,
    tuples: Vec<(BlockId, Facts)>,
    labels: LabelSets,
    /// `None` where the subset does not allow the label.
    steps: FxHashMap<(SubsetId, Label), Option<SubsetId>>,
    /// By part: its subset before any label.
    firsts: Vec<SubsetId>,
    /// By block: the tuple of those.
    first_tuples: Vec<TupleId>,
    large_nets: FxHashMap<PartId, MarkingSets<'a>>,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    pending: Vec<SubsetId>,
    /// The children that take the label: the tuple, the child, and its subset afterwards.
    feeds: Vec<(TupleId, PartId, SubsetId)>,
    states: Vec<u32>,
    tuples: Vec<u32>,
    /// By state; all false between two subsets.
    is_reached: Vec<bool>,
    words: Vec<u32>,
    slots: Vec<SubsetId>,
    earlier: Vec<u32>,
    is_ready: Vec<bool>,
}

impl<'a> Subsets<'a> {
    pub(super) fn new(plan: &'a Plan, alphabet: &'a Alphabet) -> Self {
        let mut subsets = Store::default();
        subsets.intern(&[]);
        let closed = Facts {
            may_end: true,
            ..Facts::default()
        };
        let most_states = plan.parts.iter().map(Part::state_count).max();
        Self {
            plan,
            alphabet,
            subsets,
            facts: vec![closed],
            slots: Store::default(),
            tuples: Vec::new(),
            labels: LabelSets::new(alphabet.len()),
            steps: FxHashMap::default(),
            firsts: vec![CLOSED; plan.parts.len()],
            first_tuples: vec![TupleId(0); plan.block_count()],
            large_nets: (plan.large_nets.iter())
                .map(|(&part, game)| (part, MarkingSets::new(game, alphabet, usize::MAX)))
                .collect(),
            scratch: Scratch {
                is_reached: vec![false; most_states.unwrap_or(0)],
                ..Scratch::default()
            },
        }
    }

    /// Puts the states that the label leads to into `states`, and lists the `feeds`. Subsets of
    /// children whose step is not known go to `pending` instead. Returns the subset's part.
    fn gather(
        &mut self,
        from: SubsetId,
        label: Label,
        budget: &mut Budget<'_>,
    ) -> Result<PartId, Stop> {
        let (plan, scratch) = (self.plan, &mut self.scratch);
        let words = self.subsets.get(from.0);
        let (part, (states, tuples)) = (PartId(words[0]), words[2..].split_at(words[1] as usize));
        scratch.states.clear();
        scratch.feeds.clear();
        for owner in plan.owners(part, label) {
            budget.work(1 + tuples.len())?;
            let child = match owner {
                Owner::Edge(edge) => {
                    let edge = plan.part(part).edge(edge);
                    if states.binary_search(&edge.from.0).is_ok() {
                        scratch.states.push(edge.to.0);
                    }
                    continue;
                }
                Owner::Child(child) => child,
            };
            let block = plan.part(child).block;
            let may_begin = states.binary_search(&plan.block(block).edge.from.0).is_ok();
            let first = may_begin.then_some(self.first_tuples[block.index()]);
            for tuple in tuples.iter().map(|&tuple| TupleId(tuple)).chain(first) {
                if self.tuples[tuple.index()].0 != block {
                    continue;
                }
                let inner = self.slots.get(tuple.0)[plan.block(block).slot(child)];
                match self.steps.get(&(inner, label)) {
                    Some(&Some(after)) => scratch.feeds.push((tuple, child, after)),
                    None if inner != CLOSED => scratch.pending.push(inner),
                    _ => {}
                }
            }
        }
        Ok(part)
    }

    /// The subset that the gathered states and feeds make, unless it is empty.
    fn advance(&mut self, part: PartId, budget: &mut Budget<'_>) -> Result<Option<SubsetId>, Stop> {
        self.scratch.tuples.clear();
        for index in 0..self.scratch.feeds.len() {
            let (tuple, child, after) = self.scratch.feeds[index];
            let block_id = self.plan.part(child).block;
            let block = self.plan.block(block_id);
            self.slots.get(tuple.0).clone_into(&mut self.scratch.slots);
            self.scratch.slots[block.slot(child)] = after;
            budget.work(self.scratch.slots.len())?;
            if self.close_predecessors(block, block.slot(child)) {
                let tuple = self.add_tuple(block_id, budget)?;
                let facts = self.tuples[tuple.index()].1;
                if facts.may_end {
                    self.scratch.states.push(block.edge.to.0);
                }
                // A block that allows nothing more has ended, and is only its exit state.
                if facts.labels.len() > 0 {
                    self.scratch.tuples.push(tuple.0);
                }
            }
        }
        if self.scratch.states.is_empty() && self.scratch.tuples.is_empty() {
            return Ok(None);
        }
        self.add_subset(part, budget).map(Some)
    }

    /// Closes all children before the one in `slot`, and says whether they all may end.
    fn close_predecessors(&mut self, block: &Block, slot: usize) -> bool {
        let Some(order) = &block.order else {
            return true;
        };
        let Scratch { earlier, slots, .. } = &mut self.scratch;
        order.predecessors.row(slot as u32).clone_into(earlier);
        while let Some(slot) = earlier.pop() {
            let subset = std::mem::replace(&mut slots[slot as usize], CLOSED);
            if !self.facts[subset.index()].may_end {
                return false;
            }
            if subset != CLOSED {
                earlier.extend(order.predecessors.row(slot));
            }
        }
        true
    }

    /// The tuple in `slots`.
    fn add_tuple(&mut self, block: BlockId, budget: &mut Budget<'_>) -> Result<TupleId, Stop> {
        let Scratch {
            slots, is_ready, ..
        } = &mut self.scratch;
        let (number, is_new) = self.slots.intern(slots);
        if !is_new {
            return Ok(TupleId(number));
        }
        // A child is ready if all that must precede it may end.
        is_ready.clear();
        is_ready.resize(slots.len(), true);
        let mut may_end = true;
        for (slot, subset) in slots.iter().enumerate() {
            let facts = self.facts[subset.index()];
            may_end &= facts.may_end;
            if is_ready[slot] {
                self.labels.include(facts.labels);
            }
            if let Some(order) = &self.plan.block(block).order
                && !(is_ready[slot] && facts.may_end)
            {
                for &later in order.successors.row(slot as u32) {
                    is_ready[later as usize] = false;
                }
            }
        }
        budget
            .hold(slots.len() + Store::<SubsetId>::OVERHEAD + size_of::<(BlockId, Facts)>() / 4)?;
        let labels = self.labels.finish(budget)?;
        self.tuples.push((block, Facts { labels, may_end }));
        Ok(TupleId(number))
    }

    /// The subset of `tuples`, of `states`, and of all that those reach without a label.
    fn add_subset(&mut self, id: PartId, budget: &mut Budget<'_>) -> Result<SubsetId, Stop> {
        let part = self.plan.part(id);
        let Scratch {
            states,
            tuples,
            is_reached,
            words,
            ..
        } = &mut self.scratch;
        words.clear();
        words.extend([id.0, 0]);
        let mut steps = tuples.len();
        while let Some(state) = states.pop() {
            if std::mem::replace(&mut is_reached[state as usize], true) {
                continue;
            }
            words.push(state);
            for (_, edge) in part.edges_from(state as usize) {
                steps += 1;
                let is_free = match edge.action {
                    Action::Silent | Action::Mark(_) => true,
                    Action::Activity(_) => false,
                    Action::Block(block) => {
                        let first = self.first_tuples[block.index()];
                        self.tuples[first.index()].1.may_end
                    }
                };
                if is_free {
                    states.push(edge.to.0);
                }
            }
        }
        let may_end = is_reached[part.end.index()];
        let state_count = words.len() - 2;
        words[1] = state_count as u32;
        words[2..].sort_unstable();
        for &state in &words[2..] {
            is_reached[state as usize] = false;
        }
        tuples.sort_unstable();
        tuples.dedup();
        words.extend_from_slice(tuples);
        budget.work(2 * steps)?;
        let (number, is_new) = self.subsets.intern(words);
        if !is_new {
            return Ok(SubsetId(number));
        }

        let states = words[2..2 + state_count].iter();
        for (_, edge) in states.flat_map(|&state| part.edges_from(state as usize)) {
            match edge.action {
                Action::Silent | Action::Mark(_) => {}
                Action::Activity(leaf) => self.labels.insert(self.alphabet.of_leaf(leaf)),
                Action::Block(block) => tuples.push(self.first_tuples[block.index()].0),
            }
        }
        for &tuple in &*tuples {
            self.labels.include(self.tuples[tuple as usize].1.labels);
        }
        budget.hold(words.len() + Store::<u32>::OVERHEAD + size_of::<Facts>() / 4)?;
        let labels = self.labels.finish(budget)?;
        self.facts.push(Facts { labels, may_end });
        Ok(SubsetId(number))
    }

    /// The subset that stands for some markings of a large net.
    fn add_markings(
        &mut self,
        part: PartId,
        set: SetId,
        budget: &mut Budget<'_>,
    ) -> Result<SubsetId, Stop> {
        let (number, is_new) = self.subsets.intern(&[part.0, set.0]);
        if is_new {
            let sets = self.large_nets.get_mut(&part).expect("it is a large net");
            let may_end = sets.may_end(set, budget)?;
            for &label in sets.labels(set, budget)? {
                self.labels.insert(label);
            }
            let labels = self.labels.finish(budget)?;
            self.facts.push(Facts { labels, may_end });
        }
        Ok(SubsetId(number))
    }

    /// The subset after a label. It is meaningless if steps of children were put into `pending`.
    fn step(
        &mut self,
        from: SubsetId,
        label: Label,
        budget: &mut Budget<'_>,
    ) -> Result<Option<SubsetId>, Stop> {
        if let &[part, set] = self.subsets.get(from.0)
            && let Some(sets) = self.large_nets.get_mut(&PartId(part))
        {
            let after = sets.step(SetId(set), label, budget)?;
            let after = after.map(|set| self.add_markings(PartId(part), set, budget));
            return after.transpose();
        }
        let waiting = self.scratch.pending.len();
        let part = self.gather(from, label, budget)?;
        if self.scratch.pending.len() > waiting {
            return Ok(None);
        }
        self.advance(part, budget)
    }
}

impl Prefixes for Subsets<'_> {
    type State = SubsetId;

    fn start(&mut self, budget: &mut Budget<'_>) -> Result<SubsetId, Stop> {
        // Children come after their parents.
        for (index, part) in self.plan.parts.iter().enumerate().rev() {
            if let Some(sets) = self.large_nets.get_mut(&PartId::new(index)) {
                let first = sets.first(budget)?;
                self.firsts[index] = self.add_markings(PartId::new(index), first, budget)?;
                continue;
            }
            for edge in &part.edges {
                if let Action::Block(block) = edge.action {
                    let children = self.plan.block(block).children.clone();
                    self.firsts[children].clone_into(&mut self.scratch.slots);
                    self.first_tuples[block.index()] = self.add_tuple(block, budget)?;
                }
            }
            self.scratch.states.push(Part::START.0);
            self.scratch.tuples.clear();
            self.firsts[index] = self.add_subset(PartId::new(index), budget)?;
        }
        Ok(self.firsts[PartId::ROOT.index()])
    }

    #[inline]
    fn after(
        &mut self,
        from: SubsetId,
        label: Label,
        budget: &mut Budget<'_>,
    ) -> Result<SubsetId, Stop> {
        if let Some(&Some(known)) = self.steps.get(&(from, label)) {
            return Ok(known);
        }
        self.scratch.pending.push(from);
        let mut after = None;
        while let Some(&subset) = self.scratch.pending.last() {
            let waiting = self.scratch.pending.len();
            after = self.step(subset, label, budget)?;
            if self.scratch.pending.len() == waiting {
                budget.hold(WORDS_PER_STEP)?;
                self.steps.insert((subset, label), after);
                self.scratch.pending.pop();
            } else {
                // Several tuples may wait for the same child.
                let mut missing = self.scratch.pending.split_off(waiting);
                missing.sort_unstable();
                missing.dedup();
                self.scratch.pending.append(&mut missing);
            }
        }
        after.ok_or(Stop::Broken("an aligned run is not one of the model"))
    }

    #[inline]
    fn allowed(&self, state: SubsetId) -> usize {
        self.facts[state.index()].labels.len()
    }
}
