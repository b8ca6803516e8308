//! The parts of a graph that have one arc in and one arc out.
//!
//! Two arcs enclose such a *region* if they lie on the same cycles. Arcs get equal random sums
//! when they do. The sums only propose regions: the walk that builds them fails unless each has
//! exactly one arc in and one out, so a collision can lose an answer but never falsify one.

use rustc_hash::FxHashSet;

use crate::index::{Id, Lists, Table, id_type};
use crate::store::scatter;

id_type!(pub(super) Vertex);
id_type!(pub(super) Arc);
id_type!(
    /// Each region comes after those around it.
    pub(super) Region
);

/// The vertex that leads to the start of the graph, and that its end leads to.
pub(super) const OUTSIDE: Vertex = Vertex::at(0);
/// The region of [`OUTSIDE`] alone. Its only chain is the whole graph.
pub(super) const WORLD: Region = Region::at(0);

/// The tail and the head of each arc.
pub(super) type Arcs = Table<Arc, [Vertex; 2]>;

/// The nested regions of a graph.
///
/// A region has vertices of its own, and *chains* between them. A chain is an arc, or arcs with a
/// region between each two.
pub(super) struct Regions<'a> {
    arcs: &'a Arcs,
    bounds: Table<Region, Bounds>,
    /// The region that an arc leads into, unless it ends its chain.
    opens: Table<Arc, Option<Region>>,
    members: Lists<Region, Vertex>,
    first_arcs: Lists<Region, Arc>,
}

#[derive(Clone, Copy)]
struct Bounds {
    parent: Region,
    way_in: Arc,
    way_out: Option<Arc>,
}

impl<'a> Regions<'a> {
    /// Every vertex must lie on a cycle through [`OUTSIDE`]. Expected linear time.
    pub(super) fn find(vertices: usize, arcs: &'a Arcs) -> Option<Self> {
        let order = in_search_order(vertices, arcs);
        let sums = cycle_sums(vertices, arcs, &order);
        let ends_chain = last_of_each_sum(&order, &sums);

        let mut bounds: Table<Region, Bounds> = Table::default();
        bounds.push(Bounds {
            parent: WORLD,
            way_in: *order.first()?,
            way_out: None,
        });
        let mut opens = Table::filled(arcs.len(), None);
        let mut region_of = Table::filled(vertices, None);
        region_of[OUTSIDE] = Some(WORLD);
        let mut first_arcs = Vec::new();
        // Every path meets the arcs of a chain in their order, and so does the search.
        for arc in order {
            let [tail, head] = arcs[arc];
            let mut region = region_of[tail]?;
            if region == WORLD || sums[bounds[region].way_in] != sums[arc] {
                first_arcs.push((region, arc));
            } else if bounds[region].way_out.replace(arc).is_none() {
                region = bounds[region].parent;
            } else {
                return None;
            }
            if !ends_chain[arc.index()] {
                region = bounds.push(Bounds {
                    parent: region,
                    way_in: arc,
                    way_out: None,
                });
                opens[arc] = Some(region);
            }
            if *region_of[head].get_or_insert(region) != region {
                return None;
            }
        }
        let inner = &bounds.values()[1..];
        if inner.iter().any(|region| region.way_out.is_none()) {
            return None;
        }
        let members = (region_of.iter()).filter_map(|(vertex, &region)| Some((region?, vertex)));
        Some(Self {
            members: Lists::new(bounds.len(), members),
            first_arcs: Lists::new(bounds.len(), first_arcs.iter().copied()),
            arcs,
            bounds,
            opens,
        })
    }

    pub(super) fn count(&self) -> usize {
        self.bounds.len()
    }

    /// All but [`WORLD`], each before those around it.
    pub(super) fn innermost_first(&self) -> impl Iterator<Item = Region> + use<> {
        (self.bounds.ids().rev()).filter(|&region| region != WORLD)
    }

    /// Its own vertices.
    pub(super) fn members(&self, region: Region) -> &[Vertex] {
        &self.members[region]
    }

    /// The vertices where it is entered and left.
    pub(super) fn ends(&self, region: Region) -> [Vertex; 2] {
        let way_in = self.bounds[region].way_in;
        [self.arcs[way_in][1], self.arcs[self.way_out(region)][0]]
    }

    /// The first arc of each of its chains.
    pub(super) fn chains(&self, region: Region) -> &[Arc] {
        &self.first_arcs[region]
    }

    /// Visits the arcs of a chain, each with the region after it, and returns the chain's ends.
    pub(super) fn follow(
        &self,
        first: Arc,
        mut visit: impl FnMut(Arc, Option<Region>),
    ) -> [Vertex; 2] {
        let mut arc = first;
        while let Some(region) = self.opens[arc] {
            visit(arc, Some(region));
            arc = self.way_out(region);
        }
        visit(arc, None);
        [self.arcs[first][0], self.arcs[arc][1]]
    }

    fn way_out(&self, region: Region) -> Arc {
        (self.bounds[region].way_out).expect("`find` has checked that each region is left")
    }
}

/// The arcs as a depth-first search from the outside meets them.
fn in_search_order(vertices: usize, arcs: &Arcs) -> Vec<Arc> {
    let by_tail = arcs.iter().map(|(arc, &[tail, _])| (tail, arc));
    let leaving = Lists::new(vertices, by_tail);
    let mut seen = Table::filled(vertices, false);
    seen[OUTSIDE] = true;
    let mut pending = leaving[OUTSIDE].to_vec();
    let mut order = Vec::with_capacity(arcs.len());
    while let Some(arc) = pending.pop() {
        order.push(arc);
        let [_, head] = arcs[arc];
        if !std::mem::replace(&mut seen[head], true) {
            pending.extend(&leaving[head]);
        }
    }
    debug_assert_eq!(order.len(), arcs.len(), "each arc is on a path");
    order
}

/// Each arc outside the search tree closes one cycle, and gets a random number. Each arc in the
/// tree gets the exclusive sum of the numbers whose cycles pass through it: those with exactly one
/// end below it.
fn cycle_sums(vertices: usize, arcs: &Arcs, order: &[Arc]) -> Table<Arc, u64> {
    let mut tree_arc = Table::filled(vertices, None);
    let mut below = Table::filled(vertices, 0);
    let mut sums = Table::filled(arcs.len(), 0);
    for &arc in order {
        let [tail, head] = arcs[arc];
        if head == OUTSIDE || *tree_arc[head].get_or_insert(arc) != arc {
            sums[arc] = scatter(arc);
            below[tail] ^= sums[arc];
            below[head] ^= sums[arc];
        }
    }
    for &arc in order.iter().rev() {
        let [tail, head] = arcs[arc];
        if tree_arc[head] == Some(arc) {
            sums[arc] = below[head];
            below[tail] ^= sums[arc];
        }
    }
    sums
}

/// For each arc, whether no later one in `order` has its sum.
fn last_of_each_sum(order: &[Arc], sums: &Table<Arc, u64>) -> Vec<bool> {
    let mut is_last = vec![false; order.len()];
    let (mut seen, mut previous) = (FxHashSet::default(), None);
    for &arc in order.iter().rev() {
        // Most arcs directly precede another of their chain, which spares the table.
        if previous.replace(sums[arc]) != Some(sums[arc]) {
            is_last[arc.index()] = seen.insert(sums[arc]);
        }
    }
    is_last
}
