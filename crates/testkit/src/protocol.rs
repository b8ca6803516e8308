//! Nets of parties that exchange messages, as BPMN collaborations become.

use fastrand::Rng;
use wf2powl_net::WorkflowNet;

use crate::draft::{Draft, Step};
use crate::{Labels, below, shuffle};

/// A safe and sound net in which two to four parties go through `exchanges` exchanges. Most such
/// nets are not separable.
///
/// In an exchange a party works alone, tells another something, meets it, sends it a decision on
/// which both then act, or asks it again and again until it agrees. Each party takes part in the
/// exchanges in one common order, so none waits for ever; but it may run far ahead of the others.
pub fn protocol_net(seed: u64, exchanges: usize) -> WorkflowNet {
    let mut rng = Rng::with_seed(seed);
    let count = [2, 2, 3, 3, 4][below(&mut rng, 5)];
    let mut protocol = Protocol {
        labels: Labels::new(&mut rng),
        rng,
        draft: Draft::default(),
    };
    let [source, sink] = protocol.places();
    let mut parties: Vec<Party> = (0..count).map(|_| protocol.draft.place()).collect();
    protocol.step(&[source], &parties);
    for _ in 0..exchanges {
        shuffle(&mut protocol.rng, &mut parties);
        [parties[0], parties[1]] = protocol.exchange([parties[0], parties[1]], true);
    }
    protocol.step(&parties, &[sink]);
    protocol.draft.build().expect("each party has a path")
}

/// The place at which a party has arrived.
type Party = usize;

struct Protocol {
    rng: Rng,
    labels: Labels,
    draft: Draft,
}

impl Protocol {
    /// Returns where the two parties are afterwards.
    fn exchange(&mut self, [first, second]: [Party; 2], may_nest: bool) -> [Party; 2] {
        let [first_after, second_after] = self.places();
        let after = [first_after, second_after];
        match below(&mut self.rng, 10) {
            0 | 1 => {
                self.step(&[first], &[first_after]);
                self.step(&[second], &[second_after]);
                if self.rng.bool() {
                    self.step(&[first_after], &[first_after]);
                }
            }
            2 | 3 => self.message([first, second], after),
            4 => self.step(&[first, second], &after),
            5 => {
                // Only one question is open at a time, which keeps its place safe.
                let [waiting, deciding] = self.places();
                self.message([first, second], [waiting, deciding]);
                self.message([deciding, waiting], [second, first]);
                self.message([deciding, waiting], [second_after, first_after]);
            }
            _ => {
                for _ in 0..2 + below(&mut self.rng, 2) {
                    self.alternative([first, second], after, may_nest);
                }
            }
        }
        after
    }

    /// One answer of a decision, and at times an exchange that only follows this answer.
    fn alternative(&mut self, before: [Party; 2], after: [Party; 2], may_nest: bool) {
        if !may_nest || below(&mut self.rng, 5) > 0 {
            return self.message(before, after);
        }
        let informed = self.places();
        self.message(before, informed);
        let done = self.exchange(informed, false);
        for (done, after) in done.into_iter().zip(after) {
            self.step(&[done], &[after]);
        }
    }

    /// The first party sends, and goes on without waiting for the second to receive.
    fn message(&mut self, before: [Party; 2], after: [Party; 2]) {
        let message = self.draft.place();
        self.step(&[before[0]], &[after[0], message]);
        self.step(&[before[1], message], &[after[1]]);
    }

    fn places(&mut self) -> [usize; 2] {
        [self.draft.place(), self.draft.place()]
    }

    fn step(&mut self, inputs: &[usize], outputs: &[usize]) {
        self.draft.steps.push(Step {
            label: self.labels.next(&mut self.rng),
            inputs: inputs.to_vec(),
            outputs: outputs.to_vec(),
        });
    }
}
