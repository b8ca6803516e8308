//! The pictures, judged by what is written: their geometry, their text and their size.

mod models;
mod nets;
mod overlays;
mod text;

use roxmltree::{Document, Node};

/// The figures with a class, without the samples of the legend.
fn figures<'a>(svg: &'a Document<'_>, class: &str) -> Vec<Node<'a, 'a>> {
    let has_class = |node: &Node<'_, '_>| {
        let classes = node.attribute("class").unwrap_or("");
        node.has_attribute("id") && classes.split(' ').any(|word| word == class)
    };
    svg.descendants().filter(has_class).collect()
}

/// The visible text in an element, with a space between lines.
fn shown(node: Node<'_, '_>) -> String {
    let lines = node.descendants().filter(|node| node.has_tag_name("text"));
    Vec::from_iter(lines.filter_map(|line| line.text())).join(" ")
}

/// The text of each figure that has a badge of this class.
fn with_badge(svg: &Document<'_>, class: &str) -> Vec<String> {
    let badges = svg
        .descendants()
        .filter(|node| node.attribute("class") == Some(class));
    let figures = badges.filter_map(|badge| badge.parent());
    figures
        .filter(|figure| figure.has_attribute("id"))
        .map(shown)
        .collect()
}

/// Checks the geometry of a picture, and parses it.
#[track_caller]
fn checked(svg: &str) -> Document<'_> {
    assert_eq!(wf2powl_testkit::geometry::check_svg(svg), Ok(()));
    Document::parse(svg).unwrap()
}
