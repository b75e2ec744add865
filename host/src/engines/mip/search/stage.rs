//! The minimum of one goal over all solutions.

use frontis_sdk::Result;
use frontis_sdk::mip::client::Point;

use super::floats::{FloatColumn, FloatRow};
use super::goal::Goal;
use super::integral::{Job, News};
use super::relaxation::{Minimum, Relaxation};
use super::{Search, solver_failed};
use crate::engines::mip::program::renumbered;

/// A value this close to 0 or 1 is taken to be it.
const INTEGRAL: f64 = 1e-5;
/// What a float bound on a goal may be off by.
const TOLERANCE: f64 = 0.01;
/// Rounds of cuts on the relaxation end once this many in a row have hardly raised its bound.
const MOST_IDLE_ROUNDS: usize = 8;

pub(super) struct Stage<'s, 'a> {
    pub search: &'s mut Search<'a>,
    goal: &'s Goal,
    pub columns: Vec<FloatColumn>,
    pub costs: Vec<f64>,
    /// No solution is below this value.
    lower: i128,
    /// The least value of a known solution.
    upper: Option<i128>,
}

impl<'s, 'a> Stage<'s, 'a> {
    pub fn new(search: &'s mut Search<'a>, goal: &'s Goal) -> Self {
        let excesses = goal.excesses.iter().map(|excess| &excess.column);
        let columns: Vec<_> = search.program.columns.iter().chain(excesses).map(FloatColumn::new).collect();
        let mut costs = vec![0.0; columns.len()];
        for (cost, variable) in goal.terms() {
            costs[variable.index()] = cost as f64 * columns[variable.index()].unit;
        }
        let upper = search.known.iter().filter_map(|(_, items)| goal.value(items)).min();
        Self { search, goal, columns, costs, lower: goal.least_value(), upper }
    }

    /// `None` if there is no solution.
    pub fn minimum(mut self) -> Result<Option<i128>> {
        self.raise(self.lower as f64);
        if !self.search.program.cutters.is_empty() {
            self.cut_relaxation()?;
        }
        while !self.is_done() {
            self.solve_integral()?;
        }
        Ok(self.upper)
    }

    fn is_done(&self) -> bool {
        self.lower >= self.upper.unwrap_or(i128::MAX) || self.search.is_proven()
    }

    /// Values above this cannot improve on a known solution.
    pub fn cutoff(&self) -> f64 {
        self.upper.map_or(f64::INFINITY, |upper| (upper - 1) as f64 + TOLERANCE)
    }

    /// Records that no solution better than those known is below `bound`.
    fn raise(&mut self, bound: f64) {
        let bound = ((bound - TOLERANCE).ceil() as i128).min(self.upper.unwrap_or(i128::MAX));
        self.lower = self.lower.max(bound);
        if self.lower < i128::MAX {
            self.search.bound = self.search.bound.max(self.goal.cost_at_least(self.lower));
        }
        self.search.report();
    }

    /// The rows that are no cuts.
    pub fn standing_rows(&self) -> Vec<FloatRow> {
        let excluded: Vec<_> = self.search.excluded.iter().map(|items| self.search.no_good(items)).collect();
        let starting = &self.search.program.rows[..self.search.starting_rows];
        let rows =
            starting.iter().chain(&excluded).chain(self.goal.excesses.iter().map(|excess| &excess.row));
        rows.map(|row| FloatRow::new(row, &self.columns)).collect()
    }

    fn cut(&self, position: usize) -> FloatRow {
        FloatRow::new(&self.search.program.rows[position], &self.columns)
    }

    fn cut_relaxation(&mut self) -> Result<()> {
        let mut relaxation = Relaxation::new(self)?;
        let (mut best, mut idle) = (f64::NEG_INFINITY, 0);
        while !self.is_done() {
            let Some(Minimum { value: bound, values, .. }) = relaxation.solve(self)? else {
                self.raise(f64::INFINITY);
                break;
            };
            self.raise(bound);
            if let Some(items) = self.set_in(&values) {
                self.offer(items)?;
            }
            let cuts = self.cuts(&values)?;
            idle = if bound > best + 1e-3 * bound.abs() { 0 } else { idle + 1 };
            best = best.max(bound);
            if cuts.is_empty() || idle == MOST_IDLE_ROUNDS {
                tracing::debug!("the relaxation has bound {bound}, with {}", self.search.program.size());
                return self.repair(&values);
            }
            relaxation.add_cuts(self, cuts)?;
        }
        Ok(())
    }

