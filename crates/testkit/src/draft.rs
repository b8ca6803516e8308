//! A net that is easy to edit.

use wf2powl_net::{NetBuilder, PlaceId, WorkflowNet};

#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub(crate) places: usize,
    pub(crate) steps: Vec<Step>,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) label: Option<String>,
    pub(crate) inputs: Vec<usize>,
    pub(crate) outputs: Vec<usize>,
}

impl Draft {
    pub(crate) fn of(net: &WorkflowNet) -> Self {
        let numbers = |places: &[PlaceId]| places.iter().map(|p| p.index()).collect();
        let step = |t| Step {
            label: net.label(t).map(str::to_owned),
            inputs: numbers(net.inputs(t)),
            outputs: numbers(net.outputs(t)),
        };
        Self {
            places: net.place_count(),
            steps: net.transitions().map(step).collect(),
        }
    }

    pub(crate) fn place(&mut self) -> usize {
        self.places += 1;
        self.places - 1
    }

    pub(crate) fn arcs_mut(&mut self) -> impl Iterator<Item = &mut Vec<usize>> {
        (self.steps.iter_mut()).flat_map(|step| [&mut step.inputs, &mut step.outputs])
    }

    /// The workflow net, if it is one, without unused places and repeated arcs.
    pub(crate) fn build(mut self) -> Option<WorkflowNet> {
        let mut used = vec![false; self.places];
        for places in self.arcs_mut() {
            places.sort_unstable();
            places.dedup();
            places.iter().for_each(|&p| used[p] = true);
        }
        let mut builder = NetBuilder::new();
        let places: Vec<Option<PlaceId>> = (0..self.places)
            .map(|p| used[p].then(|| builder.place(&format!("p{p}"))))
            .collect();
        let ids = |set: &[usize]| set.iter().filter_map(|&p| places[p]).collect::<Vec<_>>();
        for (number, step) in self.steps.iter().enumerate() {
            let t = builder.transition(&format!("t{number}"), step.label.as_deref());
            builder.connect(&ids(&step.inputs), t, &ids(&step.outputs));
        }
        WorkflowNet::new(builder.build().ok()?).ok()
    }
}
