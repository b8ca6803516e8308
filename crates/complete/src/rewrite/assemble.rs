//! Putting the plans of the whole net and of its blocks together as one workflow net.
//!
//! A block takes the place of a place: what gave to that place gives to the block's start, and what
//! took from it takes from the block's end. That keeps a net safe and sound.

use rustc_hash::FxHashMap;
use wf2powl_net::{BuildError, NetBuilder, PetriNet, PlaceId, TransitionId};

use super::control::{Plan, PlannedPlace, PlannedStep};
use crate::search::blocks::{BlockId, FoldedPlace};

/// The plan of a subnet, with what its places and steps stand for.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub(super) plan: &'a Plan,
    pub(super) places: &'a [FoldedPlace],
    pub(super) transitions: &'a [TransitionId],
}

/// The inputs of a step, or its outputs.
type Side = fn(&PlannedStep) -> &[PlannedPlace];

/// Where a token arrives and where it leaves; the same place unless a block lies between.
#[derive(Clone, Copy)]
struct Ends {
    first: PlaceId,
    last: PlaceId,
}

/// The net, and for each of its transitions the one of `original` that it is a copy of.
pub(super) fn assemble<'a>(
    original: &PetriNet,
    whole: Piece<'a>,
    piece_of: impl Fn(BlockId) -> Piece<'a>,
) -> Result<(PetriNet, Vec<Option<TransitionId>>), BuildError> {
    let mut assembly = Assembly {
        original,
        builder: NetBuilder::new(),
        steps: Vec::new(),
        pending: Vec::new(),
    };
    if let Some(name) = original.name() {
        assembly.builder.set_name(name);
    }
    let ends = Ends {
        first: assembly.place("start", "the start"),
        last: assembly.place("end", "the end"),
    };
    assembly.add(whole, ends);
    while let Some((block, ends)) = assembly.pending.pop() {
        assembly.add(piece_of(block), ends);
    }
    assembly.finish()
}

struct Assembly<'a> {
    original: &'a PetriNet,
    builder: NetBuilder,
    steps: Vec<(Option<TransitionId>, Vec<PlaceId>, Vec<PlaceId>)>,
    pending: Vec<(BlockId, Ends)>,
}

impl Assembly<'_> {
    fn add(&mut self, piece: Piece<'_>, ends: Ends) {
        let mut planned_places = FxHashMap::default();
        let is_merged = self.merge_ends(piece, ends, &mut planned_places);
        for (step, _) in piece.plan.iter().zip(is_merged).filter(|pair| !pair.1) {
            let mut ends_of = |planned| {
                *(planned_places.entry(planned)).or_insert_with(|| match planned {
                    PlannedPlace::Start | PlannedPlace::End => Ends {
                        first: ends.last,
                        last: ends.first,
                    },
                    PlannedPlace::Place(p) => self.folded(piece.places[p.index()], None, None),
                    PlannedPlace::Control(_) => {
                        let place = self.place("", "what has happened so far");
                        Ends {
                            first: place,
                            last: place,
                        }
                    }
                })
            };
            let inputs = step.inputs.iter().map(|&s| ends_of(s).last).collect();
            let outputs = step.outputs.iter().map(|&s| ends_of(s).first).collect();
            let origin = step.origin.map(|t| piece.transitions[t.index()]);
            self.steps.push((origin, inputs, outputs));
        }
    }

    /// Spares the silent step at the start of a plan if it marks one place that nothing else marks,
    /// and likewise at the end. Says for each step whether it was spared.
    fn merge_ends(
        &mut self,
        piece: Piece<'_>,
        ends: Ends,
        planned_places: &mut FxHashMap<PlannedPlace, Ends>,
    ) -> Vec<bool> {
        let plan = piece.plan;
        let only = |side: Side, planned: PlannedPlace| {
            let mut steps = (0..plan.len()).filter(|&step| side(&plan[step]).contains(&planned));
            steps.next().filter(|_| steps.next().is_none())
        };
        let (inputs, outputs): (Side, Side) = (|step| &step.inputs, |step| &step.outputs);
        let start =
            only(inputs, PlannedPlace::Start).and_then(|step| match plan[step].outputs[..] {
                [planned @ PlannedPlace::Place(p)] if only(outputs, planned) == Some(step) => {
                    Some((step, p))
                }
                _ => None,
            });
        let end = only(outputs, PlannedPlace::End).and_then(|step| match plan[step].inputs[..] {
            [planned @ PlannedPlace::Place(p)] if only(inputs, planned) == Some(step) => {
                Some((step, p))
            }
            _ => None,
        });
        // One plain place cannot be both the start and the end.
        let end = end.filter(|&(_, p)| {
            start.is_none_or(|(_, q)| p != q) || piece.places[p.index()].block.is_some()
        });

        let mut is_merged = vec![false; plan.len()];
        for (step, p) in start.into_iter().chain(end) {
            is_merged[step] = true;
            let is_at = |border: Option<(usize, PlaceId)>| border.is_some_and(|(_, q)| q == p);
            let first = is_at(start).then_some(ends.first);
            let last = is_at(end).then_some(ends.last);
            (planned_places.entry(PlannedPlace::Place(p)))
                .or_insert_with(|| self.folded(piece.places[p.index()], first, last));
        }
        is_merged
    }

    /// The ends of a place or block, of which some may be there already.
    fn folded(
        &mut self,
        folded: FoldedPlace,
        first: Option<PlaceId>,
        last: Option<PlaceId>,
    ) -> Ends {
        let mut new = || self.builder.place_like(self.original, folded.place);
        let Some(block) = folded.block else {
            let place = first.or(last).unwrap_or_else(new);
            return Ends {
                first: place,
                last: place,
            };
        };
        let ends = Ends {
            first: first.unwrap_or_else(&mut new),
            last: last.unwrap_or_else(|| self.place("", "the end of a region")),
        };
        self.pending.push((block, ends));
        ends
    }

    fn place(&mut self, id: &str, description: &str) -> PlaceId {
        let place = self.builder.place(id);
        self.builder.set_description(place, description);
        place
    }

    fn finish(mut self) -> Result<(PetriNet, Vec<Option<TransitionId>>), BuildError> {
        // The order of transitions decides the order of children in a model.
        self.steps.sort_by_key(|step| (step.0.is_none(), step.0));
        for (origin, inputs, outputs) in &self.steps {
            let (builder, original) = (&mut self.builder, self.original);
            let copy = match *origin {
                Some(t) if !original.is_auxiliary(t) => {
                    builder.transition(original.transition_id(t), original.label(t))
                }
                Some(t) => builder.auxiliary_transition(original.transition_id(t)),
                None => builder.auxiliary_transition(""),
            };
            let own = Some("a step that starts or ends a region");
            if let Some(description) = origin.map_or(own, |t| original.description(t)) {
                builder.set_description(copy, description);
            }
            builder.connect(inputs, copy, outputs);
        }
        let origins = self.steps.iter().map(|step| step.0).collect();
        Ok((self.builder.build()?, origins))
    }
}
