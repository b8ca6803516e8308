//! Pools, lanes and messages.

use wf2powl_bpmn::{Diagram, DiagramOptions, ErrorKind, Messages, ReadOptions, read};
use wf2powl_model::ModelBuilder;

use crate::{MAX_STATES, check_file, collaboration, diagram, language, traces, xml};

#[track_caller]
fn check(pools: &[&str], messages: &str, expected: &str) {
    assert_eq!(
        check_file(&collaboration(pools, messages), expected),
        [""; 0]
    );
}

#[test]
fn a_message_orders_its_sender_before_its_reader() {
    check(&["a", "b"], "", "ab|ba");
    check(&["a>c", "b"], "a>b", "abc|acb");
    check(&["a", "b", "c"], "a>b a>c", "abc|acb");
    // One message on any of the flows is enough, and the other one is dropped.
    check(&["a", "b", "c"], "a>c b>c", "abc|acb|bac|bca");
    check(&["a", "b"], "a>poolB poolB>a", "ab|ba");
    let sub = "<subProcess id='s'>\nb>c\n</subProcess>";
    check(&["a", sub, "d"], "a>s s>d", "abcd");
}

#[test]
fn a_task_may_send_a_request_and_wait_for_the_reply() {
    check(&["a>d", "S>b>c"], "a>S c>a", "abcd");
    check(&["a", "b", "c"], "a>b b>c", "abc");
    let repeats = "<task id='b' name='b'><standardLoopCharacteristics/></task>";
    let warnings = check_file(&collaboration(&["a", repeats, "c"], "a>b b>c"), "abbc|abc");
    assert!(warnings[0].contains("not in each round"));
}

#[test]
fn a_loop_turns_no_server_into_a_client() {
    let once = diagram(&collaboration(&["S>X>a>c>X2>E X2>X", "b"], "a>b b>c"));
    assert_eq!(traces(&once.complete_runs(MAX_STATES).unwrap().net), "abc");
    check(&["S>X>a>X2>E X2>X", "S2>b>c"], "a>S2 c>a", "abc");
}

#[test]
fn a_reply_may_come_from_anything_that_the_request_sets_off() {
    let order = |service: &str| {
        let diagram = diagram(&collaboration(&["a>c", service], "a>S b>a"));
        assert!(
            diagram
                .caveats()
                .iter()
                .all(|it| it.kind().name() != "message-order")
        );
        traces(&diagram.complete_runs(MAX_STATES).unwrap().net)
    };
    assert_eq!(order("S>E b"), "abc");
    assert_eq!(
        order("S>E\n<subProcess id='h' triggeredByEvent='true'>\nS2>b\n</subProcess>"),
        "abc"
    );
    let undoes =
        crate::compensation::undo("d", "b") + &crate::event("endEvent", "x", "", "compensate");
    assert_eq!(order(&(undoes + "S>d>x")), "adbc");
    // The throw is there from the start, but the handler needs `d`, which needs the request.
    let undoes =
        crate::compensation::undo("d", "b") + &crate::event("endEvent", "x", "", "compensate");
    let early = diagram(&collaboration(&["a>c", &(undoes + "S>P>d P>x")], "a>d b>a"));
    assert_eq!(
        traces(&early.complete_runs(MAX_STATES).unwrap().net),
        "adbc"
    );
}

#[test]
fn a_task_whose_order_is_open_gets_a_caveat() {
    let caveats = |pools: &[&str], messages| {
        let diagram = diagram(&collaboration(pools, messages));
        let all = diagram.caveats().iter();
        Vec::from_iter(all.map(|it| (it.kind().name(), it.elements().join(" "))))
    };
    assert_eq!(
        caveats(&["a", "b"], "a>b b>a"),
        [("message-order", "a b".into())]
    );
    // `d` could be the reply to `b`, but `a` has a message for it before that.
    let (pools, messages) = (["a>c>d", "b"], "a>b b>c d>b");
    assert_eq!(caveats(&pools, messages), [("message-order", "b".into())]);
    check_file(&collaboration(&pools, messages), "abcd");
    // The reply lies behind the exit of a loop, which a timer can take before any request.
    let server = "<eventBasedGateway id='g'/>\nS>X>g>b>X g>c";
    assert_eq!(
        caveats(&["a", server], "a>b c>a"),
        [("message-order", "a".into())]
    );
    // Two requests at once do not wait for each other.
    assert_eq!(caveats(&["a", "b", "c>d", "e>f"], "a>c d>a b>e f>b"), []);
}

#[test]
fn a_reader_behind_an_unsafe_merge_gets_every_message() {
    let file = collaboration(&["S>X>a>X2>E X2>X", "S2>P>X3>b P>X3"], "a>b");
    let runs = diagram(&file).complete_runs(MAX_STATES).unwrap();
    assert_eq!(traces(&runs.net), "aabb|abab");
    // In a safe pool one message is still as good as many, whatever merges it has.
    let safe = "S2>P>X3>X4>P2>b X3>X5>X4 P>P2";
    check(
        &["S>X>a>X2>E X2>X", safe],
        "a>b",
        "aaab|aab|aaba|ab|aba|abaa",
    );
}

