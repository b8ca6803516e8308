//! The paper's results table with our figures in it, and a CSV row for each net.

use anyhow::Result;
use clap::ValueEnum;

use super::experiment::{Dataset, Experiment, Series};
use super::sap;
use crate::peers::{Attempt, Notation, Outcome};
use crate::table::{Table, count, figure};

/// The paper's table: its number of nets, and for each notation the mean and the longest time in
/// seconds, and the failures.
fn published(dataset: Dataset) -> (usize, [(&'static str, &'static str, usize); 3]) {
    match dataset {
        Dataset::Trees => (
            1_000,
            [
                ("14.65", "125.67", 0),
                ("0.30", "2.48", 0),
                ("0.22", "1.48", 0),
            ],
        ),
        Dataset::Benchmark => (
            1_493,
            [
                ("0.02", "0.54", 112),
                ("0.01", "0.36", 27),
                ("0.004", "0.05", 0),
            ],
        ),
    }
}

/// `rebuilt` counts the nets of Experiment 2 that were made from EPCs, before any sampling.
pub(super) fn summary(experiments: &[Experiment], rebuilt: usize) -> String {
    let mut sections = Vec::from_iter(experiments.iter().map(section));
    if rebuilt > 0 {
        sections.push(format!(
            "The SAP R/3 nets of Experiment 2 are {} rebuilt, not the published {}.\n{}\n",
            count(rebuilt),
            sap::PUBLISHED_NETS,
            sap::RULE
        ));
    }
    sections.join("\n")
}

fn section(experiment: &Experiment) -> String {
    let (paper_nets, paper_rows) = published(experiment.dataset);
    let mut table = Table::new(
        &["Converter", "Program"],
        &["Avg time (s)", "Max time (s)", "Failures", "Success rate"],
    );
    for (&notation, (mean, max, failures)) in Notation::value_variants().iter().zip(paper_rows) {
        let names = [notation.name(), "as published"].map(str::to_owned);
        let cells = [
            names,
            [mean, max].map(str::to_owned),
            rate(failures, paper_nets),
        ];
        table.row(cells.concat());
        for series in experiment.series.iter().filter(|s| s.notation == notation) {
            table.row(row(series));
        }
    }
    let sizes = experiment.nets.iter().filter_map(|net| net.size);
    let (places, transitions): (Vec<_>, Vec<_>) = sizes.unzip();
    let (seen, paper_nets) = (count(experiment.nets.len()), count(paper_nets));
    let nets = match experiment.dataset {
        Dataset::Trees => format!("{seen} generated nets (the paper: {paper_nets})"),
        Dataset::Benchmark => format!("{seen} nets seen (the paper's benchmark: {paper_nets})"),
    };
    let (name, transitions, places) = (
        experiment.dataset.name(),
        range(&transitions),
        range(&places),
    );
    format!("{name}: {nets}, with {transitions} transitions and {places} places\n\n{table}")
}

fn row(series: &Series) -> Vec<String> {
    let seconds = Vec::from_iter(series.attempts.iter().filter_map(|attempt| attempt.seconds));
    let is_late = |attempt: &&Attempt| attempt.outcome == Outcome::TimedOut;
    let late = series.attempts.iter().filter(is_late).count();
    let times = match seconds.iter().copied().reduce(f64::max) {
        None => ["-".to_owned(), "-".to_owned()],
        Some(max) => [seconds.iter().sum::<f64>() / seconds.len() as f64, max]
            .map(|time| format!("{}{}", if late > 0 { "> " } else { "" }, figure(time))),
    };
    let nets = series.attempts.len();
    let mut failures = rate(nets - series.converted(), nets);
    if late > 0 {
        failures[0] = format!("({} timed out) {}", count(late), failures[0]);
    }
    [[String::new(), series.program.clone()], times, failures].concat()
}

fn rate(failures: usize, nets: usize) -> [String; 2] {
    let percent = 100.0 * (nets - failures) as f64 / nets as f64;
    [
        format!("{} / {}", count(failures), count(nets)),
        // Rounding must not hide a failure.
        format!(
            "{:.1}%",
            if failures > 0 {
                percent.min(99.9)
            } else {
                percent
            }
        ),
    ]
}

fn range(numbers: &[usize]) -> String {
    match (numbers.iter().min(), numbers.iter().max()) {
        (Some(&least), Some(&most)) => format!("{} to {}", count(least), count(most)),
        _ => "no".to_owned(),
    }
}

pub(super) fn csv(experiments: &[Experiment]) -> Result<Vec<u8>> {
    let mut out = csv::Writer::from_writer(Vec::new());
    let mut head = Vec::from(["experiment", "net", "places", "transitions"].map(str::to_owned));
    for series in experiments.iter().take(1).flat_map(|first| &first.series) {
        let name = format!("{:?}_{}", series.notation, series.column);
        head.extend(["outcome", "seconds"].map(|field| format!("{name}_{field}").to_lowercase()));
    }
    out.write_record(head)?;
    for experiment in experiments {
        for (index, net) in experiment.nets.iter().enumerate() {
            let attempts = experiment
                .series
                .iter()
                .map(|series| series.attempts[index]);
            let attempts =
                Vec::from_iter(attempts.map(|a| (a.outcome, a.seconds.map(|s| s as f32))));
            let number = experiment.dataset as u8 + 1;
            out.serialize((number, &net.name, net.size.unzip(), attempts))?;
        }
    }
    Ok(out.into_inner()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::experiment::tests::example;

    #[test]
    fn the_table_and_the_rows_say_what_was_seen() {
        let mut experiment = example();
        for attempt in experiment.series.iter_mut().flat_map(|s| &mut s.attempts) {
            attempt.seconds = attempt.seconds.map(|_| 0.5);
        }
        experiment.series[0].attempts[1].outcome = Outcome::TimedOut;
        let experiments = [experiment];

        let text = Vec::from_iter(summary(&experiments, 2).split_whitespace()).join(" ");
        for part in [
            "Experiment 2: 5 nets seen (the paper's benchmark: 1,493), with 2 to 6 transitions",
            "| Process tree | as published | 0.02 | 0.54 | 112 / 1,493 | 92.5% |",
            "| | wf2powl | > 0.500 | > 0.500 | (1 timed out) 4 / 5 | 20.0% |",
            "| | wf2powl, the paper's Algorithms 1 to 3 | 0.500 | 0.500 | 2 / 5 | 60.0% |",
            "are 2 rebuilt, not the published 493. The rule:",
        ] {
            assert!(text.contains(part), "{part} is not in {text}");
        }

        let rows = String::from_utf8(csv(&experiments).unwrap()).unwrap();
        let rows = Vec::from_iter(rows.lines());
        assert!(rows[0].ends_with(
            ",powl2_wf2powl_seconds,powl2_wf2powl_paper_outcome,powl2_wf2powl_paper_seconds"
        ));
        assert_eq!(
            rows[3],
            r#"2,"net, 2",4,5,failed,0.5,failed,0.5,converted,0.5,converted,0.5"#
        );
        assert_eq!(
            rows[5..],
            [r#"2,"net, 4",,,failed,,failed,,failed,,failed,"#]
        );
    }
}
