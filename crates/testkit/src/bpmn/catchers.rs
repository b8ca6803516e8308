//! Which event catches what is thrown, and what else sets an event off.

use super::diagram::{Exception, Kind, NodeId, Trigger};
use super::structure::Structure;

impl<'a> Structure<'a> {
    /// The exception that an event throws. Only an escalation lets the token go on.
    pub(super) fn thrown(&self, event: NodeId) -> Option<(Exception, &'a Option<String>)> {
        let node = &self.diagram[event];
        let thrown = node.triggers.iter().find_map(|trigger| match trigger {
            Trigger::Exception(exception, code) => Some((*exception, code)),
            _ => None,
        });
        let acts =
            |exception| exception == Exception::Escalation || self[event].ways_out.is_empty();
        thrown.filter(|thrown| matches!(node.kind, Kind::End | Kind::Throw) && acts(thrown.0))
    }

    /// The event subprocess that an event starts, if it does.
    pub(super) fn started_by(&self, event: NodeId) -> Option<NodeId> {
        let node = &self.diagram[event];
        let scope = node.scope.filter(|_| node.kind == Kind::Start);
        scope.filter(|&scope| self.diagram[scope].kind == Kind::EventSubprocess)
    }

    /// Looks outwards from a throw: at each scope's event subprocesses, then at its boundary.
    pub(super) fn catchers(&self, throw: NodeId) -> Vec<NodeId> {
        let Some((exception, code)) = self.thrown(throw) else {
            return Vec::new();
        };
        let diagram = self.diagram;
        for (child, scope) in diagram.ancestry(throw).zip(diagram.ancestry(throw).skip(1)) {
            let mut starts = Vec::from_iter(diagram.node_ids());
            starts.retain(|&event| {
                diagram[child].kind != Kind::EventSubprocess
                    && (self.started_by(event)).is_some_and(|it| diagram[it].scope == Some(scope))
            });
            for events in [&starts, &self[scope].boundary_events] {
                for wanted in [code.clone(), None] {
                    let wanted = Trigger::Exception(exception, wanted);
                    let mut found = events.clone();
                    found.retain(|&event| diagram[event].triggers.contains(&wanted));
                    if !found.is_empty() {
                        return found;
                    }
                }
            }
        }
        Vec::new()
    }

    pub(super) fn needs_throw(&self, event: NodeId) -> bool {
        let mut triggers = self.diagram[event].triggers.iter();
        (self.diagram.node_ids()).any(|throw| self[throw].catchers.contains(&event))
            && triggers.all(|trigger| matches!(trigger, Trigger::Exception(..)))
    }
}
