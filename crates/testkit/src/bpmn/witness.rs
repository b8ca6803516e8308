//! Replaying a run that is said to show a fault.

use std::collections::BTreeSet;

use super::diagram::{FlowId, Kind, NodeId, Repeat};
use super::game::Move;
use super::graph::{Graph, has_two_instances};
use super::oracle::Oracle;
use super::state::{Place, State};

/// A run and what is said of it, by the ids of the file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Witness {
    /// The nodes that happen, each followed by flows that it takes.
    pub run: Vec<String>,
    /// What is wrong after the run.
    pub claim: Claim,
    /// The flows that hold a token after the run, with how many. Other ids are not checked.
    pub tokens: Vec<(String, usize)>,
}

/// A fault.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// Nothing can happen, and a pool still runs.
    Deadlock,
    /// Something can happen, but the run cannot complete.
    Livelock,
    /// A place holds two tokens, or has held two that have since left by an end event.
    SecondToken,
    /// No run has this task, or any in this subprocess.
    DeadTask(String),
    /// The end of the run can be repeated, and leaves more tokens or messages each time.
    PilesUp,
}

#[derive(Clone, Copy, PartialEq)]
enum Entry {
    Node(NodeId),
    Flow(FlowId),
}

/// How far a replay has come.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Progress {
    entries: usize,
    state: State,
    was_unsafe: bool,
}

