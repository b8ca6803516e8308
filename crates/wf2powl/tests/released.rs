//! A program written against commit 9811591, and the files that that commit wrote.
//!
//! This file is frozen: it passed there as it stands. If it fails, mend the library, not the test.
#![cfg(all(feature = "bpmn", feature = "draw", feature = "pnml", feature = "ptml"))]
#![allow(deprecated)]

use std::path::{Path, PathBuf};

use wf2powl::model::{Kind, ModelBuilder, Operator, Vertex};
use wf2powl::net::{Defect, NetBuilder};
use wf2powl::{
    Assurance, Budget, Cause, Comparison, Error, Fallback, FaultKind, Format, Model, Options,
    Process, ReadOptions, Remedy, Side, Soundness, Status, Strategy, Unnamed, WorkflowNet,
};

fn testdata(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../testdata")
        .join(name)
}

fn case(name: &str) -> Process {
    Process::open(
        testdata(&format!("cases/{name}.pnml")),
        &ReadOptions::default(),
    )
    .unwrap()
}

fn with(fallback: Fallback) -> Options {
    let mut options = Options::default();
    options.fallback = fallback;
    options
}

#[test]
fn its_files_open_whole() {
    for name in ["flat", "copies", "approximate", "attributes", "hybrid"] {
        let path = testdata(&format!("released/9811591/{name}.powl"));
        let process = Process::open(&path, &ReadOptions::default()).unwrap();
        let model = process.model().unwrap();
        assert_eq!(model.is_hybrid(), name == "hybrid");
        assert_eq!(model.is_approximate(), name == "approximate");
        assert_eq!(model.nodes().any(|node| node.is_copy()), name == "copies");
        // Nothing is lost if all of it is written again.
        let mut written = Vec::new();
        wf2powl::write(model, Format::Powl, &mut written).unwrap();
        let written = String::from_utf8(written)
            .unwrap()
            .replace(env!("CARGO_PKG_VERSION"), "0.1.0");
        assert_eq!(written, std::fs::read_to_string(path).unwrap(), "{name}");
    }
}

#[test]
fn it_converts_verifies_and_writes() -> Result<(), Error> {
    let process = case("order");
    for &strategy in Strategy::ALL {
        let mut options = with(Fallback::Fail);
        options.strategy = strategy;
        options.budget = Budget::states(10_000);
        let result = process.convert(&options)?;
        assert_eq!((result.fallback, result.announcement()), (None, None));
        assert_eq!(result.model.activity_count(), process.activities().len());
        assert_eq!(
            process.verify(&result, options.budget)?.assurance,
            Assurance::Proved
        );
        assert!(result.model.flatten().node_count() < result.model.node_count());
        for format in [Format::Powl, Format::Pnml, Format::Bpmn] {
            let mut file = Vec::new();
            wf2powl::write(&result.model, format, &mut file)?;
            assert_eq!(Format::of_content(&file), Some(format));
            let again = Process::from_reader(&file[..], "again", &ReadOptions::default())?;
            assert_eq!(again.compare(&process, options.budget), Comparison::Equal);
        }
        let misfit = wf2powl::write(&result.model, Format::Ptml, std::io::sink()).unwrap_err();
        assert_eq!(misfit.status(), Status::NotExpressible);
    }
    Ok(())
}

#[test]
fn it_asks_about_traces() -> Result<(), Error> {
    let mut options = ReadOptions::default();
    options.unnamed = Unnamed::Silent;
    options.silent = Some("^c$".parse()?);
    let hidden = Process::open(testdata("cases/long-term-dependency.pnml"), &options)?;
    let budget = Budget::default();
    assert_eq!(
        hidden.traces(budget).collect::<Result<Vec<_>, _>>()?,
        [["a", "d"], ["b", "e"]]
    );
    assert!(hidden.accepts(&["b", "e"], budget)? && !hidden.accepts(&["a", "e"], budget)?);
    match hidden.compare(&case("long-term-dependency"), budget) {
        Comparison::Different { trace, accepted_by } => {
            assert_eq!((trace.len(), accepted_by), (2, Side::A))
        }
        Comparison::Equal | Comparison::Sampled { .. } => panic!("they differ"),
    }
    Ok(())
}

