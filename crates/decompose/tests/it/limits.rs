//! Deep nets need no stack, and budgets end in errors.

use std::fmt::Write;

use wf2powl_decompose::{Budget, Error, Fallback, Options, Soundness, Strategy, check, decompose};
use wf2powl_testkit::{brute, net};

#[test]
fn ten_thousand_levels_convert_on_a_small_stack() {
    let mut text = "s5000 -x-> e5000".to_owned();
    for (i, j) in (0..5000).zip(1..) {
        write!(
            text,
            "; s{i} -a-> e{i}; s{i} -_-> s{j} u{i}; u{i} -b-> v{i}; v{i} e{j} -_-> e{i}"
        )
        .unwrap();
    }
    let convert = move || {
        let model = decompose(&net(&text), &Options::default()).unwrap().model;
        assert_eq!(model.clone(), model);
        assert_eq!(model.to_string().lines().count(), model.node_count());
        let again = decompose(&model.to_net(), &Options::default())
            .unwrap()
            .model;
        (model.depth(), again.depth())
    };
    let thread = std::thread::Builder::new().stack_size(128 * 1024);
    assert_eq!(
        thread.spawn(convert).unwrap().join().unwrap(),
        (10_001, 10_001)
    );
}

/// Each of `n` threads takes two steps while it holds one lock.
fn mutex(n: usize) -> wf2powl_net::WorkflowNet {
    let all = |prefix: &str| (0..n).map(|i| format!("{prefix}{i} ")).collect::<String>();
    let mut text = format!("i -s-> m {}; m {} -j-> o", all("p"), all("r"));
    for i in 0..n {
        write!(text, "; p{i} m -a{i}-> q{i}; q{i} -b{i}-> r{i} m").unwrap();
    }
    net(&text)
}

#[test]
fn growth_past_the_limit_is_an_error_that_the_other_fallbacks_avoid() {
    let mut options = Options::default();
    options.max_growth = 10;
    assert!(matches!(
        decompose(&mutex(4), &options),
        Err(Error::TooMuchGrowth { limit: 10, .. })
    ));
    for fallback in [Fallback::Hybrid, Fallback::Approximate] {
        options.fallback = fallback;
        assert_eq!(
            decompose(&mutex(4), &options)
                .unwrap()
                .model
                .activity_count(),
            10
        );
    }
}

#[test]
fn a_state_budget_that_runs_out_yields_no_model() {
    let mut options = Options::default();
    options.budget = Budget::states(20);
    let result = decompose(&mutex(8), &options);
    assert!(
        matches!(result, Err(Error::Undecided | Error::FallbackBudget(_))),
        "{result:?}"
    );
}

/// `count` long-term dependencies, each between the two places that `ends` names for it.
fn dependencies(count: usize, ends: impl Fn(usize) -> String) -> wf2powl_net::WorkflowNet {
    let one = |k| {
        let ends = ends(k);
        let (i, o) = ends.split_once(' ').unwrap();
        format!(
            "{i} -a-> p{k} x{k}; {i} -b-> p{k} y{k}; p{k} -c-> q{k}; \
             q{k} x{k} -d-> {o}; q{k} y{k} -e-> {o}"
        )
    };
    net(&(0..count).map(one).collect::<Vec<_>>().join("; "))
}

#[test]
fn thousands_of_mixed_regions_that_share_places_are_told_apart() {
    let in_a_row = dependencies(3000, |k| format!("n{k} n{}", k + 1));
    let nested = dependencies(3000, |k| match k {
        0 => "i o".to_owned(),
        _ => format!("p{0} q{0}", k - 1),
    });
    for net in [in_a_row, nested] {
        let found = check(&net, Budget::states(1000)).unwrap();
        assert!(matches!(found.soundness, Soundness::Sound));
        assert_eq!(found.regions.len(), 3000);
    }
}

