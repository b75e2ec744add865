//! The command as one of several that a launcher such as `mpirun` has started.

use std::sync::Arc;

use frontis_sdk::Result;

use crate::model::work::Ranks;
use crate::model::{Memory, Options};

/// How launchers tell a process its rank.
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];

/// The rank that a launcher has given this process, if one has.
pub(super) fn launched_as() -> Option<usize> {
    RANK_VARIABLES.iter().find_map(|name| std::env::var(name).ok()?.parse().ok())
}

pub(super) struct Team {
    pub ranks: Arc<Ranks>,
    /// The name of this rank's machine.
    pub machine: String,
}

impl Team {
    pub fn alone() -> Self {
        Self { ranks: Ranks::alone(), machine: String::new() }
    }

    /// Has the ranks answer together. Those on one machine share out its cores and memory, unless told
    /// how much each may take.
    pub fn join(&self, options: &mut Options) -> Result<()> {
        let machines = self.ranks.gather_bytes("machines", self.machine.as_bytes())?;
        let here = machines.iter().filter(|name| *name == self.machine.as_bytes()).count();
        let [(_, memory), ..] = Memory::held_and_limits(None, Memory::default());
        options.memory_limit.get_or_insert(memory / here as u64);
        // The launcher may have bound each rank to cores of its own, or to some that it shares.
        let bound_to = std::thread::available_parallelism().map_or(1, usize::from);
        options.threads.get_or_insert((machine_cores().max(bound_to) / here).clamp(1, bound_to));
        options.ranks = Some(self.ranks.clone());
        Ok(())
    }
}

fn machine_cores() -> usize {
    let listed = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    listed.lines().filter(|line| line.starts_with("processor")).count()
}
