//! The chance that the edges which survive, each failing on its own, form a solution.
//!
//! That is a sum over the members, of products with no negative factor. So floats that are always cut
//! give a lower bound with a small relative error. They are made longer until the complement has one too.

use frontis_sdk::Result;
use num_bigint::BigUint;

use super::survival::{Chance, Risks};
use crate::api::Problem;
use crate::model::circuit::{Circuit, Term};
use crate::model::{Options, Run};

/// The significant digits that are given.
const DIGITS: usize = 15;
const FIRST_BITS: u64 = 192;
/// A circuit has under 2^32 terms and items, so all its roundings together lose fewer bits than this.
const LOST_BITS: u64 = 40;
/// The bits that are sure in a result, well beyond `DIGITS`.
const SURE_BITS: u64 = 64;
/// Where the greater of the two chances is cut, so that it still reads 1 only if it is.
const MOST_DECIMALS: usize = 60;

/// A chance and its complement, as decimals, which may be beyond the range of a float.
///
/// Each is within one unit of its 15th significant digit, and reads 0 or 1 only if it is exactly that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Probability {
    /// The chance that the constraints hold.
    pub holds: String,
    /// The chance that they do not.
    pub fails: String,
}

/// `mantissa` times 2 to the `exponent`, over those members that hold the most items which never fail.
#[derive(Clone, Default)]
struct Mass {
    mantissa: BigUint,
    exponent: i64,
    sure_items: usize,
}

impl Mass {
    fn ratio(above: &BigUint, below: &BigUint, bits: u64) -> Self {
        let shift = bits + below.bits();
        Self { mantissa: (above << shift) / below, exponent: -(shift as i64), sure_items: 0 }.cut(bits)
    }

    fn is_zero(&self) -> bool {
        self.mantissa == BigUint::ZERO
    }

    fn cut(mut self, bits: u64) -> Self {
        let excess = self.mantissa.bits().saturating_sub(bits);
        self.mantissa >>= excess;
        self.exponent += excess as i64;
        self
    }

    fn times(&self, other: &Self, bits: u64) -> Self {
        let (exponent, sure_items) = (self.exponent + other.exponent, self.sure_items + other.sure_items);
        Self { mantissa: &self.mantissa * &other.mantissa, exponent, sure_items }.cut(bits)
    }

    fn plus(self, other: Self, bits: u64) -> Self {
        let rank = |one: &Self| (!one.is_zero(), one.sure_items, one.exponent);
        let (mut high, low) = if rank(&self) >= rank(&other) { (self, other) } else { (other, self) };
        if !low.is_zero() && low.sure_items == high.sure_items {
            high.mantissa += low.mantissa >> (high.exponent - low.exponent);
        }
        high.cut(bits)
    }
}

/// A lower bound on the chance, as a numerator over 2 to the power that comes with it.
fn lower_bound(circuit: &Circuit, open: &[Chance], bits: u64, run: &Run) -> Result<(BigUint, u64)> {
    run.report("adding up the chances", 0, 0, format_args!("{bits} bits"));
    let one = Mass::ratio(&1_u8.into(), &1_u8.into(), bits);
    let is_sure = |chance: &Chance| chance.above == chance.below;
    // A member's chance is that of all items failing, times the odds of each of its own.
    let odds = |item: usize| match &open[item] {
        chance if is_sure(chance) => Mass { sure_items: 1, ..one.clone() },
        Chance { above, below } => Mass::ratio(above, &(below - above), bits),
    };
    let inner = |terms: &[Term], below: &[Mass]| {
        let product = |&[first, second]: &Term| below[first as usize].times(&below[second as usize], bits);
        Ok(terms.iter().map(product).fold(Mass::default(), |sum, term| sum.plus(term, bits)))
    };
    let mut mass = circuit.fold_to_root(one.clone(), odds, inner, run)?.unwrap_or_default();
    for Chance { above, below } in open.iter().filter(|chance| !is_sure(chance)) {
        mass = mass.times(&Mass::ratio(&(below - above), below, bits), bits);
    }
    match mass.is_zero() || mass.sure_items < open.iter().filter(|chance| is_sure(chance)).count() {
        true => Ok((BigUint::ZERO, 0)),
        false => Ok((mass.mantissa, mass.exponent.unsigned_abs())),
    }
}

