//! The one level loop, on all cores.
//!
//! Each task expands a run of shards and scatters the successors into buckets of its own; then each shard
//! merges its buckets in a table that fits the cache. No thread takes a lock, and states keep an order
//! that does not depend on the number of threads. Three things vary, each fixed at compile time: what a
//! state carries ([`Cargo`]), which states a level keeps ([`Keep`]), and where a shard lives ([`Home`]).

use std::ops::Range;

use frontis_sdk::Result;
use rayon::prelude::*;

use super::product::{Expansion, Search};
use super::shards::{Arrivals, Home, Level, Shard};
use super::table::{Buckets, Table, tasks_for};
use crate::model::Run;

/// How many states cross the ABI at once.
const BATCH: usize = 512;
/// About how many words of states are expanded and merged in one unit of a run's work.
const WORDS_PER_UNIT: usize = 20;

/// Consecutive states of one shard, on their way through one level or two.
pub(crate) struct Batch<'a> {
    pub search: &'a Search<'a>,
    pub levels: Range<usize>,
    pub states: &'a [u64],
    pub carried: &'a [u64],
    /// For a cargo whose words point into the rest of it.
    pub shard: &'a Shard,
    /// The number of its first state within the level.
    pub first: usize,
}

/// One task's buffers, which are reused from level to level.
#[derive(Default)]
pub(crate) struct Task<Notes> {
    pub buckets: Buckets,
    /// One for each level of a batch.
    pub expansions: [Expansion; 2],
    pub notes: Notes,
}

/// What a state carries, and what is kept of each level.
pub(crate) trait Cargo<H = Level>: Sync {
    /// What a task writes down beside its records.
    type Notes: Default + Send + Sync;
    /// It completes "while ...".
    const STAGE: &'static str;

    /// The words that each state of the present level carries.
    fn words(&self) -> usize;

    /// Whether the successors at this level go straight through the next one, without being merged.
    fn skips_merging(&self, _level: usize) -> bool {
        false
    }

    fn clear(notes: &mut Self::Notes);

    /// Expands a batch, and files the successors in the task's buckets. False gives up the sweep.
    fn file(&self, batch: &Batch, task: &mut Task<Self::Notes>) -> Result<bool>;

    /// Called between filing and merging.
    fn filed(&mut self, _tasks: &[Task<Self::Notes>]) {}

    /// Called after that, for a cargo that has something to tell its home about the records for `level`.
    fn hand_over(&mut self, _level: usize, _tasks: &[Task<Self::Notes>], _home: &mut H) -> Result<()> {
        Ok(())
    }

    /// Makes a shard of the records that arrived there. A state has `words` words.
    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table);

    /// Called with the states that `levels` led to.
    fn arrived(&mut self, levels: Range<usize>, tasks: &[Task<Self::Notes>], next: &H) -> Result<()>;
}

/// Which of a level's states go on.
pub(crate) trait Keep<H = Level> {
    fn thin(&mut self, level: usize, states: &mut H) -> Result<()>;
}

/// Keeps every state, so that the sweep is exact.
pub(crate) struct All;

impl<H> Keep<H> for All {
    fn thin(&mut self, _: usize, _: &mut H) -> Result<()> {
        Ok(())
    }
}

impl Search<'_> {
    /// Takes the states of `home` from level `from` to the end. False if the cargo gave up.
    pub(super) fn sweep<H: Home, C: Cargo<H>>(
        &self,
        from: usize,
        home: &mut H,
        cargo: &mut C,
        keep: &mut impl Keep<H>,
        run: &Run,
    ) -> Result<bool> {
        let (words, mut level, mut tasks) = (self.words(), from, Vec::<Task<C::Notes>>::new());
        while level < self.levels {
            let (states, shards) = (home.len(), home.shard_count());
            run.report(C::STAGE, level, self.levels, format_args!("{states} states"));
            let levels = level..self.levels.min(level + 1 + usize::from(cargo.skips_merging(level)));
            let (share, next_shards) = (shards.div_ceil(tasks_for(shards)), home.open()?);
            tasks.resize_with(shards.div_ceil(share), Task::default);
            let scattered = tasks.par_iter_mut().enumerate().map(|(index, task)| {
                task.buckets.reset(next_shards);
                C::clear(&mut task.notes);
                for shard in index * share..shards.min((index + 1) * share) {
                    let scatter = |shard: &Shard| {
                        let goes_on = self.scatter(levels.clone(), shard, cargo, task, run)?;
                        home.relieve(&mut task.buckets).map(|()| goes_on)
                    };
                    if !home.visit(shard, scatter)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            });
            if !scattered.try_reduce(|| true, |one, other| Ok(one && other))? {
                return Ok(false);
            }
            cargo.filed(&tasks);
            cargo.hand_over(levels.end, &tasks, home)?;
            let buckets: Vec<&Buckets> = tasks.iter().map(|task| &task.buckets).collect();
            home.refill(&buckets, |shard, arrivals, table| {
                cargo.merge(words, shard, arrivals, table);
                run.check()
            })?;
            level = levels.end;
            keep.thin(level, home)?;
            cargo.arrived(levels, &tasks, home)?;
        }
        Ok(true)
    }

    fn scatter<H, C: Cargo<H>>(
        &self,
        levels: Range<usize>,
        shard: &Shard,
        cargo: &C,
        task: &mut Task<C::Notes>,
        run: &Run,
    ) -> Result<bool> {
        let (words, carried_words) = (self.words(), cargo.words());
        for first in (0..shard.len).step_by(BATCH) {
            let end = shard.len.min(first + BATCH);
            let batch = Batch {
                search: self,
                levels: levels.clone(),
                states: &shard.states[first * words..end * words],
                carried: &shard.carried[first * carried_words..end * carried_words],
                shard,
                first: shard.first + first,
            };
            run.spend(1 + batch.states.len() / WORDS_PER_UNIT)?;
            if !cargo.file(&batch, task)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For each state of the last level, whether it is a solution.
    pub(super) fn accept_all(&self, last: &Level) -> Result<Vec<bool>> {
        let accept = |shard: &Shard| self.accept(&shard.states[..shard.len * self.words()]);
        Ok(last.shards.iter().map(accept).collect::<Result<Vec<_>>>()?.concat())
    }
}
