//! The columns, tuples and steps that were met so far.

use rustc_hash::FxHashMap;

use crate::alphabet::Label;
use crate::budget::{Budget, Stop};
use crate::id::id_type;
use crate::plan::{BlockId, EdgeId, PartId, Plan, Score, add_gains};
use crate::store::Store;

id_type!(ColumnId);
id_type!(
    /// A column for each child of a block.
    TupleId
);
id_type!(
    /// What one label does to one column.
    StepId
);

impl ColumnId {
    /// Stands for a child that takes no more events, as one after it has begun.
    pub(super) const CLOSED: Self = Self(0);
}

/// One way in which a block is under way.
#[derive(Clone, Copy)]
pub(super) struct Instance {
    pub(super) tuple: TupleId,
    /// The score if all children ended now.
    pub(super) score: Score,
}

/// A stored column. Its instances are sorted by block.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub(super) part: PartId,
    /// By state; 0 at the end.
    pub(super) scores: &'a [Score],
    instances: &'a [[Score; 2]],
}

impl Column<'_> {
    #[inline]
    pub(super) fn instance(&self, position: usize) -> Instance {
        let [tuple, score] = self.instances[position];
        let tuple = TupleId(tuple as u32);
        Instance { tuple, score }
    }

    #[inline]
    pub(super) fn instances(&self) -> impl ExactSizeIterator<Item = Instance> + Clone {
        (0..self.instances.len()).map(|position| self.instance(position))
    }
}

/// Bounds on what a column or a tuple can still gain, over all rests of a trace.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    /// The most that it can still gain.
    pub(super) max_gain: Score,
    /// The most that it can gain beyond what a fresh start would.
    pub(super) over_fresh: Score,
    /// The most that a fresh start can gain beyond what it would.
    pub(super) under_fresh: Score,
    /// What it gains if the run stops now, by not paying for the way to the end. This one is exact.
    pub(super) by_stopping: Score,
}

#[derive(Clone, Copy)]
pub(super) struct Tuple {
    pub(super) block: BlockId,
    pub(super) bounds: Bounds,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) part: PartId,
    pub(super) to: ColumnId,
    /// How the score at the part's end changes.
    pub(super) change: Score,
    /// Where its links begin: one for each state, then one for each instance of `to`.
    pub(super) links: u32,
    /// The number of its part's states, kept here to spare the trace back a look-up.
    pub(super) states: u32,
}

/// How a state or an instance got its score in a step. Instances are named by their position in the
/// column before the step.
#[derive(Clone, Copy)]
pub(super) enum Link {
    /// The state had it before.
    Kept,
    /// This instance had it before.
    Carried(u16),
    /// Along an edge without an event, from a state of the same column.
    Model(EdgeId),
    /// Along an edge with the event.
    Sync(EdgeId),
    /// A block began, and one of its children took this step. At a state, it also ended.
    Begun(StepId),
    /// A child of this instance took this step. At a state, the block also ended.
    Fed(u16, StepId),
}

/// The memory of an entry in a hash table, with its share of the empty ones.
pub(super) const WORDS_PER_ENTRY: usize = 6;

#[derive(Default)]
pub(super) struct Memory {
    /// Each is its part, its scores, and the tuple and score of each instance.
    columns: Store<Score>,
    all_bounds: Vec<Bounds>,
    slots: Store<ColumnId>,
    tuples: Vec<Tuple>,
    steps: Vec<Step>,
    links: Vec<Link>,
    /// `None` where the label leaves the column as it is.
    pub(super) known_steps: FxHashMap<(ColumnId, Label), Option<StepId>>,
    pub(super) known_gaps: FxHashMap<(ColumnId, ColumnId), Score>,
    /// By part: the step that leads to its first column, before any event.
    pub(super) openings: Vec<Step>,
    words: Vec<Score>,
}

impl Memory {
    /// Forgets everything but [`ColumnId::CLOSED`].
    pub(super) fn reset(&mut self) {
        self.columns.clear();
        self.all_bounds.clear();
        self.slots.clear();
        self.tuples.clear();
        self.steps.clear();
        self.links.clear();
        self.known_steps.clear();
        self.known_gaps.clear();
        self.openings.clear();
        self.columns.intern(&[]);
        self.all_bounds.push(Bounds::default());
    }

