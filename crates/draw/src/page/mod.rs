//! The interactive page: the picture, with the script and styles of this folder around it.

use std::fmt::{self, Display, Formatter};

use crate::colour::DarkRules;
use crate::scene::Scene;
use crate::sheet::Sheet;
use crate::svg::{Escaped, Svg};

pub(crate) struct Page<'a> {
    title: &'a str,
    picture: Sheet,
    legend: Sheet,
}

impl<'a> Page<'a> {
    pub(crate) fn new(scene: Scene, title: &'a str) -> Self {
        Self {
            title,
            legend: Sheet::legend_of(&scene),
            picture: Sheet::bare(scene),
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
            dark_style = include_str!("dark.css"),
            dark_picture = DarkRules,
            picture = Svg::embedded(&self.picture),
            legend = Svg::embedded(&self.legend),
            script = include_str!("page.js"),
        )
    }
}
