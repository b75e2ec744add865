//! Exactly uniform members, without a full count at each node.
//!
//! At each node a uniform number below its count picks a term. The leading bits of the counts nearly always
//! decide which, so only those are kept, and the rest of the number is skipped in the random stream. Where
//! they leave doubt, the full counts decide. Either way a stream gives the same members.

use std::sync::OnceLock;

use frontis_sdk::Result;
use rand_chacha::ChaCha12Rng;
use rand_chacha::rand_core::RngCore;

use super::counting::Counts;
use super::{Circuit, Node, Term};
use crate::model::Run;

/// From this many words on, seeking in the stream is faster than reading it.
const LEAST_SEEK: u32 = 128;

/// A count that lies from `low` to `high`, times 2 to the `shift`.
#[derive(Clone, Copy, Debug, Default)]
struct Rough {
    low: u64,
    high: u64,
    shift: u32,
}

impl Rough {
    const ONE: Self = Self { low: 1, high: 1, shift: 0 };

    /// Rounds outward to `kept` bits.
    #[inline]
    fn new(low: u128, high: u128, shift: u32, kept: u32) -> Self {
        let excess = (u128::BITS - high.leading_zeros()).saturating_sub(kept);
        let high = (high + (1 << excess) - 1) >> excess;
        Self { low: (low >> excess) as u64, high: high as u64, shift: shift + excess }
    }

    /// Its ends in units of 2 to a `shift` that is not below its own.
    #[inline]
    fn at(self, shift: u32) -> [u128; 2] {
        let by = (shift - self.shift).min(u64::BITS);
        [u128::from(self.low) >> by, (u128::from(self.high) + (1 << by) - 1) >> by]
    }

    #[inline]
    fn plus_term(self, &[first, second]: &Term, counts: &[Self], kept: u32) -> Self {
        let (a, b) = (counts[first as usize], counts[second as usize]);
        let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
        let product = Self::new(times(a.low, b.low), times(a.high, b.high), a.shift + b.shift, kept);
        let shift = self.shift.max(product.shift);
        let ([low, high], [more_low, more_high]) = (self.at(shift), product.at(shift));
        Self::new(low + more_low, high + more_high, shift, kept)
    }
}

/// What [`Circuit::sample`] needs to know of each node's count.
#[derive(Debug)]
pub(crate) struct Odds {
    rough: Vec<Rough>,
    /// The leading bits that are kept.
    kept: u32,
    full: OnceLock<Counts>,
}

impl Odds {
    /// The term for the next number of the stream. Where the leading bits leave doubt, the stream is left
    /// at the start of that number.
    fn choose(&self, node: Node, terms: &[Term], random: &mut ChaCha12Rng) -> Option<usize> {
        let own = self.rough[node as usize];
        let leading = u64::BITS - own.high.leading_zeros();
        (own.low >> (leading - 1) == 1).then_some(())?;
        let words = (leading + own.shift).div_ceil(32);
        let lead = loop {
            match words {
                LEAST_SEEK.. => random.set_word_pos(random.get_word_pos() + u128::from(words - 2)),
                _ => (2..words).for_each(|_| _ = random.next_u32()),
            }
            let second = if words > 1 { random.next_u32() } else { 0 };
            let lead = (u64::from(random.next_u32()) << 32 | u64::from(second)) >> (u64::BITS - leading);
            if lead < own.high {
                break lead;
            }
        };
        let chosen = self.term_at(lead, own, terms);
        if chosen.is_none() {
            random.set_word_pos(random.get_word_pos() - u128::from(words));
        }
        chosen
    }

    fn term_at(&self, lead: u64, own: Rough, terms: &[Term]) -> Option<usize> {
        (lead < own.low).then_some(())?;
        let mut passed = Rough::default();
        for (place, term) in terms[..terms.len() - 1].iter().enumerate() {
            passed = passed.plus_term(term, &self.rough, self.kept);
            let [low, high] = passed.at(own.shift);
            if u128::from(lead) < high {
                return (u128::from(lead) < low).then_some(place);
            }
        }
        Some(terms.len() - 1)
    }

    fn full(&self, circuit: &Circuit, run: &Run) -> Result<&Counts> {
        if let Some(counts) = self.full.get() {
            return Ok(counts);
        }
        let counts = circuit.counts(run)?;
        Ok(self.full.get_or_init(|| counts))
    }
}

impl Circuit {
    pub fn odds(&self, run: &Run) -> Result<Odds> {
        self.odds_to(u64::BITS - 1, run)
    }

    fn odds_to(&self, kept: u32, run: &Run) -> Result<Odds> {
        let inner = |terms: &[Term], counts: &mut [Rough]| {
            terms.iter().fold(Rough::default(), |sum, term| sum.plus_term(term, counts, kept))
        };
        Ok(Odds { rough: self.fold(Rough::ONE, |_| Rough::ONE, inner, run)?, kept, full: OnceLock::new() })
    }

    /// An exactly uniform member: each term is taken in proportion to its count.
    pub fn sample(&self, odds: &Odds, random: &mut ChaCha12Rng, run: &Run) -> Result<Option<Vec<u32>>> {
        let mut failure = None;
        let member = self.descend(|node| {
            let terms = self.terms(node);
            if terms.len() == 1 || failure.is_some() {
                return 0;
            }
            odds.choose(node, &terms, random).unwrap_or_else(|| {
                let chosen = odds.full(self, run).map(|full| full.choose(node, &terms, random));
                chosen.map_err(|error| failure = Some(error)).unwrap_or(0)
            })
        });
        failure.map_or(Ok(member), Err)
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::rand_core::SeedableRng;

    use super::*;
    use crate::model::Options;
    use crate::model::circuit::{UNIT, literal};

    /// Each node has a few terms over the nodes just before it, so counts grow by about a bit a node.
    fn chain(nodes: u32, seed: u64) -> Circuit {
        let (mut circuit, mut random) = (Circuit::new(3 * nodes as usize), fastrand::Rng::with_seed(seed));
        let mut made = vec![UNIT];
        for node in 0..nodes {
            let terms: Vec<Term> = (0..random.u32(1..=3))
                .map(|own| {
                    [literal(3 * node + own), made[random.usize(made.len().saturating_sub(2)..made.len())]]
                })
                .collect();
            made.extend(circuit.push(terms).unwrap());
        }
        circuit.root = made.pop();
        circuit
    }

    #[test]
    fn leading_bits_choose_as_the_full_counts_do() {
        let run = Run::on_this_thread(&Options::default());
        for (nodes, kept, draws) in [(40, 63, 50), (300, 63, 20), (9000, 63, 1), (60, 6, 50), (300, 12, 20)] {
            let circuit = chain(nodes, nodes.into());
            let (odds, counts) = (circuit.odds_to(kept, &run).unwrap(), circuit.counts(&run).unwrap());
            let [mut one, mut other] = [7, 7].map(ChaCha12Rng::seed_from_u64);
            for _ in 0..draws {
                let by_full = circuit.descend(|node| match &circuit.terms(node)[..] {
                    [_] => 0,
                    terms => counts.choose(node, terms, &mut other),
                });
                assert_eq!(circuit.sample(&odds, &mut one, &run).unwrap(), by_full);
            }
            assert_eq!(odds.full.get().is_some(), kept < 63, "only few bits leave doubt");
        }
    }
}
