//! All markings that steps lead to from a set, by saturation (Ciardo, Lüttgen and Siminiceanu).
//!
//! A step changes only the levels from that of its first place down. So a set is closed under all
//! steps if each of its nodes is closed under those that begin at its level. Closing the lower
//! nodes first keeps the diagrams on the way about as small as the result.
//!
//! The definitions are recursive, and as deep as the net has places. Instead of recursing, a task
//! gives up when it lacks the result of another, and is tried again once that is known.

use rustc_hash::FxHashMap;

use super::diagram::{Diagrams, EMPTY, Node, Set, UNIT};
use super::levels::Level;
use crate::budget::{ENTRY_WORDS, LOOKUP_STEPS, Meter, Metered};
use crate::flat::{Flat, Place};
use crate::index::{Id, Lists, Table, id_type};

/// One try of a task looks up about this many results and nodes.
const LOOKUPS_PER_TRY: usize = 3;

id_type!(
    /// Those of one step are consecutive, from its first level down.
    ChangeId
);

/// What a step does to one place. A step into a full place is blocked.
#[derive(Clone, Copy)]
struct Change {
    level: Level,
    before: usize,
    after: usize,
    is_last: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    /// Transitions are undone.
    Backward,
}

/// The second set of all but a union is a bound: markings outside it are dropped.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    Union(Set, Set),
    Intersection(Set, Set),
    /// Applies this change and the later ones of its step.
    Image(ChangeId, Set, Set),
    /// Adds the image under each step that begins at the set's level, but for this many.
    Sweep(u32, Set, Set),
    Saturate(Set, Set),
}

/// A task cannot go on before this one is done.
struct Needs(Task);

/// The markings that steps lead to from `start` without leaving `bound`, which holds `start`.
pub(super) fn closure(
    diagrams: &mut Diagrams,
    net: &Flat,
    direction: Direction,
    [start, bound]: [Set; 2],
    meter: &mut Meter,
) -> Metered<Set> {
    let mut saturation = Saturation::new(diagrams, net, direction);
    let mut pending = vec![Task::Saturate(start, bound)];
    let mut result = start;
    while let Some(&task) = pending.last() {
        meter.work(LOOKUPS_PER_TRY * LOOKUP_STEPS)?;
        let nodes = saturation.diagrams.node_count();
        match saturation.try_task(task) {
            Err(Needs(other)) => pending.push(other),
            Ok(set) => {
                meter.memory(ENTRY_WORDS)?;
                saturation.results.insert(task, set);
                pending.pop();
                result = set;
            }
        }
        if saturation.diagrams.node_count() > nodes {
            meter.state()?;
            meter.memory(ENTRY_WORDS)?;
        }
    }
    Ok(result)
}

struct Saturation<'a> {
    diagrams: &'a mut Diagrams,
    changes: Table<ChangeId, Change>,
    /// The first change of each step that begins at a level.
    steps: Lists<Level, ChangeId>,
    results: FxHashMap<Task, Set>,
}

impl<'a> Saturation<'a> {
    fn new(diagrams: &'a mut Diagrams, net: &Flat, direction: Direction) -> Self {
        let mut changes = Table::default();
        let mut steps = Vec::new();
        for t in net.transitions() {
            let (taken, given) = match direction {
                Direction::Forward => (&net.inputs[t], &net.outputs[t]),
                Direction::Backward => (&net.outputs[t], &net.inputs[t]),
            };
            let mut places = [taken, given].concat();
            places.sort_unstable_by_key(|&p| diagrams.levels[p]);
            places.dedup();
            steps.push((diagrams.levels[places[0]], changes.next_id()));
            for p in &places {
                let tokens = |side: &[Place]| usize::from(side.binary_search(p).is_ok());
                changes.push(Change {
                    level: diagrams.levels[*p],
                    before: tokens(taken),
                    after: tokens(given),
                    is_last: places.last() == Some(p),
                });
            }
        }
        Self {
            diagrams,
            changes,
            steps: Lists::new(net.place_count(), steps.iter().copied()),
            results: FxHashMap::default(),
        }
    }

    /// Each task needs only tasks at lower levels, later in a sweep, or on larger sets. So none
    /// needs itself.
    fn try_task(&mut self, task: Task) -> Result<Set, Needs> {
        match task {
            Task::Union(a, b) => self.for_each_half(a, b, Task::Union),
            Task::Intersection(a, b) => self.for_each_half(a, b, Task::Intersection),
            Task::Image(change, set, bound) => self.image(change, set, bound),
            Task::Sweep(done, set, bound) => {
                let step = self.steps[self.diagrams.node(set).level][done as usize];
                let image = self.result(Task::Image(step, set, bound))?;
                let larger = self.result(Task::Union(set, image))?;
                self.result(Task::Sweep(done + 1, larger, bound))
            }
            Task::Saturate(set, bound) => {
                let closed_below = self.for_each_half(set, bound, Task::Saturate)?;
                let swept = self.result(Task::Sweep(0, closed_below, bound))?;
                if swept == closed_below {
                    return Ok(swept);
                }
                self.result(Task::Saturate(swept, bound))
            }
        }
    }

    fn image(&mut self, id: ChangeId, set: Set, bound: Set) -> Result<Set, Needs> {
        let change = self.changes[id];
        let Node { level, by_tokens } = self.diagrams.node(set);
        if level != change.level {
            return self.for_each_half(set, bound, |set, bound| Task::Image(id, set, bound));
        }
        let rest = by_tokens[change.before];
        let bound = self.diagrams.node(bound).by_tokens[change.after];
        let mut changed = [EMPTY; 2];
        changed[change.after] = self.result(if change.is_last {
            Task::Intersection(rest, bound)
        } else {
            Task::Image(ChangeId::new(id.index() + 1), rest, bound)
        })?;
        Ok(self.diagrams.make(level, changed))
    }

    /// Does a task on two sets for the markings without a token at their level, and with one.
    fn for_each_half(
        &mut self,
        a: Set,
        b: Set,
        task: impl Fn(Set, Set) -> Task,
    ) -> Result<Set, Needs> {
        let (a, b) = (self.diagrams.node(a), self.diagrams.node(b));
        debug_assert_eq!(a.level, b.level);
        let half = |tokens: usize| self.result(task(a.by_tokens[tokens], b.by_tokens[tokens]));
        let halves = [half(0)?, half(1)?];
        Ok(self.diagrams.make(a.level, halves))
    }

    /// The result of a task that is trivial or done.
    fn result(&self, task: Task) -> Result<Set, Needs> {
        let steps_at = |set| self.steps[self.diagrams.node(set).level].len();
        match task {
            Task::Union(EMPTY, set) | Task::Union(set, EMPTY) => Ok(set),
            Task::Intersection(a, b) | Task::Image(_, a, b) if a == EMPTY || b == EMPTY => {
                Ok(EMPTY)
            }
            Task::Union(a, b) | Task::Intersection(a, b) if a == b => Ok(a),
            Task::Intersection(set, bound) if self.diagrams.is_full(bound) => Ok(set),
            Task::Saturate(set, bound) if set == EMPTY || set == UNIT || set == bound => Ok(set),
            Task::Sweep(done, set, _) if done as usize == steps_at(set) => Ok(set),
            _ => self.results.get(&task).copied().ok_or(Needs(task)),
        }
    }
}
