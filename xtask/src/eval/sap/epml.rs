//! As much of the EPC Markup Language as the SAP reference model uses.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use super::epc::{Epc, Node};

/// Each EPC with its name.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<(String, Epc)>> {
    let text = std::str::from_utf8(bytes).context("not UTF-8")?;
    let document = roxmltree::Document::parse(text)?;
    let mut epcs = Vec::new();
    for element in document.descendants().filter(|e| e.has_tag_name("epc")) {
        let name = element.attribute("name").or(element.attribute("epcId"));
        let name = name.context("an EPC has no name")?;
        let epc = read_epc(element).with_context(|| format!("the EPC {name}"))?;
        epcs.push((name.to_owned(), epc));
    }
    ensure!(!epcs.is_empty(), "it holds no EPC");
    Ok(epcs)
}

fn read_epc(parent: roxmltree::Node<'_, '_>) -> Result<Epc> {
    let mut epc = Epc::default();
    let mut ids = BTreeMap::new();
    for element in parent.children().filter(roxmltree::Node::is_element) {
        let node = match element.tag_name().name() {
            "event" | "function" => Node::Activity(label(element)),
            "and" | "or" => Node::And,
            "xor" => Node::Xor,
            "arc" => continue,
            other => bail!("the element <{other}> is not one of the SAP reference model's"),
        };
        let id = element.attribute("id").context("a node has no id")?;
        ensure!(ids.insert(id, epc.add(node)).is_none(), "id {id} repeats");
    }
    for flow in parent.descendants().filter(|e| e.has_tag_name("flow")) {
        let end = |attribute| {
            let id = flow.attribute(attribute).unwrap_or_default();
            let node = ids.get(id).copied();
            node.with_context(|| format!("an arc's {attribute} {id:?} is no node"))
        };
        epc.arcs.push((end("source")?, end("target")?));
    }
    Ok(epc)
}

/// The name on one line, if there is one.
fn label(element: roxmltree::Node<'_, '_>) -> Option<String> {
    let name = element.children().find(|e| e.has_tag_name("name"))?;
    let words = Vec::from_iter(name.text()?.split_whitespace());
    (!words.is_empty()).then(|| words.join(" "))
}
