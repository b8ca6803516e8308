//! The rows of a table, case by case and in the order of their events.

use super::times::{SortKey, Values};
use crate::id::RowId;
use crate::texts::TextId;

pub(super) struct Grouped {
    /// The rows of the first case, then those of the second, and so on.
    pub(super) rows: Vec<RowId>,
    pub(super) lengths: Vec<u32>,
}

/// What orders the events of a case: their time, then their number in a sorting column, then
/// their start. A table without one of these has no values for it.
#[derive(Default)]
pub(super) struct Keys {
    pub(super) time: Values,
    pub(super) number: Values,
    pub(super) start: Values,
}

pub(super) type Key = [Option<SortKey>; 3];

impl Keys {
    /// An event with one time starts and ends at it.
    #[inline]
    pub(super) fn of(&self, row: RowId) -> Key {
        let (end, start) = (self.time.get(row), self.start.get(row));
        [end.or(start), self.number.get(row), start.or(end)]
    }
}

impl Grouped {
    /// A counting sort, which keeps the order of the rows within each case.
    pub(super) fn new(case_of_row: &[TextId], cases: usize) -> Self {
        let mut lengths = vec![0_u32; cases];
        case_of_row
            .iter()
            .for_each(|case| lengths[case.index()] += 1);
        let firsts = lengths
            .iter()
            .scan(0, |sum, length| Some(std::mem::replace(sum, *sum + length)));
        let mut next: Vec<u32> = firsts.collect();
        let mut rows = vec![RowId::new(0); case_of_row.len()];
        for (row, case) in case_of_row.iter().enumerate() {
            rows[next[case.index()] as usize] = RowId::new(row);
            next[case.index()] += 1;
        }
        Self { rows, lengths }
    }

    pub(super) fn cases(&self) -> impl Iterator<Item = &[RowId]> {
        let mut rest = &self.rows[..];
        self.lengths.iter().map(move |&length| {
            rest.split_off(..length as usize)
                .expect("the lengths add up")
        })
    }

    /// Sorts each case. Rows with equal keys keep their order.
    pub(super) fn sort(&mut self, keys: &Keys) {
        let mut keyed: Vec<(Key, RowId)> = Vec::new();
        let mut rest = &mut self.rows[..];
        for &length in &self.lengths {
            let rows = rest
                .split_off_mut(..length as usize)
                .expect("the lengths add up");
            // A row takes what it lacks from the row before it, and so stays behind that.
            let mut key = Key::default();
            keyed.extend(rows.iter().map(|&row| {
                let own = keys.of(row);
                key = std::array::from_fn(|part| own[part].or(key[part]));
                (key, row)
            }));
            keyed.sort_unstable();
            for (slot, (_, row)) in rows.iter_mut().zip(keyed.drain(..)) {
                *slot = row;
            }
        }
    }
}

/// Values that are taken in turn, and whose memory is freed on the way. The log grows by as much,
/// so the two are never whole at once.
pub(super) struct Queue<T>(Vec<T>);

impl<T> Queue<T> {
    /// The last comes first.
    pub(super) fn reversed(values: Vec<T>) -> Self {
        Self(values)
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<T> {
        // Each shrinking may copy what is left. At every quarter, that adds up to linear time.
        if self.0.len() < self.0.capacity() / 4 * 3 {
            self.0.shrink_to_fit();
        }
        self.0.pop()
    }
}
