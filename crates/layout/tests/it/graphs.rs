use std::collections::{BTreeSet, HashMap, HashSet};

use wf2powl_layout::{Effort, Layout, Point, Shape, Spacing, layout};

type Edges = Vec<(usize, usize)>;

fn draw(shapes: &[Shape], edges: &[(usize, usize)]) -> Layout {
    layout(shapes, edges, Spacing::new(30, 14), Effort::Quick)
}

fn random_graph(seed: u64) -> (Vec<Shape>, Edges) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (n, uniform) = (rng.usize(1..14), rng.bool());
    let shape = |_| {
        let mut shape = Shape::new(20, 20);
        if !uniform {
            shape = Shape::new(rng.i64(8..60), rng.i64(8..60));
            shape.anchor = rng.i64(1..shape.height);
        }
        shape.open_above_and_below = rng.bool();
        shape.reversible = rng.bool();
        shape.last = rng.u8(..8) == 0;
        shape
    };
    let shapes = (0..n).map(shape).collect();
    let edges = (0..rng.usize(..3 * n)).map(|_| (rng.usize(..n), rng.usize(..n)));
    (shapes, edges.collect())
}

/// Boxes are apart and inside the drawing; edges are square, join their boxes and enter none.
fn check_geometry(shapes: &[Shape], edges: &[(usize, usize)], drawn: &Layout) {
    let corners = |(shape, &at): (&Shape, &Point)| {
        (
            at,
            Point {
                x: at.x + shape.width,
                y: at.y + shape.height,
            },
        )
    };
    let boxes: Vec<_> = shapes.iter().zip(&drawn.positions).map(corners).collect();
    let meets = |(a, b): (Point, Point), (min, max): (Point, Point), margin: i64| {
        a.x.min(b.x) < max.x + margin
            && a.x.max(b.x) > min.x - margin
            && a.y.min(b.y) < max.y + margin
            && a.y.max(b.y) > min.y - margin
    };
    let inside = |p: Point| (0..=drawn.width).contains(&p.x) && (0..=drawn.height).contains(&p.y);
    for (i, &a) in boxes.iter().enumerate() {
        assert!(inside(a.0) && inside(a.1));
        assert!(boxes[..i].iter().all(|&b| !meets(a, b, 14)));
    }
    for (&(u, v), route) in edges.iter().zip(&drawn.routes) {
        let (first, last) = (route[0], route[route.len() - 1]);
        assert!(meets((first, first), boxes[u], 1) && meets((last, last), boxes[v], 1));
        for pair in route.windows(2) {
            assert!(inside(pair[1]) && (pair[0].x == pair[1].x || pair[0].y == pair[1].y));
            assert!(boxes.iter().all(|&b| !meets((pair[0], pair[1]), b, 0)));
        }
    }
}

/// The edges that a reader finds, who walks pixel by pixel and may change to any line that
/// overlaps the present one.
fn readable_edges(edges: &[(usize, usize)], drawn: &Layout) -> BTreeSet<(usize, usize)> {
    type Step = [(i64, i64); 2];
    let steps = |route: &Vec<Point>| {
        let mut steps: Vec<Step> = Vec::new();
        let mut at = (route[0].x, route[0].y);
        for to in route {
            while at != (to.x, to.y) {
                let next = (at.0 + (to.x - at.0).signum(), at.1 + (to.y - at.1).signum());
                steps.push([at.min(next), at.max(next)]);
                at = next;
            }
        }
        steps
    };
    let walks: Vec<Vec<Step>> = drawn.routes.iter().map(steps).collect();
    let (mut next, mut arrives) = (HashMap::<Step, Vec<Step>>::new(), HashMap::new());
    for (walk, &(_, v)) in walks.iter().zip(edges) {
        walk.windows(2)
            .for_each(|pair| next.entry(pair[0]).or_default().push(pair[1]));
        arrives.insert(walk[walk.len() - 1], v);
    }
    let mut found = BTreeSet::new();
    for (walk, &(u, _)) in walks.iter().zip(edges) {
        let (mut stack, mut seen) = (vec![walk[0]], HashSet::new());
        while let Some(step) = stack.pop() {
            found.extend(arrives.get(&step).map(|&v| (u, v)));
            stack.extend(
                next.get(&step)
                    .into_iter()
                    .flatten()
                    .filter(|&&s| seen.insert(s)),
            );
        }
    }
    found
}

#[test]
fn nothing_overlaps_in_random_graphs() {
    for seed in 0..5000 {
        let (shapes, edges) = random_graph(seed);
        check_geometry(&shapes, &edges, &draw(&shapes, &edges));
    }
}

