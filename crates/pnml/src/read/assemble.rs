//! From a linked draft to a workflow net.

use wf2powl_complete::{Error as Incomplete, complete};
use wf2powl_net::{
    BuildError, Defect, NetBuilder, NodeId, PetriNet, PlaceId, TransitionId, WorkflowNet,
};
use wf2powl_xml::{Error, ErrorKind, Unnamed, Warning};

use super::arcs::Arc;
use super::draft::{Draft, Refusal, invalid, unsupported};
use super::link::{FinalMarking, Links};
use super::nodes::{Node, NodeIndex, Role};

/// A workflow net, and how its end came about.
pub(super) struct Assembled {
    pub(super) net: WorkflowNet,
    /// Silent steps were added to reach one sink. They may add faults that the file has not.
    pub(super) has_added_end: bool,
}

pub(super) fn assemble(
    draft: &Draft,
    links: &Links,
    unnamed: Unnamed,
    warnings: &mut Vec<Warning>,
) -> Result<Assembled, Refusal> {
    let mut assembly = Assembly::with_nodes(draft, links, unnamed);
    assembly.add_arcs()?;
    assembly.finish(warnings)
}

pub(super) struct Assembly<'a> {
    pub(super) draft: &'a Draft,
    links: &'a Links,
    pub(super) builder: NetBuilder,
    /// What each node of the draft has become.
    made: Vec<Option<NodeId>>,
    pub(super) initial: Vec<PlaceId>,
    /// In order, the transitions that do not simply take from and give to all their places.
    special: Vec<Special<'a>>,
    has_centres: bool,
}

/// What an arc joins.
#[derive(Clone, Copy)]
pub(super) struct Connection {
    pub(super) place: PlaceId,
    pub(super) t: TransitionId,
    pub(super) is_input: bool,
}

struct Special<'a> {
    t: TransitionId,
    node: &'a Node,
    inputs: Vec<PlaceId>,
    outputs: Vec<PlaceId>,
}

impl<'a> Assembly<'a> {
    pub(super) fn with_nodes(draft: &'a Draft, links: &'a Links, unnamed: Unnamed) -> Self {
        let mut assembly = Assembly {
            draft,
            links,
            builder: NetBuilder::new(),
            made: Vec::with_capacity(draft.nodes.len()),
            initial: Vec::new(),
            special: Vec::new(),
            has_centres: draft.nodes.iter().any(|node| is_centre(draft, node)),
        };
        assembly.add_nodes(unnamed);
        assembly
    }

    /// The place that a node of the draft has become.
    pub(super) fn place(&self, node: NodeIndex) -> Option<PlaceId> {
        match self.made[node.index()] {
            Some(NodeId::Place(p)) => Some(p),
            _ => None,
        }
    }

    fn add_nodes(&mut self, unnamed: Unnamed) {
        let draft = self.draft;
        let mut transitions = draft.nodes.iter().filter(|n| n.role == Role::Transition);
        let ids_are_labels = match unnamed {
            Unnamed::Silent => false,
            Unnamed::Id => true,
            _ => transitions.all(|t| t.name.is_empty() && !t.marks.silent),
        };
        if !draft.name.is_empty() {
            self.builder.set_name(draft.text(draft.name));
        }
        for (node, &is_real) in draft.nodes.iter().zip(&self.links.is_real) {
            let (id, marks) = (draft.text(node.id), node.marks);
            let name = (!node.name.is_empty()).then(|| draft.text(node.name));
            self.made.push(match node.role {
                _ if !is_real => None,
                Role::Place => {
                    let p = self.builder.named_place(id, name);
                    self.initial.extend(marks.initial.then_some(p));
                    Some(p.into())
                }
                _ => {
                    let label = name.or(ids_are_labels.then_some(id));
                    let t = self.builder.transition(id, label.filter(|_| !marks.silent));
                    if marks.xor_join || marks.xor_split || marks.emitter || marks.collector {
                        let (inputs, outputs) = (Vec::new(), Vec::new());
                        self.special.push(Special {
                            t,
                            node,
                            inputs,
                            outputs,
                        });
                    }
                    Some(t.into())
                }
            });
        }
    }

