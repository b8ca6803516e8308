//! Ctrl-C, which must not leave the hidden draft of an output behind.

/// From now on, SIGINT and SIGTERM remove the drafts before they end the program.
#[cfg(unix)]
pub(crate) fn discard_drafts_on_interrupt() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    // The handlers are set by the thread that serves them. If there is no such thread, or they
    // cannot be set, the signals still end the program as they always do.
    let (is_ready, ready) = std::sync::mpsc::channel();
    let _ = std::thread::Builder::new().spawn(move || {
        let signals = Signals::new([SIGINT, SIGTERM]);
        let _ = is_ready.send(());
        if let Some(signal) = signals
            .ok()
            .and_then(|mut signals| signals.forever().next())
        {
            wf2powl::discard_drafts();
            // A shell stops its script only if the program dies of the signal.
            let _ = emulate_default_handler(signal);
        }
    });
    let _ = ready.recv();
}

#[cfg(not(unix))]
pub(crate) fn discard_drafts_on_interrupt() {}
