//! Flattening, and finding the blocks again.

use wf2powl_model::{Kind, Model, ModelBuilder, NodeId, Vertex};
use wf2powl_testkit::{brute, random_model, random_tree};

fn edge_count(model: &Model) -> usize {
    model.nodes().map(|node| node.edges().len()).sum()
}

#[test]
fn flattening_keeps_the_language_and_the_activities() {
    let mut saved = 0;
    let mut decided = 0;
    for seed in 0..1500 {
        let model = random_model(seed, 1 + (seed % 9) as usize);
        for model in [model.simplify(), model] {
            let flat = model.flatten();
            assert_eq!(flat.activity_count(), model.activity_count());
            let same = brute::same_language(&model.to_net(), &flat.to_net());
            assert_ne!(same, Some(false), "{model}\n{flat}");
            decided += usize::from(same.is_some());
            saved += model.node_count() - flat.node_count();
        }
    }
    assert!(saved > 1000, "{saved}");
    assert!(decided >= 2970, "brute force decided {decided} of 3000");
}

#[test]
fn a_flat_model_is_in_normal_form() {
    for seed in 0..500 {
        let flat = random_model(seed, 40).flatten();
        let mut builder = ModelBuilder::new();
        for node in flat
            .nodes()
            .filter(|node| node.kind() == Kind::PartialOrder)
        {
            let children: Vec<NodeId> = node.children().map(|_| builder.silent()).collect();
            let position = |vertex| match vertex {
                Vertex::Child(position) => position,
                _ => unreachable!(),
            };
            let edges: Vec<_> = node
                .edges()
                .map(|(u, v)| (position(u), position(v)))
                .collect();
            let checked = builder.partial_order(&children, &edges).unwrap();
            assert!(builder.node(checked).edges().eq(node.edges()), "{flat}");
            assert_eq!(builder.node(checked).operator(), node.operator());
        }
    }
}

#[test]
fn a_flattened_process_tree_is_still_found_to_be_one() {
    for seed in 0..3000 {
        let flat = random_tree(seed, 2 + (seed % 60) as usize)
            .simplify()
            .flatten();
        assert!(flat.as_process_tree().is_ok(), "{flat}");
    }
}

#[test]
fn wide_blocks_stay_nodes() {
    let mut builder = ModelBuilder::new();
    let mut block = |name: &str| {
        let leaves: Vec<NodeId> = (0..20)
            .map(|i| builder.activity(&format!("{name}{i}")))
            .collect();
        builder.parallel(&leaves).unwrap()
    };
    let blocks = [block("a"), block("b")];
    let root = builder.sequence(&blocks).unwrap();
    let model = builder.finish(root).unwrap();
    assert_eq!(model.flatten(), model);
}

#[test]
fn nested_loops_get_linearly_many_edges() {
    let mut builder = ModelBuilder::new();
    let mut inner = builder.activity("a");
    for _ in 0..5000 {
        let [other, redo] = ["b", "c"].map(|label| builder.activity(label));
        let body = builder.choice(&[inner, other]).unwrap();
        inner = builder.do_redo(body, redo).unwrap();
    }
    let model = builder.finish(inner).unwrap();
    let flat = model.flatten();
    assert!(flat.node_count() < model.node_count());
    assert!(edge_count(&flat) <= 32 * model.node_count());
}
