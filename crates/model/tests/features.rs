//! The features `serde` and `petgraph`.
#![cfg(all(feature = "serde", feature = "petgraph"))]

use petgraph::algo::{is_cyclic_directed, kosaraju_scc};
use serde_json::{from_str, from_value, json, to_string};
use wf2powl_model::{Attributes, GraphNode, Kind, Model, ModelBuilder};
use wf2powl_testkit::random_model;

fn round_trip(model: &Model) -> Model {
    from_str(&to_string(model).unwrap()).unwrap()
}

fn hybrid(seed: u64) -> Model {
    let net = random_model(seed, 6).to_net();
    let mut builder = ModelBuilder::new();
    let leaves = Vec::from_iter(net.transitions().map(|t| builder.transition(&net, t)));
    let mut attributes = Attributes::default();
    attributes.cost = Some(2.5);
    builder.set_attributes(leaves[0], attributes);
    builder.mark_copy(leaves[0]);
    let root = builder.net(net, &leaves).unwrap();
    builder.mark_approximate(root);
    let mut model = builder.finish(root).unwrap();
    model.metadata_mut().name = Some("hybrid".to_owned());
    model
}

#[test]
fn models_read_back_equal() {
    for seed in 0..300 {
        let model = random_model(seed, 1 + seed as usize % 30);
        for model in [
            model.simplify().flatten(),
            model.simplify(),
            model,
            hybrid(seed),
        ] {
            let again = round_trip(&model);
            assert_eq!(again.to_string(), model.to_string());
            assert_eq!(again, model);
        }
    }
    assert_ne!(hybrid(1), hybrid(2));
}

#[test]
fn a_deep_model_needs_no_stack() {
    let test = || {
        let mut builder = ModelBuilder::new();
        let mut root = builder.activity("a");
        for _ in 0..10_000 {
            let redo = builder.silent();
            root = builder.do_redo(root, redo).unwrap();
        }
        assert_eq!(round_trip(&builder.finish(root).unwrap()).depth(), 10_001);
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(test).unwrap().join().unwrap();
}

#[test]
fn version_1_stays_readable_and_is_checked() {
    let read = |version, children, edges| {
        let leaf =
            |label| json!({"content": {"leaf": {"label": label}}, "skippable": label == "b"});
        let order = json!({"content": {"partial_order": {"children": children, "edges": edges}}});
        from_value::<Model>(
            json!({"version": version, "nodes": [leaf("a"), leaf("b"), leaf("c"), order]}),
        )
    };
    let model = read(1, json!([0, 1, 2]), json!([[0, 1], [1, 2]])).unwrap();
    assert_eq!(model.to_string(), "sequence\n  a\n  b  [skippable]\n  c\n");
    for (result, cause) in [
        (read(2, json!([0, 1, 2]), json!([])), "version 2"),
        (read(1, json!([0, 1, 2]), json!([[0, 1], [1, 0]])), "cycle"),
        (read(1, json!([0, 1, 2]), json!([[0, 7]])), "child 7"),
        (read(1, json!([0, 1, 1]), json!([])), "used twice"),
        (read(1, json!([0, 1, 3]), json!([])), "node 3"),
        (read(1, json!([0, 1]), json!([])), "not below the root"),
        (read(1, json!([0]), json!([])), "only one child"),
    ] {
        let error = result.unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_composite_becomes_a_graph_of_its_kind() {
    for seed in 0..100 {
        let models = [random_model(seed, 20), hybrid(seed)];
        for node in models.iter().flat_map(Model::nodes) {
            let mut graph = node.to_graph();
            let children = node.children().map(|child| GraphNode::Child(child.id()));
            assert!(
                graph
                    .node_weights()
                    .copied()
                    .take(children.len())
                    .eq(children)
            );
            let (first, last) = match (node.kind(), node.net()) {
                (_, Some(net)) => (GraphNode::Place(net.source()), GraphNode::Place(net.sink())),
                (Kind::ChoiceGraph, _) => (GraphNode::Start, GraphNode::End),
                _ => {
                    assert_eq!(graph.edge_count(), node.edges().len());
                    assert!(!is_cyclic_directed(&graph));
                    continue;
                }
            };
            // Every node is on a path from the first to the last.
            let [first, last] =
                [first, last].map(|end| graph.node_indices().find(|&i| graph[i] == end).unwrap());
            graph.add_edge(last, first, ());
            assert_eq!(kosaraju_scc(&graph).len(), 1);
        }
    }
}
