//! Compensation, and the cancelling of transactions.

use crate::{check_warned, event, language, read_process};

/// A task with a compensation handler.
pub(crate) fn undo(task: &str, handler: &str) -> String {
    let attached = format!("attachedToRef='{task}'");
    event(
        "boundaryEvent",
        &format!("{task}-"),
        &attached,
        "compensate",
    ) + &format!(
        "<task id='{handler}' name='{handler}' isForCompensation='true'/>\
             <association sourceRef='{task}-' targetRef='{handler}'/>\n"
    )
}

fn throw(details: &str) -> String {
    event(
        "intermediateThrowEvent",
        "x",
        "",
        &format!("compensate {details}"),
    )
}

#[track_caller]
fn check(short: &str, expected: &str) {
    check_warned(short, expected, "have completed");
}

#[test]
fn what_has_completed_is_undone_in_reverse_order() {
    let handlers = undo("a", "u") + &undo("b", "v");
    check(&format!("{handlers}{}S>a>X>b>x X>x", throw("")), "abvu|au");
    check(
        &format!("{handlers}{}S>X>a>b>x>X2>E X2>X", throw("")),
        "abvu",
    );
    let unordered = format!("{handlers}{}S>P>a>P2>x P>b>P2", throw(""));
    check(&unordered, "abuv|abvu|bauv|bavu");
    let one = read_process(&format!("{handlers}{}S>a>b>x", throw("activityRef='b'")));
    assert_eq!(language(one).0, "abv");
    check_warned(&format!("{handlers}S>a>b>E"), "ab", "never runs");
}

#[test]
fn a_throw_picks_the_activities_at_one_moment() {
    // Never `abv`, and never `aubv`.
    let handlers = undo("a", "u") + &undo("b", "v");
    check(
        &format!("{handlers}{}S>P>a>b P>x", throw("")),
        "ab|abu|abvu|aub",
    );
}

#[test]
fn a_throw_need_not_wait() {
    let with = |details| format!("{}{}S>a>x>b", undo("a", "u"), throw(details));
    check(&with(""), "aub");
    check(&with("waitForCompletion='false'"), "abu|aub");
    // The subprocess does not end before the handler has.
    let inside = with("waitForCompletion='false'");
    check(
        &format!("<subProcess id='s'>\n{inside}\n</subProcess>\nS2>s>c"),
        "abuc|aubc",
    );
}

#[test]
fn a_subprocess_is_undone_only_once_it_has_completed() {
    let sub = |flows| {
        format!(
            "<subProcess id='s'>\n{}{flows}\n</subProcess>\n",
            undo("a", "u")
        )
    };
    check(
        &format!("{}{}S>P>s P>x", sub("S2>a>b"), throw("")),
        "ab|abu",
    );
    let fails = event("endEvent", "f", "", "error") + "S2>a>X>f X>b";
    let catches = event("boundaryEvent", "y", "attachedToRef='s'", "error");
    check(
        &format!("{}{catches}{}S>s>x y>x", sub(&fails), throw("")),
        "a|abu",
    );
}

#[test]
fn a_subprocess_that_an_event_subprocess_ends_has_not_completed() {
    let fails = event("endEvent", "f", "", "error");
    let catches = event("startEvent", "y", "", "error");
    let handles =
        format!("<subProcess id='h' triggeredByEvent='true'>\n{catches}y>b\n</subProcess>");
    let inside = format!("{}{fails}{handles}\nS2>a>X>f X>E", undo("a", "u"));
    check(
        &format!(
            "<subProcess id='s'>\n{inside}\n</subProcess>\n{}S>s>x",
            throw("")
        ),
        "ab|au",
    );
}

#[test]
fn a_handler_outlives_a_later_run_of_its_subprocess() {
    let inside = undo("a", "u") + "S2>P2>a>T P2>T";
    let short = format!(
        "<subProcess id='s'>\n{inside}\n</subProcess>\n{}S>P>X>s>X2>E X2>X P>x",
        throw("")
    );
    let diagram = crate::diagram(&crate::process(&short));
    assert_eq!(diagram.find_fault(crate::MAX_STATES), Ok(()));
}

#[test]
fn a_cancel_undoes_its_transaction() {
    let cancels = event("endEvent", "f", "", "cancel");
    let transaction = |flows: &str| {
        let handlers = undo("a", "u");
        format!("<transaction id='s'>\n{handlers}{cancels}{flows}\n</transaction>\n")
    };
    let catches = event("boundaryEvent", "y", "attachedToRef='s'", "cancel");
    check(
        &format!("{}{catches}S>s>c y>d", transaction("S2>a>X>f X>E")),
        "ac|aud",
    );
    // `a` is undone exactly if it has happened.
    check(
        &format!("{}{catches}S>s y>d", transaction("S2>P>a P>f")),
        "aud|d",
    );
    // What an earlier transaction has committed stays.
    let again = format!(
        "{}{catches}S>X0>s>X2>E2 X2>X0 y>d",
        transaction("S2>X>a X>f")
    );
    check(&again, "a|aa|aaa|aaaa|aaad|aad|ad|d");
    let uncaught = read_process(&format!("{}S>s", transaction("S2>a>X>f X>b")));
    assert_eq!(language(uncaught), ("ab|au".to_owned(), 2));
}
