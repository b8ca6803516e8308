//! Nets that may test and clear places, hold several tokens and end in several ways.

pub(crate) mod game;

use std::ops::{Deref, DerefMut};

use wf2powl_net::{BuildError, NetBuilder, PetriNet, PlaceId, TransitionId, WorkflowNet};

use crate::extended::game::{Count, Game, PlaceRule, Step, count, summed};

/// A Petri net with arc weights, inhibitor and reset arcs, an initial marking and final markings.
/// Made by an [`ExtendedBuilder`], or from a [`WorkflowNet`].
///
/// It dereferences to the [`PetriNet`] of its names and its ordinary arcs, which lacks the rest.
/// Like a slice, it panics when it is asked about an id that is out of its range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExtendedNet {
    net: PetriNet,
    pub(crate) game: Game,
    pub(crate) optional: Vec<bool>,
}

/// A marking of an [`ExtendedNet`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tokens(pub(crate) Vec<Count>);

/// Collects the nodes and arcs of an [`ExtendedNet`]. Nodes and ordinary arcs are added through the
/// [`NetBuilder`] that it dereferences to.
#[derive(Clone, Debug, Default)]
pub struct ExtendedBuilder {
    builder: NetBuilder,
    arcs: Vec<(PlaceId, TransitionId, SpecialArc)>,
    rules: Vec<(PlaceId, PlaceRule)>,
    optional: Vec<TransitionId>,
}

#[derive(Clone, Copy, Debug)]
enum SpecialArc {
    Takes(u32),
    Gives(u32),
    Inhibits(u32),
    Resets,
}

impl Tokens {
    /// The number of tokens in a place.
    pub fn tokens(&self, place: PlaceId) -> u32 {
        count(&self.0, place)
    }

    /// The marked places in order, with their numbers of tokens.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (PlaceId, u32)> + Clone + '_ {
        self.0.iter().copied()
    }

    /// The same as a slice.
    pub fn as_slice(&self) -> &[(PlaceId, u32)] {
        &self.0
    }
}

/// The numbers of one place are added up.
impl FromIterator<(PlaceId, u32)> for Tokens {
    fn from_iter<I: IntoIterator<Item = (PlaceId, u32)>>(counts: I) -> Self {
        Self(summed(counts.into_iter().collect()))
    }
}

/// The arcs of one transition of an [`ExtendedNet`]. Each list is sorted by place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arcs<'a> {
    /// The tokens that it takes.
    pub takes: &'a [(PlaceId, u32)],
    /// The tokens that it gives.
    pub gives: &'a [(PlaceId, u32)],
    /// Each of these places must hold fewer tokens than its number.
    pub inhibitors: &'a [(PlaceId, u32)],
    /// The places that it empties.
    pub resets: &'a [PlaceId],
}

impl ExtendedNet {
    /// Where every run starts.
    pub fn initial_marking(&self) -> Tokens {
        Tokens(self.game.initial.clone())
    }

    /// Where a run is complete, without the places whose tokens [may remain](Self::may_remain).
    pub fn final_markings(&self) -> impl ExactSizeIterator<Item = &[(PlaceId, u32)]> {
        self.game.finals.iter().map(Vec::as_slice)
    }

    /// Whether a run can be complete with tokens in this place: it is an end or a buffer. Only such a
    /// place can have a capacity, beyond which tokens are dropped.
    pub fn may_remain(&self, place: PlaceId) -> bool {
        self.game.rule(place).may_remain
    }

    /// The most tokens that a place keeps, if there is a limit.
    pub fn capacity(&self, place: PlaceId) -> Option<u32> {
        self.game.rule(place).capacity
    }

