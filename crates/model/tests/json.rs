//! Reading and writing `.powl` files.
#![cfg(feature = "json")]

use wf2powl_model::{Attributes, JsonError, MAX_DEPTH, Model, ModelBuilder, Node};
use wf2powl_testkit::{brute, net, random_model};

/// Reads a model that is written with single quotes.
fn read(model: &str) -> Result<Model, JsonError> {
    let file = format!("{{'format': 'powl-json', 'format_version': '1.0',\n'model': {model}}}");
    Model::from_json(file.replace('\'', "\"").as_bytes())
}

/// A composite over activities whose ids are their labels, with edges such as `a>b`.
fn composite(kind: &str, ids: &str, edges: &str) -> String {
    let node = |id| format!("{{'id': '{id}', 'type': 'activity', 'label': '{id}'}}");
    let edge = |(u, v)| format!("{{'source': '{u}', 'target': '{v}'}}");
    let nodes = Vec::from_iter(ids.split(' ').map(node)).join(",");
    let edges = Vec::from_iter(edges.split(' ').filter_map(|e| e.split_once('>')).map(edge));
    format!(
        "{{'edges': [{}], 'nodes': [{nodes}], 'type': '{kind}'}}",
        edges.join(",")
    )
}

fn round_trip(model: &Model) -> Model {
    let again = Model::from_json(model.to_json().as_bytes()).unwrap();
    assert_eq!(again.to_string(), model.to_string());
    again
}

#[test]
fn generated_models_read_back_as_they_are() {
    for seed in 0..1000 {
        round_trip(&random_model(seed, 1 + seed as usize % 40));
    }
    let large = random_model(0, 5000);
    let mut written = Vec::new();
    large.write_json(&mut written).unwrap();
    assert_eq!(written, large.to_json().as_bytes());
    assert!(serde_json::from_slice::<serde_json::Value>(&written).is_ok());
}

#[test]
fn a_file_keeps_its_ids_attributes_and_metadata() {
    let file = r#"{"format": "powl-json", "format_version": "1.0",
 "metadata": {"name": "n", "description": "d", "creator": "c", "created_at": "t", "tool_name": "wf2powl", "tool_version": "VERSION"},
 "model": {"type": "partial_order", "skippable": true, "attributes": {"name": "all"}, "nodes": [
  {"id": "t1", "type": "activity", "label": "\"Pay\"\n€", "attributes": {"name": "n", "description": "", "resource": "r", "role": "o", "lifecycle": "l", "cost": 0.1}},
  {"id": "t2", "type": "activity", "label": null, "repeatable": true}
 ], "edges": [
  {"source": "t1", "target": "t2"}]}}
"#;
    let file = file.replace("VERSION", env!("CARGO_PKG_VERSION"));
    let marked = format!(
        "\u{feff}{}",
        file.replace('\n', "\r\n").replace('€', "\\u20ac ")
    );
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [file.as_bytes(), marked.as_bytes(), &utf16] {
        assert_eq!(Model::from_json(bytes).unwrap().to_json(), file);
    }
}

#[test]
fn marks_survive_beside_any_description() {
    let lookalike = "mine\n[wf2powl: copy of \"x\"]";
    for description in [
        None,
        Some(""),
        Some("mine"),
        Some(lookalike),
        Some("[wf2powl: no marks]"),
    ] {
        for (is_copy, is_approximate) in
            [(false, false), (true, false), (false, true), (true, true)]
        {
            let mut builder = ModelBuilder::new();
            let leaves = ["t\n\"1\"]"; 2].map(|origin| builder.leaf(origin, Some("a")));
            let mut attributes = Attributes::default();
            attributes.description = description.map(str::to_owned);
            builder.set_attributes(leaves[1], attributes);
            if is_copy {
                builder.mark_copy(leaves[1]);
            }
            if is_approximate {
                builder.mark_approximate(leaves[1]);
            }
            let root = builder.sequence(&leaves).unwrap();
            let mut model = builder.finish(root).unwrap();
            model.metadata_mut().description = description.map(str::to_owned);

            let again = round_trip(&model);
            let kept = again
                .root()
                .child(1)
                .attributes()
                .and_then(|a| a.description.as_deref());
            assert_eq!((kept, again.metadata()), (description, model.metadata()));
            assert_eq!(model.to_json().contains("approximation"), is_approximate);
        }
    }
}

#[test]
fn ids_are_origins_unless_a_sibling_has_them() {
    for padding in [0, 20] {
        let mut builder = ModelBuilder::new();
        let origins = ["", "x", "x", "n1", "@end"]
            .into_iter()
            .chain(vec![""; padding]);
        let leaves = Vec::from_iter(origins.map(|origin| builder.leaf(origin, Some("a"))));
        let root = builder.choice(&leaves).unwrap();
        let again = round_trip(&builder.finish(root).unwrap());
        let ids = Vec::from_iter(again.root().children().filter_map(Node::origin).take(5));
        assert_eq!(ids, ["n2", "x", "n3", "n1", "n4"]);
    }
}

#[test]
fn a_hybrid_model_has_a_format_of_its_own() {
    let region = net("i -a-> p r; i -b-> p s; p -c-> q; q r -d-> o; q s -e-> o");
    let mut builder = ModelBuilder::new();
    let children = Vec::from_iter(region.transitions().map(|t| builder.transition(&region, t)));
    builder.make_repeatable(children[2]);
    let root = builder.net(region, &children).unwrap();
    let model = builder.finish(root).unwrap();
    assert_eq!(
        brute::same_language(&round_trip(&model).to_net(), &model.to_net()),
        Some(true)
    );

    let disguised = model.to_json().replace("wf2powl-hybrid-json", "powl-json");
    assert_eq!(
        Model::from_json(disguised.as_bytes()).unwrap_err().path(),
        "$.format"
    );
}

