//! The decisions of a replay that depend on later activities.
//!
//! In a repeated `a+ ∥ b`, whether the second `a` of `a b a …` begins a new run depends on whether
//! another `b` comes. And a net's silent steps depend on what follows them. So the activities of
//! each such node are searched first, from the outside in, for the way with the fewest runs.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use wf2powl_model::{Kind, Node, NodeId, Operator};
use wf2powl_net::Meter;

use super::automaton::{Automaton, PositionId};
use super::game::Step;
use super::run::Failure;
use super::tree::Tree;

#[derive(Default)]
pub(super) struct Decisions {
    /// For each activity of the run, the outermost node that is known to begin anew with it.
    pub(super) beginnings: Vec<Option<Beginning>>,
    /// The steps of each net, in batches. A batch leads up to a child's beginning, or to the end.
    pub(super) batches: FxHashMap<NodeId, VecDeque<Rc<[Step]>>>,
}

#[derive(Clone, Copy)]
pub(super) struct Beginning {
    pub(super) node: NodeId,
    /// Whether the net around it fires it again, so that it does not repeat by its own mark.
    pub(super) is_fired: bool,
}

/// Some of the run's activities, as positions in it.
type Word = Vec<usize>;

/// `leaves` are the activities of a complete run.
pub(super) fn decide(
    tree: &Tree<'_>,
    automaton: &mut Automaton<'_>,
    leaves: &[NodeId],
    meter: &mut Meter,
) -> Result<Decisions, Failure> {
    let mut decisions = Decisions::default();
    let root = tree.model.root();
    if leaves.is_empty() || !tree.facts(root.id()).holds_search {
        return Ok(decisions);
    }
    decisions.beginnings = vec![None; leaves.len()];
    // Each word is one or more runs of its node in a row. The words of one node come off the stack
    // in their order, which is the order in which the replay asks for a net's batches.
    let mut pending = vec![(root, Word::from_iter(0..leaves.len()))];
    while let Some((node, word)) = pending.pop() {
        meter.spend(word.len())?;
        let turns = if tree.facts(node.id()).needs_search {
            search(
                automaton,
                node.id(),
                word.iter().map(|&at| leaves[at]),
                meter,
            )?
        } else {
            Turns::default()
        };
        let first = pending.len();
        let mut words = Words {
            tree,
            node,
            open: FxHashMap::default(),
            latest: None,
            pending: &mut pending,
        };
        for (nth, &at) in word.iter().enumerate() {
            let child = tree.toward(node, leaves[at]);
            if let Some(turn) = turns.each.get(nth) {
                decisions.note(node, child, at, turn);
                if turn.ending.is_some() {
                    words.open.clear();
                } else if !turn.steps.is_empty() {
                    words.open.remove(&child);
                }
            }
            words.add(child, at);
        }
        if node.kind() == Kind::Net {
            decisions
                .batches
                .entry(node.id())
                .or_default()
                .extend(turns.ending);
        }
        pending[first..].reverse();
    }
    Ok(decisions)
}

impl Decisions {
    /// Notes how the activity `at` a position of the run was reached in the child of a node.
    fn note(&mut self, node: Node<'_>, child: usize, at: usize, turn: &Turn) {
        // An outer node was searched before, and its beginning implies those inside it.
        let beginning = &mut self.beginnings[at];
        if turn.ending.is_some() {
            beginning.get_or_insert(Beginning {
                node: node.id(),
                is_fired: false,
            });
        }
        if node.kind() == Kind::Net && !turn.steps.is_empty() {
            beginning.get_or_insert(Beginning {
                node: node.child(child).id(),
                is_fired: true,
            });
            let batches = self.batches.entry(node.id()).or_default();
            batches.extend(turn.ending.clone());
            batches.push_back(Rc::clone(&turn.steps));
        }
    }
}

