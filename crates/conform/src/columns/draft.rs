//! A column while it is computed.

use super::memory::{Link, Memory, Step, Thread};
use crate::budget::{Budget, Stop};
use crate::plan::{BlockId, Part, PartId, Plan, Score};

#[derive(Default)]
pub(super) struct Draft {
    /// By point.
    scores: Vec<Score>,
    links: Vec<Link>,
    /// By point: whether its edges have yet to be followed. All false between two columns.
    is_lowered: Vec<bool>,
    first_lowered: usize,
    /// Sorted by block, and then by age.
    pub(super) threads: Vec<Candidate>,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) block: BlockId,
    pub(super) thread: Thread,
    pub(super) link: Link,
}

impl Draft {
    /// Begins with these scores, which no model move may improve, and without threads.
    pub(super) fn begin(&mut self, scores: &[Score]) {
        self.scores.clear();
        self.scores.extend_from_slice(scores);
        self.links.clear();
        self.links.resize(scores.len(), Link::Kept);
        self.is_lowered.clear();
        self.is_lowered.resize(scores.len(), false);
        self.first_lowered = scores.len();
        self.threads.clear();
    }

    /// Gives a point a score if that is strictly better. So of two equal ways the earlier stays.
    #[inline]
    pub(super) fn offer(&mut self, point: usize, score: Score, link: Link) {
        if score < self.scores[point] {
            self.scores[point] = score;
            self.links[point] = link;
            self.is_lowered[point] = true;
            self.first_lowered = self.first_lowered.min(point);
        }
    }

    pub(super) fn has_lowered_a_point(&self) -> bool {
        self.first_lowered < self.scores.len()
    }

    /// Follows model moves from the points that were lowered, and then caps the scores.
    pub(super) fn settle(&mut self, part: &Part, budget: &mut Budget<'_>) -> Result<(), Stop> {
        let count = self.scores.len();
        // One sweep in the order of the points does it, and one more for each cycle that matters.
        while self.first_lowered < count {
            budget.work(count + part.edges.len())?;
            let mut next_sweep = count;
            for point in self.first_lowered..count {
                if !std::mem::take(&mut self.is_lowered[point]) {
                    continue;
                }
                for (id, edge) in part.edges_from(point) {
                    let (to, score) = (edge.to.index(), self.scores[point] + edge.price);
                    if score < self.scores[to] {
                        self.scores[to] = score;
                        self.links[to] = Link::Model(id);
                        self.is_lowered[to] = true;
                        if to < point {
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

    /// Lowers each score to the highest at which its point could still be of no use.
    ///
    /// If no edge from a point can improve on its target, even with its full gain, then how far the
    /// point is behind makes no difference, and forgetting that makes columns recur. No alignment
    /// has the capped score. But as targets only improve, and [`Self::offer`] is strict, no link
    /// ever leads back to it.
    fn cap(&mut self, part: &Part) {
        for point in (0..self.scores.len()).rev() {
            if point != part.end.index() {
                let edges = part.edges_from(point);
                let needed = edges.map(|(_, edge)| self.scores[edge.to.index()] + edge.gain);
                self.scores[point] = needed.fold(Score::MIN, Score::max).min(self.scores[point]);
            }
        }
    }

    /// Drops the threads that promise no more than the point after their block, or the one before.
    pub(super) fn drop_overtaken(&mut self, plan: &Plan, memory: &Memory) {
        self.threads.retain(|&Candidate { block, thread, .. }| {
            let (edge, outlook) = (&plan.block(block).edge, memory.tuple(thread.tuple).outlook);
            thread.score - outlook.hope < self.scores[edge.to.index()]
                && thread.score - outlook.lead < self.scores[edge.from.index()] + edge.price
        });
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
        let threads = self.threads.iter().map(|candidate| candidate.thread);
        let (to, is_new) = memory.add_column(part, &self.scores, threads, change, budget)?;
        (self.links).extend(self.threads.iter().map(|candidate| candidate.link));
        let step = Step {
            part,
            to,
            change,
            links: memory.add_links(&self.links, budget)?,
        };
        Ok((step, is_new))
    }
}
