//! A short cut for the attributes of XES events as nearly every tool writes them.
//!
//! They are most of a log, and taking them without quick-xml saves about 40% of the time of reading one.
//! Whatever looks any different is left to quick-xml, and a test holds the two against each other.

use crate::Kind;

/// `<string key=".." value=".."/>` or its like, with no reference, tab or line break.
#[derive(Debug, PartialEq)]
pub(super) struct PlainAttribute<'a> {
    pub(super) kind: Kind,
    pub(super) key: &'a str,
    pub(super) value: &'a str,
    /// Its bytes, with the white space before it.
    pub(super) length: usize,
}

impl<'a> PlainAttribute<'a> {
    /// The attribute at the start of `text`, if there is a plain one.
    #[inline]
    pub(super) fn at_start_of(text: &'a str) -> Option<Self> {
        let tag = text.trim_ascii_start();
        let (kind, rest) = match tag.as_bytes().get(1)? {
            b's' => (Kind::Text, tag.strip_prefix("<string key=\"")?),
            b'd' => (Kind::Time, tag.strip_prefix("<date key=\"")?),
            b'i' => (Kind::Int, tag.strip_prefix("<int key=\"")?),
            b'f' => (Kind::Float, tag.strip_prefix("<float key=\"")?),
            b'b' => (Kind::Bool, tag.strip_prefix("<boolean key=\"")?),
            _ => return None,
        };
        let (key, rest) = plain_text(rest)?;
        let (value, rest) = plain_text(rest.strip_prefix("\" value=\"")?)?;
        let rest = (rest.strip_prefix("\"/>")).or_else(|| rest.strip_prefix("\" />"))?;
        Some(Self {
            kind,
            key,
            value,
            length: text.len() - rest.len(),
        })
    }
}

/// Splits before the first byte that does not stand for itself between double quotes. It looks at
/// eight bytes at a time, and gives up on the last few of the text.
#[inline]
fn plain_text(text: &str) -> Option<(&str, &str)> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    const HIGH_BITS: u64 = ONES << 7;
    // A byte below `limit` borrows in the subtraction, which sets a high bit that it did not have.
    // The borrow may mark later bytes too, but the first mark is always right.
    let below =
        |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & HIGH_BITS;
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    let (words, _) = text.as_bytes().as_chunks::<8>();
    for (index, &bytes) in words.iter().enumerate() {
        let word = u64::from_le_bytes(bytes);
        let marks = below(word, b' ') | equal(word, b'"') | equal(word, b'&') | equal(word, b'<');
        if marks != 0 {
            return Some(text.split_at(8 * index + marks.trailing_zeros() as usize / 8));
        }
    }
    None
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
            let followed = format!("{tag}</event>");
            let Some(plain) = PlainAttribute::at_start_of(&followed) else {
                continue;
            };
            let mut reader = quick_xml::Reader::from_str(&tag);
            let Ok(Event::Empty(element)) = reader.read_event() else {
                panic!("{tag}");
            };
            let values = element
                .attributes()
                .map(|attribute| attribute.unwrap().value);
            assert!(values.eq([plain.key, plain.value]), "{tag}");
            assert_eq!(plain.length as u64, reader.buffer_position(), "{tag}");
            assert_eq!(plain.kind == Kind::Time, name == "date");
            taken += 1;
        }
        assert!(taken > 1000, "{taken}");
    }
}
