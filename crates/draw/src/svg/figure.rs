//! The SVG of one figure: its body first, and each text right after the shape that holds it.

use std::fmt::{self, Formatter};

use wf2powl_layout::Point;

use super::arrow::Stroke;
use crate::colour::*;
use crate::escape::Escaped;
use crate::figure::{
    Accent, BADGE, BAR_ROOM, Badge, Figure, GAP, Gauge, LABEL_SIZE, Look, PADDING, SMALL_SIZE,
    TAG_TOP, line_height,
};
use crate::scene::Placed;

/// How far below a box's top its heading begins.
const HEADING_TOP: i64 = 5;
const BAR_HEIGHT: i64 = 3;
/// The room to each side of a full bar.
const BAR_MARGIN: i64 = 5;
/// A bar is at least this long, so that a small value does not look like none.
const SHORTEST_BAR: i64 = 2;
/// More tokens than this do not fit a place, even as a number.
const MOST_TOKENS: u32 = 99;

pub(super) fn class(look: Look) -> &'static str {
    match look {
        Look::Activity => "activity",
        Look::Silent | Look::Bar => "silent",
        Look::Start => "start",
        Look::End => "end",
        Look::OrderBox => "box partial-order",
        Look::ChoiceBox => "box choice-graph",
        Look::NetBox => "box net",
        Look::Place => "place",
        Look::Elided => "elided",
        Look::Count => "count",
        Look::Caption | Look::Note | Look::Blank | Look::Line => "note",
    }
}

