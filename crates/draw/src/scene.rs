//! Figures and arrows in their final places. The list is flat, however deep the model is.

use wf2powl_layout::{Point, Spacing};

use crate::figure::{Accent, Figure};

/// The least room between the columns of a layered graph, and between its rows.
pub(crate) const COLUMN_GAP: i64 = 24;
const ROW_GAP: i64 = 16;

pub(crate) fn spacing() -> Spacing {
    Spacing::new(COLUMN_GAP, ROW_GAP)
}

#[derive(Clone, Default)]
pub(crate) struct Scene {
    pub(crate) width: i64,
    pub(crate) height: i64,
    /// Each box comes right before all that it holds.
    pub(crate) figures: Vec<Placed>,
    pub(crate) arrows: Vec<Arrow>,
}

#[derive(Clone)]
pub(crate) struct Placed {
    pub(crate) id: usize,
    /// The box that holds it.
    pub(crate) parent: Option<usize>,
    /// The top left corner of its body.
    pub(crate) at: Point,
    pub(crate) figure: Figure,
}

#[derive(Clone)]
pub(crate) struct Arrow {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) route: Vec<Point>,
    pub(crate) accent: Accent,
    /// Whether it lies in a mixed region.
    pub(crate) halo: bool,
}

impl Scene {
    /// Adds a figure whose whole shape has its top left corner `at` a point.
    pub(crate) fn place(&mut self, id: usize, parent: Option<usize>, at: Point, figure: Figure) {
        let at = at + figure.body_offset();
        self.figures.push(Placed {
            id,
            parent,
            at,
            figure,
        });
    }

    pub(crate) fn shift(&mut self, by: Point) {
        let corners = self.figures.iter_mut().map(|placed| &mut placed.at);
        let bends = self.arrows.iter_mut().flat_map(|arrow| &mut arrow.route);
        corners.chain(bends).for_each(|point| *point = *point + by);
    }
}
