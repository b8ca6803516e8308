//! A model as a flat list of Python values, in both directions: Python walks it, and pickles it.
//!
//! Pickles outlive a release, so `_model.py` gives this layout a version.

use pyo3::prelude::*;
use wf2powl::model::{Attributes, Kind, ModelBuilder, Node, NodeId, Operator, Vertex};
use wf2powl::{Model, WorkflowNet};

use crate::errors::Failure;
use crate::table::{Table, pick};

/// The model's name, description, creator and date, and its nodes with children first.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Rows([Text; 4], Vec<Row>);

type Text = Option<String>;

/// Kind, operator, label, origin, flags, children, edges, attributes and net.
type Row = (
    String,
    Text,
    Text,
    Text,
    Flags,
    Vec<usize>,
    Vec<Edge>,
    Option<Described>,
    Option<Table>,
);

/// Skippable, repeatable, a copy, approximate.
type Flags = (bool, bool, bool, bool);

/// Positions among the children; `None` is the start as a source, and the end as a target.
type Edge = (Option<usize>, Option<usize>);

/// The fields of [`Attributes`].
type Described = (Text, Text, Text, Text, Text, Option<f64>);

impl Rows {
    pub(crate) fn of(model: &Model) -> Self {
        let data = model.metadata().clone();
        Self(
            [data.name, data.description, data.creator, data.created_at],
            model.nodes().map(row).collect(),
        )
    }

    pub(crate) fn into_model(self) -> Result<Model, Failure> {
        let Self(metadata, rows) = self;
        let mut builder = ModelBuilder::with_capacity(rows.len());
        let mut ids = Vec::with_capacity(rows.len());
        for row in rows {
            ids.push(add(&mut builder, &ids, row)?);
        }
        let root = ids.pop().ok_or_else(|| Failure::invalid("no nodes"))?;
        let mut model = builder.finish(root).map_err(Failure::invalid)?;
        let data = model.metadata_mut();
        [data.name, data.description, data.creator, data.created_at] = metadata;
        Ok(model)
    }
}

fn row(node: Node<'_>) -> Row {
    let kind = match node.kind() {
        Kind::Activity => "activity",
        Kind::Silent => "silent",
        Kind::PartialOrder => "partial_order",
        Kind::ChoiceGraph => "choice_graph",
        Kind::Net => "net",
    };
    let operator = match node.operator() {
        Some(Operator::Sequence) => Some("sequence"),
        Some(Operator::Parallel) => Some("parallel"),
        Some(Operator::Choice) => Some("choice"),
        Some(Operator::Loop) => Some("loop"),
        _ => None,
    };
    let position = |vertex| match vertex {
        Vertex::Child(position) => Some(position),
        Vertex::Start | Vertex::End => None,
    };
    let described = |a: Attributes| {
        (
            a.name,
            a.description,
            a.resource,
            a.role,
            a.lifecycle,
            a.cost,
        )
    };
    (
        kind.to_owned(),
        operator.map(str::to_owned),
        node.label().map(str::to_owned),
        node.origin().map(str::to_owned),
        (
            node.is_skippable(),
            node.is_repeatable(),
            node.is_copy(),
            node.is_approximate(),
        ),
        node.children().map(|child| child.id().index()).collect(),
        (node.edges().map(|(u, v)| (position(u), position(v)))).collect(),
        node.attributes().cloned().map(described),
        node.net().map(|net| Table::of(net)),
    )
}

fn add(builder: &mut ModelBuilder, ids: &[NodeId], row: Row) -> Result<NodeId, Failure> {
    let (kind, _, label, origin, flags, children, edges, described, net) = row;
    let children = pick(ids, &children)?;
    let edges = edges.into_iter();
    let added = match (&*kind, net) {
        ("activity" | "silent", None) => {
            Ok(builder.leaf(&origin.unwrap_or_default(), label.as_deref()))
        }
        ("partial_order", None) => {
            let edges: Option<Vec<_>> = edges.map(|(u, v)| u.zip(v)).collect();
            let edges = edges.ok_or_else(|| Failure::invalid("an edge names no child"))?;
            builder.partial_order(&children, &edges)
        }
        ("choice_graph", None) => {
            let vertex = |position: Option<usize>, outer| position.map_or(outer, Vertex::Child);
            let edges = edges.map(|(u, v)| (vertex(u, Vertex::Start), vertex(v, Vertex::End)));
            builder.choice_graph(&children, &edges.collect::<Vec<_>>())
        }
        ("net", Some(table)) => {
            let net = WorkflowNet::new(table.to_net()?).map_err(Failure::invalid)?;
            builder.net(net, &children)
        }
        _ => return Err(Failure::invalid(format!("{kind:?} is no kind of node"))),
    };
    let id = added.map_err(Failure::invalid)?;
    let (skippable, repeatable, copy, approximate) = flags;
    if skippable {
        builder.make_skippable(id);
    }
    if repeatable {
        builder.make_repeatable(id);
    }
    if copy {
        builder.mark_copy(id);
    }
    if approximate {
        builder.mark_approximate(id);
    }
    if let Some(described) = described {
        let mut a = Attributes::default();
        (
            a.name,
            a.description,
            a.resource,
            a.role,
            a.lifecycle,
            a.cost,
        ) = described;
        builder.set_attributes(id, a);
    }
    Ok(id)
}
