//! The result for a whole log.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use wf2powl_log::{Log, VariantId};
use wf2powl_model::Model;

use crate::alignment::{self, Alignment, Move, MoveKind};
use crate::error::Error;

/// How well a log conforms to a model. Cost, fitness and precision leave out the undecided cases.
#[derive(Clone, Debug, PartialEq)]
pub struct Conformance {
    alignments: Vec<Option<Alignment>>,
    /// By variant.
    pub(crate) case_counts: Vec<usize>,
    cases: usize,
    fitting_cases: usize,
    undecided_cases: usize,
    cost: u64,
    worst_cost: u64,
    pub(crate) precision: Option<f64>,
}

/// An activity that is inserted or skipped, and how often.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Deviation {
    /// [`MoveKind::Log`] if it is inserted, [`MoveKind::Model`] if it is skipped.
    pub kind: MoveKind,
    /// Its label.
    pub activity: String,
    /// The number of cases in which that happens.
    pub cases: usize,
    /// The number of such moves, over all cases.
    pub moves: usize,
}

impl Conformance {
    /// Sums up the alignments of the variants, given the number of cases of each.
    pub(crate) fn new(
        alignments: Vec<Option<Alignment>>,
        case_counts: Vec<usize>,
    ) -> Result<Self, Error> {
        let (mut cases, mut fitting_cases, mut undecided_cases) = (0_usize, 0, 0);
        let (mut cost, mut worst_cost) = (0, 0);
        for (alignment, &count) in alignments.iter().zip(&case_counts) {
            cases = cases.checked_add(count).ok_or(Error::TooLarge)?;
            let Some(alignment) = alignment else {
                undecided_cases += count;
                continue;
            };
            if alignment.cost == 0 {
                fitting_cases += count;
            }
            cost += u128::from(alignment.cost) * count as u128;
            worst_cost += u128::from(alignment.worst_cost) * count as u128;
        }
        Ok(Self {
            alignments,
            case_counts,
            cases,
            fitting_cases,
            undecided_cases,
            cost: u64::try_from(cost).map_err(|_| Error::TooLarge)?,
            worst_cost: u64::try_from(worst_cost).map_err(|_| Error::TooLarge)?,
            precision: None,
        })
    }

    /// The alignment of each variant of the log, in the order of their ids; `None` if undecided.
    pub fn alignments(&self) -> &[Option<Alignment>] {
        &self.alignments
    }

    /// The alignment of a variant of the checked log; `None` if it is undecided.
    pub fn alignment(&self, variant: VariantId) -> Option<&Alignment> {
        self.alignments.get(variant.index())?.as_ref()
    }

    /// The number of cases in the log.
    pub fn cases(&self) -> usize {
        self.cases
    }

    /// The number of cases whose cost is 0.
    pub fn fitting_cases(&self) -> usize {
        self.fitting_cases
    }

    /// The number of cases that are known to be [unfinished](Alignment::is_unfinished). They are
    /// among the fitting ones only under [`Options::prefix`](crate::Options::prefix).
    pub fn unfinished_cases(&self) -> usize {
        let variants = self.alignments.iter().zip(&self.case_counts);
        let unfinished = variants.filter(|(it, _)| it.as_ref().is_some_and(is_unfinished));
        unfinished.map(|(_, cases)| cases).sum()
    }

    /// The number of cases that exceeded [`Options::max_states`](crate::Options::max_states).
    pub fn undecided_cases(&self) -> usize {
        self.undecided_cases
    }

    /// The sum of the cases' costs.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// 1 − the sum of the cases' costs / the sum of their [worst costs](Alignment::worst_cost).
    /// `None` if no case has an alignment.
    pub fn fitness(&self) -> Option<f64> {
        let has_alignments = self.undecided_cases < self.cases;
        has_alignments.then(|| alignment::fitness(self.cost, self.worst_cost))
    }

    /// Of the activities that the model allows after each prefix of each aligned run, the share
    /// that some aligned run takes there. `None` if it was not asked for, if it exceeded the
    /// budget, or if no case has an alignment.
    pub fn precision(&self) -> Option<f64> {
        self.precision
    }

    /// Every activity that is inserted or skipped somewhere: in the most cases first, then with
    /// the most moves, then by label.
    ///
    /// # Panics
    /// It may if `model` and `log` are not the ones that were checked.
    pub fn deviations(&self, model: &Model, log: &Log) -> Vec<Deviation> {
        self.deviations_where(model, log, |_| true)
    }

    /// As [`deviations`](Self::deviations), in the unfinished cases alone.
    ///
    /// # Panics
    /// As there.
    pub fn unfinished_deviations(&self, model: &Model, log: &Log) -> Vec<Deviation> {
        self.deviations_where(model, log, is_unfinished)
    }

    fn deviations_where(
        &self,
        model: &Model,
        log: &Log,
        counts: fn(&Alignment) -> bool,
    ) -> Vec<Deviation> {
        let mut found = BTreeMap::new();
        for (alignment, variant) in self.alignments.iter().zip(log.variants()) {
            for &step in alignment
                .iter()
                .filter(|it| counts(it))
                .flat_map(Alignment::moves)
            {
                let activity = match step {
                    Move::Sync { .. } => continue,
                    Move::Log { event } => log.label(variant.trace()[event as usize]),
                    Move::Model { leaf } => model.node(leaf).label().unwrap_or_default(),
                };
                let entry = found.entry((activity, step.kind()));
                let (last_variant, deviation) = entry.or_insert_with(|| {
                    let deviation = Deviation {
                        kind: step.kind(),
                        activity: activity.to_owned(),
                        cases: 0,
                        moves: 0,
                    };
                    (None, deviation)
                });
                deviation.moves += variant.case_count();
                if last_variant.replace(variant.id()) != Some(variant.id()) {
                    deviation.cases += variant.case_count();
                }
            }
        }
        let mut deviations: Vec<Deviation> = found.into_values().map(|found| found.1).collect();
        deviations.sort_by_key(|deviation| Reverse((deviation.cases, deviation.moves)));
        deviations
    }
}

fn is_unfinished(alignment: &Alignment) -> bool {
    alignment.is_unfinished == Some(true)
}
