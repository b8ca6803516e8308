//! Reading the run off the links, from the last event to the first.
//!
//! A run is in each part at most once at a time, so one *cursor* for each part says where it is.
//! Each event is followed down through the parts that were fed with it.

use super::memory::{ColumnId, Link, Memory, StepId};
use crate::alignment::Move;
use crate::budget::Stop;
use crate::plan::{Action, Block, Edge, Part, PartId, Plan};
use crate::run::{Mark, Run};

#[derive(Default)]
pub(super) struct Tracer {
    /// By part: the state, or after the states the instance, at which the run is in the part's
    /// current column. [`REWOUND`] once all its moves are written.
    cursors: Vec<u32>,
    /// The parts that have no event left and whose first model moves are still to be written. The
    /// latest in the run is on top.
    rewinding: Vec<Rewinding>,
    later: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Rewinding {
    Part(PartId),
    /// It lies below the children of its block, and so is written after all their moves.
    Beginning(Mark),
}

const REWOUND: u32 = u32::MAX;
const ASTRAY: Stop = Stop::Broken("the links of an alignment do not lead back to the start");

impl Tracer {
    /// Writes the model side of the alignment into `run`. The `trail` has each event that changed
    /// the root's column, with its step. A prefix alignment is to `stop_in` the last such column.
    pub(super) fn trace_back(
        &mut self,
        plan: &Plan,
        memory: &Memory,
        trail: &[(u32, StepId)],
        stop_in: Option<ColumnId>,
        run: &mut Run,
    ) -> Result<(), Stop> {
        run.clear();
        self.rewinding.clear();
        self.cursors.resize(plan.parts.len(), REWOUND);
        match stop_in {
            Some(column) => self.stop_in(plan, memory, column)?,
            None => self.cursors[PartId::ROOT.index()] = plan.part(PartId::ROOT).end.0,
        }
        for &(event, step) in trail.iter().rev() {
            let mut next = Some(step);
            while let Some(step) = next {
                next = self.undo(plan, memory, event, step, run)?;
            }
            if !self.rewinding.is_empty() {
                self.rewind(plan, memory, 0, run)?;
            }
        }
        self.rewinding.push(Rewinding::Part(PartId::ROOT));
        self.rewind(plan, memory, 0, run)?;
        run.reverse();
        Ok(())
    }

    /// Puts the cursors where stopping is best, in the root's column and in those inside it.
    fn stop_in(&mut self, plan: &Plan, memory: &Memory, root: ColumnId) -> Result<(), Stop> {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            let (column, best) = (memory.column(plan, id), -memory.gain_by_stopping(plan, id));
            let (part, scores) = (plan.part(column.part), column.scores);
            // No alignment has a capped score. If one is the best, a later state has it too.
            let is_real =
                |state| state == part.end.index() || scores[state] < part.cap(state, scores);
            if let Some(state) = (0..scores.len()).find(|&it| scores[it] == best && is_real(it)) {
                self.cursors[column.part.index()] = state as u32;
                continue;
            }
            let mut instances = column.instances().enumerate();
            let found = instances.find(|&(_, it)| memory.score_on_stopping(it) == best);
            let (position, instance) = found.ok_or(ASTRAY)?;
            self.cursors[column.part.index()] = (scores.len() + position) as u32;
            let block = plan.block(memory.tuple(instance.tuple).block);
            let slots = memory.slots(instance.tuple);
            let is_closed = |&slot: &u32| slots[slot as usize] == ColumnId::CLOSED;
            for (slot, child) in (0..).zip(block.children.clone()) {
                let mut before = block.order.iter().flat_map(|it| it.predecessors.row(slot));
                if is_closed(&slot) {
                    self.cursors[child] = plan.parts[child].end.0;
                } else if before.all(is_closed) {
                    pending.push(slots[slot as usize]);
                } else {
                    // It has had no event, and may not move before the others have ended.
                    self.cursors[child] = REWOUND;
                }
            }
        }
        Ok(())
    }

    fn leave_to_rewind(&mut self, block: &Block) {
        let beginning = block.recurring.map(Mark::Begins);
        self.rewinding.extend(beginning.map(Rewinding::Beginning));
        let children = block.children.clone().map(PartId::new);
        self.rewinding.extend(children.map(Rewinding::Part));
    }

