//! A column of Python values, as text that can be read without the GIL.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString};

#[derive(Default)]
pub(crate) struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    /// `None` and NaN become empty cells, and other values what `str` makes of them.
    pub(crate) fn of(values: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut cells = Self::default();
        for value in values.try_iter()? {
            let value = value?;
            let is_nan = value
                .cast::<PyFloat>()
                .is_ok_and(|number| number.value().is_nan());
            if let Ok(text) = value.cast::<PyString>() {
                cells.text.push_str(text.to_str()?);
            } else if !value.is_none() && !is_nan {
                cells.text.push_str(value.str()?.to_str()?);
            }
            cells.ends.push(cells.text.len());
        }
        Ok(cells)
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[row]]
    }
}
