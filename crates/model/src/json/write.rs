//! Writing a model, with one node or edge on a line.

use std::borrow::Cow;

use serde_json::Value;
use wf2powl_net::WorkflowNet;

use super::ids::{SiblingIds, is_id};
use super::marks::Marks;
use super::string::push_string;
use super::{END, FORMAT, HYBRID_FORMAT, START, VERSION};
use crate::{Attributes, Kind, Model, Node, Vertex};

const CHUNK: usize = 1 << 16;

/// Deeper levels are indented no further, which would make the file quadratic.
const INDENT: &str = "\n                                ";

pub(super) fn write<E>(model: &Model, sink: impl FnMut(&str) -> Result<(), E>) -> Result<(), E> {
    let _span = tracing::info_span!("write_json").entered();
    let mut writer = Writer {
        text: String::new(),
        sink,
        ids: SiblingIds::default(),
    };
    writer.head(model);
    let root = model.root();
    writer.text.push('{');
    if let Some(origin) = root.origin().filter(|origin| is_id(origin)) {
        writer.text.push_str("\"id\": ");
        push_string(&mut writer.text, origin);
        writer.text.push_str(", ");
    }
    let mut stack = Vec::from_iter(writer.open(root));
    while let depth @ 1.. = stack.len() {
        let Level {
            node,
            first_id,
            next,
        } = &mut stack[depth - 1];
        if *next == node.children().len() {
            writer.close(*node, *first_id, depth)?;
            stack.pop();
            continue;
        }
        writer.item(*next == 0, depth, "{\"id\": ")?;
        writer.text.push_str(writer.ids.get(*first_id + *next));
        writer.text.push_str(", ");
        let child = node.child(*next);
        *next += 1;
        stack.extend(writer.open(child));
    }
    writer.text.push_str("}\n");
    (writer.sink)(&writer.text)
}

struct Level<'a> {
    node: Node<'a>,
    first_id: usize,
    next: usize,
}

struct Writer<'a, S> {
    text: String,
    sink: S,
    ids: SiblingIds<'a>,
}

impl<'a, E, S: FnMut(&str) -> Result<(), E>> Writer<'a, S> {
    fn head(&mut self, model: &Model) {
        let format = if model.is_hybrid() {
            HYBRID_FORMAT
        } else {
            FORMAT
        };
        let (text, metadata) = (&mut self.text, model.metadata());
        text.extend([
            "{\"format\": \"",
            format,
            "\", \"format_version\": \"",
            VERSION,
        ]);
        text.push_str("\",\n \"metadata\": {");
        let marks = Marks {
            approximate: model.is_approximate(),
            copy_of: None,
        };
        let description = metadata.description_with_caveats();
        let description = marks.append_to(description.as_deref());
        let fields = [
            ("name", metadata.name.as_deref()),
            ("description", description.as_deref()),
            ("creator", metadata.creator.as_deref()),
            ("created_at", metadata.created_at.as_deref()),
            ("tool_name", Some("wf2powl")),
            ("tool_version", Some(env!("CARGO_PKG_VERSION"))),
        ];
        push_fields(text, &fields);
        text.push_str("},\n \"model\": ");
    }

