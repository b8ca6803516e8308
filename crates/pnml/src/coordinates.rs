//! Where the nodes and arcs of a written net lie. Some editors, such as WoPeD, lay nothing out.

use std::fmt::Write;

use wf2powl_layout::{Effort, Layout, Point, Shape, Spacing, layout, text_width};
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

/// A net with more places, transitions and arcs than this gets no coordinates: no editor shows it.
const MAX_ELEMENTS: usize = 50_000;
/// The width and height of a node, as WoPeD draws it.
const NODE: i64 = 40;
/// Editors put a node's name below it, on one line of about this font size.
const FONT_SIZE: i64 = 12;
const CAPTION_HEIGHT: i64 = 20;
const MAX_CAPTION_WIDTH: i64 = 240;
const MARGIN: Point = Point { x: 40, y: 40 };

/// A layout with the places first, and the arcs in the order in which they are written.
pub(crate) struct Coordinates {
    shapes: Vec<Shape>,
    layout: Layout,
    place_count: usize,
}

impl Coordinates {
    pub(crate) fn of(net: &WorkflowNet) -> Option<Self> {
        let place_count = net.place_count();
        if place_count + net.transition_count() + net.arc_count() > MAX_ELEMENTS {
            return None;
        }
        let places = net.places().map(|p| shape(net.place_name(p)));
        let transitions = net.transitions().map(|t| shape(net.label(t)));
        let mut shapes: Vec<Shape> = places.chain(transitions).collect();
        shapes[net.sink().index()].last = true;
        let mut arcs = Vec::with_capacity(net.arc_count());
        for t in net.transitions() {
            let node = place_count + t.index();
            arcs.extend(net.inputs(t).iter().map(|p| (p.index(), node)));
            arcs.extend(net.outputs(t).iter().map(|p| (node, p.index())));
        }
        let layout = layout(&shapes, &arcs, Spacing::new(NODE, NODE / 2), Effort::Quick);
        Some(Self {
            shapes,
            layout,
            place_count,
        })
    }

    pub(crate) fn push_place(&self, text: &mut String, p: PlaceId) {
        self.push_node(text, p.index());
    }

    pub(crate) fn push_transition(&self, text: &mut String, t: TransitionId) {
        self.push_node(text, self.place_count + t.index());
    }

    /// The bends of an arc. PNML leaves its ends to the editor.
    pub(crate) fn push_arc(&self, text: &mut String, arc: usize) {
        if let [_, bends @ .., _] = &self.layout.routes[arc][..]
            && !bends.is_empty()
        {
            text.push_str("<graphics>");
            bends
                .iter()
                .for_each(|&bend| push_point(text, "position", bend + MARGIN));
            text.push_str("</graphics>");
        }
    }

    /// In PNML a node's position is its centre.
    fn push_node(&self, text: &mut String, node: usize) {
        let to_centre = Point {
            x: self.shapes[node].width / 2,
            y: NODE / 2,
        };
        text.push_str("<graphics>");
        push_point(
            text,
            "position",
            self.layout.positions[node] + to_centre + MARGIN,
        );
        push_point(text, "dimension", Point { x: NODE, y: NODE });
        text.push_str("</graphics>");
    }
}

/// A node with room for its caption.
fn shape(caption: Option<&str>) -> Shape {
    let width = caption.map_or(0, |caption| text_width(caption, FONT_SIZE));
    let mut shape = Shape::new(width.clamp(NODE, MAX_CAPTION_WIDTH), NODE + CAPTION_HEIGHT);
    shape.anchor = NODE / 2;
    shape.inset = (shape.width - NODE) / 2;
    shape.reversible = true;
    shape
}

fn push_point(text: &mut String, element: &str, Point { x, y }: Point) {
    // Writing to a string cannot fail.
    let _ = write!(text, "<{element} x=\"{x}\" y=\"{y}\"/>");
}
