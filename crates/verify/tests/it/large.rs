//! Each of these has far more markings than the budget, so passing shows that none were needed.

use wf2powl_model::{Model, ModelBuilder};
use wf2powl_net::WorkflowNet;
use wf2powl_testkit::{net, notation, random_model, separable_net};
use wf2powl_verify::{Budget, Comparison, FaultKind, Soundness};
use wf2powl_verify::{accepts, compare, soundness, traces};

use crate::flatten::flattened;
use crate::soundness::shows;

const BUDGET: Budget = Budget::states(100_000);

/// Faults between the places `x` and `y`.
const FAULTS: [(&str, FaultKind); 5] = [
    ("x -a-> f; x -b-> g; f g -c-> y", FaultKind::Deadlock),
    (
        "x -a-> f g; f -b-> h; g -c-> h; h -d-> y",
        FaultKind::Unsafe,
    ),
    (
        "x -a-> f; x -b-> f g; f -c-> f; f g -e-> y",
        FaultKind::Livelock,
    ),
    (
        "x -a-> f; f -b-> g; g -c-> y; f g -d-> y",
        FaultKind::DeadTransition,
    ),
    (
        "x -a-> f g s; f -b-> h; g -c-> h; h s -d-> u; h u -e-> y",
        FaultKind::Unsafe,
    ),
];

/// `branches` optional activities in parallel with `middle`, which leads from `x` to `y`.
fn wide(branches: usize, middle: &str) -> WorkflowNet {
    let each = |text: fn(usize) -> String| (0..branches).map(text).collect::<String>();
    let steps = each(|n| format!("b{n} -w{n}-> e{n}; b{n} -_-> e{n};"));
    let (starts, ends) = (each(|n| format!(" b{n}")), each(|n| format!(" e{n}")));
    net(&format!(
        "i -_-> x{starts}; {steps} {middle}; y{ends} -_-> o"
    ))
}

fn assert_fault(net: &WorkflowNet, kind: FaultKind) {
    let Soundness::Faulty(fault) = soundness(net, BUDGET) else {
        panic!("{kind:?} is missed");
    };
    assert_eq!(fault.kind(), kind, "{fault}");
    assert!(fault.to_string().len() < 2_000);
    // For the other kinds, the check itself would need the markings.
    assert!(!matches!(kind, FaultKind::Deadlock | FaultKind::Unsafe) || shows(net, &fault));
}

#[test]
fn a_small_fault_is_found_among_wide_branches() {
    assert_eq!(soundness(&wide(500, "x -a-> y"), BUDGET), Soundness::Sound);
    for (middle, kind) in FAULTS {
        assert_fault(&wide(500, middle), kind);
    }
}

#[test]
fn a_small_fault_is_found_inside_a_large_net() {
    let sound = separable_net(3, 20_000);
    assert_eq!(soundness(&sound, BUDGET), Soundness::Sound);
    let text = notation(&sound);
    let mut steps: Vec<String> = text.split(';').map(str::to_owned).collect();
    let (before, outputs) = steps[12_345].split_once("->").unwrap();
    steps[12_345] = format!("{before}-> x; y -_-> {outputs}");
    for (middle, kind) in FAULTS {
        assert_fault(&net(&format!("{}; {middle}", steps.join(";"))), kind);
    }
}

/// Ways from `x` to `y`: two with the same language, and a third that is nearly so.
const REWRITINGS: [[&str; 3]; 3] = [
    // Stages with a silent step between them, or with a place for each edge.
    [
        "x -_-> f g; f -a-> h; g -a-> j; h j -_-> k l; k -c-> m; l -c-> n; m n -_-> y",
        "x -_-> f g; f -a-> h j; g -a-> k l; h k -c-> m; j l -c-> n; m n -_-> y",
        "x -_-> f g; f -a-> h j; g -a-> k; h k -c-> m; j -c-> n; m n -_-> y",
    ],
    // A place that skips over a choice, and one that does constrain.
    [
        "x -s-> f g; f -a-> h; h -b-> j; h -c-> j; g -d-> k; j k -e-> y",
        "x -s-> f g; f -a-> h; h -b-> j l; h -c-> j l; g -d-> k; j k l -e-> y",
        "x -s-> f g; f -a-> h; h -b-> j l; h -c-> j l; g l -d-> k; j k -e-> y",
    ],
    // Repeating what repeats already, and what does not.
    [
        "x -_-> f; f -a-> g; g -_-> f; g -b-> f; g -_-> y",
        "x -_-> h; h -_-> f; f -a-> g; g -_-> f; g -b-> f; g -_-> j; j -_-> h; j -_-> y",
        "x -_-> f; f -a-> g; g -b-> f; g -_-> y",
    ],
];

#[test]
fn other_ways_to_write_a_block_are_proved_equal_among_wide_branches() {
    let budget = Budget::states(1_000);
    for ways in REWRITINGS {
        let [plain, same, other] = ways.map(|middle| wide(30, middle));
        assert_eq!(
            compare(&plain, &same, budget),
            Comparison::Equal,
            "{ways:?}"
        );
        assert_eq!(
            compare(&same, &plain, budget),
            Comparison::Equal,
            "{ways:?}"
        );
        assert_ne!(
            compare(&plain, &other, budget),
            Comparison::Equal,
            "{ways:?}"
        );
    }
}

#[test]
fn wide_nets_have_traces() {
    let net = wide(300, "x -a-> y");
    assert_eq!(accepts(&net, &["w7", "a", "w299"], BUDGET), Ok(true));
    assert_eq!(accepts(&net, &["w7", "a", "w7"], BUDGET), Ok(false));
    let first: Vec<_> = traces(&net, BUDGET).take(2).map(Result::unwrap).collect();
    assert_eq!(first, [vec!["a"], vec!["a", "w0"]]);
}

/// Loops, choices, sequences and parallel blocks inside each other.
fn deep(depth: usize, innermost: &str) -> Model {
    let mut builder = ModelBuilder::new();
    let mut inner = builder.activity(innermost);
    for level in 0..depth {
        let leaf = builder.activity(&format!("a{level}"));
        inner = match level % 4 {
            0 => builder.do_redo(inner, leaf),
            1 => builder.parallel(&[leaf, inner]),
            2 => builder.choice(&[inner, leaf]),
            _ => builder.sequence(&[leaf, inner]),
        }
        .unwrap();
    }
    builder.finish(inner).unwrap()
}

#[test]
fn deep_nesting_is_compared_without_states() {
    let model = deep(10_000, "x");
    let same = compare(
        &model.to_net(),
        &flattened(&model).to_net(),
        Budget::states(100),
    );
    assert_eq!(same, Comparison::Equal);
    let other = deep(10_000, "y").to_net();
    let verdict = compare(&model.to_net(), &other, Budget::states(100));
    let Comparison::Different { trace, .. } = verdict else {
        panic!("{verdict:?}");
    };
    assert!(trace.iter().any(|label| label == "x"));
}

#[test]
fn large_models_are_proved_equal_to_their_flat_forms() {
    let proved = |&seed: &u64| {
        let model = random_model(seed, 100);
        let budget = Budget::states(10_000);
        let verdict = compare(&model.to_net(), &flattened(&model).to_net(), budget);
        assert!(!matches!(verdict, Comparison::Different { .. }), "{seed}");
        verdict == Comparison::Equal
    };
    let count = (0..40).filter(proved).count();
    assert!(count >= 36, "{count}");
}
