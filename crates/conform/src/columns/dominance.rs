//! Comparing what columns and threads promise.
//!
//! The *gap* from one column to another is an upper bound, over all rests of a trace, on how much
//! more the other can gain. A thread whose score is ahead of another's by the gaps of all children
//! *dominates* it: the other can be dropped. A bound that is too high only keeps a needless thread.

use super::memory::{ColumnId, Memory, Outlook, Thread, TupleId, WORDS_PER_ENTRY};
use crate::budget::{Budget, Stop};
use crate::plan::{PartId, Plan, Score, UNBOUNDED, add_gains};

/// Gaps look into the threads of parts up to this height, which bounds their recursion.
const MAX_HEIGHT: u32 = 16;

impl Memory {
    /// Whether `one` promises at least as much as `other`, a thread of the same block.
    #[inline]
    pub(super) fn dominates(
        &mut self,
        plan: &Plan,
        one: Thread,
        other: Thread,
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
        let (hope, first) = (self.outlook(to).hope, self.first_column(part));
        if hope == 0 || from == ColumnId::CLOSED {
            return Ok(hope);
        }
        if from == first {
            return Ok(self.outlook(to).lead);
        }
        if to == first {
            return Ok(self.outlook(from).lag);
        }
        if self.column(plan, to).threads().len() == 0 {
            return self.measure_gap(plan, from, to, budget);
        }
        if let Some(&known) = self.known_gaps.get(&(from, to)) {
            return Ok(known);
        }
        let gap = self.measure_gap(plan, from, to, budget)?.min(hope);
        budget.hold(WORDS_PER_ENTRY)?;
        self.known_gaps.insert((from, to), gap);
        Ok(gap)
    }

    /// Whatever `to` achieves, it does from one of its points or threads. The gap is the most by
    /// which one of those is ahead of its best match in `from`.
    fn measure_gap(
        &mut self,
        plan: &Plan,
        from: ColumnId,
        to: ColumnId,
        budget: &mut Budget<'_>,
    ) -> Result<Score, Stop> {
        let (ours, theirs) = (self.column(plan, from), self.column(plan, to));
        let (our_threads, their_threads) = (ours.threads().len(), theirs.threads().len());
        budget.work(ours.scores.len() + (1 + our_threads) * their_threads)?;
        let looks_inside = plan.part(ours.part).height <= MAX_HEIGHT;
        let points = ours.scores.iter().zip(theirs.scores);
        let mut gap = points.fold(0, |gap, (ours, theirs)| gap.max(ours - theirs));
        for position in 0..their_threads {
            let thread = self.column(plan, to).thread(position);
            let tuple = self.tuple(thread.tuple);
            let (edge, scores) = (plan.block(tuple.block).edge, self.column(plan, from).scores);
            // Match it by beginning the block anew, by being past it, or by a thread of our own.
            let anew = scores[edge.from.index()] + edge.price + tuple.outlook.lead;
            let past = scores[edge.to.index()] + tuple.outlook.hope;
            let mut behind = anew.min(past) - thread.score;
            for position in 0..our_threads {
                if behind <= gap {
                    break;
                }
                let own = self.column(plan, from).thread(position);
                let now = own.score - thread.score;
                let is_comparable = own.tuple == thread.tuple
                    || looks_inside && self.tuple(own.tuple).block == tuple.block;
                if now < behind && is_comparable {
                    let later =
                        self.tuple_gap(plan, own.tuple, thread.tuple, behind - now, budget)?;
                    behind = behind.min(now + later);
                }
            }
            gap = gap.max(behind);
        }
        Ok(gap)
    }

    /// Gives a new column its outlook. The first column of its part must be known.
    pub(super) fn assess(
        &mut self,
        plan: &Plan,
        id: ColumnId,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let column = self.column(plan, id);
        let gains = &plan.part(column.part).gains;
        let first = self.first_column(column.part);
        let mut hope = UNBOUNDED;
        // Every point can be reached from the start, so no gain is higher than the start's.
        if gains[0] < UNBOUNDED {
            let points = gains.iter().zip(column.scores);
            hope = points.fold(0, |hope, (gain, score)| hope.max(gain - score));
            for thread in column.threads() {
                let tuple = self.tuple(thread.tuple);
                let after = gains[plan.block(tuple.block).edge.to.index()];
                hope = hope.max(tuple.outlook.hope + after - thread.score);
            }
        }
        let outlook = Outlook {
            hope,
            lead: self.measure_gap(plan, first, id, budget)?.min(hope),
            lag: self.measure_gap(plan, id, first, budget)?,
        };
        self.set_outlook(id, outlook);
        Ok(())
    }
}
