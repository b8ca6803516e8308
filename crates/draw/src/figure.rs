//! The things that a picture is made of, measured but not yet placed.

use wf2powl_layout::{Point, Shape, TextBlock, text_width, wrap};

use crate::colour::Colour;

const HEADLINE_SIZE: i64 = 15;
pub(crate) const LABEL_SIZE: i64 = 13;
pub(crate) const SMALL_SIZE: i64 = 11;
const LABEL_WIDTH: i64 = 104;
pub(crate) const BADGE: i64 = 16;
/// The room between a box and what it holds.
pub(crate) const PADDING: i64 = 10;
/// The room above and below a box's heading, together.
const HEADER_ROOM: i64 = 10;
/// The room between two badges, and between a body and its caption.
pub(crate) const GAP: i64 = 2;
/// A heading is wrapped only if it is wider than this.
const HEADING_WIDTH: i64 = 1000;
const NARROWEST_LABEL: i64 = 36;
pub(crate) const COUNT_HEIGHT: i64 = SMALL_SIZE + 3;
/// The room that the bar of a [`Gauge`] takes below a text.
pub(crate) const BAR_ROOM: i64 = 6;
/// The room to each side of a readout, and of the text of a tag.
const READOUT_MARGIN: i64 = 6;
/// The room above the text of a tag.
pub(crate) const TAG_TOP: i64 = 2;

