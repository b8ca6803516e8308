//! One small diagram for each construct within a pool.

use crate::{check, check_warned, event, language, read_process};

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
fn any_inclusive_join() {
    check("S>P>a>O>d>E P>X>b>O X>c>O", "abd|acd|bad|cad");
    check(
        "S>O>a>O2>d>E O>b>O2 O>c>E2",
        "abcd|abd|abdc|acbd|acd|ad|adc|bacd|bad|badc|bcad|bcd|bd|bdc|c|cabd|cad|cbad|cbd",
    );
    // The join stops waiting when the other token turns away.
    check("S>P>a>O>c>E P>b>X>O X>E2", "abc|bac");
    check("S>O>a>X>E X>O", "a|aa|aaa|aaaa");
    // A token inside a subprocess is on its way too.
    check(
        "<subProcess id='s'>\nb\n</subProcess>\nS>P>a>O>c>E P>s>X>O X>E2",
        "abc|bac",
    );
}

#[test]
fn a_terminate_event_ends_its_own_scope() {
    check("S>P>a>T P>b>E", "a|ab|ba");
    check("S>P>a>T P>b>T", "a|ab|b|ba");
    check(
        "<subProcess id='s'>\nS2>P>a>T P>b\n</subProcess>\nS>s>c>E",
        "abc|ac|bac",
    );
    // The stuck token at the join is removed, though a path leads from it to the event.
    check("S>P>a>X>X2>T X>P2>X2 P>b>P2", "a|ab|ba");
}

#[test]
fn an_exception_goes_to_the_nearest_catcher_with_its_code_or_none() {
    let nested = |inner: &str, outer: &str| {
        let throw = event("endEvent", "x", "", "error errorRef='e1'");
        let inner = event("boundaryEvent", "i", "attachedToRef='t'", inner);
        let outer = event("boundaryEvent", "o", "attachedToRef='s'", outer);
        format!(
            "<subProcess id='s'>\n<subProcess id='t'>\n{throw}S3>a>X>x X>E3\n</subProcess>\n\
             {inner}S2>t>E2 i>b>E2\n</subProcess>\n{outer}S>s>E o>c>E"
        )
    };
    // One that nothing throws to can happen at any moment.
    check_warned(
        &nested("error", "error errorRef='e1'"),
        "a|ab|abc|ac|c",
        "a nearer event",
    );
    check(
        &nested("error errorRef='e2'", "error errorRef='e1'"),
        "a|ab|ac|b",
    );
    check(&nested("escalation", "error"), "a|ab|ac|b");

    let throw = event("endEvent", "x", "", "error");
    let uncaught = format!("<subProcess id='s'>\n{throw}S2>a>x\n</subProcess>\nS>P>s>E P>b>E");
    check_warned(&uncaught, "a|ab|ba", "nothing catches");
}

#[test]
fn an_escalation_may_leave_its_subprocess_running() {
    let escalation = |attributes: &str| {
        let throw = event("intermediateThrowEvent", "x", "", "escalation");
        let catch = event("boundaryEvent", "y", attributes, "escalation");
        format!("<subProcess id='s'>\n{throw}S2>a>X>x>b X>b\n</subProcess>\n{catch}S>s>E y>c>E")
    };
    check(&escalation("attachedToRef='s'"), "ab|ac");
    check(
        &escalation("attachedToRef='s' cancelActivity='false'"),
        "ab|abc|acb",
    );
    let uncaught = event("intermediateThrowEvent", "x", "", "escalation");
    check(&format!("{uncaught}S>a>x>b>E"), "ab");
}

#[test]
fn events_that_do_not_interrupt() {
    let beside = |timer: &str| {
        format!(
            "<boundaryEvent id='x' attachedToRef='a' cancelActivity='false'>\
             <timerEventDefinition>{timer}</timerEventDefinition></boundaryEvent>\nS>a>E x>b>c"
        )
    };
    check(&beside("<timeDuration>P2D</timeDuration>"), "a|abc|bac|bca");
    check(&beside("<timeCycle>R1/P2D</timeCycle>"), "a|abc|bac|bca");
    check_warned(
        &beside("<timeCycle>R/P2D</timeCycle>"),
        "a|abc|bac|bca",
        "any number of times",
    );
    let many = "<boundaryEvent id='x' attachedToRef='a' cancelActivity='0'/>\nS>a>E x>b";
    check_warned(many, "a|ab|ba|bab|bba|bbab|bbba", "any number of times");
}

