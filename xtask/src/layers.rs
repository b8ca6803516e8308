//! `cargo xtask layers`: a crate uses only crates below it, and nothing that it must not know.

use std::collections::{BTreeMap, BTreeSet};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

/// From the bottom up. Each name but the facade's lacks the prefix `wf2powl-`.
const LAYERS: &[&[&str]] = &[
    &["graph", "xml"],
    &["net", "layout", "log"],
    &["model", "complete"],
    &["reduce", "verify"],
    &[
        "decompose",
        "conform",
        "pnml",
        "bpmn",
        "ptml",
        "draw",
        "testkit",
    ],
    &["wf2powl"],
    &["properties"],
    &["cli", "python", "xtask"],
];

const FILES_AND_PICTURES: &[&str] = &["xml", "quick-xml", "roxmltree", "layout"];
const TERMINALS: &[&str] = &["clap", "indicatif", "anstream", "tracing-subscriber"];

/// What a crate must not depend on, even through others, though the layers would allow it.
const NEVER: &[(&[&str], &[&str])] = &[
    (
        &["net", "model", "reduce", "verify", "complete", "decompose"],
        FILES_AND_PICTURES,
    ),
    (&["pnml", "bpmn", "ptml", "draw"], &["reduce", "verify"]),
    (&["pnml"], &["model"]),
    // The readers of logs are features of `log`, which `conform` leaves off.
    (&["conform"], &["layout", "reduce", "verify"]),
    (&["draw"], &["xml"]),
    // The oracles share nothing with what they judge.
    (&["testkit"], &["reduce", "verify", "layout"]),
    (&["wf2powl", "python"], TERMINALS),
    (&["wf2powl", "python", "cli"], &["testkit"]),
];

/// What each crate of the workspace depends on, tests aside.
type Graph<'a> = BTreeMap<&'a str, Vec<&'a str>>;

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    name: String,
    kind: Option<String>,
}

pub(crate) fn run() -> Result<()> {
    let output = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["metadata", "--no-deps", "--format-version", "1"])
        .stderr(Stdio::inherit())
        .output()
        .context("cargo")?;
    ensure!(output.status.success(), "cargo metadata failed");
    let metadata: Metadata = serde_json::from_slice(&output.stdout)?;
    let mut graph = Graph::new();
    for package in &metadata.packages {
        let used = (package.dependencies.iter()).filter(|d| d.kind.as_deref() != Some("dev"));
        graph.insert(short(&package.name), used.map(|d| short(&d.name)).collect());
    }
    let faults = faults(&graph);
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    println!("All {} crates keep to their layers.", graph.len());
    Ok(())
}

fn short(name: &str) -> &str {
    name.strip_prefix("wf2powl-").unwrap_or(name)
}

fn faults(graph: &Graph<'_>) -> Vec<String> {
    let layer = |name| LAYERS.iter().position(|layer| layer.contains(&name));
    let mut faults = Vec::new();
    for (&name, used) in graph {
        let Some(own) = layer(name) else {
            faults.push(format!("{name} has no layer in {}", file!()));
            continue;
        };
        for other in used.iter().filter(|&&other| layer(other) >= Some(own)) {
            faults.push(format!("{name} uses {other}, which is not below it"));
        }
        let known = reach(graph, name);
        let rules = NEVER.iter().filter(|(crates, _)| crates.contains(&name));
        for other in rules.flat_map(|rule| rule.1).filter(|&o| known.contains(o)) {
            faults.push(format!("{name} must not depend on {other}"));
        }
    }
    faults
}

fn reach<'a>(graph: &Graph<'a>, start: &'a str) -> BTreeSet<&'a str> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(name) = pending.pop() {
        let used = graph.get(name).into_iter().flatten();
        pending.extend(used.filter(|&&other| seen.insert(other)));
    }
    seen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_fault_is_found() {
        let graph = Graph::from([
            ("decompose", vec!["model", "petgraph"]),
            ("graph", vec!["quick-xml"]),
            ("model", vec!["graph"]),
            ("newcomer", vec![]),
            ("verify", vec!["reduce"]),
        ]);
        assert_eq!(
            faults(&graph),
            [
                "decompose must not depend on quick-xml",
                "model must not depend on quick-xml",
                &format!("newcomer has no layer in {}", file!()),
                "verify uses reduce, which is not below it",
            ]
        );
    }
}
