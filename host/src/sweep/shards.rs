//! The states of one level, split by their hash into shards that are merged independently.

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::table::{Buckets, Table, Width, add_limbs, shards_for, with_width};
use crate::model::work::Saved;

/// Arcs keep two bits for their choice beside a state's number.
const MOST_NUMBERED: usize = 1 << 30;

/// Distinct states. Its lists may be longer than `len` needs, so that they are not cleared between levels.
#[derive(Default)]
pub(crate) struct Shard {
    pub len: usize,
    pub states: Vec<u64>,
    /// What each state carries, in equally many words.
    pub carried: Vec<u64>,
    /// The number of its first state within the level.
    pub first: usize,
    /// Where arcs are kept: for each record, task by task, its state's number within the shard.
    pub numbers: Vec<u32>,
    /// Where each task's records start in `numbers`.
    pub task_starts: Vec<usize>,
}

/// What each task filed for one shard.
#[derive(Clone, Copy)]
pub(crate) struct Arrivals<'a> {
    pub tasks: &'a [&'a Buckets],
    pub shard: usize,
}

impl<'a> Arrivals<'a> {
    pub fn buckets(self) -> impl Iterator<Item = &'a [u64]> {
        self.tasks.iter().map(move |task| task.of_shard[self.shard].as_slice())
    }

    pub fn records(self, record_words: usize) -> usize {
        self.buckets().map(<[u64]>::len).sum::<usize>() / record_words
    }
}

impl Shard {
    /// Becomes the distinct ones among records that are states alone, and numbers each record.
    pub fn number(&mut self, words: usize, arrivals: Arrivals, table: &mut Table) {
        with_width!(words = words, [1, 2, 3], self.number_at(words, arrivals, table));
    }

    fn number_at(&mut self, words: impl Width, arrivals: Arrivals, table: &mut Table) {
        let records = arrivals.records(words.get());
        table.reset(records, words.get(), &mut self.states);
        self.numbers.resize(records, 0);
        self.task_starts.clear();
        let mut start = 0;
        for bucket in arrivals.buckets() {
            self.task_starts.push(start);
            table.intern_all(words, bucket, &mut self.states, &mut self.numbers[start..]);
            start += bucket.len() / words.get();
        }
        self.len = table.len();
    }

    /// Becomes the distinct ones among records that are a state and a count, each with the sum of its counts.
    /// `limbs` are those of a count and of a sum.
    pub fn add_up(
        &mut self,
        words: usize,
        [limbs, sum_limbs]: [usize; 2],
        arrivals: Arrivals,
        table: &mut Table,
    ) {
        if sum_limbs > limbs {
            return self.add_up_at(words, [limbs, sum_limbs], arrivals, table);
        }
        with_width!(words = words, [1, 2, 3], {
            with_width!(limbs = limbs, [1, 2, 3], self.add_up_at(words, [limbs; 2], arrivals, table))
        });
    }

    /// The same for records of one word, which hold a count from the bit `shift` on. Each sum fits a limb.
    #[inline(never)]
    pub fn add_up_words(&mut self, shift: u32, arrivals: Arrivals, table: &mut Table) {
        let records = arrivals.records(1);
        table.reset(records, 1, &mut self.states);
        self.carried.clear();
        self.carried.resize(records, 0);
        let (states, counts) = (self.states.as_mut_slice(), self.carried.as_mut_slice());
        for bucket in arrivals.buckets() {
            table.intern_words(bucket, (1 << shift) - 1, states, |record, number| {
                counts[number] += record >> shift
            });
        }
        self.len = table.len();
    }

    #[inline(never)]
    fn add_up_at(
        &mut self,
        words: impl Width,
        [limbs, sum_limbs]: [impl Width; 2],
        arrivals: Arrivals,
        table: &mut Table,
    ) {
        let size = words.get() + limbs.get();
        let records = arrivals.records(size);
        table.reset(records, words.get(), &mut self.states);
        self.carried.clear();
        self.carried.resize(records * sum_limbs.get(), 0);
        let (states, counts) = (self.states.as_mut_slice(), self.carried.as_mut_slice());
        for bucket in arrivals.buckets() {
            table.intern_records(words, bucket.chunks_exact(size), states, |record, number| {
                add_limbs(
                    &mut counts[number * sum_limbs.get()..][..sum_limbs.get()],
                    &record[words.get()..size],
                );
            });
        }
        self.len = table.len();
    }
}

