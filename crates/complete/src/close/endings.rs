//! Closing a net whose endings, the sets of sinks that can be marked at rest, are known.
//!
//! One silent step for each ending would do. Sinks are first joined and merged pairwise instead,
//! as a modeller would, so that a block-structured process stays block-structured.

use std::collections::{BTreeMap, BTreeSet};

use wf2powl_net::{BuildError, PetriNet, PlaceId};

use crate::close::extension::Extension;

/// How many sinks of endings each of the two passes here may look at.
const MAX_WORK: usize = 1 << 24;

/// Whether no ending is part of another, so that a step that takes one cannot fire too early.
/// False also if that takes too long to tell.
pub(crate) fn are_distinct(endings: &[Vec<PlaceId>]) -> bool {
    let containing = containing(endings);
    let mut work = 0;
    endings.iter().all(|ending| {
        let rarest = ending
            .iter()
            .map(|p| &containing[p])
            .min_by_key(|c| c.len());
        rarest.into_iter().flatten().all(|&other| {
            let other = &endings[other];
            let is_larger = other.len() > ending.len();
            work += if is_larger { ending.len() } else { 1 };
            work < MAX_WORK && !(is_larger && ending.iter().all(|p| other.binary_search(p).is_ok()))
        })
    })
}

pub(crate) fn close(
    net: &PetriNet,
    mut endings: Vec<Vec<PlaceId>>,
) -> Result<PetriNet, BuildError> {
    let mut extension = Extension::of(net);
    let mut work = 0;
    while endings.len() > 1 && work < MAX_WORK {
        let together = groups(containing(&endings));
        for group in &together {
            let joined = extension.place("", &reached(net, group));
            extension.step(group, &[joined]);
            replace(&mut endings, group, joined);
            work += endings.iter().map(Vec::len).sum::<usize>();
        }
        work += endings.iter().map(|e| e.len().pow(2)).sum::<usize>();
        if work >= MAX_WORK {
            break;
        }
        let alternatives = groups(companions(&endings));
        for group in &alternatives {
            let merged = extension.place("", &reached(net, group));
            for &sink in group {
                extension.step(&[sink], &[merged]);
            }
            replace(&mut endings, group, merged);
            work += endings.iter().map(Vec::len).sum::<usize>();
        }
        if together.is_empty() && alternatives.is_empty() {
            break;
        }
    }
    extension.end_in(&endings)
}

/// For each sink, the endings that it is in.
fn containing(endings: &[Vec<PlaceId>]) -> BTreeMap<PlaceId, Vec<usize>> {
    let mut containing: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (i, ending) in endings.iter().enumerate() {
        for &sink in ending {
            containing.entry(sink).or_default().push(i);
        }
    }
    containing
}

/// For each sink, the sets of sinks that make an ending with it.
fn companions(endings: &[Vec<PlaceId>]) -> BTreeMap<PlaceId, BTreeSet<Vec<PlaceId>>> {
    let mut companions: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for ending in endings {
        for &sink in ending {
            let others = ending.iter().copied().filter(|&p| p != sink).collect();
            companions.entry(sink).or_default().insert(others);
        }
    }
    companions
}

/// The sorted groups of two or more sinks with the same key.
fn groups<K: Ord>(keys: BTreeMap<PlaceId, K>) -> Vec<Vec<PlaceId>> {
    let mut groups: BTreeMap<K, Vec<PlaceId>> = BTreeMap::new();
    for (sink, key) in keys {
        groups.entry(key).or_default().push(sink);
    }
    groups.into_values().filter(|g| g.len() > 1).collect()
}

/// `new` is the latest place, so each ending stays sorted.
fn replace(endings: &mut Vec<Vec<PlaceId>>, group: &[PlaceId], new: PlaceId) {
    for ending in endings.iter_mut() {
        let before = ending.len();
        ending.retain(|p| group.binary_search(p).is_err());
        ending.extend((ending.len() < before).then_some(new));
    }
    endings.sort_unstable();
    endings.dedup();
}

fn reached(net: &PetriNet, group: &[PlaceId]) -> String {
    if group[0].index() < net.place_count() {
        format!("the end after {}", net.describe(group[0]))
    } else {
        "the end of a branch".to_owned()
    }
}
