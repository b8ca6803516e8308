//! The facade's `ConformanceReport` as a Python class.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use wf2powl::{
    Budget, ConformOptions, ConformanceReport, Fallback, Format, Method, OverlayOptions, View,
};

use crate::errors::{Failure, worded};
use crate::event_log::Log;
use crate::findings::Caveat;
use crate::interrupt;
use crate::options;
use crate::process::Process;

#[pyclass(frozen, module = "wf2powl._native")]
pub(crate) struct Report {
    inner: Arc<ConformanceReport>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Checking {
    costs: Vec<Cost>,
    prefix: bool,
    method: String,
    precision: bool,
    max_states: usize,
    jobs: usize,
    /// The process is the model of an earlier report, and must stay as it is.
    is_converted: bool,
}

#[derive(FromPyObject)]
pub(crate) struct Drawing {
    view: Option<String>,
    variants: Option<usize>,
    title: String,
}

/// An activity, with the cost of its log move and of its model move.
type Cost = (String, u32, u32);

#[derive(IntoPyObject)]
pub(crate) struct Summary {
    cases: usize,
    events: usize,
    activities: usize,
    variants: usize,
    fitting_cases: usize,
    unfinished_cases: usize,
    undecided_cases: usize,
    cost: u64,
    fitness: Option<f64>,
    precision: Option<f64>,
}

/// The kind, the activity and the element.
type Move<'a> = (&'static str, &'a str, Option<&'a str>);

/// The cost, the worst cost, the fitness, and the moves as positions among the distinct ones.
type Alignment = (u64, u64, f64, Vec<usize>);

#[pymethods]
impl Report {
    #[staticmethod]
    fn check(py: Python<'_>, process: &Process, log: &Log, checking: Checking) -> PyResult<Self> {
        let (process, log, options) = (process.shared(), log.inner.clone(), checking.options()?);
        interrupt::run(py, move |stop| {
            let report = process.conform_with(&log, &options, &mut |_| stop.flow());
            let report = report.map_err(|error| Failure::about(&process, &error))?;
            Ok(Self {
                inner: Arc::new(report),
            })
        })
    }

    /// A report on a token game, from what [`stored`](Self::stored) gave.
    #[staticmethod]
    fn restored(model: &Process, log: &Log, checking: Checking, stored: &str) -> PyResult<Self> {
        let conformance = serde_json::from_str(stored).map_err(Failure::invalid)?;
        let model = model.shared().model().cloned();
        let model = model.ok_or_else(|| Failure::invalid("the process is no model"))?;
        let (log, options) = (log.inner.clone(), checking.options()?.align);
        let report = ConformanceReport::restored(model, log, conformance, options, true);
        Ok(Self {
            inner: Arc::new(report),
        })
    }

    /// The alignments as JSON, if the model does not suffice to find them again.
    fn stored(&self) -> PyResult<Option<String>> {
        let is_needed = self.inner.is_on_token_game();
        let json = is_needed.then(|| serde_json::to_string(self.inner.conformance()));
        (json.transpose()).map_err(|error| PyRuntimeError::new_err(error.to_string()))
    }

    fn is_on_token_game(&self) -> bool {
        self.inner.is_on_token_game()
    }

    /// By variant.
    fn unfinished(&self) -> Vec<Option<bool>> {
        let alignments = self.inner.conformance().alignments().iter();
        alignments.map(|it| it.as_ref()?.is_unfinished()).collect()
    }

    #[staticmethod]
    fn open_costs(py: Python<'_>, path: PathBuf) -> Result<Vec<Cost>, Failure> {
        let costs = py.detach(|| wf2powl::open_costs(&path));
        let costs = costs.map_err(|error| Failure::at(&path, error))?;
        let row = |label: &str| {
            (
                label.to_owned(),
                costs.log_move(label),
                costs.model_move(label),
            )
        };
        Ok(costs.activities().map(row).collect())
    }

    fn summary(&self) -> Summary {
        let (log, result) = (self.inner.log().log(), self.inner.conformance());
        Summary {
            cases: log.case_count(),
            events: log.event_count(),
            activities: log.activity_count(),
            variants: log.variant_count(),
            fitting_cases: result.fitting_cases(),
            unfinished_cases: result.unfinished_cases(),
            undecided_cases: result.undecided_cases(),
            cost: result.cost(),
            fitness: result.fitness(),
            precision: result.precision(),
        }
    }

