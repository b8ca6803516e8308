//! Processes as their file gives them, before ids are looked up.

use std::collections::HashMap;

use wf2powl_xml::{Error, quoted};

use super::index::{NodeId, ScopeId, Table};
use super::notes::{Note, Notes};

/// An error and its offset. Finding the line takes a pass over the file, so that is left to last.
pub(crate) type Refusal = (Error, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// Also a call activity, and a subprocess with no activity in it.
    Task,
    /// With the scope of its content.
    Subprocess(ScopeId),
    Start,
    Intermediate,
    Boundary,
    End,
    Exclusive,
    EventBased,
    Parallel,
    Inclusive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeat {
    Once,
    OnceOrMore,
    ZeroOrMore,
}

/// What an event throws or catches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    Link(Link),
    Terminate,
    /// With the id of the error or escalation, or else an empty one.
    Exception(Exception, String),
    Compensate(Compensate),
    Timer {
        fires_once: bool,
    },
    Signal,
    Message,
    /// A condition, or what no standard defines.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Compensate {
    /// The id of the one activity to compensate, or else an empty one.
    pub(crate) activity: String,
    /// Whether a throwing event keeps its token until the handlers have ended.
    pub(crate) waits: bool,
}

/// What is thrown outwards, to the nearest scope that catches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Exception {
    Error,
    Escalation,
    Cancel,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) name: String,
    /// The id of this definition, and the ids of those at the link's other end.
    pub(crate) id: String,
    pub(crate) partners: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    /// What messages call it.
    pub(crate) noun: &'static str,
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) at: usize,
    pub(crate) scope: ScopeId,
    pub(crate) repeat: Repeat,
    /// The id of a boundary event's activity, or else of the default flow.
    pub(crate) reference: Option<String>,
    /// An event subprocess has those of its start event.
    pub(crate) definitions: Vec<Definition>,
    pub(crate) throws: bool,
    /// A catching event that waits for all of its definitions, not for any one.
    pub(crate) is_parallel_multiple: bool,
    /// Whether a boundary event or an event subprocess cuts off what it belongs to.
    pub(crate) interrupts: bool,
    /// Starts the process although it is no start event.
    pub(crate) instantiates: bool,
    pub(crate) is_event_subprocess: bool,
    pub(crate) is_for_compensation: bool,
    /// A subprocess with no activity inside, which is an activity itself.
    pub(crate) has_only_events: bool,
    /// The user has asked that its label be silent.
    pub(crate) is_silenced: bool,
    /// Why it has no meaning here.
    pub(crate) obstacle: Option<&'static str>,
}

/// A sequence flow, a message flow or an association.
#[derive(Clone, Debug)]
pub(crate) struct Arrow {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) ends: [String; 2],
    pub(crate) is_conditional: bool,
    pub(crate) at: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// The subprocess, or `None` for a pool.
    pub(crate) owner: Option<NodeId>,
    pub(crate) is_ad_hoc: bool,
    /// The name of the pool as it is drawn.
    pub(crate) pool_name: String,
}

/// One process, or several side by side.
#[derive(Clone, Debug, Default)]
pub(crate) struct Process {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) at: usize,
    pub(crate) nodes: Table<NodeId, Node>,
    pub(crate) scopes: Table<ScopeId, Scope>,
    pub(crate) flows: Vec<Arrow>,
    pub(crate) associations: Vec<Arrow>,
    /// The ids of the events and gateways in each subprocess that has no activity.
    pub(crate) hidden: Vec<(String, NodeId)>,
    /// The call activities, with the id of the process that each calls.
    pub(crate) calls: Vec<(String, NodeId)>,
    /// The name of the innermost lane of each id.
    pub(crate) lanes: HashMap<String, String>,
    pub(crate) notes: Notes,
}

