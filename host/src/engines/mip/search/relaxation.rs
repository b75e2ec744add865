//! The linear relaxation, which is solved again from its last basis as cuts and branches come and go.
//!
//! No bound is taken from HiGHS. Each is worked out from its prices on the rows, and holds whatever those
//! are (Neumaier and Shcherbina, Safe bounds in linear and mixed-integer linear programming).

use std::collections::VecDeque;

use super::ffi::{Ending, Highs};
use super::floats::FloatRow;
use crate::engines::mip::program::Column;
use crate::model::Run;

/// A cut rests after this many solves in a row in which it had no price.
const OLDEST_CUT: u32 = 10;
/// Beyond this many terms in resting cuts, the oldest are forgotten.
const MOST_RESTING_TERMS: usize = 200_000;
const MOST_WOKEN_CUTS: usize = 50;
/// What the sums of a bound may be off by, as a share of their terms' size.
const ROUNDING: f64 = 1e-13;

/// A long solve reports its bound, and lets other engines work, after this much work.
const SLICE: f64 = 200_000.0;
/// Each slice sets the solver up anew, so it takes at least an iteration for so many rows.
const ROWS_PER_ITERATION: usize = 32;
/// The work of an iteration grows far more slowly beyond this, as it touches only a part of a large model.
const DENSE_WORK: f64 = 500.0;

/// The least and the greatest value of a column.
pub(super) type Range = [f64; 2];

pub(super) struct Relaxation {
    highs: Highs,
    costs: Vec<f64>,
    ranges: Vec<Range>,
    /// The standing rows, then the cuts.
    rows: Vec<FloatRow>,
    /// For each cut, the number of solves since it mattered.
    ages: Vec<u32>,
    resting: VecDeque<FloatRow>,
    /// What it has done since it was last asked, in a run's units.
    work: f64,
}

pub(super) struct Solved {
    pub ending: Ending,
    /// No values within the rows and ranges are below it. Infinite if there are none.
    pub bound: f64,
    pub values: Vec<f64>,
    /// For each column, how the bound rises with each step from its cheaper end: the least if positive.
    pub slopes: Vec<f64>,
}

impl Relaxation {
    pub fn new(columns: &[Column], costs: &[f64], rows: Vec<FloatRow>) -> Option<Self> {
        let mut highs = Highs::new(columns, costs, &rows, false)?;
        // Presolve cannot be interrupted, and leaves no prices if the solve is.
        highs.set_word(c"presolve", c"off");
        let ranges = columns.iter().map(|column| [0.0, column.max as f64]).collect();
        Some(Self {
            highs,
            costs: costs.to_vec(),
            ranges,
            rows,
            ages: Vec::new(),
            resting: VecDeque::new(),
            work: 0.0,
        })
    }

    pub fn ranges(&self) -> &[Range] {
        &self.ranges
    }

    pub fn restrict(&mut self, ranges: Vec<Range>) {
        let all = ranges.iter().copied().enumerate();
        self.highs.set_ranges(all.filter(|&(column, range)| range != self.ranges[column]));
        self.ranges = ranges;
    }

