//! A tally in few words: each open part's weight above the least that it can have at its node.

use super::ranges::Ranges;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Field {
    pub word: usize,
    pub shift: u32,
    pub mask: u64,
}

impl Field {
    #[inline(always)]
    pub fn get(self, key: &[u64]) -> i64 {
        (key[self.word] >> self.shift & self.mask) as i64
    }

    /// The field must be 0. A value that does not fit is cut, as the tally is then dropped anyway.
    #[inline(always)]
    pub fn put(self, key: &mut [u64], value: i64) {
        key[self.word] |= (value as u64 & self.mask) << self.shift;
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
        Self { parts, extremes, guards }
    }

    pub fn words(&self) -> usize {
        self.guards.len()
    }
}
