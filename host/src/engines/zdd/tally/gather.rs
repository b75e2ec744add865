//! Carries tallies across one stage. Each node gathers its own, so nodes need no lock.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use frontis_sdk::Result;
use rayon::prelude::*;

use super::clustering::Clustering;
use super::dominance;
use super::packing::{Field, Packing};
use super::ranges::Ranges;
use super::skeleton::Skeleton;
use super::tallies::{GRAIN, Goal, Piece, Tallies};
use super::transfer::Transfer;
use crate::model::Run;
use crate::sweep::shards::{Arrivals, Shard};
use crate::sweep::table::{Buckets, Fixed, SHARD_RECORDS, Table, Width, shards_for, with_width};

/// About how many tallies arrive in one unit of a run's work.
const TALLIES_PER_UNIT: usize = 30;
/// How many tallies cross an arc at once.
pub(super) const BATCH: usize = if cfg!(test) { 5 } else { 1 << 10 };

#[derive(Default)]
pub(super) struct Scratch {
    transfer: Transfer,
    /// The tallies that reach a node, before equal ones are merged.
    arrived: Vec<u64>,
    /// For each of those, the tally that it came from; and unless counting, the stride.
    came_from: Vec<u32>,
    strides: Vec<u32>,
    /// When counting, they go on with their counts to shards that fit the cache.
    buckets: Buckets,
    shard: Shard,
    table: Table,
    distinct: Vec<u64>,
    /// For each distinct tally, its least cost and the arrival that has it.
    cheapest: Vec<(i128, u32)>,
    kept: Vec<u32>,
}

pub(super) struct Gathering<'a> {
    pub ranges: &'a Ranges<'a>,
    pub side: usize,
    pub level: usize,
    pub goal: Goal,
    pub source: &'a Tallies,
    pub packing: &'a Packing,
    pub limbs: usize,
}

/// Cuts a row of things into runs of at least `grain` in size, each with that size. An empty thing counts a little.
pub(super) fn pieces_of(
    sizes: impl ExactSizeIterator<Item = usize>,
    grain: usize,
) -> Vec<(Range<usize>, usize)> {
    let (mut pieces, mut first, mut sum, count) = (Vec::new(), 0, 0, sizes.len());
    for (index, size) in sizes.enumerate() {
        sum += 4 + size;
        if sum >= grain || index + 1 == count {
            pieces.push((first..index + 1, sum));
            (first, sum) = (index + 1, 0);
        }
    }
    pieces
}

