//! Counts the paths through few tallies by trying every pair, with all parts in one comparison.

use super::packing::Field;
use super::ranges::Span;
use crate::sweep::gate::Gate;

/// The rows of one side, as the matcher has them, with their bounding box and the side's small counts.
pub(super) struct Party<'a> {
    pub rows: &'a [i64],
    pub bounds: &'a [Span],
    pub counts: (&'a [u64], u32),
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct AllPairs {
    /// Each part on which a pair can fail, with its field.
    fields: Vec<(usize, Field)>,
    keys: Vec<u64>,
    counts: Vec<u64>,
}

impl Party<'_> {
    fn rows(&self) -> impl Iterator<Item = (&[i64], u64)> {
        let (width, (counts, shift)) = (self.bounds.len() + 1, self.counts);
        self.rows.chunks_exact(width).map(move |row| (row, counts[row[width - 1] as usize] >> shift))
    }
}

impl AllPairs {
    /// The paths through the pairs whose sums are all `demanded`; `None` if the weights do not fit a word.
    pub fn count(&mut self, few: &Party, many: &Party, demanded: Span) -> Option<u128> {
        let Self { fields, keys, counts } = self;
        let (mut guards, mut used) = (0_u64, 0);
        fields.clear();
        for (part, (&own, &other)) in many.bounds.iter().zip(few.bounds).enumerate() {
            if demanded.certain_with(other).meet(own) != own {
                let bits = u64::BITS - own.most.abs_diff(own.least).leading_zeros();
                guards |= 1_u64.checked_shl(used + bits)?;
                fields.push((part, Field { word: 0, shift: used, mask: (1 << bits) - 1 }));
                used += bits + 1;
            }
        }
        keys.clear();
        counts.clear();
        for (row, count) in many.rows() {
            let value = |&(part, field): &(usize, Field)| {
                ((row[part] - many.bounds[part].least) as u64) << field.shift
            };
            keys.push(fields.iter().map(value).sum());
            counts.push(count);
        }
        let through = |(row, count): (&[i64], u64)| {
            let mut gate = Gate { guards, least: 0, most: u64::MAX };
            for &(part, field) in &*fields {
                let own = many.bounds[part];
                let fitting = demanded.shifted(-row[part]).meet(own).shifted(-own.least);
                (!fitting.is_empty()).then_some(())?;
                gate.least |= (fitting.least as u64) << field.shift;
                gate.most -= (field.mask - fitting.most as u64) << field.shift;
            }
            Some(u128::from(count) * u128::from(admitted_sum(gate, keys, counts)))
        };
        Some(few.rows().filter_map(through).sum())
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn admitted_sum(gate: Gate, keys: &[u64], counts: &[u64]) -> u64 {
    let mut sum = 0;
    for (&key, &count) in keys.iter().zip(counts) {
        sum += count & u64::from(gate.admits(key)).wrapping_neg();
    }
    sum
}
