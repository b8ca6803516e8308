//! Which constructs a diagram has, so that a test can tell what it has covered.

use std::collections::{BTreeMap, BTreeSet};

use super::diagram::{Exception, Guard, Kind, NodeId, Repeat, Trigger};
use super::oracle::Oracle;
use super::state::Place;

/// Something beyond tasks and exclusive and parallel gateways that has an exact meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "BPMN's own words")]
pub enum Construct {
    Message,
    MessageStart,
    SeveralMessageStarts,
    RepeatedStart,
    InstantiatingTask,
    CalledPool,
    SenderInLoop,
    ReaderBehindUnsafeMerge,
    TaskThatAwaitsItsReply,
    TaskThatReceivesFirst,
    TasksThatWaitForEachOther,
    MessageThatNeedNotCome,
    ParallelMultipleEvent,
    EventBasedGateway,
    InclusiveJoin,
    Terminate,
    CaughtError,
    CaughtEscalation,
    CaughtCancel,
    UncaughtThrow,
    ShadowedCatcher,
    ThrowWithoutTasks,
    BoundaryEventOnTask,
    BoundaryEventOnSubprocess,
    InterruptingEventSubprocess,
    NonInterruptingTimer,
    SeveralDefinitions,
    CompensationThrow,
    CompensationWithoutWaiting,
    CompensationByCancel,
    NestedCompensation,
    OrderedCompensation,
    CompensationEventSubprocess,
    ConditionAfterEvent,
    ActivityWithoutIncomingFlow,
    Link,
    LoopMarker,
}

impl Construct {
    /// Every construct.
    pub const ALL: [Self; Self::LoopMarker as usize + 1] = [
        Self::Message,
        Self::MessageStart,
        Self::SeveralMessageStarts,
        Self::RepeatedStart,
        Self::InstantiatingTask,
        Self::CalledPool,
        Self::SenderInLoop,
        Self::ReaderBehindUnsafeMerge,
        Self::TaskThatAwaitsItsReply,
        Self::TaskThatReceivesFirst,
        Self::TasksThatWaitForEachOther,
        Self::MessageThatNeedNotCome,
        Self::ParallelMultipleEvent,
        Self::EventBasedGateway,
        Self::InclusiveJoin,
        Self::Terminate,
        Self::CaughtError,
        Self::CaughtEscalation,
        Self::CaughtCancel,
        Self::UncaughtThrow,
        Self::ShadowedCatcher,
        Self::ThrowWithoutTasks,
        Self::BoundaryEventOnTask,
        Self::BoundaryEventOnSubprocess,
        Self::InterruptingEventSubprocess,
        Self::NonInterruptingTimer,
        Self::SeveralDefinitions,
        Self::CompensationThrow,
        Self::CompensationWithoutWaiting,
        Self::CompensationByCancel,
        Self::NestedCompensation,
        Self::OrderedCompensation,
        Self::CompensationEventSubprocess,
        Self::ConditionAfterEvent,
        Self::ActivityWithoutIncomingFlow,
        Self::Link,
        Self::LoopMarker,
    ];
}

