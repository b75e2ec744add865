//! What one arc does to one tally: add, test against the bounds, and saturate.
//!
//! Each arc is worked out once into masks, so that a tally's parts are tested and moved a word at a time.

use super::packing::{Field, Packing};
use super::ranges::{CLOSED, Gain, Ranges, Span};
use crate::sweep::gate::{BLOCK, Gate, Sifted};
use crate::sweep::table::Width;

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

/// Fields that go from one word to another by the same rotation.
#[derive(Clone, Copy)]
struct Move {
    words: [usize; 2],
    mask: u64,
    turn: u32,
}

/// For fewer tallies, it is quicker to move each by itself.
const LEAST_FOR_VECTORS: usize = if cfg!(test) { 2 } else { 24 };

/// [`Transfer::carry`] for tallies of one word that only move. Each move goes over a block of them in a loop
/// without branches, in the widest vectors that the processor has.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+bmi2", "x86_64+avx2+bmi1+bmi2"))]
fn carry_plainly(
    gate: Gate,
    moving: (u64, &[Move]),
    tallies: (&[u64], u32),
    out: &mut [u64],
    origins: &mut [u32],
) -> usize {
    let ((constant, moves), (keys, first)) = (moving, tallies);
    let (mut sifted, mut passed) = (Sifted::EMPTY, 0);
    for (keys, first) in keys.chunks(BLOCK).zip((first..).step_by(BLOCK)) {
        let count = gate.sift(keys, &mut sifted);
        let (admitted, out) = (&sifted.keys[..count], &mut out[passed..][..count]);
        out.fill(constant);
        for &Move { mask, turn, .. } in moves {
            for (out, key) in out.iter_mut().zip(admitted) {
                *out += ((key - gate.least) & mask).rotate_left(turn);
            }
        }
        for (origin, &place) in origins[passed..][..count].iter_mut().zip(&sifted.places) {
            *origin = first + u32::from(place);
        }
        passed += count;
    }
    passed
}

#[derive(Default)]
pub(super) struct Transfer {
    /// What the arc lets through, for each word of a tally.
    gates: Vec<Gate>,
    /// The result for a tally whose fields are all at their least, the saturating parts aside.
    constant: Vec<u64>,
    moves: Vec<Move>,
    /// The open parts of which some weights are safe and some are not.
    saturating: Vec<Open>,
    /// Whether some tallies that pass the gates could still fail on the supply.
    tests_supply: bool,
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

    /// Sizes its masks for the tallies before an arc and after it.
    pub fn fit(&mut self, source: &Packing, target: &Packing) {
        self.gates = source.guards.iter().map(|&guards| Gate { guards, least: 0, most: 0 }).collect();
        self.constant = vec![0; target.words()];
    }

    /// Prepares for one of those arcs, which comes from a node with these ranges. Says whether any tally
    /// can pass. `words` are the sizes of a tally before and after.
    #[inline(always)]
    pub fn follow(
        &mut self,
        words: (impl Width, impl Width),
        gains: &[Gain],
        side: usize,
        source: &[Span],
        packing: &Packing,
    ) -> bool {
        let (gates, constant) = (&mut self.gates[..words.0.get()], &mut self.constant[..words.1.get()]);
        gates.iter_mut().for_each(|gate| (gate.least, gate.most) = (0, u64::MAX));
        constant.fill(0);
        self.ending.clear();
        self.moves.clear();
        self.saturating.clear();
        let (mut most_need, mut least_room) = (0, 0);
        for gain in gains {
            let (field, had) = match gain.numbers[side] {
                CLOSED => (Field::default(), Span::default()),
                number => (packing.parts[number as usize], source[number as usize]),
            };
            let (open, offset) =
                (self.open.get_mut(gain.numbers[1 - side] as usize), had.least + gain.weight);
            let weights =
                had.shifted(gain.weight).meet(open.as_ref().map_or(self.implied, |open| open.viable));
            if weights.is_empty() {
                return false;
            }
            gates[field.word].least |= ((weights.least - offset) as u64) << field.shift;
            gates[field.word].most -= (field.mask - (weights.most - offset) as u64) << field.shift;
            let Some(open) = open else {
                self.ending.push((field, offset));
                continue;
            };
            (open.source, open.offset) = (field, offset);
            most_need += open.rest.least.max(self.demanded.least - weights.least);
            least_room += open.rest.most.min(self.demanded.most - weights.most);
            let safe = weights.meet(open.safe);
            if safe == weights {
                open.target.put(constant, open.saturated - open.base);
            } else if !safe.is_empty() {
                self.saturating.push(*open);
            } else {
                open.target.put(constant, weights.least - open.base);
                let (words, turn) =
                    ([field.word, open.target.word], open.target.shift.wrapping_sub(field.shift) % 64);
                let mask = (field.mask & open.target.mask) << field.shift;
                match self.moves.last_mut() {
                    Some(last) if (last.words, last.turn) == (words, turn) => last.mask |= mask,
                    _ => self.moves.push(Move { words, mask, turn }),
                }
            }
        }
        self.ratio.iter_mut().for_each(|ratio| ratio.source = packing.extremes);
        // Where all parts weigh the same, a node's tallies hardly differ in what they need.
        self.tests_supply = self.demanded.least < self.demanded.most
            && (most_need > self.supply.most || least_room < self.supply.least);
        true
    }

