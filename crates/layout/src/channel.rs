//! The lines in the gap between two columns.
//!
//! Wires that fan out of one end, or into one, share a vertical trunk, and each trunk gets a track.
//! Along any line all forks come before all merges, which is why no false path can be read.

use std::collections::BTreeMap;

use crate::grid::Side;
use crate::shape::Point;

const TRACK_GAP: i64 = 10;
/// Horizontal lines that are nearer than this look like one.
const NEAR: i64 = 5;
/// How far a trunk is moved at most in the search for its best place.
const REACH: usize = 24;
/// How often each trunk is tried further left.
const ORDERING_ROUNDS: usize = 2;
/// How many crossings are as bad as two lines that run into each other.
const CLASH: i64 = 20;

/// Where a wire meets the left or the right wall of the channel.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct End {
    pub(crate) wall: Side,
    pub(crate) y: i64,
}

pub(crate) type Wire = [End; 2];

#[derive(Default)]
pub(crate) struct Channel {
    tracks: i64,
    /// For each wire that bends, the x of its trunk from the first track.
    trunk_x: Vec<Option<i64>>,
    /// The ends on the right wall whose wires keep to another y up to the last track.
    sidesteps: BTreeMap<i64, i64>,
}

struct Trunk {
    /// The heights of its ends on the left wall, and on the right, sorted.
    left_ends: Vec<i64>,
    right_ends: Vec<i64>,
    top: i64,
    bottom: i64,
    wires: Vec<usize>,
}

impl Channel {
    pub(crate) fn new(wires: &[Wire]) -> Self {
        let mut trunks = trunks(wires);
        trunks.sort_by_key(|trunk| trunk.top);
        // Groups that do not overlap share the tracks, and each is centred on them.
        let mut groups = Vec::new();
        let mut rest = &mut trunks[..];
        while !rest.is_empty() {
            let length = overlapping(rest);
            let (group, others) = rest.split_at_mut(length);
            order(group);
            groups.push(assign_tracks(group));
            rest = others;
        }
        let used = |group: &[i64]| group.iter().max().map_or(0, |last| last + 1);
        let tracks = groups.iter().map(|group| used(group)).max().unwrap_or(0);
        let centred = groups.iter().flat_map(|group| {
            let spare = (tracks - used(group)) * TRACK_GAP / 2;
            group.iter().map(move |track| spare + track * TRACK_GAP)
        });
        let xs: Vec<i64> = centred.collect();
        let mut trunk_x = vec![None; wires.len()];
        for (trunk, &x) in trunks.iter().zip(&xs) {
            for &wire in &trunk.wires {
                trunk_x[wire] = Some(x);
            }
        }
        let sidesteps = sidesteps(&trunks, &xs);
        Self {
            tracks: tracks + i64::from(!sidesteps.is_empty()),
            trunk_x,
            sidesteps,
        }
    }

    /// The distance from the first track to the last, if there is a track.
    pub(crate) fn width(&self) -> Option<i64> {
        (self.tracks > 0).then_some((self.tracks - 1) * TRACK_GAP)
    }

    /// Adds the bends of a wire to a route, with the first track at `left`.
    pub(crate) fn trace(&self, index: usize, wire: Wire, left: i64, route: &mut Vec<Point>) {
        let Some(x) = self.trunk_x[index].map(|x| left + x) else {
            return;
        };
        let last = left + self.width().unwrap_or(0);
        for (i, End { wall, y }) in wire.into_iter().enumerate() {
            let first = route.len();
            match self.sidesteps.get(&y).filter(|_| wall == Side::Right) {
                Some(&aside) => {
                    route.extend(
                        [(last, y), (last, aside), (x, aside)].map(|(x, y)| Point { x, y }),
                    );
                }
                None => route.push(Point { x, y }),
            }
            // The bends were listed from the wall inwards, and the route leaves by the second end.
            if i == 1 {
                route[first..].reverse();
            }
        }
    }
}

/// Each wire that bends joins the trunk of the end that has more wires.
fn trunks(wires: &[Wire]) -> Vec<Trunk> {
    let bent = wires.iter().enumerate().filter(|(_, [a, b])| a.y != b.y);
    let mut load: BTreeMap<End, usize> = BTreeMap::new();
    for end in bent.clone().flat_map(|(_, wire)| wire) {
        *load.entry(*end).or_default() += 1;
    }
    let hub = |&[from, to]: &Wire| if load[&from] > load[&to] { from } else { to };
    let mut members: Vec<(End, usize)> = bent.map(|(i, wire)| (hub(wire), i)).collect();
    members.sort_unstable();
    let trunk = |members: &[(End, usize)]| {
        let ends = members.iter().flat_map(|&(_, wire)| wires[wire]);
        let on = |wall| {
            let mut ys: Vec<i64> = ends
                .clone()
                .filter(|e| e.wall == wall)
                .map(|e| e.y)
                .collect();
            ys.sort_unstable();
            ys.dedup();
            ys
        };
        Trunk {
            left_ends: on(Side::Left),
            right_ends: on(Side::Right),
            top: ends.clone().fold(i64::MAX, |top, end| top.min(end.y)),
            bottom: ends.clone().fold(i64::MIN, |bottom, end| bottom.max(end.y)),
            wires: members.iter().map(|&(_, wire)| wire).collect(),
        }
    };
    members.chunk_by(|a, b| a.0 == b.0).map(trunk).collect()
}

