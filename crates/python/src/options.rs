//! Keywords, as the facade's options.

use std::path::Path;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wf2powl::{
    Budget, Fallback, Format, LabelPattern, Messages, Options, ReadOptions, Strategy, Unnamed,
};

#[derive(FromPyObject)]
pub(crate) struct Reading {
    unnamed: Option<String>,
    silent: Option<String>,
    select: Option<String>,
    complete_runs: bool,
    messages: String,
    events: bool,
}

impl Reading {
    pub(crate) fn options(self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        if let Some(unnamed) = self.unnamed {
            let name = |unnamed| {
                if unnamed == Unnamed::Id {
                    "id"
                } else {
                    "silent"
                }
            };
            options.unnamed = one_of("unnamed", &unnamed, &[Unnamed::Silent, Unnamed::Id], name)?;
        }
        options.silent = (self
            .silent
            .map(|text| text.parse::<LabelPattern>())
            .transpose())
        .map_err(|error| PyValueError::new_err(format!("silent: {error}")))?;
        options.select = self.select;
        options.complete_runs = self.complete_runs;
        options.messages = one_of("messages", &self.messages, Messages::ALL, Messages::name)?;
        options.events = self.events;
        Ok(options)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Converting {
    fallback: String,
    strategy: String,
    preprocess: bool,
    simplify: bool,
    max_states: usize,
    max_growth: usize,
}

impl Converting {
    pub(crate) fn options(self) -> PyResult<Options> {
        let mut options = Options::default();
        options.fallback = one_of("fallback", &self.fallback, Fallback::ALL, Fallback::name)?;
        options.strategy = one_of("strategy", &self.strategy, Strategy::ALL, Strategy::name)?;
        (options.preprocess, options.simplify) = (self.preprocess, self.simplify);
        (options.budget, options.max_growth) = (Budget::states(self.max_states), self.max_growth);
        Ok(options)
    }
}

pub(crate) fn format(name: &str) -> PyResult<Format> {
    one_of("format", name, Format::ALL, Format::name)
}

pub(crate) fn format_of(path: &Path) -> PyResult<Format> {
    Format::of_path(path).ok_or_else(|| {
        PyValueError::new_err(format!(
            "{}: the extension names no output format\nhint: choose one with format=NAME",
            path.display()
        ))
    })
}

fn one_of<T: Copy>(
    keyword: &str,
    given: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> PyResult<T> {
    let found = all.iter().copied().find(|&value| name(value) == given);
    found.ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|&value| name(value)).collect();
        PyValueError::new_err(format!("{keyword} must be one of {names:?}, not {given:?}"))
    })
}
