//! Folding regions of a net into single places, so that a search need not look inside them.
//!
//! A region can be folded if it is *proper*: started with one token, it can mark its exit, it holds
//! nothing else whenever it does, and it never looks empty or finished before. Seen from outside
//! it is then a place whose token takes a while to become available, as long as only one token is
//! in it at a time. A folded region is a *block*, and goes by the id of its entry place.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use wf2powl_graph::Rows;
use wf2powl_net::{Meter, OutOfWork, PlaceId, TransitionId};

use crate::extended::ExtendedNet;
use crate::extended::game::{Count, Game, PlaceRule, Step, count, summed};
use crate::search::regions::Region;
use crate::search::space::{Budget, CounterAbstraction, Space, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BlockId(usize);

/// A place of the net, or a block that starts there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FoldedPlace {
    pub(crate) place: PlaceId,
    pub(crate) block: Option<BlockId>,
}

/// A piece of a run of the net.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Move {
    Fire(TransitionId),
    /// The shortest run through a block.
    Cross(BlockId),
}

/// A region or the whole net, as a game in which each block is one place.
pub(crate) struct Subnet {
    pub(crate) game: Game,
    /// What each place and each step of the game stands for.
    pub(crate) places: Vec<FoldedPlace>,
    pub(crate) transitions: Vec<TransitionId>,
    /// For each step, the length of the run that it stands for: see [`Subnet::moves`].
    pub(crate) lengths: Vec<u64>,
}

/// A folded region, with what its user has found out about it.
pub(crate) struct Block<T> {
    pub(crate) places: Vec<FoldedPlace>,
    pub(crate) transitions: Vec<TransitionId>,
    pub(crate) findings: T,
    exit: PlaceId,
    shortest: Vec<Move>,
    length: u64,
}

/// A net, some of whose regions are folded.
pub(crate) struct Blocks<'a, T> {
    net: &'a ExtendedNet,
    blocks: Vec<Block<T>>,
    /// A union-find forest, in which each place leads to the entry of its outermost block.
    merged_into: Vec<PlaceId>,
    /// The outermost block that starts at each place.
    outermost: Vec<Option<BlockId>>,
    is_folded: Vec<bool>,
    /// For each place, the transitions with an inhibitor or reset arc from it.
    watchers: Rows<TransitionId>,
    is_final: Vec<bool>,
}

/// What a search of a region says about one of its markings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Running,
    /// From outside, the region would look like something else than a marked place.
    Improper,
}

impl Subnet {
    pub(crate) fn space(&self, abstraction: CounterAbstraction, budget: &Budget) -> Space<'_> {
        Space::new(&self.game, &self.lengths, abstraction, budget)
    }

    pub(crate) fn block_at(&self, place: PlaceId) -> Option<BlockId> {
        self.places[place.index()].block
    }

    /// A run of the game as a run of the net. A token waits at the entry of its block, and crosses
    /// it just before it is taken.
    pub(crate) fn moves(&self, run: &[TransitionId]) -> Vec<Move> {
        let mut moves = Vec::new();
        for &t in run {
            moves.extend(self.crossings(&self.game.step(t).takes));
            moves.push(Move::Fire(self.transitions[t.index()]));
        }
        moves
    }

    /// The moves that take these tokens through their blocks.
    pub(crate) fn crossings(&self, tokens: &[Count]) -> impl Iterator<Item = Move> {
        let in_blocks = (tokens.iter()).filter_map(|&(p, n)| Some((self.block_at(p)?, n)));
        in_blocks.flat_map(|(block, n)| std::iter::repeat_n(Move::Cross(block), n as usize))
    }
}

