//! Diagrams that are easy to misread, and the way of a caveat to every answer.

use std::fs;

use serde_json::{Value, json};

use crate::{Desk, json_lines, root};

const OVERLAP: &str = "traces in which two instances overlap are missing";

fn desk() -> Desk {
    let desk = Desk::new();
    for entry in fs::read_dir(root().join("testdata/diagrams")).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), desk.path("").join(entry.file_name())).unwrap();
    }
    desk
}

fn kinds(record: &Value) -> Vec<&str> {
    let caveats = record["caveats"].as_array().unwrap().iter();
    caveats.map(|it| it["kind"].as_str().unwrap()).collect()
}

#[test]
fn the_traces_are_those_of_the_standard() {
    let desk = desk();
    for (name, expected) in [
        ("cancel-compensates", "A,C A,U,D"),
        ("taskless-handler", "A,R,U"),
        ("shadowed-catcher", "A,C A,B,C"),
        ("compensate-running", "A,B A,B,U"),
        ("parallel-multiple", "A,B,C B,A,C"),
        ("compensate-no-wait", "A,B,U A,U,B"),
        ("reply-in-loop", "Ask,Answer,Read"),
        (
            "service-called-in-loop",
            "Ask,Answer,Read Ask,Answer,Read,Ask,Answer,Read",
        ),
        ("called-pool", "Order,Check,Rate"),
    ] {
        let run = desk.run(&format!("traces {name}.bpmn"));
        let traces = run.out.replace(['"', ' ', '[', ']'], "");
        let short = traces.lines().filter(|it| it.split(',').count() <= 6);
        assert_eq!(
            (Vec::from_iter(short).join(" "), run.code),
            (expected.to_owned(), 0),
            "{name}"
        );
    }
    for line in [
        "accepts reader-runs-twice.bpmn Send Send Recv Recv",
        "accepts or-join-in-timer-branch.bpmn Mail Note Work",
        "check bad-coordinate.bpmn -o why.svg",
        "check bad-coordinate.bpmn -o why.bpmn",
    ] {
        assert_eq!(desk.run(line).code, 0, "{line}");
    }
    assert!(desk.read("why.svg").contains("Laid out anew"));
}

#[test]
fn what_an_overlap_could_change_is_undecided() {
    let desk = desk();
    let accepts = |trace: &str| desk.run(&format!("accepts subprocess-entered-twice.bpmn {trace}"));
    let overlapping = accepts("A A B C B C");
    assert!(overlapping.code == 3 && overlapping.out.starts_with("undecided"));
    let in_turn = accepts("A B C A B C");
    assert!(in_turn.code == 0 && in_turn.err.contains(OVERLAP));
    assert_eq!(accepts("A Z").code, 1);

    let run =
        desk.run("convert subprocess-entered-twice.bpmn --complete-runs --verify -o twice.powl");
    assert!(
        run.err.contains("proved") && run.err.contains("on the assumptions"),
        "{}",
        run.err
    );
    let run = desk.run("equiv subprocess-entered-twice.bpmn twice.powl --json");
    let record = &json_lines(&run.out)[0];
    assert_eq!((run.code, &record["verdict"]), (3, &json!("undecided")));
    assert_eq!(kinds(record), ["overlapping-instances"; 2]);
    assert_eq!(record["caveats"][1]["elements"], json!(["Sub"]));
    // A trace that no overlap can give still decides.
    assert_eq!(
        desk.run("equiv subprocess-entered-twice.bpmn order.pnml")
            .code,
        1
    );
    // The model is asked about itself, and says what it rests on.
    let run = desk.run("accepts twice.powl A A B C B C");
    assert!(run.code == 1 && run.err.contains("rests on"), "{}", run.err);
}

