//! Counting the paths through layers from the last one up, in as many limbs as each level needs.
//!
//! On a long and narrow graph a count has far more limbs than a level has states. A state then carries only
//! how often it reaches each state of some level below, and the long counts are worked out now and then.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::table::{Width, add_limbs, big_from_limbs, shares_of, with_width};

/// A level becomes the base if it has at most so many states, and so many limbs for each of them.
const MOST_BASE_STATES: usize = 64;
const LEAST_LIMBS_PER_STATE: usize = if cfg!(test) { 0 } else { 2 };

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
    /// The counts of a level below, with their limbs. Each limb of `counts` is then a factor for one of them,
    /// and every limb is a top one.
    base: Option<(Vec<u64>, usize)>,
}

impl Sums {
    pub fn new(accepted: &[bool]) -> Self {
        let counts = accepted.iter().map(|&accepted| accepted.into()).chain([0]).collect();
        Self { counts, spare: Vec::new(), limbs: 1, top_bits: 1, base: None }
    }

    /// Moves up to a level in which no state has more than `most_arcs`.
    pub fn climb(&mut self, level: &[impl Parents], most_arcs: u32) {
        let may_overflow =
            |top_bits: u64| (u128::from(top_bits) + 1) * u128::from(most_arcs) > u64::MAX.into();
        if may_overflow(self.top_bits) {
            self.multiply_out();
        }
        let states = self.counts.len() / self.limbs - 1;
        let is_narrow =
            (1..=MOST_BASE_STATES).contains(&states) && self.limbs >= LEAST_LIMBS_PER_STATE * states;
        if self.base.is_none() && is_narrow {
            let each_once =
                (0..=states).flat_map(|own| (0..states).map(move |other| u64::from(own == other)));
            self.base = Some((std::mem::replace(&mut self.counts, each_once.collect()), self.limbs));
            (self.limbs, self.top_bits) = (states, 1);
        }
        let Self { counts, spare, limbs, top_bits, base } = self;
        let longer = *limbs + usize::from(may_overflow(*top_bits));
        let used = level.iter().map(Parents::len).sum::<usize>() * longer;
        spare.resize(used + longer, 0);
        spare[used..].fill(0);
        let shares = shares_of(spare, level.iter().map(|parents| parents.len() * longer));
        let add_share = |(parents, sums)| match longer > *limbs {
            true => add_up(parents, *limbs, counts, longer, sums),
            false => with_width!(limbs = *limbs, [1, 2, 3], add_up(parents, limbs, counts, limbs, sums)),
        };
        *top_bits = level.par_iter().zip(shares).map(add_share).reduce(|| 0, |a, b| a | b);
        if base.is_some() {
            *top_bits = spare.iter().fold(0, |bits, factor| bits | factor);
        }
        *limbs = longer;
        std::mem::swap(counts, spare);
    }

    /// Turns factors into counts.
    fn multiply_out(&mut self) {
        let Some((base, limbs)) = self.base.take() else { return };
        let mut sums = vec![0; self.counts.len() / self.limbs * (limbs + 2)];
        for (sum, factors) in sums.chunks_exact_mut(limbs + 2).zip(self.counts.chunks_exact(self.limbs)) {
            for (count, &factor) in base.chunks_exact(limbs).zip(factors).filter(|&(_, &factor)| factor > 0) {
                let mut carry = 0;
                for (limb, &term) in sum.iter_mut().zip(count) {
                    (*limb, carry) = term.carrying_mul_add(factor, *limb, carry);
                }
                add_limbs(&mut sum[limbs..], &[carry]);
            }
        }
        let sums = sums.chunks_exact(limbs + 2);
        let top = sums.clone().filter_map(|sum| sum.iter().rposition(|&limb| limb > 0)).max().unwrap_or(0);
        (self.limbs, self.top_bits) = (top + 1, sums.clone().fold(0, |bits, sum| bits | sum[top]));
        self.counts.clear();
        sums.for_each(|sum| self.counts.extend_from_slice(&sum[..=top]));
    }

    /// The count of the first state.
    pub fn total(mut self) -> BigUint {
        self.multiply_out();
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
