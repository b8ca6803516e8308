//! Comparing the final scores that columns and instances can lead to.
//!
//! The *gap* from one column to another is an upper bound, over all rests of a trace, on how much
//! more the other can gain. An instance whose score is ahead of another's by the gaps of all children
//! *dominates* it: the other can be dropped. A bound that is too high only keeps a needless instance.

use super::memory::{Bounds, ColumnId, Instance, Memory, TupleId, WORDS_PER_ENTRY};
use crate::budget::{Budget, Stop};
use crate::plan::{PartId, Plan, Score, UNBOUNDED, add_gains};

/// Gaps look into the instances of parts up to this height, which bounds their recursion.
const MAX_HEIGHT: u32 = 16;

impl Memory {
    /// Whether `one` leads to a final score at least as good as `other`, an instance of the same block.
    #[inline]
    pub(super) fn dominates(
        &mut self,
        plan: &Plan,
        one: Instance,
        other: Instance,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Stop> {
        let ahead = other.score - one.score;
        Ok(ahead >= 0 && self.tuple_gap(plan, one.tuple, other.tuple, ahead, budget)? <= ahead)
    }

    /// The sum of the children's gaps, or any number above `limit` if the sum is.
    fn tuple_gap(
        &mut self,
        plan: &Plan,
        from: TupleId,
        to: TupleId,
        limit: Score,
        budget: &mut Budget<'_>,
    ) -> Result<Score, Stop> {
        if from == to {
            return Ok(0);
        }
        let children = plan.block(self.tuple(from).block).children.clone();
        budget.work(children.len())?;
        let mut sum = 0;
        for (slot, child) in children.enumerate() {
            let (from, to) = (self.slots(from)[slot], self.slots(to)[slot]);
            if from != to {
                sum = add_gains(sum, self.gap(plan, PartId::new(child), from, to, budget)?);
                if sum > limit {
                    break;
                }
            }
        }
        Ok(sum)
    }

    fn gap(
        &mut self,
        plan: &Plan,
        part: PartId,
        from: ColumnId,
        to: ColumnId,
        budget: &mut Budget<'_>,
    ) -> Result<Score, Stop> {
        let (max_gain, first) = (self.bounds(to).max_gain, self.first_column(part));
        if max_gain == 0 || from == ColumnId::CLOSED {
            return Ok(max_gain);
        }
        if from == first {
            return Ok(self.bounds(to).over_fresh);
        }
        if to == first {
            return Ok(self.bounds(from).under_fresh);
        }
        if self.column(plan, to).instances().len() == 0 {
            return self.measure_gap(plan, from, to, budget);
        }
        if let Some(&known) = self.known_gaps.get(&(from, to)) {
            return Ok(known);
        }
        let gap = self.measure_gap(plan, from, to, budget)?.min(max_gain);
        budget.hold(WORDS_PER_ENTRY)?;
        self.known_gaps.insert((from, to), gap);
        Ok(gap)
    }

    /// Whatever `to` achieves, it does from one of its states or instances. The gap is the most by
    /// which one of those is ahead of its best match in `from`.
    fn measure_gap(
        &mut self,
        plan: &Plan,
        from: ColumnId,
        to: ColumnId,
        budget: &mut Budget<'_>,
    ) -> Result<Score, Stop> {
        let (ours, theirs) = (self.column(plan, from), self.column(plan, to));
        let (our_instances, their_instances) = (ours.instances().len(), theirs.instances().len());
        budget.work(ours.scores.len() + (1 + our_instances) * their_instances)?;
        let looks_inside = plan.part(ours.part).height <= MAX_HEIGHT;
        let states = ours.scores.iter().zip(theirs.scores);
        let mut gap = states.fold(0, |gap, (ours, theirs)| gap.max(ours - theirs));
        for position in 0..their_instances {
            let instance = self.column(plan, to).instance(position);
            let tuple = self.tuple(instance.tuple);
            let (edge, scores) = (plan.block(tuple.block).edge, self.column(plan, from).scores);
            // Match it by beginning the block anew, by being past it, or by an instance of our own.
            let anew = scores[edge.from.index()] + edge.price + tuple.bounds.over_fresh;
            let past = scores[edge.to.index()] + tuple.bounds.max_gain;
            let mut behind = anew.min(past) - instance.score;
            for position in 0..our_instances {
                if behind <= gap {
                    break;
                }
                let own = self.column(plan, from).instance(position);
                let now = own.score - instance.score;
                let is_comparable = own.tuple == instance.tuple
                    || looks_inside && self.tuple(own.tuple).block == tuple.block;
                if now < behind && is_comparable {
                    let later =
                        self.tuple_gap(plan, own.tuple, instance.tuple, behind - now, budget)?;
                    behind = behind.min(now + later);
                }
            }
            gap = gap.max(behind);
        }
        Ok(gap)
    }

    /// As [`Bounds::by_stopping`]: how far the best state or instance is ahead of the end.
    pub(super) fn gain_by_stopping(&self, plan: &Plan, id: ColumnId) -> Score {
        let column = self.column(plan, id);
        let at_states = column.scores.iter().copied();
        let in_blocks = column.instances().map(|it| self.score_on_stopping(it));
        -at_states.chain(in_blocks).fold(0, Score::min)
    }

    pub(super) fn score_on_stopping(&self, instance: Instance) -> Score {
        instance.score - self.tuple(instance.tuple).bounds.by_stopping
    }

    /// Gives a new column its bounds. The first column of its part must be known.
    pub(super) fn assess(
        &mut self,
        plan: &Plan,
        id: ColumnId,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let column = self.column(plan, id);
        let gains = &plan.part(column.part).gains;
        let first = self.first_column(column.part);
        let mut max_gain = UNBOUNDED;
        // Every state can be reached from the start, so no gain is higher than the start's.
        if gains[0] < UNBOUNDED {
            let states = gains.iter().zip(column.scores);
            max_gain = states.fold(0, |max_gain, (gain, score)| max_gain.max(gain - score));
            for instance in column.instances() {
                let tuple = self.tuple(instance.tuple);
                let after = gains[plan.block(tuple.block).edge.to.index()];
                max_gain = max_gain.max(tuple.bounds.max_gain + after - instance.score);
            }
        }
        let bounds = Bounds {
            max_gain,
            by_stopping: self.gain_by_stopping(plan, id),
            over_fresh: self.measure_gap(plan, first, id, budget)?.min(max_gain),
            under_fresh: self.measure_gap(plan, id, first, budget)?,
        };
        self.set_bounds(id, bounds);
        Ok(())
    }
}
