//! What an answer rests on, or leaves out.

use std::fmt::{self, Display, Formatter};

use crate::describe::without_controls;

/// Something that an answer rests on, or leaves out. Displays as its message.
///
/// ```
/// use wf2powl_net::{Caveat, CaveatKind};
///
/// let caveat = Caveat::new(CaveatKind::Signal, "signals are ignored").about(["alarm"]);
/// assert_eq!((caveat.kind().name(), caveat.elements()), ("signal", &["alarm".to_owned()][..]));
/// assert!(caveat.kind().may_add_traces() && !caveat.kind().may_lack_traces());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caveat {
    kind: CaveatKind,
    elements: Vec<String>,
    message: String,
}

/// How an assumption can make the traces differ from those that the author meant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bias {
    None,
    TooFew,
    TooMany,
    Either,
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $name:literal $bias:ident,)*) => {
        /// What a [`Caveat`] is about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum CaveatKind {
            $($(#[$doc])* $kind,)*
        }

        impl CaveatKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// The word that reports use.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }

            fn bias(self) -> Bias {
                match self {
                    $(Self::$kind => Bias::$bias,)*
                }
            }
        }
    };
}

kinds! {
    /// A pool or an activity can be started while it runs, and is taken to wait.
    OverlappingInstances "overlapping-instances" TooFew,
    /// The branches of an event that does not interrupt run one after another.
    RepeatedEvent "repeated-event" TooFew,
    /// A multi-instance activity runs once or more, one instance after another.
    MultiInstance "multi-instance" Either,
    /// The bound of a loop marker is ignored.
    LoopBound "loop-bound" TooMany,
    /// The activities of an ad hoc subprocess run any number of times.
    AdHoc "ad-hoc" Either,
    /// An activity is compensated once, however often it has completed.
    Compensation "compensation" Either,
    /// A catching event does not wait for its signal.
    Signal "signal" TooMany,
    /// A task both sends and receives, and the diagram does not tell which it does first.
    MessageOrder "message-order" Either,
    /// An activity that repeats sends and receives only once.
    RepeatedMessage "repeated-message" Either,
    /// An exception that no event throws comes at any moment, though only some tasks could raise it.
    ImplicitThrow "implicit-throw" TooMany,
    /// A sequence flow or a message flow is ignored.
    IgnoredFlow "ignored-flow" Either,
    /// Flows without a condition are read as conditional.
    ImpliedCondition "implied-condition" Either,
    /// A node that is no start event starts its process.
    ImplicitStart "implicit-start" Either,
    /// An error that nothing catches ends its pool.
    UncaughtError "uncaught-error" Either,
    /// A call activity is one activity, though the file has the process that it calls.
    CalledProcess "called-process" None,
    /// Activities are in no complete run, and so not in the model.
    UnusedActivities "unused-activities" None,
    /// Runs that cannot complete are left out.
    IncompleteRuns "incomplete-runs" None,
    /// The model may have more traces than the net that it was made from.
    Approximation "approximation" TooMany,
    /// A budget ran out, so the answer rests on samples or leaves something out.
    Budget "budget" None,
    /// Labels are missing, look silent, or do not match.
    Labels "labels" None,
    /// Something else in a model's file was interpreted or ignored.
    Reading "reading" Either,
    /// Something in an event log was interpreted or left out.
    Log "log" None,
}

impl CaveatKind {
    /// Whether the process may have traces that were not read into it.
    pub fn may_lack_traces(self) -> bool {
        matches!(self.bias(), Bias::TooFew | Bias::Either)
    }

    /// Whether traces may have been read into the process that it does not have.
    pub fn may_add_traces(self) -> bool {
        matches!(self.bias(), Bias::TooMany | Bias::Either)
    }
}

impl Caveat {
    /// A caveat about no element in particular. Control characters in the message are escaped.
    pub fn new(kind: CaveatKind, message: impl Display) -> Self {
        Self {
            kind,
            elements: Vec::new(),
            message: without_controls(&message.to_string()),
        }
    }

    /// Names the elements that it is about, by their ids. Empty and repeated ids are dropped.
    #[must_use]
    pub fn about(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.elements.extend(ids.into_iter().map(Into::into));
        self.elements.retain(|id| !id.is_empty());
        self.elements.sort_unstable();
        self.elements.dedup();
        self
    }

    /// What it is about.
    pub fn kind(&self) -> CaveatKind {
        self.kind
    }

    /// The ids of the elements in the user's file, sorted. There may be none.
    pub fn elements(&self) -> &[String] {
        &self.elements
    }

    /// One line for people, without the name of a file.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The message as pictures and written models show it. XML can hold each of its characters.
    pub fn as_note(&self) -> String {
        let message = self.message.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        format!("Caveat: {message}.")
    }
}

impl Display for Caveat {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
