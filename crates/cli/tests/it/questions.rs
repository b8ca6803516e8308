//! `check`, `equiv`, `traces`, `accepts` and `completions`.

use crate::Desk;

#[test]
fn nets_and_all_their_exact_models_answer_alike() {
    let desk = Desk::new();
    desk.run("convert mutex.pnml -o exact.powl");
    desk.run("convert mutex.pnml -o hybrid.powl --fallback hybrid");
    let traces = desk.run("traces mutex.pnml --limit 20").out;
    assert_eq!(traces.lines().count(), 20);
    for file in ["exact.powl", "hybrid.powl"] {
        assert_eq!(desk.run(&format!("traces {file} --limit 20")).out, traces);
        assert_eq!(desk.run(&format!("equiv mutex.pnml {file}")).code, 0);
        assert_eq!(desk.run(&format!("check {file}")).code, 0);
    }
}

#[test]
fn answers() {
    let desk = Desk::new();
    desk.run("convert long-term-dependency.pnml --fallback approximate -o more.powl");
    let lines = [
        "traces order.pnml --limit 3",
        "traces long-term-dependency.pnml",
        "accepts order.pnml 'Check stock' 'Take from stock' 'Ship order'",
        "accepts order.pnml 'Check stock' 'Ship order'",
        "accepts order.pnml 'Check stocks'",
        "accepts order.pnml 'Check stock' --silent 'order|from'",
        "equiv long-term-dependency.pnml more.powl",
        "equiv long-term-dependency.pnml more.powl --json",
        "equiv order.pnml order.pnml --json",
        "check order.pnml mutex.pnml --json",
    ];
    desk.snapshot("answers", &lines);
}

#[test]
fn check_draws_its_finding() {
    let desk = Desk::new();
    assert_eq!(desk.run("check deadlock.pnml -o why.svg").code, 1);
    assert!(desk.read("why.svg").contains("deadlock"));
}

#[test]
fn completions_know_the_flags() {
    let run = Desk::new().run("completions bash");
    assert!(run.code == 0 && run.out.contains("--fallback"));
}
