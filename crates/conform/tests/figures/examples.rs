//! Runs that are hard to rebuild from their activities.

use wf2powl_log::Log;
use wf2powl_model::{MAX_DEPTH, ModelBuilder};

use crate::aligned;

#[test]
fn a_later_activity_decides_where_a_repetition_began() {
    let mut builder = ModelBuilder::new();
    let [a, b] = ["a", "b"].map(|label| builder.activity(label));
    builder.make_repeatable(a);
    let both = builder.parallel(&[a, b]).unwrap();
    builder.make_repeatable(both);
    let model = builder.finish(both).unwrap();
    for (trace, runs) in [
        ("aba", 1),
        ("abab", 2),
        ("abaa", 1),
        ("baab", 2),
        ("bababa", 3),
    ] {
        let log = Log::from_traces([trace.chars().map(String::from)]);
        assert_eq!(aligned(&model, &log).1.node(both).runs, runs, "{trace}");
    }
}

#[test]
fn many_repeated_branches_do_not_multiply() {
    let mut builder = ModelBuilder::new();
    let labels = Vec::from_iter((0..40).map(|i| [format!("a{i}"), format!("b{i}")]));
    let branch = |[a, b]: &[String; 2]| {
        let [a, b] = [a, b].map(|label| builder.activity(label));
        builder.make_repeatable(a);
        let both = builder.parallel(&[a, b]).unwrap();
        builder.make_repeatable(both);
        both
    };
    let branches: Vec<_> = labels.iter().map(branch).collect();
    let all = builder.parallel(&branches).unwrap();
    builder.make_repeatable(all);
    let model = builder.finish(all).unwrap();
    // After its third event, each branch may be in its first run or in its second.
    let rounds = [0, 1, 0, 1].map(|side| labels.iter().map(move |pair| &pair[side]));
    let (_, figures) = aligned(&model, &Log::from_traces([rounds.into_iter().flatten()]));
    assert_eq!(figures.node(all).runs, 1);
    assert!(
        branches
            .iter()
            .all(|&branch| figures.node(branch).runs == 2)
    );
}

#[test]
fn a_deep_model_needs_no_deep_stack() {
    let count = || {
        let mut builder = ModelBuilder::new();
        let core = builder.activity("core");
        let mut inner = core;
        for _ in 0..MAX_DEPTH / 50 {
            let silent = builder.silent();
            inner = builder.parallel(&[silent, inner]).unwrap();
        }
        builder.make_repeatable(inner);
        let model = builder.finish(inner).unwrap();
        let (_, figures) = aligned(&model, &Log::from_traces([["core", "core"]]));
        assert!(figures.nodes().iter().all(|node| node.runs == 2));
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(count).unwrap().join().unwrap();
}
