//! The facade passes `serde` and `petgraph` on to the layers below it.
#![cfg(all(feature = "serde", feature = "petgraph"))]

use serde_json::{from_str, to_string};
use wf2powl::{Fallback, Fault, Model, Options, Process, WorkflowNet};
use wf2powl_testkit::net;

#[test]
fn nets_models_options_and_faults_serialise() {
    let sound = net("i -a-> p; p -b-> o");
    assert_eq!(
        from_str::<WorkflowNet>(&to_string(&sound).unwrap()).unwrap(),
        sound
    );
    assert_eq!(sound.to_graph().node_count(), 5);

    let options = Options::default().with_fallback(Fallback::Hybrid);
    let options: Options = from_str(&to_string(&options).unwrap()).unwrap();
    assert_eq!(options.fallback, Fallback::Hybrid);

    let model = Process::from(sound).convert(&options).unwrap().model;
    assert_eq!(
        from_str::<Model>(&to_string(&model).unwrap()).unwrap(),
        model
    );

    let stuck = Process::from(net("i -a-> p; i -b-> q; p q -c-> o"));
    let error = stuck.convert(&options).unwrap_err();
    let fault = error.fault().unwrap();
    assert_eq!(
        &from_str::<Fault>(&to_string(fault).unwrap()).unwrap(),
        fault
    );
}
