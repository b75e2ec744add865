//! How many solutions have each value of a measure.

use frontis_sdk::Number;
use num_bigint::BigUint;

/// The exact number of solutions at each value of a measure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Histogram {
    /// Each value that a solution has, ascending, with the number of those solutions.
    pub counts: Vec<(Number, BigUint)>,
}

/// The solutions whose value is at least `from` and below `to`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bin {
    /// Where it starts.
    pub from: Number,
    /// Where the next one starts.
    pub to: Number,
    /// How many solutions lie in it.
    pub count: BigUint,
}

fn number(count: &BigUint) -> Number {
    let (base, digits) = (Number::from(1 << 64), count.iter_u64_digits().rev());
    digits.fold(Number::default(), |high, digit| &(&high * &base) + &i128::from(digit).into())
}

impl Histogram {
    /// The number of all solutions.
    pub fn count(&self) -> BigUint {
        self.counts.iter().map(|(_, count)| count).sum()
    }

    /// The exact mean; `None` without a solution.
    pub fn mean(&self) -> Option<Number> {
        let products = self.counts.iter().map(|(value, count)| value * &number(count));
        Some(&products.reduce(|sum, product| &sum + &product)? / &number(&self.count()))
    }

    /// The least value that at least `percent` in a hundred solutions are at or below.
    pub fn percentile(&self, percent: u8) -> Option<&Number> {
        let (wanted, mut passed) = (self.count() * percent, BigUint::ZERO);
        let reached = self.counts.iter().find(|(_, count)| {
            passed += count * 100_u8;
            passed >= wanted
        });
        reached.map(|(value, _)| value)
    }

    /// How many solutions are below a value, at it, and above it.
    pub fn around(&self, value: &Number) -> [BigUint; 3] {
        [std::cmp::Ordering::Less, std::cmp::Ordering::Equal, std::cmp::Ordering::Greater].map(|side| {
            self.counts.iter().filter(|(own, _)| own.cmp(value) == side).map(|(_, count)| count).sum()
        })
    }

    /// At most `most` bins, but at least two are allowed, empty ones included. Their one width is 1, 2
    /// or 5 times a power of ten, and no less than the last decimal that the values use.
    pub fn bins(&self, most: usize) -> Vec<Bin> {
        let (Some((least, _)), Some((greatest, _))) = (self.counts.first(), self.counts.last()) else {
            return Vec::new();
        };
        let is_multiple =
            |value: &Number, width: &Number| Number::from((value / width).floor()) == value / width;
        let (mut width, ten) = (Number::from(1), Number::from(10));
        let place = |value: &Number, width: &Number| (value / width).floor();
        let fits = |width: &Number| place(greatest, width) - place(least, width) < most.max(2) as i128;
        while fits(&width)
            && least < greatest
            && !self.counts.iter().all(|(value, _)| is_multiple(value, &width))
        {
            width = &width / &ten;
        }
        let mut factors = [(2, 1), (5, 2), (2, 1)].into_iter().cycle();
        while let Some((above, below)) = factors.next().filter(|_| !fits(&width)) {
            width = &(&width * &above.into()) / &below.into();
        }
        let (first, edge) = (place(least, &width), |place: i128| &width * &place.into());
        let bin = |place| Bin { from: edge(place), to: edge(place + 1), count: BigUint::ZERO };
        let mut bins: Vec<Bin> = (first..=place(greatest, &width)).map(bin).collect();
        for (value, count) in &self.counts {
            bins[(place(value, &width) - first) as usize].count += count;
        }
        bins
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn histogram(counts: &[(&str, u32)]) -> Histogram {
        Histogram {
            counts: counts.iter().map(|&(value, count)| (value.parse().unwrap(), count.into())).collect(),
        }
    }

    fn bins(histogram: &Histogram, most: usize) -> Vec<String> {
        histogram.bins(most).iter().map(|bin| format!("{}..{} {}", bin.from, bin.to, bin.count)).collect()
    }

    #[test]
    fn statistics_are_exact() {
        let some = histogram(&[("-1", 1), ("0.5", 2), ("7", 1)]);
        assert_eq!(some.mean().unwrap().to_string(), "1.75");
        let percentiles =
            [0, 25, 26, 75, 76, 100].map(|percent| some.percentile(percent).unwrap().to_string());
        assert_eq!(percentiles, ["-1", "-1", "0.5", "0.5", "7", "7"]);
        assert_eq!(some.around(&"0.5".parse().unwrap()), [1_u8, 2, 1].map(BigUint::from));
        assert_eq!((histogram(&[]).mean(), histogram(&[]).bins(3)), (None, Vec::new()));
    }

    #[test]
    fn bins_have_round_edges_and_lose_no_solution() {
        assert_eq!(bins(&histogram(&[("-1", 1), ("0.5", 2), ("7", 1)]), 3), ["-5..0 1", "0..5 2", "5..10 1"]);
        assert_eq!(bins(&histogram(&[("3", 1), ("5", 2)]), 50), ["3..4 1", "4..5 0", "5..6 2"]);
        assert_eq!(bins(&histogram(&[("1/3", 1), ("3/7", 2)]), 2), ["0.3..0.4 1", "0.4..0.5 2"]);
        assert_eq!(bins(&histogram(&[("1/3", 4)]), 9), ["0..1 4"]);
    }
}
