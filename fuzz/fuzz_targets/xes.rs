//! An XES log is refused, or read with all its events.
#![no_main]

#[path = "../src/logs.rs"]
mod logs;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let reading = logs::read_checked(bytes);
    if let Some(reading) = reading.filter(|r| r.format == Some(wf2powl_log::Format::Xes)) {
        logs::check_no_loss(bytes, &reading, "event>");
    }
});