/// Where the shards of a level live.
pub(crate) trait Home: Sync {
    /// The number of states.
    fn len(&self) -> usize;

    fn shard_count(&self) -> usize;

    /// Reads one of those shards, which may come in several. False if `read` ever was.
    fn visit(&self, shard: usize, read: impl FnMut(&Shard) -> Result<bool>) -> Result<bool>;

    /// Prepares for the next level, and says for how many shards the tasks are to file.
    fn open(&mut self) -> Result<usize> {
        Ok(shards_for(self.len() + self.len() / 2))
    }

    /// May take away what a task has filed so far.
    fn relieve(&self, _buckets: &mut Buckets) -> Result<()> {
        Ok(())
    }

    /// Becomes the next level: `merge` makes each shard from what the tasks filed for it.
    fn refill(
        &mut self,
        tasks: &[&Buckets],
        merge: impl Fn(&mut Shard, Arrivals, &mut Table) -> Result<()> + Sync,
    ) -> Result<()>;
}

/// A level in memory.
#[derive(Default)]
pub(crate) struct Level {
    pub shards: Vec<Shard>,
}

impl Level {
    /// These distinct states, each with what it carries.
    pub fn of(states: Vec<u64>, words: usize, carried: Vec<u64>) -> Self {
        Self { shards: vec![Shard { len: states.len() / words, states, carried, ..Shard::default() }] }
    }

    /// Its states as the lists of a checkpoint, one for each shard.
    pub fn lists(&self, words: usize) -> impl Iterator<Item = &[u8]> {
        self.shards.iter().map(move |shard| bytemuck::cast_slice(&shard.states[..shard.len * words]))
    }

    pub fn restore(saved: &mut Saved, words: usize) -> Result<Self> {
        let mut level = Self::default();
        for _ in 0..saved.number() {
            let (states, first) = (saved.list()?, level.len());
            level.shards.push(Shard { len: states.len() / words, states, first, ..Shard::default() });
        }
        Ok(level)
    }

    pub fn ensure_arcs_can_name_it(&self) -> Result<()> {
        if self.len() < MOST_NUMBERED {
            Ok(())
        } else {
            Err(Error::limit("a level has more than 2^30 nodes"))
        }
    }

    /// A function from the shard of each of a task's records, in the order of filing, to its number.
    pub fn numbers_of<'a>(&'a self, task: usize) -> impl FnMut(usize) -> u32 {
        let own = |shard: &'a Shard| (shard.first as u32, shard.numbers[shard.task_starts[task]..].iter());
        let mut left: Vec<_> = self.shards.iter().map(own).collect();
        move |shard| {
            let (first, numbers) = &mut left[shard];
            *first + numbers.next().expect("each filed record has a number")
        }
    }
}

impl Home for Level {
    fn len(&self) -> usize {
        self.shards.last().map_or(0, |last| last.first + last.len)
    }

    fn shard_count(&self) -> usize {
        self.shards.len()
    }

    fn visit(&self, shard: usize, mut read: impl FnMut(&Shard) -> Result<bool>) -> Result<bool> {
        read(&self.shards[shard])
    }

    fn refill(
        &mut self,
        tasks: &[&Buckets],
        merge: impl Fn(&mut Shard, Arrivals, &mut Table) -> Result<()> + Sync,
    ) -> Result<()> {
        self.shards.resize_with(tasks[0].of_shard.len(), Shard::default);
        self.shards.par_iter_mut().enumerate().try_for_each_init(Table::default, |table, (shard, own)| {
            merge(own, Arrivals { tasks, shard }, table)
        })?;
        let mut total = 0;
        for shard in &mut self.shards {
            (shard.first, total) = (total, total + shard.len);
        }
        Ok(())
    }
}