impl Process {
    /// Puts another process beside this one.
    pub(crate) fn append(&mut self, mut other: Self) {
        let nodes = self.nodes.len() as u32;
        let scopes = self.scopes.len() as u32;
        for node in other.nodes.iter_mut() {
            node.scope.0 += scopes;
            if let Kind::Subprocess(content) = &mut node.kind {
                content.0 += scopes;
            }
        }
        let owners = other.scopes.iter_mut().filter_map(|s| s.owner.as_mut());
        let by_id = other.hidden.iter_mut().chain(&mut other.calls);
        for node in owners.chain(by_id.map(|(_, node)| node)) {
            node.0 += nodes;
        }
        self.nodes.append(&mut other.nodes);
        self.scopes.append(&mut other.scopes);
        self.flows.append(&mut other.flows);
        self.associations.append(&mut other.associations);
        self.hidden.append(&mut other.hidden);
        self.lanes.extend(other.lanes);
        self.calls.append(&mut other.calls);
        self.notes.append(other.notes);
    }
}

impl Node {
    /// Such as `task "Pay" (t1)`.
    pub(crate) fn identify(&self) -> String {
        match &*self.name {
            "" => format!("{} {}", self.noun, shown(&self.id)),
            name => format!("{} {} ({})", self.noun, quoted(name), shown(&self.id)),
        }
    }

    pub(crate) fn note(&self, note: Note, notes: &mut Notes) {
        notes.add(note, self.at, &self.id);
    }

    pub(crate) fn is_activity(&self) -> bool {
        matches!(self.kind, Kind::Task | Kind::Subprocess(_))
    }

    /// Whether it is an activity that holds no other, and so has a label.
    pub(crate) fn is_atomic(&self) -> bool {
        self.kind == Kind::Task || self.has_only_events
    }

    pub(crate) fn is_event(&self) -> bool {
        matches!(
            self.kind,
            Kind::Start | Kind::Intermediate | Kind::Boundary | Kind::End
        )
    }

    /// Whether it passes a token on to one of its flows only.
    pub(crate) fn is_choice(&self) -> bool {
        matches!(self.kind, Kind::Exclusive | Kind::EventBased)
    }

    /// Whether it is started by a trigger while an activity or a scope runs.
    pub(crate) fn is_triggered(&self) -> bool {
        self.kind == Kind::Boundary || self.is_event_subprocess
    }

    pub(crate) fn fires_once(&self) -> bool {
        self.definitions == [Definition::Timer { fires_once: true }]
    }

    pub(crate) fn link(&self) -> Option<&Link> {
        self.definitions.iter().find_map(|d| match d {
            Definition::Link(link) => Some(link),
            _ => None,
        })
    }

    /// Whether it is a compensation event, and nothing else.
    pub(crate) fn is_compensation(&self) -> bool {
        matches!(self.definitions[..], [Definition::Compensate(_)])
    }

    pub(crate) fn thrown_compensation(&self) -> Option<&Compensate> {
        self.definitions.iter().find_map(|d| match d {
            Definition::Compensate(compensate) if self.throws => Some(compensate),
            _ => None,
        })
    }

    pub(crate) fn is_cancel(&self) -> bool {
        let is_cancel = |d: &Definition| matches!(d, Definition::Exception(Exception::Cancel, _));
        self.definitions.iter().any(is_cancel)
    }

    /// Whether it catches several things, of which one that is no message is enough.
    pub(crate) fn has_other_trigger(&self) -> bool {
        !self.throws
            && !self.is_parallel_multiple
            && self.definitions.len() > 1
            && self.definitions.iter().any(|d| *d != Definition::Message)
    }

    /// How many different messages it needs at once, if it gets any.
    pub(crate) fn awaited_messages(&self) -> usize {
        let is_awaited = |d: &&Definition| self.is_parallel_multiple && **d == Definition::Message;
        self.definitions.iter().filter(is_awaited).count().max(1)
    }
}

/// An id as a message shows it.
pub(crate) fn shown(id: &str) -> String {
    let quoted = quoted(id);
    quoted[1..quoted.len() - 1].to_owned()
}

/// Some references are qualified names.
pub(crate) fn local(reference: &str) -> &str {
    reference.rsplit(':').next().unwrap_or(reference).trim()
}
