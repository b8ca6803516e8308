//! Checking a log against a net as it is, with no POWL model.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};
use wf2powl_complete::ExtendedNet;
use wf2powl_log::Log;
use wf2powl_model::{Model, ModelBuilder, NodeId};
use wf2powl_net::TransitionId;

use crate::check::check_reference;
use crate::problem::Reference;
use crate::{Conformance, Error, Options, Progress};

/// A net whose complete runs a log is aligned with. It may be unsafe, unsound or unbounded.
///
/// That takes no conversion, but each case takes longer than on a model with the same traces.
///
/// ```
/// use wf2powl_complete::ExtendedBuilder;
/// use wf2powl_conform::{Options, TokenGame};
/// use wf2powl_log::Log;
///
/// // As many deliveries as orders, which no safe net can count.
/// let mut net = ExtendedBuilder::new();
/// let open = net.place("open");
/// let order = net.transition("order", Some("Order"));
/// let deliver = net.transition("deliver", Some("Deliver"));
/// net.output(order, open);
/// net.input(open, deliver);
/// let game = TokenGame::new(net.build(&[], &[])?);
///
/// let log = Log::from_traces([["Order", "Order", "Deliver"]]);
/// let result = game.check(&log, &Options::default())?;
/// assert_eq!((result.cost(), result.unfinished_cases()), (1, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct TokenGame {
    pub(crate) net: ExtendedNet,
    model: Model,
    /// By transition; `None` for a silent one.
    pub(crate) leaves: Vec<Option<NodeId>>,
}

impl TokenGame {
    /// The game of a net.
    pub fn new(net: ExtendedNet) -> Self {
        let activity = |t: TransitionId| Some((net.transition_id(t), net.label(t)?));
        let mut builder = ModelBuilder::new();
        let (mut seen, mut children) = (FxHashSet::default(), Vec::new());
        for (id, label) in net.transitions().filter_map(activity) {
            if seen.insert((id, label)) {
                let leaf = builder.leaf(id, Some(label));
                builder.make_skippable(leaf);
                builder.make_repeatable(leaf);
                children.push(leaf);
            }
        }
        let root = builder.parallel(&children).expect("each leaf is new");
        builder.mark_approximate(root);
        let model = builder.finish(root).expect("the root has no parent");

        let leaves = model.nodes().filter_map(|leaf| {
            let id = leaf.origin().unwrap_or_default();
            Some(((id, leaf.label()?), leaf.id()))
        });
        let leaves: FxHashMap<_, _> = leaves.collect();
        let leaves = (net.transitions()).map(|t| activity(t).map(|it| leaves[&it]));
        Self {
            leaves: leaves.collect(),
            model,
            net,
        }
    }

    /// The model that moves and [figures](crate::figures) refer to. It only lists the activities:
    /// a leaf for each id and label of a transition, in any order and any number of times. So it is
    /// marked as an approximation, though no result rests on its traces.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// As [`check`](crate::check), against the complete runs.
    ///
    /// # Errors
    /// As there.
    pub fn check(&self, log: &Log, options: &Options) -> Result<Conformance, Error> {
        self.check_with(log, options, &mut |_| ControlFlow::Continue(()))
    }

    /// As [`check_with`](crate::check_with), against the complete runs.
    ///
    /// # Errors
    /// As there.
    pub fn check_with(
        &self,
        log: &Log,
        options: &Options,
        watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Conformance, Error> {
        check_reference(Reference::Game(self), log, options, watch)
    }
}
