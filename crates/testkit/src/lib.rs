#![doc = include_str!("../README.md")]

pub mod bpmn;
pub mod brute;
pub mod conformance;
mod draft;
pub mod general;
pub mod geometry;
mod models;
mod mutant;
mod notation;
mod protocol;
mod separable;
mod shrink;

pub use models::{damaged, random_model, random_tree};
pub use mutant::mutant;
pub use notation::{net, notation};
pub use protocol::protocol_net;
pub use separable::separable_net;
pub use shrink::shrink;

use fastrand::Rng;

/// A number below `bound`. `Rng::usize` would depend on the width of a pointer.
fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.u64(..bound as u64) as usize
}

fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> Option<T> {
    (!items.is_empty()).then(|| items[below(rng, items.len())].clone())
}

fn shuffle<T>(rng: &mut Rng, items: &mut [T]) {
    for last in 1..items.len() {
        items.swap(last, below(rng, last + 1));
    }
}

/// `total` as a sum of `parts` positive numbers.
fn split(rng: &mut Rng, total: usize, parts: usize) -> Vec<usize> {
    let spare = total - parts;
    let mut cuts: Vec<usize> = (1..parts).map(|_| below(rng, spare + 1)).collect();
    cuts.extend([0, spare]);
    cuts.sort_unstable();
    cuts.windows(2).map(|cut| cut[1] - cut[0] + 1).collect()
}

/// Draws the labels of one net or model: `a` to `z`, then `a1` and so on.
struct Labels {
    silent_percent: u32,
    repeat_percent: u32,
    used: usize,
}

impl Labels {
    fn new(rng: &mut Rng) -> Self {
        Self {
            silent_percent: [0, 15, 15, 40][below(rng, 4)],
            repeat_percent: [0, 0, 20, 60][below(rng, 4)],
            used: 0,
        }
    }

    fn next(&mut self, rng: &mut Rng) -> Option<String> {
        if rng.u32(..100) < self.silent_percent {
            return None;
        }
        let number = if self.used > 0 && rng.u32(..100) < self.repeat_percent {
            below(rng, self.used)
        } else {
            self.used += 1;
            self.used - 1
        };
        let letter = char::from(b'a' + (number % 26) as u8);
        Some(match number / 26 {
            0 => letter.to_string(),
            round => format!("{letter}{round}"),
        })
    }
}
