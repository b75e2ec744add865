//! One weighted sweep: what its states carry, and which of them a level keeps.

use std::ops::Range;

use frontis_sdk::Result;
use rand_chacha::ChaCha12Rng;
use rayon::prelude::*;

use super::guide::Guide;
use super::rows::{Kept, Rows, Stepper, weight};
use crate::model::{Run, fraction};
use crate::sweep::levels::{Batch, Cargo, Keep, Task};
use crate::sweep::shards::{Arrivals, Home, Level, Shard};
use crate::sweep::table::{Table, Width, with_width};

/// The power to which a guess is taken. Below 1, a state that the guide wrongs costs less.
const TRUST: f32 = 0.85;

/// What one sweep found.
pub(crate) struct Pass {
    /// The natural logarithm of its estimate.
    pub ln: f64,
    /// The states that it looked at.
    pub work: usize,
    /// Whether any level was too wide. If not, the estimate is the count but for rounding.
    pub has_thinned: bool,
    /// What each level kept, and what came after the last; only that unless it was asked for.
    pub(super) trail: Vec<Kept>,
    /// For each state after the last level, its weight if it is a solution.
    pub(super) accepted: Vec<f64>,
}

struct Weights<'a>(&'a Stepper<'a>);

impl Cargo for Weights<'_> {
    type Notes = ();
    const STAGE: &'static str = "estimating";

    fn words(&self) -> usize {
        self.0.carried_words()
    }

    fn clear((): &mut ()) {}

    fn file(&self, batch: &Batch, task: &mut Task<()>) -> Result<bool> {
        let (rows, words) = (Rows { states: batch.states, carried: batch.carried }, self.0.carried_words());
        self.0.successors(batch.levels.start, rows, &mut task.expansions[0], |arc| {
            let weight = weight(&rows.carried[..(arc.parent + 1) * words]) * arc.factor;
            task.buckets.push(arc.key, &[weight.to_bits()]);
        })?;
        Ok(true)
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        let (key_words, carried_words) = (self.0.key_words(), self.0.carried_words());
        with_width!(key = key_words, [1, 2], add_up(key, carried_words, shard, arrivals, table));
        if key_words > words {
            for (number, carried) in shard.carried.chunks_exact_mut(carried_words).take(shard.len).enumerate()
            {
                let key = number * key_words;
                carried[..carried_words - 1].copy_from_slice(&shard.states[key + words..key + key_words]);
                shard.states.copy_within(key..key + words, number * words);
            }
        }
    }

    fn arrived(&mut self, _: Range<usize>, _: &[Task<()>], _: &Level) -> Result<()> {
        Ok(())
    }
}

/// Leaves whole keys in the shard's states, and each one's weight in what it carries.
fn add_up(key: impl Width, carried_words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
    let records = arrivals.records(key.get() + 1);
    table.reset(records, key.get(), &mut shard.states);
    shard.carried.clear();
    shard.carried.resize(records * carried_words, 0);
    for bucket in arrivals.buckets() {
        for record in bucket.chunks_exact(key.get() + 1) {
            let sum =
                &mut shard.carried[(table.intern(key, record, &mut shard.states) + 1) * carried_words - 1];
            *sum = (f64::from_bits(*sum) + weight(record)).to_bits();
        }
    }
    shard.len = table.len();
}

/// The priority from which a state is sure to stay, if about `width` are to. Those below it stay with a
/// chance in proportion (Fearnhead and Clifford, "On-line inference for hidden Markov models via particle filters").
pub(crate) fn threshold(priorities: impl Iterator<Item = f64> + Clone, width: usize) -> f64 {
    let mut threshold = f64::INFINITY;
    for _ in 0..8 {
        let (sure, rest) = priorities.clone().fold((0, 0.0), |(sure, rest), priority| {
            let is_sure = priority >= threshold;
            (sure + usize::from(is_sure), rest + if is_sure { 0.0 } else { priority })
        });
        let lower = (rest / width.saturating_sub(sure).max(1) as f64).max(f64::MIN_POSITIVE);
        let is_settled = lower > 0.97 * threshold;
        threshold = threshold.min(lower);
        if is_settled {
            break;
        }
    }
    threshold
}

/// Keeps each state with some chance, and divides its weight by that, so that no sum is biased.
struct Thinning<'a> {
    stepper: &'a Stepper<'a>,
    guides: &'a [Guide],
    width: usize,
    random: &'a mut ChaCha12Rng,
    keeps_trail: bool,
    pass: Pass,
}

