use wf2powl::Unnamed;
use wf2powl_testkit::brute;

use super::*;

/// An EPML file of chains such as `a>and1>b`. A name of one letter is an event.
pub(in crate::eval) fn epml(chains: &str) -> Vec<u8> {
    let mut nodes = Vec::from_iter(chains.split([' ', '>']));
    nodes.sort_unstable();
    nodes.dedup();
    let mut text = String::from("<epml><epc name='e'>");
    for node in nodes {
        text += &match node.trim_end_matches(char::is_numeric) {
            kind @ ("and" | "or" | "xor") => format!("<{kind} id='{node}'/>"),
            _ => format!("<event id='{node}'><name>\n{node}</name></event>"),
        };
    }
    for chain in chains.split(' ') {
        for (from, to) in chain.split('>').zip(chain.split('>').skip(1)) {
            text += &format!("<arc><flow source='{from}' target='{to}'/></arc>");
        }
    }
    (text + "</epc></epml>").into_bytes()
}

fn rebuilt(bytes: Vec<u8>) -> Result<Vec<ModelFile>> {
    let name = "x.epml".to_owned();
    rebuild(&ModelFile { name, bytes })
}

/// The name and the traces of each net.
fn languages(chains: &str) -> Vec<String> {
    let language = |file: &ModelFile| {
        let traces = brute::traces(file.read(Unnamed::Id).unwrap().workflow_net().unwrap(), 9);
        let traces = Vec::from_iter(traces.iter().map(|trace| trace.concat()));
        format!("{} {}", file.name, traces.join("|"))
    };
    let nets = rebuilt(epml(chains)).unwrap();
    nets.iter().map(language).collect()
}

#[test]
fn each_component_of_several_nodes_is_a_net() {
    assert_eq!(languages("a>b z"), ["e.pnml ab"]);
    assert_eq!(languages("a>b c>d"), ["e.0.pnml ab", "e.1.pnml cd"]);
}

#[test]
fn starts_and_ends_get_the_connector_that_ties_them() {
    assert_eq!(languages("a>xor>c b>xor"), ["e.pnml ac|bc"]);
    assert_eq!(languages("a>or>b or>c"), ["e.pnml abc|acb"]);
    assert_eq!(
        languages("a>xor>and>d b>xor c>and"),
        ["e.pnml acd|bcd|cad|cbd"]
    );
}

#[test]
fn what_the_rule_cannot_mend_is_dropped() {
    // A start whose branch also holds an end.
    assert!(languages("a>xor1>xor2>c xor1>d b>xor2").is_empty());
    // Two starts that cross before their branch meets a third.
    let crossing = "a>and1>and3>and5>d b>and2>and4>and5 and1>and4 and2>and3 c>and5";
    assert!(languages(crossing).is_empty());
    // A deadlock.
    assert!(languages("a>xor>b>and>d xor>c>and").is_empty());
}

#[test]
fn a_bad_file_is_named_with_its_cause() {
    let error = |text: &str| format!("{:#}", rebuilt(text.into()).err().unwrap());
    assert_eq!(error("<pnml/>"), "x.epml: it holds no EPC");
    assert_eq!(
        error("<epml><epc name='e'><arc><flow source='7'/></arc></epc></epml>"),
        r#"x.epml: the EPC e: an arc's source "7" is no node"#
    );
}
