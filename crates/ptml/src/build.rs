//! The meaning of each kind of node.

use wf2powl_graph::Rows;
use wf2powl_model::{Model, ModelBuilder, ModelError, NodeId};
use wf2powl_xml::{ErrorKind, Unnamed};

use crate::read::{Node, Refusal};

/// How many nodes the copies below `or` nodes may add, counting 64 bytes of text as one more.
const MAX_COPIES: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Task,
    Silent,
    /// Silent, with the branch that it starts as its child.
    Event,
    Sequence,
    Choice,
    Parallel,
    Or,
    Loop,
}

fn kind(element: &str) -> Option<Kind> {
    Some(match element {
        "manualTask" => Kind::Task,
        "automaticTask" => Kind::Silent,
        "timeOut" | "message" => Kind::Event,
        "sequence" => Kind::Sequence,
        "xor" | "def" => Kind::Choice,
        "and" => Kind::Parallel,
        "or" => Kind::Or,
        "xorLoop" | "defLoop" => Kind::Loop,
        _ => return None,
    })
}

pub(crate) fn is_known(element: &str) -> bool {
    kind(element).is_some()
}

/// `order` has parents first, and the root at its start.
pub(crate) fn build(
    nodes: &[Node<'_>],
    order: &[u32],
    children: &Rows<u32>,
    unnamed: Unnamed,
) -> Result<Model, Refusal> {
    let mut is_repeated = vec![false; nodes.len()];
    for &v in order {
        let repeats =
            kind(nodes[v as usize].tag.name()) == Some(Kind::Or) && children.row(v).len() > 1;
        for &child in children.row(v) {
            is_repeated[child as usize] = repeats || is_repeated[v as usize];
        }
    }
    let mut builder = ModelBuilder::with_capacity(nodes.len());
    let mut done: Vec<NodeId> = Vec::new();
    let mut copies = 0;
    for &v in order.iter().rev() {
        let node = &nodes[v as usize];
        let parts = done.split_off(done.len() - children.row(v).len());
        let Some(kind) = kind(node.tag.name()) else {
            let hint = "use sequence, xor, and, or and xorLoop";
            return Err(node.refuse(ErrorKind::Unsupported, "is not supported", hint));
        };
        let built = match (kind, &parts[..]) {
            (Kind::Task | Kind::Silent, []) => {
                let label = match node.name.trim() {
                    "" => Some(node.id.trim()).filter(|_| unnamed != Unnamed::Silent),
                    name => Some(name),
                };
                let leaf = builder.leaf(&node.id, label.filter(|_| kind == Kind::Task));
                if is_repeated[v as usize] && kind == Kind::Task {
                    builder.mark_copy(leaf);
                }
                Ok(leaf)
            }
            (Kind::Event, [] | [_]) | (Kind::Sequence, [_, ..]) => builder.sequence(&parts),
            (Kind::Choice, [_, ..]) => builder.choice(&parts),
            (Kind::Parallel, [_, ..]) => builder.parallel(&parts),
            (Kind::Or, [_, ..]) => or(&mut builder, &parts, &mut copies),
            (Kind::Loop, &[body, redo]) => builder.do_redo(body, redo),
            (Kind::Loop, &[body, redo, exit]) => {
                builder
                    .do_redo(body, redo)
                    .and_then(|repeated| match builder.node(exit).kind() {
                        wf2powl_model::Kind::Silent => Ok(repeated),
                        _ => builder.sequence(&[repeated, exit]),
                    })
            }
            _ => {
                let cause = format!("cannot have {} children", parts.len());
                let hint = "a task has none, a loop two or three, and another operator some";
                return Err(node.refuse(ErrorKind::Invalid, &cause, hint));
            }
        };
        done.push(built.map_err(|_| {
            let cause = format!("needs more than {MAX_COPIES} copied nodes to be written exactly");
            node.refuse(
                ErrorKind::Limit,
                &cause,
                "use \"and\" over optional children",
            )
        })?);
    }
    builder.finish(done[0]).map_err(|error| {
        let cause = format!("is too large: {error}");
        nodes[order[0] as usize].refuse(ErrorKind::Limit, &cause, "split the tree")
    })
}

/// One or more of the children, concurrently. With the children in two halves, that is either some
/// of the first half beside any of the second, or some of the second alone: n log n copies.
/// The recursion is logarithmic.
fn or(
    builder: &mut ModelBuilder,
    children: &[NodeId],
    copies: &mut usize,
) -> Result<NodeId, ModelError> {
    if let [only] = children {
        return Ok(*only);
    }
    let (first, second) = children.split_at(children.len() / 2);
    let mut parts = Vec::with_capacity(second.len() + 1);
    for &child in second {
        for node in builder.node(child).descendants() {
            let text = node.label().map_or(0, str::len) + node.origin().map_or(0, str::len);
            *copies += 1 + text / 64;
        }
        if *copies > MAX_COPIES {
            return Err(ModelError::TooLarge);
        }
        let model = builder.node(child).to_model();
        let optional = builder.graft(model.root());
        builder.make_skippable(optional);
        parts.push(optional);
    }
    parts.insert(0, or(builder, first, copies)?);
    let branches = [builder.parallel(&parts)?, or(builder, second, copies)?];
    builder.choice(&branches)
}
