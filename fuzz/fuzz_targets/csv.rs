//! A table is refused, or read with no more events than it has lines. Packed logs go here too.
#![no_main]

#[allow(dead_code, reason = "the rest is for XML")]
#[path = "../src/logs.rs"]
mod logs;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = wf2powl_log::read_cells(bytes);
    let reading = logs::read_checked(bytes);
    if let Some(reading) = reading.filter(|r| r.columns.is_some() && bytes.is_ascii()) {
        let breaks = bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
        assert!(bytes.starts_with(b"PK") || reading.log.event_count() <= breaks);
    }
});
