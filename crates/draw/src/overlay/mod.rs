//! An event log drawn on its model: how often each part runs, where the log deviates, and where the
//! time goes. The figures come as plain data; `wf2powl-conform` computes them from alignments.
//!
//! ```
//! use wf2powl_draw::overlay::{self, NodeFigures, Report, View};
//! use wf2powl_model::ModelBuilder;
//!
//! let mut builder = ModelBuilder::new();
//! let pay = builder.activity("Pay");
//! let model = builder.finish(pay)?;
//!
//! let mut figures = NodeFigures::default();
//! figures.runs = 9;
//! figures.matched = 7;
//! figures.skipped = 2;
//! let mut report = Report::default();
//! report.nodes.push(figures);
//!
//! assert!(overlay::svg(&model, &report, Some(View::Deviations)).contains("−2 skipped"));
//! # Ok::<(), wf2powl_model::ModelError>(())
//! ```

mod data;
mod page;
mod paint;
mod panel;
mod ranking;
mod scale;
mod variants;
mod view;
mod words;

use wf2powl_layout::Point;
use wf2powl_model::Model;

pub use self::data::{Insertion, Move, NodeFigures, Report, Summary, Times, Variant};
use self::paint::Painter;
pub use self::view::{UnknownView, View};
use crate::figure::Look;
use crate::sheet::Sheet;
use crate::svg::Svg;

/// The room for a picture in a document or a notebook.
const DOCUMENT: Point = Point { x: 1100, y: 900 };

/// One view as an SVG picture, with the summary and a legend.
///
/// Without a `view`, it shows the deviations if there are any, and else the frequency. So it does
/// in place of the time view of a log without times, and a line says why.
pub fn svg(model: &Model, report: &Report, view: Option<View>) -> String {
    let _span = tracing::debug_span!("draw").entered();
    let painter = Painter::new(model, report);
    let view = painter.choose(view);
    let headline = match report.title.as_str() {
        "" => view.heading().to_owned(),
        title => format!("{}: {title}", view.heading()),
    };
    let facts = page::facts(model, report).into_iter();
    let facts: Vec<String> = facts
        .map(|(value, words)| format!("{value} {words}"))
        .collect();
    let mut notes = vec![
        (Look::Caption, headline.clone()),
        (Look::Note, facts.join(" · ")),
    ];
    notes.extend(
        report
            .remarks()
            .map(|remark| (Look::Note, remark.to_owned())),
    );
    let scene = painter.paint(&painter.lay_out(DOCUMENT), view);
    let sheet = Sheet::with_keys(&notes, scene, painter.keys(view));
    Svg::standalone(&sheet, &headline).to_string()
}

/// A page that works offline, with the summary, all views, each node's figures and the variants.
/// It opens in the view that [`svg`] would draw.
pub fn html(model: &Model, report: &Report, view: Option<View>) -> String {
    let _span = tracing::debug_span!("draw").entered();
    page::page(model, report, view).to_string()
}