    fn title(&self) -> String {
        self.inner.title()
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| self.inner.to_string())
    }

    /// The kind and the activity of each, and its numbers of cases and of moves.
    fn deviations(&self, py: Python<'_>) -> Vec<(&'static str, String, usize, usize)> {
        let deviations = py.detach(|| self.inner.deviations()).into_iter();
        deviations
            .map(|d| (d.kind.name(), d.activity, d.cases, d.moves))
            .collect()
    }

    /// The distinct moves, and each variant's alignment. So Python makes one object for each
    /// distinct move, not for each of a million events.
    fn alignments(&self, py: Python<'_>) -> (Vec<Move<'_>>, Vec<Option<Alignment>>) {
        py.detach(|| {
            let (mut distinct, mut positions) = (Vec::new(), HashMap::new());
            let alignments = self.inner.log().log().variants().map(|variant| {
                let alignment = self.inner.conformance().alignment(variant.id())?;
                let moves = self.inner.moves(variant.id())?.map(|step| {
                    let step = (step.kind.name(), step.activity, step.element);
                    *positions.entry(step).or_insert_with(|| {
                        distinct.push(step);
                        distinct.len() - 1
                    })
                });
                Some((
                    alignment.cost(),
                    alignment.worst_cost(),
                    alignment.fitness(),
                    moves.collect(),
                ))
            });
            let alignments = alignments.collect();
            (distinct, alignments)
        })
    }

    /// Those that only the log has, and those that only the model has.
    fn unmatched_labels(&self) -> (Vec<&str>, Vec<&str>) {
        let unmatched = self.inner.unmatched_labels();
        (unmatched.log, unmatched.model)
    }

    fn suggest_labels(
        &self,
        py: Python<'_>,
        path: Option<PathBuf>,
    ) -> Result<Vec<(&str, Option<&str>)>, Failure> {
        py.detach(|| {
            if let Some(path) = &path {
                let saved = self.inner.save_suggested_labels(path);
                saved.map_err(|error| Failure::at(path, error))?;
            }
            Ok(self.inner.suggested_labels())
        })
    }

    /// The figures of the nodes, as JSON.
    fn figures(&self, py: Python<'_>) -> PyResult<String> {
        let report = Arc::clone(&self.inner);
        let json = interrupt::run(py, move |_| {
            Ok(serde_json::to_string(&report.figures_record()?))
        })?;
        json.map_err(|error| PyRuntimeError::new_err(error.to_string()))
    }

    fn draw(&self, py: Python<'_>, format: &str, drawing: Drawing) -> PyResult<String> {
        self.drawn(py, options::format(format)?, drawing)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, drawing: Drawing) -> PyResult<()> {
        let format = Format::of_path(&path).ok_or_else(not_a_picture)?;
        let text = self.drawn(py, format, drawing)?;
        let saved = py.detach(|| wf2powl::save_bytes(&path, text.as_bytes()));
        Ok(saved.map_err(|error| Failure::at(&path, error))?)
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().iter().map(worded).collect()
    }

    fn caveats(&self) -> Vec<Caveat> {
        Caveat::all(&self.inner.caveats())
    }

    fn log(&self) -> Log {
        Log {
            inner: self.inner.log().clone(),
        }
    }

    fn model(&self) -> Process {
        Process::new(self.inner.model().clone())
    }
}

impl Report {
    fn drawn(&self, py: Python<'_>, format: Format, drawing: Drawing) -> PyResult<String> {
        if !matches!(format, Format::Svg | Format::Html) {
            return Err(not_a_picture());
        }
        let (report, options) = (Arc::clone(&self.inner), drawing.options()?);
        interrupt::run(py, move |_| {
            let overlay = report.overlay(&options)?;
            Ok(if format == Format::Svg {
                overlay.svg()
            } else {
                overlay.html()
            })
        })
    }
}

fn not_a_picture() -> PyErr {
    PyValueError::new_err("the name must end in .html or .svg")
}

impl Drawing {
    fn options(self) -> PyResult<OverlayOptions> {
        let mut options = OverlayOptions::default();
        let view = self.view.map(|name| name.parse::<View>()).transpose();
        options.view = view.map_err(|error| PyValueError::new_err(error.to_string()))?;
        options.variants = self.variants.unwrap_or(options.variants);
        options.title = Some(self.title);
        Ok(options)
    }
}

impl Checking {
    fn options(self) -> PyResult<ConformOptions> {
        let mut options = ConformOptions::default();
        options.method = match &*self.method {
            "auto" => Method::Auto,
            "model" => Method::Model,
            "game" => Method::TokenGame,
            other => {
                let message = format!("method must be 'auto', 'model' or 'game', not {other:?}");
                return Err(PyValueError::new_err(message));
            }
        };
        options.align.prefix = self.prefix;
        options.convert.budget = Budget::states(self.max_states);
        if self.is_converted {
            options.convert.simplify = false;
            options.convert.fallback = Fallback::Hybrid;
        }
        for (activity, log_move, model_move) in self.costs {
            options.align.costs.set(activity, log_move, model_move);
        }
        options.align.precision = self.precision;
        options.align.max_states = self.max_states;
        options.align.jobs = self.jobs;
        Ok(options)
    }
}
