//! Standard output for results, and standard error for everything else.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use wf2powl::{Format, Process, Warning};

use crate::caveats::CaveatRecord;
use crate::escapes::{Escaping, escaped};
use crate::failure::{Failure, hint};

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const NOTE: Style = AnsiColor::Cyan.on_default().bold();

/// A line for standard error that is not an error.
pub(crate) enum Remark {
    Warning(String, Vec<CaveatRecord>),
    Note(String),
}

impl Remark {
    /// The texts of the warnings, for a JSON field.
    pub(crate) fn warnings_among(remarks: &[Self]) -> Vec<String> {
        let text = |remark: &Self| match remark {
            Self::Warning(text, _) => Some(text.clone()),
            Self::Note(_) => None,
        };
        remarks.iter().filter_map(text).collect()
    }

    pub(crate) fn caveats_among(remarks: &[Self]) -> Vec<CaveatRecord> {
        let caveats = |remark: &Self| match remark {
            Self::Warning(_, caveats) => caveats.clone(),
            Self::Note(_) => Vec::new(),
        };
        remarks.iter().flat_map(caveats).collect()
    }

    pub(crate) fn warnings_of(process: &Process) -> impl Iterator<Item = Self> {
        process.warnings().iter().map(Self::from)
    }
}

impl From<&Warning> for Remark {
    fn from(warning: &Warning) -> Self {
        let text = match warning.remedy().and_then(hint) {
            Some(hint) => format!("{warning}; {hint}"),
            None => warning.to_string(),
        };
        Self::Warning(text, CaveatRecord::among([warning]))
    }
}

/// The progress bar of one stage of the work. It goes when it is dropped.
pub(crate) struct Stage(ProgressBar);

impl Stage {
    pub(crate) fn show(&mut self, done: u64, total: u64) {
        if self.0.length() != Some(total) {
            self.0.set_length(total);
        }
        self.0.set_position(done);
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

pub(crate) struct Console {
    quiet: bool,
    progress: ProgressBar,
    closed: AtomicBool,
}

impl Console {
    pub(crate) fn new(quiet: bool) -> Self {
        Self {
            quiet,
            progress: ProgressBar::hidden(),
            closed: AtomicBool::new(false),
        }
    }

    /// Writes text or JSON to standard output. A closed pipe is no error: see
    /// [`is_closed`](Self::is_closed).
    pub(crate) fn result(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.write_out(|out| write(&mut Escaping(out)))
    }

    /// Writes the content of a file to standard output: as it is, unless that is a terminal.
    pub(crate) fn file(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if io::stdout().is_terminal() {
            self.result(write)
        } else {
            self.write_out(write)
        }
    }

    /// Writes a model to standard output. Only its outline is meant for people.
    pub(crate) fn model(&self, bytes: &[u8], format: Format) -> Result<(), Failure> {
        match format {
            Format::Text => self.result(|out| out.write_all(bytes)),
            _ => self.file(|out| out.write_all(bytes)),
        }
    }

    fn write_out(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let written = self.progress.suspend(|| {
            let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
            write(&mut out).and_then(|()| out.flush())
        });
        match written {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                self.closed.store(true, Relaxed);
                Ok(())
            }
            other => other.map_err(|error| Failure::invalid(format!("standard output: {error}"))),
        }
    }

    /// Whether the reader of standard output has gone, so that the program should end quietly.
    pub(crate) fn is_closed(&self) -> bool {
        self.closed.load(Relaxed)
    }

    pub(crate) fn line(&self, text: &str) -> Result<(), Failure> {
        self.result(|out| writeln!(out, "{text}"))
    }

    pub(crate) fn error(&self, failure: &Failure) {
        self.labelled(ERROR, "error", &failure.message);
        if let Some(hint) = failure.hint {
            self.labelled(NOTE, "hint", hint);
        }
    }

    pub(crate) fn remark(&self, remark: &Remark) {
        match remark {
            _ if self.quiet || self.is_closed() => {}
            Remark::Warning(text, _) => self.labelled(WARNING, "warning", text),
            Remark::Note(text) => self.labelled(NOTE, "note", text),
        }
    }

    pub(crate) fn summary(&self, text: &str) {
        self.progress.finish_and_clear();
        if !self.quiet && !self.is_closed() {
            self.aside(text);
        }
    }

    /// Writes to standard error, in colour only on a terminal. If that fails, there is nobody to tell.
    pub(crate) fn aside(&self, text: &str) {
        let line = format!("{text}\n");
        let _ = self
            .progress
            .suspend(|| anstream::stderr().write_all(line.as_bytes()));
    }

    pub(crate) fn start_progress(&self, files: usize) {
        if !self.quiet && io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left");
            self.progress
                .set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            self.progress.set_length(files as u64);
            self.progress.set_draw_target(ProgressDrawTarget::stderr());
        }
    }

    /// Nothing else may be written for as long as the stage lasts.
    pub(crate) fn stage(&self, template: &str) -> Stage {
        if self.quiet || !io::stderr().is_terminal() {
            return Stage(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template(template).expect("the template is ours");
        Stage(ProgressBar::no_length().with_style(style))
    }

    pub(crate) fn advance(&self) {
        self.progress.inc(1);
    }

    fn labelled(&self, style: Style, label: &str, text: &str) {
        self.aside(&format!("{style}{label}:{style:#} {}", escaped(text)));
    }
}
