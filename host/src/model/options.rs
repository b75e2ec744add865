use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use frontis_sdk::{Number, Solution};

use super::engine::Engine;
use super::optimum::Optimum;

use super::memory::Memory;

/// How far a run has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: &'static str,
    /// The steps of this stage that are done.
    pub done: u64,
    /// All its steps; 0 if that is not known.
    pub total: u64,
    /// Sizes or bounds, in words.
    pub detail: String,
}

type Listener<T> = Arc<dyn Fn(&T) + Send + Sync>;

/// The engine and the limits of a run. Counts, samples and proven values do not depend on the number of
/// threads.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub engine: Engine,
    /// The number of threads. Default: all cores.
    pub threads: Option<usize>,
    /// When to stop.
    pub deadline: Option<Instant>,
    /// The most memory that the process may hold, in bytes. Default: most of what it may use.
    pub memory_limit: Option<u64>,
    /// Set it from any thread to stop the run as a limit would.
    pub interrupt: Arc<AtomicBool>,
    /// Called now and then, from any thread.
    pub on_progress: Option<Listener<Progress>>,
    /// Stop optimising once [`Optimum::gap`] is at most this fraction.
    pub gap: Option<Number>,
    /// A plan to start optimising from. One that breaks a constraint only guides the search.
    pub start: Option<Solution>,
    /// The seed of the search for good plans. On one thread, a run with the same seed repeats.
    pub seed: u64,
    /// Called with each better plan while optimising, from any thread. Its status is [`Status::Limit`](crate::Status::Limit).
    pub on_solution: Option<Listener<Optimum>>,
    pub(crate) exempt_memory: Memory,
}

impl Options {
    /// The same for the first of so many runs that share the time that is left.
    pub(crate) fn with_share_of_time(&self, runs: usize) -> Self {
        let now = Instant::now();
        let share = |deadline: Instant| now + deadline.saturating_duration_since(now).div_f64(runs as f64);
        Self { deadline: self.deadline.map(share), ..self.clone() }
    }

    /// Leaves what the process holds now out of the memory limit, for a program with data of its own.
    pub fn exempt_held_memory(&mut self) {
        Memory::prepare_for_threads();
        self.exempt_memory = Memory::held();
    }
}
