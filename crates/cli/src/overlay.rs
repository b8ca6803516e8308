//! `conform -o`: the log drawn on its model.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wf2powl::{ConformanceReport, Format, OverlayOptions, View};

use crate::console::{Console, Remark};
use crate::failure::Failure;
use crate::outputs;

#[derive(Args)]
pub(crate) struct Overlay {
    /// Draw the log on the model: a page with all views if the name ends in .html, one view if in .svg
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
    /// The view of the picture, or the one that the page opens in [default: deviations if there are any, else frequency]
    #[arg(long, requires = "output", value_parser = PossibleValuesParser::new(["frequency", "deviations", "time"]).try_map(|name| name.parse::<View>()))]
    view: Option<View>,
    /// The page lists this many of the commonest variants, and this many of the costliest
    #[arg(long, requires = "output", value_name = "N", default_value_t = OverlayOptions::default().variants)]
    variants: usize,
}

impl Overlay {
    /// Finds a wrong name before the log is read and aligned.
    pub(crate) fn check(&self) -> Result<(), Failure> {
        self.output.as_deref().map(format).transpose().map(drop)
    }

    pub(crate) fn save(
        &self,
        report: &ConformanceReport,
        console: &Console,
    ) -> Result<(), Failure> {
        let Some(path) = &self.output else {
            return Ok(());
        };
        if !report.log().log().has_times() {
            let text = format!(
                "{}: the log has no times, so there is no time view",
                report.log().name()
            );
            console.remark(&Remark::Note(text));
        }
        let mut options = OverlayOptions::default();
        options.view = self.view;
        options.variants = self.variants;
        let overlay = report.overlay(&options)?;
        let text = match format(path)? {
            Format::Svg => overlay.svg(),
            _ => overlay.html(),
        };
        outputs::make_room(path)?;
        Ok(wf2powl::save_bytes(path, text.as_bytes())?)
    }
}

fn format(path: &Path) -> Result<Format, Failure> {
    match Format::of_path(path) {
        Some(format @ (Format::Svg | Format::Html)) => Ok(format),
        _ => Err(Failure::invalid(format!(
            "{}: -o draws the log on the model, so the name must end in .html or .svg; --cases writes a table",
            path.display()
        ))),
    }
}
