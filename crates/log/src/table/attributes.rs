//! The columns of a table that are attributes.

use foldhash::HashMap;

use crate::Scope;
use crate::id::RowId;
use crate::read::attributes::{Draft, Finished};
use crate::read::cell::Cell;
use crate::read::error::{Error, Warning, quoted};
use crate::read::keys;
use crate::read::memory::Memory;
use crate::read::options::Keep;
use crate::read::time_format::TimeFormat;

/// Each with its position.
#[derive(Debug, Default)]
pub(super) struct AttributeColumns(Vec<(usize, Draft)>);

impl AttributeColumns {
    /// A column without a name, such as the index that pandas writes, is no attribute.
    pub(super) fn new(
        header: &[String],
        is_free: impl Fn(usize) -> bool,
        keep: &Keep,
        memory: &mut Memory,
    ) -> Result<Self, Error> {
        let mut columns = Self::default();
        if *keep == Keep::None {
            return Ok(columns);
        }
        let mut uses: HashMap<&str, usize> = HashMap::default();
        for (column, name) in header
            .iter()
            .enumerate()
            .filter(|(c, name)| is_free(*c) && !name.is_empty())
        {
            let key = match *uses
                .entry(name)
                .and_modify(|count| *count += 1)
                .or_insert(1)
            {
                1 => name.clone(),
                count => format!("{name} ({count})"),
            };
            columns
                .0
                .push((column, Draft::new(&key, Scope::Event, keep, memory)?));
        }
        Ok(columns)
    }

    pub(super) fn kept(&self) -> impl Iterator<Item = usize> {
        self.0
            .iter()
            .filter(|(_, draft)| draft.is_kept())
            .map(|&(column, _)| column)
    }

    /// Takes a row. `wants_examples` says whether the columns that are not kept may be asked for.
    #[inline]
    pub(super) fn push<'a>(
        &mut self,
        row: RowId,
        cell: &impl Fn(usize) -> Cell<'a>,
        wants_examples: bool,
        memory: &mut Memory,
    ) -> Result<(), Error> {
        for (column, draft) in &mut self.0 {
            if draft.is_kept() || (wants_examples && draft.wants_more()) {
                draft.push(row, cell(*column), None, memory)?;
            }
        }
        Ok(())
    }

    /// Gives the columns that are not kept their examples from the sample.
    pub(super) fn push_sample(
        &mut self,
        sample: &[Vec<String>],
        memory: &mut Memory,
    ) -> Result<(), Error> {
        for (column, draft) in self.0.iter_mut().filter(|(_, draft)| !draft.is_kept()) {
            for (row, text) in sample.iter().filter_map(|row| row.get(*column)).enumerate() {
                draft.push(RowId::new(row), Cell::Text(text), None, memory)?;
            }
        }
        Ok(())
    }

    /// A column such as `case:region` becomes an attribute of cases.
    pub(super) fn finish(
        self,
        is_free: impl Fn(usize) -> bool,
        case_of: impl Fn(RowId) -> RowId,
        format: &TimeFormat,
        warnings: &mut Vec<Warning>,
    ) -> Vec<Finished> {
        let mut all = Vec::new();
        for (_, draft) in self.0.into_iter().filter(|&(column, _)| is_free(column)) {
            let Some(mut finished) = draft.finish(format, warnings) else {
                continue;
            };
            let attribute = &mut finished.attribute;
            if let Some(key) = keys::of_case_column(&attribute.key).map(str::to_owned) {
                // Of a column that is not kept there are only examples, each on any one row.
                let case_of = |row| if finished.is_kept { case_of(row) } else { row };
                match attribute.of_cases(case_of) {
                    Some(of_cases) => (*attribute, attribute.key) = (of_cases, key),
                    None => warnings.push(Warning::new(format_args!(
                        "the column {} varies within a case, so it is an attribute of events",
                        quoted(&attribute.key)
                    ))),
                }
            }
            all.push(finished);
        }
        all
    }
}
