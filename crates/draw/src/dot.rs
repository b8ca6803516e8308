//! Writing a model for Graphviz.
//!
//! Graphviz joins only nodes, so an edge at a cluster runs to a node just inside it (the start or
//! end mark, the source or sink, or an invisible point) and is cut off at the border.

use std::collections::VecDeque;
use std::fmt::{self, Display, Formatter, Write};

use wf2powl_layout::{Effort, Shape, layout, wrap};
use wf2powl_model::{Kind, Model, Node};

use crate::colour::*;
use crate::figure::{LABEL_SIZE, SMALL_SIZE};
use crate::model::{badges, boxes, caveats, edges, heading};
use crate::scene::spacing;

/// Graphviz recurses on clusters, so a deeper one continues beside the rest, as a numbered part.
const MOST_CLUSTERS: usize = 50;
/// The widths at which the label of an activity and the heading of a cluster are wrapped.
const LABEL_WIDTH: i64 = 130;
const HEADING_WIDTH: i64 = 600;

pub(crate) struct Dot<'a>(pub(crate) &'a Model);

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let font = r#"fontname="Helvetica""#;
        writeln!(f, "digraph powl {{")?;
        writeln!(
            f,
            "graph [rankdir=LR, compound=true, ranksep=0.3, nodesep=0.2, labeljust=l, {font}, fontsize={SMALL_SIZE}]"
        )?;
        writeln!(
            f,
            r#"node [shape=box, style="rounded,filled", fillcolor="{CARD}", color="{LINE}", height=0.4, width=0.4, {font}, fontsize={LABEL_SIZE}]"#
        )?;
        writeln!(f, r#"edge [color="{LINE}", arrowsize=0.7]"#)?;
        let writer = Writer::new(self.0);
        let mut parts = VecDeque::from([self.0.root()]);
        while let Some(part) = parts.pop_front() {
            writer.write_part(f, part, &mut parts)?;
        }
        // Last, or each cluster would take over the label.
        let notes = caveats(self.0).flat_map(|note| wrap(&note, SMALL_SIZE, HEADING_WIDTH).lines);
        let notes = Label(notes.collect());
        if !notes.0.is_empty() {
            writeln!(f, "label={notes}")?;
        }
        writeln!(f, "}}")
    }
}

struct Writer {
    has_box: Vec<bool>,
    /// The boxes that continue as parts.
    is_part: Vec<bool>,
    /// The nodes that edges from outside lead to and come from. Only a bare sequence has others
    /// than itself.
    entries: Vec<usize>,
    exits: Vec<usize>,
}

/// Where an edge meets a node. It displays as the prefix of a cluster's inner node at that side.
#[derive(Clone, Copy)]
enum Side {
    In,
    Out,
}

impl Display for Side {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::In => "in",
            Self::Out => "out",
        })
    }
}

/// An end of an edge: a Graphviz node, and the cluster at whose border the edge stops.
type End = (String, Option<usize>);

impl Writer {
    fn new(model: &Model) -> Self {
        let has_box = boxes(model);
        // How many clusters of its part lie around each node. Parents are visited first.
        let mut around = vec![0; model.node_count()];
        let mut is_part = vec![false; model.node_count()];
        for node in model.nodes().rev() {
            let id = node.id().index();
            is_part[id] = has_box[id] && around[id] == MOST_CLUSTERS;
            let inside = if is_part[id] { 0 } else { around[id] } + usize::from(has_box[id]);
            for child in node.children() {
                around[child.id().index()] = inside;
            }
        }
        let mut entries = Vec::from_iter(0..model.node_count());
        let mut exits = entries.clone();
        for node in model.nodes() {
            let id = node.id().index();
            if !node.is_leaf() && !has_box[id] {
                entries[id] = entries[node.child(0).id().index()];
                exits[id] = exits[node.child(node.children().len() - 1).id().index()];
            }
        }
        Self {
            has_box,
            is_part,
            entries,
            exits,
        }
    }

