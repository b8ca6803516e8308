//! Reading: the XML becomes processes, and the chosen ones a flow graph that has no defects.

mod attributes;
mod choose;
mod connect;
mod defects;
mod file;
pub(crate) mod graph;
pub(crate) mod index;
pub(crate) mod notes;
mod parse;
pub(crate) mod process;
pub(crate) mod words;

use std::collections::HashMap;

use wf2powl_xml::{Document, Error};

use self::graph::Graph;
use self::notes::Notes;
use crate::drawing::Drawing;

/// What is read of a file.
pub(crate) struct Content {
    pub(crate) graph: Graph,
    /// The name of the innermost lane of each id.
    pub(crate) lanes: HashMap<String, String>,
    pub(crate) drawing: Drawing,
    pub(crate) notes: Notes,
}

pub(crate) fn content(
    document: &Document<'_>,
    wanted: Option<&str>,
    follows_messages: bool,
) -> Result<Content, Error> {
    let mut file = file::parse(document)?;
    let drawing = Drawing::read(document)?;
    let mut chosen = choose::choose(&mut file, wanted).map_err(|(error, at)| match at {
        Some(at) => document.locate(error, at),
        None => error,
    })?;
    let (mut graph, defects) = connect::connect(&mut chosen, follows_messages);
    graph.codes = file.codes;
    defects::check(&graph, &defects, &chosen.others, &drawing)
        .map_err(|(error, at)| document.locate(error, at))?;
    Ok(Content {
        graph,
        lanes: chosen.process.lanes,
        drawing,
        notes: chosen.process.notes,
    })
}
