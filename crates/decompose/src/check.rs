//! Safeness and soundness, region by region.

use wf2powl_model::Model;
use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Budget, Soundness, soundness};

use crate::{Error, MixedRegion, regions};

/// What [`check`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// Whether the net is safe and sound, and if not, a run of it that shows why.
    pub soundness: Soundness,
    /// Whether transitions that share an input place share all of them.
    pub free_choice: bool,
    /// The regions that are neither a state machine nor an acyclic marked graph.
    pub regions: Vec<MixedRegion>,
}

impl Check {
    /// Whether the net converts without a fallback: it is safe, sound and, after the reductions,
    /// separable.
    pub fn is_separable(&self) -> bool {
        self.regions.is_empty()
    }
}

/// Decides whether a net is safe and sound. Only mixed regions need more than linear time.
///
/// # Errors
/// The net is nested deeper than a model may be.
pub fn check(net: &WorkflowNet, budget: Budget) -> Result<Check, Error> {
    let hybrid = regions::hybrid_model(net, true)?;
    Ok(Check {
        soundness: verdict(net, &hybrid, budget)?,
        free_choice: net.is_free_choice(),
        regions: MixedRegion::all_in(&hybrid, net),
    })
}

pub(crate) fn require_sound(
    net: &WorkflowNet,
    hybrid: &Model,
    budget: Budget,
) -> Result<(), Error> {
    match verdict(net, hybrid, budget)? {
        Soundness::Sound => Ok(()),
        Soundness::Faulty(fault) => Err(Error::Unsound(Box::new(fault))),
        _ => Err(Error::Undecided),
    }
}

/// The net is safe and sound iff the nets inside its hybrid model are.
fn verdict(net: &WorkflowNet, hybrid: &Model, budget: Budget) -> Result<Soundness, Error> {
    let mut verdict = Soundness::Sound;
    if !hybrid.is_hybrid() {
        return Ok(verdict);
    }
    MixedRegion::explain_all_in(hybrid, net);
    let _span = tracing::debug_span!("check").entered();
    for region in hybrid.nodes().filter_map(|node| node.net()) {
        match soundness(region, budget) {
            Soundness::Sound => {}
            // What kind of fault the region causes depends on what surrounds it.
            Soundness::Faulty(_) => {
                return match soundness(net, budget) {
                    Soundness::Sound => Err(Error::Internal("a sound net has a faulty region")),
                    diagnosis => Ok(diagnosis),
                };
            }
            undecided => {
                let limit = budget.max_states();
                tracing::debug!("the limit of {limit} states is hit while a region is checked");
                verdict = undecided;
            }
        }
    }
    Ok(verdict)
}
