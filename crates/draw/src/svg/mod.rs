//! Writing a sheet as SVG.
//!
//! Each figure is a group with an `id`, and with `data-parent` if a box holds it. Each arrow is a
//! path with `data-from` and `data-to`. Groups do not nest, so a model of any depth opens.

mod figure;

use std::fmt::{self, Display, Formatter, Write};

use wf2powl_layout::Point;

use self::figure::{write_figure, write_halo};
use crate::colour::{DarkRules, HALO, LINE, PAPER, RULE, RUN};
use crate::figure::{Accent, LABEL_SIZE};
use crate::scene::Arrow;
use crate::sheet::Sheet;

const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'Noto Sans', sans-serif";
/// Renderers refuse a larger canvas, so a larger picture asks to be shown scaled down.
const LONGEST_SIDE: i64 = 16_000;
const BEND_RADIUS: i64 = 6;

pub(crate) struct Svg<'a> {
    sheet: &'a Sheet,
    /// None within a page, which has a title and colours of its own.
    title: Option<&'a str>,
}

impl<'a> Svg<'a> {
    pub(crate) fn standalone(sheet: &'a Sheet, title: &'a str) -> Self {
        let title = Some(title);
        Self { sheet, title }
    }

    pub(crate) fn embedded(sheet: &'a Sheet) -> Self {
        Self { sheet, title: None }
    }
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Sheet {
            scene,
            margins,
            size: Point { x, y },
        } = self.sheet;
        let longest = LONGEST_SIDE.max(*x).max(*y);
        let [width, height] = [x, y].map(|side| (side * LONGEST_SIDE / longest).max(1));
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="wf2powl" width="{width}" height="{height}" viewBox="0 0 {x} {y}" font-family="{FONTS}" font-size="{LABEL_SIZE}" text-anchor="middle">"#
        )?;
        if let Some(title) = self.title {
            writeln!(f, "<title>{}</title>", Escaped(title))?;
            f.write_str("<style>.wf2powl text{unicode-bidi:plaintext}")?;
            writeln!(
                f,
                "@media (prefers-color-scheme:dark){{{DarkRules}}}</style>"
            )?;
            let (width, height) = (x - 1, y - 1);
            writeln!(
                f,
                r#"<rect x=".5" y=".5" width="{width}" height="{height}" rx="8" fill="{PAPER}" stroke="{RULE}"/>"#
            )?;
        }
        for arrow in scene.arrows.iter().filter(|arrow| arrow.halo) {
            let route = Route(&arrow.route);
            writeln!(
                f,
                r#"<path d="{route}" fill="none" stroke="{HALO}" stroke-width="9"/>"#
            )?;
        }
        for placed in scene.figures.iter().chain(&margins.figures) {
            write_halo(f, placed)?;
        }
        for placed in &scene.figures {
            write!(f, r#"<g id="n{}""#, placed.id)?;
            if let Some(parent) = placed.parent {
                write!(f, r#" data-parent="n{parent}""#)?;
            }
            write!(f, r#" class="{}">"#, figure::class(placed.figure.look))?;
            write_figure(f, placed)?;
        }
        write_arrows(f, &scene.arrows)?;
        for placed in &margins.figures {
            f.write_str(r#"<g class="note">"#)?;
            write_figure(f, placed)?;
        }
        f.write_str("</svg>\n")
    }
}

fn write_arrows(f: &mut Formatter<'_>, arrows: &[Arrow]) -> fmt::Result {
    for arrows in arrows.chunk_by(|a, b| a.accent == b.accent) {
        let (name, colour, width) = match arrows[0].accent {
            Accent::Run => ("run", RUN, "2"),
            _ => ("arrow", LINE, "1.2"),
        };
        writeln!(
            f,
            r#"<marker id="wf2powl-{name}" markerUnits="userSpaceOnUse" markerWidth="8" markerHeight="8" refX="4" refY="4" orient="auto"><path d="M0 .6 8 4 0 7.4z" fill="{colour}"/></marker>"#
        )?;
        writeln!(
            f,
            r#"<g fill="none" stroke="{colour}" stroke-width="{width}" marker-end="url(#wf2powl-{name})">"#
        )?;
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
    (longest[0].x - longest[1].x > 60).then(|| Point {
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
        let end = towards(*last, *before, 4);
        write!(f, "L{} {}", end.x, end.y)
    }
}

/// Text for XML and HTML. What they cannot hold becomes U+FFFD.
pub(crate) struct Escaped<'a>(pub(crate) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\t' | '\n' | '\r' => f.write_char(' '),
            '\0'..='\u{1f}' | '\u{7f}'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => {
                f.write_char('\u{fffd}')
            }
            _ => f.write_char(c),
        })
    }
}
