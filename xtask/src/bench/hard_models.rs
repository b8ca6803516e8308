//! Alignments with generated models that are long, or that have too many states to convert.

use std::fmt::Write;

use anyhow::{Result, ensure};
use fastrand::Rng;
use wf2powl::log::Log;
use wf2powl::{ConformOptions, EventLog, Process, ReadOptions};

use super::Args;
use crate::table::{Table, count, figure};

const TASKS: usize = 20;
const NOISY_CASES: usize = 100;
/// The events that each of those has dropped, added or swapped.
const ERRORS: usize = 3;
const LONG_CASES: usize = 10;
const SWAPPED_SHARE: f64 = 0.05;
/// How often a timer or a reminder goes off.
const LATE_SHARE: f64 = 0.3;

const ONCE: &str = "<timeDuration>PT1H</timeDuration>";
const AGAIN_AND_AGAIN: &str = "<timeCycle>R/PT1H</timeCycle>";

/// The elements of a process, and a log.
#[derive(Default)]
struct Sample {
    elements: String,
    traces: Vec<Vec<String>>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let rng = &mut Rng::with_seed(0);
    let samples = [
        ("sequence of 2,000", sequence(rng, 2_000)),
        ("sequence of 20,000", sequence(rng, 20_000)),
        ("20 parallel tasks with timers", timers(rng)),
        (
            "20 tasks in a row with one reminder each",
            reminders(rng, ONCE),
        ),
        (
            "the same with repeated reminders",
            reminders(rng, AGAIN_AND_AGAIN),
        ),
    ];
    let mut table = Table::new(&["model"], &["cases", "cost", "alignments"]);
    let mut options = ConformOptions::default();
    options.align = options.align.with_jobs(1).with_precision(false);
    for (name, Sample { elements, traces }) in samples {
        let file = format!("<definitions><process id='p'>{elements}</process></definitions>");
        let (log, mut cost) = (EventLog::from(Log::from_traces(&traces)), 0);
        let seconds = args.best(|| {
            let process = Process::from_bytes(file.as_bytes(), name, &ReadOptions::default())?;
            let (report, seconds) = args.clock.time(|| process.conform(&log, &options));
            let report = report?;
            ensure!(
                report.conformance().undecided_cases() == 0,
                "{name} is undecided"
            );
            cost = report.conformance().cost() as usize;
            Ok(seconds)
        })?;
        table.row([
            name.to_owned(),
            count(traces.len()),
            count(cost),
            figure(seconds * 1e3),
        ]);
    }
    let (runs, clock) = (args.runs, args.clock.name());
    println!("Milliseconds on one thread, best of {runs}, {clock} time\n\n{table}");
    Ok(())
}

impl Sample {
    fn node(&mut self, tag: &str, id: &str, after: &str) {
        _ = write!(self.elements, "<{tag} id='{id}' name='{id}'/>");
        self.flow(after, id);
    }

    fn flow(&mut self, from: &str, to: &str) {
        if !from.is_empty() {
            _ = write!(
                self.elements,
                "<sequenceFlow sourceRef='{from}' targetRef='{to}'/>"
            );
        }
    }

    /// The task `a#` with a timer that leads to the task `late#`, where its branch ends.
    fn timed_task(&mut self, number: usize, after: &str, interrupts: bool, when: &str) {
        self.node("task", &format!("a{number}"), after);
        _ = write!(
            self.elements,
            "<boundaryEvent id='t{number}' attachedToRef='a{number}' cancelActivity='{interrupts}'>\
             <timerEventDefinition>{when}</timerEventDefinition></boundaryEvent>"
        );
        self.node("task", &format!("late{number}"), &format!("t{number}"));
    }

    /// Adds a case of these events, sorted by their times, and with some errors.
    fn noisy_case(&mut self, rng: &mut Rng, mut events: Vec<(f64, String)>) {
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut trace = Vec::from_iter(events.into_iter().map(|(_, label)| label));
        for _ in 0..ERRORS {
            let at = rng.usize(1..trace.len());
            match rng.u8(..3) {
                0 => _ = trace.remove(at),
                1 => trace.swap(at - 1, at),
                _ => trace.insert(at, trace[rng.usize(..trace.len())].clone()),
            }
        }
        self.traces.push(trace);
    }
}

fn sequence(rng: &mut Rng, length: usize) -> Sample {
    let mut sample = Sample::default();
    let tasks = Vec::from_iter((0..length).map(|number| format!("a{number}")));
    sample.node("task", &tasks[0], "");
    for pair in tasks.windows(2) {
        sample.node("task", &pair[1], &pair[0]);
    }
    for _ in 0..LONG_CASES {
        let mut trace = tasks.clone();
        for at in (1..length).filter(|_| rng.f64() < SWAPPED_SHARE) {
            trace.swap(at - 1, at);
        }
        sample.traces.push(trace);
    }
    sample
}

/// An inclusive join waits for the tasks that no timer has ended.
fn timers(rng: &mut Rng) -> Sample {
    let mut sample = Sample::default();
    sample.node("parallelGateway", "split", "");
    sample.node("inclusiveGateway", "join", "");
    sample.node("task", "close", "join");
    for number in 0..TASKS {
        sample.timed_task(number, "split", true, ONCE);
        sample.flow(&format!("a{number}"), "join");
    }
    for _ in 0..NOISY_CASES {
        let mut events = vec![(2.0, "close".to_owned())];
        for number in 0..TASKS {
            let time = rng.f64();
            events.push((time, format!("a{number}")));
            events.extend(
                (rng.f64() < LATE_SHARE).then(|| (time + rng.f64(), format!("late{number}"))),
            );
        }
        sample.noisy_case(rng, events);
    }
    sample
}

fn reminders(rng: &mut Rng, when: &str) -> Sample {
    let mut sample = Sample::default();
    sample.timed_task(0, "", false, when);
    for number in 1..TASKS {
        sample.timed_task(number, &format!("a{}", number - 1), false, when);
    }
    for _ in 0..NOISY_CASES {
        let mut events = Vec::new();
        for number in 0..TASKS {
            let begun = number as f64;
            events.push((begun + 1.0, format!("a{number}")));
            events.extend(
                (rng.f64() < LATE_SHARE)
                    .then(|| (begun + 3.0 * rng.f64(), format!("late{number}"))),
            );
        }
        sample.noisy_case(rng, events);
    }
    sample
}
