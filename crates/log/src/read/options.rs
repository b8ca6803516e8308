//! How to read a log.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::error::{Error, ErrorKind, Setting, quoted};
use super::keys;

/// How to read a log. The defaults suit the files that process mining tools write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of the case id, or in XES the trace attribute that names a case.
    pub case: Option<String>,
    /// The column or event attribute of the activity.
    pub activity: Option<String>,
    /// The column or event attribute of the time, or of the end where there are two.
    /// `Date+Clock` joins two columns. `none` ignores all times, so a table keeps the order of its
    /// rows.
    pub time: Option<String>,
    /// The column or event attribute of the time at which an activity began, or `none`.
    pub start: Option<String>,
    /// How times are spelled: `day-first`, `month-first`, `year-first`, a `strptime` pattern such
    /// as `%d.%m.%Y %H:%M`, or one such as `dd.MM.yyyy HH:mm`.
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
    /// The column or event attribute of the lifecycle transition, or `none`.
    pub lifecycle_column: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// Which attributes of cases and events are kept.
    pub attributes: Keep,
    /// The most cases that a log may hold: 20 million.
    pub max_cases: usize,
    /// The most bytes of memory that a log may take while it is read: 2 GiB. They are counted, not
    /// measured, so the same log is refused on every machine.
    pub max_memory: u64,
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
            lifecycle_column: None,
            sheet: None,
            attributes: Keep::None,
            max_cases: 20_000_000,
            max_memory: 2 << 30,
        }
    }
}

impl ReadOptions {
    /// Refuses an option that another one leaves without effect.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let refuse = |message: &str| Err(Error::new(ErrorKind::Option, message));
        if is_none(self.time.as_deref()) {
            if self.start.is_some() && !is_none(self.start.as_deref()) {
                return refuse("a start is named, but the time \"none\" ignores all times");
            }
            if self.time_format.is_some() {
                return refuse("a time format is given, but the time \"none\" ignores all times");
            }
        }
        Ok(())
    }

    /// For a source that is no workbook.
    pub(crate) fn refuse_sheet(&self) -> Result<(), Error> {
        match self.sheet {
            Some(_) => Err(Error::new(
                ErrorKind::Option,
                "a sheet is named, but the log is no workbook",
            )),
            None => Ok(()),
        }
    }

    /// The error for an `activity` that the classifier has no place for.
    pub(crate) fn unused_activity() -> Error {
        let message = "an activity is named, but the classifier does not use concept:name";
        Error::new(ErrorKind::Option, message).with(Setting::Classifier)
    }
}

/// Which attributes of cases and events a reader keeps.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// None, which is the fastest.
    #[default]
    None,
    /// Those with these keys, in any letter case. [`Reading::keys`](crate::Reading::keys) lists
    /// the others too.
    Only(Vec<String>),
    /// All.
    All,
}

impl Keep {
    /// Whether the attribute with this key is kept.
    pub fn has(&self, key: &str) -> bool {
        match self {
            Self::None => false,
            Self::Only(wanted) => wanted
                .iter()
                .any(|other| keys::loose(other) == keys::loose(key)),
            Self::All => true,
        }
    }

    /// Keeps this key too.
    pub fn add(&mut self, key: &str) {
        match self {
            Self::None => *self = Self::Only(vec![key.to_owned()]),
            Self::Only(keys) => keys.push(key.to_owned()),
            Self::All => {}
        }
    }
}

/// Whether the value of an option that names a column asks for none.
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
    /// earliest `start` event of its activity, and of its `concept:instance` if it has one, that is
    /// still open in its case. It is an error if no event has a lifecycle value.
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
