//! Coordinates for the content of a process or subprocess that has none.

use std::collections::BTreeMap;

use wf2powl_layout::diagram::{Bounds, Plane, SymbolKind};
use wf2powl_layout::{Effort, Layout, Point, Shape, Spacing, layout, wrap};

use super::element::{ElementId, Role};
use super::file::File;
use crate::sizes::{self, EVENT, FONT, GATEWAY, LINE};

/// The room between a subprocess and its content: more above, for its name.
const PADDING: Point = Point::new(30, 40);
/// The width that the name of an event, a gateway or a flow is wrapped at.
const LABEL_WIDTH: i64 = 90;
/// The distance between boundary events, and between the lines that leave them.
const EVENT_PITCH: i64 = EVENT + 10;
const LINE_PITCH: i64 = 8;

/// A drawing that lies between the origin and `size`.
#[derive(Default)]
pub(super) struct Content {
    pub(super) plane: Plane,
    pub(super) size: Point,
}

/// The content of a scope, with all subprocesses in it expanded.
pub(super) fn content(file: &File, scope: ElementId) -> Content {
    let mut scopes = vec![scope];
    let mut next = 0;
    while let Some(&outer) = scopes.get(next) {
        let nodes = file.nodes_in(outer);
        scopes.extend(nodes.filter(|&node| file.nodes_in(node).next().is_some()));
        next += 1;
    }
    // Sizes come from the inside out, and positions from the outside in.
    let mut levels = BTreeMap::new();
    for &scope in scopes.iter().rev() {
        let level = Level::new(file, scope, &levels).finish();
        levels.insert(scope, level);
    }
    let mut whole = Content {
        size: levels[&scope].size,
        ..Content::default()
    };
    whole.plane.is_laid_out = true;
    let mut origins = BTreeMap::from([(scope, Point::default())]);
    for scope in scopes {
        let level = levels.remove(&scope).zip(origins.remove(&scope));
        let Some((level, origin)) = level else {
            continue;
        };
        for symbol in &level.plane.symbols {
            let corner = Point::new(symbol.bounds.x, symbol.bounds.y);
            origins.extend(
                file.find(&symbol.id)
                    .map(|id| (id, origin + corner + PADDING)),
            );
        }
        paste(&mut whole.plane, level.plane, origin);
    }
    whole
}

/// Adds a drawing, moved `by` this much.
pub(super) fn paste(plane: &mut Plane, mut part: Plane, by: Point) {
    let symbols = part.symbols.iter_mut();
    let boxes = symbols.flat_map(|symbol| symbol.label.iter_mut().chain([&mut symbol.bounds]));
    let labels = part.connections.iter_mut().flat_map(|it| &mut it.label);
    for bounds in boxes.chain(labels) {
        bounds.x += by.x;
        bounds.y += by.y;
    }
    for point in part.connections.iter_mut().flat_map(|it| &mut it.route) {
        *point = *point + by;
    }
    plane.symbols.append(&mut part.symbols);
    plane.connections.append(&mut part.connections);
}

/// One scope as a graph to lay out. Beside its nodes, that has a box for the name of each flow,
/// and a point to the right of an activity where the flows of each boundary event set out.
struct Level<'a> {
    file: &'a File,
    shapes: Vec<Shape>,
    edges: Vec<(usize, usize)>,
    nodes: Vec<Node>,
    /// Each flow with its first edge, and the box of its name, after which it has a second.
    flows: Vec<(ElementId, usize, Option<usize>)>,
}

struct Node {
    id: ElementId,
    shape: usize,
    /// Where it lies in its shape.
    body: Bounds,
    is_open: bool,
    /// Its boundary events, each with the edge to its point.
    events: Vec<(ElementId, usize)>,
}

