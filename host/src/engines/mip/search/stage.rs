//! The minimum of one goal over all solutions.

use frontis_sdk::Result;

use super::floats::{FloatColumn, FloatRow};
use super::goal::Goal;
use super::integral::{Job, News};
use super::relaxation::{Minimum, Relaxation};
use super::walk::Walk;
use super::{Search, solver_failed};

/// What a float bound on a goal may be off by.
const TOLERANCE: f64 = 0.01;
/// Rounds of cuts on the relaxation end once this many in a row have hardly raised its bound.
const MOST_IDLE_ROUNDS: usize = 8;
const MOST_WALKED_SETS: usize = 100;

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

    pub fn cut(&self, position: usize) -> FloatRow {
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

    fn all_rows(&self) -> Vec<FloatRow> {
        let cuts =
            (self.search.starting_rows..self.search.program.rows.len()).map(|position| self.cut(position));
        self.standing_rows().into_iter().chain(cuts).collect()
    }

    fn solve_integral(&mut self) -> Result<()> {
        let job = Job {
            columns: self.columns.clone(),
            costs: self.costs.clone(),
            rows: self.all_rows(),
            cutoff: self.cutoff(),
            presolve: self.search.task.presolve,
            is_draft: self.search.has_refused && self.has_only_items(),
        };
        let (run, before, mut last) = (self.search.run, self.progress(), None);
        job.solve(run, |news| match news {
            News::Bound(bound) => {
                // HiGHS itself prunes by rounding the values of an integral goal.
                self.raise(bound - 0.5);
                Ok(self.is_done())
            }
            News::Solution(values) => {
                let items = self.rounded(&values);
                // This does the work of a row that holds the goal to its bound, and leaves the relaxation free.
                let reaches_bound = self.goal.value(&items).is_some_and(|value| value <= self.lower);
                if last.as_ref() != Some(&items) {
                    self.examine(&values)?;
                }
                last = Some(items);
                Ok(reaches_bound || self.is_done())
            }
        })?;
        tracing::debug!("goal from {} to {:?}, with {}", self.lower, self.upper, self.search.program.size());
        let is_stuck = |stage: &Self| !stage.is_done() && before == stage.progress();
        match last {
            Some(items) if is_stuck(self) => self.rule_out(items)?,
            Some(items) if self.has_only_items() && !self.search.program.cutters.is_empty() => {
                self.walk(&items)?
            }
            _ => {}
        }
        if is_stuck(self) { Err(solver_failed(run)) } else { Ok(()) }
    }

    fn has_only_items(&self) -> bool {
        self.columns.len() == self.search.task.instance.item_count()
    }

    /// Keeps the set that integral values stand for, or gives the rows that now bar it.
    fn examine(&mut self, values: &[f64]) -> Result<Vec<FloatRow>> {
        let items = self.rounded(values);
        if self.offer(items.clone())? {
            return Ok(Vec::new());
        }
        self.search.has_refused = true;
        let mut cuts = self.cuts(values)?;
        if cuts.is_empty() {
            let position = self.search.program.add(self.search.no_good(&items));
            cuts.push(self.cut(position));
        }
        self.repair(values).map(|()| cuts)
    }

    /// Examines further sets that are about as cheap as this one, while they are easy to find.
    fn walk(&mut self, items: &[u32]) -> Result<()> {
        let value: f64 = items.iter().map(|&item| self.costs[item as usize]).sum();
        let mut walk = Walk::new(items, &self.costs, self.search.seed);
        walk.add(self.all_rows());
        for _ in 0..MOST_WALKED_SETS {
            let budget =
                if self.upper.is_some() { self.cutoff().min(value.midpoint(self.cutoff())) } else { value };
            let found = if self.is_done() { None } else { walk.next(budget, self.search.run)? };
            match found.map(|values| self.examine(&values)).transpose()? {
                Some(cuts) if !cuts.is_empty() => walk.add(cuts),
                _ => break,
            }
        }
        Ok(())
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
    pub fn offer(&mut self, items: Vec<u32>) -> Result<bool> {
        let value = self.goal.value(&items).filter(|_| !self.search.given.contains(&items));
        let passes = self.search.offer(items)?;
        if passes {
            self.upper = self.upper.into_iter().chain(value).min();
            self.search.report();
        }
        Ok(passes)
    }
}
