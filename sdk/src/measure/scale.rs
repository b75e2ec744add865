use serde::{Deserialize, Serialize};

use crate::number::GREATEST_TOTAL;
use crate::{Amounts, Error, Number, Result};

/// The numbers that a measure can take, and the integer *units* that stand for them in costs. Greater
/// numbers have more units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scale {
    /// The units of the number 1.
    per_one: i128,
    /// If set, values are any fractions with at most this denominator, and their units are rounded down.
    most_denominator: Option<i128>,
}

impl Scale {
    /// Whole numbers, which are their own units.
    pub const WHOLE: Self = Self { per_one: 1, most_denominator: None };

    /// Sums and differences of these amounts, in their units.
    pub fn of(amounts: &Amounts) -> Self {
        Self { per_one: amounts.in_units(&Number::from(1)).floor(), most_denominator: None }
    }

    /// Sums of products of an amount of each kind, in the products of their units.
    pub fn of_products(first: &Amounts, second: &Amounts) -> Result<Self> {
        let largest = |amounts: &Amounts| amounts.units().iter().map(|units| units.abs()).sum::<i128>();
        let product = |a: i128, b: i128| a.checked_mul(b).filter(|&product| product <= GREATEST_TOTAL);
        let per_one = product(largest(first), largest(second))
            .and(product(Self::of(first).per_one, Self::of(second).per_one));
        Ok(Self { per_one: per_one.ok_or_else(too_many_digits)?, most_denominator: None })
    }

    /// Fractions, of at most `largest` in size, whose denominator divides one of `denominators`. They serve
    /// a greatest or least ratio: their units must not be added.
    pub fn of_fractions(denominators: &[i128], largest: &Number) -> Result<Self> {
        let most = denominators.iter().copied().max().unwrap_or(1).max(1);
        let common = denominators.iter().try_fold(1_i128, |common, &one| {
            let (mut a, mut b) = (common, one.max(1));
            while b != 0 {
                (a, b) = (b, a % b);
            }
            (common / a).checked_mul(one.max(1))
        });
        // Two such fractions differ by at least one part in the square.
        let square = most.checked_mul(most).ok_or_else(too_many_digits)?;
        let scale = match common {
            Some(per_one) if per_one <= square => Self { per_one, most_denominator: None },
            _ => Self { per_one: square, most_denominator: Some(most) },
        };
        let fits = scale.is_sound() && scale.units(largest).abs() <= GREATEST_TOTAL;
        fits.then_some(scale).ok_or_else(too_many_digits)
    }

    /// The units of a value.
    pub fn units(self, value: &Number) -> i128 {
        (value * &self.per_one.into()).floor()
    }

    /// How many units the number 1 has.
    pub fn per_one(self) -> i128 {
        self.per_one
    }

    /// The value that has these units.
    pub fn number(self, units: i128) -> Number {
        let at = |units: i128| &Number::from(units) / &self.per_one.into();
        let fraction = self.most_denominator.and_then(|most| simplest(at(units), at(units + 1), most));
        fraction.unwrap_or_else(|| at(units))
    }

    /// The most units that a value at or below `bound` has.
    pub(crate) fn at_most(self, bound: &Number) -> i128 {
        let units = self.units(bound);
        units - i128::from(self.number(units) > *bound)
    }

    /// The fewest units that a value at or above `bound` has.
    pub(crate) fn at_least(self, bound: &Number) -> i128 {
        let units = self.units(bound);
        units + i128::from(self.number(units) < *bound)
    }

    pub(crate) fn is_sound(self) -> bool {
        (1..=GREATEST_TOTAL).contains(&self.per_one)
            && self.most_denominator.is_none_or(|most| most > 0 && most <= self.per_one / most)
    }
}

fn too_many_digits() -> Error {
    Error::input("its numbers have too many digits to stay exact: round the attributes")
}

/// The fraction from `low` to just below `high` whose denominator is at most `most`, where at most one is.
/// It is the last convergent of `low`'s continued fraction that is allowed, or the semiconvergent beyond it.
fn simplest(low: Number, high: Number, most: i128) -> Option<Number> {
    let whole = Number::from(low.floor());
    let (mut before, mut last, mut rest) = ([1, 0], [0, 1], &low - &whole);
    while rest != Number::default() {
        let inverse = &Number::from(1) / &rest;
        let (term, allowed) = (inverse.floor(), (most - before[1]) / last[1]);
        let next = [0, 1].map(|side| before[side] + term.min(allowed) * last[side]);
        if term > allowed {
            before = next;
            break;
        }
        (before, last, rest) = (last, next, &inverse - &term.into());
    }
    let neighbours = [last, before].into_iter().filter(|&[_, below]| below > 0);
    let mut neighbours = neighbours.map(|[above, below]| &whole + &(&Number::from(above) / &below.into()));
    neighbours.find(|one| low <= *one && *one < high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_keep_their_order_and_come_back_from_their_units() {
        let scale = Scale::of_fractions(&[7, 11, 12], &Number::from(3)).unwrap();
        assert_eq!(scale.per_one, 144);
        let fraction = |above: i128, below: i128| &Number::from(above) / &below.into();
        let values: Vec<Number> =
            (-20..=36).flat_map(|above| [7, 11, 12].map(|below| fraction(above, below))).collect();
        for value in &values {
            assert_eq!(scale.number(scale.units(value)), *value);
            for bound in [value.clone(), value + &fraction(1, 1000), value - &fraction(1, 1000)] {
                let (least, most) = (scale.at_least(&bound), scale.at_most(&bound));
                for other in values.iter().step_by(5).chain([value]) {
                    let units = scale.units(other);
                    assert_eq!((units >= least, units <= most), (*other >= bound, *other <= bound));
                }
            }
        }
    }
}
