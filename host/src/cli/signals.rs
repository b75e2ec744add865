//! Ctrl-C and SIGTERM end a run as a limit does, with what is known so far.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag::register;

use super::output;

/// Each signal, with how long a run may take to wind up before the process just ends. After Ctrl-C a
/// person waits; a scheduler allows ten seconds or more, and the answer may have taken days.
const GRACES: [(c_int, Duration); 2] =
    [(SIGINT, Duration::from_millis(900)), (SIGTERM, Duration::from_secs(5))];
const POLL: Duration = Duration::from_millis(100);

/// Makes those signals set `interrupt`. If that does not end the process, it ends with `status`.
pub(super) fn stop_on_signals(interrupt: &Arc<AtomicBool>, status: i32) {
    let mut watched = Vec::new();
    for (signal, grace) in GRACES.into_iter().filter(|&(signal, _)| !is_ignored(signal)) {
        let arrived = Arc::new(AtomicBool::new(false));
        match register(signal, interrupt.clone()).and_then(|_| register(signal, arrived.clone())) {
            Ok(_) => watched.push((arrived, grace)),
            Err(error) => tracing::warn!("signal {signal} will end the run without an answer: {error}"),
        }
    }
    // Reading a file, or a plugin's own code, never looks at the flag.
    std::thread::spawn(move || {
        let mut waited = Duration::ZERO;
        loop {
            std::thread::sleep(POLL);
            let arrived = watched.iter().filter(|(arrived, _)| arrived.load(Ordering::Relaxed));
            match arrived.map(|&(_, grace)| grace).min() {
                Some(grace) if waited + POLL >= grace => break,
                Some(_) => waited += POLL,
                None => {}
            }
        }
        output::warn("error: interrupted");
        std::process::exit(status);
    });
}

/// A shell has its background jobs ignore Ctrl-C, which is meant for the job in front.
#[cfg(unix)]
#[allow(unsafe_code, reason = "std cannot ask how a signal is handled")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only writes to that one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
