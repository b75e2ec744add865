//! A tally in few words: each open part's weight above the least that it can have at its node.

use super::ranges::Ranges;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Field {
    pub word: usize,
    pub shift: u32,
    pub mask: u64,
}

impl Field {
    /// A constant index keeps a tally of one word in a register.
    #[inline(always)]
    fn word_in(self, key: &[u64]) -> usize {
        if key.len() == 1 { 0 } else { self.word }
    }

    #[inline(always)]
    pub fn get(self, key: &[u64]) -> i64 {
        (key[self.word_in(key)] >> self.shift & self.mask) as i64
    }

    /// The field must be 0. A value that does not fit is cut, as the tally is then dropped anyway.
    #[inline(always)]
    pub fn put(self, key: &mut [u64], value: i64) {
        key[self.word_in(key)] |= (value as u64 & self.mask) << self.shift;
    }
}

/// The fields of all tallies of one side of one level.
#[derive(Clone, Debug, Default)]
pub(super) struct Packing {
    /// For each number of an open part.
    pub parts: Vec<Field>,
    /// Under an exact ratio, the lightest and the heaviest complete part.
    pub extremes: [Field; 2],
    /// For each word, a spare bit above each field, with which all fields compare in one subtraction.
    pub guards: Vec<u64>,
    /// Where a tally of one word keeps its count, if it does. A count too great for it takes several tallies.
    pub count: Option<Field>,
}

impl Packing {
    pub fn new(ranges: &Ranges, side: usize, level: usize) -> Self {
        let mut widths: Vec<u64> = Vec::new();
        for node in (0..ranges.sides[side][level].summaries.len()).filter(|&node| ranges.is_live(level, node))
        {
            let spans = ranges.spans(side, level, node);
            widths.resize(widths.len().max(spans.len()), 0);
            widths.iter_mut().zip(spans).for_each(|(width, span)| *width |= span.most.abs_diff(span.least));
        }
        let (mut guards, mut used) = (vec![0], 0);
        let mut field = |width: u64| {
            let bits = u64::BITS - width.leading_zeros();
            if bits == 0 {
                return Field::default();
            }
            if used + bits >= u64::BITS {
                guards.push(0);
                used = 0;
            }
            let word = guards.len() - 1;
            guards[word] |= 1 << (used + bits);
            used += bits + 1;
            Field { word, shift: used - bits - 1, mask: (1 << bits) - 1 }
        };
        let parts = widths.into_iter().map(&mut field).collect();
        let extremes = [ranges.exact_ratio.map_or(0, |_| ranges.implied.most.abs_diff(ranges.implied.least));
            2]
            .map(field);
        Self { parts, extremes, guards, count: None }
    }

    /// Puts the counts into the bits that are left over, which halves the memory, if that adds few tallies
    /// to about so many whose counts add up to at most `total`.
    pub fn hold_counts(&mut self, tallies: usize, total: u128) {
        let [guards] = self.guards[..] else { return };
        let left = guards.leading_zeros().min(u64::BITS - 1);
        let is_few = if cfg!(test) { total >> left < 1 << 10 } else { total >> left <= tallies as u128 / 8 };
        // Tests are small, and must meet counts that do not fit.
        let bits = if cfg!(test) && total < 1 << 12 { left.min(2 + tallies as u32 % 2) } else { left };
        if bits > 0 && is_few {
            self.count = Some(Field { word: 0, shift: u64::BITS - bits, mask: (1 << bits) - 1 });
        }
    }

    /// The bits of a tally's first word that are no count.
    #[inline(always)]
    pub fn key_bits(&self) -> u64 {
        self.count.map_or(u64::MAX, |count| (1 << count.shift) - 1)
    }

    pub fn words(&self) -> usize {
        self.guards.len()
    }
}
