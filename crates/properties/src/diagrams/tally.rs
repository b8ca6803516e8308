//! How much of many generated diagrams was judged, and whether that is enough.
//!
//! An oracle that excuses more and more would go on passing. So each excuse has a ceiling, and each
//! construct and law has a floor. All are given for 1,000 diagrams.

use std::collections::{BTreeMap, BTreeSet};

use wf2powl_testkit::bpmn::{Construct, Excuse};

use super::{Judgement, Law};

const SOUND_IN_FULL: usize = 430;
const FAULTY_IN_FULL: usize = 220;
/// A product that answered "undecided" for every trace of such diagrams would never be wrong.
const REJECTIONS_DESPITE_OVERLAP: usize = 20;
const EACH_CONSTRUCT: usize = 3;
const EACH_LAW: usize = 60;

fn ceiling(excuse: Excuse) -> usize {
    match excuse {
        Excuse::Malformed | Excuse::NotPlayed => 0,
        Excuse::Overlap => 170,
        Excuse::TooManyStates => 90,
        Excuse::TokensPileUp => 70,
        Excuse::OpenOrder => 50,
        Excuse::MessagesPileUp => 40,
        Excuse::Undecided => 35,
        Excuse::CompletedTwice => 25,
        Excuse::TwoInstances => 15,
        Excuse::LargeLanguage => 10,
        Excuse::OpenWitness => 2,
    }
}

/// Counts of judgements.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// All diagrams.
    pub diagrams: usize,
    /// The sound ones that needed no excuse.
    pub sound_in_full: usize,
    /// The others that needed none.
    pub faulty_in_full: usize,
    /// Those with overlapping instances of which the product rejected a trace.
    pub rejections_despite_overlap: usize,
    /// How many needed each excuse. One may need several.
    pub excuses: BTreeMap<Excuse, usize>,
    /// How many with each construct had their whole language compared.
    pub constructs: BTreeMap<Construct, usize>,
    /// The constructs that lay in a loop in one of those.
    pub in_loops: BTreeSet<Construct>,
    /// How often each law was decided.
    pub laws: BTreeMap<Law, usize>,
}

impl Tally {
    /// Counts one diagram.
    pub fn add(&mut self, judgement: &Judgement) {
        self.diagrams += 1;
        let is_in_full = judgement.excuses.is_empty();
        self.sound_in_full += usize::from(is_in_full && judgement.is_sound);
        self.faulty_in_full += usize::from(is_in_full && !judgement.is_sound);
        self.rejections_despite_overlap += usize::from(judgement.rejects_despite_overlap);
        for &excuse in &judgement.excuses {
            *self.excuses.entry(excuse).or_default() += 1;
        }
        if let Some(law) = judgement.law {
            *self.laws.entry(law).or_default() += 1;
        }
        // Under these two the language is still compared exactly, with the assumption played.
        let is_assumption = |it: &Excuse| matches!(it, Excuse::Overlap | Excuse::CompletedTwice);
        if judgement.excuses.iter().all(is_assumption) {
            for (&construct, &is_in_loop) in &judgement.constructs {
                *self.constructs.entry(construct).or_default() += 1;
                self.in_loops.extend(is_in_loop.then_some(construct));
            }
        }
    }

    /// Holds the counts to their ceilings and floors.
    ///
    /// # Errors
    /// Those that are past their limit by more than chance explains.
    pub fn check(&self) -> Result<(), String> {
        // A count of rare events has a standard deviation near the root of its mean.
        let range = |per_thousand: usize| {
            let mean = (per_thousand * self.diagrams).div_ceil(1_000);
            let chance = mean.isqrt() * 2;
            mean.saturating_sub(chance)..=mean + chance
        };
        let mut faults = Vec::new();
        for (excuse, count) in &self.excuses {
            let most = *range(ceiling(*excuse)).end();
            if *count > most {
                faults.push(format!("{excuse:?} excuses {count}, more than {most}"));
            }
        }
        let mut at_least = |what: String, count: Option<&usize>, per_thousand| {
            let (count, least) = (*count.unwrap_or(&0), *range(per_thousand).start());
            if count < least {
                faults.push(format!("{what} is judged in {count}, fewer than {least}"));
            }
        };
        at_least(
            "soundness".to_owned(),
            Some(&self.sound_in_full),
            SOUND_IN_FULL,
        );
        at_least(
            "a fault".to_owned(),
            Some(&self.faulty_in_full),
            FAULTY_IN_FULL,
        );
        at_least(
            "a rejection despite an overlap".to_owned(),
            Some(&self.rejections_despite_overlap),
            REJECTIONS_DESPITE_OVERLAP,
        );
        for construct in Construct::ALL {
            at_least(
                format!("{construct:?}"),
                self.constructs.get(&construct),
                EACH_CONSTRUCT,
            );
        }
        for law in Law::ALL {
            at_least(format!("the law {law:?}"), self.laws.get(&law), EACH_LAW);
        }
        if faults.is_empty() {
            Ok(())
        } else {
            Err(format!(
                "of {} diagrams, {}",
                self.diagrams,
                faults.join("; ")
            ))
        }
    }
}