    #[inline(always)]
    pub(super) fn column(&self, plan: &Plan, id: ColumnId) -> Column<'_> {
        let words = self.columns.get(id.0);
        let part = PartId(words[0] as u32);
        let (scores, instances) = words[1..].split_at(plan.part(part).state_count());
        Column {
            part,
            scores,
            instances: instances.as_chunks().0,
        }
    }

    #[inline]
    pub(super) fn first_column(&self, part: PartId) -> ColumnId {
        self.openings[part.index()].to
    }

    #[inline]
    pub(super) fn bounds(&self, id: ColumnId) -> Bounds {
        self.all_bounds[id.index()]
    }

    #[inline]
    pub(super) fn set_bounds(&mut self, id: ColumnId, bounds: Bounds) {
        self.all_bounds[id.index()] = bounds;
    }

    #[inline]
    pub(super) fn tuple(&self, id: TupleId) -> Tuple {
        self.tuples[id.index()]
    }

    #[inline]
    pub(super) fn slots(&self, id: TupleId) -> &[ColumnId] {
        self.slots.get(id.0)
    }

    #[inline]
    pub(super) fn step(&self, id: StepId) -> &Step {
        &self.steps[id.index()]
    }

    /// The links of a step, and whatever follows them.
    #[inline]
    pub(super) fn links(&self, step: &Step) -> &[Link] {
        &self.links[step.links as usize..]
    }

    /// The column with these scores less `base`, and whether it is new and so needs bounds.
    pub(super) fn add_column(
        &mut self,
        part: PartId,
        scores: &[Score],
        instances: impl Iterator<Item = Instance>,
        base: Score,
        budget: &mut Budget<'_>,
    ) -> Result<(ColumnId, bool), Stop> {
        self.words.clear();
        self.words.push(part.0.into());
        self.words.extend(scores.iter().map(|score| score - base));
        for instance in instances {
            (self.words).extend([instance.tuple.0.into(), instance.score - base]);
        }
        let (number, is_new) = self.columns.intern(&self.words);
        if is_new {
            self.all_bounds.push(Bounds::default());
            budget
                .hold(2 * self.words.len() + Store::<Score>::OVERHEAD + size_of::<Bounds>() / 4)?;
        }
        Ok((ColumnId(number), is_new))
    }

    /// The tuple of these columns of the children of a block. One of them must be open, which
    /// tells it from the tuples of other blocks.
    pub(super) fn add_tuple(
        &mut self,
        plan: &Plan,
        block: BlockId,
        slots: &[ColumnId],
        budget: &mut Budget<'_>,
    ) -> Result<TupleId, Stop> {
        budget.work(slots.len())?;
        let (number, is_new) = self.slots.intern(slots);
        if is_new {
            let mut bounds = Bounds::default();
            for (&column, child) in slots.iter().zip(plan.block(block).children.clone()) {
                let mut one = self.bounds(column);
                if column == ColumnId::CLOSED {
                    one.under_fresh = self.bounds(self.first_column(PartId::new(child))).max_gain;
                }
                bounds.max_gain = add_gains(bounds.max_gain, one.max_gain);
                bounds.over_fresh = add_gains(bounds.over_fresh, one.over_fresh);
                bounds.under_fresh = add_gains(bounds.under_fresh, one.under_fresh);
                bounds.by_stopping += one.by_stopping;
            }
            self.tuples.push(Tuple { block, bounds });
            budget.hold(slots.len() + Store::<ColumnId>::OVERHEAD + size_of::<Tuple>() / 4)?;
        }
        Ok(TupleId(number))
    }

    /// Stores the links of a step, and returns where they begin.
    pub(super) fn add_links(
        &mut self,
        links: &[Link],
        budget: &mut Budget<'_>,
    ) -> Result<u32, Stop> {
        budget.hold((size_of_val(links) + size_of::<Step>()) / 4)?;
        let first = self.links.len() as u32;
        self.links.extend_from_slice(links);
        Ok(first)
    }

    pub(super) fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn add_step(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        StepId::new(self.steps.len() - 1)
    }
}
