//! Placing measured blocks top-down, by adding up their offsets.

use wf2powl_layout::Point;
use wf2powl_model::{Model, Node, NodeId};

use super::block::{Block, Room};
use crate::figure::{Accent, COUNT_HEIGHT, Figure, Look};
use crate::scene::{Arrow, Scene};

/// A model's scene. A node's figure has the node's id, and all other figures the ids after those.
pub(crate) struct Drawing {
    pub(crate) scene: Scene,
    /// The edges of choice graphs, if room was made for their counts.
    pub(crate) counted: Vec<CountedEdge>,
}

/// Where an edge of a choice graph is in the scene.
pub(crate) struct CountedEdge {
    pub(crate) node: NodeId,
    /// Its position among the node's edges.
    pub(crate) edge: usize,
    /// Its position among the scene's arrows.
    pub(crate) arrow: usize,
    /// The position of its count among the scene's figures.
    pub(crate) count: Option<usize>,
}

/// A node that waits to be placed.
struct Pending<'a> {
    node: Node<'a>,
    at: Point,
    /// The nearest box around it.
    parent: Option<usize>,
    /// The look of that box if it is not shaded. A box of the same look inside it is shaded.
    pale_around: Option<Look>,
    is_reversed: bool,
}

pub(super) fn place(model: &Model, mut blocks: Vec<Block>, room: Option<&dyn Room>) -> Drawing {
    let whole = blocks[model.root().id().index()].shape;
    let mut scene = Scene {
        width: whole.width,
        height: whole.height,
        ..Scene::default()
    };
    let mut counted = Vec::new();
    let mut next_id = model.node_count();
    let mut stack = vec![Pending {
        node: model.root(),
        at: Point::default(),
        parent: None,
        pale_around: None,
        is_reversed: false,
    }];
    while let Some(pending) = stack.pop() {
        let Pending {
            node,
            at,
            mut parent,
            mut pale_around,
            is_reversed,
        } = pending;
        let id = node.id().index();
        if let Some(mut figure) = blocks[id].figure.take() {
            figure.is_shaded = pale_around == Some(figure.look);
            pale_around = (!figure.is_shaded).then_some(figure.look);
            scene.place(id, parent, at, figure);
            parent = Some(id);
        }
        let Some(mut level) = blocks[id].level.take() else {
            continue;
        };
        let block = |position: usize| &blocks[node.child(position).id().index()];
        if is_reversed {
            level.mirror(|position| block(position).shape.width);
        }
        let origin = at + blocks[id].offset;
        let children = node.children().len();
        let first_arrow = scene.arrows.len();
        let extra_id = |position: usize| Some(next_id + position.checked_sub(children)?);
        for ((from, to), route) in level.edges.into_iter().zip(level.routes) {
            scene.arrows.push(Arrow {
                from: extra_id(from).unwrap_or_else(|| block(from).exit),
                to: extra_id(to).unwrap_or_else(|| block(to).entry),
                route: route.into_iter().map(|point| origin + point).collect(),
                accent: Accent::Plain,
                halo: false,
            });
        }
        for (figure, &at) in level.extras.into_iter().zip(&level.positions[children..]) {
            scene.place(next_id, parent, origin + at, figure);
            next_id += 1;
        }
        if let Some(room) = room.filter(|_| !level.counts.is_empty()) {
            let blank = Figure::sized(Look::Count, room.count_width(node), COUNT_HEIGHT);
            for (edge, at) in level.counts.into_iter().enumerate() {
                counted.push(CountedEdge {
                    node: node.id(),
                    edge,
                    arrow: first_arrow + edge,
                    count: at.map(|_| scene.figures.len()),
                });
                if let Some(at) = at {
                    scene.place(next_id, parent, origin + at, blank.clone());
                    next_id += 1;
                }
            }
        }
        for (position, child) in node.children().enumerate().rev() {
            stack.push(Pending {
                node: child,
                at: origin + level.positions[position],
                parent,
                pale_around,
                is_reversed: level.reversed[position],
            });
        }
    }
    Drawing { scene, counted }
}
