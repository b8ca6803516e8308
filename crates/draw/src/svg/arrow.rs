//! The SVG of arrows.

use std::fmt::{self, Display, Formatter};

use wf2powl_layout::Point;

use crate::colour::{BLUE_BAR, Colour, HALO, LINE, MUTED, RUN, SHADES};
use crate::figure::Accent;
use crate::scene::Arrow;

const BEND_RADIUS: i64 = 6;
/// A line ends this far before its target, in the middle of a plain arrowhead.
const HEAD_OVERLAP: i64 = 4;
/// A line that runs further than this against the reading direction gets a second arrowhead.
const LONG_WAY_BACK: i64 = 60;

/// How the line of an arrow looks. It displays as attributes.
pub(super) struct Stroke {
    /// The name of its arrowhead, and the length.
    head: (&'static str, i64),
    colour: Colour,
    width: &'static str,
    is_dotted: bool,
}

impl Stroke {
    pub(super) fn of(accent: Accent) -> Self {
        const FLOWS: [((&str, i64), &str); SHADES] = [
            (("flow1", 8), "1.1"),
            (("flow2", 9), "2.1"),
            (("flow3", 10), "3.2"),
            (("flow4", 12), "4.4"),
        ];
        let ((head, width), colour) = match accent {
            Accent::Run => ((("run", 8), "2"), RUN),
            Accent::Unused => ((("unused", 8), "1"), MUTED),
            Accent::Flow(step) => (FLOWS[step], BLUE_BAR),
            _ => ((("arrow", 8), "1.2"), LINE),
        };
        Self {
            head,
            colour,
            width,
            is_dotted: accent == Accent::Unused,
        }
    }
}

impl Display for Stroke {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { colour, width, .. } = self;
        write!(
            f,
            r#" fill="none" stroke="{colour}" stroke-width="{width}""#
        )?;
        if self.is_dotted {
            f.write_str(r#" stroke-dasharray="1.5 3""#)?;
        }
        Ok(())
    }
}

pub(super) fn write_halos(f: &mut Formatter<'_>, arrows: &[Arrow]) -> fmt::Result {
    for arrow in arrows.iter().filter(|arrow| arrow.halo) {
        let route = Route(&arrow.route);
        writeln!(
            f,
            r#"<path d="{route}" fill="none" stroke="{HALO}" stroke-width="9"/>"#
        )?;
    }
    Ok(())
}

/// Arrows of one accent must be next to each other, as each such run defines its arrowhead.
pub(super) fn write_arrows(f: &mut Formatter<'_>, arrows: &[Arrow]) -> fmt::Result {
    for arrows in arrows.chunk_by(|a, b| a.accent == b.accent) {
        let stroke = Stroke::of(arrows[0].accent);
        let (name, size) = stroke.head;
        // Whatever its size, the head's tip lies where the route ends.
        let overlap = size - HEAD_OVERLAP;
        let middle = size as f64 / 2.0;
        let edge = size as f64 - 0.6;
        writeln!(
            f,
            r#"<marker id="wf2powl-{name}" markerUnits="userSpaceOnUse" markerWidth="{size}" markerHeight="{size}" refX="{overlap}" refY="{middle}" orient="auto"><path d="M0 .6 {size} {middle} 0 {edge:.1}z" fill="{}"/></marker>"#,
            stroke.colour
        )?;
        writeln!(f, r#"<g{stroke} marker-end="url(#wf2powl-{name})">"#)?;
        for Arrow {
            from, to, route, ..
        } in arrows
        {
            if let Some(Point { x, y }) = middle_of_way_back(route) {
                writeln!(f, r#"<path data-after="n{from}" d="M{x} {y}h-1"/>"#)?;
            }
            let route = Route(route);
            writeln!(
                f,
                r#"<path data-from="n{from}" data-to="n{to}" d="{route}"/>"#
            )?;
        }
        f.write_str("</g>\n")?;
    }
    Ok(())
}

/// Where a second arrowhead shows that a long line runs against the reading direction.
fn middle_of_way_back(route: &[Point]) -> Option<Point> {
    let lines = route[..route.len().saturating_sub(1)].windows(2);
    let longest = lines.max_by_key(|ends| ends[0].x - ends[1].x)?;
    (longest[0].x - longest[1].x > LONG_WAY_BACK).then(|| Point {
        x: longest[0].x.midpoint(longest[1].x),
        y: longest[0].y,
    })
}

/// Path data with round bends, which tell a junction from a crossing. It ends in the middle of the
/// arrowhead.
struct Route<'a>(&'a [Point]);

impl Display for Route<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let distance = |a: Point, b: Point| (a.x - b.x).abs() + (a.y - b.y).abs();
        let towards = |a: Point, b: Point, length: i64| Point {
            x: a.x + (b.x - a.x).signum() * length,
            y: a.y + (b.y - a.y).signum() * length,
        };
        let ([first, ..], [.., before, last]) = (self.0, self.0) else {
            return Ok(());
        };
        write!(f, "M{} {}", first.x, first.y)?;
        for bend in self.0.windows(3) {
            let (a, b, c) = (bend[0], bend[1], bend[2]);
            let radius = BEND_RADIUS.min(distance(a, b).min(distance(b, c)) / 2);
            let (a, c) = (towards(b, a, radius), towards(b, c, radius));
            write!(f, "L{} {}Q{} {} {} {}", a.x, a.y, b.x, b.y, c.x, c.y)?;
        }
        let end = towards(*last, *before, HEAD_OVERLAP);
        write!(f, "L{} {}", end.x, end.y)
    }
}