pub(crate) fn line_height(size: i64) -> i64 {
    size + 3
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Look {
    Activity,
    /// A silent leaf, or a silent transition that stands for a gateway or an event.
    Silent,
    Start,
    End,
    OrderBox,
    ChoiceBox,
    NetBox,
    Place,
    /// A silent transition.
    Bar,
    /// Stands for the nodes that an excerpt leaves out.
    Elided,
    Caption,
    Note,
    /// Nothing but badges, in the legend.
    Blank,
    /// The number beside an edge.
    Count,
    /// A piece of an arrow, in the legend.
    Line,
}

impl Look {
    pub(crate) fn is_box(self) -> bool {
        matches!(self, Self::OrderBox | Self::ChoiceBox | Self::NetBox)
    }

    pub(crate) fn is_round(self) -> bool {
        matches!(self, Self::Start | Self::End | Self::Place)
    }

    pub(crate) fn text_size(self) -> i64 {
        match self {
            Self::Caption => HEADLINE_SIZE,
            Self::Activity | Self::Elided => LABEL_SIZE,
            _ => SMALL_SIZE,
        }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Badge {
    Skippable,
    Repeatable,
    Copy,
    Approximate,
    Fault,
    /// When a transition fires in the run.
    Steps(String),
    /// The number of a mixed region.
    Region(String),
}

impl Badge {
    pub(crate) fn width(&self) -> i64 {
        match self {
            Self::Steps(text) | Self::Region(text) => BADGE.max(text_width(text, SMALL_SIZE) + 8),
            _ => BADGE,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Accent {
    #[default]
    Plain,
    Run,
    Fault,
    /// A box in grey, so that what is drawn in it stands out.
    Muted,
    /// An activity or an edge that no case passes.
    Unused,
    /// An edge in one of [`SHADES`](crate::colour::SHADES) widths, counted from 0.
    Flow(usize),
}

/// A value on a scale, shown twice: as a shade, and as the length of a bar.
#[derive(Clone, Copy)]
pub(crate) struct Gauge {
    pub(crate) shade: Colour,
    pub(crate) bar: Colour,
    /// From 0 to 1.
    pub(crate) share: f64,
}

/// Figures from a log: below the label of an activity, or after the heading of a box.
#[derive(Clone, Default)]
pub(crate) struct Readout {
    pub(crate) lines: Vec<String>,
    pub(crate) gauge: Option<Gauge>,
    /// With this, the figure's caption is a tag in a frame of its own.
    pub(crate) tag: Option<Gauge>,
}

#[derive(Clone)]
pub(crate) struct Figure {
    pub(crate) look: Look,
    /// The size of its body, without badges and caption.
    pub(crate) width: i64,
    pub(crate) height: i64,
    /// The text in its body.
    pub(crate) text: TextBlock,
    /// The text below its body.
    pub(crate) caption: TextBlock,
    pub(crate) badges: Vec<Badge>,
    pub(crate) tooltip: String,
    pub(crate) accent: Accent,
    /// Whether it belongs to a mixed region.
    pub(crate) halo: bool,
    /// Whether a box is darker, to stand out from a box of its own kind around it.
    pub(crate) is_shaded: bool,
    pub(crate) tokens: u32,
    pub(crate) readout: Option<Box<Readout>>,
}

impl Figure {
    pub(crate) fn sized(look: Look, width: i64, height: i64) -> Self {
        Self {
            look,
            width,
            height,
            text: TextBlock::default(),
            caption: TextBlock::default(),
            badges: Vec::new(),
            tooltip: String::new(),
            accent: Accent::Plain,
            halo: false,
            is_shaded: false,
            tokens: 0,
            readout: None,
        }
    }

    /// A figure without text, in the size that its look has everywhere.
    pub(crate) fn symbol(look: Look) -> Self {
        match look {
            Look::Place => Self::sized(look, 22, 22),
            Look::Bar => Self::sized(look, 10, 28),
            Look::Silent => Self::with_text(look, "τ", LABEL_WIDTH, (7, 4)),
            Look::Elided => Self::with_text(look, "…", LABEL_WIDTH, (2, 0)),
            _ => Self::sized(look, 16, 16),
        }
    }

    pub(crate) fn labelled(look: Look, label: &str) -> Self {
        let mut figure = Self::with_text(look, label, LABEL_WIDTH, (7, 8));
        figure.width = figure.width.max(NARROWEST_LABEL);
        figure
    }

    /// Text that is wrapped at about `width`, with room to the sides and above and below.
    pub(crate) fn with_text(look: Look, text: &str, width: i64, (x, y): (i64, i64)) -> Self {
        let text = wrap(text, look.text_size(), width);
        let height = text.lines.len().max(1) as i64 * line_height(look.text_size());
        let mut figure = Self::sized(look, even(text.width + 2 * x), height + 2 * y);
        figure.text = text;
        figure
    }

    /// A box around content of this size, with its badges after its heading.
    pub(crate) fn around(look: Look, heading: &str, badges: Vec<Badge>, content: Point) -> Self {
        let mut figure = Self::with_text(look, heading, HEADING_WIDTH, (0, 0));
        figure.badges = badges;
        let header = figure.width + GAP + figure.badges_width();
        figure.width = even(content.x.max(header)) + 2 * PADDING;
        figure.height += HEADER_ROOM + content.y + PADDING;
        figure
    }

    /// Widens the body to carry the badges, so that arrows meet it at the sides of its shape.
    pub(crate) fn set_badges(&mut self, badges: Vec<Badge>) {
        self.badges = badges;
        self.width = self.width.max(self.badges_width());
    }

    pub(crate) fn set_caption(&mut self, caption: &str) {
        self.caption = wrap(caption, SMALL_SIZE, LABEL_WIDTH);
        self.caption.width = even(self.caption.width);
    }

    /// Makes room for a readout of so many `rows`, of which the widest has this `width`.
    pub(crate) fn reserve_readout(&mut self, width: i64, rows: usize) {
        if self.look.is_box() {
            self.width = self.width.max(even(self.readout_left() + width + PADDING));
        } else {
            self.width = self.width.max(even(width + 2 * READOUT_MARGIN));
            self.height += rows as i64 * line_height(SMALL_SIZE);
        }
    }

    /// Makes the caption a tag with these lines, which is at least as wide as the body.
    pub(crate) fn set_tag(&mut self, lines: Vec<String>, gauge: Gauge) {
        let widths = lines.iter().map(|line| text_width(line, SMALL_SIZE));
        let width = widths.max().unwrap_or(0) + 2 * READOUT_MARGIN;
        self.caption.width = even(width.max(self.width));
        self.caption.lines = lines;
        self.readout.get_or_insert_default().tag = Some(gauge);
    }

    /// Where a box's readout begins, from its left side.
    pub(crate) fn readout_left(&self) -> i64 {
        PADDING + self.text.width + GAP + self.badges_width() + READOUT_MARGIN
    }

    pub(crate) fn tag(&self) -> Option<Gauge> {
        self.readout.as_ref()?.tag
    }

    /// The room that it takes in all.
    pub(crate) fn shape(&self) -> Shape {
        let body = self.body_offset();
        let below = match self.caption_height() {
            0 => 0,
            height => GAP + height,
        };
        let mut shape = Shape::new(self.width + 2 * body.x, body.y + self.height + below);
        shape.anchor = body.y + self.height / 2;
        shape.inset = body.x;
        shape.open_above_and_below = self.look.is_round() && shape.height == self.height;
        shape.reversible = !self.look.is_box();
        shape.last = self.look == Look::End;
        shape
    }

    /// Where its body is within its [`shape`](Self::shape).
    pub(crate) fn body_offset(&self) -> Point {
        let overhang = self.caption.width.max(self.badges_width()) - self.width;
        Point {
            x: (overhang.max(0) + 1) / 2,
            y: (-self.badges_offset().y).max(0),
        }
    }

    /// Where its first badge is, from the corner of its body.
    pub(crate) fn badges_offset(&self) -> Point {
        let spare = self.width - self.badges_width();
        let (x, y) = match self.look {
            _ if self.badges.is_empty() => (0, 0),
            Look::Blank => (spare / 2, 0),
            look if look.is_box() => (PADDING + self.text.width + GAP, 4),
            // They sit on the top border if the body is high enough, and else above it.
            Look::Activity | Look::Silent if self.height > 2 * BADGE - 4 => {
                ((spare - 4).max(spare / 2), -BADGE / 2 - 1)
            }
            _ => (spare / 2, -BADGE - 2),
        };
        Point { x, y }
    }

    pub(crate) fn caption_height(&self) -> i64 {
        let frame = self.tag().map_or(0, |_| TAG_TOP + BAR_ROOM);
        self.caption.lines.len() as i64 * line_height(SMALL_SIZE) + frame
    }

    fn badges_width(&self) -> i64 {
        let widths = self.badges.iter().map(|badge| badge.width() + GAP);
        (widths.sum::<i64>() - GAP).max(0)
    }
}

/// Even sizes keep the middle on a whole pixel.
fn even(length: i64) -> i64 {
    length + length % 2
}
