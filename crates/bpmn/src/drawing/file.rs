//! What a file draws, and where in its text.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Index;

use wf2powl_layout::Point;
use wf2powl_layout::diagram::{Bounds, Connection, ConnectionKind, Icon, SymbolKind};
use wf2powl_xml::{Document, Element as Tag, Error, Reader};

use super::element::{self, Element, ElementId, Role, Span};

/// Coordinates beyond this are nonsense, and sums of those within cannot overflow.
const FARTHEST: f64 = 1e7;

#[derive(Default)]
pub(super) struct File {
    pub(super) root: Span,
    pub(super) elements: Vec<Element>,
    pub(super) canvases: Vec<Canvas>,
    /// For each element, those directly inside it.
    children: Vec<Vec<ElementId>>,
    by_id: HashMap<String, ElementId>,
}

/// A `BPMNDiagram` with its `BPMNPlane`.
#[derive(Default)]
pub(super) struct Canvas {
    pub(super) diagram: Span,
    pub(super) plane: Span,
    /// The id of the collaboration, process or subprocess that it shows.
    pub(super) subject: String,
    pub(super) sketches: Vec<Sketch>,
}

/// A `BPMNShape` or a `BPMNEdge`.
#[derive(Default)]
pub(super) struct Sketch {
    /// The id of the element that it draws.
    pub(super) subject: String,
    pub(super) span: Span,
    pub(super) bounds: Option<Bounds>,
    pub(super) label: Option<Bounds>,
    pub(super) route: Vec<Point>,
    pub(super) is_vertical: bool,
}

impl File {
    pub(super) fn read(document: &Document<'_>) -> Result<Self, Error> {
        let (mut reader, root) = document.root()?;
        let mut file = Self {
            root: opened(&reader, root),
            ..Self::default()
        };
        // For each open tag, the nearest element at or around it, and whether it is that one.
        let mut open: Vec<(Option<ElementId>, bool)> = vec![(None, false)];
        while let Some(&(nearest, is_own)) = open.last() {
            let Some(tag) = reader.child()? else {
                if let Some(element) = nearest.filter(|_| is_own) {
                    file.elements[element.0].span.end = reader.offset();
                }
                open.pop();
                continue;
            };
            if let Some((role, icons)) = element::role(tag.name()) {
                let element = read_element(&mut reader, tag, role, icons, nearest);
                open.push((Some(file.add(element)), true));
            } else if ["laneSet", "childLaneSet", "ioSpecification"].contains(&tag.name()) {
                open.push((nearest, false));
            } else if tag.name() == "BPMNDiagram" {
                file.canvases.push(read_canvas(&mut reader, tag)?);
            } else if let Some(element) = nearest {
                read_detail(&mut reader, tag, &mut file.elements[element.0])?;
            } else {
                reader.skip()?;
            }
        }
        file.root.end = reader.offset();
        Ok(file)
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = ElementId> + use<> {
        (0..self.elements.len()).map(ElementId)
    }

    /// The element that an id or a qualified name refers to.
    pub(super) fn find(&self, reference: &str) -> Option<ElementId> {
        let local = || self.by_id.get(reference.rsplit_once(':')?.1);
        self.by_id.get(reference).or_else(local).copied()
    }

    pub(super) fn children(&self, parent: ElementId) -> impl Iterator<Item = ElementId> {
        self.children[parent.0].iter().copied()
    }

    pub(super) fn nodes_in(&self, scope: ElementId) -> impl Iterator<Item = ElementId> {
        self.children(scope).filter(|&child| self[child].is_node())
    }

    /// The source and the target of an arrow.
    pub(super) fn ends(&self, arrow: ElementId) -> Option<(ElementId, ElementId)> {
        self.find(&self[arrow].source)
            .zip(self.find(&self[arrow].target))
    }

    pub(super) fn connection(&self, arrow: ElementId, route: Vec<Point>) -> Option<Connection> {
        let element = &self[arrow];
        let Role::Arrow(mut kind) = element.role else {
            return None;
        };
        if let Some(source) = self.find(&element.source).map(|source| &self[source]) {
            if self.find(&source.default) == Some(arrow) {
                kind = ConnectionKind::Default;
            } else if element.is_sequence_flow() && source.role == Role::Node(SymbolKind::Gateway) {
                kind = ConnectionKind::Sequence;
            }
        }
        Some(Connection::new(
            &element.id,
            element.name.trim(),
            kind,
            route,
        ))
    }

    fn add(&mut self, element: Element) -> ElementId {
        let id = ElementId(self.elements.len());
        if !element.id.is_empty() {
            self.by_id.entry(element.id.clone()).or_insert(id);
        }
        if let Some(parent) = element.parent {
            self.children[parent.0].push(id);
        }
        self.children.push(Vec::new());
        self.elements.push(element);
        id
    }
}

impl Index<ElementId> for File {
    type Output = Element;

