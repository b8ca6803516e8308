//! A BPMN diagram as placed shapes, and what to mark on it. `wf2powl-bpmn` reads these from a
//! file, and `wf2powl-draw` draws them.

use std::collections::{BTreeMap, BTreeSet};

use crate::Point;

/// One canvas of a diagram.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plane {
    /// What it shows, if that is the inside of a collapsed subprocess; otherwise empty.
    pub heading: String,
    /// Whether the coordinates are ours, since the file has none.
    pub is_laid_out: bool,
    /// Its shapes. Each comes after those that hold it.
    pub symbols: Vec<Symbol>,
    /// Its arrows.
    pub connections: Vec<Connection>,
}

/// A rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    /// Its left side.
    pub x: i64,
    /// Its top.
    pub y: i64,
    /// Its width.
    pub width: i64,
    /// Its height.
    pub height: i64,
}

/// A shape.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// The id of its element in the file.
    pub id: String,
    /// Its text.
    pub name: String,
    /// What it is.
    pub kind: SymbolKind,
    /// The signs that it carries.
    pub icons: Vec<Icon>,
    /// Where it is.
    pub bounds: Bounds,
    /// Where its author put its text.
    pub label: Option<Bounds>,
}

/// The outline of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A pool or a lane, with its name along its left side.
    Row,
    /// A pool or a lane, with its name along its top.
    Column,
    /// A pool that hides its process.
    BlackBox,
    /// A task, or a collapsed subprocess.
    Activity,
    /// A subprocess that shows its content.
    Subprocess,
    /// A start event.
    Start,
    /// An intermediate or boundary event.
    Intermediate,
    /// An end event.
    End,
    /// A gateway.
    Gateway,
    /// A text annotation.
    Annotation,
    /// A data object.
    Data,
    /// A data store.
    Store,
    /// A group.
    Group,
}

/// A sign in a shape, or a way of drawing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "BPMN's own words")]
pub enum Icon {
    Exclusive,
    Parallel,
    Inclusive,
    EventBased,
    Complex,
    Message,
    Timer,
    Error,
    Escalation,
    Cancel,
    Compensation,
    Conditional,
    Link,
    Signal,
    Terminate,
    Loop,
    ParallelInstances,
    SequentialInstances,
    Collapsed,
    AdHoc,
    /// The other signs are filled.
    Throws,
    /// The outline is broken: an event does not interrupt, or a subprocess is started by one.
    Dashed,
    /// The outline is thick, for a call activity.
    Call,
}

/// An arrow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// The id of its element in the file.
    pub id: String,
    /// Its text.
    pub name: String,
    /// What it is.
    pub kind: ConnectionKind,
    /// Its start, its bends and its end.
    pub route: Vec<Point>,
    /// Where its author put its text.
    pub label: Option<Bounds>,
}

/// The line of an arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConnectionKind {
    /// A sequence flow.
    Sequence,
    /// One with a condition, out of something other than a gateway.
    Conditional,
    /// A default flow.
    Default,
    /// A message flow.
    Message,
    /// An association.
    Association,
}

/// What a check has found, by the ids of the file. An id that is not drawn is passed over.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marks {
    /// The verdict in a word or two.
    pub headline: String,
    /// Its cause.
    pub cause: String,
    /// What the verdict rests on, a sentence each.
    pub notes: Vec<String>,
    /// The run as people read it: a node and a line of text for each step.
    pub steps: Vec<(String, String)>,
    /// The nodes and flows that the run passes.
    pub passed: BTreeSet<String>,
    /// The nodes at fault.
    pub culprits: BTreeSet<String>,
    /// The flows and nodes that hold tokens after the run, with how many.
    pub tokens: BTreeMap<String, u32>,
    /// The flows on which a token or a message is awaited in vain.
    pub awaited: BTreeSet<String>,
    /// The nodes among which choice and concurrency cross.
    pub mixed: BTreeSet<String>,
    /// Nodes that must be shown, though they are not marked.
    pub shown: BTreeSet<String>,
}

/// How an element is marked. Where several apply, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Mark {
    /// It is at fault.
    Culprit,
    /// It holds a token after the run.
    Token,
    /// Something is awaited on it in vain.
    Awaited,
    /// The run passes it.
    Passed,
    /// It lies in a mixed region.
    Mixed,
}

/// How many steps are listed from each end of a long run.
const RUN_ENDS: usize = 20;

impl Marks {
    /// The steps as numbered lines. The middle of a long run is left out.
    pub fn numbered_steps(&self) -> Vec<String> {
        let line = |index: usize| format!("{}. {}", index + 1, self.steps[index].1);
        let count = self.steps.len();
        if count <= 2 * RUN_ENDS + 2 {
            return (0..count).map(line).collect();
        }
        let gap = format!("… {} more steps …", count - 2 * RUN_ENDS);
        let last = (count - RUN_ENDS..count).map(line);
        (0..RUN_ENDS).map(line).chain([gap]).chain(last).collect()
    }

    /// The mark of an element.
    pub fn of(&self, id: &str) -> Option<Mark> {
        let marks = [
            (self.culprits.contains(id), Mark::Culprit),
            (self.tokens.contains_key(id), Mark::Token),
            (self.awaited.contains(id), Mark::Awaited),
            (self.passed.contains(id), Mark::Passed),
            (self.mixed.contains(id), Mark::Mixed),
        ];
        marks.into_iter().find(|mark| mark.0).map(|mark| mark.1)
    }
}

impl Bounds {
    /// A rectangle from its top left corner.
    pub fn at(Point { x, y }: Point, width: i64, height: i64) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    /// Its middle.
    pub fn centre(self) -> Point {
        Point {
            x: self.x + self.width / 2,
            y: self.y + self.height / 2,
        }
    }

    /// Its right side.
    pub fn right(self) -> i64 {
        self.x + self.width
    }

    /// Its bottom.
    pub fn bottom(self) -> i64 {
        self.y + self.height
    }

    /// The smallest rectangle around both.
    pub fn union(self, other: Self) -> Self {
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        let width = self.right().max(other.right()) - x;
        let height = self.bottom().max(other.bottom()) - y;
        Self {
            x,
            y,
            width,
            height,
        }
    }
}

impl Symbol {
    /// A shape without signs, whose text goes in the usual place.
    pub fn new(id: &str, name: &str, kind: SymbolKind, bounds: Bounds) -> Self {
        let (id, name) = (id.to_owned(), name.to_owned());
        Self {
            id,
            name,
            kind,
            icons: Vec::new(),
            bounds,
            label: None,
        }
    }
}

impl Connection {
    /// An arrow whose text goes in the usual place.
    pub fn new(id: &str, name: &str, kind: ConnectionKind, route: Vec<Point>) -> Self {
        let (id, name) = (id.to_owned(), name.to_owned());
        Self {
            id,
            name,
            kind,
            route,
            label: None,
        }
    }
}