impl<'a, T> Blocks<'a, T> {
    pub(crate) fn new(net: &'a ExtendedNet) -> Self {
        let watched = net.transitions().flat_map(|t| {
            let step = net.game.step(t);
            let inhibiting = step.inhibitors.iter().map(|(p, _)| p);
            (inhibiting.chain(&step.resets)).map(move |p| (p.index() as u32, t))
        });
        let mut is_final = vec![false; net.place_count()];
        for (p, _) in net.game.finals.iter().flatten() {
            is_final[p.index()] = true;
        }
        Self {
            net,
            blocks: Vec::new(),
            merged_into: net.places().collect(),
            outermost: vec![None; net.place_count()],
            is_folded: vec![false; net.transition_count()],
            watchers: Rows::new(net.place_count(), watched),
            is_final,
        }
    }

    pub(crate) fn block(&self, id: BlockId) -> &Block<T> {
        &self.blocks[id.0]
    }

    /// The whole net.
    pub(crate) fn whole(&mut self) -> Subnet {
        let net = self.net;
        let places: Vec<PlaceId> = net.places().filter(|&p| self.entry(p) == p).collect();
        let transitions = net.transitions().filter(|t| !self.is_folded[t.index()]);
        let transitions: Vec<TransitionId> = transitions.collect();
        let steps = (transitions.iter())
            .map(|&t| self.step_on(&places, t).expect("the net has all places"))
            .collect();
        let mut local = |marking: &[Count]| {
            let marking = self.counts_on(&places, marking);
            summed(marking.expect("the net has all places"))
        };
        let initial = local(&net.game.initial);
        let finals = net.game.finals.iter().map(|m| local(m)).collect();
        let rules = places.iter().map(|&p| self.rule(p)).collect();
        let game = Game::new(rules, steps, initial, finals);
        self.subnet(game, &places, transitions)
    }

    /// The region as a game from one token in its entry to one in its exit, if it touches the rest
    /// of the net only there, or in all its places alike.
    pub(crate) fn enclose(
        &mut self,
        region: Region,
        work: &mut Meter,
    ) -> Result<Option<Subnet>, OutOfWork> {
        let (entry, exit) = (self.entry(region.entry), self.entry(region.exit));
        let (places, transitions) = self.flood(entry, exit, region.leaving, work)?;
        let position = |p: PlaceId| places.binary_search(&p).ok().map(PlaceId::new);
        let (Some(first), Some(last)) = (position(entry), position(exit)) else {
            return Ok(None);
        };
        if transitions.is_empty() || !self.is_closed(&places, &transitions, entry, exit, work)? {
            return Ok(None);
        }
        let steps = transitions.iter().map(|&t| self.step_on(&places, t));
        let Some(steps) = steps.collect::<Option<Vec<Step>>>() else {
            return Ok(None);
        };
        // Inside, no token may remain: the region is finished when only its exit is marked.
        let inside = |&p| PlaceRule {
            may_remain: false,
            ..self.rule(p)
        };
        let rules = places.iter().map(inside).collect();
        let game = Game::new(rules, steps, vec![(first, 1)], vec![vec![(last, 1)]]);
        Ok(Some(self.subnet(game, &places, transitions)))
    }

    /// Whether a marking of an enclosed region keeps it from being proper.
    pub(crate) fn progress(&self, region: &Subnet, marking: &[Count]) -> Progress {
        let finished = &region.game.finals[0][..];
        let may_remain = |&(p, _): &Count| self.rule(region.places[p.index()].place).may_remain;
        let looks_finished = count(marking, finished[0].0) > 0 || marking.iter().all(may_remain);
        if looks_finished && marking != finished {
            Progress::Improper
        } else {
            Progress::Running
        }
    }

    /// Folds a proper region, given its states and the one in which it is finished.
    pub(crate) fn fold(
        &mut self,
        region: &Subnet,
        space: &Space<'_>,
        finished: State,
        findings: T,
    ) {
        let at = |marking: &[Count]| region.places[marking[0].0.index()].place;
        let entry = at(&region.game.initial);
        let mut shortest = region.moves(&space.run_to(finished));
        shortest.extend(region.crossings(space.marking(finished)));
        let length = self.length(shortest.iter().copied());
        let block = Block {
            places: region.places.clone(),
            transitions: region.transitions.clone(),
            findings,
            exit: self.exit(at(space.marking(finished))),
            shortest,
            length,
        };
        for folded in &block.places {
            self.merged_into[folded.place.index()] = entry;
        }
        for t in &block.transitions {
            self.is_folded[t.index()] = true;
        }
        self.outermost[entry.index()] = Some(BlockId(self.blocks.len()));
        self.blocks.push(block);
    }

