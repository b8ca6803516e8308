//! The line or row number of each row of a table, for messages that only all rows give cause for.

use crate::id::RowId;
use crate::read::error::Place;

/// Holds only the rows whose place does not follow from the one before.
#[derive(Debug, Default)]
pub(super) struct Places(Vec<(RowId, Place)>);

impl Places {
    pub(super) const ENTRY_BYTES: u64 = 24;

    /// Says whether that took an entry.
    #[inline]
    pub(super) fn push(&mut self, row: RowId, place: Place) -> bool {
        let is_jump = self
            .0
            .last()
            .is_none_or(|&last| counted_on(last, row) != place);
        if is_jump {
            self.0.push((row, place));
        }
        is_jump
    }

    pub(super) fn of(&self, row: RowId) -> Place {
        let entries = self.0.partition_point(|&(first, _)| first <= row);
        counted_on(self.0[entries - 1], row)
    }
}

fn counted_on((first, mut place): (RowId, Place), row: RowId) -> Place {
    let (Place::Line(number) | Place::Row(number)) = &mut place;
    *number = number.wrapping_add((row.index() - first.index()) as u64);
    place
}
