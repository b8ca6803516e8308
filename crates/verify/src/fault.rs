//! What is wrong with a net, and the run that shows it.

use wf2powl_net::{FaultKind, PetriNet, PlaceId, TransitionId, WorkflowNet};

/// How many steps a message shows from each end of a long run.
const RUN_ENDS: usize = 8;

/// Why a net is not safe and sound. Displays as one line that names the nodes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    pub(crate) kind: FaultKind,
    pub(crate) run: Vec<TransitionId>,
    pub(crate) places: Vec<PlaceId>,
    pub(crate) transitions: Vec<TransitionId>,
    pub(crate) message: String,
    pub(crate) witness: Option<Vec<String>>,
}

impl Fault {
    /// A fault that another search has found, with a message that names the nodes of `net`. The
    /// arguments are what the methods of the same names return; they are not checked.
    ///
    /// # Panics
    /// An id is out of the net's range.
    pub fn new(
        net: &PetriNet,
        kind: FaultKind,
        run: Vec<TransitionId>,
        places: Vec<PlaceId>,
        transitions: Vec<TransitionId>,
    ) -> Self {
        let (when, marked) = (when(net, &run), net.describe_all(&places));
        let (named, tokens) = (net.describe_all(&transitions), tokens(&places));
        let message = match kind {
            FaultKind::Unsafe => format!("unsafe: {when}, there is a second token in {marked}"),
            FaultKind::Deadlock | FaultKind::Livelock if places.is_empty() => format!(
                "{}: {when}, no token is left, and the end can never be reached",
                kind.name()
            ),
            FaultKind::Deadlock if transitions.is_empty() => {
                format!("deadlock: {when}, nothing can fire, with {tokens} in {marked}")
            }
            FaultKind::Deadlock => format!(
                "deadlock: {when}, nothing can fire: {named} cannot go on with {tokens} in {marked} alone"
            ),
            FaultKind::Livelock => format!(
                "livelock: {when}, with {tokens} in {marked}, {named} can still fire, but the end \
                 can never be reached"
            ),
            FaultKind::LeftoverTokens => format!(
                "tokens left at the end: {when}, the end is reached with {tokens} still in {marked}"
            ),
            FaultKind::DeadTransition if places.is_empty() => {
                format!("dead transition: no run fires {named}")
            }
            FaultKind::DeadTransition => {
                format!("dead transition: no run fires {named}, which needs {tokens} in {marked}")
            }
            FaultKind::Unbounded => format!(
                "unbounded: {when}, {named} can fire again and again, and tokens pile up in {marked}"
            ),
            other => format!("{}: {when}", other.name()),
        };
        Self {
            kind,
            run,
            places,
            transitions,
            message,
            witness: None,
        }
    }

    /// A fault that names no node, for a process that is no net. Its message is the kind's name.
    pub fn of_kind(kind: FaultKind) -> Self {
        Self {
            kind,
            run: Vec::new(),
            places: Vec::new(),
            transitions: Vec::new(),
            message: kind.name().to_owned(),
            witness: None,
        }
    }

    /// The same fault in other words.
    #[must_use]
    pub fn with_message(self, message: String) -> Self {
        Self { message, ..self }
    }

    /// The same fault with a run in the ids of the file that the net was made from.
    #[must_use]
    pub fn with_witness(self, witness: Vec<String>) -> Self {
        let witness = Some(witness);
        Self { witness, ..self }
    }

    /// What [`with_witness`](Self::with_witness) gave it. Then [`run`](Self::run) may be another
    /// run to such a fault, or empty.
    pub fn witness(&self) -> Option<&[String]> {
        self.witness.as_deref()
    }

    /// What holds after the run.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }

    /// A firing sequence from the initial marking. It is short, but not always the shortest.
    pub fn run(&self) -> &[TransitionId] {
        &self.run
    }

    /// The places with two tokens in an unsafe net; the input places of a dead transition; and
    /// otherwise the places, other than the sink, that are marked after the run.
    pub fn places(&self) -> &[PlaceId] {
        &self.places
    }

    /// The transitions that wait in a deadlock or for leftover tokens, that are enabled in a
    /// livelock, that adds the second token, or that is dead.
    pub fn transitions(&self) -> &[TransitionId] {
        &self.transitions
    }

    /// The fault that `run` shows.
    pub(crate) fn after(net: &WorkflowNet, kind: FaultKind, run: Vec<TransitionId>) -> Self {
        let marking = &net.replay(&run).expect("a witness is a run of the net");
        let involved = |&(p, tokens): &(PlaceId, u32)| match kind {
            FaultKind::Unsafe => tokens > 1,
            _ => p != net.sink(),
        };
        let places: Vec<PlaceId> = marking.iter().filter(involved).map(|(p, _)| p).collect();
        let mut transitions: Vec<TransitionId> = match kind {
            FaultKind::Unsafe => run.last().copied().into_iter().collect(),
            _ => (places.iter().flat_map(|&p| net.consumers(p)).copied()).collect(),
        };
        transitions.sort_unstable();
        transitions.dedup();
        if kind == FaultKind::Livelock {
            transitions.retain(|&t| net.is_enabled(marking, t));
        }
        Self::new(net, kind, run, places, transitions)
    }

    /// The fault of a net in which no run fires `t`.
    pub(crate) fn dead(net: &WorkflowNet, t: TransitionId) -> Self {
        let inputs = net.inputs(t).to_vec();
        Self::new(net, FaultKind::DeadTransition, Vec::new(), inputs, vec![t])
    }
}

fn tokens(places: &[PlaceId]) -> &'static str {
    match places {
        [_] => "a token",
        _ => "tokens",
    }
}

/// The run as its user knows it: without a reader's own steps, and abridged.
fn when(net: &PetriNet, run: &[TransitionId]) -> String {
    let shown: Vec<TransitionId> = (run.iter().copied())
        .filter(|&t| !net.is_auxiliary(t))
        .collect();
    let list = |steps: &[TransitionId]| {
        let names: Vec<String> = steps.iter().map(|&t| net.describe(t)).collect();
        names.join(", ")
    };
    match shown.len() {
        0 => "at the start".to_owned(),
        n if n <= 2 * RUN_ENDS + 2 => format!("after {}", list(&shown)),
        n => format!(
            "after {}, {} more steps, {}",
            list(&shown[..RUN_ENDS]),
            n - 2 * RUN_ENDS,
            list(&shown[n - RUN_ENDS..])
        ),
    }
}
