//! The interactive page: the picture, with the script and styles of this folder around it.

use std::fmt::{self, Display, Formatter};

use wf2powl_layout::Point;

use crate::colour::DarkRules;
use crate::escape::Escaped;
use crate::scene::Scene;
use crate::sheet::{Key, Sheet};
use crate::svg::Svg;

/// The room for the picture in a laptop's window.
pub(crate) const WINDOW: Point = Point { x: 1300, y: 620 };

pub(crate) struct Page<'a> {
    title: &'a str,
    picture: Sheet,
    legend: Sheet,
    additions: Additions,
}

/// What a page that is built on this one adds to it. All of it is markup, and is written as it is.
#[derive(Default)]
pub(crate) struct Additions {
    pub(crate) style: &'static str,
    /// Between the header and the picture.
    pub(crate) above: String,
    /// To the right of the picture.
    pub(crate) beside: String,
    /// It shares the scope of `page.js`, and runs before the first sub-model is opened.
    pub(crate) script: &'static str,
}

impl<'a> Page<'a> {
    pub(crate) fn new(scene: Scene, title: &'a str, notes: impl Iterator<Item = String>) -> Self {
        let items = String::from_iter(notes.map(|note| format!("<li>{}</li>", Escaped(&note))));
        let mut additions = Additions::default();
        if !items.is_empty() {
            additions.above = format!("<ul id=\"caveats\" tabindex=\"0\">{items}</ul>\n");
        }
        Self::extended(scene, title, Vec::new(), additions)
    }

    pub(crate) fn extended(
        scene: Scene,
        title: &'a str,
        keys: Vec<Key>,
        additions: Additions,
    ) -> Self {
        Self {
            title,
            legend: Sheet::legend_of(&scene, keys),
            picture: Sheet::bare(scene),
            additions,
        }
    }
}

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            include_str!("page.html"),
            title = Escaped(self.title),
            style = include_str!("page.css"),
            more_style = self.additions.style,
            dark_style = include_str!("dark.css"),
            dark_picture = DarkRules,
            above = self.additions.above,
            picture = Svg::embedded(&self.picture),
            beside = self.additions.beside,
            legend = Svg::embedded(&self.legend),
            script = include_str!("page.js"),
            map_script = include_str!("map.js"),
            more_script = self.additions.script,
        )
    }
}
