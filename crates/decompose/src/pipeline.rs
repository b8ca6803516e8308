//! From a workflow net to its finished model.

use wf2powl_model::{MAX_DEPTH, Model, ModelError};
use wf2powl_net::{TransitionId, WorkflowNet};
use wf2powl_verify::{Comparison, Side, compare};

use crate::check::require_sound;
use crate::{Error, Fallback, MixedRegion, Options, Strategy, fallback, paper, regions};

/// A model, and how it relates to its net.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decomposition {
    /// The model. It has exactly the net's language, unless the fallback was
    /// [`Approximate`](Fallback::Approximate).
    pub model: Model,
    /// The fallback that was used, if one was needed.
    pub fallback: Option<Fallback>,
    /// The regions that it was used on, inner ones first.
    pub regions: Vec<MixedRegion>,
    /// A trace that an approximation has and the net has not, if one was found.
    pub added_trace: Option<Vec<String>>,
}

impl Decomposition {
    /// Lets leaves and regions refer to the transitions that those of the decomposed `net` are
    /// copies of, which `originals` has for each. The copies then count as growth.
    ///
    /// # Panics
    /// The result is not that of `net`, or `originals` is too short.
    pub fn trace_back(&mut self, net: &WorkflowNet, originals: &[Option<TransitionId>]) {
        let stands_for = |copy: TransitionId| originals[copy.index()];
        self.model.trace_back(stands_for);
        for region in &mut self.regions {
            let mut transitions: Vec<_> = (region.transitions.iter())
                .filter_map(|&copy| Some((stands_for(copy)?, net.label(copy))))
                .collect();
            transitions.sort_unstable();
            transitions.dedup();
            // A place of the net is none of the original's.
            region.crossing_places.clear();
            let copies = region.activities.len();
            let labels = transitions.iter().filter_map(|&(_, label)| label);
            region.activities = labels.map(str::to_owned).collect();
            region.transitions = transitions.iter().map(|&(t, _)| t).collect();
            region.growth += copies.saturating_sub(region.activities.len());
        }
    }

    /// One line on the fallback that was used, if any: where, and at what price.
    pub fn announcement(&self) -> Option<String> {
        let largest = self
            .regions
            .iter()
            .max_by_key(|r| (r.growth, r.activities.len()))?;
        let place = match self.regions.len() {
            1 => largest.to_string(),
            count => format!("{count} regions, above all {largest}"),
        };
        let activities = self.model.activity_count();
        let growth: usize = self.regions.iter().map(|region| region.growth).sum();
        let price = match (self.fallback?, &self.added_trace) {
            (Fallback::Exact, _) if growth == 0 => "no activity is added".to_owned(),
            (Fallback::Exact, _) => {
                let before = activities.saturating_sub(growth);
                format!("the model has {activities} activities for the net's {before} (+{growth})")
            }
            (Fallback::Hybrid, _) => {
                "the model holds a net, so it is not plain POWL 2.0".to_owned()
            }
            (_, Some(trace)) => format!("the approximation adds traces, such as {trace:?}"),
            (_, None) => "the approximation loses no trace, and no added one was found".to_owned(),
        };
        Some(format!(
            "not separable, so the {} fallback is used on {place}; {price}",
            self.fallback?.name()
        ))
    }
}

/// A model that needed no fallback.
impl From<Model> for Decomposition {
    fn from(model: Model) -> Self {
        Self {
            model,
            fallback: None,
            regions: Vec::new(),
            added_trace: None,
        }
    }
}

/// Converts a safe and sound net, and refuses any other with a run that shows why.
///
/// # Errors
/// See [`Error`].
pub fn decompose(net: &WorkflowNet, options: &Options) -> Result<Decomposition, Error> {
    let mut model = regions::hybrid_model(net, options.preprocess)?;
    require_sound(net, &model, options.budget)?;
    if options.strategy == Strategy::Paper {
        model = paper::hybrid_model(net, options.preprocess, &mut |builder, piece| {
            regions::hierarchy(builder, &piece.net, &piece.children, options.preprocess)
        })?;
    }

    let fallback = model.is_hybrid().then_some(options.fallback);
    let mut regions = fallback.map_or_else(Vec::new, |_| MixedRegion::all_in(&model, net));
    match fallback {
        None | Some(Fallback::Hybrid) => {}
        Some(Fallback::Fail) => return Err(Error::NotSeparable(regions)),
        Some(_) => model = fallback::replace_nets(&model, net, &mut regions, options)?,
    }
    if options.simplify {
        model = model.simplify();
    }
    if model.depth() > MAX_DEPTH {
        return Err(ModelError::TooDeep.into());
    }
    model.metadata_mut().name = net.name().map(str::to_owned);

    let is_approximate = fallback == Some(Fallback::Approximate);
    let added_trace = match is_approximate.then(|| compare(net, &model.to_net(), options.budget)) {
        Some(Comparison::Different {
            accepted_by: Side::A,
            ..
        }) => {
            return Err(Error::Internal("an approximation loses a trace"));
        }
        Some(Comparison::Different { trace, .. }) => Some(trace),
        _ => None,
    };
    Ok(Decomposition {
        model,
        fallback,
        regions,
        added_trace,
    })
}
