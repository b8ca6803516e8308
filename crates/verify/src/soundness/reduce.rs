//! Rules that keep a net safe and sound, or not so.
//!
//! A transition of the reduced net is a *macro*: a sequence of the net's transitions that can
//! fire whenever its first one can. So each run of the reduced net is a run of the net. The rules
//! also keep a free-choice net free-choice.

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Sketch};
use crate::rewrite::{POST, PRE, Rewriter};

/// A place between edges is bypassed if that takes at most this many edges.
const MAX_BYPASSES: usize = 9;

/// The reduced net, labelled with its macros.
pub(super) fn reduce(net: &Flat) -> (Flat, Macros) {
    let mut reduction = Reduction {
        net: Rewriter::new(&Sketch::relabelled(net, |t| t).finish()),
        macros: Macros {
            plain: net.labels.len() as u32,
            pairs: Vec::new(),
        },
    };
    while let Some(node) = reduction.net.next_changed() {
        match reduction.net.is_place(node) {
            true => reduction.at_place(node),
            false => reduction.at_transition(node),
        }
    }
    (reduction.net.finish(), reduction.macros)
}

/// The numbers below `plain` are the net's transitions, and each other one is a pair of macros.
pub(super) struct Macros {
    plain: u32,
    pairs: Vec<Pair>,
}

struct Pair {
    halves: [u32; 2],
    length: u32,
}

impl Macros {
    /// The transition that a macro starts with, which is dead if the macro is.
    pub(super) fn first(&self, mut step: u32) -> u32 {
        while let Some(pair) = self.pair(step) {
            step = pair.halves[0];
        }
        step
    }

    pub(super) fn expand(
        &self,
        steps: impl DoubleEndedIterator<Item = u32>,
        meter: &mut Meter,
    ) -> Metered<Vec<u32>> {
        let (mut pending, mut run): (Vec<u32>, _) = (steps.rev().collect(), Vec::new());
        while let Some(step) = pending.pop() {
            meter.work(8)?;
            match self.pair(step) {
                Some(pair) => pending.extend(pair.halves.iter().rev()),
                None => run.push(step),
            }
        }
        Ok(run)
    }

    fn pair(&self, step: u32) -> Option<&Pair> {
        Some(&self.pairs[step.checked_sub(self.plain)? as usize])
    }

    fn length(&self, step: u32) -> u32 {
        self.pair(step).map_or(1, |pair| pair.length)
    }

    fn join(&mut self, first: u32, second: u32) -> u32 {
        self.pairs.push(Pair {
            halves: [first, second],
            length: self.length(first).saturating_add(self.length(second)),
        });
        self.plain + self.pairs.len() as u32 - 1
    }
}

struct Reduction {
    net: Rewriter,
    macros: Macros,
}

impl Reduction {
    fn at_transition(&mut self, t: u32) {
        if self.net.is_idle(t) && self.is_enabled_with_another(t) {
            return self.net.remove(t);
        }
        if let Some(twin) = self.net.twin(t) {
            let labels = [t, twin].map(|u| self.net.label(u));
            let shorter = labels
                .into_iter()
                .min_by_key(|&m| (self.macros.length(m), m));
            self.net.set_label(t, shorter.unwrap_or(labels[0]));
            self.net.remove(twin);
        }
        self.net.revisit_sole_neighbours(t);
    }

    /// Whether `t` is dead only if some other transition is.
    fn is_enabled_with_another(&mut self, t: u32) -> bool {
        let inputs = self.net.list(t, PRE);
        let rivals: Vec<u32> = (self.net.side(inputs[0], POST).iter().take(8)).collect();
        inputs.len() == 1 || (rivals.into_iter()).any(|u| u != t && self.net.same(t, u, PRE))
    }

    fn at_place(&mut self, p: u32) {
        if let Some(twin) = self.net.twin(p) {
            self.net.remove(twin);
        }
        self.eliminate(p);
    }

    /// If the consumers of `p` need nothing else, they may as well fire at once after its producers.
    /// Two tokens in `p` would become two tokens in the next place, so none is lost from view.
    fn eliminate(&mut self, p: u32) {
        let net = &mut self.net;
        let (producers, consumers) = (net.list(p, PRE), net.list(p, POST));
        let free = |&f: &u32| net.only(f, PRE).is_some() && !net.side(f, POST).contains(p);
        if producers.is_empty() || consumers.is_empty() || !consumers.iter().all(free) {
            return;
        }
        // Only edges are copied: copies of a fork would multiply with each branch's choices.
        let is_edge = |t: &u32| net.edge(*t).is_some();
        match (&producers[..], &consumers[..]) {
            (&[h], &[f]) if net.degree(h) < net.degree(f) => self.prepend(h, p, &consumers),
            (_, &[f]) if producers.len() == 1 || is_edge(&f) => self.append(f),
            (&[h], _) if is_edge(&h) => self.prepend(h, p, &consumers),
            _ if producers.len().saturating_mul(consumers.len()) <= MAX_BYPASSES
                && producers.iter().chain(&consumers).all(is_edge) =>
            {
                self.bypass(p, &producers, &consumers);
            }
            _ => {}
        }
    }

    fn append(&mut self, f: u32) {
        for h in self.net.absorb(f, PRE).unwrap_or_default() {
            let both = self.macros.join(self.net.label(h), self.net.label(f));
            self.net.set_label(h, both);
        }
    }

    fn prepend(&mut self, h: u32, p: u32, consumers: &[u32]) {
        if consumers.iter().any(|&f| self.net.overlap(h, f, POST)) {
            return;
        }
        self.net.remove(p);
        for &f in consumers {
            self.net.link_like(f, PRE, h);
            self.net.link_like(f, POST, h);
            let both = self.macros.join(self.net.label(h), self.net.label(f));
            self.net.set_label(f, both);
        }
        self.net.remove(h);
    }

    fn bypass(&mut self, p: u32, producers: &[u32], consumers: &[u32]) {
        self.net.remove(p);
        for &h in producers {
            for &f in consumers {
                let both = self.macros.join(self.net.label(h), self.net.label(f));
                let t = self.net.add(Some(both));
                self.net.link_like(t, PRE, h);
                self.net.link_like(t, POST, f);
            }
        }
        (producers.iter().chain(consumers)).for_each(|&t| self.net.remove(t));
    }
}
