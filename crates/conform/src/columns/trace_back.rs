//! Reading the run off the links, from the last event to the first.
//!
//! A run is in each part at most once at a time, so one *cursor* for each part says where it is.
//! Each event is followed down through the parts that were fed with it.

use super::memory::{Link, Memory, StepId};
use crate::alignment::Move;
use crate::budget::Stop;
use crate::plan::{Action, Block, Edge, Part, PartId, Plan};

#[derive(Default)]
pub(super) struct Tracer {
    /// By part: the point, or after the points the thread, at which the run is in the part's
    /// current column. [`REWOUND`] once all its moves are written.
    cursors: Vec<u32>,
    /// The parts that have no event left and whose first model moves are still to be written. The
    /// latest in the run is on top.
    rewinding: Vec<PartId>,
    later: Vec<u32>,
}

const REWOUND: u32 = u32::MAX;
const ASTRAY: Stop = Stop::Broken("the links of an alignment do not lead back to the start");

impl Tracer {
    /// Writes the synchronous and model moves of the alignment into `run`. The `trail` has each
    /// event that changed the root's column, with its step.
    pub(super) fn trace_back(
        &mut self,
        plan: &Plan,
        memory: &Memory,
        trail: &[(u32, StepId)],
        run: &mut Vec<Move>,
    ) -> Result<(), Stop> {
        run.clear();
        self.rewinding.clear();
        self.cursors.resize(plan.parts.len(), REWOUND);
        self.cursors[PartId::ROOT.index()] = plan.part(PartId::ROOT).end.0;
        for &(event, step) in trail.iter().rev() {
            let mut next = Some(step);
            while let Some(step) = next {
                next = self.undo(plan, memory, event, step, run)?;
            }
            if !self.rewinding.is_empty() {
                self.rewind(plan, memory, 0, run)?;
            }
        }
        self.rewinding.push(PartId::ROOT);
        self.rewind(plan, memory, 0, run)?;
        run.reverse();
        Ok(())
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
        run: &mut Vec<Move>,
    ) -> Result<Option<StepId>, Stop> {
        let step = memory.step(step);
        let (part, links) = (plan.part(step.part), memory.links(step));
        let points = part.point_count() as u32;
        let mut cursor = self.cursors[step.part.index()];
        let (thread, inner) = loop {
            let earlier = match *links.get(cursor as usize).ok_or(ASTRAY)? {
                Link::Model(edge) => {
                    let depth = self.rewinding.len();
                    cursor = self.pass(plan, part.edge(edge), run);
                    if self.rewinding.len() > depth {
                        self.rewind(plan, memory, depth, run)?;
                    }
                    continue;
                }
                Link::Kept => cursor,
                Link::Carried(thread) => points + u32::from(thread),
                Link::Sync(edge) => {
                    let edge = part.edge(edge);
                    let Action::Activity(leaf) = edge.action else {
                        return Err(ASTRAY);
                    };
                    run.push(Move::Sync { event, leaf });
                    edge.from.0
                }
                Link::Begun(inner) => break (None, inner),
                Link::Fed(thread, inner) => break (Some(thread), inner),
            };
            self.cursors[step.part.index()] = earlier;
            return Ok(None);
        };

        let child = memory.step(inner).part;
        let block = plan.block(plan.part(child).block);
        if cursor < points {
            self.enter_from_behind(plan, block);
        }
        if block.order.is_some() {
            self.rewind_successors(plan, memory, block, child, run)?;
        }
        self.cursors[step.part.index()] = match thread {
            Some(thread) => points + u32::from(thread),
            None => {
                // The block began with this event. Blocks further down that did so too come to lie
                // on top of it, and are rewound first.
                (self.rewinding).extend(block.children.clone().map(PartId::new));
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
    fn pass(&mut self, plan: &Plan, edge: &Edge, run: &mut Vec<Move>) -> u32 {
        match edge.action {
            Action::Silent => {}
            Action::Activity(leaf) => run.push(Move::Model { leaf }),
            Action::Block(block) => {
                let block = plan.block(block);
                self.enter_from_behind(plan, block);
                (self.rewinding).extend(block.children.clone().map(PartId::new));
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
        run: &mut Vec<Move>,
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
                self.rewinding.push(part(slot));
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
        run: &mut Vec<Move>,
    ) -> Result<(), Stop> {
        while let Some(&id) = self.rewinding[depth..].last() {
            let cursor = self.cursors[id.index()];
            if cursor == Part::START.0 || cursor == REWOUND {
                self.cursors[id.index()] = REWOUND;
                self.rewinding.pop();
                continue;
            }
            let part = plan.part(id);
            let links = &memory.links(memory.openings[id.index()])[..part.point_count()];
            let Some(&Link::Model(edge)) = links.get(cursor as usize) else {
                return Err(ASTRAY);
            };
            self.cursors[id.index()] = self.pass(plan, part.edge(edge), run);
        }
        Ok(())
    }
}
