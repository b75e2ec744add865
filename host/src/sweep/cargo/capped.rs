//! The layered graph of only those states from which a solution could still be cheap enough.
//!
//! A state carries the cost of the cheapest way to it. An arc is dropped once that cost, with the least that
//! the later levels can add, is over a cap, which may fall while the sweep runs.

use std::ops::Range;

use frontis_sdk::Result;

use super::arcs::{Notes, assemble};
use crate::model::Run;
use crate::sweep::layers::{Layer, Layers};
use crate::sweep::levels::{All, Batch, Cargo, Task};
use crate::sweep::product::Search;
use crate::sweep::shards::{Arrivals, Level, Shard};
use crate::sweep::table::{Table, Width, with_width};

struct Capped<'a> {
    /// What taking each level's item costs.
    costs: &'a [i64],
    /// The least that the levels after each can add.
    rest: Vec<i64>,
    cap: &'a (dyn Fn() -> i64 + Sync),
    /// The cap as it was when the present level began.
    most: i64,
    layers: Vec<Layer>,
    run: &'a Run,
}

impl Search<'_> {
    /// Every way that costs at most the last `cap`, and some dearer ones. No sum of `costs` may overflow.
    pub fn build_capped(&self, costs: &[i64], cap: &(dyn Fn() -> i64 + Sync), run: &Run) -> Result<Layers> {
        let mut rest = vec![0; costs.len()];
        (1..costs.len()).rev().for_each(|level| rest[level - 1] = rest[level] + costs[level].min(0));
        let mut level = Level::of(self.start()?, self.words(), vec![0]);
        let mut capped = Capped { costs, rest, cap, most: cap(), layers: Vec::new(), run };
        self.sweep(0, &mut level, &mut capped, &mut All, run)?;
        tracing::info!(
            "built {} states within the best cost",
            capped.layers.iter().map(Layer::len).sum::<usize>()
        );
        Ok(Layers { layers: capped.layers, accepted: self.accept_all(&level)? })
    }
}

impl Cargo for Capped<'_> {
    type Notes = Notes;
    const STAGE: &'static str = "building";

    fn words(&self) -> usize {
        1
    }

    fn clear(notes: &mut Notes) {
        notes.clear();
    }

    fn file(&self, batch: &Batch, task: &mut Task<Notes>) -> Result<bool> {
        let (Task { buckets, expansions: [expansion, _], notes }, level) = (task, batch.levels.start);
        batch.search.expand(level, batch.states, expansion)?;
        let (out, first) = (&expansion.out, notes.degrees.len());
        notes.degrees.resize(first + batch.carried.len(), 0);
        for (place, (state, &arc)) in out.states.chunks_exact(batch.search.words()).zip(&out.arcs).enumerate()
        {
            let cost = batch.carried[(arc >> 2) as usize] as i64 + i64::from(arc & 1) * self.costs[level];
            if cost + self.rest[level] <= self.most {
                notes.degrees[first + (arc >> 2) as usize] += 1;
                notes.arcs.push((buckets.push(state, &[cost as u64]) as u32) << 2 | arc & 3);
                notes.moves.extend(out.moves.get(place).map(|&code| notes.codes.number(code)));
            }
        }
        Ok(true)
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        with_width!(words = words, [1, 2, 3], merge(words, shard, arrivals, table));
    }

    fn arrived(&mut self, _: Range<usize>, tasks: &[Task<Notes>], next: &Level) -> Result<()> {
        self.layers.push(
            assemble(&tasks.iter().map(|task| &task.notes).collect::<Vec<_>>(), next)?.shelved(self.run)?,
        );
        self.most = (self.cap)();
        Ok(())
    }
}

fn merge(words: impl Width, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
    let words = words.get();
    table.reset(arrivals.records(words + 1), words, &mut shard.states);
    shard.carried.clear();
    shard.numbers.clear();
    shard.task_starts.clear();
    for bucket in arrivals.buckets() {
        shard.task_starts.push(shard.numbers.len());
        for record in bucket.chunks_exact(words + 1) {
            let number = table.intern(words, record, &mut shard.states);
            shard.numbers.push(number as u32);
            match shard.carried.get_mut(number) {
                Some(least) => *least = (*least as i64).min(record[words] as i64) as u64,
                None => shard.carried.push(record[words]),
            }
        }
    }
    shard.len = table.len();
}
