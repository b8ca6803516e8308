//! The elements of a file, and the tree that they form.

use std::borrow::Cow;
use std::collections::HashMap;

use wf2powl_graph::Rows;
use wf2powl_model::Model;
use wf2powl_xml::{
    Candidate, Document, Element, Error, ErrorKind, ReadOptions, Reader, Unnamed, Warning, quoted,
    select,
};

use crate::build::Linked;
use crate::node::{Kind, Node, Refusal};

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The tree as a model, not simplified. A leaf's id is its origin.
    pub model: Model,
    /// What was ignored or interpreted and might matter, each kind once.
    pub warnings: Vec<Warning>,
}

/// Reads a process tree. POWL has no `or` and no `interleaved`, so their children are repeated, and
/// marked as copies.
///
/// # Errors
/// See [`ErrorKind`]. The copies in one tree are limited to a million nodes and edges.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Error> {
    let _span = tracing::info_span!("read_ptml").entered();
    let document = Document::decode(bytes)?;
    let trees = trees(&document)?;
    let candidates = Vec::from_iter(trees.iter().map(|tree| Candidate {
        id: &tree.id,
        name: &tree.name,
        aliases: Vec::new(),
    }));
    let tree = &trees[select(&candidates, options.select.as_deref(), "process tree")?];
    let locate = |(error, at)| document.locate(error, at);
    let linked = link(tree).map_err(locate)?;
    let mut model = linked.build(options.unnamed).map_err(locate)?;
    // pm4py repeats the random id as the name.
    if !tree.name.is_empty() && tree.name != tree.id {
        model.metadata_mut().name = Some(tree.name.to_string());
    }
    let warnings = warnings(&linked, &document, options.unnamed);
    Ok(Reading { model, warnings })
}

/// What the tree leaves open, or what its model cannot show: the first case of each kind.
fn warnings(tree: &Linked<'_>, document: &Document<'_>, unnamed: Unnamed) -> Vec<Warning> {
    let mut warnings = Vec::from_iter(document.warning());
    let mut warn_of_first = |is_case: &dyn Fn(u32, Kind) -> bool, message: &str| {
        let is_case = |&&v: &&u32| tree.node(v).kind().is_some_and(|kind| is_case(v, kind));
        if let Some(&first) = tree.order.iter().filter(is_case).min() {
            warnings.push(document.warn(message, tree.node(first).tag.offset()));
        }
    };
    warn_of_first(
        &|v, kind| {
            kind == Kind::Task && unnamed == Unnamed::Auto && tree.node(v).name.trim().is_empty()
        },
        "a task without a name is labelled with its id",
    );
    let copying = tree.copying();
    for (operator, name) in [(Kind::Or, "or"), (Kind::Interleaved, "interleaved")] {
        warn_of_first(
            &|v, kind| kind == operator && copying[v as usize],
            &format!("POWL has no \"{name}\", so the model repeats the activities below it"),
        );
    }
    let has_exit = |v| matches!(tree.children.row(v), &[_, _, exit] if tree.node(exit).kind() != Some(Kind::Silent));
    warn_of_first(
        &|v, kind| kind == Kind::Loop && has_exit(v),
        "the third child of a loop is read as its exit, as ProM means it; pm4py means a second \
         way to redo the loop: for that, put the second and third child under one \"xor\"",
    );
    warnings
}

