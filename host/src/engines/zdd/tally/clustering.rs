//! Replaces a node's tallies with few that are at least as cheap and as safe.

use super::packing::{Field, Packing};
use super::tallies::Piece;

/// The costs that a budget leaves at a node fall into at most so many classes, which are kept apart.
const COST_CLASSES: i128 = 16;

pub(super) struct Clustering<'a> {
    pub packing: &'a Packing,
    pub open_parts: usize,
    pub heavier_is_safer: bool,
    pub keys: &'a [u64],
    pub costs: &'a [(i128, u32)],
}

impl Clustering<'_> {
    /// `tallies` are in the order of their costs, of which none is over `most_cost`.
    pub fn merge(&self, tallies: &mut [u32], most_cost: i128, depth: u32, piece: &mut Piece) {
        let cost = |tally: u32| self.costs[tally as usize].0;
        let grain = (most_cost - cost(tallies[0])) / COST_CLASSES + 1;
        let mut rest = tallies;
        while let Some(&first) = rest.first() {
            let size = rest.partition_point(|&tally| cost(tally) < cost(first) + grain);
            self.halve(rest.split_off_mut(..size).unwrap_or_default(), depth, piece);
        }
    }

    fn key(&self, tally: u32) -> &[u64] {
        &self.keys[tally as usize * self.packing.words()..][..self.packing.words()]
    }

    fn extremes(&self, tallies: &[u32], field: Field) -> [i64; 2] {
        let weights = tallies.iter().map(|&tally| field.get(self.key(tally)));
        weights.fold([i64::MAX, 0], |[least, most], weight| [least.min(weight), most.max(weight)])
    }

    /// Splits across the part whose weights differ most.
    fn halve(&self, tallies: &mut [u32], depth: u32, piece: &mut Piece) {
        if tallies.len() <= 1 << depth {
            for &tally in &*tallies {
                piece.keys.extend_from_slice(self.key(tally));
                piece.costs.push(self.costs[tally as usize].0);
            }
            return;
        }
        let fields = self.packing.parts[..self.open_parts].iter();
        let ranges = fields.map(|&field| (field, self.extremes(tallies, field)));
        if depth > 0
            && let Some((field, [least, most])) = ranges.clone().max_by_key(|(_, [least, most])| most - least)
        {
            let is_heavy = |&tally: &u32| field.get(self.key(tally)) > least + (most - least) / 2;
            tallies.sort_unstable_by_key(is_heavy);
            let (light, heavy) = tallies.split_at_mut(tallies.partition_point(|tally| !is_heavy(tally)));
            return [light, heavy].into_iter().for_each(|half| self.halve(half, depth - 1, piece));
        }
        let start = piece.keys.len();
        piece.keys.resize(start + self.packing.words(), 0);
        for (field, ends) in ranges {
            field.put(&mut piece.keys[start..], ends[usize::from(self.heavier_is_safer)]);
        }
        piece.costs.extend(tallies.iter().map(|&tally| self.costs[tally as usize].0).min());
    }
}
