//! Projecting a net on one part of a partition.

use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use super::Partition;
use crate::piece::{FreshPlaces, Step, net_of};

/// The workflow net of one part.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Projection {
    /// The net. Its transitions have no ids or labels of their own.
    pub net: WorkflowNet,
    /// The transition that each one stands for; `None` for the silent steps of normalisation.
    pub transitions: Vec<Option<TransitionId>>,
}

impl Partition<'_> {
    /// Definition *Partial Order Projection*: the net of a part, with one place pₛ for its entry
    /// points and one place pₑ for its exit points, normalised. With one entry point and one exit
    /// point, this is Definition *Choice Graph Projection* too.
    ///
    /// `None` if that is no workflow net, which a conflict-hiding or a concurrency-hiding partition
    /// of a sound net rules out.
    pub fn project(&self, part: usize) -> Option<Projection> {
        let mut fresh = FreshPlaces::after(self.net);
        let (start, end) = (fresh.take(), fresh.take());
        let entry = (self.entry_points(part), start);
        let exit = (self.exit_points(part), end);
        // N′ has the arcs of the part, with pₛ and pₑ in place of its entry and exit points.
        // Repair 2: a place that is both is pₛ to its consumers and pₑ to its producers. As one
        // place it would give the same part again, for ever.
        let mut steps: Vec<Step<Option<TransitionId>>> = (self.parts()[part].iter())
            .map(|&t| Step {
                inputs: renamed(self.net.inputs(t), [entry, exit]),
                child: Some(t),
                outputs: renamed(self.net.outputs(t), [exit, entry]),
            })
            .collect();
        normalize(&mut steps, start, end, fresh);
        Some(Projection {
            net: net_of(Some(self.net), &steps).ok()?,
            transitions: steps.iter().map(|step| step.child).collect(),
        })
    }
}

/// Normalize(N′, pₛ, pₑ): a new source if pₛ has a producer, and a new sink if pₑ has a consumer,
/// each with a silent step.
fn normalize(
    steps: &mut Vec<Step<Option<TransitionId>>>,
    start: PlaceId,
    end: PlaceId,
    mut fresh: FreshPlaces,
) {
    if steps.iter().any(|step| step.outputs.contains(&start)) {
        steps.push(Step::new(&[fresh.take()], None, &[start]));
    }
    if steps.iter().any(|step| step.inputs.contains(&end)) {
        steps.push(Step::new(&[end], None, &[fresh.take()]));
    }
}

/// The set of `places`, with each that lies in one of the sorted sets replaced by that set's name.
fn renamed(places: &[PlaceId], names: [(&[PlaceId], PlaceId); 2]) -> Vec<PlaceId> {
    let rename = |p: &PlaceId| {
        let name = names.iter().find(|(set, _)| set.binary_search(p).is_ok());
        name.map_or(*p, |&(_, name)| name)
    };
    let mut renamed: Vec<PlaceId> = places.iter().map(rename).collect();
    renamed.sort_unstable();
    renamed.dedup();
    renamed
}
