//! A column while it is computed.

use super::memory::{Instance, Link, Memory, Step};
use crate::budget::{Budget, Stop};
use crate::plan::{BlockId, Part, PartId, Plan, Score};

#[derive(Default)]
pub(super) struct Draft {
    /// By state.
    scores: Vec<Score>,
    links: Vec<Link>,
    /// By state: whether its edges have yet to be followed. All false between two columns.
    is_lowered: Vec<bool>,
    first_lowered: usize,
    /// Sorted by block, and then by age.
    pub(super) instances: Vec<Candidate>,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) block: BlockId,
    pub(super) instance: Instance,
    pub(super) link: Link,
}

impl Draft {
    /// Begins with these scores, which no model move may improve, and without instances.
    pub(super) fn begin(&mut self, scores: &[Score]) {
        self.scores.clear();
        self.scores.extend_from_slice(scores);
        self.links.clear();
        self.links.resize(scores.len(), Link::Kept);
        self.is_lowered.clear();
        self.is_lowered.resize(scores.len(), false);
        self.first_lowered = scores.len();
        self.instances.clear();
    }

    /// Gives a state a score if that is strictly better. So of two equal ways the earlier stays.
    #[inline]
    pub(super) fn offer(&mut self, state: usize, score: Score, link: Link) {
        if score < self.scores[state] {
            self.scores[state] = score;
            self.links[state] = link;
            self.is_lowered[state] = true;
            self.first_lowered = self.first_lowered.min(state);
        }
    }

    pub(super) fn has_lowered_a_state(&self) -> bool {
        self.first_lowered < self.scores.len()
    }

    /// Follows model moves from the states that were lowered, and then caps the scores.
    pub(super) fn settle(&mut self, part: &Part, budget: &mut Budget<'_>) -> Result<(), Stop> {
        let count = self.scores.len();
        // One sweep in the order of the states does it, and one more for each cycle that matters.
        while self.first_lowered < count {
            budget.work(count + part.edges.len())?;
            let mut next_sweep = count;
            for state in self.first_lowered..count {
                if !std::mem::take(&mut self.is_lowered[state]) {
                    continue;
                }
                for (id, edge) in part.edges_from(state) {
                    let (to, score) = (edge.to.index(), self.scores[state] + edge.price);
                    if score < self.scores[to] {
                        self.scores[to] = score;
                        self.links[to] = Link::Model(id);
                        self.is_lowered[to] = true;
                        if to < state {
                            next_sweep = next_sweep.min(to);
                        }
                    }
                }
            }
            self.first_lowered = next_sweep;
        }
        self.cap(part);
        Ok(())
    }

    /// Lowers each score to its [cap](Part::cap), so that columns recur.
    ///
    /// Take the edge `p → q` with a gain of 1, and a score of 0 at `q`. With a score of 1 at `p`, a
    /// synchronous move only draws level with what `q` has. So it makes no difference whether `p` has
    /// 1 or 5, and 1 is stored. No alignment has that score. But as `q` only improves, and
    /// [`Self::offer`] is strict, no link ever leads back to it.
    fn cap(&mut self, part: &Part) {
        for state in (0..self.scores.len()).rev() {
            if state != part.end.index() {
                self.scores[state] = part.cap(state, &self.scores).min(self.scores[state]);
            }
        }
    }

    /// Drops the instances that can do no better than the state after their block, or the one before.
    pub(super) fn drop_overtaken(&mut self, plan: &Plan, memory: &Memory) {
        self.instances.retain(
            |&Candidate {
                 block, instance, ..
             }| {
                let (edge, bounds) = (&plan.block(block).edge, memory.tuple(instance.tuple).bounds);
                instance.score - bounds.max_gain < self.scores[edge.to.index()]
                    && instance.score - bounds.over_fresh
                        < self.scores[edge.from.index()] + edge.price
            },
        );
    }

    /// Stores the column and its links. Also says whether the column is new.
    pub(super) fn store(
        &mut self,
        plan: &Plan,
        part: PartId,
        memory: &mut Memory,
        budget: &mut Budget<'_>,
    ) -> Result<(Step, bool), Stop> {
        let change = self.scores[plan.part(part).end.index()];
        let instances = self.instances.iter().map(|candidate| candidate.instance);
        let (to, is_new) = memory.add_column(part, &self.scores, instances, change, budget)?;
        (self.links).extend(self.instances.iter().map(|candidate| candidate.link));
        let step = Step {
            part,
            to,
            change,
            states: self.scores.len() as u32,
            links: memory.add_links(&self.links, budget)?,
        };
        Ok((step, is_new))
    }
}
