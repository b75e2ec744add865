//! Carries piled tallies across one stage. A node's sources may lie in any pile, so each sends its own on.

use std::sync::Mutex;

use frontis_sdk::Result;
use rayon::prelude::*;

use super::super::gather::BATCH;
use super::super::packing::Packing;
use super::super::ranges::Ranges;
use super::super::skeleton::Skeleton;
use super::super::transfer::Transfer;
use super::level::{Groups, Outbox, Piled, Taker, bucket_of, head, value_of};
use super::pass::Pass;
use crate::sweep::spill::{Dealer, Piles, held, limbs_for};
use crate::sweep::table::{Fixed, Width};

/// About how many tallies are moved in one unit of a run's work.
const TALLIES_PER_UNIT: usize = 15;

struct Pushing<'a> {
    ranges: &'a Ranges<'a>,
    side: usize,
    /// The level that the tallies go to, with its packing.
    level: usize,
    packing: &'a Packing,
    /// What each stride adds to a path's value.
    values: Vec<i32>,
}

/// One thread's part.
struct Pusher {
    outbox: Outbox,
    transfer: Transfer,
    admitted: Vec<u32>,
    moved: Vec<u64>,
    tallies: usize,
    /// A bound on the sum of the filed counts, in units of their top limb.
    top_limbs: f64,
}

impl Pass<'_> {
    /// The tallies of the next level inwards, and the number of those that this rank has moved.
    pub fn push(&self, source: Piled, side: usize, level: usize) -> Result<(Piled, usize)> {
        let Self { ranges, depot, run, .. } = self;
        let stage = &ranges.skeleton.stages[Skeleton::stage_index(level, side)];
        let packing = Packing::new(ranges, side, level);
        let values = match self.of_item {
            Some(of_item) => stage.costs(of_item).map(|cost| cost as i32).collect(),
            None => vec![0; stage.strides.len()],
        };
        let size = 1 + packing.words() + source.limbs[1];
        let piles = depot.open(depot.piles_for(2 * source.len * size))?;
        let pushing = Pushing { ranges, side, level, packing: &packing, values };
        let new_pusher = || {
            let (outbox, mut transfer) = (Outbox::new(depot, piles.count()), Transfer::default());
            transfer.fit(&source.packing, &packing);
            (
                Pusher {
                    outbox,
                    transfer,
                    admitted: Vec::new(),
                    moved: Vec::new(),
                    tallies: 0,
                    top_limbs: 0.0,
                },
                Default::default(),
            )
        };
        let idle: Mutex<Vec<(Pusher, (Dealer, Groups))>> = Mutex::default();
        Piles::by_size(&[&source.piles]).into_iter().par_bridge().try_for_each(|pile| {
            let (mut pusher, mut reader) = held(&idle).pop().unwrap_or_else(new_pusher);
            source.each_shard(depot, pile, &mut reader, run, &mut |groups| {
                run.spend(1 + groups.tallies.len() / TALLIES_PER_UNIT)?;
                let take: &mut Taker = &mut |buckets| piles.file(buckets);
                match (source.packing.words(), packing.words(), source.limbs[1]) {
                    (1, 1, 1) => {
                        pushing.shard((Fixed::<1>, Fixed::<1>), Fixed::<1>, groups, &mut pusher, take)
                    }
                    (2, 2, 1) => {
                        pushing.shard((Fixed::<2>, Fixed::<2>), Fixed::<1>, groups, &mut pusher, take)
                    }
                    (before, words, limbs) => {
                        pushing.shard((before, words), limbs, groups, &mut pusher, take)
                    }
                }
            })?;
            held(&idle).push((pusher, reader));
            Ok(())
        })?;
        let (mut moved, mut top_limbs) = (0, 0.0);
        for (mut pusher, _) in held(&idle).drain(..) {
            pusher.outbox.flush(&mut |buckets| piles.file(buckets))?;
            (moved, top_limbs) = (moved + pusher.tallies, top_limbs + pusher.top_limbs);
        }
        let all = depot.ranks.gather("pushed", &[(piles.filed() / size) as u64, top_limbs.to_bits()])?;
        let limbs = [
            source.limbs[1],
            limbs_for(source.limbs[1], all.iter().map(|rank| f64::from_bits(rank[1])).sum()),
        ];
        Ok((Piled { piles, packing, limbs, len: all.iter().map(|rank| rank[0] as usize).sum() }, moved))
    }
}

impl Pushing<'_> {
    #[inline(never)]
    fn shard(
        &self,
        (before, words): (impl Width, impl Width),
        limbs: impl Width,
        groups: &Groups,
        pusher: &mut Pusher,
        take: &mut Taker,
    ) -> Result<()> {
        let Self { ranges, side, level, packing, .. } = *self;
        let Pusher { outbox, transfer, admitted, moved, .. } = pusher;
        let (stage, source) = (Skeleton::stage_index(level, side), &groups.tallies);
        let (arcs, weighed) = (&ranges.skeleton.stages[stage].arcs[side], &ranges.weighed[stage]);
        let (size, mut top_limbs) = (1 + words.get() + limbs.get(), 0);
        admitted.resize(BATCH, 0);
        moved.resize(BATCH * words.get(), 0);
        for (from, own) in groups.nodes() {
            for &[node, stride] in arcs.at(from) {
                let (node, stride) = (node as usize, stride as usize);
                let spans = || ranges.spans(side, stage + side, from);
                if !ranges.is_live(level, node)
                    || !transfer.aim(ranges, side, level, node, packing)
                    || !transfer.follow(
                        (before, words),
                        &weighed[stride].gains,
                        side,
                        spans(),
                        &source.packing,
                    )
                {
                    continue;
                }
                for group in own.clone() {
                    let head = head(node, value_of(groups.heads[group]) + self.values[stride]);
                    let tallies = source.of_node(group);
                    for first in tallies.clone().step_by(BATCH) {
                        let own = (source.keys(first..tallies.end.min(first + BATCH)), first as u32);
                        let passed =
                            transfer.carry((before, words), own, None::<fn(_) -> _>, moved, admitted);
                        let bucket = bucket_of(&mut outbox.buckets, node);
                        let start = bucket.len();
                        bucket.resize(start + passed * size, head);
                        let arrivals = moved.chunks_exact(words.get()).zip(&*admitted);
                        for (record, (key, &tally)) in bucket[start..].chunks_exact_mut(size).zip(arrivals) {
                            let count = &source.counts[tally as usize * limbs.get()..][..limbs.get()];
                            record[1..][..words.get()].copy_from_slice(key);
                            record[1 + words.get()..].copy_from_slice(count);
                            top_limbs += u128::from(count[limbs.get() - 1]) + 1;
                        }
                        outbox.added(passed * size, take)?;
                    }
                }
            }
        }
        pusher.tallies += source.len();
        pusher.top_limbs += top_limbs as f64;
        Ok(())
    }
}
