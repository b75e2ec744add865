//! Two ways to hold a level of the cheapest ways to a width: dropping states, and merging them.

use frontis_sdk::Result;

use super::cargo::cheapest::{CARRIED, Price};
use super::levels::Keep;
use super::product::Search;
use super::shards::{Home, Level};
use super::table::hash;
use crate::model::Costs;

/// By how many bits the costs are shifted, so that their sums fit a word. They are rounded down.
pub(crate) fn shift(costs: &Costs) -> u32 {
    let total: u128 = costs.of_item().unwrap_or_default().iter().map(|cost| cost.unsigned_abs()).sum();
    (u128::BITS - total.leading_zeros()).saturating_sub(62)
}

/// The price of each level. A measure that is no plain sum costs nothing here.
pub(crate) fn prices(costs: &Costs, order: &[u32]) -> Vec<Price> {
    let (of_item, shift) = (costs.of_item(), shift(costs));
    order
        .iter()
        .map(|&item| [Some(0), Some(of_item.map_or(0, |costs| (costs[item as usize] >> shift) as i64))])
        .collect()
}

/// A state of a level, ordered by its cost and then at random.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    cost: i64,
    luck: u32,
    shard: u32,
    place: u32,
}

impl Ranked {
    fn all(level: &Level, words: usize, seed: u64) -> Vec<Self> {
        let mut all = Vec::with_capacity(level.len());
        for (own, shard) in level.shards.iter().zip(0..) {
            let states = own.states.chunks_exact(words).zip(own.carried.chunks_exact(CARRIED)).take(own.len);
            all.extend(states.zip(0..).map(|((state, carried), place)| Self {
                cost: carried[0] as i64,
                luck: hash(&[hash(state), seed]) as u32,
                shard,
                place,
            }));
        }
        all.sort_unstable();
        all
    }

    fn state(self, level: &Level, words: usize) -> &[u64] {
        &level.shards[self.shard as usize].states[self.place as usize * words..][..words]
    }

    fn carried(self, level: &Level) -> &[u64] {
        &level.shards[self.shard as usize].carried[self.place as usize * CARRIED..][..CARRIED]
    }

    fn gather(kept: &[Self], level: &Level, words: usize) -> [Vec<u64>; 2] {
        let states = kept.iter().flat_map(|one| one.state(level, words));
        [states.copied().collect(), kept.iter().flat_map(|one| one.carried(level)).copied().collect()]
    }
}

/// Keeps the cheapest states, and beside them the cheapest with each number of set bits. A state with few
/// has few promises left to keep, so it is cheap to complete, and the beam does not die out.
pub(crate) struct Beam {
    width: usize,
    words: usize,
    seed: u64,
    pub has_dropped: bool,
}

impl Beam {
    pub fn new(width: usize, words: usize, seed: u64) -> Self {
        Self { width, words, seed, has_dropped: false }
    }
}

impl Keep for Beam {
    fn thin(&mut self, _: usize, level: &mut Level) -> Result<()> {
        if level.len() <= self.width {
            return Ok(());
        }
        let mut seen = vec![0_usize; 64 * self.words + 1];
        let mut ranked: Vec<(usize, Ranked)> =
            Ranked::all(level, self.words, self.seed).into_iter().enumerate().collect();
        for (rank, one) in &mut ranked[self.width / 2..] {
            let alike = &mut seen
                [one.state(level, self.words).iter().map(|word| word.count_ones() as usize).sum::<usize>()];
            *alike += 1;
            *rank = self.width + *alike;
        }
        ranked.select_nth_unstable(self.width);
        let kept: Vec<Ranked> = ranked[..self.width].iter().map(|&(_, one)| one).collect();
        let [states, carried] = Ranked::gather(&kept, level, self.words);
        (*level, self.has_dropped) = (Level::of(states, self.words, carried), true);
        Ok(())
    }
}

/// Keeps the cheapest states, and merges the others into a few that allow all that they do. So no solution
/// is lost, and the cheapest way to the end is a bound.
pub(crate) struct Merging<'a> {
    pub search: &'a Search<'a>,
    pub width: usize,
    pub has_merged: bool,
}

impl Keep for Merging<'_> {
    fn thin(&mut self, _: usize, level: &mut Level) -> Result<()> {
        if level.len() <= self.width {
            return Ok(());
        }
        let words = self.search.words();
        let mut ranked = Ranked::all(level, words, 0);
        let (kept, rest) = ranked.split_at_mut(self.width / 4);
        // States of one cost that start alike lose the least by being merged.
        rest.sort_by(|a, b| (a.cost, a.state(level, words)).cmp(&(b.cost, b.state(level, words))));
        let [mut states, mut carried] = Ranked::gather(kept, level, words);
        let group = rest.len().div_ceil(self.width - kept.len());
        states.extend(self.search.merge(&Ranked::gather(rest, level, words)[0], group)?);
        rest.chunks(group).for_each(|alike| carried.extend(alike[0].carried(level)));
        (*level, self.has_merged) = (Level::of(states, words, carried), true);
        Ok(())
    }
}
