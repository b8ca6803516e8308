use wf2powl_bpmn::ErrorKind::{Invalid, NotWorkflowNet, Selection, Unsupported};
use wf2powl_bpmn::{Error, ReadOptions, Reading, read};
use wf2powl_testkit::brute::{self, Verdict};

use crate::{read_process, xml};

/// The traces of up to four labels of a process that must be sound, and the number of warnings.
#[track_caller]
fn language(reading: Result<Reading, Error>) -> (String, usize) {
    let Reading { net, warnings, .. } = reading.unwrap();
    assert_eq!(brute::verdict(&net, 1000), Some(Verdict::Sound));
    assert!(net.places().all(|p| net.description(p).is_some()));
    assert!(net.transitions().all(|t| net.description(t).is_some()));
    let traces = brute::traces(&net, 4)
        .into_iter()
        .map(|trace| trace.concat());
    (traces.collect::<Vec<_>>().join("|"), warnings.len())
}

#[track_caller]
fn check(short: &str, traces: &str) {
    assert_eq!(
        language(read_process(short)),
        (traces.to_owned(), 0),
        "{short}"
    );
}

#[test]
fn gateways_and_implicit_splits_and_merges() {
    check("S>X>a>c>E X>b>c", "ac|bc");
    check("S>P>a>P2>c>E P>b>P2", "abc|bac");
    check("S>a>b>E a>c>E", "abc|acb");
    check("S>a>X>E X>b>a", "a|aba");
    check(
        "<eventBasedGateway id='g'/><intermediateCatchEvent id='m' name='M'/>\nS>g>m>a>E g>b>E",
        "a|b",
    );
    check(
        "<callActivity id='c' name=' Pay&#10;\t now '/>\nS>c>E",
        "Pay now",
    );
}

#[test]
fn several_or_no_start_and_end_events() {
    check("S>a>E S2>b>E2", "a|b");
    check("a b>c", "abc|bac|bca");
    check("S>X>a>E X>P>b>E2 P>c>E3", "a|bc|cb");
    check("S>X>a>E X>P>a P>b>E2", "a|ab|ba");
}

#[test]
fn conditional_and_default_flows() {
    let with_default = "<task id='a' name='a' default='a-c'/>\n";
    check(&format!("{with_default}S>a?>b>E a>c>E"), "ab|ac");
    check("S>a?>b>E a>c>E", "abc|ac|acb");
    check("S>a?>b>E a?>c>E", "ab|abc|ac|acb");
    check("S>a?>b>E", "ab");
    let implied = read_process(&format!("{with_default}S>a>b>E a>c>E"));
    assert_eq!(language(implied), ("ab|ac".to_owned(), 1));
}

#[test]
fn an_inclusive_join_closes_a_block() {
    check("S>O>a>O2>c>E O>b>O2", "abc|ac|bac|bc");
    check(
        "<inclusiveGateway id='O' default='O-O2'/>\nS>O>a>O2>E O>b>O2 O>O2",
        "|a|ab|b|ba",
    );
    check("S>P>a>O>c>E P>b>O", "abc|bac");
    check("S>X>a>O>c>E X>b>O", "ac|bc");
    check("S>a?>b>O>d>E a>c>O", "abcd|acbd|acd");
}

#[test]
fn loop_markers() {
    let marked = |marker: &str| {
        language(read_process(&format!(
            "<task id='a' name='a'>{marker}</task>\nS>X>a>b>E X>E"
        )))
    };
    assert_eq!(
        marked("<standardLoopCharacteristics/>"),
        ("|aaab|aab|ab".to_owned(), 0)
    );
    assert_eq!(
        marked("<standardLoopCharacteristics testBefore='true'/>"),
        ("|aaab|aab|ab|b".to_owned(), 0)
    );
    assert_eq!(
        marked("<multiInstanceLoopCharacteristics/>"),
        ("|aaab|aab|ab".to_owned(), 1)
    );
}

#[test]
fn links_boundary_events_and_terminate() {
    let link = |kind, id| {
        format!(
            "<intermediate{kind}Event id='{id}'><linkEventDefinition name='l'/></intermediate{kind}Event>\n"
        )
    };
    check(
        &format!(
            "{}{}S>a>out in>b>E",
            link("Throw", "out"),
            link("Catch", "in")
        ),
        "ab",
    );
    check(
        "<boundaryEvent id='late' attachedToRef='tns:a'/>\nS>a>b>E late>c>E",
        "ab|ac",
    );
    check("S>P>a>P2>X>c>T P>b>P2 X>E", "ab|abc|ba|bac");
}

#[test]
fn subprocesses() {
    check(
        "<subProcess id='s' name='s'>\nS2>E2\n</subProcess>\nS>s>E",
        "s",
    );
    check(
        "<subProcess id='s' name='s'>\na b\n</subProcess>\nS>s>c>E",
        "abc|bac",
    );
    check(
        "<subProcess id='s'><standardLoopCharacteristics/>\nS2>a>b>T\n</subProcess>\nS>s>E",
        "ab|abab",
    );
    let error = |element: &str, id: &str, error: &str| {
        format!(
            "<{element} id='{id}' attachedToRef='s'><errorEventDefinition errorRef='{error}'/></{element}>\n"
        )
    };
    let throws = error("endEvent", "e1", "x") + &error("endEvent", "e2", "y");
    let catches = error("boundaryEvent", "b1", "x") + &error("boundaryEvent", "b2", "");
    let inside = "S2>X>a>E2 X>b>e1 X>c>e2";
    check(
        &format!(
            "<subProcess id='s'>\n{throws}{inside}\n</subProcess>\n{catches}S>s>d>E b1>e>E b2>f>E"
        ),
        "ad|be|cf",
    );
}

