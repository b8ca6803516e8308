//! The objects of a `.powl` file and their fields, in any order.

use std::borrow::Cow;

use super::composite::{self, Edge, Member, Place};
use super::error::{Fault, quoted};
use super::marks::Marks;
use super::tokens::Tokens;
use super::{FORMAT, HYBRID_FORMAT, JsonError, VERSION};
use crate::{Attributes, Kind, MAX_DEPTH, Metadata, Model, ModelBuilder, ModelError, NodeId};

const FILE: [&str; 4] = ["format", "format_version", "model", "metadata"];
const METADATA: [&str; 6] = [
    "name",
    "description",
    "creator",
    "created_at",
    "tool_name",
    "tool_version",
];
const ATTRIBUTES: [&str; 6] = [
    "name",
    "description",
    "resource",
    "role",
    "lifecycle",
    "cost",
];
const NODE: [&str; 9] = [
    "id",
    "type",
    "label",
    "nodes",
    "edges",
    "skippable",
    "repeatable",
    "attributes",
    "places",
];

pub(super) fn read(source: &str) -> Result<Model, JsonError> {
    file(&mut Tokens::new(source)).map_err(|fault| fault.locate(source))
}

fn file(tokens: &mut Tokens<'_>) -> Result<Model, Fault> {
    let (mut builder, mut metadata) = (ModelBuilder::new(), Metadata::default());
    let (mut root, mut allows_nets) = (None, false);
    let at = tokens.at();
    let fields = object(tokens, &FILE, |tokens, key| {
        match key {
            "format" => allows_nets = one_of(tokens, &[FORMAT, HYBRID_FORMAT])? == 1,
            "format_version" => drop(one_of(tokens, &[VERSION])?),
            "metadata" => metadata = read_metadata(tokens)?,
            _ => root = Some(nodes(tokens, &mut builder)?),
        }
        Ok(())
    })?;
    fields.require(&["format", "format_version"], at)?;
    let root = root.ok_or_else(|| missing("model", at))?;
    tokens.finish()?;
    if Marks::take_from(&mut metadata.description).approximate
        && !builder
            .arena
            .nodes
            .iter()
            .any(|node| node.flags.approximate)
    {
        builder.mark_approximate(root);
    }
    let mut model = builder
        .finish(root)
        .map_err(|error| too_large(&error, at))?;
    if model.is_hybrid() && !allows_nets {
        let message = format!("a model with a workflow_net needs the format \"{HYBRID_FORMAT}\"");
        return Err(Fault::new(at, message, "change the format").in_field("format"));
    }
    metadata.take_caveats_from_description();
    model.metadata = metadata;
    Ok(model)
}

/// A node whose object is still open.
struct Open<'a> {
    at: usize,
    fields: Fields,
    in_nodes: bool,
    id: Cow<'a, str>,
    kind: Kind,
    label: Option<Cow<'a, str>>,
    skippable: bool,
    repeatable: bool,
    attributes: Attributes,
    children: Vec<Member<'a>>,
    places: Vec<Place<'a>>,
    edges: Vec<Edge<'a>>,
}

fn nodes(tokens: &mut Tokens<'_>, builder: &mut ModelBuilder) -> Result<NodeId, Fault> {
    let mut parents: Vec<Open<'_>> = Vec::new();
    let mut walk = || {
        let mut node = Open::new(tokens)?;
        loop {
            if node.read_until_child(tokens)? {
                parents.push(node);
                if parents.len() >= MAX_DEPTH {
                    return Err(too_large(&ModelError::TooDeep, tokens.at()));
                }
                node = Open::new(tokens)?;
                continue;
            }
            let member = node.close(builder)?;
            let Some(parent) = parents.pop() else {
                return Ok(member.node);
            };
            node = parent;
            node.children.push(member);
        }
    };
    walk().map_err(|fault| {
        let steps = parents
            .iter()
            .map(|parent| format!(".nodes[{}]", parent.children.len()));
        fault.under(&steps.collect::<String>())
    })
}

impl<'a> Open<'a> {
    fn new(tokens: &mut Tokens<'a>) -> Result<Self, Fault> {
        let at = tokens.at();
        tokens.open_object()?;
        Ok(Self {
            at,
            fields: Fields::new(&NODE),
            in_nodes: false,
            id: Cow::Borrowed(""),
            kind: Kind::Activity,
            label: None,
            skippable: false,
            repeatable: false,
            attributes: Attributes::default(),
            children: Vec::new(),
            places: Vec::new(),
            edges: Vec::new(),
        })
    }