fn rows<'a>(stepper: &Stepper, shard: &'a Shard) -> Rows<'a> {
    let (states, carried) = (shard.len * stepper.words, shard.len * stepper.carried_words());
    Rows { states: &shard.states[..states], carried: &shard.carried[..carried] }
}

fn gather(stepper: &Stepper, level: &Level) -> Kept {
    let each = || level.shards.iter().map(|shard| rows(stepper, shard));
    Kept {
        states: each().map(|rows| rows.states).collect::<Vec<_>>().concat(),
        carried: each().map(|rows| rows.carried).collect::<Vec<_>>().concat(),
    }
}

impl Thinning<'_> {
    fn draw(&mut self, guide: &Guide, level: &mut Level) {
        let (stepper, words, carried_words) =
            (self.stepper, self.stepper.words, self.stepper.carried_words());
        let priority = |(state, carried)| weight(carried) * stepper.guess(guide, TRUST, state, carried);
        let priorities: Vec<Vec<f64>> = level
            .shards
            .par_iter()
            .map(|shard| stepper.each(rows(stepper, shard)).map(priority).collect())
            .collect();
        let threshold = threshold(priorities.iter().flatten().copied(), self.width);
        // One random offset serves the whole level, so that the number kept hardly varies.
        let (mut due, mut first) = (fraction(self.random), 0);
        for (shard, priorities) in level.shards.iter_mut().zip(priorities) {
            (shard.first, shard.len) = (first, 0);
            for (place, priority) in priorities.into_iter().enumerate() {
                let chance = (priority / threshold).min(1.0);
                due += chance;
                if due >= 1.0 {
                    due -= 1.0;
                    shard.states.copy_within(place * words..(place + 1) * words, shard.len * words);
                    let carried = place * carried_words..(place + 1) * carried_words;
                    shard.carried.copy_within(carried, shard.len * carried_words);
                    shard.len += 1;
                    let own = &mut shard.carried[shard.len * carried_words - 1];
                    *own = (f64::from_bits(*own) / chance).to_bits();
                }
            }
            first += shard.len;
        }
    }

    /// Moves a common factor of the weights into the logarithm.
    fn rescale(&mut self, level: &mut Level) {
        let words = self.stepper.carried_words();
        let all = level.shards.iter().flat_map(|shard| shard.carried.chunks_exact(words).take(shard.len));
        let greatest = all.map(weight).fold(f64::MIN_POSITIVE, f64::max);
        self.pass.ln += greatest.ln();
        for shard in &mut level.shards {
            for own in shard.carried.iter_mut().skip(words - 1).step_by(words).take(shard.len) {
                *own = (f64::from_bits(*own) / greatest).to_bits();
            }
        }
    }
}

impl Keep for Thinning<'_> {
    fn thin(&mut self, depth: usize, level: &mut Level) -> Result<()> {
        self.pass.work += level.len();
        if let Some(guide) = self.guides.get(depth).filter(|_| level.len() > self.width) {
            self.pass.has_thinned = true;
            self.draw(guide, level);
        }
        self.rescale(level);
        if self.keeps_trail && depth < self.guides.len() {
            self.pass.trail.push(gather(self.stepper, level));
        }
        Ok(())
    }
}

/// `guides` has one for each level.
pub(super) fn sweep(
    stepper: &Stepper,
    guides: &[Guide],
    width: usize,
    keeps_trail: bool,
    random: &mut ChaCha12Rng,
    run: &Run,
) -> Result<Pass> {
    let start = stepper.start()?;
    let mut level = Level::of(start.states.clone(), stepper.words, start.carried.clone());
    let trail = if keeps_trail && !guides.is_empty() { vec![start] } else { Vec::new() };
    let pass = Pass { ln: 0.0, work: 1, has_thinned: false, trail, accepted: Vec::new() };
    let mut thinning = Thinning { stepper, guides, width, random, keeps_trail, pass };
    stepper.search.sweep(0, &mut level, &mut Weights(stepper), &mut thinning, &run.within(u64::MAX))?;
    let (mut pass, last) = (thinning.pass, gather(stepper, &level));
    pass.accepted = stepper.accepted(&last)?;
    pass.ln += pass.accepted.iter().sum::<f64>().ln();
    pass.trail.push(last);
    Ok(pass)
}