#[test]
fn deep_subprocesses_need_no_stack() {
    let levels = String::from_iter((0..10_000).map(|i| format!("<subProcess id='s{i}'>")));
    let short = format!("{levels}\na>b\n{}", "</subProcess>".repeat(10_000));
    let test = move || {
        let net = read_process(&short).unwrap().net;
        assert_eq!(
            Vec::from_iter(net.transitions().filter_map(|t| net.label(t))),
            ["a", "b"]
        );
    };
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn the_user_picks_one_of_several_pools() {
    let file = format!(
        "<definitions><collaboration><participant id='pool' name='Shop' processRef='p'/><messageFlow/></collaboration>\
         <process id='p'>{}</process><process id='q'>{}</process><process id='empty'/></definitions>",
        xml("S>a>E"),
        xml("S>b>E")
    );
    let pick = |wanted: Option<&str>| {
        let mut options = ReadOptions::default();
        options.select = wanted.map(str::to_owned);
        read(file.as_bytes(), &options)
    };
    for (wanted, traces) in [("Shop", "a"), ("pool", "a"), ("p", "a"), ("q", "b")] {
        assert_eq!(language(pick(Some(wanted))), (traces.to_owned(), 1));
    }
    let error = pick(None).unwrap_err();
    assert_eq!(
        (error.kind(), error.message()),
        (
            Selection,
            r#"the file holds 2 pools: 1. "Shop" (id "p"), 2. "q""#
        )
    );
}

#[test]
fn a_long_id_is_shown_only_where_the_name_is_not_enough() {
    let id = |i| format!("sid-0123456789abcdef-{i}");
    let task = |(i, name)| format!("<task id='{}' name='{name}'/>\n", id(i));
    let tasks = String::from_iter([(1, "Pay"), (2, "Ship"), (3, "Ship")].map(task));
    let short = format!("{tasks}a>{}>{}>{}", id(1), id(2), id(3));
    let net = read_process(&short).unwrap().net;
    assert_eq!(
        Vec::from_iter(net.transitions().map(|t| net.describe(t))),
        [
            r#"task "Pay""#,
            r#"task "Ship" (sid-0123456789abcdef-2)"#,
            r#"task "Ship" (sid-0123456789abcdef-3)"#,
            r#"task "a" (a)"#
        ]
    );
    let flow = r#"the flow from task "a" (a) to task "Pay""#;
    assert!(net.places().any(|p| net.describe(p) == flow));
}

#[test]
fn what_has_no_exact_meaning_is_refused_by_id() {
    let sub = "<subProcess id='s'>\nb\n</subProcess>\nS>s>E\n";
    for (short, kind, cause) in [
        (
            "S>O>a>O2>E O>b>O2 O>c>E",
            Unsupported,
            "inclusive gateway \"O2\" (O2) joins",
        ),
        ("S>O>a>X>O2>E O>b>O2 X>E", Unsupported, "(O2) joins"),
        ("S>O>a>O2>E O2>b>O", Unsupported, "(O) joins"),
        (
            "S>P>a>T P>b>E",
            Unsupported,
            "(T) can cut off a parallel branch",
        ),
        (
            "S>P>a>T P>b>T",
            Unsupported,
            "(T) can cut off a parallel branch",
        ),
        (
            "<complexGateway id='g'/>\nS>g>E",
            Unsupported,
            "complex gateway g",
        ),
        (
            "<task id='a' isForCompensation='true'/>",
            Unsupported,
            "task a is for compensation",
        ),
        (
            "<task id='a' startQuantity='2'/>",
            Unsupported,
            "several tokens",
        ),
        (
            "<subProcess id='s' triggeredByEvent='true'/>",
            Unsupported,
            "event subprocess",
        ),
        (
            "<adHocSubProcess id='s'>\na\n</adHocSubProcess>",
            Unsupported,
            "s is ad hoc",
        ),
        (
            "<subProcess id='s'><multiInstanceLoopCharacteristics/>\na\n</subProcess>",
            Unsupported,
            "several instances",
        ),
        (
            "<boundaryEvent id='e' attachedToRef='a' cancelActivity='false'/>\na",
            Unsupported,
            "e does not interrupt",
        ),
        (
            &format!("{sub}<boundaryEvent id='e' attachedToRef='s'/>"),
            Unsupported,
            "e can cut off subprocess s",
        ),
        (
            "<subProcess id='s'><endEvent id='e'><errorEventDefinition/></endEvent>\na>e\n</subProcess>",
            Unsupported,
            "e throws an error that no",
        ),
        (&format!("{sub}b>E"), Invalid, "b-E crosses the border"),
        (
            "a\n<sequenceFlow id='f' sourceRef='a' targetRef='z'/>",
            Invalid,
            "f dangles",
        ),
        ("<task id='a'/><task id='a'/>", Invalid, "repeated id"),
        ("S>a>E b", NotWorkflowNet, "from a start to task \"b\" (b)"),
        ("S>a>b>a", NotWorkflowNet, "to an end from"),
    ] {
        let error = read_process(short).unwrap_err();
        assert!(
            error.kind() == kind && error.message().contains(cause),
            "{short}: {error}"
        );
        assert!(error.location().is_some() && error.hint().is_some());
    }
}
