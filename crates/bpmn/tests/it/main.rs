//! Reading: one small diagram for each construct, and random diagrams against a token game.

mod collaborations;
mod compensation;
mod constructs;
mod defects;
mod diagnoses;
mod drawing;
mod instances;
mod reported;
mod token_game;

use wf2powl_bpmn::{Diagram, DiagramOptions, Error, ReadOptions, Reading, read};
use wf2powl_net::WorkflowNet;
use wf2powl_testkit::brute::{self, Verdict};

const MAX_STATES: usize = 10_000;

/// Elements from a short form. `a>b?>c` is a chain of flows, of which the one out of `b` has a
/// condition; the id of a flow is `a-b`. A node is made where it is first named, by its first
/// letter: `S`tart, `E`nd, `T`erminate, e`X`clusive, `P`arallel, inclusive (`O`), or else a task.
/// A line in angle brackets stands for itself, and declares the ids in it.
fn xml(short: &str) -> String {
    let declared = |line: &str| {
        Vec::from_iter(
            line.split(" id='")
                .skip(1)
                .map(|rest| rest.split('\'').next().unwrap().to_owned()),
        )
    };
    let mut known: std::collections::HashSet<String> = short.lines().flat_map(declared).collect();
    let mut xml = String::new();
    for line in short.lines().map(str::trim) {
        if line.starts_with('<') {
            xml.extend([line, "\n"]);
            continue;
        }
        for chain in line.split_whitespace() {
            let nodes: Vec<&str> = chain.split('>').collect();
            for id in nodes.iter().map(|id| id.trim_end_matches('?')) {
                let (element, content) = match &id[..1] {
                    _ if !known.insert(id.to_owned()) => continue,
                    "S" => ("startEvent", ""),
                    "E" => ("endEvent", ""),
                    "T" => ("endEvent", "<terminateEventDefinition/>"),
                    "X" => ("exclusiveGateway", ""),
                    "P" => ("parallelGateway", ""),
                    "O" => ("inclusiveGateway", ""),
                    _ => ("task", ""),
                };
                xml += &format!("<{element} id='{id}' name='{id}'>{content}</{element}>");
            }
            for pair in nodes.windows(2) {
                let [from, to] = [pair[0], pair[1]].map(|id| id.trim_end_matches('?'));
                let condition = if pair[0].ends_with('?') {
                    "<conditionExpression/>"
                } else {
                    ""
                };
                xml += &format!(
                    "<sequenceFlow id='{from}-{to}' sourceRef='{from}' targetRef='{to}'>{condition}</sequenceFlow>"
                );
            }
        }
        xml.push('\n');
    }
    xml
}

/// A line with an event that has one definition, given as its kind and its attributes.
fn event(element: &str, id: &str, attributes: &str, definition: &str) -> String {
    let (kind, details) = definition.split_once(' ').unwrap_or((definition, ""));
    format!("<{element} id='{id}' {attributes}><{kind}EventDefinition {details}/></{element}>\n")
}

fn process(short: &str) -> String {
    let content = xml(short);
    format!("<b:definitions xmlns:b='x'><b:process>{content}</b:process></b:definitions>")
}

/// Pools named `A`, `B` and so on, with message flows such as `a>b`, whose id is `a~b`.
fn collaboration(pools: &[&str], messages: &str) -> String {
    let mut head = String::new();
    let mut body = String::new();
    for (short, name) in pools.iter().zip('A'..) {
        head += &format!("<participant id='pool{name}' name='{name}' processRef='p{name}'/>");
        body += &format!("<process id='p{name}'>{}</process>", xml(short));
    }
    for (from, to) in messages.split(' ').filter_map(|pair| pair.split_once('>')) {
        head += &format!("<messageFlow id='{from}~{to}' sourceRef='{from}' targetRef='{to}'/>");
    }
    format!("<definitions><collaboration>{head}</collaboration>{body}</definitions>")
}

fn read_process(short: &str) -> Result<Reading, Error> {
    read(process(short).as_bytes(), &ReadOptions::default())
}

#[track_caller]
fn diagram(file: &str) -> Diagram {
    Diagram::read(
        file.as_bytes(),
        &ReadOptions::default(),
        &DiagramOptions::default(),
    )
    .unwrap()
}

/// The traces of up to four labels of a net that must be safe and sound.
#[track_caller]
fn traces(net: &WorkflowNet) -> String {
    assert_eq!(brute::verdict(net, MAX_STATES), Some(Verdict::Sound));
    let traces = brute::traces(net, 4)
        .into_iter()
        .map(|trace| trace.concat());
    traces.collect::<Vec<_>>().join("|")
}

/// The traces of what was read, and the number of warnings.
#[track_caller]
fn language(reading: Result<Reading, Error>) -> (String, usize) {
    let Reading { net, warnings, .. } = reading.unwrap();
    (traces(&net), warnings.len())
}

/// Checks the traces of every net that a sound diagram has, and returns its warnings.
#[track_caller]
fn check_file(file: &str, expected: &str) -> Vec<String> {
    let diagram = diagram(file);
    assert_eq!(diagram.find_fault(MAX_STATES), Ok(()), "{file}");
    assert_eq!(
        traces(&diagram.sound_net(MAX_STATES).unwrap()),
        expected,
        "{file}"
    );
    let runs = diagram.complete_runs(MAX_STATES).unwrap();
    assert_eq!((&*traces(&runs.net), runs.is_partial), (expected, false));
    assert_eq!(
        language(read(file.as_bytes(), &ReadOptions::default())).0,
        expected
    );
    diagram
        .warnings()
        .iter()
        .map(|w| w.message().to_owned())
        .collect()
}

#[track_caller]
fn check(short: &str, expected: &str) {
    assert_eq!(check_file(&process(short), expected), [""; 0], "{short}");
}

#[track_caller]
fn check_warned(short: &str, expected: &str, warning: &str) {
    let warnings = check_file(&process(short), expected);
    assert!(
        matches!(&warnings[..], [only] if only.contains(warning)),
        "{warnings:?}"
    );
}
