//! Random diagrams, grown from blocks that are sound by themselves.

use fastrand::Rng;

use super::diagram::{Diagram, Exception, Flow, Guard, Kind, NodeId, Repeat, Trigger};
use super::vary;
use crate::{below, pick, split};

/// A well-formed diagram of about `size` tasks, with any of the constructs that have an exact
/// meaning. About half are sound.
pub fn random_diagram(seed: u64, size: usize) -> Diagram {
    let mut grower = Grower {
        rng: Rng::with_seed(seed),
        diagram: Diagram::default(),
        tasks: 0,
    };
    let pools = grower.one_of(&[1, 1, 1, 1, 2, 2, 2, 3]);
    for size in split(&mut grower.rng, size.max(pools), pools) {
        let pool = grower.node(Kind::Pool, None);
        grower.fill(pool, size);
    }
    let Grower {
        mut rng,
        mut diagram,
        ..
    } = grower;
    vary::add_messages(&mut rng, &mut diagram);
    vary::add_slips(&mut rng, &mut diagram);
    diagram
}

struct Grower {
    rng: Rng,
    diagram: Diagram,
    tasks: u8,
}

/// A piece that one flow enters and one flow leaves.
#[derive(Clone, Copy)]
struct Block {
    first: NodeId,
    last: NodeId,
}

impl Grower {
    /// The content of a pool or subprocess.
    fn fill(&mut self, scope: NodeId, mut size: usize) {
        if size > 1 && self.chance(15) {
            size -= 1;
            self.event_subprocess(scope);
        }
        let body = self.block(scope, size);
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
        match below(&mut self.rng, 20) {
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
            _ => {
                let subprocess = self.node(Kind::Subprocess, Some(scope));
                self.fill(subprocess, size - 1);
                self.with_markers(subprocess, 80)
            }
        }
    }

    fn step(&mut self, scope: NodeId) -> Block {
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
            self.connect(first, target, guard);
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
        let has_redo = self.chance(30);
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

    /// Gives an activity a loop marker and boundary events, each by chance.
    fn with_markers(&mut self, activity: NodeId, mut event_percent: u32) -> Block {
        let scope = self.diagram[activity].scope;
        if self.chance(10) {
            self.diagram[activity].repeat = self.one_of(&[Repeat::OnceOrMore, Repeat::ZeroOrMore]);
        }
        let mut last = activity;
        while let Some(scope) = scope.filter(|_| self.chance(event_percent)) {
            event_percent /= 3;
            let event = self.node(Kind::Boundary(activity), Some(scope));
            self.arm(event, activity);
            let handler = self.task(scope);
            self.chain(&[event, handler]);
            if self.chance(50) {
                let end = self.end(scope, 30);
                self.chain(&[handler, end]);
            } else {
                let is_choice = self.diagram[event].interrupts && self.chance(80);
                let kind = if is_choice {
                    Kind::Exclusive
                } else {
                    Kind::Inclusive
                };
                let merge = self.node(kind, Some(scope));
                self.chain(&[handler, merge]);
                self.chain(&[last, merge]);
                last = merge;
            }
        }
        Block {
            first: activity,
            last,
        }
    }

    fn event_subprocess(&mut self, scope: NodeId) {
        let handler = self.node(Kind::EventSubprocess, Some(scope));
        let start = self.node(Kind::Start, Some(handler));
        self.arm(start, handler);
        let task = self.task(handler);
        let end = self.end(handler, 20);
        self.chain(&[start, task, end]);
    }

    /// Says what sets off an event that guards `scope`, often something that is thrown inside.
    fn arm(&mut self, event: NodeId, scope: NodeId) {
        let diagram = &self.diagram;
        let inside = diagram.node_ids().filter(|&node| {
            matches!(diagram[node].kind, Kind::End | Kind::Throw)
                && diagram.ancestry(node).any(|outer| outer == scope)
        });
        let thrown = inside.flat_map(|node| diagram[node].triggers.clone());
        let thrown = Vec::from_iter(thrown.filter(|it| matches!(it, Trigger::Exception(..))));
        let mut triggers = match pick(&mut self.rng, &thrown) {
            Some(Trigger::Exception(exception, code)) if self.chance(75) => {
                let is_escalation = exception == Exception::Escalation;
                self.diagram[event].interrupts = !is_escalation || self.chance(60);
                vec![Trigger::Exception(
                    exception,
                    code.filter(|_| self.chance(70)),
                )]
            }
            _ if self.chance(35) => {
                vec![self.exception(&[Exception::Error, Exception::Escalation])]
            }
            _ if self.chance(40) => vec![Trigger::Message],
            _ => {
                self.diagram[event].interrupts = self.chance(35);
                vec![Trigger::Deadline]
            }
        };
        if self.diagram[event].interrupts && self.chance(10) {
            triggers.push(Trigger::Message);
        }
        self.diagram[event].triggers = triggers;
    }

    /// An end event that terminates or throws in `percent` of all cases.
    fn end(&mut self, scope: NodeId, percent: u32) -> NodeId {
        use Exception::{Cancel, Error, Escalation};
        let end = self.node(Kind::End, Some(scope));
        if self.chance(percent) {
            let trigger = if self.chance(35) {
                Trigger::Terminate
            } else {
                self.exception(&[Error, Error, Error, Escalation, Escalation, Cancel])
            };
            self.diagram[end].triggers.push(trigger);
        }
        end
    }

    fn exception(&mut self, kinds: &[Exception]) -> Trigger {
        let kind = self.one_of(kinds);
        let code = self.one_of(&[None, Some("1"), Some("1"), Some("2")]);
        Trigger::Exception(
            kind,
            code.filter(|_| kind != Exception::Cancel)
                .map(str::to_owned),
        )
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
        let id = format!("n{}", self.diagram.nodes.len());
        let node = self.diagram.add(id, kind, scope);
        if kind == Kind::Task {
            self.diagram[node].name = char::from(b'A' + self.tasks % 26).to_string();
            // Now and then, the next task gets the same name.
            self.tasks = self.tasks % 26 + u8::from(self.chance(95));
        }
        node
    }

    fn chain(&mut self, nodes: &[NodeId]) {
        for pair in nodes.windows(2) {
            self.connect(pair[0], pair[1], Guard::Always);
        }
    }

    fn connect(&mut self, from: NodeId, to: NodeId, guard: Guard) {
        let id = format!("f{}", self.diagram.flows.len());
        self.diagram.flows.push(Flow {
            id,
            from,
            to,
            guard,
        });
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[below(&mut self.rng, items.len())]
    }
}
