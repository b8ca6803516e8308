//! A diagram that has been read, and that has a meaning.

use std::collections::HashMap;
use std::sync::Arc;

use wf2powl_layout::diagram::{Marks, Plane};
use wf2powl_model::Model;
use wf2powl_net::{Caveat, CaveatKind, WorkflowNet};
use wf2powl_xml::{Document, Error, ReadOptions, Unnamed, Warning};

use crate::drawing::Drawing;
use crate::read::graph::Graph;
use crate::read::index::{NodeId, Table};
use crate::read::notes::{self, Notes};
use crate::read::{Content, content};
use crate::semantics::context::{Context, Labels, Purpose};
use crate::semantics::facts::Facts;
use crate::semantics::{Ordinary, meter, too_large};

/// The choices that only BPMN leaves to the user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DiagramOptions {
    /// What message flows do.
    pub messages: Messages,
    /// Whether named events are activities.
    pub events: bool,
}

/// What message flows between pools do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Messages {
    /// A node waits for its message.
    #[default]
    Follow,
    /// The pools run side by side, with no order between them.
    Ignore,
}

impl Messages {
    /// Every choice, the default first.
    pub const ALL: &[Self] = &[Self::Follow, Self::Ignore];

    /// The word by which options name it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Follow => "follow",
            Self::Ignore => "ignore",
        }
    }
}

/// The control flow of a process, or of the pools of a collaboration.
///
/// Its meaning is a token game on the flows that were drawn. [`sound_net`](Self::sound_net) and
/// [`complete_runs`](Self::complete_runs) turn that game into a workflow net.
#[derive(Clone, Debug)]
pub struct Diagram {
    source: Arc<[u8]>,
    drawing: Arc<Drawing>,
    pub(crate) graph: Graph,
    pub(crate) facts: Facts,
    labels: Labels,
    lanes: HashMap<String, String>,
    pub(crate) ordinary: Option<Ordinary>,
    pub(crate) warnings: Vec<Warning>,
    caveats: Vec<Caveat>,
}

impl Diagram {
    /// Reads a file. That tells nothing about soundness.
    ///
    /// # Errors
    /// See [`ErrorKind`](crate::ErrorKind).
    pub fn read(bytes: &[u8], options: &ReadOptions, own: &DiagramOptions) -> Result<Self, Error> {
        let _span = tracing::info_span!("read_bpmn").entered();
        let document = Document::decode(bytes)?;
        let follows_messages = own.messages == Messages::Follow;
        let Content {
            graph,
            lanes,
            drawing,
            mut notes,
        } = content(&document, options.select.as_deref(), follows_messages)?;
        let labels = Labels {
            unnamed: options.unnamed,
            events: own.events,
        };
        note_labels(&graph, labels, &mut notes);
        let facts = Facts::new(&graph, &mut notes, &mut meter(&graph)).map_err(too_large)?;
        facts.note_assumptions(&graph, &mut notes);
        let mut warnings = Vec::from_iter(document.warning());
        let of_encoding = |warning: &Warning| Caveat::new(CaveatKind::Reading, warning.message());
        let mut caveats = Vec::from_iter(warnings.iter().map(of_encoding));
        for (caveat, at) in notes.into_caveats() {
            warnings.push(document.warn(caveat.message(), at));
            caveats.push(caveat);
        }
        let mut diagram = Self {
            source: bytes.into(),
            drawing: Arc::new(drawing),
            graph,
            facts,
            labels,
            lanes,
            ordinary: None,
            warnings,
            caveats,
        };
        let context = diagram.context(Purpose::Model);
        let widths = context.check_widths();
        widths.map_err(|(error, at)| document.locate(error, at))?;
        diagram.ordinary = context.ordinary().map_err(too_large)?;
        diagram.tighten_bounds();
        Ok(diagram)
    }

    /// The bytes that it was read from.
    pub fn source(&self) -> &[u8] {
        &self.source
    }

