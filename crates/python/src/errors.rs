//! Errors on their way to Python, with the keyword that leads on.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use wf2powl::{Budget, Cause, Error, Process, Remedy, Status, Warning};

use crate::findings::{Fault, Region};

/// It is made while the GIL is released, and becomes an exception afterwards.
pub(crate) enum Failure {
    Os(i32, PathBuf),
    Other(Box<Diagnosis>),
}

#[derive(Default, IntoPyObject)]
pub(crate) struct Diagnosis {
    status: &'static str,
    message: String,
    hint: Option<&'static str>,
    fault: Option<Fault>,
    regions: Vec<Region>,
    trace: Option<Vec<String>>,
}

impl Failure {
    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::Other(Box::new(Diagnosis {
            status: Status::Invalid.name(),
            message: message.to_string(),
            ..Diagnosis::default()
        }))
    }

    /// With the evidence, whose nodes are those of `process`.
    pub(crate) fn about(process: &Process, error: &Error) -> Self {
        let mut diagnosis = Diagnosis::of(error);
        diagnosis.fault = (error.fault()).map(|fault| Fault::of(process, fault, error.diagnosis()));
        if let Cause::Different(trace) = error.cause() {
            diagnosis.trace = Some(trace.clone());
        }
        Self::Other(Box::new(diagnosis))
    }

    /// The same for a conversion with this budget, whose regions are those of its net.
    pub(crate) fn of_conversion(process: &Process, error: &Error, budget: Budget) -> Self {
        let Cause::Decompose(wf2powl_decompose::Error::NotSeparable(regions)) = error.cause()
        else {
            return Self::about(process, error);
        };
        match Region::of_conversion(process, regions, budget) {
            Ok(regions) => Self::Other(Box::new(Diagnosis {
                regions,
                ..Diagnosis::of(error)
            })),
            Err(other) => other.into(),
        }
    }

    /// An `OSError` if the system refused the file, as from Python's own `open`.
    pub(crate) fn at(path: &Path, error: Error) -> Self {
        match error.cause() {
            Cause::Io(cause) => cause.raw_os_error(),
            Cause::Log(cause) => cause.raw_os_error(),
            _ => None,
        }
        .map_or_else(|| error.into(), |code| Self::Os(code, path.to_owned()))
    }

    fn into_exception(self, py: Python<'_>) -> PyResult<PyErr> {
        Ok(match self {
            Self::Os(code, path) => {
                let text = std::io::Error::from_raw_os_error(code).to_string();
                let text = text.split(" (os error").next().unwrap_or("").to_owned();
                // The fourth argument is the code on Windows, and is ignored elsewhere.
                PyOSError::new_err((code, text, path.into_os_string(), code))
            }
            Self::Other(diagnosis) => {
                let errors = py.import("wf2powl._errors")?;
                PyErr::from_value(errors.call_method1("exception_for", (*diagnosis,))?)
            }
        })
    }
}

impl Diagnosis {
    fn of(error: &Error) -> Self {
        Self {
            status: error.status().name(),
            message: error.to_string(),
            hint: error.remedy().and_then(hint),
            ..Self::default()
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Other(Box::new(Diagnosis::of(&error)))
    }
}

impl From<wf2powl::log::Error> for Failure {
    fn from(error: wf2powl::log::Error) -> Self {
        Error::from(error).into()
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Python::attach(|py| failure.into_exception(py).unwrap_or_else(|error| error))
    }
}

/// Runs `work`, and turns a panic into an `InternalError`, which `except Exception` catches.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Failure::Other(Box::new(Diagnosis {
            status: Status::Internal.name(),
            message: "internal error, please report it with the input".to_owned(),
            ..Diagnosis::default()
        })))
    })
}

/// A warning's text, and its hint on a line of its own.
pub(crate) fn worded(warning: &Warning) -> String {
    match warning.remedy().and_then(hint) {
        Some(hint) => format!("{warning}\nhint: {hint}"),
        None => warning.to_string(),
    }
}

fn hint(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::Select => "choose one with select=ID",
        Remedy::Hide => "to make such activities silent, match them with silent=REGEX",
        Remedy::MoreStates => "raise the budget with max_states=N",
        Remedy::AnyFallback => r#"fallback="exact" converts it by repeating activities"#,
        Remedy::MoreStatesOrFallback => {
            r#"use fallback="hybrid" or fallback="approximate", or raise the budget with max_states=N"#
        }
        Remedy::MoreGrowthOrFallback => {
            r#"use fallback="hybrid" or fallback="approximate", or raise the limit with max_growth=N"#
        }
        Remedy::Regions => r#"strategy="regions" takes linear time"#,
        Remedy::Case => "name the case id with case=COLUMN",
        Remedy::Activity => "name the activity with activity=COLUMN",
        Remedy::Time => r#"name the time with time=COLUMN, or go without by time="none""#,
        Remedy::Start => r#"name the start with start=COLUMN, or go without by start="none""#,
        Remedy::TimeFormat => {
            r#"set time_format to "day-first", "month-first" or a pattern such as "%d.%m.%Y %H:%M""#
        }
        Remedy::Classifier => "choose what makes an activity with classifier=NAME",
        Remedy::LabelsWithLifecycle => r#"use classifier="concept:name+lifecycle:transition""#,
        Remedy::Lifecycle => r#"lifecycle="complete" counts only completions"#,
        Remedy::Encoding => "name the encoding with encoding=NAME",
        Remedy::MoreLogBytes => "raise the limit with max_log_bytes=N",
        Remedy::MoreEvents => "raise the limit with max_events=N",
        Remedy::LifecycleColumn => "name the lifecycle with lifecycle_column=COLUMN",
        Remedy::Sheet => "choose one with sheet=NAME",
        Remedy::MoreCases => "raise the limit with max_cases=N",
        Remedy::MoreMemory => "raise the limit with max_memory=N",
        Remedy::Labels => {
            "the result's suggest_labels() drafts a mapping for labels=, and activity=COLUMN takes other labels"
        }
        Remedy::CompleteRuns => {
            "complete_runs=True converts the runs that complete, and leaves out any other"
        }
        _ => return None,
    })
}