    fn add_arcs(&mut self) -> Result<(), Refusal> {
        for arc in 0..self.draft.arcs.len() {
            match self.connection(arc)? {
                None => {}
                Some(connection) if self.add_if_special(connection) => {}
                Some(Connection { place, t, is_input }) if is_input => self.builder.input(place, t),
                Some(Connection { place, t, .. }) => self.builder.output(t, place),
            }
        }
        self.connect_special();
        Ok(())
    }

    /// What the arc at this position joins; `None` if a subprocess has replaced its transition.
    #[inline]
    pub(super) fn connection(&mut self, arc: usize) -> Result<Option<Connection>, Refusal> {
        let draft = self.draft;
        let [source, target] = self.links.ends(draft, arc);
        let (place, t, is_input) = match (self.made[source.index()], self.made[target.index()]) {
            (Some(NodeId::Place(p)), Some(NodeId::Transition(t))) => (p, t, true),
            (Some(NodeId::Transition(t)), Some(NodeId::Place(p))) => (p, t, false),
            (None, _) | (_, None) => return Ok(None),
            (Some(end), Some(_)) => return Err(joins_two(draft.arc(arc), end)),
        };
        if self.has_centres && is_input && is_centre(draft, &draft.nodes[source]) {
            let half = &draft.nodes[target];
            if half.marks.operator || draft.text(half.id).contains("_op_") {
                self.builder.set_label(t, None);
            }
        }
        Ok(Some(Connection { place, t, is_input }))
    }

    pub(super) fn is_special(&self, t: TransitionId) -> bool {
        (self.special.binary_search_by_key(&t, |special| special.t)).is_ok()
    }

    /// Keeps the arc for [`connect_special`](Self::connect_special) if its transition is special.
    #[inline]
    pub(super) fn add_if_special(&mut self, Connection { place, t, is_input }: Connection) -> bool {
        let Ok(position) = self.special.binary_search_by_key(&t, |special| special.t) else {
            return false;
        };
        let special = &mut self.special[position];
        if is_input {
            special.inputs.push(place);
        } else {
            special.outputs.push(place);
        }
        true
    }

    pub(super) fn connect_special(&mut self) {
        let builder = &mut self.builder;
        let (mut start, mut end) = (None, None);
        for special in std::mem::take(&mut self.special) {
            let (marks, mut inputs, mut outputs) =
                (special.node.marks, special.inputs, special.outputs);
            let id = self.draft.text(special.node.id);
            if marks.xor_join && inputs.len() > 1 {
                let chosen = builder.place(&format!("{id}_join"));
                for p in std::mem::replace(&mut inputs, vec![chosen]) {
                    let step = builder.auxiliary_transition(&format!("{id}_join"));
                    builder.connect(&[p], step, &[chosen]);
                }
            }
            if marks.xor_split && outputs.len() > 1 {
                let done = builder.place(&format!("{id}_split"));
                for p in std::mem::replace(&mut outputs, vec![done]) {
                    let step = builder.auxiliary_transition(&format!("{id}_split"));
                    builder.connect(&[done], step, &[p]);
                }
            }
            if marks.emitter {
                inputs.push(*start.get_or_insert_with(|| builder.place("start")));
            }
            if marks.collector {
                outputs.push(*end.get_or_insert_with(|| builder.place("end")));
            }
            builder.connect(&inputs, special.t, &outputs);
        }
        for (place, description) in [(start, "the start of a case"), (end, "the end of a case")] {
            if let Some(place) = place {
                builder.set_description(place, description);
            }
        }
        self.initial.extend(start);
    }

    fn finish(mut self, warnings: &mut Vec<Warning>) -> Result<Assembled, Refusal> {
        let place = |&(node, _): &(NodeIndex, u32)| self.place(node);
        let places = |marking: &FinalMarking| marking.iter().filter_map(place).collect();
        let finals: Vec<Vec<PlaceId>> = self.links.finals.iter().map(places).collect();
        let net = std::mem::take(&mut self.builder).build();
        let net = net.map_err(|error| self.explain(error.into()))?;
        let sinks: Vec<PlaceId> = (net.places().filter(|&p| net.consumers(p).is_empty())).collect();
        self.check_transitions(&net)?;
        let has_joined_sinks = finals.is_empty() && sinks.len() > 1;
        let is_a_sink = |marking: &Vec<PlaceId>| matches!(marking[..], [p] if sinks.contains(&p));
        let has_added_end = has_joined_sinks || finals.len() > 1 || !finals.iter().all(is_a_sink);
        let warning = has_joined_sinks.then(|| sinks_warning(&net, &sinks));
        let net = complete(net, &self.initial, &finals).map_err(|error| self.explain(error))?;
        warnings.extend(warning);
        Ok(Assembled { net, has_added_end })
    }

