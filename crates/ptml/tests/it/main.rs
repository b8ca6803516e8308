//! Reading each operator, refusals, and round trips.

use wf2powl_model::{Model, ModelBuilder};
use wf2powl_ptml::{Error, ErrorKind, ReadOptions, Reading, WriteError, read, write};
use wf2powl_testkit::{brute, random_model};

/// A tree from its nodes in preorder: `xor/2` is an operator with two children, `_` is silent, and
/// another word is a task.
fn tree(short: &str) -> Result<Model, Error> {
    file(&elements(short))
}

fn elements(short: &str) -> String {
    let (mut nodes, mut edges, mut parents) = (String::new(), String::new(), Vec::new());
    for (id, word) in short.split(' ').enumerate() {
        if let Some(parent) = parents.pop() {
            edges += &format!("<parentsNode id='e{id}' sourceId='{parent}' targetId='{id}'/>");
        }
        let leaf = if word == "_" {
            "automaticTask"
        } else {
            "manualTask"
        };
        let (element, children) = word.split_once('/').unwrap_or((leaf, "0"));
        nodes += &format!("<{element} id='{id}' name=' {word} '/>");
        parents.extend(vec![id; children.parse().unwrap()]);
    }
    edges + &nodes
}

fn file(content: &str) -> Result<Model, Error> {
    Ok(reading(content)?.model)
}

fn reading(content: &str) -> Result<Reading, Error> {
    let file = format!("<ptml><processTree root='0'>{content}</processTree></ptml>");
    read(file.as_bytes(), &ReadOptions::default())
}

fn traces(model: &Model) -> Vec<String> {
    brute::traces(&model.to_net(), 5)
        .iter()
        .map(|trace| trace.concat())
        .collect()
}

fn round_trip(model: &Model) -> Result<Model, WriteError> {
    let mut file = Vec::new();
    write(model, &mut file)?;
    Ok(read(&file, &ReadOptions::default()).unwrap().model)
}

#[test]
fn each_operator_has_its_language() {
    for (short, expected) in [
        ("a", "a"),
        ("sequence/3 c a b", "cab"),
        ("xor/3 a _ and/2 b c", "|a|bc|cb"),
        ("xorLoop/2 a b", "a|aba|ababa"),
        ("xorLoop/3 a b _", "a|aba|ababa"),
        ("xorLoop/3 a b c", "abac|ac"),
        ("def/2 timeOut/1 a message/1 b", "a|b"),
        (
            "xorLoop/4 a b _ d",
            "a|aa|aaa|aaaa|aaaaa|aaaba|aaada|aaba|aabaa|aada|aadaa|aba|abaa|abaaa|ababa|abada|ada|adaa|adaaa|adaba|adada",
        ),
        ("deferredChoice/2 timeOutEvent/1 a messageEvent/1 b", "a|b"),
        (
            "deferredLoop/3 a messageEvent/1 b timeOutEvent/1 c",
            "abac|ac",
        ),
        ("interleaved/2 a xor/2 b _", "a|ab|ba"),
        (
            "interleaved/3 a b sequence/2 c d",
            "abcd|acdb|bacd|bcda|cdab|cdba",
        ),
        ("interleaved/2 a xorLoop/2 b c", "ab|abcb|ba|bcba"),
        ("or/1 a", "a"),
        ("or/2 a sequence/2 b c", "a|abc|bac|bc|bca"),
        ("or/2 _ a", "|a"),
    ] {
        assert_eq!(traces(&tree(short).unwrap()).join("|"), expected, "{short}");
    }
}

