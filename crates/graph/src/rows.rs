//! Many short lists in two allocations.

/// Lists of values, grouped by row number: the adjacency lists of a fixed graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy> Rows<T> {
    /// Groups `(row, value)` pairs into `rows` lists, keeping their order. Linear time.
    pub fn new(rows: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // Shifted by one, so that filling a row moves its cursor to the start of the next.
        let mut starts = vec![0u32; rows + 2];
        let mut filler = None;
        pairs.clone().for_each(|(row, value)| {
            starts[row as usize + 2] += 1;
            filler = Some(value);
        });
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut values = filler.map_or_else(Vec::new, |v| vec![v; starts[rows + 1] as usize]);
        pairs.for_each(|(row, value)| {
            let cursor = &mut starts[row as usize + 1];
            values[*cursor as usize] = value;
            *cursor += 1;
        });
        starts.pop();
        Self { starts, values }
    }
}

impl<T> Rows<T> {
    /// The values of one row.
    #[inline]
    pub fn row(&self, row: u32) -> &[T] {
        &self.values[self.span(row)]
    }

    /// Where a row lies among the values of all rows, which numbers the edges of a graph.
    #[inline]
    pub fn span(&self, row: u32) -> std::ops::Range<usize> {
        self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize
    }

    /// The values of all rows, row after row.
    #[inline]
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The number of rows.
    #[inline]
    pub fn row_count(&self) -> usize {
        self.starts.len() - 1
    }
}

impl<T: Copy> Rows<T> {
    /// Sorts the values within each row.
    pub fn sort_rows(&mut self)
    where
        T: Ord,
    {
        self.sort_rows_by_key(|&value| value);
    }

    /// Sorts the values within each row by a key.
    pub fn sort_rows_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        for bounds in self
            .starts
            .windows(2)
            .filter(|bounds| bounds[1] - bounds[0] > 1)
        {
            self.values[bounds[0] as usize..bounds[1] as usize].sort_unstable_by_key(&mut key);
        }
    }
}

impl Rows<u32> {
    /// Which vertices can be reached from `starts`, those included. Linear time.
    pub fn reachable(&self, starts: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let mut seen = vec![false; self.row_count()];
        let mut stack: Vec<u32> = starts.into_iter().collect();
        while let Some(vertex) = stack.pop() {
            if !std::mem::replace(&mut seen[vertex as usize], true) {
                stack.extend(self.row(vertex).iter().filter(|&&v| !seen[v as usize]));
            }
        }
        seen
    }
}
