//! What a replay cannot tell from the activities of a run, read off the run's marks.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use wf2powl_model::{Kind, NodeId};

use super::tree::Tree;
use crate::run::{Mark, Position};

/// What happens to a child of a net.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Begin(NodeId),
    Finish(NodeId),
    /// It begins and finishes with no activity.
    Pass(NodeId),
}

#[derive(Clone, Copy)]
pub(super) struct Beginning {
    pub(super) node: NodeId,
    /// Whether the net around it fires it again, so that it does not repeat by its own mark.
    pub(super) is_fired: bool,
}

#[derive(Default)]
pub(super) struct Decisions {
    /// For each activity of the run, the outermost node that is known to begin anew with it.
    pub(super) beginnings: Vec<Option<Beginning>>,
    /// The steps of each net, in batches. A batch leads up to a child's beginning, or to the end.
    pub(super) batches: FxHashMap<NodeId, VecDeque<Vec<Step>>>,
    /// By node: what has happened to it since its last activity.
    news: Vec<News>,
    /// For each net: its steps since its last batch, and whether its current run has had one.
    open_batches: FxHashMap<NodeId, (Vec<Step>, bool)>,
}

#[derive(Clone, Copy, Default)]
struct News {
    has_begun: bool,
    has_taken_tokens: bool,
}

impl Decisions {
    /// A node begins in a replay with its first activity, so each mark is put off until then. A
    /// child of a net can always take its tokens later, since nothing else was going to.
    pub(super) fn read(
        &mut self,
        tree: &Tree<'_>,
        leaves: impl Iterator<Item = NodeId>,
        marks: &[(Position, Mark)],
    ) {
        self.beginnings.clear();
        self.batches.clear();
        if marks.is_empty() {
            return;
        }
        self.news.resize(tree.model.node_count(), News::default());
        let mut unread = marks.iter().peekable();
        for (position, leaf) in (0..).zip(leaves) {
            while let Some(&(_, mark)) = unread.next_if(|it| it.0 <= position) {
                self.note(tree, mark);
            }
            let beginning = self.beginning_at(tree, leaf);
            self.beginnings.push(beginning);
        }
        unread.for_each(|&(_, mark)| self.note(tree, mark));
        for &(_, mark) in marks {
            if let Mark::Begins(node) | Mark::Takes(node) = mark {
                self.end_run_of(node);
                self.news[node.index()] = News::default();
            }
        }
    }

    fn note(&mut self, tree: &Tree<'_>, mark: Mark) {
        let (child, step) = match mark {
            Mark::Begins(node) => {
                self.end_run_of(node);
                self.news[node.index()].has_begun = true;
                return;
            }
            Mark::Takes(child) => {
                self.news[child.index()].has_taken_tokens = true;
                return;
            }
            Mark::Gives(child) if !self.news[child.index()].has_taken_tokens => {
                (child, Step::Finish(child))
            }
            Mark::Gives(child) | Mark::Passes(child) => (child, Step::Pass(child)),
        };
        self.news[child.index()].has_taken_tokens = false;
        if let Some(net) = tree.facts(child).parent {
            self.open_batches.entry(net).or_default().0.push(step);
        }
    }

    /// If the node is a net, its last steps become a batch. A run without activities needs none.
    fn end_run_of(&mut self, node: NodeId) {
        if !self.open_batches.is_empty()
            && let Some((steps, true)) = self.open_batches.remove(&node)
        {
            self.batches.entry(node).or_default().push_back(steps);
        }
    }

    /// The outermost node around a leaf that has begun since its last activity.
    fn beginning_at(&mut self, tree: &Tree<'_>, leaf: NodeId) -> Option<Beginning> {
        let mut outermost = None;
        for node in std::iter::successors(Some(leaf), |&it| tree.facts(it).parent) {
            let news = std::mem::take(&mut self.news[node.index()]);
            let parent = tree.facts(node).parent;
            let net = parent.filter(|&it| tree.model.node(it).kind() == Kind::Net);
            let is_one_step = net.is_some() && node == leaf && {
                let leaf = tree.model.node(leaf);
                !leaf.is_skippable() && !leaf.is_repeatable()
            };
            let is_fired = news.has_taken_tokens || is_one_step;
            if let Some(net) = net.filter(|_| is_fired) {
                let (steps, has_batch) = self.open_batches.entry(net).or_default();
                steps.push(Step::Begin(node));
                (self.batches.entry(net).or_default()).push_back(std::mem::take(steps));
                steps.extend(is_one_step.then_some(Step::Finish(node)));
                *has_batch = true;
            }
            if is_fired || news.has_begun {
                outermost = Some(Beginning { node, is_fired });
            }
        }
        outermost
    }
}