impl<'a> Level<'a> {
    fn new(file: &'a File, scope: ElementId, inner: &BTreeMap<ElementId, Content>) -> Self {
        let mut level = Self {
            file,
            shapes: Vec::new(),
            edges: Vec::new(),
            nodes: Vec::new(),
            flows: Vec::new(),
        };
        let mut events = BTreeMap::<ElementId, Vec<ElementId>>::new();
        let mut free = Vec::new();
        for node in file.nodes_in(scope) {
            let host = file.find(&file[node].source).filter(|&host| {
                file[host].parent == Some(scope)
                    && file[host].is_node()
                    && file[host].source.is_empty()
            });
            match host {
                Some(host) => events.entry(host).or_default().push(node),
                None => free.push(node),
            }
        }
        let mut shape_of = BTreeMap::new();
        for id in free {
            let events = events.get(&id).map_or(&[][..], Vec::as_slice);
            let content = inner.get(&id).map(|content| content.size);
            shape_of.insert(id, level.add_node(id, content, events));
        }
        for &event in events.values().flatten() {
            shape_of.insert(event, level.add_shape(Shape::new(0, 0)));
        }
        for flow in file
            .children(scope)
            .filter(|&flow| file[flow].is_sequence_flow())
        {
            if let Some((from, to)) = file.ends(flow)
                && let (Some(&from), Some(&to)) = (shape_of.get(&from), shape_of.get(&to))
            {
                level.add_flow(flow, from, to);
            }
        }
        // These edges come last, so that they leave an activity below its own flows.
        for node in &mut level.nodes {
            for &event in events.get(&node.id).into_iter().flatten() {
                node.events.push((event, level.edges.len()));
                level.edges.push((node.shape, shape_of[&event]));
            }
        }
        level
    }

    fn add_node(&mut self, id: ElementId, content: Option<Point>, events: &[ElementId]) -> usize {
        let element = &self.file[id];
        let is_activity = matches!(
            element.role,
            Role::Node(SymbolKind::Activity | SymbolKind::Subprocess)
        );
        let size = match content {
            Some(content) => content + PADDING + Point::new(PADDING.x, PADDING.x),
            None if is_activity => sizes::task(&element.name),
            None if element.role == Role::Node(SymbolKind::Gateway) => Point::new(GATEWAY, GATEWAY),
            None => Point::new(EVENT, EVENT),
        };
        let caption = if is_activity {
            Point::default()
        } else {
            label_size(&element.name)
        };
        let slots = self.slots(events);
        let width = size
            .x
            .max(slots.iter().map(|slot| slot.x).sum::<i64>() + EVENT / 2);
        let lines = slots.iter().map(|slot| slot.y).max();
        let below = lines.map_or(caption.y, |tallest| {
            tallest + LINE_PITCH * slots.len() as i64
        });
        let inset = (caption.x - width).max(0) / 2;
        let mut shape = Shape::new(width + 2 * inset, size.y + below);
        shape.anchor = size.y / 2;
        shape.inset = inset;
        shape.open_above_and_below =
            element.role == Role::Node(SymbolKind::Gateway) && below == 0 && inset == 0;
        let shape = self.add_shape(shape);
        let body = Bounds {
            x: inset,
            y: 0,
            width,
            height: size.y,
        };
        self.nodes.push(Node {
            id,
            shape,
            body,
            is_open: content.is_some(),
            events: Vec::new(),
        });
        shape
    }

    /// The room that each boundary event takes along and below the bottom of its activity, with
    /// its name to the lower left of it.
    fn slots(&self, events: &[ElementId]) -> Vec<Point> {
        let slot = |&event: &ElementId| {
            let label = label_size(&self.file[event].name);
            Point::new(
                EVENT_PITCH.max(label.x + EVENT / 2 + LINE_PITCH),
                EVENT / 2 + LINE_PITCH + label.y,
            )
        };
        events.iter().map(slot).collect()
    }

    fn add_flow(&mut self, flow: ElementId, from: usize, to: usize) {
        let label = label_size(&self.file[flow].name);
        let name = (label.x > 0).then(|| {
            let mut shape = Shape::new(label.x, label.y + 1);
            shape.anchor = label.y;
            shape.reversible = true;
            self.add_shape(shape)
        });
        self.flows.push((flow, self.edges.len(), name));
        match name {
            Some(name) => self.edges.extend([(from, name), (name, to)]),
            None => self.edges.push((from, to)),
        }
    }

