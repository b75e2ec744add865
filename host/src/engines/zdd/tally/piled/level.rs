//! One side's tallies as records in piles.
//!
//! A record is a head, a key and a count. The head has the node in its low half, which alone chooses the
//! pile, and in its high half the value that the path has summed so far.

use std::ops::Range;
use std::sync::Arc;

use frontis_sdk::Result;

use super::super::packing::Packing;
use super::super::tallies::Tallies;
use crate::model::Run;
use crate::sweep::spill::{Dealer, Depot, Format, Piles};
use crate::sweep::table::{Buckets, Table, Width, add_limbs, hash, with_width};

pub(super) struct Piled {
    pub piles: Arc<Piles>,
    pub packing: Packing,
    /// The limbs of a count in a record, and those within which all counts add up.
    pub limbs: [usize; 2],
    /// About how many tallies all ranks have.
    pub len: usize,
}

pub(super) fn head(node: usize, value: i32) -> u64 {
    u64::from(value as u32) << 32 | node as u64
}

pub(super) fn node_of(head: u64) -> usize {
    head as u32 as usize
}

pub(super) fn value_of(head: u64) -> i32 {
    (head >> 32) as i32
}

pub(super) fn bucket_of(buckets: &mut Buckets, node: usize) -> &mut Vec<u64> {
    let pile = buckets.shard_of(hash(&[node as u64]));
    &mut buckets.of_shard[pile]
}

impl Piled {
    /// One that keeps a node's tallies together, and one that does so only for equal tallies.
    pub fn formats(&self) -> [Format; 2] {
        let (key, size) = (1 + self.packing.words(), 1 + self.packing.words() + self.limbs[0]);
        [
            Format { key: 1, mask: u32::MAX.into(), size, counts: None },
            Format { key, mask: u64::MAX, size, counts: None },
        ]
    }

    /// Empties a pile, and hands over its tallies, a shard at a time.
    pub fn each_shard(
        &self,
        depot: &Depot,
        pile: usize,
        (dealer, groups): &mut (Dealer, Groups),
        run: &Run,
        take: &mut dyn FnMut(&Groups) -> Result<()>,
    ) -> Result<()> {
        dealer.each_shard(depot, self.piles.take(pile), self.formats(), run, &mut |buckets, shard| {
            groups.merge(self, &buckets.of_shard[shard]);
            take(groups)
        })
    }
}

/// The merged tallies of one shard. What `tallies` calls a node is a group here: all with one head.
#[derive(Default)]
pub(super) struct Groups {
    /// By their nodes.
    pub heads: Vec<u64>,
    pub tallies: Tallies,
    /// Records that follow each other with one head: that head with its halves swapped, and where they are.
    runs: Vec<(u64, Range<usize>)>,
    table: Table,
    distinct: Vec<u64>,
}

impl Groups {
    pub fn merge(&mut self, level: &Piled, records: &[u64]) {
        self.tallies.packing.clone_from(&level.packing);
        match level.limbs {
            [1, 1] => with_width!(words = level.packing.words(), [1, 2], {
                self.merge_at(words, [crate::sweep::table::Fixed::<1>; 2], records)
            }),
            limbs => self.merge_at(level.packing.words(), limbs, records),
        }
    }

    fn merge_at(&mut self, words: impl Width, [limbs, sum_limbs]: [impl Width; 2], records: &[u64]) {
        let Self {
            heads,
            tallies: Tallies { ends, keys, counts, limbs: own_limbs, .. },
            runs,
            table,
            distinct,
        } = self;
        let size = 1 + words.get() + limbs.get();
        runs.clear();
        for (record, start) in records.chunks_exact(size).zip((0..).step_by(size)) {
            match runs.last_mut() {
                Some((head, run)) if *head == record[0].rotate_left(32) => run.end += size,
                _ => runs.push((record[0].rotate_left(32), start..start + size)),
            }
        }
        runs.sort_unstable_by_key(|run| run.0);
        *own_limbs = sum_limbs.get();
        heads.clear();
        ends.clear();
        keys.clear();
        counts.clear();
        counts.resize(records.len() / size * sum_limbs.get(), 0);
        let mut first = 0;
        for runs in runs.chunk_by(|a, b| a.0 == b.0) {
            table.reset(runs.iter().map(|run| run.1.len()).sum::<usize>() / size, words.get(), distinct);
            for run in runs {
                for record in records[run.1.clone()].chunks_exact(size) {
                    let number = first + table.intern(words, &record[1..], distinct);
                    add_limbs(
                        &mut counts[number * sum_limbs.get()..][..sum_limbs.get()],
                        &record[1 + words.get()..size],
                    );
                }
            }
            keys.extend_from_slice(&distinct[..table.len() * words.get()]);
            first += table.len();
            heads.push(runs[0].0.rotate_left(32));
            ends.push(first as u32);
        }
    }

    /// Each node with its groups.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.heads.chunk_by(|&a, &b| node_of(a) == node_of(b)).scan(0, |end, heads| {
            *end += heads.len();
            Some((node_of(heads[0]), *end - heads.len()..*end))
        })
    }
}

/// Records on their way to piles.
pub(super) struct Outbox {
    pub buckets: Buckets,
    words: usize,
    most_words: usize,
}

/// Takes the records of each pile.
pub(super) type Taker<'a> = dyn FnMut(&[Vec<u64>]) -> Result<()> + 'a;

impl Outbox {
    pub fn new(depot: &Depot, piles: usize) -> Self {
        let mut buckets = Buckets::default();
        buckets.reset(piles);
        Self { buckets, words: 0, most_words: depot.most_filed(piles) }
    }

    /// Call it after adding so many words to the buckets.
    #[inline(always)]
    pub fn added(&mut self, words: usize, take: &mut Taker) -> Result<()> {
        self.words += words;
        if self.words > self.most_words { self.flush(take) } else { Ok(()) }
    }

    pub fn flush(&mut self, take: &mut Taker) -> Result<()> {
        take(&self.buckets.of_shard)?;
        self.buckets.reset_for(self.buckets.of_shard.len(), self.most_words);
        self.words = 0;
        Ok(())
    }

    /// Files tallies as they are. Without `heads`, their groups are the nodes of a level.
    pub fn copy(&mut self, tallies: &Tallies, heads: Option<&[u64]>, take: &mut Taker) -> Result<()> {
        for group in 0..tallies.nodes() {
            let head = heads.map_or(head(group, 0), |heads| heads[group]);
            for tally in tallies.of_node(group) {
                let bucket = bucket_of(&mut self.buckets, node_of(head));
                bucket.push(head);
                let key = tallies.keys(tally..tally + 1);
                bucket.push(key[0] & tallies.packing.key_bits());
                key[1..].iter().copied().chain(tallies.count(tally)).for_each(|word| bucket.push(word));
                self.added(1 + tallies.packing.words() + tallies.limbs, take)?;
            }
        }
        Ok(())
    }
}
