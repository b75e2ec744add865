//! Exact numbers: bounds as fractions, and attribute columns as integers of a common unit.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Add, Div, Index, Mul, Sub};
use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Error, Result};

/// Sums of amounts stay below this, which leaves room to add and double them in an `i128`.
pub(crate) const GREATEST_TOTAL: i128 = 1 << 120;
const MOST_DECIMALS: u32 = 30;

/// An exact fraction. It parses `1.3`, `2e3` and `1/3`, and prints as a decimal where it is one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Number(BigRational);

impl Number {
    /// Whether it is below zero.
    pub fn is_negative(&self) -> bool {
        self.0.is_negative()
    }

    /// The nearest float, for display and for solvers that work in floats.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }

    /// The numerator and the positive denominator in lowest terms, if they fit.
    pub fn to_fraction(&self) -> Option<(i64, i64)> {
        Some((self.0.numer().to_i64()?, self.0.denom().to_i64()?))
    }

    /// The greatest integer at or below it, held within a range that no sum of amounts leaves.
    pub fn floor(&self) -> i128 {
        saturate(&self.0.floor().to_integer())
    }

    /// The least integer at or above it, held within the same range.
    pub fn ceil(&self) -> i128 {
        saturate(&self.0.ceil().to_integer())
    }

    /// The number itself, or an error about `key` if it is negative.
    pub fn not_negative(self, key: &str) -> Result<Self> {
        match self.is_negative() {
            true => Err(Error::input(format!("{key} is {self}, but must not be negative"))),
            false => Ok(self),
        }
    }
}

fn saturate(value: &BigInt) -> i128 {
    let extreme = if value.is_negative() { i128::MIN } else { i128::MAX };
    value.to_i128().unwrap_or(extreme).clamp(-2 * GREATEST_TOTAL, 2 * GREATEST_TOTAL)
}

/// Splits a decimal into its digits and its number of decimals. The error completes "TEXT is ...".
fn parse_decimal(text: &str) -> Result<(i128, u32), &'static str> {
    const NOT_A_NUMBER: &str = "not a number";
    const TOO_LONG: &str = "too large or too fine: at most 30 decimals and 36 digits are kept exactly";
    let text = text.trim();
    let (digits, exponent) = match text.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, exponent.parse::<i32>().map_err(|_| NOT_A_NUMBER)?),
        None => (text, 0),
    };
    let unsigned = digits.strip_prefix(['-', '+']).unwrap_or(digits);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.len() + fraction.len() == 0 || !whole.bytes().chain(fraction.bytes()).all(|b| b.is_ascii_digit())
    {
        return Err(NOT_A_NUMBER);
    }
    let fraction = fraction.trim_end_matches('0');
    let mut value: i128 = 0;
    for digit in whole.bytes().chain(fraction.bytes()) {
        value =
            value.checked_mul(10).and_then(|v| v.checked_add(i128::from(digit - b'0'))).ok_or(TOO_LONG)?;
    }
    let mut decimals = if value == 0 { 0 } else { fraction.len() as i64 - i64::from(exponent) };
    while decimals < 0 {
        value = value.checked_mul(10).ok_or(TOO_LONG)?;
        decimals += 1;
    }
    if decimals > i64::from(MOST_DECIMALS) || value > GREATEST_TOTAL {
        return Err(TOO_LONG);
    }
    Ok((if digits.starts_with('-') { -value } else { value }, decimals as u32))
}

fn from_decimal(digits: i128, decimals: u32) -> Number {
    Number(BigRational::new(digits.into(), 10_i128.pow(decimals).into()))
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = |part: &str| match parse_decimal(part) {
            Ok((digits, decimals)) => Ok(from_decimal(digits, decimals)),
            Err(cause) => Err(Error::input(format!("{text:?} is {cause}"))),
        };
        let Some((above, below)) = text.split_once('/') else { return parse(text) };
        let (above, below) = (parse(above)?, parse(below)?);
        match below.0.is_zero() {
            true => Err(Error::input(format!("{text:?} divides by zero"))),
            false => Ok(&above / &below),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut scaled = self.0.abs();
        for decimals in 0..=2 * MOST_DECIMALS as usize {
            if scaled.is_integer() {
                let digits = format!("{:0>width$}", scaled.to_integer().to_string(), width = decimals + 1);
                let (whole, fraction) = digits.split_at(digits.len() - decimals);
                let sign = if self.is_negative() { "-" } else { "" };
                let point = if decimals == 0 { "" } else { "." };
                return f.pad(&format!("{sign}{whole}{point}{fraction}"));
            }
            scaled *= BigInt::from(10);
        }
        f.pad(&self.0.to_string())
    }
}

