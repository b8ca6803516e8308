//! Nets with weights, several tokens, inhibitor and reset arcs, and an oracle for their complete
//! runs. A marking is a plain list with a number for each place, and the oracle lists them all.

mod generate;
mod oracle;

use std::fmt::{self, Display, Formatter, Write};

use wf2powl_complete::{ExtendedBuilder, ExtendedNet};
use wf2powl_net::PlaceId;

pub use self::oracle::Markings;

/// The tokens of each place, or a number that a transition gives each place.
pub type Numbers = Vec<u32>;

/// A net with its markings. Place `i` has the id `p{i}`, and transition `i` the id `t{i}`.
#[derive(Clone, Debug)]
pub struct GeneralNet {
    /// What the tokens of each place mean.
    pub places: Vec<Role>,
    /// The transitions.
    pub steps: Vec<Step>,
    /// Where every run starts.
    pub initial: Numbers,
    /// A run is complete if its plain places are marked as in one of these.
    pub finals: Vec<Numbers>,
}

/// What the tokens of a place mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// They count.
    Plain,
    /// They may remain when the run is complete.
    End,
    /// They may remain, and a second one is no fault. Those beyond the capacity are dropped.
    Buffer(Option<u32>),
}

/// A transition. It takes, then resets, then gives.
#[derive(Clone, Debug)]
pub struct Step {
    /// `None` if it is silent.
    pub label: Option<String>,
    /// The weights of its input arcs.
    pub takes: Numbers,
    /// The weights of its output arcs.
    pub gives: Numbers,
    /// From how many tokens on each place inhibits it; 0 for never.
    pub inhibitors: Numbers,
    /// 1 for each place that it empties.
    pub resets: Numbers,
}

/// The places whose number is not 0, each with its number.
pub fn entries(numbers: &[u32]) -> impl Iterator<Item = (usize, u32)> + '_ {
    (numbers.iter().copied().enumerate()).filter(|&(_, number)| number > 0)
}

impl GeneralNet {
    /// The marking after a step; `None` if it is not enabled.
    pub fn fire(&self, marking: &[u32], step: usize) -> Option<Numbers> {
        let step = &self.steps[step];
        let tokens_after = |p: usize| {
            if step.inhibitors[p] > 0 && marking[p] >= step.inhibitors[p] {
                return None;
            }
            let left = marking[p].checked_sub(step.takes[p])?;
            let tokens = if step.resets[p] > 0 { 0 } else { left } + step.gives[p];
            Some(match self.places[p] {
                Role::Buffer(Some(capacity)) => tokens.min(capacity),
                _ => tokens,
            })
        };
        (0..marking.len()).map(tokens_after).collect()
    }

    /// The marking after a run; `None` if it is none.
    pub fn replay(&self, run: impl IntoIterator<Item = usize>) -> Option<Numbers> {
        (run.into_iter()).try_fold(self.initial.clone(), |marking, step| {
            self.fire(&marking, step)
        })
    }

    /// Whether a run may end here.
    pub fn is_complete(&self, marking: &[u32]) -> bool {
        let plain = || (0..marking.len()).filter(|&p| self.places[p] == Role::Plain);
        (self.finals.iter()).any(|end| plain().all(|p| marking[p] == end[p]))
    }

    /// Whether nothing can fire.
    pub fn is_stuck(&self, marking: &[u32]) -> bool {
        (0..self.steps.len()).all(|step| self.fire(marking, step).is_none())
    }

    /// Whether a place that is no buffer holds two tokens.
    pub fn is_unsafe(&self, marking: &[u32]) -> bool {
        entries(marking).any(|(p, tokens)| tokens > 1 && !matches!(self.places[p], Role::Buffer(_)))
    }