    /// What was ignored or assumed and might matter, each kind once.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The same as data, one for each of the [`warnings`](Self::warnings).
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }

    /// The canvases of its file that hold what is marked. What has no coordinates is laid out.
    pub fn planes(&self, marks: &Marks) -> Vec<Plane> {
        self.drawing.planes(marks)
    }

    /// A copy of its file, in UTF-8, that bpmn-js shows with the marks as colours and the cause as
    /// an annotation. It has no other colours, and gets coordinates where it had none. All else
    /// stays as it is, byte for byte.
    pub fn coloured(&self, marks: &Marks) -> String {
        self.drawing.coloured(marks)
    }

    /// The label of each activity, in the order of the file.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        let nodes = self.graph.nodes.keys();
        nodes.filter_map(|v| self.labels.of(&self.graph, v))
    }

    /// Makes each activity silent whose label `is_hidden`. Diagnoses still name it.
    pub fn hide(&mut self, mut is_hidden: impl FnMut(&str) -> bool) {
        let mut hidden = Vec::from_iter(self.graph.nodes.keys());
        hidden.retain(|&v| self.labels.of(&self.graph, v).is_some_and(&mut is_hidden));
        for &v in &hidden {
            self.graph.nodes[v].is_silenced = true;
        }
        if !hidden.is_empty() {
            // Without this short cut the token game still gives every answer.
            self.ordinary = self.context(Purpose::Model).ordinary().unwrap_or(None);
        }
    }

    /// The diagram as a workflow net, if it has no use for messages, for a look at other tokens or
    /// for removing them. Making it takes linear time.
    ///
    /// If this net is safe and sound then so is the diagram, and the two have the same language.
    /// If it is not, only [`sound_net`](Self::sound_net) can tell whether and why the diagram is not.
    pub fn ordinary_net(&self) -> Option<&WorkflowNet> {
        self.ordinary.as_ref().map(|ordinary| &ordinary.net)
    }

    /// Gives each activity of a model of this diagram the name of its pool as its `resource`, and
    /// the name of its lane as its `role`.
    pub fn assign_performers(&self, model: &mut Model) {
        let graph = &self.graph;
        if self.lanes.is_empty() && graph.scopes.iter().all(|scope| scope.pool_name.is_empty()) {
            return;
        }
        // What lies in a subprocess is in its lane, and a subprocess comes before its content.
        let mut roles = Table::<NodeId, Option<&String>>::default();
        for node in graph.nodes.iter() {
            let outer = graph.scopes[node.scope]
                .owner
                .and_then(|owner| roles[owner]);
            roles.add(self.lanes.get(&node.id).or(outer));
        }
        let by_id: HashMap<&str, NodeId> =
            graph.nodes.entries().map(|(v, n)| (&*n.id, v)).collect();
        let activities = model.nodes().filter(|leaf| leaf.label().is_some());
        let performers = Vec::from_iter(activities.filter_map(|leaf| {
            let &v = by_id.get(leaf.origin()?)?;
            let pool = &graph.scopes[graph.pool_of(v)].pool_name;
            let mut attributes = leaf.attributes().cloned().unwrap_or_default();
            attributes.resource = Some(pool.clone()).filter(|name| !name.is_empty());
            attributes.role = roles[v].cloned();
            let has_performer = attributes.resource.is_some() || attributes.role.is_some();
            has_performer.then_some((leaf.id(), attributes))
        }));
        for (leaf, attributes) in performers {
            model.set_attributes(leaf, attributes);
        }
    }

    pub(crate) fn context(&self, purpose: Purpose) -> Context<'_> {
        Context {
            graph: &self.graph,
            facts: &self.facts,
            labels: self.labels,
            purpose,
            shows_last_tokens: false,
        }
    }
}

fn note_labels(graph: &Graph, labels: Labels, notes: &mut Notes) {
    let mut tasks = graph.nodes.iter().filter(|node| node.is_atomic());
    for task in tasks.clone() {
        if task.name.is_empty() && labels.unnamed == Unnamed::Auto {
            task.note(notes::NAMELESS, notes);
        }
    }
    if tasks.next().is_none() && graph.nodes.keys().all(|v| labels.of(graph, v).is_none()) {
        let with_events = Labels {
            events: true,
            ..labels
        };
        let has_events = graph
            .nodes
            .keys()
            .any(|v| with_events.of(graph, v).is_some());
        let note = if has_events {
            notes::ONLY_EVENTS
        } else {
            notes::NO_ACTIVITY
        };
        notes.add(note, graph.nodes[NodeId(0)].at, "");
    }
}
