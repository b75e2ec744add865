//! Finds where a monotone test on fractions changes, exactly, by descending the Stern-Brocot tree.

use frontis_sdk::{Number, Result};

/// A numerator and a denominator. 1/0 lies above every number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fraction(pub i128, pub i128);

impl Fraction {
    pub fn number(self) -> Number {
        &Number::from(self.0) / &Number::from(self.1)
    }

    pub fn text(self) -> String {
        if self.1 == 1 { self.0.to_string() } else { format!("{}/{}", self.0, self.1) }
    }
}

/// The greatest positive fraction (or 0) that is not high, and the least that is (or 1/0), among
/// those whose terms are at most those of `finest`.
pub(super) fn threshold(
    finest: Fraction,
    mut is_high: impl FnMut(Fraction) -> Result<bool>,
) -> Result<[Fraction; 2]> {
    let mut ends = [Fraction(0, 1), Fraction(1, 0)];
    loop {
        let before = ends;
        for side in [0, 1] {
            let (own, other) = (ends[side], ends[1 - side]);
            let moved = |times: i128| Fraction(own.0 + times * other.0, own.1 + times * other.1);
            let room =
                |most: i128, own: i128, step: i128| (most - own).checked_div(step).unwrap_or(i128::MAX);
            let (mut good, mut bad) =
                (0, room(finest.0, own.0, other.0).min(room(finest.1, own.1, other.1)) + 1);
            // Gallop, then bisect.
            while bad - good > 1 {
                let times = (2 * good + 1).min(good + (bad - good) / 2);
                if is_high(moved(times))? == (side == 1) { good = times } else { bad = times }
            }
            ends[side] = moved(good);
        }
        if ends == before {
            return Ok(ends);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_every_threshold_and_its_neighbour() {
        let all = || (1..=12).flat_map(|above| (1..=9).map(move |below| Fraction(above, below).number()));
        for wanted in all() {
            let [low, high] = threshold(Fraction(12, 9), |one| Ok(one.number() >= wanted)).unwrap();
            assert_eq!(high.number(), wanted);
            assert_eq!(low.number(), all().filter(|one| *one < wanted).max().unwrap_or_default());
        }
    }
}
