//! A BPMN diagram as its author drew it, with a run and a fault marked on it.
//!
//! From the top: the verdict, each plane, the legend, and the run as a list. Each shape and arrow
//! is a group with its element's id in `data-id`.

mod connection;
mod icon;
mod ink;
mod notes;
mod signs;
mod symbol;

use std::fmt::{self, Display, Formatter};

use wf2powl_layout::Point;
use wf2powl_layout::diagram::{Marks, Plane};

use self::ink::Ink;
use self::signs::Signs;
use crate::svg::write_head;

const MARGIN: i64 = 20;
/// Notes are set as if the picture were this wide, and enlarged with a wider one, so that they can
/// be read when it is fitted to a window.
const NOTES_WIDTH: i64 = 1000;
const NARROWEST: i64 = 560;
const MOST_ENLARGEMENT: f64 = 3.0;

/// Drawings from the top down, each with its enlargement.
pub(crate) struct Picture<'a> {
    title: &'a str,
    parts: Vec<(Ink, f64)>,
}

impl<'a> Picture<'a> {
    pub(crate) fn new(planes: &[Plane], marks: &'a Marks) -> Self {
        let signs = Signs::new(marks);
        let drawn = Vec::from_iter(planes.iter().map(|plane| draw(plane, marks, &signs)));
        let width = drawn
            .iter()
            .map(|ink| ink.extent().width)
            .fold(NARROWEST, i64::max);
        let scale = (width as f64 / NOTES_WIDTH as f64).clamp(1.0, MOST_ENLARGEMENT);
        let width = width.min(NOTES_WIDTH);

        let mut parts = vec![(notes::verdict(marks, width), scale)];
        for (plane, ink) in planes.iter().zip(drawn) {
            parts.push((notes::heading(plane, width), scale));
            parts.push((ink, 1.0));
        }
        parts.push((notes::legend(marks, width), scale));
        parts.push((notes::run(marks, width), scale));
        parts.retain(|(ink, _)| !ink.is_blank());
        Self {
            title: &marks.headline,
            parts,
        }
    }
}

fn draw(plane: &Plane, marks: &Marks, signs: &Signs<'_>) -> Ink {
    let mut ink = Ink::default();
    for symbol in &plane.symbols {
        symbol::draw(&mut ink, symbol, marks.of(&symbol.id));
    }
    // Where arrows share a line, the one that matters most is on top.
    let mut connections = Vec::from_iter(&plane.connections);
    connections.sort_by_key(|connection| marks.of(&connection.id).map(std::cmp::Reverse));
    for &connection in &connections {
        connection::draw(&mut ink, connection, marks.of(&connection.id));
    }
    for symbol in &plane.symbols {
        symbol::draw_caption(&mut ink, symbol);
    }
    for &connection in &connections {
        connection::draw_caption(&mut ink, connection);
    }
    signs.draw(&mut ink, plane);
    ink
}

impl Display for Picture<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let scaled = |length: i64, scale: f64| (length as f64 * scale).ceil() as i64;
        let mut size = Point::new(NARROWEST, MARGIN);
        let mut tops = Vec::new();
        for (ink, scale) in &self.parts {
            tops.push(size.y);
            size.x = size.x.max(scaled(ink.extent().width, *scale));
            size.y += scaled(ink.extent().height, *scale) + MARGIN;
        }
        size.x += 2 * MARGIN;
        write_head(f, size, Some(self.title))?;
        for ((ink, scale), top) in self.parts.iter().zip(tops) {
            let (x, y) = (-ink.extent().x, -ink.extent().y);
            writeln!(
                f,
                r#"<g transform="translate({MARGIN} {top}) scale({scale:.3}) translate({x} {y})" stroke-linejoin="round">"#
            )?;
            writeln!(f, "{ink}</g>")?;
        }
        f.write_str("</svg>\n")
    }
}