#[test]
fn an_event_waits_for_all_of_its_triggers_or_for_any() {
    let event = |is_parallel: bool, second: &str| {
        format!(
            "<intermediateCatchEvent id='w' parallelMultiple='{is_parallel}'>\
             <messageEventDefinition/><{second}EventDefinition/></intermediateCatchEvent>\nS>w>c"
        )
    };
    check(&["a", "b", &event(true, "message")], "a>w b>w", "abc|bac");
    check(&["a>b", &event(false, "message")], "a>w b>w", "abc|acb");
    check(&["a", &event(true, "timer")], "a>w", "ac");
    check(&["a", &event(false, "timer")], "a>w", "ac|ca");

    let three = collaboration(&["a>b>d", &event(true, "message")], "a>w b>w d>w");
    let error = read(three.as_bytes(), &ReadOptions::default()).unwrap_err();
    assert!(error.message().contains("more message flows"), "{error}");
}

#[test]
fn a_called_process_is_read_if_it_is_a_pool_and_named_if_not() {
    let calls = "<callActivity id='a' name='a' calledElement='pB'/>";
    let warnings = check_file(&collaboration(&[calls, "S>b"], "a>S"), "ab");
    assert!(warnings[0].contains("as a pool like any other"));
    let apart = format!(
        "<definitions><process id='pA'>{calls}</process><process id='pB'>{}</process></definitions>",
        xml("b")
    );
    assert!(check_file(&apart, "a")[0].contains("without the process"));
}

#[test]
fn an_event_based_gateway_waits_for_the_first_message() {
    check(
        &["S>X>a X>b", "<eventBasedGateway id='g'/>\ng>c g>d"],
        "a>c b>d",
        "ac|bd",
    );
    // Reminders pile up, but one is as good as many.
    let reminds = "<eventBasedGateway id='g'/><intermediateCatchEvent id='yes'/>\nS>g>a>g g>yes";
    check(&[reminds, "b>c"], "a>b c>yes", "aabc|abac|abc|abca");
}

#[test]
fn a_boundary_event_ends_the_wait_for_a_message() {
    let waits = "<boundaryEvent id='x' attachedToRef='b'/>\nb x>c";
    check(&["S>X>a X>d", waits], "a>b", "ab|abc|bac|bca|bcd|bdc|dbc");
}

#[test]
fn a_decision_that_is_drawn_twice_has_complete_runs() {
    let diagram = diagram(&collaboration(&["S>X>a X>b", "S2>X2>c X2>d"], "a>c b>d"));
    assert!(diagram.sound_net(MAX_STATES).is_err() && diagram.has_sound_pools(MAX_STATES));
    let runs = diagram.complete_runs(MAX_STATES).unwrap();
    assert_eq!(
        (&*traces(&runs.net), runs.is_partial, runs.unused.len()),
        ("ac|bd", true, 0)
    );

    let faulty_pool = collaboration(&["a", "S>X>b>P X>c>P"], "a>b");
    assert!(!crate::diagram(&faulty_pool).has_sound_pools(MAX_STATES));
}

#[test]
fn messages_can_be_ignored_and_events_shown() {
    let file = collaboration(&["a>E", "S>b"], "a>S");
    let with = |messages, events| {
        let mut own = DiagramOptions::default();
        own.messages = messages;
        own.events = events;
        let diagram = Diagram::read(file.as_bytes(), &ReadOptions::default(), &own).unwrap();
        traces(&diagram.sound_net(MAX_STATES).unwrap())
    };
    assert_eq!(with(Messages::Ignore, false), "ab|ba");
    assert_eq!(with(Messages::Follow, true), "aESb|aSEb|aSbE");
}

#[test]
fn the_user_may_pick_one_pool() {
    let file = collaboration(&["a", "b"], "a>b");
    let pick = |file: &str, wanted: Option<&str>| {
        let mut options = ReadOptions::default();
        options.select = wanted.map(str::to_owned);
        read(file.as_bytes(), &options)
    };
    for (wanted, traces) in [("A", "a"), ("poolA", "a"), ("pA", "a"), ("2", "b")] {
        assert_eq!(language(pick(&file, Some(wanted))), (traces.to_owned(), 1));
    }
    let apart = format!(
        "<definitions><process id='p' name='Shop'>{}</process><process id='q'>{}</process>\
         <process id='empty'/></definitions>",
        xml("S>a>E"),
        xml("S>b>E")
    );
    let error = pick(&apart, None).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Selection);
    assert_eq!(
        error.message(),
        r#"the file holds 2 pools: 1. "Shop" (id "p"), 2. "q""#
    );
}

#[test]
fn nodes_outside_any_pool_belong_to_the_collaboration() {
    let outside = format!("<process id='q'>{}</process></definitions>", xml("b"));
    let file = collaboration(&["a"], "a>b").replace("</definitions>", &outside);
    check_file(&file, "ab");
}

#[test]
fn pools_are_resources_and_lanes_roles() {
    let lanes = "<laneSet><lane name='Sales'><flowNodeRef>a</flowNodeRef><flowNodeRef>s</flowNodeRef>\
                 <childLaneSet><lane name='Clerk'><flowNodeRef>a</flowNodeRef></lane></childLaneSet>\
                 </lane></laneSet>\n<subProcess id='s'>\nb\n</subProcess>\na>s";
    let diagram = diagram(&collaboration(&[lanes, "c"], ""));
    let mut builder = ModelBuilder::new();
    let leaves = ["a", "b", "c"].map(|id| builder.leaf(id, Some(id)));
    let root = builder.choice(&leaves).unwrap();
    let mut model = builder.finish(root).unwrap();
    diagram.assign_performers(&mut model);
    let found = model.nodes().filter_map(|leaf| leaf.attributes());
    assert_eq!(
        Vec::from_iter(found.map(|a| (a.resource.as_deref(), a.role.as_deref()))),
        [
            (Some("A"), Some("Clerk")),
            (Some("A"), Some("Sales")),
            (Some("B"), None)
        ]
    );
}
