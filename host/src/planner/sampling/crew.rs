//! The ranks that pool their draws or sweeps for one estimate.
//!
//! Each chooses its method for itself, and draws from a seed of its own. The first reports, and says when it is
//! enough. A rank that has chosen otherwise, or has stopped, goes on answering with nothing until the first
//! has left, so none waits in vain.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use frontis_sdk::Result;

use super::evidence::Seen;
use crate::model::Run;
use crate::model::work::Ranks;

const POINT: &str = "estimating";

pub(super) struct Crew {
    ranks: Arc<Ranks>,
    is_over: AtomicBool,
}

impl Crew {
    pub fn of(run: &Run) -> Self {
        let ranks = run.journal().map_or_else(Ranks::alone, |(workspace, _)| workspace.ranks.clone());
        Self { ranks, is_over: false.into() }
    }

    pub fn is_first(&self) -> bool {
        self.ranks.own == 0
    }

    pub fn size(&self) -> usize {
        self.ranks.count
    }

    /// The first rank's value. All call it before anything else.
    pub fn first_of(&self, value: f64) -> Result<f64> {
        Ok(f64::from_bits(self.ranks.gather("planning", &[value.to_bits()])?[0][0]))
    }

    /// This rank's seed. That of the first is the one given.
    pub fn seed(&self, given: u64) -> u64 {
        given ^ (self.ranks.own as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    /// This rank's share of some draws. None has more than the first.
    pub fn share_of(&self, draws: u64) -> u64 {
        draws.saturating_sub(self.ranks.own as u64).div_ceil(self.ranks.count as u64)
    }

    /// For each rank its numbers, if they are about the same `topic` as these. `None` if the first rank's are not.
    pub fn pool(&self, topic: u64, own: &[u64]) -> Result<Option<Vec<Option<Vec<u64>>>>> {
        if self.is_over.load(Relaxed) {
            return Ok(None);
        }
        let all = self.ranks.gather(POINT, &[&[topic], own].concat())?;
        self.is_over.store(all[0].is_empty(), Relaxed);
        let alike: Vec<_> = all.iter().map(|one| one.strip_prefix(&[topic]).map(<[u64]>::to_vec)).collect();
        if alike.iter().flatten().count() > 1 {
            self.ranks.note_shared_work();
        }
        Ok(alike[0].is_some().then_some(alike))
    }

    /// The first rank's numbers.
    pub fn agree(&self, topic: u64, own: &[u64]) -> Result<Option<Vec<u64>>> {
        Ok(self.pool(topic, own)?.and_then(|mut all| all.swap_remove(0)))
    }

    /// Every rank calls it last, unless it has failed.
    pub fn leave(&self) -> Result<()> {
        while !self.is_over.load(Relaxed) {
            self.is_over.store(self.ranks.gather(POINT, &[])?[0].is_empty(), Relaxed);
        }
        Ok(())
    }
}

pub(super) fn seen_to_words(seen: &Seen) -> impl Iterator<Item = u64> {
    seen.iter().flat_map(|(&thing, &count)| [thing as u64, (thing >> 64) as u64, count])
}

pub(super) fn add_seen(seen: &mut Seen, words: &[u64]) {
    for &[low, high, count] in words.as_chunks().0 {
        *seen.entry(i128::from(low) | i128::from(high) << 64).or_default() += count;
    }
}
