//! The views of a model. It is laid out once, with room for the text of every view, so that
//! nothing moves when the reader switches between them.

use wf2powl_layout::{Point, TextBlock, text_width};
use wf2powl_model::{Kind, Model, Node};

use super::data::{NodeFigures, Report, Times};
use super::scale::Scale;
use super::view::View;
use super::words::{clipped, counted, number, short_number, time};
use crate::colour::{AMBERS, BLUES, REDS};
use crate::figure::{Accent, Figure, Look, SMALL_SIZE};
use crate::model::{Drawing, Room, fitted};
use crate::scene::Scene;
use crate::sheet::Key;

/// The names in a tag are cut off at this width. On the page, a click gives all of them.
const TAG_WIDTH: i64 = 130;

pub(super) struct Painter<'a> {
    model: &'a Model,
    report: &'a Report,
    /// The views that the log allows.
    pub(super) views: Vec<View>,
    occurrences: Scale,
    flows: Scale,
    deviations: Scale,
    times: Scale,
}

impl<'a> Painter<'a> {
    pub(super) fn new(model: &'a Model, report: &'a Report) -> Self {
        let activities = model.nodes().filter(|node| node.kind() == Kind::Activity);
        let activities = activities.map(|node| report.node(node.id()));
        let edges = report.nodes.iter().flat_map(|figures| &figures.edges);
        let deviations = activities
            .clone()
            .map(|figures| figures.skipped.max(figures.inserted));
        let times = activities.clone().filter_map(|figures| figures.elapsed);
        let is_possible = |view: &View| *view != View::Time || report.summary.has_times;
        Self {
            model,
            report,
            views: View::ALL.into_iter().filter(is_possible).collect(),
            occurrences: Scale::of_counts(BLUES, activities.map(|figures| figures.matched)),
            flows: Scale::of_counts(BLUES, edges.copied()),
            deviations: Scale::of_counts(REDS, deviations),
            times: Scale::of_times(AMBERS, times.map(Times::mean)),
        }
    }

    /// The view that was asked for if the log allows it, and else the one that has most to say.
    pub(super) fn choose(&self, wanted: Option<View>) -> View {
        match wanted {
            Some(view) if self.views.contains(&view) => view,
            _ if self.report.node(self.model.root().id()).deviations() > 0 => View::Deviations,
            _ => View::Frequency,
        }
    }

    pub(super) fn lay_out(&self, window: Point) -> Drawing {
        fitted(self.model, window, Some(self))
    }

    pub(super) fn paint(&self, drawing: &Drawing, view: View) -> Scene {
        let mut scene = drawing.scene.clone();
        let nodes: Vec<Node<'_>> = self.model.nodes().collect();
        for placed in &mut scene.figures {
            let figure = &mut placed.figure;
            if figure.look.is_box() || matches!(figure.look, Look::Start | Look::End) {
                figure.accent = Accent::Muted;
            }
            if let Some(&node) = nodes.get(placed.id) {
                self.paint_node(node, figure, view);
            }
        }
        if view == View::Frequency {
            self.paint_edges(drawing, &mut scene);
        }
        scene
    }

    fn paint_node(&self, node: Node<'_>, figure: &mut Figure, view: View) {
        let figures = self.report.node(node.id());
        if self.report.is_list && !node.is_leaf() {
            figure.look = Look::NetBox;
            figure.text = Figure::labelled(figure.look, "activities").text;
        }
        if node.is_leaf() && figures.runs == 0 {
            figure.accent = Accent::Unused;
        }
        let gauge = match view {
            _ if node.kind() != Kind::Activity => None,
            View::Frequency => self.occurrences.gauge(figures.matched as f64),
            View::Deviations => self.deviations.gauge(figures.skipped as f64),
            View::Time => figures
                .elapsed
                .and_then(|times| self.times.gauge(times.mean())),
        };
        let readout = figure.readout.get_or_insert_default();
        readout.lines = lines(node, figures, view);
        readout.gauge = gauge;
        // The tag was put on to make room for it, and stays in one view only.
        if view != View::Deviations {
            readout.tag = None;
            figure.caption = TextBlock::default();
        }
    }

    fn paint_edges(&self, drawing: &Drawing, scene: &mut Scene) {
        for edge in &drawing.counted {
            let taken = self.report.node(edge.node).edge(edge.edge);
            let step = self.flows.step(taken as f64);
            scene.arrows[edge.arrow].accent = step.map_or(Accent::Unused, Accent::Flow);
            if let Some(count) = edge.count {
                let figure = &mut scene.figures[count].figure;
                figure.text.lines = vec![short_number(taken)];
                figure.tooltip = format!("taken {}", counted(taken, "time"));
            }
        }
        // Where arrows share a line, the widest is on top.
        scene.arrows.sort_by_key(|arrow| match arrow.accent {
            Accent::Unused => (0, 0),
            Accent::Flow(step) => (2, step),
            _ => (1, 0),
        });
    }

