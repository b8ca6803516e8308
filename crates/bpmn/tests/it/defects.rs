//! What is refused, and in which words.

use wf2powl_bpmn::ErrorKind::{Invalid, NotWorkflowNet, Unsupported};
use wf2powl_bpmn::{ReadOptions, read};

use crate::{check_file, check_warned, collaboration, event, process, read_process};

#[test]
fn what_has_no_meaning_is_refused_by_id() {
    let sub = "<subProcess id='s'>\nb\n</subProcess>\nS>s>E\n";
    let link = event("intermediateThrowEvent", "x", "", "link name='l'");
    for (short, kind, cause) in [
        (
            "<complexGateway id='g'/>\nS>g>E",
            Unsupported,
            "complex gateway g",
        ),
        (
            "<task id='a' startQuantity='2'/>",
            Unsupported,
            "several tokens",
        ),
        (
            &format!("{sub}b>E"),
            Invalid,
            "b-E from \"b\" to the end event \"E\" crosses the border",
        ),
        (
            "a\n<sequenceFlow id='f' sourceRef='a' targetRef='z'/>",
            Invalid,
            "f out of \"a\" dangles",
        ),
        ("<task id='a'/><task id='a'/>", Invalid, "repeated id"),
        ("S>a>E>b", Invalid, "leaves an end event"),
        ("S>a>S2>b", Invalid, "enters a start event"),
        (
            "<boundaryEvent id='x' attachedToRef='S'/>\nS>a x>b",
            Invalid,
            "attached to no activity",
        ),
        (&format!("{link}S>x"), Invalid, "that no event"),
        (
            "S>a>E X>b>c",
            NotWorkflowNet,
            "from a start to exclusive gateway \"X\" (X)",
        ),
        (
            "S>a>E b>c>b",
            NotWorkflowNet,
            "from a start to task \"b\" (b)",
        ),
        ("S>a>b>a", NotWorkflowNet, "no flow leads out of the loop"),
    ] {
        let error = read_process(short).unwrap_err();
        assert!(
            error.kind() == kind && error.message().contains(cause),
            "{short}: {error}"
        );
        assert!(!error.message().contains("things to mend"), "{error}");
        assert!(error.hint().is_some());
    }
}

#[test]
fn an_arrow_without_ends_and_a_loose_message_flow_are_ignored() {
    check_warned("a\n<sequenceFlow id='f'/>", "a", "neither end");
    let warnings = check_file(&collaboration(&["a", "b"], "a>"), "ab|ba");
    assert!(matches!(&warnings[..], [only] if only.contains("not attached at both ends")));
}

#[test]
fn one_message_lists_all_defects_with_the_nearest_shapes() {
    let shape = |id, x| {
        format!(
            "<BPMNShape bpmnElement='{id}'><Bounds x='{x}' y='0' width='80' height='40'/></BPMNShape>"
        )
    };
    let edge = |id, from, to| {
        format!(
            "<BPMNEdge bpmnElement='{id}'><waypoint x='{from}' y='20'/><waypoint x='{to}' y='20'/></BPMNEdge>"
        )
    };
    let plane = [
        shape("a", 0),
        shape("X", 200),
        shape("c", 400),
        edge("f", 80, 190),
        edge("g", 290, 400),
    ];
    let short =
        "S>a X>b c>E P>d\n<sequenceFlow id='f' sourceRef='a'/><sequenceFlow id='g' targetRef='c'/>";
    let drawn = format!(
        "<BPMNDiagram><BPMNPlane>{}</BPMNPlane></BPMNDiagram></b:def",
        plane.concat()
    );
    let file = process(short).replace("</b:def", &drawn);
    assert_eq!(
        read(file.as_bytes(), &ReadOptions::default())
            .unwrap_err()
            .message(),
        "3 things to mend: \
         (1) sequence flow f out of \"a\" dangles: it ends at no shape, nearest to the exclusive gateway \"X\"; \
         (2) sequence flow g into \"c\" dangles: it starts at no shape, nearest to the exclusive gateway \"X\"; \
         (3) no sequence flow leads from a start to parallel gateway \"P\" (P)"
    );
}

#[test]
fn a_sequence_flow_cannot_leave_its_pool() {
    let file = collaboration(
        &["a\n<sequenceFlow id='f' sourceRef='a' targetRef='b'/>", "b"],
        "",
    );
    let mut options = ReadOptions::default();
    let error = read(file.as_bytes(), &options).unwrap_err();
    assert!(
        error.message().contains("crosses the border of a pool"),
        "{error}"
    );
    options.select = Some("A".to_owned());
    let error = read(file.as_bytes(), &options).unwrap_err();
    assert!(
        error
            .message()
            .contains("ends in another pool, at task \"b\""),
        "{error}"
    );
}