#[test]
fn or_is_any_non_empty_set_of_children_in_any_order() {
    let model = tree("or/5 a b c d e").unwrap();
    let all = traces(&model);
    assert_eq!(all.len(), 5 + 20 + 60 + 120 + 120);
    assert!(
        all.iter()
            .all(|trace| !trace.is_empty() && trace.chars().all(|c| trace.matches(c).count() == 1))
    );
    assert!(
        model
            .nodes()
            .all(|node| node.is_copy() == node.label().is_some())
    );
    let nested = "or/2 a ".repeat(40) + "b";
    assert_eq!(tree(&nested).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn interleaved_children_are_copied_only_if_they_could_overlap() {
    let steps = tree(&format!("interleaved/40{}", " a".repeat(40))).unwrap();
    assert_eq!(steps.activity_count(), 40);
    let pairs = |n| tree(&format!("interleaved/{n}{}", " sequence/2 a b".repeat(n)));
    assert_eq!(pairs(4).unwrap().activity_count(), 2 * 4 * 8);
    for n in [15, 19, 70] {
        assert_eq!(pairs(n).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn what_tools_read_differently_or_needs_copies_gets_a_warning() {
    for (short, expected) in [
        ("xorLoop/3 a b c", Some("pm4py means a second way")),
        ("xorLoop/3 a b _", None),
        ("xorLoop/4 a b c d", None),
        ("or/2 a b", Some("no \"or\"")),
        ("interleaved/2 a and/2 b c", Some("no \"interleaved\"")),
        ("interleaved/2 a b", None),
    ] {
        let warnings = reading(&elements(short)).unwrap().warnings;
        assert_eq!(warnings.len(), usize::from(expected.is_some()), "{short}");
        for (warning, words) in warnings.iter().zip(expected) {
            assert!(warning.to_string().contains(words), "{warning}");
        }
    }
}

#[test]
fn equal_leaves_may_share_an_id() {
    let with = |second: &str| {
        file(&format!(
            "<sequence id='0'/><xor id='x'/><manualTask id='b' name='b'/>\
             <manualTask id='a' name='a'/><manualTask id='a' name='{second}'/>\
             <parentsNode sourceId='0' targetId='a'/><parentsNode sourceId='0' targetId='x'/>\
             <parentsNode sourceId='x' targetId='b'/><parentsNode sourceId='x' targetId='a'/>"
        ))
    };
    assert_eq!(traces(&with("a").unwrap()), ["aa", "ab"]);
    assert!(with("c").unwrap_err().message().ends_with("repeats an id"));
}

#[test]
fn what_is_no_tree_is_refused() {
    let edge = |parent, child| format!("<parentsNode sourceId='{parent}' targetId='{child}'/>");
    let two = "<xor id='0'/><manualTask id='1' name='a'/>";
    for (result, cause) in [
        (tree("xorLoop/1 a"), "cannot have 1 children"),
        (tree("xor/0"), "cannot have 0 children"),
        (tree("manualTask/1 a"), "cannot have 1 children"),
        (tree("placeHolder/2 a b"), "is not supported"),
        (file(two), "is not below the root"),
        (file(&(edge(0, 1) + &edge(0, 1) + two)), "two parents"),
        (
            file(&(edge(0, 1) + &edge(1, 0) + two)),
            "is the root, but has a parent",
        ),
        (file(&(edge(0, 2) + two)), "no node has the id \"2\""),
        (file(&two.repeat(2)), "repeats an id"),
    ] {
        let error = result.unwrap_err();
        assert!(
            error.message().contains(cause) && error.location().is_some(),
            "{error}"
        );
    }
}

#[test]
fn generated_models_keep_their_language_where_they_fit() {
    let mut fitting = 0;
    let mut decided = 0;
    for seed in 0..1000 {
        let model = random_model(seed, 1 + seed as usize % 9);
        match round_trip(&model) {
            Ok(again) => {
                let same = brute::same_language(&model.to_net(), &again.to_net());
                assert_ne!(same, Some(false), "{model}");
                fitting += 1;
                decided += usize::from(same.is_some());
            }
            Err(error) => assert!(matches!(error, WriteError::NotATree(_))),
        }
    }
    assert!((500..1000).contains(&fitting), "{fitting}");
    assert!(100 * decided >= 99 * fitting, "{decided} of {fitting}");
}

#[test]
fn a_label_stays_text_or_is_refused() {
    let leaf = |label| {
        let mut builder = ModelBuilder::new();
        let root = builder.activity(label);
        round_trip(&builder.finish(root).unwrap())
    };
    assert_eq!(
        leaf("\"é\"\n<&>").unwrap().root().label(),
        Some("\"é\"\n<&>")
    );
    assert!(matches!(leaf("\u{1}"), Err(WriteError::Io(_))));
}

#[test]
fn deep_trees_need_no_stack() {
    let test = || {
        let model = tree(&("and/2 a xor/2 b ".repeat(5000) + "c")).unwrap();
        assert_eq!(round_trip(&model).unwrap().depth(), 10_001);
    };
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}
