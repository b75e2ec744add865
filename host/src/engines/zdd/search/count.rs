//! Counting with two levels in memory: each state carries the number of ways to reach it.

use frontis_sdk::Result;
use num_bigint::BigUint;
use rayon::prelude::*;

use super::table::{Buckets, Table, Width, add_limbs, big_from_limbs, shards_for, tasks_for, with_width};
use super::{BATCH, Expansion, Search};
use crate::model::Run;

#[derive(Default)]
struct Shard {
    len: usize,
    /// Longer than `len` needs, so that they are not cleared from level to level.
    states: Vec<u64>,
    counts: Vec<u64>,
}

#[derive(Default)]
struct Task {
    buckets: Buckets,
    /// One for each level that is expanded in one go.
    expansions: Vec<Expansion>,
    /// A bound on the sum of all filed counts, in units of their top limb.
    top_limbs: u128,
}

impl Search<'_> {
    /// The number of solutions. Where `worth_merging` is false for a level, its successors go straight
    /// through the next one, and those that die there are never stored.
    pub fn count(&self, worth_merging: &[bool], run: &Run) -> Result<BigUint> {
        let (words, start) = (self.words(), self.start()?);
        let mut shards = vec![Shard { len: start.len() / words, states: start, counts: vec![1] }];
        let mut tasks: Vec<Task> = Vec::new();
        let (mut level, mut limbs, mut made) = (0, 1, 0);
        while level < self.levels {
            let states: usize = shards.iter().map(|shard| shard.len).sum();
            made += states;
            run.report("counting", level, self.levels, format_args!("{states} states"));
            let levels = level..(level + if worth_merging[level] { 1 } else { 2 }).min(self.levels);
            let next_shards = shards_for(states + states / 2);
            let share = shards.len().div_ceil(tasks_for(shards.len()));
            tasks.resize_with(shards.len().div_ceil(share), Task::default);
            tasks.par_iter_mut().zip(shards.par_chunks(share)).try_for_each(|(task, shards)| {
                task.buckets.reset(next_shards);
                task.top_limbs = 0;
                shards.iter().try_for_each(|shard| self.scatter(levels.clone(), shard, limbs, task, run))
            })?;

            let longer = limbs + usize::from(tasks.iter().map(|task| task.top_limbs).sum::<u128>() >> 64 > 0);
            shards.resize_with(next_shards, Shard::default);
            shards.par_iter_mut().enumerate().try_for_each_init(
                Table::default,
                |table, (index, shard)| {
                    let buckets = tasks.iter().map(|task| task.buckets.of_shard[index].as_slice());
                    if longer > limbs {
                        shard.merge(words, limbs, longer, buckets, table);
                    } else {
                        with_width!(words = words, [1, 2, 3], {
                            with_width!(
                                limbs = limbs,
                                [1, 2, 3],
                                shard.merge(words, limbs, limbs, buckets, table)
                            )
                        });
                    }
                    run.check()
                },
            )?;
            (level, limbs) = (levels.end, longer);
        }
        tracing::info!("counted through {made} stored states");
        let mut total = BigUint::ZERO;
        for shard in &shards {
            let accepted = self.accept(&shard.states[..shard.len * words])?;
            let counts = shard.counts.chunks_exact(limbs).zip(accepted).filter(|&(_, accepted)| accepted);
            counts.for_each(|(count, _)| total += big_from_limbs(count));
        }
        Ok(total)
    }

    fn scatter(
        &self,
        levels: std::ops::Range<usize>,
        shard: &Shard,
        limbs: usize,
        task: &mut Task,
        run: &Run,
    ) -> Result<()> {
        let words = self.words();
        task.expansions.resize_with(2, Expansion::default);
        let [first, second] = &mut task.expansions[..] else { unreachable!("there are two") };
        for (states, counts) in
            shard.states[..shard.len * words].chunks(BATCH * words).zip(shard.counts.chunks(BATCH * limbs))
        {
            run.check()?;
            self.expand(levels.start, states, first)?;
            let mut out = &first.out;
            if levels.len() == 2 {
                self.expand(levels.start + 1, &first.out.states, second)?;
                let arcs = first.out.arcs.as_slice();
                second.out.arcs.iter_mut().for_each(|arc| *arc = arcs[(*arc >> 2) as usize]);
                out = &second.out;
            }
            task.top_limbs += with_width!(words = words, [1, 2, 3], {
                with_width!(
                    limbs = limbs,
                    [1, 2, 3],
                    file(words, limbs, &out.states, &out.arcs, counts, &mut task.buckets)
                )
            });
        }
        Ok(())
    }
}

/// Files each successor with its parent's count.
fn file(
    words: impl Width,
    limbs: impl Width,
    states: &[u64],
    arcs: &[u32],
    counts: &[u64],
    buckets: &mut Buckets,
) -> u128 {
    let mut top_limbs = arcs.len() as u128;
    for (state, &arc) in states.chunks_exact(words.get()).zip(arcs) {
        let count = &counts[(arc >> 2) as usize * limbs.get()..][..limbs.get()];
        top_limbs += u128::from(count[limbs.get() - 1]);
        buckets.push(state, count);
    }
    top_limbs
}

impl Shard {
    fn merge<'a>(
        &mut self,
        words: impl Width,
        limbs: impl Width,
        sum_limbs: impl Width,
        buckets: impl Iterator<Item = &'a [u64]> + Clone,
        table: &mut Table,
    ) {
        let size = words.get() + limbs.get();
        let records = buckets.clone().map(<[u64]>::len).sum::<usize>() / size;
        table.reset(records, words.get(), &mut self.states);
        self.counts.clear();
        self.counts.resize(records * sum_limbs.get(), 0);
        let (states, counts) = (self.states.as_mut_slice(), self.counts.as_mut_slice());
        for bucket in buckets {
            for record in bucket.chunks_exact(size) {
                let number = table.intern(words, record, states);
                add_limbs(
                    &mut counts[number * sum_limbs.get()..][..sum_limbs.get()],
                    &record[words.get()..size],
                );
            }
        }
        self.len = table.len();
    }
}
