//! Places, transitions and arcs, with what each tool writes inside them.

use std::borrow::Cow;

use wf2powl_xml::{Element, Error, Reader, quoted};

use super::arcs::Arc;
use super::draft::{ArcKind, Draft, FinalTokens, Inscription, invalid, unsupported};
use super::nodes::{Marks, Node, Role};
use super::texts::Span;
use crate::{INVISIBLE, ends_in_silent_mark};

const GUARDS: &str = "data guards are ignored, so the model may allow more than the net";
const CAPACITIES: &str = "place capacities are ignored";
const PRIORITIES: &str =
    "transition priorities are ignored, so the model may allow more than the net";

/// Reads one element after another into the draft of their net.
pub(super) struct Parser<'a, 'r> {
    pub(super) xml: &'r mut Reader<'a>,
    pub(super) draft: &'r mut Draft,
}

impl<'a> Parser<'a, '_> {
    pub(super) fn node(&mut self, tag: Element<'a>, role: Role, scope: u32) -> Result<(), Error> {
        let [id, target, guard, invisible] =
            (self.xml).attributes(tag, ["id", "ref", "guard", "invisible"])?;
        let mut node = Node {
            role,
            marks: Marks::default(),
            id: self.keep(id.as_deref()),
            name: Span::default(),
            at: tag.offset() as u32,
            scope,
        };
        if node.id.is_empty() {
            self.draft.refuse(tag.offset(), || {
                invalid(format!("a {} has no id", tag.name()), "give it an id")
            });
        }
        if let Some(guard) = guard {
            self.guard(tag, &guard);
        }
        node.marks.silent = invisible.is_some_and(|value| is_true(&value));
        match role {
            Role::Place => self.place(&mut node)?,
            Role::Transition => self.transition(&mut node)?,
            Role::PlaceReference | Role::TransitionReference => {
                node.name = self.keep(target.as_deref());
                self.xml.skip()?;
            }
        }
        self.draft.nodes.push(node);
        Ok(())
    }

    fn place(&mut self, node: &mut Node) -> Result<(), Error> {
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "name" => node.name = self.name()?,
                "initialMarking" | "initialmarking" | "marking" => {
                    let tokens = self.tokens(child, node.id, "initial", 0)?;
                    node.marks.initial = tokens > 0;
                    if tokens > 1 {
                        let place = self.draft.nodes.next_index();
                        self.draft.crowded.push((place, tokens));
                    }
                }
                "finalMarking" | "finalmarking" => {
                    let tokens = self.final_tokens(child, node.id, 0)?;
                    self.draft.final_places.extend(tokens);
                }
                "capacity" => {
                    if !matches!(self.value()?.trim(), "" | "0") {
                        self.draft.note(child.offset(), CAPACITIES);
                    }
                }
                "hlinitialMarking" => self.coloured(child)?,
                "toolspecific" => self.tool(child, node)?,
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn transition(&mut self, node: &mut Node) -> Result<(), Error> {
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "name" => node.name = self.name()?,
                "toolspecific" => self.tool(child, node)?,
                "silent" | "invisible" => node.marks.silent |= is_true(&self.value()?),
                "guard" | "condition" => {
                    let guard = self.value()?;
                    self.guard(child, &guard);
                }
                "priority" => {
                    let priority = self.name()?;
                    let first = *self.draft.priority.get_or_insert(priority);
                    if self.draft.text(first) != self.draft.text(priority) {
                        self.draft.note(child.offset(), PRIORITIES);
                    }
                }
                "joinType" | "jointype" => node.marks.xor_join = self.is_xor(child, node.id)?,
                "splitType" | "splittype" => node.marks.xor_split = self.is_xor(child, node.id)?,
                "type" => {
                    let is_xor = self.is_xor(child, node.id)?;
                    (node.marks.xor_join, node.marks.xor_split) = (is_xor, is_xor);
                }
                _ => self.xml.skip()?,
            }
        }
        node.marks.silent |= ends_in_silent_mark(self.draft.text(node.name));
        Ok(())
    }

    fn tool(&mut self, tag: Element<'a>, node: &mut Node) -> Result<(), Error> {
        let [tool, version, activity] =
            (self.xml).attributes(tag, ["tool", "version", "activity"])?;
        let marks = &mut node.marks;
        marks.silent |= (activity.as_ref()).is_some_and(|name| name.contains(INVISIBLE));
        // ProM 5 names every transition, and gives a log event to the visible ones.
        let mut lacks_event = activity.is_none()
            && tool.is_some_and(|tool| tool == "ProM")
            && version.is_some_and(|version| version.starts_with(['3', '4', '5']));
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "property" => {
                    let [key] = self.xml.attributes(child, ["key"])?;
                    let value = self.value()?;
                    marks.silent |= key.is_some_and(|key| key == "invisible") && is_true(&value);
                }
                "silent" | "invisible" => marks.silent |= is_true(&self.value()?),
                "emitor" => marks.emitter = is_true(&self.value()?),
                "collector" => marks.collector = is_true(&self.value()?),
                name => {
                    lacks_event &= name != "logevent";
                    marks.operator |= name == "operator";
                    self.xml.skip()?;
                }
            }
        }
        marks.silent |= lacks_event;
        Ok(())
    }

    pub(super) fn arc(&mut self, tag: Element<'a>) -> Result<(), Error> {
        let [source, target, kind] = self.xml.attributes(tag, ["source", "target", "type"])?;
        let arc = Arc {
            ends: [trimmed(source.as_deref()), trimmed(target.as_deref())],
            at: tag.offset(),
        };
        let mut inscription = Inscription::ORDINARY;
        if let Some(kind) = kind {
            self.arc_type(arc, &kind, &mut inscription);
        }
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "inscription" | "weight" => inscription.weight = self.count(child, 1)?,
                "arctype" | "arcType" | "type" => {
                    let [attribute] = self.xml.attributes(child, ["value"])?;
                    let text = self.value()?;
                    self.arc_type(arc, &attribute.unwrap_or(text), &mut inscription);
                }
                "hlinscription" => self.coloured(child)?,
                _ => self.xml.skip()?,
            }
        }
        if inscription == Inscription::ORDINARY {
            self.draft.add_arc(arc);
        } else {
            self.inscribed_arc(arc, inscription);
        }
        Ok(())
    }

    #[cold]
    fn inscribed_arc(&mut self, arc: Arc<'_>, mut inscription: Inscription) {
        let mut arcs = vec![arc];
        if inscription.kind == ArcKind::Read {
            inscription.kind = ArcKind::Normal;
            let ends = [arc.ends[1], arc.ends[0]];
            arcs.push(Arc { ends, ..arc });
        }
        let is_ordinary = inscription == Inscription::ORDINARY;
        for arc in arcs {
            if !is_ordinary {
                (self.draft.inscriptions).push((self.draft.arcs.len(), inscription));
            }
            self.draft.add_arc(arc);
        }
        if !is_ordinary && self.draft.extension.is_none() {
            let (name, weight) = (arc.describe(), inscription.weight);
            let error = match inscription.kind {
                ArcKind::Inhibitor => special_arc(&name, "inhibitor"),
                ArcKind::Reset => special_arc(&name, "reset"),
                ArcKind::Normal | ArcKind::Read => unsupported(
                    format!("{name} has weight {weight}; a workflow net has only weight 1"),
                    "model each token with its own place",
                ),
            };
            self.draft.extension = Some((error, arc.at));
        }
    }

    fn arc_type(&mut self, arc: Arc<'_>, kind: &str, inscription: &mut Inscription) {
        let is_any = |names: &[&str]| names.iter().any(|n| n.eq_ignore_ascii_case(kind.trim()));
        if is_any(&["normal", "", "regular"]) {
            return;
        }
        if is_any(&["read", "test", "biflow"]) {
            inscription.kind = ArcKind::Read;
        } else if is_any(&["inhibitor", "inhibit", "inhibition"]) {
            inscription.kind = ArcKind::Inhibitor;
        } else if is_any(&["reset"]) {
            inscription.kind = ArcKind::Reset;
        } else if self.draft.refusal.is_none() {
            let error = special_arc(&arc.describe(), kind.trim());
            self.draft.refuse(arc.at, || error);
        }
    }

    fn is_xor(&mut self, tag: Element<'a>, id: Span) -> Result<bool, Error> {
        let kind = self.value()?.trim().to_ascii_uppercase();
        if kind == "OR" {
            let id = self.draft.quoted(id);
            let message = format!("transition {id} is an OR split or join, which is not supported");
            let error = || unsupported(message, "model it with AND and XOR");
            self.draft.refuse(tag.offset(), error);
        }
        Ok(kind == "XOR")
    }

    fn guard(&mut self, tag: Element<'a>, guard: &str) {
        if !guard.trim().is_empty() && !is_true(guard) {
            self.draft.note(tag.offset(), GUARDS);
        }
    }

    fn coloured(&mut self, tag: Element<'a>) -> Result<(), Error> {
        self.refuse_colours(tag);
        self.xml.skip()
    }

    pub(super) fn refuse_colours(&mut self, element: Element<'a>) {
        self.draft.refuse(element.offset(), || {
            let message = "coloured nets are not supported".to_owned();
            unsupported(message, "unfold it into a place/transition net")
        });
    }

    pub(super) fn final_tokens(
        &mut self,
        tag: Element<'a>,
        place: Span,
        default: u32,
    ) -> Result<Option<FinalTokens>, Error> {
        let (tokens, at) = (self.tokens(tag, place, "final", default)?, tag.offset());
        Ok((tokens > 0).then_some(FinalTokens { place, tokens, at }))
    }

    /// Reads the number of tokens of a place in one of the two markings.
    fn tokens(
        &mut self,
        tag: Element<'a>,
        place: Span,
        marking: &str,
        default: u32,
    ) -> Result<u32, Error> {
        let tokens = self.count(tag, default)?;
        if tokens > 1 && self.draft.extension.is_none() {
            let place = self.draft.quoted(place);
            let message = format!(
                "the {marking} marking has {tokens} tokens in place {place}; a safe net has at most 1"
            );
            let error = unsupported(message, "model one case, with one token");
            self.draft.extension = Some((error, tag.offset()));
        }
        Ok(tokens)
    }

    /// A number, which PIPE writes after the name of a colour.
    fn count(&mut self, tag: Element<'a>, default: u32) -> Result<u32, Error> {
        let value = self.value()?;
        let value = value.trim();
        let number = match value.split_once(',') {
            None if value.is_empty() => return Ok(default),
            None => value,
            Some((_, rest)) if rest.contains(',') => {
                self.refuse_colours(tag);
                return Ok(default);
            }
            Some((colour, _)) if colour.parse::<i64>().is_ok() => value,
            Some((_, number)) => number.trim(),
        };
        let number = number.strip_suffix(".0").unwrap_or(number);
        Ok(number.parse().unwrap_or_else(|_| {
            self.draft.refuse(tag.offset(), || {
                if number.bytes().all(|byte| byte.is_ascii_digit()) && !number.is_empty() {
                    let message = format!("the {} {} is too large", tag.name(), quoted(value));
                    return unsupported(message, "a count must be below 2^32");
                }
                let message = format!("the {} {} is no count", tag.name(), quoted(value));
                unsupported(
                    message,
                    "write a whole number; expressions are not supported",
                )
            });
            default
        }))
    }

    #[inline]
    pub(super) fn keep(&mut self, id: Option<&str>) -> Span {
        self.draft.keep(trimmed(id))
    }

    pub(super) fn name(&mut self) -> Result<Span, Error> {
        let name = self.value()?;
        Ok(self.draft.keep(name.trim()))
    }

    /// The text in `<text>` or `<value>`, or else in the current element itself.
    fn value(&mut self) -> Result<Cow<'a, str>, Error> {
        self.xml.text_in(&["text", "value"])
    }
}

/// An id without the spaces around it, and empty if it is missing.
#[inline]
fn trimmed(id: Option<&str>) -> &str {
    id.unwrap_or("").trim_ascii()
}

fn special_arc(name: &str, kind: &str) -> Error {
    let kind = quoted(kind);
    let message = format!("{name} is of type {kind}; a workflow net has only normal arcs");
    unsupported(message, "model it with ordinary arcs and places")
}

fn is_true(value: &str) -> bool {
    value.trim().eq_ignore_ascii_case("true") || value.trim() == "1"
}
