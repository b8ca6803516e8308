//! The features `serde` and `petgraph`.

use petgraph::algo::{kosaraju_scc, toposort};
use serde_json::{Value, from_value, json, to_value};
use wf2powl_net::{Marking, NetBuilder, NodeId, PetriNet, WorkflowNet};

/// Its names are stored in another order than the one in which they are read back.
fn rework() -> WorkflowNet {
    let mut builder = NetBuilder::new();
    let pay = builder.transition("t1", Some("Pay"));
    let [start, open, paid, end] = ["start", "open", "paid", "end"].map(|id| builder.place(id));
    let [begin, again, close] =
        ["begin", "again", "close"].map(|id| builder.auxiliary_transition(id));
    builder.connect(&[start], begin, &[open]);
    builder.connect(&[open], pay, &[paid]);
    builder.connect(&[paid], again, &[open]);
    builder.connect(&[paid], close, &[end]);
    builder.set_description(paid, "the flow after Pay");
    builder.set_name("rework");
    WorkflowNet::new(builder.build().unwrap()).unwrap()
}

fn changed(pointer: &str, value: Value) -> Value {
    let mut stored = to_value(rework()).unwrap();
    *stored.pointer_mut(pointer).unwrap() = value;
    stored
}

#[test]
fn a_net_and_a_marking_read_back_equal() {
    let net = rework();
    assert_eq!(
        from_value::<WorkflowNet>(to_value(&net).unwrap()).unwrap(),
        net
    );
    let marking = Marking::from_iter([net.sink(), net.source(), net.sink()]);
    assert_eq!(to_value(&marking).unwrap(), json!([[0, 1], [3, 2]]));
    assert_eq!(
        from_value::<Marking>(json!([[3, 2], [0, 1]])).unwrap(),
        marking
    );
    assert!(from_value::<Marking>(json!([[3, 0]])).is_err());
}

#[test]
fn version_1_stays_readable() {
    let stored = json!({"version": 1, "name": null,
        "places": [{"id": "i", "name": "in", "description": null}, {"id": "o"}],
        "transitions": [{"id": "t", "label": "Pay", "description": null, "auxiliary": false,
                         "inputs": [0], "outputs": [1]}]});
    let net: WorkflowNet = from_value(stored).unwrap();
    assert_eq!(net.describe(net.source()), "place \"in\" (i)");
    assert_eq!(net.describe(net.producers(net.sink())[0]), "\"Pay\" (t)");
}

#[test]
fn every_stored_field_counts_for_equality() {
    for (pointer, value) in [
        ("/name", json!(null)),
        ("/places/0/id", json!("x")),
        ("/places/0/name", json!("")),
        ("/places/2/description", json!("x")),
        ("/transitions/0/label", json!(null)),
        ("/transitions/0/auxiliary", json!(true)),
        ("/transitions/0/inputs", json!([0])),
    ] {
        let other: PetriNet = from_value(changed(pointer, value)).unwrap();
        assert_ne!(other, *rework(), "{pointer}");
    }
}

#[test]
fn what_is_read_is_checked() {
    for (pointer, value, cause) in [
        ("/version", json!(2), "version 2"),
        ("/transitions/0/inputs", json!([9]), "does not belong"),
        ("/transitions/0/inputs", json!([1, 1]), "doubled"),
        ("/transitions/3/outputs", json!([]), "not a workflow net"),
    ] {
        let error = from_value::<WorkflowNet>(changed(pointer, value)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_refused_net_is_handed_back() {
    let net: PetriNet = from_value(changed("/transitions/3/outputs", json!([]))).unwrap();
    assert_eq!(WorkflowNet::new(net.clone()).unwrap_err().into_net(), net);
}

#[test]
fn petgraph_finds_the_same_cycle_in_the_copy_and_in_the_view() {
    let net = rework();
    let (copy, view) = (net.to_graph(), net.graph());
    assert_eq!((copy.node_count(), copy.edge_count()), (8, 8));
    assert!(toposort(&copy, None).is_err() && toposort(view, None).is_err());
    let largest = |components: Vec<Vec<NodeId>>| {
        let mut nodes = components.into_iter().max_by_key(Vec::len).unwrap();
        nodes.sort();
        net.describe_all(&nodes)
    };
    let weights = |component: Vec<_>| {
        Vec::from_iter(
            component
                .into_iter()
                .map(|i: petgraph::graph::NodeIndex| copy[i]),
        )
    };
    let expected = "place open, the flow after Pay, \"Pay\" (t1), silent transition again";
    assert_eq!(largest(kosaraju_scc(view)), expected);
    assert_eq!(
        largest(kosaraju_scc(&copy).into_iter().map(weights).collect()),
        expected
    );
}
