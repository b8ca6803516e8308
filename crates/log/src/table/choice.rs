//! Which candidates hold the time and the start of events, once all rows are known.

use super::candidates::{Candidate, Candidates};
use super::head::tie;
use super::names;
use crate::read::error::{Error, Setting, Warning, listed};

/// What a candidate does within the cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variation {
    /// No row has a value.
    Empty,
    /// The rows of each case agree, and some case has several. So it is a date of the case.
    Constant,
    /// No case has two values to tell by.
    Untold,
    /// Some case has two different values.
    Varying,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Choice<'a> {
    pub(super) time: Option<&'a Candidate>,
    pub(super) start: Option<&'a Candidate>,
}

impl<'a> Choice<'a> {
    pub(super) fn iter(self) -> impl Iterator<Item = &'a Candidate> {
        self.time.into_iter().chain(self.start)
    }
}

pub(super) struct Chooser<'a> {
    pub(super) candidates: &'a Candidates,
    pub(super) header: &'a [String],
    /// The user has left the start to the reader.
    pub(super) wants_start: bool,
}

impl<'a> Chooser<'a> {
    /// `variations` has one for each open candidate.
    pub(super) fn by_content(
        &self,
        variations: &[Variation],
        warnings: &mut Vec<Warning>,
    ) -> Result<Choice<'a>, Error> {
        let with = |wanted: &[Variation]| -> Vec<&'a Candidate> {
            let open = self.candidates.open.iter().zip(variations);
            open.filter(|(_, variation)| wanted.contains(variation))
                .map(|(c, _)| c)
                .collect()
        };
        let varying = with(&[Variation::Varying]);
        let steady = with(&[Variation::Constant, Variation::Untold]);
        let any = self.by_names(&with(&[
            Variation::Varying,
            Variation::Constant,
            Variation::Untold,
        ]));
        if varying.is_empty() && self.candidates.time.is_none() {
            // Dates without a time of day, and cases that take less than a day.
            let any = any?;
            if any.time.is_some() {
                return Ok(any);
            }
            return Ok(self
                .by_names(&with(&[Variation::Empty]))
                .unwrap_or_default());
        }
        let running = self.in_the_running(varying, &steady, &with(&[Variation::Untold]));
        let choice = self.by_names(&running)?;
        if any.ok() != Some(choice) {
            let passed_over = steady
                .iter()
                .filter(|candidate| candidate.has_usual_name() && !running.contains(candidate));
            let names: Vec<String> = passed_over
                .map(|candidate| candidate.name(self.header))
                .collect();
            if !names.is_empty() {
                let message = format!(
                    "not taken as the time of an event, as it never varies within a case: {}",
                    listed(names)
                );
                warnings.push(Warning::new(message).with(Setting::Time));
            }
        }
        Ok(choice)
    }

    /// The candidates that vary, and those of the `steady` ones for which their names speak.
    fn in_the_running(
        &self,
        mut running: Vec<&'a Candidate>,
        steady: &[&'a Candidate],
        untold: &[&'a Candidate],
    ) -> Vec<&'a Candidate> {
        let is = |ranks, candidate: &Candidate| names::is_among(ranks, &candidate.key);
        let is_clear = |candidate: &Candidate| names::is_clearly_event_time(&candidate.key);
        // To vary is not enough for an unknown name such as `Due` to beat `Timestamp` or `Date`.
        if !running.iter().any(|candidate| candidate.has_usual_name()) {
            running.extend(
                steady
                    .iter()
                    .filter(|c| is(names::TIME, c) || (is(names::END, c) && is_clear(c))),
            );
        }
        // The events of a case may share their end or their start, if the other is named alike.
        let rivals = Vec::from_iter(running.iter().copied().chain(&self.candidates.time));
        let has = |ranks| rivals.iter().any(|rival| is(ranks, rival));
        for (own, other) in [(names::START, names::END), (names::END, names::START)] {
            let has_twin = |c: &Candidate| {
                let is_twin = |rival: &&Candidate| {
                    is(other, rival) && (is_clear(rival) == is_clear(c) || untold.contains(&c))
                };
                !has(names::TIME) && rivals.iter().any(is_twin)
            };
            // Few events may have a start at all, which takes nothing from the time.
            let is_rare_start = |c: &Candidate| is(names::START, c) && untold.contains(&c);
            if !has(own) {
                running.extend(
                    steady
                        .iter()
                        .filter(|c| is(own, c) && (has_twin(c) || is_rare_start(c))),
                );
            }
        }
        running
    }

    /// Among these open candidates.
    pub(super) fn by_names(&self, open: &[&'a Candidate]) -> Result<Choice<'a>, Error> {
        let best = |ranks, start: Option<&Candidate>| {
            let others = open
                .iter()
                .copied()
                .filter(|&candidate| Some(candidate) != start);
            names::best(ranks, others, |candidate| &candidate.key)
        };
        let mut start = self.candidates.start.as_ref();
        if start.is_none() && self.wants_start {
            start = self.only(&best(names::START, None), "the start", Setting::Start)?;
        }
        let mut time = self.candidates.time.as_ref();
        if time.is_none() {
            let mut found = best(names::END, start);
            // Beside a start, an end is the event's. Alone, it may be that of the case.
            if found.is_empty() || start.is_none() {
                found.extend(best(names::TIME, start));
            }
            if found.is_empty() {
                found.extend(open.iter().filter(|&&candidate| Some(candidate) != start));
            }
            time = self.only(&found, "the time", Setting::Time)?;
        }
        Ok(match time {
            Some(_) => Choice { time, start },
            None => Choice {
                time: start,
                start: None,
            },
        })
    }

    fn only(
        &self,
        found: &[&'a Candidate],
        role: &str,
        setting: Setting,
    ) -> Result<Option<&'a Candidate>, Error> {
        match found {
            [] | [_] => Ok(found.first().copied()),
            _ => Err(tie(
                role,
                found.iter().map(|c| c.name(self.header)),
                setting,
            )),
        }
    }
}
