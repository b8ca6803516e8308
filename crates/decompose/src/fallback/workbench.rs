//! What the work on one region shares.

use wf2powl_model::Model;

use super::convert::StandIns;
use super::term::Terms;

pub(super) struct Workbench<'a> {
    /// The model that holds the region and its children.
    pub(super) hybrid: &'a Model,
    pub(super) terms: Terms,
    pub(super) stand_ins: StandIns,
}

impl<'a> Workbench<'a> {
    pub(super) fn new(hybrid: &'a Model) -> Self {
        Self {
            hybrid,
            terms: Terms::new(),
            stand_ins: StandIns::default(),
        }
    }
}
