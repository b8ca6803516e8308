//! Writing marks into a file's own text.

use std::ops::Range;

use wf2powl_layout::Point;
use wf2powl_layout::diagram::{Bounds, Mark, Marks, Plane, SymbolKind};
use wf2powl_xml::escape;

use super::NOTE;
use super::element::Span;
use super::file::File;
use super::planes::View;
use crate::sizes::{LINE, NOTE_WIDTH, note_height};

/// Declared on each element that is added, whatever prefixes the file uses.
const INTERCHANGE: &str = concat!(
    r#" xmlns:bpmndi="http://www.omg.org/spec/BPMN/20100524/DI""#,
    r#" xmlns:dc="http://www.omg.org/spec/DD/20100524/DC""#,
    r#" xmlns:di="http://www.omg.org/spec/DD/20100524/DI""#
);
/// bpmn.io's colours and those of "BPMN in Color": a prefix, its namespace, and the attributes
/// for the outline and the inside. Older viewers know only the first, other tools the second.
const COLOUR_SCHEMAS: [(&str, &str, [&str; 2]); 2] = [
    (
        "bioc",
        "http://bpmn.io/schema/bpmn/biocolor/1.0",
        ["stroke", "fill"],
    ),
    (
        "color",
        "http://www.omg.org/spec/BPMN/non-normative/color/1.0",
        ["border-color", "background-color"],
    ),
];

/// The outline, the inside, and what they mean.
fn colours(mark: Mark) -> (&'static str, &'static str, &'static str) {
    match mark {
        Mark::Culprit => ("#c9252d", "#fde7e7", "Red: at fault."),
        Mark::Token => ("#1f5fbf", "#dfeafb", "Blue: holds a token after the run."),
        Mark::Awaited => ("#c96a00", "#fff0db", "Orange: awaited in vain."),
        Mark::Passed => ("#13795b", "#e0f5ec", "Green: the run."),
        _ => (
            "#7446bd",
            "#f5f0fd",
            "Violet: choice and concurrency cross.",
        ),
    }
}

struct Editor<'a> {
    text: &'a str,
    marks: &'a Marks,
    /// One for each of [`COLOUR_SCHEMAS`].
    prefixes: Vec<String>,
    /// Stretches of the text, and what takes their place.
    edits: Vec<(Range<usize>, String)>,
}

