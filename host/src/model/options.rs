use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::memory::Memory;

/// How to solve a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// The one that is predicted to be fastest
    #[default]
    Auto,
    /// Frontier steps along an order of the edges or vertices
    Zdd,
    /// Joins along a branch decomposition
    Dnnf,
    /// A MIP whose rows are added as they are violated; it only optimises
    Cuts,
    /// A complete MIP; it only optimises
    Compact,
    /// The plain checks on every set; for tiny graphs
    Brute,
}

impl std::fmt::Display for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl std::str::FromStr for Engine {
    type Err = frontis_sdk::Error;

    fn from_str(name: &str) -> frontis_sdk::Result<Self> {
        let known = <Self as clap::ValueEnum>::value_variants();
        known.iter().copied().find(|engine| engine.to_string() == name).ok_or_else(|| {
            let known = frontis_sdk::list_names(known.iter().map(Self::to_string));
            frontis_sdk::Error::input(format!("there is no engine {name:?}; there are: {known}"))
        })
    }
}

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

type Listener = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The engine and the limits of a run. Answers do not depend on the number of threads.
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
    pub on_progress: Option<Listener>,
    pub(crate) exempt_memory: Memory,
}

impl Options {
    /// Leaves what the process holds now out of the memory limit, for a program with data of its own.
    pub fn exempt_held_memory(&mut self) {
        Memory::prepare_for_threads();
        self.exempt_memory = Memory::held();
    }
}
