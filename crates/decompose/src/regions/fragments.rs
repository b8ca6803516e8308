//! Cuts a mixed region down, by collapsing its fragments from the smallest up.
//!
//! Collapsing is the same as putting silent steps at a fragment's entry and exit, which makes it a
//! region. That keeps the language, and the whole is safe and sound iff both parts are.

use wf2powl_model::{ModelBuilder, NodeId};
use wf2powl_net::{Meter, NodeId as NetNode, PetriNet, PlaceId, TransitionId};

use super::separation::{Fragment, Separator};
use crate::Error;
use crate::piece::{FallThrough, FreshPlaces, Piece, Step};

/// How many arcs the searches in one region may visit. Past it, the region stays as large as it is.
const WORK_LIMIT: usize = 100_000_000;
/// The least number of candidates that a round looks at, and the share of the work that it may use.
const ROUND_SHARE: usize = 16;

/// Calls `convert` on each fragment, inner ones first, and last on what is left of the piece.
pub(super) fn collapse(
    builder: &mut ModelBuilder,
    mut piece: Piece,
    convert: FallThrough<'_>,
) -> Result<NodeId, Error> {
    let mut meter = Meter::new(WORK_LIMIT);
    loop {
        let fragments = smallest_fragments(&piece, &mut meter);
        if fragments.is_empty() {
            return convert(builder, piece);
        }
        let net = &piece.net;
        let mut outer = Outer {
            piece: &piece,
            steps: net.transitions().map(|t| Some(piece.step(t))).collect(),
            fresh: FreshPlaces::after(net),
            inside: vec![false; net.place_count()],
        };
        for fragment in &fragments {
            outer.collapse(builder, fragment, convert)?;
        }
        piece = outer.finish()?;
    }
}

/// Fragments of which none touches the inside of another.
fn smallest_fragments(piece: &Piece, meter: &mut Meter) -> Vec<Fragment> {
    // Each candidate takes one traversal.
    let cost = piece.net.arc_count();
    let allowance = (WORK_LIMIT / ROUND_SHARE)
        .max(ROUND_SHARE * cost)
        .min(meter.left());
    let mut separator = Separator::new(&piece.net);
    let mut fragments = Vec::new();
    let candidates = separator.candidates();
    if candidates.len() > allowance / cost {
        tracing::debug!(
            "the limit on the search for fragments is hit: {} of {} nodes are tried",
            allowance / cost,
            candidates.len()
        );
    }
    for entry in candidates.into_iter().take(allowance / cost) {
        fragments.extend(separator.fragments_from(entry));
        meter.charge(cost);
    }
    fragments.sort_by_key(|fragment| fragment.inner.len());
    let mut inside = vec![false; piece.net.graph().vertex_count()];
    let mut touched = inside.clone();
    fragments.retain(|Fragment { entry, inner, exit }| {
        if inside[*entry] || inside[*exit] || inner.iter().any(|&v| touched[v]) {
            return false;
        }
        for &v in inner {
            inside[v] = true;
            touched[v] = true;
        }
        touched[*entry] = true;
        touched[*exit] = true;
        true
    });
    fragments
}

/// What is left of a piece while its fragments are taken out.
struct Outer<'a> {
    piece: &'a Piece,
    /// The piece's steps, unless a fragment has taken them, and then one for each fragment.
    steps: Vec<Option<Step<NodeId>>>,
    fresh: FreshPlaces,
    /// For each place of the piece, whether a fragment has taken it.
    inside: Vec<bool>,
}

impl Outer<'_> {
    fn collapse(
        &mut self,
        builder: &mut ModelBuilder,
        fragment: &Fragment,
        convert: FallThrough<'_>,
    ) -> Result<(), Error> {
        let net = &self.piece.net;
        let mut steps = Vec::new();
        let mut places = Vec::new();
        for &vertex in &fragment.inner {
            match net.graph().node(vertex.vertex()) {
                NetNode::Place(p) => places.push(p),
                NetNode::Transition(t) => steps.extend(self.steps[t.index()].take()),
            }
        }
        for p in &places {
            debug_assert!(!self.inside[p.index()], "two fragments overlap");
            self.inside[p.index()] = true;
        }
        let next_to = |t: TransitionId, neighbours: fn(&PetriNet, PlaceId) -> &[TransitionId]| {
            let is_next = |p: &PlaceId| neighbours(net, *p).binary_search(&t).is_ok();
            places.iter().copied().filter(is_next).collect::<Vec<_>>()
        };

        // Outside, the fragment is a step from `before` to `after`. Inside, it starts with tokens in
        // `first` and ends with tokens in `last`.
        let (before, first) = match net.graph().node(fragment.entry.vertex()) {
            NetNode::Place(p) => (p, vec![p]),
            NetNode::Transition(t) => {
                let before = self.fresh.take();
                self.outer_step(t)?.outputs.push(before);
                (before, next_to(t, PetriNet::producers))
            }
        };
        let (after, mut last) = match net.graph().node(fragment.exit.vertex()) {
            NetNode::Place(p) => (p, vec![p]),
            NetNode::Transition(t) => {
                let after = self.fresh.take();
                self.outer_step(t)?.inputs.push(after);
                (after, next_to(t, PetriNet::consumers))
            }
        };
        if before == after {
            // The fragment is one round of a loop, so it ends where it would come back.
            last = vec![self.fresh.take()];
            let outputs = steps.iter_mut().flat_map(|step| &mut step.outputs);
            outputs.filter(|p| **p == after).for_each(|p| *p = last[0]);
        }
        steps.push(Step::new(&[self.fresh.take()], builder.silent(), &first));
        steps.push(Step::new(&last, builder.silent(), &[self.fresh.take()]));

        let child = convert(builder, Piece::new(net, &steps)?)?;
        self.steps.push(Some(Step::new(&[before], child, &[after])));
        Ok(())
    }

    fn outer_step(&mut self, t: TransitionId) -> Result<&mut Step<NodeId>, Error> {
        let step = self.steps[t.index()].as_mut();
        step.ok_or(Error::Internal("a fragment ends inside another"))
    }

    fn finish(self) -> Result<Piece, Error> {
        let mut steps: Vec<Step<NodeId>> = self.steps.into_iter().flatten().collect();
        let is_outside = |p: &PlaceId| self.inside.get(p.index()) != Some(&true);
        for step in &mut steps {
            step.inputs.retain(is_outside);
            step.outputs.retain(is_outside);
        }
        Piece::new(&self.piece.net, &steps)
    }
}
