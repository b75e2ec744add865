//! Carries piled tallies across one stage. A node's sources may lie in any pile, so each sends its own on.

use std::sync::Mutex;

use frontis_sdk::Result;
use rayon::prelude::*;

use super::super::packing::Packing;
use super::super::ranges::Ranges;
use super::super::skeleton::Skeleton;
use super::super::tallies::GRAIN;
use super::super::transfer::Transfer;
use super::level::{Groups, Outbox, Piled, Taker, bucket_of, head, value_of};
use super::pass::Pass;
use crate::sweep::spill::{Dealer, held, limbs_for};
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
                Pusher { outbox, transfer, admitted: Vec::new(), tallies: 0, top_limbs: 0.0 },
                Default::default(),
            )
        };
        let idle: Mutex<Vec<(Pusher, (Dealer, Groups))>> = Mutex::default();
        (0..source.piles.count()).into_par_iter().with_max_len(1).try_for_each(|pile| {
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
        let Pusher { outbox, transfer, admitted, .. } = pusher;
        let (stage, source) = (Skeleton::stage_index(level, side), &groups.tallies);
        let (arcs, weighed) = (&ranges.skeleton.stages[stage].arcs[side], &ranges.weighed[stage]);
        let key = |tally: usize| &source.keys[tally * before.get()..][..before.get()];
        let (size, mut top_limbs) = (1 + words.get() + limbs.get(), 0);
        admitted.resize(GRAIN, 0);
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
                    let mut left = source.of_node(group);
                    while !left.is_empty() {
                        let mut passed = 0;
                        for tally in left.by_ref().take(GRAIN) {
                            admitted[passed] = tally as u32;
                            passed += usize::from(transfer.admits(key(tally)));
                        }
                        let bucket = bucket_of(&mut outbox.buckets, node);
                        let (start, mut end) = (bucket.len(), bucket.len());
                        bucket.resize(start + passed * size, 0);
                        for tally in admitted[..passed].iter().map(|&tally| tally as usize) {
                            let (record, count) = (
                                &mut bucket[end..][..size],
                                &source.counts[tally * limbs.get()..][..limbs.get()],
                            );
                            record[0] = head;
                            record[1 + words.get()..].copy_from_slice(count);
                            top_limbs += u128::from(count[limbs.get() - 1]) + 1;
                            end += size
                                * usize::from(transfer.apply(key(tally), &mut record[1..][..words.get()]));
                        }
                        bucket.truncate(end);
                        outbox.added(end - start, take)?;
                    }
                }
            }
        }
        pusher.tallies += source.len();
        pusher.top_limbs += top_limbs as f64;
        Ok(())
    }
}
