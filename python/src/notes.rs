//! What a run assumes about its graph, as Python's warnings.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

/// A note is made on any thread and without the GIL, so it waits here for its call to end.
static WAITING: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub fn keep(note: &str) {
    WAITING.lock().unwrap_or_else(PoisonError::into_inner).push(note.to_owned());
}

pub fn warn() -> PyResult<()> {
    let notes = std::mem::take(&mut *WAITING.lock().unwrap_or_else(PoisonError::into_inner));
    notes.into_iter().try_for_each(|note| {
        // The second frame up is the caller of our Python method.
        Python::attach(|py| py.import("warnings")?.call_method1("warn", (note, py.None(), 2)).map(drop))
    })
}
