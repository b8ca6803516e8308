//! A verdict as a picture: on the net, or on the diagram as its author drew it.

use wf2powl_draw::Region;
use wf2powl_net::Caveat;

use crate::source::Content;
use crate::verdict::Verdict;

impl Verdict<'_> {
    /// The process as an SVG picture, with the fault and its run marked, or else the mixed regions.
    /// A diagram is drawn from its own coordinates, and laid out where it has none.
    pub fn to_svg(&self) -> String {
        #[cfg(feature = "bpmn")]
        if let Some(diagram) = self.source.diagram() {
            let marks = self.diagram_marks();
            return wf2powl_draw::diagram_svg(&diagram.planes(&marks), &marks);
        }
        self.net_svg()
    }

    fn net_svg(&self) -> String {
        let mut marks = wf2powl_draw::NetMarks::default();
        marks.caption = self.to_string().replacen(": ", "\n", 1);
        marks.notes = self.notes();
        if let Some(fault) = self.fault() {
            marks.run = fault.run().to_vec();
            marks.faulty_places = fault.places().to_vec();
            marks.faulty_transitions = fault.transitions().to_vec();
        }
        if let Content::Extended(net, _) = &self.source.content
            && self.failure().is_some()
            && !self.source.is_judged_as_ordinary()
        {
            let marking = net
                .replay(&marks.run)
                .expect("a fault's run is one of the net");
            return wf2powl_draw::marked_net_svg(net, &Vec::from_iter(marking.iter()), &marks);
        }
        let net = self.net().expect("any other verdict is on a workflow net");
        if self.fault().is_none() {
            let regions = self.regions().iter();
            marks.mixed_regions = regions
                .map(|region| Region::of(net, &region.transitions))
                .collect();
        }
        wf2powl_draw::net_svg(net, &marks)
    }

    fn notes(&self) -> Vec<String> {
        let warnings = self.warnings();
        let caveats = warnings.iter().flat_map(|warning| warning.caveats());
        caveats.map(Caveat::as_note).collect()
    }
}

#[cfg(feature = "bpmn")]
impl Verdict<'_> {
    /// A copy of the BPMN file in which bpmn-js shows the same marks as colours, and the cause as
    /// an annotation. `None` if the process was not read from BPMN.
    pub fn to_bpmn(&self) -> Option<String> {
        Some(self.source.diagram()?.coloured(&self.diagram_marks()))
    }

    fn diagram_marks(&self) -> wf2powl_bpmn::Marks {
        let mut marks = self.diagnosis().map(|it| it.marks()).unwrap_or_default();
        marks.notes = self.notes();
        if let (None, Some(net)) = (self.failure(), self.net()) {
            marks.headline = "Safe and sound".to_owned();
            let mixed = self.regions().iter().flat_map(|region| &region.transitions);
            marks.mixed = mixed.map(|&t| net.transition_id(t).to_owned()).collect();
            if !self.is_separable() {
                marks.cause =
                    "Choice and concurrency cross, so its model may repeat tasks.".to_owned();
            }
        } else if self.diagnosis().is_none() {
            marks.headline = "Undecided".to_owned();
            marks.cause = "The diagram has more states than the budget allows.".to_owned();
        }
        marks
    }
}
