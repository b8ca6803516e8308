//! Tables that read well in a terminal and paste into Markdown.

use std::fmt::{self, Display, Formatter};

pub(crate) struct Table {
    /// The first row is the head.
    rows: Vec<Vec<String>>,
    /// How many leading columns hold text. The others hold figures, and are set flush right.
    text_columns: usize,
}

impl Table {
    pub(crate) fn new(text: &[&str], figures: &[&str]) -> Self {
        let head = text.iter().chain(figures).map(ToString::to_string);
        Self {
            rows: vec![head.collect()],
            text_columns: text.len(),
        }
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let mut row = Vec::from_iter(cells);
        row.resize(self.rows[0].len(), String::new());
        self.rows.push(row);
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            let widths = self.rows.iter().map(|row| row[column].chars().count());
            widths.fold(3, usize::max)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let rule = widths.iter().enumerate().map(|(column, width)| {
            "-".repeat(width - 1) + if column < self.text_columns { "-" } else { ":" }
        });
        let rule = rule.collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                if column < self.text_columns {
                    write!(f, "| {cell:<width$} ")?
                } else {
                    write!(f, "| {cell:>width$} ")?
                }
            }
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

/// `1,234,567`.
pub(crate) fn count(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A number to about three significant digits, without an exponent.
pub(crate) fn figure(number: f64) -> String {
    if number >= 99.95 || number <= 0.0 {
        return count(number.round() as usize);
    }
    let decimals = (2.0 - number.log10().floor()) as usize;
    format!("{number:.decimals$}")
}

/// Whether a target is met, as a cell.
pub(crate) fn outcome(is_met: bool) -> String {
    if is_met { "met" } else { "MISSED" }.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_grouped() {
        assert_eq!([7, 1_002_030].map(count), ["7", "1,002,030"]);
        let figures = [0.0, 0.000_012_34, 1.0, 14.65, 1234.5].map(figure);
        assert_eq!(figures, ["0", "0.0000123", "1.00", "14.7", "1,235"]);
    }

    #[test]
    fn columns_line_up() {
        let mut table = Table::new(&["net"], &["ms"]);
        table.row(["größte".into(), "1".into()]);
        table.row(["b".into()]);
        assert_eq!(
            table.to_string(),
            "| net    |  ms |\n| ------ | --: |\n| größte |   1 |\n| b      |     |\n"
        );
    }
}