impl Oracle<'_> {
    /// The diagram's constructs, and for each whether it occurs in a loop. One that leaves its
    /// scope is in a loop if that scope is. Compensation counts only if a handler can become due.
    pub fn constructs(&self) -> BTreeMap<Construct, bool> {
        let mut found = BTreeMap::new();
        for node in self.game.diagram.node_ids() {
            let tests = [
                self.flow_tests(node),
                self.message_tests(node),
                self.compensation_tests(node),
            ];
            for (construct, _) in tests.concat().into_iter().filter(|test| test.1) {
                *found.entry(construct).or_default() |= self.game.is_in_loop(node);
            }
        }
        found
    }

    fn flow_tests(&self, id: NodeId) -> Vec<(Construct, bool)> {
        use Construct::*;
        let (game, diagram) = (&self.game, self.game.diagram);
        let (node, around) = (&diagram[id], &game[id]);
        let host = match node.kind {
            Kind::Boundary(host) => Some(diagram[host].kind),
            _ => None,
        };
        let thrown = game.thrown(id).map(|thrown| thrown.0);
        let caught = thrown.filter(|_| !around.catchers.is_empty());
        let has_condition =
            (around.ways_out.iter()).any(|&it| diagram[it].guard == Guard::Condition);
        let has_start = node.scope.is_some_and(|it| !game[it].starts.is_empty());
        let is_source = node.scope.is_some_and(|it| game[it].sources.contains(&id));
        let is_join = around.ways_in.len() > 1;
        let is_deadline = node.triggers == [Trigger::Deadline];
        let is_thrown_at = diagram.node_ids().any(|it| game[it].catchers.contains(&id));
        let is_catcher = host.is_some() || game.started_by(id).is_some();
        vec![
            (
                ShadowedCatcher,
                is_catcher && around.needs_throw && !is_thrown_at,
            ),
            (
                ThrowWithoutTasks,
                around.is_visible && node.kind != Kind::Task,
            ),
            (EventBasedGateway, node.kind == Kind::EventBased),
            (InclusiveJoin, node.kind == Kind::Inclusive && is_join),
            (Terminate, node.triggers.contains(&Trigger::Terminate)),
            (CaughtError, caught == Some(Exception::Error)),
            (CaughtEscalation, caught == Some(Exception::Escalation)),
            (CaughtCancel, caught == Some(Exception::Cancel)),
            (UncaughtThrow, thrown != caught),
            (BoundaryEventOnTask, host == Some(Kind::Task)),
            (BoundaryEventOnSubprocess, host == Some(Kind::Subprocess)),
            (
                InterruptingEventSubprocess,
                game.started_by(id).is_some() && node.interrupts,
            ),
            (NonInterruptingTimer, is_deadline && !node.interrupts),
            (SeveralDefinitions, node.triggers.len() > 1),
            (
                ConditionAfterEvent,
                node.kind == Kind::Catch && has_condition,
            ),
            (ActivityWithoutIncomingFlow, is_source && has_start),
            (Link, around.link.is_some()),
            (LoopMarker, node.repeat != Repeat::Once),
        ]
    }

    fn message_tests(&self, id: NodeId) -> Vec<(Construct, bool)> {
        use Construct::*;
        let (game, graph, diagram) = (&self.game, &self.graph, self.game.diagram);
        let (node, around, pool) = (&diagram[id], &game[id], diagram.pool(id));
        let (reads, sends) = (!around.inboxes.is_empty(), !around.sends_to.is_empty());
        let starts = &game[pool].starts;
        let flows_to_starts = diagram.messages.iter().filter(|it| starts.contains(&it.1));
        let starts_twice = || {
            let can_start = Vec::from_iter(
                graph
                    .edges
                    .iter()
                    .map(|edges| edges.iter().any(|it| it.node == id)),
            );
            let will_start = graph.leads_to(&can_start, |_| true);
            (graph.edges.iter().flatten()).any(|edge| edge.node == id && will_start[edge.to])
        };
        let gets_two_tokens =
            || (graph.states.iter()).any(|state| game.entrances(id).any(|it| state.count(it) > 1));
        let is_called = |process: &String| diagram.nodes.iter().any(|it| it.id == *process);
        vec![
            (Message, around.awaits_message),
            (MessageStart, game.starts_pool(id)),
            (
                SeveralMessageStarts,
                game.starts_pool(id) && flows_to_starts.count() > 1,
            ),
            (RepeatedStart, game.starts_pool(id) && starts_twice()),
            (InstantiatingTask, game.starts_pool(id) && node.instantiates),
            (CalledPool, node.calls.as_ref().is_some_and(is_called)),
            (SenderInLoop, sends && game.is_in_loop(id)),
            (ReaderBehindUnsafeMerge, reads && gets_two_tokens()),
            (TaskThatAwaitsItsReply, around.awaits_reply),
            (
                TaskThatReceivesFirst,
                node.kind == Kind::Task && reads && sends && !around.awaits_reply,
            ),
            (TasksThatWaitForEachOther, self.order.mutual.contains(&id)),
            (
                MessageThatNeedNotCome,
                reads && !around.awaits_message && node.kind != Kind::Task,
            ),
            (ParallelMultipleEvent, reads && node.needs_all),
        ]
    }

    fn compensation_tests(&self, id: NodeId) -> Vec<(Construct, bool)> {
        use Construct::*;
        let (game, diagram) = (&self.game, self.game.diagram);
        if game[id].undoes.is_empty() {
            return Vec::new();
        }
        let handlers = BTreeSet::from_iter(self.graph.places().filter_map(|place| match place {
            Place::Due { event, handler } if event == id => Some(handler),
            _ => None,
        }));
        let undone = Vec::from_iter(handlers.iter().filter_map(|&it| game[it].handles));
        let is_ordered =
            |&first: &NodeId| undone.iter().any(|&second| game.precedes(first, second));
        let runs = !handlers.is_empty();
        vec![
            (CompensationThrow, runs && diagram[id].is_compensation()),
            (
                CompensationWithoutWaiting,
                runs && !game.waits_for_handlers(id),
            ),
            (CompensationByCancel, runs && diagram[id].is_cancel()),
            (
                NestedCompensation,
                undone.iter().any(|it| !game[id].undoes.contains(it)),
            ),
            (OrderedCompensation, undone.iter().any(is_ordered)),
            (
                CompensationEventSubprocess,
                handlers
                    .iter()
                    .any(|&it| diagram[it].kind == Kind::EventSubprocess),
            ),
        ]
    }
}