    /// All arcs of a transition, with their weights.
    #[inline]
    pub fn arcs_of(&self, t: TransitionId) -> Arcs<'_> {
        let step = self.game.step(t);
        Arcs {
            takes: &step.takes,
            gives: &step.gives,
            inhibitors: &step.inhibitors,
            resets: &step.resets,
        }
    }

    /// Whether the inputs of `t` hold enough tokens, and no place inhibits it.
    pub fn is_enabled(&self, marking: &Tokens, t: TransitionId) -> bool {
        self.game.step(t).is_enabled(&marking.0)
    }

    /// The marking after `t` has taken, reset and given, in that order; `None` if it is not enabled.
    pub fn fire(&self, marking: &Tokens, t: TransitionId) -> Option<Tokens> {
        self.is_enabled(marking, t).then(|| {
            let mut next = Vec::new();
            self.game.fire(&marking.0, t, &mut next);
            Tokens(next)
        })
    }

    /// The marking that a run reaches from the initial one; `None` if a step is not enabled.
    pub fn replay(&self, run: &[TransitionId]) -> Option<Tokens> {
        (run.iter()).try_fold(self.initial_marking(), |marking, &t| self.fire(&marking, t))
    }

    /// Whether the marking, without its end places and buffers, is a final one.
    pub fn is_complete(&self, marking: &Tokens) -> bool {
        self.game.is_complete(&marking.0)
    }

    /// Makes each transition silent whose label `is_hidden`.
    pub fn hide(&mut self, mut is_hidden: impl FnMut(&str) -> bool) {
        let mut builder = crate::close::extension::Extension::of(&self.net).builder;
        for t in self.net.transitions() {
            if self.net.label(t).is_some_and(&mut is_hidden) {
                builder.set_label(t, None);
            }
        }
        self.net = builder.build().expect("the same arcs made a net before");
    }
}

impl Deref for ExtendedNet {
    type Target = PetriNet;

    fn deref(&self) -> &PetriNet {
        &self.net
    }
}

/// The same nodes under the same ids, from one token in the source to one in the sink.
impl From<&WorkflowNet> for ExtendedNet {
    fn from(net: &WorkflowNet) -> Self {
        let places = vec![PlaceRule::default(); net.place_count()];
        let initial = vec![(net.source(), 1)];
        let finals = vec![vec![(net.sink(), 1)]];
        Self {
            game: Game::new(places, ordinary_steps(net), initial, finals),
            optional: net.transitions().map(|t| net.is_auxiliary(t)).collect(),
            net: PetriNet::clone(net),
        }
    }
}

impl ExtendedBuilder {
    /// An empty net.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an arc by which `t` takes `weight` tokens. A weight of 0 adds nothing.
    pub fn take(&mut self, place: PlaceId, t: TransitionId, weight: u32) {
        if weight > 0 {
            self.builder.input(place, t);
            self.arcs.push((place, t, SpecialArc::Takes(weight)));
        }
    }

    /// Adds an arc by which `t` gives `weight` tokens. A weight of 0 adds nothing.
    pub fn give(&mut self, t: TransitionId, place: PlaceId, weight: u32) {
        if weight > 0 {
            self.builder.output(t, place);
            self.arcs.push((place, t, SpecialArc::Gives(weight)));
        }
    }

    /// Lets `t` fire only while the place holds a token: an arc each way.
    pub fn test(&mut self, place: PlaceId, t: TransitionId) {
        self.builder.connect(&[place], t, &[place]);
    }

    /// Lets `t` fire only while the place is empty.
    pub fn inhibit(&mut self, place: PlaceId, t: TransitionId) {
        self.inhibit_from(place, t, 1);
    }

    /// Lets `t` fire only while the place holds fewer than `tokens`, which counts as at least 1.
    pub fn inhibit_from(&mut self, place: PlaceId, t: TransitionId, tokens: u32) {
        (self.arcs).push((place, t, SpecialArc::Inhibits(tokens.max(1))));
    }

    /// Lets `t` empty the place, after it takes and before it gives.
    pub fn reset(&mut self, place: PlaceId, t: TransitionId) {
        self.arcs.push((place, t, SpecialArc::Resets));
    }

    /// Lets a run be complete while a token rests in the place. A second token is still a fault.
    pub fn set_end(&mut self, place: PlaceId) {
        let rule = PlaceRule {
            may_remain: true,
            ..PlaceRule::default()
        };
        self.rules.push((place, rule));
    }

    /// Lets the place hold any number of tokens, also when a run is complete. Tokens beyond the
    /// capacity, which counts as at least 1, are dropped.
    pub fn set_buffer(&mut self, place: PlaceId, capacity: Option<u32>) {
        let rule = PlaceRule {
            may_remain: true,
            is_buffer: true,
            capacity: capacity.map(|capacity| capacity.max(1)),
        };
        self.rules.push((place, rule));
    }

