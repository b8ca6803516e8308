//! Each net gets the right verdict, and each sound one a model of its language.

use anyhow::{Context, Result, ensure};
use wf2powl::{Assurance, Budget, Options, Status, Unnamed};

use super::checklist::Checklist;
use super::expected::{Net, Route, Verdict};
use super::separable::each_once;

const INVALID: &str = "invalid";
/// expected.tsv counts four nets with an arc of weight 0 as not sound. The reader refuses them.
const MOST_INVALID: usize = 4;

struct Converted<'a> {
    net: &'a Net<'a>,
    is_proved: bool,
    activities: usize,
    /// The model's activities for each of the net's.
    growth: f64,
}

/// `most_activities` bounds the models of the nets that need the fallback.
pub(super) fn check(list: &mut Checklist, nets: &[Net<'_>], most_activities: usize) {
    let verdicts = list.each("the verdict is the expected one", nets, verdict);
    let invalid = verdicts.iter().filter(|&&word| word == INVALID).count();
    list.note(&super::formats::tally(verdicts));
    if invalid > 0 {
        list.at_most("refused by the reader", invalid, MOST_INVALID);
    }

    let sound = nets.iter().filter(|net| net.row.verdict == Verdict::Sound);
    let claim = "sound nets convert and verify, direct ones with each activity once";
    let converted = list.each(claim, sound, convert);
    let proved = converted.iter().filter(|net| net.is_proved).count();
    list.at_least("proved", proved, converted.len());
    check_growth(list, converted, most_activities);
}

fn verdict(net: &Net<'_>) -> Result<&'static str> {
    let expected = net.row.verdict;
    let process = match net.file.read(Unnamed::Auto) {
        Err(_) if expected == Verdict::NotSound => return Ok(INVALID),
        read => read?,
    };
    let found = process.check(Budget::default())?;
    let agrees = match found.failure() {
        None => expected != Verdict::NotSound,
        Some(Status::Unsound | Status::Unsafe) => expected != Verdict::Sound,
        Some(_) => false,
    };
    ensure!(agrees, "expected {expected:?}, found {found}");
    if let Some(fault) = found.fault() {
        let replayed = process
            .workflow_net()
            .context("it is no workflow net")?
            .replay(fault.run());
        ensure!(replayed.is_ok(), "the witness is no run: {fault}");
        let refusal = process.convert(&Options::default()).err();
        let status = refusal.map(|error| error.status());
        ensure!(status == found.failure(), "convert ends with {status:?}");
    }
    Ok(found.name())
}

fn convert<'a>(net: &'a Net<'a>) -> Result<Converted<'a>> {
    let process = net.file.read(Unnamed::Auto)?;
    let mut result = process.convert(&Options::default())?;
    let nested = process.verify(&result, Budget::default())?;
    result.model = result.model.flatten();
    let flat = process.verify(&result, Budget::default())?;
    let is_exact = !result.model.is_hybrid() && !result.model.is_approximate();
    ensure!(is_exact, "the model is not plain and exact");
    let own = process.workflow_net().context("it is no workflow net")?;
    if net.row.route == Some(Route::Direct) {
        each_once(own, &result.model)?;
    }
    let activities = result.model.activity_count();
    let visible = own.transitions().filter_map(|t| own.label(t)).count();
    Ok(Converted {
        net,
        is_proved: [nested, flat]
            .iter()
            .all(|v| v.assurance == Assurance::Proved),
        activities,
        growth: activities as f64 / visible.max(1) as f64,
    })
}

fn check_growth(list: &mut Checklist, mut nets: Vec<Converted<'_>>, most_activities: usize) {
    nets.retain(|converted| converted.net.row.route == Some(Route::Fallback));
    nets.sort_by(|a, b| a.growth.total_cmp(&b.growth));
    let Some(worst) = nets.last() else { return };
    let baseline = nets.iter().filter_map(|c| c.net.row.baseline_activities);
    list.at_most(
        &format!("activities for {} fallback nets", nets.len()),
        nets.iter().map(|converted| converted.activities).sum(),
        most_activities.min(baseline.sum::<usize>().saturating_sub(1)),
    );
    let median = (nets[(nets.len() - 1) / 2].growth + nets[nets.len() / 2].growth) / 2.0;
    list.note(&format!(
        "growth: median {median:.2} times, worst {:.2} times ({})",
        worst.growth, worst.net.file.name
    ));
}