#[test]
fn it_handles_refusals() -> Result<(), Error> {
    let deadlock = case("deadlock");
    let verdict = deadlock.check(Budget::default())?;
    let fault = verdict.fault().unwrap();
    assert_eq!(
        (verdict.name(), fault.kind()),
        ("unsound", FaultKind::Deadlock)
    );
    assert_eq!(deadlock.witness(fault).len(), fault.run().len());
    assert!(deadlock.net().replay(fault.run()).is_ok() && verdict.to_svg().contains("<svg"));

    let error = case("unsafe").convert(&Options::default()).unwrap_err();
    assert_eq!(error.status().name(), "unsafe");
    assert!(matches!(
        error.cause(),
        Cause::Decompose(wf2powl_decompose::Error::Unsound(_))
    ));
    assert_eq!(error.fault().unwrap().kind(), FaultKind::Unsafe);

    let mutex = case("mutex");
    let error = mutex.convert(&with(Fallback::Fail)).unwrap_err();
    assert_eq!(
        (error.status(), error.remedy()),
        (Status::NotSeparable, Some(Remedy::AnyFallback))
    );
    let exact = mutex.convert(&with(Fallback::Exact))?;
    assert!(exact.regions[0].growth > 0 && !exact.regions[0].crossings.is_empty());
    assert!(mutex.convert(&with(Fallback::Hybrid))?.model.is_hybrid());

    let error = Process::from_bytes(b"<pnml>", "cut.pnml", &ReadOptions::default()).unwrap_err();
    assert!(matches!(error.cause(), Cause::Xml(_)) && error.to_string().starts_with("cut.pnml: "));
    Ok(())
}

#[test]
fn it_uses_the_layers_alone() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let mut builder = NetBuilder::new();
    let [i, p, o] = ["i", "p", "o"].map(|id| builder.place(id));
    let [a, b] = ["a", "b"].map(|name| builder.transition(name, Some(name)));
    builder.connect(&[i], a, &[p]);
    let unfinished = WorkflowNet::new(builder.clone().build()?).unwrap_err();
    assert_eq!(unfinished.defect(), Defect::SeveralSources);
    builder.connect(&[p], b, &[o]);
    let net = WorkflowNet::new(builder.build()?)?;
    assert!(matches!(
        wf2powl_verify::soundness(&net, Budget::default()),
        Soundness::Sound
    ));

    let model: Model = wf2powl_decompose::decompose(&net, &Options::default())?.model;
    assert_eq!(model.root().operator(), Some(Operator::Sequence));
    assert_eq!(model.root().child(1).transition(), Some(b));
    assert!(wf2powl_decompose::paper::convert(&net)?.is_some());

    let mut builder = ModelBuilder::new();
    let children = [builder.activity("a"), builder.activity("b")];
    let [first, second] = [0, 1].map(Vertex::Child);
    let edges = [
        (Vertex::Start, first),
        (first, second),
        (second, Vertex::End),
    ];
    let root = builder.choice_graph(&children, &edges)?;
    let built = builder.finish(root)?;
    assert_eq!(built.root().kind(), Kind::ChoiceGraph);

    let [mut pnml, mut bpmn, mut ptml] = [const { Vec::new() }; 3];
    wf2powl_pnml::write(&net, &mut pnml)?;
    wf2powl_bpmn::write(&model, &mut bpmn)?;
    wf2powl_ptml::write(&model, &mut ptml)?;
    let options = wf2powl_xml::ReadOptions::default();
    for other in [
        wf2powl_pnml::read(&pnml, &options)?.net,
        wf2powl_bpmn::read(&bpmn, &options)?.net,
        wf2powl_ptml::read(&ptml, &options)?.model.to_net(),
        built.to_net(),
    ] {
        assert_eq!(
            wf2powl_verify::compare(&net, &other, Budget::default()),
            Comparison::Equal
        );
    }
    assert!(wf2powl_draw::svg(&model).contains("<svg"));
    Ok(())
}

#[test]
fn its_types_cross_threads() {
    fn crosses<T: Send + Sync + 'static>(value: T) -> T {
        std::thread::spawn(|| value).join().unwrap()
    }
    let process = crosses(case("unsafe"));
    let error = crosses(process.convert(&crosses(Options::default())).unwrap_err());
    assert_eq!(error.status(), Status::Unsafe);
}