struct Tree<'a> {
    id: Cow<'a, str>,
    name: Cow<'a, str>,
    root: Cow<'a, str>,
    at: usize,
    nodes: Vec<Node<'a>>,
    /// A parent and a child, with the offset.
    edges: Vec<([Cow<'a, str>; 2], usize)>,
}

fn trees<'a>(document: &'a Document<'_>) -> Result<Vec<Tree<'a>>, Error> {
    let (mut xml, root) = document.root()?;
    let mut trees = Vec::new();
    match root.name() {
        "processTree" => trees.push(tree(&mut xml, root)?),
        "ptml" => {
            while let Some(element) = xml.child()? {
                match element.name() {
                    "processTree" => trees.push(tree(&mut xml, element)?),
                    _ => xml.skip()?,
                }
            }
        }
        other => {
            let message = format!("not PTML: the root element is {}", quoted(other));
            let error =
                Error::new(ErrorKind::Invalid, message).with_hint("export the tree as PTML");
            return Err(document.locate(error, root.offset()));
        }
    }
    xml.finish()?;
    Ok(trees)
}

fn tree<'a>(xml: &mut Reader<'a>, tag: Element<'a>) -> Result<Tree<'a>, Error> {
    let [id, name, root] = xml
        .attributes(tag, ["id", "name", "root"])?
        .map(Option::unwrap_or_default);
    let (mut nodes, mut edges) = (Vec::new(), Vec::new());
    while let Some(tag) = xml.child()? {
        let values = xml.attributes(tag, ["id", "name", "sourceId", "targetId"])?;
        let [id, name, parent, child] = values.map(Option::unwrap_or_default);
        match tag.name() {
            "parentsNode" => edges.push(([parent, child], tag.offset())),
            _ if id.is_empty() => {}
            _ => nodes.push(Node { tag, id, name }),
        }
        xml.skip()?;
    }
    Ok(Tree {
        id,
        name,
        root,
        at: tag.offset(),
        nodes,
        edges,
    })
}

fn link<'a>(tree: &'a Tree<'a>) -> Result<Linked<'a>, Refusal> {
    let hint = "each node but the root must be the child of exactly one other";
    let refuse =
        |node: u32, cause| tree.nodes[node as usize].refuse(ErrorKind::Invalid, cause, hint);
    let mut ids = HashMap::with_capacity(tree.nodes.len());
    // pm4py has given equal leaves one id, and lists such a leaf once for each of its parents.
    let mut twins: HashMap<u32, Vec<u32>> = HashMap::new();
    for (node, position) in tree.nodes.iter().zip(0..) {
        let first = *ids.entry(&*node.id).or_insert(position);
        if first == position {
            continue;
        } else if !node.is_twin_of(&tree.nodes[first as usize]) {
            let hint = "give each node its own id";
            return Err(node.refuse(ErrorKind::Invalid, "repeats an id", hint));
        }
        twins.entry(first).or_default().push(position);
    }
    let find = |id: &str, at: usize| {
        ids.get(id).copied().ok_or_else(|| {
            let error = Error::new(
                ErrorKind::Invalid,
                format!("no node has the id {}", quoted(id)),
            );
            (
                error.with_hint("correct the reference, or add the node"),
                at,
            )
        })
    };
    let mut has_parent = vec![false; tree.nodes.len()];
    let mut edges = Vec::with_capacity(tree.edges.len());
    for ([parent, child], at) in &tree.edges {
        let (parent, mut child) = (find(parent, *at)?, find(child, *at)?);
        if has_parent[child as usize] {
            let twin = twins.get_mut(&child).and_then(Vec::pop);
            child = twin.ok_or_else(|| refuse(child, "has two parents"))?;
        }
        has_parent[child as usize] = true;
        edges.push((parent, child));
    }
    // ProM also lists variables and originators, which are no part of the tree.
    let is_part = |&node: &u32| tree.nodes[node as usize].kind().is_some();
    let mut parts = (0..tree.nodes.len() as u32).filter(is_part);
    let root = match parts.clone().find(|&node| !has_parent[node as usize]) {
        Some(first) if tree.root.is_empty() => first,
        _ => find(&tree.root, tree.at)?,
    };
    if has_parent[root as usize] {
        return Err(refuse(root, "is the root, but has a parent"));
    }
    let children = Rows::new(tree.nodes.len(), edges.iter().copied());
    let (mut order, mut stack) = (Vec::new(), vec![root]);
    let mut is_reached = vec![false; tree.nodes.len()];
    while let Some(node) = stack.pop() {
        is_reached[node as usize] = true;
        order.push(node);
        stack.extend(children.row(node));
    }
    match parts.find(|&node| !is_reached[node as usize]) {
        Some(stray) => Err(refuse(stray, "is not below the root")),
        None => Ok(Linked {
            nodes: &tree.nodes,
            order,
            children,
        }),
    }
}
