//! Checks a written SVG picture from its coordinates alone. Nothing here is shared with the layout.
//!
//! A figure is a `g` with a class. Its first shape is its body, each text lies in the shape before
//! it, and `data-parent` names the box that holds it. An edge is a `path` with `data-from`.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};

/// How far the line of an edge may end before its target, under the arrowhead.
const ARROWHEAD: f64 = 4.0;

/// Checks that the picture is well-formed, that no siblings overlap, that no child leaves its
/// parent and no label its box, and that each edge joins its ends and runs through no figure.
///
/// # Errors
/// The first fault, with the ids of the figures.
pub fn check_svg(svg: &str) -> Result<(), String> {
    let document = Document::parse(svg).map_err(|error| error.to_string())?;
    let root = document.root_element();
    let [left, top, width, height] = numbers(root, "viewBox")?[..] else {
        return Err("the viewBox is not four numbers".to_owned());
    };
    let canvas = Area::new(left, top, width, height);

    let mut figures = BTreeMap::new();
    let mut levels: BTreeMap<Option<&str>, Vec<Item>> = BTreeMap::new();
    let is_figure = |node: &Node<'_, '_>| node.has_tag_name("g") && node.has_attribute("class");
    for group in root.children().filter(is_figure) {
        let (name, parent) = (group.attribute("id"), group.attribute("data-parent"));
        let figure =
            Figure::read(group).map_err(|e| format!("{}: {e}", name.unwrap_or("a note")))?;
        let item = |kind, area| Item {
            name: name.unwrap_or("a note").to_owned(),
            kind,
            area,
        };
        let level = levels.entry(parent).or_default();
        if group.attribute("class") == Some("count") {
            level.push(item(Kind::Count, figure.extent()));
            continue;
        }
        level.push(item(Kind::Extent, figure.extent()));
        level.extend(figure.shapes.iter().map(|&shape| item(Kind::Shape, shape)));
        if let Some(name) = name {
            let heading = figure.heading.iter();
            (levels.entry(Some(name)).or_default())
                .extend(heading.map(|&a| item(Kind::Heading, a)));
            if figures.insert(name, (parent, figure.shapes[0])).is_some() {
                return Err(format!("there are two figures {name}"));
            }
        }
    }
    if figures.is_empty() {
        return Err("there is no figure".to_owned());
    }
    let figure = |name: &str| (figures.get(name).copied()).ok_or(format!("there is no {name}"));

    for path in root.descendants().filter(|n| n.has_attribute("data-from")) {
        let [from, to] = ["data-from", "data-to"].map(|end| path.attribute(end).unwrap_or(""));
        let name = format!("the edge from {from} to {to}");
        let ((parent, source), (other_parent, target)) = (figure(from)?, figure(to)?);
        if parent != other_parent {
            return Err(format!("{name} joins no siblings"));
        }
        let coordinates = numbers(path, "d")?;
        let points = coordinates.chunks_exact(2);
        let points: Vec<Area> = points.map(|p| Area::new(p[0], p[1], 0.0, 0.0)).collect();
        match points[..] {
            [first, .., last] if source.holds(first) && target.grown(ARROWHEAD).holds(last) => {}
            _ => return Err(format!("{name} misses one of them")),
        }
        let lines = points.windows(2).map(|ends| Item {
            name: name.clone(),
            kind: Kind::Line,
            area: ends[0].with(ends[1]),
        });
        levels.entry(parent).or_default().extend(lines);
    }

    for (parent, items) in levels {
        let frame = parent.map_or(Ok(canvas), |name| figure(name).map(|(_, body)| body))?;
        if let Some(item) = items.iter().find(|item| !frame.holds(item.area)) {
            return Err(format!(
                "{} leaves {}",
                item.name,
                parent.unwrap_or("the picture")
            ));
        }
        check_apart(items)?;
    }
    Ok(())
}

/// Something that takes room in a box.
struct Item {
    name: String,
    kind: Kind,
    area: Area,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// The text and the badges of the box itself.
    Heading,
    /// All of a figure.
    Extent,
    Shape,
    /// The number beside an edge. It may stand in a corner of an extent that no shape fills.
    Count,
    Line,
}

