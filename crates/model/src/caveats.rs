//! The caveats of a model, and how they are kept in formats that have no field for them.
//!
//! Each is one of the last lines of the model's description, where other tools show it as text:
//! `[wf2powl caveat: KIND (ID ID): MESSAGE]`.

use wf2powl_net::{Caveat, CaveatKind};

use crate::Model;

impl Model {
    /// The caveats of its [metadata](Self::metadata), and one more if it is an approximation.
    pub fn caveats(&self) -> Vec<Caveat> {
        const APPROXIMATION: &str =
            "the model is an approximation of the net that it was made from";
        let mut caveats = self.metadata.caveats.clone();
        if self.is_approximate() {
            caveats.push(Caveat::new(CaveatKind::Approximation, APPROXIMATION));
        }
        caveats
    }
}

#[cfg(any(feature = "json", feature = "serde"))]
mod lines {
    use super::{Caveat, CaveatKind};
    use crate::Metadata;

    const OPEN: &str = "[wf2powl caveat: ";
    /// What cannot stand in an id, as in a URL. The percent sign is first.
    const ESCAPES: [(&str, &str); 4] = [("%", "%25"), (" ", "%20"), (")", "%29"), ("\n", "%0A")];

    impl Metadata {
        pub(crate) fn description_with_caveats(&self) -> Option<String> {
            let lines = self.description.iter().cloned();
            let lines = Vec::from_iter(lines.chain(self.caveats.iter().map(write)));
            (!lines.is_empty()).then(|| lines.join("\n"))
        }

        pub(crate) fn take_caveats_from_description(&mut self) {
            while let Some(description) = &mut self.description {
                let last_break = description.rfind('\n');
                let Some(caveat) = read(&description[last_break.map_or(0, |at| at + 1)..]) else {
                    break;
                };
                self.caveats.push(caveat);
                match last_break {
                    Some(at) => description.truncate(at),
                    None => self.description = None,
                }
            }
            self.caveats.reverse();
        }
    }

    fn write(caveat: &Caveat) -> String {
        let escape = |id: &String| (ESCAPES.iter()).fold(id.clone(), |id, (a, b)| id.replace(a, b));
        let ids = Vec::from_iter(caveat.elements().iter().map(escape)).join(" ");
        format!("{OPEN}{} ({ids}): {caveat}]", caveat.kind().name())
    }

    /// `None` unless the line would be written back as it is, so that no text is ever changed.
    fn read(line: &str) -> Option<Caveat> {
        let (name, rest) = line
            .strip_prefix(OPEN)?
            .strip_suffix(']')?
            .split_once(" (")?;
        let (ids, message) = rest.split_once("): ")?;
        let kind = CaveatKind::ALL.iter().find(|kind| kind.name() == name)?;
        let unescape =
            |id: &str| (ESCAPES.iter()).rfold(id.to_owned(), |id, (a, b)| id.replace(b, a));
        let caveat = Caveat::new(*kind, message).about(ids.split(' ').map(unescape));
        (write(&caveat) == line).then_some(caveat)
    }
}
