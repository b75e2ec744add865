//! Exact rows as floats that cut off no solution.

use frontis_sdk::mip::Row;

use crate::engines::mip::program::Column;

/// Up to this size a coefficient is passed as it is: a unit is still above the solver's tolerances.
const LARGEST: f64 = (1 << 20) as f64;
/// In a row that had to be scaled down, smaller terms are left out, and the bounds move out this far.
const MARGIN: f64 = 1e-2;

#[derive(Clone, Copy, Debug)]
pub(super) struct FloatColumn {
    pub min: f64,
    pub max: f64,
    pub integer: bool,
    /// The variable's value where the column's is 1.
    pub unit: f64,
}

impl FloatColumn {
    /// A variable of a very wide range becomes a continuous fraction of that range.
    pub fn new(column: &Column) -> Self {
        let (min, max) = (column.min as f64, column.max as f64);
        match min.abs().max(max.abs()) {
            unit if unit > LARGEST => Self { min: min / unit, max: max / unit, integer: false, unit },
            _ => Self { min, max, integer: column.integer, unit: 1.0 },
        }
    }

    /// The least and the greatest value of a multiple of it.
    pub fn range_times(&self, factor: f64) -> (f64, f64) {
        let (one, other) = (factor * self.min, factor * self.max);
        (one.min(other), one.max(other))
    }
}

#[derive(Clone, Debug)]
pub(super) struct FloatRow {
    pub terms: Vec<(usize, f64)>,
    pub min: f64,
    pub max: f64,
}

impl FloatRow {
    pub fn new(row: &Row, columns: &[FloatColumn]) -> Self {
        let in_units = |&(variable, factor): &(frontis_sdk::mip::Variable, i128)| {
            (variable.index(), factor as f64 * columns[variable.index()].unit)
        };
        let mut terms: Vec<(usize, f64)> = row.terms.iter().map(in_units).collect();
        let mut min = row.min.map_or(f64::NEG_INFINITY, |min| min as f64);
        let mut max = row.max.map_or(f64::INFINITY, |max| max as f64);
        let scale = terms.iter().map(|(_, factor)| factor.abs()).fold(0.0, f64::max) / LARGEST;
        if scale > 1.0 {
            (min, max) = (min / scale - MARGIN, max / scale + MARGIN);
            terms.retain_mut(|(column, factor)| {
                *factor /= scale;
                let is_kept = factor.abs() >= MARGIN;
                let (least, most) = if is_kept { (0.0, 0.0) } else { columns[*column].range_times(*factor) };
                (min, max) = (min - most, max - least);
                is_kept
            });
        }
        // A bound far beyond the sum's reach means the same as one just beyond it.
        let ranges = terms.iter().map(|&(column, factor)| columns[column].range_times(factor));
        let (least, most) = ranges.fold((0.0, 0.0), |sum, range| (sum.0 + range.0, sum.1 + range.1));
        let min = if min < least { f64::NEG_INFINITY } else { min.min(most + 1.0) };
        let max = if max > most { f64::INFINITY } else { max.max(least - 1.0) };
        if min > max {
            return Self { terms: Vec::new(), min: 1.0, max: f64::INFINITY };
        }
        Self { terms, min, max }
    }

    /// How far values are outside its bounds; negative if they are inside.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let sum: f64 = self.terms.iter().map(|&(column, factor)| factor * values[column]).sum();
        (self.min - sum).max(sum - self.max)
    }
}
