//! A program written against what commit 93ca7d6 added, and the files that that commit wrote.
//!
//! This file is frozen: it passed there as it stands. If it fails, mend the library, not the test.
#![cfg(all(feature = "bpmn", feature = "draw", feature = "pnml"))]
#![allow(deprecated)]

use std::path::{Path, PathBuf};

use wf2powl::{
    Assurance, Budget, Comparison, DiagnosisKind, Error, ExtendedBuilder, FaultKind, Format,
    Messages, Options, Process, ReadOptions, Remedy, Status, WriteOptions,
};

const POOLS: &[u8] = br#"<definitions>
  <collaboration id="c">
    <participant id="a" name="Buyer" processRef="p"/>
    <participant id="b" name="Shop" processRef="q"/>
    <messageFlow id="m" sourceRef="order" targetRef="got"/>
  </collaboration>
  <process id="p"><task id="order" name="Order"/></process>
  <process id="q">
    <intermediateCatchEvent id="got" name="Ordered"/> <task id="ship" name="Ship"/>
    <sequenceFlow id="f" sourceRef="got" targetRef="ship"/>
  </process>
</definitions>"#;

fn testdata(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata");
    folder.join(name)
}

fn open(name: &str) -> Result<Process, Error> {
    Process::open(testdata(name), &ReadOptions::default())
}

#[test]
fn its_files_open_whole() -> Result<(), Error> {
    for name in ["pools", "complete-runs", "hybrid"] {
        let name = format!("released/93ca7d6/{name}.powl");
        let mut written = Vec::new();
        wf2powl::write(open(&name)?.model().unwrap(), Format::Powl, &mut written)?;
        let written = String::from_utf8(written).unwrap();
        let written = written.replace(env!("CARGO_PKG_VERSION"), "0.1.0");
        assert_eq!(written, std::fs::read_to_string(testdata(&name)).unwrap());
    }
    let order = open("cases/order.pnml")?;
    for name in ["order.pnml", "order.bpmn"] {
        let written = open(&format!("released/93ca7d6/{name}"))?;
        assert_eq!(
            written.compare(&order, Budget::default()),
            Comparison::Equal
        );
    }
    let coloured = open("released/93ca7d6/why.bpmn")?;
    assert_eq!(coloured.check(Budget::default())?.name(), "unsound");
    Ok(())
}

#[test]
fn it_converts_a_collaboration() -> Result<(), Error> {
    let budget = Budget::default();
    let mut options = ReadOptions::default();
    options.events = true;
    let process = Process::from_bytes(POOLS, "pools.bpmn", &options)?;
    let result = process.convert(&Options::default())?;
    assert_eq!(
        process.verify(&result, budget)?.assurance,
        Assurance::Proved
    );
    assert!(process.left_out(budget)?.is_none());
    let traces: Vec<Vec<&str>> = process.traces(budget).collect::<Result<_, _>>()?;
    assert_eq!(traces, [["Order", "Ordered", "Ship"]]);
    for leaf in result.model.nodes().filter(|node| node.label().is_some()) {
        assert_eq!(
            process.net().label(leaf.transition().unwrap()),
            leaf.label()
        );
    }
    let diagram = process.diagram().unwrap();
    assert!(diagram.has_sound_pools(1_000) && diagram.ordinary_net().is_none());
    assert!(diagram.sound_net(1_000).is_ok() && diagram.find_fault(1_000).is_ok());
    let runs = diagram.complete_runs(1_000).unwrap();
    assert!(!runs.is_partial && !runs.queues_instances && runs.unused.is_empty());
    let game = diagram.token_game().unwrap();
    assert_eq!(
        game.transition_count(),
        process.own_net().transition_count()
    );

    options.messages = Messages::Ignore;
    let apart = Process::from_bytes(POOLS, "pools.bpmn", &options)?;
    assert!(apart.accepts(&["Ordered", "Ship", "Order"], budget)?);
    let mut shape = WriteOptions::default();
    shape.flatten = true;
    assert_eq!(shape.shape(&result.model, Format::Powl).activity_count(), 3);
    Ok(())
}

#[test]
fn it_explains_a_diagram_and_keeps_its_complete_runs() -> Result<(), Error> {
    let budget = Budget::default();
    let shipping = open("diagrams/shipping.bpmn")?;
    let verdict = shipping.check(budget)?;
    let diagnosis = verdict.diagnosis().unwrap();
    assert_eq!(diagnosis.kind, DiagnosisKind::Deadlock);
    assert_eq!(
        verdict.fault().unwrap().kind().name(),
        diagnosis.kind.name()
    );
    assert_eq!(
        shipping.witness(verdict.fault().unwrap()),
        diagnosis.witness
    );
    assert!(verdict.to_svg().contains("Pack") && verdict.to_bpmn().is_some());
    let error = shipping.convert(&Options::default()).unwrap_err();
    assert!(error.diagnosis().is_some() && error.status() == Status::Unsound);

    let mut process = open("cases/half-fed-join.pnml")?;
    let error = process.convert(&Options::default()).unwrap_err();
    assert_eq!(error.remedy(), Some(Remedy::CompleteRuns));
    process.keep_complete_runs();
    assert_eq!(
        process.convert(&Options::default())?.model.activity_count(),
        3
    );
    let left_out = process.left_out(budget)?.unwrap();
    assert!(left_out.has_stuck_runs() && !left_out.may_lack_traces());
    assert_eq!(left_out.unused().len(), 1);
    assert_eq!(left_out.warning().to_string(), left_out.to_string());
    Ok(())
}