    /// The work of one iteration, in a run's units.
    fn iteration_work(&self) -> f64 {
        iteration_work(self.costs.len(), &self.rows)
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) as usize
    }

    /// From now on, solves are many and short, so that exact weights for the choice of a row do not pay.
    pub fn expect_short_solves(&mut self) {
        self.highs.set_count(c"simplex_dual_edge_weight_strategy", 1);
    }

    /// Goes on for one slice, or until the bound is above `enough` or the run is at a limit.
    pub fn solve(&mut self, enough: f64, run: &Run) -> Solved {
        let iterations = 100 + (SLICE / self.iteration_work()) as usize;
        let iterations = iterations.max(self.rows.len() / ROWS_PER_ITERATION) as u64;
        let (solved, prices) = self.run(enough, iterations, &|| run.check().is_err());
        let standing = self.rows.len() - self.ages.len();
        for (age, &price) in self.ages.iter_mut().zip(&prices[standing..]) {
            *age = if price == 0.0 { *age + 1 } else { 0 };
        }
        solved
    }

    /// The bounds after a few iterations with a column in each of two other ranges.
    pub fn probe(&mut self, column: usize, ranges: [Range; 2], enough: f64, iterations: u64) -> [f64; 2] {
        let (basis, before) = (self.highs.basis(), self.ranges[column]);
        let bounds = ranges.map(|range| {
            self.ranges[column] = range;
            self.highs.set_ranges([(column, range)].into_iter());
            let bound = self.run(enough, iterations, &|| false).0.bound;
            self.highs.restore(&basis);
            bound
        });
        self.ranges[column] = before;
        self.highs.set_ranges([(column, before)].into_iter());
        bounds
    }

    fn run(&mut self, enough: f64, iterations: u64, stop: &dyn Fn() -> bool) -> (Solved, Vec<f64>) {
        self.highs.set_real(c"objective_bound", enough);
        self.highs.set_count(c"simplex_iteration_limit", iterations);
        let ending = self.highs.solve_until(stop);
        self.work += 100.0 + (10 + self.highs.iterations()) as f64 * self.iteration_work();
        let (values, prices) = self.highs.solution();
        let (mut bound, slopes) = self.bound_by(&prices, self.costs.clone());
        match ending {
            Ending::Infeasible if self.is_refuted() => bound = f64::INFINITY,
            Ending::Failed => self.highs.forget(),
            _ => {}
        }
        (Solved { ending, bound, values, slopes }, prices)
    }

    fn is_refuted(&mut self) -> bool {
        let refutes = |own: &Self, ray: &[f64]| own.bound_by(ray, vec![0.0; own.costs.len()]).0 > 0.0;
        self.rows.iter().any(|row| row.terms.is_empty() && row.violation(&[]) > 0.0)
            || self.highs.dual_ray().is_some_and(|ray| refutes(self, &ray))
    }

    /// Moves the rows into the costs at these prices, and takes each column at its cheaper end.
    fn bound_by(&self, prices: &[f64], mut slopes: Vec<f64>) -> (f64, Vec<f64>) {
        let (mut bound, mut size) = (Compensated::default(), 0.0);
        for (row, &price) in self.rows.iter().zip(prices).filter(|&(_, &price)| price != 0.0) {
            let paid = price * if price > 0.0 { row.min } else { row.max };
            if paid.is_finite() {
                bound.add(paid);
                size += paid.abs();
                for &(column, factor) in &row.terms {
                    slopes[column] -= price * factor;
                    size += (price * factor).abs() * self.ranges[column][1];
                }
            }
        }
        for (&slope, &[min, max]) in slopes.iter().zip(&self.ranges) {
            bound.add(slope * if slope > 0.0 { min } else { max });
            size += slope.abs() * max;
        }
        (bound.sum - ROUNDING * size, slopes)
    }

    /// Takes the resting cuts that these values violate most.
    pub fn wake_cuts(&mut self, values: &[f64]) -> Vec<FloatRow> {
        self.work += 0.002 * terms_in(&self.resting) as f64;
        let all = self.resting.iter().enumerate().filter(|(_, cut)| cut.cuts_off(values));
        let depth = |cut: &FloatRow| {
            cut.violation(values) / cut.terms.iter().map(|(_, factor)| factor * factor).sum::<f64>().sqrt()
        };
        let mut violated: Vec<(f64, usize)> = all.map(|(position, cut)| (depth(cut), position)).collect();
        violated.sort_by(|one, other| other.0.total_cmp(&one.0));
        violated.truncate(MOST_WOKEN_CUTS);
        violated.sort_by_key(|&(_, position)| std::cmp::Reverse(position));
        violated.into_iter().filter_map(|(_, position)| self.resting.remove(position)).collect()
    }

    pub fn add_cuts(&mut self, cuts: Vec<FloatRow>) -> Option<()> {
        self.highs.add_rows(&cuts)?;
        self.ages.resize(self.ages.len() + cuts.len(), 0);
        self.rows.extend(cuts);
        Some(())
    }

    /// Takes old cuts out, if they are many: each deletion makes the solver set itself up anew.
    pub fn rest_old_cuts(&mut self) {
        let is_old = |age: &u32| *age > OLDEST_CUT;
        if self.ages.iter().filter(|age| is_old(age)).count() * 4 <= self.ages.len() {
            return;
        }
        let standing = self.rows.len() - self.ages.len();
        self.highs.delete_rows(|row| row >= standing && is_old(&self.ages[row - standing]));
        let mut ages = self.ages.iter();
        self.resting.extend(self.rows.extract_if(standing.., |_| ages.next().is_some_and(is_old)));
        self.ages.retain(|age| !is_old(age));
        let mut terms = terms_in(&self.resting);
        while terms > MOST_RESTING_TERMS {
            terms -= self.resting.pop_front().map_or(terms, |cut| cut.terms.len());
        }
    }
}

fn terms_in<'a>(rows: impl IntoIterator<Item = &'a FloatRow>) -> usize {
    rows.into_iter().map(|row| row.terms.len()).sum()
}

/// About what an iteration of the simplex method takes, in a run's units.
pub(super) fn iteration_work(columns: usize, rows: &[FloatRow]) -> f64 {
    let work = 2.0 + 0.02 * (columns + rows.len()) as f64 + 0.003 * terms_in(rows) as f64;
    work.min(DENSE_WORK + (work - DENSE_WORK) / 8.0)
}

/// Kahan's sum, whose error does not grow with the number of terms.
#[derive(Default)]
struct Compensated {
    sum: f64,
    lost: f64,
}

impl Compensated {
    fn add(&mut self, term: f64) {
        let term = term - self.lost;
        let sum = self.sum + term;
        (self.sum, self.lost) = (sum, (sum - self.sum) - term);
    }
}
