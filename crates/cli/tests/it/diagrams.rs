//! BPMN diagrams: their options, and their faults on their own drawing.

use std::fs;

use crate::{Desk, json_lines, root};

const TWO_POOLS: &str = r#"<definitions>
  <collaboration id="c">
    <participant id="a" name="Buyer" processRef="p"/> <participant id="b" name="Shop" processRef="q"/>
    <messageFlow id="m" sourceRef="order" targetRef="got"/>
  </collaboration>
  <process id="p"><task id="order" name="Order"/></process>
  <process id="q">
    <intermediateCatchEvent id="got" name="Ordered"/> <task id="ship" name="Ship"/>
    <sequenceFlow id="f" sourceRef="got" targetRef="ship"/>
  </process>
</definitions>"#;

fn desk() -> Desk {
    let desk = Desk::new();
    let shipping = fs::read_to_string(root().join("testdata/diagrams/shipping.bpmn")).unwrap();
    desk.write("shipping.bpmn", &shipping);
    desk.write("pools.bpmn", TWO_POOLS);
    desk
}

#[test]
fn messages_and_events_are_options() {
    let desk = desk();
    let traces = |flags: &str| {
        desk.run(&format!("traces pools.bpmn {flags}"))
            .out
            .replace(['"', ' '], "")
    };
    assert_eq!(traces(""), "[Order,Ship]\n");
    assert_eq!(traces("--messages ignore"), "[Order,Ship]\n[Ship,Order]\n");
    assert_eq!(traces("--events"), "[Order,Ordered,Ship]\n");
    assert!(
        desk.run("convert pools.bpmn --to powl")
            .out
            .contains("Shop")
    );
}

#[test]
fn a_fault_is_marked_on_the_diagram_and_in_a_copy() {
    let desk = desk();
    assert_eq!(desk.run("check shipping.bpmn -o why.svg").code, 1);
    assert!(desk.read("why.svg").contains("Large amount?"));
    assert_eq!(desk.run("check shipping.bpmn -o why.bpmn").code, 1);
    assert!(desk.read("why.bpmn").contains("stroke="));
    let witness =
        |file| json_lines(&desk.run(&format!("check {file} --json")).out)[0]["witness"].clone();
    assert_eq!(witness("why.bpmn"), witness("shipping.bpmn"));
    assert_eq!(desk.run("check shipping.bpmn -o shipping.bpmn").code, 2);
    assert_eq!(desk.run("check order.pnml -o net.bpmn").code, 2);
    assert!(!desk.path("net.bpmn").exists());
}

#[test]
fn the_report_says_whether_runs_were_left_out() {
    let desk = desk();
    let report = |file: &str| {
        let run = desk.run(&format!("convert {file} --complete-runs --report -"));
        json_lines(&run.out).remove(0)
    };
    assert_eq!(report("order.pnml")["complete_runs"], false);
    assert_eq!(report("half-fed-join.pnml")["complete_runs"], true);
    assert_eq!(report("shipping.bpmn")["status"], "unsound");
}

#[test]
fn two_levels_of_verbosity_tell_why_a_region_is_mixed() {
    let explains = |flag: &str| {
        let run = Desk::new().run(&format!("convert long-term-dependency.pnml {flag}"));
        run.err.contains("is mixed")
    };
    assert!(explains("-vv") && !explains("-v"));
}
