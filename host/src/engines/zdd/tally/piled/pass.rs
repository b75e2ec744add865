//! What all steps of one pass share.

use std::sync::Arc;

use frontis_sdk::Result;

use super::super::packing::Packing;
use super::super::ranges::Ranges;
use super::super::tallies::Tallies;
use super::level::{Outbox, Piled, Taker};
use crate::model::Run;
use crate::sweep::spill::Depot;

pub(super) struct Pass<'a> {
    pub ranges: Ranges<'a>,
    /// What each item adds to a path's value. No sum of them leaves an `i32`.
    pub of_item: Option<&'a [i128]>,
    pub depot: Arc<Depot>,
    pub run: &'a Run,
}

pub(super) enum Side {
    /// The same on every rank.
    Held(Tallies),
    Piled(Piled),
}

impl Side {
    pub fn len(&self) -> usize {
        match self {
            Self::Held(tallies) => tallies.len(),
            Self::Piled(piled) => piled.len,
        }
    }

    /// About the words of its records, on all ranks.
    pub fn words(&self) -> usize {
        self.len()
            * match self {
                Self::Held(tallies) => 1 + tallies.packing.words() + tallies.limbs,
                Self::Piled(piled) => piled.formats()[0].size,
            }
    }
}

impl Pass<'_> {
    /// How many piles a side has, or would have.
    pub fn pile_count(&self, side: &Side) -> usize {
        match side {
            Side::Held(_) => self.depot.piles_for(side.words()),
            Side::Piled(piled) => piled.piles.count(),
        }
    }

    /// Gives this rank's share of held tallies as the records of so many piles.
    pub fn copy(&self, tallies: &Tallies, count: usize, take: &mut Taker) -> Result<()> {
        let (mut outbox, take): (_, &mut Taker) =
            (Outbox::new(&self.depot, count), &mut |buckets| self.run.check().and_then(|()| take(buckets)));
        if self.depot.ranks.own == 0 {
            outbox.copy(tallies, None, take)?;
        }
        outbox.flush(take)
    }

    /// A side in so many piles. All ranks call it together.
    pub fn pile_up(&self, side: Side, count: usize) -> Result<Piled> {
        let len = side.len();
        let side = match side {
            Side::Piled(piled) if piled.piles.count() == count => return Ok(piled),
            other => other,
        };
        let piles = self.depot.open(count)?;
        let take: &mut Taker = &mut |buckets| piles.file(buckets);
        let (packing, limbs) = match side {
            Side::Held(tallies) => self
                .copy(&tallies, count, take)
                .map(|()| (Packing { count: None, ..tallies.packing }, tallies.limbs))?,
            Side::Piled(piled) => {
                let (mut outbox, mut reader) = (Outbox::new(&self.depot, count), Default::default());
                for pile in 0..piled.piles.count() {
                    piled.each_shard(&self.depot, pile, &mut reader, self.run, &mut |groups| {
                        outbox.copy(&groups.tallies, Some(&groups.heads), take)
                    })?;
                }
                outbox.flush(take).map(|()| (piled.packing, piled.limbs[1]))?
            }
        };
        self.depot.ranks.gather("piled", &[])?;
        Ok(Piled { piles, packing, limbs: [limbs; 2], len })
    }
}
