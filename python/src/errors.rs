//! Errors as exceptions, and exceptions of Python's own code on their way through the host.

use std::sync::Mutex;

use frontis::{Error, ErrorKind};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::import_exception!(frontis._errors, InputError);
pyo3::import_exception!(frontis._errors, LimitError);
pyo3::import_exception!(frontis._errors, PluginError);

/// Only a message crosses the plugin ABI, so the latest exception waits here beside its own.
static RAISED: Mutex<Option<(String, PyErr)>> = Mutex::new(None);

/// The message that stands for an exception until [`exception`] meets it again.
pub fn message_of(raised: PyErr) -> String {
    let message = raised.to_string();
    // Dropping the earlier one may run Python's code, so that waits until the lock is free.
    let _earlier = RAISED.lock().map(|mut latest| latest.replace((message.clone(), raised)));
    message
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Limit => LimitError::new_err(message),
        ErrorKind::Plugin => {
            let raised =
                RAISED.lock().ok().and_then(|mut latest| latest.take_if(|(own, _)| message.contains(&*own)));
            Python::attach(|py| match raised.map(|(_, raised)| raised) {
                // `KeyboardInterrupt` and `SystemExit` are no fault of the constraint.
                Some(raised) if !raised.is_instance_of::<PyException>(py) => raised,
                cause => {
                    let fault = PluginError::new_err(message);
                    fault.set_cause(py, cause);
                    fault
                }
            })
        }
        _ => InputError::new_err(message),
    }
}
