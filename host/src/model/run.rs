//! The threads, limits and progress of one run.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bytemuck::Pod;
use frontis_sdk::{Error, Result};

use super::memory::Memory;
use super::options::{Options, Progress};
use super::work::{Journal, Shelf, Shelved, Workspace, size_text};

/// Reading the process's memory takes a system call, so it is done this seldom.
const MEMORY_POLL: Duration = Duration::from_millis(4);
const MOST_THREADS: usize = 1024;
/// Finished levels go to disk once the process holds this share of its limit, unless they are this small.
const SHELVING_SHARE: f64 = 0.3;
const LEAST_SHELVED_BYTES: usize = if cfg!(test) { 8 } else { 1 << 12 };
/// Above this share, those that have been read again leave the memory.
const PAGING_SHARE: f64 = 0.9;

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
    /// Whether it is a trial, or one engine among several.
    is_part: bool,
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
        let run = Self::on_this_thread(&options.for_scratch()?);
        pool.install(|| work(&run))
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
            is_part: false,
        }
    }

    /// The run of one engine among several.
    pub fn paced(options: &Options, pacer: Arc<dyn Pacer>) -> Self {
        Self { pacer: Some(pacer), is_part: true, ..Self::on_this_thread(options) }
    }

    /// A part of this run that shows no progress, and stops after so much work.
    pub fn within(&self, units: u64) -> Self {
        Self {
            pacer: self.pacer.clone(),
            spent: self.spent.clone(),
            allowance: self.spent().saturating_add(units).min(self.allowance),
            is_part: true,
            ..Self::on_this_thread(&Options { on_progress: None, ..self.options.clone() })
        }
    }

    /// The same run for work that each rank does by itself, and that has no checkpoints.
    pub fn by_itself(&self) -> Self {
        Self { options: self.options.clone(), ..self.within(u64::MAX) }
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
        self.options.ranks.iter().try_for_each(|ranks| ranks.check())?;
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
        let passed = || Memory::limit_passed(bytes, self.options.memory_limit, self.options.exempt_memory);
        if self.options.workspace.is_some() && self.share_held(bytes) > PAGING_SHARE {
            Shelf::page_out();
            passed().inspect(|_| Memory::release_freed());
        }
        match passed() {
            Some(_) if self.pacer.as_ref().is_some_and(|pacer| pacer.outlasts_another()) => Ok(()),
            Some(limit) => {
                let reached = self.stopped(&format!("the memory limit of {} MB was reached", limit >> 20));
                Err(match self.options.work_dir {
                    Some(_) => reached,
                    None => Error::limit(format!("{reached}; with --work-dir DIR, levels can move to disk")),
                })
            }
            None => Ok(()),
        }
    }

    /// The share of its memory limit that the process would hold with `more` bytes.
    fn share_held(&self, more: usize) -> f64 {
        let (held, limit) = Memory::held_and_limits(self.options.memory_limit, self.options.exempt_memory)[0];
        (held as f64 + more as f64) / limit.max(1) as f64
    }

    /// The bytes that the process may still take, once it has given back what it can.
    pub fn room(&self) -> u64 {
        #[cfg(test)]
        if let Some(room) = self.options.assumed_room {
            return room;
        }
        Shelf::page_out();
        Memory::release_freed();
        let all = Memory::held_and_limits(self.options.memory_limit, self.options.exempt_memory);
        all.iter().map(|(held, limit)| limit.saturating_sub(*held)).min().unwrap_or(0)
    }

    /// Where a whole count keeps its levels and checkpoints, if not just in memory. Every rank then has to
    /// make the same passes.
    pub fn journal(&self) -> Option<(&Workspace, &Journal)> {
        let workspace = self.options.workspace.as_deref().filter(|_| !self.is_part)?;
        Some((workspace, workspace.journal.as_ref()?))
    }

    /// The journal, if the question is answered by a diagram.
    pub fn diagram_journal(&self) -> Option<&Journal> {
        self.journal().filter(|(workspace, _)| workspace.saves_diagrams).map(|(_, journal)| journal)
    }

    /// A list that is finished, as by [`shelve`](Self::shelve).
    pub fn shelved<T: Pod + Send + Sync>(&self, list: Vec<T>) -> Result<Shelved<T>> {
        let mut list = list.into();
        self.shelve(&mut list).map(|()| list)
    }

    /// Moves a list that is finished to disk, if there is one and memory is getting short.
    pub fn shelve<T: Pod>(&self, list: &mut Shelved<T>) -> Result<()> {
        if let Some(shelf) = self.shelf_for(size_of_val::<[T]>(list)) {
            *list = shelf.put(list)?;
        }
        Ok(())
    }

    pub fn has_shelf(&self) -> bool {
        self.options.workspace.is_some()
    }

    /// The shelf, if a list of so many bytes is to go there.
    pub fn shelf_for(&self, bytes: usize) -> Option<&Shelf> {
        let workspace = self.options.workspace.as_deref().filter(|_| bytes >= LEAST_SHELVED_BYTES)?;
        #[cfg(test)]
        if self.options.assumed_room.is_some() {
            return Some(&workspace.shelf);
        }
        (workspace.ranks.count > 1 || self.share_held(bytes) > SHELVING_SHARE).then_some(&workspace.shelf)
    }

    /// Says that the shelved lists that were read lately will not be again soon.
    pub fn level_done(&self) {
        if self.options.workspace.as_ref().is_some_and(|workspace| workspace.shelf.disk.used() > 0) {
            Shelf::page_out();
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
        let detail = match self.options.workspace.as_ref().map_or(0, |workspace| workspace.shelf.disk.used())
        {
            0 => detail.to_string(),
            used => format!("{detail}, {} on disk", size_text(used)).trim_start_matches(", ").to_owned(),
        };
        let progress = Progress { stage, done: done as u64, total: total as u64, detail };
        if let Some(listener) = &self.options.on_progress {
            listener(&progress);
        }
        if let Ok(mut own) = self.progress.lock() {
            *own = progress;
        }
    }
}
