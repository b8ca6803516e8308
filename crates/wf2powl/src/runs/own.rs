//! The nets that a process has without any search.

use std::sync::LazyLock;

use wf2powl_complete::ExtendedNet;
use wf2powl_net::{NetBuilder, PetriNet, WorkflowNet};

use crate::Process;
use crate::process::Content;

/// A workflow net in which no run completes.
pub(crate) static WITHOUT_RUNS: LazyLock<WorkflowNet> = LazyLock::new(|| {
    let mut builder = NetBuilder::new();
    let [start, never, end] = ["start", "never", "end"].map(|id| builder.place(id));
    let step = builder.auxiliary_transition("");
    builder.connect(&[start, never], step, &[never, end]);
    let net = builder.build().expect("no arc is doubled");
    WorkflowNet::new(net).expect("each node lies between the start and the end")
});

impl Process {
    /// The net that faults refer to. That is [`net`](Self::net) for a workflow net or a model, and
    /// otherwise the nodes and ordinary arcs of the process's own token game. It takes no search.
    pub fn own_net(&self) -> &PetriNet {
        match (&self.content, self.judged_net()) {
            (_, Some(net)) => net,
            (Content::Extended(extended), _) => &extended.net,
            _ => match self.ordinary() {
                Some(net) => net,
                None => self.game().map_or(&WITHOUT_RUNS, |game| game),
            },
        }
    }

    /// A workflow net that, if it is safe and sound, shows that the process is, and has its traces.
    pub(crate) fn ordinary(&self) -> Option<&WorkflowNet> {
        match &self.content {
            Content::Net(net) => Some(net),
            Content::Model(model, net) => Some(net.get_or_init(|| model.to_net())),
            Content::Extended(extended) => extended.ordinary.as_ref(),
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram) => diagram.ordinary_net(),
        }
    }

    /// The ordinary net, if its verdict is that of the process.
    pub(crate) fn judged_net(&self) -> Option<&WorkflowNet> {
        match &self.content {
            Content::Net(_) | Content::Model(..) => self.ordinary(),
            Content::Extended(_) if !self.complete_runs => self.ordinary(),
            _ => None,
        }
    }

    /// Whether the ordinary net is all there is to convert.
    pub(super) fn is_taken_as_it_is(&self) -> bool {
        !self.complete_runs && self.judged_net().is_some()
    }

    pub(super) fn has_own_game(&self) -> bool {
        !matches!(self.content, Content::Net(_) | Content::Model(..))
    }

    pub(super) fn game(&self) -> Option<&ExtendedNet> {
        match &self.content {
            Content::Net(_) | Content::Model(..) => None,
            Content::Extended(extended) => Some(&extended.net),
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram) => {
                // It fails only by its size.
                (self.known.game.get_or_init(|| diagram.token_game().ok())).as_ref()
            }
        }
    }

    /// The tokens after a run of [`own_net`](Self::own_net).
    #[cfg(feature = "draw")]
    pub(crate) fn tokens_after(
        &self,
        run: &[wf2powl_net::TransitionId],
    ) -> Vec<(wf2powl_net::PlaceId, u32)> {
        const REPLAYS: &str = "the run of a fault is one of the net";
        match (&self.content, self.ordinary()) {
            (Content::Extended(extended), _) => {
                extended.net.replay(run).expect(REPLAYS).iter().collect()
            }
            (_, Some(net)) => net.replay(run).expect(REPLAYS).iter().collect(),
            _ => Vec::new(),
        }
    }
}
