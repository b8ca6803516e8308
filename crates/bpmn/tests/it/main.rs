//! Reading: one small diagram for each construct, and random diagrams against a token game.

mod constructs;
mod token_game;

use wf2powl_bpmn::{Error, ReadOptions, Reading, read};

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

fn read_process(short: &str) -> Result<Reading, Error> {
    let file = format!(
        "<b:definitions xmlns:b='x'><b:process>{}</b:process></b:definitions>",
        xml(short)
    );
    read(file.as_bytes(), &ReadOptions::default())
}
