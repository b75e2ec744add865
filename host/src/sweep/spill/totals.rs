//! What a pass counts, in a form that ranks can add up and a checkpoint can hold.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use frontis_sdk::Result;
use num_bigint::BigUint;

use crate::model::work::{Journal, Ranks, Resumed, Start};
use crate::sweep::table::big_from_limbs;

/// The number of solutions at each value. A plain count has only the value 0.
#[derive(Default)]
pub(crate) struct Totals(pub BTreeMap<i64, BigUint>);

/// The key of a pass, from all that decides its states.
pub(crate) fn key_of(traits: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    traits.hash(&mut hasher);
    hasher.finish()
}

/// The limbs that hold a sum of counts, given about that sum in units of the top one of their `limbs`.
pub(crate) fn limbs_for(limbs: usize, top_limbs: f64) -> usize {
    // The factor of two covers the rounding.
    limbs + (1..).take_while(|more| 2.0 * top_limbs >= 2_f64.powi(64 * more)).count()
}

impl Totals {
    /// The result of one pass of a journal. `work` gives the totals of all ranks.
    pub fn of_pass(
        journal: &Journal,
        key: u64,
        work: impl FnOnce(Option<Resumed>) -> Result<Self>,
    ) -> Result<Self> {
        let totals = match journal.begin(key)? {
            Start::Beginning => work(None)?,
            Start::Checkpoint(resumed) => work(Some(resumed))?,
            Start::Done(words) => Self::default().with(&words),
        };
        journal.end(totals.words());
        Ok(totals)
    }

    pub fn add(&mut self, value: i64, limbs: &[u64]) {
        if limbs.iter().any(|&limb| limb != 0) {
            *self.0.entry(value).or_default() += big_from_limbs(limbs);
        }
    }

    pub fn sum(&self) -> BigUint {
        self.0.values().sum()
    }

    pub fn words(&self) -> Vec<u64> {
        let mut words = Vec::new();
        for (&value, count) in &self.0 {
            words.extend([value as u64, count.iter_u64_digits().len() as u64]);
            words.extend(count.iter_u64_digits());
        }
        words
    }

    /// Adds the [`words`](Self::words) of others.
    pub fn with(mut self, mut words: &[u64]) -> Self {
        while let [value, len, rest @ ..] = words {
            let (limbs, rest) = rest.split_at(*len as usize);
            self.add(*value as i64, limbs);
            words = rest;
        }
        self
    }

    /// The sum of each rank's own.
    pub fn of_all(&self, ranks: &Ranks) -> Result<Self> {
        Ok(Self::default().with(&ranks.gather("totals", &self.words())?.concat()))
    }
}