/// How many of the first trunks, sorted by their tops, form one overlapping group.
fn overlapping(trunks: &[Trunk]) -> usize {
    let mut bottom = trunks[0].bottom;
    let reaches = |trunk: &&Trunk| {
        let overlaps = trunk.top < bottom + TRACK_GAP;
        bottom = bottom.max(trunk.bottom);
        overlaps
    };
    trunks.iter().take_while(reaches).count()
}

/// Sorts from left to right: as staircases first, then each trunk to where it crosses least.
fn order(trunks: &mut [Trunk]) {
    // Turns hug their walls, the short ones innermost. Between them, the trunks that rise come
    // from the top down and those that fall from the bottom up, so that neither kind crosses its like.
    trunks.sort_by_key(
        |trunk| match (trunk.left_ends.first(), trunk.right_ends.first()) {
            (_, None) => (0, trunk.bottom - trunk.top),
            (Some(left), Some(right)) if left > right => (1, trunk.top),
            (Some(_), Some(_)) => (2, -trunk.top),
            (None, _) => (3, trunk.top - trunk.bottom),
        },
    );
    for _ in 0..ORDERING_ROUNDS {
        for from in 1..trunks.len() {
            let mut gain = 0;
            let mut best_gain = 0;
            let mut best_place = from;
            for to in (from.saturating_sub(REACH)..from).rev() {
                gain += cost(&trunks[to], &trunks[from]) - cost(&trunks[from], &trunks[to]);
                if gain > best_gain {
                    best_gain = gain;
                    best_place = to;
                }
            }
            trunks[best_place..=from].rotate_right(1);
        }
    }
}

/// The crossings when one trunk is left of another. Two lines that would run into each other
/// count for much more.
fn cost(left: &Trunk, right: &Trunk) -> i64 {
    let between = |ys: &[i64], top: i64, bottom: i64| {
        let above = ys.partition_point(|&y| y <= top);
        ys.partition_point(|&y| y < bottom).saturating_sub(above) as i64
    };
    // Only the lines that have to pass the other trunk can cross it or meet its lines.
    let rightwards = &left.right_ends;
    let leftwards = &right.left_ends;
    let mut few = leftwards;
    let mut many = rightwards;
    if many.len() < few.len() {
        std::mem::swap(&mut few, &mut many);
    }
    let clashes: i64 = few
        .iter()
        .take(REACH)
        .map(|y| between(many, y - NEAR, y + NEAR))
        .sum();
    between(rightwards, right.top, right.bottom)
        + between(leftwards, left.top, left.bottom)
        + CLASH * clashes
}

/// Gives each trunk the first track right of all earlier trunks that it overlaps.
fn assign_tracks(trunks: &[Trunk]) -> Vec<i64> {
    // The first free track, from each height down to the next one in the map.
    let mut skyline = BTreeMap::from([(i64::MIN, 0)]);
    let assign = |trunk: &Trunk| {
        let top = trunk.top;
        let end = trunk.bottom + TRACK_GAP;
        let free_at = |y: i64| skyline.range(..=y).next_back().map_or(0, |(_, &free)| free);
        let at_top = free_at(top);
        let at_end = free_at(end);
        let covered = skyline.extract_if(top..end, |_, _| true);
        let track = covered.fold(at_top, |track, (_, free)| track.max(free));
        skyline.extend([(top, track + 1), (end, at_end)]);
        track
    };
    trunks.iter().map(assign).collect()
}

/// Where a line from the left wall would still run into one to the right wall, as in an X, the
/// latter steps aside.
fn sidesteps(trunks: &[Trunk], xs: &[i64]) -> BTreeMap<i64, i64> {
    // For each height, how far right the line from the left wall runs.
    let mut reach: BTreeMap<i64, i64> = BTreeMap::new();
    for (trunk, &x) in trunks.iter().zip(xs) {
        for &y in &trunk.left_ends {
            reach
                .entry(y)
                .and_modify(|far| *far = x.max(*far))
                .or_insert(x);
        }
    }
    let mut sidesteps = BTreeMap::new();
    for (trunk, &x) in trunks.iter().zip(xs) {
        for &y in &trunk.right_ends {
            let mut near = reach.range(y - NEAR + 1..y + NEAR);
            if let Some((&left, _)) = near.find(|&(_, &far)| far > x) {
                sidesteps.insert(y, left + if y < left { -NEAR - 1 } else { NEAR + 1 });
            }
        }
    }
    sidesteps
}
