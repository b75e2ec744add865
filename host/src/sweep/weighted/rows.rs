//! The states of a weighted sweep: the machines' words, then those of the loads, then a weight.

use frontis_sdk::Result;

use super::guide::{Guide, guess, scattered};
use super::loads::Loads;
use crate::sweep::product::{Expansion, Search};
use crate::sweep::table::hash;

/// Some states of one level. Each carries the words of its loads, and last the bits of its weight.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub states: &'a [u64],
    pub carried: &'a [u64],
}

/// The states that a level kept.
#[derive(Default)]
pub(super) struct Kept {
    pub states: Vec<u64>,
    pub carried: Vec<u64>,
}

/// One successor.
pub(super) struct Arc<'a> {
    /// The place of its parent among the rows.
    pub parent: usize,
    pub takes: bool,
    /// What its choice multiplies the weight by.
    pub factor: f64,
    /// The machines' words, and those of the loads.
    pub key: &'a [u64],
}

#[inline(always)]
pub(super) fn weight(carried: &[u64]) -> f64 {
    f64::from_bits(carried[carried.len() - 1])
}

pub(super) struct Stepper<'a> {
    pub search: Search<'a>,
    /// The words of the machines.
    pub words: usize,
    pub loads: Option<Loads>,
    /// For each level, the factors of skipping and of taking its item.
    pub factors: Vec<[f64; 2]>,
}

impl Stepper<'_> {
    pub fn carried_words(&self) -> usize {
        self.loads.as_ref().map_or(0, Loads::words) + 1
    }

    pub fn key_words(&self) -> usize {
        self.words + self.carried_words() - 1
    }

    pub fn each<'r>(&self, rows: Rows<'r>) -> impl Iterator<Item = (&'r [u64], &'r [u64])> + use<'r> {
        rows.states.chunks_exact(self.words).zip(rows.carried.chunks_exact(self.carried_words()))
    }

    /// The states in pieces of this many.
    pub fn pieces<'r>(&self, kept: &'r Kept, states: usize) -> Vec<Rows<'r>> {
        let pieces =
            kept.states.chunks(states * self.words).zip(kept.carried.chunks(states * self.carried_words()));
        pieces.map(|(states, carried)| Rows { states, carried }).collect()
    }

    /// The first state, if there is one.
    pub fn start(&self) -> Result<Kept> {
        let states = self.search.start()?;
        let loads = self
            .loads
            .as_ref()
            .map_or(Ok(Some(Vec::new())), |loads| loads.start(&self.search.machines[0]))?;
        Ok(loads.filter(|_| !states.is_empty()).map_or_else(Kept::default, |mut carried| {
            carried.push(1_f64.to_bits());
            Kept { states, carried }
        }))
    }

    #[inline]
    pub fn successors(
        &self,
        level: usize,
        rows: Rows,
        expansion: &mut Expansion,
        mut visit: impl FnMut(Arc),
    ) -> Result<()> {
        self.search.expand(level, rows.states, expansion)?;
        let (out, labeller, factors) = (&expansion.out, &self.search.machines[0], self.factors[level]);
        let moves = self.loads.as_ref().map(|loads| loads.moves(labeller, level, &out.moves)).transpose()?;
        let (mut key, carried_words) = (vec![0; self.key_words()], self.carried_words());
        for (index, (state, &arc)) in out.states.chunks_exact(self.words).zip(out.arcs.iter()).enumerate() {
            let (parent, takes) = ((arc >> 2) as usize, arc & 1 == 1);
            let factor = factors[usize::from(takes)];
            if factor == 0.0 {
                continue;
            }
            let Some((loads, moves)) = self.loads.as_ref().zip(moves.as_ref()) else {
                visit(Arc { parent, takes, factor, key: state });
                continue;
            };
            let (before, changes) = (&rows.carried[parent * carried_words..], &moves[&out.moves[index]]);
            if loads.follow(labeller, level, before, changes, &mut key[self.words..])? {
                key[..self.words].copy_from_slice(state);
                visit(Arc { parent, takes, factor, key: &key });
            }
        }
        Ok(())
    }

    /// For each state after the last level, its weight if it is a solution, or 0.
    pub fn accepted(&self, last: &Kept) -> Result<Vec<f64>> {
        let verdicts = self.search.accept(&last.states)?.into_iter();
        let each = last.carried.chunks_exact(self.carried_words()).zip(verdicts);
        let weighs_enough = |carried| self.loads.as_ref().is_none_or(|loads| loads.accepts(carried));
        Ok(each
            .map(|(carried, passes)| if passes && weighs_enough(carried) { weight(carried) } else { 0.0 })
            .collect())
    }

    /// The host cannot read a machine's state, so each of its bytes is a feature.
    #[inline(always)]
    pub fn features(&self, state: &[u64], loads: &[u64], mut feature: impl FnMut(u32)) {
        for (&word, index) in state.iter().zip(0..) {
            for byte in 0..(71 - u64::from(word.leading_zeros())) / 8 {
                feature(scattered(index << 11 | byte << 8 | word >> (8 * byte) & 255));
            }
        }
        if let Some(own) = &self.loads {
            feature(hash(state) as u32);
            own.features(loads, |one| feature(scattered(one)));
        }
    }

    /// The guide's guess for a state, to the power `trust`.
    #[inline]
    pub fn guess(&self, guide: &Guide, trust: f32, state: &[u64], loads: &[u64]) -> f64 {
        let mut sum = 0.0;
        self.features(state, loads, |feature| sum += guide.term(feature));
        guess(trust * sum)
    }
}
