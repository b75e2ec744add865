//! What one arc does to one tally: add, test against the bounds, and saturate.

use super::packing::{Field, Packing};
use super::ranges::{CLOSED, Gain, Ranges, Span};
use crate::engines::zdd::search::table::Width;

/// An open part of the node that the arc leads to.
#[derive(Clone, Copy, Default)]
struct Open {
    source: Field,
    /// What turns the source field into the part's weight after the arc.
    offset: i64,
    /// The weights that can still land within the bounds.
    viable: Span,
    /// The weights that cannot miss them. All are stored as `saturated`.
    safe: Span,
    saturated: i64,
    /// What the other side can add.
    rest: Span,
    target: Field,
    /// The weight that a target field of 0 stands for.
    base: i64,
}

/// The exact ratio of the heaviest part to the lightest, with the fields that remember those.
#[derive(Clone, Copy)]
struct Ratio {
    above: i128,
    below: i128,
    source: [Field; 2],
    target: [Field; 2],
}

#[derive(Default)]
pub(super) struct Transfer {
    open: Vec<Open>,
    /// For each part that ends on the arc, its source field and offset.
    ending: Vec<(Field, i64)>,
    demanded: Span,
    implied: Span,
    /// What the other side has for the open parts, once its own parts are served.
    supply: Span,
    ratio: Option<Ratio>,
}

impl Transfer {
    /// Prepares for the arcs into a node. Says whether any tally can be viable there.
    pub fn aim(
        &mut self,
        ranges: &Ranges,
        side: usize,
        level: usize,
        node: usize,
        packing: &Packing,
    ) -> bool {
        (self.demanded, self.implied) = (ranges.demanded, ranges.implied);
        let fields = |(above, below): (i64, i64)| Ratio {
            above: above.into(),
            below: below.into(),
            source: packing.extremes,
            target: packing.extremes,
        };
        self.ratio = ranges.exact_ratio.map(fields);
        self.open.clear();
        let parts = ranges.spans(side, level, node).iter().zip(ranges.spans(1 - side, level, node));
        self.open.extend(parts.zip(&packing.parts).map(|((&own, &rest), &target)| {
            let viable = own.meet(ranges.implied.reachable_with(rest));
            let safe = if ranges.exact_ratio.is_some() {
                Span::EMPTY
            } else {
                viable.meet(ranges.demanded.certain_with(rest))
            };
            // Towards the end that binds, so that no test against an implied bound gets stricter.
            let saturated = if ranges.binds[0] { safe.least } else { safe.most };
            Open { viable, safe, saturated, rest, target, base: own.least, ..Open::default() }
        }));
        let other = ranges.sides[1 - side][level].summaries[node];
        let left_by = |total: i64, each: i64| {
            other.parts.map(|parts| total.saturating_sub(each.saturating_mul(parts.into())))
        };
        let (most, least) = (
            left_by(other.weight.most, self.demanded.least),
            left_by(other.weight.least, self.demanded.most),
        );
        self.supply = Span { least: least[0].min(least[1]), most: most[0].max(most[1]) };
        self.open.iter().all(|open| !open.viable.is_empty())
    }

    /// Prepares for one of those arcs, which comes from a node with these ranges.
    pub fn follow(&mut self, gains: &[Gain], side: usize, source: &[Span], packing: &Packing) {
        self.ending.clear();
        for gain in gains {
            let (field, offset) = match gain.numbers[side] {
                CLOSED => (Field::default(), gain.weight),
                number => (packing.parts[number as usize], source[number as usize].least + gain.weight),
            };
            match self.open.get_mut(gain.numbers[1 - side] as usize) {
                Some(open) => (open.source, open.offset) = (field, offset),
                None => self.ending.push((field, offset)),
            }
        }
        self.ratio.iter_mut().for_each(|ratio| ratio.source = packing.extremes);
    }

    /// Writes the tally after the arc, and says whether it is viable.
    #[inline(always)]
    pub fn apply(&self, words: impl Width, key: &[u64], out: &mut [u64]) -> bool {
        let mut viable = self
            .ending
            .iter()
            .fold(true, |all, &(field, offset)| all & self.implied.contains(field.get(key) + offset));
        // What the open parts still need at the least, and can take at the most.
        let (mut need, mut room) = (0, 0);
        let mut only_word = [0];
        out.fill(0);
        for open in &self.open {
            let weight = open.source.get(key) + open.offset;
            viable &= open.viable.contains(weight);
            need += open.rest.least.max(self.demanded.least - weight);
            room += open.rest.most.min(self.demanded.most - weight);
            let stored = std::hint::select_unpredictable(open.safe.contains(weight), open.saturated, weight)
                - open.base;
            match words.get() {
                1 => Field { word: 0, ..open.target }.put(&mut only_word, stored),
                _ => open.target.put(out, stored),
            }
        }
        out[0] |= only_word[0];
        viable &= (need <= self.supply.most) & (room >= self.supply.least);
        self.ratio.as_ref().map_or(viable, |ratio| viable && self.keep_ratio(ratio, key, out))
    }

    fn keep_ratio(&self, ratio: &Ratio, key: &[u64], out: &mut [u64]) -> bool {
        let [lightest, heaviest] = ratio.source.map(|field| field.get(key) + self.implied.least);
        let ended = self.ending.iter().map(|&(field, offset)| field.get(key) + offset);
        let (lightest, heaviest) =
            ended.fold((lightest, heaviest), |(least, most), one| (least.min(one), most.max(one)));
        ratio.target[0].put(out, lightest - self.implied.least);
        ratio.target[1].put(out, heaviest - self.implied.least);
        let finals = self.open.iter().map(|open| open.rest.shifted(open.source.get(key) + open.offset));
        let (lightest, heaviest) = finals
            .fold((lightest, heaviest), |(least, most), one| (least.min(one.most), most.max(one.least)));
        i128::from(heaviest) * ratio.below <= i128::from(lightest) * ratio.above
    }
}
