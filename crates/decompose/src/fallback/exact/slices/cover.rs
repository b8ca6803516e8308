//! Covering a state space with slices, each of which lies between two cuts.
//!
//! Every run crosses each cut once. So between two cuts, the edges may give way to one move for
//! each pair of a marking at the first and a marking at the second, with the term of the runs
//! between them. Which cuts to use is a shortest path through the cuts.

use rustc_hash::FxHashMap;
use wf2powl_net::{PlaceId, TransitionId};

use super::{ESTIMATE_SLACK, Slicer};
use crate::Error;
use crate::fallback::exact::cuts::{Cut, Cuts, MAX_CHOICES};
use crate::fallback::exact::estimate;
use crate::fallback::exact::stretch::{Bits, Stretch, ones, spread_backwards, spread_forwards};
use crate::fallback::space::{Edge, Phase, Space, occurring};
use crate::fallback::stop::{Attempt, Stop};
use crate::fallback::term::Term;
use crate::fallback::work;
use crate::state_machine::Move;

/// How many cuts the shortest path chooses from, and how many markings may pass one.
const MOST_CUTS: usize = 16;
const MOST_WIDTH: usize = 64;
/// Into how many parts a long stretch is divided at once.
const MOST_PARTS: usize = 32;

/// The cheapest known way to cover all that lies before a cut.
struct Way {
    cost: usize,
    /// The position of the cut before.
    previous: usize,
    /// The moves from that cut, unless they are the edges as they are.
    slice: Option<Vec<Move<Term>>>,
}

/// A step, and the ends of a slice that a run from one of its starts can reach through it.
struct Use {
    start: usize,
    step: TransitionId,
    ends: Bits,
}

