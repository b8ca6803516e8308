//! Encodings by the names that people give them: those of the web, and the code pages of DOS.

use encoding_rs::{DecoderResult, UTF_8};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Web(&'static encoding_rs::Encoding),
    Dos(u16, &'static TableType),
}

pub(super) enum Decoder {
    Web(encoding_rs::Decoder),
    Dos(u16, &'static TableType),
}

impl Encoding {
    /// By a label of the web, or as Python, Java and Windows spell it: `latin-1`, `utf_8_sig`,
    /// `cp850`, `IBM437`.
    pub(super) fn for_label(label: &str) -> Option<Self> {
        let web = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let hyphened = label.trim().to_ascii_lowercase().replace(['_', ' '], "-");
        let hyphened = hyphened.trim_end_matches("-sig").trim_end_matches("-bom");
        let joined = hyphened.replace('-', "");
        // The web has `utf-16le` and `x-mac-roman`, with hyphens in places of its own.
        let others = [joined.replace("utf16", "utf-16"), format!("x-{hyphened}")];
        let mut spellings = [label, hyphened, &joined, &others[0], &others[1]].into_iter();
        if let Some(encoding) = spellings.find_map(web) {
            return Some(Self::Web(encoding));
        }
        let mut prefixes = ["cp", "ibm", "windows", "ms", "dos", "oem", ""].into_iter();
        let page = prefixes.find_map(|prefix| joined.strip_prefix(prefix)?.parse().ok())?;
        let dos = || Some(Self::Dos(page, DECODING_TABLE_CP_MAP.get(&page)?));
        codepage::to_encoding_no_replacement(page)
            .map(Self::Web)
            .or_else(dos)
    }

    pub(super) fn name(self) -> String {
        match self {
            Self::Web(encoding) => encoding.name().to_owned(),
            Self::Dos(page, _) => format!("cp{page}"),
        }
    }

    pub(super) fn is_utf8(self) -> bool {
        matches!(self, Self::Web(encoding) if encoding == UTF_8)
    }

    pub(super) fn is_single_byte(self) -> bool {
        match self {
            Self::Web(encoding) => encoding.is_single_byte(),
            Self::Dos(..) => true,
        }
    }

    /// UTF-8 in place of UTF-16, and any other as it is.
    pub(super) fn unless_utf16(self) -> Self {
        match self {
            Self::Web(encoding) => Self::Web(encoding.output_encoding()),
            dos => dos,
        }
    }

    /// Only at the start of a file can there be a byte-order mark to remove.
    pub(super) fn decoder(self, is_at_start: bool) -> Decoder {
        match self {
            Self::Web(encoding) if is_at_start => {
                Decoder::Web(encoding.new_decoder_with_bom_removal())
            }
            Self::Web(encoding) => Decoder::Web(encoding.new_decoder_without_bom_handling()),
            Self::Dos(page, table) => Decoder::Dos(page, table),
        }
    }
}

impl Decoder {
    pub(super) fn encoding(&self) -> Encoding {
        match *self {
            Self::Web(ref decoder) => Encoding::Web(decoder.encoding()),
            Self::Dos(page, table) => Encoding::Dos(page, table),
        }
    }

    /// Fills the empty `utf8` with the text up to the first fault, and says whether there is none.
    pub(super) fn decode(&mut self, bytes: &[u8], utf8: &mut Vec<u8>, is_last: bool) -> bool {
        match self {
            Self::Web(decoder) => {
                let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
                utf8.resize(room.expect("a chunk is small"), 0);
                let (result, _, written) =
                    decoder.decode_to_utf8_without_replacement(bytes, utf8, is_last);
                utf8.truncate(written);
                result == DecoderResult::InputEmpty
            }
            Self::Dos(_, table) => {
                let text: String = bytes
                    .iter()
                    .map_while(|&byte| table.decode_char_checked(byte))
                    .collect();
                let is_whole = text.chars().count() == bytes.len();
                *utf8 = text.into_bytes();
                is_whole
            }
        }
    }
}
