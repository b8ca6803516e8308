//! Files that people give in place of a model.

use wf2powl_xml::{Error, ErrorKind};

/// Says what such a file is, and how to go on.
pub(crate) fn refusal(bytes: &[u8]) -> Option<Error> {
    const TAR_MARK_AT: usize = 257;
    let is_tar = bytes
        .get(TAR_MARK_AT..)
        .is_some_and(|rest| rest.starts_with(b"ustar"));
    let (what, hint) = if is_tar {
        ("a tar archive", "unpack it first")
    } else if bytes.starts_with(b"PAR1") {
        (
            "a Parquet file, not a model",
            "if it is an event log, save it as CSV",
        )
    } else {
        let hint =
            "`log` shows what is in a log, and `conform` takes the model first and then the log";
        is_log(bytes).then_some(("an event log, not a model", hint))?
    };
    Some(Error::new(ErrorKind::Invalid, format!("the file is {what}")).with_hint(hint))
}

/// The reader of logs is the judge. It is stopped at the first event, by which it has found the
/// format and, in a table, the columns.
#[cfg(feature = "log")]
fn is_log(bytes: &[u8]) -> bool {
    use wf2powl_log::{ReadOptions, Setting};

    let mut options = ReadOptions::default();
    options.max_events = 0;
    options.max_bytes = wf2powl_xml::MAX_INPUT as u64;
    match wf2powl_log::read(bytes, &options) {
        Ok(_) => true,
        Err(error) => matches!(
            error.setting(),
            Some(Setting::MaxEvents | Setting::Sheet | Setting::Time)
        ),
    }
}

#[cfg(not(feature = "log"))]
fn is_log(_: &[u8]) -> bool {
    false
}