    /// Moves the cursor of a part to its column before a step. Returns the step of the child that
    /// got the event, if one did.
    #[inline]
    fn undo(
        &mut self,
        plan: &Plan,
        memory: &Memory,
        event: u32,
        step: StepId,
        run: &mut Run,
    ) -> Result<Option<StepId>, Stop> {
        let step = memory.step(step);
        let (links, states) = (memory.links(step), step.states);
        let edge_of = |id| plan.part(step.part).edge(id);
        let mut cursor = self.cursors[step.part.index()];
        let (instance, inner) = loop {
            let earlier = match *links.get(cursor as usize).ok_or(ASTRAY)? {
                Link::Model(edge) => {
                    let depth = self.rewinding.len();
                    cursor = self.pass(plan, edge_of(edge), run);
                    if self.rewinding.len() > depth {
                        self.rewind(plan, memory, depth, run)?;
                    }
                    continue;
                }
                Link::Kept => cursor,
                Link::Carried(instance) => states + u32::from(instance),
                Link::Sync(edge) => {
                    let edge = edge_of(edge);
                    let Action::Activity(leaf) = edge.action else {
                        return Err(ASTRAY);
                    };
                    run.moves.push(Move::Sync { event, leaf });
                    edge.from.0
                }
                Link::Begun(inner) => break (None, inner),
                Link::Fed(instance, inner) => break (Some(instance), inner),
            };
            self.cursors[step.part.index()] = earlier;
            return Ok(None);
        };

        // Mostly the block is under way both before and after, and only the cursor moves.
        if let Some(instance) = instance
            && cursor >= states
            && !plan.has_order
        {
            self.cursors[step.part.index()] = states + u32::from(instance);
            return Ok(Some(inner));
        }
        let child = memory.step(inner).part;
        let block = plan.block(plan.part(child).block);
        if cursor < states {
            self.enter_from_behind(plan, block);
        }
        if block.order.is_some() {
            self.rewind_successors(plan, memory, block, child, run)?;
        }
        self.cursors[step.part.index()] = match instance {
            Some(instance) => states + u32::from(instance),
            None => {
                // The block began with this event. Blocks further down that did so too come to lie
                // on top of it, and are rewound first.
                self.leave_to_rewind(block);
                block.edge.from.0
            }
        };
        Ok(Some(inner))
    }

    fn enter_from_behind(&mut self, plan: &Plan, block: &Block) {
        for child in block.children.clone() {
            self.cursors[child] = plan.parts[child].end.0;
        }
    }

    /// Goes back over an edge without an event, and returns its source. A block is left to `rewind`.
    #[inline]
    fn pass(&mut self, plan: &Plan, edge: &Edge, run: &mut Run) -> u32 {
        match edge.action {
            Action::Silent => {}
            Action::Mark(mark) => run.mark(mark),
            Action::Activity(leaf) => run.moves.push(Move::Model { leaf }),
            Action::Block(block) => {
                let block = plan.block(block);
                self.enter_from_behind(plan, block);
                self.leave_to_rewind(block);
            }
        }
        edge.from.0
    }

    /// Rewinds the children that must follow `child`, before any of its own moves are written.
    fn rewind_successors(
        &mut self,
        plan: &Plan,
        memory: &Memory,
        block: &Block,
        child: PartId,
        run: &mut Run,
    ) -> Result<(), Stop> {
        let Some(order) = &block.order else {
            return Ok(());
        };
        // Depth first, so that each is rewound after all that follow it.
        self.later.clear();
        self.later.push(block.slot(child) as u32);
        while let Some(&slot) = self.later.last() {
            let part = |slot: u32| PartId::new(block.children.start + slot as usize);
            let is_open = |&&slot: &&u32| self.cursors[part(slot).index()] != REWOUND;
            if let Some(&open) = order.successors.row(slot).iter().find(is_open) {
                self.later.push(open);
                continue;
            }
            self.later.pop();
            if part(slot) != child {
                let depth = self.rewinding.len();
                self.rewinding.push(Rewinding::Part(part(slot)));
                self.rewind(plan, memory, depth, run)?;
            }
        }
        Ok(())
    }

    /// Leads the parts in `rewinding` above `depth` back to their starts, in their first columns.
    fn rewind(
        &mut self,
        plan: &Plan,
        memory: &Memory,
        depth: usize,
        run: &mut Run,
    ) -> Result<(), Stop> {
        while let Some(&top) = self.rewinding[depth..].last() {
            let id = match top {
                Rewinding::Part(id) => id,
                Rewinding::Beginning(mark) => {
                    run.mark(mark);
                    self.rewinding.pop();
                    continue;
                }
            };
            let cursor = self.cursors[id.index()];
            if cursor == Part::START.0 || cursor == REWOUND {
                self.cursors[id.index()] = REWOUND;
                self.rewinding.pop();
                continue;
            }
            let part = plan.part(id);
            let links = &memory.links(&memory.openings[id.index()])[..part.state_count()];
            let Some(&Link::Model(edge)) = links.get(cursor as usize) else {
                return Err(ASTRAY);
            };
            self.cursors[id.index()] = self.pass(plan, part.edge(edge), run);
        }
        Ok(())
    }
}