/// Sweeps along the longer side, and compares only what is level.
fn check_apart(mut items: Vec<Item>) -> Result<(), String> {
    let Some(all) = items.iter().map(|item| item.area).reduce(Area::with) else {
        return Ok(());
    };
    let axis = usize::from(all.max[1] - all.min[1] > all.max[0] - all.min[0]);
    items.sort_by(|a, b| a.area.min[axis].total_cmp(&b.area.min[axis]));
    let (mut lines, mut solids): (Vec<&Item>, Vec<&Item>) = Default::default();
    for item in &items {
        let is_open = |other: &&Item| other.area.max[axis] > item.area.min[axis];
        solids.retain(is_open);
        if item.kind != Kind::Line {
            lines.retain(is_open);
        }
        let others = solids
            .iter()
            .chain(lines.iter().take_while(|_| item.kind != Kind::Line));
        for &other in others.filter(|other| other.area.overlaps(item.area)) {
            let [a, b] = if item.kind < other.kind {
                [item, other]
            } else {
                [other, item]
            };
            match (a.kind, b.kind) {
                (Kind::Heading | Kind::Extent, Kind::Extent)
                | (Kind::Heading | Kind::Shape | Kind::Count, Kind::Count) => {
                    return Err(format!("{} overlaps {}", a.name, b.name));
                }
                (Kind::Heading | Kind::Shape | Kind::Count, Kind::Line) => {
                    return Err(format!("{} runs through {}", b.name, a.name));
                }
                _ => {}
            }
        }
        match item.kind {
            Kind::Line => lines.push(item),
            _ => solids.push(item),
        }
    }
    Ok(())
}

struct Figure {
    /// The body, then badges and the like.
    shapes: Vec<Area>,
    /// All but the body, which whatever the figure holds must keep clear of.
    heading: Vec<Area>,
}

impl Figure {
    fn read(group: Node<'_, '_>) -> Result<Self, String> {
        let (mut shapes, mut heading) = (Vec::<Area>::new(), Vec::new());
        for node in group.children() {
            let get = |name| number(node, name);
            match node.tag_name().name() {
                "rect" => shapes.push(Area::new(
                    get("x")?,
                    get("y")?,
                    get("width")?,
                    get("height")?,
                )),
                "circle" => {
                    shapes.push(Area::new(get("cx")?, get("cy")?, 0.0, 0.0).grown(get("r")?))
                }
                "text" => {
                    let area = text_area(node)?;
                    if !shapes.last().is_some_and(|shape| shape.holds(area)) {
                        return Err(format!("the label {:?} leaves its box", node.text()));
                    }
                    heading.push(area);
                }
                _ => {}
            }
        }
        heading.extend(shapes.get(1..).ok_or("it has no shape")?);
        // What lies on a leaf's border is no concern of children, as it has none.
        heading.retain(|&area| shapes[0].holds(area));
        Ok(Self { shapes, heading })
    }

    fn extent(&self) -> Area {
        self.shapes.iter().copied().fold(self.shapes[0], Area::with)
    }
}

/// The room that a line takes in Helvetica.
fn text_area(text: Node<'_, '_>) -> Result<Area, String> {
    let with = |name| (text.ancestors().find(|node| node.has_attribute(name))).unwrap_or(text);
    let size = number(with("font-size"), "font-size")?;
    let width = text.text().unwrap_or("").chars().map(advance).sum::<f64>() * size;
    let before = match with("text-anchor").attribute("text-anchor") {
        Some("middle") => width / 2.0,
        Some("end") => width,
        _ => 0.0,
    };
    let (x, baseline) = (number(text, "x")?, number(text, "y")?);
    Ok(Area::new(x - before, baseline - 0.8 * size, width, size))
}