    /// The legend of a view, without the signs that every picture of a model has.
    pub(super) fn keys(&self, view: View) -> Vec<Key> {
        let count = |value: f64| number(value as u64);
        let text = |meaning: &str| (None, meaning.to_owned());
        let whole = self.report.node(self.model.root().id());
        let mut notes = Vec::new();
        let scale = match view {
            View::Frequency => {
                notes.extend(self.flow_key());
                if whole.skipped > 0 {
                    notes.push(text(
                        "“7 of 9”: 2 of the 9 runs that the model asks for have no event.",
                    ));
                }
                self.occurrences.key("Events", count)
            }
            View::Deviations => {
                notes.push(text(
                    "− skipped: the model asks for it, and the log lacks it.",
                ));
                notes.push(text(
                    "+ inserted: the log has it there, and the model does not allow it.",
                ));
                self.deviations.key("Deviations", count)
            }
            View::Time => {
                notes.push(text(
                    "An activity waits from the end of what precedes it in the model.",
                ));
                notes.push(text(
                    "A box gives the mean time spent in it, waiting included.",
                ));
                if whole.duration.is_some() {
                    self.times.key("Mean waiting and duration", time)
                } else {
                    self.times.key("Mean waiting", time)
                }
            }
        };
        let mut keys = vec![scale, notes];
        let is_unused = |node: Node<'_>| node.is_leaf() && self.report.node(node.id()).runs == 0;
        if self.model.nodes().any(is_unused) {
            let mut sample = Figure::sized(Look::Activity, 24, 16);
            sample.accent = Accent::Unused;
            keys[0].push((Some(sample), "in no case".to_owned()));
        }
        keys
    }

    fn flow_key(&self) -> Key {
        let entry = |accent: Accent, meaning: String| {
            let mut sample = Figure::sized(Look::Line, 24, 16);
            sample.accent = accent;
            (Some(sample), meaning)
        };
        let mut key = Key::new();
        let mut edges = self.report.nodes.iter().flat_map(|figures| &figures.edges);
        if edges.any(|&taken| taken == 0) {
            key.push(entry(Accent::Unused, "never".to_owned()));
        }
        for (step, bound) in self.flows.steps() {
            key.push(entry(
                Accent::Flow(step),
                format!("up to {}", number(bound as u64)),
            ));
        }
        if !key.is_empty() {
            key.insert(0, (None, "Edges taken:".to_owned()));
        }
        key
    }
}

impl Room for Painter<'_> {
    fn reserve(&self, node: Node<'_>, figure: &mut Figure) {
        let figures = self.report.node(node.id());
        let texts = self.views.iter().map(|&view| lines(node, figures, view));
        let rows = texts.clone().map(|lines| lines.len()).max().unwrap_or(0);
        if let Some(width) = texts
            .flatten()
            .map(|line| text_width(&line, SMALL_SIZE))
            .max()
        {
            figure.reserve_readout(width, rows);
        }
        let gauge = self.deviations.gauge(figures.inserted as f64);
        if let Some(gauge) = gauge.filter(|_| node.kind() == Kind::Activity) {
            figure.set_tag(tag(figures), gauge);
        }
    }

    fn count_width(&self, node: Node<'_>) -> i64 {
        let figures = self.report.node(node.id());
        let width = |edge| text_width(&short_number(figures.edge(edge)), SMALL_SIZE);
        let widest = (0..node.edges().len()).map(width).max().unwrap_or(0);
        widest + widest % 2
    }
}

/// The text on a node in a view.
fn lines(node: Node<'_>, figures: &NodeFigures, view: View) -> Vec<String> {
    let NodeFigures {
        runs,
        matched,
        skipped,
        inserted,
        ..
    } = *figures;
    let mean = |verb: &str, times: Option<Times>| Some(format!("{verb} {}", time(times?.mean())));
    let signed = |sign: char, count: u64| (count > 0).then(|| format!("{sign}{}", number(count)));
    match (node.kind(), view) {
        (Kind::Silent, _) => Vec::new(),
        (Kind::Activity, View::Frequency) if skipped > 0 => {
            vec![format!("{} of {}", number(matched), number(runs))]
        }
        (Kind::Activity, View::Frequency) => vec![number(matched)],
        (Kind::Activity, View::Deviations) => {
            Vec::from_iter(signed('−', skipped).map(|count| format!("{count} skipped")))
        }
        (Kind::Activity, View::Time) => {
            let both = [
                mean("waits", figures.waiting),
                mean("takes", figures.duration),
            ];
            both.into_iter().flatten().collect()
        }
        (_, View::Frequency) => vec![format!("{} ×", number(runs))],
        (_, View::Deviations) => {
            let both = [signed('−', skipped), signed('+', inserted)];
            let both: Vec<String> = both.into_iter().flatten().collect();
            Vec::from_iter((!both.is_empty()).then(|| both.join(" ")))
        }
        (_, View::Time) => Vec::from_iter(figures.elapsed.map(|times| time(times.mean()))),
    }
}

/// How many events are inserted before and after an activity, and the commonest of them.
fn tag(figures: &NodeFigures) -> Vec<String> {
    let mut lines = Vec::new();
    for (is_before, side) in [(true, "before"), (false, "after")] {
        let insertions = figures.insertions.iter();
        let insertions = insertions.filter(|insertion| insertion.is_before == is_before);
        let events = insertions
            .clone()
            .fold(0, |sum, insertion| insertion.events.saturating_add(sum));
        if events > 0 {
            let names: Vec<&str> = insertions.map(|insertion| &*insertion.activity).collect();
            lines.push(format!("+{} {side} it:", number(events)));
            lines.push(clipped(&names.join(", "), TAG_WIDTH));
        }
    }
    lines
}
