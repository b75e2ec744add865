//! Trial runs of the real machines: an exact start to calibrate the model, and samples to rank orders.

use frontis_sdk::Result;

use crate::model::Run;
use crate::sweep::product::{Expansion, Search};
use crate::sweep::table::{Table, hash};

/// With fewer states in both samples, their overlap says too little.
const LEAST_OVERLAP: usize = 5;
/// A sampled state takes about as long as this many in a real run.
pub(super) const COST_PER_STATE: f64 = 5.0;
/// Beyond this the states come from something other than the frontier, such as a counter.
const STEEPEST: f64 = 2.2;
/// A larger level of an exact run first asks for the memory that its successors and their table may take.
const UNWATCHED_WORDS: usize = 1 << 16;
const GROWTH_IN_A_LEVEL: usize = 12;
const LARGEST_SAMPLE: usize = 1 << 15;
/// About how many words of states a trial expands in one unit of a run's work.
const WORDS_PER_UNIT: usize = 8;

/// The size of sample whose trial takes about as long as `effort` states.
pub(super) fn sample_for(effort: f64, levels: usize) -> usize {
    ((effort / COST_PER_STATE / levels.max(1) as f64) as usize).min(LARGEST_SAMPLE)
}

/// How the real number of states at a level follows the model's: by a factor or by a power, whichever
/// gives more. Predicting too few costs far more than predicting too many.
#[derive(Clone, Copy)]
pub(super) struct Growth {
    factor: f64,
    exponent: f64,
    /// The total of a run that came to its end.
    pub exact: Option<f64>,
}

impl Growth {
    /// Whether states grow well faster than those of paths, as when they hold labels. Then every frontier
    /// vertex costs about the same, however few edges it has behind it.
    pub fn is_steep(self) -> bool {
        self.exponent > 1.25
    }

    pub fn total(self, modelled: &[f64]) -> f64 {
        let predicted = |&states: &f64| states.powf(self.exponent).max(self.factor * states).min(1e200);
        self.exact.unwrap_or_else(|| modelled.iter().map(predicted).sum())
    }
}

/// Runs exactly until it has made `most` states, and fits the model to the largest level so far.
pub(super) fn growth(search: &Search, modelled: &[f64], most: usize, run: &Run) -> Result<Growth> {
    let (words, mut states) = (search.words(), search.start()?);
    let (mut expansion, mut table, mut total) = (Expansion::default(), Table::default(), 1);
    let (mut largest, mut its_model) = (1.0_f64, 1.0);
    for (level, &modelled) in modelled.iter().enumerate() {
        run.spend(1 + states.len() / WORDS_PER_UNIT)?;
        if states.len() > UNWATCHED_WORDS {
            run.reserve(GROWTH_IN_A_LEVEL * size_of_val(&states[..]))?;
        }
        search.expand(level, &states, &mut expansion)?;
        table.reset(expansion.out.arcs.len(), words, &mut states);
        expansion
            .out
            .states
            .chunks_exact(words)
            .for_each(|state| _ = table.intern(words, state, &mut states));
        states.truncate(table.len() * words);
        total += table.len();
        if table.len() as f64 > largest {
            (largest, its_model) = (table.len() as f64, modelled);
        }
        if total > most {
            let exponent = (largest.ln() / its_model.max(2.0).ln()).min(STEEPEST);
            return Ok(Growth { factor: largest / its_model, exponent, exact: None });
        }
    }
    Ok(Growth { factor: 1.0, exponent: 1.0, exact: Some(total as f64) })
}

/// A score for the states over all levels, from how much two independent samples of each level overlap.
/// It is too low where some states are far likelier to be drawn, but alike so for all orders. Where the
/// samples no longer overlap, it follows the model from the last level at which they did.
pub(super) fn sampled_states(search: &Search, modelled: &[f64], sample: usize, run: &Run) -> Result<f64> {
    let words = search.words();
    let start = search.start()?;
    // The second sample starts once there is something to leave out.
    let mut samples = vec![start];
    let (mut expansion, mut table, mut keys) = (Expansion::default(), Table::default(), Vec::new());
    let (mut total, mut scale) = (0.0, 1.0);
    for (level, modelled) in modelled.iter().enumerate() {
        for states in &mut samples {
            run.spend(1 + states.len() / WORDS_PER_UNIT)?;
            search.expand(level, states, &mut expansion)?;
            states.clear();
            states.extend_from_slice(&expansion.out.states);
        }
        table.reset(samples.iter().map(Vec::len).sum::<usize>() / words, words, &mut keys);
        // For each distinct state, a bit for each sample that holds it.
        let mut held_by: Vec<u8> = Vec::new();
        for (index, states) in samples.iter().enumerate() {
            for state in states.chunks_exact(words) {
                let number = table.intern(words, state, &mut keys);
                held_by.resize(table.len(), 0);
                held_by[number] |= 1 << index;
            }
        }
        let held = |mask: u8| held_by.iter().filter(|&&bits| bits & mask == mask).count();
        match (samples.len(), held(3)) {
            (1, _) => scale = table.len() as f64 / modelled,
            (_, overlap) if overlap >= LEAST_OVERLAP => {
                scale = (held(1) * held(2)) as f64 / overlap as f64 / modelled
            }
            _ => {}
        }
        total += scale * modelled;
        if samples.len() == 1 && table.len() > sample {
            samples.push(Vec::new());
            held_by.fill(3);
        }
        let sizes = [1, 2].map(|mask| held_by.iter().filter(|&&bits| bits & mask != 0).count());
        for (index, states) in samples.iter_mut().enumerate() {
            let share = u64::try_from(u128::from(u64::MAX) * sample as u128 / sizes[index].max(1) as u128)
                .unwrap_or(u64::MAX);
            let is_drawn = |number: usize| hash(&[number as u64, (2 * level + index) as u64]) <= share;
            let kept = held_by
                .iter()
                .enumerate()
                .filter(|&(number, bits)| bits >> index & 1 == 1 && is_drawn(number));
            states.clear();
            kept.for_each(|(number, _)| states.extend(&keys[number * words..][..words]));
        }
    }
    Ok(total.max(1.0))
}
