//! What a label does to a column.

use super::draft::{Candidate, Draft};
use super::memory::{ColumnId, Instance, Link, Memory, StepId, TupleId, WORDS_PER_ENTRY};
use crate::alphabet::Label;
use crate::budget::{Budget, Stop};
use crate::plan::{Block, BlockId, EdgeId, Owner, Part, PartId, Plan, Score, UNBOUNDED};

/// Computes the steps that the memory lacks.
#[derive(Default)]
pub(super) struct Stepper {
    /// The most instances that one block may have. A step that needs more is given up.
    pub(super) max_instances: u16,
    /// The columns that wait for their step, each below those of its children.
    pending: Vec<ColumnId>,
    edges: Vec<EdgeId>,
    feeds: Vec<Feed>,
    draft: Draft,
    slots: Vec<ColumnId>,
    closing: Vec<u32>,
}

/// A child that can use the event.
#[derive(Clone, Copy)]
struct Feed {
    block: BlockId,
    /// The instance and its position in the column; `None` if the block begins.
    instance: Option<(u16, TupleId)>,
    /// The score of that instance before the event.
    score: Score,
    step: StepId,
}

impl Stepper {
    /// Gives each part its first column.
    pub(super) fn open(
        &mut self,
        plan: &Plan,
        memory: &mut Memory,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let mut unreached = Vec::new();
        for (index, part) in plan.parts.iter().enumerate() {
            unreached.resize(part.state_count(), UNBOUNDED);
            self.draft.begin(&unreached);
            self.draft.offer(Part::START.index(), 0, Link::Kept);
            self.draft.settle(part, budget)?;
            let (step, _) = (self.draft).store(plan, PartId::new(index), memory, budget)?;
            debug_assert_eq!(step.change, part.price);
            memory.openings.push(step);
            memory.assess(plan, step.to, budget)?;
        }
        Ok(())
    }

    /// Computes a step that is not known, after those of the children that it needs.
    pub(super) fn learn(
        &mut self,
        plan: &Plan,
        memory: &mut Memory,
        column: ColumnId,
        label: Label,
        budget: &mut Budget<'_>,
    ) -> Result<Option<StepId>, Stop> {
        self.pending.clear();
        self.pending.push(column);
        let mut step = None;
        while let Some(&column) = self.pending.last() {
            let waiting = self.pending.len();
            self.gather(plan, memory, column, label, budget)?;
            if self.pending.len() == waiting {
                step = self.advance(plan, memory, column, budget)?;
                budget.hold(WORDS_PER_ENTRY)?;
                memory.known_steps.insert((column, label), step);
                self.pending.pop();
            }
        }
        Ok(step)
    }

    /// Lists the edges and the children that can use the event. Columns of children whose step is
    /// not known go to `pending` instead.
    fn gather(
        &mut self,
        plan: &Plan,
        memory: &Memory,
        column: ColumnId,
        label: Label,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        self.edges.clear();
        self.feeds.clear();
        let waiting = self.pending.len();
        let column = memory.column(plan, column);
        let mut owners = 0;
        for owner in plan.owners(column.part, label) {
            owners += 1;
            let child = match owner {
                Owner::Edge(edge) => {
                    self.edges.push(edge);
                    continue;
                }
                Owner::Child(child) => child,
            };
            let block = plan.part(child).block;
            let (edge, slot) = (&plan.block(block).edge, plan.block(block).slot(child));
            let mut feed = |instance, score, inner| match memory.known_steps.get(&(inner, label)) {
                Some(&Some(step)) => self.feeds.push(Feed {
                    block,
                    instance,
                    score,
                    step,
                }),
                Some(None) => {}
                None if self.pending[waiting..].contains(&inner) => {}
                None => self.pending.push(inner),
            };
            // Beginning the block is of no use if an instance dominates that, or if it cannot improve
            // on the state after the block.
            let entry = column.scores[edge.from.index()];
            let mut may_begin = entry - edge.gain < column.scores[edge.to.index()];
            for (position, instance) in (0..).zip(column.instances()) {
                let tuple = memory.tuple(instance.tuple);
                if tuple.block != block {
                    continue;
                }
                may_begin &= instance.score + tuple.bounds.under_fresh > entry + edge.price;
                let inner = memory.slots(instance.tuple)[slot];
                if inner != ColumnId::CLOSED {
                    feed(Some((position, instance.tuple)), instance.score, inner);
                }
            }
            if may_begin {
                feed(None, entry + edge.price, memory.first_column(child));
            }
        }
        // Only the last of the two passes is paid, so a step costs the same whatever is known.
        if self.pending.len() > waiting {
            return Ok(());
        }
        budget.work(owners * (1 + column.instances().len()))
    }

