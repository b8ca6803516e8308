//! Whether a process is safe and sound.

use std::sync::Arc;

use wf2powl_complete::ExtendedNet;
use wf2powl_decompose::Check;
use wf2powl_net::Caveat;
use wf2powl_verify::{Budget, Soundness};

use super::runs::Rewritten;
use crate::error::{DiagnosedFault, Error};
use crate::source::{Content, Source};

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Sound,
    Faulty(DiagnosedFault),
    Undecided,
}

#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub(crate) finding: Finding,
    /// What was found in the ordinary net, if there is one.
    pub(crate) ordinary: Option<Check>,
    /// The net of a sound token game whose ordinary net does not serve.
    pub(crate) rewritten: Option<Arc<Rewritten>>,
    pub(crate) overlap: Option<Overlap>,
    /// The overlaps that could change the finding.
    pub(crate) verdict_caveat: Option<Caveat>,
}

/// Instances that are taken to wait, the game in which they do, and a net with every trace that
/// this may lose.
#[derive(Clone, Debug)]
pub(crate) struct Overlap {
    pub(crate) caveat: Caveat,
    pub(crate) game: ExtendedNet,
    pub(crate) doubtful: ExtendedNet,
}

impl Judgement {
    pub(crate) fn new(source: &Source, budget: Budget) -> Result<Self, Error> {
        let check = |net| wf2powl_decompose::check(net, budget).map_err(|e| source.error(e));
        let ordinary = source.ordinary().map(check).transpose()?;
        let mut judgement = Self {
            finding: match ordinary.as_ref().map(|check| &check.soundness) {
                Some(Soundness::Sound) => Finding::Sound,
                Some(Soundness::Faulty(fault)) => Finding::Faulty(fault.clone().into()),
                Some(Soundness::Undecided) | None => Finding::Undecided,
            },
            ordinary,
            rewritten: None,
            overlap: None,
            verdict_caveat: None,
        };
        // Of all that the ordinary net can show, only soundness carries over to the token game.
        if !source.is_judged_as_ordinary() && !matches!(judgement.finding, Finding::Sound) {
            match &source.content {
                Content::Extended(net, _) => {
                    super::net::judge(source, net, &mut judgement, budget)?
                }
                #[cfg(feature = "bpmn")]
                Content::Diagram(diagram, _) => {
                    super::diagram::judge(source, diagram, &mut judgement, budget)?
                }
                Content::Net(_) | Content::Model(..) => unreachable!("they have no token game"),
            }
        }
        Ok(judgement)
    }
}