    /// The same net as the product takes it.
    ///
    /// # Panics
    /// Its lists do not all have one number for each place.
    pub fn to_extended(&self) -> ExtendedNet {
        let mut builder = ExtendedBuilder::new();
        for (p, role) in self.places.iter().enumerate() {
            let place = builder.place(&format!("p{p}"));
            match *role {
                Role::Plain => {}
                Role::End => builder.set_end(place),
                Role::Buffer(capacity) => builder.set_buffer(place, capacity),
            }
        }
        let counts = |numbers: &Numbers| {
            Vec::from_iter(entries(numbers).map(|(p, number)| (PlaceId::new(p), number)))
        };
        for (t, step) in self.steps.iter().enumerate() {
            let t = builder.transition(&format!("t{t}"), step.label.as_deref());
            for (p, weight) in counts(&step.takes) {
                builder.take(p, t, weight);
            }
            for (p, weight) in counts(&step.gives) {
                builder.give(t, p, weight);
            }
            for (p, tokens) in counts(&step.inhibitors) {
                builder.inhibit_from(p, t, tokens);
            }
            for (p, _) in counts(&step.resets) {
                builder.reset(p, t);
            }
        }
        let finals = Vec::from_iter(self.finals.iter().map(counts));
        builder
            .build(&counts(&self.initial), &finals)
            .expect("no arc is doubled")
    }

    /// The net as PNML, unless it has what that cannot say: a special place, or an empty marking.
    pub fn to_pnml(&self) -> Option<String> {
        let mut markings = self.finals.iter().chain([&self.initial]);
        if self.places.iter().any(|&role| role != Role::Plain)
            || markings.any(|marking| entries(marking).next().is_none())
        {
            return None;
        }
        let mut text = String::new();
        self.write_pnml(&mut text).expect("a string takes any text");
        Some(text)
    }

    fn write_pnml(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "<pnml><net id='net'>")?;
        let arcs = (self.steps.iter()).flat_map(|s| [&s.takes, &s.gives, &s.inhibitors, &s.resets]);
        let uses = Vec::from_iter(arcs.chain(&self.finals).chain([&self.initial]));
        for (p, tokens) in self.initial.iter().enumerate() {
            // With a spare place, no file would be a workflow net.
            if uses.iter().all(|numbers| numbers[p] == 0) {
                continue;
            }
            let marking = format!("<initialMarking><text>{tokens}</text></initialMarking>");
            writeln!(out, "<place id='p{p}'>{marking}</place>")?;
        }
        for (t, step) in self.steps.iter().enumerate() {
            let name = step.label.as_deref().unwrap_or("$invisible$");
            let name = format!("<name><text>{name}</text></name>");
            writeln!(out, "<transition id='t{t}'>{name}</transition>")?;
            let mut arc = |ends: String, kind: &str, weight: u32| {
                let weight = format!("<inscription><text>{weight}</text></inscription>");
                writeln!(out, "<arc {ends} type='{kind}'>{weight}</arc>")
            };
            let inputs = [
                (&step.takes, "normal"),
                (&step.inhibitors, "inhibitor"),
                (&step.resets, "reset"),
            ];
            for (numbers, kind) in inputs {
                for (p, weight) in entries(numbers) {
                    arc(format!("source='p{p}' target='t{t}'"), kind, weight)?;
                }
            }
            for (p, weight) in entries(&step.gives) {
                arc(format!("source='t{t}' target='p{p}'"), "normal", weight)?;
            }
        }
        writeln!(out, "<finalmarkings>")?;
        for marking in &self.finals {
            writeln!(out, "<marking>")?;
            for (p, tokens) in entries(marking) {
                writeln!(out, "<place idref='p{p}'><text>{tokens}</text></place>")?;
            }
            writeln!(out, "</marking>")?;
        }
        writeln!(out, "</finalmarkings></net></pnml>")
    }
}

/// For the message of a failed test.
impl Display for GeneralNet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let list = |mark: &str, numbers: &[u32]| -> String {
            let entry = |(p, number)| match number {
                1 => format!(" {mark}p{p}"),
                _ => format!(" {mark}p{p}*{number}"),
            };
            entries(numbers).map(entry).collect()
        };
        writeln!(f, "from{}", list("", &self.initial))?;
        for marking in &self.finals {
            writeln!(f, "to{}", list("", marking))?;
        }
        for (p, role) in self.places.iter().enumerate() {
            if *role != Role::Plain {
                writeln!(f, "p{p}: {role:?}")?;
            }
        }
        for (t, step) in self.steps.iter().enumerate() {
            let (takes, gives) = (list("", &step.takes), list("", &step.gives));
            let special = list("unless ", &step.inhibitors) + &list("reset ", &step.resets);
            let label = step.label.as_deref().unwrap_or("_");
            writeln!(f, "t{t}:{takes}{special} -{label}->{gives}")?;
        }
        Ok(())
    }
}
