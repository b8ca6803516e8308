//! Long work that Ctrl-C can stop.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;

use crate::errors::{Failure, catch_panic};

/// How often the waiting thread takes the GIL to run Python's signal handlers.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Tells the work whether anybody still waits for it.
#[derive(Clone, Default)]
pub(crate) struct Stop(Arc<AtomicBool>);

impl Stop {
    pub(crate) fn flow(&self) -> ControlFlow<()> {
        if self.0.load(Relaxed) {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

/// Runs `work` on a thread of its own, and waits for it without the GIL.
///
/// An exception of a signal handler is raised at once, also in a stage that never looks at the
/// [`Stop`], such as a conversion. The thread then ends by itself when it next looks.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = channel();
    let stop = Stop::default();
    let seen = stop.clone();
    std::thread::Builder::new().spawn(move || {
        // This fails only if the caller was interrupted, and wants no result.
        _ = sender.send(catch_panic(|| work(&seen)));
    })?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(SIGNAL_INTERVAL) {
                Ok(result) => return Ok(result?),
                Err(RecvTimeoutError::Timeout) => {
                    let handled = Python::attach(|py| py.check_signals());
                    handled.inspect_err(|_| stop.0.store(true, Relaxed))?;
                }
                Err(RecvTimeoutError::Disconnected) => unreachable!("the thread always answers"),
            }
        }
    })
}
