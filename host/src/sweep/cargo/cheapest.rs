//! The cheapest way to each state: a state carries its cost, and the arc that it came by.

use std::ops::Range;

use frontis_sdk::Result;

use crate::model::Run;
use crate::sweep::levels::{Batch, Cargo, Keep, Task};
use crate::sweep::product::Search;
use crate::sweep::shards::{Arrivals, Home, Level, Shard};
use crate::sweep::table::Table;

/// What skipping and taking a level's item cost; `None` where that is not allowed. No sum may overflow.
pub(crate) type Price = [Option<i64>; 2];

/// A state carries its cost, then its parent's number times 2, plus 1 if it took the item.
pub(crate) const CARRIED: usize = 2;

const RANKED_PER_UNIT: usize = 6;

struct Cheapest<'a> {
    prices: &'a [Price],
    run: &'a Run,
    /// For each level, the arc to each state after it.
    arcs: Vec<Vec<u32>>,
}

/// The accepted states that a sweep reached, and the ways to them.
pub(crate) struct Ways {
    arcs: Vec<Vec<u32>>,
    /// Each one's cost and number, the cheapest first.
    ends: Vec<(i64, u32)>,
}

impl Ways {
    /// The cost and the ascending items of each way, the cheapest first.
    pub fn solutions<'a>(&'a self, order: &'a [u32]) -> impl Iterator<Item = (i64, Vec<u32>)> {
        self.ends.iter().map(move |&(cost, mut state)| {
            let mut items = Vec::new();
            for (arcs, &item) in self.arcs.iter().zip(order).rev() {
                items.extend((arcs[state as usize] & 1 == 1).then_some(item));
                state = arcs[state as usize] >> 1;
            }
            items.sort_unstable();
            (cost, items)
        })
    }
}

fn carried(level: &Level) -> impl Iterator<Item = &[u64]> {
    level.shards.iter().flat_map(|shard| shard.carried.chunks_exact(CARRIED).take(shard.len))
}

impl Search<'_> {
    /// The cheapest way to each accepted state, among the states that `keep` leaves.
    pub fn cheapest(&self, prices: &[Price], keep: &mut impl Keep, run: &Run) -> Result<Ways> {
        let mut level = Level::of(self.start()?, self.words(), vec![0; CARRIED]);
        let mut cheapest = Cheapest { prices, run, arcs: Vec::with_capacity(self.levels) };
        self.sweep(0, &mut level, &mut cheapest, keep, run)?;
        let ends = carried(&level).map(|carried| carried[0] as i64).zip(0..).zip(self.accept_all(&level)?);
        let mut ends: Vec<(i64, u32)> = ends.filter_map(|(end, accepted)| accepted.then_some(end)).collect();
        ends.sort_unstable();
        Ok(Ways { arcs: cheapest.arcs, ends })
    }
}

impl Cargo for Cheapest<'_> {
    type Notes = ();
    const STAGE: &'static str = "searching";

    fn words(&self) -> usize {
        CARRIED
    }

    fn clear((): &mut ()) {}

    fn file(&self, batch: &Batch, task: &mut Task<()>) -> Result<bool> {
        let (Task { buckets, expansions: [expansion, _], .. }, price) =
            (task, self.prices[batch.levels.start]);
        batch.search.expand(batch.levels.start, batch.states, expansion)?;
        for (state, &arc) in
            expansion.out.states.chunks_exact(batch.search.words()).zip(expansion.out.arcs.iter())
        {
            let (parent, choice) = ((arc >> 2) as usize, (arc & 1) as usize);
            if let Some(price) = price[choice] {
                let cost = batch.carried[parent * CARRIED] as i64 + price;
                buckets.push(state, &[cost as u64, (2 * (batch.first + parent) + choice) as u64]);
            }
        }
        Ok(true)
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        table.reset(arrivals.records(words + CARRIED), words, &mut shard.states);
        shard.carried.clear();
        for record in arrivals.buckets().flat_map(|bucket| bucket.chunks_exact(words + CARRIED)) {
            let (number, own) = (table.intern(words, record, &mut shard.states), &record[words..]);
            match shard.carried.get_mut(number * CARRIED..(number + 1) * CARRIED) {
                Some(known) if (own[0] as i64) < known[0] as i64 => known.copy_from_slice(own),
                Some(_) => {}
                None => shard.carried.extend_from_slice(own),
            }
        }
        shard.len = table.len();
    }

    fn arrived(&mut self, _: Range<usize>, _: &[Task<()>], next: &Level) -> Result<()> {
        next.ensure_arcs_can_name_it()?;
        self.arcs.push(carried(next).map(|carried| carried[1] as u32).collect());
        // Ranking the states costs more than making them.
        self.run.spend(1 + next.len() / RANKED_PER_UNIT)
    }
}
