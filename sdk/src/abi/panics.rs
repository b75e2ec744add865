//! Panics as messages.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs `call`, or says how it panicked.
pub(super) fn catch<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    let outer = CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(call));
    CATCHING.set(outer);
    outcome.map_err(|panic| {
        let text =
            panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        format!("panicked{}: {}", PLACE.take().unwrap_or_default(), text.unwrap_or("no message"))
    })
}

/// Makes a caught panic put its place into its message, and print nothing unless a backtrace is
/// wanted. Only a shared library calls this: it has a panic hook of its own.
pub fn report_panics_once() {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let print = panic::take_hook();
        let quiet = std::env::var_os("RUST_BACKTRACE").is_none_or(|wanted| wanted == "0");
        panic::set_hook(Box::new(move |info| {
            if CATCHING.get() {
                PLACE.set(info.location().map(|place| format!(" at {place}")));
            }
            if !(quiet && CATCHING.get()) {
                print(info);
            }
        }));
    });
}
