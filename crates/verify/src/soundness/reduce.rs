//! Rules that keep a net safe and sound, or not so.
//!
//! A transition of the reduced net is a *macro*: a sequence of the net's transitions that can
//! fire whenever its first one can. So each run of the reduced net is a run of the net. The rules
//! also keep a free-choice net free-choice.

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Label, Sketch, Transition};
use crate::index::Id;
use crate::rewrite::Side::{Post, Pre};
use crate::rewrite::{Node, Rewriter};

/// A place between edges is bypassed if that takes at most this many edges.
const MAX_BYPASSES: usize = 9;
/// How many transitions in conflict with an idle one are compared with it.
const MAX_CONFLICTS: usize = 8;
/// The steps for each macro that is expanded. They also bound the memory of the run.
const EXPANSION_STEPS: usize = 8;

/// The reduced net, labelled with its macros.
pub(super) fn reduce(net: &Flat) -> (Flat, Macros) {
    let numbered = Sketch::relabelled(net, |t| Label::new(t.index())).finish();
    let mut reduction = Reduction {
        net: Rewriter::new(&numbered),
        macros: Macros {
            plain: net.transition_count(),
            pairs: Vec::new(),
        },
    };
    while let Some(node) = reduction.net.next_changed() {
        if reduction.net.is_place(node) {
            reduction.at_place(node);
        } else {
            reduction.at_transition(node);
        }
    }
    (reduction.net.finish(), reduction.macros)
}

/// The labels below `plain` are the net's transitions, and each other one is a pair of macros.
pub(super) struct Macros {
    plain: usize,
    pairs: Vec<Pair>,
}

struct Pair {
    halves: [Label; 2],
    length: u32,
}

impl Macros {
    /// The transition that a macro starts with, which is dead if the macro is.
    pub(super) fn first(&self, mut step: Label) -> Transition {
        while let Some(pair) = self.pair(step) {
            step = pair.halves[0];
        }
        Transition::new(step.index())
    }

    pub(super) fn expand(
        &self,
        steps: impl DoubleEndedIterator<Item = Label>,
        meter: &mut Meter,
    ) -> Metered<Vec<Transition>> {
        let mut pending = Vec::from_iter(steps.rev());
        let mut run = Vec::new();
        while let Some(step) = pending.pop() {
            meter.work(EXPANSION_STEPS)?;
            match self.pair(step) {
                Some(pair) => pending.extend(pair.halves.iter().rev()),
                None => run.push(Transition::new(step.index())),
            }
        }
        Ok(run)
    }

    fn pair(&self, step: Label) -> Option<&Pair> {
        Some(&self.pairs[step.index().checked_sub(self.plain)?])
    }

    fn length(&self, step: Label) -> u32 {
        self.pair(step).map_or(1, |pair| pair.length)
    }

    fn join(&mut self, first: Label, second: Label) -> Label {
        self.pairs.push(Pair {
            halves: [first, second],
            length: self.length(first).saturating_add(self.length(second)),
        });
        Label::new(self.plain + self.pairs.len() - 1)
    }
}

struct Reduction {
    net: Rewriter,
    macros: Macros,
}

impl Reduction {
    fn at_transition(&mut self, t: Node) {
        if self.net.is_idle(t) && self.is_enabled_with_another(t) {
            tracing::trace!("removed an idle transition");
            return self.net.remove(t);
        }
        if let Some(twin) = self.net.twin(t) {
            tracing::trace!("removed a duplicate transition");
            // The shorter macro makes the shorter witness.
            let (own, other) = (self.net.label(t), self.net.label(twin));
            let shorter = std::cmp::min_by_key(own, other, |&m| (self.macros.length(m), m));
            self.net.set_label(t, shorter);
            self.net.remove(twin);
        }
        self.net.revisit_sole_neighbours(t);
    }

    /// Whether `t` is dead only if some other transition is: the producers of its only input, or
    /// one with the same inputs.
    fn is_enabled_with_another(&mut self, t: Node) -> bool {
        let inputs = self.net.list(t, Pre);
        let conflicts = Vec::from_iter(self.net.side(inputs[0], Post).iter().take(MAX_CONFLICTS));
        inputs.len() == 1
            || conflicts
                .iter()
                .any(|&u| u != t && self.net.same(t, u, Pre))
    }

    fn at_place(&mut self, p: Node) {
        if let Some(twin) = self.net.twin(p) {
            tracing::trace!("removed a duplicate place");
            self.net.remove(twin);
        }
        self.eliminate(p);
    }

    /// If the consumers of `p` need nothing else, they may as well fire at once after its producers.
    /// Two tokens in `p` would become two tokens in the next place, so none is lost from view.
    fn eliminate(&mut self, p: Node) {
        let net = &mut self.net;
        let (producers, consumers) = (net.list(p, Pre), net.list(p, Post));
        let is_free = |&t: &Node| net.only(t, Pre).is_some() && !net.side(t, Post).contains(p);
        if producers.is_empty() || consumers.is_empty() || !consumers.iter().all(is_free) {
            return;
        }
        // Only edges are copied: copies of a fork would multiply with each branch's choices.
        let is_edge = |&t: &Node| net.edge(t).is_some();
        match (&producers[..], &consumers[..]) {
            (&[first], &[second]) if net.degree(first) < net.degree(second) => {
                self.prepend(first, p, &consumers);
            }
            (_, &[second]) if producers.len() == 1 || is_edge(&second) => self.append(second),
            (&[first], _) if is_edge(&first) => self.prepend(first, p, &consumers),
            _ if producers.len().saturating_mul(consumers.len()) <= MAX_BYPASSES
                && producers.iter().chain(&consumers).all(is_edge) =>
            {
                self.bypass(p, &producers, &consumers);
            }
            _ => {}
        }
    }

    /// Fuses the only consumer of a place into each of its producers.
    fn append(&mut self, second: Node) {
        for first in self.net.absorb(second, Pre).unwrap_or_default() {
            let both = self.in_sequence(first, second);
            self.net.set_label(first, both);
        }
    }

    /// Fuses the only producer of `p` into each of its consumers.
    fn prepend(&mut self, first: Node, p: Node, consumers: &[Node]) {
        if consumers.iter().any(|&t| self.net.overlap(first, t, Post)) {
            return;
        }
        self.net.remove(p);
        for &second in consumers {
            self.net.link_like(second, Pre, first);
            self.net.link_like(second, Post, first);
            let both = self.in_sequence(first, second);
            self.net.set_label(second, both);
        }
        self.net.remove(first);
    }

    /// Fuses each producer of `p` with each consumer.
    fn bypass(&mut self, p: Node, producers: &[Node], consumers: &[Node]) {
        self.net.remove(p);
        for &first in producers {
            for &second in consumers {
                let both = self.in_sequence(first, second);
                let t = self.net.add_transition(both);
                self.net.link_like(t, Pre, first);
                self.net.link_like(t, Post, second);
            }
        }
        for &t in producers.iter().chain(consumers) {
            self.net.remove(t);
        }
    }

    fn in_sequence(&mut self, first: Node, second: Node) -> Label {
        tracing::trace!("fused two transitions in sequence");
        let (first, second) = (self.net.label(first), self.net.label(second));
        self.macros.join(first, second)
    }
}
