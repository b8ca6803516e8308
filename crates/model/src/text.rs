//! The outline for people.

use std::fmt::{self, Display, Formatter, Write};

use wf2powl_graph::Rows;
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use crate::model::{END, START};
use crate::{Kind, Model, Node, Operator};

/// Deeper lines state their level, as indentation would make the outline quadratic.
const MAX_INDENT: usize = 40;

/// Words that the outline uses itself; a label that could pass for one is quoted.
const RESERVED: [&str; 8] = [
    "sequence",
    "parallel",
    "choice",
    "loop",
    "partial order",
    "choice graph",
    "net",
    "τ",
];

/// One node on a line, with its children indented below it. In a graph the children are numbered,
/// and each is followed by its successors.
impl Display for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut stack: Vec<Level<'_>> = Vec::new();
        write_node(f, self.root())?;
        f.write_char('\n')?;
        stack.push(Level::new(self.root()));
        while let depth @ 1.. = stack.len() {
            let level = &mut stack[depth - 1];
            let position = level.next;
            if position == level.node.children().len() {
                stack.pop();
                continue;
            }
            level.next += 1;
            if position == 0 {
                level.write_head(f, depth)?;
            }
            indent(f, depth)?;
            level.write_child(f, position)?;
            let child = level.node.child(position);
            if !child.is_leaf() {
                stack.push(Level::new(child));
            }
        }
        Ok(())
    }
}

struct Level<'a> {
    node: Node<'a>,
    next: usize,
    /// For a graph that is no operator. The last row is the start's.
    successors: Option<Rows<u32>>,
}

impl<'a> Level<'a> {
    fn new(node: Node<'a>) -> Self {
        let n = node.children().len();
        let is_graph = node.operator().is_none() && !node.raw_edges().is_empty();
        let edges = node.raw_edges().iter();
        let edges = edges.map(|&(u, v)| (if u == START { n as u32 } else { u }, v));
        Self {
            node,
            next: 0,
            successors: is_graph.then(|| Rows::new(n + 1, edges)),
        }
    }

    fn write_head(&self, f: &mut Formatter<'_>, depth: usize) -> fmt::Result {
        if let Some(net) = self.node.net() {
            indent(f, depth)?;
            let (source, sink) = (net.source().index() + 1, net.sink().index() + 1);
            writeln!(f, "from p{source} to p{sink}")?;
        } else if let (Kind::ChoiceGraph, Some(successors)) = (self.node.kind(), &self.successors) {
            indent(f, depth)?;
            f.write_str("start")?;
            write_successors(f, successors.row(self.node.children().len() as u32))?;
            f.write_char('\n')?;
        }
        Ok(())
    }

    fn write_child(&self, f: &mut Formatter<'_>, position: usize) -> fmt::Result {
        match self.node.operator() {
            None => write!(f, "{}: ", position + 1)?,
            Some(Operator::Loop) => f.write_str(["do: ", "redo: "][position])?,
            Some(_) => {}
        }
        write_node(f, self.node.child(position))?;
        if let Some(successors) = &self.successors {
            write_successors(f, successors.row(position as u32))?;
        } else if let Some(net) = self.node.net() {
            write_arcs(f, net, TransitionId::new(position))?;
        }
        f.write_char('\n')
    }
}

fn indent(f: &mut Formatter<'_>, depth: usize) -> fmt::Result {
    const SPACES: &str = match str::from_utf8(&[b' '; 2 * MAX_INDENT]) {
        Ok(spaces) => spaces,
        Err(_) => "",
    };
    f.write_str(&SPACES[..2 * depth.min(MAX_INDENT)])?;
    if depth > MAX_INDENT {
        write!(f, "(level {depth}) ")?;
    }
    Ok(())
}

/// The word for a composite, as the outline and messages use it.
pub(crate) fn heading(node: Node<'_>) -> &'static str {
    match (node.operator(), node.kind()) {
        (Some(Operator::Sequence), _) => "sequence",
        (Some(Operator::Parallel), _) => "parallel",
        (Some(Operator::Choice), _) => "choice",
        (Some(Operator::Loop), _) => "loop",
        (None, Kind::PartialOrder) => "partial order",
        (None, Kind::ChoiceGraph) => "choice graph",
        (None, Kind::Net) => "net",
        (None, Kind::Activity | Kind::Silent) => "τ",
    }
}

fn write_node(f: &mut Formatter<'_>, node: Node<'_>) -> fmt::Result {
    match node.label() {
        Some(label) => write_text(f, label)?,
        None => f.write_str(heading(node))?,
    }
    let marks = [
        (node.is_skippable(), "skippable"),
        (node.is_repeatable(), "repeatable"),
        (node.is_approximate(), "approximation"),
        (node.is_copy(), "copy"),
    ];
    let mut opened = false;
    for (_, mark) in marks.into_iter().filter(|&(set, _)| set) {
        f.write_str(if opened { ", " } else { "  [" })?;
        f.write_str(mark)?;
        opened = true;
    }
    if let (true, Some(origin)) = (node.is_copy(), node.origin()) {
        f.write_str(" of ")?;
        write_text(f, origin)?;
    }
    f.write_str(if opened { "]" } else { "" })
}

/// Two spaces set marks and edges apart, so text that holds them is quoted too.
fn write_text(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    let plain = !text.is_empty()
        && text.trim() == text
        && !text.starts_with('"')
        && !text.contains("  ")
        && !text.contains(char::is_control)
        && !RESERVED.contains(&text);
    if plain {
        f.write_str(text)
    } else {
        write!(f, "{text:?}")
    }
}

fn write_successors(f: &mut Formatter<'_>, successors: &[u32]) -> fmt::Result {
    for (i, &successor) in successors.iter().enumerate() {
        f.write_str(if i == 0 { "  -> " } else { ", " })?;
        match successor {
            END => f.write_str("end")?,
            child => write!(f, "{}", child + 1)?,
        }
    }
    Ok(())
}

fn write_arcs(f: &mut Formatter<'_>, net: &WorkflowNet, t: TransitionId) -> fmt::Result {
    let places = |f: &mut Formatter<'_>, places: &[PlaceId]| {
        (places.iter()).try_for_each(|p| write!(f, " p{}", p.index() + 1))
    };
    f.write_char(' ')?;
    places(f, net.inputs(t))?;
    f.write_str(" ->")?;
    places(f, net.outputs(t))
}
