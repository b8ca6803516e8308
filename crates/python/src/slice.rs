//! The facade's `Slice` as a Python class. It is made before the log is read, so that a mistake
//! in it is found at once.

use std::path::PathBuf;
use std::str::FromStr;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wf2powl::LabelMap;

use crate::errors::Failure;

#[pyclass(frozen, module = "wf2powl._native")]
pub(crate) struct Slice {
    pub(crate) inner: wf2powl::Slice,
}

#[derive(FromPyObject)]
pub(crate) struct Slicing {
    conditions: Vec<String>,
    from_: Option<String>,
    until: Option<String>,
    with_: Vec<String>,
    without: Vec<String>,
    ends_with: Vec<String>,
    labels: Vec<(String, String)>,
    labels_file: Option<PathBuf>,
    ignore: Option<String>,
}

#[pymethods]
impl Slice {
    #[staticmethod]
    fn of(slicing: Slicing) -> PyResult<Self> {
        let mut slice = wf2powl::Slice::default();
        let conditions = slicing
            .conditions
            .into_iter()
            .map(|text| parse("where", text));
        slice.filter.conditions = conditions.collect::<PyResult<_>>()?;
        slice.filter.from = slicing.from_.map(|text| parse("from_", text)).transpose()?;
        slice.filter.until = slicing.until.map(|text| parse("until", text)).transpose()?;
        slice.filter.with = slicing.with_;
        slice.filter.without = slicing.without;
        slice.filter.ends_with = slicing.ends_with;
        slice.ignore = slicing
            .ignore
            .map(|text| parse("ignore", text))
            .transpose()?;
        if let Some(path) = &slicing.labels_file {
            slice.labels = LabelMap::open(path).map_err(|error| Failure::at(path, error))?;
        }
        for (label, name) in &slicing.labels {
            slice.labels.insert(label, name);
        }
        Ok(Self { inner: slice })
    }

    /// Those of the attributes that it asks about.
    fn keys(&self) -> Vec<&str> {
        self.inner
            .filter
            .conditions
            .iter()
            .map(|condition| condition.key())
            .collect()
    }
}

fn parse<T: FromStr<Err: std::fmt::Display>>(keyword: &str, text: String) -> PyResult<T> {
    text.parse()
        .map_err(|error| PyValueError::new_err(format!("{keyword}: {error}")))
}
