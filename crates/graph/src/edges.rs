//! Lists of edges.

use crate::Rows;

/// Below this many edges, a comparison sort is faster than setting up rows.
const MANY: usize = 2_000;

/// Sorts edges by the `rank` of their source, which must be below `n` and tell sources apart, and
/// then by their target. Drops the repeated ones. Linear time, but for sorting each source's edges.
pub fn sort_edges(n: usize, edges: &mut Vec<(u32, u32)>, rank: impl Fn(u32) -> u32) {
    let key = |&(u, v): &(u32, u32)| (rank(u), v);
    if edges.len() < MANY {
        edges.sort_unstable_by_key(key);
    } else if !edges.is_sorted_by_key(key) {
        let mut rows = Rows::new(n, edges.iter().map(|&edge| (rank(edge.0), edge)));
        rows.sort_rows();
        edges.copy_from_slice(rows.values());
    }
    edges.dedup();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_and_many_edges_are_sorted_alike() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in [50, 2 * MANY] {
            let mut edges: Vec<_> = (0..count).map(|_| (rng.u32(..90), rng.u32(..90))).collect();
            let expected =
                std::collections::BTreeSet::from_iter(edges.iter().map(|&(u, v)| (89 - u, v)));
            sort_edges(90, &mut edges, |u| 89 - u);
            assert!(edges.iter().map(|&(u, v)| (89 - u, v)).eq(expected));
        }
    }
}
