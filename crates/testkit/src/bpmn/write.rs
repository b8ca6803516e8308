//! From a diagram to XML.

use std::fmt::{self, Display, Formatter};

use super::diagram::{Diagram, Exception, Guard, Kind, Node, NodeId, Repeat, Trigger};

impl Display for Diagram {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'>"
        )?;
        // Each event gets an error of its own, so that only their codes can match.
        for node in &self.nodes {
            for (number, trigger) in node.triggers.iter().enumerate() {
                if let Trigger::Exception(exception, Some(code)) = trigger {
                    let (tag, id, code) = (exception.tag(), &node.id, escaped(code));
                    writeln!(f, "<{tag} id='{id}.{number}' {tag}Code='{code}'/>")?;
                }
            }
        }
        let pools = self.all(|node| node.kind == Kind::Pool);
        if pools.len() > 1 {
            writeln!(f, "<collaboration id='all'>")?;
            for id in pools.iter().map(|&pool| &self[pool].id) {
                writeln!(f, "<participant id='{id}.pool' processRef='{id}'/>")?;
            }
            for (number, &(from, to)) in self.messages.iter().enumerate() {
                let ends = self.ends(from, to);
                writeln!(f, "<messageFlow id='m{number}' {ends}/>")?;
            }
            writeln!(f, "</collaboration>")?;
        }
        for pool in pools {
            self.write_node(pool, f)?;
        }
        writeln!(f, "</definitions>")
    }
}

impl Diagram {
    fn write_node(&self, id: NodeId, f: &mut Formatter<'_>) -> fmt::Result {
        let node = &self[id];
        write!(f, "<{} id='{}'", self.tag(id), node.id)?;
        if !node.name.is_empty() {
            write!(f, " name='{}'", escaped(&node.name))?;
        }
        if node.needs_all {
            write!(f, " parallelMultiple='true'")?;
        }
        if node.instantiates {
            write!(f, " instantiate='true'")?;
        }
        if node.is_for_compensation {
            write!(f, " isForCompensation='true'")?;
        }
        if let Some(process) = &node.calls {
            write!(f, " calledElement='{process}'")?;
        }
        let mut flows = self.flows.iter();
        if let Some(flow) = flows.find(|flow| flow.from == id && flow.guard == Guard::Default) {
            write!(f, " default='{}'", flow.id)?;
        }
        match node.kind {
            Kind::EventSubprocess => write!(f, " triggeredByEvent='true'")?,
            Kind::Start if !node.interrupts => write!(f, " isInterrupting='false'")?,
            Kind::Boundary(host) => {
                let (host, interrupts) = (&self[host].id, node.interrupts);
                write!(f, " attachedToRef='{host}' cancelActivity='{interrupts}'")?;
            }
            _ => {}
        }
        let children = self.all(|child| child.scope == Some(id));
        if children.is_empty() && node.triggers.is_empty() && node.repeat == Repeat::Once {
            return writeln!(f, "/>");
        }
        write!(f, ">")?;
        write_markers(node, f)?;
        if !children.is_empty() {
            writeln!(f)?;
        }
        for child in children {
            self.write_node(child, f)?;
        }
        for flow in &self.flows {
            if self[flow.from].scope == Some(id) {
                let end = match flow.guard {
                    Guard::Condition => {
                        "><conditionExpression>c</conditionExpression></sequenceFlow>"
                    }
                    Guard::Always | Guard::Default => "/>",
                };
                let ends = self.ends(flow.from, flow.to);
                writeln!(f, "<sequenceFlow id='{}' {ends}{end}", flow.id)?;
            }
        }
        for &(event, handler) in &self.associations {
            if self[event].scope == Some(id) {
                let (id, ends) = (&self[event].id, self.ends(event, handler));
                writeln!(f, "<association id='{id}.handler' {ends}/>")?;
            }
        }
        writeln!(f, "</{}>", self.tag(id))
    }

    fn tag(&self, id: NodeId) -> &'static str {
        let node = &self[id];
        let cancels = |event: &Node| event.kind == Kind::Boundary(id) && event.is_cancel();
        match node.kind {
            Kind::Task if node.calls.is_some() => "callActivity",
            Kind::Task if node.instantiates => "receiveTask",
            Kind::Subprocess if self.nodes.iter().any(cancels) => "transaction",
            kind => kind.tag(),
        }
    }

    fn ends(&self, from: NodeId, to: NodeId) -> String {
        format!("sourceRef='{}' targetRef='{}'", self[from].id, self[to].id)
    }
}

fn write_markers(node: &Node, f: &mut Formatter<'_>) -> fmt::Result {
    match node.repeat {
        Repeat::Once => {}
        Repeat::OnceOrMore => write!(f, "<standardLoopCharacteristics/>")?,
        Repeat::ZeroOrMore => write!(f, "<standardLoopCharacteristics testBefore='true'/>")?,
    }
    for (number, trigger) in node.triggers.iter().enumerate() {
        match trigger {
            Trigger::Deadline => write!(
                f,
                "<timerEventDefinition><timeDuration>P1D</timeDuration></timerEventDefinition>"
            ),
            Trigger::Terminate => write!(f, "<terminateEventDefinition/>"),
            Trigger::Link(name) => write!(f, "<linkEventDefinition name='{}'/>", escaped(name)),
            Trigger::Exception(exception, None) => {
                write!(f, "<{}EventDefinition/>", exception.tag())
            }
            Trigger::Exception(exception, Some(_)) => {
                let (tag, id) = (exception.tag(), &node.id);
                write!(f, "<{tag}EventDefinition {tag}Ref='{id}.{number}'/>")
            }
            Trigger::Compensation { activity, waits } => {
                let activity = activity.as_ref().map(|id| format!(" activityRef='{id}'"));
                let activity = activity.unwrap_or_default();
                let waits = if *waits {
                    ""
                } else {
                    " waitForCompletion='false'"
                };
                write!(f, "<compensateEventDefinition{activity}{waits}/>")
            }
            Trigger::Message => write!(f, "<messageEventDefinition/>"),
            Trigger::Other => write!(f, "<conditionalEventDefinition/>"),
        }?;
    }
    Ok(())
}

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;");
    text.replace('<', "&lt;").replace('\'', "&apos;")
}

impl Kind {
    fn tag(self) -> &'static str {
        match self {
            Self::Pool => "process",
            Self::Task => "task",
            Self::Subprocess | Self::EventSubprocess => "subProcess",
            Self::Start => "startEvent",
            Self::Catch => "intermediateCatchEvent",
            Self::Throw => "intermediateThrowEvent",
            Self::End => "endEvent",
            Self::Boundary(_) => "boundaryEvent",
            Self::Exclusive => "exclusiveGateway",
            Self::EventBased => "eventBasedGateway",
            Self::Parallel => "parallelGateway",
            Self::Inclusive => "inclusiveGateway",
        }
    }
}

impl Exception {
    fn tag(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Escalation => "escalation",
            Self::Cancel => "cancel",
        }
    }
}
