//! PROTOTYPE

use rustc_hash::FxHashMap;
use wf2powl_model::Operator;
use wf2powl_net::{Meter, PlaceId, TransitionId};

use super::cuts::{Cut, Cuts, MAX_CHOICES};
use super::k;
use super::stretch::{Bits, Stretch, ones, spread_backwards, spread_forwards};
use crate::Error;
use crate::fallback::problem::Problem;
use crate::fallback::space::{Edge, Interleavings, Limits, Phase, Space, occurring};
use crate::fallback::stop::{Attempt, Stop, outcome};
use crate::fallback::term::{Frequency, Shape, Term, Terms};
use crate::state_machine::{Machine, Move, State};

pub(super) fn term(
    terms: &mut Terms,
    problem: &Problem,
    space: &Space,
    meter: &mut Meter,
) -> Result<Term, Error> {
    let plain = terms.total_cost(space.edges.iter().map(|e| problem.term(e.child)));
    let gain = plain.saturating_sub(terms.total_cost(problem.terms.iter().copied()));
    let net = &problem.net;
    let leader = |t| {
        let inputs = net.inputs(t).iter().copied();
        inputs
            .min_by_key(|&p| std::cmp::Reverse(net.consumers(p).len()))
            .unwrap()
    };
    let granted = gain.saturating_mul(k("PLAN", 10_000));
    let mut slicer = Slicer {
        terms,
        problem,
        meter: meter.split_off(granted),
        known: FxHashMap::default(),
        depth: 0,
        leader: net.transitions().map(leader).collect(),
        number: vec![None; net.place_count()],
        bits: vec![0; net.transition_count()],
    };
    let had = slicer.meter.left();
    let term = slicer.of_space(&Phase::whole(problem), space)?;
    if k("DBG", 0) > 1 {
        eprintln!(
            "plain {plain} sliced {} phases {} work {}",
            slicer.terms.cost(term),
            slicer.known.len(),
            had - slicer.meter.left()
        );
    }
    meter.take_back(slicer.meter);
    Ok(term)
}

struct Slicer<'a> {
    terms: &'a mut Terms,
    problem: &'a Problem,
    meter: Meter,
    known: FxHashMap<Phase, Term>,
    depth: usize,
    leader: Vec<PlaceId>,
    number: Vec<Option<usize>>,
    bits: Vec<Bits>,
}

