//! Nets and diagrams that are converted by their complete runs.
#![cfg(all(feature = "pnml", feature = "bpmn"))]

use std::collections::BTreeMap;

use wf2powl::{
    Assurance, Budget, Cause, Comparison, ExtendedBuilder, ExtendedNet, Options, Process, Status,
};
use wf2powl_properties::complete_runs::{Class, hold_for};
use wf2powl_testkit::net;

#[test]
fn generated_files_agree_with_the_oracle() {
    let mut classes = BTreeMap::<Class, usize>::new();
    for seed in 0..700 {
        let class = hold_for(seed).unwrap_or_else(|cause| panic!("seed {seed}: {cause}"));
        *classes.entry(class).or_default() += 1;
    }
    let least = [
        (Class::Converted, 15),
        (Class::Rewritten, 200),
        (Class::NoRunCompletes, 40),
    ];
    let is_varied = least.iter().all(|(class, least)| classes[class] >= *least);
    assert!(is_varied, "{classes:?}");
}

/// "fill" gives some tokens, each "pack" takes one, and "ship" waits until none is left.
fn batch(size: u32) -> Process {
    let mut builder = ExtendedBuilder::new();
    let [start, open, items, end] = ["start", "open", "items", "end"].map(|id| builder.place(id));
    let [fill, pack, ship] = ["fill", "pack", "ship"].map(|id| builder.transition(id, Some(id)));
    builder.connect(&[start], fill, &[open]);
    builder.give(fill, items, size);
    builder.take(items, pack, 1);
    builder.connect(&[open], ship, &[end]);
    builder.inhibit(items, ship);
    let mut process = Process::from(builder.build(&[(start, 1)], &[vec![(end, 1)]]).unwrap());
    process.keep_complete_runs();
    process
}

#[test]
fn a_model_is_verified_against_the_original() {
    let budget = Budget::default();
    let (two, three) = (batch(2), batch(3));
    let result = two.convert(&Options::default()).unwrap();
    assert_eq!(
        two.verify(&result, budget).unwrap().assurance,
        Assurance::Proved
    );
    assert_eq!(two.left_out(budget).unwrap(), None);
    assert_eq!(two.check(budget).unwrap().failure(), Some(Status::Unsafe));

    let error = three.verify(&result, budget).unwrap_err();
    assert!(matches!(error.cause(), Cause::Different(trace) if trace.len() == 4));
    assert!(matches!(
        two.compare(&three, budget),
        Comparison::Different { .. }
    ));
}

#[test]
fn copies_refer_to_the_transition_of_the_original() {
    let original = net("i -a-> p q; p -b-> r; q -c-> r; r -d-> s; s -_-> u; s u -e-> o");
    let mut process = Process::from(original.clone());
    process.keep_complete_runs();
    let model = process.convert(&Options::default()).unwrap().model;
    assert!(model.activity_count() > 5);
    for leaf in model.nodes().filter(|node| node.label().is_some()) {
        let t = leaf.transition().unwrap();
        assert_eq!(leaf.label(), original.label(t));
        assert_eq!(leaf.origin(), Some(original.transition_id(t)));
    }
}

#[test]
fn a_net_with_no_model_still_has_traces() {
    let counter = net("i -a-> p; p -b-> p q; p -_-> r; r q -c-> r; r -_-> o");
    let mut process = Process::from(ExtendedNet::from(&counter));
    process.keep_complete_runs();
    let error = process.convert(&Options::default()).unwrap_err();
    assert!(error.to_string().starts_with("tokens pile up"), "{error}");
    assert_eq!(process.witness(error.fault().unwrap()), ["t0", "t1"]);

    let budget = Budget::states(10_000);
    let traces = process
        .traces(budget)
        .take(3)
        .map(|trace| trace.unwrap().concat());
    assert_eq!(Vec::from_iter(traces), ["a", "abc", "abbcc"]);
    assert!(process.accepts(&["a", "b", "c"], budget).unwrap());
    assert!(!process.accepts(&["a", "b", "b", "c"], budget).unwrap());
}

#[test]
fn hiding_after_a_conversion_reaches_the_next_model() {
    let mut process = batch(2);
    assert_eq!(
        process
            .convert(&Options::default())
            .unwrap()
            .model
            .activity_count(),
        4
    );
    process.hide(&"pack".parse().unwrap());
    let model = process.convert(&Options::default()).unwrap().model;
    assert_eq!(model.to_string(), "sequence\n  fill\n  ship\n");
}

#[test]
fn a_budget_that_runs_out_gives_an_error_and_no_net() {
    let (process, tiny) = (batch(50), Budget::states(5));
    let error = process.resolve(tiny).unwrap().net().unwrap_err();
    assert_eq!(error.status(), Status::Undecided);
    // The failure is not remembered for another budget, nor is the success.
    let model = process.convert(&Options::default()).unwrap().model;
    assert_eq!(model, batch(50).convert(&Options::default()).unwrap().model);
    assert!(
        process
            .convert(&Options::default().with_budget(tiny))
            .is_err()
    );
}
