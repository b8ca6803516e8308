//! Comparing two nets without choices, however wide they are.

use rustc_hash::FxHashMap;

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Label, SILENT, Transition};
use crate::index::{Lists, Marks, Table, in_topological_order, positions};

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
    successors: Lists<Transition, Transition>,
    /// In a topological order.
    positions: Table<Transition, u32>,
    by_label: FxHashMap<Label, Transition>,
}

impl<'a> Order<'a> {
    fn of(net: &'a Flat) -> Option<Self> {
        let mut edges = Vec::new();
        for p in net.places() {
            match (&net.producers[p], &net.consumers[p]) {
                (&[u], &[v]) => edges.push((u, v)),
                ([], [_]) | ([_], []) => {}
                _ => return None,
            }
        }
        let mut by_label = FxHashMap::default();
        for t in net.transitions().filter(|&t| net.labels[t] != SILENT) {
            if by_label.insert(net.labels[t], t).is_some() {
                return None;
            }
        }
        let count = net.transition_count();
        let order = in_topological_order(count, edges.iter().map(|&edge| edge.into())).ok()?;
        Some(Self {
            net,
            successors: Lists::new(count, edges.iter().copied()),
            positions: positions(&order),
            by_label,
        })
    }

    /// Whether the other order has each pair of labels that only silent steps separate here.
    fn is_within(&self, other: &Self, meter: &mut Meter) -> Metered<bool> {
        let (mut seen, mut wanted) = (Marks::new(), Marks::new());
        let is_visible = |&t: &Transition| self.net.labels[t] != SILENT;
        let counterpart = |t: Transition| other.by_label[&self.net.labels[t]];
        for t in self.net.transitions().filter(is_visible) {
            let mut next = Vec::new();
            self.spread(t, &mut seen, meter, |u| {
                next.extend(is_visible(&u).then(|| counterpart(u)));
                Some(!is_visible(&u))
            })?;
            wanted.set(&next);
            // No path to these leads beyond the last of them.
            let horizon = next.iter().map(|&u| other.positions[u]).max();
            let mut missing = next.len();
            other.spread(counterpart(t), &mut seen, meter, |u| {
                missing -= usize::from(wanted.contains(u));
                (missing > 0).then_some(Some(other.positions[u]) < horizon)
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
        start: Transition,
        seen: &mut Marks<Transition>,
        meter: &mut Meter,
        mut visit: impl FnMut(Transition) -> Option<bool>,
    ) -> Metered<()> {
        seen.clear();
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(t) = queue.pop_front() {
            meter.work(self.successors[t].len())?;
            for &u in self.successors[t].iter().filter(|&&u| seen.insert(u)) {
                match visit(u) {
                    Some(beyond) => queue.extend(beyond.then_some(u)),
                    None => return Ok(()),
                }
            }
        }
        Ok(())
    }
}
