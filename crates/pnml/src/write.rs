//! Writing a workflow net.

use std::io::{self, Write};

use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};
use wf2powl_xml::{Unwritable, check_label, escape_text, is_name};

use crate::coordinates::Coordinates;
use crate::ends_in_silent_mark;
use crate::ids::Ids;

const CHUNK: usize = 1 << 16;

/// Writes a place/transition net in UTF-8, with silent transitions and the final marking as ProM
/// and pm4py mark them. It buffers its output.
///
/// A node keeps its id unless that is empty, repeated or no XML name. A net of up to 50,000
/// places, transitions and arcs gets coordinates, from left to right.
///
/// # Errors
/// `out` fails. Or, as [`io::ErrorKind::InvalidData`] and before anything is written, a name would
/// not read back the same: it holds a character that XML cannot carry, or it is a label that is
/// blank, is padded or ends in `$invisible$`.
pub fn write(net: &WorkflowNet, mut out: impl Write) -> io::Result<()> {
    let _span = tracing::info_span!("write_pnml").entered();
    check_names(net)?;
    let ids = NodeIds::of(net);
    let coordinates = Coordinates::of(net);
    let mut text = String::with_capacity(2 * CHUNK.min(256 * net.transition_count()));
    let mut flush_past = |text: &mut String, size: usize| -> io::Result<()> {
        if text.len() > size {
            out.write_all(text.as_bytes())?;
            text.clear();
        }
        Ok(())
    };
    let fresh = ids.fresh.as_str();
    text.extend([HEAD, fresh, "n0\" type=\"", PT_NET, "\">\n"]);
    push_name(&mut text, net.name())?;
    text.extend(["<page id=\"", fresh, "g0\">\n"]);
    for p in net.places() {
        text.extend(["<place id=\"", ids.place(p), "\">"]);
        push_name(&mut text, net.place_name(p))?;
        if let Some(coordinates) = &coordinates {
            coordinates.push_place(&mut text, p);
        }
        if p == net.source() {
            text.push_str("<initialMarking><text>1</text></initialMarking>");
        }
        text.push_str("</place>\n");
        flush_past(&mut text, CHUNK)?;
    }
    for t in net.transitions() {
        text.extend(["<transition id=\"", ids.transition(t), "\">"]);
        push_name(&mut text, net.label(t))?;
        if let Some(coordinates) = &coordinates {
            coordinates.push_transition(&mut text, t);
        }
        if net.label(t).is_none() {
            text.push_str(SILENT);
        }
        text.push_str("</transition>\n");
        flush_past(&mut text, CHUNK)?;
    }
    let (mut arcs, mut digits) = (0usize, itoa::Buffer::new());
    for t in net.transitions() {
        let id = ids.transition(t);
        let inputs = net.inputs(t).iter().map(|&p| (ids.place(p), id));
        for (source, target) in inputs.chain(net.outputs(t).iter().map(|&p| (id, ids.place(p)))) {
            text.extend(["<arc id=\"", fresh, "a", digits.format(arcs + 1)]);
            text.extend(["\" source=\"", source, "\" target=\"", target]);
            if let Some(coordinates) = &coordinates {
                text.push_str("\">");
                coordinates.push_arc(&mut text, arcs);
                text.push_str("</arc>\n");
            } else {
                text.push_str("\"/>\n");
            }
            arcs += 1;
            flush_past(&mut text, CHUNK)?;
        }
    }
    text.extend([FINAL_MARKING, ids.place(net.sink()), TAIL]);
    flush_past(&mut text, 0)?;
    out.flush()
}

const HEAD: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
    <pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n<net id=\"";
const PT_NET: &str = "http://www.pnml.org/version-2009/grammar/ptnet";
const SILENT: &str = r#"<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>"#;
const FINAL_MARKING: &str = "</page>\n<finalmarkings><marking><place idref=\"";
const TAIL: &str = "\"><text>1</text></place></marking></finalmarkings>\n</net>\n</pnml>\n";

fn check_names(net: &WorkflowNet) -> Result<(), Unwritable> {
    for label in net.transitions().filter_map(|t| net.label(t)) {
        check_label(label)?;
        if ends_in_silent_mark(label) {
            return Err(Unwritable::new(label, "in PNML it marks a silent step"));
        }
    }
    let names = net.places().filter_map(|p| net.place_name(p));
    (names.chain(net.name())).try_for_each(|name| escape_text(name).map(drop))
}

fn push_name(text: &mut String, name: Option<&str>) -> Result<(), Unwritable> {
    if let Some(name) = name {
        text.extend(["<name><text>", &*escape_text(name)?, "</text></name>"]);
    }
    Ok(())
}

/// A unique XML name for each transition, and then for each place.
struct NodeIds {
    text: String,
    ends: Vec<usize>,
    first_place: usize,
    /// No id that is kept consists of this, a letter and a number.
    fresh: String,
}

impl NodeIds {
    fn of(net: &WorkflowNet) -> Self {
        let first_place = net.transition_count();
        let count = first_place + net.place_count();
        let given = |node: usize| match node.checked_sub(first_place) {
            None => net.transition_id(TransitionId::new(node)),
            Some(place) => net.place_id(PlaceId::new(place)),
        };
        let mut is_kept: Vec<bool> = (0..count).map(|node| is_name(given(node))).collect();
        let mut ids = Ids::default();
        ids.extend_to(count, given);
        for (repeat, _) in ids.repeated {
            is_kept[repeat] = false;
        }
        let mut taken: Vec<usize> = (0..count).filter_map(|v| underscores(given(v))).collect();
        taken.sort_unstable();
        let free = (0..).find(|n| taken.binary_search(n).is_err()).unwrap_or(0);
        let fresh = "_".repeat(free);

        let (mut text, mut ends) = (String::new(), Vec::with_capacity(count + 1));
        let mut digits = itoa::Buffer::new();
        ends.push(0);
        for (node, is_kept) in is_kept.into_iter().enumerate() {
            match node.checked_sub(first_place) {
                _ if is_kept => text.push_str(given(node)),
                None => text.extend([&fresh, "t", digits.format(node + 1)]),
                Some(place) => text.extend([&fresh, "p", digits.format(place + 1)]),
            }
            ends.push(text.len());
        }
        Self {
            text,
            ends,
            first_place,
            fresh,
        }
    }

    fn transition(&self, t: TransitionId) -> &str {
        &self.text[self.ends[t.index()]..self.ends[t.index() + 1]]
    }

    fn place(&self, p: PlaceId) -> &str {
        self.transition(TransitionId::new(self.first_place + p.index()))
    }
}

/// How many underscores lead an id that looks like an invented one.
fn underscores(id: &str) -> Option<usize> {
    let bare = id.trim_start_matches('_');
    let number = bare.strip_prefix(['a', 'g', 'n', 'p', 't'])?;
    (number.bytes().all(|b| b.is_ascii_digit())).then_some(id.len() - bare.len())
}
