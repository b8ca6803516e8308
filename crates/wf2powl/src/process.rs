//! The handle on a process, through which every question is asked.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock, OnceLock};

use memo_map::MemoMap;
use wf2powl_complete::ExtendedNet;
use wf2powl_decompose::{Decomposition, Options};
use wf2powl_model::Model;
use wf2powl_net::{CaveatKind, PetriNet, WorkflowNet};
use wf2powl_verify::{Budget, Comparison, Fault, extended};

use crate::error::{Error, Status};
use crate::resolve::{Judgement, LeftOut, Resolved};
use crate::source::{Content, Source};
use crate::verdict::Verdict;
use crate::verify::Verified;
use crate::warning::Warning;

/// What the methods that cannot fail return for a process that has no such net.
static NO_NET: LazyLock<WorkflowNet> = LazyLock::new(extended::net_without_traces);

/// A net, a diagram or a POWL model, from a file or from code. Every question can be asked of each,
/// and no answer depends on an earlier one, but for that of the deprecated [`net`](Self::net).
#[derive(Clone, Debug)]
pub struct Process {
    source: Arc<Source>,
    /// What each budget has resolved it to, by its number of states.
    resolved: MemoMap<usize, Resolved>,
}

impl Process {
    /// The name of its file, as messages give it; empty if it has none.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The diagram, if it was read from BPMN.
    #[cfg(feature = "bpmn")]
    pub fn diagram(&self) -> Option<&wf2powl_bpmn::Diagram> {
        self.source.diagram()
    }

    /// The model, if it was given as one.
    pub fn model(&self) -> Option<&Model> {
        self.source.model()
    }

    /// The workflow net, if it was given as one, or the net of a model. Any other process gets one
    /// by [`resolve`](Self::resolve).
    pub fn workflow_net(&self) -> Option<&WorkflowNet> {
        (self.source.ordinary()).filter(|_| self.source.is_judged_as_ordinary())
    }

    /// The labels of its activities.
    pub fn activities(&self) -> BTreeSet<&str> {
        self.source.labels().collect()
    }

    /// What its reader had to say. [`Resolved::warnings`] adds what only a search can find.
    pub fn warnings(&self) -> &[Warning] {
        &self.source.warnings
    }

    /// Lets [`convert`](Self::convert) take a net or diagram that is unsafe or unsound, as
    /// [`ReadOptions::complete_runs`](crate::ReadOptions::complete_runs) does for a file. The model
    /// has exactly the traces of the runs that complete, and [`left_out`](Self::left_out) says what
    /// is missing. [`check`](Self::check) still shows the fault.
    ///
    /// ```
    /// use wf2powl::{Budget, Options, Process, ReadOptions};
    ///
    /// // After "Reject", "Ship" waits for ever for a packed order.
    /// let file = br#"<pnml><net id="n">
    ///   <place id="start"/> <place id="paid"/> <place id="packed"/> <place id="end"/>
    ///   <transition id="Accept"/> <transition id="Reject"/> <transition id="Ship"/>
    ///   <arc source="start" target="Accept"/> <arc source="start" target="Reject"/>
    ///   <arc source="Accept" target="paid"/> <arc source="Accept" target="packed"/>
    ///   <arc source="Reject" target="paid"/> <arc source="paid" target="Ship"/>
    ///   <arc source="packed" target="Ship"/> <arc source="Ship" target="end"/>
    /// </net></pnml>"#;
    /// let mut process = Process::from_bytes(file, "order.pnml", &ReadOptions::default())?;
    /// assert!(process.convert(&Options::default()).is_err());
    ///
    /// process.keep_complete_runs();
    /// let model = process.convert(&Options::default())?.model;
    /// assert_eq!(model.to_string(), "sequence\n  Accept\n  Ship\n");
    /// assert!(process.left_out(Budget::default())?.is_some_and(|left| left.has_stuck_runs()));
    /// # Ok::<(), wf2powl::Error>(())
    /// ```
    pub fn keep_complete_runs(&mut self) {
        self.source_mut().complete_runs = true;
    }

    /// Finds out which net has its traces, and what that rests on. A second call with the same
    /// budget takes no time. A fault or a budget that runs out is part of the result.
    ///
    /// # Errors
    /// The process is past a limit of size or nesting.
    pub fn resolve(&self, budget: Budget) -> Result<&Resolved, Error> {
        let resolve = || Resolved::new(&self.source, budget, false);
        (self.resolved).get_or_try_insert(&budget.max_states(), resolve)
    }

