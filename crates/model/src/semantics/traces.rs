//! A model's traces, by a depth-first search for each length.
//!
//! Each state knows the length of its shortest word, so every prefix that the search visits
//! belongs to a trace that is returned now or has been before.

use super::moves::Moves;
use super::state::{Search, State};
use super::tables::NEVER;
use super::{Limited, TooManyStates};

/// The iterator that [`Model::traces`](crate::Model::traces) returns.
pub struct Traces<'a> {
    search: Search<'a>,
    start: Option<State>,
    /// The length of the traces now sought.
    length: u64,
    /// The least greater length that a trace may have.
    next_length: u64,
    prefix: Vec<&'a str>,
    /// For the prefix and each of its own prefixes, the steps not yet tried, the first label last.
    untried: Vec<Moves<'a>>,
}

impl<'a> Iterator for Traces<'a> {
    type Item = Result<Vec<&'a str>, TooManyStates>;

    fn next(&mut self) -> Option<Self::Item> {
        self.search.limit.renew_steps();
        let trace = self.advance();
        if trace.is_err() {
            // An error ends the iteration.
            self.untried = Vec::new();
            self.next_length = NEVER;
        }
        trace.transpose()
    }
}

impl std::fmt::Debug for Traces<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Traces {{ length: {}, .. }}", self.length)
    }
}

impl<'a> Traces<'a> {
    pub(super) fn new(search: Search<'a>) -> Self {
        Self {
            search,
            start: None,
            length: 0,
            next_length: 0,
            prefix: Vec::new(),
            untried: Vec::new(),
        }
    }

    fn advance(&mut self) -> Limited<Option<Vec<&'a str>>> {
        loop {
            self.prefix.truncate(self.untried.len().saturating_sub(1));
            let states = match self.untried.last_mut() {
                None if self.next_length == NEVER => return Ok(None),
                None => {
                    self.length = std::mem::replace(&mut self.next_length, NEVER);
                    let start = self.start.map_or_else(|| self.search.start(), Ok)?;
                    vec![*self.start.insert(start)]
                }
                Some(moves) => {
                    let Some(label) = moves.steps.last().map(|step| step.label) else {
                        self.search.limit.release(moves.words());
                        self.untried.pop();
                        continue;
                    };
                    let mut states = Vec::new();
                    while let Some(step) = moves.steps.pop_if(|step| step.label == label) {
                        states.push(self.search.after(moves, &step)?);
                    }
                    self.prefix.push(label);
                    states
                }
            };
            if self.visit(&states)? {
                return Ok(Some(self.prefix.clone()));
            }
        }
    }

    /// Goes on from the states after the prefix, and returns whether it is a trace now sought.
    fn visit(&mut self, states: &[State]) -> Limited<bool> {
        let rest = states
            .iter()
            .map(|&state| self.search.shortest(state))
            .min();
        let least = rest
            .unwrap_or(NEVER)
            .saturating_add(self.prefix.len() as u64);
        if least > self.length {
            self.next_length = self.next_length.min(least);
            return Ok(false);
        }
        let mut moves = self.search.moves(states)?;
        if self.prefix.len() as u64 == self.length {
            if !moves.steps.is_empty() {
                self.next_length = self.length + 1;
            }
            return Ok(true);
        }
        moves.steps.sort_by(|a, b| b.label.cmp(a.label));
        self.search.limit.keep(moves.words())?;
        self.untried.push(moves);
        Ok(false)
    }
}
