//! Every node of a net that is read is described in the user's terms.
#![no_main]

use wf2powl_bpmn::{ReadOptions, read};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(reading) = read(bytes, &ReadOptions::default()) {
        let net = reading.net;
        assert!(net.places().all(|p| net.description(p).is_some()));
        assert!(net.transitions().all(|t| net.description(t).is_some()));
    }
});
