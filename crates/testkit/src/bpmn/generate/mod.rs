//! Random diagrams, grown from blocks that are sound by themselves.

mod compensation;
mod events;
mod messages;
mod slips;

use fastrand::Rng;

use super::diagram::{Diagram, Exception, Guard, Kind, NodeId, Trigger};
use super::structure::Structure;
use crate::{below, split};

/// A well-formed diagram of about `size` tasks, with any of the constructs that the oracle plays.
/// About half are sound.
pub fn random_diagram(seed: u64, size: usize) -> Diagram {
    let mut rng = Rng::with_seed(seed);
    // Constructs can meet in a way that has no meaning, such as a cancellation outside a transaction
    // in a pool with handlers. That is rare, and the diagram is then grown anew.
    loop {
        let diagram = grow(rng.fork(), size);
        if Structure::of(&diagram).is_ok() {
            return diagram;
        }
    }
}

fn grow(rng: Rng, size: usize) -> Diagram {
    let mut grower = Grower {
        rng,
        diagram: Diagram::default(),
        tasks: 0,
        handler_percent: 0,
        behind_merges: Vec::new(),
    };
    let pools = grower.one_of(&[1, 1, 1, 1, 2, 2, 2, 2, 3]);
    for size in split(&mut grower.rng, size.max(pools), pools) {
        let pool = grower.node(Kind::Pool, None);
        grower.fill(pool, size, pools > 1);
    }
    grower.add_messages();
    slips::add_slips(&mut grower.rng, &mut grower.diagram);
    grower.diagram
}

struct Grower {
    rng: Rng,
    diagram: Diagram,
    tasks: u8,
    /// How likely the next activity is to get a compensation handler.
    handler_percent: u32,
    /// The tasks that get two tokens from a parallel split and an exclusive merge.
    behind_merges: Vec<NodeId>,
}

/// A piece that one flow enters and one flow leaves.
#[derive(Clone, Copy)]
struct Block {
    first: NodeId,
    last: NodeId,
}

impl Grower {
    /// The content of a pool or subprocess.
    fn fill(&mut self, scope: NodeId, mut size: usize, has_partners: bool) {
        if size > 1 && self.chance(15) {
            size -= 1;
            self.event_subprocess(scope);
        }
        let body = match below(&mut self.rng, 16) {
            0..=1 if has_partners => self.rework(scope, size),
            2 if has_partners => self.unsafe_merge(scope, size),
            _ => self.block(scope, size),
        };
        match below(&mut self.rng, 12) {
            0 if self.diagram.flows.iter().all(|flow| flow.to != body.first) => {}
            1 => {
                let merge = self.node(Kind::Exclusive, Some(scope));
                let [one, other] = [(); 2].map(|()| self.node(Kind::Start, Some(scope)));
                let task = self.task(scope);
                self.chain(&[one, task, merge, body.first]);
                self.chain(&[other, merge]);
            }
            _ => {
                let start = self.node(Kind::Start, Some(scope));
                self.chain(&[start, body.first]);
            }
        }
        if self.chance(5) {
            self.task(scope);
        }
        if self.chance(90) {
            let end = self.end(scope, 15);
            self.chain(&[body.last, end]);
        }
    }

    fn block(&mut self, scope: NodeId, size: usize) -> Block {
        if size <= 1 {
            return self.step(scope);
        }
        match below(&mut self.rng, 25) {
            0..=4 => {
                let sizes = split(&mut self.rng, size, 2);
                let [head, tail] = [0, 1].map(|i| self.block(scope, sizes[i]));
                self.join_in_sequence(scope, head, tail)
            }
            5..=6 => self.branches(scope, size, Kind::Exclusive, Kind::Exclusive),
            7..=8 => self.branches(scope, size, Kind::Parallel, Kind::Parallel),
            9..=11 => {
                let kinds = [Kind::Inclusive, Kind::Inclusive, Kind::Task, Kind::Catch];
                let fork = self.one_of(&[&kinds[..], &[Kind::Parallel, Kind::Exclusive]].concat());
                self.branches(scope, size, fork, Kind::Inclusive)
            }
            12 => self.branches(scope, size, Kind::EventBased, Kind::Exclusive),
            13..=14 => self.rework(scope, size),
            15..=16 => self.side_exit(scope, size),
            20 => self.caught_twice(scope, size),
            17..=19 if self.handler_percent == 0 => self.compensated(scope, size),
            _ => {
                let subprocess = self.node(Kind::Subprocess, Some(scope));
                self.fill(subprocess, size - 1, false);
                self.with_markers(subprocess, 80)
            }
        }
    }

    fn step(&mut self, scope: NodeId) -> Block {
        if self.chance(2) {
            return self.throwing_subprocess(scope);
        }
        let task = self.task(scope);
        let block = self.with_markers(task, 12);
        if self.chance(85) {
            return block;
        }
        let kind = self.one_of(&[Kind::Catch, Kind::Throw]);
        let event = self.node(kind, Some(scope));
        let trigger = match kind {
            Kind::Throw if self.chance(70) => self.exception(&[Exception::Escalation]),
            _ => Trigger::Message,
        };
        self.diagram[event].triggers.push(trigger);
        self.chain(&[block.last, event]);
        Block {
            first: block.first,
            last: event,
        }
    }

