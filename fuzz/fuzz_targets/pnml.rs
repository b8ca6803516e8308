//! A net that is read and then written reads back with the same nodes and arcs.
#![no_main]

use wf2powl_pnml::{ReadOptions, read, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    let Ok(reading) = read(bytes, &options) else {
        return;
    };
    let (net, mut written) = (reading.net, Vec::new());
    if write(&net, &mut written).is_ok() {
        let again = read(&written, &options).expect("our own file").net;
        assert_eq!(again.transition_count(), net.transition_count());
        for t in net.transitions() {
            assert_eq!(again.label(t), net.label(t));
            assert_eq!(again.inputs(t), net.inputs(t));
            assert_eq!(again.outputs(t), net.outputs(t));
        }
    }
});
