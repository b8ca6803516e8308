//! What the library tells of its work, such as the rules that fire, as lines on standard error.

use std::fmt::{Debug, Write as _};
use std::io::Write as _;

use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer};

pub(crate) struct Events {
    finest: Level,
}

impl Events {
    pub(crate) fn of_verbosity(verbosity: u8) -> Option<Self> {
        let finest = match verbosity {
            0 | 1 => return None,
            2 => Level::DEBUG,
            _ => Level::TRACE,
        };
        Some(Self { finest })
    }
}

impl<S: Subscriber> Layer<S> for Events {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let metadata = event.metadata();
        if *metadata.level() > self.finest {
            return;
        }
        let package = metadata.target().split("::").next().unwrap_or_default();
        let mut line = Line(format!("{}:", package.trim_start_matches("wf2powl_")));
        event.record(&mut line);
        // With standard error closed there is no one to tell.
        let _ = writeln!(std::io::stderr(), "{}", crate::escapes::escaped(&line.0));
    }
}

struct Line(String);

impl Visit for Line {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        // Writing to a string cannot fail.
        let _ = match field.name() {
            "message" => write!(self.0, " {value:?}"),
            name => write!(self.0, " {name}={value:?}"),
        };
    }
}
