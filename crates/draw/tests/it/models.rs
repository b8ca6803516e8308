use std::collections::BTreeSet;

use wf2powl_draw::{dot, html, svg};
use wf2powl_model::{Kind, MAX_DEPTH, Model, ModelBuilder, Node, NodeId, Operator, Vertex};
use wf2powl_testkit::geometry::check_svg;
use wf2powl_testkit::{net, random_model, separable_net};

use crate::{checked, figures, shown, with_badge};

fn model(build: impl FnOnce(&mut ModelBuilder) -> NodeId) -> Model {
    let mut builder = ModelBuilder::new();
    let root = build(&mut builder);
    builder.finish(root).unwrap()
}

#[test]
fn generated_models_have_clean_geometry() {
    for seed in 0..300 {
        let model = random_model(
            seed,
            1 + seed as usize % 40 + 300 * usize::from(seed % 60 == 0),
        );
        for model in [model.simplify(), model] {
            assert_eq!(check_svg(&svg(&model)), Ok(()), "seed {seed}");
        }
    }
}

#[test]
fn hybrid_models_have_clean_geometry() {
    for seed in 0..60 {
        let hybrid = model(|builder| {
            let net = separable_net(seed, 1 + seed as usize % 10);
            let child = |t: u64| builder.graft(random_model(seed + t, 1 + t as usize % 3).root());
            let children: Vec<_> = (0..net.transition_count() as u64).map(child).collect();
            builder.net(net, &children).unwrap()
        });
        assert_eq!(check_svg(&svg(&hybrid)), Ok(()), "seed {seed}");
    }
}

#[test]
fn each_activity_and_each_edge_is_drawn_once() {
    for seed in 0..100 {
        let model = random_model(seed, 1 + seed as usize % 25);
        let text = svg(&model);
        let picture = checked(&text);
        let mut drawn: Vec<String> = figures(&picture, "activity")
            .into_iter()
            .map(shown)
            .collect();
        let mut labels: Vec<&str> = model.nodes().filter_map(Node::label).collect();
        drawn.sort();
        labels.sort_unstable();
        assert_eq!(drawn, labels);

        let marks = |class| {
            BTreeSet::from_iter(
                figures(&picture, class)
                    .iter()
                    .filter_map(|f| f.attribute("id")),
            )
        };
        let (starts, ends, boxes) = (marks("start"), marks("end"), marks("box"));
        let name = |parent: Node<'_>, vertex, last: bool| {
            let Vertex::Child(position) = vertex else {
                return "mark".to_owned();
            };
            let mut node = parent.child(position);
            let id = |node: Node<'_>| format!("n{}", node.id().index());
            while !node.is_leaf() && !boxes.contains(&*id(node)) {
                assert_eq!(node.operator(), Some(Operator::Sequence));
                node = node.child(usize::from(last) * (node.children().len() - 1));
            }
            id(node)
        };
        let edges = model
            .nodes()
            .flat_map(|node| node.edges().map(move |edge| (node, edge)));
        let mut edges =
            Vec::from_iter(edges.map(|(n, (u, v))| [name(n, u, true), name(n, v, false)]));
        let ends_of = |path: roxmltree::Node<'_, '_>| {
            let (from, to) = (path.attribute("data-from")?, path.attribute("data-to")?);
            let from = if starts.contains(from) { "mark" } else { from };
            Some([from, if ends.contains(to) { "mark" } else { to }].map(str::to_owned))
        };
        let mut arrows: Vec<_> = picture.descendants().filter_map(ends_of).collect();
        edges.sort();
        arrows.sort();
        assert_eq!(arrows, edges, "seed {seed}");
        assert_eq!(
            starts.len(),
            model
                .nodes()
                .filter(|n| n.kind() == Kind::ChoiceGraph)
                .count()
        );
    }
}

#[test]
fn a_sequence_gets_a_box_only_for_a_mark() {
    for skippable in [false, true] {
        let text = svg(&model(|builder| {
            let [a, b, c] = ["a", "b", "c"].map(|label| builder.activity(label));
            let sequence = builder.sequence(&[a, b]).unwrap();
            if skippable {
                builder.make_skippable(sequence);
            }
            builder.choice(&[sequence, c]).unwrap()
        }));
        let headings: Vec<String> = figures(&checked(&text), "box")
            .into_iter()
            .map(shown)
            .collect();
        assert_eq!(
            headings,
            ["choice", "sequence"][..1 + usize::from(skippable)]
        );
    }
}