    fn index(&self, id: ElementId) -> &Element {
        &self.elements[id.0]
    }
}

fn read_element<'a>(
    reader: &mut Reader<'a>,
    tag: Tag<'a>,
    role: Role,
    icons: &[Icon],
    parent: Option<ElementId>,
) -> Element {
    let [id, name, target, default] =
        attributes(reader, tag, ["id", "name", "targetRef", "default"]);
    let sources = attributes(reader, tag, ["sourceRef", "attachedToRef", "processRef"]);
    let [cancels, interrupts, is_triggered] = attributes(
        reader,
        tag,
        ["cancelActivity", "isInterrupting", "triggeredByEvent"],
    );
    let mut icons = icons.to_vec();
    if flag(cancels.or(interrupts)) == Some(false) || flag(is_triggered) == Some(true) {
        icons.push(Icon::Dashed);
    }
    Element {
        id: owned(id),
        name: owned(name),
        role,
        icons,
        parent,
        source: owned(sources.into_iter().flatten().next()),
        target: owned(target),
        default: owned(default),
        span: opened(reader, tag),
        after_artifacts: None,
    }
}

/// Reads a child that is not drawn by itself.
fn read_detail<'a>(
    reader: &mut Reader<'a>,
    tag: Tag<'a>,
    parent: &mut Element,
) -> Result<(), Error> {
    match tag.name() {
        "text" if parent.role == Role::Artifact(SymbolKind::Annotation) => {
            parent.name = reader.text()?.into_owned();
            return Ok(());
        }
        "conditionExpression" if parent.is_sequence_flow() => {
            parent.role = Role::Arrow(ConnectionKind::Conditional);
        }
        "resourceRole"
        | "performer"
        | "humanPerformer"
        | "potentialOwner"
        | "supports"
        | "correlationSubscription"
        | "conversation"
        | "subConversation"
        | "callConversation"
        | "conversationAssociation"
        | "participantAssociation"
        | "messageFlowAssociation"
        | "correlationKey"
        | "choreographyRef"
        | "conversationLink" => {
            parent.after_artifacts.get_or_insert(tag.offset());
        }
        name => {
            let [is_sequential] = attributes(reader, tag, ["isSequential"]);
            (parent.icons).extend(element::icon(name, flag(is_sequential) == Some(true)));
        }
    }
    reader.skip()
}

fn read_canvas<'a>(reader: &mut Reader<'a>, diagram: Tag<'a>) -> Result<Canvas, Error> {
    let mut canvas = Canvas {
        diagram: opened(reader, diagram),
        ..Canvas::default()
    };
    while let Some(plane) = reader.child()? {
        if plane.name() != "BPMNPlane" {
            reader.skip()?;
            continue;
        }
        let [subject] = attributes(reader, plane, ["bpmnElement"]);
        canvas.subject = owned(subject);
        canvas.plane = opened(reader, plane);
        while let Some(tag) = reader.child()? {
            canvas.sketches.push(read_sketch(reader, tag)?);
        }
        canvas.plane.end = reader.offset();
    }
    canvas.diagram.end = reader.offset();
    Ok(canvas)
}

fn read_sketch<'a>(reader: &mut Reader<'a>, tag: Tag<'a>) -> Result<Sketch, Error> {
    let [subject, is_horizontal] = attributes(reader, tag, ["bpmnElement", "isHorizontal"]);
    let mut sketch = Sketch {
        subject: owned(subject),
        span: opened(reader, tag),
        is_vertical: flag(is_horizontal) == Some(false),
        ..Sketch::default()
    };
    while let Some(child) = reader.child()? {
        match child.name() {
            "Bounds" => sketch.bounds = read_bounds(reader, child)?,
            "waypoint" => {
                let bounds = read_bounds(reader, child)?;
                sketch.route.extend(bounds.map(Bounds::centre));
            }
            "BPMNLabel" => {
                while let Some(inner) = reader.child()? {
                    sketch.label = read_bounds(reader, inner)?.or(sketch.label);
                }
            }
            _ => reader.skip()?,
        }
    }
    sketch.span.end = reader.offset();
    Ok(sketch)
}

/// `None` unless the corner is given as numbers. A point has no size.
fn read_bounds<'a>(reader: &mut Reader<'a>, tag: Tag<'a>) -> Result<Option<Bounds>, Error> {
    let number = |text: Option<Cow<'_, str>>| {
        let number: f64 = text?.trim().parse().ok()?;
        (number.abs() <= FARTHEST).then(|| number.round() as i64)
    };
    let [x, y, width, height] = attributes(reader, tag, ["x", "y", "width", "height"]).map(number);
    reader.skip()?;
    let [width, height] = [width, height].map(|side| side.unwrap_or(0).max(0));
    Ok(x.zip(y).map(|(x, y)| Bounds {
        x,
        y,
        width,
        height,
    }))
}

/// The drawing has no bearing on what a diagram means, so attributes that cannot be read are none.
fn attributes<'a, const N: usize>(
    reader: &mut Reader<'a>,
    tag: Tag<'a>,
    names: [&str; N],
) -> [Option<Cow<'a, str>>; N] {
    reader.attributes(tag, names).unwrap_or([const { None }; N])
}

/// The span of the tag that the reader has just stepped into. Its end is not yet known.
fn opened(reader: &Reader<'_>, tag: Tag<'_>) -> Span {
    Span {
        start_tag: tag.offset()..reader.offset(),
        end: reader.offset(),
    }
}

fn owned(value: Option<Cow<'_, str>>) -> String {
    value.unwrap_or_default().trim().to_owned()
}

fn flag(value: Option<Cow<'_, str>>) -> Option<bool> {
    value.map(|value| matches!(value.trim(), "true" | "1"))
}
