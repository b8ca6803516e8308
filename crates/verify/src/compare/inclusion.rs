//! Whether a model has at least the traces of a net.

use wf2powl_model::{Model, ModelBuilder, ModelError};
use wf2powl_net::WorkflowNet;

use super::{Comparison, Side, compare, compare_with_model};
use crate::Budget;

/// Compares a model with itself plus the traces of a net. So [`Comparison::Equal`] proves that it
/// loses none of them, and a difference is a trace that only the net has.
///
/// # Errors
/// The two together are larger or deeper than a model may be.
pub fn find_lost_trace(
    net: &WorkflowNet,
    model: &Model,
    budget: Budget,
) -> Result<Comparison, ModelError> {
    Ok(match compare_with_model(net, model, budget) {
        found @ (Comparison::Equal
        | Comparison::Different {
            accepted_by: Side::A,
            ..
        }) => found,
        _ => compare(&union(net, model)?.to_net(), &model.to_net(), budget),
    })
}

/// A choice between the two.
fn union(net: &WorkflowNet, model: &Model) -> Result<Model, ModelError> {
    let mut builder = ModelBuilder::new();
    let leaves: Vec<_> = net
        .transitions()
        .map(|t| builder.transition(net, t))
        .collect();
    let both = [
        builder.net(net.clone(), &leaves)?,
        builder.graft(model.root()),
    ];
    let root = builder.choice(&both)?;
    builder.finish(root)
}
