//! The time of each phase of a conversion, from the library's spans.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tracing::Subscriber;
use tracing::span::Id;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

use crate::clock::Clock;

pub(super) const PHASES: [&str; 5] = ["read", "reduce", "decompose", "simplify", "write"];

/// The result of `work`, and the seconds that this thread spent in each of the [`PHASES`].
pub(super) fn of<T>(clock: Clock, work: impl FnOnce() -> T) -> (T, [f64; PHASES.len()]) {
    let recorder = Recorder(clock, Arc::default());
    let subscriber = tracing_subscriber::registry().with(recorder.clone());
    let result = tracing::subscriber::with_default(subscriber, work);
    (result, recorder.state().seconds)
}

#[derive(Clone)]
struct Recorder(Clock, Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    /// The span, phase and start of the outermost phase. Those inside it count towards it.
    open: Option<(Id, usize, f64)>,
    seconds: [f64; PHASES.len()],
}

impl Recorder {
    fn state(&self) -> MutexGuard<'_, State> {
        self.1.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Recorder {
    fn on_enter(&self, id: &Id, context: Context<'_, S>) {
        if let Some(span) = context.span(id)
            && let Some(phase) = PHASES.iter().position(|&name| name == span.name())
        {
            (self.state().open).get_or_insert_with(|| (id.clone(), phase, self.0.now()));
        }
    }

    fn on_exit(&self, id: &Id, _: Context<'_, S>) {
        let mut state = self.state();
        if let Some((_, phase, start)) = state.open.take_if(|(open, ..)| open == id) {
            state.seconds[phase] += self.0.now() - start;
        }
    }
}
