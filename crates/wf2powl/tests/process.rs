//! The facade, where it adds something to the layers below.

use wf2powl::{
    Assurance, Budget, Cause, Decomposition, Fallback, Format, Options, Process, ReadOptions,
    Remedy, Status,
};
use wf2powl_testkit::{brute, damaged, net, separable_net};

const LONG_TERM_DEPENDENCY: &str =
    "i -a-> p1 p3; i -b-> p1 p4; p1 -c-> p2; p2 p3 -d-> o; p2 p4 -e-> o";

fn convert(process: &Process, fallback: Fallback) -> Result<Decomposition, wf2powl::Error> {
    let mut options = Options::default();
    options.fallback = fallback;
    process.convert(&options)
}

#[test]
fn verification_refuses_exactly_the_damaged_models_that_differ() {
    let mut caught = 0;
    for seed in 0..150 {
        let process = Process::from(separable_net(seed, 7));
        let wrong = damaged(&convert(&process, Fallback::Fail).unwrap().model, seed);
        let Some(same) = brute::same_language(process.workflow_net().unwrap(), &wrong.to_net())
        else {
            continue;
        };
        let verified = process.verify(&wrong.into(), Budget::default());
        assert_eq!(verified.is_ok(), same, "seed {seed}");
        caught += usize::from(!same);
    }
    assert!(caught > 75, "{caught}");
}

#[test]
fn an_approximation_is_verified_to_lose_no_trace_and_no_more() {
    let process = Process::from(net(LONG_TERM_DEPENDENCY));
    let mut result = convert(&process, Fallback::Approximate).unwrap();
    let verified = process.verify(&result, Budget::default()).unwrap();
    assert_eq!(
        (verified.is_equality, verified.assurance),
        (false, Assurance::Proved)
    );

    // This one adds the trace "x", and loses "b c e".
    let other = Process::from(net("i -x-> o; i -a-> p; p -c-> q; q -d-> o"));
    result.model = convert(&other, Fallback::Fail).unwrap().model;
    let error = process.verify(&result, Budget::default()).unwrap_err();
    assert!(matches!(error.cause(), Cause::Different(trace) if trace == &["b", "c", "e"]));
}

#[test]
fn errors_say_their_class_and_the_way_on() {
    let error = convert(&net(LONG_TERM_DEPENDENCY).into(), Fallback::Fail).unwrap_err();
    assert_eq!(
        (error.status(), error.remedy()),
        (Status::NotSeparable, Some(Remedy::AnyFallback))
    );

    let process = Process::from(net("i -a-> p; i -b-> q; p q -c-> o"));
    let error = convert(&process, Fallback::Fail).unwrap_err();
    assert_eq!((error.status(), error.remedy()), (Status::Unsound, None));
    assert_eq!(process.witness(error.fault().unwrap()).len(), 1);
}

#[test]
fn a_saved_hybrid_model_converts_to_plain_powl() {
    let (folder, process) = (
        tempfile::tempdir().unwrap(),
        net(LONG_TERM_DEPENDENCY).into(),
    );
    let path = folder.path().join("hybrid.powl");
    let hybrid = convert(&process, Fallback::Hybrid).unwrap().model;
    wf2powl::save(&hybrid, Format::Powl, &path).unwrap();

    let opened = Process::open(&path, &ReadOptions::default()).unwrap();
    assert!(opened.model().unwrap().is_hybrid());
    let plain = convert(&opened, Fallback::Exact).unwrap().model;
    assert!(!plain.is_hybrid());
    assert_eq!(
        brute::same_language(process.workflow_net().unwrap(), &plain.to_net()),
        Some(true)
    );
}

#[test]
#[cfg(feature = "pnml")]
fn a_large_file_reads_as_its_bytes_do() {
    let step = |n: usize| {
        let next = n + 1;
        format!(
            "<place id='p{next}'/><transition id='t{n}'/>\
             <arc source='p{n}' target='t{n}'/><arc source='t{n}' target='p{next}'/>\n"
        )
    };
    let steps: String = (0..20_000).map(step).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.pnml");
    for last in ["", "<arc source='p0' target='nowhere'/>"] {
        let text = format!("<pnml><net id='n'><place id='p0'/>{steps}{last}</net></pnml>");
        std::fs::write(&path, &text).unwrap();
        let outcome = |read: Result<Process, wf2powl::Error>| {
            read.map(|process| process.workflow_net().unwrap().clone())
                .map_err(|error| error.to_string())
        };
        let options = Default::default();
        let whole = outcome(Process::from_bytes(
            text.as_bytes(),
            path.to_str().unwrap(),
            &options,
        ));
        assert_eq!(whole.is_ok(), last.is_empty());
        assert!(outcome(Process::open(&path, &options)) == whole);
    }
}