    fn write_part<'a>(
        &self,
        f: &mut Formatter<'_>,
        part: Node<'a>,
        parts: &mut VecDeque<Node<'a>>,
    ) -> fmt::Result {
        let mut stack = vec![(part, false)];
        while let Some((node, is_open)) = stack.pop() {
            let id = node.id().index();
            if is_open {
                self.write_edges(f, node)?;
                f.write_str(if self.has_box[id] { "}\n" } else { "" })?;
            } else if node.is_leaf() {
                write_leaf(f, node)?;
            } else if self.is_part[id] && node.id() != part.id() {
                writeln!(
                    f,
                    r#"n{id} [shape=note, style=filled, label="see part {id}"]"#
                )?;
                parts.push_back(node);
            } else {
                if self.has_box[id] {
                    open_cluster(f, node, self.is_part[id])?;
                }
                stack.push((node, true));
                stack.extend(node.children().rev().map(|child| (child, false)));
            }
        }
        Ok(())
    }

    fn write_edges(&self, f: &mut Formatter<'_>, node: Node<'_>) -> fmt::Result {
        let edges = edges(node);
        for (&(u, v), goes_back) in edges.iter().zip(go_back(node, &edges)) {
            let source = self.end(node, u, Side::Out);
            let target = self.end(node, v, Side::In);
            if goes_back {
                write_edge(f, target, source, " [dir=back]")?;
            } else {
                write_edge(f, source, target, "")?;
            }
        }
        if node.kind() == Kind::PartialOrder && self.has_box[node.id().index()] {
            self.write_struts(f, node, &edges)?;
        }
        Ok(())
    }

    /// Invisible edges, which hold a partial order's two points before and after all its children.
    fn write_struts(
        &self,
        f: &mut Formatter<'_>,
        node: Node<'_>,
        edges: &[(usize, usize)],
    ) -> fmt::Result {
        let id = node.id().index();
        let mut is_first = vec![true; node.children().len()];
        let mut is_last = is_first.clone();
        for &(u, v) in edges {
            is_last[u] = false;
            is_first[v] = false;
        }
        for child in 0..node.children().len() {
            if is_first[child] {
                let (name, _) = self.end(node, child, Side::In);
                writeln!(f, "in{id} -> {name} [style=invis]")?;
            }
            if is_last[child] {
                let (name, _) = self.end(node, child, Side::Out);
                writeln!(f, "{name} -> out{id} [style=invis]")?;
            }
        }
        Ok(())
    }

    /// `position` is numbered as in [`edges`].
    fn end(&self, node: Node<'_>, position: usize, side: Side) -> End {
        let id = node.id().index();
        match position.checked_sub(node.children().len()) {
            Some(place) if node.net().is_some() => return (place_name(node, place), None),
            Some(0) => return (format!("in{id}"), None),
            Some(_) => return (format!("out{id}"), None),
            None => {}
        }
        let child = node.child(position).id().index();
        let inner = match side {
            Side::In => self.entries[child],
            Side::Out => self.exits[child],
        };
        if self.has_box[inner] && !self.is_part[inner] {
            (format!("{side}{inner}"), Some(inner))
        } else {
            (format!("n{inner}"), None)
        }
    }
}

/// Which edges close a cycle. Left to itself, Graphviz may cut a cycle so that its start comes last.
fn go_back(node: Node<'_>, edges: &[(usize, usize)]) -> Vec<bool> {
    if node.kind() == Kind::PartialOrder {
        return vec![false; edges.len()];
    }
    let count = edges.iter().map(|&(u, v)| u.max(v) + 1).max().unwrap_or(0);
    let shapes = vec![Shape::new(2, 2); count];
    let at = layout(&shapes, edges, spacing(), Effort::Quick).positions;
    edges.iter().map(|&(u, v)| at[u].x > at[v].x).collect()
}