impl Oracle<'_> {
    /// Whether the run can happen on the diagram, and shows what is claimed. `Ok(false)` means
    /// that it can happen, and that judging the claim takes too many states.
    ///
    /// # Errors
    /// What is untrue.
    pub fn confirm(&self, witness: &Witness) -> Result<bool, String> {
        let mut is_open = false;
        let Some(ends) = self.replay(&witness.run)? else {
            return Ok(false);
        };
        for end in ends {
            is_open |= has_two_instances(&self.game, &end.state);
            if self.has_tokens(&end.state, &witness.tokens) {
                match self.shows(&end, witness) {
                    Some(true) => return Ok(true),
                    Some(false) => {}
                    None => is_open = true,
                }
            }
        }
        let Witness { claim, tokens, .. } = witness;
        let untrue = || format!("the run does not show {claim:?} with the tokens {tokens:?}");
        is_open.then_some(false).ok_or_else(untrue)
    }

    /// Every way in which the run can end. It leaves open when a scope ends, for one. `None`
    /// if there are too many.
    fn replay(&self, ids: &[String]) -> Result<Option<Vec<Progress>>, String> {
        let (ids, run) = self.entries(ids)?;
        let mut seen = BTreeSet::new();
        let mut pending = vec![Progress {
            entries: 0,
            state: self.game.first_state(),
            was_unsafe: false,
        }];
        while let Some(now) = pending.pop() {
            if seen.len() > self.limit {
                return Ok(None);
            }
            if !seen.insert(now.clone()) {
                continue;
            }
            for step in self.game.moves(&now.state) {
                for length in self.matches(&step, &run[now.entries..]) {
                    pending.push(Progress {
                        entries: now.entries + length,
                        was_unsafe: now.was_unsafe || step.next.is_unsafe(),
                        state: step.next.clone(),
                    });
                }
            }
        }
        let furthest = seen.last().map_or(0, |last| last.entries);
        if let Some(id) = ids.get(furthest) {
            if seen
                .iter()
                .any(|it| has_two_instances(&self.game, &it.state))
            {
                return Ok(None);
            }
            return Err(format!(
                "the run cannot go on with {id}, its entry {furthest}"
            ));
        }
        let ends = seen.into_iter().filter(|it| it.entries == furthest);
        Ok(Some(ends.collect()))
    }

    /// The run without the flows out of event-based gateways: the next node makes that choice.
    /// An event subprocess is left out too, as its start event stands for it. So are a cancel event
    /// on a boundary and the flows out of an event with handlers, which a run may name before the
    /// handlers or after.
    fn entries<'a>(&self, ids: &'a [String]) -> Result<(Vec<&'a str>, Vec<Entry>), String> {
        let diagram = self.game.diagram;
        let mut entries = Vec::new();
        for id in ids.iter().map(String::as_str) {
            if let Some(&node) = diagram.all(|node| node.id == id).last() {
                if diagram[node].kind != Kind::EventSubprocess && !self.cancels_with_handlers(node)
                {
                    entries.push((id, Entry::Node(node)));
                }
            } else if let Some(flow) = diagram.flow_ids().find(|&flow| diagram[flow].id == id) {
                let source = diagram[flow].from;
                // A task's flow is listed with it, though a throw may come before it completes.
                let is_early = self.game[source].is_compensable && self.game.is_always_taken(flow);
                if self.game.place(flow) == Place::Flow(flow)
                    && !self.game.has_handlers(source)
                    && !is_early
                {
                    entries.push((id, Entry::Flow(flow)));
                }
            } else {
                return Err(format!("the run names {id:?}, which is not in the file"));
            }
        }
        Ok(entries.into_iter().unzip())
    }

    fn cancels_with_handlers(&self, event: NodeId) -> bool {
        self.game.diagram[event].is_cancel() && self.game.has_handlers(event)
    }

    /// How many of the next entries a move can stand for.
    fn matches(&self, step: &Move, run: &[Entry]) -> Vec<usize> {
        let diagram = self.game.diagram;
        let node = &diagram[step.node];
        let is_named = run.first() == Some(&Entry::Node(step.node));
        // A token has not yet passed an event-based gateway that it waits at. And the rounds of a
        // subprocess may be named one by one, or not at all if there is none.
        let is_optional = !step.happens
            || self.cancels_with_handlers(step.node)
            || node.kind == Kind::EventBased
            || (node.kind == Kind::Subprocess && node.repeat == Repeat::ZeroOrMore);
        let mut lengths = Vec::new();
        for (named, is_possible) in [(1, is_named), (0, is_optional)] {
            if !is_possible {
                continue;
            }
            let listed = Vec::from_iter(run[named..].iter().map_while(|&entry| match entry {
                Entry::Flow(flow) if diagram[flow].from == step.node => Some(flow),
                _ => None,
            }));
            if step.flows.is_empty() || self.game.has_handlers(step.node) {
                lengths.push(named);
            } else if listed.iter().all(|flow| step.flows.contains(flow))
                && step
                    .flows
                    .iter()
                    .all(|flow| listed.contains(flow) || self.game.is_always_taken(*flow))
            {
                lengths.push(named + listed.len());
            }
        }
        lengths
    }

    fn has_tokens(&self, state: &State, tokens: &[(String, usize)]) -> bool {
        let diagram = self.game.diagram;
        // A token may be said to lie before a subprocess that has begun no round yet, and still at
        // a throw that does not wait for its handlers.
        let is_place = |&flow: &FlowId| {
            let target = &diagram[diagram[flow].to];
            self.game.place(flow) == Place::Flow(flow)
                && !self.game.has_handlers(diagram[flow].from)
                && (target.kind != Kind::Subprocess || target.repeat != Repeat::ZeroOrMore)
        };
        diagram.flow_ids().filter(is_place).all(|flow| {
            let listed = tokens.iter().filter(|token| token.0 == diagram[flow].id);
            listed.map(|token| token.1).sum::<usize>() == state.count(Place::Flow(flow))
        })
    }

    /// Whether some end of the run can be added twice, and leaves more behind each time.
    fn piles_up(&self, run: &[String]) -> Option<bool> {
        let mut is_open = false;
        for start in (0..run.len()).rev() {
            let heaps = [0, 1, 2].map(|rounds| {
                let more = run[start..]
                    .iter()
                    .cycle()
                    .take(rounds * (run.len() - start));
                let ends = self.replay(&Vec::from_iter(run.iter().chain(more).cloned()));
                ends.map(|ends| ends?.iter().map(|end| end.state.size()).max())
            });
            match heaps {
                [Ok(Some(first)), Ok(Some(second)), Ok(Some(third))]
                    if first < second && second < third =>
                {
                    return Some(true);
                }
                [Ok(_), Ok(_), Ok(_)] => is_open = true,
                _ => {}
            }
        }
        (!is_open).then_some(false)
    }

    fn shows(&self, end: &Progress, witness: &Witness) -> Option<bool> {
        let game = &self.game;
        let is_stuck = (game.moves(&end.state).iter()).all(|step| game.reenters(&end.state, step));
        match &witness.claim {
            Claim::PilesUp => self.piles_up(&witness.run),
            Claim::SecondToken => Some(end.was_unsafe),
            Claim::Deadlock => Some(is_stuck && !game.is_at_rest(&end.state)),
            Claim::Livelock => {
                let future = Graph::explore(game, end.state.clone(), self.limit);
                if is_stuck || future.can_complete[0] {
                    return Some(false);
                }
                future.is_whole().then_some(true)
            }
            Claim::DeadTask(id) => {
                let mut happening = self
                    .graph
                    .edges
                    .iter()
                    .flatten()
                    .filter_map(|edge| edge.activity);
                let is_meant = |task| {
                    game.diagram
                        .ancestry(task)
                        .any(|it| game.diagram[it].id == *id)
                };
                let mut tasks = game.diagram.node_ids().filter(|&it| game[it].is_visible);
                if !tasks.any(is_meant) || happening.any(is_meant) {
                    return Some(false);
                }
                self.graph.is_whole().then_some(true)
            }
        }
    }
}
