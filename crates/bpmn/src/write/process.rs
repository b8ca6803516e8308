//! A process as BPMN has it: events, tasks and gateways, joined by sequence flows.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gate {
    Exclusive,
    Parallel,
}

/// Only a join has several flows in, and only a split several flows out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Element<'a> {
    Start,
    End,
    Task(&'a str),
    Split(Gate),
    Join(Gate),
}

#[derive(Default)]
pub(super) struct Process<'a> {
    pub(super) elements: Vec<Element<'a>>,
    pub(super) flows: Vec<(usize, usize)>,
}

/// Each round can only expose what silent steps have left, so a few are enough. The bound keeps the
/// time linear.
const ROUNDS: usize = 6;

impl<'a> Process<'a> {
    pub(super) fn add(&mut self, element: Element<'a>) -> usize {
        self.elements.push(element);
        self.elements.len() - 1
    }

    /// Takes out the gateways that are not needed. Each rule keeps the language.
    pub(super) fn tidy(&mut self) {
        for _ in 0..ROUNDS {
            self.bypass_idle_gateways();
            self.merge_gateways();
            if !self.drop_doubled_flows() {
                return;
            }
        }
        self.bypass_idle_gateways();
    }

    /// A gateway with one flow in and one flow out, or with none, does nothing.
    fn bypass_idle_gateways(&mut self) {
        let mut degree = vec![0usize; self.elements.len()];
        let mut next = vec![0; self.elements.len()];
        for &(u, v) in &self.flows {
            degree[u] += 1;
            degree[v] += 1;
            next[u] = v;
        }
        let is_idle = |v: usize| self.elements[v].gate().is_some() && degree[v] <= 2;
        let is_kept: Vec<bool> = (0..degree.len()).map(|v| !is_idle(v)).collect();
        self.flows.retain(|&(u, _)| is_kept[u]);
        for (_, v) in &mut self.flows {
            while !is_kept[*v] {
                *v = next[*v];
            }
        }
        self.keep(&is_kept);
    }

    /// A split right after a split of its kind becomes part of it, and likewise for joins.
    fn merge_gateways(&mut self) {
        let mut into: Vec<usize> = (0..self.elements.len()).collect();
        self.flows.retain(|&(u, v)| {
            match (self.elements[u], self.elements[v]) {
                (Element::Split(a), Element::Split(b)) if a == b => into[v] = u,
                (Element::Join(a), Element::Join(b)) if a == b => into[u] = v,
                _ => return true,
            }
            false
        });
        for end in self.flows.iter_mut().flat_map(|(u, v)| [u, v]) {
            while into[*end] != *end {
                into[*end] = into[into[*end]];
                *end = into[*end];
            }
        }
        self.keep(&Vec::from_iter((0..into.len()).map(|v| into[v] == v)));
    }

    /// Of several flows from one split straight to one join, one is enough.
    fn drop_doubled_flows(&mut self) -> bool {
        let (before, mut seen) = (self.flows.len(), std::collections::HashSet::new());
        let gate = |v: usize| self.elements[v].gate();
        (self.flows)
            .retain(|&(u, v)| gate(u).is_none() || gate(u) != gate(v) || seen.insert((u, v)));
        self.flows.len() < before
    }

    /// Drops the other elements, which no flow may touch.
    fn keep(&mut self, is_kept: &[bool]) {
        let mut position = Vec::with_capacity(is_kept.len());
        let all = std::mem::take(&mut self.elements);
        for (element, &is_kept) in all.into_iter().zip(is_kept) {
            position.push(self.elements.len());
            self.elements.extend(is_kept.then_some(element));
        }
        for (u, v) in &mut self.flows {
            (*u, *v) = (position[*u], position[*v]);
        }
    }
}

impl Element<'_> {
    pub(super) fn gate(self) -> Option<Gate> {
        match self {
            Self::Split(gate) | Self::Join(gate) => Some(gate),
            _ => None,
        }
    }
}