    /// The step of a column whose `edges` and `feeds` are gathered.
    fn advance(
        &mut self,
        plan: &Plan,
        memory: &mut Memory,
        from: ColumnId,
        budget: &mut Budget<'_>,
    ) -> Result<Option<StepId>, Stop> {
        let column = memory.column(plan, from);
        let (part_id, part) = (column.part, plan.part(column.part));
        budget.work(column.scores.len())?;
        self.draft.begin(column.scores);
        for &id in &self.edges {
            let edge = part.edge(id);
            let score = column.scores[edge.from.index()] - edge.gain;
            self.draft.offer(edge.to.index(), score, Link::Sync(id));
        }
        if self.feeds.is_empty() && !self.draft.has_lowered_a_state() {
            return Ok(None);
        }
        let carried = (0..)
            .zip(column.instances())
            .map(|(position, instance)| Candidate {
                block: memory.tuple(instance.tuple).block,
                instance,
                link: Link::Carried(position),
            });
        self.draft.instances.extend(carried);
        for index in 0..self.feeds.len() {
            self.feed(plan, memory, self.feeds[index], budget)?;
        }
        if self.draft.has_lowered_a_state() {
            self.draft.settle(part, budget)?;
        }
        self.draft.drop_overtaken(plan, memory);
        if self.draft.instances.len() >= usize::from(u16::MAX) {
            return Err(Stop::TooManyInstances);
        }
        let (step, is_new) = self.draft.store(plan, part_id, memory, budget)?;
        if is_new && part_id != PartId::ROOT {
            memory.assess(plan, step.to, budget)?;
        }
        let is_idle = step.to == from && step.change == 0;
        Ok((!is_idle).then(|| memory.add_step(step)))
    }

    /// Adds the instance in which a child takes the event, unless another dominates it.
    fn feed(
        &mut self,
        plan: &Plan,
        memory: &mut Memory,
        feed: Feed,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let (block, step) = (plan.block(feed.block), *memory.step(feed.step));
        self.slots.clear();
        let link = match feed.instance {
            Some((position, tuple)) => {
                self.slots.extend_from_slice(memory.slots(tuple));
                Link::Fed(position, feed.step)
            }
            None => {
                let openings = &memory.openings[block.children.clone()];
                self.slots.extend(openings.iter().map(|opening| opening.to));
                Link::Begun(feed.step)
            }
        };
        self.slots[block.slot(step.part)] = step.to;
        let has_closed = self.close_predecessors(block, block.slot(step.part));
        let instance = Instance {
            tuple: memory.add_tuple(plan, feed.block, &self.slots, budget)?,
            score: feed.score + step.change,
        };
        self.draft
            .offer(block.edge.to.index(), instance.score, link);

        let instances = &mut self.draft.instances;
        if let (Some((position, _)), false) = (feed.instance, has_closed) {
            // The child could still skip the event, so the old instance is dominated.
            instances.retain(|old| !matches!(old.link, Link::Carried(from) if from == position));
        }
        let first = instances.partition_point(|old| old.block < feed.block);
        let mut end = instances.partition_point(|old| old.block <= feed.block);
        budget.work(instances.len())?;
        for old in &instances[first..end] {
            if memory.dominates(plan, old.instance, instance, budget)? {
                return Ok(());
            }
        }
        for index in (first..end).rev() {
            if memory.dominates(plan, instance, instances[index].instance, budget)? {
                instances.remove(index);
                end -= 1;
            }
        }
        if end - first >= usize::from(self.max_instances) {
            return Err(Stop::TooManyInstances);
        }
        let block = feed.block;
        instances.insert(
            end,
            Candidate {
                block,
                instance,
                link,
            },
        );
        Ok(())
    }

    /// Closes all children that must end before the one in `slot`, and says if any was open. Their
    /// scores count from their ends, so that costs nothing.
    fn close_predecessors(&mut self, block: &Block, slot: usize) -> bool {
        let Some(order) = &block.order else {
            return false;
        };
        let mut has_closed = false;
        self.closing.extend(order.predecessors.row(slot as u32));
        while let Some(earlier) = self.closing.pop() {
            let column = std::mem::replace(&mut self.slots[earlier as usize], ColumnId::CLOSED);
            if column != ColumnId::CLOSED {
                has_closed = true;
                self.closing.extend(order.predecessors.row(earlier));
            }
        }
        has_closed
    }
}
