//! Errors as the user sees them: with an exit code, and with the flag that leads on.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use wf2powl::{Error, Remedy, Status};

/// The exit code. A batch ends with the highest of its files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Code {
    Done = 0,
    No = 1,
    Invalid = 2,
    Undecided = 3,
    Internal = 4,
}

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) status: Status,
    pub(crate) message: String,
    pub(crate) hint: Option<&'static str>,
}

impl Failure {
    pub(crate) fn invalid(message: impl Display) -> Self {
        Self {
            status: Status::Invalid,
            message: message.to_string(),
            hint: None,
        }
    }

    /// A bug of this program.
    pub(crate) fn internal(cause: impl Display) -> Self {
        Self {
            status: Status::Internal,
            message: format!("internal error, please report it with the input: {cause}"),
            hint: None,
        }
    }

    pub(crate) fn with_hint(self, hint: &'static str) -> Self {
        Self {
            hint: Some(hint),
            ..self
        }
    }

    pub(crate) fn code(&self) -> Code {
        match self.status {
            Status::Invalid => Code::Invalid,
            Status::Undecided => Code::Undecided,
            Status::Internal => Code::Internal,
            _ => Code::No,
        }
    }

    /// The message with its hint, for a JSON field.
    pub(crate) fn text(&self) -> String {
        match self.hint {
            Some(hint) => format!("{}\nhint: {hint}", self.message),
            None => self.message.clone(),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            status: error.status(),
            message: error.to_string(),
            hint: error.remedy().and_then(hint),
        }
    }
}

pub(crate) fn hint(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::Select => "choose one with --select ID",
        Remedy::Hide => "to make such activities silent, match them with --silent REGEX",
        Remedy::MoreStates => "raise the budget with --max-states N",
        Remedy::AnyFallback => "--fallback exact converts it by repeating activities",
        Remedy::MoreStatesOrFallback => {
            "use --fallback hybrid or --fallback approximate, or raise the budget with --max-states N"
        }
        Remedy::MoreGrowthOrFallback => {
            "use --fallback hybrid or --fallback approximate, or raise the limit with --max-growth N"
        }
        Remedy::Regions => "--strategy regions takes linear time",
        Remedy::Case => "name the case id with --case COLUMN",
        Remedy::Activity => "name the activity with --activity COLUMN",
        Remedy::Time => {
            "name the time with --time COLUMN or --time DATE+CLOCK, or go without by --time none"
        }
        Remedy::Start => "name the start with --start COLUMN, or go without by --start none",
        Remedy::TimeFormat => {
            "use --time-format day-first, month-first, year-first or a pattern such as '%d.%m.%Y %H:%M'"
        }
        Remedy::Classifier => "choose what makes an activity with --classifier NAME",
        Remedy::LabelsWithLifecycle => "use --classifier concept:name+lifecycle:transition",
        Remedy::Lifecycle => "--lifecycle complete counts only completions",
        Remedy::Encoding => "name the encoding with --encoding NAME",
        Remedy::MoreLogBytes => "raise the limit with --max-log-bytes BYTES",
        Remedy::MoreEvents => "raise the limit with --max-events N",
        Remedy::LifecycleColumn => "name the lifecycle with --lifecycle-column COLUMN",
        Remedy::Sheet => "choose one with --sheet NAME",
        Remedy::MoreCases => "raise the limit with --max-cases N",
        Remedy::MoreMemory => "raise the limit with --max-memory BYTES",
        Remedy::Labels => {
            "--suggest-labels FILE drafts a table of names for --labels FILE, and --activity COLUMN takes other labels"
        }
        Remedy::CompleteRuns => {
            "--complete-runs converts the runs that complete, and leaves out any other"
        }
        _ => return None,
    })
}

/// Runs `work`, and turns a panic into an internal error with the panic's words.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let words = owned.or_else(|| panic.downcast_ref::<&str>().copied());
        Err(Failure::internal(words.unwrap_or("a panic")))
    })
}
