//! A phase as a choice between cases, one for each alternative of a choice that is made only once.
//!
//! The *case* of an alternative has the runs that use none of the other alternatives. No run uses
//! two, so the cases together have all runs. Steps go by their positions in the phase here, so
//! that all cases are worked out at once, as [`Bits`].

use wf2powl_model::Operator;
use wf2powl_net::TransitionId;

use super::{ESTIMATE_SLACK, Slicer};
use crate::fallback::exact::estimate;
use crate::fallback::exact::stretch::{Bits, Stretch, ones, spread_backwards, spread_forwards};
use crate::fallback::space::{Edge, Phase};
use crate::fallback::stop::{Attempt, Stop};
use crate::fallback::term::Term;
use crate::fallback::work;

/// A split is not tried if its cases together have this many times the activities of the space.
const MOST_DUPLICATION: usize = 10;

impl Slicer<'_> {
    pub(super) fn by_cases(
        &mut self,
        phase: &Phase,
        stretch: &Stretch,
        to_beat: usize,
    ) -> Attempt<Term> {
        if phase.steps.len() > Bits::BITS as usize
            || to_beat <= self.least_cost(phase)
            || estimate::by_cases(self.terms, self.problem, &phase.steps)
                > ESTIMATE_SLACK * to_beat as f64
        {
            return Err(Stop::DoesNotApply);
        }
        self.meter
            .spend(work::PER_SORTED_EDGE * stretch.edges.len())?;
        let cases = self
            .cheapest_split(phase, stretch)
            .ok_or(Stop::DoesNotApply)?;
        let terms = self.all_under(&cases, to_beat)?;
        Ok(self.terms.operator(Operator::Choice, terms))
    }

    /// The cases of the choice whose cases share the fewest edges.
    fn cheapest_split(&mut self, phase: &Phase, stretch: &Stretch) -> Option<Vec<Phase>> {
        let (steps, edges) = (&phase.steps, &stretch.edges);
        let others = self.other_alternatives(steps);
        let position = |edge: &Edge| steps.partition_point(|&t| t < edge.child);
        let excluded = |edge: &Edge| others[position(edge)];

        // For each state, the steps of which another alternative can still follow.
        let mut ahead = vec![0; stretch.states.len()];
        spread_backwards(edges, &mut ahead, &mut self.meter, |edge, later| {
            later | excluded(edge)
        });
        let mut made_twice: Bits = 0;
        for edge in edges {
            made_twice |= ahead[edge.to] & 1 << position(edge);
        }

        // For each state, the cases that reach it, and those that can finish from it.
        let passing = |edge: &Edge, cases: Bits| cases & !excluded(edge);
        let mut reached = vec![0; stretch.states.len()];
        reached[stretch.entries[0]] = Bits::MAX;
        spread_forwards(edges, &mut reached, &mut self.meter, passing);
        let mut finishing = vec![0; stretch.states.len()];
        finishing[stretch.exits[0]] = Bits::MAX;
        spread_backwards(edges, &mut finishing, &mut self.meter, passing);

        let alternatives = others.iter().fold(0, |all, set| all | set);
        let mut cases_of_step: Vec<Bits> = vec![0; steps.len()];
        let mut cost_of_case = vec![0; steps.len()];
        let mut plain = 0;
        for edge in edges {
            let cases = passing(edge, reached[edge.from] & finishing[edge.to] & alternatives);
            let cost = self.cost(edge.child);
            cases_of_step[position(edge)] |= cases;
            plain += cost;
            ones(cases).for_each(|case| cost_of_case[case] += cost);
        }

        let cost = |&choice: &Bits| ones(choice).map(|case| cost_of_case[case]).sum::<usize>();
        let choices = ones(alternatives).map(|step| others[step] | 1 << step);
        let choice = choices
            .filter(|choice| choice & made_twice == 0)
            .min_by_key(cost)?;
        let phase_of = |case: usize| {
            let is_in_case = |&step: &usize| cases_of_step[step] >> case & 1 == 1;
            let own = (0..steps.len()).filter(is_in_case).map(|step| steps[step]);
            Phase::between(&self.problem.net, &phase.start, own.collect(), &phase.end)
        };
        (cost(&choice) <= MOST_DUPLICATION * plain).then(|| ones(choice).map(phase_of).collect())
    }

    /// For each step, the others of its choice. A self-loop is no alternative, as it decides nothing.
    fn other_alternatives(&self, steps: &[TransitionId]) -> Vec<Bits> {
        let net = &self.problem.net;
        let choice =
            |t: TransitionId| (net.inputs(t) != net.outputs(t)).then(|| self.choices[t.index()]);
        let choices: Vec<_> = steps.iter().map(|&t| choice(t)).collect();
        let mut others = vec![0; steps.len()];
        for (step, own) in choices.iter().enumerate().filter(|(_, own)| own.is_some()) {
            for (other, theirs) in choices.iter().enumerate() {
                if other != step && theirs == own {
                    others[step] |= 1 << other;
                }
            }
        }
        others
    }
}
