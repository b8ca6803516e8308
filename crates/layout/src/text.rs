//! How wide text is at most, and where to break it.
//!
//! The viewer picks the font, so widths are upper bounds over the common sans-serif ones (Arial
//! and its twins, DejaVu and Noto), in hundredths of the font size.

use unicode_linebreak::linebreaks;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

/// Widths are in so many parts of the font size.
const EM: i64 = 100;
/// A text's lines are long enough to make it about this wide for each line, in the same unit.
const WIDTH_FOR_A_LINE: i64 = 4 * EM;

/// Text broken into lines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextBlock {
    /// The lines; none for a blank text.
    pub lines: Vec<String>,
    /// The [`text_width`] of the widest.
    pub width: i64,
}

/// Breaks text into lines of about equal length, in a font of `size` pixels. Nothing is cut off.
///
/// Lines are at most `width` wide, but more for a word that is up to three times as wide, and for a
/// text so long that it would make a tower. Longer words are broken between letters. White space
/// is collapsed, and characters that XML cannot hold become U+FFFD.
pub fn wrap(text: &str, size: i64, width: i64) -> TextBlock {
    let words: Vec<&str> = text
        .split(is_blank)
        .filter(|word| !word.is_empty())
        .collect();
    let unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = words.join(" ").replace(unprintable, "\u{fffd}");
    let total = advance(&text);
    let limit = (width * EM / size.max(1)).max((total * WIDTH_FOR_A_LINE).isqrt());
    let lines = if text.is_empty() {
        Vec::new()
    } else if total <= limit {
        vec![text]
    } else {
        balance(&pieces(&text, limit * 3 / 2), limit)
    };
    let width = lines.iter().map(|line| text_width(line, size)).max();
    TextBlock {
        width: width.unwrap_or(0),
        lines,
    }
}

/// An upper bound on the width of one line, in a font of `size` pixels.
pub fn text_width(line: &str, size: i64) -> i64 {
    (advance(line) * size + EM - 1) / EM
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{a0}' | '\u{202f}')
}

/// What stays on one line, with the space after it, and its width. A word beyond `longest` is broken
/// at its joints, and a part beyond twice that between its letters.
fn pieces(text: &str, longest: i64) -> Vec<(&str, i64)> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let breaks: Vec<usize> = linebreaks(text).map(|(end, _)| end).collect();
    for (at, grapheme) in text.grapheme_indices(true) {
        let end = at + grapheme.len();
        if grapheme != " " && breaks.binary_search(&end).is_err() {
            continue;
        }
        let word = &text[start..end];
        start = end;
        if advance(word.trim_end()) <= longest {
            pieces.push(word);
            continue;
        }
        for part in word.split_inclusive(['_', '.', '+']) {
            if advance(part) <= 2 * longest {
                pieces.push(part);
            } else {
                pieces.extend(part.graphemes(true));
            }
        }
    }
    pieces
        .into_iter()
        .map(|piece| (piece, advance(piece)))
        .collect()
}

/// As few lines as `limit` allows, each as short as can be.
fn balance(pieces: &[(&str, i64)], limit: i64) -> Vec<String> {
    let line_starts = |limit: i64| {
        // As if after a full line, so that the first piece starts one.
        let mut used = i64::MAX / 2;
        pieces.iter().map(move |&(piece, width)| {
            let space = if piece.ends_with(' ') { letter(' ') } else { 0 };
            let starts = used + width - space > limit && piece != " ";
            used = if starts { width } else { used + width };
            starts
        })
    };
    let count = |limit| line_starts(limit).filter(|&starts| starts).count();
    let widest = pieces
        .iter()
        .fold(0, |widest, &(_, width)| width.max(widest));
    // A longer limit never takes more lines, so the least that is enough can be found by halving.
    let mut short = 0;
    let mut enough = limit.max(widest);
    let fewest = count(enough);
    while enough - short > 1 {
        let middle = (short + enough) / 2;
        if count(middle) <= fewest {
            enough = middle;
        } else {
            short = middle;
        }
    }
    let mut lines: Vec<String> = Vec::new();
    for (&(piece, _), starts) in pieces.iter().zip(line_starts(enough)) {
        match lines.last_mut() {
            Some(line) if !starts => line.push_str(piece),
            _ => lines.push(piece.to_owned()),
        }
    }
    lines
        .iter()
        .map(|line| line.trim_end().to_owned())
        .collect()
}

