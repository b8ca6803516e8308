//! Which canvases show the marks, and what is on them.

use std::collections::{BTreeMap, BTreeSet};

use wf2powl_layout::Point;
use wf2powl_layout::diagram::{Bounds, Marks, Plane, SymbolKind};

use super::element::{ElementId, Role};
use super::file::{Canvas, File};
use super::{NOTE, arrange, stack};

pub(super) struct View<'a> {
    pub(super) plane: Plane,
    /// The collaboration, process or subprocess that it shows.
    pub(super) subject: Option<ElementId>,
    /// `None` if it is laid out.
    pub(super) canvas: Option<&'a Canvas>,
}

/// The file's own canvases as far as they have the wanted nodes. The inside of a subprocess that
/// none shows gets a view of its own. If any other node is missing, all is laid out afresh.
pub(super) fn views<'a>(file: &'a File, marks: &Marks) -> Vec<View<'a>> {
    let wanted = wanted_nodes(file, marks);
    let mut missing = wanted.clone();
    let mut views = Vec::new();
    for canvas in &file.canvases {
        let before = missing.len();
        for node in shapes(file, canvas).keys() {
            missing.remove(node);
        }
        if missing.len() < before {
            views.push(own_view(file, canvas));
        }
    }
    // Parents come first, so the scope of the first missing node is itself drawn, if it is a node.
    while let Some(node) = missing.pop_first() {
        let scope = file[node].parent.filter(|&scope| file[scope].is_node());
        let is_hidden = |&scope: &ElementId| {
            let mut inside = file.nodes_in(scope).filter(|it| wanted.contains(it));
            inside.all(|other| other == node || missing.contains(&other))
        };
        let Some(scope) = scope.filter(is_hidden) else {
            let (plane, subject) = stack::pools(file, &wanted);
            return vec![View {
                plane,
                subject,
                canvas: None,
            }];
        };
        let mut plane = arrange::content(file, scope).plane;
        plane.heading = heading(file, scope);
        for inner in plane.symbols.iter().filter_map(|it| file.find(&it.id)) {
            missing.remove(&inner);
        }
        views.push(View {
            plane,
            subject: Some(scope),
            canvas: None,
        });
    }
    views
}

/// The nodes to show, with the subprocesses around them: all, if none is named.
fn wanted_nodes(file: &File, marks: &Marks) -> BTreeSet<ElementId> {
    let nodes = || {
        file.ids()
            .filter(|&id| file[id].is_node() && !file[id].id.is_empty())
    };
    let is_named = |id: &str| marks.of(id).is_some() || marks.shown.contains(id);
    let mut pending = Vec::from_iter(nodes().filter(|&node| is_named(&file[node].id)));
    if pending.is_empty() {
        pending.extend(nodes());
    }
    let mut wanted = BTreeSet::new();
    while let Some(node) = pending.pop() {
        if wanted.insert(node) {
            pending.extend(file[node].parent.filter(|&parent| file[parent].is_node()));
        }
    }
    wanted
}

fn shapes(file: &File, canvas: &Canvas) -> BTreeMap<ElementId, Bounds> {
    let sketches = canvas.sketches.iter();
    let placed = sketches.filter_map(|sketch| file.find(&sketch.subject).zip(sketch.bounds));
    placed
        .filter(|(_, bounds)| bounds.width > 0 && bounds.height > 0)
        .collect()
}

fn own_view<'a>(file: &File, canvas: &'a Canvas) -> View<'a> {
    let shapes = shapes(file, canvas);
    let mut plane = Plane::default();
    let mut routed = BTreeSet::new();
    for sketch in &canvas.sketches {
        let Some(id) = file.find(&sketch.subject).filter(|&id| file[id].id != NOTE) else {
            continue;
        };
        // Tools disagree on `isExpanded`, so what counts is whether the content is on the canvas.
        let content = if file[id].role == Role::Pool {
            file.find(&file[id].source)
        } else {
            Some(id)
        };
        let is_open =
            content.is_some_and(|it| file.children(it).any(|it| shapes.contains_key(&it)));
        if let Some(mut symbol) = shapes.get(&id).and_then(|&it| file[id].symbol(it, is_open)) {
            let is_upright = symbol.bounds.height > symbol.bounds.width;
            if symbol.kind == SymbolKind::Row && sketch.is_vertical && is_upright {
                symbol.kind = SymbolKind::Column;
            }
            symbol.label = sketch.label;
            plane.symbols.push(symbol);
        } else if sketch.route.len() > 1
            && let Some(mut connection) = file.connection(id, sketch.route.clone())
        {
            connection.label = sketch.label;
            plane.connections.push(connection);
            routed.insert(id);
        }
    }
    for arrow in file.ids().filter(|arrow| !routed.contains(arrow)) {
        let ends = file
            .ends(arrow)
            .and_then(|ends| shapes.get(&ends.0).zip(shapes.get(&ends.1)));
        let route =
            ends.map(|(&from, &to)| vec![border(from, to.centre()), border(to, from.centre())]);
        plane
            .connections
            .extend(route.and_then(|route| file.connection(arrow, route)));
    }
    // A shape is larger than what it holds, and than the events on its boundary.
    (plane.symbols).sort_by_key(|symbol| -symbol.bounds.width * symbol.bounds.height);
    let subject = file.find(&canvas.subject);
    if let Some(subprocess) = subject.filter(|&subject| file[subject].is_node()) {
        plane.heading = heading(file, subprocess);
    }
    View {
        plane,
        subject,
        canvas: Some(canvas),
    }
}

fn heading(file: &File, subprocess: ElementId) -> String {
    let element = &file[subprocess];
    let name = if element.name.is_empty() {
        &element.id
    } else {
        &element.name
    };
    format!("Inside the subprocess \"{name}\"")
}

/// Where a line from the middle of a rectangle towards a point leaves it.
fn border(bounds: Bounds, towards: Point) -> Point {
    let centre = bounds.centre();
    let (x, y) = ((towards.x - centre.x) as f64, (towards.y - centre.y) as f64);
    let across = (2.0 * x.abs() / bounds.width as f64).max(2.0 * y.abs() / bounds.height as f64);
    let [x, y] = [x, y].map(|distance| (distance / across.max(1.0)).round() as i64);
    centre + Point { x, y }
}
