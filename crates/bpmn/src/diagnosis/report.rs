//! A fault in the terms of the diagram.

use std::fmt::{self, Display, Formatter};

use wf2powl_layout::diagram::Marks;
use wf2powl_net::FaultKind;

/// How many lines are shown from each end of a long run.
const RUN_ENDS: usize = 10;

/// What is wrong with a diagram, and a run that shows it. Every id is one of the file's.
///
/// It displays as the cause, and below that the run as numbered lines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// What holds after the run.
    pub kind: DiagnosisKind,
    /// Why, in one sentence.
    pub cause: String,
    /// Every node that the run passes, in order.
    pub run: Vec<RunStep>,
    /// The tasks and decisions of the run, for people.
    pub lines: Vec<RunLine>,
    /// The nodes that the cause names, the main one first.
    pub culprits: Vec<String>,
    /// The flows and nodes that hold tokens after the run, with their number.
    pub tokens: Vec<(String, u32)>,
    /// The sequence flows and message flows on which nothing comes.
    pub awaited: Vec<String>,
    /// The nodes of the run, and after a decision the flows that it chose.
    pub witness: Vec<String>,
}

/// What holds after the run of a [`Diagnosis`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosisKind {
    /// Tokens are left, and none can move.
    Deadlock,
    /// Tokens can move, but the process can never end.
    Livelock,
    /// A flow holds two tokens, or an activity is started while it runs. If the flow leads into an
    /// end event, the run takes both tokens there.
    SecondToken,
    /// No run executes some task. The run is empty.
    DeadTask,
    /// The end of the run can be repeated, and leaves more tokens or unread messages each time.
    PilesUp,
}

/// One node of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunStep {
    /// The task, subprocess, gateway or event.
    pub node: String,
    /// Whether it happens, or ends after having begun earlier.
    pub phase: Phase,
    /// The sequence flows from which it takes a token.
    pub flows_in: Vec<String>,
    /// The sequence flows on which it puts one.
    pub flows_out: Vec<String>,
    /// The message flows on which it sends.
    pub sent: Vec<String>,
    /// The message flow from which it reads.
    pub received: Vec<String>,
}

/// What a node does in a [`RunStep`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// It happens. A subprocess begins.
    Happens,
    /// A subprocess ends, or a task gets its reply.
    Ends,
}

/// A task or a decision of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunLine {
    /// The id of its node.
    pub node: String,
    /// What happens there.
    pub text: String,
}

impl DiagnosisKind {
    /// The kind of fault that it is in any net.
    pub fn fault_kind(self) -> FaultKind {
        match self {
            Self::Deadlock => FaultKind::Deadlock,
            Self::Livelock => FaultKind::Livelock,
            Self::SecondToken => FaultKind::Unsafe,
            Self::DeadTask => FaultKind::DeadTransition,
            Self::PilesUp => FaultKind::Unbounded,
        }
    }

    /// The word that reports use.
    pub fn name(self) -> &'static str {
        self.fault_kind().name()
    }
}

impl Diagnosis {
    /// What [`planes`](crate::planes) and [`coloured`](crate::coloured) mark on the diagram.
    pub fn marks(&self) -> Marks {
        let mut marks = Marks::default();
        marks.headline = capitalised(self.heading());
        marks.cause = capitalised(&self.cause) + ".";
        let step = |line: &RunLine| (line.node.clone(), line.text.clone());
        marks.steps = self.lines.iter().map(step).collect();
        for step in &self.run {
            marks.passed.insert(step.node.clone());
            for flows in [&step.flows_in, &step.flows_out, &step.sent, &step.received] {
                marks.passed.extend(flows.iter().cloned());
            }
        }
        marks.culprits.extend(self.culprits.iter().cloned());
        marks.tokens.extend(self.tokens.iter().cloned());
        marks.awaited.extend(self.awaited.iter().cloned());
        marks
    }

    fn heading(&self) -> &'static str {
        match self.kind {
            DiagnosisKind::Deadlock => "deadlock",
            DiagnosisKind::Livelock => "livelock",
            DiagnosisKind::SecondToken => "unsafe",
            DiagnosisKind::DeadTask => "dead task",
            DiagnosisKind::PilesUp => "unbounded",
        }
    }
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

impl Display for Diagnosis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.heading(), self.cause)?;
        let count = self.lines.len();
        if count > 0 {
            f.write_str("\n  a run that shows it:")?;
        }
        let hidden = if count > 2 * RUN_ENDS + 1 {
            RUN_ENDS..count - RUN_ENDS
        } else {
            0..0
        };
        for (i, line) in self.lines.iter().enumerate() {
            if !hidden.contains(&i) {
                write!(f, "\n  {:>3}. {}", i + 1, line.text)?;
            } else if i == hidden.start {
                write!(f, "\n       ({} more steps)", hidden.len())?;
            }
        }
        Ok(())
    }
}
