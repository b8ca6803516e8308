//! Values as shades and bars, on a linear scale from zero to the largest.

use crate::colour::{Ramp, SHADES};
use crate::figure::{Figure, Gauge, Look, Readout};
use crate::sheet::Key;

/// The size of a shade's sample in the legend.
const SAMPLE_WIDTH: i64 = 34;
const SAMPLE_HEIGHT: i64 = 16;

#[derive(Clone, Copy)]
pub(super) struct Scale {
    ramp: Ramp,
    largest: f64,
    /// The largest value of each step.
    bounds: [f64; SHADES],
}

impl Scale {
    pub(super) fn of_times(ramp: Ramp, seconds: impl Iterator<Item = f64>) -> Self {
        let largest = seconds.fold(0.0, f64::max);
        Self {
            ramp,
            largest,
            bounds: std::array::from_fn(|step| largest * (step + 1) as f64 / SHADES as f64),
        }
    }

    /// Its steps end at whole numbers, so those of a short scale may be empty.
    pub(super) fn of_counts(ramp: Ramp, counts: impl Iterator<Item = u64>) -> Self {
        let mut scale = Self::of_times(ramp, counts.map(|count| count as f64));
        scale.bounds = scale.bounds.map(f64::floor);
        scale
    }

    /// None for zero, which is not shaded.
    pub(super) fn step(&self, value: f64) -> Option<usize> {
        let below = self.bounds.partition_point(|&bound| bound < value);
        (value > 0.0).then_some(below.min(SHADES - 1))
    }

    pub(super) fn gauge(&self, value: f64) -> Option<Gauge> {
        Some(Gauge {
            shade: self.ramp.shades[self.step(value)?],
            bar: self.ramp.bar,
            share: (value / self.largest).min(1.0),
        })
    }

    /// The steps that can hold a value, each with its largest.
    pub(super) fn steps(&self) -> impl Iterator<Item = (usize, f64)> {
        let bounds = self.bounds.into_iter().enumerate();
        bounds.filter(|&(step, bound)| self.step(bound) == Some(step))
    }

    /// The legend: what is measured, and a sample of each step.
    pub(super) fn key(&self, meaning: &str, spell: impl Fn(f64) -> String) -> Key {
        let sample = |(_, bound): (usize, f64)| {
            let mut figure = Figure::sized(Look::Activity, SAMPLE_WIDTH, SAMPLE_HEIGHT);
            figure.readout = Some(Box::new(Readout {
                gauge: self.gauge(bound),
                ..Readout::default()
            }));
            (Some(figure), format!("up to {}", spell(bound)))
        };
        let mut key = vec![(None, format!("{meaning}:"))];
        key.extend(self.steps().map(sample));
        if key.len() == 1 {
            key.push((None, "none".to_owned()));
        }
        key
    }
}
