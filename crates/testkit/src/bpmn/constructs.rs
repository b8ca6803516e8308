//! Which constructs a diagram has, so that a test can tell what it has covered.

use std::collections::BTreeMap;

use super::diagram::{Exception, Guard, Kind, NodeId, Repeat, Trigger};
use super::oracle::Oracle;

/// Something beyond tasks and exclusive and parallel gateways that has an exact meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "BPMN's own words")]
pub enum Construct {
    Message,
    MessageStart,
    TaskThatAwaitsItsReply,
    EventBasedGateway,
    InclusiveJoin,
    Terminate,
    CaughtError,
    CaughtEscalation,
    CaughtCancel,
    UncaughtThrow,
    BoundaryEventOnTask,
    BoundaryEventOnSubprocess,
    InterruptingEventSubprocess,
    NonInterruptingTimer,
    SeveralDefinitions,
    ConditionAfterEvent,
    ActivityWithoutIncomingFlow,
    Link,
    LoopMarker,
}

impl Construct {
    /// How many there are.
    pub const COUNT: usize = Self::LoopMarker as usize + 1;
}

impl Oracle<'_> {
    /// The diagram's constructs, and for each whether it occurs in a loop. One that leaves its
    /// scope is in a loop if that scope is.
    pub fn constructs(&self) -> BTreeMap<Construct, bool> {
        let mut found = BTreeMap::new();
        for node in self.game.diagram.node_ids() {
            for construct in self.constructs_at(node) {
                *found.entry(construct).or_default() |= self.game.is_in_loop(node);
            }
        }
        found
    }

    fn constructs_at(&self, id: NodeId) -> Vec<Construct> {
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
        let tests = [
            (Message, around.awaits_message),
            (
                MessageStart,
                around.awaits_message && node.kind == Kind::Start,
            ),
            (TaskThatAwaitsItsReply, around.awaits_reply),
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
        ];
        let found = tests.into_iter().filter(|test| test.1);
        found.map(|test| test.0).collect()
    }
}
