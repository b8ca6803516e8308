//! The shape that the loose end of an arrow lies nearest to.

use std::collections::HashMap;

use wf2powl_layout::Point;
use wf2powl_layout::diagram::Bounds;

use super::file::{File, Sketch};

/// The shapes and arrows of all canvases, by the id of their element.
pub(crate) struct Coordinates<'a>(HashMap<&'a str, &'a Sketch>);

impl<'a> Coordinates<'a> {
    pub(super) fn of(file: &'a File) -> Self {
        let sketches = file.canvases.iter().flat_map(|canvas| &canvas.sketches);
        let with_id = |sketch: &'a Sketch| Some((&*file[file.find(&sketch.subject)?].id, sketch));
        Self(sketches.filter_map(with_id).collect())
    }

    /// Of the shapes, each with its id, the one whose outline is nearest to the tail (`end` 0) or
    /// the head of an arrow.
    pub(crate) fn nearest<'s, T>(
        &self,
        arrow: &str,
        end: usize,
        shapes: impl Iterator<Item = (T, &'s str)>,
    ) -> Option<T> {
        let route = &self.0.get(arrow)?.route;
        let &point = [route.first(), route.last()][end]?;
        let placed = shapes.filter_map(|(shape, id)| Some((shape, self.0.get(id)?.bounds?)));
        let nearest = placed.min_by_key(|&(_, bounds)| squared_distance(point, bounds));
        nearest.map(|(shape, _)| shape)
    }
}

/// From a point inside or outside a rectangle to its outline.
fn squared_distance(Point { x, y }: Point, bounds: Bounds) -> i64 {
    // Each is negative if the point lies between the two sides.
    let dx = (bounds.x - x).max(x - bounds.x - bounds.width);
    let dy = (bounds.y - y).max(y - bounds.y - bounds.height);
    if dx.max(dy) < 0 {
        dx.max(dy).pow(2)
    } else {
        dx.max(0).pow(2) + dy.max(0).pow(2)
    }
}
