//! The sizes that editors give shapes.

use wf2powl_layout::{Point, wrap};

pub(crate) const EVENT: i64 = 36;
pub(crate) const GATEWAY: i64 = 50;
/// The size of text, and the height of a line of it.
pub(crate) const FONT: i64 = 12;
pub(crate) const LINE: i64 = 16;

/// The usual size, with more room for a long label.
pub(crate) fn task(label: &str) -> Point {
    let text = wrap(label, FONT, 100);
    Point::new(
        ((text.width + 15) / 10 * 10).max(100),
        ((text.lines.len() as i64 + 1) * LINE).max(80),
    )
}

pub(crate) const NOTE_WIDTH: i64 = 640;

/// The height of an annotation with these lines.
pub(crate) fn note_height<'a>(lines: impl Iterator<Item = &'a str>) -> i64 {
    let rows = lines.map(|line| wrap(line, FONT, NOTE_WIDTH).lines.len().max(1));
    (rows.sum::<usize>() as i64 + 1) * LINE
}
