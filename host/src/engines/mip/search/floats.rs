//! Exact rows as rows of small integers that cut off no solution.

use frontis_sdk::mip::Row;

use crate::engines::mip::program::Column;

/// HiGHS takes a value within a millionth of an integer for that. Times this, it is still far from a unit.
const LARGEST: u128 = 1 << 16;

#[derive(Clone, Debug)]
pub(super) struct FloatRow {
    pub terms: Vec<(usize, f64)>,
    pub min: f64,
    pub max: f64,
}

impl FloatRow {
    /// None, one or two rows that hold wherever this one does. No column may be negative.
    pub fn relaxing(row: &Row, columns: &[Column]) -> impl Iterator<Item = Self> + use<> {
        let is_integral = row.terms.iter().all(|(variable, _)| columns[variable.index()].integer);
        let sizes = || row.terms.iter().map(|(_, factor)| factor.unsigned_abs());
        let largest = sizes().max().unwrap_or(1).max(1);
        let common = if is_integral && largest > 1 { sizes().fold(0, greatest_common_divisor) } else { 1 };
        let unit = (common * (largest / common).div_ceil(LARGEST)) as i128;
        // Each coefficient is rounded down, so the sum can only fall.
        let at_most = |sign: i128, most: i128| {
            let scaled =
                row.terms.iter().map(|&(own, factor)| (own.index(), (sign * factor).div_euclid(unit) as f64));
            let terms: Vec<(usize, f64)> = scaled.filter(|&(_, factor)| factor != 0.0).collect();
            let max = (most.div_euclid(unit) + i128::from(!is_integral && most % unit != 0)) as f64;
            let reach = |side: fn(f64, f64) -> f64| -> f64 {
                terms.iter().map(|&(column, factor)| side(factor, 0.0) * columns[column].max as f64).sum()
            };
            match (max < reach(f64::min), max < reach(f64::max)) {
                (true, _) => Some(Self { terms: Vec::new(), min: f64::NEG_INFINITY, max: -1.0 }),
                (_, can_fail) => can_fail.then_some(Self { terms, min: f64::NEG_INFINITY, max }),
            }
        };
        let upper = row.max.and_then(|max| at_most(1, max));
        let lower = row.min.and_then(|min| at_most(-1, min.saturating_neg())).map(Self::negated);
        let sides = match (lower, upper) {
            (Some(lower), Some(upper)) if lower.terms == upper.terms && lower.min <= upper.max => {
                [Some(Self { min: lower.min, ..upper }), None]
            }
            (lower, upper) => [lower, upper],
        };
        sides.into_iter().flatten()
    }

    /// Whether the solver gets the row as it is.
    pub fn is_exact(row: &Row) -> bool {
        row.terms.iter().all(|(_, factor)| factor.unsigned_abs() <= LARGEST)
    }

    fn negated(mut self) -> Self {
        self.terms.iter_mut().for_each(|(_, factor)| *factor = -*factor);
        Self { min: -self.max, max: -self.min, ..self }
    }

    /// How far values are outside its bounds; negative if they are inside.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let sum: f64 = self.terms.iter().map(|&(column, factor)| factor * values[column]).sum();
        (self.min - sum).max(sum - self.max)
    }

    /// Whether they are further outside than the solver's tolerances explain.
    pub fn cuts_off(&self, values: &[f64]) -> bool {
        let violation = self.violation(values);
        violation > 1e-4 && self.terms.iter().all(|&(_, factor)| violation > 1e-5 * factor.abs())
    }
}

pub(super) fn greatest_common_divisor(mut one: u128, mut other: u128) -> u128 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}

#[cfg(test)]
mod tests {
    use frontis_sdk::mip::{Sum, Variable};

    use super::*;

    #[test]
    fn small_integers_keep_every_point_of_the_exact_row() {
        let mut random = fastrand::Rng::with_seed(1);
        let columns = [Column { min: 0, max: 1, integer: true }; 5];
        for _ in 0..3000 {
            let factors =
                [(); 5].map(|()| 10_i128.pow(random.u32(..20)) * random.i128(-3..=3) + random.i128(-2..=2));
            let sum_at =
                |point: u32| (0..5).filter(|at| point >> at & 1 == 1).map(|at| factors[at]).sum::<i128>();
            let [min, max] = [(); 2].map(|()| sum_at(random.u32(..32)) + random.i128(-1..=1));
            let row =
                Sum::weighted(factors.into_iter().zip((0..5).map(Variable))).within(Some(min), Some(max));
            let floats: Vec<FloatRow> = FloatRow::relaxing(&row, &columns).collect();
            assert!(
                floats.iter().flat_map(|own| &own.terms).all(|(_, factor)| factor.abs() <= LARGEST as f64)
            );
            for point in 0..32 {
                let values = [0, 1, 2, 3, 4].map(|at| f64::from(point >> at & 1));
                let is_kept = floats.iter().all(|own| own.violation(&values) <= 0.0);
                let holds = (min..=max).contains(&sum_at(point));
                let is_small = factors.iter().all(|factor| factor.unsigned_abs() <= LARGEST);
                assert!(if is_small { is_kept == holds } else { is_kept || !holds }, "{row:?} at {point}");
            }
        }
    }
}