    /// Undoes an outermost block and all inside it.
    pub(crate) fn unfold(&mut self, block: BlockId) {
        let mut stack = vec![block];
        while let Some(BlockId(index)) = stack.pop() {
            for folded in &self.blocks[index].places {
                self.merged_into[folded.place.index()] = folded.place;
                self.outermost[folded.place.index()] = None;
                stack.extend(folded.block);
            }
            for t in &self.blocks[index].transitions {
                self.is_folded[t.index()] = false;
            }
        }
    }

    /// How many transitions some moves fire.
    pub(crate) fn length(&self, moves: impl Iterator<Item = Move>) -> u64 {
        let lengths = moves.map(|next| match next {
            Move::Fire(_) => 1,
            Move::Cross(block) => self.block(block).length,
        });
        lengths.fold(0, u64::saturating_add)
    }

    /// The transitions that some moves fire.
    pub(crate) fn run(
        &self,
        moves: &[Move],
        budget: &Budget,
    ) -> Result<Vec<TransitionId>, OutOfWork> {
        // Blocks that are each crossed twice can nest to a run of any length.
        let length = usize::try_from(self.length(moves.iter().copied())).unwrap_or(usize::MAX);
        Meter::new(budget.states + self.net.transition_count()).spend(length)?;
        let mut run = Vec::with_capacity(length);
        let mut stack: Vec<Move> = moves.iter().rev().copied().collect();
        while let Some(next) = stack.pop() {
            match next {
                Move::Fire(t) => run.push(t),
                Move::Cross(block) => stack.extend(self.block(block).shortest.iter().rev()),
            }
        }
        Ok(run)
    }

    /// The entry of the outermost block around a place, or the place itself.
    fn entry(&mut self, mut place: PlaceId) -> PlaceId {
        while self.merged_into[place.index()] != place {
            let grandparent = self.merged_into[self.merged_into[place.index()].index()];
            self.merged_into[place.index()] = grandparent;
            place = grandparent;
        }
        place
    }

    /// The place of the net from which a token that came to `entry` leaves.
    fn exit(&self, entry: PlaceId) -> PlaceId {
        self.outermost[entry.index()].map_or(entry, |block| self.block(block).exit)
    }

    fn rule(&self, entry: PlaceId) -> PlaceRule {
        let exit = self.exit(entry);
        let mut rule = self.net.game.rule(exit);
        // Where tokens only gather, it matters at most whether there is a second.
        let is_write_only = self.net.consumers(exit).is_empty()
            && (self.watchers.row(exit.index() as u32).iter())
                .all(|&t| count(&self.net.game.step(t).inhibitors, exit) <= 1);
        if rule.may_remain && is_write_only && entry == exit {
            rule.capacity = Some(if rule.is_buffer { 1 } else { 2 });
        }
        rule
    }

    /// The places and transitions, sorted, that a token can pass from `entry` before it leaves.
    fn flood(
        &mut self,
        entry: PlaceId,
        exit: PlaceId,
        leaving: Option<TransitionId>,
        work: &mut Meter,
    ) -> Result<(Vec<PlaceId>, Vec<TransitionId>), OutOfWork> {
        let net = self.net;
        let (mut places, mut transitions) = (BTreeSet::from([entry]), BTreeSet::new());
        let mut stack = vec![entry];
        while let Some(p) = stack.pop() {
            if p == exit && leaving.is_none() {
                continue;
            }
            for &t in net.consumers(self.exit(p)) {
                work.spend(1)?;
                if self.is_folded[t.index()] || Some(t) == leaving && p == exit {
                    continue;
                }
                if transitions.insert(t) {
                    work.spend(net.inputs(t).len() + net.outputs(t).len())?;
                    let outputs = net.outputs(t).iter().map(|&q| self.entry(q));
                    stack.extend(outputs.filter(|&q| places.insert(q)));
                }
            }
        }
        Ok((Vec::from_iter(places), Vec::from_iter(transitions)))
    }

