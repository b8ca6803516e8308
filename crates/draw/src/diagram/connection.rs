//! BPMN's arrows.

use wf2powl_layout::diagram::{Bounds, Connection, ConnectionKind, Mark};
use wf2powl_layout::{Point, wrap};

use super::ink::{Font, Ink, Paint, class};
use super::symbol::{CAPTION_WIDTH, is_near};
use crate::colour::{FAINT, PAPER};
use crate::figure::SMALL_SIZE;

/// The signs at the ends of a line, for one that runs to the right.
const HEAD: &str = "M0 0l-10-4.5v9z";
const CONDITION: &str = "M0 0l7-4 7 4-7 4z";
const DEFAULT: &str = "M6 5l6-10";
const SENDER: &str = "M0 0a3.5 3.5 0 0 0 7 0 3.5 3.5 0 0 0-7 0z";

pub(super) fn draw(ink: &mut Ink, connection: &Connection, mark: Option<Mark>) {
    let route = &connection.route;
    let Some(bounds) = extent(route) else { return };
    ink.cover(bounds);
    let paint = Paint::of(mark).hollow();
    let open = Paint {
        fill: Some(PAPER),
        width: 1.2,
        ..paint
    };
    let solid = Paint::solid(paint.stroke);
    let (line, tail, head) = match connection.kind {
        ConnectionKind::Association => (
            Paint {
                stroke: FAINT,
                ..paint.dashed("1.5 4")
            },
            None,
            None,
        ),
        ConnectionKind::Message => (paint.dashed("8 5"), Some(SENDER), Some(open)),
        ConnectionKind::Conditional => (paint, Some(CONDITION), Some(solid)),
        ConnectionKind::Default => (paint, Some(DEFAULT), Some(solid)),
        _ => (paint, None, Some(solid)),
    };
    ink.group(&connection.id, class(mark), |ink| {
        let points = Vec::from_iter(route.iter().map(|Point { x, y }| format!("{x} {y}")));
        ink.path(format_args!("M{}", points.join(" ")), line);
        let mut stretches = route.windows(2).filter(|ends| ends[0] != ends[1]);
        if let Some((sign, ends)) = tail.zip(stretches.clone().next()) {
            turned(ink, sign, ends[0], ends, open);
        }
        if let Some((paint, ends)) = head.zip(stretches.next_back()) {
            turned(ink, HEAD, ends[1], ends, paint);
        }
    });
}

pub(super) fn draw_caption(ink: &mut Ink, connection: &Connection) {
    let Some(bounds) = extent(&connection.route).filter(|_| !connection.name.is_empty()) else {
        return;
    };
    let font = Font::centred(SMALL_SIZE);
    let label = connection.label.filter(|&label| is_near(label, bounds));
    let width = label.map_or(0, |label| label.width).max(CAPTION_WIDTH);
    let text = wrap(&connection.name, font.size, width);
    let above = Point::new(0, -font.height(&text) / 2 - 3);
    let centre = label.map_or_else(
        || before_end(&connection.route, f64::INFINITY) + above,
        Bounds::centre,
    );
    ink.caption(&text, centre + Point::new(0, -font.height(&text) / 2), font);
}

/// The point of a route that lies this far before its end, but not before its middle.
pub(super) fn before_end(route: &[Point], distance: f64) -> Point {
    let length =
        |ends: &[Point]| ((ends[1].x - ends[0].x) as f64).hypot((ends[1].y - ends[0].y) as f64);
    let mut rest = distance.min(route.windows(2).map(length).sum::<f64>() / 2.0);
    for ends in route.windows(2).rev() {
        if rest < length(ends) {
            let back = |delta: i64| (delta as f64 * rest / length(ends)).round() as i64;
            return ends[1] + Point::new(back(ends[0].x - ends[1].x), back(ends[0].y - ends[1].y));
        }
        rest -= length(ends);
    }
    route.first().copied().unwrap_or_default()
}

fn extent(route: &[Point]) -> Option<Bounds> {
    route
        .iter()
        .map(|&point| Bounds::at(point, 0, 0))
        .reduce(Bounds::union)
}

/// Draws a sign at a point, in the direction of a stretch.
fn turned(ink: &mut Ink, sign: &str, Point { x, y }: Point, ends: &[Point], paint: Paint) {
    let angle = ((ends[1].y - ends[0].y) as f64).atan2((ends[1].x - ends[0].x) as f64);
    ink.put(format_args!(
        r#"<path transform="translate({x} {y}) rotate({:.0})" d="{sign}"{paint}/>"#,
        angle.to_degrees()
    ));
}
