//! A local search for cheap sets that satisfy the rows so far.
//!
//! Most solves of the cut loop only find one more such set that is no solution. A walk finds those
//! far faster, so that the solver is left with the proof .

use frontis_sdk::Result;

use super::floats::FloatRow;
use crate::model::Run;

/// An item stays as it is for this many steps after a change.
const REST: usize = 3;
/// A search gives up after this many steps for each row, or at the most.
const STEPS_PER_ROW: usize = 10;
const MOST_STEPS: usize = 20_000;

pub(super) struct Walk {
    values: Vec<f64>,
    costs: Vec<f64>,
    /// For each item, its rows and its coefficients in them.
    incident: Vec<Vec<(usize, f64)>>,
    rows: Vec<Tracked>,
    /// For each item, the step from which it may change again.
    rests_until: Vec<usize>,
    step: usize,
    random: fastrand::Rng,
}

struct Tracked {
    row: FloatRow,
    sum: f64,
    /// It grows while the row is violated, which drives the walk out of local minima.
    weight: f64,
}

impl Tracked {
    fn penalty(&self, change: f64) -> f64 {
        let sum = self.sum + change;
        self.weight * (self.row.min - sum).max(sum - self.row.max).clamp(0.0, 1.0)
    }
}

impl Walk {
    /// Starts at a set of items, with no rows.
    pub fn new(items: &[u32], costs: &[f64], seed: u64) -> Self {
        let mut values = vec![0.0; costs.len()];
        items.iter().for_each(|&item| values[item as usize] = 1.0);
        let (incident, rests_until) = (vec![Vec::new(); costs.len()], vec![0; costs.len()]);
        let random = fastrand::Rng::with_seed(seed);
        Self { values, costs: costs.to_vec(), incident, rows: Vec::new(), rests_until, step: 0, random }
    }

    pub fn add(&mut self, rows: Vec<FloatRow>) {
        for row in rows {
            row.terms.iter().for_each(|&(item, factor)| self.incident[item].push((self.rows.len(), factor)));
            let sum = row.terms.iter().map(|&(item, factor)| factor * self.values[item]).sum();
            self.rows.push(Tracked { row, sum, weight: 1.0 });
        }
    }

    /// Values within the budget that satisfy every row, if it finds any soon.
    pub fn next(&mut self, budget: f64, run: &Run) -> Result<Option<Vec<f64>>> {
        for _ in 0..MOST_STEPS.min(STEPS_PER_ROW * self.rows.len()) {
            run.check()?;
            self.step += 1;
            while self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum::<f64>() > budget
            {
                let saving =
                    (0..self.values.len()).filter(|&item| self.costs[item] * self.change(item) < 0.0);
                let Some(item) = self.best_of(saving) else { return Ok(None) };
                self.flip(item);
            }
            let violated: Vec<usize> =
                (0..self.rows.len()).filter(|&row| self.rows[row].penalty(0.0) > 1e-6).collect();
            let Some(&chosen) = self.random.choice(&violated) else { return Ok(Some(self.values.clone())) };
            violated.into_iter().for_each(|row| self.rows[row].weight += 1.0);
            let Tracked { row, sum, .. } = &self.rows[chosen];
            let helps =
                |&&(item, factor): &&(usize, f64)| (factor * self.change(item) > 0.0) == (*sum < row.min);
            let Some(item) = self.best_of(row.terms.iter().filter(helps).map(|&(item, _)| item)) else {
                break;
            };
            self.flip(item);
        }
        Ok(None)
    }

    fn change(&self, item: usize) -> f64 {
        1.0 - 2.0 * self.values[item]
    }

    /// The item whose change does the rows the most good; a rested one if there is any.
    fn best_of(&self, items: impl Iterator<Item = usize>) -> Option<usize> {
        let ranked = items.map(|item| {
            let rows = self.incident[item]
                .iter()
                .map(|&(row, factor)| (&self.rows[row], factor * self.change(item)));
            let harm: f64 = rows.map(|(row, change)| row.penalty(change) - row.penalty(0.0)).sum();
            (self.rests_until[item] > self.step, harm, self.rests_until[item], item)
        });
        ranked.reduce(|one, other| if other < one { other } else { one }).map(|(.., item)| item)
    }

    fn flip(&mut self, item: usize) {
        let change = self.change(item);
        self.values[item] += change;
        self.rests_until[item] = self.step + 1 + self.random.usize(..REST);
        self.incident[item].iter().for_each(|&(row, factor)| self.rows[row].sum += factor * change);
    }
}