impl Slicer<'_> {
    /// Adds moves with the language of the stretch.
    pub(super) fn cover(
        &mut self,
        space: &Space,
        whole: Stretch,
        moves: &mut Vec<Move<Term>>,
    ) -> Result<(), Error> {
        let mut pending = vec![whole];
        while let Some(stretch) = pending.pop() {
            let edges = &stretch.edges;
            let is_paid = self
                .meter
                .spend(work::PER_SORTED_EDGE * edges.len())
                .is_ok();
            if !is_paid || edges.len() <= occurring(edges).len() {
                moves.extend(self.moves(&stretch, edges));
                continue;
            }
            let (cuts, is_long) = self.cuts(&stretch);
            if !is_long {
                self.cover_by_slices(space, &stretch, &cuts, moves)?;
                continue;
            }
            // Each part gets cuts of its own, so the work grows with the length, not its square.
            let parts = parts(&stretch, &cuts);
            if parts.len() > 1 {
                pending.extend(parts.into_iter().rev());
            } else {
                moves.extend(self.moves(&stretch, edges));
            }
        }
        Ok(())
    }

    /// The narrowest cuts, and whether the stretch has so many choices that only some give cuts.
    fn cuts<'s>(&mut self, stretch: &'s Stretch) -> (Cuts<'s>, bool) {
        let choice = |edge: &Edge| self.choices[edge.child.index()];
        let mut numbers: FxHashMap<PlaceId, usize> = FxHashMap::default();
        for edge in &stretch.edges {
            let next = numbers.len();
            numbers.entry(choice(edge)).or_insert(next);
        }
        let stride = numbers.len().div_ceil(MAX_CHOICES);
        let number_of = |edge: &Edge| {
            let number = numbers[&choice(edge)];
            number.is_multiple_of(stride).then_some(number / stride)
        };
        let is_long = stride > 1;
        let count = if is_long {
            stride.min(MOST_PARTS)
        } else {
            MOST_CUTS
        };
        let cost = |edge: &Edge| self.terms.cost(self.problem.term(edge.child));
        let cuts = Cuts::new(stretch, number_of, cost, count, MOST_WIDTH, &mut self.meter);
        (cuts, is_long)
    }

    fn cover_by_slices(
        &mut self,
        space: &Space,
        stretch: &Stretch,
        cuts: &Cuts<'_>,
        moves: &mut Vec<Move<Term>>,
    ) -> Result<(), Error> {
        let start = Way {
            cost: 0,
            previous: 0,
            slice: None,
        };
        let mut ways = vec![start];
        while ways.len() < cuts.narrow.len() {
            let way = self.next_way(space, stretch, cuts, &ways)?;
            ways.push(way);
        }
        let mut last = ways.len() - 1;
        while last > 0 {
            let Way {
                previous, slice, ..
            } = &ways[last];
            match slice {
                Some(slice) => moves.extend(slice),
                None => {
                    let edges = cuts.between(&cuts.narrow[*previous], &cuts.narrow[last]);
                    moves.extend(self.moves(stretch, &edges));
                }
            }
            last = *previous;
        }
        Ok(())
    }

    /// The way to the cut after those that have theirs.
    fn next_way(
        &mut self,
        space: &Space,
        stretch: &Stretch,
        cuts: &Cuts<'_>,
        ways: &[Way],
    ) -> Result<Way, Error> {
        let last = &cuts.narrow[ways.len()];
        let earlier = (0..ways.len()).filter(|&cut| cuts.narrow[cut].precedes(last));
        let by_edges = earlier.clone().map(|previous| Way {
            cost: ways[previous].cost + last.cost_before - cuts.narrow[previous].cost_before,
            previous,
            slice: None,
        });
        let best = by_edges.min_by_key(|way| way.cost);
        let mut best = best.ok_or(Error::Internal("the first cut does not precede another"))?;
        for previous in earlier.rev() {
            let first = &cuts.narrow[previous];
            let to_beat = best.cost.saturating_sub(ways[previous].cost);
            // A slice has about two activities for each marking, and one for each pair.
            let widest = first.width.max(last.width);
            if to_beat <= 2 * widest
                || to_beat < first.width * last.width
                || widest > Bits::BITS as usize
            {
                continue;
            }
            match self.slice(space, stretch, cuts, [first, last], to_beat) {
                Ok(slice) => {
                    let cost = self.terms.total_cost(slice.iter().map(|m| m.child));
                    best = Way {
                        cost: ways[previous].cost + cost,
                        previous,
                        slice: Some(slice),
                    };
                }
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::DoesNotApply) => {}
                // A longer slice would be harder still.
                Err(_) => break,
            }
        }
        Ok(best)
    }

    /// The moves between two cuts, if they have fewer activities than `to_beat`.
    fn slice(
        &mut self,
        space: &Space,
        stretch: &Stretch,
        cuts: &Cuts<'_>,
        [first, last]: [&Cut; 2],
        to_beat: usize,
    ) -> Attempt<Vec<Move<Term>>> {
        self.meter.spend(stretch.edges.len())?;
        let uses = self.uses(stretch, cuts, [first, last], to_beat)?;
        let (starts, ends) = (cuts.states(first), cuts.states(last));
        let net = &self.problem.net;
        let mut phases = Vec::new();
        let mut pairs = Vec::new();
        for of_start in uses.chunk_by(|a, b| a.start == b.start) {
            for end in ones(of_start.iter().fold(0, |all, used| all | used.ends)) {
                let on_the_way = of_start.iter().filter(|used| used.ends >> end & 1 == 1);
                let steps: Vec<TransitionId> = on_the_way.map(|used| used.step).collect();
                // That would be the problem that is being solved.
                if steps.len() >= net.transition_count() {
                    return Err(Stop::DoesNotApply);
                }
                self.meter.spend(work::of_phase_key(steps.len()))?;
                let from = stretch.states[starts[of_start[0].start]];
                let to = stretch.states[ends[end]];
                // The phase may have more runs than the slice, but each is one of the net from
                // `from` to `to`, so the language stays.
                phases.push(Phase::between(
                    net,
                    space.marking(from),
                    steps,
                    space.marking(to),
                ));
                pairs.push((from, to));
            }
        }
        let expected = |phase: &Phase| match self.known.get(phase) {
            Some(&term) => self.terms.cost(term) as f64,
            None => estimate::by_cases(self.terms, self.problem, &phase.steps),
        };
        if phases.iter().map(expected).sum::<f64>() > ESTIMATE_SLACK * to_beat as f64 {
            return Err(Stop::TooManyActivities);
        }
        let terms = self.all_under(&phases, to_beat)?;
        let moves = pairs.into_iter().zip(terms);
        Ok(moves
            .map(|((from, to), child)| Move { from, child, to })
            .collect())
    }

    /// The steps between two cuts, sorted by start and step. Stops once they show that the slice
    /// cannot have fewer activities than `to_beat`.
    fn uses(
        &mut self,
        stretch: &Stretch,
        cuts: &Cuts<'_>,
        [first, last]: [&Cut; 2],
        to_beat: usize,
    ) -> Attempt<Vec<Use>> {
        let edges = cuts.between(first, last);
        let numbered = |cut: &Cut| {
            let mut sets: Vec<Bits> = vec![0; stretch.states.len()];
            for (number, state) in cuts.states(cut).into_iter().enumerate() {
                sets[state] = 1 << number;
            }
            sets
        };
        let mut starts_before = numbered(first);
        let mut ends_after = numbered(last);
        spread_forwards(&edges, &mut starts_before, &mut self.meter, |_, set| set);
        spread_backwards(&edges, &mut ends_after, &mut self.meter, |_, set| set);

        let mut uses = Vec::new();
        let mut least = 0;
        for start in 0..first.width {
            self.meter.spend(edges.len())?;
            let mut steps = Vec::new();
            for edge in edges
                .iter()
                .filter(|edge| starts_before[edge.from] >> start & 1 == 1)
            {
                let ends = &mut self.scratch[edge.child.index()];
                if *ends == 0 && ends_after[edge.to] != 0 {
                    steps.push(edge.child);
                }
                *ends |= ends_after[edge.to];
            }
            steps.sort_unstable();
            for step in steps {
                let ends = std::mem::take(&mut self.scratch[step.index()]);
                least += ends.count_ones() as usize * self.cost(step);
                uses.push(Use { start, step, ends });
            }
            if least >= to_beat {
                return Err(Stop::DoesNotApply);
            }
        }
        Ok(uses)
    }
}

/// The stretches between a chain of cuts from the first to the last.
fn parts(stretch: &Stretch, cuts: &Cuts<'_>) -> Vec<Stretch> {
    let mut parts = Vec::new();
    let mut first = &cuts.narrow[0];
    for last in &cuts.narrow[1..] {
        if first.precedes(last) {
            let edges = cuts.between(first, last);
            parts.push(stretch.part(&edges, &cuts.states(first), &cuts.states(last)));
            first = last;
        }
    }
    parts
}