pub(super) fn write(text: &str, file: &File, views: &[View<'_>], marks: &Marks) -> String {
    let mut copy = Editor {
        text,
        marks,
        prefixes: Vec::new(),
        edits: Vec::new(),
    };
    copy.declare_utf8();
    copy.declare_colours(&file.root);
    for sketch in file.canvases.iter().flat_map(|canvas| &canvas.sketches) {
        let id = file.find(&sketch.subject).map_or("", |id| &file[id].id);
        if id == NOTE {
            copy.remove(&sketch.span);
        } else {
            copy.recolour(&sketch.span, id, sketch.route.is_empty());
        }
    }
    if let Some(note) = file.find(NOTE) {
        copy.remove(&file[note].span);
    }
    let is_top = |view: &View<'_>| view.plane.heading.is_empty();
    let with_note = views.iter().position(is_top).unwrap_or(0);
    for (number, view) in views.iter().enumerate() {
        let note = (number == with_note).then(|| copy.add_note(file, view));
        let note = note.flatten().unwrap_or_default();
        if let Some(canvas) = view.canvas {
            copy.append(&canvas.plane, note);
            continue;
        }
        let subject = view.subject.map_or("", |subject| &file[subject].id);
        let canvas = copy.canvas(&view.plane, subject, &note);
        // A viewer opens the first canvas.
        match file.canvases.first().filter(|_| is_top(view)) {
            Some(first) => copy.insert(first.diagram.start_tag.start, canvas),
            None => copy.append(&file.root, canvas),
        }
    }
    copy.finish()
}

impl<'a> Editor<'a> {
    fn declare_utf8(&mut self) {
        let start = self.text.len() - self.text.trim_start().len();
        let declaration = self.text[start..].split_inclusive("?>").next();
        let declaration = declaration.filter(|it| it.starts_with("<?xml") && it.ends_with("?>"));
        let Some(declaration) = declaration.filter(|it| it.contains("encoding")) else {
            return;
        };
        let mut declared = attributes(declaration, start).into_iter();
        let found = declared.find(|attribute| attribute.0 == "encoding");
        match found.filter(|_| declaration.matches("encoding").count() == 1) {
            Some((_, value, _)) if value.eq_ignore_ascii_case("UTF-8") => {}
            Some((.., range)) => self.edits.push((range, r#" encoding="UTF-8""#.to_owned())),
            // It is damaged, and a reader could take anything for the name of an encoding.
            None => {
                let whole = r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned();
                self.edits.push((start..start + declaration.len(), whole));
            }
        }
    }

    fn declare_colours(&mut self, root: &Span) {
        let declared = self.attributes(root);
        for (prefix, namespace, _) in COLOUR_SCHEMAS {
            let mut bound = declared.iter().filter(|attribute| attribute.1 == namespace);
            if let Some(own) = bound.find_map(|attribute| attribute.0.strip_prefix("xmlns:")) {
                self.prefixes.push(own.to_owned());
                continue;
            }
            let prefix = self.unused(prefix, |prefix| format!("xmlns:{prefix}"));
            self.add_attributes(root, format!(r#" xmlns:{prefix}="{namespace}""#));
            self.prefixes.push(prefix);
        }
    }

    /// `stem`, with a number if the text has it already in the form that `written` gives.
    fn unused(&self, stem: &str, written: impl Fn(&str) -> String) -> String {
        let found = self.text.matches(&written(stem)).count();
        let numbered = (found..).map(|number| format!("{stem}{number}"));
        let mut names = [stem.to_owned()].into_iter().chain(numbered);
        let free = names.find(|name| !self.text.contains(&written(name)));
        free.expect("a text holds finitely many names")
    }

    fn recolour(&mut self, sketch: &Span, id: &str, is_shape: bool) {
        for (name, _, range) in self.attributes(sketch) {
            let local = name.split_once(':').map_or("", |name| name.1);
            if COLOUR_SCHEMAS
                .iter()
                .any(|schema| schema.2.contains(&local))
            {
                self.edits.push((range, String::new()));
            }
        }
        self.add_attributes(sketch, self.paint(id, is_shape));
    }

    /// The attributes that colour an element.
    fn paint(&self, id: &str, is_shape: bool) -> String {
        let mut paint = String::new();
        if let Some((stroke, fill, _)) = self.marks.of(id).map(colours) {
            for (prefix, (.., [outline, inside])) in self.prefixes.iter().zip(COLOUR_SCHEMAS) {
                paint += &format!(r#" {prefix}:{outline}="{stroke}""#);
                if is_shape {
                    paint += &format!(r#" {prefix}:{inside}="{fill}""#);
                }
            }
        }
        paint
    }

    /// Adds the annotation to what the view shows, and returns its shape, above all others.
    fn add_note(&mut self, file: &File, view: &View<'_>) -> Option<String> {
        let (subject, note) = (&file[view.subject?], note_text(self.marks));
        let tag = tag_name(&self.text[subject.span.start_tag.clone()]);
        let prefix = tag.rfind(':').map_or("", |colon| &tag[..=colon]);
        let element = format!(
            r#"<{prefix}textAnnotation id="{NOTE}"><{prefix}text>{}</{prefix}text></{prefix}textAnnotation>"#,
            escaped(&note)
        );
        let shapes = view.plane.symbols.iter();
        let drawing = shapes.map(|symbol| symbol.bounds).reduce(Bounds::union)?;
        match subject.after_artifacts {
            Some(offset) => self.insert(offset, element),
            None => self.append(&subject.span, element),
        }
        let height = note_height(note.lines());
        let corner = Point::new(drawing.x, drawing.y - height - 3 * LINE);
        let bounds = bounds(Bounds::at(corner, NOTE_WIDTH, height));
        Some(format!(
            r#"<bpmndi:BPMNShape{INTERCHANGE} id="{NOTE}_di" bpmnElement="{NOTE}">{bounds}</bpmndi:BPMNShape>"#
        ))
    }

    /// A laid out plane, with `more` in it.
    fn canvas(&self, plane: &Plane, subject: &str, more: &str) -> String {
        let stem = self.unused("wf2powl_shape", str::to_owned);
        let subject = escaped(subject);
        let mut xml = format!(
            "<bpmndi:BPMNDiagram{INTERCHANGE} id=\"{stem}_diagram_{subject}\">\n\
             <bpmndi:BPMNPlane id=\"{stem}_plane_{subject}\" bpmnElement=\"{subject}\">\n"
        );
        let head = |id: &str| format!(r#"id="{stem}_{0}" bpmnElement="{0}""#, escaped(id));
        for symbol in plane.symbols.iter().filter(|symbol| !symbol.id.is_empty()) {
            let style = match symbol.kind {
                SymbolKind::Subprocess => r#" isExpanded="true""#,
                SymbolKind::Gateway => r#" isMarkerVisible="true""#,
                SymbolKind::Row | SymbolKind::BlackBox => r#" isHorizontal="true""#,
                _ => "",
            };
            let (head, paint) = (head(&symbol.id), self.paint(&symbol.id, true));
            let inside = bounds(symbol.bounds) + &label(symbol.label);
            xml += &format!("<bpmndi:BPMNShape {head}{style}{paint}>{inside}</bpmndi:BPMNShape>\n");
        }
        for arrow in plane
            .connections
            .iter()
            .filter(|arrow| !arrow.id.is_empty())
        {
            let point = |Point { x, y }: &Point| format!(r#"<di:waypoint x="{x}" y="{y}"/>"#);
            let (head, paint) = (head(&arrow.id), self.paint(&arrow.id, false));
            let inside = String::from_iter(arrow.route.iter().map(point)) + &label(arrow.label);
            xml += &format!("<bpmndi:BPMNEdge {head}{paint}>{inside}</bpmndi:BPMNEdge>\n");
        }
        xml + more + "</bpmndi:BPMNPlane>\n</bpmndi:BPMNDiagram>\n"
    }

    fn attributes(&self, span: &Span) -> Vec<(&'a str, &'a str, Range<usize>)> {
        attributes(&self.text[span.start_tag.clone()], span.start_tag.start)
    }

    fn add_attributes(&mut self, span: &Span, attributes: String) {
        let tag = &self.text[span.start_tag.clone()];
        let open = tag.trim_end_matches('>').trim_end_matches('/').trim_end();
        self.insert(span.start_tag.start + open.len(), attributes);
    }

    /// Adds a last child to an element. One that is a single tag can get only one.
    fn append(&mut self, parent: &Span, child: String) {
        let tag = &self.text[parent.start_tag.clone()];
        if tag.ends_with("/>") {
            let slash = parent.start_tag.end - "/>".len();
            let closed = format!(">{child}</{}>", tag_name(tag));
            return self.edits.push((slash..parent.start_tag.end, closed));
        }
        let end_tag = self.text[..parent.end].rfind('<');
        self.insert(end_tag.expect("an element has a tag"), child);
    }

    fn insert(&mut self, offset: usize, text: String) {
        self.edits.push((offset..offset, text));
    }

    fn remove(&mut self, span: &Span) {
        self.edits
            .push((span.start_tag.start..span.end, String::new()));
    }

    fn finish(mut self) -> String {
        self.edits
            .sort_by_key(|(range, _)| (range.start, range.end));
        let mut copy = String::with_capacity(self.text.len());
        let mut done = 0;
        for (range, replacement) in &self.edits {
            // An edit inside something that is removed goes with it.
            if range.start >= done {
                copy.push_str(&self.text[done..range.start]);
                copy.push_str(replacement);
                done = range.end;
            }
        }
        copy + &self.text[done..]
    }
}

/// The verdict, the run, and the meaning of the colours that occur.
fn note_text(marks: &Marks) -> String {
    let mut lines = vec![marks.headline.clone(), marks.cause.clone()];
    lines.extend(marks.notes.iter().cloned());
    lines.extend(marks.numbered_steps());
    let used = [
        (Mark::Passed, marks.passed.is_empty()),
        (Mark::Culprit, marks.culprits.is_empty()),
        (
            Mark::Token,
            marks.tokens.keys().all(|id| marks.culprits.contains(id)),
        ),
        (Mark::Awaited, marks.awaited.is_empty()),
        (Mark::Mixed, marks.mixed.is_empty()),
    ];
    let legend = used
        .into_iter()
        .filter(|mark| !mark.1)
        .map(|mark| colours(mark.0).2);
    lines.push(Vec::from_iter(legend).join(" "));
    lines.retain(|line| !line.is_empty());
    lines.join("\n")
}

fn bounds(
    Bounds {
        x,
        y,
        width,
        height,
    }: Bounds,
) -> String {
    format!(r#"<dc:Bounds x="{x}" y="{y}" width="{width}" height="{height}"/>"#)
}

fn label(label: Option<Bounds>) -> String {
    let label = label.map(|it| format!("<bpmndi:BPMNLabel>{}</bpmndi:BPMNLabel>", bounds(it)));
    label.unwrap_or_default()
}

/// Characters that XML cannot hold become U+FFFD.
fn escaped(text: &str) -> String {
    let writable = |c: char| match escape(c.encode_utf8(&mut [0; 4])) {
        Ok(escaped) => escaped.into_owned(),
        Err(_) => char::REPLACEMENT_CHARACTER.to_string(),
    };
    text.chars().map(writable).collect()
}

fn tag_name(tag: &str) -> &str {
    let mut words = tag[1..].split(|c: char| c.is_whitespace() || c == '/' || c == '>');
    words.next().unwrap_or_default()
}

/// The name, the value and the stretch of each attribute of a tag that starts at `offset`. A
/// stretch includes the white space before the name.
fn attributes(tag: &str, offset: usize) -> Vec<(&str, &str, Range<usize>)> {
    let next = |start: usize| {
        let (name, rest) = tag[start..].split_once('=')?;
        let rest = rest.trim_start();
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        let (value, rest) = rest[1..].split_once(quote)?;
        Some((name.trim(), value, start..tag.len() - rest.len()))
    };
    let found = std::iter::successors(next(1 + tag_name(tag).len()), |last| next(last.2.end));
    let moved = found.map(|(name, value, at)| (name, value, offset + at.start..offset + at.end));
    moved.collect()
}