/// Whether every outcome that can occur is a member. At even odds, enough bits make the sum exact.
fn is_certain(circuit: &Circuit, open: &[Chance], run: &Run) -> Result<bool> {
    let even = |chance: &Chance| match chance.above == BigUint::ZERO || chance.above == chance.below {
        true => chance.clone(),
        false => Chance { above: 1_u8.into(), below: 2_u8.into() },
    };
    let open: Vec<Chance> = open.iter().map(even).collect();
    let (above, power) = lower_bound(circuit, &open, open.len() as u64 + 2, run)?;
    Ok(above.bits() > power)
}

/// A chance of at most a half, rounded, and its complement.
fn decimals(above: &BigUint, power: u64) -> [String; 2] {
    if *above == BigUint::ZERO {
        return ["0", "1"].map(str::to_owned);
    }
    let ten_to = |power: usize| BigUint::from(10_u8).pow(power as u32);
    let fewest = DIGITS - 1 + ((power - above.bits()) as f64 * std::f64::consts::LOG10_2) as usize;
    let rounded = |places: usize| (((above * ten_to(places)) >> (power - 1)) + 1_u8) >> 1_u8;
    let places = (fewest..).find(|&places| rounded(places) >= ten_to(DIGITS - 1)).unwrap_or(fewest);
    let (small, whole) = (rounded(places), ten_to(places));
    // It is about a half or more, so it has all the places.
    let large = (&whole - &small).to_string();
    let large = large[..places.min(MOST_DECIMALS)].trim_end_matches('0');
    [super::share_text(&small, &whole), format!("0.{large}")]
}

impl Problem {
    /// The chance that the edges which survive are a solution, where each fails on its own. `failure` is
    /// one probability for all, or the attribute with each edge's. For sets of vertices, vertices fail.
    pub fn probability(&self, failure: &str, options: &Options) -> Result<Probability> {
        let risks = Risks::new(self.graph(), self.universe()?, failure)?;
        let family = self.family(options)?;
        risks.probability(&family.diagram.circuit, &Run::on_this_thread(options))
    }
}

impl Risks {
    /// For each item, its chances to fail and to survive.
    pub(super) fn floats(&self) -> Vec<[f64; 2]> {
        let float = |part: &BigUint, whole| super::share_text(part, whole).parse().unwrap_or_default();
        self.open
            .iter()
            .map(|Chance { above, below }| [float(&(below - above), below), float(above, below)])
            .collect()
    }

    pub(super) fn probability(&self, circuit: &Circuit, run: &Run) -> Result<Probability> {
        let mut bits = FIRST_BITS;
        loop {
            let (holds, power) = lower_bound(circuit, &self.open, bits, run)?;
            let fails = (BigUint::from(1_u8) << power) - &holds;
            if holds <= fails {
                let [holds, fails] = decimals(&holds, power);
                return Ok(Probability { holds, fails });
            }
            let is_sharp = fails.bits() + bits > power + LOST_BITS + SURE_BITS;
            if is_sharp || (bits == FIRST_BITS && is_certain(circuit, &self.open, run)?) {
                let [fails, holds] = decimals(if is_sharp { &fails } else { &BigUint::ZERO }, power);
                return Ok(Probability { holds, fails });
            }
            bits *= 4;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chance_may_have_more_places_than_a_format_can_pad() {
        let [small, large] = decimals(&BigUint::from(1_u8), 300_000);
        assert!(small.starts_with("1.00299970581") && small.ends_with("e-90309"), "{small}");
        assert_eq!(large, format!("0.{}", "9".repeat(MOST_DECIMALS)));
    }
}
