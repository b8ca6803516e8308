//! Constructors, simplification and the outline.

use wf2powl_model::{Attributes, Kind, Model, ModelBuilder, ModelError, NodeId, Vertex};
use wf2powl_testkit::{brute, random_model};

/// A choice graph over one-letter activities (`_` is silent), from paths such as `^ab$`.
fn graph(paths: &str) -> Model {
    let mut builder = ModelBuilder::new();
    let mut letters: Vec<char> = paths.chars().filter(|c| !"^$ ".contains(*c)).collect();
    letters.sort_unstable();
    letters.dedup();
    let leaf = |c: &char| builder.leaf("", Some(&*c.to_string()).filter(|_| c.is_alphabetic()));
    let children: Vec<NodeId> = letters.iter().map(leaf).collect();
    let vertex = |c: char| match c {
        '^' => Vertex::Start,
        '$' => Vertex::End,
        _ => Vertex::Child(letters.binary_search(&c).unwrap()),
    };
    let steps = paths
        .split(' ')
        .flat_map(|path| path.chars().zip(path.chars().skip(1)));
    let edges: Vec<_> = steps.map(|(u, v)| (vertex(u), vertex(v))).collect();
    let root = builder.choice_graph(&children, &edges).unwrap();
    builder.finish(root).unwrap()
}

fn simplified(paths: &str) -> String {
    graph(paths).simplify().to_string()
}

#[test]
fn skips_and_self_loops_become_marks() {
    assert_eq!(simplified("^a$ ^_$"), "a  [skippable]\n");
    assert_eq!(simplified("^a_a$"), "a  [repeatable]\n");
    assert_eq!(simplified("^_a_$"), "a  [skippable, repeatable]\n");
}

#[test]
fn loops_and_stages_become_nodes() {
    assert_eq!(
        simplified("^abcbd$"),
        "sequence\n  a\n  loop\n    do: b\n    redo: c\n  d\n"
    );
    assert_eq!(
        simplified("^ac$ ^ad$ ^bc bd"),
        "sequence\n  choice\n    a\n    b\n  choice\n    c\n    d\n"
    );
}

#[test]
fn silent_cycles_vanish() {
    assert_eq!(simplified("^123121a$ 3a"), "a\n");
    assert_eq!(simplified("^121$ 2$"), "τ\n");
}

#[test]
fn only_block_structure_fits_a_process_tree() {
    assert!(graph("^abcbd$").as_process_tree().is_ok());
    let misfit = graph("^ac$ ad$ ^bd").as_powl1().unwrap_err();
    assert_eq!(misfit.activities().len(), 4);

    let mut builder = ModelBuilder::new();
    let children = ["a", "b", "c", "d"].map(|label| builder.activity(label));
    let root = builder
        .partial_order(&children, &[(0, 2), (0, 3), (1, 3)])
        .unwrap();
    let n_order = builder.finish(root).unwrap();
    assert!(n_order.as_powl1().is_ok() && n_order.as_process_tree().is_err());
}

#[test]
fn simplification_keeps_the_language_and_the_activities() {
    let mut decided = 0;
    for seed in 0..3000 {
        let model = random_model(seed, 1 + (seed % 9) as usize);
        let simple = model.simplify();
        assert_eq!(simple.activity_count(), model.activity_count());
        let same = brute::same_language(&model.to_net(), &simple.to_net());
        assert_ne!(same, Some(false), "{model}\n{simple}");
        decided += usize::from(same.is_some());
    }
    assert!(decided >= 2970, "brute force decided {decided} of 3000");
}

#[test]
fn simplification_keeps_attributes() {
    let mut builder = ModelBuilder::new();
    let [a, b, c] = ["a", "b", "c"].map(|label| builder.activity(label));
    let inner = builder.sequence(&[a, b]).unwrap();
    let mut attributes = Attributes::default();
    attributes.name = Some("intake".into());
    builder.set_attributes(inner, attributes.clone());
    let root = builder.sequence(&[inner, c]).unwrap();
    let model = builder.finish(root).unwrap().simplify();
    assert_eq!(model.root().child(0).attributes(), Some(&attributes));
}

#[test]
fn constructors_refuse_what_is_no_model() {
    let mut builder = ModelBuilder::new();
    let [a, b] = ["a", "b"].map(|label| builder.activity(label));
    assert_eq!(builder.sequence(&[a, a]), Err(ModelError::NodeNotAvailable));
    assert!(matches!(
        builder.partial_order(&[a, b], &[(0, 1), (1, 0)]),
        Err(ModelError::Cycle(_))
    ));
    assert_eq!(
        builder.partial_order(&[a, b], &[(0, 2)]),
        Err(ModelError::NoSuchChild(2))
    );
    let edges = [
        (Vertex::Start, Vertex::Child(0)),
        (Vertex::Child(0), Vertex::End),
    ];
    assert_eq!(
        builder.choice_graph(&[a, b], &edges),
        Err(ModelError::OffPath(1))
    );
}

#[test]
fn a_label_cannot_pass_for_structure_in_the_outline() {
    let mut builder = ModelBuilder::new();
    let children = ["choice", "a\nb", "x  [skippable]"].map(|label| builder.activity(label));
    let root = builder.sequence(&children).unwrap();
    let outline = builder.finish(root).unwrap().to_string();
    assert_eq!(
        outline,
        "sequence\n  \"choice\"\n  \"a\\nb\"\n  \"x  [skippable]\"\n"
    );
}

#[test]
fn hiding_makes_activities_silent() {
    let mut model = graph("^ab$");
    model.hide(|label| label == "a");
    let kinds: Vec<Kind> = model.root().children().map(|child| child.kind()).collect();
    assert_eq!(kinds, [Kind::Silent, Kind::Activity]);
}
