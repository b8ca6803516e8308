//! Models for serde: a flat list of nodes, children first, so that no depth needs a deep stack.
//! What is read goes through the checked constructors.
//!
//! Every field is always written, so that formats that do not describe themselves work too.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use wf2powl_net::{TransitionId, WorkflowNet};

use crate::model::Flags;
use crate::{Attributes, Kind, Metadata, Model, ModelBuilder, ModelError, Node, NodeId, Vertex};

/// A change to the fields below needs a new version, and the old ones must still be read.
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Model", deny_unknown_fields)]
struct StoredModel<'a> {
    version: u32,
    #[serde(default)]
    metadata: Cow<'a, Metadata>,
    /// The root is last.
    nodes: Vec<StoredNode<'a>>,
}

/// The caveats are lines of the description, as in a `.powl` file.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Metadata", deny_unknown_fields)]
pub(crate) struct StoredMetadata {
    name: Option<String>,
    description: Option<String>,
    creator: Option<String>,
    created_at: Option<String>,
}

impl From<Metadata> for StoredMetadata {
    fn from(metadata: Metadata) -> Self {
        Self {
            description: metadata.description_with_caveats(),
            name: metadata.name,
            creator: metadata.creator,
            created_at: metadata.created_at,
        }
    }
}

impl From<StoredMetadata> for Metadata {
    fn from(stored: StoredMetadata) -> Self {
        let mut metadata = Self {
            name: stored.name,
            description: stored.description,
            creator: stored.creator,
            created_at: stored.created_at,
            caveats: Vec::new(),
        };
        metadata.take_caveats_from_description();
        metadata
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Node", deny_unknown_fields)]
struct StoredNode<'a> {
    content: Content<'a>,
    #[serde(default)]
    skippable: bool,
    #[serde(default)]
    repeatable: bool,
    #[serde(default)]
    copy: bool,
    #[serde(default)]
    approximate: bool,
    attributes: Option<Box<Attributes>>,
}

/// Children are positions in [`StoredModel::nodes`], and edges join positions among the children.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Content<'a> {
    Leaf {
        label: Option<Cow<'a, str>>,
        origin: Option<Cow<'a, str>>,
        transition: Option<TransitionId>,
    },
    PartialOrder {
        children: Cow<'a, [NodeId]>,
        edges: Vec<(usize, usize)>,
    },
    ChoiceGraph {
        children: Cow<'a, [NodeId]>,
        edges: Vec<(Vertex, Vertex)>,
    },
    Net {
        children: Cow<'a, [NodeId]>,
        net: Box<WorkflowNet>,
    },
}

impl<'a> StoredNode<'a> {
    fn of(node: Node<'a>) -> Self {
        let children = Cow::Borrowed(node.child_ids());
        let content = match (node.kind(), node.net()) {
            (_, Some(net)) => Content::Net {
                children,
                net: Box::new(net.clone()),
            },
            (Kind::ChoiceGraph, _) => Content::ChoiceGraph {
                children,
                edges: node.edges().collect(),
            },
            (Kind::PartialOrder, _) => {
                let edges = node
                    .raw_edges()
                    .iter()
                    .map(|&(u, v)| (u as usize, v as usize));
                Content::PartialOrder {
                    children,
                    edges: edges.collect(),
                }
            }
            _ => Content::Leaf {
                label: node.label().map(Cow::from),
                origin: node.origin().map(Cow::from),
                transition: node.transition(),
            },
        };
        Self {
            content,
            skippable: node.is_skippable(),
            repeatable: node.is_repeatable(),
            copy: node.is_copy(),
            approximate: node.is_approximate(),
            attributes: node.attributes().cloned().map(Box::new),
        }
    }

    fn add_to(self, builder: &mut ModelBuilder) -> Result<NodeId, ModelError> {
        let id = match self.content {
            Content::Leaf {
                label,
                origin,
                transition,
            } => {
                let id = builder.leaf(origin.as_deref().unwrap_or(""), label.as_deref());
                builder.arena.nodes[id.index()].transition = transition;
                id
            }
            Content::PartialOrder { children, edges } => {
                builder.partial_order(&children, &edges)?
            }
            Content::ChoiceGraph { children, edges } => builder.choice_graph(&children, &edges)?,
            Content::Net { children, net } => builder.net(*net, &children)?,
        };
        let flags = builder.flags(id);
        *flags = Flags {
            // An edge from the start to the end has become this mark.
            skippable: self.skippable || flags.skippable,
            repeatable: self.repeatable,
            copy: self.copy,
            approximate: self.approximate,
        };
        if let Some(attributes) = self.attributes {
            builder.set_attributes(id, *attributes);
        }
        Ok(id)
    }
}

impl StoredModel<'_> {
    fn build(self) -> Result<Model, String> {
        if self.version != VERSION {
            let found = self.version;
            return Err(format!(
                "the model has version {found}, and this release reads version {VERSION}"
            ));
        }
        let count = self.nodes.len();
        let mut builder = ModelBuilder::with_capacity(count);
        let mut root = None;
        for (position, node) in self.nodes.into_iter().enumerate() {
            let cost = node
                .attributes
                .as_ref()
                .and_then(|attributes| attributes.cost);
            if cost.is_some_and(|cost| !cost.is_finite() || cost < 0.0) {
                return Err(format!(
                    "node {position}: a cost is finite and not negative"
                ));
            }
            let id = node
                .add_to(&mut builder)
                .map_err(|error| format!("node {position}: {error}"))?;
            // The builder makes no node for a composite of one child, which would shift the ids.
            if id.index() != position {
                return Err(format!("node {position}: a composite has only one child"));
            }
            root = Some(id);
        }
        let root = root.ok_or("the model has no node")?;
        let mut model = builder.finish(root).map_err(|error| error.to_string())?;
        if model.node_count() != count {
            return Err("a node is not below the root, which is the last".to_owned());
        }
        model.metadata = self.metadata.into_owned();
        Ok(model)
    }
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredModel {
            version: VERSION,
            metadata: Cow::Borrowed(&self.metadata),
            nodes: self.nodes().map(StoredNode::of).collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredModel::deserialize(deserializer)?
            .build()
            .map_err(Error::custom)
    }
}
