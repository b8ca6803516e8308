//! A net or a model, with what is known of its file.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::sync::OnceLock;

use wf2powl_model::{Model, Node};
use wf2powl_net::WorkflowNet;

use crate::error::write_about;
use crate::{Cause, Error, Fault, Remedy};

/// A workflow net or a POWL model, from a file or from code. Every question can be asked of both.
#[derive(Clone, Debug)]
pub struct Process {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Net(WorkflowNet),
    /// With its net, once that is needed.
    Model(Box<Model>, OnceLock<WorkflowNet>),
}

/// Something in a file that was ignored or interpreted, and that might matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    file: String,
    text: String,
    remedy: Option<Remedy>,
}

impl Process {
    /// The name of its file, as messages give it; empty if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The net, or a net with the model's language. Faults and regions refer to this one.
    pub fn net(&self) -> &WorkflowNet {
        match &self.content {
            Content::Net(net) => net,
            Content::Model(model, net) => net.get_or_init(|| model.to_net()),
        }
    }

    /// The model, if it was given as one.
    pub fn model(&self) -> Option<&Model> {
        match &self.content {
            Content::Net(_) => None,
            Content::Model(model, _) => Some(model),
        }
    }

    /// The labels of its activities.
    pub fn activities(&self) -> BTreeSet<&str> {
        self.labels().collect()
    }

    /// What its reader had to say.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The run of one of its faults as the ids in the user's file, without the steps that a reader
    /// added.
    pub fn witness(&self, fault: &Fault) -> Vec<String> {
        let net = self.net();
        let steps = fault.run().iter().filter(|&&t| !net.is_auxiliary(t));
        let ids = steps
            .map(|&t| net.transition_id(t))
            .filter(|id| !id.is_empty());
        ids.map(str::to_owned).collect()
    }

    /// The label of each activity in turn.
    pub(crate) fn labels(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        match &self.content {
            Content::Net(net) => Box::new(net.transitions().filter_map(|t| net.label(t))),
            Content::Model(model, _) => Box::new(model.nodes().filter_map(Node::label)),
        }
    }

    pub(crate) fn warn(&mut self, text: impl Display, remedy: Option<Remedy>) {
        self.warnings.push(Warning::new(&self.name, text, remedy));
    }

    pub(crate) fn error(&self, cause: impl Into<Cause>) -> Error {
        Error::new(&self.name, cause)
    }

    fn of(content: Content) -> Self {
        Self {
            name: String::new(),
            content,
            warnings: Vec::new(),
        }
    }
}

impl From<WorkflowNet> for Process {
    fn from(net: WorkflowNet) -> Self {
        Self::of(Content::Net(net))
    }
}

impl From<Model> for Process {
    fn from(model: Model) -> Self {
        Self::of(Content::Model(Box::new(model), OnceLock::new()))
    }
}

impl Warning {
    pub(crate) fn new(file: &str, text: impl Display, remedy: Option<Remedy>) -> Self {
        Self {
            file: file.to_owned(),
            text: text.to_string(),
            remedy,
        }
    }

    /// The option that deals with it.
    pub fn remedy(&self) -> Option<Remedy> {
        self.remedy
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_about(f, &self.file, &self.text)
    }
}
