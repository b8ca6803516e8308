//! The reachable markings of a game, found in the order of their distance from the start.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use wf2powl_graph::Rows;
use wf2powl_net::{Meter, OutOfWork, PlaceId, TransitionId};

use crate::extended::game::{Count, Game, count};

/// For each state of a budget, how many tokens and arcs all searches together may look at.
const WORK_PER_STATE: usize = 400;
/// The same for each node and arc of the net, so that a large net of small regions needs no budget.
const WORK_PER_ELEMENT: usize = 200;
/// For each state of a budget, how many bytes one search may store.
const BYTES_PER_STATE: usize = 512;
/// What a state takes beside its tokens, and what an edge takes with its place in two indices.
const STATE_BYTES: usize = 64;
const EDGE_BYTES: usize = 32;

/// What the searches on one net may still do.
pub(crate) struct Budget {
    /// How many states one search may store.
    pub(crate) states: usize,
    pub(crate) work: Meter,
}

impl Budget {
    pub(crate) fn new(max_states: usize, game: &Game) -> Self {
        let arcs = (game.steps.iter())
            .map(|s| 1 + s.takes.len() + s.gives.len() + s.inhibitors.len() + s.resets.len());
        let size = game.places.len() + arcs.sum::<usize>();
        let work = max_states.saturating_mul(WORK_PER_STATE);
        Self {
            states: max_states.min(i32::MAX as usize),
            work: Meter::new(work.saturating_add(size.saturating_mul(WORK_PER_ELEMENT))),
        }
    }
}

/// A marking of one [`Space`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct State(pub(crate) u32);

impl State {
    pub(crate) const INITIAL: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) from: State,
    pub(crate) step: TransitionId,
    pub(crate) to: State,
}

/// The shortest known way to a state.
#[derive(Clone, Copy)]
struct Arrival {
    distance: u64,
    last: Option<(State, TransitionId)>,
    /// The most tokens in any marking on the way, this one included.
    most_tokens: u64,
}

/// Places whose tokens are counted only up to a limit: one more stands for any larger number, as ω
/// does in a coverability graph. With the limit 2 the counts are 0, 1, 2 and "3 or more", and taking
/// a token from "3 or more" leaves either 2 or "3 or more". A search then has a run for every run of
/// the game, and perhaps more.
#[derive(Clone, Debug, Default)]
pub(crate) struct CounterAbstraction {
    /// Sorted.
    pub(crate) places: Vec<PlaceId>,
    /// At least every number that the game's arcs and markings give these places.
    pub(crate) limit: u32,
}

impl CounterAbstraction {
    pub(crate) fn covers(&self, place: PlaceId) -> bool {
        self.places.binary_search(&place).is_ok()
    }

    /// Whether the marking stands for only itself.
    pub(crate) fn is_exact(&self, marking: &[Count]) -> bool {
        !(marking.iter()).any(|&(p, tokens)| tokens > self.limit && self.covers(p))
    }
}

/// Dijkstra's search, driven by its caller: [`settle`](Self::settle) gives the next nearest state,
/// and the caller decides whether to [`expand`](Self::expand) it.
pub(crate) struct Space<'a> {
    pub(crate) game: &'a Game,
    /// How many steps of the whole net each step stands for.
    lengths: &'a [u64],
    pub(crate) abstraction: CounterAbstraction,
    tokens: Vec<Count>,
    /// Where each state's tokens start, and where the last one's end.
    starts: Vec<usize>,
    known: HashTable<State>,
    arrivals: Vec<Arrival>,
    queue: BinaryHeap<Reverse<(u64, State)>>,
    pub(crate) edges: Vec<Edge>,
    max_states: usize,
    memory: Meter,
}

impl<'a> Space<'a> {
    pub(crate) fn new(
        game: &'a Game,
        lengths: &'a [u64],
        abstraction: CounterAbstraction,
        budget: &Budget,
    ) -> Self {
        let mut space = Self {
            game,
            lengths,
            abstraction,
            tokens: Vec::new(),
            starts: vec![0],
            known: HashTable::new(),
            arrivals: Vec::new(),
            queue: BinaryHeap::new(),
            edges: Vec::new(),
            max_states: budget.states,
            memory: Meter::new(budget.states.saturating_mul(BYTES_PER_STATE)),
        };
        space.arrive(&game.initial, None);
        space
    }

