//! The meaning of each kind of node.

use wf2powl_graph::Rows;
use wf2powl_model::{Model, ModelBuilder, ModelError, NodeId};
use wf2powl_xml::{ErrorKind, Unnamed};

use crate::copies::{Copies, MAX_COPIES};
use crate::node::{Kind, Node, Refusal};

/// The nodes of a file, linked to a tree.
pub(crate) struct Linked<'a> {
    pub(crate) nodes: &'a [Node<'a>],
    /// The nodes below the root, parents first.
    pub(crate) order: Vec<u32>,
    pub(crate) children: Rows<u32>,
}

impl Linked<'_> {
    pub(crate) fn node(&self, v: u32) -> &Node<'_> {
        &self.nodes[v as usize]
    }

    /// For each node, whether its children must be copied to write it in POWL.
    pub(crate) fn copying(&self) -> Vec<bool> {
        // Children with at most one activity in a run cannot overlap, so to interleave them is to
        // run them in parallel.
        let mut is_one_step = vec![false; self.nodes.len()];
        let mut copies = vec![false; self.nodes.len()];
        for &v in self.order.iter().rev() {
            let children = self.children.row(v);
            let are_one_step = children.iter().all(|&child| is_one_step[child as usize]);
            match self.node(v).kind() {
                Some(Kind::Task | Kind::Silent | Kind::Event | Kind::Choice) => {
                    is_one_step[v as usize] = are_one_step;
                }
                Some(Kind::Or) => copies[v as usize] = children.len() > 1,
                Some(Kind::Interleaved) => copies[v as usize] = children.len() > 1 && !are_one_step,
                _ => {}
            }
        }
        copies
    }

    pub(crate) fn build(&self, unnamed: Unnamed) -> Result<Model, Refusal> {
        let copying = self.copying();
        let mut is_copied = vec![false; self.nodes.len()];
        for &v in &self.order {
            for &child in self.children.row(v) {
                is_copied[child as usize] = copying[v as usize] || is_copied[v as usize];
            }
        }
        let mut builder = ModelBuilder::with_capacity(self.nodes.len());
        let mut done: Vec<NodeId> = Vec::new();
        let mut copies = Copies::default();
        for &v in self.order.iter().rev() {
            let node = self.node(v);
            let parts = done.split_off(done.len() - self.children.row(v).len());
            let Some(kind) = node.kind() else {
                let hint = "use sequence, xor, and, or, interleaved and xorLoop";
                return Err(node.refuse(ErrorKind::Unsupported, "is not supported", hint));
            };
            let built = match (kind, &parts[..]) {
                (Kind::Silent, []) => Ok(builder.leaf(&node.id, None)),
                (Kind::Task, []) => {
                    let leaf = builder.leaf(&node.id, label(node, unnamed));
                    if is_copied[v as usize] {
                        builder.mark_copy(leaf);
                    }
                    Ok(leaf)
                }
                (Kind::Event, [] | [_]) | (Kind::Sequence, [_, ..]) => builder.sequence(&parts),
                (Kind::Choice, [_, ..]) => builder.choice(&parts),
                (Kind::Or, [_, ..]) => copies.or(&mut builder, &parts),
                (Kind::Interleaved, _) if copying[v as usize] => {
                    copies.interleaved(&mut builder, &parts)
                }
                (Kind::Parallel | Kind::Interleaved, [_, ..]) => builder.parallel(&parts),
                (Kind::Loop, &[body, redo, exit]) => loop_with_exit(&mut builder, body, redo, exit),
                (Kind::Loop, &[body, _, ..]) => {
                    let redo = builder.choice(&parts[1..]);
                    redo.and_then(|redo| builder.do_redo(body, redo))
                }
                _ => {
                    let cause = format!("cannot have {} children", parts.len());
                    let hint = "a task has none, a loop two or more, and another operator some";
                    return Err(node.refuse(ErrorKind::Invalid, &cause, hint));
                }
            };
            done.push(built.map_err(|error| too_large(node, copying[v as usize], &error))?);
        }
        let root = self.node(self.order[0]);
        builder
            .finish(done[0])
            .map_err(|error| too_large(root, false, &error))
    }
}

fn label<'a>(task: &'a Node<'_>, unnamed: Unnamed) -> Option<&'a str> {
    match task.name.trim() {
        "" if unnamed == Unnamed::Silent => None,
        "" => Some(task.id.trim()),
        name => Some(name),
    }
}

fn loop_with_exit(
    builder: &mut ModelBuilder,
    body: NodeId,
    redo: NodeId,
    exit: NodeId,
) -> Result<NodeId, ModelError> {
    let repeated = builder.do_redo(body, redo)?;
    match builder.node(exit).kind() {
        wf2powl_model::Kind::Silent => Ok(repeated),
        _ => builder.sequence(&[repeated, exit]),
    }
}

fn too_large(node: &Node<'_>, is_copying: bool, error: &ModelError) -> Refusal {
    if is_copying {
        let cause =
            format!("needs more than {MAX_COPIES} copied nodes and edges to be written exactly");
        node.refuse(ErrorKind::Limit, &cause, "use \"and\" in its place")
    } else {
        node.refuse(
            ErrorKind::Limit,
            &format!("is too large: {error}"),
            "split the tree",
        )
    }
}
