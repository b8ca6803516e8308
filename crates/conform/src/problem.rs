//! What all threads of a check share.

use std::sync::OnceLock;

use wf2powl_model::Model;

use crate::alphabet::{Alphabet, Label};
use crate::options::Options;
use crate::plan::Plan;
use crate::run::Ending;
use crate::search::{Cover, Game};
use crate::token_game::TokenGame;

/// What a log is aligned with.
#[derive(Clone, Copy)]
pub(crate) enum Reference<'a> {
    Model(&'a Model),
    Game(&'a TokenGame),
}

impl<'a> Reference<'a> {
    /// The model whose leaves the moves name.
    pub(crate) fn model(self) -> &'a Model {
        match self {
            Self::Model(model) => model,
            Self::Game(game) => game.model(),
        }
    }
}

/// A trace in the labels of the model.
#[derive(Default)]
pub(crate) struct Word {
    pub(crate) labels: Vec<Label>,
    /// The cost of making each event a log move that is not foreign, and the number of those.
    pub(crate) own_cost: u64,
    pub(crate) own_events: u64,
    /// The cost of the foreign events, which are log moves in any alignment.
    pub(crate) foreign_cost: u64,
}

impl Word {
    /// Each event comes with the cost of its log move.
    pub(crate) fn fill(&mut self, events: impl Iterator<Item = (Label, u32)>, foreign: Label) {
        let (mut own_cost, mut foreign_cost, mut foreign_events) = (0, 0, 0);
        self.labels.clear();
        self.labels.extend(events.map(|(label, cost)| {
            if label == foreign {
                foreign_cost += u64::from(cost);
                foreign_events += 1;
            } else {
                own_cost += u64::from(cost);
            }
            label
        }));
        (self.own_cost, self.foreign_cost) = (own_cost, foreign_cost);
        self.own_events = self.labels.len() as u64 - foreign_events;
    }
}

pub(crate) struct Problem<'a> {
    reference: Reference<'a>,
    pub(crate) alphabet: Alphabet,
    /// `None` for a token game.
    pub(crate) plan: Option<Plan>,
    pub(crate) ending: Ending,
    /// The option, and what it takes to look at the whole model.
    pub(crate) max_states: usize,
    /// Most models never need theirs.
    net: OnceLock<(Game, Option<Cover>)>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(reference: Reference<'a>, alphabet: Alphabet, options: &Options) -> Self {
        let (plan, size) = match reference {
            Reference::Model(model) => (Some(Plan::new(model, &alphabet)), model.node_count()),
            Reference::Game(game) => (None, game.net.transition_count()),
        };
        Self {
            reference,
            plan,
            alphabet,
            ending: if options.prefix {
                Ending::Prefix
            } else {
                Ending::Complete
            },
            max_states: options.max_states.saturating_add(2 * size),
            net: OnceLock::new(),
        }
    }

    /// The net to search, and for that of a model its sequential components.
    pub(crate) fn net(&self) -> &(Game, Option<Cover>) {
        self.net.get_or_init(|| match self.reference {
            Reference::Model(model) => {
                let (net, game) = Game::of_node(model.root(), &self.alphabet);
                let cover = Cover::new(&net, &game, &self.alphabet);
                (game, Some(cover))
            }
            Reference::Game(game) => (Game::of_token_game(game, &self.alphabet), None),
        })
    }
}