#[test]
fn marks_are_shown_and_explained() {
    let marked = model(|builder| {
        let [a, b, c, d] = ["a", "b", "c", "d"].map(|label| builder.activity(label));
        builder.make_skippable(a);
        builder.make_repeatable(b);
        builder.mark_copy(c);
        let both = builder.parallel(&[c, d]).unwrap();
        builder.mark_approximate(both);
        builder
            .net(net("i -a-> p; p -b-> q; q -c-> o"), &[a, b, both])
            .unwrap()
    });
    let (text, graph) = (svg(&marked), dot(&marked));
    let picture = checked(&text);
    let all_text = shown(picture.root());
    for (class, figure, word) in [
        ("skippable", "a", "skippable"),
        ("repeatable", "b", "repeatable"),
        ("copy", "c", "cop"),
        ("approximate", "parallel", "approximation"),
    ] {
        assert_eq!(with_badge(&picture, class), [figure]);
        assert!(all_text.contains(word) && graph.contains(&format!("{figure}\\n[{word}")));
    }
    assert_eq!(
        (
            figures(&picture, "net").len(),
            figures(&picture, "place").len()
        ),
        (1, 4)
    );
    assert!(!shown(checked(&svg(&model(|builder| builder.activity("a")))).root()).contains("skip"));
}

#[test]
fn dot_turns_round_the_edge_that_closes_a_loop() {
    let graph = dot(&model(|builder| {
        let children = ["do", "redo"].map(|label| builder.activity(label));
        let [body, redo] = [0, 1].map(Vertex::Child);
        let edges = [
            (Vertex::Start, body),
            (body, redo),
            (redo, body),
            (body, Vertex::End),
        ];
        builder.choice_graph(&children, &edges).unwrap()
    }));
    let edges = BTreeSet::from_iter(graph.lines().filter(|line| line.contains("->")));
    let expected = ["in2 -> n0", "n0 -> n1", "n0 -> n1 [dir=back]", "n0 -> out2"];
    assert_eq!(edges, BTreeSet::from(expected));
}

#[test]
fn long_sequences_and_wide_blocks_are_folded() {
    for operator in [ModelBuilder::sequence, ModelBuilder::parallel] {
        let text = svg(&model(|builder| {
            let children = Vec::from_iter((0..400).map(|i| builder.activity(&format!("Step {i}"))));
            let (block, other) = (operator(builder, &children).unwrap(), builder.silent());
            builder.do_redo(other, block).unwrap()
        }));
        let picture = checked(&text);
        let side = |name| {
            picture
                .root_element()
                .attribute(name)
                .unwrap()
                .parse::<f64>()
                .unwrap()
        };
        assert!((1.0..5.0).contains(&(side("width") / side("height"))));
    }
}

#[test]
fn the_same_model_gives_the_same_bytes() {
    for write in [svg, dot, html] {
        assert_eq!(write(&random_model(5, 60)), write(&random_model(5, 60)));
    }
}

fn nested(levels: usize) -> Model {
    model(|builder| {
        let mut inner = builder.activity("core");
        for level in 1..levels {
            let leaf = builder.activity("a");
            let composite = match level % 4 {
                0 => builder.sequence(&[leaf, inner]),
                1 => builder.choice(&[leaf, inner]),
                2 => builder.parallel(&[leaf, inner]),
                _ => builder.do_redo(leaf, inner),
            };
            inner = composite.unwrap();
        }
        inner
    })
}

#[test]
fn the_deepest_model_is_drawn_on_a_small_stack_in_linear_space() {
    let draw = || {
        let (shallow, deep) = (nested(MAX_DEPTH / 100), nested(MAX_DEPTH));
        checked(&svg(&shallow));
        for write in [svg, dot] {
            assert!(write(&deep).len() < 130 * write(&shallow).len());
        }
        let mut open = 0;
        for line in dot(&shallow).lines() {
            open += i32::from(line.ends_with('{')) - i32::from(line == "}");
            assert!(open <= 51);
        }
        assert_eq!(open, 0);
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(draw).unwrap().join().unwrap();
}