impl From<i128> for Number {
    fn from(value: i128) -> Self {
        Self(BigRational::from_integer(value.into()))
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident),*) => {$(
        impl $name for &Number {
            type Output = Number;

            fn $method(self, other: Self) -> Number {
                Number((&self.0).$method(&other.0))
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl schemars::JsonSchema for Number {
    fn schema_name() -> Cow<'static, str> {
        "Number".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": "number" })
    }
}

/// One decimal for each vertex or edge, as integers of a common unit, so that sums are exact.
///
/// Index it by [`VertexId`](crate::VertexId) or [`EdgeId`](crate::EdgeId) to get units.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Amounts {
    units: Vec<i128>,
    decimals: u32,
}

impl Amounts {
    /// `count` amounts of 1.
    pub fn ones(count: usize) -> Self {
        Self { units: vec![1; count], decimals: 0 }
    }

    /// The error holds the index of the first text at fault, and completes "TEXT is ...".
    pub(crate) fn parse<'a>(texts: impl Iterator<Item = &'a str>) -> Result<Self, (usize, &'static str)> {
        let parsed =
            texts.enumerate().map(|(index, text)| parse_decimal(text).map_err(|cause| (index, cause)));
        let parsed: Vec<(i128, u32)> = parsed.collect::<Result<_, _>>()?;
        let decimals = parsed.iter().map(|&(_, decimals)| decimals).max().unwrap_or(0);
        let mut total = 0;
        let units = parsed.iter().enumerate().map(|(index, &(digits, own))| {
            let units = digits.checked_mul(10_i128.pow(decimals - own));
            let units = units.filter(|units| units.unsigned_abs() <= (GREATEST_TOTAL - total) as u128);
            let units =
                units.ok_or((index, "too large to add exactly to the others: round them to fewer digits"))?;
            total += units.abs();
            Ok(units)
        });
        Ok(Self { units: units.collect::<Result<_, (usize, &str)>>()?, decimals })
    }

    /// Every amount, in units.
    pub fn units(&self) -> &[i128] {
        &self.units
    }

    /// The sum of all amounts, in units.
    pub fn total(&self) -> i128 {
        self.units.iter().sum()
    }

    /// The sum over some vertices or edges, in units.
    pub fn sum<I: Into<usize> + Copy>(&self, items: &[I]) -> i128 {
        items.iter().map(|&item| self[item]).sum()
    }

    /// The number that `units` stand for.
    pub fn number(&self, units: i128) -> Number {
        from_decimal(units, self.decimals)
    }

    /// `number` in units. Take its floor for an upper bound, and its ceiling for a lower one.
    pub fn in_units(&self, number: &Number) -> Number {
        number * &Number::from(10_i128.pow(self.decimals))
    }
}

impl<I: Into<usize>> Index<I> for Amounts {
    type Output = i128;

    fn index(&self, item: I) -> &i128 {
        &self.units[item.into()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_what_it_parsed() {
        let cases = [("1.30", "1.3"), ("-.05", "-0.05"), ("2e3", "2000"), ("15E-3", "0.015"), ("2/6", "1/3")];
        for (text, printed) in cases {
            assert_eq!(text.parse::<Number>().unwrap().to_string(), printed);
        }
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in ["", ".", "-", "nan", "inf", "1,5", "1e", "--1", "1/0", "1e999999999", "1e-31"] {
            assert!(text.parse::<Number>().is_err(), "{text}");
        }
    }

    #[test]
    fn decimal_sums_meet_a_bound_exactly() {
        let amounts = Amounts::parse(["0.1", "0.2"].into_iter()).unwrap();
        assert_eq!(amounts.in_units(&"0.3".parse().unwrap()).floor(), amounts.total());
        assert_eq!(amounts.in_units(&"0.299".parse().unwrap()).floor(), amounts.total() - 1);
    }

    #[test]
    fn a_total_that_cannot_be_exact_is_refused() {
        assert_eq!(Amounts::parse(["1e-30", "1e30"].into_iter()).unwrap_err().0, 1);
    }
}