/// The width of a character in em: Helvetica's for ASCII, and a typical one for other scripts.
fn advance(c: char) -> f64 {
    match c {
        '\'' => 0.191,
        'i' | 'j' | 'l' => 0.222,
        '|' | ' ' | '!' | ',' | '.' | '/' | ':' | ';' | 'I' | '[' | '\\' | ']' | 'f' | 't' => 0.278,
        '"' | '(' | ')' | '*' | '-' | '`' | 'r' | '{' | '}' => 0.333,
        '^' | 'J' | 'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' => 0.5,
        '+' | '<' | '=' | '>' | '~' => 0.584,
        'F' | 'T' | 'Z' => 0.611,
        '&' | 'A' | 'B' | 'E' | 'K' | 'P' | 'S' | 'V' | 'X' | 'Y' => 0.667,
        'C' | 'D' | 'H' | 'N' | 'R' | 'U' | 'w' => 0.722,
        'G' | 'O' | 'Q' => 0.778,
        'M' | 'm' | '%' => 0.833,
        'W' => 0.944,
        '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5bd}' | '\u{64b}'..='\u{65f}' => 0.0,
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => 0.0,
        '\u{900}'..='\u{e7f}' => 0.3,
        '@' | '\u{2010}'.. => 1.0,
        _ => 0.556,
    }
}

fn number(node: Node<'_, '_>, name: &str) -> Result<f64, String> {
    (numbers(node, name)?.first().copied()).ok_or(format!("{name} is missing"))
}

/// The numbers of an attribute. Of path commands, only those with absolute points are allowed.
fn numbers(node: Node<'_, '_>, name: &str) -> Result<Vec<f64>, String> {
    let words = node
        .attribute(name)
        .unwrap_or("")
        .split([' ', 'M', 'L', 'Q']);
    let parse = |word: &str| word.parse().map_err(|_| format!("{name} holds {word:?}"));
    words.filter(|word| !word.is_empty()).map(parse).collect()
}

#[derive(Clone, Copy)]
struct Area {
    min: [f64; 2],
    max: [f64; 2],
}

impl Area {
    fn new(x: f64, y: f64, width: f64, height: f64) -> Self {
        Self {
            min: [x, y],
            max: [x + width, y + height],
        }
    }

    fn grown(self, by: f64) -> Self {
        Self {
            min: self.min.map(|low| low - by),
            max: self.max.map(|high| high + by),
        }
    }

    fn with(self, other: Self) -> Self {
        Self {
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    fn holds(self, other: Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.min[axis] && other.max[axis] <= self.max[axis])
    }

    /// Touching is no overlap.
    fn overlaps(self, other: Self) -> bool {
        (0..2).all(|axis| self.min[axis] < other.max[axis] && other.min[axis] < self.max[axis])
    }
}

#[cfg(test)]
mod tests {
    use super::check_svg;

    const GOOD: &str = r#"<svg viewBox="0 0 300 100" font-size="10" text-anchor="middle">
        <g id="box" class=""><rect x="5" y="5" width="290" height="90"/><text x="30" y="18">loop</text></g>
        <g id="a" data-parent="box" class=""><rect x="10" y="30" width="40" height="20"/><text x="30" y="44">Pay</text></g>
        <g id="b" data-parent="box" class=""><circle cx="150" cy="75" r="10"/></g>
        <g id="c" data-parent="box" class=""><rect x="250" y="30" width="40" height="20"/></g>
        <path data-from="a" data-to="c" d="M50 40L246 40"/></svg>"#;

    #[test]
    fn each_kind_of_fault_is_found() {
        assert_eq!(check_svg(GOOD), Ok(()));
        for (right, wrong, fault) in [
            (r#"cx="150" cy="75""#, r#"cx="30" cy="55""#, "a overlaps b"),
            (
                r#"cx="150" cy="75""#,
                r#"cx="45" cy="16""#,
                "box overlaps b",
            ),
            (r#"cy="75""#, r#"cy="90""#, "b leaves box"),
            (r#"width="290""#, r#"width="299""#, "box leaves the picture"),
            (">Pay<", ">Pay by card<", "leaves its box"),
            (r#"y="44""#, r#"y="50""#, "leaves its box"),
            (r#"cy="75""#, r#"cy="45""#, "runs through b"),
            ("M50 40", "M10 40", "runs through a"),
            (
                "L246",
                "L60 40L60 2L240 2L240 40L246",
                "from a to c leaves box",
            ),
            ("L246", "L200", "misses"),
            (r#"id="c" data-parent="box""#, r#"id="c""#, "no siblings"),
            (">Pay<", ">P&y<", "malformed"),
        ] {
            let found = check_svg(&GOOD.replace(right, wrong)).expect_err(wrong);
            assert!(found.contains(fault), "{wrong}: {found}");
        }
    }
}
