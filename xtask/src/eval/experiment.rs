//! Each converter on each net of a data set.

use anyhow::Result;
use rayon::prelude::*;
use wf2powl::{Budget, Fallback, Model, Options, Process, Status, Unnamed};
use wf2powl_decompose::paper;

use crate::clock::Clock;
use crate::files::{self, ModelFile};
use crate::peers::{Attempt, Notation, Outcome, Peer};
use crate::progress;

/// Our converters. The older notations are rewritten from the POWL 2.0 model.
const OURS: [(Notation, Method); 4] = [
    (Notation::Tree, Method::Regions),
    (Notation::Powl1, Method::Regions),
    (Notation::Powl2, Method::Regions),
    (Notation::Powl2, Method::Paper),
];

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// What `wf2powl convert --fallback fail` does.
    Regions,
    /// Algorithms 1 to 3, with no search for regions before them or where they fall through.
    Paper,
}

/// For verifying a model. Past it, traces are sampled.
const BUDGET: Budget = Budget::states(20_000);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dataset {
    Trees,
    Benchmark,
}

pub(super) struct Experiment {
    pub(super) dataset: Dataset,
    pub(super) nets: Vec<Net>,
    pub(super) series: Vec<Series>,
}

pub(super) struct Net {
    pub(super) name: String,
    /// Places and transitions, if the file can be read.
    pub(super) size: Option<(usize, usize)>,
}

/// What one converter did with each net.
pub(super) struct Series {
    pub(super) notation: Notation,
    pub(super) program: String,
    /// The program in the head of a CSV column.
    pub(super) column: String,
    pub(super) is_peer: bool,
    pub(super) attempts: Vec<Attempt>,
}

impl Dataset {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Trees => "Experiment 1",
            Self::Benchmark => "Experiment 2",
        }
    }
}

impl Experiment {
    /// # Errors
    /// One of our models has another language than its net, or a peer cannot be started.
    pub(super) fn run(dataset: Dataset, files: &[ModelFile], peers: &[Peer]) -> Result<Self> {
        // The paper read its nets with pm4py, which labels a nameless transition with its id.
        let read = files.par_iter().map(|file| file.read(Unnamed::Id));
        let processes: Vec<_> = read.collect();
        for error in processes.iter().filter_map(|read| read.as_ref().err()) {
            eprintln!("warning: counted as a failure: {error}");
        }
        let processes: Vec<_> = processes.into_iter().map(Result::ok).collect();
        let mut series = Vec::new();
        for (notation, method) in OURS {
            series.push(ours(notation, method, &processes)?);
        }
        if !peers.is_empty() {
            let folder = tempfile::tempdir()?;
            let paths = files::unpack(files, folder.path())?;
            for peer in peers {
                series.push(Series {
                    notation: peer.notation,
                    program: peer.name(),
                    column: peer.name().split(' ').take(1).collect(),
                    is_peer: true,
                    attempts: peer.convert(&paths, None)?,
                });
            }
        }
        let nets = files.iter().zip(&processes).map(|(file, process)| Net {
            name: file.name.clone(),
            size: (process.as_ref())
                .map(|p| (p.own_net().place_count(), p.own_net().transition_count())),
        });
        Ok(Self {
            dataset,
            nets: nets.collect(),
            series,
        })
    }
}

impl Series {
    pub(super) fn title(&self) -> String {
        format!("{}, {}", self.notation.name(), self.program)
    }

    pub(super) fn converted(&self) -> usize {
        let attempts = self.attempts.iter();
        attempts.filter(|a| a.outcome == Outcome::Converted).count()
    }
}

/// Times each conversion once, as for a peer, and verifies the models afterwards.
fn ours(notation: Notation, method: Method, processes: &[Option<Process>]) -> Result<Series> {
    let mut options = Options::default();
    options.fallback = Fallback::Fail;
    let (mut attempts, mut models) = (Vec::new(), Vec::new());
    for process in processes {
        // The paper's algorithms assume a safe and sound net, so the check is not on their time.
        let is_input = |process: &&Process| method == Method::Regions || is_sound(process);
        let Some(process) = process.as_ref().filter(is_input) else {
            attempts.push(Attempt::UNTIMED_FAILURE);
            continue;
        };
        let (model, seconds) = Clock::Wall.time(|| convert(process, notation, method, &options));
        let model = model?;
        attempts.push(Attempt {
            outcome: (model.as_ref()).map_or(Outcome::Failed, |_| Outcome::Converted),
            seconds: Some(seconds),
        });
        models.extend(model.map(|model| (process, model)));
    }
    let bar = progress::counter("verifying", Some(models.len() as u64));
    models.into_par_iter().try_for_each(|(process, model)| {
        bar.inc(1);
        process.verify(&model.into(), BUDGET).map(drop)
    })?;
    let (program, column) = match method {
        Method::Regions => ("wf2powl", "wf2powl"),
        Method::Paper => ("wf2powl, the paper's Algorithms 1 to 3", "wf2powl_paper"),
    };
    Ok(Series {
        notation,
        program: program.to_owned(),
        column: column.to_owned(),
        is_peer: false,
        attempts,
    })
}

fn is_sound(process: &Process) -> bool {
    let verdict = process.check(Budget::default());
    verdict.is_ok_and(|verdict| verdict.failure().is_none())
}

/// `None` if the method finds no model in this notation. An error is a bug of ours.
fn convert(
    process: &Process,
    notation: Notation,
    method: Method,
    options: &Options,
) -> Result<Option<Model>> {
    let model = match method {
        Method::Regions => match process.convert(options) {
            Ok(result) => Some(result.model),
            Err(error) if error.status() == Status::Internal => return Err(error.into()),
            Err(_) => None,
        },
        Method::Paper => match paper::convert_unchecked(process.resolve(options.budget)?.net()?) {
            Err(wf2powl_decompose::Error::TooLargeForPaper) => None,
            other => other?,
        },
    };
    Ok(model.and_then(|model| match notation {
        Notation::Tree => model.as_process_tree().ok(),
        Notation::Powl1 => model.as_powl1().ok(),
        Notation::Powl2 => Some(model),
    }))
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// A tree, an N-shaped order, a choice graph, a net that is not separable, and a broken file.
    pub(in crate::eval) fn example() -> Experiment {
        let nets = [
            "i -a-> o; i -b-> o",
            "i -_-> p q; p -a-> r; q -b-> s t; r s -c-> u; t -d-> v; u v -_-> o",
            "i -a-> p; i -b-> q; p -c-> q; p -d-> o; q -e-> o",
            "i -a-> p q; i -b-> p r; p -c-> s; q s -d-> o; r s -e-> o",
        ];
        let files = nets.map(|net| {
            let mut bytes = Vec::new();
            wf2powl_pnml::write(&wf2powl_testkit::net(net), &mut bytes).unwrap();
            bytes
        });
        let files = files.into_iter().chain([b"<pnml".to_vec()]).enumerate();
        let files = files.map(|(number, bytes)| ModelFile {
            name: format!("net, {number}"),
            bytes,
        });
        Experiment::run(Dataset::Benchmark, &Vec::from_iter(files), &[]).unwrap()
    }

    #[test]
    fn each_notation_converts_more_than_the_last() {
        let experiments = [example(), example()];
        let converted = experiments[0].series.iter().map(Series::converted);
        assert_eq!(Vec::from_iter(converted), [1, 2, 3, 3]);
        let check = |least: [usize; 3]| crate::eval::check_counts(&experiments, &least).is_ok();
        assert!(check([1, 2, 3]) && !check([2, 2, 3]) && !check([1, 2, 4]));
    }
}
