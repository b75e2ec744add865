//! Carries tallies across one stage. Each node gathers its own, so nodes need no lock.

use frontis_sdk::Result;

use super::dominance;
use super::packing::Packing;
use super::ranges::Ranges;
use super::skeleton::Skeleton;
use super::tallies::{GRAIN, Goal, Piece, Tallies};
use super::transfer::Transfer;
use crate::model::Run;
use crate::sweep::table::{Table, Width, add_limbs, with_width};

#[derive(Default)]
pub(super) struct Scratch {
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

pub(super) struct Gathering<'a> {
    pub ranges: &'a Ranges<'a>,
    pub side: usize,
    pub level: usize,
    pub goal: Goal,
    pub source: &'a Tallies,
    pub packing: &'a Packing,
    pub limbs: usize,
}

impl Gathering<'_> {
    pub fn piece(&self, nodes: std::ops::Range<usize>, scratch: &mut Scratch, run: &Run) -> Result<Piece> {
        let mut piece = Piece::default();
        scratch.transfer.fit(&self.source.packing, self.packing);
        for node in nodes {
            with_width!(before = self.source.packing.words(), [1, 2], {
                with_width!(
                    words = self.packing.words(),
                    [1, 2],
                    self.gather(before, words, node, scratch, &mut piece, run)?
                )
            });
            piece.ends.push((piece.keys.len() / self.packing.words()) as u32);
        }
        Ok(piece)
    }

    /// `before` and `words` are the sizes of a source tally and of a new one.
    #[inline(never)]
    fn gather(
        &self,
        before: impl Width,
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
        let Scratch { transfer, came_from, arrived: keys, .. } = scratch;
        let mut arrived = 0;
        for &[from, stride] in arcs {
            let (tallies, weighed) = (source.of_node(from as usize), &weighed[stride as usize]);
            let spans = || ranges.spans(side, stage + side, from as usize);
            if tallies.is_empty()
                || !transfer.follow((before, words), &weighed.gains, side, spans(), &source.packing)
            {
                continue;
            }
            if tallies.len() > GRAIN {
                run.check()?;
            }
            let key = |tally: usize| &source.keys[tally * before.get()..][..before.get()];
            let (most_cost, mut admitted) = (most_cost.map(|most| most - weighed.cost), arrived);
            for tally in tallies {
                came_from[admitted][0] = tally as u32;
                admitted += usize::from(
                    transfer.admits(key(tally)) & most_cost.is_none_or(|most| source.costs[tally] <= most),
                );
            }
            let first = arrived;
            for place in first..admitted {
                let tally = came_from[place][0];
                came_from[arrived] = [tally, stride];
                arrived += usize::from(
                    transfer.apply(key(tally as usize), &mut keys[arrived * words.get()..][..words.get()]),
                );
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
        // One node can have many millions.
        let check_at =
            |arrival: u32| if (arrival as usize + 1).is_multiple_of(GRAIN) { run.check() } else { Ok(()) };
        if self.goal == Goal::Count {
            piece.counts.resize((first + arrived) * self.limbs, 0);
            let sums = &mut piece.counts[first * self.limbs..];
            with_width!(limbs = self.limbs, [1, 2], {
                for ((key, &[from, _]), arrival) in arrivals.zip(0..) {
                    check_at(arrival)?;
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
            check_at(arrival)?;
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
