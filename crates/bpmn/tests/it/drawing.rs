//! The user's own diagram: its planes, and its coloured copy.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node};
use wf2powl_bpmn::{Marks, coloured, planes};
use wf2powl_layout::diagram::{Bounds, Symbol, SymbolKind};
use wf2powl_testkit::bpmn::random_diagram;

const BIOC: &str = "http://bpmn.io/schema/bpmn/biocolor/1.0";
const NOTE: &str = "wf2powl_diagnosis";

const DRAWN: &str = r##"<?xml version="1.0" encoding="UTF-8"?>
<b:definitions xmlns:b="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:d="urn:di"
    xmlns:old="http://bpmn.io/schema/bpmn/biocolor/1.0">
  <!-- kept -->
  <b:process id="p">
    <b:task id="pay" name="Payé"/>
    <b:subProcess id="ship" name="Ship"><b:task id="pack" name="Pack"/></b:subProcess>
    <b:sequenceFlow id="f" sourceRef="pay" targetRef="ship"/>
  </b:process>
  <d:BPMNDiagram><d:BPMNPlane bpmnElement="p">
    <d:BPMNShape bpmnElement="pay"><d:Bounds x="-10.4" y="20" width="100" height="80"/></d:BPMNShape>
    <d:BPMNShape bpmnElement="ship" old:stroke='#123456' ><d:Bounds x="200" y="20" width="100" height="80"/></d:BPMNShape>
    <d:BPMNEdge bpmnElement="f"><d:waypoint x="90" y="60"/><d:waypoint x="200" y="60"/></d:BPMNEdge>
  </d:BPMNPlane></d:BPMNDiagram>
</b:definitions>"##;

fn blaming(id: &str) -> Marks {
    let mut marks = Marks::default();
    marks.cause = "<it> & \u{1} fails".to_owned();
    marks.culprits.insert(id.to_owned());
    marks.passed.insert("f".to_owned());
    marks
}

/// The outline of each element that has a colour.
fn strokes(xml: &str) -> BTreeMap<String, String> {
    let document = Document::parse(xml).unwrap();
    let stroke = |node: Node<'_, '_>| {
        let stroke = node.attribute((BIOC, "stroke"))?;
        Some((node.attribute("bpmnElement")?.into(), stroke.into()))
    };
    document.descendants().filter_map(stroke).collect()
}

#[test]
fn the_authors_coordinates_are_kept() {
    let [plane] = &planes(DRAWN.as_bytes(), &blaming("pay")).unwrap()[..] else {
        panic!("one canvas shows it all");
    };
    let corners = plane.symbols.iter().map(|it| (&*it.id, it.bounds.x));
    assert!(corners.eq([("pay", -10), ("ship", 200)]));
    assert_eq!(plane.connections[0].route.len(), 2);
    assert!(!plane.is_laid_out);
}

#[test]
fn a_collapsed_subprocess_is_opened_if_the_fault_is_inside() {
    let [outer, inner] = &planes(DRAWN.as_bytes(), &blaming("pack")).unwrap()[..] else {
        panic!("the subprocess needs a canvas");
    };
    assert!(!outer.is_laid_out && inner.is_laid_out);
    assert_eq!(inner.heading, "Inside the subprocess \"Ship\"");
    assert_eq!(inner.symbols[0].id, "pack");
}

#[test]
fn a_copy_has_only_our_colours_and_keeps_the_rest() {
    let copy = coloured(DRAWN.as_bytes(), &blaming("pay")).unwrap();
    assert!(strokes(&copy).keys().eq(["f", "pay"]), "{copy}");
    assert!(copy.contains("&lt;it") && !copy.contains("#123456"));
    let is_touched = |line: &&str| line.contains("BPMN") || line.contains("xmlns");
    for line in DRAWN.lines().filter(|line| !is_touched(line)) {
        assert!(copy.contains(line.trim()), "{line}");
    }
}

#[test]
fn checking_a_copy_replaces_the_earlier_marks() {
    let first = coloured(DRAWN.as_bytes(), &blaming("pay")).unwrap();
    let second = coloured(first.as_bytes(), &blaming("ship")).unwrap();
    assert!(strokes(&second).keys().eq(["f", "ship"]));
    assert_eq!(second.matches(NOTE).count(), first.matches(NOTE).count());
    let drawn = &planes(first.as_bytes(), &blaming("ship")).unwrap()[0];
    assert!(drawn.symbols.iter().all(|symbol| symbol.id != NOTE));
}

