//! The threads, limits and progress of one run.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use frontis_sdk::{Error, Result};

use super::memory::Memory;
use super::options::{Options, Progress};

/// Reading the process's memory takes a system call, so it is done this seldom.
const MEMORY_POLL: Duration = Duration::from_millis(4);
const MOST_THREADS: usize = 1024;

/// Holds an engine back while others have the cores.
pub(crate) trait Pacer: Send + Sync {
    /// Records work, and says whether the engine may go on at once.
    fn spend(&self, units: u64) -> bool;

    /// Waits a moment, and says whether it is the engine's turn.
    fn await_turn(&self) -> bool;

    /// Why the engine is to stop, if it is. It is asked often.
    fn dismissal(&self) -> Option<&'static str>;

    /// Hears how much work the engine expects in all.
    fn expect(&self, units: f64);

    /// Whether another engine is to leave first when memory runs out.
    fn outlasts_another(&self) -> bool;
}

/// Work is counted in units of about a microsecond of one core, which are the same on every run.
pub(crate) struct Run {
    options: Options,
    started: Instant,
    /// Microseconds after the start.
    next_memory_poll: AtomicU64,
    progress: Mutex<Progress>,
    pacer: Option<Arc<dyn Pacer>>,
    spent: Arc<AtomicU64>,
    /// It stops once `spent` is above this.
    allowance: u64,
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
        Self {
            options: options.clone(),
            started: Instant::now(),
            next_memory_poll: AtomicU64::new(0),
            progress: Mutex::default(),
            pacer: None,
            spent: Arc::default(),
            allowance: u64::MAX,
        }
    }

    /// The run of one engine among several.
    pub fn paced(options: &Options, pacer: Arc<dyn Pacer>) -> Self {
        Self { pacer: Some(pacer), ..Self::on_this_thread(options) }
    }

    /// A part of this run that shows no progress, and stops after so much work.
    pub fn within(&self, units: u64) -> Self {
        Self {
            pacer: self.pacer.clone(),
            spent: self.spent.clone(),
            allowance: self.spent().saturating_add(units).min(self.allowance),
            ..Self::on_this_thread(&Options { on_progress: None, ..self.options.clone() })
        }
    }

    /// The work so far.
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// As [`check`](Self::check), and records work. It waits while other engines have their turn. Call it
    /// only at points that no clock decides, so that runs on one thread repeat.
    pub fn spend(&self, units: usize) -> Result<()> {
        if self.spent.fetch_add(units as u64, Relaxed) > self.allowance {
            return Err(self.stopped("the work allowed was spent"));
        }
        if let Some(pacer) = self.pacer.as_ref().filter(|pacer| !pacer.spend(units as u64)) {
            while !pacer.await_turn() {
                self.check()?;
            }
        }
        self.check()
    }

    /// Says how much work is likely in all, which decides the engine's share of the cores.
    pub fn expect(&self, units: f64) {
        self.pacer.iter().filter(|_| self.allowance == u64::MAX).for_each(|pacer| pacer.expect(units));
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Fails once a limit is reached. It is cheap: call it every few milliseconds at the least.
    pub fn check(&self) -> Result<()> {
        if self.options.interrupt.load(Relaxed) {
            return Err(self.stopped("interrupted"));
        }
        if let Some(cause) = self.pacer.as_ref().and_then(|pacer| pacer.dismissal()) {
            return Err(self.stopped(cause));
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
            Some(_) if self.pacer.as_ref().is_some_and(|pacer| pacer.outlasts_another()) => Ok(()),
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