#[test]
fn event_subprocesses() {
    let with = |attributes: &str, definition: &str, main: &str| {
        let start = event("startEvent", "y", attributes, definition);
        format!("<subProcess id='s' triggeredByEvent='true'>\n{start}y>c\n</subProcess>\n{main}")
    };
    check(&with("", "message", "S>a>b>E"), "ab|abc|ac|c");
    let throw = event("endEvent", "x", "", "error");
    check(
        &with("", "error", &format!("{throw}S>a>X>x X>b>E")),
        "ab|ac",
    );
    let beside = with("isInterrupting='false'", "message", "S>a>E");
    check_warned(
        &beside,
        "a|ac|acc|accc|ca|cac|cacc|cca|ccac|ccca",
        "any number of times",
    );
    check(
        "<subProcess id='s' name='s' triggeredByEvent='true'/>\nS>a>E",
        "a|as|s",
    );
}

#[test]
fn ad_hoc_subprocesses() {
    let lone = "<adHocSubProcess id='s'>\na\n</adHocSubProcess>\nS>s>c>E";
    check_warned(lone, "aaac|aac|ac|c", "ad hoc");
    let with_flow = "<adHocSubProcess id='s'>\na>b d\n</adHocSubProcess>\nS>s>c>E";
    check_warned(with_flow, "abc|abdc|adbc|c|dabc|dc|ddc|dddc", "ad hoc");
}

#[test]
fn a_catcher_behind_one_that_takes_everything_never_fires() {
    let error = |element, id, attributes| event(element, id, attributes, "error errorRef='e'");
    let outer = error("boundaryEvent", "x", "attachedToRef='s'") + "S>s x>d";
    let with = |inside: String| {
        crate::process(&format!(
            "<subProcess id='s'>\n{inside}\n</subProcess>\n{outer}"
        ))
    };
    let inner = error("boundaryEvent", "y", "attachedToRef='a'");
    let dead = crate::diagram(&with(format!("{inner}S2>a y>E")));
    let fault = dead.find_fault(crate::MAX_STATES).unwrap_err().to_string();
    assert!(fault.contains("further inside catches all"), "{fault}");
    // `b` may raise the error too, and nothing inside catches that.
    let warnings = crate::check_file(&with(format!("{inner}S2>a y>b")), "a|ab|abd|ad|d");
    assert!(warnings[0].contains("a nearer event"));
}

#[test]
fn a_subprocess_without_tasks_still_throws() {
    let fails = event("endEvent", "f", "", "error");
    let catches = event("boundaryEvent", "x", "attachedToRef='s'", "error");
    let with = |name| {
        format!("<subProcess id='s' {name}>\n{fails}S2>X>f X>E\n</subProcess>\n{catches}S>s>a x>b")
    };
    check(&with("name='s'"), "sa|sb");
    check_warned(&with(""), "sa|sb", "labelled with its id");
    let timer = event("boundaryEvent", "x", "attachedToRef='s'", "timer");
    let escalates = event("endEvent", "f", "", "escalation");
    let skips = "<standardLoopCharacteristics testBefore='true'/>";
    let short = format!(
        "<subProcess id='s' name='s'>{skips}\n{escalates}S2>f\n</subProcess>\n{timer}S>s x>b"
    );
    assert!(
        language(read_process(&short))
            .0
            .split('|')
            .any(|trace| trace == "b")
    );
}

#[test]
fn an_exception_in_an_inclusive_block_leaves_no_token_behind() {
    let throws = event("intermediateThrowEvent", "t", "", "escalation");
    let inside = format!("<inclusiveGateway id='O' default='O-O2'/>\n{throws}a>O>t>O2 O>O2");
    let catches = event("boundaryEvent", "x", "attachedToRef='s'", "escalation");
    let aborts = "<subProcess id='h' triggeredByEvent='true'>\nS2>c\n</subProcess>";
    let short = format!("<subProcess id='s'>\n{inside}\n</subProcess>\n{catches}{aborts}\nS>s x>b");
    check(&short, "a|ab|abc|ac|c");
}

#[test]
fn activities_without_an_incoming_flow_start_with_the_process() {
    check_warned("S>a>E b", "ab|ba", "without an incoming flow");
    check_warned("S>a S2>c b", "ab|ba|bc|cb", "without an incoming flow");
}

#[test]
fn conditions_count_on_flows_out_of_any_event() {
    check("S?>a S?>b", "a|ab|b|ba");
    check(
        "<boundaryEvent id='x' attachedToRef='a'/>\nS>a x?>b x>c",
        "a|abc|ac|acb",
    );
}
