//! The file: the process, and then its diagram.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use wf2powl_layout::{Effort, Point, Shape, Spacing, layout};
use wf2powl_xml::quote_attribute;

use super::process::{Element, Gate, Process};
use crate::sizes;

const HEAD: &str = concat!(
    r#"<?xml version="1.0" encoding="UTF-8"?>
<bpmn:definitions xmlns:bpmn="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:bpmndi="http://www.omg.org/spec/BPMN/20100524/DI" xmlns:dc="http://www.omg.org/spec/DD/20100524/DC" xmlns:di="http://www.omg.org/spec/DD/20100524/DI" id="Definitions" targetNamespace="urn:wf2powl" exporter="wf2powl" exporterVersion=""#,
    env!("CARGO_PKG_VERSION"),
    r#"">"#
);
const NOTE_GAP: i64 = 30;
const ORIGIN: Point = Point { x: 160, y: 80 };

/// `name` is already in its quotes.
pub(super) fn write(
    out: &mut impl Write,
    process: &Process<'_>,
    name: Option<&str>,
    notes: &[String],
) -> io::Result<()> {
    let name = name.map_or(String::new(), |name| format!(" name={name}"));
    writeln!(out, "{HEAD}")?;
    writeln!(
        out,
        r#"<bpmn:process id="Process"{name} isExecutable="false">"#
    )?;
    write_elements(out, process)?;
    if !notes.is_empty() {
        let text = notes.join("\n");
        let text = wf2powl_xml::escape(&text)?;
        writeln!(
            out,
            r#"<bpmn:textAnnotation id="Note"><bpmn:text>{text}</bpmn:text></bpmn:textAnnotation>"#
        )?;
    }
    writeln!(out, "</bpmn:process>")?;
    writeln!(
        out,
        r#"<bpmndi:BPMNDiagram id="Diagram"><bpmndi:BPMNPlane id="Plane" bpmnElement="Process">"#
    )?;
    let mut origin = ORIGIN;
    if !notes.is_empty() {
        let height = sizes::note_height(notes.iter().map(|note| &**note));
        write_shape(
            out,
            "Note",
            "",
            origin,
            Shape::new(sizes::NOTE_WIDTH, height),
        )?;
        origin.y += height + NOTE_GAP;
    }
    write_diagram(out, process, origin)?;
    writeln!(
        out,
        "</bpmndi:BPMNPlane></bpmndi:BPMNDiagram>\n</bpmn:definitions>"
    )
}

fn write_elements(out: &mut impl Write, process: &Process<'_>) -> io::Result<()> {
    let flows = process.flows.iter().zip(1..);
    let mut ends: Vec<(usize, &str, usize)> = flows
        .clone()
        .flat_map(|(&(u, v), flow)| [(v, "incoming", flow), (u, "outgoing", flow)])
        .collect();
    ends.sort_unstable();
    // Every element has a flow, so each has a chunk.
    for ends in ends.chunk_by(|a, b| a.0 == b.0) {
        let id = Id::of(process, ends[0].0);
        let tag = match id.element {
            Element::Start => "startEvent",
            Element::End => "endEvent",
            Element::Task(_) => "task",
            Element::Split(Gate::Exclusive) | Element::Join(Gate::Exclusive) => "exclusiveGateway",
            Element::Split(Gate::Parallel) | Element::Join(Gate::Parallel) => "parallelGateway",
        };
        write!(out, r#"<bpmn:{tag} id="{id}""#)?;
        match id.element {
            Element::Task(label) => write!(out, " name={}>", quote_attribute(label)?)?,
            Element::Split(_) => write!(out, r#" gatewayDirection="Diverging">"#)?,
            Element::Join(_) => write!(out, r#" gatewayDirection="Converging">"#)?,
            Element::Start | Element::End => write!(out, ">")?,
        }
        for (_, way, flow) in ends {
            write!(out, "<bpmn:{way}>Flow_{flow}</bpmn:{way}>")?;
        }
        writeln!(out, "</bpmn:{tag}>")?;
    }
    for (&(u, v), flow) in flows {
        let (from, to) = (Id::of(process, u), Id::of(process, v));
        writeln!(
            out,
            r#"<bpmn:sequenceFlow id="Flow_{flow}" sourceRef="{from}" targetRef="{to}"/>"#
        )?;
    }
    Ok(())
}

fn write_diagram(out: &mut impl Write, process: &Process<'_>, origin: Point) -> io::Result<()> {
    let shapes: Vec<Shape> = process.elements.iter().copied().map(shape).collect();
    let drawn = layout(
        &shapes,
        &process.flows,
        Spacing::new(50, 30),
        Effort::Thorough,
    );
    for (v, (&shape, &at)) in shapes.iter().zip(&drawn.positions).enumerate() {
        let id = Id::of(process, v);
        let marker = match id.element.gate() {
            Some(Gate::Exclusive) => r#" isMarkerVisible="true""#,
            _ => "",
        };
        write_shape(out, id, marker, origin + at, shape)?;
    }
    for (route, flow) in drawn.routes.iter().zip(1..) {
        write!(
            out,
            r#"<bpmndi:BPMNEdge id="Flow_{flow}_di" bpmnElement="Flow_{flow}">"#
        )?;
        for Point { x, y } in route.iter().map(|&point| origin + point) {
            write!(out, r#"<di:waypoint x="{x}" y="{y}"/>"#)?;
        }
        writeln!(out, "</bpmndi:BPMNEdge>")?;
    }
    Ok(())
}

fn write_shape(
    out: &mut impl Write,
    id: impl Display,
    attributes: &str,
    Point { x, y }: Point,
    Shape { width, height, .. }: Shape,
) -> io::Result<()> {
    writeln!(
        out,
        r#"<bpmndi:BPMNShape id="{id}_di" bpmnElement="{id}"{attributes}><dc:Bounds x="{x}" y="{y}" width="{width}" height="{height}"/></bpmndi:BPMNShape>"#
    )
}

fn shape(element: Element<'_>) -> Shape {
    let mut shape = match element {
        Element::Start | Element::End => Shape::new(sizes::EVENT, sizes::EVENT),
        Element::Split(_) | Element::Join(_) => Shape::new(sizes::GATEWAY, sizes::GATEWAY),
        Element::Task(label) => {
            let size = sizes::task(label);
            Shape::new(size.x, size.y)
        }
    };
    shape.open_above_and_below = element.gate().is_some();
    shape.reversible = matches!(element, Element::Task(_));
    shape.last = element == Element::End;
    shape
}

struct Id<'a> {
    element: Element<'a>,
    position: usize,
}

impl<'a> Id<'a> {
    fn of(process: &Process<'a>, position: usize) -> Self {
        let element = process.elements[position];
        Self { element, position }
    }
}

impl Display for Id<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.element {
            Element::Start => f.write_str("Start"),
            Element::End => f.write_str("End"),
            Element::Task(_) => write!(f, "Task_{}", self.position),
            Element::Split(_) | Element::Join(_) => write!(f, "Gateway_{}", self.position),
        }
    }
}
