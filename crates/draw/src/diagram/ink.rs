//! SVG elements, and the room that they take.

use std::fmt::{self, Display, Formatter};

use wf2powl_layout::diagram::{Bounds, Mark};
use wf2powl_layout::{Point, TextBlock};

use crate::colour::{
    CARD, Colour, FAULT, FAULT_TINT, INK, LINE, NET, NET_TINT, PAPER, RUN, RUN_TINT,
};
use crate::figure::line_height;
use crate::svg::Escaped;

#[derive(Default)]
pub(super) struct Ink {
    svg: String,
    extent: Option<Bounds>,
}

/// How a shape or an arrow is painted. It displays as attributes.
#[derive(Clone, Copy)]
pub(super) struct Paint {
    pub(super) stroke: Colour,
    /// `None` lets what is below show through.
    pub(super) fill: Option<Colour>,
    pub(super) width: f64,
    pub(super) dashes: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(super) struct Font {
    pub(super) size: i64,
    pub(super) colour: Colour,
    /// Whether lines start at their position. Otherwise that is their middle.
    pub(super) is_flush_left: bool,
    pub(super) is_bold: bool,
}

impl Ink {
    pub(super) fn is_blank(&self) -> bool {
        self.extent.is_none()
    }

    pub(super) fn extent(&self) -> Bounds {
        self.extent.unwrap_or_default()
    }

    pub(super) fn cover(&mut self, bounds: Bounds) {
        self.extent = Some(self.extent.map_or(bounds, |extent| extent.union(bounds)));
    }

    pub(super) fn put(&mut self, svg: impl Display) {
        self.svg += &svg.to_string();
    }

    /// Draws a group that stands for an element of the file.
    pub(super) fn group(&mut self, id: &str, class: &str, draw: impl FnOnce(&mut Self)) {
        self.put(format_args!(
            r#"<g data-id="{}" class="{class}">"#,
            Escaped(id)
        ));
        draw(self);
        self.put("</g>\n");
    }

    pub(super) fn rectangle(&mut self, bounds: Bounds, radius: i64, paint: Paint) {
        let Bounds {
            x,
            y,
            width,
            height,
        } = bounds;
        self.cover(bounds);
        self.put(format_args!(
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"{paint}/>"#
        ));
    }

    pub(super) fn circle(&mut self, Point { x, y }: Point, radius: i64, paint: Paint) {
        self.cover(Bounds::at(
            Point::new(x - radius, y - radius),
            2 * radius,
            2 * radius,
        ));
        self.put(format_args!(
            r#"<circle cx="{x}" cy="{y}" r="{radius}"{paint}/>"#
        ));
    }

    /// A path that lies within something else that is drawn.
    pub(super) fn path(&mut self, data: impl Display, paint: Paint) {
        self.put(format_args!(r#"<path d="{data}"{paint}/>"#));
    }

    pub(super) fn text(&mut self, text: &TextBlock, top: Point, font: Font) {
        self.cover(font.bounds(text, top));
        let Font { size, colour, .. } = font;
        let anchor = if font.is_flush_left {
            r#" text-anchor="start""#
        } else {
            ""
        };
        let weight = if font.is_bold {
            r#" font-weight="bold""#
        } else {
            ""
        };
        for (row, line) in (0..).zip(&text.lines) {
            let (x, y) = (top.x, top.y + row * line_height(size) + size);
            self.put(format_args!(
                r#"<text x="{x}" y="{y}" fill="{colour}" font-size="{size}"{anchor}{weight}>{}</text>"#,
                Escaped(line)
            ));
        }
    }

    /// Text that a line may run through. Each letter clears a little room around itself.
    pub(super) fn caption(&mut self, text: &TextBlock, top: Point, font: Font) {
        self.put(format_args!(
            r#"<g stroke="{PAPER}" stroke-width="3" paint-order="stroke">"#
        ));
        self.text(text, top, font);
        self.put("</g>\n");
    }
}

impl Display for Ink {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.svg)
    }
}

impl Paint {
    pub(super) fn of(mark: Option<Mark>) -> Self {
        let (stroke, fill, width) = match mark {
            None => (LINE, CARD, 1.2),
            Some(Mark::Culprit) => (FAULT, FAULT_TINT, 3.0),
            Some(Mark::Awaited) => (FAULT, CARD, 2.2),
            Some(Mark::Token | Mark::Passed) => (RUN, RUN_TINT, 2.4),
            Some(_) => (NET, NET_TINT, 2.4),
        };
        Self {
            stroke,
            fill: Some(fill),
            width,
            dashes: None,
        }
    }

    pub(super) fn solid(colour: Colour) -> Self {
        Self {
            stroke: colour,
            fill: Some(colour),
            width: 1.0,
            dashes: None,
        }
    }

    pub(super) fn hollow(self) -> Self {
        Self { fill: None, ..self }
    }

    pub(super) fn with_width(self, width: f64) -> Self {
        Self { width, ..self }
    }

    pub(super) fn dashed(self, dashes: &'static str) -> Self {
        Self {
            dashes: Some(dashes),
            ..self
        }
    }
}

impl Display for Paint {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.fill {
            Some(fill) => write!(f, r#" fill="{fill}""#)?,
            None => f.write_str(r#" fill="none""#)?,
        }
        write!(
            f,
            r#" stroke="{}" stroke-width="{:.1}""#,
            self.stroke, self.width
        )?;
        (self.dashes).map_or(Ok(()), |dashes| {
            write!(f, r#" stroke-dasharray="{dashes}""#)
        })
    }
}

impl Font {
    pub(super) const fn centred(size: i64) -> Self {
        Self {
            size,
            colour: INK,
            is_flush_left: false,
            is_bold: false,
        }
    }

    pub(super) const fn flush_left(size: i64) -> Self {
        Self {
            is_flush_left: true,
            ..Self::centred(size)
        }
    }

    pub(super) fn height(self, text: &TextBlock) -> i64 {
        text.lines.len() as i64 * line_height(self.size)
    }

    pub(super) fn bounds(self, text: &TextBlock, top: Point) -> Bounds {
        let x = if self.is_flush_left {
            top.x
        } else {
            top.x - text.width / 2
        };
        Bounds::at(Point { x, ..top }, text.width, self.height(text))
    }
}

/// The class of a marked element.
pub(super) fn class(mark: Option<Mark>) -> &'static str {
    match mark {
        None => "plain",
        Some(Mark::Culprit) => "culprit",
        Some(Mark::Awaited) => "awaited",
        Some(Mark::Token | Mark::Passed) => "run",
        Some(_) => "mixed",
    }
}
