//! A short cut for the attributes of XES events as nearly every tool writes them.
//!
//! They are most of a log, and taking them without quick-xml saves about 40% of the time of reading one.
//! Whatever looks any different is left to quick-xml, and a test holds the two against each other.

use crate::Kind;

/// `<string key=".." value=".."/>` or its like, in printable ASCII and with no reference.
#[derive(Debug, PartialEq)]
pub(super) struct PlainAttribute<'a> {
    pub(super) kind: Kind,
    pub(super) key: &'a str,
    value: &'a [u8],
    /// Its bytes, with the white space before it.
    pub(super) length: usize,
}

impl<'a> PlainAttribute<'a> {
    /// The attribute at the start of `text`, if there is a plain one.
    #[inline]
    pub(super) fn at_start_of(text: &'a [u8]) -> Option<Self> {
        let tag = text.trim_ascii_start();
        let (kind, rest) = match tag.get(1)? {
            b's' => (Kind::Text, tag.strip_prefix(b"<string key=\"")?),
            b'd' => (Kind::Time, tag.strip_prefix(b"<date key=\"")?),
            b'i' => (Kind::Int, tag.strip_prefix(b"<int key=\"")?),
            b'f' => (Kind::Float, tag.strip_prefix(b"<float key=\"")?),
            b'b' => (Kind::Bool, tag.strip_prefix(b"<boolean key=\"")?),
            _ => return None,
        };
        let (key, rest) = plain_text(rest)?;
        let (value, rest) = plain_text(rest.strip_prefix(b"\" value=\"")?)?;
        let rest = (rest.strip_prefix(b"\"/>")).or_else(|| rest.strip_prefix(b"\" />"))?;
        Some(Self {
            kind,
            key: str::from_utf8(key).expect(IS_ASCII),
            value,
            length: text.len() - rest.len(),
        })
    }

    #[inline]
    pub(super) fn value(&self) -> &'a str {
        str::from_utf8(self.value).expect(IS_ASCII)
    }
}

const IS_ASCII: &str = "plain text is ASCII";

/// By byte: whether it stands for itself between double quotes.
const IS_PLAIN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b' ';
    while byte <= b'~' {
        table[byte as usize] = !matches!(byte, b'"' | b'&' | b'<');
        byte += 1;
    }
    table
};

/// Splits before the first byte that is not plain.
#[inline]
fn plain_text(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let length = text.iter().position(|&byte| !IS_PLAIN[usize::from(byte)])?;
    Some(text.split_at(length))
}

#[cfg(test)]
mod tests {
    use quick_xml::events::Event;

    use super::*;

    #[test]
    fn the_short_cut_agrees_with_quick_xml() {
        let pieces = [
            "a", "b:c", " ", "\"", "'", ">", "/>", "&amp;", "<", "\n", "é", "\" x=\"",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        let mut taken = 0;
        for _ in 0..50_000 {
            let name = ["string", "date", "int", "list"][rng.usize(..4)];
            let end = ["/>", " />", ">", ""][rng.usize(..4)];
            let mut text =
                || String::from_iter((0..rng.u32(..3)).map(|_| pieces[rng.usize(..pieces.len())]));
            let tag = format!("<{name} key=\"{}\" value=\"{}\"{end}", text(), text());
            let Some(plain) = PlainAttribute::at_start_of(tag.as_bytes()) else {
                continue;
            };
            let mut reader = quick_xml::Reader::from_str(&tag);
            let Ok(Event::Empty(element)) = reader.read_event() else {
                panic!("{tag}");
            };
            let values = element
                .attributes()
                .map(|attribute| attribute.unwrap().value);
            assert!(values.eq([plain.key, plain.value()]), "{tag}");
            assert_eq!(plain.length as u64, reader.buffer_position(), "{tag}");
            assert_eq!(plain.kind == Kind::Time, name == "date");
            taken += 1;
        }
        assert!(taken > 1000, "{taken}");
    }
}
