//! The figures of each node, against counts and times that are worked out in other ways.

mod counted;
mod examples;
mod played;

use wf2powl_conform::figures::Figures;
use wf2powl_conform::{Conformance, Options, check};
use wf2powl_log::Log;
use wf2powl_model::Model;

/// Safe and sound nets in which choice and concurrency cross: a mutex, and a loop into a branch.
const MIXED_NETS: [&str; 2] = [
    "i -a-> p q m; p m -b-> r; r -c-> s m; q m -d-> t; t -e-> u m; s u m -f-> o",
    "i -a-> p q; p -b-> r; q -c-> s; r s -d-> t; t -e-> p s; t -f-> o",
];

fn aligned(model: &Model, log: &Log) -> (Conformance, Figures) {
    let mut options = Options::default();
    options.precision = false;
    options.jobs = 1;
    let conformance = check(model, log, &options).unwrap();
    let figures = Figures::new(model, log, &conformance)
        .unwrap_or_else(|error| panic!("{error} in\n{model}"));
    assert_eq!(figures.left_out_cases(), conformance.undecided_cases());
    (conformance, figures)
}
