//! A column of Python values, as cells that can be read without the GIL.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString};
use wf2powl::log::{Cell, Kind};

/// What NumPy holds for a missing time.
const NOT_A_TIME: i64 = i64::MIN;

/// `Batch` of `_cells.py`: which type of time its values count, if they do, and in which unit.
#[derive(FromPyObject)]
struct Batch<'py>(Option<String>, i128, Bound<'py, PyAny>);

#[derive(Default)]
pub(crate) struct Cells {
    text: String,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
enum Entry {
    Missing,
    Text {
        start: usize,
        length: u32,
        kind: Kind,
    },
    /// In two parts, as an `i128` would double the size of every entry.
    Time {
        of: TimeType,
        micros: i64,
        nanos: u16,
    },
}

#[derive(Clone, Copy)]
enum TimeType {
    Local,
    Utc,
    Clock,
    Duration,
}

impl Cells {
    /// `None` and NaN become empty cells, times keep their type, and other values become what
    /// `str` makes of them. But a sample is also taken of columns that will be of no use, so in
    /// one no code of an unknown object runs.
    pub(crate) fn of(batches: &Bound<'_, PyAny>, is_sample: bool) -> PyResult<Self> {
        let as_time = batches.py().import("wf2powl._cells")?.getattr("as_time")?;
        let mut cells = Self::default();
        for batch in batches.try_iter()? {
            let Batch(time_type, unit, values) = batch?.extract()?;
            let time_type = time_type.as_deref().map(TimeType::named).transpose()?;
            for value in values.try_iter()? {
                let entry = match time_type {
                    Some(of) => of.entry(
                        value?
                            .extract::<Option<i64>>()?
                            .filter(|&n| n != NOT_A_TIME)
                            .map(|n| i128::from(n) * unit),
                    )?,
                    None => cells.entry(&value?, &as_time, is_sample)?,
                };
                cells.entries.push(entry);
            }
        }
        Ok(cells)
    }

    fn entry(
        &mut self,
        value: &Bound<'_, PyAny>,
        as_time: &Bound<'_, PyAny>,
        is_sample: bool,
    ) -> PyResult<Entry> {
        if let Ok(text) = value.cast::<PyString>() {
            let text = if is_sample {
                text.to_string_lossy()
            } else {
                text.to_str()?.into()
            };
            return self.text(&text, Kind::Text);
        }
        let float = value.cast::<PyFloat>().ok().map(|number| number.value());
        let kind = if value.is_none() || float.is_some_and(f64::is_nan) {
            return Ok(Entry::Missing);
        } else if float.is_some() {
            Kind::Float
        } else if value.is_instance_of::<PyBool>() {
            Kind::Bool
        } else if value.is_instance_of::<PyInt>() {
            Kind::Int
        } else if let Some((name, nanos)) = as_time
            .call1((value, is_sample))?
            .extract::<Option<(String, _)>>()?
        {
            return TimeType::named(&name)?.entry(nanos);
        } else if is_sample {
            return self.text("?", Kind::Text);
        } else {
            Kind::Text
        };
        self.text(value.str()?.to_str()?, kind)
    }

    fn text(&mut self, text: &str, kind: Kind) -> PyResult<Entry> {
        let start = self.text.len();
        let length = text
            .len()
            .try_into()
            .map_err(|_| PyValueError::new_err("a value is longer than 4 GiB"))?;
        self.text.push_str(text);
        Ok(Entry::Text {
            start,
            length,
            kind,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The cell, and the type that Python gives it.
    pub(crate) fn get(&self, row: usize) -> Option<(Cell<'_>, Kind)> {
        match *self.entries.get(row)? {
            Entry::Missing => None,
            Entry::Text {
                start,
                length,
                kind,
            } => Some((Cell::Text(&self.text[start..][..length as usize]), kind)),
            Entry::Time { of, micros, nanos } => {
                let nanos = i128::from(micros) * 1000 + i128::from(nanos);
                Some(match of {
                    TimeType::Local => (Cell::Local(nanos), Kind::Time),
                    TimeType::Utc => (Cell::Utc(nanos), Kind::Time),
                    TimeType::Clock => (Cell::Clock(nanos), Kind::Text),
                    TimeType::Duration => (Cell::Duration(nanos), Kind::Text),
                })
            }
        }
    }

    pub(crate) fn cell(&self, row: usize) -> Cell<'_> {
        self.get(row).map_or(Cell::Text(""), |(cell, _)| cell)
    }
}

impl TimeType {
    fn named(name: &str) -> PyResult<Self> {
        Ok(match name {
            "local" => Self::Local,
            "utc" => Self::Utc,
            "clock" => Self::Clock,
            "duration" => Self::Duration,
            _ => {
                return Err(PyValueError::new_err(format!(
                    "{name:?} is no type of time"
                )));
            }
        })
    }

    fn entry(self, nanos: Option<i128>) -> PyResult<Entry> {
        let Some(nanos) = nanos else {
            return Ok(Entry::Missing);
        };
        let micros = nanos.div_euclid(1000).try_into();
        Ok(Entry::Time {
            of: self,
            micros: micros.map_err(|_| PyValueError::new_err("a time is out of range"))?,
            nanos: nanos.rem_euclid(1000) as u16,
        })
    }
}