#[test]
fn a_long_row_of_overlaps_converts_and_a_fault_in_it_is_found() {
    let row = |last: &str| {
        let mut text = format!("i -s-> p0 q0; {last}");
        for (k, next) in (0..300).zip(1..) {
            write!(
                text,
                "; p{k} -b{k}-> r{k}; q{k} -c{k}-> s{k}; p{k} q{k} -d{k}-> r{k} s{k}; \
                 r{k} s{k} -e{k}-> p{next} q{next}"
            )
            .unwrap();
        }
        net(&text)
    };
    let sound = row("p300 q300 -z-> o");
    let result = decompose(&sound, &Options::default()).unwrap();
    assert_eq!(result.fallback, None);
    assert_eq!(
        brute::same_language(&sound, &result.model.to_net()),
        Some(true)
    );
    let faulty = decompose(&row("p300 q300 -z-> o; p150 -x-> o"), &Options::default());
    assert!(matches!(faulty, Err(Error::Unsound(_))));
}

fn approximation(net: &wf2powl_net::WorkflowNet) -> wf2powl_model::Model {
    let options = Options::default().with_fallback(Fallback::Approximate);
    let model = decompose(net, &options).unwrap().model;
    assert!(model.is_approximate());
    model
}

#[test]
fn with_many_markings_an_approximation_follows_the_structure() {
    let model = approximation(&mutex(14));
    let rounds = (0..14)
        .rev()
        .flat_map(|n| [format!("a{n}"), format!("b{n}")]);
    let rounds = Vec::from_iter(rounds);
    let mut trace = vec!["s"];
    trace.extend(rounds.iter().map(String::as_str));
    trace.push("j");
    assert_eq!(model.accepts(&trace, 100_000), Ok(true));
    trace.reverse();
    assert_eq!(model.accepts(&trace, 100_000), Ok(false));
}

#[test]
fn the_approximation_of_a_huge_region_allows_any_order() {
    let model = approximation(&conversation(400));
    assert_eq!(model.activity_count(), 3_200);
    let any_order = |node: wf2powl_model::Node<'_>| {
        node.is_repeatable() && node.is_skippable() && node.children().len() > 3_000
    };
    assert!(model.nodes().any(any_order));
}

#[test]
fn the_papers_algorithm_refuses_what_would_take_it_too_long() {
    let branches = String::from_iter((0..60_000).map(|n| format!("i -a{n}-> o;")));
    let options = Options::default().with_strategy(Strategy::Paper);
    let result = decompose(&net(&(branches + "i -b-> o")), &options);
    assert!(matches!(result, Err(Error::TooLargeForPaper)));
}

/// In each round one party asks in one of two ways, and both do some work of their own meanwhile.
fn conversation(rounds: usize) -> wf2powl_net::WorkflowNet {
    let round = |n: usize| {
        let m = n + 1;
        format!(
            "a{n} -ask{n}-> b{n} q{n}; a{n} -tell{n}-> b{n} t{n}; b{n} -work{n}-> c{n};
             x{n} q{n} -hear{n}-> y{n}; x{n} t{n} -note{n}-> y{n}; y{n} -reply{n}-> z{n} r{n};
             c{n} r{n} -read{n}-> a{m}; z{n} -rest{n}-> x{m};"
        )
    };
    let frame = format!("i -_-> a0 x0; a{rounds} x{rounds} -_-> o");
    net(&(String::from_iter((0..rounds).map(round)) + &frame))
}

#[test]
fn a_conversation_grows_linearly_with_its_rounds() {
    let convert = |rounds| {
        decompose(&conversation(rounds), &Options::default())
            .unwrap()
            .model
    };
    assert_eq!(
        brute::same_language(&conversation(3), &convert(3).to_net()),
        Some(true)
    );
    let (short, long) = (convert(10).activity_count(), convert(100).activity_count());
    assert!(long <= 11 * short && short <= 4 * 80, "{short} and {long}");
}
