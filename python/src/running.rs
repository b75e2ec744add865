//! Long calls: without the GIL, open to Ctrl-C, with errors as exceptions.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use frontis::{Error, ErrorKind, Options};
use pyo3::prelude::*;

pyo3::import_exception!(frontis._errors, InputError);
pyo3::import_exception!(frontis._errors, LimitError);
pyo3::import_exception!(frontis._errors, PluginError);

const SIGNAL_POLL: Duration = Duration::from_millis(40);

pub fn exception(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Limit => LimitError::new_err(error.to_string()),
        ErrorKind::Plugin => PluginError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// The attributes of `frontis._options.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    engine: String,
    threads: Option<usize>,
    time_limit: Option<f64>,
    memory_limit: Option<u64>,
}

impl Settings {
    fn options(&self) -> frontis::Result<Options> {
        let mut options = Options::default();
        (options.engine, options.threads, options.memory_limit) =
            (self.engine.parse()?, self.threads, self.memory_limit);
        if let Some(seconds) = self.time_limit {
            let limit = Duration::try_from_secs_f64(seconds)
                .map_err(|_| Error::input("time_limit must be 0 or more seconds"))?;
            options.deadline = Instant::now().checked_add(limit);
        }
        Ok(options)
    }

    /// Only Python's main thread sees signals, so the work runs on another while this one watches.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> frontis::Result<T> + Send,
    ) -> PyResult<T> {
        let options = &self.options().map_err(exception)?;
        py.detach(|| {
            std::thread::scope(|scope| {
                let (sender, receiver) = channel();
                scope.spawn(move || sender.send(work(options)));
                loop {
                    match receiver.recv_timeout(SIGNAL_POLL) {
                        Ok(result) => return result.map_err(exception),
                        Err(RecvTimeoutError::Disconnected) => {
                            return Err(exception(Error::plugin("the run panicked")));
                        }
                        Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                            .inspect_err(|_| options.interrupt.store(true, Ordering::Relaxed))?,
                    }
                }
            })
        })
    }
}
