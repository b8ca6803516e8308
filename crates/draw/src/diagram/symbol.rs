//! BPMN's shapes.

use wf2powl_layout::diagram::{Bounds, Icon, Mark, Symbol, SymbolKind};
use wf2powl_layout::{Point, TextBlock, wrap};

use super::icon;
use super::ink::{Font, Ink, Paint, class};
use crate::colour::{FAINT, PAPER};
use crate::figure::SMALL_SIZE;

const TEXT_SIZE: i64 = 12;
/// Text that does not fit its shape gets smaller, down to this.
const SMALLEST_SIZE: i64 = 8;
/// The breadth of the band that holds the name of a pool or a lane.
const BAND: i64 = 30;
const CORNER: i64 = 10;
const INSET: i64 = 4;
/// The width of a caption whose author gave it none, or less.
pub(super) const CAPTION_WIDTH: i64 = 100;
/// The sizes that the signs of events and gateways are drawn for.
const EVENT_SIZE: f64 = 34.0;
const GATEWAY_SIZE: f64 = 50.0;
const MARKER_SCALE: f64 = 0.7;
const MARKER_PITCH: i64 = 18;

pub(super) fn draw(ink: &mut Ink, symbol: &Symbol, mark: Option<Mark>) {
    let paint = Paint::of(mark);
    let bounds = symbol.bounds;
    ink.cover(bounds);
    ink.group(&symbol.id, class(mark), |ink| match symbol.kind {
        SymbolKind::Row | SymbolKind::Column => band(ink, symbol, paint),
        SymbolKind::BlackBox => {
            ink.rectangle(bounds, 0, paint);
            centred_text(ink, &symbol.name, bounds);
        }
        SymbolKind::Activity | SymbolKind::Subprocess => activity(ink, symbol, paint),
        SymbolKind::Start | SymbolKind::Intermediate | SymbolKind::End => event(ink, symbol, paint),
        SymbolKind::Gateway => gateway(ink, symbol, paint),
        SymbolKind::Annotation => annotation(ink, symbol, paint),
        SymbolKind::Data | SymbolKind::Store => data(ink, symbol, paint),
        _ => ink.rectangle(bounds, CORNER, paint.hollow().dashed("8 4 1 4")),
    });
}

/// The name of a shape that has it outside.
pub(super) fn draw_caption(ink: &mut Ink, symbol: &Symbol) {
    use SymbolKind::{Data, End, Gateway, Intermediate, Start, Store};
    if symbol.name.is_empty()
        || !matches!(
            symbol.kind,
            Start | Intermediate | End | Gateway | Data | Store
        )
    {
        return;
    }
    let bounds = symbol.bounds;
    let font = Font::centred(SMALL_SIZE);
    match symbol.label.filter(|&label| is_beside(label, bounds)) {
        Some(label) => {
            let text = wrap(&symbol.name, font.size, label.width.max(CAPTION_WIDTH));
            // Our lines may be more than the author's. They grow away from the shape.
            let is_above = label.centre().y < bounds.y;
            let y = if is_above {
                label.bottom().min(bounds.y) - font.height(&text)
            } else {
                label.y
            };
            ink.caption(&text, Point::new(label.centre().x, y), font);
        }
        None => {
            let top = Point::new(bounds.centre().x, bounds.bottom() + INSET);
            ink.caption(&wrap(&symbol.name, font.size, CAPTION_WIDTH), top, font);
        }
    }
}

/// Some tools write a label's bounds as zeros, or as those of its shape.
pub(super) fn is_near(label: Bounds, bounds: Bounds) -> bool {
    let around = label.union(bounds);
    let gap = (around.width - label.width - bounds.width)
        .max(around.height - label.height - bounds.height);
    gap < CAPTION_WIDTH && (label.x, label.y) != (0, 0)
}

fn is_beside(label: Bounds, bounds: Bounds) -> bool {
    is_near(label, bounds) && Bounds::at(label.centre(), 0, 0).union(bounds) != bounds
}

/// A pool or a lane.
fn band(ink: &mut Ink, symbol: &Symbol, paint: Paint) {
    let bounds = symbol.bounds;
    ink.rectangle(
        bounds,
        0,
        Paint {
            stroke: FAINT,
            width: 1.0,
            ..paint.hollow()
        },
    );
    if symbol.kind == SymbolKind::Column {
        return centred_text(
            ink,
            &symbol.name,
            Bounds {
                height: BAND,
                ..bounds
            },
        );
    }
    // The text is set around the origin and turned, so it must not count for the extent.
    let mut turned = Ink::default();
    let corner = Point::new(-bounds.height / 2, -BAND / 2);
    centred_text(
        &mut turned,
        &symbol.name,
        Bounds::at(corner, bounds.height, BAND),
    );
    let (x, y) = (bounds.x + BAND / 2, bounds.centre().y);
    ink.put(format_args!(
        r#"<g transform="translate({x} {y}) rotate(-90)">{turned}</g>"#
    ));
}

