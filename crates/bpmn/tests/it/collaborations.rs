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
    check(&["a", repeats, "c"], "a>b b>c", "abbc|abc");
}

#[test]
fn a_message_starts_its_pool_at_most_once() {
    check(&["S>X>a X>b", "S2>c"], "a>S2", "ac|b");
    check(&["a>b", "S>c"], "a>S b>S", "abc|acb");
    check(&["S>X>a X>b", "S2>c S3>d"], "a>S2 b>S3", "ac|bd");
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
