//! The keys of attributes: those of the XES standard, and how people spell the others.

pub(crate) const NAME: &str = "concept:name";
pub(crate) const INSTANCE: &str = "concept:instance";
pub(crate) const LIFECYCLE: &str = "lifecycle:transition";
/// What a log of the BPAF lifecycle model has in place of [`LIFECYCLE`].
pub(crate) const STATE: &str = "lifecycle:state";
pub(crate) const TIME: &str = "time:timestamp";
/// No standard has a key for the start of an activity. This is pm4py's.
pub(crate) const START: &str = "start_timestamp";
/// What pm4py puts before the key of an attribute of cases, in a table.
pub(crate) const CASE_PREFIX: &str = "case:";

/// A name without its letter case, spaces and punctuation.
pub(crate) fn folded(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// The key of a column that pm4py or Disco mark as an attribute of cases.
pub(crate) fn of_case_column(name: &str) -> Option<&str> {
    let key = name
        .strip_prefix(CASE_PREFIX)
        .or_else(|| name.strip_prefix("(case) "));
    key.filter(|key| !key.is_empty())
}

/// What two spellings of a key have in common: `case:Region` is `region`, and `org:resource` is
/// `Resource`.
pub(crate) fn loose(key: &str) -> String {
    let key = of_case_column(key).unwrap_or(key);
    folded(key.strip_prefix("org:").unwrap_or(key))
}