#[test]
fn shared_lines_show_no_edge_that_the_graph_lacks() {
    for seed in 0..400 {
        let (shapes, edges) = random_graph(seed);
        let found = readable_edges(&edges, &draw(&shapes, &edges));
        assert_eq!(found, edges.into_iter().collect(), "seed {seed}");
    }
}

#[test]
fn a_thorough_search_is_as_sound_and_needs_fewer_bends() {
    let mut bends = [0, 0];
    for seed in 0..60 {
        let (shapes, edges) = random_graph(seed);
        let drawn = layout(&shapes, &edges, Spacing::new(30, 14), Effort::Thorough);
        check_geometry(&shapes, &edges, &drawn);
        assert_eq!(
            readable_edges(&edges, &drawn),
            edges.iter().copied().collect()
        );
        for (sum, drawn) in bends.iter_mut().zip([drawn, draw(&shapes, &edges)]) {
            *sum += drawn.routes.iter().map(Vec::len).sum::<usize>();
        }
    }
    assert!(bends[0] < bends[1], "{bends:?}");
}

#[test]
fn a_fork_is_centred_and_its_branches_keep_their_order() {
    let edges = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)];
    let drawn = draw(&[Shape::new(20, 20); 5], &edges);
    let ys: Vec<i64> = drawn.positions.iter().map(|at| at.y).collect();
    assert_eq!(ys, [17, 0, 34, 17, 17]);
}

#[test]
fn a_reversible_box_lies_below_the_body_of_its_loop() {
    let mut shapes = [Shape::new(20, 20); 4];
    shapes[2].reversible = true;
    let at = draw(&shapes, &[(0, 1), (1, 2), (2, 1), (1, 3)]).positions;
    assert_eq!((at[2].x, at[2].y), (at[1].x, at[1].y + 34));
    assert_eq!((at[0].y, at[3].y), (at[1].y, at[1].y));
}

#[test]
fn a_side_stream_lies_just_before_the_box_that_it_joins() {
    let main = (0..6).map(|v| (v, v + 1));
    let edges: Edges = main.chain([(7, 8), (8, 9), (8, 10), (9, 6)]).collect();
    let at = draw(&[Shape::new(20, 20); 11], &edges).positions;
    assert_eq!(
        [7, 8, 9, 10].map(|v| at[v].x),
        [3, 4, 5, 5].map(|v| at[v].x)
    );
}

#[test]
fn a_box_that_leads_back_and_on_can_lie_on_the_way_back() {
    // Box 3 leads to the same boxes as the start.
    let edges = [
        (0, 1),
        (0, 4),
        (1, 2),
        (1, 5),
        (2, 3),
        (2, 6),
        (3, 1),
        (3, 4),
        (4, 5),
        (5, 6),
    ];
    let mut shapes = [Shape::new(80, 40); 7];
    shapes[3].reversible = true;
    let drawn = layout(&shapes, &edges, Spacing::new(30, 14), Effort::Thorough);
    assert!(drawn.reversed[3] && drawn.width < draw(&shapes, &edges).width);
}

#[test]
fn a_way_back_between_open_shapes_has_one_bend_at_each_end() {
    let mut shapes = [Shape::new(20, 20); 4];
    shapes[..2]
        .iter_mut()
        .for_each(|shape| shape.open_above_and_below = true);
    shapes[2].reversible = true;
    let drawn = draw(&shapes, &[(0, 1), (1, 2), (2, 0), (1, 3)]);
    assert_eq!(
        Vec::from_iter(drawn.routes.iter().map(Vec::len)),
        [2, 3, 3, 2]
    );
    assert_eq!(drawn.reversed, [false, false, true, false]);
}

/// A chain with edges from its first half to its second, and back.
fn long_edges(n: usize) -> Edges {
    let far = (0..n / 2).flat_map(|u| [(u, n - 1 - u), (n / 2 + u, u)]);
    (1..n).map(|v| (v - 1, v)).chain(far).collect()
}

#[test]
fn edges_past_the_budget_of_lanes_avoid_boxes_too() {
    let (shapes, edges) = (vec![Shape::new(20, 20); 600], long_edges(600));
    check_geometry(&shapes, &edges, &draw(&shapes, &edges));
}

#[test]
fn long_and_wide_graphs_get_linear_output() {
    let n = 20_000;
    let wide = (1..n - 1)
        .flat_map(|v| [(0, v), (v, n - 1), (v, 0)])
        .collect();
    for edges in [long_edges(n), wide] {
        let drawn = draw(&vec![Shape::new(20, 20); n], &edges);
        assert!(drawn.routes.iter().map(Vec::len).sum::<usize>() < 20 * edges.len());
    }
}

#[test]
fn an_empty_graph_is_an_empty_drawing() {
    assert_eq!(draw(&[], &[]), Layout::default());
}