    /// The same, without the searches that a conversion has no use for: a process that it would
    /// refuse is an error, and a workflow net is checked only as it is decomposed.
    pub(crate) fn resolve_for_model(&self, budget: Budget) -> Result<Cow<'_, Resolved>, Error> {
        if self.source.converts_as_it_is() {
            return Ok(Cow::Owned(Resolved::as_it_is(&self.source, budget)));
        }
        let resolve = || Resolved::new(&self.source, budget, true);
        let resolved = (self.resolved).get_or_try_insert(&budget.max_states(), resolve);
        resolved.map(Cow::Borrowed)
    }

    /// Decides whether the process is safe and sound. A fault is an answer, not an error.
    ///
    /// # Errors
    /// The net is nested deeper than a model may be.
    pub fn check(&self, budget: Budget) -> Result<Verdict<'_>, Error> {
        let judgement = Judgement::new(&self.source, budget)?;
        Verdict::new(&self.source, Cow::Owned(judgement), budget)
    }

    /// The POWL 2.0 model, with the [caveats](Model::caveats) that it rests on. A process that is a
    /// plain model already is only simplified, so it keeps its attributes.
    ///
    /// # Errors
    /// The net is not safe and sound, needs a fallback that is off, or passes a limit. With
    /// [`keep_complete_runs`](Self::keep_complete_runs) a fault is an error only if no run
    /// completes, or tokens pile up without end on runs that do.
    pub fn convert(&self, options: &Options) -> Result<Decomposition, Error> {
        self.resolve_for_model(options.budget)?.convert(options)
    }

    /// Compares the language of a result with this process's own, as [`Resolved::verify`] does.
    ///
    /// # Errors
    /// As there.
    pub fn verify(&self, result: &Decomposition, budget: Budget) -> Result<Verified, Error> {
        if self.source.converts_as_it_is() {
            return Resolved::as_it_is(&self.source, budget).verify(result);
        }
        self.resolve(budget)?.verify(result)
    }

    /// What its model lacks, if anything. After a conversion with this budget, it takes no time.
    ///
    /// # Errors
    /// The complete runs have no net within the budget, or none at all.
    pub fn left_out(&self, budget: Budget) -> Result<Option<&LeftOut>, Error> {
        if self.source.converts_as_it_is() {
            return Ok(None);
        }
        self.resolve(budget)?.left_out()
    }

    /// Whether two processes have the same traces. Neither need be sound. The answer is
    /// [`Comparison::UNDECIDED`] wherever [`Resolved::compare`] has an error, which says why.
    ///
    /// # Panics
    /// Only where another call would end with [`Status::Internal`], which is a bug.
    pub fn compare(&self, other: &Self, budget: Budget) -> Comparison {
        let compare = || self.resolve(budget)?.compare(other.resolve(budget)?);
        compare().unwrap_or_else(|error| {
            assert!(error.status() != Status::Internal, "{error}");
            Comparison::UNDECIDED
        })
    }

    /// Whether some complete run has this trace.
    ///
    /// # Errors
    /// As for [`Resolved::accepts`].
    pub fn accepts(&self, trace: &[&str], budget: Budget) -> Result<bool, Error> {
        self.resolve(budget)?.accepts(trace)
    }

    /// The traces, shortest first. If the budget runs out, an error is the last item.
    pub fn traces(&self, budget: Budget) -> impl Iterator<Item = Result<Vec<&str>, Error>> {
        let (traces, error) = match self.resolve(budget) {
            Ok(resolved) => (Some(resolved.traces()), None),
            Err(error) => (None, Some(Err(error))),
        };
        traces.into_iter().flatten().chain(error)
    }

    /// [`Resolved::net`] for the default budget. Where that is an error, this is the net that a
    /// larger budget has found, or else the ordinary net, or else one in which no run completes.
    #[deprecated = "it cannot say that there is no net; use `workflow_net` or `resolve(budget)?.net()`"]
    pub fn net(&self) -> &WorkflowNet {
        if let Some(net) = self.workflow_net() {
            return net;
        }
        let ordinary = self.source.ordinary();
        let by_default = self.resolve(Budget::default()).ok();
        if let (Some(true), Some(net)) = (by_default.map(Resolved::is_refused), ordinary) {
            return net;
        }
        let mut all = Vec::from_iter(self.resolved.iter());
        all.sort_by_key(|&(&states, _)| (states < Budget::default().max_states(), states));
        let found = all
            .into_iter()
            .find_map(|(_, resolved)| resolved.net().ok());
        found.or(ordinary).unwrap_or(&NO_NET)
    }

    /// The net that faults refer to: a workflow net itself, or the net of a model, and otherwise the
    /// nodes and ordinary arcs of the process's own token game. It takes no search. A diagram whose
    /// game is too large has no fault that refers to a net, and gets one without activities.
    pub fn own_net(&self) -> &PetriNet {
        self.source.own_net().unwrap_or(&NO_NET)
    }

    /// The run of one of its faults as the ids in the user's file, without the steps that a reader
    /// added.
    pub fn witness(&self, fault: &Fault) -> Vec<String> {
        if let Some(witness) = fault.witness() {
            return witness.to_vec();
        }
        let net = self.own_net();
        let steps = fault.run().iter().filter(|&&t| !net.is_auxiliary(t));
        let ids = steps
            .map(|&t| net.transition_id(t))
            .filter(|id| !id.is_empty());
        ids.map(str::to_owned).collect()
    }

    pub(crate) fn of(content: Content, warnings: Vec<Warning>) -> Self {
        let source = Source {
            name: String::new(),
            content,
            warnings,
            complete_runs: false,
        };
        Self {
            source: Arc::new(source),
            resolved: MemoMap::new(),
        }
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// Whatever changes the source outdates all that was resolved from it.
    pub(crate) fn source_mut(&mut self) -> &mut Source {
        self.resolved.clear();
        Arc::make_mut(&mut self.source)
    }
}

/// It converts if it is safe and sound by its own token game, and otherwise after
/// [`Process::keep_complete_runs`].
impl From<ExtendedNet> for Process {
    fn from(net: ExtendedNet) -> Self {
        Self::of(Content::Extended(Box::new(net), None), Vec::new())
    }
}

impl From<WorkflowNet> for Process {
    fn from(net: WorkflowNet) -> Self {
        Self::of(Content::Net(net), Vec::new())
    }
}

/// The caveats of the model become its warnings.
impl From<Model> for Process {
    fn from(model: Model) -> Self {
        let caveats = model.caveats().into_iter();
        let caveats = caveats.filter(|caveat| caveat.kind() != CaveatKind::Approximation);
        let warnings = caveats
            .map(|caveat| Warning::of("", caveat, None))
            .collect();
        Self::of(Content::Model(Box::new(model), OnceLock::new()), warnings)
    }
}
