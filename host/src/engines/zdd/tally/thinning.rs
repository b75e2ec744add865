//! A count from a weighted sample of each level's tallies. The two sides are sampled independently, so the
//! sum over their matches has no bias. Matching pairs finds solutions that no one-way sweep would hit.

use std::sync::Mutex;

use frontis_sdk::Result;
use num_bigint::BigUint;
use rand_chacha::ChaCha12Rng;

use super::advance::Spare;
use super::bounds::Bound;
use super::meeting;
use super::ranges::Ranges;
use super::skeleton::{ABOVE, BELOW, Skeleton};
use super::sweeps::Sweeps;
use super::tallies::{Goal, Tallies};
use crate::model::{Run, fraction};
use crate::sweep::weighted::threshold;

/// A kept tally stands for at most this many.
const GREATEST_FACTOR: f64 = 1e9;

pub(crate) struct Thinned<'a> {
    skeleton: &'a Skeleton,
    bound: &'a Bound,
    /// Each sweep borrows one, and makes it if none is free.
    spare: Mutex<Vec<Ranges<'a>>>,
}

impl<'a> Thinned<'a> {
    pub fn new(skeleton: &'a Skeleton, bound: &'a Bound) -> Self {
        Self { skeleton, bound, spare: Mutex::default() }
    }

    /// The estimate of one sweep that keeps about `width` tallies of each level.
    pub fn sweep(&self, width: usize, random: &mut ChaCha12Rng, run: &Run) -> Result<BigUint> {
        let (run, spare) = (&run.within(u64::MAX), self.spare.lock().ok().and_then(|mut spare| spare.pop()));
        let made = || Ranges::new(self.skeleton, self.bound, None, run);
        let Some(ranges) = spare.map_or_else(made, |spare| Ok(Some(spare)))? else {
            return Ok(BigUint::ZERO);
        };
        let mut levels = [0, self.skeleton.stages.len()];
        let mut sides = [ABOVE, BELOW].map(|side| Tallies::first(&ranges, side, levels[side], Goal::Count));
        // About how many tallies each side would have in all. The smaller one moves, as in an exact sweep.
        let (mut sizes, mut lists) = ([1.0; 2], Spare::with_counts_apart());
        while levels[ABOVE] < levels[BELOW] {
            let side = if sizes[ABOVE] <= sizes[BELOW] { ABOVE } else { BELOW };
            levels[side] = if side == ABOVE { levels[side] + 1 } else { levels[side] - 1 };
            let before = sides[side].len().max(1);
            sides[side].advance(&ranges, side, levels[side], Goal::Count, &mut lists, run)?;
            sizes[side] *= sides[side].len() as f64 / before as f64;
            if sides[side].len() > width {
                sides[side].thin(width, random);
            }
        }
        let sweeps =
            Sweeps { ranges: &ranges, level: levels[ABOVE], sides, traces: Default::default(), work: 0 };
        let count = meeting::count(&sweeps, run)?;
        if let Ok(mut spare) = self.spare.lock() {
            spare.push(ranges);
        }
        Ok(count)
    }
}

impl Tallies {
    /// Keeps each tally with a chance of one over some integer, and multiplies its count by that.
    fn thin(&mut self, width: usize, random: &mut ChaCha12Rng) {
        let (limbs, words) = (self.limbs, self.packing.words());
        let leading = |count: &[u64]| {
            count.iter().rev().take(3).fold(0.0, |high, &limb| high * 2_f64.powi(64) + limb as f64)
        };
        let priorities: Vec<f64> = self.counts.chunks_exact(limbs).take(self.len()).map(leading).collect();
        let threshold = threshold(priorities.iter().copied(), width);
        let (mut due, mut first, mut kept, mut counts) = (fraction(random), 0, 0, Vec::new());
        for end in &mut self.ends {
            let own = std::mem::replace(&mut first, *end as usize)..*end as usize;
            for (tally, priority) in own.clone().zip(&priorities[own]) {
                let factor = ((threshold / priority + 0.5).min(GREATEST_FACTOR) as u64).max(1);
                due += 1.0 / factor as f64;
                if due >= 1.0 {
                    due -= 1.0;
                    self.keys.copy_within(tally * words..(tally + 1) * words, kept * words);
                    let mut carry = 0;
                    for &limb in self.counts[tally * limbs..][..limbs].iter().chain(&[0]) {
                        carry = (carry >> 64) + u128::from(limb) * u128::from(factor);
                        counts.push(carry as u64);
                    }
                    kept += 1;
                }
            }
            *end = kept as u32;
        }
        self.keys.truncate(kept * words);
        // All counts must add up within their limbs.
        let top = |count: &[u64]| (u128::from(count[limbs]) << 64) + u128::from(count[limbs - 1]) + 1;
        self.limbs += usize::from(counts.chunks_exact(limbs + 1).map(top).sum::<u128>() >> 64 > 0);
        self.counts.clear();
        counts.chunks_exact(limbs + 1).for_each(|count| self.counts.extend(&count[..self.limbs]));
    }
}
