//! From a pile to shards that fit the cache. A pile that does not fit the memory is split first.

use frontis_sdk::Result;

use super::packed;
use super::piles::{Depot, Pile};
use crate::model::Run;
use crate::sweep::table::{Buckets, SHARD_RECORDS, Width, hash, with_width};

/// The most piles that one is split into at once.
const MOST_PARTS: usize = 64;
/// Records with one key cannot be split, so splitting must end somewhere.
const MOST_SPLITS: usize = 5;

/// How to tell records apart, and which stay together.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    /// The first so many words decide where a record goes.
    pub key: usize,
    /// The bits of the first word that count, if that is all the key.
    pub mask: u64,
    /// The words of a record; where they vary, the fewest.
    pub size: usize,
    /// Where they vary: the limbs of a count, and how many counts follow, by the word after the key.
    pub counts: Option<(usize, CountsAfter)>,
}

type CountsAfter = fn(u64) -> usize;

/// One thread's buffers.
#[derive(Default)]
pub(crate) struct Dealer {
    pub shards: Buckets,
    bytes: Vec<u8>,
    words: Vec<u64>,
}

impl Format {
    /// Each round mixes the hash anew, as the records of one pile agree in the rounds before.
    fn deal(self, mut records: &[u64], round: usize, shards: &mut Buckets) {
        let mixer = 0xD6E8_FEB8_6659_FD93_u64.wrapping_pow(round as u32 + 1);
        let Some((limbs, counts)) = self.counts else {
            return with_width!(size = self.size, [2, 3, 4, 5], self.deal_at(size, records, mixer, shards));
        };
        while let Some(record) =
            records.get(self.key).map(|&word| &records[..self.size + limbs * counts(word)])
        {
            shards.push_at(hash(&record[..self.key]).wrapping_mul(mixer), record);
            records = &records[record.len()..];
        }
    }

    #[inline(never)]
    fn deal_at(self, size: impl Width, records: &[u64], mixer: u64, shards: &mut Buckets) {
        for record in records.chunks_exact(size.get()) {
            let hash = if self.key == 1 { hash(&[record[0] & self.mask]) } else { hash(&record[..self.key]) };
            shards.push_at(hash.wrapping_mul(mixer), record);
        }
    }

    /// How many shards merge so many words.
    pub fn shards_for(self, words: usize) -> usize {
        (words / (SHARD_RECORDS * self.size.max(3))).clamp(1, 1 << 11)
    }
}

impl Dealer {
    /// Deals all of a pile to so many shards.
    pub fn load(
        &mut self,
        depot: &Depot,
        pile: &Pile,
        format: Format,
        count: usize,
        run: &Run,
    ) -> Result<()> {
        let Self { shards, bytes, words } = self;
        shards.reset_for(count, pile.words);
        depot.read(pile, bytes, &mut |chunk| {
            format.deal(packed::unpack(chunk, words), MOST_SPLITS, shards);
            run.check()
        })
    }

    /// Into how many to split piles of so many words, after so many splits; 1 if they are to be read as they are.
    pub fn parts_for(words: usize, most: usize, splits: usize) -> usize {
        if words <= most || splits == MOST_SPLITS {
            1
        } else {
            (2 * words).div_ceil(most.max(1)).min(MOST_PARTS)
        }
    }

    pub fn split(
        &mut self,
        depot: &Depot,
        pile: &Pile,
        format: Format,
        [count, splits]: [usize; 2],
        run: &Run,
    ) -> Result<Vec<Pile>> {
        let Self { shards, bytes, words } = self;
        let (mut parts, mut room): (Vec<Pile>, _) =
            ((0..count).map(|_| Pile::default()).collect(), Vec::new());
        let mut hand_over = |shards: &mut Buckets| -> Result<()> {
            for (part, records) in
                parts.iter_mut().zip(&shards.of_shard).filter(|(_, records)| !records.is_empty())
            {
                depot.add(part, records, &mut room)?;
            }
            shards.reset_for(count, depot.most_filed(count));
            Ok(())
        };
        shards.reset_for(count, depot.most_filed(count));
        depot.read(pile, bytes, &mut |chunk| {
            format.deal(packed::unpack(chunk, words), splits, shards);
            if shards.words() > depot.most_filed(count) { hand_over(shards) } else { run.check() }
        })?;
        hand_over(shards).map(|()| parts)
    }

    /// Hands over each shard of a pile. The shards keep equal keys of `formats[0]` together, but where
    /// those are too many for the memory, only those of `formats[1]`.
    pub fn each_shard(
        &mut self,
        depot: &Depot,
        pile: Pile,
        formats: [Format; 2],
        run: &Run,
        take: &mut dyn FnMut(&Buckets, usize) -> Result<()>,
    ) -> Result<()> {
        let mut waiting = vec![(pile, 0)];
        while let Some((pile, splits)) = waiting.pop() {
            match Self::parts_for(pile.words, depot.most_read(), splits) {
                _ if pile.words == 0 => {}
                1 => {
                    let count = formats[0].shards_for(pile.words);
                    self.load(depot, &pile, formats[usize::from(splits > 1)], count, run)?;
                    drop(pile);
                    (0..count).try_for_each(|shard| take(&self.shards, shard))?;
                }
                count => {
                    let parts =
                        self.split(depot, &pile, formats[usize::from(splits > 0)], [count, splits], run)?;
                    waiting.extend(parts.into_iter().map(|part| (part, splits + 1)));
                }
            }
        }
        Ok(())
    }
}
