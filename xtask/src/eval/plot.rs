//! Time against size as an SVG scatter plot, with a panel for each experiment.

use quick_xml::escape::escape;

use super::experiment::{Experiment, Series};
use crate::peers::Outcome;

const MARGIN: f64 = 70.0;
const PANEL: f64 = 400.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = TOP + 360.0;
const LEGEND_LINE: f64 = 20.0;
/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [&str; 7] = [
    "#e69f00", "#009e73", "#0072b2", "#cc79a7", "#d55e00", "#000000", "#56b4e9",
];

pub(super) fn svg(experiments: &[Experiment]) -> String {
    let series = experiments.first().map_or(&[][..], |first| &first.series);
    let width = (MARGIN + PANEL + 20.0) * experiments.len() as f64;
    let height = BOTTOM + 70.0 + LEGEND_LINE * (series.len() + 1).div_ceil(2) as f64;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
        ),
        "<title>Conversion time against the number of transitions</title>".to_owned(),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
    ];
    let decades = Decades::of(experiments);
    for (index, experiment) in experiments.iter().enumerate() {
        let left = MARGIN + (MARGIN + PANEL + 20.0) * index as f64;
        panel(&mut parts, experiment, left, &decades);
    }
    legend(&mut parts, experiments, series);
    parts.push("</svg>\n".to_owned());
    parts.join("\n")
}

/// The time axis, from one power of ten to another.
struct Decades(i32, i32);

impl Decades {
    fn of(experiments: &[Experiment]) -> Self {
        let attempts = experiments
            .iter()
            .flat_map(|e| &e.series)
            .flat_map(|s| &s.attempts);
        let powers = attempts.filter_map(|a| Some(a.seconds?.max(1e-9).log10().floor() as i32));
        Self(
            powers.clone().min().unwrap_or(0),
            powers.max().unwrap_or(0) + 1,
        )
    }

    fn y(&self, power: f64) -> f64 {
        let share = (power - f64::from(self.0)) / f64::from(self.1 - self.0);
        BOTTOM - (BOTTOM - TOP) * share.max(0.0)
    }
}

fn panel(parts: &mut Vec<String>, experiment: &Experiment, left: f64, decades: &Decades) {
    let sizes = experiment
        .nets
        .iter()
        .map(|net| net.size.map(|size| size.1));
    let largest = sizes.clone().flatten().max().unwrap_or(1);
    let step = tick_step(largest);
    let end = largest.next_multiple_of(step);
    let x = |transitions: usize| left + PANEL * transitions as f64 / end as f64;

    for power in decades.0..=decades.1 {
        let y = decades.y(f64::from(power));
        parts.push(format!(
            r##"<path d="M{left} {y:.1}h{PANEL}" stroke="#ddd"/>"##
        ));
        parts.push(text(left - 8.0, y + 4.0, "end", &duration(power)));
    }
    for tick in (0..=end).step_by(step) {
        parts.push(format!(
            r##"<path d="M{:.1} {TOP}V{BOTTOM}" stroke="#ddd"/>"##,
            x(tick)
        ));
        parts.push(text(x(tick), BOTTOM + 18.0, "middle", &tick.to_string()));
    }
    let (middle, nets) = (
        left + PANEL / 2.0,
        crate::table::count(experiment.nets.len()),
    );
    let title = format!(
        "{}: time to convert each of {nets} nets",
        experiment.dataset.name()
    );
    parts.push(text(middle, TOP - 16.0, "middle", &title));
    parts.push(text(middle, BOTTOM + 36.0, "middle", "transitions"));

    for (series, colour) in experiment.series.iter().zip(COLOURS.iter().cycle()) {
        parts.push(format!(
            r#"<g fill="{colour}" stroke="{colour}" opacity="0.7">"#
        ));
        for (size, attempt) in sizes.clone().zip(&series.attempts) {
            if let (Some(size), Some(seconds)) = (size, attempt.seconds) {
                let mark = match attempt.outcome {
                    Outcome::Converted => dot(series),
                    Outcome::Failed | Outcome::TimedOut => cross,
                };
                parts.push(mark(x(size), decades.y(seconds.log10()), 1.0));
            }
        }
        parts.push("</g>".to_owned());
    }
}

fn legend(parts: &mut Vec<String>, experiments: &[Experiment], series: &[Series]) {
    let marks = series.iter().zip(COLOURS.iter().cycle());
    let marks = marks.map(|(series, &colour)| (dot(series), colour, series.title()));
    let failed = (cross as Mark, "#666", "failed or timed out".to_owned());
    let (rows, column_width) = (
        (series.len() + 1).div_ceil(2),
        220.0 + 40.0 * experiments.len() as f64,
    );
    for (index, (mark, colour, title)) in marks.chain([failed]).enumerate() {
        let x = 20.0 + column_width * (index / rows) as f64;
        let y = BOTTOM + 66.0 + LEGEND_LINE * (index % rows) as f64;
        let mark = mark(x, y - 4.0, 2.0);
        parts.push(format!(
            r#"<g fill="{colour}" stroke="{colour}">{mark}</g>"#
        ));
        parts.push(text(x + 12.0, y, "start", &title));
    }
}

/// Draws at a point, at a scale.
type Mark = fn(f64, f64, f64) -> String;

/// Our dots are filled, and the peers' are rings.
fn dot(series: &Series) -> Mark {
    if series.is_peer {
        |x, y, scale| {
            format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{}" fill="none"/>"#,
                2.0 * scale
            )
        }
    } else {
        |x, y, scale| {
            format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{}"/>"#,
                1.5 * scale - 0.5
            )
        }
    }
}

fn cross(x: f64, y: f64, scale: f64) -> String {
    let (x, y, side) = (x - 2.0 * scale, y - 2.0 * scale, 4.0 * scale);
    format!(r#"<path d="M{x:.1} {y:.1}l{side} {side}m0 -{side}l-{side} {side}"/>"#)
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    let words = escape(words);
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

/// The least round step that reaches `largest` in eight ticks.
fn tick_step(largest: usize) -> usize {
    let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    steps
        .find(|step| largest.div_ceil(*step) <= 8)
        .unwrap_or(largest)
}

/// Ten to this power, in seconds, with a fitting unit.
fn duration(power: i32) -> String {
    let thousands = power.div_euclid(3).clamp(-3, 0);
    let unit = ["s", "ms", "µs", "ns"][thousands.unsigned_abs() as usize];
    format!("{} {unit}", 10_f64.powi(power - 3 * thousands))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::experiment::tests::example;

    #[test]
    fn axes_have_round_labels() {
        assert_eq!([1, 8, 9, 383].map(tick_step), [1, 1, 2, 50]);
        assert_eq!(
            [-7, -3, -1, 3].map(duration),
            ["100 ns", "1 ms", "100 ms", "1000 s"]
        );
    }

    #[test]
    fn each_model_is_a_dot() {
        let (models, legend) = (1 + 2 + 3 + 3, 4);
        assert_eq!(
            svg(&[example()]).matches("<circle").count(),
            models + legend
        );
    }
}
