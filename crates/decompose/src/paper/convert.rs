//! Algorithm 3, with its recursion on a stack of its own.

use wf2powl_model::{Model, ModelBuilder, NodeId};
use wf2powl_net::{PlaceId, WorkflowNet};
use wf2powl_verify::Budget;

use super::{Partition, partition_choice_graph, partition_partial_order};
use crate::check::require_sound;
use crate::piece::{FallThrough, Piece};
use crate::state_machine::{self, Move};
use crate::{Error, regions};

/// How many arcs the traversals of one conversion may visit: some seconds' worth.
const WORK_LIMIT: usize = 4_000_000_000;

/// Algorithm 3 alone, after the one-pass reductions: the model, not simplified, or `None` where
/// the algorithm falls through.
///
/// # Errors
/// The net is not safe and sound, which the algorithm only assumes, or is too large for it.
pub fn convert(net: &WorkflowNet) -> Result<Option<Model>, Error> {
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
        convert_net(builder, net, children, fall_through)
    })
}

fn convert_net(
    builder: &mut ModelBuilder,
    net: &WorkflowNet,
    mut children: Vec<NodeId>,
    fall_through: FallThrough<'_>,
) -> Result<NodeId, Error> {
    // Repair 3: a place with several producers and several consumers would break Condition 1.
    let net = wf2powl_reduce::split_busy_places(net).unwrap_or_else(|| net.clone());
    children.resize_with(net.transition_count(), || builder.silent());

    let mut work = WORK_LIMIT;
    let mut tasks = vec![Task::Convert(Box::new(Piece { net, children }))];
    let mut models: Vec<NodeId> = Vec::new();
    while let Some(task) = tasks.pop() {
        let model = match task {
            Task::Done(model) => model,
            Task::Convert(piece) => {
                work = (work.checked_sub(cost(&piece.net))).ok_or(Error::TooLargeForPaper)?;
                match split(builder, &piece) {
                    Some(steps) => {
                        tasks.extend(steps.into_iter().rev());
                        continue;
                    }
                    None => fall_through(builder, *piece)?,
                }
            }
            Task::Order(parts, order) => {
                let children = models.split_off(models.len() - parts);
                builder.partial_order(&children, &order)?
            }
            Task::Flow(flow) => {
                let children = models.split_off(models.len() - flow.parts.len());
                flow.choice_graph(builder, children)?
            }
        };
        models.push(model);
    }
    Ok(models[0])
}

enum Task {
    Convert(Box<Piece>),
    Done(NodeId),
    /// Combines the last models.
    Order(usize, Vec<(usize, usize)>),
    Flow(Flow),
}

/// One call of ConvertNetToPOWL: what to do next, in order, or `None` to fall through.
fn split(builder: &mut ModelBuilder, piece: &Piece) -> Option<Vec<Task>> {
    // (1) Base case.
    if let [only] = piece.children[..] {
        return Some(vec![Task::Done(only)]);
    }
    // (2) Attempt to decompose into a marked graph.
    let partition = partition_partial_order(&piece.net);
    if partition.parts().len() > 1
        && partition.is_conflict_hiding()
        && let Some(mut tasks) = convert_parts(builder, piece, &partition)
    {
        tasks.push(Task::Order(tasks.len(), partition.execution_order()));
        return Some(tasks);
    }
    // (3) Attempt to decompose into a state machine.
    let partition = partition_choice_graph(&piece.net);
    if partition.parts().len() > 1
        && partition.is_concurrency_hiding()
        && let Some(mut tasks) = convert_parts(builder, piece, &partition)
    {
        tasks.push(Task::Flow(Flow::of(&partition)));
        return Some(tasks);
    }
    None
}

/// A task for each part, or `None` if there is no structural progress. The paper asks that no
/// projection is isomorphic to the net; that each is smaller is cheaper, and bounds the depth.
fn convert_parts(
    builder: &mut ModelBuilder,
    piece: &Piece,
    partition: &Partition<'_>,
) -> Option<Vec<Task>> {
    let task = |(i, part): (usize, &Vec<wf2powl_net::TransitionId>)| {
        if let [only] = part[..] {
            return Some(Task::Done(piece.children[only.index()]));
        }
        let projection = partition.project(i)?;
        let children = (projection.transitions.iter())
            .map(|t| t.map_or_else(|| builder.silent(), |t| piece.children[t.index()]));
        let (net, children): (_, Vec<NodeId>) = (projection.net, children.collect());
        (children.len() < piece.children.len())
            .then(|| Task::Convert(Box::new(Piece { net, children })))
    };
    partition.parts().iter().enumerate().map(task).collect()
}

/// flow(N, G), kept as the places between the parts so that it stays linear in size.
struct Flow {
    places: usize,
    ends: (u32, u32),
    parts: Vec<(u32, u32)>,
}

impl Flow {
    fn of(partition: &Partition<'_>) -> Self {
        let (net, state) = (partition.net, |p: PlaceId| p.index() as u32);
        let part = |i| {
            (
                state(partition.entry_points(i)[0]),
                state(partition.exit_points(i)[0]),
            )
        };
        Self {
            places: net.place_count(),
            ends: (state(net.source()), state(net.sink())),
            parts: (0..partition.parts().len()).map(part).collect(),
        }
    }

    fn choice_graph(
        self,
        builder: &mut ModelBuilder,
        children: Vec<NodeId>,
    ) -> Result<NodeId, Error> {
        let moves = self.parts.into_iter().zip(children);
        let moves: Vec<Move> = moves
            .map(|((from, to), child)| Move { from, child, to })
            .collect();
        Ok(state_machine::choice_graph(
            builder,
            self.places,
            self.ends,
            &moves,
        )?)
    }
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
