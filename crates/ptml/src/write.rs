//! Writing a model that is a process tree.

use std::io::{self, BufWriter, Write};

use wf2powl_model::{Misfit, Model, Node, Operator};
use wf2powl_xml::{check_label, quote_attribute};

/// Why a model is not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The model is no process tree. Nothing has been written.
    #[error(transparent)]
    NotATree(#[from] Misfit),
    /// The output failed. Or, as [`io::ErrorKind::InvalidData`] and before anything is written, a
    /// label is blank, is padded, or holds a character that XML cannot carry.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Writes the tree that [`Model::as_process_tree`] finds, in UTF-8. It buffers its output.
///
/// # Errors
/// The model is no process tree, or cannot be written.
pub fn write(model: &Model, out: impl Write) -> Result<(), WriteError> {
    let _span = tracing::info_span!("write_ptml").entered();
    let tree = model.as_process_tree()?;
    Ok(write_tree(&tree, model, &mut BufWriter::new(out))?)
}

fn write_tree(tree: &Model, model: &Model, out: &mut impl Write) -> io::Result<()> {
    tree.nodes()
        .filter_map(Node::label)
        .try_for_each(check_label)?;
    let name = quote_attribute(model.metadata().name.as_deref().unwrap_or(""))?;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    if model.is_approximate() {
        writeln!(
            out,
            "<!-- An approximation: it may allow more traces than the net. -->"
        )?;
    }
    let (id, root) = (Id(0), Id(1));
    writeln!(
        out,
        "<ptml>\n<processTree id=\"{id}\" name={name} root=\"{root}\">"
    )?;

    // The parent of node `i + 1`. Nodes are numbered in preorder, which orders each one's children.
    let mut parents: Vec<usize> = Vec::new();
    let mut stack = vec![(Some(tree.root()), 0)];
    while let Some((node, mut parent)) = stack.pop() {
        let mut add = |element: &str, name: &str, parent: usize| -> io::Result<usize> {
            parents.push(parent);
            writeln!(
                out,
                r#"<{element} id="{}" name={}/>"#,
                Id(parents.len()),
                quote_attribute(name)?
            )?;
            Ok(parents.len())
        };
        let Some(node) = node else {
            add("automaticTask", "", parent)?;
            continue;
        };
        if node.is_skippable() {
            parent = add("xor", "", parent)?;
            stack.push((None, parent));
        }
        if node.is_repeatable() {
            parent = add("xorLoop", "", parent)?;
            stack.extend([(None, parent); 2]);
        }
        let element = match node.operator() {
            None if node.label().is_some() => "manualTask",
            None => "automaticTask",
            Some(Operator::Sequence) => "sequence",
            Some(Operator::Parallel) => "and",
            Some(Operator::Choice) => "xor",
            Some(Operator::Loop) => "xorLoop",
            Some(other) => return Err(io::Error::other(format!("PTML has no {other:?}"))),
        };
        let id = add(element, node.label().unwrap_or(""), parent)?;
        if node.operator() == Some(Operator::Loop) {
            stack.push((None, id));
        }
        stack.extend(node.children().rev().map(|child| (Some(child), id)));
    }
    for (i, &parent) in parents.iter().enumerate().skip(1) {
        let (id, parent, child) = (Id(parents.len() + i), Id(parent), Id(i + 1));
        writeln!(
            out,
            r#"<parentsNode id="{id}" sourceId="{parent}" targetId="{child}"/>"#
        )?;
    }
    writeln!(out, "</processTree>\n</ptml>")?;
    out.flush()
}

/// A number in the form of a UUID, which is what the ids of ProM and pm4py are.
struct Id(usize);

impl std::fmt::Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "00000000-0000-4000-8000-{:012x}", self.0)
    }
}
