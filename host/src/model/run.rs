//! The threads, limits and progress of one run.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use frontis_sdk::{Error, Result};

use super::memory::Memory;
use crate::model::{Options, Progress};

/// Reading the process's memory takes a system call, so it is done this seldom.
const MEMORY_POLL: Duration = Duration::from_millis(4);
const MOST_THREADS: usize = 1024;

pub(crate) struct Run {
    options: Options,
    started: Instant,
    /// Microseconds after the start.
    next_memory_poll: AtomicU64,
    progress: Mutex<Progress>,
}

impl Run {
    /// Calls `work` inside a pool of the wanted size, which rayon's parallel iterators then use.
    pub fn with<T: Send>(options: &Options, work: impl FnOnce(&Self) -> Result<T> + Send) -> Result<T> {
        if options.threads.is_some_and(|threads| !(1..=MOST_THREADS).contains(&threads)) {
            return Err(Error::input(format!("the number of threads must be from 1 to {MOST_THREADS}")));
        }
        Memory::prepare_for_threads();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
        let pool = pool.map_err(|error| Error::limit(format!("cannot start threads: {error}")))?;
        pool.install(|| work(&Self::on_this_thread(options)))
    }

    /// For work that needs no threads.
    pub fn on_this_thread(options: &Options) -> Self {
        let (options, started) = (options.clone(), Instant::now());
        Self { options, started, next_memory_poll: AtomicU64::new(0), progress: Mutex::default() }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Fails once a limit is reached. It is cheap: call it every few milliseconds at the least.
    pub fn check(&self) -> Result<()> {
        if self.options.interrupt.load(Relaxed) {
            return Err(self.stopped("interrupted"));
        }
        let now = Instant::now();
        if self.options.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(self.stopped("the time limit was reached"));
        }
        let elapsed = now - self.started;
        if elapsed.as_micros() as u64 >= self.next_memory_poll.load(Relaxed) {
            self.reserve(0)?;
            self.next_memory_poll.store((elapsed + MEMORY_POLL).as_micros() as u64, Relaxed);
        }
        Ok(())
    }

    /// Fails unless the process may take `bytes` more. Call it before one large allocation.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        match Memory::limit_passed(bytes, self.options.memory_limit, self.options.exempt_memory) {
            Some(limit) => Err(self.stopped(&format!("the memory limit of {} MB was reached", limit >> 20))),
            None => Ok(()),
        }
    }

    /// An error of kind `Limit` that says how far the run came.
    pub fn stopped(&self, cause: &str) -> Error {
        let Progress { stage, done, total, detail } =
            self.progress.lock().map(|own| own.clone()).unwrap_or_default();
        let place = if total > 0 { format!(", at step {done} of {total}") } else { String::new() };
        let detail = if detail.is_empty() { detail } else { format!(" ({detail})") };
        let stage = if stage.is_empty() { "starting" } else { stage };
        Error::limit(format!("{cause} while {stage}{place}{detail}"))
    }

    /// Records how far the run is. `stage` completes "while ...".
    pub fn report(&self, stage: &'static str, done: usize, total: usize, detail: impl std::fmt::Display) {
        let progress = Progress { stage, done: done as u64, total: total as u64, detail: detail.to_string() };
        if let Some(listener) = &self.options.on_progress {
            listener(&progress);
        }
        if let Ok(mut own) = self.progress.lock() {
            *own = progress;
        }
    }
}