#[test]
fn a_copy_is_in_utf8_and_says_so() {
    let text = DRAWN.replace("UTF-8", "UTF-16");
    let bytes = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let copy = coloured(&bytes, &blaming("pay")).unwrap();
    assert!(copy.contains(r#"encoding="UTF-8""#) && copy.contains("Payé"));
}

#[test]
fn a_damaged_declaration_is_replaced() {
    let text = DRAWN.replace(r#"encoding="UTF-8""#, r#"encoding<ïTF-8""#);
    let bytes = Vec::from_iter(text.chars().map(|it| u8::try_from(it).unwrap_or(b'?')));
    let copy = coloured(&bytes, &blaming("pay")).unwrap();
    assert!(
        copy.starts_with(r#"<?xml version="1.0" encoding="UTF-8"?>"#),
        "{copy}"
    );
}

#[test]
fn the_note_finds_room_in_an_empty_element() {
    let file = DRAWN.replace("<!-- kept -->", r#"<b:collaboration id="c"/>"#);
    let file = file.replace(r#"bpmnElement="p""#, r#"bpmnElement="c""#);
    let copy = coloured(file.as_bytes(), &blaming("pay")).unwrap();
    let document = Document::parse(&copy).unwrap();
    let note = (document.descendants()).find(|node| node.attribute("id") == Some(NOTE));
    assert_eq!(note.unwrap().parent().unwrap().attribute("id"), Some("c"));
}

#[test]
fn a_file_without_coordinates_is_laid_out_whole() {
    for seed in 0..150 {
        let file = random_diagram(seed, 10).to_string();
        let document = Document::parse(&file).unwrap();
        let [plane] = &planes(file.as_bytes(), &Marks::default()).unwrap()[..] else {
            panic!("seed {seed}: one canvas shows it all");
        };
        let symbols = BTreeMap::from_iter(plane.symbols.iter().map(|it| (&*it.id, it)));
        let arrows = BTreeMap::from_iter(plane.connections.iter().map(|it| (&*it.id, it)));
        for element in document.descendants() {
            let Some(id) = element.attribute("id") else {
                continue;
            };
            let end = |name| symbols[element.attribute(name).unwrap()].bounds;
            match element.tag_name().name() {
                "collaboration" | "process" | "error" | "escalation" | "association" => {}
                "sequenceFlow" | "messageFlow" => {
                    let route = &arrows[id].route;
                    let at = |index: usize| Bounds::at(route[index], 0, 0);
                    assert!(holds(end("sourceRef"), at(0)), "{seed}: {id}");
                    assert!(holds(end("targetRef"), at(route.len() - 1)), "{seed}: {id}");
                }
                _ => assert_apart(element, &symbols, seed),
            }
        }

        // The copy has these coordinates, so it is drawn from them.
        let copy = coloured(file.as_bytes(), &Marks::default()).unwrap();
        let again = &planes(copy.as_bytes(), &Marks::default()).unwrap()[0];
        let places = |symbols: &[Symbol]| {
            BTreeSet::from_iter(
                symbols
                    .iter()
                    .map(|it| format!("{} {:?}", it.id, it.bounds)),
            )
        };
        assert_eq!(places(&again.symbols), places(&plane.symbols), "{seed}");
        assert!(plane.is_laid_out && !again.is_laid_out);
    }
}

/// A shape lies inside its subprocess, and overlaps no sibling but the activity that it is on.
fn assert_apart(element: Node<'_, '_>, symbols: &BTreeMap<&str, &Symbol>, seed: u64) {
    let symbol = |node: Node<'_, '_>| symbols.get(node.attribute("id")?).copied();
    let own = symbol(element).unwrap();
    if let Some(outer) = element.parent().and_then(symbol) {
        assert_eq!(outer.kind, SymbolKind::Subprocess);
        assert!(holds(outer.bounds, own.bounds), "{seed}: {}", own.id);
    }
    for sibling in element.next_siblings().skip(1) {
        let Some(other) = symbol(sibling) else {
            continue;
        };
        let (a, b) = (own.bounds, other.bounds);
        let overlaps = a.x < b.right() && b.x < a.right() && a.y < b.bottom() && b.y < a.bottom();
        let is_attached = sibling.attribute("attachedToRef") == Some(&own.id);
        assert_eq!(overlaps, is_attached, "{seed}: {} and {}", own.id, other.id);
    }
}

fn holds(outer: Bounds, inner: Bounds) -> bool {
    outer.union(inner) == outer
}
