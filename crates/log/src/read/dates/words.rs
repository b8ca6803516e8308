//! The names of months and weekdays, and the words for the halves of the day, in many languages.
//! They are those of the GNU C Library's locales.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use pure_rust_locales as locales;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A name may be cut short to this many letters.
const SHORTEST_PREFIX: usize = 3;

struct Language {
    /// Lists of twelve: full names, short ones, and both as they are spelled without a day.
    months: [Option<&'static [&'static str]>; 4],
    weekdays: [&'static [&'static str]; 2],
    halves: &'static [&'static str],
}

macro_rules! languages {
    ($($locale:ident)*) => {
        &[$({
            use locales::$locale::LC_TIME as time;
            Language {
                months: [Some(time::MON), Some(time::ABMON), time::ALT_MON, time::AB_ALT_MON],
                weekdays: [time::DAY, time::ABDAY],
                halves: time::AM_PM,
            }
        }),*]
    };
}

const LANGUAGES: &[Language] = languages!(
    en_US bg_BG ca_ES cs_CZ da_DK de_AT de_DE el_GR es_ES et_EE fi_FI fr_FR hr_HR hu_HU id_ID it_IT
    ja_JP ko_KR nb_NO nl_NL pl_PL pt_BR ro_RO ru_RU sk_SK sl_SI sv_SE tr_TR uk_UA zh_CN
);

/// Spellings of Windows that those locales lack.
const OTHER_MONTHS: [(&str, u32); 1] = [("mrz", 3)];

/// `None` for a word that has different meanings: `listopad` is October in Croatian, and November
/// in Polish.
type Meanings<T> = BTreeMap<String, Option<T>>;

static MONTHS: LazyLock<Meanings<u32>> = LazyLock::new(|| {
    let lists = LANGUAGES
        .iter()
        .flat_map(|language| language.months)
        .flatten();
    let names = lists.flat_map(|list| list.iter().copied().zip(1..));
    let names = names.map(|(name, month)| (last_word(name), month));
    let (mut whole, mut prefixes) = (Meanings::new(), Meanings::new());
    for (name, month) in names.chain(OTHER_MONTHS) {
        let name = plain(name);
        for (end, _) in name.char_indices().skip(SHORTEST_PREFIX) {
            add(&mut prefixes, name[..end].to_owned(), month);
        }
        if name.chars().count() > 1 {
            add(&mut whole, name, month);
        }
    }
    // A whole name wins: "mar" is March, though Finnish November is "marraskuu".
    prefixes.extend(whole);
    prefixes
});

static WEEKDAYS: LazyLock<BTreeSet<String>> = LazyLock::new(|| {
    let names = LANGUAGES
        .iter()
        .flat_map(|language| language.weekdays)
        .flatten();
    let with_prefixes = |name: String| {
        let ends = name
            .char_indices()
            .skip(SHORTEST_PREFIX)
            .map(|(end, _)| end);
        Vec::from_iter(ends.chain([name.len()]).map(|end| name[..end].to_owned()))
    };
    names
        .map(|name| plain(name))
        .flat_map(with_prefixes)
        .collect()
});

static HALVES: LazyLock<Meanings<bool>> = LazyLock::new(|| {
    let mut halves = Meanings::new();
    for language in LANGUAGES {
        for (word, is_afternoon) in language.halves.iter().zip([false, true]) {
            add(&mut halves, plain(word), is_afternoon);
        }
    }
    halves
});

/// The number, from 1, of the month that a word names or abbreviates.
#[inline]
pub(super) fn month(word: &str) -> Option<u32> {
    look_up(&MONTHS, word)
}

#[inline]
pub(super) fn is_weekday(word: &str) -> bool {
    !word.is_empty() && WEEKDAYS.contains(&plain(word))
}

/// `None` for a word that is neither "AM" nor "PM" in any language.
pub(super) fn is_afternoon(word: &str) -> Option<bool> {
    look_up(&HALVES, word)
}

#[inline]
fn look_up<T: Copy>(words: &LazyLock<Meanings<T>>, word: &str) -> Option<T> {
    if word.is_empty() {
        return None;
    }
    *words.get(&plain(word))?
}

/// Catalan has "de gener" and "d’abril", and some locales pad their names.
fn last_word(name: &str) -> &str {
    name.trim().rsplit([' ', '’']).next().unwrap_or(name)
}

fn add<T: PartialEq>(words: &mut Meanings<T>, word: String, meaning: T) {
    let meaning = Some(meaning);
    match words.get_mut(&word) {
        Some(known) if *known != meaning => *known = None,
        Some(_) => {}
        None => _ = words.insert(word, meaning),
    }
}

/// The letters of a word in lower case and without accents.
fn plain(word: &str) -> String {
    if word.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return word.to_ascii_lowercase();
    }
    let letters = word
        .nfd()
        .filter(|&c| c.is_alphabetic() && !is_combining_mark(c));
    letters.flat_map(char::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_language_takes_a_name_from_another() {
        let lists = LANGUAGES
            .iter()
            .flat_map(|language| language.months)
            .flatten();
        let mut refused = BTreeSet::new();
        for (name, number) in lists.flat_map(|list| list.iter().zip(1..)) {
            let word = last_word(name);
            match month(word) {
                Some(found) => assert_eq!(found, number, "{name}"),
                // Chinese, Japanese and Korean count their months.
                None if word.ends_with(['月', '월']) => {}
                None => _ = refused.insert(plain(word)),
            }
        }
        assert_eq!(
            Vec::from_iter(refused),
            ["lip", "lis", "listopad", "listopada", "srp"]
        );
    }
}
