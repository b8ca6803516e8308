//! What a log says about one node of a model, as plain data.

/// What the alignments say about a node. The figures of a sub-model include all inside it.
///
/// The crates that count and that draw each have their own types for inserted events and for times.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeFigures<Insertion, Times> {
    /// How often it runs, each repetition counted. For an activity, that is `matched + skipped`.
    pub runs: u64,
    /// The cases in which it runs.
    pub cases: u64,
    /// How often it is left out, as its being skippable allows. That is no deviation.
    pub bypassed: u64,
    /// The synchronous moves.
    pub matched: u64,
    /// The model moves.
    pub skipped: u64,
    /// The cases with such a move.
    pub skipped_cases: u64,
    /// The log moves. Each lies at the activity of the synchronous move before it; failing that, at
    /// that of the one after it; and failing that, at the root.
    pub inserted: u64,
    /// The cases with a model move or a log move.
    pub deviating_cases: u64,
    /// The log moves that lie at this very node, the commonest first.
    pub insertions: Vec<Insertion>,
    /// For a choice graph, how often each of its [edges](crate::Node::edges) is taken.
    pub edges: Vec<u64>,
    /// For each matched event, the time from the latest end of the matched events that the model
    /// puts before it to its start, or to its end if it has no start. It is never below zero, and
    /// an event that nothing precedes has none.
    pub waiting: Option<Times>,
    /// For each matched event that has a start and an end, the time between them.
    pub duration: Option<Times>,
    /// For each run with a matched event that has a time, the time up to the latest end in it. It
    /// counts from the end of what precedes the run, or from the earliest time in the run if that
    /// is earlier or nothing precedes. So the times of a sequence's children add up to its own.
    pub elapsed: Option<Times>,
}

impl<I, T> NodeFigures<I, T> {
    /// The model moves and the log moves.
    pub fn deviations(&self) -> u64 {
        self.skipped.saturating_add(self.inserted)
    }

    /// How often the edge at a position is taken; 0 if there is none.
    pub fn edge(&self, position: usize) -> u64 {
        self.edges.get(position).copied().unwrap_or(0)
    }

    /// The same figures, with other types for the inserted events and the times.
    pub fn map<J, U>(
        &self,
        insertion: impl FnMut(&I) -> J,
        times: impl Fn(&T) -> U,
    ) -> NodeFigures<J, U> {
        NodeFigures {
            runs: self.runs,
            cases: self.cases,
            bypassed: self.bypassed,
            matched: self.matched,
            skipped: self.skipped,
            skipped_cases: self.skipped_cases,
            inserted: self.inserted,
            deviating_cases: self.deviating_cases,
            insertions: self.insertions.iter().map(insertion).collect(),
            edges: self.edges.clone(),
            waiting: self.waiting.as_ref().map(&times),
            duration: self.duration.as_ref().map(&times),
            elapsed: self.elapsed.as_ref().map(&times),
        }
    }
}

/// Those of a node that never runs.
impl<I, T> Default for NodeFigures<I, T> {
    fn default() -> Self {
        Self {
            runs: 0,
            cases: 0,
            bypassed: 0,
            matched: 0,
            skipped: 0,
            skipped_cases: 0,
            inserted: 0,
            deviating_cases: 0,
            insertions: Vec::new(),
            edges: Vec::new(),
            waiting: None,
            duration: None,
            elapsed: None,
        }
    }
}
