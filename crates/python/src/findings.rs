//! The facade's answers, with nodes by name. Each becomes a `dict`.

use std::collections::HashMap;

use pyo3::prelude::*;
use wf2powl::{
    Budget, Decomposition, Diagnosis, Error, Fallback, LeftOut, MixedRegion, Phase, Process,
    Verified, Warning, WorkflowNet,
};

/// The kind, the elements and the message.
#[derive(Clone, FromPyObject, IntoPyObject)]
pub(crate) struct Caveat(String, Vec<String>, String);

impl Caveat {
    pub(crate) fn all<'a>(caveats: impl IntoIterator<Item = &'a wf2powl::Caveat>) -> Vec<Self> {
        let plain = |it: &wf2powl::Caveat| {
            Self(
                it.kind().name().to_owned(),
                it.elements().to_vec(),
                it.message().to_owned(),
            )
        };
        caveats.into_iter().map(plain).collect()
    }

    pub(crate) fn among<'a>(warnings: impl IntoIterator<Item = &'a Warning>) -> Vec<Self> {
        Self::all(warnings.into_iter().flat_map(Warning::caveats))
    }

    /// A kind of a later release is one of the reading.
    pub(crate) fn into_native(self) -> wf2powl::Caveat {
        use wf2powl::CaveatKind;
        let kind = CaveatKind::ALL.iter().find(|kind| kind.name() == self.0);
        wf2powl::Caveat::new(*kind.unwrap_or(&CaveatKind::Reading), self.2).about(self.1)
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Fault {
    kind: &'static str,
    message: String,
    witness: Vec<String>,
    trace: Vec<String>,
    places: Vec<String>,
    transitions: Vec<String>,
}

impl Fault {
    pub(crate) fn of(
        process: &Process,
        fault: &wf2powl::Fault,
        diagnosis: Option<&Diagnosis>,
    ) -> Self {
        if let Some(diagnosis) = diagnosis {
            return Self::of_diagram(process, fault, diagnosis);
        }
        let net = process.own_net();
        let involved = fault
            .transitions()
            .iter()
            .filter(|&&t| !net.is_auxiliary(t));
        Self {
            kind: fault.kind().name(),
            message: fault.to_string(),
            witness: process.witness(fault),
            trace: owned(fault.run().iter().filter_map(|&t| net.label(t))),
            places: ids(fault.places().iter().map(|&p| net.place_id(p))),
            transitions: ids(involved.map(|&t| net.transition_id(t))),
        }
    }

    fn of_diagram(process: &Process, fault: &wf2powl::Fault, diagnosis: &Diagnosis) -> Self {
        let net = process.own_net();
        let activities = net
            .transitions()
            .filter_map(|t| Some((net.transition_id(t), net.label(t)?)));
        let labels: HashMap<&str, &str> = activities.collect();
        let steps = diagnosis
            .run
            .iter()
            .filter(|step| step.phase == Phase::Happens);
        Self {
            kind: fault.kind().name(),
            message: fault.to_string(),
            witness: diagnosis.witness.clone(),
            trace: owned(steps.filter_map(|step| labels.get(&*step.node).copied())),
            places: ids(diagnosis.tokens.iter().map(|(id, _)| &**id)),
            transitions: diagnosis.culprits.clone(),
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Region {
    transitions: Vec<String>,
    activities: Vec<String>,
    crossings: Vec<String>,
    growth: usize,
}

impl Region {
    /// The regions that a conversion with this budget has found.
    pub(crate) fn of_conversion(
        process: &Process,
        regions: &[MixedRegion],
        budget: Budget,
    ) -> Result<Vec<Self>, Error> {
        if regions.is_empty() {
            return Ok(Vec::new());
        }
        Ok(Self::all(process.resolve(budget)?.net()?, regions))
    }

    fn all(net: &WorkflowNet, regions: &[MixedRegion]) -> Vec<Self> {
        let describe = |region: &MixedRegion| {
            let own = region.transitions.iter().filter(|&&t| !net.is_auxiliary(t));
            Self {
                transitions: ids(own.map(|&t| net.transition_id(t))),
                activities: region.activities.clone(),
                crossings: region.crossings.clone(),
                growth: region.growth,
            }
        };
        regions.iter().map(describe).collect()
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Verdict {
    status: &'static str,
    message: String,
    fault: Option<Fault>,
    is_free_choice: bool,
    is_separable: bool,
    regions: Vec<Region>,
    caveats: Vec<Caveat>,
    /// Those that the process did not have as it was read.
    warnings: Vec<String>,
}

impl Verdict {
    pub(crate) fn of(process: &Process, verdict: &wf2powl::Verdict<'_>) -> Self {
        let warnings = verdict.warnings();
        let found = warnings.iter().skip(process.warnings().len());
        Self {
            status: verdict.name(),
            message: verdict.to_string(),
            fault: (verdict.fault()).map(|fault| Fault::of(process, fault, verdict.diagnosis())),
            is_free_choice: verdict.is_free_choice(),
            is_separable: verdict.is_separable(),
            regions: verdict
                .net()
                .map_or_else(Vec::new, |net| Region::all(net, verdict.regions())),
            caveats: Caveat::among(&warnings),
            warnings: found.map(Warning::to_string).collect(),
        }
    }
}

/// How a model came about.
#[derive(IntoPyObject)]
pub(crate) struct Conversion {
    fallback: Option<&'static str>,
    announcement: Option<String>,
    regions: Vec<Region>,
    added_trace: Option<Vec<String>>,
    verified: Option<&'static str>,
    no_trace_lost: Option<&'static str>,
    verification: Option<String>,
    left_out: Option<String>,
    complete_runs: bool,
    caveats: Vec<Caveat>,
}

impl Conversion {
    pub(crate) fn of(
        result: &Decomposition,
        regions: Vec<Region>,
        check: Option<Verified>,
        left_out: Option<&LeftOut>,
    ) -> Self {
        let assurance = |check: Verified| check.assurance.name();
        Self {
            fallback: result.fallback.map(Fallback::name),
            announcement: result.announcement(),
            regions,
            added_trace: result.added_trace.clone(),
            verified: check.filter(|check| check.is_equality).map(assurance),
            no_trace_lost: check.map(assurance),
            verification: check.map(|check| check.to_string()),
            left_out: left_out.map(LeftOut::to_string),
            caveats: Caveat::all(&result.model.caveats()),
            complete_runs: left_out.is_some_and(LeftOut::has_stuck_runs),
        }
    }
}

pub(crate) fn owned<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    texts.into_iter().map(str::to_owned).collect()
}

/// Nodes that the user's file does not hold may have no id.
fn ids<'a>(ids: impl Iterator<Item = &'a str>) -> Vec<String> {
    owned(ids.filter(|id| !id.is_empty()))
}
