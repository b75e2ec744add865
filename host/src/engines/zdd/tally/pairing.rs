//! Matches a node's tallies where every part must weigh the same. A tally from below then fits just one key
//! from above, which a table finds.

use std::ops::Range;

use super::ranges::Span;
use super::skeleton::{ABOVE, BELOW};
use super::tallies::Tallies;
use crate::sweep::shards::{Arrivals, Shard};
use crate::sweep::table::{Buckets, Fixed, Table, Width, hash, prefetch, shards_for};

const BLOCK: usize = 256;

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Pairing {
    /// For each side, keys as they are above, each with the number of its tally.
    buckets: [Buckets; 2],
    table: Table,
    shard: Shard,
    keys: Vec<u64>,
    /// For each key in the table, its first tally from above.
    firsts: Vec<u64>,
    pairs: Vec<[usize; 2]>,
}

/// Some tallies of each side of one node.
pub(super) struct Node<'a> {
    pub sides: [&'a Tallies; 2],
    pub own: [Range<usize>; 2],
    /// For each side, the ranges of the open parts.
    pub spans: [&'a [Span]; 2],
    /// What each part must weigh.
    pub weight: i64,
}

impl Node<'_> {
    /// Gives each tally's side, the key above that it is or fits, and its number.
    #[inline(always)]
    fn each_key(&self, words: [impl Width; 2], mut take: impl FnMut(usize, &[u64], usize)) {
        let Self { sides, ref own, spans, weight } = *self;
        let (size, key_bits) = (words[ABOVE].get(), sides[ABOVE].packing.key_bits());
        for (key, tally) in sides[ABOVE].keys(own[ABOVE].clone()).chunks_exact(size).zip(own[ABOVE].clone()) {
            if size == 1 { take(ABOVE, &[key[0] & key_bits], tally) } else { take(ABOVE, key, tally) }
        }
        let mut keys = vec![0; own[BELOW].len().min(BLOCK) * size];
        for first in own[BELOW].clone().step_by(BLOCK) {
            let (block, mut misfits) = (first..own[BELOW].end.min(first + BLOCK), [0; BLOCK]);
            keys.fill(0);
            for (part, (above, below)) in spans[ABOVE].iter().zip(spans[BELOW]).enumerate() {
                let [to, from] = sides.map(|side| side.packing.parts[part]);
                let (sum, most) = (weight - above.least - below.least, above.most - above.least);
                let below = sides[BELOW].keys(block.clone()).chunks_exact(words[BELOW].get());
                for ((key, wanted), misfit) in below.zip(keys.chunks_exact_mut(size)).zip(&mut misfits) {
                    let missing = sum - from.get(key);
                    *misfit |= missing | (most - missing);
                    to.put(wanted, missing);
                }
            }
            for ((key, _), tally) in
                keys.chunks_exact(size).zip(misfits).zip(block).filter(|own| own.0.1 >= 0)
            {
                take(BELOW, key, tally);
            }
        }
    }
}

impl Pairing {
    /// Gives `found` the numbers of each two tallies that match; but where counts fit their keys, it returns
    /// the paths through those instead.
    pub fn node(&mut self, node: &Node, mut found: impl FnMut([usize; 2])) -> u128 {
        let Node { sides, ref own, .. } = *node;
        let is_counting = !sides[ABOVE].small_counts().0.is_empty();
        // The order of the matches decides which samples a seed gives.
        let shards = if is_counting { shards_for(own[ABOVE].len()) } else { 1 };
        self.buckets.iter_mut().for_each(|buckets| buckets.reset_keeping(shards));
        if let [Some(above), Some(below)] = sides.map(|side| side.packing.count)
            && below.mask <= above.mask
        {
            return self.count(node, [above.shift, below.shift]);
        }
        let (words, end) = (sides.map(|side| side.packing.words()), own[ABOVE].end);
        let file = |side: usize, key: &[u64], tally: usize| _ = self.buckets[side].push(key, &[tally as u64]);
        match words {
            [1, 1] => node.each_key([Fixed::<1>; 2], file),
            _ => node.each_key(words, file),
        }
        let (above, key_bits) = (sides[ABOVE], sides[ABOVE].packing.key_bits());
        for shard in 0..shards {
            match words[ABOVE] {
                1 => self.pair(Fixed::<1>, shard),
                words => self.pair(words, shard),
            }
            for pairs in self.pairs.chunks(BLOCK / 4) {
                for (side, (counts, _)) in sides.map(Tallies::small_counts).into_iter().enumerate() {
                    pairs.iter().for_each(|pair| {
                        prefetch(counts.as_ptr().wrapping_add(pair[side] * sides[side].limbs))
                    });
                }
                for &[mut tally, other] in pairs {
                    found([tally, other]);
                    // A count that takes several tallies has them side by side.
                    while key_bits != u64::MAX
                        && tally + 1 < end
                        && (above.keys[tally] ^ above.keys[tally + 1]) & key_bits == 0
                    {
                        tally += 1;
                        found([tally, other]);
                    }
                }
            }
        }
        0
    }

    /// `shifts` are where each side keeps its counts.
    fn count(&mut self, node: &Node, shifts: [u32; 2]) -> u128 {
        let Self { buckets, table, shard, .. } = self;
        node.each_key([Fixed::<1>; 2], |side, key, tally| {
            let count = node.sides[side].keys[tally] >> shifts[side];
            buckets[side].push_at(hash(key), &[key[0] | count << shifts[ABOVE]]);
        });
        let ([above, below], shift, mut paths) = (&*buckets, shifts[ABOVE], 0);
        for (index, below) in
            below.of_shard.iter().enumerate().filter(|own| !above.of_shard[own.0].is_empty())
        {
            shard.add_up_words(shift, Arrivals { tasks: &[above], shard: index }, table);
            for &record in below {
                let number = table.find(Fixed::<1>, &[record & ((1 << shift) - 1)], &shard.states);
                let count = shard.carried[number.unwrap_or(0)] * u64::from(number.is_some());
                paths += u128::from(count) * u128::from(record >> shift);
            }
        }
        paths
    }

    fn pair(&mut self, words: impl Width, shard: usize) {
        let Self { buckets, table, keys, firsts, pairs, .. } = self;
        let [above, below] = buckets.each_ref().map(|own| own.of_shard[shard].chunks_exact(words.get() + 1));
        table.reset(above.len() + 1, words.get(), keys);
        firsts.resize(firsts.len().max(above.len() + 1), 0);
        // Backwards, so that the first tally of a key is written last.
        table.intern_records(words, above.rev(), keys, |record, number| firsts[number] = record[words.get()]);
        pairs.resize(below.len(), [0; 2]);
        let mut count = 0;
        for record in below {
            let number = table.find(words, record, keys);
            pairs[count] = [firsts[number.unwrap_or(0)] as usize, record[words.get()] as usize];
            count += usize::from(number.is_some());
        }
        pairs.truncate(count);
    }
}
