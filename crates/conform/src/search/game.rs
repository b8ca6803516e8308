//! A net with the tables that its searches need.

use std::collections::BTreeMap;
use std::ops::Deref;

use wf2powl_complete::ExtendedNet;
use wf2powl_graph::Rows;
use wf2powl_model::{Kind, Node, NodeId, Role};
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use super::side_branches::SideBranches;
use crate::alphabet::{Alphabet, Label};
use crate::run::Mark;
use crate::token_game::TokenGame;

/// The marked places in order, with their numbers of tokens.
pub(crate) type Marking = [(PlaceId, u32)];

/// A net, with the transitions that have each kind of effect on a place.
pub(crate) struct IndexedNet {
    net: ExtendedNet,
    /// By transition: what it gives less what it takes, where that is not 0. Resets aside, this is
    /// its column of the incidence matrix.
    effects: Rows<(PlaceId, i64)>,
    /// By place: the transitions after which it can hold more tokens, and fewer.
    filling: Rows<TransitionId>,
    draining: Rows<TransitionId>,
    inhibited: Rows<TransitionId>,
    resetting: Rows<TransitionId>,
    /// The transitions that take no token.
    sources: Vec<TransitionId>,
}

impl IndexedNet {
    pub(crate) fn new(net: ExtendedNet) -> Self {
        let mut effects = Vec::new();
        let [mut filling, mut draining, mut inhibited, mut resetting] = [const { Vec::new() }; 4];
        for t in net.transitions() {
            let arcs = net.arcs_of(t);
            let mut changes = BTreeMap::new();
            for &(place, weight) in arcs.takes {
                changes.insert(place, -i64::from(weight));
            }
            for &(place, weight) in arcs.gives {
                *changes.entry(place).or_insert(0) += i64::from(weight);
            }
            for (place, change) in changes.into_iter().filter(|&(_, change)| change != 0) {
                effects.push((t.index() as u32, (place, change)));
                let list = if change > 0 {
                    &mut filling
                } else {
                    &mut draining
                };
                list.push((row(place), t));
            }
            inhibited.extend(arcs.inhibitors.iter().map(|&(place, _)| (row(place), t)));
            resetting.extend(arcs.resets.iter().map(|&place| (row(place), t)));
        }
        draining.extend(&resetting);
        let by_place = |pairs: Vec<_>| Rows::new(net.place_count(), pairs.into_iter());
        Self {
            effects: Rows::new(net.transition_count(), effects.into_iter()),
            filling: by_place(filling),
            draining: by_place(draining),
            inhibited: by_place(inhibited),
            resetting: by_place(resetting),
            sources: (net.transitions())
                .filter(|&t| net.inputs(t).is_empty())
                .collect(),
            net,
        }
    }

    pub(crate) fn sources(&self) -> &[TransitionId] {
        &self.sources
    }

    #[inline]
    pub(super) fn effects(&self, t: TransitionId) -> &[(PlaceId, i64)] {
        self.effects.row(t.index() as u32)
    }

    #[inline]
    pub(super) fn filling(&self, place: PlaceId) -> &[TransitionId] {
        self.filling.row(row(place))
    }

    #[inline]
    pub(super) fn draining(&self, place: PlaceId) -> &[TransitionId] {
        self.draining.row(row(place))
    }

    #[inline]
    pub(super) fn inhibited(&self, place: PlaceId) -> &[TransitionId] {
        self.inhibited.row(row(place))
    }

    #[inline]
    pub(super) fn resetting(&self, place: PlaceId) -> &[TransitionId] {
        self.resetting.row(row(place))
    }
}

fn row(place: PlaceId) -> u32 {
    place.index() as u32
}

impl Deref for IndexedNet {
    type Target = ExtendedNet;

    fn deref(&self) -> &ExtendedNet {
        &self.net
    }
}

/// A net, with what each transition is in an alignment.
pub(crate) struct Game {
    pub(crate) net: IndexedNet,
    /// Whether it is the net of a model. That is taken to be sound, so each run can be completed.
    pub(crate) is_of_model: bool,
    pub(super) side_branches: SideBranches,
    /// By transition; `None` for a silent one.
    activities: Vec<Option<(NodeId, Label)>>,
    /// By transition of the net of a model.
    marks: Vec<Option<Mark>>,
    /// By label, the foreign one too.
    transitions: Rows<TransitionId>,
}

impl Game {
    /// The net of a sub-model, both as a workflow net and as a game.
    pub(crate) fn of_node(node: Node<'_>, alphabet: &Alphabet) -> (WorkflowNet, Self) {
        let (net, roles) = node.to_net_with_roles();
        let nets = node.descendants().filter(|it| it.kind() == Kind::Net);
        let in_nets = nets.flat_map(Node::children);
        let in_nets = in_nets.filter(|it| !it.is_skippable() && !it.is_repeatable());
        let mut in_nets = Vec::from_iter(in_nets.map(Node::id));
        in_nets.sort_unstable();
        let (mut leaves, mut marks) = (Vec::new(), Vec::new());
        for (t, role) in net.transitions().zip(roles) {
            let (leaf, mark) = match role {
                Role::Leaf(leaf) if net.label(t).is_some() => (Some(leaf), None),
                Role::Leaf(leaf) if in_nets.binary_search(&leaf).is_ok() => {
                    (None, Some(Mark::Passes(leaf)))
                }
                Role::Begins(node) => (None, Some(Mark::Begins(node))),
                Role::Takes(child) => (None, Some(Mark::Takes(child))),
                Role::Gives(child) => (None, Some(Mark::Gives(child))),
                _ => (None, None),
            };
            leaves.push(leaf);
            marks.push(mark);
        }
        let game = Self {
            is_of_model: true,
            marks,
            ..Self::new(ExtendedNet::from(&net), &leaves, alphabet)
        };
        (net, game)
    }

    pub(crate) fn of_token_game(game: &TokenGame, alphabet: &Alphabet) -> Self {
        Self::new(game.net.clone(), &game.leaves, alphabet)
    }

    fn new(net: ExtendedNet, leaves: &[Option<NodeId>], alphabet: &Alphabet) -> Self {
        let activity = |leaf: &Option<NodeId>| leaf.map(|leaf| (leaf, alphabet.of_leaf(leaf)));
        let activities = Vec::from_iter(leaves.iter().map(activity));
        let labelled = (net.transitions()).filter_map(|t| Some((activities[t.index()]?.1.0, t)));
        let transitions = Rows::new(alphabet.len() + 1, labelled);
        let net = IndexedNet::new(net);
        Self {
            side_branches: SideBranches::find(&net),
            is_of_model: false,
            marks: Vec::new(),
            transitions,
            activities,
            net,
        }
    }

    /// The leaf and the label of a transition, unless it is silent.
    #[inline]
    pub(crate) fn activity(&self, t: TransitionId) -> Option<(NodeId, Label)> {
        self.activities[t.index()]
    }

    #[inline]
    pub(crate) fn label(&self, t: TransitionId) -> Option<Label> {
        self.activity(t).map(|(_, label)| label)
    }

    pub(crate) fn mark(&self, t: TransitionId) -> Option<Mark> {
        *self.marks.get(t.index())?
    }

    /// The transitions that have a label.
    #[inline]
    pub(crate) fn labelled(&self, label: Label) -> &[TransitionId] {
        self.transitions.row(label.0)
    }
}