#[test]
fn each_broken_rule_is_refused_with_its_path() {
    let leaf = |more: &str| format!("{{'type': 'activity', 'label': 'a', {more}}}");
    let order = |ids, edges| composite("partial_order", ids, edges);
    let graph = |edges| composite("choice_graph", "a b", &format!("@start>a a>@end {edges}"));
    for (model, path, cause) in [
        (leaf("'colour': 1"), ".colour", "unknown field"),
        (leaf("'label': 'b'"), ".label", "repeated"),
        (leaf("'skippable': 1"), ".skippable", "true or false"),
        (leaf("'nodes': []"), ".nodes", "no such field"),
        (
            leaf("'attributes': {'cost': -1}"),
            ".attributes.cost",
            "not negative",
        ),
        (
            leaf("'attributes': {'cost': 1e999}"),
            ".attributes.cost",
            "finite number",
        ),
        (leaf("'id': '\\x'"), ".id", "bad escape"),
        (leaf(""), "", "expected a string"),
        ("{'type': 'activity'}".to_owned(), ".label", "missing"),
        (
            "{'type': 'loop'}".to_owned(),
            ".type",
            "\"loop\" is not one of",
        ),
        (order("a", ""), ".nodes", "at least two"),
        (order("a a", ""), ".nodes[1].id", "a sibling"),
        (order("a ", ""), ".nodes[1].id", "missing or empty"),
        (order("a @end", ""), ".nodes[1].id", "reserved"),
        (
            order("a b", "").replace("'label': 'b'", "'label': 1"),
            ".nodes[1].label",
            "string or null",
        ),
        (order("a b", "a>b a>b"), ".edges[1]", "repeated"),
        (order("a b", "@start>b"), ".edges[0].source", "no child"),
        (order("a b", "a>b b>a"), ".edges", "cycle"),
        (
            order("c b a", "a>b a>c b>c"),
            ".edges[1]",
            "follows from others",
        ),
        (graph(""), ".nodes[1]", "on no path"),
        (graph("a>a"), ".edges[2]", "repeatable"),
        (graph("@start>@end"), ".edges[2]", "skippable"),
        (graph("@end>b"), ".edges[2]", "backwards"),
    ] {
        let error = read(&model).unwrap_err();
        assert_eq!(
            (error.path(), error.line()),
            (&*format!("$.model{path}"), 2),
            "{error}"
        );
        assert!(error.message().contains(cause), "{error}");
    }
    let later = Model::from_json(br#"{"format_version": "2.0"}"#).unwrap_err();
    assert_eq!(
        later.to_string(),
        r#"line 1, column 20: $.format_version: "2.0" is not one of: 1.0"#
    );
}

#[test]
fn a_cut_off_file_is_never_a_model() {
    let file = random_model(3, 6).to_json();
    assert!((0..file.trim_end().len()).all(|n| Model::from_json(&file.as_bytes()[..n]).is_err()));
}

#[test]
fn the_deepest_model_needs_no_stack_and_linear_space() {
    let test = || {
        let mut builder = ModelBuilder::new();
        let mut root = builder.silent();
        for _ in 1..MAX_DEPTH {
            let leaf = builder.activity("a");
            root = builder.parallel(&[leaf, root]).unwrap();
        }
        let file = builder.finish(root).unwrap().to_json();
        assert!(file.len() < 300 * MAX_DEPTH);
        assert_eq!(
            Model::from_json(file.as_bytes()).unwrap().depth(),
            MAX_DEPTH
        );
        let error = read(&"{'nodes': [".repeat(MAX_DEPTH + 1)).unwrap_err();
        assert!(error.message().contains("nested") && error.to_string().len() < 300);
    };
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn a_cost_may_be_a_string_as_ebi_writes_it() {
    let cost = |text: &str| {
        let file = format!(
            r#"{{"format": "powl-json", "format_version": "1.0",
                "model": {{"type": "activity", "label": "a", "attributes": {{"cost": "{text}"}}}}}}"#
        );
        Model::from_json(file.as_bytes())
            .ok()?
            .root()
            .attributes()?
            .cost
    };
    assert_eq!(["2.5", "5/2", "25e-1"].map(cost), [Some(2.5); 3]);
    assert_eq!(["", "x", "-1", "1/0", "NaN", "1/inf"].map(cost), [None; 6]);
}

#[test]
fn caveats_pass_through_a_file_beside_the_description() {
    use wf2powl_net::{Caveat, CaveatKind};

    let mut builder = ModelBuilder::new();
    let leaf = builder.leaf("a", Some("a"));
    builder.mark_approximate(leaf);
    let mut model = builder.finish(leaf).unwrap();
    let odd_ids = ["a b", "100%20", "x): y", "two\nlines"];
    model.metadata_mut().caveats = vec![
        Caveat::new(CaveatKind::Signal, "first (of two): ]\nend").about(odd_ids),
        Caveat::new(CaveatKind::AdHoc, ""),
    ];
    for description in [
        None,
        Some(""),
        Some("ours\n[wf2powl caveat: unknown (): text]"),
    ] {
        model.metadata_mut().description = description.map(str::to_owned);
        assert_eq!(Model::from_json(model.to_json().as_bytes()).unwrap(), model);
    }
    assert_eq!(model.caveats()[2].kind(), CaveatKind::Approximation);
}
