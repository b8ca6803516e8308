//! Pictures of POWL 2.0 models and workflow nets, with no outside program.
//!
//! ```
//! use wf2powl_model::ModelBuilder;
//!
//! let mut builder = ModelBuilder::new();
//! let ways = [builder.activity("Pay by card"), builder.activity("Pay <cash>")];
//! let root = builder.choice(&ways)?;
//! let model = builder.finish(root)?;
//!
//! let picture = wf2powl_draw::svg(&model);
//! assert!(picture.starts_with("<svg") && picture.contains("Pay &lt;cash&gt;"));
//! # Ok::<(), wf2powl_model::ModelError>(())
//! ```
//!
//! Every model can be drawn, in about linear time and space, and gives the same bytes each time.
//!
//! `model` and `net` measure `figure`s and place them in a `scene`; `sheet` adds the notes and the
//! legend; `svg` and `page` write the result. `dot` leaves the layout to Graphviz.
//! [`overlay`] draws the figures of an event log on a model.

mod colour;
mod diagram;
mod dot;
mod escape;
mod figure;
mod model;
mod net;
pub mod overlay;
mod page;
mod scene;
mod sheet;
mod svg;

pub use net::{NetMarks, Region};

use wf2powl_layout::diagram::{Marks, Plane};
use wf2powl_model::Model;
use wf2powl_net::{PetriNet, PlaceId, WorkflowNet};

use sheet::Sheet;
use svg::Svg;

/// The model as an SVG picture with a legend, in light or dark colours as the viewer prefers.
pub fn svg(model: &Model) -> String {
    let _span = tracing::debug_span!("draw").entered();
    let notes = Vec::from_iter(model::caveats(model).map(|note| (figure::Look::Note, note)));
    let sheet = Sheet::new(&notes, model::scene(model));
    Svg::standalone(&sheet, model::title(model)).to_string()
}

/// The model in Graphviz's DOT language, with a cluster for each box of the [`svg`] picture.
pub fn dot(model: &Model) -> String {
    let _span = tracing::debug_span!("draw").entered();
    dot::Dot(model).to_string()
}

/// The [`svg`] picture as a page that works offline, with pan, zoom, search and sub-models to enter.
pub fn html(model: &Model) -> String {
    let _span = tracing::debug_span!("draw").entered();
    let scene = model::fitted(model, page::WINDOW, None).scene;
    page::Page::new(scene, model::title(model), model::caveats(model)).to_string()
}

/// The net as an SVG picture, with a run, a fault or mixed regions marked in it. Of a large net it
/// shows the part around the marks, and says so.
pub fn net_svg(net: &WorkflowNet, marks: &NetMarks) -> String {
    let _span = tracing::debug_span!("draw").entered();
    let (notes, scene) = net::scene(net, marks);
    let title = net.name().unwrap_or("Workflow net");
    Svg::standalone(&Sheet::new(&notes, scene), title).to_string()
}

/// A BPMN diagram as an SVG picture, with what a check has found marked on it.
pub fn diagram_svg(planes: &[Plane], marks: &Marks) -> String {
    let _span = tracing::debug_span!("draw").entered();
    diagram::Picture::new(planes, marks).to_string()
}

/// As [`net_svg`], for a net that is no workflow net or has a firing rule of its own. The run is
/// numbered but not fired, and the places hold the given `tokens`.
pub fn marked_net_svg(net: &PetriNet, tokens: &[(PlaceId, u32)], marks: &NetMarks) -> String {
    let _span = tracing::debug_span!("draw").entered();
    let (notes, scene) = net::marked_scene(net, tokens, marks);
    let title = net.name().unwrap_or("Petri net");
    Svg::standalone(&Sheet::new(&notes, scene), title).to_string()
}
