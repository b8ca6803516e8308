//! A verdict as a picture: on the net, or on the diagram as its author drew it.

use std::collections::BTreeSet;

use wf2powl_decompose::MixedRegion;
use wf2powl_net::WorkflowNet;

use crate::Verdict;

impl Verdict<'_> {
    /// The process as an SVG picture, with the fault and its run marked, or else the mixed regions.
    /// A diagram is drawn from its own coordinates, and laid out where it has none.
    pub fn to_svg(&self) -> String {
        #[cfg(feature = "bpmn")]
        if let Some(diagram) = self.process.diagram() {
            let marks = self.diagram_marks();
            let planes = wf2powl_bpmn::planes(diagram.source(), &marks).expect(WAS_READ);
            return wf2powl_draw::diagram_svg(&planes, &marks);
        }
        self.net_svg()
    }

    fn net_svg(&self) -> String {
        let mut marks = wf2powl_draw::NetMarks::default();
        marks.caption = self.to_string().replacen(": ", "\n", 1);
        if let Some(fault) = self.fault() {
            marks.run = fault.run().to_vec();
            marks.faulty_places = fault.places().to_vec();
            marks.faulty_transitions = fault.transitions().to_vec();
        }
        let net = match (self.failure(), self.process.judged_net()) {
            (None, _) => self.process.net(),
            (_, Some(net)) => net,
            _ => {
                let tokens = self.process.tokens_after(&marks.run);
                return wf2powl_draw::marked_net_svg(self.process.own_net(), &tokens, &marks);
            }
        };
        if self.fault().is_none() {
            let regions = self.regions().iter();
            marks.mixed_regions = regions.map(|region| drawn(net, region)).collect();
        }
        wf2powl_draw::net_svg(net, &marks)
    }
}

#[cfg(feature = "bpmn")]
const WAS_READ: &str = "the diagram was read from these bytes, so they are XML";

#[cfg(feature = "bpmn")]
impl Verdict<'_> {
    /// A copy of the BPMN file in which bpmn-js shows the same marks as colours, and the cause as
    /// an annotation. `None` if the process was not read from BPMN.
    pub fn to_bpmn(&self) -> Option<String> {
        let source = self.process.diagram()?.source();
        Some(wf2powl_bpmn::coloured(source, &self.diagram_marks()).expect(WAS_READ))
    }

    fn diagram_marks(&self) -> wf2powl_bpmn::Marks {
        if let Some(diagnosis) = self.diagnosis() {
            return diagnosis.marks();
        }
        let mut marks = wf2powl_bpmn::Marks::default();
        if self.failure().is_some() {
            marks.headline = "Undecided".to_owned();
            marks.cause = "The diagram has more states than the budget allows.".to_owned();
            return marks;
        }
        marks.headline = "Safe and sound".to_owned();
        let net = self.process.net();
        let mixed = self.regions().iter().flat_map(|region| &region.transitions);
        marks.mixed = mixed.map(|&t| net.transition_id(t).to_owned()).collect();
        if !self.is_separable() {
            marks.cause = "Choice and concurrency cross, so its model may repeat tasks.".to_owned();
        }
        marks
    }
}

/// A region with the places that lie between its transitions.
fn drawn(net: &WorkflowNet, region: &MixedRegion) -> wf2powl_draw::Region {
    let transitions = region.transitions.clone();
    let outputs = transitions.iter().flat_map(|&t| net.outputs(t));
    let after: BTreeSet<_> = outputs.copied().collect();
    let is_inside = |t| transitions.binary_search(t).is_ok();
    let places = after
        .into_iter()
        .filter(|&p| net.consumers(p).iter().any(is_inside))
        .collect();
    wf2powl_draw::Region {
        transitions,
        places,
    }
}
