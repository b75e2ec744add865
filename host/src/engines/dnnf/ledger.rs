//! What is kept of the pairs that make each state: how many sets they stand for, or the pairs themselves.

use num_bigint::BigUint;

use super::rules::Pair;
use crate::sweep::table::big_from_limbs;

/// One entry for each row of a node.
pub(super) trait Ledger: Send + Sync + Sized {
    /// Rows that stand for one set each.
    fn ones(rows: usize) -> Self;
    /// No rows yet, for a node with these children.
    fn above(children: [&Self; 2]) -> Self;
    /// Notes that each pair makes the row at its place in `made`. There are `rows` rows by now.
    fn record(&mut self, rows: usize, made: &[u32], pairs: &[Pair], children: [&Self; 2]);
    /// The rows of the shards, one after the other.
    fn concatenate(shards: Vec<Self>) -> Self;
    fn bytes(&self) -> usize;
}

/// Keeps nothing, for a trial that only measures sizes.
impl Ledger for () {
    fn ones(_: usize) {}
    fn above(_: [&Self; 2]) {}
    fn record(&mut self, _: usize, _: &[u32], _: &[Pair], _: [&Self; 2]) {}
    fn concatenate(_: Vec<Self>) {}
    fn bytes(&self) -> usize {
        0
    }
}

/// The number of sets of each row, in equally many limbs, lowest first.
pub(super) struct Counts {
    width: usize,
    limbs: Vec<u64>,
}

impl Counts {
    #[inline(always)]
    fn limbs_of(&self, row: u32) -> &[u64] {
        &self.limbs[row as usize * self.width..][..self.width]
    }

    pub fn of(&self, row: usize) -> BigUint {
        big_from_limbs(self.limbs_of(row as u32))
    }
}

/// `sum` must have room for the result.
#[inline(always)]
fn add_product(sum: &mut [u64], short: &[u64], long: &[u64]) {
    for (shift, &factor) in short.iter().enumerate() {
        let (low, high) = sum[shift..].split_at_mut(long.len());
        let mut carry = 0;
        for (limb, &other) in low.iter_mut().zip(long) {
            (*limb, carry) = factor.carrying_mul_add(other, *limb, carry);
        }
        for limb in high {
            let (total, overflowed) = limb.overflowing_add(carry);
            (*limb, carry) = (total, overflowed.into());
        }
    }
}

impl Ledger for Counts {
    fn ones(rows: usize) -> Self {
        Self { width: 1, limbs: vec![1; rows] }
    }

    /// The extra limb holds the carries of up to 2^64 additions.
    fn above([left, right]: [&Self; 2]) -> Self {
        Self { width: left.width + right.width + 1, limbs: Vec::new() }
    }

    fn record(&mut self, rows: usize, made: &[u32], pairs: &[Pair], [left, right]: [&Self; 2]) {
        self.limbs.resize(rows * self.width, 0);
        if (left.width, right.width) == (1, 1) {
            let sums = self.limbs.as_chunks_mut::<3>().0;
            for (&row, &[a, b]) in made.iter().zip(pairs) {
                add_product(&mut sums[row as usize], &[left.limbs[a as usize]], &[right.limbs[b as usize]]);
            }
            return;
        }
        for (&row, &[a, b]) in made.iter().zip(pairs) {
            let (sum, a, b) = (
                &mut self.limbs[row as usize * self.width..][..self.width],
                left.limbs_of(a),
                right.limbs_of(b),
            );
            if a.len() <= b.len() { add_product(sum, a, b) } else { add_product(sum, b, a) }
        }
    }

    /// Drops the limbs that no row uses.
    fn concatenate(shards: Vec<Self>) -> Self {
        let counts = || shards.iter().flat_map(|shard| shard.limbs.chunks_exact(shard.width));
        let width = counts().fold(1, |width, count| {
            count[width..].iter().rposition(|&limb| limb != 0).map_or(width, |highest| width + highest + 1)
        });
        let mut limbs =
            Vec::with_capacity(shards.iter().map(|shard| shard.limbs.len() / shard.width * width).sum());
        counts()
            .for_each(|count| if width == 1 { limbs.push(count[0]) } else { limbs.extend(&count[..width]) });
        Self { width, limbs }
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.limbs[..])
    }
}

/// Every pair, with the row that it makes.
#[derive(Default)]
pub(super) struct Origins {
    pub rows: usize,
    pub made: Vec<(u32, Pair)>,
}

impl Ledger for Origins {
    fn ones(rows: usize) -> Self {
        Self { rows, made: Vec::new() }
    }

    fn above(_: [&Self; 2]) -> Self {
        Self::default()
    }

    fn record(&mut self, rows: usize, made: &[u32], pairs: &[Pair], _: [&Self; 2]) {
        self.rows = rows;
        self.made.extend(made.iter().copied().zip(pairs.iter().copied()));
    }

    fn concatenate(shards: Vec<Self>) -> Self {
        let mut all =
            Self { rows: 0, made: Vec::with_capacity(shards.iter().map(|shard| shard.made.len()).sum()) };
        for shard in shards {
            all.made.extend(shard.made.iter().map(|&(row, pair)| (all.rows as u32 + row, pair)));
            all.rows += shard.rows;
        }
        all
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.made[..])
    }
}
