//! A net with weights, several tokens, inhibitor or reset arcs, from plain Python values.

use pyo3::prelude::*;
use wf2powl::net::{PetriNet, PlaceId, TransitionId};
use wf2powl::{ExtendedBuilder, ExtendedNet};

use crate::errors::Failure;

/// Nodes go by their positions in `places` and `transitions`.
#[derive(FromPyObject)]
pub(crate) struct ExtendedTable {
    name: Option<String>,
    places: Vec<String>,
    /// The id and the label.
    transitions: Vec<(String, Option<String>)>,
    /// The kind, the place, the transition and the weight.
    arcs: Vec<(String, usize, usize, u32)>,
    initial: Vec<(usize, u32)>,
    last: Vec<(usize, u32)>,
}

impl ExtendedTable {
    /// Without markings it starts in its only source, and ends when every token is in a sink.
    pub(crate) fn to_net(&self) -> Result<ExtendedNet, Failure> {
        let mut builder = ExtendedBuilder::new();
        if let Some(name) = &self.name {
            builder.set_name(name);
        }
        let places: Vec<PlaceId> = self.places.iter().map(|id| builder.place(id)).collect();
        let transitions: Vec<TransitionId> = (self.transitions.iter())
            .map(|(id, label)| builder.transition(id, label.as_deref()))
            .collect();
        let mut is_reset = vec![false; places.len()];
        for (kind, place, transition, weight) in &self.arcs {
            let (p, t) = (at(&places, *place)?, at(&transitions, *transition)?);
            match kind.as_str() {
                "input" => builder.take(p, t, *weight),
                "output" => builder.give(t, p, *weight),
                "inhibitor" => builder.inhibit_from(p, t, *weight),
                "reset" => {
                    builder.reset(p, t);
                    is_reset[p.index()] = true;
                }
                _ => return Err(Failure::invalid(format!("no arc can be of type {kind}"))),
            }
        }
        let marking = |tokens: &[(usize, u32)]| -> Result<Vec<_>, Failure> {
            (tokens
                .iter()
                .map(|&(place, count)| Ok((at(&places, place)?, count))))
            .collect()
        };
        let net = (*builder).clone().build().map_err(Failure::invalid)?;
        let (mut initial, mut last) = (marking(&self.initial)?, marking(&self.last)?);
        if initial.is_empty() {
            initial.push((only_source(&net)?, 1));
        }
        if last.is_empty() {
            let is_sink = |p: &PlaceId| {
                net.consumers(*p).is_empty()
                    && !net.producers(*p).is_empty()
                    && !is_reset[p.index()]
            };
            match net.places().filter(is_sink).collect::<Vec<_>>()[..] {
                [sink] => last.push((sink, 1)),
                ref sinks => sinks.iter().for_each(|&sink| builder.set_end(sink)),
            }
        }
        builder.build(&initial, &[last]).map_err(Failure::invalid)
    }
}

fn only_source(net: &PetriNet) -> Result<PlaceId, Failure> {
    let is_source = |&p: &PlaceId| net.producers(p).is_empty() && !net.consumers(p).is_empty();
    match net.places().filter(is_source).collect::<Vec<_>>()[..] {
        [source] => Ok(source),
        _ => Err(Failure::invalid(
            "the net has no initial marking, and no one place where it starts",
        )),
    }
}

fn at<T: Copy>(nodes: &[T], position: usize) -> Result<T, Failure> {
    let node = nodes.get(position).copied();
    node.ok_or_else(|| Failure::invalid("a position names no node"))
}
