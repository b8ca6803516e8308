//! The dual simplex method on a dense tableau, for one linear program with many right-hand sides.
//!
//! The program is: minimise `c·x` with `A·x = b` and `x ≥ 0`, where `c ≥ 0`. A basis that is optimal
//! for one `b` is dual feasible for all, so the next `b` mostly takes no pivot or a few. The solvers
//! on offer in pure Rust can neither go on from a changed `b` nor give the dual solution.
//!
//! It computes in floating point, so nothing that it says is proof. The caller checks it.

/// Less than this counts as 0 in a decision, and less than [`NOISE`] is set to 0.
const TOLERANCE: f64 = 1e-7;
const NOISE: f64 = 1e-11;
/// The method can cycle, so a solution gets this many pivots for each row.
const PIVOTS_PER_ROW: usize = 4;

/// A column of `A`, as rows and their entries, with its cost.
pub(super) struct Column {
    pub(super) cost: u64,
    pub(super) entries: Vec<(usize, i64)>,
}

pub(super) enum Outcome {
    /// The [`duals`](Simplex::duals) are feasible, and optimal unless it ran out of pivots.
    Bounded,
    /// There is no solution. By Farkas' lemma, this `y` shows it: `y·A ≤ 0` and `y·b > 0`.
    Infeasible(Vec<f64>),
}

/// After the columns of `A` comes an *artificial* one for each row. Those are the first basis, may
/// only be 0 in a solution, and never enter again. In the tableau they hold the basis' inverse.
#[derive(Default)]
pub(super) struct Simplex {
    /// The number of columns of `A`.
    columns: usize,
    /// Row by row, `B⁻¹·[A | I]` for the basis `B`.
    tableau: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// By row: its basic column, that column's value, and `b`.
    basis: Vec<usize>,
    values: Vec<f64>,
    right_side: Vec<i64>,
    /// The entries of the pivot row that are not 0.
    pivot_row: Vec<(usize, f64)>,
    /// Counts since the caller last reset them.
    pub(super) pivots: usize,
    pub(super) operations: usize,
}

impl Simplex {
    /// With `b = 0`.
    pub(super) fn new(rows: usize, columns: &[Column]) -> Self {
        let width = columns.len() + rows;
        let mut tableau = vec![0.0; rows * width];
        for (j, column) in columns.iter().enumerate() {
            for &(row, entry) in &column.entries {
                tableau[row * width + j] += entry as f64;
            }
        }
        for row in 0..rows {
            tableau[row * width + columns.len() + row] = 1.0;
        }
        let costs = columns.iter().map(|column| column.cost as f64);
        Self {
            columns: columns.len(),
            tableau,
            reduced_costs: costs.chain(std::iter::repeat_n(0.0, rows)).collect(),
            basis: (columns.len()..width).collect(),
            values: vec![0.0; rows],
            right_side: vec![0; rows],
            ..Self::default()
        }
    }

    /// Becomes equal to another, in the memory that it has.
    pub(super) fn copy(&mut self, other: &Self) {
        self.columns = other.columns;
        self.tableau.clone_from(&other.tableau);
        self.reduced_costs.clone_from(&other.reduced_costs);
        self.basis.clone_from(&other.basis);
        self.values.clone_from(&other.values);
        self.right_side.clone_from(&other.right_side);
        (self.pivots, self.operations) = (0, self.tableau.len() / 4);
    }

    fn width(&self) -> usize {
        self.reduced_costs.len()
    }

    pub(super) fn solve(&mut self, right_side: &[i64]) -> Outcome {
        let (width, rows) = (self.width(), self.basis.len());
        for (row, (old, &new)) in self.right_side.iter_mut().zip(right_side).enumerate() {
            if *old != new {
                let change = (new - std::mem::replace(old, new)) as f64;
                let inverse = self.tableau[self.columns + row..].iter().step_by(width);
                for (value, entry) in self.values.iter_mut().zip(inverse) {
                    *value += change * entry;
                }
                self.operations += rows;
            }
        }
        for _ in 0..PIVOTS_PER_ROW * rows {
            self.operations += rows;
            let Some(row) = self.leaving_row() else { break };
            let sign = self.values[row].signum();
            let Some(column) = self.entering_column(row, sign) else {
                let inverse = &self.tableau[row * width..][self.columns..width];
                return Outcome::Infeasible(inverse.iter().map(|entry| sign * entry).collect());
            };
            self.pivot(row, column);
        }
        Outcome::Bounded
    }

    /// The row whose basic column is furthest from a value that it may have.
    fn leaving_row(&self) -> Option<usize> {
        let mut worst = (None, TOLERANCE);
        for (row, (&column, &value)) in self.basis.iter().zip(&self.values).enumerate() {
            let is_artificial = column >= self.columns;
            let violation = if is_artificial { value.abs() } else { -value };
            if violation > worst.1 {
                worst = (Some(row), violation);
            }
        }
        worst.0
    }

    /// The ratio test: of the columns that bring the row's value towards 0, the one that keeps all
    /// reduced costs at 0 or above.
    fn entering_column(&self, row: usize, sign: f64) -> Option<usize> {
        let entries = &self.tableau[row * self.width()..][..self.columns];
        let mut best = (None, f64::INFINITY);
        for (column, (entry, cost)) in entries.iter().zip(&self.reduced_costs).enumerate() {
            if sign * entry > TOLERANCE && cost / (sign * entry) < best.1 - NOISE {
                best = (Some(column), cost / (sign * entry));
            }
        }
        best.0
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let width = self.width();
        let entries = &mut self.tableau[row * width..][..width];
        let pivot = entries[column];
        self.pivot_row.clear();
        for (j, entry) in entries.iter_mut().enumerate().filter(|it| *it.1 != 0.0) {
            *entry /= pivot;
            self.pivot_row.push((j, *entry));
        }
        let value = self.values[row] / pivot;
        let eliminate = |entries: &mut [f64]| {
            let factor = entries[column];
            for &(j, entry) in &self.pivot_row {
                let left = entries[j] - factor * entry;
                entries[j] = if left.abs() < NOISE { 0.0 } else { left };
            }
        };
        for (other, entries) in self.tableau.chunks_exact_mut(width).enumerate() {
            if other != row && entries[column] != 0.0 {
                self.values[other] -= entries[column] * value;
                eliminate(entries);
                self.operations += self.pivot_row.len();
            }
        }
        eliminate(&mut self.reduced_costs);
        (self.basis[row], self.values[row]) = (column, value);
        self.pivots += 1;
        self.operations += 2 * width;
    }

    /// By row, the dual solution `y`: `y·A ≤ c`, so that `c·x ≥ y·b` for every `b`.
    pub(super) fn duals(&self) -> impl Iterator<Item = f64> {
        self.reduced_costs[self.columns..].iter().map(|cost| -cost)
    }

    /// The columns of `A` whose value is above 0.
    pub(super) fn used_columns(&self) -> impl Iterator<Item = usize> {
        let basic = self.basis.iter().zip(&self.values);
        let used = basic.filter(|&(&column, &value)| column < self.columns && value > TOLERANCE);
        used.map(|(&column, _)| column)
    }
}
