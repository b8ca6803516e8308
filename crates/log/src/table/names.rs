//! The names that tools and people give their columns.
//!
//! Each list is in ranks. Two columns of the same rank are a tie, which the user has to break.
//! All names are in the form that [`key`] gives.

pub(super) type Ranks = &'static [&'static [&'static str]];

pub(super) const CASE: Ranks = &[
    &["caseconceptname"],
    &[
        "caseid",
        "casekey",
        "caseidentifier",
        "casenumber",
        "caseno",
        "casenr",
        "idcase",
        "casecaseid",
        "fallid",
    ],
    &[
        "case",
        "casename",
        "trace",
        "traceid",
        "processinstance",
        "processinstanceid",
        "procinstid",
    ],
];

pub(super) const ACTIVITY: Ranks = &[
    &["conceptname", "eventconceptname"],
    &[
        "activity",
        "activityname",
        "activitylabel",
        "activityen",
        "aktivität",
        "activiteit",
        "activité",
        "actividad",
        "atividade",
        "attività",
    ],
    &[
        "activityid",
        "activityde",
        "event",
        "eventname",
        "task",
        "taskname",
        "action",
        "operation",
    ],
];

/// The time of an event, by the XES name.
pub(super) const STANDARD_TIME: Ranks = &[&["timetimestamp", "eventtimetimestamp"]];

pub(super) const END: Ranks = &[
    &[
        "completetimestamp",
        "completiontimestamp",
        "endtimestamp",
        "timestampend",
        "completetime",
        "completiontime",
        "timecomplete",
        "endtime",
        "finishtime",
        "enddatetime",
        "eventtimeend",
    ],
    &[
        "enddate",
        "completedate",
        "completiondate",
        "finishdate",
        "complete",
        "completed",
        "completedat",
        "end",
        "endedat",
        "finish",
        "finishedat",
    ],
];

pub(super) const TIME: Ranks = &[
    &[
        "timestamp",
        "eventtime",
        "eventtimestamp",
        "datetime",
        "zeitstempel",
    ],
    &["time", "date", "eventdate", "datum"],
];

pub(super) const START: Ranks = &[
    &[
        "starttimestamp",
        "timestampstart",
        "starttime",
        "timestart",
        "startdatetime",
        "begintime",
        "eventtimestart",
    ],
    &[
        "startdate",
        "begindate",
        "start",
        "started",
        "startedat",
        "begin",
    ],
];

pub(super) const LIFECYCLE: Ranks = &[&[
    "lifecycletransition",
    "eventlifecycletransition",
    "lifecycle",
    "lifecycleid",
]];

/// What a process is commonly about. Such a column may be the case where none is called that.
const SUBJECTS: &[&str] = &[
    "application",
    "claim",
    "client",
    "customer",
    "document",
    "incident",
    "invoice",
    "order",
    "patient",
    "request",
    "session",
    "ticket",
];

/// What has an id but is no case.
const NO_SUBJECTS: &[&str] = &[
    "",
    "activity",
    "activityinstance",
    "agent",
    "employee",
    "event",
    "lifecycle",
    "org",
    "resource",
    "row",
    "task",
    "user",
];

/// A name without its letter case, spaces and punctuation.
pub(super) fn key(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

pub(super) fn is_among(ranks: Ranks, key: &str) -> bool {
    ranks.iter().any(|rank| rank.contains(&key))
}

/// Whether a column names something that could be a case: `Patient`, `order_id`, `Ticket No`.
pub(super) fn may_be_case(name: &str) -> bool {
    let key = key(name);
    let numbered = ["number", "no", "nr", "key", ""].iter();
    let mut subjects = numbered.filter_map(|suffix| key.strip_suffix(suffix));
    // As a word of its own, so that `paid` is none.
    let name = name.trim();
    let has_id = ["ID", "Id", "_id", " id", "-id", ".id"]
        .iter()
        .any(|id| name.ends_with(id));
    let is_id =
        |subject| SUBJECTS.contains(&subject) || (has_id && !NO_SUBJECTS.contains(&subject));
    subjects.any(|subject| SUBJECTS.contains(&subject)) || key.strip_suffix("id").is_some_and(is_id)
}