/// Writes the content of a figure's group, and closes it.
pub(super) fn write_figure(f: &mut Formatter<'_>, placed: &Placed) -> fmt::Result {
    let Placed { at, figure, .. } = placed;
    if !figure.tooltip.is_empty() {
        write!(f, "<title>{}</title>", Escaped(&figure.tooltip))?;
    }
    write_outline(f, *at, figure)?;
    write_paint(f, figure)?;
    write_text(f, *at, figure)?;
    if let Some(gauge) = figure.readout.as_ref().and_then(|readout| readout.gauge) {
        write_bar(f, at.x, at.y + figure.height, figure.width, gauge)?;
    }
    let x = at.x + figure.width / 2;
    let y = at.y + figure.height / 2;
    match figure.look {
        Look::Start => write!(f, r#"<path d="M{x} {y}m-2.5-4 7 4-7 4z" fill="{PAPER}"/>"#)?,
        Look::End => write!(f, r#"<path d="M{x} {y}m-3-3h6v6h-6z" fill="{PAPER}"/>"#)?,
        Look::Line => {
            let stroke = Stroke::of(figure.accent);
            write!(f, r#"<path d="M{} {y}h{}"{stroke}/>"#, at.x, figure.width)?;
        }
        _ => write_tokens(f, Point { x, y }, figure)?,
    }
    if !figure.caption.lines.is_empty() {
        write_caption(
            f,
            Point {
                x,
                y: at.y + figure.height + GAP,
            },
            figure,
        )?;
    }
    let mut corner = *at + figure.badges_offset();
    for badge in &figure.badges {
        write_badge(f, corner, badge)?;
        corner.x += badge.width() + GAP;
    }
    f.write_str("</g>\n")
}

pub(super) fn write_halo(f: &mut Formatter<'_>, placed: &Placed) -> fmt::Result {
    if !placed.figure.halo {
        return Ok(());
    }
    write_outline(f, placed.at, &placed.figure)?;
    writeln!(f, r#" fill="none" stroke="{HALO}" stroke-width="9"/>"#)
}

/// Opens the element of a body.
fn write_outline(f: &mut Formatter<'_>, Point { x, y }: Point, figure: &Figure) -> fmt::Result {
    let Figure { width, height, .. } = figure;
    if figure.look.is_round() {
        let r = width / 2;
        return write!(f, r#"<circle cx="{}" cy="{}" r="{r}""#, x + r, y + r);
    }
    write!(
        f,
        r#"<rect x="{x}" y="{y}" width="{width}" height="{height}""#
    )?;
    match figure.look {
        Look::ChoiceBox => write!(f, r#" rx="{}""#, (height / 2).min(12)),
        Look::Activity | Look::Silent => f.write_str(r#" rx="5""#),
        Look::Bar | Look::NetBox => f.write_str(r#" rx="2""#),
        _ => Ok(()),
    }
}

fn write_paint(f: &mut Formatter<'_>, figure: &Figure) -> fmt::Result {
    let thin = r#" stroke-width="1.2""#;
    let thick = r#" stroke-width="2""#;
    let dotted = r#" stroke-width="2" stroke-dasharray="2 2""#;
    let grey = if figure.is_shaded {
        MUTED_SHADE
    } else {
        MUTED_TINT
    };
    let gauge = figure.readout.as_ref().and_then(|readout| readout.gauge);
    let dashed = r#" stroke-dasharray="5 3""#;
    let (fill, stroke, style) = match (figure.look, figure.accent) {
        (Look::Elided | Look::Caption | Look::Note | Look::Blank | Look::Count | Look::Line, _) => {
            return f.write_str(r#" fill="none"/>"#);
        }
        (Look::Bar, Accent::Run) => (RUN, RUN, ""),
        (Look::Bar, Accent::Fault) => (FAULT, FAULT, ""),
        (Look::Bar, _) => (LINE, LINE, ""),
        (_, Accent::Run) => (RUN_TINT, RUN, thick),
        (_, Accent::Fault) => (FAULT_TINT, FAULT, thick),
        (Look::Start | Look::End, Accent::Muted) => (LINE, LINE, ""),
        (Look::ChoiceBox, Accent::Muted) => (grey, MUTED, dashed),
        (Look::NetBox, Accent::Muted) => (grey, MUTED, dotted),
        (_, Accent::Muted) => (grey, MUTED, ""),
        (_, Accent::Unused) => (PAPER, FAINT, r#" stroke-dasharray="1.5 3""#),
        (Look::Activity | Look::Place, _) => (gauge.map_or(CARD, |gauge| gauge.shade), LINE, thin),
        (Look::Silent, _) => (SILENT, FAINT, ""),
        (Look::Start | Look::End, _) => (CHOICE, CHOICE, ""),
        (Look::OrderBox, _) if figure.is_shaded => (ORDER_SHADE, ORDER, ""),
        (Look::OrderBox, _) => (ORDER_TINT, ORDER, ""),
        (Look::ChoiceBox, _) if figure.is_shaded => (CHOICE_SHADE, CHOICE, dashed),
        (Look::ChoiceBox, _) => (CHOICE_TINT, CHOICE, dashed),
        (Look::NetBox, _) => (NET_TINT, NET, dotted),
    };
    write!(f, r#" fill="{fill}" stroke="{stroke}"{style}/>"#)
}

/// The label or the heading, and the readout.
fn write_text(f: &mut Formatter<'_>, at: Point, figure: &Figure) -> fmt::Result {
    let lines = &figure.text.lines;
    let size = figure.look.text_size();
    let readout = figure
        .readout
        .as_ref()
        .map_or(&[][..], |readout| &readout.lines);
    let label_height = lines.len() as i64 * line_height(size);
    let readout_height = readout.len() as i64 * line_height(SMALL_SIZE);
    // The bar below a readout takes from the margins.
    let bar_height = if readout.is_empty() { 0 } else { BAR_HEIGHT };
    let top = (figure.height - label_height - readout_height - bar_height) / 2;
    let left = r#" text-anchor="start""#;
    let (x, y, colour, style) = match figure.look {
        look if look.is_box() && figure.accent == Accent::Muted => {
            (PADDING, HEADING_TOP, FAINT, left)
        }
        Look::OrderBox => (PADDING, HEADING_TOP, ORDER, left),
        Look::ChoiceBox => (PADDING, HEADING_TOP, CHOICE, left),
        Look::NetBox => (PADDING, HEADING_TOP, NET, left),
        Look::Caption => (0, top, INK, left),
        Look::Note => (0, top, FAINT, left),
        _ if figure.accent == Accent::Unused => (figure.width / 2, top, FAINT, ""),
        _ => (figure.width / 2, top, INK, ""),
    };
    write_lines(f, lines, at + Point { x, y }, size, colour, style)?;
    let (x, y, colour) = if figure.look.is_box() {
        (figure.readout_left(), y, INK)
    } else {
        (x, y + label_height, colour)
    };
    write_lines(f, readout, at + Point { x, y }, SMALL_SIZE, colour, style)
}

/// `top` is the middle of the caption's top.
fn write_caption(f: &mut Formatter<'_>, top: Point, figure: &Figure) -> fmt::Result {
    let width = figure.caption.width;
    let height = figure.caption_height();
    let left = top.x - width / 2;
    write!(
        f,
        r#"<rect x="{left}" y="{}" width="{width}" height="{height}""#,
        top.y
    )?;
    let Some(gauge) = figure.tag() else {
        f.write_str(r#" fill="none"/>"#)?;
        return write_lines(f, &figure.caption.lines, top, SMALL_SIZE, FAINT, "");
    };
    write!(
        f,
        r#" class="tag" fill="{}" stroke="{}" stroke-width=".8" stroke-dasharray="3 2"/>"#,
        gauge.shade, gauge.bar
    )?;
    let text_top = top + Point { x: 0, y: TAG_TOP };
    write_lines(f, &figure.caption.lines, text_top, SMALL_SIZE, INK, "")?;
    write_bar(f, left, top.y + height, width, gauge)
}

/// The bar along the `bottom` of a shape.
fn write_bar(
    f: &mut Formatter<'_>,
    left: i64,
    bottom: i64,
    width: i64,
    gauge: Gauge,
) -> fmt::Result {
    let full = width - 2 * BAR_MARGIN;
    let length = ((full as f64 * gauge.share).round() as i64).max(SHORTEST_BAR);
    let x = left + BAR_MARGIN;
    let y = bottom - BAR_ROOM + 1;
    write!(
        f,
        r#"<rect class="bar" x="{x}" y="{y}" width="{length}" height="{BAR_HEIGHT}" fill="{}"/>"#,
        gauge.bar
    )
}

fn write_lines(
    f: &mut Formatter<'_>,
    lines: &[String],
    Point { x, y: top }: Point,
    size: i64,
    colour: Colour,
    style: &str,
) -> fmt::Result {
    for (row, line) in (0..).zip(lines) {
        let y = top + row * line_height(size) + size;
        write!(f, r#"<text x="{x}" y="{y}" fill="{colour}"{style}"#)?;
        if size != LABEL_SIZE {
            write!(f, r#" font-size="{size}""#)?;
        }
        write!(f, ">{}</text>", Escaped(line))?;
    }
    Ok(())
}

fn write_tokens(f: &mut Formatter<'_>, middle: Point, figure: &Figure) -> fmt::Result {
    let colour = match figure.accent {
        Accent::Fault => FAULT,
        _ => INK,
    };
    let spots: &[(i64, i64)] = match figure.tokens {
        0 => &[],
        1 => &[(0, 0)],
        2 => &[(-4, 0), (4, 0)],
        3 => &[(0, -4), (-4, 3), (4, 3)],
        many => {
            let count = if many <= MOST_TOKENS {
                many.to_string()
            } else {
                "…".to_owned()
            };
            let at = middle + Point { x: 0, y: -7 };
            return write_lines(f, &[count], at, SMALL_SIZE, colour, "");
        }
    };
    spots.iter().try_for_each(|&(x, y)| {
        let Point { x, y } = middle + Point { x, y };
        write!(
            f,
            r#"<circle class="token" cx="{x}" cy="{y}" r="3.4" fill="{colour}"/>"#
        )
    })
}

fn write_badge(f: &mut Formatter<'_>, Point { x, y }: Point, badge: &Badge) -> fmt::Result {
    let (class, fill, stroke) = match badge {
        Badge::Skippable => ("skippable", CARD, LINE),
        Badge::Repeatable => ("repeatable", CARD, LINE),
        Badge::Copy => ("copy", NET_TINT, NET),
        Badge::Approximate => ("approximate", FAULT_TINT, FAULT),
        Badge::Fault => ("fault", FAULT, FAULT),
        Badge::Steps(_) => ("steps", RUN, RUN),
        Badge::Region(_) => ("region", NET, NET),
    };
    let width = badge.width();
    write!(
        f,
        r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{BADGE}" rx="8" fill="{fill}" stroke="{stroke}" stroke-width=".8"/>"#
    )?;
    // Strokes, not characters, as a viewer may lack the font.
    let icon = match badge {
        Badge::Skippable => "m3.3 9.5a4.7 4.7 0 0 1 9.2-.6m-2.6-1.3 2.7 1.6.8-3m-5.4 4.2v.6",
        Badge::Repeatable => "m11.8 9.3a4 4 0 1 1-.6-3.8m.5-2.2v2.9h-2.9",
        Badge::Copy => "m6.5 6.5h5v5h-5zm-2.2 2.7v-4.9h4.9",
        Badge::Approximate => "m4 6.5q2-2 4 0t4 0m-8 3.5q2-2 4 0t4 0",
        Badge::Fault => "m8 4v4.5m0 3v.1",
        Badge::Steps(text) | Badge::Region(text) => {
            let at = Point {
                x: x + width / 2,
                y: y + 1,
            };
            return write_lines(f, std::slice::from_ref(text), at, SMALL_SIZE, PAPER, "");
        }
    };
    let (colour, weight) = match badge {
        Badge::Fault => (PAPER, "2"),
        _ => (stroke, "1.3"),
    };
    write!(
        f,
        r#"<path d="M{x} {y}{icon}" fill="none" stroke="{colour}" stroke-width="{weight}" stroke-linecap="round" stroke-linejoin="round"/>"#
    )
}