impl Slicer<'_> {
    fn cost(&self, t: TransitionId) -> usize {
        self.terms.cost(self.problem.term(t))
    }
    fn own(&self, p: &Phase) -> usize {
        p.steps.iter().map(|&t| self.cost(t)).sum()
    }

    fn phase(&mut self, phase: &Phase) -> Attempt<Term> {
        if let [t] = phase.steps[..]
            && phase.start != phase.end
        {
            return Ok(self.problem.term(t));
        }
        if let Some(&term) = self.known.get(phase) {
            return Ok(term);
        }
        self.meter.spend(100 + 30 * phase.steps.len())?;
        if self.depth > 24 {
            return Err(Stop::DoesNotApply);
        }
        self.depth += 1;
        let term = self.new_phase(phase);
        self.depth -= 1;
        let term = term?;
        self.known.insert(phase.clone(), term);
        Ok(term)
    }

    fn new_phase(&mut self, phase: &Phase) -> Attempt<Term> {
        if let Some(term) = self.order(phase) {
            return Ok(term);
        }
        let threads = self.threads(phase);
        if threads.len() > 1 {
            let terms = threads
                .iter()
                .map(|thread| self.phase(thread))
                .collect::<Attempt<_>>()?;
            return Ok(self.terms.operator(Operator::Parallel, terms));
        }
        let space = Space::of_phase(
            self.terms,
            self.problem,
            phase,
            Interleavings::PerTrace,
            Limits::NONE,
            &mut self.meter,
        )?;
        Ok(self.of_space(phase, &space)?)
    }

    fn threads(&self, phase: &Phase) -> Vec<Phase> {
        let net = &self.problem.net;
        let mut seen = vec![false; phase.steps.len()];
        let mut threads = Vec::new();
        for first in 0..seen.len() {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            let mut steps = vec![phase.steps[first]];
            let mut next = 0;
            while let Some(&t) = steps.get(next) {
                next += 1;
                for &p in net.inputs(t).iter().chain(net.outputs(t)) {
                    for u in net.consumers(p).iter().chain(net.producers(p)) {
                        if let Ok(i) = phase.steps.binary_search(u)
                            && !std::mem::replace(&mut seen[i], true)
                        {
                            steps.push(*u);
                        }
                    }
                }
            }
            if steps.len() == seen.len() {
                break;
            }
            steps.sort_unstable();
            threads.push(Phase::between(net, &phase.start, steps, &phase.end));
        }
        threads
    }

    fn order(&mut self, phase: &Phase) -> Option<Term> {
        let net = &self.problem.net;
        let is_loop = |t: TransitionId| net.inputs(t).len() == 1 && net.inputs(t) == net.outputs(t);
        let (loops, steps): (Vec<TransitionId>, Vec<TransitionId>) =
            phase.steps.iter().partition(|&&t| is_loop(t));
        let among = |set: &'_ [TransitionId]| {
            let mut it = set.iter().filter_map(|t| steps.binary_search(t).ok());
            (it.next(), it.next())
        };
        let mut edges = Vec::new();
        for (i, &t) in steps.iter().enumerate() {
            for &p in net.inputs(t) {
                if among(net.consumers(p)).1.is_some() || phase.end.contains(&p) {
                    return None;
                }
            }
            for &p in net.outputs(t) {
                if among(net.producers(p)).1.is_some() || phase.start.contains(&p) {
                    return None;
                }
                edges.extend(among(net.consumers(p)).0.map(|j| (i, j)));
            }
        }
        let mut children: Vec<Term> = steps.iter().map(|&t| self.problem.term(t)).collect();
        let mut loops = loops;
        loops.sort_by_key(|&t| net.inputs(t));
        for same in loops.chunk_by(|&t, &u| net.inputs(t) == net.inputs(u)) {
            let p = net.inputs(same[0])[0];
            edges.extend(among(net.producers(p)).0.map(|i| (i, children.len())));
            edges.extend(among(net.consumers(p)).0.map(|j| (children.len(), j)));
            let any = self.terms.operator(
                Operator::Choice,
                same.iter().map(|&t| self.problem.term(t)).collect(),
            );
            children.push(self.terms.with_frequency(any, Frequency::ANY));
        }
        Some(self.terms.composite(Shape::Order(edges), children))
    }

    fn of_space(&mut self, phase: &Phase, space: &Space) -> Result<Term, Error> {
        let stretch = Stretch::whole(space);
        let mut machine = Machine::new(space.len(), Space::FIRST, space.last);
        let plain = self
            .terms
            .total_cost(space.edges.iter().map(|e| self.problem.term(e.child)));
        let cases = outcome(self.cases(phase, &stretch, plain))?;
        self.cover(phase, space, &stretch, &mut machine.moves)?;
        let cost = self.terms.total_cost(machine.moves.iter().map(|m| m.child));
        if let Some(term) = cases
            && self.terms.cost(term) <= cost
        {
            return Ok(term);
        }
        Ok(self.terms.machine(&machine))
    }

    fn cases(&mut self, phase: &Phase, stretch: &Stretch, to_beat: usize) -> Attempt<Term> {
        if phase.steps.len() > 128 || to_beat <= self.own(phase) || k("CASES", 1) == 0 {
            return Err(Stop::DoesNotApply);
        }
        if super::estimate::by_cases(self.terms, self.problem, &phase.steps)
            > (to_beat * k("SLACK", 30)) as f64 / 10.0
        {
            return Err(Stop::DoesNotApply);
        }
        let net = &self.problem.net;
        let edges = &stretch.edges;
        self.meter.spend(edges.len() * 8)?;
        let steps = &phase.steps;
        let pos = |t: TransitionId| steps.binary_search(&t).unwrap();
        // conflicts[i]: the other alternatives of step i's choice
        let mut others: Vec<Bits> = vec![0; steps.len()];
        for (i, &t) in steps.iter().enumerate() {
            if net.inputs(t) == net.outputs(t) {
                continue;
            }
            for (j, &u) in steps.iter().enumerate() {
                if i != j
                    && self.leader[t.index()] == self.leader[u.index()]
                    && net.inputs(u) != net.outputs(u)
                {
                    others[i] |= 1 << j;
                }
            }
        }
        for (i, &t) in steps.iter().enumerate() {
            self.bits[t.index()] = others[i];
        }
        let n = stretch.states.len();
        let mut ahead = vec![0; n];
        spread_backwards(edges, &mut ahead, &mut self.meter, |e, later| {
            later | self.bits[e.child.index()]
        });
        // bit j of ahead: an alternative of j is ahead
        let mut twice: Bits = 0;
        for e in edges {
            twice |= ahead[e.to] & (1 << pos(e.child));
        }
        let mut reached = vec![0; n];
        reached[stretch.entries[0]] = Bits::MAX;
        spread_forwards(edges, &mut reached, &mut self.meter, |e, set| {
            set & !self.bits[e.child.index()]
        });
        let mut finishes = vec![0; n];
        finishes[stretch.exits[0]] = Bits::MAX;
        spread_backwards(edges, &mut finishes, &mut self.meter, |e, set| {
            set & !self.bits[e.child.index()]
        });
        let candidates: Bits = (0..steps.len())
            .filter(|&i| others[i] != 0)
            .fold(0, |a, i| a | 1 << i);
        let mut in_case: Vec<Bits> = vec![0; steps.len()];
        let mut weight = vec![0; steps.len()];
        let mut plain = 0;
        for e in edges {
            let cases = reached[e.from] & finishes[e.to] & !self.bits[e.child.index()] & candidates;
            in_case[pos(e.child)] |= cases;
            let cost = self.cost(e.child);
            plain += cost;
            ones(cases).for_each(|c| weight[c] += cost);
        }
        for &t in steps {
            self.bits[t.index()] = 0;
        }
        let choices = ones(candidates)
            .map(|i| others[i] | 1 << i)
            .filter(|&c| c & twice == 0);
        let rate = |&c: &Bits| ones(c).map(|i| weight[i]).sum::<usize>();
        let choice = choices.min_by_key(rate).ok_or(Stop::DoesNotApply)?;
        if rate(&choice) * 10 > plain * k("DUP", 100) {
            return Err(Stop::DoesNotApply);
        }
        let mut phases: Vec<Phase> = Vec::new();
        for case in ones(choice) {
            let own: Vec<TransitionId> = (0..steps.len())
                .filter(|&i| in_case[i] >> case & 1 == 1)
                .map(|i| steps[i])
                .collect();
            phases.push(Phase::between(net, &phase.start, own, &phase.end));
        }
        let terms = self.all_under(&phases, to_beat)?;
        Ok(self.terms.operator(Operator::Choice, terms))
    }

    fn all_under(&mut self, phases: &[Phase], to_beat: usize) -> Attempt<Vec<Term>> {
        let least: usize = phases.iter().map(|p| self.own(p)).sum();
        let (mut own, mut cost) = (0, 0);
        let mut terms = Vec::with_capacity(phases.len());
        for phase in phases {
            if cost + least - own >= to_beat {
                return Err(Stop::DoesNotApply);
            }
            if own > 0 && cost * least * 100 > to_beat * own * k("EXTRA", 110) {
                return Err(Stop::DoesNotApply);
            }
            let term = self.phase(phase)?;
            own += self.own(phase);
            cost += self.terms.cost(term);
            terms.push(term);
        }
        if cost >= to_beat {
            return Err(Stop::DoesNotApply);
        }
        Ok(terms)
    }

    fn plain(&self, stretch: &Stretch, edges: &[Edge], moves: &mut Vec<Move<Term>>) {
        moves.extend(edges.iter().map(|e| Move {
            from: stretch.states[e.from],
            child: self.problem.term(e.child),
            to: stretch.states[e.to],
        }));
    }

    fn cover(
        &mut self,
        phase: &Phase,
        space: &Space,
        stretch: &Stretch,
        moves: &mut Vec<Move<Term>>,
    ) -> Result<(), Error> {
        let edges = &stretch.edges;
        if self.depth > 0 && k("CUTS", 0) == 0
            || self.meter.spend(edges.len() * 8).is_err()
            || edges.len() <= occurring(edges).len()
        {
            self.plain(stretch, edges, moves);
            return Ok(());
        }
        let mut choices: Vec<PlaceId> = Vec::new();
        for e in edges {
            let p = self.leader[e.child.index()];
            if self.number[p.index()].is_none() {
                self.number[p.index()] = Some(choices.len());
                choices.push(p);
            }
        }
        let stride = choices.len().div_ceil(MAX_CHOICES);
        let choice_of = |e: &Edge| {
            self.number[self.leader[e.child.index()].index()]
                .filter(|n| n % stride == 0)
                .map(|n| n / stride)
        };
        let (terms, problem) = (&*self.terms, self.problem);
        let count = if stride > 1 {
            stride.min(32)
        } else if self.depth == 0 {
            k("TOPCUTS", 48)
        } else {
            k("CUTS", 0)
        };
        let cuts = Cuts::new(
            stretch,
            choice_of,
            |e| terms.cost(problem.term(e.child)),
            count,
            if self.depth == 0 {
                k("MAXW", 64)
            } else {
                k("SUBW", 1)
            },
            &mut self.meter,
        );
        for p in choices {
            self.number[p.index()] = None;
        }
        let narrow = &cuts.narrow;
        if stride > 1 {
            if narrow.len() == 2 {
                self.plain(stretch, edges, moves);
                return Ok(());
            }
            let mut first = &narrow[0];
            for last in &narrow[1..] {
                if first.precedes(last) {
                    let part = stretch.part(
                        &cuts.between(first, last),
                        &cuts.states(first),
                        &cuts.states(last),
                    );
                    self.cover(phase, space, &part, moves)?;
                    first = last;
                }
            }
            return Ok(());
        }

        let mut best: Vec<(usize, usize, Option<Vec<Move<Term>>>)> = vec![(0, 0, None)];
        for (j, last) in narrow.iter().enumerate().skip(1) {
            let earlier = (0..j).filter(|&i| narrow[i].precedes(last));
            let by_edges = earlier
                .clone()
                .map(|i| (best[i].0 + last.cost_before - narrow[i].cost_before, i));
            let (cost, i) = by_edges.min().unwrap();
            let mut here = (cost, i, None);
            let mut fails = 0;
            for i in earlier.rev() {
                if i == 0 && j + 1 == narrow.len() && self.depth > 0 {
                    continue;
                }
                let to_beat = here.0.saturating_sub(best[i].0);
                let (a, b) = (narrow[i].width, last.width);
                if to_beat <= 2 * a.max(b)
                    || a * b * 10 > to_beat * k("PAIRS", 10)
                    || a.max(b) > 128
                {
                    continue;
                }
                match self.slice(phase, space, stretch, &cuts, &narrow[i], last, to_beat) {
                    Ok(found) => {
                        let cost = self.terms.total_cost(found.iter().map(|m| m.child));
                        here = (best[i].0 + cost, i, Some(found));
                        fails = 0;
                    }
                    Err(Stop::Failed(e)) => return Err(e),
                    Err(Stop::DoesNotApply) => {}
                    Err(_) => {
                        fails += 1;
                        if fails >= k("FAILS", 1) {
                            break;
                        }
                    }
                }
            }
            best.push(here);
        }
        let mut j = narrow.len() - 1;
        while j > 0 {
            let (_, i, found) = &best[j];
            match found {
                Some(found) => moves.extend(found),
                None => self.plain(stretch, &cuts.between(&narrow[*i], &narrow[j]), moves),
            }
            j = *i;
        }
        Ok(())
    }

    fn slice(
        &mut self,
        whole: &Phase,
        space: &Space,
        stretch: &Stretch,
        cuts: &Cuts<'_>,
        first: &Cut,
        last: &Cut,
        to_beat: usize,
    ) -> Attempt<Vec<Move<Term>>> {
        self.meter.spend(stretch.edges.len())?;
        let edges = cuts.between(first, last);
        let (starts, ends) = (cuts.states(first), cuts.states(last));
        let mut from = vec![0; stretch.states.len()];
        let mut to = from.clone();
        for (i, &s) in starts.iter().enumerate() {
            from[s] = 1 << i;
        }
        for (i, &s) in ends.iter().enumerate() {
            to[s] = 1 << i;
        }
        spread_forwards(&edges, &mut from, &mut self.meter, |_, set| set);
        spread_backwards(&edges, &mut to, &mut self.meter, |_, set| set);
        let mut rows: Vec<(usize, TransitionId, Bits)> = Vec::new();
        let mut least = 0;
        for i in 0..starts.len() {
            self.meter.spend(edges.len())?;
            let begin = rows.len();
            for e in edges.iter().filter(|e| from[e.from] >> i & 1 == 1) {
                let bits = &mut self.bits[e.child.index()];
                if *bits == 0 && to[e.to] != 0 {
                    rows.push((i, e.child, 0));
                }
                *bits |= to[e.to];
            }
            for row in &mut rows[begin..] {
                row.2 = std::mem::take(&mut self.bits[row.1.index()]);
                least += row.2.count_ones() as usize * self.cost(row.1);
            }
            if least * k("LEAST", 100) >= to_beat * 100 {
                return Err(Stop::DoesNotApply);
            }
        }
        rows.sort_unstable();
        let mut phases = Vec::new();
        let mut pairs = Vec::new();
        for row in rows.chunk_by(|a, b| a.0 == b.0) {
            for j in ones(row.iter().fold(0, |all, r| all | r.2)) {
                let steps: Vec<TransitionId> = row
                    .iter()
                    .filter(|r| r.2 >> j & 1 == 1)
                    .map(|r| r.1)
                    .collect();
                if steps.len() >= whole.steps.len() {
                    return Err(Stop::DoesNotApply);
                }
                self.meter.spend(40 + 4 * steps.len())?;
                let (s, t) = (stretch.states[starts[row[0].0]], stretch.states[ends[j]]);
                phases.push(Phase::between(
                    &self.problem.net,
                    space.marking(s),
                    steps,
                    space.marking(t),
                ));
                pairs.push((s, t));
            }
        }
        let est: f64 = phases
            .iter()
            .map(|p| {
                self.known.get(p).map_or_else(
                    || super::estimate::by_cases(self.terms, self.problem, &p.steps),
                    |&t| self.terms.cost(t) as f64,
                )
            })
            .sum();
        if est > (to_beat * k("SSLACK", 30)) as f64 / 10.0 {
            return Err(Stop::TooManyActivities);
        }
        let terms = self.all_under(&phases, to_beat)?;
        Ok(pairs
            .into_iter()
            .zip(terms)
            .map(|((from, to), child): ((State, State), Term)| Move { from, child, to })
            .collect())
    }
}
