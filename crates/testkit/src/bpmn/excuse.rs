//! Why a diagram is not judged in full.

/// A reason for leaving a part of a diagram unjudged. All but the last two follow from the diagram
/// and its states alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Excuse {
    /// The file breaks a rule of BPMN. Nothing is judged.
    Malformed,
    /// The file has something that the oracle does not play. Nothing is judged.
    NotPlayed,
    /// The search reached its limit. The runs that it found, and single traces, are judged.
    TooManyStates,
    /// A place gets more tokens than are counted. The same is judged.
    TokensPileUp,
    /// A reader gets more messages than are counted, and may need them. The same is judged.
    MessagesPileUp,
    /// An event subprocess, a compensation throw or a task with a timer runs twice at once, or an
    /// event that does not interrupt fires twice. The same is judged.
    TwoInstances,
    /// Instances of a pool or subprocess could overlap. A model must have all the runs in which they
    /// follow each other, and one trace of two at once must not be rejected.
    Overlap,
    /// An activity completes twice before a throw. It is judged as compensated once.
    CompletedTwice,
    /// Playing does not tell whether a task sends or receives first. All answers must fit one of
    /// the two.
    OpenOrder,
    /// An automaton of the language is too large to be compared.
    LargeLanguage,
    /// A witness replays, but its claim takes too many states to judge.
    OpenWitness,
    /// The product left a question undecided for none of the reasons above.
    Undecided,
}
