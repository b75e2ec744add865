//! Counting with two levels in memory: each state carries the number of ways to reach it.

use std::ops::Range;

use frontis_sdk::Result;
use num_bigint::BigUint;

use crate::model::Run;
use crate::model::work::{Journal, Workspace};
use crate::sweep::levels::{All, Batch, Cargo, Task};
use crate::sweep::product::Search;
use crate::sweep::shards::{Arrivals, Home, Level, Shard};
use crate::sweep::spill::{Counting, Format, Totals};
use crate::sweep::table::{Buckets, Table, Width, big_from_limbs, with_width};

struct Counts<'a> {
    worth_merging: &'a [bool],
    /// The limbs of a count in this level, and in the next.
    limbs: usize,
    next_limbs: usize,
    stored_states: usize,
}

impl Search<'_> {
    /// The number of solutions. Where `worth_merging` is false for a level, its successors go straight
    /// through the next one, and those that die there are never stored.
    pub fn count(&self, worth_merging: &[bool], run: &Run) -> Result<BigUint> {
        let mut level = Level::of(self.start()?, self.words(), vec![1]);
        let mut counts = Counts { worth_merging, limbs: 1, next_limbs: 1, stored_states: 0 };
        self.sweep(0, &mut level, &mut counts, &mut All, run)?;
        tracing::info!("counted through {} stored states", counts.stored_states);
        let last =
            level.shards.iter().flat_map(|shard| shard.carried.chunks_exact(counts.limbs).take(shard.len));
        let accepted = last.zip(self.accept_all(&level)?).filter(|&(_, accepted)| accepted);
        Ok(accepted.map(|(count, _)| big_from_limbs(count)).sum())
    }

    /// The same as the pass `key` of a journal, by the value of the last states.
    pub fn count_in(
        &self,
        place: (&Workspace, &Journal),
        key: u64,
        worth_merging: &[bool],
        value_of: &dyn Fn(&[u64]) -> i64,
        run: &Run,
    ) -> Result<Totals> {
        let counts = Counts { worth_merging, limbs: 1, next_limbs: 1, stored_states: 0 };
        self.count_pass((counts, vec![1]), key, value_of, place, run)
    }
}

impl Counting for Counts<'_> {
    fn format(words: usize, limbs: usize) -> Format {
        Format { key: words, mask: u64::MAX, size: words + limbs, counts: None }
    }

    fn merge_at(words: usize, limbs: [usize; 2], shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        shard.add_up(words, limbs, arrivals, table);
    }

    fn top_limbs(notes: &u128) -> f64 {
        *notes as f64
    }

    fn set_limbs(&mut self, limbs: usize) {
        self.limbs = limbs;
    }

    fn counts_of(shard: &Shard, state: usize, limbs: usize) -> &[u64] {
        &shard.carried[state * limbs..][..limbs]
    }
}

impl Cargo for Counts<'_> {
    /// A bound on the sum of all filed counts, in units of their top limb.
    type Notes = u128;
    const STAGE: &'static str = "counting";

    fn words(&self) -> usize {
        self.limbs
    }

    fn skips_merging(&self, level: usize) -> bool {
        !self.worth_merging[level]
    }

    fn clear(top_limbs: &mut u128) {
        *top_limbs = 0;
    }

    fn file(&self, batch: &Batch, task: &mut Task<u128>) -> Result<bool> {
        let [first, second] = &mut task.expansions;
        batch.search.expand(batch.levels.start, batch.states, first)?;
        let mut out = &first.out;
        if batch.levels.len() == 2 {
            batch.search.expand(batch.levels.start + 1, &first.out.states, second)?;
            let arcs = first.out.arcs.as_slice();
            second.out.arcs.iter_mut().for_each(|arc| *arc = arcs[(*arc >> 2) as usize]);
            out = &second.out;
        }
        task.notes += with_width!(words = batch.search.words(), [1, 2, 3], {
            with_width!(limbs = self.limbs, [1, 2, 3], {
                file(words, limbs, &out.states, &out.arcs, batch.carried, &mut task.buckets)
            })
        });
        Ok(true)
    }

    fn filed(&mut self, tasks: &[Task<u128>]) {
        self.next_limbs =
            self.limbs + usize::from(tasks.iter().map(|task| task.notes).sum::<u128>() >> 64 > 0);
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        Self::merge_at(words, [self.limbs, self.next_limbs], shard, arrivals, table);
    }

    fn arrived(&mut self, _: Range<usize>, _: &[Task<u128>], next: &Level) -> Result<()> {
        (self.limbs, self.stored_states) = (self.next_limbs, self.stored_states + next.len());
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
