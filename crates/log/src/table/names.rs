//! The names that tools and people give their columns.
//!
//! Each list is in ranks. Two columns of the same rank are a tie, which the user has to break.
//! All names are in the form that [`folded`] gives.

use crate::read::keys::folded;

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
    "lifecyclestate",
]];

pub(super) const INSTANCE: Ranks =
    &[&["conceptinstance", "activityinstance", "activityinstanceid"]];

/// A number that orders events of the same time, as Celonis has one.
pub(super) const ORDER: Ranks = &[&["sorting", "sortorder", "sortkey", "sortindex"], SEQUENCE];

/// A number that may count the events of a case, or anything else.
pub(super) const SEQUENCE: &[&str] = &[
    "eventorder",
    "eventindex",
    "eventsequence",
    "sequence",
    "sequencenumber",
    "sequenceno",
    "seq",
    "seqno",
];

pub(super) const ANY_TIME: [Ranks; 4] = [STANDARD_TIME, END, TIME, START];

/// The time of day, in a column of its own.
pub(super) const CLOCK: &[&str] = &[
    "time",
    "clock",
    "uhrzeit",
    "zeit",
    "hour",
    "hora",
    "ora",
    "heure",
    "tijd",
    "timeofday",
    "clocktime",
    "at",
    "tageszeit",
    "horario",
    "horário",
    "orario",
    "tijdstip",
    "klockslag",
    "klokkeslett",
    "godzina",
    "saat",
    "время",
    "時刻",
];

/// Pieces of the name of a number that may be a time of day, or a part of one.
const CLOCK_PIECES: [&str; 8] = [
    "time", "clock", "zeit", "hour", "hora", "heure", "tijd", "minute",
];
/// How SAP ends the name of a time of day: `CPUTM`, `ERZET`, `AETIM`.
const CLOCK_ENDINGS: [&str; 3] = ["tm", "zet", "tim"];

/// A piece of the name of a date, and what stands in its place in the name of its time of day.
/// The last two are SAP's, as in `ERDAT` and `ERZET`, or `CPUDT` and `CPUTM`.
const DATE_AND_CLOCK: [(&str, &str); 11] = [
    ("date", "time"),
    ("day", "time"),
    ("date", "heure"),
    ("datum", "zeit"),
    ("datum", "uhrzeit"),
    ("datum", "tijd"),
    ("fecha", "hora"),
    ("data", "hora"),
    ("data", "ora"),
    ("dat", "zet"),
    ("dt", "tm"),
];

/// Pieces of the name of a length of time, which looks like a time of day.
const DURATION: [&str; 16] = [
    "hours",
    "horas",
    "heures",
    "minutes",
    "durat",
    "dauer",
    "durée",
    "duraci",
    "elapsed",
    "wait",
    "spent",
    "length",
    "processing",
    "handling",
    "cycle",
    "total",
];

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

/// The items whose keys are of the first rank that has any.
pub(super) fn best<'a, T>(
    ranks: Ranks,
    items: impl Iterator<Item = T> + Clone,
    key: impl Fn(&T) -> &'a str,
) -> Vec<T> {
    let of_rank =
        |rank: &&[&str]| Vec::from_iter(items.clone().filter(|item| rank.contains(&key(item))));
    let mut found = ranks.iter().map(of_rank);
    found.find(|items| !items.is_empty()).unwrap_or_default()
}

/// The names that the time of day of a date may have.
pub(super) fn clock_twins(date: &str) -> Vec<String> {
    let pieces = DATE_AND_CLOCK
        .iter()
        .filter(|(piece, _)| date.contains(piece));
    pieces
        .map(|(piece, twin)| date.replace(piece, twin))
        .collect()
}

pub(super) fn is_hour(key: &str) -> bool {
    ["hour", "hora", "heure"]
        .iter()
        .any(|word| key.contains(word))
}

/// Whether the name hints at a time of day, and not at a length of time.
pub(super) fn may_be_clock(key: &str) -> bool {
    let has = |pieces: &[&str]| pieces.iter().any(|piece| key.contains(piece));
    let has_ending = CLOCK_ENDINGS.iter().any(|ending| key.ends_with(ending));
    (CLOCK.contains(&key) || has(&CLOCK_PIECES) || has_ending) && !has(&DURATION)
}

/// Whether the name leaves no doubt, as `Timestamp` does and `Date` does not.
pub(super) fn is_clearly_event_time(key: &str) -> bool {
    [TIME, END, START]
        .iter()
        .any(|ranks| ranks[0].contains(&key))
}

pub(super) fn is_among(ranks: Ranks, key: &str) -> bool {
    ranks.iter().any(|rank| rank.contains(&key))
}

/// Whether a column names something that could be a case: `Patient`, `order_id`, `Ticket No`.
pub(super) fn may_be_case(name: &str) -> bool {
    let key = folded(name);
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