fn write_leaf(f: &mut Formatter<'_>, node: Node<'_>) -> fmt::Result {
    let label = Label::new(node.label().unwrap_or("τ"), node, LABEL_WIDTH);
    write!(f, "n{} [label={label}", node.id().index())?;
    if node.kind() == Kind::Silent {
        write!(f, r#", fillcolor="{SILENT}", width=0.3, height=0.3"#)?;
    }
    writeln!(f, "]")
}

fn open_cluster(f: &mut Formatter<'_>, node: Node<'_>, is_part: bool) -> fmt::Result {
    let id = node.id().index();
    let (style, colour, tint) = match node.kind() {
        Kind::ChoiceGraph => ("rounded,dashed,filled", CHOICE, CHOICE_TINT),
        Kind::Net => ("dotted,bold,filled", NET, NET_TINT),
        _ => ("solid,filled", ORDER, ORDER_TINT),
    };
    let part = if is_part {
        format!("part {id}, ")
    } else {
        String::new()
    };
    let label = Label::new(&(part + &heading(node)), node, HEADING_WIDTH);
    writeln!(f, "subgraph cluster{id} {{")?;
    writeln!(
        f,
        r#"graph [label={label}, style="{style}", color="{colour}", fontcolor="{colour}", fillcolor="{tint}"]"#
    )?;
    if let Some(net) = node.net() {
        for p in net.places() {
            let name = place_name(node, p.index());
            let token = if p == net.source() { "•" } else { "" };
            writeln!(
                f,
                r#"{name} [shape=circle, style=filled, fixedsize=true, width=0.3, label="{token}"]"#
            )?;
        }
    } else if node.kind() == Kind::ChoiceGraph {
        let mark = format!(
            r#"style=filled, label="", fixedsize=true, width=0.2, height=0.2, color="{CHOICE}", fillcolor="{CHOICE}""#
        );
        writeln!(f, "in{id} [shape=triangle, orientation=270, {mark}]")?;
        writeln!(f, "out{id} [shape=square, {mark}]")?;
    } else {
        writeln!(
            f,
            "in{id}, out{id} [shape=point, style=invis, width=0, height=0]"
        )?;
    }
    Ok(())
}

fn place_name(node: Node<'_>, place: usize) -> String {
    let id = node.id().index();
    match node.net() {
        Some(net) if place == net.source().index() => format!("in{id}"),
        Some(net) if place == net.sink().index() => format!("out{id}"),
        _ => format!("p{id}_{place}"),
    }
}

fn write_edge(
    f: &mut Formatter<'_>,
    (from, tail): End,
    (to, head): End,
    style: &str,
) -> fmt::Result {
    write!(f, "{from} -> {to}{style}")?;
    for (attribute, cluster) in [("ltail", tail), ("lhead", head)] {
        if let Some(cluster) = cluster {
            write!(f, " [{attribute}=cluster{cluster}]")?;
        }
    }
    f.write_char('\n')
}

/// A quoted string of wrapped text, with the marks of a node on a line of their own.
struct Label(Vec<String>);

impl Label {
    fn new(text: &str, node: Node<'_>, width: i64) -> Self {
        let mut lines = wrap(text, LABEL_SIZE, width).lines;
        let marks: Vec<&str> = badges(node).into_iter().map(|(_, word)| word).collect();
        lines.extend((!marks.is_empty()).then(|| format!("[{}]", marks.join(", "))));
        Self(lines)
    }
}

impl Display for Label {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Graphviz reads at most 16 KiB between two quotes.
        const PIECE: usize = 2000;
        f.write_char('"')?;
        for (count, c) in (1..).zip(self.0.join("\n").chars()) {
            match c {
                '"' => f.write_str("\\\"")?,
                '\\' => f.write_str("\\\\")?,
                '\n' => f.write_str("\\n")?,
                '&' => f.write_str("&amp;")?,
                _ => f.write_char(c)?,
            }
            if count % PIECE == 0 {
                f.write_str("\" + \"")?;
            }
        }
        f.write_char('"')
    }
}
