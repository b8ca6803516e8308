//! One small file for each dialect, and writing.

mod pieces;
mod refusals;
mod silent;
mod structure;
mod writing;

use wf2powl_pnml::{Error, ReadOptions, Reading, read};
use wf2powl_testkit::brute::{self, Verdict};

/// Elements from a short form: `(p)` is a place, `(p*)` a marked one, `[a]` a transition named
/// `a`, and `p>a>q` a chain of arcs. Anything else stands for itself.
fn xml(short: &str) -> String {
    let inside =
        |word: &str, open, close| Some(word.strip_prefix(open)?.strip_suffix(close)?.to_owned());
    let expand = |word: &str| {
        if let Some(id) = inside(word, "(", "*)") {
            format!("<place id='{id}'><initialMarking><text>1</text></initialMarking></place>")
        } else if let Some(id) = inside(word, "(", ")") {
            format!("<place id='{id}'/>")
        } else if let Some(id) = inside(word, "[", "]") {
            format!("<transition id='{id}'><name><text>{id}</text></name></transition>")
        } else if word.contains('>') && !word.contains(['<', '\'']) {
            let ends: Vec<&str> = word.split('>').collect();
            let arc =
                |pair: &[&str]| format!("<arc id='a' source='{}' target='{}'/>", pair[0], pair[1]);
            ends.windows(2).map(arc).collect()
        } else {
            word.to_owned()
        }
    };
    short.split(' ').map(expand).collect::<Vec<_>>().join(" ")
}

fn read_file(short: &str, options: &ReadOptions) -> Result<Reading, Error> {
    read(xml(short).as_bytes(), options)
}

fn read_net(short: &str) -> Result<Reading, Error> {
    read_file(
        &format!("<pnml><net id='n'> {short} </net></pnml>"),
        &ReadOptions::default(),
    )
}

/// The traces of up to four labels of a net that must be sound, and the number of warnings.
#[track_caller]
fn language(reading: Result<Reading, Error>) -> (String, usize) {
    let reading = reading.unwrap();
    assert_eq!(brute::verdict(&reading.net, 1000), Some(Verdict::Sound));
    let traces = brute::traces(&reading.net, 4)
        .into_iter()
        .map(|trace| trace.concat());
    (traces.collect::<Vec<_>>().join("|"), reading.warnings.len())
}

#[track_caller]
fn check(short: &str, traces: &str) {
    assert_eq!(language(read_net(short)), (traces.to_owned(), 0));
}
