//! Recognising a format by content.

use crate::document::marked_encoding;
use crate::{MAX_INPUT, Reader};

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// XML under `<pnml>`, or a bare `<net>`.
    Pnml,
    /// XML under `<definitions>`.
    Bpmn,
    /// XML under `<ptml>`, or a bare `<processTree>`.
    Ptml,
    /// A JSON object.
    Json,
}

/// The format of a file, judged by its root element or its first character. It reads no further
/// than that, so a file that is broken later on is still recognised.
pub fn sniff(bytes: &[u8]) -> Option<Format> {
    let (encoding, mark) = marked_encoding(bytes).unwrap_or((encoding_rs::UTF_8, 0));
    let bytes = &bytes[mark..bytes.len().min(MAX_INPUT)];
    // A comment before the root can be of any length.
    let mut length = 1024;
    loop {
        let (head, _) = encoding.decode_without_bom_handling(&bytes[..length.min(bytes.len())]);
        match head.trim_start().as_bytes().first() {
            Some(b'{') => return Some(Format::Json),
            Some(b'<') | None => {}
            Some(_) => return None,
        }
        if let Ok((_, root)) = Reader::open(&head) {
            return match root.name() {
                "pnml" | "net" => Some(Format::Pnml),
                "definitions" | "Definitions" => Some(Format::Bpmn),
                "ptml" | "processTree" => Some(Format::Ptml),
                _ => None,
            };
        }
        if length >= bytes.len() {
            return None;
        }
        length = length.saturating_mul(8);
    }
}
