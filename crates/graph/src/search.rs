//! Depth-first orders and strongly connected components.

use crate::Rows;

/// The vertices that `starts` reach, in reverse postorder: each before its successors, except
/// along edges that close a cycle. Linear time.
pub fn flow_order(successors: &Rows<u32>, starts: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut seen = vec![false; successors.row_count()];
    let mut order = Vec::with_capacity(seen.len());
    let mut stack = Vec::new();
    let mut is_new = |v: u32| !std::mem::replace(&mut seen[v as usize], true);
    for start in starts {
        if is_new(start) {
            stack.push((start, successors.row(start).iter()));
        }
        while let Some((u, rest)) = stack.last_mut() {
            match rest.find(|&&v| is_new(v)) {
                Some(&v) => stack.push((v, successors.row(v).iter())),
                None => {
                    order.push(*u);
                    stack.pop();
                }
            }
        }
    }
    order.reverse();
    order
}

/// The number of strongly connected components that `starts` reach, and each vertex's component
/// (`u32::MAX` if it is not reached). Edges lead from lower components to higher ones.
/// Kosaraju's algorithm, in linear time.
pub fn strong_components(
    successors: &Rows<u32>,
    starts: impl IntoIterator<Item = u32>,
) -> (usize, Vec<u32>) {
    let order = flow_order(successors, starts);
    let edges = (order.iter()).flat_map(|&u| successors.row(u).iter().map(move |&v| (v, u)));
    let predecessors = Rows::new(successors.row_count(), edges);
    let mut component = vec![u32::MAX; successors.row_count()];
    let (mut count, mut stack) = (0, Vec::new());
    for root in order {
        if component[root as usize] != u32::MAX {
            continue;
        }
        stack.push(root);
        while let Some(v) = stack.pop() {
            if component[v as usize] == u32::MAX {
                component[v as usize] = count;
                stack.extend(predecessors.row(v));
            }
        }
        count += 1;
    }
    (count as usize, component)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_the_classes_of_mutual_reachability_in_order() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let n = rng.u32(1..12);
            let edges: Vec<_> = (0..n * 3 / 2)
                .map(|_| (rng.u32(..n), rng.u32(..n)))
                .collect();
            let graph = Rows::new(n as usize, edges.iter().copied());
            let (_, component) = strong_components(&graph, 0..n);
            let reaches = |u: u32, v: u32| graph.reachable([u])[v as usize];
            for (u, v) in (0..n).flat_map(|u| (0..n).map(move |v| (u, v))) {
                let (of_u, of_v) = (component[u as usize], component[v as usize]);
                assert_eq!(of_u == of_v, reaches(u, v) && reaches(v, u));
                assert!(of_u <= of_v || !reaches(u, v));
            }
        }
    }
}
