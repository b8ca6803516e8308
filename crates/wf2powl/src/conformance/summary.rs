//! The result of a check, for people.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};

use wf2powl_conform::{Deviation, MoveKind};
use wf2powl_xml::quoted;

use super::report::ConformanceReport;
use crate::words::{counted, grouped, list_all};

const SHOWN_DEVIATIONS: usize = 10;
const SHOWN_STOPS: usize = 5;

impl Display for ConformanceReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let result = self.conformance();
        self.log.write_head(f)?;
        if result.cases() == 0 {
            return Ok(());
        }
        let fitting = result.fitting_cases();
        let percent = 100.0 * rounded(fitting as f64 / result.cases() as f64, 3);
        let cases = counted(result.cases(), "case", "cases");
        writeln!(
            f,
            "fitting      {} of {cases} ({percent:.1}%)",
            grouped(fitting as u64)
        )?;
        if result.unfinished_cases() > 0 {
            let cases = counted(result.unfinished_cases(), "case", "cases");
            let outcome = if self.options.prefix {
                "among the fitting ones"
            } else {
                "which would fit as prefixes"
            };
            writeln!(f, "unfinished   {cases}, {outcome}")?;
        }
        if result.undecided_cases() > 0 {
            let cases = counted(result.undecided_cases(), "case", "cases");
            writeln!(f, "undecided    {cases}, left out of what follows")?;
        }
        let measure = |value: Option<f64>| match value {
            Some(value) => format!("{:.4}", rounded(value, 4)),
            None => "undecided".to_owned(),
        };
        writeln!(f, "cost         {}", grouped(result.cost()))?;
        writeln!(f, "fitness      {}", measure(result.fitness()))?;
        if self.options.precision {
            writeln!(f, "precision    {}", measure(result.precision()))?;
        }
        self.write_deviations(f)?;
        self.write_unfinished(f)?;
        self.write_unmatched_labels(f)
    }
}

impl ConformanceReport {
    fn write_unfinished(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut stops = BTreeMap::new();
        for variant in self.log.log().variants() {
            let alignment = self.conformance.alignment(variant.id());
            if alignment.and_then(|it| it.is_unfinished()) == Some(true) {
                *stops.entry(variant.labels().last()).or_insert(0) += variant.case_count();
            }
        }
        let mut stops = Vec::from_iter(stops);
        stops.sort_by_key(|&(_, cases)| Reverse(cases));
        if !stops.is_empty() {
            writeln!(f, "\nunfinished cases")?;
        }
        for &(last, cases) in stops.iter().take(SHOWN_STOPS) {
            match last.map(quoted) {
                Some(last) => writeln!(f, "  {} after {last}", counted(cases, "stops", "stop"))?,
                None => writeln!(f, "  {} no event", counted(cases, "has", "have"))?,
            }
        }
        let others: usize = stops.iter().skip(SHOWN_STOPS).map(|it| it.1).sum();
        if others > 0 {
            writeln!(f, "  and {} elsewhere", counted(others, "stops", "stop"))?;
        }
        Ok(())
    }

    fn write_unmatched_labels(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let unmatched = self.unmatched_labels();
        if !unmatched.log.is_empty() || !unmatched.model.is_empty() {
            writeln!(f, "\nunmatched labels")?;
        }
        for (side, labels) in [("log", unmatched.log), ("model", unmatched.model)] {
            if !labels.is_empty() {
                writeln!(f, "  only in the {side}: {}", list_all(labels))?;
            }
        }
        Ok(())
    }

    fn write_deviations(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let deviations = self.deviations();
        if deviations.is_empty() {
            return Ok(());
        }
        let in_model: BTreeSet<&str> = self.model.nodes().filter_map(|node| node.label()).collect();
        let of_unfinished = self.unfinished_deviations();
        writeln!(f, "\ncommonest deviations")?;
        for deviation in deviations.iter().take(SHOWN_DEVIATIONS) {
            let Deviation {
                kind,
                activity,
                cases,
                moves,
                ..
            } = deviation;
            let verb = if *kind == MoveKind::Model {
                "skipped"
            } else {
                "inserted"
            };
            write!(
                f,
                "  {} is {verb} in {}",
                quoted(activity),
                counted(*cases, "case", "cases")
            )?;
            let is_same = |it: &&Deviation| (&it.kind, &it.activity) == (kind, activity);
            match of_unfinished.iter().find(is_same) {
                Some(part) if part.cases == *cases => write!(f, ", only where unfinished")?,
                Some(part) => write!(f, ", {} of them unfinished", grouped(part.cases as u64))?,
                None => {}
            }
            if moves > cases {
                write!(f, ", {} times in all", grouped(*moves as u64))?;
            }
            if !in_model.contains(activity.as_str()) {
                write!(f, " (the model has no such activity)")?;
            } else if self.log.log().find_activity(activity).is_none() {
                write!(f, " (the log never has it)")?;
            }
            writeln!(f)?;
        }
        if deviations.len() > SHOWN_DEVIATIONS {
            writeln!(f, "  and {} more", deviations.len() - SHOWN_DEVIATIONS)?;
        }
        Ok(())
    }
}

/// A share to that many decimals, but never to 0 or 1 unless it is exactly that.
fn rounded(share: f64, decimals: i32) -> f64 {
    let step = 0.1_f64.powi(decimals);
    if share <= 0.0 || share >= 1.0 {
        return share;
    }
    share.clamp(step, 1.0 - step)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_perfect_fit_is_shown_as_one() {
        let shown = [0.0, 1e-9, 0.5, 0.999_999, 1.0]
            .map(|share| format!("{:.4}", super::rounded(share, 4)));
        assert_eq!(shown, ["0.0000", "0.0001", "0.5000", "0.9999", "1.0000"]);
    }
}
