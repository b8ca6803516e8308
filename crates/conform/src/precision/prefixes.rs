//! The walk through the tree of the prefixes of the aligned runs.

use wf2powl_log::Log;

use crate::alignment::Alignment;
use crate::alphabet::{Alphabet, Label};
use crate::budget::{Budget, Stop};

/// A deterministic automaton of the prefixes of a model's traces, made as it is asked.
pub(super) trait Prefixes {
    type State: Copy;

    fn start(&mut self, budget: &mut Budget<'_>) -> Result<Self::State, Stop>;

    /// The state after a label that `state` allows.
    fn after(
        &mut self,
        state: Self::State,
        label: Label,
        budget: &mut Budget<'_>,
    ) -> Result<Self::State, Stop>;

    /// How many labels may follow.
    fn allowed(&self, state: Self::State) -> usize;
}

/// The labels of the model side of each alignment.
pub(super) struct Runs {
    /// One run after another, each followed by [`END`].
    labels: Vec<Label>,
    runs: Vec<Run>,
}

const END: Label = Label(u32::MAX);

#[derive(Clone, Copy)]
struct Run {
    start: usize,
    cases: u64,
}

impl Runs {
    pub(super) fn new(alphabet: &Alphabet, log: &Log, alignments: &[Option<Alignment>]) -> Self {
        let moves = alignments.iter().flatten().map(|one| one.moves.len() + 1);
        let mut labels = Vec::with_capacity(moves.sum());
        let mut runs = Vec::with_capacity(alignments.len());
        for (alignment, variant) in alignments.iter().zip(log.variants()) {
            let Some(alignment) = alignment else { continue };
            runs.push(Run {
                start: labels.len(),
                cases: variant.case_count() as u64,
            });
            let leaves = alignment.moves.iter().filter_map(|step| step.leaf());
            labels.extend(leaves.map(|leaf| alphabet.of_leaf(leaf)));
            labels.push(END);
        }
        Self { labels, runs }
    }

    /// The number of prefixes, if no two runs shared any.
    pub(super) fn len(&self) -> usize {
        self.labels.len()
    }

    /// The labels that are taken after a prefix over those that are allowed, both summed over the
    /// prefixes of all cases. There must be a run.
    pub(super) fn precision(
        self,
        model: &mut impl Prefixes,
        budget: &mut Budget<'_>,
    ) -> Result<f64, Stop> {
        let Self { labels, mut runs } = self;
        let (mut taken, mut allowed) = (0_u128, 0_u128);
        // Each entry is a prefix: the runs that have it, its length, and the state after it.
        let mut pending = vec![(0..runs.len(), 0, model.start(budget)?)];
        while let Some((range, length, mut state)) = pending.pop() {
            if let [only] = runs[range.clone()] {
                let (mut steps, mut choices) = (0, model.allowed(state) as u64);
                let rest = labels[only.start + length..].iter();
                for &label in rest.take_while(|&&label| label != END) {
                    state = model.after(state, label, budget)?;
                    steps += 1;
                    choices += model.allowed(state) as u64;
                }
                taken += u128::from(only.cases) * steps;
                allowed += u128::from(only.cases) * u128::from(choices);
                continue;
            }
            let next = |run: &Run| labels[run.start + length];
            let mut first = range.start;
            let group = &mut runs[range];
            group.sort_unstable_by_key(next);
            let cases = u128::from(group.iter().map(|run| run.cases).sum::<u64>());
            allowed += cases * model.allowed(state) as u128;
            for same in group.chunk_by(|one, other| next(one) == next(other)) {
                let label = next(&same[0]);
                if label != END {
                    taken += cases;
                    let after = model.after(state, label, budget)?;
                    pending.push((first..first + same.len(), length + 1, after));
                }
                first += same.len();
            }
        }
        if taken > allowed {
            return Err(Stop::Broken("the runs take more than the model allows"));
        }
        if allowed == 0 {
            return Ok(1.0);
        }
        Ok(taken as f64 / allowed as f64)
    }
}
