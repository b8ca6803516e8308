//! Every node of a net that is read is described in the user's terms, and whatever is read can be
//! judged and drawn.
#![no_main]

use wf2powl::{Budget, Process, Status};
use wf2powl_bpmn::{Diagram, read};

const BUDGET: Budget = Budget::states(2_000);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(process) = Process::from_bytes(bytes, "", &Default::default()) else {
        return;
    };
    let Some(diagram) = process.diagram() else {
        return;
    };
    // `read` searches with a budget that is too large for a fuzzer.
    if diagram.sound_net(BUDGET.max_states()).is_ok() {
        let net = read(bytes, &Default::default()).unwrap().net;
        assert!(net.places().all(|p| net.description(p).is_some()));
        assert!(net.transitions().all(|t| net.description(t).is_some()));
    }
    let verdict = match process.resolve(BUDGET).and_then(|it| it.check()) {
        Ok(verdict) => verdict,
        Err(error) => return assert!(error.status() != Status::Internal, "{error}"),
    };
    assert!(verdict.to_svg().ends_with("</svg>\n"));
    let copy = verdict.to_bpmn().unwrap();
    // The coloured copy is the same diagram. It keeps the file's bytes, and so any stray quote in a
    // tag that the reader passed over, which the added attributes can pair up differently.
    if roxmltree::Document::parse(&String::from_utf8_lossy(bytes)).is_err() {
        return;
    }
    let copy = Diagram::read(copy.as_bytes(), &Default::default(), &Default::default()).unwrap();
    assert!(copy.labels().eq(diagram.labels()));
});
