//! Nets whose parts are linked by locks and by earlier choices. No rule reduces them, and their
//! markings multiply with each part. Brute force gives the verdict for a few parts.

use wf2powl_net::WorkflowNet;
use wf2powl_testkit::brute::{self, Verdict};
use wf2powl_testkit::net;
use wf2powl_verify::{Budget, FaultKind, Soundness, soundness};

use crate::soundness::shows;

/// The steps of part `n` of `count`. `#` stands for its number, `+` for the next and `@` for the
/// next around a ring.
type Part = fn(n: usize, count: usize) -> &'static str;

/// The steps that start and end the net, where a place with `#` stands for one in each part.
fn assemble(frame: &str, part: Part, count: usize, seed: u64) -> WorkflowNet {
    let each = |word: &str| {
        let copies = if word.contains('#') { count } else { 1 };
        Vec::from_iter((0..copies).map(|n| word.replace('#', &n.to_string()))).join(" ")
    };
    let frame = Vec::from_iter(frame.split(' ').map(each)).join(" ");
    let mut text = frame.replace('$', &count.to_string());
    for n in 0..count {
        let steps = part(n, count).replace('#', &n.to_string());
        let steps = steps.replace('+', &(n + 1).to_string());
        text = format!(
            "{text}; {}",
            steps.replace('@', &((n + 1) % count).to_string())
        );
    }
    // Nothing may depend on the order in a file.
    let mut steps = Vec::from_iter(text.split(';'));
    fastrand::Rng::with_seed(seed).shuffle(&mut steps);
    net(&steps.join(";"))
}

fn check(frame: &str, part: Part, count: usize, expected: Option<FaultKind>) {
    let small = brute::verdict(&assemble(frame, part, 4, 0), 10_000).unwrap();
    assert_eq!(small == Verdict::Sound, expected.is_none());
    for seed in crate::seeds(2) {
        let net = assemble(frame, part, count, seed);
        match soundness(&net, Budget::default()) {
            Soundness::Faulty(fault) => {
                assert_eq!(Some(fault.kind()), expected, "{fault}");
                assert!(shows(&net, &fault), "{fault}");
                assert!(fault.run().len() <= net.transition_count(), "{fault}");
            }
            verdict => assert_eq!((verdict, expected), (Soundness::Sound, None)),
        }
    }
}

const LOCK: &str = "i -_-> m p# ; m r# -_-> o";

#[test]
fn many_branches_share_a_lock() {
    check(LOCK, |_, _| "p# m -a-> q#; q# -b-> r# m", 100, None);
    let again: Part = |_, _| "p# m -a-> q#; q# -b-> s# m; s# -c-> p#; s# -d-> r#; q# -e-> p# m";
    check(LOCK, again, 40, None);
    let two_locks = "i -_-> m k p# ; m k r# -_-> o";
    let nested: Part = |_, _| "p# m -a-> q#; q# k -b-> s#; s# -c-> u# m; u# -d-> r# k";
    check(two_locks, nested, 30, None);
}

#[test]
fn one_branch_misuses_the_lock() {
    let keeps_it: Part = |n, _| match n {
        2 => "p# m -a-> q#; q# -b-> r# m; q# -c-> r#",
        _ => "p# m -a-> q#; q# -b-> r# m",
    };
    check(LOCK, keeps_it, 40, Some(FaultKind::Deadlock));
    let waits_for_itself: Part = |n, _| match n {
        2 => "p# m -a-> q#; q# -b-> r# m; q# m -c-> r# m",
        _ => "p# m -a-> q#; q# -b-> r# m",
    };
    check(LOCK, waits_for_itself, 40, Some(FaultKind::DeadTransition));
}

const TABLE: &str = "i -_-> f# p# ; f# r# -_-> o";

#[test]
fn philosophers_dine() {
    check(TABLE, |_, _| "p# f# f@ -a-> e#; e# -b-> r# f# f@", 40, None);
    let one_is_left_handed: Part = |n, _| match n {
        0 => "p# f@ -a-> h#; h# f# -b-> e#; e# -c-> r# f# f@",
        _ => "p# f# -a-> h#; h# f@ -b-> e#; e# -c-> r# f# f@",
    };
    check(TABLE, one_is_left_handed, 40, None);
    let many_meals: Part = |n, _| match n {
        0 => "p# f@ -a-> h#; h# f# -b-> e#; e# -c-> p# f# f@; p# -d-> r#",
        _ => "p# f# -a-> h#; h# f@ -b-> e#; e# -c-> p# f# f@; p# -d-> r#",
    };
    check(TABLE, many_meals, 40, None);
}

#[test]
fn philosophers_who_all_take_the_left_fork_first_starve() {
    let one_meal: Part = |_, _| "p# f# -a-> h#; h# f@ -b-> e#; e# -c-> r# f# f@";
    check(TABLE, one_meal, 40, Some(FaultKind::Deadlock));
    let many_meals: Part = |_, _| "p# f# -a-> h#; h# f@ -b-> e#; e# -c-> p# f# f@; p# -d-> r#";
    check(TABLE, many_meals, 40, Some(FaultKind::Deadlock));
}

#[test]
fn later_choices_follow_earlier_ones() {
    let frame = "i -_-> p0 ; p$ -_-> q0 ; q$ -_-> o";
    const FOLLOWS: &str = "p# -a-> a# p+; p# -b-> b# p+; q# a# -c-> q+; q# b# -d-> q+";
    check(frame, |_, _| FOLLOWS, 100, None);
    let in_reverse = "i -_-> p0 ; p$ -_-> q$ ; q0 -_-> o";
    let undoes: Part = |_, _| "p# -a-> a# p+; p# -b-> b# p+; q+ a# -c-> q#; q+ b# -d-> q#";
    check(in_reverse, undoes, 40, None);
    let last_forgets: Part = |n, count| {
        if n + 1 < count {
            return FOLLOWS;
        }
        "p# -a-> a# p+; p# -b-> b# p+; q# a# -c-> q+; q# b# -d-> q+; q# -e-> q+"
    };
    check(frame, last_forgets, 40, Some(FaultKind::LeftoverTokens));
    let last_marks_twice: Part = |n, count| {
        if n + 1 < count {
            return FOLLOWS;
        }
        "p# -a-> a# p+; p# -b-> b# p+; q# a# -c-> q+; q# b# -d-> q+; q# -e-> q# a#"
    };
    check(frame, last_marks_twice, 40, Some(FaultKind::Unsafe));
}
