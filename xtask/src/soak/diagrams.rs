//! The soak test of diagrams, which also tells how much the oracle judged and what it excused.

use std::collections::BTreeMap;
use std::fmt::Debug;

use anyhow::Result;
use wf2powl_properties::diagrams::{Tally, hold_for};

use super::{Args, failure, sweep};
use crate::table::{Table, count};

pub(super) fn run(args: &Args) -> Result<()> {
    let mut tally = Tally::default();
    for (judgement, number) in sweep(args, "diagrams", &hold_for).map_err(failure)? {
        (0..number).for_each(|_| tally.add(&judgement));
    }
    print("construct", "language compared", &tally.constructs);
    print("law", "decided", &tally.laws);
    print("excuse", "diagrams", &tally.excuses);
    let (sound, faulty) = (tally.sound_in_full, tally.faulty_in_full);
    println!(
        "No disagreement on {} diagrams from seed {}. Judged in full: {}, of which {} are sound.\n",
        count(tally.diagrams),
        args.seed,
        count(sound + faulty),
        count(sound),
    );
    tally.check().map_err(anyhow::Error::msg)
}

fn print<K: Debug>(key: &str, value: &str, counts: &BTreeMap<K, usize>) {
    let mut table = Table::new(&[key], &[value]);
    for (key, &number) in counts {
        table.row([format!("{key:?}"), count(number)]);
    }
    println!("{table}");
}
