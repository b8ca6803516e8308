//! How to read a log.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::error::{Error, ErrorKind, quoted};

/// How to read a log. The defaults suit the files that process mining tools write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of the case id, or in XES the trace attribute that names a case.
    pub case: Option<String>,
    /// The column or event attribute of the activity.
    pub activity: Option<String>,
    /// The column or event attribute of the time, or of the end where there are two. `none`
    /// ignores all times, so a table keeps the order of its rows.
    pub time: Option<String>,
    /// The column or event attribute of the time at which an activity began, or `none`.
    pub start: Option<String>,
    /// How times are spelled: `day-first`, `month-first`, a `strptime` pattern such as
    /// `%d.%m.%Y %H:%M`, or one such as `dd.MM.yyyy HH:mm`.
    pub time_format: Option<String>,
    /// A classifier that the log declares, or attributes or columns joined by `+`. An event's
    /// activity is their values joined by `+`.
    pub classifier: Option<String>,
    /// Which events count.
    pub lifecycle: Lifecycle,
    /// The encoding, by a label such as `windows-1250`. A byte-order mark overrules it.
    pub encoding: Option<String>,
    /// The most bytes that a file may hold once it is unpacked: 64 GiB.
    pub max_bytes: u64,
    /// The most events, and the most cases, that a log may hold: 200 million. No value allows more
    /// than 2³² − 1.
    pub max_events: usize,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            case: None,
            activity: None,
            time: None,
            start: None,
            time_format: None,
            classifier: None,
            lifecycle: Lifecycle::All,
            encoding: None,
            max_bytes: 64 << 30,
            max_events: 200_000_000,
        }
    }
}

/// Whether the value of `time` or `start` asks for no such times.
pub(crate) fn is_none(choice: Option<&str>) -> bool {
    choice.is_some_and(|name| name.eq_ignore_ascii_case("none"))
}

/// Which events count, by their `lifecycle:transition`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lifecycle {
    /// Every event.
    #[default]
    All,
    /// Those that say `complete`, in any letter case, or nothing. Each takes its start from the
    /// earliest `start` event of its activity that is still open in its case.
    Complete,
}

impl Display for Lifecycle {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::All => "all",
            Self::Complete => "complete",
        })
    }
}

impl FromStr for Lifecycle {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "all" => Ok(Self::All),
            "complete" => Ok(Self::Complete),
            _ => {
                let message = format!("the lifecycle is all or complete, not {}", quoted(text));
                Err(Error::new(ErrorKind::Option, message))
            }
        }
    }
}
