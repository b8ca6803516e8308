//! One error for every call, which names the file and says how to go on.

use std::fmt::{self, Display, Formatter};

use wf2powl_decompose::Error as Decompose;
use wf2powl_model::ModelError;
use wf2powl_net::Caveat;
use wf2powl_verify::{Fault, FaultKind, OutOfBudget};

use crate::format::Format;

/// Why a call failed. It displays the file and the cause, and for a fault in XML also the
/// offending text and a way on, on lines of their own.
#[derive(Debug)]
pub struct Error {
    file: String,
    cause: Box<Cause>,
    /// One that does not follow from the cause.
    remedy: Option<Remedy>,
    caveat: Option<Box<Caveat>>,
    #[cfg(feature = "bpmn")]
    diagnosis: Option<Box<wf2powl_bpmn::Diagnosis>>,
}

/// A fault, with its cause in the terms of the diagram if there is one.
#[derive(Clone, Debug)]
pub(crate) struct DiagnosedFault {
    pub(crate) fault: Fault,
    #[cfg(feature = "bpmn")]
    pub(crate) diagnosis: Option<Box<wf2powl_bpmn::Diagnosis>>,
}

/// What went wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// A file cannot be read or written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A PNML, BPMN or PTML file is refused, or the input is in no known format.
    #[error(transparent)]
    Xml(#[from] wf2powl_xml::Error),
    /// A `.powl` file is refused.
    #[error(transparent)]
    Json(#[from] wf2powl_model::JsonError),
    /// A [`LabelPattern`](crate::LabelPattern) is no regular expression.
    #[error("not a regular expression: {0}")]
    Pattern(String),
    /// The net has no model.
    #[error(transparent)]
    Decompose(#[from] Decompose),
    /// The model does not fit the format.
    #[error("{0}")]
    NotExpressible(String),
    /// A search ran out of states.
    #[error(transparent)]
    OutOfBudget(#[from] OutOfBudget),
    /// The answer could change with instances that overlap, which are not played.
    #[error("the answer depends on instances that overlap, as {0}")]
    Overlap(Caveat),
    /// A model and its input differ in this trace, which is a bug.
    #[error("internal error, please report it: the model and its input differ in the trace {0:?}")]
    Different(Vec<String>),
    /// The format's feature is off.
    #[error("this program was built without support for {}", .0.name())]
    Disabled(Format),
    /// An invariant does not hold. That is a bug of this program, never a fault of the input.
    #[error("internal error, please report it with the input: {0}")]
    Internal(String),
    /// An event log is refused.
    #[cfg(feature = "log")]
    #[error(transparent)]
    Log(#[from] wf2powl_log::Error),
    /// A file of costs is refused.
    #[cfg(feature = "conform")]
    #[error("{0}")]
    Costs(String),
    /// A log cannot be checked against the model, or the check was stopped.
    #[cfg(feature = "conform")]
    #[error(transparent)]
    Conform(#[from] wf2powl_conform::Error),
    /// A file of labels is refused, or a [`Slice`](crate::Slice) names labels that are not there.
    #[cfg(feature = "log")]
    #[error("{0}")]
    Labels(String),
}

/// The class of an [`Error`], as reports name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Unreadable, unsupported, not a workflow net, or past a size or nesting limit.
    Invalid,
    /// The net has a deadlock, a livelock, leftover tokens or a dead transition.
    Unsound,
    /// The net can put a second token in a place.
    Unsafe,
    /// The net is safe and sound, but needs a fallback.
    NotSeparable,
    /// The model does not fit the format.
    NotExpressible,
    /// A budget ran out, or the answer depends on what is not played.
    Undecided,
    /// Verification found the model wrong.
    Different,
    /// A bug of this program, never a fault of the input.
    Internal,
}

/// The option that gets past an error or a warning. Front ends put it in their own words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remedy {
    /// [`ReadOptions::select`](crate::ReadOptions::select).
    Select,
    /// [`ReadOptions::silent`](crate::ReadOptions::silent).
    Hide,
    /// A larger [`Budget`](crate::Budget).
    MoreStates,
    /// A fallback other than `Fail`.
    AnyFallback,
    /// A larger budget, or the hybrid or approximate fallback.
    MoreStatesOrFallback,
    /// A larger [`Options::max_growth`](crate::Options::max_growth), or one of those fallbacks.
    MoreGrowthOrFallback,
    /// [`Strategy::Regions`](crate::Strategy::Regions).
    Regions,
    /// The option `case` of a log.
    Case,
    /// The option `activity` of a log.
    Activity,
    /// The option `time` of a log.
    Time,
    /// The option `start` of a log.
    Start,
    /// The option `time_format` of a log.
    TimeFormat,
    /// The option `classifier` of a log.
    Classifier,
    /// The classifier `concept:name+lifecycle:transition`.
    LabelsWithLifecycle,
    /// The option `lifecycle` of a log.
    Lifecycle,
    /// The option `encoding` of a log.
    Encoding,
    /// A larger `max_bytes` for a log.
    MoreLogBytes,
    /// A larger `max_events` for a log.
    MoreEvents,
    /// [`ReadOptions::complete_runs`](crate::ReadOptions::complete_runs).
    CompleteRuns,
    /// The option `lifecycle_column` of a log.
    LifecycleColumn,
    /// The option `sheet` of a log.
    Sheet,
    /// A larger `max_cases` for a log.
    MoreCases,
    /// A larger `max_memory` for a log.
    MoreMemory,
    /// The model's names for the log's labels, in a slice of the log.
    Labels,
}

#[cfg(feature = "log")]
impl Remedy {
    pub(crate) fn of_setting(setting: wf2powl_log::Setting) -> Option<Self> {
        use wf2powl_log::Setting;
        Some(match setting {
            Setting::Case => Self::Case,
            Setting::Activity => Self::Activity,
            Setting::Time => Self::Time,
            Setting::Start => Self::Start,
            Setting::TimeFormat => Self::TimeFormat,
            Setting::Classifier => Self::Classifier,
            Setting::Lifecycle => Self::Lifecycle,
            Setting::Encoding => Self::Encoding,
            Setting::MaxBytes => Self::MoreLogBytes,
            Setting::MaxEvents => Self::MoreEvents,
            Setting::LifecycleColumn => Self::LifecycleColumn,
            Setting::Sheet => Self::Sheet,
            Setting::MaxCases => Self::MoreCases,
            Setting::MaxMemory => Self::MoreMemory,
            _ => return None,
        })
    }
}

impl Error {
    /// What went wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// Its class.
    pub fn status(&self) -> Status {
        match self.cause() {
            Cause::Decompose(Decompose::Unsound(fault)) => Status::of(fault),
            Cause::Decompose(Decompose::NotSeparable(_)) => Status::NotSeparable,
            Cause::Decompose(
                Decompose::Undecided
                | Decompose::FallbackBudget(_)
                | Decompose::TooMuchGrowth { .. },
            )
            | Cause::OutOfBudget(_)
            | Cause::Overlap(_) => Status::Undecided,
            Cause::NotExpressible(_) => Status::NotExpressible,
            Cause::Different(_) => Status::Different,
            #[cfg(feature = "conform")]
            Cause::Conform(wf2powl_conform::Error::NoRun) => Status::Unsound,
            Cause::Decompose(Decompose::Model(ModelError::TooDeep | ModelError::TooLarge)) => {
                Status::Invalid
            }
            // Short of those limits, only a bug hands the builder parts that make no model.
            Cause::Decompose(Decompose::Internal(_) | Decompose::Model(_)) | Cause::Internal(_) => {
                Status::Internal
            }
            _ => Status::Invalid,
        }
    }

    /// The fault of an unsound or unsafe net.
    pub fn fault(&self) -> Option<&Fault> {
        match self.cause() {
            Cause::Decompose(Decompose::Unsound(fault)) => Some(fault),
            _ => None,
        }
    }

    /// The fault of a diagram in the diagram's own terms.
    #[cfg(feature = "bpmn")]
    pub fn diagnosis(&self) -> Option<&wf2powl_bpmn::Diagnosis> {
        self.diagnosis.as_deref()
    }

    /// What a search assumed to come to its fault. The reader's caveats are with the process.
    pub fn caveat(&self) -> Option<&Caveat> {
        self.caveat.as_deref()
    }

    /// The option that may get past it.
    pub fn remedy(&self) -> Option<Remedy> {
        self.remedy.or_else(|| self.remedy_of_cause())
    }

    fn remedy_of_cause(&self) -> Option<Remedy> {
        Some(match self.cause() {
            Cause::Xml(error) if error.kind() == wf2powl_xml::ErrorKind::Selection => {
                Remedy::Select
            }
            Cause::OutOfBudget(_) | Cause::Decompose(Decompose::Undecided) => Remedy::MoreStates,
            Cause::Decompose(Decompose::NotSeparable(_)) => Remedy::AnyFallback,
            Cause::Decompose(Decompose::FallbackBudget(_)) => Remedy::MoreStatesOrFallback,
            Cause::Decompose(Decompose::TooMuchGrowth { .. }) => Remedy::MoreGrowthOrFallback,
            Cause::Decompose(Decompose::TooLargeForPaper) => Remedy::Regions,
            #[cfg(feature = "log")]
            Cause::Log(error) => Remedy::of_setting(error.setting()?)?,
            _ => return None,
        })
    }

    /// Names the file, unless the error has one already.
    #[must_use]
    pub fn about(mut self, file: &str) -> Self {
        if self.file.is_empty() {
            file.clone_into(&mut self.file);
        }
        self
    }

    pub(crate) fn new(file: &str, cause: impl Into<Cause>) -> Self {
        Self {
            file: file.to_owned(),
            cause: Box::new(cause.into()),
            remedy: None,
            caveat: None,
            #[cfg(feature = "bpmn")]
            diagnosis: None,
        }
    }

    pub(crate) fn with_remedy(self, remedy: Option<Remedy>) -> Self {
        Self { remedy, ..self }
    }
}

impl DiagnosedFault {
    pub(crate) fn into_error(self, file: &str, caveat: Option<&Caveat>) -> Error {
        Error {
            caveat: caveat.cloned().map(Box::new),
            #[cfg(feature = "bpmn")]
            diagnosis: self.diagnosis,
            ..Error::new(file, Decompose::Unsound(Box::new(self.fault)))
        }
    }
}

impl From<Fault> for DiagnosedFault {
    fn from(fault: Fault) -> Self {
        Self {
            fault,
            #[cfg(feature = "bpmn")]
            diagnosis: None,
        }
    }
}

impl Cause {
    pub(crate) fn unsound_rewrite(fault: &Fault) -> Self {
        Self::Internal(format!(
            "a net that was found or made sound has a fault: {fault}"
        ))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_about(f, &self.file, &self.cause)?;
        if let Some(caveat) = &self.caveat {
            write!(f, "\n  this assumes that {caveat}")?;
        }
        if let Cause::Xml(error) = self.cause() {
            if let Some(location) = error.location().filter(|at| !at.text.is_empty()) {
                write!(f, "\n  at {}", location.text)?;
            }
            if let Some(hint) = error.hint().filter(|_| self.remedy_of_cause().is_none()) {
                write!(f, "\nhint: {hint}")?;
            }
        }
        Ok(())
    }
}

impl std::error::Error for Error {
    /// The error of the layer that failed, such as a [`std::io::Error`], or else the [`Cause`].
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(match self.cause() {
            Cause::Io(error) => error,
            Cause::Xml(error) => error,
            Cause::Json(error) => error,
            Cause::Decompose(error) => error,
            Cause::OutOfBudget(error) => error,
            #[cfg(feature = "log")]
            Cause::Log(error) => error,
            other => other,
        })
    }
}

pub(crate) fn write_about(f: &mut Formatter<'_>, file: &str, text: &dyn Display) -> fmt::Result {
    match file {
        "" => write!(f, "{text}"),
        _ => write!(f, "{file}: {text}"),
    }
}

impl Status {
    /// The word that reports use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Invalid => "invalid",
            Self::Unsound => "unsound",
            Self::Unsafe => "unsafe",
            Self::NotSeparable => "not-separable",
            Self::NotExpressible => "not-expressible",
            Self::Undecided => "undecided",
            Self::Different => "different",
            Self::Internal => "internal",
        }
    }

    pub(crate) fn of(fault: &Fault) -> Self {
        match fault.kind() {
            FaultKind::Unsafe => Self::Unsafe,
            _ => Self::Unsound,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bug_is_never_blamed_on_the_input() {
        let status = |cause: Decompose| Error::new("a.pnml", cause).status();
        assert_eq!(status(Decompose::Internal("a test")), Status::Internal);
        assert_eq!(status(ModelError::NoPath.into()), Status::Internal);
        assert_eq!(status(ModelError::TooDeep.into()), Status::Invalid);
    }
}
