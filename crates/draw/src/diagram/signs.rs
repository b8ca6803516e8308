//! What is laid over a diagram: the numbers of the steps, the tokens, and the signs of the fault.
//! None of them needs its colour to be understood.

use std::collections::BTreeMap;

use wf2powl_layout::diagram::{Bounds, Marks, Plane, Symbol, SymbolKind};
use wf2powl_layout::{Point, wrap};

use super::connection::before_end;
use super::ink::{Font, Ink, Paint};
use crate::colour::{Colour, FAULT, INK, PAPER, RUN};
use crate::net::list_steps;

pub(super) const RADIUS: i64 = 9;
const TEXT_SIZE: i64 = 12;
/// How far before the end of a flow a token lies, so that it clears the arrowhead.
const TOKEN_DISTANCE: f64 = 22.0;
const TOKEN_RADIUS: i64 = 7;

pub(super) struct Signs<'a> {
    marks: &'a Marks,
    /// When each node occurs in the run, counted from 1.
    steps: BTreeMap<&'a str, Vec<usize>>,
}

impl<'a> Signs<'a> {
    pub(super) fn new(marks: &'a Marks) -> Self {
        let mut steps = BTreeMap::<_, Vec<_>>::new();
        for (number, (node, _)) in (1..).zip(&marks.steps) {
            steps.entry(node.as_str()).or_default().push(number);
        }
        Self { marks, steps }
    }

    pub(super) fn draw(&self, ink: &mut Ink, plane: &Plane) {
        let marks = self.marks;
        for Symbol {
            id, kind, bounds, ..
        } in &plane.symbols
        {
            // A diamond or a circle leaves the corners of its bounds free, and arrows meet neither.
            let is_box = matches!(kind, SymbolKind::Activity | SymbolKind::Subprocess);
            let inset = if is_box { 2 } else { 0 };
            let (left, right) = (bounds.x + inset, bounds.right() - inset);
            let (top, bottom) = (bounds.y + inset, bounds.bottom() - inset);
            if let Some(steps) = self.steps.get(id.as_str()) {
                let at = Point::new(left, top);
                ink.group(id, "steps", |ink| step(ink, at, &list_steps(steps)));
            }
            if marks.culprits.contains(id) {
                ink.group(id, "fault", |ink| fault(ink, Point::new(right, top)));
            }
            if let Some(&count) = marks.tokens.get(id) {
                ink.group(id, "tokens", |ink| {
                    tokens(ink, Point::new(right, bottom), count)
                });
            }
        }
        for connection in &plane.connections {
            let (id, at) = (
                &connection.id,
                before_end(&connection.route, TOKEN_DISTANCE),
            );
            if let Some(&count) = marks.tokens.get(id) {
                ink.group(id, "tokens", |ink| tokens(ink, at, count));
            } else if marks.awaited.contains(id) {
                ink.group(id, "missing", |ink| missing(ink, at));
            }
        }
    }
}

pub(super) fn step(ink: &mut Ink, centre: Point, numbers: &str) {
    badge(ink, centre, numbers, RUN);
}

pub(super) fn fault(ink: &mut Ink, centre: Point) {
    badge(ink, centre, "!", FAULT);
}

/// Two tokens lie side by side. More get a number.
pub(super) fn tokens(ink: &mut Ink, centre: Point, count: u32) {
    let offsets: &[i64] = match count {
        0 => &[],
        1 => &[0],
        2 => &[-TOKEN_RADIUS, TOKEN_RADIUS],
        many => return badge(ink, centre, &format!("{many}×"), INK),
    };
    let paint = Paint {
        stroke: PAPER,
        width: 1.5,
        ..Paint::solid(INK)
    };
    for &x in offsets {
        ink.circle(centre + Point::new(x, 0), TOKEN_RADIUS, paint);
    }
}

/// The ring of a token that does not come.
pub(super) fn missing(ink: &mut Ink, centre: Point) {
    let paint = Paint {
        stroke: FAULT,
        width: 2.0,
        ..Paint::solid(PAPER)
    };
    ink.circle(centre, TOKEN_RADIUS, paint);
}

/// A long text grows to the left, away from the shape's other signs.
fn badge(ink: &mut Ink, centre: Point, text: &str, colour: Colour) {
    let text = wrap(text, TEXT_SIZE, i64::from(u16::MAX));
    let width = (text.width + RADIUS).max(2 * RADIUS);
    let corner = centre + Point::new(RADIUS - width, -RADIUS);
    let bounds = Bounds::at(corner, width, 2 * RADIUS);
    ink.rectangle(
        bounds,
        RADIUS,
        Paint {
            stroke: PAPER,
            ..Paint::solid(colour)
        },
    );
    let font = Font {
        colour: PAPER,
        is_bold: true,
        ..Font::centred(TEXT_SIZE)
    };
    ink.text(&text, Point::new(bounds.centre().x, bounds.y + 1), font);
}
