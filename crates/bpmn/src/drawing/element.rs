//! The elements of a file that can be drawn.

use std::ops::Range;

use wf2powl_layout::diagram::{Bounds, ConnectionKind, Icon, Symbol, SymbolKind};

/// A position in a file's list of elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ElementId(pub(super) usize);

pub(super) struct Element {
    pub(super) id: String,
    pub(super) name: String,
    pub(super) role: Role,
    pub(super) icons: Vec<Icon>,
    /// The nearest element around it. It comes earlier in the list.
    pub(super) parent: Option<ElementId>,
    /// The source of an arrow, the activity of a boundary event, or the process of a pool.
    pub(super) source: String,
    pub(super) target: String,
    /// Its default flow.
    pub(super) default: String,
    pub(super) span: Span,
    /// Where its first child stands that the schema puts after artifacts.
    pub(super) after_artifacts: Option<usize>,
}

/// Where an element stands in the text.
#[derive(Clone, Default)]
pub(super) struct Span {
    pub(super) start_tag: Range<usize>,
    pub(super) end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Collaboration,
    Process,
    Pool,
    Lane,
    /// What tokens pass.
    Node(SymbolKind),
    Artifact(SymbolKind),
    Arrow(ConnectionKind),
}

/// What an element with this tag is, and the signs that it has for that.
pub(super) fn role(tag: &str) -> Option<(Role, &'static [Icon])> {
    use SymbolKind::*;
    Some(match tag {
        "collaboration" => (Role::Collaboration, &[]),
        "process" => (Role::Process, &[]),
        "participant" => (Role::Pool, &[]),
        "lane" => (Role::Lane, &[]),
        "startEvent" => (Role::Node(Start), &[]),
        "intermediateCatchEvent" | "boundaryEvent" => (Role::Node(Intermediate), &[]),
        "intermediateThrowEvent" => (Role::Node(Intermediate), &[Icon::Throws]),
        "endEvent" => (Role::Node(End), &[Icon::Throws]),
        "exclusiveGateway" => (Role::Node(Gateway), &[Icon::Exclusive]),
        "parallelGateway" => (Role::Node(Gateway), &[Icon::Parallel]),
        "inclusiveGateway" => (Role::Node(Gateway), &[Icon::Inclusive]),
        "eventBasedGateway" => (Role::Node(Gateway), &[Icon::EventBased]),
        "complexGateway" => (Role::Node(Gateway), &[Icon::Complex]),
        "subProcess" | "transaction" => (Role::Node(Subprocess), &[]),
        "adHocSubProcess" => (Role::Node(Subprocess), &[Icon::AdHoc]),
        "callActivity" => (Role::Node(Activity), &[Icon::Call]),
        "sendTask" => (Role::Node(Activity), &[Icon::Message, Icon::Throws]),
        "receiveTask" => (Role::Node(Activity), &[Icon::Message]),
        "task" | "userTask" | "manualTask" | "serviceTask" | "scriptTask" | "businessRuleTask" => {
            (Role::Node(Activity), &[])
        }
        "textAnnotation" => (Role::Artifact(Annotation), &[]),
        "dataObject" | "dataObjectReference" | "dataInput" | "dataOutput" => {
            (Role::Artifact(Data), &[])
        }
        "dataStoreReference" => (Role::Artifact(Store), &[]),
        "group" => (Role::Artifact(Group), &[]),
        "sequenceFlow" => (Role::Arrow(ConnectionKind::Sequence), &[]),
        "messageFlow" => (Role::Arrow(ConnectionKind::Message), &[]),
        "association" | "dataInputAssociation" | "dataOutputAssociation" => {
            (Role::Arrow(ConnectionKind::Association), &[])
        }
        _ => return None,
    })
}

/// The sign that a child with this tag gives its parent.
pub(super) fn icon(tag: &str, is_sequential: bool) -> Option<Icon> {
    Some(match tag {
        "messageEventDefinition" => Icon::Message,
        "timerEventDefinition" => Icon::Timer,
        "errorEventDefinition" => Icon::Error,
        "escalationEventDefinition" => Icon::Escalation,
        "cancelEventDefinition" => Icon::Cancel,
        "compensateEventDefinition" => Icon::Compensation,
        "conditionalEventDefinition" => Icon::Conditional,
        "linkEventDefinition" => Icon::Link,
        "signalEventDefinition" => Icon::Signal,
        "terminateEventDefinition" => Icon::Terminate,
        "standardLoopCharacteristics" => Icon::Loop,
        "multiInstanceLoopCharacteristics" if is_sequential => Icon::SequentialInstances,
        "multiInstanceLoopCharacteristics" => Icon::ParallelInstances,
        _ => return None,
    })
}

impl Element {
    pub(super) fn is_node(&self) -> bool {
        matches!(self.role, Role::Node(_))
    }

    pub(super) fn is_sequence_flow(&self) -> bool {
        use ConnectionKind::{Conditional, Sequence};
        matches!(self.role, Role::Arrow(Sequence | Conditional))
    }

    /// Its shape. `is_open` tells whether a pool or a subprocess shows its content.
    pub(super) fn symbol(&self, bounds: Bounds, is_open: bool) -> Option<Symbol> {
        let mut icons = self.icons.clone();
        let kind = match self.role {
            Role::Pool if !is_open => SymbolKind::BlackBox,
            Role::Pool | Role::Lane => SymbolKind::Row,
            Role::Node(SymbolKind::Subprocess) if !is_open => {
                icons.push(Icon::Collapsed);
                SymbolKind::Activity
            }
            Role::Node(kind) | Role::Artifact(kind) => kind,
            Role::Collaboration | Role::Process | Role::Arrow(_) => return None,
        };
        let mut symbol = Symbol::new(&self.id, self.name.trim(), kind, bounds);
        symbol.icons = icons;
        Some(symbol)
    }
}