#[test]
fn it_builds_an_extended_net() -> Result<(), Error> {
    let mut builder = ExtendedBuilder::new();
    let [start, items, end] = ["start", "items", "end"].map(|id| builder.place(id));
    let [fill, ship] = ["fill", "ship"].map(|id| builder.transition(id, Some(id)));
    builder.input(start, fill);
    builder.give(fill, items, 2);
    builder.take(items, ship, 2);
    builder.output(ship, end);
    let net = builder.build(&[(start, 1)], &[vec![(end, 1)]]).unwrap();
    assert_eq!(net.replay(&[fill]).unwrap().tokens(items), 2);
    let wf2powl_complete::Verdict::Faulty(fault) = net.check(100) else {
        panic!("it has a second token");
    };
    assert_eq!(fault.kind, wf2powl_complete::FaultKind::Unsafe);

    let mut process = Process::from(net);
    let verdict = process.check(Budget::default())?;
    assert_eq!(verdict.fault().unwrap().kind(), FaultKind::Unsafe);
    process.keep_complete_runs();
    let model = process.convert(&Options::default())?.model;
    assert_eq!(model.to_string(), "sequence\n  fill\n  ship\n");
    Ok(())
}

/// Every kind of fault, under each path by which it was released.
#[test]
fn it_names_the_kinds_of_fault() {
    use wf2powl_complete::FaultKind as OfGame;
    use wf2powl_verify::FaultKind::*;

    let kinds = [
        Deadlock,
        Livelock,
        Unsafe,
        LeftoverTokens,
        DeadTransition,
        Unbounded,
    ];
    assert_eq!(kinds.map(|kind| kind as usize), [0, 1, 2, 3, 4, 5]);
    assert_eq!(Unsafe.name(), "second-token");
    let of_game = std::collections::HashSet::from([
        OfGame::Unsafe,
        OfGame::Deadlock,
        OfGame::Livelock,
        OfGame::LeftoverTokens,
        OfGame::DeadTransition,
        OfGame::Unbounded,
    ]);
    assert_eq!(of_game.len(), kinds.len());
}

#[test]
#[cfg(feature = "conform")]
fn it_checks_a_log() -> Result<(), Error> {
    use wf2powl::{CasesFormat, ConformOptions, EventLog, log::Log};

    let process = open("cases/order.pnml")?;
    let log = EventLog::open(testdata("logs/order.csv"), &Default::default())?;
    assert_eq!((log.log().case_count(), log.log().event_count()), (20, 89));
    assert!(log.warnings().is_empty() && log.span().is_some());
    let report = process.conform(&log, &ConformOptions::default())?;
    let result = report.conformance();
    assert_eq!((result.fitting_cases(), result.cost()), (14, 7));
    assert!(result.fitness() > Some(0.95) && result.precision().is_some());
    let deviations = report.deviations();
    assert!(deviations.iter().any(|it| it.activity == "Call customer"));
    let mut cases = Vec::new();
    report
        .write_cases(CasesFormat::JsonLines, &mut cases)
        .unwrap();
    assert_eq!(String::from_utf8(cases).unwrap().lines().count(), 20);

    let log = EventLog::from(Log::from_traces([["Take from stock", "Ship order"]]));
    let mut options = ConformOptions::default();
    options.align.jobs = 1;
    let report = process.conform(&log, &options)?;
    let variant = report.log().log().variants().next().unwrap().id();
    let first = report.moves(variant).unwrap().next().unwrap();
    assert_eq!((first.activity, first.event), ("Check stock", None));
    Ok(())
}

#[test]
#[cfg(all(feature = "conform", feature = "serde"))]
fn its_serde_forms_open_whole() -> Result<(), Error> {
    use serde_json::{Value, from_value};
    use wf2powl::conform::{self, Conformance};
    use wf2powl::net::{Marking, PetriNet};
    use wf2powl::{Fallback, Fault, Model, Side, Soundness, WorkflowNet};

    let text = std::fs::read_to_string(testdata("released/93ca7d6/serde.json")).unwrap();
    let all: Value = serde_json::from_str(&text).unwrap();
    let stored = |name: &str| all[name].clone();

    let (order, deadlock) = (open("cases/order.pnml")?, open("cases/deadlock.pnml")?);
    let net: WorkflowNet = from_value(stored("workflow_net")).unwrap();
    assert_eq!(&net, order.net());
    assert_eq!(from_value::<PetriNet>(stored("petri_net")).unwrap(), *net);
    assert_eq!(
        from_value::<Marking>(stored("marking")).unwrap(),
        net.replay(&[]).unwrap()
    );

    for name in ["pools", "hybrid"] {
        let model: Model = from_value(stored(name)).unwrap();
        let file = open(&format!("released/93ca7d6/{name}.powl"))?;
        assert_eq!(&model, file.model().unwrap());
    }
    let options: Options = from_value(stored("options")).unwrap();
    assert_eq!(
        (options.fallback, options.budget),
        (Fallback::Hybrid, Budget::states(500))
    );

    let fault: Fault = from_value(stored("fault")).unwrap();
    assert_eq!(fault.kind(), FaultKind::Deadlock);
    assert_eq!(deadlock.witness(&fault), ["t0"]);
    let soundness: Soundness = from_value(stored("soundness")).unwrap();
    assert!(matches!(soundness, Soundness::Faulty(same) if same == fault));
    let comparison: Comparison = from_value(stored("comparison")).unwrap();
    assert!(matches!(
        comparison,
        Comparison::Different {
            accepted_by: Side::B,
            ..
        }
    ));

    let align: conform::Options = from_value(stored("conform_options")).unwrap();
    assert_eq!((align.max_states, align.jobs), (500, 1));
    let result: Conformance = from_value(stored("conformance")).unwrap();
    assert_eq!((result.fitting_cases(), result.cost()), (14, 7));
    assert!(
        result
            .precision()
            .is_some_and(|it| (it - 0.9226).abs() < 1e-4)
    );
    Ok(())
}
