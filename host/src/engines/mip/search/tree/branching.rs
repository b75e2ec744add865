//! The choice of a column to branch on: by what that has gained before, or by a trial where it has no past.

use frontis_sdk::Result;

use super::nodes::Step;
use crate::engines::mip::search::candidates::is_integral;
use crate::engines::mip::search::relaxation::{Range, Relaxation, Solved};
use crate::engines::mip::search::stage::Stage;

const MOST_TRIALS: usize = 8;
const TRIAL_ITERATIONS: u64 = 50;
const LEAST_GAIN: f64 = 1e-4;

/// Two nodes that share all integer values between them.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub column: usize,
    /// It is not an integer.
    pub at: f64,
    /// For the lower values, then for the upper.
    pub bounds: [f64; 2],
}

impl Split {
    pub fn ranges(&self, [min, max]: Range) -> [Range; 2] {
        [[min, self.at.floor()], [self.at.ceil(), max]]
    }

    pub fn step(&self, is_up: bool, from: f64) -> Step {
        let distance = if is_up { self.at.ceil() - self.at } else { self.at.fract() };
        Step { column: self.column, is_up, distance, from }
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn get(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

pub(super) struct Branching {
    /// For each column, the gain of a whole step down, and of one up.
    gains: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    is_item: Vec<bool>,
    random: fastrand::Rng,
}

impl Branching {
    pub fn new(stage: &Stage) -> Self {
        let (search, columns) = (&stage.search, stage.goal.columns.len());
        let mut is_item: Vec<bool> =
            search.reduced.columns_of_first(search.job.instance.item_count()).collect();
        is_item.resize(columns, true);
        let random = fastrand::Rng::with_seed(search.seed);
        Self { gains: vec![Default::default(); columns], overall: Default::default(), is_item, random }
    }

    /// Records the bound that a step led to.
    pub fn learn(&mut self, step: Step, bound: f64) {
        let (gain, side) = ((bound - step.from).max(0.0) / step.distance, usize::from(step.is_up));
        for mean in [&mut self.gains[step.column][side], &mut self.overall[side]] {
            if gain.is_finite() {
                (mean.sum, mean.count) = (mean.sum + gain, mean.count + 1.0);
            }
        }
    }

    fn expected(&self, split: &Split) -> f64 {
        let gain = |side: usize| {
            let mean = self.gains[split.column][side].get().or(self.overall[side].get());
            (mean.unwrap_or(1.0) * split.step(side == 1, 0.0).distance).max(LEAST_GAIN)
        };
        gain(0) * gain(1)
    }

    /// `None` if no integer column is fractional.
    pub fn choose(
        &mut self,
        stage: &mut Stage,
        relaxation: &mut Relaxation,
        solved: &Solved,
    ) -> Result<Option<Split>> {
        let is_fractional = |&(column, &at): &(usize, &f64)| {
            let [min, max] = relaxation.ranges()[column];
            stage.goal.columns[column].integer && !is_integral(at) && min < at && at < max
        };
        let fractional = solved.values.iter().enumerate().filter(is_fractional);
        let mut splits: Vec<(f64, Split)> =
            fractional.map(|(column, &at)| (0.0, Split { column, at, bounds: [solved.bound; 2] })).collect();
        // A model's own variables, such as the part of a vertex, decide many items at once.
        if splits.iter().any(|(_, split)| !self.is_item[split.column]) {
            splits.retain(|(_, split)| !self.is_item[split.column]);
        }
        for (score, split) in &mut splits {
            *score = self.expected(split) * (1.0 + 0.1 * self.random.f64());
        }
        splits.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut trials = 0;
        for (score, split) in splits.iter_mut().take(5 * MOST_TRIALS) {
            if self.gains[split.column].iter().all(|mean| mean.count > 0.0) {
                continue;
            }
            *score = 0.0;
            if trials < MOST_TRIALS {
                trials += 1;
                *score = self.try_out(split, stage, relaxation)?;
                if split.bounds.iter().any(|&bound| stage.rules_out(bound)) {
                    return Ok(Some(*split));
                }
            }
        }
        let best = splits.into_iter().take(5 * MOST_TRIALS).max_by(|one, other| one.0.total_cmp(&other.0));
        Ok(best.map(|(_, split)| split))
    }

    /// Raises the split's bounds by a few iterations on each side, and gives its score.
    fn try_out(&mut self, split: &mut Split, stage: &mut Stage, relaxation: &mut Relaxation) -> Result<f64> {
        let (ranges, from) = (split.ranges(relaxation.ranges()[split.column]), split.bounds[0]);
        let bounds = relaxation.probe(split.column, ranges, stage.enough(), TRIAL_ITERATIONS);
        split.bounds = bounds.map(|bound| bound.max(from));
        stage.search.spend(relaxation.take_work())?;
        for (is_up, bound) in [false, true].into_iter().zip(split.bounds) {
            self.learn(split.step(is_up, from), bound.min(stage.upper()));
        }
        Ok(split.bounds.iter().map(|bound| (bound - from).max(LEAST_GAIN)).product())
    }
}
