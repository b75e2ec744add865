//! Matches two piled sides, pile by pile.

use frontis_sdk::Result;

use super::super::meeting::{Pair, count_pairs};
use super::super::skeleton::{ABOVE, BELOW};
use super::level::{Groups, Piled, value_of};
use super::pass::Pass;
use crate::sweep::spill::{Dealer, Pile, Totals};

/// One thread's buffers for each side, with what it has counted.
#[derive(Default)]
pub(super) struct Meeter {
    dealers: [Dealer; 2],
    groups: [Groups; 2],
    pub totals: Totals,
}

/// Two sides of one level, in equally many piles.
pub(super) struct Meeting<'a> {
    pub pass: &'a Pass<'a>,
    pub level: usize,
    pub sides: [&'a Piled; 2],
}

impl Meeting<'_> {
    /// Piles that are too large are split by their nodes. Where one node is too large, the larger side is
    /// split by its keys, and each part meets all of the other.
    pub fn piles(&self, piles: [&Pile; 2], splits: usize, meeter: &mut Meeter) -> Result<()> {
        let (Pass { depot, run, .. }, formats) = (self.pass, self.sides.map(Piled::formats));
        if piles.iter().any(|pile| pile.words == 0) {
            return Ok(());
        }
        let words = piles[ABOVE].words + piles[BELOW].words;
        let count = Dealer::parts_for(words, depot.most_read(), splits);
        let mut split = |side: usize, by: usize, count: usize| {
            meeter.dealers[side].split(depot, piles[side], formats[side][by], [count, splits], run)
        };
        if count > 1 && splits == 0 {
            let (above, below) = (split(ABOVE, 0, count)?, split(BELOW, 0, count)?);
            return above
                .into_iter()
                .zip(below)
                .try_for_each(|(above, below)| self.piles([&above, &below], 1, meeter));
        } else if count > 1 {
            let larger = usize::from(piles[BELOW].words > piles[ABOVE].words);
            let count = Dealer::parts_for(piles[larger].words, depot.most_read(), splits).max(2);
            return split(larger, 1, count)?.into_iter().try_for_each(|part| {
                self.piles(
                    if larger == ABOVE { [&part, piles[BELOW]] } else { [piles[ABOVE], &part] },
                    splits + 1,
                    meeter,
                )
            });
        }
        let Meeter { dealers, groups, totals } = meeter;
        let shards = formats[ABOVE][0].shards_for(words);
        for side in [ABOVE, BELOW] {
            dealers[side].load(depot, piles[side], formats[side][0], shards, run)?;
        }
        for shard in 0..shards {
            for side in [ABOVE, BELOW] {
                groups[side].merge(self.sides[side], &dealers[side].shards.of_shard[shard]);
            }
            self.shard(groups, totals)?;
        }
        Ok(())
    }

    fn shard(&self, [above, below]: &[Groups; 2], totals: &mut Totals) -> Result<()> {
        let (mut pairs, mut others) = (Vec::new(), below.nodes().peekable());
        for (node, own) in above.nodes() {
            while others.next_if(|other| other.0 < node).is_some() {}
            let Some((_, other)) = others.next_if(|other| other.0 == node) else { continue };
            for (own, other) in own.flat_map(|own| other.clone().map(move |other| (own, other))) {
                let value = i64::from(value_of(above.heads[own])) + i64::from(value_of(below.heads[other]));
                pairs.push(Pair {
                    node,
                    tallies: [above.tallies.of_node(own), below.tallies.of_node(other)],
                    value,
                });
            }
        }
        let Pass { ranges, run, .. } = self.pass;
        count_pairs(ranges, self.level, [&above.tallies, &below.tallies], pairs, totals, run)
    }
}