    /// Whether each of a tally's parts can land within the bounds.
    #[inline(always)]
    fn admits(&self, key: &[u64]) -> bool {
        key.iter().zip(&self.gates[..key.len()]).fold(true, |all, (&word, gate)| all & gate.admits(word))
    }

    /// Takes tallies across the arc. It writes those that pass to `out`, and their places in `keys` plus
    /// `first` to `origins`, and returns how many. Both must have room for all.
    #[inline(always)]
    pub fn carry(
        &self,
        (before, words): (impl Width, impl Width),
        (keys, first): (&[u64], u32),
        is_wanted: Option<impl Fn(usize) -> bool>,
        out: &mut [u64],
        origins: &mut [u32],
    ) -> usize {
        let is_plain =
            self.saturating.is_empty() && !self.tests_supply && self.ratio.is_none() && is_wanted.is_none();
        if is_plain && before.get() == 1 && words.get() == 1 && keys.len() >= LEAST_FOR_VECTORS {
            return carry_plainly(
                self.gates[0],
                (self.constant[0], &self.moves),
                (keys, first),
                out,
                origins,
            );
        }
        let (mut admitted, mut passed) = (0, 0);
        for (key, tally) in keys.chunks_exact(before.get()).zip(first..) {
            origins[admitted] = tally;
            admitted +=
                usize::from(self.admits(key) & is_wanted.as_ref().is_none_or(|own| own(tally as usize)));
        }
        for place in 0..admitted {
            let tally = origins[place];
            let key = &keys[(tally - first) as usize * before.get()..][..before.get()];
            origins[passed] = tally;
            passed += usize::from(self.apply(key, &mut out[passed * words.get()..][..words.get()]));
        }
        passed
    }

    /// Writes an admitted tally as it is after the arc, and says whether it is viable.
    #[inline(always)]
    fn apply(&self, key: &[u64], out: &mut [u64]) -> bool {
        // A constant index keeps a tally of one word in a register.
        let within = |words: usize, word: usize| if words == 1 { 0 } else { word };
        out.copy_from_slice(&self.constant[..out.len()]);
        for one in &self.moves {
            let from = within(key.len(), one.words[0]);
            out[within(out.len(), one.words[1])] +=
                ((key[from] - self.gates[from].least) & one.mask).rotate_left(one.turn);
        }
        let weight_of = |open: &Open| open.source.get(key) + open.offset;
        for open in &self.saturating {
            let weight = weight_of(open);
            let stored = std::hint::select_unpredictable(open.safe.contains(weight), open.saturated, weight);
            open.target.put(out, stored - open.base);
        }
        let mut viable = true;
        if self.tests_supply {
            // What the open parts still need at the least, and can take at the most.
            let (mut need, mut room) = (0, 0);
            for open in &self.open {
                need += open.rest.least.max(self.demanded.least - weight_of(open));
                room += open.rest.most.min(self.demanded.most - weight_of(open));
            }
            viable = (need <= self.supply.most) & (room >= self.supply.least);
        }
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
