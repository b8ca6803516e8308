//! The containers of a file: modules, nets, pages and final markings.

use wf2powl_xml::{Document, Element, Error, Reader, quoted};

use super::draft::{Draft, Role, Span, invalid, unsupported};

/// Net types whose tokens carry values.
const HIGH_LEVEL: [&str; 4] = ["symmetricnet", "highlevelnet", "hlpn", "cpnet"];

/// Fills the draft of one net.
pub(super) struct Parser<'a, 'r> {
    pub(super) xml: &'r mut Reader<'a>,
    pub(super) draft: &'r mut Draft<'a>,
}

pub(super) fn nets<'a>(document: &'a Document<'_>) -> Result<Vec<Draft<'a>>, Error> {
    let (mut xml, root) = document.root()?;
    if !matches!(root.name(), "pnml" | "net") {
        let message = format!("not PNML: the root element is {}", quoted(root.name()));
        let error = invalid(message, "export the net as PNML");
        return Err(document.locate(error, root.offset()));
    }
    let mut drafts: Vec<Draft<'a>> = Vec::new();
    let (mut next, mut depth) = (Some(root), 0);
    loop {
        match (
            next.map(|element| (element.name(), element)),
            drafts.last_mut(),
        ) {
            (Some(("pnml" | "module", _)), _) => depth += 1,
            (Some(("net", net)), _) => {
                let mut draft = Draft::new(document.as_str(), net.offset());
                Parser::new(&mut xml, &mut draft).net(net)?;
                drafts.push(draft);
            }
            (Some(("finalmarkings", _)), Some(draft)) => {
                Parser::new(&mut xml, draft).final_markings()?;
            }
            (Some(_), _) => xml.skip()?,
            (None, _) => depth -= 1,
        }
        if depth == 0 {
            xml.finish()?;
            return Ok(drafts);
        }
        next = xml.child()?;
    }
}

impl<'a, 'r> Parser<'a, 'r> {
    fn new(xml: &'r mut Reader<'a>, draft: &'r mut Draft<'a>) -> Self {
        Self { xml, draft }
    }

    fn net(&mut self, net: Element<'a>) -> Result<(), Error> {
        let [id, kind] = self.xml.attributes(net, ["id", "type"])?;
        self.draft.id = self.keep(id.as_deref());
        let kind = kind.unwrap_or_default().to_ascii_lowercase();
        if HIGH_LEVEL.iter().any(|name| kind.contains(name)) {
            self.refuse_colours(net);
        }
        // The open pages and nets, each with its id and its scope.
        let mut open = vec![(Span::default(), 0)];
        while let Some(&(container, scope)) = open.last() {
            let Some(element) = self.xml.child()? else {
                open.pop();
                continue;
            };
            match element.name() {
                "arc" => self.arc(element)?,
                "place" => self.node(element, Role::Place, scope)?,
                "transition" => self.node(element, Role::Transition, scope)?,
                "referencePlace" => self.node(element, Role::PlaceReference, scope)?,
                "referenceTransition" => self.node(element, Role::TransitionReference, scope)?,
                "page" => {
                    let [id] = self.xml.attributes(element, ["id"])?;
                    open.push((self.keep(id.as_deref()), scope));
                }
                "net" => {
                    self.draft.subprocesses.push(container);
                    open.push((Span::default(), self.draft.subprocesses.len() as u32));
                }
                "name" if open.len() == 1 => self.draft.name = self.name()?,
                "finalmarkings" | "finalMarkings" if scope == 0 => self.final_markings()?,
                "instance" => {
                    let message = "instances of modules are not supported".to_owned();
                    let error = || unsupported(message, "export the net flattened");
                    self.draft.refuse(element.offset(), error);
                    self.xml.skip()?;
                }
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn final_markings(&mut self) -> Result<(), Error> {
        while let Some(marking) = self.xml.child()? {
            if marking.name() != "marking" {
                self.xml.skip()?;
                continue;
            }
            let mut places = Vec::new();
            while let Some(place) = self.xml.child()? {
                let [id] = self.xml.attributes(place, ["idref"])?;
                let id = self.keep(id.as_deref());
                if place.name() != "place" {
                    self.xml.skip()?;
                } else {
                    places.extend(self.final_tokens(place, id, 1)?);
                }
            }
            self.draft.finals.push(places);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn keep(&mut self, id: Option<&str>) -> Span {
        self.draft.keep(id.unwrap_or("").trim_ascii())
    }

    pub(super) fn refuse_colours(&mut self, element: Element<'a>) {
        self.draft.refuse(element.offset(), || {
            let message = "coloured nets are not supported".to_owned();
            unsupported(message, "unfold it into a place/transition net")
        });
    }
}
