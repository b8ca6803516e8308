//! A workflow net whose transitions stand for sub-models.

use rustc_hash::FxHashMap;
use wf2powl_model::{ModelBuilder, NodeId};
use wf2powl_net::{NetBuilder, PetriNet, PlaceId, TransitionId, WorkflowNet};

use crate::Error;

/// `children[i]` runs in place of transition `i`.
pub(crate) struct Piece {
    pub(crate) net: WorkflowNet,
    pub(crate) children: Vec<NodeId>,
}

/// What to make of a piece that an algorithm cannot take apart.
pub(crate) type FallThrough<'a> =
    &'a mut dyn FnMut(&mut ModelBuilder, Piece) -> Result<NodeId, Error>;

/// A transition of a net that is yet to be built, and what it stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Step<T> {
    pub(crate) inputs: Vec<PlaceId>,
    pub(crate) child: T,
    pub(crate) outputs: Vec<PlaceId>,
}

impl<T> Step<T> {
    pub(crate) fn new(inputs: &[PlaceId], child: T, outputs: &[PlaceId]) -> Self {
        Self {
            inputs: inputs.to_vec(),
            child,
            outputs: outputs.to_vec(),
        }
    }
}

/// Hands out places that a net does not have.
pub(crate) struct FreshPlaces(usize);

impl FreshPlaces {
    pub(crate) fn after(net: &PetriNet) -> Self {
        Self(net.place_count())
    }

    pub(crate) fn take(&mut self) -> PlaceId {
        self.0 += 1;
        PlaceId::new(self.0 - 1)
    }
}

/// The net of some steps, which must make a workflow net. Places of `names` keep their names.
pub(crate) fn net_of<T>(names: Option<&PetriNet>, steps: &[Step<T>]) -> Result<WorkflowNet, Error> {
    let mut net = NetBuilder::new();
    let mut local: FxHashMap<PlaceId, PlaceId> = FxHashMap::default();
    let mut place = |net: &mut NetBuilder, p: PlaceId| {
        *local.entry(p).or_insert_with(|| match names {
            Some(names) if p.index() < names.place_count() => net.place_like(names, p),
            _ => net.place(""),
        })
    };
    for step in steps {
        let t = net.transition("", None);
        for &p in &step.inputs {
            let p = place(&mut net, p);
            net.input(p, t);
        }
        for &p in &step.outputs {
            let p = place(&mut net, p);
            net.output(t, p);
        }
    }
    let net = net
        .build()
        .map_err(|_| Error::Internal("a part of a net has a doubled arc"))?;
    WorkflowNet::new(net).map_err(|_| Error::Internal("a part of a net is no workflow net"))
}

impl Piece {
    /// The steps must make a workflow net.
    pub(crate) fn new(names: &PetriNet, steps: &[Step<NodeId>]) -> Result<Self, Error> {
        Ok(Self {
            net: net_of(Some(names), steps)?,
            children: steps.iter().map(|step| step.child).collect(),
        })
    }

    pub(crate) fn step(&self, t: TransitionId) -> Step<NodeId> {
        Step::new(
            self.net.inputs(t),
            self.children[t.index()],
            self.net.outputs(t),
        )
    }
}

/// A leaf for each transition of `net`.
pub(crate) fn leaves(builder: &mut ModelBuilder, net: &PetriNet) -> Vec<NodeId> {
    net.transitions()
        .map(|t| builder.transition(net, t))
        .collect()
}
