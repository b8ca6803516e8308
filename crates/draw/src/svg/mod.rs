//! Writing a sheet as SVG.
//!
//! Each figure is a group with an `id`, and with `data-parent` if a box holds it. Each arrow is a
//! path with `data-from` and `data-to`. Groups do not nest, so a model of any depth opens.

mod arrow;
mod figure;

use std::fmt::{self, Display, Formatter};

use wf2powl_layout::Point;

use self::arrow::{write_arrows, write_halos};
use self::figure::{write_figure, write_halo};
use crate::colour::{DarkRules, PAPER, RULE};
pub(crate) use crate::escape::Escaped;
use crate::figure::LABEL_SIZE;
use crate::sheet::Sheet;

const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'Noto Sans', sans-serif";
/// Renderers refuse a larger canvas, so a larger picture asks to be shown scaled down.
const LONGEST_SIDE: i64 = 16_000;

pub(crate) struct Svg<'a> {
    sheet: &'a Sheet,
    /// None within a page, which has a title and colours of its own.
    title: Option<&'a str>,
}

impl<'a> Svg<'a> {
    pub(crate) fn standalone(sheet: &'a Sheet, title: &'a str) -> Self {
        let title = Some(title);
        Self { sheet, title }
    }

    pub(crate) fn embedded(sheet: &'a Sheet) -> Self {
        Self { sheet, title: None }
    }
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Sheet {
            scene,
            margins,
            size,
        } = self.sheet;
        write_head(f, *size, self.title)?;
        write_halos(f, &scene.arrows)?;
        for placed in scene.figures.iter().chain(&margins.figures) {
            write_halo(f, placed)?;
        }
        for placed in &scene.figures {
            write!(f, r#"<g id="n{}""#, placed.id)?;
            if let Some(parent) = placed.parent {
                write!(f, r#" data-parent="n{parent}""#)?;
            }
            write!(f, r#" class="{}">"#, figure::class(placed.figure.look))?;
            write_figure(f, placed)?;
        }
        write_arrows(f, &scene.arrows)?;
        for placed in &margins.figures {
            f.write_str(r#"<g class="note">"#)?;
            write_figure(f, placed)?;
        }
        f.write_str("</svg>\n")
    }
}

/// Opens the root element. With a title, the picture also gets its own styles and background.
pub(crate) fn write_head(
    f: &mut Formatter<'_>,
    Point { x, y }: Point,
    title: Option<&str>,
) -> fmt::Result {
    let longest = LONGEST_SIDE.max(x).max(y);
    let [width, height] = [x, y].map(|side| (side * LONGEST_SIDE / longest).max(1));
    writeln!(
        f,
        r#"<svg xmlns="http://www.w3.org/2000/svg" class="wf2powl" width="{width}" height="{height}" viewBox="0 0 {x} {y}" font-family="{FONTS}" font-size="{LABEL_SIZE}" text-anchor="middle">"#
    )?;
    if let Some(title) = title {
        writeln!(f, "<title>{}</title>", Escaped(title))?;
        f.write_str("<style>.wf2powl text{unicode-bidi:plaintext}")?;
        writeln!(
            f,
            "@media (prefers-color-scheme:dark){{{DarkRules}}}</style>"
        )?;
        let (width, height) = (x - 1, y - 1);
        writeln!(
            f,
            r#"<rect x=".5" y=".5" width="{width}" height="{height}" rx="8" fill="{PAPER}" stroke="{RULE}"/>"#
        )?;
    }
    Ok(())
}