    /// Lets the place hold any number of tokens, which must all be taken before a run is complete.
    pub fn set_queue(&mut self, place: PlaceId) {
        let rule = PlaceRule {
            is_buffer: true,
            ..PlaceRule::default()
        };
        self.rules.push((place, rule));
    }

    /// Says that it is no fault if `t` never fires. That holds for an auxiliary transition anyway.
    pub fn set_optional(&mut self, t: TransitionId) {
        self.optional.push(t);
    }

    /// Finishes the net. A run is complete when its marking, without the end places and buffers,
    /// is one of `finals`; if there is none, when it is empty.
    ///
    /// # Errors
    /// A doubled arc, a node of another builder, or a net too large for its ids.
    pub fn build(
        self,
        initial: &[(PlaceId, u32)],
        finals: &[Vec<(PlaceId, u32)>],
    ) -> Result<ExtendedNet, BuildError> {
        let net = self.builder.build()?;
        let marked = initial.iter().chain(finals.iter().flatten()).map(|c| c.0);
        let mut used_places = marked
            .chain(self.arcs.iter().map(|arc| arc.0))
            .chain(self.rules.iter().map(|rule| rule.0));
        let mut used_transitions = self.arcs.iter().map(|arc| &arc.1).chain(&self.optional);
        if used_places.any(|p| p.index() >= net.place_count())
            || used_transitions.any(|t| t.index() >= net.transition_count())
        {
            return Err(BuildError::ForeignNode);
        }

        let mut places = vec![PlaceRule::default(); net.place_count()];
        for &(p, rule) in &self.rules {
            places[p.index()] = rule;
        }
        let mut optional: Vec<bool> = net.transitions().map(|t| net.is_auxiliary(t)).collect();
        for t in &self.optional {
            optional[t.index()] = true;
        }
        let mut initial = summed(initial.to_vec());
        for (p, tokens) in &mut initial {
            *tokens = (*tokens).min(places[p.index()].capacity.unwrap_or(u32::MAX));
        }
        let mut finals: Vec<_> = finals.iter().cloned().map(summed).collect();
        if finals.is_empty() {
            finals.push(Vec::new());
        }
        let game = Game::new(places, steps(&net, &self.arcs), initial, finals);
        Ok(ExtendedNet {
            net,
            game,
            optional,
        })
    }
}

/// Goes on from the nodes and arcs that a builder has.
impl From<NetBuilder> for ExtendedBuilder {
    fn from(builder: NetBuilder) -> Self {
        Self {
            builder,
            ..Self::default()
        }
    }
}

impl Deref for ExtendedBuilder {
    type Target = NetBuilder;

    fn deref(&self) -> &NetBuilder {
        &self.builder
    }
}

impl DerefMut for ExtendedBuilder {
    fn deref_mut(&mut self) -> &mut NetBuilder {
        &mut self.builder
    }
}

fn ordinary_steps(net: &PetriNet) -> Vec<Step> {
    let once = |places: &[PlaceId]| places.iter().map(|&p| (p, 1)).collect();
    let step = |t| Step {
        takes: once(net.inputs(t)),
        gives: once(net.outputs(t)),
        ..Step::default()
    };
    net.transitions().map(step).collect()
}

fn steps(net: &PetriNet, arcs: &[(PlaceId, TransitionId, SpecialArc)]) -> Vec<Step> {
    let mut steps = ordinary_steps(net);
    for &(place, t, arc) in arcs {
        let step = &mut steps[t.index()];
        let weigh = |counts: &mut [Count], weight| {
            let at = counts.partition_point(|&(p, _)| p < place);
            counts[at].1 = weight;
        };
        match arc {
            SpecialArc::Takes(weight) => weigh(&mut step.takes, weight),
            SpecialArc::Gives(weight) => weigh(&mut step.gives, weight),
            SpecialArc::Inhibits(tokens) => step.inhibitors.push((place, tokens)),
            SpecialArc::Resets => step.resets.push(place),
        }
    }
    for step in &mut steps {
        // Of two inhibitor arcs from one place, the lower threshold decides.
        step.inhibitors.sort_unstable();
        step.inhibitors.dedup_by_key(|&mut (p, _)| p);
        step.resets.sort_unstable();
        step.resets.dedup();
    }
    steps
}
