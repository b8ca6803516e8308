//! The text around a diagram.

use wf2powl_layout::diagram::{Bounds, Mark, Marks, Plane};
use wf2powl_layout::{Point, wrap};

use super::ink::{Font, Ink, Paint};
use super::signs::{self, RADIUS};
use crate::colour::FAINT;

const HEADLINE: Font = Font {
    is_bold: true,
    ..Font::flush_left(16)
};
const CAUSE: Font = Font::flush_left(14);
const BODY: Font = Font::flush_left(12);
const REMARK: Font = Font {
    colour: FAINT,
    ..BODY
};
const GAP: i64 = 4;
const COLUMN_WIDTH: i64 = 320;
/// A run is set in several columns only if each gets this many steps.
const SHORTEST_COLUMN: usize = 4;

pub(super) fn verdict(marks: &Marks, width: i64) -> Ink {
    let mut ink = Ink::default();
    let mut at = Point::default();
    paragraph(&mut ink, &mut at, &marks.headline, HEADLINE, width);
    paragraph(&mut ink, &mut at, &marks.cause, CAUSE, width);
    for note in &marks.notes {
        paragraph(&mut ink, &mut at, note, BODY, width);
    }
    ink
}

pub(super) fn heading(plane: &Plane, width: i64) -> Ink {
    let mut ink = Ink::default();
    let mut at = Point::default();
    paragraph(
        &mut ink,
        &mut at,
        &plane.heading,
        Font {
            is_bold: true,
            ..BODY
        },
        width,
    );
    if plane.is_laid_out {
        let remark = "Laid out anew, since the file lacks coordinates for this.";
        paragraph(&mut ink, &mut at, remark, REMARK, width);
    }
    ink
}

/// A sample and the meaning of each sign that occurs.
pub(super) fn legend(marks: &Marks, width: i64) -> Ink {
    type Sample = fn(&mut Ink, Point);
    let entries: [(bool, Sample, &str); 6] = [
        (
            marks.passed.is_empty(),
            |ink, at| swatch(ink, at, Mark::Passed),
            "the run",
        ),
        (
            marks.steps.is_empty(),
            |ink, at| signs::step(ink, at, "1"),
            "its steps",
        ),
        (
            marks.tokens.is_empty(),
            |ink, at| signs::tokens(ink, at, 1),
            "a token after the run",
        ),
        (marks.awaited.is_empty(), signs::missing, "awaited in vain"),
        (marks.culprits.is_empty(), signs::fault, "at fault"),
        (
            marks.mixed.is_empty(),
            |ink, at| swatch(ink, at, Mark::Mixed),
            "choice and concurrency cross",
        ),
    ];
    let mut ink = Ink::default();
    let mut at = Point::default();
    for (_, sample, meaning) in entries.into_iter().filter(|entry| !entry.0) {
        let text = wrap(meaning, REMARK.size, width);
        let indent = 2 * RADIUS + GAP;
        if at.x + indent + text.width > width {
            at = Point::new(0, at.y + indent);
        }
        sample(&mut ink, at + Point::new(RADIUS, RADIUS));
        ink.text(&text, at + Point::new(indent, 1), REMARK);
        at.x += indent + text.width + 2 * GAP;
    }
    ink
}

/// The steps as a numbered list.
pub(super) fn run(marks: &Marks, width: i64) -> Ink {
    let lines = marks.numbered_steps();
    let columns = (lines.len() / SHORTEST_COLUMN).clamp(1, (width / COLUMN_WIDTH).max(1) as usize);
    let width = width / columns as i64;
    let mut ink = Ink::default();
    for (column, lines) in (0..).zip(lines.chunks(lines.len().div_ceil(columns).max(1))) {
        let mut at = Point::new(column * width, 0);
        for line in lines {
            paragraph(&mut ink, &mut at, line, BODY, width - 2 * GAP);
        }
    }
    ink
}

/// Sets a text, and moves `at` below it.
fn paragraph(ink: &mut Ink, at: &mut Point, text: &str, font: Font, width: i64) {
    if !text.is_empty() {
        let text = wrap(text, font.size, width);
        ink.text(&text, *at, font);
        at.y += font.height(&text) + GAP;
    }
}

fn swatch(ink: &mut Ink, centre: Point, mark: Mark) {
    let corner = centre + Point::new(-RADIUS, 2 - RADIUS);
    ink.rectangle(
        Bounds::at(corner, 2 * RADIUS, 2 * RADIUS - 4),
        3,
        Paint::of(Some(mark)),
    );
}
