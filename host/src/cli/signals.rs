//! Ctrl-C and SIGTERM end a run as a limit does, with what is known so far.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag::register;

use super::output;

/// How long a run may take to wind up, before the process just ends.
const GRACE: Duration = Duration::from_millis(900);
const POLL: Duration = Duration::from_millis(100);

/// Makes those signals set `interrupt`. If that does not end the process, it ends with `status`.
pub(super) fn stop_on_signals(interrupt: &Arc<AtomicBool>, status: i32) {
    for signal in [SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)) {
        if let Err(error) = register(signal, interrupt.clone()) {
            tracing::warn!("signal {signal} will end the run without an answer: {error}");
        }
    }
    let interrupt = interrupt.clone();
    // Reading a file, or a plugin's own code, never looks at the flag.
    std::thread::spawn(move || {
        while !interrupt.load(Ordering::Relaxed) {
            std::thread::sleep(POLL);
        }
        std::thread::sleep(GRACE);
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