    /// Reads up to the next child, or else to the end of the object.
    fn read_until_child(&mut self, tokens: &mut Tokens<'a>) -> Result<bool, Fault> {
        loop {
            if self.in_nodes && tokens.item().map_err(|fault| fault.in_field("nodes"))? {
                return Ok(true);
            }
            let Some(key) = self.fields.next(tokens)? else {
                return Ok(false);
            };
            self.in_nodes = key == "nodes";
            self.field(tokens, key)
                .map_err(|fault| fault.in_field(key))?;
        }
    }

    fn field(&mut self, tokens: &mut Tokens<'a>, key: &str) -> Result<(), Fault> {
        match key {
            "id" => self.id = tokens.string()?,
            "type" => {
                let types = ["activity", "partial_order", "choice_graph", "workflow_net"];
                let kinds = [
                    Kind::Activity,
                    Kind::PartialOrder,
                    Kind::ChoiceGraph,
                    Kind::Net,
                ];
                self.kind = kinds[one_of(tokens, &types)?];
            }
            "label" => self.label = tokens.string_or_null()?,
            "skippable" => self.skippable = tokens.boolean()?,
            "repeatable" => self.repeatable = tokens.boolean()?,
            "attributes" => self.attributes = read_attributes(tokens)?,
            "edges" => {
                let edge = |[source, target]: [_; 2], at| Edge { source, target, at };
                self.edges = pairs(tokens, &["source", "target"], 2, edge)?;
            }
            "places" => {
                let place = |[id, name]: [_; 2], at| Place { id, name, at };
                self.places = pairs(tokens, &["id", "name"], 1, place)?;
            }
            _ => tokens.open_array()?,
        }
        Ok(())
    }

    fn close(mut self, builder: &mut ModelBuilder) -> Result<Member<'a>, Fault> {
        let at = self.at;
        self.fields.require(&["type"], at)?;
        let (needed, foreign): (&[&str], &[&str]) = match self.kind {
            Kind::Activity | Kind::Silent => (&["label"], &["nodes", "edges", "places"]),
            Kind::PartialOrder | Kind::ChoiceGraph => (&["nodes", "edges"], &["label", "places"]),
            Kind::Net => (&["nodes", "edges", "places"], &["label"]),
        };
        self.fields.require(needed, at)?;
        if let Some(key) = foreign.iter().find(|key| self.fields.has(key)) {
            let fault = Fault::new(at, "a node of this type has no such field", "remove it");
            return Err(fault.in_field(key));
        }
        let marks = Marks::take_from(&mut self.attributes.description);
        let Attributes {
            resource,
            role,
            lifecycle,
            cost,
            ..
        } = &self.attributes;
        let node = if self.kind == Kind::Activity {
            let origin = marks.copy_of.as_deref().unwrap_or(&self.id);
            builder.leaf(origin, self.label.as_deref().map(str::trim))
        } else if resource.is_some() || role.is_some() || lifecycle.is_some() || cost.is_some() {
            let message = "only an activity has a resource, role, lifecycle or cost";
            return Err(Fault::new(at, message, "remove it").in_field("attributes"));
        } else {
            composite::build(
                builder,
                self.kind,
                &self.children,
                &self.places,
                &self.edges,
                at,
            )?
        };
        let flags = builder.flags(node);
        (flags.skippable, flags.repeatable) = (self.skippable, self.repeatable);
        (flags.approximate, flags.copy) = (marks.approximate, marks.copy_of.is_some());
        if self.attributes != Attributes::default() {
            builder.set_attributes(node, self.attributes);
        }
        Ok(Member {
            id: self.id,
            node,
            at,
        })
    }
}

fn read_metadata(tokens: &mut Tokens<'_>) -> Result<Metadata, Fault> {
    let mut metadata = Metadata::default();
    object(tokens, &METADATA, |tokens, key| {
        let value = tokens.string_or_null()?.map(Cow::into_owned);
        match key {
            "name" => metadata.name = value,
            "description" => metadata.description = value,
            "creator" => metadata.creator = value,
            "created_at" => metadata.created_at = value,
            _ => {}
        }
        Ok(())
    })?;
    Ok(metadata)
}

fn read_attributes(tokens: &mut Tokens<'_>) -> Result<Attributes, Fault> {
    let mut attributes = Attributes::default();
    object(tokens, &ATTRIBUTES, |tokens, key| {
        let slot = match key {
            "name" => &mut attributes.name,
            "description" => &mut attributes.description,
            "resource" => &mut attributes.resource,
            "role" => &mut attributes.role,
            "lifecycle" => &mut attributes.lifecycle,
            _ => {
                attributes.cost = Some(read_cost(tokens)?);
                return Ok(());
            }
        };
        *slot = Some(tokens.string()?.into_owned());
        Ok(())
    })?;
    Ok(attributes)
}

