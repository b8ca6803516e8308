use std::collections::BTreeMap;
use std::io::ErrorKind;

use roxmltree::{Document, Node};
use wf2powl_model::{Model, ModelBuilder, NodeId, Vertex};
use wf2powl_net::WorkflowNet;
use wf2powl_testkit::geometry::check_svg;
use wf2powl_testkit::{brute, mutant, net, random_model, separable_net};

use super::write;
use crate::{ReadOptions, read};

fn model(build: impl FnOnce(&mut ModelBuilder) -> NodeId) -> Model {
    let mut builder = ModelBuilder::new();
    let root = build(&mut builder);
    builder.finish(root).unwrap()
}

fn hybrid(net: WorkflowNet) -> Model {
    model(|builder| {
        let leaves = Vec::from_iter(net.transitions().map(|t| builder.transition(&net, t)));
        builder.net(net, &leaves).unwrap()
    })
}

fn written(model: &Model) -> String {
    let mut file = Vec::new();
    write(model, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

/// Whether the oracle could decide. It is soundness that shows gateways which choose too early.
fn reads_back(model: &Model) -> bool {
    let net = read(written(model).as_bytes(), &ReadOptions::default())
        .unwrap()
        .net;
    let verdicts = brute::verdict(&net, 20_000).zip(brute::same_language(&net, &model.to_net()));
    assert!(
        verdicts.is_none_or(|found| found == (brute::Verdict::Sound, true)),
        "{model}"
    );
    verdicts.is_some()
}

#[test]
fn generated_models_keep_their_language() {
    let models = (0..600).map(|seed| random_model(seed, 1 + seed as usize % 9));
    let decided = models.filter(|model| reads_back(model) && reads_back(&model.simplify()));
    assert!(decided.count() > 570);
}

#[test]
fn hybrid_nets_keep_their_language_or_are_refused() {
    let (mut kept, mut refused) = (0, 0);
    for seed in 0..1500 {
        let net = mutant(&separable_net(seed, 2 + seed as usize % 8), seed);
        let is_sound = |net: &_| brute::verdict(net, 2000) == Some(brute::Verdict::Sound);
        let Some(net) = net.filter(is_sound) else {
            continue;
        };
        let (is_free_choice, model, mut file) = (net.is_free_choice(), hybrid(net), Vec::new());
        match write(&model, &mut file) {
            Ok(()) => kept += usize::from(reads_back(&model)),
            Err(error) => {
                assert!(
                    !is_free_choice && file.is_empty() && error.kind() == ErrorKind::InvalidData
                );
                refused += 1;
            }
        }
    }
    assert!(kept > 100 && refused > 5, "{kept} and {refused}");
    assert!(reads_back(&hybrid(net(
        "i -a-> p q; p q -b-> o; p q -c-> o"
    ))));
}

#[test]
fn gateways_are_few() {
    type Build = fn(&mut ModelBuilder, [NodeId; 6]) -> NodeId;
    let cases: [(Build, usize); 7] = [
        (|m, all| m.sequence(&all).unwrap(), 0),
        (|m, [a, b, ..]| m.do_redo(a, b).unwrap(), 2),
        (
            |m, [a, b, c, d, ..]| {
                m.partial_order(&[a, b, c, d], &[(0, 2), (1, 2), (1, 3)])
                    .unwrap()
            },
            4,
        ),
        (
            |m, [a, ..]| {
                m.make_skippable(a);
                m.make_repeatable(a);
                a
            },
            2,
        ),
        (
            |m, [a, b, c, ..]| {
                let (inner, silent) = (m.choice(&[a, b]).unwrap(), m.silent());
                m.make_skippable(a);
                m.make_skippable(inner);
                m.choice(&[inner, c, silent]).unwrap()
            },
            2,
        ),
        (
            |m, [a, ..]| {
                let silent = m.silent();
                m.make_repeatable(silent);
                m.parallel(&[a, silent]).unwrap()
            },
            0,
        ),
        (
            |m, all| {
                let [first, second] = [[0, 1, 2], [3, 4, 5]].map(|stage| stage.map(Vertex::Child));
                let ways = first.into_iter().flat_map(|u| second.map(|v| (u, v)));
                let edges = ways.flat_map(|(u, v)| [(Vertex::Start, u), (u, v), (v, Vertex::End)]);
                m.choice_graph(&all, &Vec::from_iter(edges)).unwrap()
            },
            4,
        ),
    ];
    for (build, gateways) in cases {
        let model = model(|builder| {
            let leaves = ["a", "b", "c", "d", "e", "f"].map(|label| builder.activity(label));
            build(builder, leaves)
        });
        assert_eq!(
            written(&model).matches("Gateway id=").count(),
            gateways,
            "{model}"
        );
        assert!(reads_back(&model));
    }
}

/// The diagram as a picture for the geometry checker.
fn picture(file: &str) -> String {
    let document = Document::parse(file).unwrap();
    let all = |tag| {
        document
            .descendants()
            .filter(move |node| node.tag_name().name() == tag)
    };
    let get = |node: Node<'_, '_>, name| node.attribute(name).unwrap().to_owned();
    let mut svg = r#"<svg viewBox="0 0 1e9 1e9">"#.to_owned();
    for bounds in all("Bounds") {
        let id = get(bounds.parent().unwrap(), "bpmnElement");
        let [x, y, w, h] = ["x", "y", "width", "height"].map(|name| get(bounds, name));
        svg += &format!(
            r#"<g id="{id}" class=""><rect x="{x}" y="{y}" width="{w}" height="{h}"/></g>"#
        );
    }
    let edges = BTreeMap::from_iter(all("BPMNEdge").map(|edge| (get(edge, "bpmnElement"), edge)));
    for flow in all("sequenceFlow") {
        let points = edges[&get(flow, "id")].children();
        let d = String::from_iter(points.map(|p| format!("L{} {}", get(p, "x"), get(p, "y"))));
        let [from, to] = ["sourceRef", "targetRef"].map(|name| get(flow, name));
        svg += &format!(r#"<path data-from="{from}" data-to="{to}" d="{d}"/>"#);
    }
    svg + "</svg>"
}

#[test]
fn no_shapes_overlap_and_no_flow_crosses_one() {
    for seed in 0..80 {
        let model = random_model(
            seed,
            1 + seed as usize % 16 + 400 * usize::from(seed % 40 == 0),
        );
        assert_eq!(check_svg(&picture(&written(&model))), Ok(()), "seed {seed}");
    }
}

#[test]
fn labels_stay_text_or_are_refused() {
    assert!(reads_back(&model(
        |builder| builder.activity("</task> R&D \"注文\" 'x' ]]>")
    )));
    for label in ["", " padded", "bell\u{7}"] {
        let mut file = Vec::new();
        let error = write(&model(|builder| builder.activity(label)), &mut file).unwrap_err();
        assert_eq!((error.kind(), file.len()), (ErrorKind::InvalidData, 0));
    }
}

#[test]
fn an_approximation_says_so() {
    let model = model(|builder| {
        let leaf = builder.activity("a");
        builder.mark_approximate(leaf);
        leaf
    });
    assert!(written(&model).contains("approximation") && reads_back(&model));
    assert_eq!(check_svg(&picture(&written(&model))), Ok(()));
}

#[test]
fn deep_models_are_written_on_a_small_stack_in_linear_space() {
    let nested = |levels: usize| {
        written(&model(|builder| {
            let core = builder.activity("core");
            (0..levels).fold(core, |inner, level| {
                let leaf = builder.activity("a");
                let composite = match level % 3 {
                    0 => builder.choice(&[leaf, inner]),
                    1 => builder.parallel(&[inner, leaf]),
                    _ => builder.do_redo(inner, leaf),
                };
                composite.unwrap()
            })
        }))
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    let [shallow, deep] = thread
        .spawn(move || [1000, 10_000].map(nested))
        .unwrap()
        .join()
        .unwrap();
    assert!(deep.len() < 13 * shallow.len());
    assert_eq!(check_svg(&picture(&shallow)), Ok(()));
}
