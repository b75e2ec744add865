//! Carries the tallies of one side across one stage. Each node gathers its own, so nodes run in parallel.

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::dominance;
use super::packing::Packing;
use super::ranges::Ranges;
use super::skeleton::Skeleton;
use super::trace::Origins;
use super::transfer::Transfer;
use crate::engines::zdd::search::table::{Table, Width, add_limbs, with_width};
use crate::run::Run;

/// About how many arriving tallies make one piece of work.
const GRAIN: usize = 1 << 15;

/// What a tally carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// The number of paths to it.
    Count,
    /// Every arc to it, and with a budget its least cost.
    AllPaths,
    /// Its cheapest arc. It is dropped where another tally is as cheap and at least as safe.
    Cheapest,
}

/// The tallies of one side of one level, node by node.
#[derive(Default)]
pub(super) struct Tallies {
    pub packing: Packing,
    /// Where each node's tallies end.
    ends: Vec<u32>,
    keys: Vec<u64>,
    pub limbs: usize,
    /// Empty unless counting.
    pub counts: Vec<u64>,
    /// Empty without a budget.
    pub costs: Vec<i128>,
}

impl Tallies {
    /// The one tally at an end of the skeleton.
    pub fn first(ranges: &Ranges, side: usize, level: usize, goal: Goal) -> Self {
        let packing = Packing::new(ranges, side, level);
        let mut keys = vec![0; packing.words()];
        packing.extremes[0].put(&mut keys, ranges.implied.most - ranges.implied.least);
        let counts = (goal == Goal::Count).then_some(1).into_iter().collect();
        Self {
            packing,
            ends: vec![1],
            keys,
            limbs: 1,
            counts,
            costs: ranges.most_cost.map(|_| 0).into_iter().collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    pub fn nodes(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn of_node(&self, node: usize) -> std::ops::Range<usize> {
        node.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[node] as usize
    }

    #[inline(always)]
    pub fn keys(&self, tallies: std::ops::Range<usize>) -> &[u64] {
        &self.keys[tallies.start * self.packing.words()..tallies.end * self.packing.words()]
    }

    #[inline(always)]
    pub fn count(&self, tally: usize) -> &[u64] {
        &self.counts[tally * self.limbs..][..self.limbs]
    }

    /// The tallies of the next level inwards and, unless counting, how they arose.
    pub fn advance(
        &self,
        ranges: &Ranges,
        side: usize,
        level: usize,
        goal: Goal,
        run: &Run,
    ) -> Result<(Self, Option<Origins>)> {
        let stage = &ranges.skeleton.stages[Skeleton::stage_index(level, side)];
        let top_limbs: u128 =
            self.counts.chunks_exact(self.limbs).map(|count| u128::from(count[self.limbs - 1]) + 1).sum();
        let limbs = self.limbs + usize::from((top_limbs * stage.arcs[side].most_arcs() as u128) >> 64 > 0);
        let mut next = Self { packing: Packing::new(ranges, side, level), limbs, ..Self::default() };

        let arcs = &stage.arcs[1 - side];
        let (mut pieces, mut first, mut arriving) = (Vec::new(), 0, 0);
        for node in 0..arcs.nodes() {
            arriving +=
                arcs.at(node).iter().map(|&[from, _]| 2 + self.of_node(from as usize).len()).sum::<usize>();
            if arriving >= GRAIN || node + 1 == arcs.nodes() {
                pieces.push(first..node + 1);
                (first, arriving) = (node + 1, 0);
            }
        }
        let sweep = Sweep { ranges, side, level, goal, source: self, packing: &next.packing, limbs };
        let pieces = pieces.into_par_iter().map_init(Scratch::default, |scratch, nodes| {
            let mut piece = Piece::default();
            for node in nodes {
                with_width!(
                    words = sweep.packing.words(),
                    [1, 2],
                    sweep.gather(words, node, scratch, &mut piece, run)?
                );
                piece.ends.push((piece.keys.len() / sweep.packing.words()) as u32);
            }
            run.check().map(|()| piece)
        });
        let pieces: Vec<Piece> = pieces.collect::<Result<_>>()?;

        let total = |part: fn(&Piece) -> usize| pieces.iter().map(part).sum::<usize>();
        if total(|piece| piece.ends.last().map_or(0, |&end| end as usize).max(piece.origins.len()))
            >= u32::MAX as usize
        {
            return Err(Error::limit("a level has more than 2^32 tallies"));
        }
        next.keys.reserve_exact(total(|piece| piece.keys.len()));
        next.counts.reserve_exact(total(|piece| piece.counts.len()));
        next.costs.reserve_exact(total(|piece| piece.costs.len()));
        let mut origins = Vec::with_capacity(total(|piece| piece.origins.len()));
        for piece in pieces {
            run.check()?;
            let before = next.len() as u32;
            next.ends.extend(piece.ends.iter().map(|end| before + end));
            next.keys.extend(piece.keys);
            next.counts.extend(piece.counts);
            next.costs.extend(piece.costs);
            origins.extend(
                piece.origins.into_iter().map(|[tally, from, stride]| [before + tally, from, stride]),
            );
        }
        Ok((next, (goal != Goal::Count).then_some(origins)))
    }
}

/// The tallies of some consecutive nodes.
#[derive(Default)]
struct Piece {
    ends: Vec<u32>,
    keys: Vec<u64>,
    counts: Vec<u64>,
    costs: Vec<i128>,
    origins: Origins,
}

#[derive(Default)]
struct Scratch {
    transfer: Transfer,
    /// The tallies that reach a node, before equal ones are merged.
    arrived: Vec<u64>,
    /// For each of those, the tally that it came from and the stride.
    came_from: Vec<[u32; 2]>,
    table: Table,
    distinct: Vec<u64>,
    /// For each distinct tally, its least cost and the arrival that has it.
    cheapest: Vec<(i128, u32)>,
    kept: Vec<u32>,
}

struct Sweep<'a> {
    ranges: &'a Ranges<'a>,
    side: usize,
    level: usize,
    goal: Goal,
    source: &'a Tallies,
    packing: &'a Packing,
    limbs: usize,
}

impl Sweep<'_> {
    fn gather(
        &self,
        words: impl Width,
        node: usize,
        scratch: &mut Scratch,
        piece: &mut Piece,
        run: &Run,
    ) -> Result<()> {
        let Self { ranges, side, level, source, .. } = *self;
        let stage = Skeleton::stage_index(level, side);
        let (arcs, weighed) = (ranges.skeleton.stages[stage].arcs[1 - side].at(node), &ranges.weighed[stage]);
        let arriving: usize = arcs.iter().map(|&[from, _]| source.of_node(from as usize).len()).sum();
        if arriving == 0
            || !ranges.is_live(level, node)
            || !scratch.transfer.aim(ranges, side, level, node, self.packing)
        {
            return Ok(());
        }
        if arriving > 16 * GRAIN {
            run.reserve(arriving * 8 * (2 * words.get() + 4))?;
        }
        if scratch.came_from.len() < arriving {
            scratch.came_from.resize(arriving, [0; 2]);
        }
        if scratch.arrived.len() < arriving * words.get() {
            scratch.arrived.resize(arriving * words.get(), 0);
        }
        let most_cost = ranges.most_cost.map(|most| most - ranges.sides[1 - side][level].costs[node]);
        let mut arrived = 0;
        for &[from, stride] in arcs {
            let (tallies, weighed) = (source.of_node(from as usize), &weighed[stride as usize]);
            if tallies.is_empty() {
                continue;
            }
            scratch.transfer.follow(
                &weighed.gains,
                side,
                ranges.spans(side, stage + side, from as usize),
                &source.packing,
            );
            for (key, tally) in source.keys(tallies.clone()).chunks_exact(source.packing.words()).zip(tallies)
            {
                if most_cost.is_some_and(|most| source.costs[tally] + weighed.cost > most) {
                    continue;
                }
                let survives = scratch.transfer.apply(
                    words,
                    key,
                    &mut scratch.arrived[arrived * words.get()..][..words.get()],
                );
                scratch.came_from[arrived] = [tally as u32, stride];
                arrived += usize::from(survives);
            }
        }
        if arrived > 0 {
            self.merge(words, arrived, scratch, piece, run)?;
        }
        Ok(())
    }

    fn merge(
        &self,
        words: impl Width,
        arrived: usize,
        scratch: &mut Scratch,
        piece: &mut Piece,
        run: &Run,
    ) -> Result<()> {
        let Scratch { table, distinct, came_from, cheapest, kept, .. } = scratch;
        table.reset(arrived, words.get(), distinct);
        let arrivals = scratch.arrived.chunks_exact(words.get()).zip(&came_from[..arrived]);
        let first = piece.keys.len() / words.get();
        if self.goal == Goal::Count {
            piece.counts.resize((first + arrived) * self.limbs, 0);
            let sums = &mut piece.counts[first * self.limbs..];
            with_width!(limbs = self.limbs, [1, 2], {
                for (key, &[from, _]) in arrivals {
                    let sum = &mut sums[table.intern(words, key, distinct) * limbs.get()..][..limbs.get()];
                    add_limbs(sum, self.source.count(from as usize));
                }
            });
            piece.counts.truncate((first + table.len()) * self.limbs);
            piece.keys.extend_from_slice(&distinct[..table.len() * words.get()]);
            return Ok(());
        }

        let weighed = &self.ranges.weighed[Skeleton::stage_index(self.level, self.side)];
        cheapest.clear();
        for ((key, &[from, stride]), arrival) in arrivals.zip(0..) {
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
        for (&number, tally) in kept.iter().zip(first as u32..) {
            let (cost, arrival) = cheapest[number as usize];
            let [from, stride] = came_from[arrival as usize];
            piece.keys.extend_from_slice(&distinct[number as usize * words.get()..][..words.get()]);
            piece.costs.push(cost);
            piece.origins.push([tally, from, stride]);
        }
        Ok(())
    }
}
