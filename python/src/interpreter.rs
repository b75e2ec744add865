//! Leaving the interpreter for native code, and coming back.
//!
//! When the interpreter exits, it kills each daemon thread that next wants the GIL, which Rust's frames do
//! not survive. So a hook runs first: it lets those threads stop and come back, and they end quietly.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::exceptions::PySystemExit;
use pyo3::prelude::*;

/// How long the exit waits for a thread that never looks at its interrupt, as when it reads a file.
const PATIENCE: Duration = Duration::from_secs(5);

static THREADS_INSIDE: AtomicUsize = AtomicUsize::new(0);
static EXITING_THREAD: OnceLock<ThreadId> = OnceLock::new();
static WAIT_IS_OVER: AtomicBool = AtomicBool::new(false);

/// Whether another thread has begun to end the interpreter.
pub fn is_abandoned() -> bool {
    EXITING_THREAD.get().is_some_and(|&exiting| exiting != thread::current().id())
}

/// Runs native code that may call back into Python.
pub fn inside<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    struct Counted;
    impl Drop for Counted {
        fn drop(&mut self) {
            THREADS_INSIDE.fetch_sub(1, SeqCst);
        }
    }
    THREADS_INSIDE.fetch_add(1, SeqCst);
    let _counted = Counted;
    let result = (!is_abandoned()).then(work);
    result.filter(|_| !is_abandoned()).unwrap_or_else(|| Err(PySystemExit::new_err(())))
}

/// As [`inside`], and without the GIL.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    inside(|| {
        py.detach(|| {
            let result = work();
            while is_abandoned() && WAIT_IS_OVER.load(SeqCst) {
                thread::park();
            }
            result
        })
    })
}

#[pyfunction]
fn before_exit(py: Python<'_>) {
    EXITING_THREAD.get_or_init(|| thread::current().id());
    py.detach(|| {
        let started = Instant::now();
        while THREADS_INSIDE.load(SeqCst) > 0 && started.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(5));
        }
        WAIT_IS_OVER.store(true, SeqCst);
    });
}

pub fn watch_exit(py: Python<'_>) -> PyResult<()> {
    py.import("atexit")?.call_method1("register", (wrap_pyfunction!(before_exit, py)?,)).map(drop)
}