impl Gathering<'_> {
    /// Has the threads take up pieces by their numbers, in that order.
    pub fn each(
        &self,
        pieces: &[(Range<usize>, usize)],
        scratches: &mut [Scratch],
        run: &Run,
        work: impl Fn(usize, &mut Scratch) -> Result<()> + Sync,
    ) -> Result<()> {
        let next = AtomicUsize::new(0);
        scratches.par_iter_mut().take(pieces.len()).try_for_each(|scratch| {
            scratch.transfer.fit(&self.source.packing, self.packing);
            loop {
                let number = next.fetch_add(1, Relaxed);
                let Some((_, arriving)) = pieces.get(number) else { return Ok(()) };
                run.spend(1 + arriving / TALLIES_PER_UNIT)?;
                work(number, scratch)?;
            }
        })
    }

    /// `piece` must be empty.
    pub fn piece(
        &self,
        nodes: impl Iterator<Item = usize>,
        mut piece: Piece,
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<Piece> {
        for node in nodes {
            let arrived = self.arrivals(node, [0, 1], scratch, run)?;
            if self.goal == Goal::Count {
                let Scratch { buckets, shard, table, .. } = scratch;
                self.add_up(&[buckets], 0..buckets.of_shard.len(), (shard, table), &mut piece, run)?;
            } else if arrived > 0 {
                with_width!(
                    words = self.packing.words(),
                    [1, 2],
                    self.merge(words, node, arrived, scratch, &mut piece, run)?
                );
            }
            piece.ends.push((piece.keys.len() / self.packing.words()) as u32);
        }
        Ok(piece)
    }

    /// One node's counted tallies, made by all threads, in a piece from each.
    pub fn together(&self, node: usize, scratches: &mut [Scratch], run: &Run) -> Result<Vec<Piece>> {
        let count = scratches.len();
        scratches.par_iter_mut().enumerate().try_for_each(|(own, scratch)| {
            scratch.transfer.fit(&self.source.packing, self.packing);
            self.arrivals(node, [own, count], scratch, run).map(drop)
        })?;
        let (buckets, tables): (Vec<&Buckets>, Vec<_>) = scratches
            .iter_mut()
            .map(|Scratch { buckets, shard, table, .. }| (&*buckets, (shard, table)))
            .unzip();
        let shards = buckets[0].of_shard.len();
        run.spend(1 + shards * SHARD_RECORDS / TALLIES_PER_UNIT)?;
        let pieces = tables.into_par_iter().enumerate().map(|(own, tables)| {
            let mut piece = Piece::default();
            self.add_up(&buckets, own * shards / count..(own + 1) * shards / count, tables, &mut piece, run)?;
            piece.ends.push((piece.keys.len() / self.packing.words()) as u32);
            Ok(piece)
        });
        pieces.collect()
    }

    /// Takes the tallies that reach a node into the scratch, and unless counting returns their number. Of so
    /// many threads, each takes its own `turn` at their batches.
    fn arrivals(&self, node: usize, turn: [usize; 2], scratch: &mut Scratch, run: &Run) -> Result<usize> {
        with_width!(before = self.source.packing.words(), [1, 2], {
            with_width!(
                words = self.packing.words(),
                [1, 2],
                self.gather(before, words, node, turn, scratch, run)
            )
        })
    }

    /// The counts' fields before and after, if a count can travel in its key.
    #[inline(always)]
    fn counts_in_keys(&self) -> Option<[Field; 2]> {
        let (from, to) = self.source.packing.count.zip(self.packing.count)?;
        (from.mask <= to.mask).then_some([from, to])
    }

    /// What the budget leaves for this side of a node.
    fn most_cost_at(&self, node: usize) -> Option<i128> {
        self.ranges.most_cost.map(|most| most - self.ranges.sides[1 - self.side][self.level].costs[node])
    }

    /// `before` and `words` are the sizes of a source tally and of a new one.
    #[inline(never)]
    fn gather(
        &self,
        before: impl Width,
        words: impl Width,
        node: usize,
        [turn, turns]: [usize; 2],
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<usize> {
        scratch.buckets.reset_keeping(0);
        let Self { ranges, side, level, source, .. } = *self;
        let stage = Skeleton::stage_index(level, side);
        let (arcs, weighed) = (ranges.skeleton.stages[stage].arcs[1 - side].at(node), &ranges.weighed[stage]);
        let arriving = source.arriving(arcs);
        let most_cost = self.most_cost_at(node);
        if arriving == 0
            || most_cost.is_some_and(|most| ranges.sides[side][level].costs[node] > most)
            || !ranges.is_live(level, node)
            || !scratch.transfer.aim(ranges, side, level, node, self.packing)
        {
            return Ok(0);
        }
        let is_counting = self.goal == Goal::Count;
        if arriving > 16 * GRAIN {
            run.reserve(arriving * 8 * if is_counting { words.get() } else { 2 * words.get() + 4 })?;
        }
        let room = if is_counting { arriving.min(BATCH) } else { arriving };
        let Scratch { transfer, came_from, strides, buckets, arrived: keys, .. } = scratch;
        came_from.resize(came_from.len().max(room), 0);
        keys.resize(keys.len().max(room * words.get()), 0);
        strides.clear();
        // About a third of them pass.
        buckets.reset_keeping(if is_counting { shards_for(arriving / 3) } else { 1 });
        let mut arrived = 0;
        for &[from, stride] in arcs {
            let (tallies, weighed) = (source.of_node(from as usize), &weighed[stride as usize]);
            let spans = || ranges.spans(side, stage + side, from as usize);
            if tallies.is_empty()
                || !transfer.follow((before, words), &weighed.gains, side, spans(), &source.packing)
            {
                continue;
            }
            let most_cost = most_cost.map(|most| most - weighed.cost);
            let is_cheap = most_cost.map(|most| move |tally: usize| source.costs[tally] <= most);
            for (passed, first) in tallies.clone().step_by(BATCH).skip(turn).step_by(turns).enumerate() {
                if passed % 128 == 127 {
                    run.check()?;
                }
                let own = (source.keys(first..tallies.end.min(first + BATCH)), first as u32);
                let (keys, origins) = (&mut keys[arrived * words.get()..], &mut came_from[arrived..]);
                let passed = transfer.carry((before, words), own, is_cheap, keys, origins);
                if let Some([from, to]) = self.counts_in_keys() {
                    let count = |&own: &u32| source.keys[own as usize] >> from.shift << to.shift;
                    buckets.push_words(&keys[..passed], origins.iter().map(count));
                } else if is_counting && source.limbs == 1 {
                    let (counts, shift) = source.small_counts();
                    let counts = origins[..passed].iter().map(|&own| [counts[own as usize] >> shift]);
                    buckets.push_each(words, keys, Fixed::<1>, counts);
                } else if is_counting {
                    let count = |&own: &u32| &source.counts[own as usize * source.limbs..];
                    buckets.push_each(words, keys, source.limbs, origins[..passed].iter().map(count));
                } else {
                    arrived += passed;
                    strides.resize(arrived, stride);
                }
            }
        }
        Ok(arrived)
    }

    /// Adds the distinct tallies of some shards to a piece, each with the sum of its counts.
    fn add_up(
        &self,
        tasks: &[&Buckets],
        shards: Range<usize>,
        (shard, table): (&mut Shard, &mut Table),
        piece: &mut Piece,
        run: &Run,
    ) -> Result<()> {
        let words = self.packing.words();
        for index in shards {
            if index % 16 == 15 {
                run.check()?;
            }
            let arrivals = Arrivals { tasks, shard: index };
            match self.counts_in_keys() {
                Some([_, field]) => shard.add_up_words(field.shift, arrivals, table),
                None => shard.add_up(words, [self.source.limbs, self.limbs], arrivals, table),
            }
            let (keys, sums) = (&shard.states[..shard.len * words], &shard.carried[..shard.len * self.limbs]);
            match self.packing.count {
                None => {
                    piece.keys.extend_from_slice(keys);
                    piece.counts.extend_from_slice(sums);
                }
                Some(field) if sums.iter().fold(0, |bits, sum| bits | sum) <= field.mask => {
                    piece.keys.extend(keys.iter().zip(sums).map(|(key, sum)| key | sum << field.shift));
                }
                Some(Field { shift, mask, .. }) => {
                    for (key, mut sum) in keys.iter().zip(sums.iter().copied()) {
                        while sum > mask {
                            piece.keys.push(key | mask << shift);
                            sum -= mask;
                        }
                        piece.keys.push(key | sum << shift);
                    }
                }
            }
        }
        Ok(())
    }

    fn merge(
        &self,
        words: impl Width,
        node: usize,
        arrived: usize,
        scratch: &mut Scratch,
        piece: &mut Piece,
        run: &Run,
    ) -> Result<()> {
        let Scratch { table, distinct, came_from, strides, cheapest, kept, .. } = scratch;
        table.reset(arrived, words.get(), distinct);
        let arrivals = scratch.arrived.chunks_exact(words.get()).zip(came_from.iter().zip(&*strides));
        let first = piece.keys.len() / words.get();
        let weighed = &self.ranges.weighed[Skeleton::stage_index(self.level, self.side)];
        cheapest.clear();
        for ((key, (&from, &stride)), arrival) in arrivals.zip(0..) {
            // One node can have many millions.
            if (arrival as usize + 1).is_multiple_of(GRAIN) {
                run.check()?;
            }
            let number = table.intern(words, key, distinct);
            if self.goal == Goal::AllPaths {
                piece.origins.push([(first + number) as u32, from, stride]);
            }
            if let Some(cost) = self.source.costs.get(from as usize) {
                let own = (cost + weighed[stride as usize].cost, arrival);
                if number == cheapest.len() {
                    cheapest.push(own)
                } else {
                    cheapest[number] = cheapest[number].min(own)
                }
            }
        }
        if self.goal == Goal::AllPaths {
            piece.keys.extend_from_slice(&distinct[..table.len() * words.get()]);
            piece.costs.extend(cheapest.iter().map(|&(cost, _)| cost));
            return Ok(());
        }
        dominance::keep(words, self.ranges, self.packing, distinct, cheapest, kept, run)?;
        if let (Goal::Bound(depth), Some(most_cost)) = (self.goal, self.most_cost_at(node)) {
            let (packing, heavier_is_safer) = (self.packing, self.ranges.binds[0]);
            let open_parts = self.ranges.spans(self.side, self.level, node).len();
            Clustering { packing, open_parts, heavier_is_safer, keys: distinct, costs: cheapest }
                .merge(kept, most_cost, depth, piece);
            return Ok(());
        }
        for (&number, tally) in kept.iter().zip(first as u32..) {
            let (cost, arrival) = cheapest[number as usize];
            let (from, stride) = (came_from[arrival as usize], strides[arrival as usize]);
            piece.keys.extend_from_slice(&distinct[number as usize * words.get()..][..words.get()]);
            piece.costs.push(cost);
            piece.origins.push([tally, from, stride]);
        }
        Ok(())
    }
}
