//! Matches a node's tallies where every part must weigh the same. A tally from below then fits just one key
//! from above, which a table finds.

use std::ops::Range;

use super::ranges::Ranges;
use super::skeleton::{ABOVE, BELOW};
use super::tallies::Tallies;
use crate::sweep::table::{Buckets, Fixed, Table, Width, prefetch, shards_for};

const BLOCK: usize = 256;

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Pairing {
    /// For each side, keys as they are above, each with the number of its tally.
    buckets: [Buckets; 2],
    table: Table,
    keys: Vec<u64>,
    /// For each key in the table, its first tally from above.
    firsts: Vec<u64>,
    pairs: Vec<[usize; 2]>,
}

impl Pairing {
    /// Gives `found` the numbers of each two tallies that match. `place` is a level and a node.
    pub fn node(
        &mut self,
        ranges: &Ranges,
        place: (usize, usize),
        sides: [&Tallies; 2],
        own: [Range<usize>; 2],
        mut found: impl FnMut([usize; 2]),
    ) {
        let is_counting = !sides[ABOVE].small_counts().0.is_empty();
        // The order of the matches decides which samples a seed gives.
        let shards = if is_counting { shards_for(own[ABOVE].len()) } else { 1 };
        self.buckets.iter_mut().for_each(|buckets| buckets.reset_keeping(shards));
        let (words, end) = (sides.map(|side| side.packing.words()), own[ABOVE].end);
        match words {
            [1, 1] => self.file([Fixed::<1>; 2], ranges, place, sides, own),
            _ => self.file(words, ranges, place, sides, own),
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
    }

    fn file(
        &mut self,
        words: [impl Width; 2],
        ranges: &Ranges,
        (level, node): (usize, usize),
        sides: [&Tallies; 2],
        own: [Range<usize>; 2],
    ) {
        let (size, key_bits) = (words[ABOVE].get(), sides[ABOVE].packing.key_bits());
        let blocks = |side: usize| {
            let end = own[side].end;
            own[side].clone().step_by(BLOCK).map(move |first| first..end.min(first + BLOCK))
        };
        let (mut keys, numbers) =
            (vec![0; own[ABOVE].len().max(own[BELOW].len()).min(BLOCK) * size], |block: Range<usize>| {
                block.map(|tally| [tally as u64])
            });
        for block in blocks(ABOVE) {
            keys.iter_mut()
                .zip(sides[ABOVE].keys(block.clone()))
                .for_each(|(key, word)| *key = word & key_bits);
            self.buckets[ABOVE].push_each(words[ABOVE], &keys, Fixed::<1>, numbers(block));
        }
        let spans = [ABOVE, BELOW].map(|side| ranges.spans(side, level, node));
        for block in blocks(BELOW) {
            let mut misfits = [0; BLOCK];
            keys.fill(0);
            for (part, (above, below)) in spans[ABOVE].iter().zip(spans[BELOW]).enumerate() {
                let [to, from] = sides.map(|side| side.packing.parts[part]);
                let (sum, most) =
                    (ranges.demanded.least - above.least - below.least, above.most - above.least);
                let pairs = sides[BELOW]
                    .keys(block.clone())
                    .chunks_exact(words[BELOW].get())
                    .zip(keys.chunks_exact_mut(size));
                for ((key, wanted), misfit) in pairs.zip(&mut misfits) {
                    let missing = sum - from.get(key);
                    *misfit |= missing | (most - missing);
                    to.put(wanted, missing);
                }
            }
            for ((key, misfit), tally) in keys.chunks_exact(size).zip(misfits).zip(block) {
                if misfit >= 0 {
                    self.buckets[BELOW].push(key, &[tally as u64]);
                }
            }
        }
    }

    fn pair(&mut self, words: impl Width, shard: usize) {
        let Self { buckets, table, keys, firsts, pairs } = self;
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