    pub(crate) fn len(&self) -> usize {
        self.arrivals.len()
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        (0..self.len() as u32).map(State)
    }

    pub(crate) fn marking(&self, state: State) -> &[Count] {
        &self.tokens[self.starts[state.index()]..self.starts[state.index() + 1]]
    }

    pub(crate) fn distance(&self, state: State) -> u64 {
        self.arrivals[state.index()].distance
    }

    pub(crate) fn is_complete(&self, state: State) -> bool {
        self.game.is_complete(self.marking(state))
    }

    pub(crate) fn find(&self, marking: &[Count]) -> Option<State> {
        let is_same = |&state: &State| self.marking(state) == marking;
        (self.known.find(FxBuildHasher.hash_one(marking), is_same)).copied()
    }

    /// The nearest state that has not been given out yet.
    pub(crate) fn settle(&mut self) -> Option<State> {
        while let Some(Reverse((distance, state))) = self.queue.pop() {
            if distance == self.distance(state) {
                return Some(state);
            }
        }
        None
    }

    /// Adds the edges out of a settled state.
    pub(crate) fn expand(&mut self, from: State, work: &mut Meter) -> Result<(), OutOfWork> {
        let game = self.game;
        let marking = self.marking(from).to_vec();
        let mut next = Vec::new();
        for t in game.candidates(&marking) {
            let step = game.step(t);
            work.spend(1 + step.takes.len())?;
            if !step.is_enabled(&marking) {
                continue;
            }
            // Taking from "more than the limit" may leave any number that is not ruled out.
            let mut concrete = marking.clone();
            loop {
                work.spend(marking.len() + step.gives.len())?;
                game.fire(&concrete, t, &mut next);
                self.add_edge(from, t, &mut next)?;
                if !self.next_reading(&mut concrete, &step.takes) {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Steps, like an odometer, through the numbers that the abstracted inputs of a step stand for,
    /// as far as the step can tell them apart. False after the last.
    fn next_reading(&self, marking: &mut [Count], takes: &[Count]) -> bool {
        if self.abstraction.places.is_empty() {
            return false;
        }
        let many = self.abstraction.limit + 1;
        for (p, tokens) in marking {
            if *tokens >= many && self.abstraction.covers(*p) {
                if *tokens < many + count(takes, *p) {
                    *tokens += 1;
                    return true;
                }
                *tokens = many;
            }
        }
        false
    }

    fn add_edge(
        &mut self,
        from: State,
        step: TransitionId,
        next: &mut [Count],
    ) -> Result<(), OutOfWork> {
        for (p, tokens) in next.iter_mut() {
            if *tokens > self.abstraction.limit && self.abstraction.covers(*p) {
                *tokens = self.abstraction.limit + 1;
            } else if *tokens == u32::MAX {
                // The count may have been cut off, so the search cannot go on exactly.
                self.memory.spend(usize::MAX)?;
            }
        }
        let before = self.len();
        let to = self.arrive(next, Some((from, step)));
        self.edges.push(Edge { from, step, to });
        let mut bytes = EDGE_BYTES;
        if self.len() > before {
            bytes += STATE_BYTES + size_of_val(next);
        }
        if self.len() > self.max_states {
            bytes = usize::MAX;
        }
        self.memory.spend(bytes)
    }

    fn arrive(&mut self, marking: &[Count], last: Option<(State, TransitionId)>) -> State {
        let mut arrival = Arrival {
            distance: 0,
            last,
            most_tokens: total(marking),
        };
        if let Some((from, step)) = last {
            let before = self.arrivals[from.index()];
            arrival.distance = before.distance.saturating_add(self.lengths[step.index()]);
            arrival.most_tokens = arrival.most_tokens.max(before.most_tokens);
        }
        let state = match self.find(marking) {
            Some(state) if self.distance(state) <= arrival.distance => return state,
            Some(state) => {
                self.arrivals[state.index()] = arrival;
                state
            }
            None => {
                let state = State(self.len() as u32);
                self.tokens.extend_from_slice(marking);
                self.starts.push(self.tokens.len());
                self.arrivals.push(arrival);
                let (tokens, starts) = (&self.tokens, &self.starts);
                let hash = |s: &State| {
                    FxBuildHasher.hash_one(&tokens[starts[s.index()]..starts[s.index() + 1]])
                };
                self.known.insert_unique(hash(&state), state, hash);
                state
            }
        };
        self.queue.push(Reverse((arrival.distance, state)));
        state
    }

    /// The states before a settled one on its shortest run, nearest first, each with its step.
    pub(crate) fn ancestors(&self, state: State) -> impl Iterator<Item = (State, TransitionId)> {
        let last = |state: State| self.arrivals[state.index()].last;
        std::iter::successors(last(state), move |&(before, _)| last(before))
    }

    /// The shortest run to a settled state.
    pub(crate) fn run_to(&self, state: State) -> Vec<TransitionId> {
        let mut run: Vec<TransitionId> = self.ancestors(state).map(|(_, t)| t).collect();
        run.reverse();
        run
    }

    /// The nearest earlier state on the way to this one that has no more tokens anywhere, and fewer
    /// in a place that nothing limits.
    ///
    /// Only states with more tokens than all before them are compared. An endless search meets
    /// infinitely many of those on one run, and by Dickson's lemma two of them make a pump.
    pub(crate) fn pump_to(&self, to: State, work: &mut Meter) -> Result<Option<Pump>, OutOfWork> {
        let marking = self.marking(to);
        let is_limited = |p| self.game.rule(p).capacity.is_some() || self.abstraction.covers(p);
        let is_record = (self.ancestors(to).next())
            .is_some_and(|(before, _)| total(marking) > self.arrivals[before.index()].most_tokens);
        if !is_record || !marking.iter().any(|&(p, n)| n > 1 && !is_limited(p)) {
            return Ok(None);
        }
        for (from, _) in self.ancestors(to) {
            let earlier = self.marking(from);
            work.spend(1 + earlier.len())?;
            if let Some(pump) = Pump::between(self, from, to)
                && pump.gain.iter().any(|&(p, _)| !is_limited(p))
            {
                return Ok(Some(pump));
            }
        }
        Ok(None)
    }

    /// For each state, whether one of `targets` can be reached from it over `edges`.
    pub(crate) fn reaching(
        &self,
        edges: impl Iterator<Item = Edge> + Clone,
        targets: impl Iterator<Item = State>,
    ) -> Vec<bool> {
        let backwards = Rows::new(self.len(), edges.map(|edge| (edge.to.0, edge.from.0)));
        backwards.reachable(targets.map(|state| state.0))
    }

    /// For each state, whether a run from it can complete.
    pub(crate) fn completing(&self) -> Vec<bool> {
        let complete = self.states().filter(|&state| self.is_complete(state));
        self.reaching(self.edges.iter().copied(), complete)
    }

    /// The nearest of some states.
    pub(crate) fn nearest(&self, states: impl Iterator<Item = State>) -> Option<State> {
        states.min_by_key(|&state| self.distance(state))
    }
}

/// A piece of a shortest run that leaves every token where it was, and adds some.
pub(crate) struct Pump {
    pub(crate) from: State,
    pub(crate) to: State,
    pub(crate) gain: Vec<Count>,
}

impl Pump {
    /// The pump from an ancestor of `to`, if that is one.
    pub(crate) fn between(space: &Space<'_>, from: State, to: State) -> Option<Self> {
        let (before, after) = (space.marking(from), space.marking(to));
        if before.iter().any(|&(p, tokens)| count(after, p) < tokens) {
            return None;
        }
        let gain = after.iter().map(|&(p, n)| (p, n - count(before, p)));
        let gain = gain.filter(|&(_, n)| n > 0).collect();
        Some(Self { from, to, gain })
    }

    /// Whether the piece can be run again and again, with the same gain each time.
    pub(crate) fn repeats(&self, space: &Space<'_>) -> bool {
        let game = space.game;
        let mut places = self.gain.iter().map(|&(p, _)| p);
        if places.any(|p| game.rule(p).capacity.is_some()) {
            return false;
        }
        for (before, t) in space.ancestors(self.to) {
            if self.gain.iter().any(|&(p, _)| game.step(t).watches(p)) {
                return false;
            }
            if before == self.from {
                break;
            }
        }
        true
    }
}

fn total(marking: &[Count]) -> u64 {
    marking.iter().map(|&(_, tokens)| u64::from(tokens)).sum()
}