    fn solve_integral(&mut self) -> Result<()> {
        let before = self.progress();
        let mut rows = self.standing_rows();
        rows.extend((self.search.starting_rows..before.1).map(|position| self.cut(position)));
        let (columns, costs) = (self.columns.clone(), self.costs.clone());
        let job = Job { columns, costs, rows, cutoff: self.cutoff(), presolve: self.search.task.presolve };
        let (run, mut last) = (self.search.run, None);
        job.solve(run, |news| {
            match news {
                // HiGHS itself prunes by rounding the values of an integral goal.
                News::Bound(bound) => self.raise(bound - 0.5),
                News::Solution(values) => {
                    let items = self.rounded(&values);
                    let is_new = last.replace(items.clone()).as_ref() != Some(&items);
                    let reaches_bound = self.goal.value(&items).is_some_and(|value| value <= self.lower);
                    if is_new && !self.offer(items)? {
                        if self.cuts(&values)?.is_empty() {
                            self.search.program.add(self.search.no_good(&self.rounded(&values)));
                        }
                        self.repair(&values)?;
                    }
                    return Ok(reaches_bound || self.is_done());
                }
            }
            Ok(self.is_done())
        })?;
        tracing::debug!("goal from {} to {:?}, with {}", self.lower, self.upper, self.search.program.size());
        if !self.is_done() && before == self.progress() {
            last.map(|items| self.rule_out(items)).transpose()?;
        }
        if !self.is_done() && before == self.progress() { Err(solver_failed(run)) } else { Ok(()) }
    }

    /// What changes with each solve, unless the solver goes in circles.
    fn progress(&self) -> (Option<i128>, usize, usize) {
        (self.upper, self.search.program.rows.len(), self.search.excluded.len())
    }

    /// Bars a set that the solver's tolerances let through.
    fn rule_out(&mut self, items: Vec<u32>) -> Result<()> {
        if self.offer(items.clone())? {
            self.search.excluded.insert(items);
        } else {
            self.search.program.add(self.search.no_good(&items));
        }
        Ok(())
    }

    /// Keeps a set if it is a solution, and says whether it is one.
    fn offer(&mut self, items: Vec<u32>) -> Result<bool> {
        let value = self.goal.value(&items).filter(|_| !self.search.given.contains(&items));
        let passes = self.search.offer(items)?;
        if passes {
            self.upper = self.upper.into_iter().chain(value).min();
            self.search.report();
        }
        Ok(passes)
    }

    fn items<'v>(&self, values: &'v [f64]) -> &'v [f64] {
        &values[..self.search.task.instance.item_count()]
    }

    fn rounded(&self, values: &[f64]) -> Vec<u32> {
        (0..).zip(self.items(values)).filter(|&(_, &value)| value > 0.5).map(|(item, _)| item).collect()
    }

    /// The set that these values stand for, unless an item is fractional.
    fn set_in(&self, values: &[f64]) -> Option<Vec<u32>> {
        self.items(values).iter().all(|&value| snapped(value).fract() == 0.0).then(|| self.rounded(values))
    }

    fn point(&mut self, cutter: usize, values: &[f64]) -> Point {
        self.search.seed += 1;
        let cutter = &self.search.program.cutters[cutter];
        let own = cutter.variables.iter().map(|variable| variable.index());
        Point {
            values: own.map(|column| snapped(values[column] * self.columns[column].unit)).collect(),
            costs: self.search.task.costs.of_item.iter().map(|&cost| cost as f64).collect(),
            blocks: cutter.blocks.clone(),
            seed: self.search.seed,
        }
    }

    /// Asks the constraints for cuts, and gives those that the values violate.
    fn cuts(&mut self, values: &[f64]) -> Result<Vec<FloatRow>> {
        let mut violated = Vec::new();
        for cutter in 0..self.search.program.cutters.len() {
            self.search.run.check()?;
            let point = self.point(cutter, values);
            for row in self.search.program.cutters[cutter].constraint.cuts(&point)? {
                let row = renumbered(&row, &self.search.program.cutters[cutter].variables);
                let position = self.search.program.add(row);
                violated.extend((self.cut(position).violation(values) > 1e-4).then_some(position));
            }
        }
        violated.sort_unstable();
        violated.dedup();
        Ok(violated.into_iter().map(|position| self.cut(position)).collect())
    }

    /// Asks the constraints for solutions near these values.
    fn repair(&mut self, values: &[f64]) -> Result<()> {
        for cutter in 0..self.search.program.cutters.len() {
            self.search.run.check()?;
            let (point, universe) = (self.point(cutter, values), self.search.task.instance.universe);
            if let Some(items) = self.search.program.cutters[cutter].constraint.repair(universe, &point)? {
                self.offer(items)?;
            }
        }
        Ok(())
    }
}

fn snapped(value: f64) -> f64 {
    // Adding zero turns a negative zero into a plain one.
    if (value - value.round()).abs() <= INTEGRAL { value.round() + 0.0 } else { value }
}