    fn add_shape(&mut self, shape: Shape) -> usize {
        self.shapes.push(shape);
        self.shapes.len() - 1
    }

    fn finish(self) -> Content {
        let drawn = layout(
            &self.shapes,
            &self.edges,
            Spacing::new(40, 30),
            Effort::Thorough,
        );
        let mut plane = Plane::default();
        // The way from each boundary event to its point, by the point's shape.
        let mut leads = BTreeMap::new();
        for node in &self.nodes {
            let corner = drawn.positions[node.shape] + Point::new(node.body.x, 0);
            let body = Bounds::at(corner, node.body.width, node.body.height);
            plane
                .symbols
                .extend(self.file[node.id].symbol(body, node.is_open));
            self.place_events(node, body, &drawn, &mut plane, &mut leads);
        }
        for &(flow, edge, name) in &self.flows {
            let mut route = leads.get(&self.edges[edge].0).cloned().unwrap_or_default();
            let edges = edge..=edge + usize::from(name.is_some());
            route.extend(drawn.routes[edges].iter().flatten());
            if let Some(mut connection) = self.file.connection(flow, straightened(route)) {
                let size = |name: usize| (self.shapes[name].width, self.shapes[name].anchor);
                connection.label =
                    name.map(|it| Bounds::at(drawn.positions[it], size(it).0, size(it).1));
                plane.connections.push(connection);
            }
        }
        Content {
            plane,
            size: Point::new(drawn.width, drawn.height),
        }
    }

    /// Puts the events on the bottom of their activity, from right to left. The line of each runs
    /// below that of the one before, so that they do not cross.
    fn place_events(
        &self,
        node: &Node,
        body: Bounds,
        drawn: &Layout,
        plane: &mut Plane,
        leads: &mut BTreeMap<usize, Vec<Point>>,
    ) {
        let slots = self.slots(&Vec::from_iter(node.events.iter().map(|event| event.0)));
        let mut x = body.right() - EVENT / 2 - LINE_PITCH;
        let mut y = body.bottom() + slots.iter().map(|slot| slot.y).max().unwrap_or(0);
        for ((&(event, edge), slot), turn) in node.events.iter().zip(slots).zip(1..) {
            let corner = Point::new(x - EVENT / 2, body.bottom() - EVENT / 2);
            if let Some(mut symbol) =
                self.file[event].symbol(Bounds::at(corner, EVENT, EVENT), false)
            {
                let label = label_size(&symbol.name);
                let corner = Point::new(x - label.x - LINE_PITCH / 2, symbol.bounds.bottom());
                symbol.label = (label.x > 0).then(|| Bounds::at(corner, label.x, label.y));
                plane.symbols.push(symbol);
            }
            let point = self.edges[edge].1;
            let end = drawn.positions[point];
            // The last stretch of the edge lies between two columns, where no box is.
            let route = &drawn.routes[edge];
            let free = route[route.len().saturating_sub(2)].x;
            let bend = (free + turn * LINE_PITCH).min(end.x);
            let bend = if route.len() > 2 { bend } else { end.x };
            let start = body.bottom() + EVENT / 2;
            let lead = [(x, start), (x, y), (bend, y), (bend, end.y), (end.x, end.y)];
            leads.insert(point, lead.map(|(x, y)| Point { x, y }).to_vec());
            x -= slot.x;
            y += LINE_PITCH;
        }
    }
}

fn label_size(name: &str) -> Point {
    if name.trim().is_empty() {
        return Point::default();
    }
    let text = wrap(name, FONT, LABEL_WIDTH);
    Point::new(text.width, text.lines.len() as i64 * LINE + LINE / 4)
}

/// The route without the points at which it does not turn.
fn straightened(route: Vec<Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for next in route {
        while let [.., a, b] = kept[..]
            && ((a.x == b.x && b.x == next.x) || (a.y == b.y && b.y == next.y))
        {
            kept.pop();
        }
        kept.push(next);
    }
    kept
}