/// Deals the word of a node out to those of its children that hold a search.
struct Words<'a, 'm> {
    tree: &'a Tree<'a>,
    node: Node<'m>,
    /// For each child whose word may go on, where that is in `pending`.
    open: FxHashMap<usize, usize>,
    /// The child of the latest activity.
    latest: Option<usize>,
    pending: &'a mut Vec<(Node<'m>, Word)>,
}

impl Words<'_, '_> {
    fn add(&mut self, child: usize, at: usize) {
        let is_sequential = self.node.kind() == Kind::ChoiceGraph
            || self.node.operator() == Some(Operator::Sequence);
        if self.latest.replace(child) != Some(child) && is_sequential {
            self.open.clear();
        }
        let node = self.node.child(child);
        if !self.tree.facts(node.id()).holds_search {
            return;
        }
        let word = *self.open.entry(child).or_insert_with(|| {
            self.pending.push((node, Word::new()));
            self.pending.len() - 1
        });
        self.pending[word].1.push(at);
    }
}

/// How a node gets to one activity.
#[derive(Clone)]
struct Turn {
    /// If it begins a new run, the steps that end the one before.
    ending: Option<Rc<[Step]>>,
    steps: Rc<[Step]>,
}

#[derive(Default)]
struct Turns {
    each: Vec<Turn>,
    /// The steps that end the last run.
    ending: Option<Rc<[Step]>>,
}

/// The best way so far to one position. The order of the fields is that of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Thread {
    position: PositionId,
    runs: usize,
    steps: usize,
    /// Its latest turn in the trail.
    turn: Option<usize>,
}

/// Follows all positions of a node through its activities, and then the best way back.
fn search(
    automaton: &mut Automaton<'_>,
    node: NodeId,
    leaves: impl Iterator<Item = NodeId>,
    meter: &mut Meter,
) -> Result<Turns, Failure> {
    /// The words of memory that a turn takes in the trail.
    const TURN_SIZE: usize = 12;
    let start = automaton.start(node, meter)?;
    let mut trail: Vec<(Option<usize>, Turn)> = Vec::new();
    let mut threads = vec![Thread {
        position: start,
        runs: 1,
        steps: 0,
        turn: None,
    }];
    let mut next = Vec::new();
    // What is still to come is the same for all threads that end, so only the best is taken on.
    let best_that_ends = |automaton: &Automaton<'_>, threads: &[Thread]| {
        let ending =
            |thread: &Thread| Some((*thread, Rc::clone(automaton.ending(thread.position)?)));
        let begun = threads.iter().filter(|thread| thread.turn.is_some());
        begun
            .filter_map(ending)
            .min_by_key(|(thread, ending)| (thread.runs, thread.steps + ending.len()))
    };
    for leaf in leaves {
        let again = best_that_ends(automaton, &threads).map(|(mut thread, ending)| {
            thread.position = start;
            thread.runs += 1;
            thread.steps += ending.len();
            (thread, Some(ending))
        });
        for (thread, ending) in threads.drain(..).map(|thread| (thread, None)).chain(again) {
            for successor in automaton.successors(thread.position, leaf, meter)?.iter() {
                meter.spend(TURN_SIZE)?;
                next.push(Thread {
                    position: successor.position,
                    runs: thread.runs,
                    steps: thread.steps + successor.steps.len(),
                    turn: Some(trail.len()),
                });
                trail.push((
                    thread.turn,
                    Turn {
                        ending: ending.clone(),
                        steps: Rc::clone(&successor.steps),
                    },
                ));
            }
        }
        next.sort_unstable();
        next.dedup_by_key(|thread| thread.position);
        std::mem::swap(&mut threads, &mut next);
    }
    let (best, ending) = best_that_ends(automaton, &threads).ok_or(Failure::NoRun(node))?;
    let way_back = std::iter::successors(best.turn, |&turn| trail[turn].0);
    let mut each: Vec<Turn> = way_back.map(|turn| trail[turn].1.clone()).collect();
    each.reverse();
    Ok(Turns {
        each,
        ending: Some(ending),
    })
}
