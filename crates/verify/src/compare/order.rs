//! Comparing two nets without choices, however wide they are.

use rustc_hash::FxHashMap;
use wf2powl_graph::{Rows, topological_order};

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, SILENT};
use crate::store::Marks;

/// Whether two nets put the same labels in the same partial order. `None` unless both are acyclic
/// marked graphs without a repeated label.
pub(super) fn same_order(nets: &[Flat; 2], meter: &mut Meter) -> Metered<Option<bool>> {
    let (Some(a), Some(b)) = (Order::of(&nets[0]), Order::of(&nets[1])) else {
        return Ok(None);
    };
    let same_labels = a.by_label.len() == b.by_label.len()
        && (a.by_label.keys()).all(|label| b.by_label.contains_key(label));
    Ok(Some(
        same_labels && a.is_within(&b, meter)? && b.is_within(&a, meter)?,
    ))
}

struct Order<'a> {
    net: &'a Flat,
    successors: Rows<u32>,
    /// In a topological order.
    positions: Vec<u32>,
    by_label: FxHashMap<u32, u32>,
}

impl<'a> Order<'a> {
    fn of(net: &'a Flat) -> Option<Self> {
        let mut edges = Vec::new();
        for p in 0..net.place_count() as u32 {
            match (net.producers.row(p), net.consumers.row(p)) {
                (&[u], &[v]) => edges.push((u, v)),
                ([], [_]) | ([_], []) => {}
                _ => return None,
            }
        }
        let mut by_label = FxHashMap::default();
        for t in net.transitions().filter(|&t| net.label(t) != SILENT) {
            by_label.insert(net.label(t), t).is_none().then_some(())?;
        }
        let mut positions = vec![0; net.labels.len()];
        let order = topological_order(positions.len(), &edges).ok()?;
        (order.iter().zip(0..)).for_each(|(&t, position)| positions[t as usize] = position);
        Some(Self {
            net,
            successors: Rows::new(positions.len(), edges.iter().copied()),
            positions,
            by_label,
        })
    }

    /// Whether the other order has each pair of labels that only silent steps separate here.
    fn is_within(&self, other: &Self, meter: &mut Meter) -> Metered<bool> {
        let (mut seen, mut wanted) = (Marks::new(), Marks::new());
        let is_visible = |&t: &u32| self.net.label(t) != SILENT;
        let counterpart = |t: u32| other.by_label[&self.net.label(t)];
        for t in self.net.transitions().filter(is_visible) {
            let mut next = Vec::new();
            self.spread(t, &mut seen, meter, |u| {
                next.extend(is_visible(&u).then(|| counterpart(u)));
                Some(!is_visible(&u))
            })?;
            wanted.set(&next);
            let horizon = next.iter().map(|&u| other.positions[u as usize]).max();
            let mut missing = next.len();
            other.spread(counterpart(t), &mut seen, meter, |u| {
                missing -= usize::from(wanted.contains(u));
                (missing > 0).then_some(Some(other.positions[u as usize]) < horizon)
            })?;
            if missing > 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Visits what follows `start`, breadth first. `visit` says whether to go on beyond a
    /// transition, or with `None` to stop altogether.
    fn spread(
        &self,
        start: u32,
        seen: &mut Marks,
        meter: &mut Meter,
        mut visit: impl FnMut(u32) -> Option<bool>,
    ) -> Metered<()> {
        seen.clear();
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(t) = queue.pop_front() {
            meter.work(self.successors.row(t).len())?;
            for &u in self.successors.row(t).iter().filter(|&&u| seen.insert(u)) {
                match visit(u) {
                    Some(beyond) => queue.extend(beyond.then_some(u)),
                    None => return Ok(()),
                }
            }
        }
        Ok(())
    }
}
