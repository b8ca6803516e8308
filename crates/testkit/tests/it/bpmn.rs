//! The BPMN oracle against answers that were worked out without it.

use std::collections::BTreeMap;

use wf2powl_testkit::bpmn::{Claim, Diagram, Oracle, Witness, random_diagram, shrink};
use wf2powl_testkit::brute::Verdict;

const LIMIT: usize = 2_000;

fn reported(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/reported");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

#[test]
fn the_reported_diagrams_get_their_verdicts_and_traces() {
    let mut judged = 0;
    for row in reported("expected.tsv").lines() {
        let [name, exit, traces, ..] = Vec::from_iter(row.split('\t'))[..] else {
            continue;
        };
        if !name.ends_with(".bpmn") || exit == "2" {
            continue;
        }
        let diagram = Diagram::parse(&reported(name)).expect(name);
        let oracle = Oracle::new(&diagram, LIMIT).expect(name);
        assert_eq!(
            oracle.verdict().unwrap() == Verdict::Sound,
            exit == "0",
            "{name}"
        );
        if exit == "0" {
            let found = oracle
                .language()
                .unwrap()
                .traces()
                .take_while(|trace| trace.len() <= 3);
            let mut found = Vec::from_iter(found.map(|trace| trace.join(",")));
            found.sort_unstable();
            let mut wanted = Vec::from_iter(traces.split(" | "));
            wanted.sort_unstable();
            assert_eq!(found, wanted, "{name}");
        }
        judged += 1;
    }
    assert!(judged >= 20, "{judged}");
}

#[test]
fn only_a_true_witness_is_confirmed() {
    let diagram = Diagram::parse(&reported("or-split-xor-merge.bpmn")).unwrap();
    let oracle = Oracle::new(&diagram, LIMIT).unwrap();
    let confirm = |run: &str, claim, tokens| {
        let run = run.split(' ').map(str::to_owned).collect();
        let tokens = vec![("f_x_e".to_owned(), tokens)];
        oracle.confirm(&Witness { run, claim, tokens })
    };
    let both = "s o f_o_B f_o_C B C x x";
    assert_eq!(confirm(both, Claim::SecondToken, 2), Ok(true));
    for (run, claim, tokens) in [
        (both, Claim::SecondToken, 1),
        (both, Claim::Deadlock, 2),
        (both, Claim::Livelock, 2),
        (both, Claim::DeadTask("B".to_owned()), 2),
        (both, Claim::PilesUp, 2),
        ("s o f_o_B B x", Claim::SecondToken, 1),
        ("s o f_o_B B C x x", Claim::SecondToken, 2),
        ("s o f_o_B f_o_C B C x x unknown", Claim::SecondToken, 2),
    ] {
        assert!(
            confirm(run, claim.clone(), tokens).is_err(),
            "{run}: {claim:?}"
        );
    }
}

#[test]
fn generated_diagrams_read_back_and_have_every_verdict() {
    let mut verdicts = BTreeMap::<_, usize>::new();
    for seed in 0..200 {
        let text = random_diagram(seed, 5).to_string();
        let diagram = Diagram::parse(&text).unwrap();
        let verdict = Oracle::new(&diagram, LIMIT).unwrap().verdict();
        *verdicts.entry(verdict).or_default() += 1;
    }
    for (verdict, least) in [
        (Verdict::Sound, 80),
        (Verdict::Unsafe, 20),
        (Verdict::Unsound, 20),
    ] {
        assert!(verdicts[&Some(verdict)] >= least, "{verdicts:?}");
    }
}

#[test]
fn a_faulty_diagram_shrinks_to_a_few_lines() {
    let is_unsafe = |diagram: &Diagram| {
        Oracle::new(diagram, LIMIT).is_ok_and(|oracle| oracle.verdict() == Some(Verdict::Unsafe))
    };
    let large = (0..)
        .map(|seed| random_diagram(seed, 8))
        .find(is_unsafe)
        .unwrap();
    let small = shrink(large.clone(), is_unsafe);
    let lines = |diagram: &Diagram| diagram.to_string().lines().count();
    assert!(
        is_unsafe(&small) && 2 * lines(&small) < lines(&large),
        "{small}"
    );
}