    /// Writes a node from after its id: a leaf to its end, a composite up to its children.
    fn open(&mut self, node: Node<'a>) -> Option<Level<'a>> {
        let text = &mut self.text;
        text.push_str(match node.kind() {
            Kind::Activity => r#""type": "activity", "label": "#,
            Kind::Silent => r#""type": "activity", "label": null"#,
            Kind::PartialOrder => r#""type": "partial_order""#,
            Kind::ChoiceGraph => r#""type": "choice_graph""#,
            Kind::Net => r#""type": "workflow_net""#,
        });
        if let Some(label) = node.label() {
            push_string(text, label);
        }
        if node.is_skippable() {
            text.push_str(", \"skippable\": true");
        }
        if node.is_repeatable() {
            text.push_str(", \"repeatable\": true");
        }
        if node.is_copy() || node.is_approximate() || node.attributes().is_some() {
            push_attributes(text, node);
        }
        if node.is_leaf() {
            text.push('}');
            return None;
        }
        text.push_str(", \"nodes\": [");
        let first_id = self.ids.push_below(node);
        Some(Level {
            node,
            first_id,
            next: 0,
        })
    }

    fn close(&mut self, node: Node<'_>, first_id: usize, depth: usize) -> Result<(), E> {
        if let Some(net) = node.net() {
            self.net(net, first_id, depth)?;
        } else {
            self.line(depth - 1, "], \"edges\": [");
            for (i, edge) in node.edges().enumerate() {
                self.edge(i == 0, depth, first_id, edge)?;
            }
        }
        self.text.push_str("]}");
        self.ids.truncate(first_id);
        Ok(())
    }

    fn net(&mut self, net: &WorkflowNet, first_id: usize, depth: usize) -> Result<(), E> {
        let first_place = net.transition_count();
        self.line(depth - 1, "], \"places\": [");
        for p in net.places() {
            self.item(p.index() == 0, depth, "{\"id\": ")?;
            self.text
                .push_str(self.ids.get(first_id + first_place + p.index()));
            push_fields(&mut self.text, &[("name", net.place_name(p))]);
            self.text.push('}');
        }
        self.line(depth - 1, "], \"edges\": [");
        let arcs = net.transitions().flat_map(|t| {
            let inputs = net
                .inputs(t)
                .iter()
                .map(move |p| (first_place + p.index(), t.index()));
            inputs.chain(
                net.outputs(t)
                    .iter()
                    .map(move |p| (t.index(), first_place + p.index())),
            )
        });
        for (i, (u, v)) in arcs.enumerate() {
            self.edge(
                i == 0,
                depth,
                first_id,
                (Vertex::Child(u), Vertex::Child(v)),
            )?;
        }
        Ok(())
    }

    fn edge(
        &mut self,
        is_first: bool,
        depth: usize,
        first_id: usize,
        (u, v): (Vertex, Vertex),
    ) -> Result<(), E> {
        self.item(is_first, depth, "{\"source\": ")?;
        self.vertex(first_id, u);
        self.text.push_str(", \"target\": ");
        self.vertex(first_id, v);
        self.text.push('}');
        Ok(())
    }

    #[inline]
    fn vertex(&mut self, first_id: usize, vertex: Vertex) {
        match vertex {
            Vertex::Start => push_string(&mut self.text, START),
            Vertex::Child(child) => self.text.push_str(self.ids.get(first_id + child)),
            Vertex::End => push_string(&mut self.text, END),
        }
    }

    #[inline(always)]
    fn item(&mut self, is_first: bool, depth: usize, start: &str) -> Result<(), E> {
        if self.text.len() > CHUNK {
            (self.sink)(&self.text)?;
            self.text.clear();
        }
        if !is_first {
            self.text.push(',');
        }
        self.line(depth, start);
        Ok(())
    }

    #[inline(always)]
    fn line(&mut self, depth: usize, start: &str) {
        self.text.push_str(&INDENT[..INDENT.len().min(depth + 2)]);
        self.text.push_str(start);
    }
}

fn push_attributes(text: &mut String, node: Node<'_>) {
    let none = Attributes::default();
    let attributes = node.attributes().unwrap_or(&none);
    let marks = Marks {
        approximate: node.is_approximate(),
        copy_of: node
            .is_copy()
            .then(|| Cow::Borrowed(node.origin().unwrap_or(""))),
    };
    let description = marks.append_to(attributes.description.as_deref());
    text.push_str(", \"attributes\": {");
    let shared = [
        ("name", attributes.name.as_deref()),
        ("description", description.as_deref()),
    ];
    push_fields(text, &shared);
    if node.is_leaf() {
        let fields = [
            ("resource", attributes.resource.as_deref()),
            ("role", attributes.role.as_deref()),
            ("lifecycle", attributes.lifecycle.as_deref()),
        ];
        push_fields(text, &fields);
        if let Some(cost) = attributes
            .cost
            .filter(|cost| cost.is_finite() && *cost >= 0.0)
        {
            push_key(text, "cost");
            text.push_str(&Value::from(cost).to_string());
        }
    }
    text.push('}');
}

fn push_fields(text: &mut String, fields: &[(&str, Option<&str>)]) {
    for (key, value) in fields
        .iter()
        .filter_map(|&(key, value)| Some((key, value?)))
    {
        push_key(text, key);
        push_string(text, value);
    }
}

fn push_key(text: &mut String, key: &str) {
    let comma = if text.ends_with('{') { "" } else { ", " };
    text.extend([comma, "\"", key, "\": "]);
}
