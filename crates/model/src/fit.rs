//! Whether a model can be written in one of the two older, narrower notations.

use wf2powl_net::list_some;

use crate::text::heading;
use crate::{Kind, Model, Node};

/// The sub-model that a notation has no operator for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "not {notation}: the {heading} over {} has no block structure",
    list_some(activities, |label| format!("{label:?}"))
)]
pub struct Misfit {
    notation: &'static str,
    heading: &'static str,
    activities: Vec<String>,
}

impl Misfit {
    /// The labels of the activities in the sub-model.
    pub fn activities(&self) -> &[String] {
        &self.activities
    }
}

impl Model {
    /// The model as a process tree: every composite has an [`operator`](Node::operator). The marks
    /// `skippable` and `repeatable` stay, as short forms of a choice and a loop with a silent step.
    ///
    /// The test is structural, and never repeats an activity to make a model fit.
    ///
    /// # Errors
    /// The first sub-model that is no operator.
    pub fn as_process_tree(&self) -> Result<Model, Misfit> {
        self.fit("a process tree", |_| false)
    }

    /// The model in POWL 1: as [`as_process_tree`](Self::as_process_tree), with any partial order.
    ///
    /// # Errors
    /// The first sub-model that is neither an operator nor a partial order.
    pub fn as_powl1(&self) -> Result<Model, Misfit> {
        self.fit("a POWL 1 model", |node| node.kind() == Kind::PartialOrder)
    }

    fn fit(&self, notation: &'static str, also: fn(Node<'_>) -> bool) -> Result<Model, Misfit> {
        let model = self.simplify();
        let fits = |node: Node<'_>| node.is_leaf() || node.operator().is_some() || also(node);
        let Some(node) = model.nodes().find(|&node| !fits(node)) else {
            return Ok(model);
        };
        let labels = node.descendants().filter_map(Node::label);
        Err(Misfit {
            notation,
            heading: heading(node),
            activities: labels.map(str::to_owned).collect(),
        })
    }
}
