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

    /// The event subprocess that an event starts, unless that is a compensation handler.
    pub(super) fn started_by(&self, event: NodeId) -> Option<NodeId> {
        let node = &self.diagram[event];
        let scope = (node.scope).filter(|_| node.kind == Kind::Start && !node.is_compensation());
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

    /// Whether one of an event's definitions can set it off with no event of the diagram behind it.
    pub(super) fn comes_unprompted(&self, event: NodeId, trigger: &Trigger) -> bool {
        let Trigger::Exception(exception, _) = trigger else {
            return true;
        };
        // An exception that no event throws is one that a task raises.
        let mut throws = self.diagram.node_ids();
        !throws.any(|throw| self[throw].catchers.contains(&event))
            && (*exception == Exception::Cancel || !self.is_shadowed(event, trigger))
    }

    /// Whether it is a catcher that nothing but a throw sets off.
    pub(super) fn needs_throw(&self, event: NodeId) -> bool {
        let triggers = &self.diagram[event].triggers;
        !triggers.is_empty() && !triggers.iter().any(|it| self.comes_unprompted(event, it))
    }

    /// Whether all that a task could raise for this event is caught further in.
    fn is_shadowed(&self, event: NodeId, raised: &Trigger) -> bool {
        match (self.diagram[event].kind, self.started_by(event)) {
            (Kind::Boundary(host), _) => self.keeps_inside(host, raised),
            // The event subprocesses of one scope are equally near, and do not shadow each other.
            (_, Some(own)) => {
                (self.diagram[own].scope).is_some_and(|it| self.activities_catch(it, raised))
            }
            _ => false,
        }
    }

    /// Whether an activity is a subprocess that lets no such exception out.
    fn keeps_inside(&self, activity: NodeId, raised: &Trigger) -> bool {
        let diagram = self.diagram;
        let inner =
            diagram.all(|it| it.kind == Kind::EventSubprocess && it.scope == Some(activity));
        let mut starts = inner.iter().flat_map(|&it| &self[it].starts);
        if starts.any(|&start| self.catches_all(start, raised)) {
            return true;
        }
        // The event subprocesses that are for something else are activities too, and can fail.
        let mut others = inner.iter().filter(|&&it| self[it].handles.is_none());
        self.activities_catch(activity, raised) && others.all(|&it| self.keeps_inside(it, raised))
    }

    /// Whether a scope has activities, and such an exception gets past none of them.
    fn activities_catch(&self, scope: NodeId, raised: &Trigger) -> bool {
        let activities = self.activities_in(scope);
        let catches = |&activity: &NodeId| {
            let mut events = self[activity].boundary_events.iter();
            events.any(|&event| self.catches_all(event, raised))
                || self.keeps_inside(activity, raised)
        };
        !activities.is_empty() && activities.iter().all(catches)
    }

    fn catches_all(&self, event: NodeId, raised: &Trigger) -> bool {
        (self.diagram[event].triggers.iter()).any(|caught| match (caught, raised) {
            (Trigger::Exception(caught, None), Trigger::Exception(raised, _)) => caught == raised,
            _ => caught == raised,
        })
    }
}