/// Ligatures and emoji sequences count as their parts, as a font may lack them.
fn advance(text: &str) -> i64 {
    text.chars().map(letter).sum()
}

#[rustfmt::skip]
const ASCII: [u8; 95] = [
    32, 41, 46, 84, 64, 96, 78, 28, 40, 40, 56, 84, 32, 37, 32, 38, // space to /
    64, 64, 64, 64, 64, 64, 64, 64, 64, 64, 34, 34, 84, 84, 84, 56, // 0 to ?
    102, 69, 69, 73, 78, 67, 62, 78, 76, 34, 50, 67, 56, 91, 76, 79, // @ to O
    67, 79, 73, 67, 62, 74, 69, 99, 69, 67, 69, 40, 38, 40, 84, 56, // P to _
    50, 62, 64, 55, 64, 62, 36, 64, 64, 28, 28, 58, 28, 98, 64, 62, // ` to o
    64, 64, 42, 53, 40, 64, 60, 82, 60, 60, 53, 64, 56, 64, 84, // p to ~
];

fn letter(c: char) -> i64 {
    match c {
        ' '..='~' => i64::from(ASCII[c as usize - 32]),
        'æ' | 'œ' | 'ŵ' | 'ŉ' | 'φ' | 'ψ' | 'ω' | 'ώ' | 'ж' | 'м' | 'ф' | 'ш' | 'щ' | 'ы' | 'ю' => {
            100
        }
        'љ' | 'њ' | '©' | '®' | '¼'..='¾' | '¬' | '±' | '×' | '÷' => 100,
        'Æ' | 'Œ' | 'Ŵ' | 'Ħ' | 'Μ' | 'Љ' | 'Њ' | 'Ж' | 'М' | 'Ш' | 'Щ' | 'Ы' | 'Ю' => {
            110
        }
        '\u{a0}'..='\u{17f}' | '\u{386}'..='\u{3ce}' | '\u{400}'..='\u{45f}' | 'א'..='ת' => {
            if c.is_uppercase() { 88 } else { 72 }
        }
        // Marks above or below a letter, joiners and direction marks.
        '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5bd}' | '\u{64b}'..='\u{65f}' => 0,
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => 0,
        // Arabic: only the letters with a wide bowl need the full width.
        'س'..='ض' => 140,
        '\u{621}'..='\u{64a}' => 100,
        // Devanagari and Thai.
        '\u{900}'..='\u{97f}' | '\u{e00}'..='\u{e7f}' if c.width() == Some(0) => 30,
        '\u{900}'..='\u{97f}' | '\u{e00}'..='\u{e7f}' => 100,
        // Chinese, Japanese and Korean.
        '\u{2e80}'..='\u{9fff}' | '\u{ac00}'..='\u{d7ff}' | '\u{ff00}'..='\u{ffef}' => 105,
        '\u{fdfd}' => 1200,
        // Cuneiform, long dashes and words in one character.
        '\u{12000}'..='\u{1254f}' | '\u{2e3a}' | '\u{2e3b}' | '\u{fdf0}'..='\u{fdfc}' => 470,
        // Tamil, Malayalam, Myanmar, Khmer, Balinese, Javanese and Grantha.
        '\u{b80}'..='\u{bff}' | '\u{d00}'..='\u{d7f}' | '\u{1000}'..='\u{109f}' => 170,
        '\u{1780}'..='\u{17ff}' | '\u{1b00}'..='\u{1b7f}' | '\u{a980}'..='\u{a9df}' => 170,
        '\u{11300}'..='\u{1137f}' => 200,
        _ => 145,
    }
}
