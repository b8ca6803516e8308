//! The containers of a file: modules, nets, pages and final markings.

use std::io::Read;

use wf2powl_xml::{Document, Element, Error, Reader, quoted, walk_pieces};

use super::draft::{Draft, invalid, unsupported};
use super::elements::Parser;
use super::nodes::Role;
use super::texts::Span;

/// Net types whose tokens carry values.
const HIGH_LEVEL: [&str; 4] = ["symmetricnet", "highlevelnet", "hlpn", "cpnet"];

pub(super) fn nets(document: &Document<'_>) -> Result<Vec<Draft>, Error> {
    let (mut xml, root) = document.root()?;
    check_root(root).map_err(|error| document.locate(error, root.offset()))?;
    let mut file = File::default();
    file.visit(&mut xml, Some(root))?;
    while file.is_open() {
        let next = xml.child()?;
        file.visit(&mut xml, next)?;
    }
    xml.finish()?;
    Ok(file.drafts)
}

/// As [`nets`], but the drafts' offsets mean nothing. So this gives up at the first refusal or note.
pub(super) fn nets_in_pieces(input: impl Read) -> Option<Vec<Draft>> {
    let mut file = File::default();
    let is_complete = walk_pieces(input, |xml, next| {
        if let Some(root) = next.filter(|_| !file.is_open()) {
            check_root(root)?;
        }
        file.visit(xml, next)?;
        match file.drafts.last() {
            Some(draft) if draft.refusal.is_some() || !draft.notes.is_empty() => Err(invalid(
                "a message needs its line".to_owned(),
                "read the file whole",
            )),
            _ => Ok(()),
        }
    });
    is_complete.then_some(file.drafts)
}

fn check_root(root: Element<'_>) -> Result<(), Error> {
    if matches!(root.name(), "pnml" | "net") {
        return Ok(());
    }
    let message = format!("not PNML: the root element is {}", quoted(root.name()));
    Err(invalid(message, "export the net as PNML"))
}

/// What has been read so far. It borrows no text, so a file can be read in pieces.
#[derive(Default)]
struct File {
    drafts: Vec<Draft>,
    /// How many `pnml` and `module` elements are open.
    modules: usize,
    /// The open nets and pages of the last draft, from the outermost.
    pages: Vec<Page>,
}

#[derive(Clone, Copy, Default)]
struct Page {
    /// Empty for a net.
    id: Span,
    /// That of the nodes in it.
    scope: u32,
}

impl File {
    fn is_open(&self) -> bool {
        self.modules > 0 || !self.pages.is_empty()
    }

    /// Enters a container, reads any other element to its end, or with `None` leaves a container.
    #[inline]
    fn visit<'a>(&mut self, xml: &mut Reader<'a>, next: Option<Element<'a>>) -> Result<(), Error> {
        let Some(element) = next else {
            if self.pages.pop().is_none() {
                self.modules -= 1;
            }
            return Ok(());
        };
        match (element.name(), self.drafts.last_mut(), self.pages.last()) {
            (_, Some(draft), Some(&page)) => {
                let is_outermost = self.pages.len() == 1;
                let entered = Parser { xml, draft }.in_page(element, page, is_outermost)?;
                self.pages.extend(entered);
            }
            ("pnml" | "module", ..) => self.modules += 1,
            ("net", ..) => {
                let mut new = Draft::new(element.offset());
                let draft = &mut new;
                Parser { xml, draft }.net(element)?;
                self.drafts.push(new);
                self.pages.push(Page::default());
            }
            ("finalmarkings", Some(draft), _) => Parser { xml, draft }.final_markings()?,
            _ => xml.skip()?,
        }
        Ok(())
    }
}

impl<'a> Parser<'a, '_> {
    fn net(&mut self, net: Element<'a>) -> Result<(), Error> {
        let [id, kind] = self.xml.attributes(net, ["id", "type"])?;
        self.draft.id = self.keep(id.as_deref());
        let kind = kind.unwrap_or_default().to_ascii_lowercase();
        if HIGH_LEVEL.iter().any(|name| kind.contains(name)) {
            self.refuse_colours(net);
        }
        Ok(())
    }

    /// Reads a child of a page to its end, or enters it and returns it if it is a page or a net.
    #[inline]
    fn in_page(
        &mut self,
        element: Element<'a>,
        page: Page,
        is_outermost: bool,
    ) -> Result<Option<Page>, Error> {
        let scope = page.scope;
        match element.name() {
            "arc" => self.arc(element)?,
            "place" => self.node(element, Role::Place, scope)?,
            "transition" => self.node(element, Role::Transition, scope)?,
            "referencePlace" => self.node(element, Role::PlaceReference, scope)?,
            "referenceTransition" => self.node(element, Role::TransitionReference, scope)?,
            "page" => {
                let [id] = self.xml.attributes(element, ["id"])?;
                let id = self.keep(id.as_deref());
                return Ok(Some(Page { id, scope }));
            }
            "net" => {
                self.draft.subprocesses.push(page.id);
                return Ok(Some(Page {
                    id: Span::default(),
                    scope: self.draft.subprocesses.len() as u32,
                }));
            }
            "name" if is_outermost => self.draft.name = self.name()?,
            "finalmarkings" | "finalMarkings" if scope == 0 => self.final_markings()?,
            "instance" => {
                let message = "instances of modules are not supported".to_owned();
                let error = || unsupported(message, "export the net flattened");
                self.draft.refuse(element.offset(), error);
                self.xml.skip()?;
            }
            _ => self.xml.skip()?,
        }
        Ok(None)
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
}
