//! Several inputs at once.

use crate::{Desk, json_lines};

#[test]
fn a_folder_keeps_its_shape_and_a_bad_file_stops_nothing() {
    let desk = Desk::new();
    desk.write("in/a.pnml", "<pnml><net");
    desk.write("in/b.pnml", &desk.read("deadlock.pnml"));
    desk.write("in/notes.txt", "not a model");
    desk.write("in/x/c.pnml", &desk.read("two-exits.pnml"));
    let run = desk.run("convert in -o out --verify --report report.jsonl");
    assert_eq!((run.code, &*run.out), (2, ""));
    assert!(run.err.lines().last().unwrap().starts_with("3 files: "));

    let report = json_lines(&desk.read("report.jsonl"));
    let statuses: Vec<_> = report.iter().map(|record| &record["status"]).collect();
    assert_eq!(statuses, ["invalid", "unsound", "converted"]);
    assert_eq!(report[2]["fallback"], "exact");
    assert_eq!(report[2]["verified"], "proved");
    assert_eq!(report[2]["transitions"], 7);
    assert_eq!(desk.run("equiv in/x/c.pnml out/x/c.powl").code, 0);
    assert_eq!(desk.path("out").read_dir().unwrap().count(), 1);
}

#[test]
fn the_number_of_jobs_changes_no_byte() {
    let desk = Desk::new();
    let [one, four] = ["convert . -j 1", "convert . -j 4"].map(|line| desk.run(line));
    assert_eq!(one.out.matches("# ").count(), 11);
    assert_eq!(
        (one.code, one.out, one.err),
        (four.code, four.out, four.err)
    );
}

#[test]
fn two_inputs_cannot_share_an_output() {
    let desk = Desk::new();
    desk.write("other/order.pnml", &desk.read("mutex.pnml"));
    let run = desk.run("convert order.pnml other/order.pnml self-loop.pnml -o out");
    assert_eq!(run.code, 2);
    assert!(run.err.contains("would be written to"), "{}", run.err);
    assert!(!desk.path("out/order.powl").exists());
    assert!(desk.path("out/self-loop.powl").exists());
}

#[test]
fn quiet_leaves_only_results_and_verbose_shows_the_phases() {
    let desk = Desk::new();
    assert_eq!(desk.run("convert mutex.pnml order.pnml -o out -q").err, "");
    let timing = desk.run("convert order.pnml -v").err;
    for phase in ["read", "reduce", "decompose", "simplify", "write"] {
        assert!(timing.contains(phase), "{timing}");
    }
}
