//! The numbers that test graphs and settings hold.

use fastrand::Rng;

use crate::Number;

/// What an attribute's values are drawn from. Few values make ties.
const PLAIN: [&[&str]; 5] = [
    &["1"],
    &["1", "1", "2"],
    &["0", "1", "1"],
    &["0", "0", "1", "2", "3"],
    &["0.5", "1", "1.5", "0.7", "2.3"],
];

/// Values that look small once they are cut to 8, 16, 32 or 64 bits, lose their sign, or pass through a
/// float. Each has plain ones beside it, so that small bounds still leave solutions.
const AWKWARD: [&[&str]; 9] = [
    &["1", "2", "256", "257"],
    &["0", "1", "100", "128", "200"],
    &["1", "2", "65536", "65537"],
    &["1", "2", "4294967296", "4294967297"],
    &["1", "9007199254740992", "9007199254740993", "18446744073709551617"],
    &["-1", "0", "1", "2"],
    &["-2.5", "-300", "1", "3"],
    &["0.1", "0.2", "0.7", "1"],
    &["0.999999", "1", "1.000001", "0.000001"],
];

pub(super) fn palette(awkward: bool, random: &mut Rng) -> &'static [&'static str] {
    if awkward && random.u8(..4) > 0 {
        AWKWARD[random.usize(..AWKWARD.len())]
    } else {
        PLAIN[random.usize(..PLAIN.len())]
    }
}

/// The kinds of value that are easily mishandled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Huge,
    Negative,
    Decimal,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Huge, Self::Negative, Self::Decimal];

    pub fn of(text: &str) -> Option<Self> {
        match text.parse::<f64>().ok()? {
            ..0.0 => Some(Self::Negative),
            65536.0.. => Some(Self::Huge),
            value => (value.fract() != 0.0).then_some(Self::Decimal),
        }
    }
}

/// Settings with one number replaced: by an awkward one, or by a sum of some of `values`, which is a
/// bound that some set meets exactly. `None` if they hold no number.
pub(super) fn varied(settings: &[String], values: &[&str], random: &mut Rng) -> Option<Vec<String>> {
    let numeric = settings.iter().enumerate().filter_map(|(place, word)| {
        let (key, value) = word.split_once('=')?;
        Some((place, key, value.parse::<Number>().ok()?))
    });
    let (place, key, value) = random.choice(numeric.collect::<Vec<_>>())?;
    let number = |text: &str| text.parse::<Number>().unwrap_or_default();
    let value = match random.u8(..8) {
        0 => &value + &number(["256", "65536", "4294967296"][random.usize(..3)]),
        1 => &Number::default() - &value,
        2 => &value + &number(["0.5", "-0.000001", "0.1"][random.usize(..3)]),
        3 => Number::default(),
        _ => {
            values.iter().filter(|_| random.bool()).fold(Number::default(), |sum, text| &sum + &number(text))
        }
    };
    let mut varied = settings.to_vec();
    varied[place] = format!("{key}={value}");
    Some(varied)
}