/// A number, or as Ebi writes it, a string that holds a decimal number or a fraction.
fn read_cost(tokens: &mut Tokens<'_>) -> Result<f64, Fault> {
    let at = tokens.at();
    let cost = if tokens.is_at_string() {
        let text = tokens.string()?;
        let (numerator, denominator) = text.split_once('/').unwrap_or((&text, "1"));
        let number = |text: &str| text.trim().parse::<f64>().ok().filter(|n| n.is_finite());
        number(numerator)
            .zip(number(denominator))
            .map(|(n, d)| n / d)
    } else {
        Some(tokens.number()?)
    };
    let refuse = |cause| Err(Fault::new(at, cause, "correct or remove it"));
    match cost.filter(|cost| cost.is_finite()) {
        None => refuse("a cost is a finite number"),
        Some(cost) if cost < 0.0 => refuse("a cost is not negative"),
        Some(cost) => Ok(cost),
    }
}

/// An array of objects of two strings, of which the first `required` must be there.
fn pairs<'a, T>(
    tokens: &mut Tokens<'a>,
    keys: &'static [&'static str; 2],
    required: usize,
    make: impl Fn([Cow<'a, str>; 2], usize) -> T,
) -> Result<Vec<T>, Fault> {
    let mut items = Vec::new();
    tokens.open_array()?;
    while tokens.item()? {
        let (at, mut pair) = (tokens.at(), <[Cow<'a, str>; 2]>::default());
        object(tokens, keys, |tokens, key| {
            pair[usize::from(key == keys[1])] = tokens.string()?;
            Ok(())
        })
        .and_then(|fields| fields.require(&keys[..required], at))
        .map_err(|fault| fault.under(&format!("[{}]", items.len())))?;
        items.push(make(pair, at));
    }
    Ok(items)
}

fn object<'a>(
    tokens: &mut Tokens<'a>,
    known: &'static [&'static str],
    mut field: impl FnMut(&mut Tokens<'a>, &str) -> Result<(), Fault>,
) -> Result<Fields, Fault> {
    let mut fields = Fields::new(known);
    tokens.open_object()?;
    while let Some(key) = fields.next(tokens)? {
        field(tokens, key).map_err(|fault| fault.in_field(key))?;
    }
    Ok(fields)
}

fn one_of(tokens: &mut Tokens<'_>, values: &[&str]) -> Result<usize, Fault> {
    let at = tokens.at();
    let value = tokens.string()?;
    values
        .iter()
        .position(|&known| known == value)
        .ok_or_else(|| {
            let message = format!("{} is not one of: {}", quoted(&value), values.join(", "));
            Fault::new(at, message, "export the model as powl-json 1.0")
        })
}

/// Which of an object's possible fields have been met.
struct Fields {
    known: &'static [&'static str],
    seen: u16,
}

impl Fields {
    fn new(known: &'static [&'static str]) -> Self {
        Self { known, seen: 0 }
    }

    fn next(&mut self, tokens: &mut Tokens<'_>) -> Result<Option<&'static str>, Fault> {
        let Some((key, at)) = tokens.key()? else {
            return Ok(None);
        };
        let message = match self.known.iter().position(|&known| known == key) {
            Some(i) if self.seen & 1 << i == 0 => {
                self.seen |= 1 << i;
                return Ok(Some(self.known[i]));
            }
            Some(_) => "the field is repeated".to_owned(),
            None => format!("unknown field; expected one of: {}", self.known.join(", ")),
        };
        Err(Fault::new(at, message, "rename or remove it").in_field(&key))
    }

    fn has(&self, key: &str) -> bool {
        let position = self.known.iter().position(|&known| known == key);
        position.is_some_and(|i| self.seen & 1 << i != 0)
    }

    fn require(&self, keys: &[&str], at: usize) -> Result<(), Fault> {
        (keys.iter().find(|key| !self.has(key))).map_or(Ok(()), |key| Err(missing(key, at)))
    }
}

fn missing(key: &str, at: usize) -> Fault {
    Fault::new(at, "the field is missing", "add it").in_field(key)
}

fn too_large(error: &ModelError, at: usize) -> Fault {
    Fault::new(at, error.to_string(), "split the model")
}
