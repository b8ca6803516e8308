//! A process as it was read, and what can be told of it without a search.
//!
//! Most files give an *ordinary* workflow net, which converts in linear time. A diagram, or a net
//! with weights or special arcs, has a *token game* of its own besides, and only that gives verdicts.

use std::sync::OnceLock;

use wf2powl_complete::ExtendedNet;
use wf2powl_model::{Model, Node};
use wf2powl_net::{PetriNet, WorkflowNet};

use crate::error::{Cause, Error};
use crate::warning::Warning;

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) warnings: Vec<Warning>,
    /// Whether the complete runs are converted where there is a fault.
    pub(crate) complete_runs: bool,
}

/// The nets in a `OnceLock` are plain translations, made when they are first needed.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Net(WorkflowNet),
    Model(Box<Model>, OnceLock<WorkflowNet>),
    /// With the net that joins its sinks, which has the same traces if it is safe and sound.
    Extended(Box<ExtendedNet>, Option<WorkflowNet>),
    /// With its token game, unless that is too large.
    #[cfg(feature = "bpmn")]
    Diagram(
        Box<wf2powl_bpmn::Diagram>,
        Box<OnceLock<Option<ExtendedNet>>>,
    ),
}

impl Source {
    pub(crate) fn error(&self, cause: impl Into<Cause>) -> Error {
        Error::new(&self.name, cause)
    }

    pub(crate) fn model(&self) -> Option<&Model> {
        match &self.content {
            Content::Model(model, _) => Some(model),
            _ => None,
        }
    }

    #[cfg(feature = "bpmn")]
    pub(crate) fn diagram(&self) -> Option<&wf2powl_bpmn::Diagram> {
        match &self.content {
            Content::Diagram(diagram, _) => Some(diagram),
            _ => None,
        }
    }

    /// The label of each activity in turn.
    pub(crate) fn labels(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        fn of_net(net: &PetriNet) -> Box<dyn Iterator<Item = &str> + '_> {
            Box::new(net.transitions().filter_map(|t| net.label(t)))
        }
        match &self.content {
            Content::Net(net) => of_net(net),
            Content::Extended(net, _) => of_net(net),
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram, _) => Box::new(diagram.labels()),
            Content::Model(model, _) => Box::new(model.nodes().filter_map(Node::label)),
        }
    }

    /// A workflow net that, if it is safe and sound, shows that the process is, and has its traces.
    pub(crate) fn ordinary(&self) -> Option<&WorkflowNet> {
        match &self.content {
            Content::Net(net) => Some(net),
            Content::Model(model, net) => Some(net.get_or_init(|| model.to_net())),
            Content::Extended(_, ordinary) => ordinary.as_ref(),
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram, _) => diagram.ordinary_net(),
        }
    }

    pub(crate) fn has_token_game(&self) -> bool {
        !matches!(self.content, Content::Net(_) | Content::Model(..))
    }

    pub(crate) fn token_game(&self) -> Option<&ExtendedNet> {
        match &self.content {
            Content::Net(_) | Content::Model(..) => None,
            Content::Extended(net, _) => Some(net),
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram, game) => {
                game.get_or_init(|| diagram.token_game().ok()).as_ref()
            }
        }
    }

    /// Whether the verdict on the ordinary net is that on the process, also where it is a fault.
    pub(crate) fn is_judged_as_ordinary(&self) -> bool {
        match &self.content {
            Content::Extended(_, ordinary) => ordinary.is_some() && !self.complete_runs,
            _ => !self.has_token_game(),
        }
    }

    /// Whether a model can only come from the ordinary net, or is there already.
    pub(crate) fn converts_as_it_is(&self) -> bool {
        self.model().is_some_and(|model| !model.is_hybrid())
            || (self.is_judged_as_ordinary() && !self.complete_runs)
    }

    /// The net that faults refer to; `None` for a diagram whose token game is too large.
    pub(crate) fn own_net(&self) -> Option<&PetriNet> {
        match (&self.content, self.ordinary()) {
            (Content::Extended(net, _), _) if !self.is_judged_as_ordinary() => Some(net),
            (_, Some(net)) => Some(net),
            (_, None) => self.token_game().map(|game| &**game),
        }
    }

    /// Makes the activities silent whose labels match.
    pub(crate) fn hide(&mut self, mut is_hidden: impl FnMut(&str) -> bool) {
        match &mut self.content {
            Content::Net(net) => net.hide(is_hidden),
            Content::Model(model, net) => {
                model.hide(is_hidden);
                net.take();
            }
            Content::Extended(net, ordinary) => {
                net.hide(&mut is_hidden);
                ordinary.iter_mut().for_each(|net| net.hide(&mut is_hidden));
            }
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram, game) => {
                diagram.hide(is_hidden);
                game.take();
            }
        }
    }
}
