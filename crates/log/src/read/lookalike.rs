//! Labels that a person would take for the same.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use unicode_normalization::UnicodeNormalization;

/// A set of labels in which to look for one that is spelled almost like another.
#[derive(Clone, Debug, Default)]
pub struct Lookalikes<'a> {
    by_skeleton: BTreeMap<String, &'a str>,
}

/// How two labels differ that look alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Difference {
    /// Spaces, line breaks or characters that cannot be seen.
    WhiteSpace,
    /// Capital and small letters.
    LetterCase,
    /// The same letters as other code points, such as an accent on its own.
    UnicodeForm,
    /// Underscores, hyphens or a final period, or several of these differences at once.
    Spelling,
}

impl<'a> Lookalikes<'a> {
    /// Adds a label, unless one like it is there already.
    pub fn insert(&mut self, label: &'a str) {
        self.by_skeleton.entry(skeleton(label)).or_insert(label);
    }

    /// The label in the set that looks like this one, but is not the same.
    pub fn find(&self, label: &str) -> Option<(&'a str, Difference)> {
        let other = *self.by_skeleton.get(&skeleton(label))?;
        let difference = if other == label {
            return None;
        } else if visible(label).eq(visible(other)) {
            Difference::WhiteSpace
        } else if label.to_lowercase() == other.to_lowercase() {
            Difference::LetterCase
        } else if label.nfkc().eq(other.nfkc()) {
            Difference::UnicodeForm
        } else {
            Difference::Spelling
        };
        Some((other, difference))
    }
}

impl<'a> FromIterator<&'a str> for Lookalikes<'a> {
    fn from_iter<I: IntoIterator<Item = &'a str>>(labels: I) -> Self {
        let mut set = Self::default();
        labels.into_iter().for_each(|label| set.insert(label));
        set
    }
}

impl Display for Difference {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::WhiteSpace => "white space",
            Self::LetterCase => "letter case",
            Self::UnicodeForm => "the Unicode form of their letters",
            Self::Spelling => "punctuation, spacing or letter case",
        })
    }
}

fn visible(label: &str) -> impl Iterator<Item = char> {
    let has_no_width = |c| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{feff}');
    (label.chars()).filter(move |&c| !c.is_whitespace() && !c.is_control() && !has_no_width(c))
}

fn skeleton(label: &str) -> String {
    let letters = visible(label.trim_end().trim_end_matches('.')).nfkc();
    let letters = letters.filter(|c| !matches!(c, '_' | '-'));
    letters.flat_map(char::to_lowercase).collect()
}
