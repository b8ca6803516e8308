//! The signs inside BPMN's shapes, as paths from their middle. Each is about 20 pixels wide.

use wf2powl_layout::Point;
use wf2powl_layout::diagram::Icon;

use super::ink::{Ink, Paint};

/// For an event with several definitions.
pub(super) const MULTIPLE: &str = "M0-9 9-2.5 5.5 8h-11L-9-2.5z";

/// The outline, which is filled if the event throws, and the lines on it.
pub(super) fn paths(icon: Icon) -> Option<(&'static str, &'static str)> {
    Some(match icon {
        Icon::Exclusive => ("", "M-8-8 8 8M-8 8 8-8"),
        Icon::Parallel => ("", "M-12 0h24M0-12v24"),
        Icon::Inclusive => ("", "M-11 0a11 11 0 0 0 22 0 11 11 0 0 0-22 0z"),
        Icon::Complex => ("", "M-12 0h24M0-12v24M-8-8 8 8M-8 8 8-8"),
        Icon::EventBased => (
            "M-14 0a14 14 0 0 0 28 0 14 14 0 0 0-28 0z",
            "M-11 0a11 11 0 0 0 22 0 11 11 0 0 0-22 0zM0-7 7-2 4 6h-8L-7-2z",
        ),
        Icon::Message => ("M-8-6h16v12h-16z", "M-8-6 0 1 8-6"),
        Icon::Timer => ("M-9 0a9 9 0 0 0 18 0 9 9 0 0 0-18 0z", "M2-6 0 0h5"),
        Icon::Error => ("M-8 8-3-8 3 1 8-8 3 8-3-1z", ""),
        Icon::Escalation => ("M0-9 7 8 0 2-7 8z", ""),
        Icon::Cancel => ("M-8-5-5-8 0-3 5-8 8-5 3 0 8 5 5 8 0 3-5 8-8 5-3 0z", ""),
        Icon::Compensation => ("M-1-6v12L-9 0zM7-6v12L-1 0z", ""),
        Icon::Conditional => ("M-6-8h12v16h-12z", "M-4-4h8M-4 0h8M-4 4h8"),
        Icon::Link => ("M-8-3h9v-4l8 7-8 7v-4h-9z", ""),
        Icon::Signal => ("M0-9 8 6h-16z", ""),
        Icon::Terminate => ("M-10 0a10 10 0 0 0 20 0 10 10 0 0 0-20 0z", ""),
        Icon::Loop => ("", "M-5 6a8 8 0 1 1 7 2M-5 1v5h-5"),
        Icon::ParallelInstances => ("", "M-5-8v16M0-8v16M5-8v16"),
        Icon::SequentialInstances => ("", "M-8-5h16M-8 0h16M-8 5h16"),
        Icon::Collapsed => ("", "M-9-9h18v18h-18zM-5 0h10M0-5v10"),
        Icon::AdHoc => ("", "M-8 2q4-8 8-2t8-2"),
        _ => return None,
    })
}

/// Draws a sign in the colour of `paint`'s stroke. If it is filled, its lines are cut out.
pub(super) fn draw(
    ink: &mut Ink,
    (outline, lines): (&str, &str),
    Point { x, y }: Point,
    scale: f64,
    paint: Paint,
    is_filled: bool,
) {
    ink.put(format_args!(
        r#"<g transform="translate({x} {y}) scale({scale:.2})">"#
    ));
    let mut line_paint = paint.hollow();
    if !outline.is_empty() {
        ink.path(
            outline,
            if is_filled {
                Paint::solid(paint.stroke)
            } else {
                paint
            },
        );
        if let Some(background) = paint.fill.filter(|_| is_filled) {
            line_paint.stroke = background;
        }
    }
    if !lines.is_empty() {
        ink.path(lines, line_paint);
    }
    ink.put("</g>");
}
