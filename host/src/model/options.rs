use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use frontis_sdk::{Number, Result, Solution};

use super::engine::Engine;
use super::optimum::Optimum;

use super::memory::Memory;
use super::work::{Purpose, Ranks, Workspace};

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
    /// A folder for what does not fit the memory, and for checkpoints. A count, a histogram or an optimisation
    /// that was stopped goes on from there when it is asked for again.
    pub work_dir: Option<PathBuf>,
    /// The most bytes to keep in that folder.
    pub disk_limit: Option<u64>,
    /// The least time between checkpoints. Default: as often as costs a few percent of the time.
    pub checkpoint_every: Option<Duration>,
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
    /// The processes that answer the question together, if there are several.
    pub(crate) ranks: Option<Arc<Ranks>>,
    /// `work_dir`, once it is open.
    pub(crate) workspace: Option<Arc<Workspace>>,
    /// The memory that levels may take, whatever the process holds. All finished ones are then shelved.
    #[cfg(test)]
    pub(crate) assumed_room: Option<u64>,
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

    /// The same with the work folder open for one question, and for the ranks to answer it together. `None` if
    /// there is neither, or if this is only a part of some other work.
    pub(crate) fn for_question(&self, purpose: &dyn Fn() -> Result<Purpose>) -> Result<Option<Self>> {
        if self.workspace.is_some() || self.work_dir.is_none() && self.ranks.is_none() {
            return Ok(None);
        }
        let ranks = self.ranks.clone().unwrap_or_else(Ranks::alone);
        self.opened(ranks.own, ranks, Some(purpose()?)).map(Some)
    }

    /// The same with the work folder open, but without checkpoints: for work that asks many questions, or one
    /// that has none.
    pub(crate) fn for_scratch(&self) -> Result<Self> {
        match (&self.workspace, &self.work_dir) {
            (None, Some(_)) => {
                // Each rank may do such work by itself, and has a lock of its own.
                let rank = self.ranks.as_ref().map_or(0, |ranks| ranks.own);
                self.opened(rank, Ranks::alone(), None)
            }
            (None, None) => Ok(Self { ranks: None, ..self.clone() }),
            (Some(_), _) => Ok(self.clone()),
        }
    }

    fn opened(&self, rank: usize, ranks: Arc<Ranks>, purpose: Option<Purpose>) -> Result<Self> {
        let workspace = Workspace::open(self.work_dir.as_deref(), self.disk_limit, rank, ranks, purpose)?;
        Ok(Self { workspace: Some(Arc::new(workspace)), ..self.clone() })
    }
}
