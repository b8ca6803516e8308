//! The page of a log: the page of its model, with a summary above it and a panel beside it.

use std::fmt::{self, Formatter};

use wf2powl_layout::Point;
use wf2powl_model::Model;

use super::data::Report;
use super::paint::Painter;
use super::view::View;
use super::words::{measure, number, percent, time};
use super::{panel, variants};
use crate::escape::Escaped;
use crate::model::{Drawing, title};
use crate::page::{Additions, Page};
use crate::sheet::Sheet;
use crate::svg::Svg;

/// The room for the picture in a laptop's window, beside the panel.
const WINDOW: Point = Point { x: 1050, y: 580 };

pub(super) fn page<'a>(model: &'a Model, report: &'a Report, view: Option<View>) -> Page<'a> {
    let painter = Painter::new(model, report);
    let first = painter.choose(view);
    let drawing = painter.lay_out(WINDOW);
    let above = fmt::from_fn(|f| write_summary(f, model, report, &painter.views, first));
    let beside = fmt::from_fn(|f| {
        f.write_str(include_str!("panel.html"))?;
        variants::write(f, model, report, &drawing)?;
        f.write_str("</aside>\n")?;
        panel::write(f, model, report, &painter.views)?;
        write_other_views(f, &painter, &drawing, first)
    });
    let additions = Additions {
        style: include_str!("overlay.css"),
        above: above.to_string(),
        beside: beside.to_string(),
        script: concat!(include_str!("overlay.js"), include_str!("variants.js")),
    };
    let title = match report.title.as_str() {
        "" => title(model),
        title => title,
    };
    Page::extended(
        painter.paint(&drawing, first),
        title,
        painter.keys(first),
        additions,
    )
}

/// The summary, as values and the words after them.
pub(super) fn facts(model: &Model, report: &Report) -> Vec<(String, String)> {
    let summary = &report.summary;
    let count = |count: u64, noun: &str| {
        let ending = if count == 1 { "" } else { "s" };
        (number(count), format!("{noun}{ending}"))
    };
    let share = percent(summary.fitting_cases as f64, summary.cases as f64);
    let mut facts = vec![
        count(summary.cases, "case"),
        (number(summary.fitting_cases), format!("fit ({share})")),
    ];
    facts.extend(
        summary
            .fitness
            .map(|value| (measure(value), "fitness".to_owned())),
    );
    facts.extend(
        summary
            .precision
            .map(|value| (measure(value), "precision".to_owned())),
    );
    facts.extend([
        count(summary.events, "event"),
        count(summary.variants, "variant"),
    ]);
    if let Some(times) = report.node(model.root().id()).elapsed {
        facts.push((time(times.mean()), "mean time in the model".to_owned()));
    }
    facts
}

fn write_summary(
    f: &mut Formatter<'_>,
    model: &Model,
    report: &Report,
    views: &[View],
    first: View,
) -> fmt::Result {
    f.write_str(r#"<section id="summary" aria-label="Summary"><div id="views" role="group" aria-label="View">"#)?;
    for (key, &view) in (1..).zip(views) {
        write!(
            f,
            r#"<button data-view="{view}" aria-pressed="{}" title="Key {key}">{}</button>"#,
            view == first,
            view.heading()
        )?;
    }
    f.write_str("</div>\n<ul>")?;
    for (value, words) in facts(model, report) {
        write!(f, "<li><b>{value}</b> {}</li>", Escaped(&words))?;
    }
    f.write_str("</ul>\n")?;
    f.write_str(r#"<button id="toggle-panel" aria-pressed="true" title="Show or hide the panel (p)">Panel</button>"#)?;
    for remark in report.remarks() {
        write!(f, r#"<p role="note">{}</p>"#, Escaped(remark))?;
    }
    f.write_str("</section>\n")
}

/// The picture and the legend of each view that the page does not open in.
fn write_other_views(
    f: &mut Formatter<'_>,
    painter: &Painter<'_>,
    drawing: &Drawing,
    first: View,
) -> fmt::Result {
    for &view in painter.views.iter().filter(|&&view| view != first) {
        let scene = painter.paint(drawing, view);
        let legend = Sheet::legend_of(&scene, painter.keys(view));
        let picture = Sheet::bare(scene);
        writeln!(
            f,
            r#"<template id="view-{view}">{}{}</template>"#,
            Svg::embedded(&picture),
            Svg::embedded(&legend)
        )?;
    }
    Ok(())
}
