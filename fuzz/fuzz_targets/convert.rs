//! Whatever converts has the language of its input, and can be written as text and as `.powl`.
#![no_main]

use wf2powl::{Budget, Comparison, Format, Options, Process, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    (options.budget, options.max_growth) = (Budget::states(2_000), 2_000);
    let converted = Process::from_bytes(bytes, "input", &ReadOptions::default())
        .and_then(|process| Ok((process.convert(&options)?.model, process)));
    let (model, process) = match converted {
        Ok(converted) => converted,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    for format in [Format::Text, Format::Powl] {
        wf2powl::write(&model, format, std::io::sink()).expect("any model can be written");
    }
    let comparison = process.compare(&model.into(), Budget::states(2_000));
    assert!(
        !matches!(comparison, Comparison::Different { .. }),
        "{comparison:?}"
    );
});