#[test]
fn a_refusal_says_that_instances_were_taken_to_wait() {
    let desk = desk();
    // There are two instances, and the message that each needs is sent once.
    desk.write(
        "waits.bpmn",
        "<definitions><collaboration><participant processRef='p'/><participant processRef='q'/>\
         <messageFlow sourceRef='a' targetRef='s'/><messageFlow sourceRef='a' targetRef='s'/>\
         <messageFlow sourceRef='x' targetRef='w'/><messageFlow sourceRef='x' targetRef='w2'/>\
         <messageFlow sourceRef='b' targetRef='y'/></collaboration>\
         <process id='p'><task id='a' name='a'/><task id='b' name='b'/>\
         <intermediateCatchEvent id='w'/><intermediateCatchEvent id='w2'/>\
         <intermediateCatchEvent id='w3'/><sequenceFlow sourceRef='a' targetRef='w'/>\
         <sequenceFlow sourceRef='w' targetRef='w2'/><sequenceFlow sourceRef='w2' targetRef='w3'/>\
         <sequenceFlow sourceRef='w3' targetRef='b'/></process>\
         <process id='q'><startEvent id='s'/><task id='x' name='x'/><task id='y' name='y'/>\
         <sequenceFlow sourceRef='s' targetRef='x'/><sequenceFlow sourceRef='x' targetRef='y'/>\
         </process></definitions>",
    );
    for flag in ["", "--complete-runs"] {
        let run = desk.run(&format!("convert waits.bpmn {flag} --report -"));
        assert!(run.code == 1 && run.err.contains(OVERLAP), "{}", run.err);
        assert_eq!(kinds(&json_lines(&run.out)[0]), ["overlapping-instances"]);
    }
}

#[test]
fn an_answer_names_only_the_assumptions_that_could_change_it() {
    let desk = desk();
    desk.write(
        "bound.bpmn",
        "<definitions><process><task id='a' name='a'>\
         <standardLoopCharacteristics loopMaximum='2'/></task></process></definitions>",
    );
    assert!(
        desk.run("accepts bound.bpmn a a a")
            .err
            .contains("(loop-bound)")
    );
    assert!(!desk.run("accepts bound.bpmn").err.contains("rests on"));
    assert!(
        desk.run("equiv bound.bpmn bound.bpmn")
            .err
            .contains("(loop-bound)")
    );
    for command in ["accepts --json", "check --json", "convert --report -"] {
        let record = &json_lines(&desk.run(&format!("{command} bound.bpmn")).out)[0];
        assert_eq!(kinds(record), ["loop-bound"], "{command}");
        assert_eq!(record["caveats"][0]["elements"], json!(["a"]));
    }
}

#[test]
fn a_check_of_a_log_has_the_caveats_of_both() {
    let desk = desk();
    desk.write("log.csv", "case,activity\n1,X\n1,Y\n");
    let run = desk
        .run("conform subprocess-entered-twice.bpmn log.csv --complete-runs --json -o out.html");
    let record = &json_lines(&run.out)[0];
    assert!(
        kinds(record).ends_with(&["overlapping-instances", "labels"]),
        "{record}"
    );
    assert!(desk.read("out.html").contains(OVERLAP));
    assert!(json_lines(&desk.run("log log.csv --json").out)[0]["caveats"].is_array());
}

#[test]
fn every_picture_and_written_model_has_the_caveats() {
    let desk = desk();
    // The name ends up in a caveat, and must stay text in every format.
    let twice = desk.read("subprocess-entered-twice.bpmn");
    let name = r#"id="Sub" name="a --&gt; &lt;b&gt; &amp; &quot;c\""#;
    desk.write("twice.bpmn", &twice.replace(r#"id="Sub""#, name));
    for extension in ["txt", "powl", "pnml", "bpmn", "ptml", "svg", "dot", "html"] {
        let run = desk.run(&format!(
            "convert twice.bpmn --complete-runs -o out.{extension}"
        ));
        assert_eq!(run.code, 0, "{}", run.err);
        let written = desk.read(&format!("out.{extension}"));
        assert!(written.contains("overlap"), "{extension}");
        if ["pnml", "bpmn", "ptml"].contains(&extension) {
            assert_eq!(desk.run(&format!("equiv out.{extension} out.powl")).code, 0);
        } else if ["svg", "html"].contains(&extension) {
            assert!(written.contains("&lt;b&gt;") && !written.contains("<b> &"));
        }
    }
    // They pass through a saved model, once.
    desk.run("convert out.powl -o again.powl");
    assert_eq!(desk.read("again.powl"), desk.read("out.powl"));
    for extension in ["svg", "bpmn"] {
        desk.run(&format!("check cancel-compensates.bpmn -o why.{extension}"));
        assert!(
            desk.read(&format!("why.{extension}"))
                .contains("Caveat: compensation")
        );
    }
}
