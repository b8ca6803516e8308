//! The facade's `Process` as a Python class. Whatever takes time runs without the GIL.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use wf2powl::{Budget, CaveatKind, Comparison, Format, Model, Remedy, Side, Status};

use crate::errors::{Failure, catch_panic, worded};
use crate::extended::ExtendedTable;
use crate::findings::{Caveat, Conversion, Region, Verdict, owned};
use crate::options::{self, Converting, Reading};
use crate::order;
use crate::rows::Rows;
use crate::table::{Table, pick};

/// A trace that only one of two processes has, with `a` or `b`.
type Difference = (Vec<String>, char);

/// A difference; or else the number of traces if they were sampled; or else why it is undecided.
type Compared = (Option<Difference>, Option<usize>, Option<String>);

#[pyclass(frozen, module = "wf2powl._native")]
pub(crate) struct Process {
    inner: Arc<wf2powl::Process>,
    /// Warnings besides those of `inner`.
    notes: Vec<String>,
}

#[pymethods]
impl Process {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, reading: Reading) -> PyResult<Self> {
        let options = reading.options()?;
        let opened = py.detach(|| wf2powl::Process::open(&path, &options));
        Ok(Self::new(opened.map_err(|e| Failure::at(&path, e))?))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: PyBackedBytes, reading: Reading) -> PyResult<Self> {
        let options = reading.options()?;
        let read = py.detach(|| wf2powl::Process::from_bytes(&bytes, "", &options));
        Ok(Self::new(read.map_err(Failure::from)?))
    }

    /// A net in any order of its nodes. An empty marking follows from the structure.
    #[staticmethod]
    fn from_table(
        py: Python<'_>,
        table: Table,
        initial: Vec<usize>,
        last: Vec<usize>,
    ) -> Result<Self, Failure> {
        py.detach(move || {
            let net = table.to_net()?;
            let all: Vec<_> = net.places().collect();
            let sorted = order::sort(&net, [&pick(&all, &initial)?, &pick(&all, &last)?])?;
            let mut markings = [
                pick(&sorted.places, &initial)?,
                pick(&sorted.places, &last)?,
            ];
            markings.iter_mut().for_each(|marking| marking.sort());
            let ([initial, last], net) = (markings, sorted.net);

            let mut notes = Vec::new();
            let sinks: Vec<_> = (net.places().filter(|&p| net.consumers(p).is_empty())).collect();
            if last.is_empty() && sinks.len() > 1 {
                notes.push(format!(
                    "the net has no final marking and {} sinks ({}); \
                     the process ends when every token is in a sink",
                    sinks.len(),
                    net.describe_all(&sinks)
                ));
            }
            if !sorted.is_settled {
                let note = "many nodes share a name, so the model's order may vary between runs";
                notes.push(note.to_owned());
            }
            let finals = Vec::from_iter((!last.is_empty()).then_some(last));
            let net = wf2powl_complete::complete(net, &initial, &finals);
            let inner = Arc::new(net.map_err(Failure::invalid)?.into());
            Ok(Self { inner, notes })
        })
    }

    /// A net with any arcs and markings, in the order of the table.
    #[staticmethod]
    fn from_extended(py: Python<'_>, table: ExtendedTable) -> Result<Self, Failure> {
        py.detach(|| table.to_net().map(Self::new))
    }

    #[staticmethod]
    fn from_rows(py: Python<'_>, rows: Rows, caveats: Vec<Caveat>) -> Result<Self, Failure> {
        py.detach(|| {
            let mut model = rows.into_model()?;
            // An approximation is marked on its nodes.
            let caveats = caveats.into_iter().map(Caveat::into_native);
            let caveats = caveats.filter(|it| it.kind() != CaveatKind::Approximation);
            model.metadata_mut().caveats = caveats.collect();
            Ok(Self::new(model))
        })
    }

    /// The process itself, or a copy with the matching activities silent and its complete runs kept.
    fn reread(this: Py<Self>, py: Python<'_>, reading: Reading) -> PyResult<Py<Self>> {
        let options = reading.options()?;
        if options.silent.is_none() && !options.complete_runs {
            return Ok(this);
        }
        let Self { inner, notes } = this.get();
        let copy = py.detach(|| {
            let (mut inner, notes) = (inner.clone(), notes.clone());
            let process = Arc::make_mut(&mut inner);
            if let Some(pattern) = &options.silent {
                process.hide(pattern);
            }
            if options.complete_runs {
                process.keep_complete_runs();
            }
            Self { inner, notes }
        });
        Py::new(py, copy)
    }

    #[getter]
    fn name(&self) -> &str {
        self.inner.name()
    }

    fn warnings(&self) -> Vec<String> {
        let own = self.inner.warnings().iter().map(worded);
        self.notes.iter().cloned().chain(own).collect()
    }

    fn convert(
        &self,
        py: Python<'_>,
        converting: Converting,
        verify: bool,
    ) -> PyResult<(Self, Conversion)> {
        let (process, options) = (&self.inner, converting.options()?);
        let budget = options.budget;
        let convert = || {
            let result = process.convert(&options)?;
            let verified = verify
                .then(|| process.verify(&result, budget))
                .transpose()?;
            let regions = Region::of_conversion(process, &result.regions, budget)?;
            let conversion = Conversion::of(&result, regions, verified, process.left_out(budget)?);
            Ok((Self::new(result.model), conversion))
        };
        let failure = |error| Failure::of_conversion(process, &error, budget);
        Ok(py.detach(|| catch_panic(|| convert().map_err(failure)))?)
    }

    /// All that its answers rest on, and the warnings that it did not have as it was read.
    fn resolve(
        &self,
        py: Python<'_>,
        max_states: usize,
    ) -> Result<(Vec<Caveat>, Vec<String>), Failure> {
        self.ask(py, || {
            let resolved = self.inner.resolve(Budget::states(max_states))?;
            let found = resolved.warnings().skip(self.inner.warnings().len());
            Ok((Caveat::all(resolved.caveats()), found.map(worded).collect()))
        })
    }

    fn check(&self, py: Python<'_>, max_states: usize) -> Result<Verdict, Failure> {
        let (process, budget) = (&self.inner, Budget::states(max_states));
        self.ask(py, || Ok(Verdict::of(process, &process.check(budget)?)))
    }

    fn draw_verdict(&self, py: Python<'_>, max_states: usize) -> Result<String, Failure> {
        let budget = Budget::states(max_states);
        self.ask(py, || Ok(self.inner.check(budget)?.to_svg()))
    }

    /// `None` if it was not read from BPMN.
    fn colour_diagram(&self, py: Python<'_>, max_states: usize) -> Result<Option<String>, Failure> {
        let budget = Budget::states(max_states);
        self.ask(py, || Ok(self.inner.check(budget)?.to_bpmn()))
    }

    fn compare(
        &self,
        py: Python<'_>,
        other: &Self,
        max_states: usize,
    ) -> Result<Compared, Failure> {
        let budget = Budget::states(max_states);
        self.ask(py, || {
            let (a, b) = (self.inner.resolve(budget)?, other.inner.resolve(budget)?);
            Ok(match a.compare(b) {
                Ok(Comparison::Equal) => (None, None, None),
                Ok(Comparison::Different { trace, accepted_by }) => {
                    let side = if accepted_by == Side::A { 'a' } else { 'b' };
                    (Some((trace, side)), None, None)
                }
                Ok(Comparison::Sampled { traces, .. }) => (None, Some(traces), None),
                Err(bug) if bug.status() == Status::Internal => return Err(bug),
                Err(error) if error.remedy() == Some(Remedy::MoreStates) => (None, Some(0), None),
                Err(error) => (None, None, Some(error.to_string())),
            })
        })
    }

    fn accepts(
        &self,
        py: Python<'_>,
        trace: Vec<String>,
        max_states: usize,
    ) -> Result<bool, Failure> {
        let trace: Vec<&str> = trace.iter().map(String::as_str).collect();
        self.ask(py, || {
            self.inner.accepts(&trace, Budget::states(max_states))
        })
    }

    /// The traces from `start` to before `stop`, and the exception that cut them short, if any.
    fn traces(
        &self,
        py: Python<'_>,
        start: usize,
        stop: usize,
        max_states: usize,
    ) -> (Vec<Vec<String>>, Option<PyErr>) {
        let mut found = Vec::new();
        let ended = self.ask(py, || {
            let traces = self.inner.traces(Budget::states(max_states));
            for (position, trace) in traces.take(stop).enumerate() {
                let trace = trace?;
                found.extend((position >= start).then(|| owned(trace)));
            }
            Ok(())
        });
        (found, ended.err().map(PyErr::from))
    }

    fn outline(&self, py: Python<'_>) -> PyResult<String> {
        let model = self.model()?;
        Ok(py.detach(|| model.to_string()))
    }

    /// The net, with the positions of its source and its sink.
    fn table(&self, py: Python<'_>) -> PyResult<(Table, usize, usize)> {
        let model = self.model()?;
        Ok(py.detach(|| {
            let net = model.to_net();
            (Table::of(&net), net.source().index(), net.sink().index())
        }))
    }

    fn rows(&self, py: Python<'_>) -> PyResult<Rows> {
        let model = self.model()?;
        Ok(py.detach(|| Rows::of(model)))
    }

    /// The numbers of nodes, activities and levels, and whether it is hybrid and approximate.
    fn summary(&self) -> PyResult<(usize, usize, usize, bool, bool)> {
        let model = self.model()?;
        Ok((
            model.node_count(),
            model.activity_count(),
            model.depth(),
            model.is_hybrid(),
            model.is_approximate(),
        ))
    }

    fn write(&self, py: Python<'_>, format: &str, flatten: bool) -> PyResult<Vec<u8>> {
        let (model, format, mut bytes) = (self.model()?, options::format(format)?, Vec::new());
        self.ask(py, || {
            wf2powl::write(&shaped(model, format, flatten), format, &mut bytes)
        })?;
        Ok(bytes)
    }

    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        flatten: bool,
    ) -> PyResult<()> {
        let model = self.model()?;
        let format = format.map_or_else(|| options::format_of(&path), options::format)?;
        let saved = py.detach(|| wf2powl::save(&shaped(model, format, flatten), format, &path));
        Ok(saved.map_err(|error| Failure::at(&path, error))?)
    }
}

impl Process {
    pub(crate) fn new(inner: impl Into<wf2powl::Process>) -> Self {
        Self {
            inner: Arc::new(inner.into()),
            notes: Vec::new(),
        }
    }

    /// For work that may outlast the call.
    pub(crate) fn shared(&self) -> Arc<wf2powl::Process> {
        Arc::clone(&self.inner)
    }

    fn model(&self) -> PyResult<&Model> {
        (self.inner.model()).ok_or_else(|| PyTypeError::new_err("the process is a net"))
    }

    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        question: impl FnOnce() -> Result<T, wf2powl::Error> + Send,
    ) -> Result<T, Failure> {
        py.detach(|| catch_panic(|| question().map_err(|e| Failure::about(&self.inner, &e))))
    }
}

fn shaped(model: &Model, format: Format, flatten: bool) -> Cow<'_, Model> {
    let mut options = wf2powl::WriteOptions::default();
    options.flatten = flatten;
    options.shape(model, format)
}
