//! Progress bars, which show only on a terminal.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// Counts things, up to a total if that is known.
pub(crate) fn counter(what: &str, total: Option<u64>) -> ProgressBar {
    match total {
        Some(_) => bar(what, total, "{prefix} {wide_bar} {pos}/{len}, {eta} left"),
        None => bar(what, total, "{prefix} {pos} in {elapsed}"),
    }
}

/// Counts the bytes of a download.
pub(crate) fn bytes(what: &str, total: Option<u64>) -> ProgressBar {
    match total {
        Some(_) => bar(what, total, "{prefix} {wide_bar} {bytes}/{total_bytes}"),
        None => bar(what, total, "{prefix} {bytes}"),
    }
}

fn bar(what: &str, total: Option<u64>, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
    ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr())
        .with_style(style)
        .with_prefix(what.to_owned())
        .with_finish(ProgressFinish::AndClear)
}