    /// Whether tokens come in only at the entry and count as final only at the exit, and each
    /// transition outside watches all the places or none.
    fn is_closed(
        &self,
        places: &[PlaceId],
        transitions: &[TransitionId],
        entry: PlaceId,
        exit: PlaceId,
        work: &mut Meter,
    ) -> Result<bool, OutOfWork> {
        let game = &self.net.game;
        let is_outside =
            |t: &&TransitionId| !self.is_folded[t.index()] && transitions.binary_search(t).is_err();
        let watching = |p: PlaceId| {
            let watchers = self
                .watchers
                .row(p.index() as u32)
                .iter()
                .filter(is_outside);
            watchers.map(move |&t| (t, count(&game.step(t).inhibitors, p)))
        };
        if self.rule(entry).is_buffer
            || self.rule(exit).is_buffer
            || watching(entry).any(|(_, threshold)| threshold > 1)
        {
            return Ok(false);
        }
        for &p in places {
            let producers = self.net.producers(p);
            work.spend(1 + producers.len() + self.watchers.row(p.index() as u32).len())?;
            let is_entered =
                count(&game.initial, p) > 0 || producers.iter().any(|t| is_outside(&t));
            if (is_entered && p != entry)
                || (self.is_final[self.exit(p).index()] && p != exit)
                || !watching(p).eq(watching(entry))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The step of `t` in a game on the sorted `places`; `None` if it touches another.
    fn step_on(&mut self, places: &[PlaceId], t: TransitionId) -> Option<Step> {
        let step = self.net.game.step(t);
        let takes = summed(self.counts_on(places, &step.takes)?);
        let gives = summed(self.counts_on(places, &step.gives)?);
        // All places of a block are watched alike, so their arcs become one.
        let mut inhibitors = self.counts_on(places, &step.inhibitors)?;
        inhibitors.sort_unstable();
        inhibitors.dedup();
        let resets = step.resets.iter().map(|&p| self.place_on(places, p));
        let resets: FxHashSet<PlaceId> = resets.collect::<Option<_>>()?;
        let mut resets = Vec::from_iter(resets);
        resets.sort_unstable();
        Some(Step {
            takes,
            gives,
            inhibitors,
            resets,
        })
    }

    fn counts_on(&mut self, places: &[PlaceId], counts: &[Count]) -> Option<Vec<Count>> {
        let local = |&(p, n): &Count| Some((self.place_on(places, p)?, n));
        counts.iter().map(local).collect()
    }

    fn place_on(&mut self, places: &[PlaceId], place: PlaceId) -> Option<PlaceId> {
        let position = places.binary_search(&self.entry(place));
        position.ok().map(PlaceId::new)
    }

    fn subnet(&self, game: Game, places: &[PlaceId], transitions: Vec<TransitionId>) -> Subnet {
        let folded = |&place: &PlaceId| FoldedPlace {
            place,
            block: self.outermost[place.index()],
        };
        let places: Vec<FoldedPlace> = places.iter().map(folded).collect();
        let crossing = |&(p, weight): &Count| {
            let length = places[p.index()].block.map_or(0, |b| self.block(b).length);
            length.saturating_mul(u64::from(weight))
        };
        let length = |step: &Step| step.takes.iter().map(crossing).fold(1, u64::saturating_add);
        Subnet {
            lengths: game.steps.iter().map(length).collect(),
            game,
            places,
            transitions,
        }
    }
}