fn activity(ink: &mut Ink, symbol: &Symbol, paint: Paint) {
    let bounds = symbol.bounds;
    let mut outline = paint;
    if symbol.icons.contains(&Icon::Call) {
        outline.width += 2.0;
    }
    if symbol.icons.contains(&Icon::Dashed) {
        outline = outline.dashed("2 3");
    }
    if symbol.kind == SymbolKind::Subprocess {
        // No tint, or the marks inside would not stand out.
        ink.rectangle(
            bounds,
            CORNER,
            Paint {
                fill: Some(PAPER),
                ..outline
            },
        );
        let top = Point::new(bounds.centre().x, bounds.y + INSET);
        ink.text(
            &wrap(&symbol.name, TEXT_SIZE, bounds.width - 2 * CORNER),
            top,
            Font::centred(TEXT_SIZE),
        );
    } else {
        ink.rectangle(bounds, CORNER, outline);
        centred_text(ink, &symbol.name, bounds);
    }
    let paint = paint.with_width(1.6);
    let markers = symbol.icons.iter().filter(|&&icon| icon != Icon::Message);
    let markers = Vec::from_iter(markers.filter_map(|&icon| icon::paths(icon)));
    let mut at = Point::new(
        bounds.centre().x - MARKER_PITCH * (markers.len() as i64 - 1) / 2,
        bounds.bottom() - MARKER_PITCH / 2,
    );
    for marker in markers {
        icon::draw(ink, marker, at, MARKER_SCALE, paint, false);
        at.x += MARKER_PITCH;
    }
    if let Some(envelope) =
        icon::paths(Icon::Message).filter(|_| symbol.icons.contains(&Icon::Message))
    {
        let at = Point::new(bounds.x + MARKER_PITCH, bounds.y + MARKER_PITCH * 3 / 4);
        icon::draw(
            ink,
            envelope,
            at,
            MARKER_SCALE,
            paint,
            symbol.icons.contains(&Icon::Throws),
        );
    }
}

fn event(ink: &mut Ink, symbol: &Symbol, paint: Paint) {
    let centre = symbol.bounds.centre();
    let radius = symbol.bounds.width.min(symbol.bounds.height) / 2;
    // The weight of its ring tells an event's kind, so a mark adds little to it.
    let mut ring = paint.with_width(paint.width.min(1.6));
    if symbol.icons.contains(&Icon::Dashed) {
        ring = ring.dashed("5 3");
    }
    if symbol.kind == SymbolKind::End {
        ring.width = 4.0;
    }
    ink.circle(centre, radius, ring);
    if symbol.kind == SymbolKind::Intermediate {
        ink.circle(centre, (radius - 3).max(0), ring);
    }
    let sign = match Vec::from_iter(symbol.icons.iter().filter_map(|&it| icon::paths(it)))[..] {
        [] => return,
        [sign] => sign,
        _ => (icon::MULTIPLE, ""),
    };
    let (scale, throws) = (
        2.0 * radius as f64 / EVENT_SIZE,
        symbol.icons.contains(&Icon::Throws),
    );
    icon::draw(ink, sign, centre, scale, paint.with_width(1.2), throws);
}

fn gateway(ink: &mut Ink, symbol: &Symbol, paint: Paint) {
    let bounds = symbol.bounds;
    let Point { x, y } = bounds.centre();
    let (left, right, top, bottom) = (bounds.x, bounds.right(), bounds.y, bounds.bottom());
    ink.path(
        format_args!("M{left} {y} {x} {top} {right} {y} {x} {bottom}z"),
        paint,
    );
    let scale = bounds.width.min(bounds.height) as f64 / GATEWAY_SIZE;
    for &icon in &symbol.icons {
        let weight = if icon == Icon::EventBased { 1.2 } else { 3.5 };
        if let Some(sign) = icon::paths(icon) {
            icon::draw(
                ink,
                sign,
                bounds.centre(),
                scale,
                paint.with_width(weight),
                false,
            );
        }
    }
}

fn annotation(ink: &mut Ink, symbol: &Symbol, paint: Paint) {
    let Bounds {
        x,
        y,
        width,
        height,
    } = symbol.bounds;
    ink.path(
        format_args!("M{x} {y}m10 0h-10v{height}h10"),
        paint.hollow(),
    );
    let font = Font {
        colour: FAINT,
        ..Font::flush_left(SMALL_SIZE)
    };
    let text = wrap(&symbol.name, font.size, width.max(CAPTION_WIDTH));
    ink.text(&text, Point::new(x + INSET, y + INSET), font);
}

fn data(ink: &mut Ink, symbol: &Symbol, paint: Paint) {
    let Bounds {
        x,
        y,
        width,
        height,
    } = symbol.bounds;
    let fold = width.min(height) / 4;
    let outline = if symbol.kind == SymbolKind::Store {
        let (half, rim, side) = (width / 2, fold / 2, height - fold);
        let arc = format!("a{half} {rim} 0 0 0");
        format!(
            "m0 {rim}v{side}{arc} {width} 0v{}{arc} {} 0{arc} {width} 0",
            -side, -width
        )
    } else {
        format!("m{width} {fold}l-{fold}-{fold}H{x}v{height}h{width}zh-{fold}v-{fold}")
    };
    ink.path(format_args!("M{x} {y}{outline}"), paint);
}

/// Text in the middle of a rectangle, in the largest size that fits.
fn centred_text(ink: &mut Ink, name: &str, bounds: Bounds) {
    let set = |size| (wrap(name, size, bounds.width - INSET), Font::centred(size));
    let fits = |(text, font): &(TextBlock, Font)| {
        text.width <= bounds.width + INSET && font.height(text) <= bounds.height
    };
    if !name.is_empty() {
        let fitting = (SMALLEST_SIZE..=TEXT_SIZE).rev().map(set).find(fits);
        let (text, font) = fitting.unwrap_or_else(|| set(SMALLEST_SIZE));
        let top = bounds.centre() + Point::new(0, -font.height(&text) / 2 - 1);
        ink.text(&text, top, font);
    }
}