    /// A net that fails here may also lack a source or a sink, but these are what to mend.
    fn check_transitions(&self, net: &PetriNet) -> Result<(), Refusal> {
        let sources = Vec::from_iter(net.transitions().filter(|&t| net.inputs(t).is_empty()));
        let sinks = Vec::from_iter(net.transitions().filter(|&t| net.outputs(t).is_empty()));
        let Some(&first) = sources.first().or(sinks.first()) else {
            return Ok(());
        };
        let causes = [("into", &sources), ("out of", &sinks)].into_iter();
        let causes = causes
            .filter(|(_, loose)| !loose.is_empty())
            .map(|(way, loose)| format!("no arc leads {way} {}", net.describe_all(loose)));
        let message = format!("not a workflow net: {}", Vec::from_iter(causes).join("; "));
        let hint = "give every transition an input place and an output place";
        Err(self.not_workflow(message, Some(first.into()), hint))
    }

    #[cold]
    fn not_workflow(&self, message: String, first: Option<NodeId>, hint: &str) -> Refusal {
        let node = first.and_then(|_| self.made.iter().position(|&made| made == first));
        let error = Error::new(ErrorKind::NotWorkflowNet, message).with_hint(hint);
        (
            error,
            node.map_or(self.draft.at, |node| {
                self.draft.nodes[NodeIndex::new(node)].at as usize
            }),
        )
    }

    #[cold]
    pub(super) fn explain(&self, error: Incomplete) -> Refusal {
        let (draft, message) = (self.draft, error.to_string());
        match error {
            Incomplete::NotWorkflowNet(defect) => {
                let hint = match defect.defect() {
                    Defect::Empty => "check that the export holds the process itself",
                    Defect::NoSource | Defect::SeveralSources => {
                        "put a token in each place where the process starts"
                    }
                    Defect::NoSink => "add a place where the process ends, or a final marking",
                    _ => "every node must lie on a path from the initial marking to the final one",
                };
                self.not_workflow(message, defect.nodes().first().copied(), hint)
            }
            Incomplete::Build(BuildError::DoubledArc { from, to, .. }) => {
                let ends = |arc| {
                    self.links
                        .ends(draft, arc)
                        .map(|end| self.made[end.index()])
                };
                let last = (0..draft.arcs.len()).rfind(|&arc| ends(arc) == [Some(from), Some(to)]);
                let error = unsupported(message, "remove one of the arcs");
                (error, last.map_or(draft.at, |arc| draft.arc(arc).at))
            }
            _ => {
                let hint = "declare a final marking, or give the net one sink";
                (
                    Error::new(ErrorKind::Limit, message).with_hint(hint),
                    draft.at,
                )
            }
        }
    }
}

/// WoPeD draws a join that also splits as one box, and writes it as two halves around such a place.
fn is_centre(draft: &Draft, node: &Node) -> bool {
    let is_named_so = |prefix| draft.text(node.id).starts_with(prefix);
    node.role == Role::Place
        && (node.marks.operator || is_named_so("CENTER_PLACE_") || is_named_so("P_CENTER_"))
}

#[cold]
fn joins_two(arc: Arc<'_>, end: NodeId) -> Refusal {
    let both = match end {
        NodeId::Place(_) => "places",
        NodeId::Transition(_) => "transitions",
    };
    let message = format!("{} joins two {both}", arc.describe());
    let hint = "an arc must join a place and a transition";
    (invalid(message, hint), arc.at)
}

pub(super) fn sinks_warning(net: &PetriNet, sinks: &[PlaceId]) -> Warning {
    Warning::new(format!(
        "the net has no final marking and {} sinks ({}); \
         the process ends when every token is in a sink",
        sinks.len(),
        net.describe_all(sinks)
    ))
}
