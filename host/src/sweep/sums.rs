//! Counting the paths through layers from the last one up, in as many limbs as each level needs.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::table::{Width, add_limbs, big_from_limbs, shares_of, with_width};

/// Consecutive states of a level.
pub(super) trait Parents: Sync {
    fn len(&self) -> usize;

    /// Tells `adder` the children of each state.
    fn add_up(&self, adder: &mut Adder<impl Width, impl Width>);
}

/// For each state of the level reached so far, its number of solutions; then one more count of 0.
pub(super) struct Sums {
    counts: Vec<u64>,
    spare: Vec<u64>,
    limbs: usize,
    /// No count has a bit in its top limb that this lacks.
    top_bits: u64,
}

impl Sums {
    pub fn new(accepted: &[bool]) -> Self {
        let counts = accepted.iter().map(|&accepted| accepted.into()).chain([0]).collect();
        Self { counts, spare: Vec::new(), limbs: 1, top_bits: 1 }
    }

    /// Moves up to a level in which no state has more than `most_arcs`.
    pub fn climb(&mut self, level: &[impl Parents], most_arcs: u32) {
        let Self { counts, spare, limbs, top_bits } = self;
        let longer =
            *limbs + usize::from((u128::from(*top_bits) + 1) * u128::from(most_arcs) > u64::MAX.into());
        let used = level.iter().map(Parents::len).sum::<usize>() * longer;
        spare.resize(used + longer, 0);
        spare[used..].fill(0);
        let shares = shares_of(spare, level.iter().map(|parents| parents.len() * longer));
        let add_share = |(parents, sums)| match longer > *limbs {
            true => add_up(parents, *limbs, counts, longer, sums),
            false => with_width!(limbs = *limbs, [1, 2, 3], add_up(parents, limbs, counts, limbs, sums)),
        };
        *top_bits = level.par_iter().zip(shares).map(add_share).reduce(|| 0, |a, b| a | b);
        *limbs = longer;
        std::mem::swap(counts, spare);
    }

    /// The count of the first state.
    pub fn total(&self) -> BigUint {
        big_from_limbs(&self.counts[..self.limbs])
    }
}

/// Returns the bits that occur in the sums' top limbs.
#[inline(never)]
fn add_up(
    parents: &impl Parents,
    limbs: impl Width,
    below: &[u64],
    sum_limbs: impl Width,
    sums: &mut [u64],
) -> u64 {
    let mut adder = Adder { limbs, below, sum_limbs, sums, top_bits: 0 };
    parents.add_up(&mut adder);
    adder.top_bits
}

/// Sets the counts of some states, named by their place, to the sums of their children's.
pub(super) struct Adder<'a, Limbs, SumLimbs> {
    limbs: Limbs,
    below: &'a [u64],
    sum_limbs: SumLimbs,
    sums: &'a mut [u64],
    top_bits: u64,
}

impl<Limbs: Width, SumLimbs: Width> Adder<'_, Limbs, SumLimbs> {
    /// A child that counts 0.
    pub fn none(&self) -> usize {
        self.below.len() / self.limbs.get() - 1
    }

    #[inline(always)]
    pub fn sum(&mut self, place: usize, children: impl IntoIterator<Item = usize>) {
        let (limbs, sum_limbs) = (self.limbs.get(), self.sum_limbs.get());
        let sum = &mut self.sums[place * sum_limbs..][..sum_limbs];
        sum.fill(0);
        for child in children {
            add_limbs(sum, &self.below[child * limbs..][..limbs]);
        }
        self.top_bits |= sum[sum_limbs - 1];
    }
}
