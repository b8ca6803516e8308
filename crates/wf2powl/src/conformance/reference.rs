//! What a log is aligned with: a POWL model if one is quickly found, and else the token game.

use wf2powl_complete::ExtendedNet;
use wf2powl_conform::TokenGame;
use wf2powl_decompose::{Decomposition, Fallback, Options};
use wf2powl_model::Model;
use wf2powl_verify::Budget;

use super::ConformOptions;
use crate::resolve::{Finding, Judgement, Resolved, Runs, refusal};
use crate::source::Content;
use crate::{Caveat, CaveatKind, Error, EventLog, Process, Remedy, Status, Warning};

/// The states of each search for a model that the alignments could do without.
const QUICK_STATES: usize = 10_000;
/// Such a model may have this many times the activities of the process, and so many more.
const QUICK_FACTOR: usize = 4;
const QUICK_GROWTH: usize = 300;
/// A fault would be a reason to refuse, so it is sought for longer than a model: with so many states,
/// or with this share of the budget if that is more.
const SHARE_FOR_A_FAULT: usize = 10;
const STATES_FOR_A_FAULT: usize = 100_000;

/// What a log is aligned with. The costs are the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A POWL model if a short search finds a small one, and else the token game. If that leaves a
    /// case undecided, the model is sought with the whole budget.
    #[default]
    Auto,
    /// A POWL model, however long it takes to find. Its figures are by sub-model.
    Model,
    /// The token game of the net or diagram. Its figures are by transition or task.
    TokenGame,
}

pub(super) struct Reference {
    /// For a token game, its list of activities.
    pub(super) model: Model,
    pub(super) game: Option<TokenGame>,
    pub(super) warnings: Vec<Warning>,
}

impl Reference {
    pub(super) fn choose(
        process: &Process,
        log: &EventLog,
        options: &ConformOptions,
    ) -> Result<Self, Error> {
        let (source, convert) = (process.source(), &options.convert);
        // Whoever picks a fallback or gives a model asks for that model.
        let has_chosen = convert.fallback != Fallback::Exact || source.model().is_some();
        match options.method {
            Method::Model => return Self::model(process, log, convert),
            Method::Auto if has_chosen => return Self::model(process, log, convert),
            Method::Auto | Method::TokenGame => {}
        }
        let size = source.labels().count();
        let max_size = QUICK_FACTOR * size + QUICK_GROWTH;
        let budget = Budget::states(convert.budget.max_states().min(QUICK_STATES + size));
        let resolved = process.resolve(budget)?;
        if let (true, Some(judgement)) = (resolved.is_refused_for_good(), &resolved.judgement) {
            return Err(refusal(source, judgement));
        }
        let mut quick = convert.clone().with_budget(budget);
        quick.max_growth = quick.max_growth.min(max_size);
        let is_small = match &resolved.runs {
            Runs::Ordinary => true,
            Runs::Rewritten(rewritten) => rewritten.net.transition_count() <= max_size,
            // That is an error, with a run that shows the fault.
            Runs::NoneCompletes(_) => resolved.rewritten().map(|_| false)?,
            Runs::Unbounded(_) | Runs::OutOfBudget => false,
        };
        let mut finding = resolved.judgement.as_ref().map(|it| it.finding.clone());
        if options.method == Method::Auto && is_small && !resolved.is_refused() {
            match convert_or_keep_nets(resolved, &quick) {
                Ok(converted) => return Self::of_model(resolved, converted, log),
                Err(error) if error.status() != Status::Undecided => return Err(error),
                Err(_) => {}
            }
        }
        if matches!(finding, None | Some(Finding::Undecided)) && !source.complete_runs {
            let all = convert.budget.max_states();
            let states = (STATES_FOR_A_FAULT + size)
                .max(all / SHARE_FOR_A_FAULT)
                .min(all);
            let judgement = Judgement::new(source, Budget::states(states))?;
            if matches!(judgement.finding, Finding::Faulty(_)) && !resolved.has_sound_pools {
                return Err(refusal(source, &judgement));
            }
            finding = Some(judgement.finding);
        }
        Self::of_token_game(resolved, finding.as_ref(), log)
    }

    pub(super) fn model(
        process: &Process,
        log: &EventLog,
        options: &Options,
    ) -> Result<Self, Error> {
        let resolved = process.resolve_for_model(options.budget)?;
        Self::of_model(&resolved, convert_or_keep_nets(&resolved, options)?, log)
    }

    fn of_model(
        resolved: &Resolved,
        converted: Decomposition,
        log: &EventLog,
    ) -> Result<Self, Error> {
        let mut model = converted.model;
        model.hide(|name| log.ignored.has(name));
        let mut warnings = Vec::from_iter(resolved.left_out()?.map(|it| it.warning().clone()));
        if converted.fallback == Some(Fallback::Approximate) {
            let text = "the model is an approximation with more traces, so costs may be too low";
            let caveat = Caveat::new(CaveatKind::Approximation, text);
            warnings.push(Warning::of(&resolved.source.name, caveat, None));
        }
        Ok(Self {
            model,
            game: None,
            warnings,
        })
    }

    fn of_token_game(
        resolved: &Resolved,
        finding: Option<&Finding>,
        log: &EventLog,
    ) -> Result<Self, Error> {
        let source = &*resolved.source;
        let mut net = match &source.content {
            Content::Extended(net, _) => ExtendedNet::clone(net),
            #[cfg(feature = "bpmn")]
            Content::Diagram(it, _) => it.game_of_runs().map_err(|_| resolved.out_of_budget())?,
            Content::Net(_) | Content::Model(..) => resolved.net()?.into(),
        };
        net.hide(|name| log.ignored.has(name));
        let game = TokenGame::new(net);
        let mut model = game.model().clone();
        #[cfg(feature = "bpmn")]
        if let Some(diagram) = source.diagram() {
            diagram.assign_performers(&mut model);
        }
        let mut caveats = resolved.caveats().to_vec();
        let mut warnings = Vec::from_iter(resolved.warnings().skip(source.warnings.len()).cloned());
        let is_said = caveats
            .iter()
            .any(|it| it.kind() == CaveatKind::IncompleteRuns);
        let text = match (finding, &resolved.runs) {
            (Some(Finding::Sound), _) | (_, Runs::Rewritten(_)) => None,
            (Some(Finding::Faulty(_)), _) => Some("it is not safe and sound"),
            _ => Some("a short search did not tell whether it is safe and sound"),
        };
        if let Some(text) = text.filter(|_| !is_said) {
            let text = format!("{text}; any runs that cannot complete are left out");
            let caveat = Caveat::new(CaveatKind::IncompleteRuns, text);
            caveats.push(caveat.clone());
            let may_be_refused =
                matches!(finding, Some(Finding::Undecided)) && !source.complete_runs;
            let remedy = may_be_refused.then_some(Remedy::MoreStates);
            warnings.push(Warning::of(&source.name, caveat, remedy));
        }
        model.metadata_mut().caveats = caveats;
        Ok(Self {
            model,
            game: Some(game),
            warnings,
        })
    }
}

/// Where the exact fallback passes its limits, the region is kept as a net.
fn convert_or_keep_nets(resolved: &Resolved, options: &Options) -> Result<Decomposition, Error> {
    let limits = [Remedy::MoreStatesOrFallback, Remedy::MoreGrowthOrFallback];
    match resolved.convert(options) {
        Err(error) if error.remedy().is_some_and(|it| limits.contains(&it)) => {
            resolved.convert(&options.clone().with_fallback(Fallback::Hybrid))
        }
        other => other,
    }
}
