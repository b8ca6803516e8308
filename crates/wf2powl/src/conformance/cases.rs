//! A row for each case.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde_json::Value;
use wf2powl_conform::MoveKind;
use wf2powl_log::{VariantId, csv_cell};

use super::report::ConformanceReport;
use crate::Error;

/// How the rows of the cases are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CasesFormat {
    /// A JSON object on each line.
    JsonLines,
    /// CSV in UTF-8, with the moves as JSON in one cell. A case id that a spreadsheet would take
    /// for a formula gets a `'` before it.
    Csv,
}

impl CasesFormat {
    /// CSV if the name ends in `.csv`, and otherwise JSON Lines.
    pub fn of_path(path: impl AsRef<Path>) -> Self {
        match path.as_ref().extension() {
            Some(extension) if extension.eq_ignore_ascii_case("csv") => Self::Csv,
            _ => Self::JsonLines,
        }
    }
}

impl ConformanceReport {
    /// Writes a row for each case, in the log's order: `case`, `cost`, `fitness`, `log_moves`,
    /// `model_moves`, `moves` and `unfinished`. An undecided case has only the first.
    ///
    /// # Errors
    /// The writer fails.
    pub fn write_cases(&self, format: CasesFormat, writer: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, writer);
        if format == CasesFormat::Csv {
            writeln!(out, "case,{}", FIELDS.join(","))?;
        }
        let log = self.log.log();
        let mut shared: Vec<Option<String>> = vec![None; log.variant_count()];
        for case in log.cases() {
            let variant = case.variant();
            let kept = &mut shared[variant.id().index()];
            let rest = kept
                .take()
                .unwrap_or_else(|| self.rest_of_row(variant.id(), format));
            match format {
                CasesFormat::JsonLines => {
                    writeln!(out, "{{\"case\":{},{rest}}}", Value::from(case.name()))?
                }
                CasesFormat::Csv => writeln!(out, "{},{rest}", csv_cell(case.name()))?,
            }
            *kept = (variant.case_count() > 1).then_some(rest);
        }
        out.flush()
    }

    /// Writes the rows of [`write_cases`](Self::write_cases) to a file, which appears whole or
    /// not at all. Its name decides the format.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn save_cases(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let format = CasesFormat::of_path(&path);
        crate::save::replace(path.as_ref(), |file| {
            self.write_cases(format, file)
                .map_err(|error| Error::new("", error))
        })
    }

    /// All that the cases of a variant have in common.
    fn rest_of_row(&self, variant: VariantId, format: CasesFormat) -> String {
        let values = self.json_values(variant);
        match (format, values) {
            (CasesFormat::JsonLines, values) => {
                let values = values.unwrap_or(FIELDS.map(|_| "null".to_owned()));
                let fields = FIELDS.iter().zip(values);
                let fields: Vec<String> = fields
                    .map(|(name, value)| format!("\"{name}\":{value}"))
                    .collect();
                fields.join(",")
            }
            (CasesFormat::Csv, None) => FIELDS.map(|_| "").join(","),
            (CasesFormat::Csv, Some([numbers @ .., moves, unfinished])) => {
                // A spreadsheet that expects semicolons would start a new cell at one in a label.
                format!(
                    "{},{},{}",
                    numbers.join(","),
                    csv_cell(&moves.replace(';', "\\u003b")),
                    unfinished.replace("null", "")
                )
            }
        }
    }

    fn json_values(&self, variant: VariantId) -> Option<[String; FIELDS.len()]> {
        let alignment = self.conformance.alignment(variant)?;
        let count = |kind| {
            alignment
                .moves()
                .iter()
                .filter(|step| step.kind() == kind)
                .count()
        };
        let moves = self.moves(variant)?.map(|step| {
            let (activity, element) = (Value::from(step.activity), Value::from(step.element));
            format!(
                "{{\"kind\":\"{}\",\"activity\":{activity},\"element\":{element}}}",
                step.kind.name()
            )
        });
        Some([
            alignment.cost().to_string(),
            Value::from(alignment.fitness()).to_string(),
            count(MoveKind::Log).to_string(),
            count(MoveKind::Model).to_string(),
            format!("[{}]", moves.collect::<Vec<_>>().join(",")),
            Value::from(alignment.is_unfinished()).to_string(),
        ])
    }
}

/// Those after `case`.
const FIELDS: [&str; 6] = [
    "cost",
    "fitness",
    "log_moves",
    "model_moves",
    "moves",
    "unfinished",
];
