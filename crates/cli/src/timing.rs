//! Where the time goes: the library's outermost spans, summed by name over files and threads.

use std::fmt::Write;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tracing::Subscriber;
use tracing::span::{Attributes, Id};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

use crate::events::Events;

#[derive(Clone)]
pub(crate) struct Timing {
    start: Instant,
    stages: Arc<Mutex<Vec<(&'static str, Duration)>>>,
}

/// From the second level of `verbosity` on, events are shown too.
pub(crate) fn start(verbosity: u8) -> Timing {
    let timing = Timing {
        start: Instant::now(),
        stages: Arc::default(),
    };
    // This fails only if there is a subscriber already.
    let _ = tracing::subscriber::set_global_default(
        tracing_subscriber::registry()
            .with(timing.clone())
            .with(Events::of_verbosity(verbosity)),
    );
    timing
}

impl Timing {
    pub(crate) fn table(&self) -> String {
        let mut rows = self
            .stages
            .lock()
            .map_or_else(|_| Vec::new(), |stages| stages.clone());
        rows.push(("wall clock", self.start.elapsed()));
        let mut table = "time by stage, summed over threads:".to_owned();
        for (name, time) in rows {
            let _ = write!(
                table,
                "\n  {name:<13} {:>11.3} ms",
                time.as_secs_f64() * 1e3
            );
        }
        table
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Timing {
    fn on_new_span(&self, _: &Attributes<'_>, id: &Id, context: Context<'_, S>) {
        if let Some(span) = context.span(id).filter(|span| span.parent().is_none()) {
            span.extensions_mut().insert(Instant::now());
        }
    }

    fn on_close(&self, id: Id, context: Context<'_, S>) {
        if let Some(span) = context.span(&id)
            && let Some(time) = span.extensions().get().map(Instant::elapsed)
            && let Ok(mut stages) = self.stages.lock()
        {
            match stages.iter_mut().find(|(name, _)| *name == span.name()) {
                Some((_, total)) => *total += time,
                None => stages.push((span.name(), time)),
            }
        }
    }
}
