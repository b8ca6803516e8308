//! A tree that is read is a process tree, and reads back once it is written.
#![no_main]

use wf2powl_ptml::{ReadOptions, WriteError, read, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    let Ok(reading) = read(bytes, &options) else {
        return;
    };
    let mut written = Vec::new();
    match write(&reading.model, &mut written) {
        Ok(()) => drop(read(&written, &options).expect("our own file")),
        Err(error) => assert!(matches!(error, WriteError::Io(_)), "{error}"),
    }
});
