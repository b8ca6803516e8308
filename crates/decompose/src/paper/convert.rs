//! The paper's section "WF-Net to POWL 2.0 Converter".

use wf2powl_model::{Model, ModelBuilder, NodeId, Vertex};
use wf2powl_net::{Meter, TransitionId, WorkflowNet};
use wf2powl_verify::Budget;

use super::{Partition, Projection, partition_choice_graph, partition_partial_order};
use crate::check::require_sound;
use crate::piece::{FallThrough, Piece};
use crate::{Error, regions};

/// How many arcs the traversals of one conversion may visit: some seconds' worth.
const WORK_LIMIT: usize = 4_000_000_000;

/// Algorithm 3 alone, after the one-pass reductions: the model, not simplified, or `None` where
/// the algorithm falls through.
///
/// # Errors
/// The net is not safe and sound, which the algorithm only assumes, or is too large for it.
pub fn convert(net: &WorkflowNet) -> Result<Option<Model>, Error> {
    // Repair 6.
    require_sound(net, &regions::hybrid_model(net, true)?, Budget::default())?;
    convert_unchecked(net)
}

/// [`convert`] without its check of soundness, for a net that is known to be safe and sound. Of
/// any other net, the model may have another language.
///
/// # Errors
/// The net is too large for the algorithm.
pub fn convert_unchecked(net: &WorkflowNet) -> Result<Option<Model>, Error> {
    let model = hybrid_model(net, true, &mut |builder, piece| {
        Ok(builder.net(piece.net, &piece.children)?)
    })?;
    Ok(Some(model).filter(|model| !model.is_hybrid()))
}

/// The model of a safe and sound net. Repair 5 is to `preprocess` it.
pub(crate) fn hybrid_model(
    net: &WorkflowNet,
    preprocess: bool,
    fall_through: FallThrough<'_>,
) -> Result<Model, Error> {
    regions::on_leaves(net, preprocess, |builder, net, children| {
        recurse(builder, net, children, fall_through)
    })
}

/// A step of the recursion.
enum Task {
    /// Calls ConvertNetToPOWL.
    Convert(Box<Piece>),
    /// Returns a model.
    Return(NodeId),
    /// Returns ≺(ψ₁, …, ψₙ), over the last n models that were returned.
    PartialOrder(usize, Vec<(usize, usize)>),
    /// Returns the choice graph over them.
    ChoiceGraph(usize, Vec<(Vertex, Vertex)>),
}

/// Algorithm 3, *ConvertNetToPOWL*, for one net: what is left to do, in order, or `None` to fall
/// through.
fn convert_net_to_powl(
    builder: &mut ModelBuilder,
    piece: &Piece,
) -> Result<Option<Vec<Task>>, Error> {
    // (1) Base case. A workflow net with |T| = 1 has nothing else but its source and its sink.
    if let [t] = piece.children[..] {
        return Ok(Some(vec![Task::Return(t)]));
    }

    // (2) Attempt to decompose into a marked graph.
    let partition = partition_partial_order(&piece.net);
    let n = partition.parts().len();
    if n > 1
        && partition.is_conflict_hiding()
        && let Some(mut tasks) = convert_projections(builder, piece, &partition)?
    {
        tracing::debug!("Algorithm 1 finds a partial order of {n} parts");
        // The builder takes the order's transitive closure as given.
        tasks.push(Task::PartialOrder(n, partition.execution_order()));
        return Ok(Some(tasks));
    }

    // (3) Attempt to decompose into a state machine.
    let partition = partition_choice_graph(&piece.net);
    let n = partition.parts().len();
    if n > 1
        && partition.is_concurrency_hiding()
        && let Some(mut tasks) = convert_projections(builder, piece, &partition)?
    {
        tracing::debug!("Algorithm 2 finds a choice graph of {n} parts");
        tasks.push(Task::ChoiceGraph(n, partition.execution_flow()));
        return Ok(Some(tasks));
    }

    tracing::debug!(
        "Algorithm 3 falls through on {} transitions",
        piece.children.len()
    );
    Ok(None)
}

/// ψᵢ ← ConvertNetToPOWL(project(N, Tᵢ)) for each Tᵢ ∈ G, or `None` without structural progress.
///
/// Repair 7: the paper asks that no projection is isomorphic to the net. That each has fewer
/// transitions is cheaper to test, and bounds the depth.
fn convert_projections(
    builder: &mut ModelBuilder,
    piece: &Piece,
    partition: &Partition<'_>,
) -> Result<Option<Vec<Task>>, Error> {
    let mut tasks = Vec::with_capacity(partition.parts().len() + 1);
    for (i, part) in partition.parts().iter().enumerate() {
        // This would be the base case.
        if let [t] = part[..] {
            tasks.push(Task::Return(piece.children[t.index()]));
            continue;
        }
        let Some(Projection { net, transitions }) = partition.project(i) else {
            return Err(Error::Internal("a projection is no workflow net"));
        };
        if transitions.len() >= piece.children.len() {
            return Ok(None);
        }
        let child = |t: Option<TransitionId>| match t {
            Some(t) => piece.children[t.index()],
            None => builder.silent(),
        };
        let children = transitions.into_iter().map(child).collect();
        tasks.push(Task::Convert(Box::new(Piece { net, children })));
    }
    Ok(Some(tasks))
}

/// Runs the recursion on a stack of its own, as nets can be nested deeper than a thread's allows.
fn recurse(
    builder: &mut ModelBuilder,
    net: &WorkflowNet,
    mut children: Vec<NodeId>,
    fall_through: FallThrough<'_>,
) -> Result<NodeId, Error> {
    // Repair 3: a place with several producers and several consumers would break Condition 1.
    // Without such places, an execution flow also has no more edges than the net has arcs.
    let net = wf2powl_reduce::separate_joins_from_splits(net).unwrap_or_else(|| net.clone());
    children.resize_with(net.transition_count(), || builder.silent());

    let mut meter = Meter::new(WORK_LIMIT);
    let mut tasks = vec![Task::Convert(Box::new(Piece { net, children }))];
    let mut returned: Vec<NodeId> = Vec::new();
    while let Some(task) = tasks.pop() {
        let model = match task {
            Task::Convert(piece) => {
                if meter.spend(cost(&piece.net)).is_err() {
                    tracing::debug!("the limit of {WORK_LIMIT} visited arcs is hit");
                    return Err(Error::TooLargeForPaper);
                }
                if let Some(rest) = convert_net_to_powl(builder, &piece)? {
                    tasks.extend(rest.into_iter().rev());
                    continue;
                }
                fall_through(builder, *piece)?
            }
            Task::Return(model) => model,
            Task::PartialOrder(n, order) => {
                builder.partial_order(&returned.split_off(returned.len() - n), &order)?
            }
            Task::ChoiceGraph(n, flow) => {
                builder.choice_graph(&returned.split_off(returned.len() - n), &flow)?
            }
        };
        returned.push(model);
    }
    debug_assert_eq!(returned.len(), 1);
    Ok(returned[0])
}

/// A bound on the arcs that Algorithms 1 and 2 visit: all of them, for each branch.
fn cost(net: &WorkflowNet) -> usize {
    let places = net
        .places()
        .flat_map(|p| [net.producers(p).len(), net.consumers(p).len()]);
    let transitions = net
        .transitions()
        .flat_map(|t| [net.inputs(t).len(), net.outputs(t).len()]);
    let branches: usize = places.chain(transitions).filter(|&ways| ways > 1).sum();
    net.arc_count().saturating_mul(branches + 1)
}
