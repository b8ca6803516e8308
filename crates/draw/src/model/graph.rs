//! A level as a layered graph, with room for a count beside each edge if that is asked for.

use wf2powl_layout::{Effort, Layout, Point, Shape, layout};
use wf2powl_model::{Kind, Node};

use super::level::Level;
use super::signs;
use crate::figure::{COUNT_HEIGHT, Figure, Look};
use crate::scene::{COLUMN_GAP, spacing};

/// The room between a count and its line, and between a count and a figure.
const COUNT_GAP: i64 = 3;
/// How far a count's top is above its line.
const COUNT_RISE: i64 = COUNT_HEIGHT + COUNT_GAP;

/// `count_width` is the room that the count of an edge needs, if edges are counted.
pub(super) fn level(
    node: Node<'_>,
    children: &[Shape],
    effort: Effort,
    count_width: Option<i64>,
) -> Level {
    let extras = extras(node);
    let mut shapes = children.to_vec();
    shapes.extend(extras.iter().map(Figure::shape));
    let first = match (node.net(), node.kind()) {
        (Some(net), _) => {
            shapes[children.len() + net.sink().index()].last = true;
            Some(children.len() + net.source().index())
        }
        (None, Kind::ChoiceGraph) => Some(children.len()),
        _ => None,
    };
    let edges = signs::edges(node);
    let (drawn, counts) = match count_width {
        Some(width) => layout_with_counts(&shapes, &edges, effort, width),
        None => (layout(&shapes, &edges, spacing(), effort), Vec::new()),
    };
    Level {
        size: Point {
            x: drawn.width,
            y: drawn.height,
        },
        anchor: match first {
            Some(first) => drawn.positions[first].y + shapes[first].anchor,
            None => drawn.height / 2,
        },
        is_folded: false,
        extras,
        positions: drawn.positions,
        reversed: drawn.reversed,
        edges,
        routes: drawn.routes,
        counts,
    }
}

/// The places of a net, or the start and end marks of a choice graph.
fn extras(node: Node<'_>) -> Vec<Figure> {
    if let Some(net) = node.net() {
        let mut places = vec![Figure::symbol(Look::Place); net.place_count()];
        places[net.source().index()].tokens = 1;
        places
    } else if node.kind() == Kind::ChoiceGraph {
        vec![Figure::symbol(Look::Start), Figure::symbol(Look::End)]
    } else {
        Vec::new()
    }
}

/// Where an edge's count goes. Edges share lines where they share a source or a target, and a count
/// must stand at a piece of line that belongs to one edge alone.
#[derive(Clone, Copy, PartialEq)]
enum Spot {
    /// Its source has one edge in and one out, so the count would repeat the one before it.
    Nowhere,
    /// No other edge enters its target.
    BeforeTarget,
    /// No other edge leaves its source.
    AfterSource,
    /// Both ends are shared, so the edge is led through a shape of its own, which has this number.
    Through(usize),
}

/// Returns the drawing of `shapes` and `edges` alone, and the corner of each edge's count.
fn layout_with_counts(
    shapes: &[Shape],
    edges: &[(usize, usize)],
    effort: Effort,
    width: i64,
) -> (Layout, Vec<Option<Point>>) {
    let spots = spots(shapes.len(), edges);
    let mut roomy = shapes.to_vec();
    let mut pieces = Vec::with_capacity(edges.len());
    for (&(source, target), &spot) in edges.iter().zip(&spots) {
        match spot {
            Spot::Nowhere => {}
            Spot::BeforeTarget => roomy[target] = with_room(shapes[target], width),
            Spot::AfterSource => roomy[source] = with_room(shapes[source], width),
            Spot::Through(carrier) => {
                debug_assert_eq!(carrier, roomy.len());
                let mut shape = Shape::new(width, COUNT_RISE);
                shape.anchor = COUNT_RISE;
                shape.reversible = true;
                roomy.push(shape);
                pieces.extend([(source, carrier), (carrier, target)]);
                continue;
            }
        }
        pieces.push((source, target));
    }

    let mut drawn = layout(&roomy, &pieces, spacing(), effort);
    let mut counts = Vec::with_capacity(edges.len());
    let mut lines = std::mem::take(&mut drawn.routes).into_iter();
    for spot in spots {
        let mut route = lines.next().expect("each piece has a route");
        let last = route.len() - 1;
        counts.push(match spot {
            Spot::Nowhere => None,
            Spot::BeforeTarget => Some(beside(route[last], route[last - 1], width)),
            Spot::AfterSource => Some(beside(route[0], route[1], width)),
            Spot::Through(carrier) => {
                // Both pieces meet the carrier at one height, so their ends there are no bends.
                let rest = lines.next().expect("each piece has a route");
                debug_assert_eq!(route[last].y, rest[0].y);
                route.pop();
                route.extend(&rest[1..]);
                Some(drawn.positions[carrier])
            }
        });
        drawn.routes.push(route);
    }
    drawn.positions.truncate(shapes.len());
    drawn.reversed.truncate(shapes.len());
    for ((at, shape), roomy) in drawn.positions.iter_mut().zip(shapes).zip(&roomy) {
        at.x += roomy.inset - shape.inset;
        at.y += roomy.anchor - shape.anchor;
    }
    (drawn, counts)
}

fn spots(shape_count: usize, edges: &[(usize, usize)]) -> Vec<Spot> {
    let mut leaving = vec![0usize; shape_count];
    let mut entering = vec![0usize; shape_count];
    for &(source, target) in edges {
        leaving[source] += 1;
        entering[target] += 1;
    }
    let mut carriers = 0;
    let spot = |&(source, target): &(usize, usize)| {
        if leaving[source] == 1 && entering[source] == 1 {
            Spot::Nowhere
        } else if entering[target] == 1 {
            Spot::BeforeTarget
        } else if leaving[source] == 1 {
            Spot::AfterSource
        } else {
            carriers += 1;
            Spot::Through(shape_count + carriers - 1)
        }
    };
    edges.iter().map(spot).collect()
}

/// The shape with room for a count at each side. Half of the gap between columns is free anyway.
fn with_room(shape: Shape, width: i64) -> Shape {
    let wider = (width + 2 * COUNT_GAP - COLUMN_GAP / 2 - shape.inset).max(0);
    let higher = (COUNT_RISE - shape.anchor).max(0);
    let mut roomy = shape;
    roomy.width += 2 * wider;
    roomy.inset += wider;
    roomy.height += higher;
    roomy.anchor += higher;
    roomy.open_above_and_below &= higher == 0;
    roomy
}

/// The corner of a count above the level line from the `end` of an edge towards `next`.
fn beside(end: Point, next: Point, width: i64) -> Point {
    debug_assert_eq!(end.y, next.y, "an edge that is alone meets a side");
    let x = if next.x < end.x {
        end.x - COUNT_GAP - width
    } else {
        end.x + COUNT_GAP
    };
    Point {
        x,
        y: end.y - COUNT_RISE,
    }
}
