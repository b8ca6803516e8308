//! The feature `serde`.

use serde_json::{Value, from_value, json, to_value};
use wf2powl_conform::{Conformance, Options, check};
use wf2powl_log::Log;
use wf2powl_model::ModelBuilder;

fn options() -> Value {
    json!({
        "version": 1,
        "costs": [{"activity": "b", "log_move": 2, "model_move": 3}],
        "precision": true,
        "max_states": 500,
        "jobs": 1,
    })
}

/// Of the trace `a x`, twice, on the sequence `a b`.
fn result() -> Value {
    let moves = json!([
        {"sync": {"event": 0, "leaf": 0}},
        {"log": {"event": 1}},
        {"model": {"leaf": 1}},
    ]);
    let alignment = json!({"version": 1, "cost": 4, "worst_cost": 6, "moves": moves});
    json!({"version": 1, "precision": 1.0, "variants": [{"cases": 2, "alignment": alignment}]})
}

fn changed(mut value: Value, pointer: &str, new: Value) -> Value {
    *value.pointer_mut(pointer).unwrap() = new;
    value
}

#[test]
fn version_1_is_read_and_the_latest_is_written() {
    let read: Options = from_value(options()).unwrap();
    assert_eq!(to_value(&read).unwrap(), options());

    let mut builder = ModelBuilder::new();
    let steps = ["a", "b"].map(|label| builder.activity(label));
    let root = builder.sequence(&steps).unwrap();
    let model = builder.finish(root).unwrap();
    let found = check(&model, &Log::from_traces([["a", "x"]; 2]), &read).unwrap();
    let mut latest = changed(result(), "/variants/0/alignment/version", json!(2));
    latest["variants"][0]["alignment"]["run"] =
        json!({"is_complete": true, "is_unfinished": false, "route": {"model": []}});
    assert_eq!(to_value(&found).unwrap(), latest);
    assert_eq!(from_value::<Conformance>(latest).unwrap(), found);
    let prefix = read.with_prefix(true);
    assert_eq!(
        from_value::<Options>(to_value(&prefix).unwrap()).unwrap(),
        prefix
    );
    assert_eq!(from_value::<Conformance>(result()).unwrap(), found);
}

#[test]
fn an_undecided_variant_stays_so() {
    let value = changed(result(), "/variants/0/alignment", Value::Null);
    let read: Conformance = from_value(changed(value, "/precision", Value::Null)).unwrap();
    assert_eq!((read.undecided_cases(), read.fitness()), (2, None));
}

#[test]
fn what_no_check_could_return_is_refused() {
    let late = json!([{"model": {"leaf": 1}}, {"log": {"event": 0}}]);
    for (pointer, new, cause) in [
        ("/version", json!(2), "the result has version 2"),
        ("/precision", json!(1.5), "cannot be 1.5"),
        ("/variants", json!([]), "cannot be 1"),
        ("/variants/0/cases", json!(0), "no case"),
        ("/variants/0/cases", json!(usize::MAX), "too high"),
        ("/variants/0/alignment/version", json!(0), "version 0"),
        ("/variants/0/alignment/cost", json!(7), "above its worst"),
        ("/variants/0/alignment/moves", json!([]), "no deviation"),
        ("/variants/0/alignment/moves", late, "follows a model move"),
        ("/variants/0/alignment/moves/1/log/event", json!(2), "count"),
    ] {
        let error = from_value::<Conformance>(changed(result(), pointer, new)).unwrap_err();
        assert!(error.to_string().contains(cause), "{pointer}: {error}");
    }
    let cost = &options()["costs"][0];
    for (pointer, new, cause) in [
        ("/version", json!(3), "version 3"),
        ("/costs", json!([cost, cost]), "\"b\" twice"),
    ] {
        let error = from_value::<Options>(changed(options(), pointer, new)).unwrap_err();
        assert!(error.to_string().contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn an_alignment_of_version_1_gets_its_figures_and_reads_from_a_sequence() {
    let mut builder = wf2powl_model::ModelBuilder::new();
    let [a, b] = ["a", "b"].map(|label| builder.activity(label));
    builder.make_repeatable(a);
    let both = builder.parallel(&[a, b]).unwrap();
    builder.make_repeatable(both);
    let model = builder.finish(both).unwrap();
    let log = Log::from_traces([["a", "b", "a", "a", "b"]]);
    let result = check(&model, &log, &Options::default()).unwrap();

    let mut stored = serde_json::to_value(&result).unwrap();
    let new = &mut stored["variants"][0]["alignment"];
    *new = serde_json::json!([1, new["cost"], new["worst_cost"], new["moves"]]);
    let old: Conformance = serde_json::from_value(stored).unwrap();
    assert_eq!(old, result);
    let figures = wf2powl_conform::figures::Figures::new(&model, &log, &old).unwrap();
    assert_eq!([both, a, b].map(|it| figures.node(it).runs), [2, 3, 2]);
}
