//! A net or a model, with what is known of its file.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::sync::OnceLock;

use wf2powl_complete::ExtendedNet;
use wf2powl_model::{Model, Node};
use wf2powl_net::{PetriNet, WorkflowNet};

use crate::error::write_about;
use crate::runs::Known;
use crate::{Cause, Error, Fault, Remedy};

/// A net, a diagram or a POWL model, from a file or from code. Every question can be asked of each.
#[derive(Clone, Debug)]
pub struct Process {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) warnings: Vec<Warning>,
    /// Whether the complete runs are converted where there is a fault.
    pub(crate) complete_runs: bool,
    pub(crate) known: Box<Known>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Net(WorkflowNet),
    /// With its net, once that is needed.
    Model(Box<Model>, OnceLock<WorkflowNet>),
    Extended(Box<Extended>),
    #[cfg(feature = "bpmn")]
    Diagram(Box<crate::Diagram>),
}

/// A net that is no workflow net as it stands.
#[derive(Clone, Debug)]
pub(crate) struct Extended {
    pub(crate) net: ExtendedNet,
    /// The net with its sinks joined, which has the same traces if it is safe and sound.
    pub(crate) ordinary: Option<WorkflowNet>,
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

    /// The net, or a net with the model's language. Regions and the leaves of a converted model
    /// refer to this one, and so do the faults of a workflow net.
    ///
    /// For a diagram or an [`ExtendedNet`] it may be a net that is made of the complete runs. That
    /// takes a search with the default budget, unless the process has been converted or checked.
    /// If no net is found, this is one in which no run completes, and [`convert`](Self::convert)
    /// says why.
    pub fn net(&self) -> &WorkflowNet {
        self.judged_net().unwrap_or_else(|| self.net_of_game())
    }

    /// The diagram, if it was read from BPMN.
    #[cfg(feature = "bpmn")]
    pub fn diagram(&self) -> Option<&crate::Diagram> {
        match &self.content {
            Content::Diagram(diagram) => Some(diagram),
            _ => None,
        }
    }

    /// The model, if it was given as one.
    pub fn model(&self) -> Option<&Model> {
        match &self.content {
            Content::Model(model, _) => Some(model),
            _ => None,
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
        if let Some(witness) = fault.witness() {
            return witness.to_vec();
        }
        let net = self.own_net();
        let steps = fault.run().iter().filter(|&&t| !net.is_auxiliary(t));
        let ids = steps
            .map(|&t| net.transition_id(t))
            .filter(|id| !id.is_empty());
        ids.map(str::to_owned).collect()
    }

    /// The label of each activity in turn.
    pub(crate) fn labels(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        match &self.content {
            Content::Net(net) => Box::new(labels_of(net)),
            Content::Extended(extended) => Box::new(labels_of(&extended.net)),
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram) => Box::new(diagram.labels()),
            Content::Model(model, _) => Box::new(model.nodes().filter_map(Node::label)),
        }
    }

    pub(crate) fn warn(&mut self, text: impl Display, remedy: Option<Remedy>) {
        self.warnings.push(Warning::new(&self.name, text, remedy));
    }

    pub(crate) fn error(&self, cause: impl Into<Cause>) -> Error {
        Error::new(&self.name, cause)
    }

    pub(crate) fn of(content: Content) -> Self {
        Self {
            name: String::new(),
            content,
            warnings: Vec::new(),
            complete_runs: false,
            known: Box::default(),
        }
    }

    /// A net together with a workflow net that has its traces if that is safe and sound.
    pub(crate) fn extended(net: ExtendedNet, ordinary: Option<WorkflowNet>) -> Self {
        Self::of(Content::Extended(Box::new(Extended { net, ordinary })))
    }
}

fn labels_of(net: &PetriNet) -> impl Iterator<Item = &str> {
    net.transitions().filter_map(|t| net.label(t))
}

/// It converts if it is safe and sound by its own token game, and otherwise after
/// [`Process::keep_complete_runs`].
impl From<ExtendedNet> for Process {
    fn from(net: ExtendedNet) -> Self {
        Self::extended(net, None)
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
