//! A net as plain Python values, in both directions.

use pyo3::prelude::*;
use wf2powl::net::{NetBuilder, PetriNet, PlaceId};

use crate::errors::Failure;

/// The name, the places and the transitions.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Table(
    pub(crate) Option<String>,
    pub(crate) Vec<Place>,
    pub(crate) Vec<Transition>,
);

/// The id and the name.
pub(crate) type Place = (String, Option<String>);

/// The id, the label, and the positions of the input and of the output places.
pub(crate) type Transition = (String, Option<String>, Vec<usize>, Vec<usize>);

impl Table {
    pub(crate) fn of(net: &PetriNet) -> Self {
        let text = |text: Option<&str>| text.map(str::to_owned);
        let positions = |places: &[PlaceId]| places.iter().map(|p| p.index()).collect();
        let place = |p| (net.place_id(p).to_owned(), text(net.place_name(p)));
        let transition = |t| {
            let (id, label) = (net.transition_id(t).to_owned(), text(net.label(t)));
            (
                id,
                label,
                positions(net.inputs(t)),
                positions(net.outputs(t)),
            )
        };
        Self(
            text(net.name()),
            net.places().map(place).collect(),
            net.transitions().map(transition).collect(),
        )
    }

    pub(crate) fn to_net(&self) -> Result<PetriNet, Failure> {
        let Self(name, places, transitions) = self;
        let mut builder = NetBuilder::new();
        if let Some(name) = name {
            builder.set_name(name);
        }
        let places: Vec<_> = (places.iter())
            .map(|(id, name)| builder.named_place(id, name.as_deref()))
            .collect();
        for (id, label, inputs, outputs) in transitions {
            let t = builder.transition(id, label.as_deref());
            builder.connect(&pick(&places, inputs)?, t, &pick(&places, outputs)?);
        }
        builder.build().map_err(Failure::invalid)
    }
}

/// The items at these positions.
pub(crate) fn pick<T: Copy>(items: &[T], positions: &[usize]) -> Result<Vec<T>, Failure> {
    let found: Option<_> = positions.iter().map(|&i| items.get(i).copied()).collect();
    found.ok_or_else(|| Failure::invalid("a position names no node"))
}
