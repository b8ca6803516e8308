//! The shape that the loose end of an arrow lies nearest to.

use std::borrow::Cow;
use std::collections::HashMap;

use wf2powl_xml::{Document, Error};

use super::process::local;

/// The numbers of a shape (x, y, width and height) or of a waypoint (x and y).
type Numbers = [f64; 4];

/// The bounds of each shape and the waypoints of each arrow, by the id of its element.
#[derive(Default)]
pub(super) struct Coordinates(HashMap<String, Vec<Numbers>>);

impl Coordinates {
    /// They only improve a message, so a file whose coordinates cannot be read has none.
    pub(super) fn read(document: &Document<'_>) -> Self {
        Self::try_read(document).unwrap_or_default()
    }

    fn try_read(document: &Document<'_>) -> Result<Self, Error> {
        let (mut xml, _) = document.root()?;
        let mut found = HashMap::new();
        let mut depth = 1;
        while depth > 0 {
            let Some(element) = xml.child()? else {
                depth -= 1;
                continue;
            };
            if !matches!(element.name(), "BPMNShape" | "BPMNEdge") {
                depth += 1;
                continue;
            }
            let [id] = xml.attributes(element, ["bpmnElement"])?;
            let mut rows = Vec::new();
            while let Some(child) = xml.child()? {
                if matches!(child.name(), "Bounds" | "waypoint") {
                    let number = |text: Option<Cow<'_, str>>| text?.trim().parse().ok();
                    let texts = xml.attributes(child, ["x", "y", "width", "height"])?;
                    rows.push(texts.map(|text| number(text).unwrap_or(0.0)));
                }
                xml.skip()?;
            }
            found.insert(local(&id.unwrap_or_default()).to_owned(), rows);
        }
        Ok(Self(found))
    }

    /// Of the shapes, each with its id, the one whose outline is nearest to the tail (`end` 0) or
    /// the head of an arrow.
    pub(super) fn nearest<'a, T>(
        &self,
        arrow: &str,
        end: usize,
        shapes: impl Iterator<Item = (T, &'a str)>,
    ) -> Option<T> {
        let waypoints = self.0.get(arrow)?;
        let &[x, y, ..] = [waypoints.first(), waypoints.last()][end]?;
        let distances = shapes.filter_map(|(shape, id)| {
            let &[left, top, width, height] = self.0.get(id)?.first()?;
            // Each is negative if the point lies between the two sides.
            let dx = (left - x).max(x - left - width);
            let dy = (top - y).max(y - top - height);
            let outside = dx.max(0.0).hypot(dy.max(0.0));
            Some((shape, outside.max(-dx.max(dy))))
        });
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map(|(shape, _)| shape)
    }
}