    fn join_in_sequence(&mut self, scope: NodeId, head: Block, tail: Block) -> Block {
        if self.chance(10) {
            let [throw, catch] = [Kind::Throw, Kind::Catch].map(|it| self.node(it, Some(scope)));
            for event in [throw, catch] {
                let link = Trigger::Link(self.diagram[throw].id.clone());
                self.diagram[event].triggers.push(link);
            }
            self.chain(&[head.last, throw]);
            self.chain(&[catch, tail.first]);
        } else {
            self.chain(&[head.last, tail.first]);
        }
        Block {
            first: head.first,
            last: tail.last,
        }
    }

    fn branches(&mut self, scope: NodeId, size: usize, fork: Kind, mut join: Kind) -> Block {
        // A task merges like an exclusive gateway.
        if join == Kind::Exclusive && self.chance(20) {
            join = Kind::Task;
        }
        let [first, last] = [fork, join].map(|kind| self.node(kind, Some(scope)));
        let ways = if size > 2 && self.chance(25) { 3 } else { 2 };
        let mut may_default = fork != Kind::Parallel && fork != Kind::EventBased;
        for size in split(&mut self.rng, size, ways) {
            let mut target = last;
            if self.chance(88) {
                let branch = self.block(scope, size);
                self.chain(&[branch.last, last]);
                target = branch.first;
            }
            if fork == Kind::EventBased && (target == last || self.chance(80)) {
                let event = self.node(Kind::Catch, Some(scope));
                self.diagram[event].triggers.push(Trigger::Message);
                self.chain(&[event, target]);
                target = event;
            }
            let guard = match fork {
                _ if may_default && self.chance(20) => Guard::Default,
                Kind::Task | Kind::Catch | Kind::Inclusive if self.chance(70) => Guard::Condition,
                _ => Guard::Always,
            };
            may_default &= guard != Guard::Default;
            self.diagram.connect(first, target, guard);
        }
        self.ensure_task(scope, Block { first, last })
    }

    fn rework(&mut self, scope: NodeId, size: usize) -> Block {
        let merge = self.one_of(&[
            Kind::Exclusive,
            Kind::Exclusive,
            Kind::Inclusive,
            Kind::Task,
        ]);
        let [first, last] = [merge, Kind::Exclusive].map(|kind| self.node(kind, Some(scope)));
        let has_redo = size > 1 && self.chance(30);
        let body = self.block(scope, size - usize::from(has_redo));
        self.chain(&[first, body.first]);
        self.chain(&[body.last, last]);
        if has_redo {
            let redo = self.task(scope);
            self.chain(&[last, redo, first]);
        } else {
            self.chain(&[last, first]);
        }
        Block { first, last }
    }

    /// A parallel split and an exclusive merge, so that the task after them runs twice.
    fn unsafe_merge(&mut self, scope: NodeId, size: usize) -> Block {
        let [first, merge] = [Kind::Parallel, Kind::Exclusive].map(|it| self.node(it, Some(scope)));
        let (branch, last) = (self.block(scope, size - 1), self.task(scope));
        self.chain(&[first, branch.first]);
        self.chain(&[branch.last, merge, last]);
        self.chain(&[first, merge]);
        self.behind_merges.push(last);
        Block { first, last }
    }

    /// A block after which a branch may go off to an end of its own.
    fn side_exit(&mut self, scope: NodeId, size: usize) -> Block {
        let sizes = split(&mut self.rng, size, 2);
        let [body, branch] = [0, 1].map(|i| self.block(scope, sizes[i]));
        let kind = self.one_of(&[Kind::Exclusive, Kind::Exclusive, Kind::Parallel]);
        let fork = self.node(kind, Some(scope));
        let end = self.end(scope, 75);
        self.chain(&[body.last, fork, branch.first]);
        self.chain(&[branch.last, end]);
        Block {
            first: body.first,
            last: fork,
        }
    }

    /// A subprocess without a task would be a task itself.
    fn ensure_task(&mut self, scope: NodeId, block: Block) -> Block {
        if !self
            .diagram
            .all(|node| node.scope == Some(scope) && node.is_activity())
            .is_empty()
        {
            return block;
        }
        let task = self.task(scope);
        self.chain(&[block.last, task]);
        Block {
            first: block.first,
            last: task,
        }
    }

    fn task(&mut self, scope: NodeId) -> NodeId {
        self.node(Kind::Task, Some(scope))
    }

    fn node(&mut self, kind: Kind, scope: Option<NodeId>) -> NodeId {
        let node = self.diagram.add_new(kind, scope);
        if kind == Kind::Task {
            self.name(node);
        }
        node
    }

    fn name(&mut self, activity: NodeId) {
        self.diagram[activity].name = char::from(b'A' + self.tasks % 26).to_string();
        // Now and then, the next activity gets the same name.
        self.tasks = self.tasks % 26 + u8::from(self.chance(95));
    }

    fn chain(&mut self, nodes: &[NodeId]) {
        for pair in nodes.windows(2) {
            self.diagram.connect(pair[0], pair[1], Guard::Always);
        }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[below(&mut self.rng, items.len())]
    }
}
