//! Calls into the host. Long ones go without the GIL, and are open to Ctrl-C.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use frontis::{Error, Options, Progress};
use pyo3::prelude::*;

pub use crate::errors::exception;
use crate::interpreter::{detached, inside, is_abandoned};
use crate::notes;

const POLL: Duration = Duration::from_millis(40);

/// A short call, which may run a constraint that is written in Python.
pub fn briefly<T>(work: impl FnOnce() -> frontis::Result<T>) -> PyResult<T> {
    inside(|| noted(work()))
}

/// A call that takes no options, while other threads go on.
pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> frontis::Result<T> + Send) -> PyResult<T> {
    let answer = detached(py, || Ok(work()))?;
    inside(|| noted(answer))
}

fn noted<T>(answer: frontis::Result<T>) -> PyResult<T> {
    let answer = answer.map_err(exception);
    notes::warn().and(answer)
}

/// A `frontis._options.Settings`.
#[derive(FromPyObject)]
pub struct Settings(Py<PyAny>);

#[derive(FromPyObject)]
struct Fields {
    engine: String,
    #[pyo3(attribute("gap_text"))]
    gap: Option<String>,
    threads: Option<usize>,
    time_limit: Option<f64>,
    memory_limit: Option<u64>,
    work_dir: Option<std::path::PathBuf>,
    disk_limit: Option<u64>,
    checkpoint_every: Option<f64>,
    progress: Option<Py<PyAny>>,
}

impl Fields {
    fn options(&self) -> frontis::Result<Options> {
        let mut options = Options::default();
        (options.engine, options.threads, options.memory_limit) =
            (self.engine.parse()?, self.threads, self.memory_limit);
        (options.work_dir, options.disk_limit) = (self.work_dir.clone(), self.disk_limit);
        options.exempt_held_memory();
        if let Some(seconds) = self.time_limit {
            let limit = Duration::try_from_secs_f64(seconds)
                .map_err(|_| Error::input("time_limit must be 0 or more seconds"))?;
            options.deadline = Instant::now().checked_add(limit);
        }
        let pause = self.checkpoint_every.map(Duration::try_from_secs_f64).transpose();
        options.checkpoint_every =
            pause.map_err(|_| Error::input("checkpoint_every must be 0 or more seconds"))?;
        options.gap =
            self.gap.as_deref().map(str::parse).transpose().map_err(|error: Error| error.at("gap"))?;
        Ok(options)
    }
}

impl Settings {
    /// Only Python's main thread sees signals, so the work runs on another while this one watches.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> frontis::Result<T> + Send,
    ) -> PyResult<T> {
        let fields: Fields = self.0.extract(py)?;
        let (mut options, latest) = (fields.options().map_err(exception)?, Arc::new(Mutex::new(None)));
        if fields.progress.is_some() {
            let latest = latest.clone();
            options.on_progress = Some(Arc::new(move |progress: &Progress| {
                latest.lock().into_iter().for_each(|mut latest| *latest = Some(progress.clone()));
            }));
        }
        let (options, watch) = (&options, || self.watch(latest.lock().ok().and_then(|mut own| own.take())));
        let answer = detached(py, || {
            std::thread::scope(|scope| {
                let (sender, receiver) = channel();
                scope.spawn(move || sender.send(work(options)));
                loop {
                    match receiver.recv_timeout(POLL) {
                        Ok(answer) => return Ok(answer),
                        Err(RecvTimeoutError::Disconnected) => {
                            return Ok(Err(Error::plugin("the run panicked")));
                        }
                        Err(RecvTimeoutError::Timeout) if is_abandoned() => {
                            options.interrupt.store(true, Ordering::Relaxed);
                        }
                        Err(RecvTimeoutError::Timeout) => {
                            watch().inspect_err(|_| options.interrupt.store(true, Ordering::Relaxed))?;
                        }
                    }
                }
            })
        })?;
        inside(watch)?;
        inside(|| noted(answer))
    }

    /// Lets Python handle its signals, and tells it of new progress.
    fn watch(&self, progress: Option<Progress>) -> PyResult<()> {
        Python::attach(|py| {
            py.check_signals()?;
            progress.map_or(Ok(()), |Progress { stage, done, total, detail, .. }| {
                self.0.call_method1(py, "report", (stage, done, total, detail)).map(drop)
            })
        })
    }
}
