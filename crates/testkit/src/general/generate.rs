//! Sound nets with a few changes, so that faulty regions lie inside and around sound ones.

use fastrand::Rng;
use wf2powl_net::{PlaceId, WorkflowNet};

use super::{GeneralNet, Numbers, Role, Step, entries};
use crate::{below, pick, separable_net};

/// Places that only the changes use.
const SPARE_PLACES: usize = 2;

impl GeneralNet {
    /// A net of 2 to about 20 transitions. Most have complete runs, and most have a fault.
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut net = Self::of(&separable_net(seed, 2 + below(rng, 12)));
        for _ in 0..=below(rng, 3) {
            if below(rng, 3) == 0 {
                net.change_markings(rng);
            } else {
                net.change_arcs(rng);
            }
        }
        net
    }

    fn of(net: &WorkflowNet) -> Self {
        let place_count = net.place_count() + SPARE_PLACES;
        let ones = |places: &[PlaceId]| -> Numbers {
            let is_among = |p| u32::from(places.contains(&PlaceId::new(p)));
            (0..place_count).map(is_among).collect()
        };
        let step = |t| Step {
            label: net.label(t).map(str::to_owned),
            takes: ones(net.inputs(t)),
            gives: ones(net.outputs(t)),
            inhibitors: ones(&[]),
            resets: ones(&[]),
        };
        Self {
            places: vec![Role::Plain; place_count],
            steps: net.transitions().map(step).collect(),
            initial: ones(&[net.source()]),
            finals: vec![ones(&[net.sink()])],
        }
    }

    fn change_arcs(&mut self, rng: &mut Rng) {
        let t = below(rng, self.steps.len());
        let p = self.place_near(rng, t);
        let (change, is_input) = (below(rng, 10), rng.bool());
        if change < 4 && rng.bool() {
            // Changing a copy keeps the complete runs that there are.
            let original = self.steps[t].clone();
            self.steps[t].label = rng.bool().then(|| "x".to_owned());
            self.steps.push(original);
        }
        let later = self.places_after(t, 1 + below(rng, 4));
        let step = &mut self.steps[t];
        let side = if is_input {
            &mut step.takes
        } else {
            &mut step.gives
        };
        let own = pick(rng, &Vec::from_iter(entries(side))).map_or(p, |(own, _)| own);
        match change {
            0 => side[p] += 1,
            1 => side[own] = 0,
            2 => side[own] += 1,
            3 => side.swap(own, p),
            4 => step.inhibitors[p] = [1, 1, 2][below(rng, 3)],
            5 => step.resets[p] = 1,
            6 => {
                // Two tokens pass one place together, or all the places that follow.
                let places = if rng.bool() { vec![p] } else { later };
                for step in &mut self.steps {
                    for side in [&mut step.takes, &mut step.gives] {
                        let is_inside = entries(side).all(|(q, _)| places.contains(&q));
                        if !is_inside || places.len() == 1 {
                            places.iter().for_each(|&q| side[q] *= 2);
                        }
                    }
                }
            }
            7 => {
                // A step that waits for a stretch of the net to be empty, or cancels it.
                let other = below(rng, self.steps.len());
                let other = &mut self.steps[other];
                let arcs = if is_input {
                    &mut other.inhibitors
                } else {
                    &mut other.resets
                };
                later.iter().for_each(|&q| arcs[q] = 1);
            }
            8 => {
                // One step leaves a token, for which another waits.
                let spare = self.places.len() - 1 - below(rng, SPARE_PLACES);
                step.gives[spare] = 1;
                let other = below(rng, self.steps.len());
                self.steps[other].takes[spare] = 1;
                let roles = [Role::Buffer(None), Role::Buffer(Some(2)), Role::End];
                self.places[spare] = *roles.get(below(rng, 6)).unwrap_or(&Role::Plain);
            }
            _ => {
                let none = vec![0; self.places.len()];
                let mut step = Step {
                    label: rng.bool().then(|| "y".to_owned()),
                    takes: none.clone(),
                    gives: none.clone(),
                    inhibitors: none.clone(),
                    resets: none,
                };
                step.takes[p] = rng.u32(..2);
                step.gives[own] = rng.u32(..2);
                self.steps.push(step);
            }
        }
    }

    fn change_markings(&mut self, rng: &mut Rng) {
        let t = below(rng, self.steps.len());
        let p = self.place_near(rng, t);
        match below(rng, 6) {
            0 => {
                let markings = self.finals.iter_mut().chain([&mut self.initial]);
                markings.flatten().for_each(|tokens| *tokens *= 2);
            }
            1 => self.initial[p] += 1,
            2 => {
                let mut other = self.finals[0].clone();
                other[p] += 1;
                self.finals.push(other);
            }
            3 => self.finals.push(self.steps[t].gives.clone()),
            4 => self.places[p] = [Role::End, Role::Buffer(None)][below(rng, 2)],
            _ => {
                // The last steps give nothing, as in the nets of the ILP miner.
                for (sink, _) in entries(&self.finals[0].clone()) {
                    self.steps.iter_mut().for_each(|step| step.gives[sink] = 0);
                    self.finals.iter_mut().for_each(|end| end[sink] = 0);
                }
            }
        }
    }

    /// Mostly a place a few arcs away from a step.
    fn place_near(&self, rng: &mut Rng, mut t: usize) -> usize {
        let mut p = below(rng, self.places.len());
        let touches = |t: usize, p: usize| self.steps[t].takes[p] + self.steps[t].gives[p] > 0;
        for _ in 0..below(rng, 5) {
            let places = Vec::from_iter((0..self.places.len()).filter(|&p| touches(t, p)));
            p = pick(rng, &places).unwrap_or(p);
            let steps = Vec::from_iter((0..self.steps.len()).filter(|&t| touches(t, p)));
            t = pick(rng, &steps).unwrap_or(t);
        }
        p
    }

    /// The places that a token can reach from one output of `t` in up to `depth` more steps.
    fn places_after(&self, t: usize, depth: usize) -> Vec<usize> {
        let mut places = Vec::from_iter(entries(&self.steps[t].gives).map(|(p, _)| p).take(1));
        for _ in 0..depth {
            let follows = |step: &&Step| places.iter().any(|&p| step.takes[p] > 0);
            let outputs = self.steps.iter().filter(follows);
            let outputs = Vec::from_iter(outputs.flat_map(|step| entries(&step.gives)));
            places.extend(outputs.into_iter().map(|(p, _)| p));
            places.sort_unstable();
            places.dedup();
        }
        places
    }
}
