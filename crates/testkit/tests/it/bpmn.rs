//! The BPMN oracle against answers that were worked out without it.

use std::collections::BTreeMap;

use wf2powl_testkit::bpmn::{
    Answers, Case, Claim, Conversion, Diagram, Excuse, Language, Oracle, Witness, random_diagram,
    shrink,
};
use wf2powl_testkit::brute::Verdict;
use wf2powl_testkit::net;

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

fn standard_cases() -> Vec<Case> {
    Case::all_in(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../testdata/standard"
    ))
}

fn case(name: &str) -> Diagram {
    let mut cases = standard_cases().into_iter();
    let case = cases.find(|case| case.title.starts_with(&format!("{name},")));
    Diagram::parse(&case.expect(name).file).unwrap()
}

#[test]
fn the_cases_from_the_standard_get_their_verdicts_and_traces() {
    let cases = standard_cases();
    assert!(cases.len() >= 60);
    let mut faults = Vec::new();
    for case in cases {
        let diagram = Diagram::parse(&case.file).expect(&case.title);
        let oracle = Oracle::new(&diagram, LIMIT).expect(&case.title);
        let language = oracle.language().expect(&case.title);
        let mut found = Vec::from_iter(case.check_traces(language.traces()).err());
        if oracle.verdict() != Some(case.verdict) {
            found.push(format!("it is {:?}", oracle.verdict()));
        }
        if let Some(trace) = &case.overlapping
            && oracle
                .overlapping_trace(language)
                .is_none_or(|found| found.len() > trace.len())
        {
            found.push(format!(
                "overlapping instances give {:?}",
                oracle.overlapping_trace(language)
            ));
        }
        faults.extend(found.iter().map(|fault| format!("{}: {fault}", case.title)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn excuses_follow_from_the_states() {
    for (name, excuse) in [
        ("a service that is called by one task in a loop", None),
        ("a reminder in a loop", None),
        ("a call within a call", None),
        ("two messages for one start event", Some(Excuse::Overlap)),
        ("two tokens enter one subprocess", Some(Excuse::Overlap)),
    ] {
        let excuses = Oracle::new(&case(name), LIMIT).unwrap().excuses();
        assert_eq!(excuses, excuse.into_iter().collect(), "{name}");
    }
}

#[test]
fn wrong_answers_fail_the_audit() {
    let diagram = case("a reminder in a loop");
    let oracle = Oracle::new(&diagram, LIMIT).unwrap();
    let audit = |model: Conversion, run: Option<&str>| {
        let witness = |run: &str| Witness {
            run: run.split(' ').map(str::to_owned).collect(),
            claim: Claim::PilesUp,
            tokens: vec![
                ("f0".to_owned(), 0),
                ("f1".to_owned(), 1),
                ("f5".to_owned(), 1),
            ],
        };
        oracle.audit(&Answers {
            verdict: Some(Verdict::Sound),
            witnesses: run.map(witness).into_iter().collect(),
            model: model.clone(),
            complete_runs: model,
        })
    };
    let model = |notation| Conversion::Model(Language::of_net(&net(notation)).unwrap());
    let right = "i -Send-> p; p -Send-> p; p -Get-> q; q -Send-> q; q -_-> o";
    assert_eq!(audit(model(right), None), Ok([].into()));
    assert_eq!(
        audit(Conversion::Undecided, None),
        Ok([Excuse::Undecided].into())
    );
    for (said, run, fault) in [
        (model("i -Send-> p; p -Send-> p; p -Get-> o"), None, "lacks"),
        (
            model("i -_-> p; p -Send-> p; p -Get-> q; q -Send-> q; q -_-> o"),
            None,
            "adds",
        ),
        (Conversion::Refused(Claim::PilesUp), None, "refused"),
        // The messages do pile up, but their reader needs only one.
        (
            Conversion::Refused(Claim::PilesUp),
            Some("start2 start xor Send xor2 f4 xor"),
            "refused",
        ),
    ] {
        let found = audit(said, run).unwrap_err();
        assert!(found.contains(fault), "{found}");
    }
}

#[test]
fn a_trace_is_played_if_the_search_was_cut_off() {
    let file = "<definitions>
        <collaboration><messageFlow sourceRef='Send' targetRef='Get'/></collaboration>
        <process id='p'><task id='Send'/><exclusiveGateway id='x'/><startEvent id='s'/>
          <endEvent id='e'/>
          <sequenceFlow id='f1' sourceRef='s' targetRef='Send'/>
          <sequenceFlow id='f2' sourceRef='Send' targetRef='x'/>
          <sequenceFlow id='f3' sourceRef='x' targetRef='Send'/>
          <sequenceFlow id='f4' sourceRef='x' targetRef='e'/>
        </process>
        <process id='q'><receiveTask id='Get' instantiate='true'/></process>
        </definitions>";
    let diagram = Diagram::parse(file).unwrap();
    let oracle = Oracle::new(&diagram, LIMIT).unwrap();
    assert!(oracle.excuses().contains(&Excuse::MessagesPileUp));
    for reads in 5..8 {
        let trace = [vec!["Send"; 6], vec!["Get"; reads]].concat();
        assert_eq!(oracle.accepts(&trace), Some(reads == 6));
    }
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
