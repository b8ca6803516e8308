//! The tree of a model, by the definitions of its nodes.

use wf2powl_model::{self as model, Model, Node, Operator, Vertex};

use super::tree::{Chain, Edge, Frame, Junction, Kind, Letter, Part, Tree};
use crate::index::Id;

const ENTRY: Junction = Junction::at(0);
const EXIT: Junction = Junction::at(1);

/// `None` for a hybrid model. `letters` has that of each node that is an activity.
pub(super) fn tree(model: &Model, letters: &[Option<Letter>]) -> Option<Tree> {
    let mut builder = Builder {
        tree: Tree::default(),
        part_of: Vec::with_capacity(model.node_count()),
        edges: Vec::new(),
        pending: Vec::new(),
    };
    for (node, letter) in model.nodes().zip(letters) {
        let plain = match node.kind() {
            model::Kind::Net => return None,
            model::Kind::Activity | model::Kind::Silent => letter.map(Part::Letter),
            _ if is_sequence(node) => None,
            model::Kind::PartialOrder => builder.graph(node, Kind::Order),
            model::Kind::ChoiceGraph => builder.graph(node, Kind::Machine),
        };
        builder.part_of.push(plain);
        if has_frequency(node) {
            builder.part_of[node.id().index()] = builder.with_frequency(node);
        }
    }
    builder.tree.root = builder.chain([model.root()]);
    Some(builder.tree)
}

fn is_sequence(node: Node<'_>) -> bool {
    node.operator() == Some(Operator::Sequence)
}

fn has_frequency(node: Node<'_>) -> bool {
    node.is_skippable() || node.is_repeatable()
}

struct Builder<'a> {
    tree: Tree,
    /// For each node so far. A sequence that runs once has none, but lends its children to a chain.
    part_of: Vec<Option<Part>>,
    /// Those of the block that is being built.
    edges: Vec<Edge>,
    pending: Vec<Node<'a>>,
}

impl<'a> Builder<'a> {
    /// A machine that skips or repeats the node.
    fn with_frequency(&mut self, node: Node<'a>) -> Option<Part> {
        let chain = if is_sequence(node) {
            self.chain(node.children())
        } else {
            self.chain([node])
        };
        let [before, after] = path_ends(0);
        let ends = [before, after];
        self.edges.push(Edge { ends, chain });
        self.link(ENTRY, before);
        self.link(after, EXIT);
        if node.is_skippable() {
            self.link(ENTRY, EXIT);
        }
        if node.is_repeatable() {
            self.link(after, before);
        }
        self.finish(Kind::Machine, 1)
    }

    /// A partial order or a choice graph. Children on a path without branches make one chain.
    fn graph(&mut self, node: Node<'a>, kind: Kind) -> Option<Part> {
        if let Some(Operator::Parallel | Operator::Choice) = node.operator() {
            for child in node.children() {
                let (ends, chain) = ([ENTRY, EXIT], self.chain([child]));
                self.edges.push(Edge { ends, chain });
            }
            return self.finish(kind, 0);
        }
        let ways = Ways::of(node);
        let mut path_of = vec![0; ways.len()];
        let mut paths = 0;
        for first in (0..ways.len()).filter(|&child| !ways[child].is_continuation) {
            let mut last = first;
            let path = std::iter::successors(Some(first), |&child| ways[child].next);
            let chain = self.chain(path.map(|child| {
                last = child;
                node.child(child)
            }));
            path_of[first] = paths;
            path_of[last] = paths;
            let ends = path_ends(paths);
            paths += 1;
            self.edges.push(Edge { ends, chain });
            // Only a partial order has children without ways in or out.
            if ways[first].incoming == 0 {
                self.link(ENTRY, ends[0]);
            }
            if ways[last].outgoing == 0 {
                self.link(ends[1], EXIT);
            }
        }
        for (u, v) in node.edges() {
            let from = match u {
                Vertex::Child(u) if ways[u].next.is_some() => continue,
                Vertex::Child(u) => path_ends(path_of[u])[1],
                _ => ENTRY,
            };
            match v {
                Vertex::Child(v) => self.link(from, path_ends(path_of[v])[0]),
                _ => self.link(from, EXIT),
            }
        }
        self.finish(kind, paths)
    }

    /// The nodes one after another, with the sequences among them opened.
    fn chain(&mut self, nodes: impl IntoIterator<Item = Node<'a>>) -> Chain {
        self.tree.add_chain(|parts| {
            for node in nodes {
                self.pending.push(node);
                while let Some(node) = self.pending.pop() {
                    if is_sequence(node) && !has_frequency(node) {
                        self.pending.extend(node.children().rev());
                    } else {
                        parts.extend(self.part_of[node.id().index()]);
                    }
                }
            }
        })
    }

    fn link(&mut self, from: Junction, to: Junction) {
        let (ends, chain) = ([from, to], Chain::default());
        self.edges.push(Edge { ends, chain });
    }

    fn finish(&mut self, kind: Kind, paths: usize) -> Option<Part> {
        let frame = Frame {
            kind,
            junctions: path_ends(paths)[0].index(),
            ends: [ENTRY, EXIT],
        };
        let part = self.tree.add_block(frame, &self.edges);
        self.edges.clear();
        part
    }
}

/// The junctions before and after a block's path with this number.
fn path_ends(path: usize) -> [Junction; 2] {
    [2, 3].map(|offset| Junction::new(2 * path + offset))
}

/// The edges at one child of a graph.
#[derive(Clone, Copy, Default)]
struct Ways {
    incoming: u32,
    outgoing: u32,
    /// The child that its only way out leads to, if that has no other way in.
    next: Option<usize>,
    /// Whether it is the `next` of another.
    is_continuation: bool,
}

impl Ways {
    fn of(node: Node<'_>) -> Vec<Self> {
        let mut ways = vec![Self::default(); node.children().len()];
        for (u, v) in node.edges() {
            if let Vertex::Child(u) = u {
                ways[u].outgoing += 1;
            }
            if let Vertex::Child(v) = v {
                ways[v].incoming += 1;
            }
        }
        for edge in node.edges() {
            if let (Vertex::Child(u), Vertex::Child(v)) = edge
                && ways[u].outgoing == 1
                && ways[v].incoming == 1
            {
                ways[u].next = Some(v);
                ways[v].is_continuation = true;
            }
        }
        ways
    }
}
