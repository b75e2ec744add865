//! What is known of the minimum of one goal.

use frontis_sdk::Result;
use frontis_sdk::mip::Row;

use super::floats::FloatRow;
use super::goal::Goal;
use super::state::Search;

pub(super) struct Stage<'s, 'a> {
    pub search: &'s mut Search<'a>,
    pub goal: &'s Goal,
    pub costs: Vec<f64>,
    /// No solution below the search's cutoff is below this value.
    pub lower: i128,
    /// The least value of a known solution, where the goal leaves a rest.
    reached: Option<i128>,
}

impl<'s, 'a> Stage<'s, 'a> {
    pub fn new(search: &'s mut Search<'a>, goal: &'s Goal) -> Self {
        let costs = goal.coefficients().map(|cost| cost as f64).collect();
        let mut stage = Self { search, goal, costs, lower: i128::MIN, reached: None };
        stage.raise(goal.least_value() as f64);
        stage
    }

    /// Values from this one up are of no interest.
    pub fn upper(&self) -> f64 {
        let by_cost = self.search.cutoff().map(|cutoff| self.goal.value_reaching(cutoff));
        by_cost.into_iter().chain(self.reached).min().map_or(f64::INFINITY, |upper| upper as f64)
    }

    /// Whether there is nothing of interest where this bound holds. Values are integers.
    pub fn rules_out(&self, bound: f64) -> bool {
        bound.ceil() >= self.upper()
    }

    /// A bound that rules all out, with a margin for the solver's tolerances.
    pub fn enough(&self) -> f64 {
        self.upper() - 0.99
    }

    pub fn is_done(&self) -> bool {
        self.lower as f64 >= self.upper() || self.search.is_proven()
    }

    /// Records that no solution of interest is below `bound`.
    pub fn raise(&mut self, bound: f64) {
        if bound.is_nan() {
            return;
        }
        let bound = bound.ceil().min(self.upper());
        self.lower = self.lower.max(bound as i128);
        self.search.raise(if bound == f64::INFINITY {
            i128::MAX
        } else {
            self.goal.cost_at_least(self.lower)
        });
    }

    /// Keeps the set that the solver's values stand for if it is a solution, and says whether it is one.
    pub fn offer(&mut self, items: &[u32], values: &[f64]) -> Result<bool> {
        let passes = self.search.offer(items)?;
        if passes && !self.goal.is_last() && !self.search.excluded.contains(items) {
            let value: f64 = self.costs.iter().zip(values).map(|(cost, value)| cost * value).sum();
            self.reached = self.reached.into_iter().chain([value.round() as i128]).min();
        }
        Ok(passes)
    }

    /// Rows on the goal's columns, for the solver.
    pub fn floats<'r>(&self, rows: impl IntoIterator<Item = &'r Row>) -> Vec<FloatRow> {
        rows.into_iter().flat_map(|row| FloatRow::relaxing(row, &self.goal.columns)).collect()
    }

    /// Rows on the program's variables, for the solver.
    pub fn reduced_floats<'r>(&self, rows: impl IntoIterator<Item = &'r Row>) -> Vec<FloatRow> {
        rows.into_iter().flat_map(|row| self.floats(&self.search.reduced.row(row))).collect()
    }

    /// The rows that are no cuts.
    pub fn standing_rows(&self) -> Vec<FloatRow> {
        let excluded: Vec<Row> =
            self.search.excluded.iter().map(|items| self.search.no_good(items)).collect();
        let mut rows = self.floats(self.search.reduced.rows.iter().chain(&self.goal.rows));
        rows.extend(self.reduced_floats(&excluded));
        rows
    }

    pub fn kept_cuts(&self) -> Vec<FloatRow> {
        [self.reduced_floats(&self.search.cuts), self.floats(&self.search.covers)].concat()
    }
}
