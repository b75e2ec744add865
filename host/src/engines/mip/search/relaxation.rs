//! The linear relaxation, which is solved again from its last basis as cuts come and go.

use frontis_sdk::Result;
use highs::{Col, HighsModelStatus, Model, RowProblem, Sense};

use super::floats::FloatRow;
use super::stage::Stage;
use super::{ffi, solver_failed};

/// A cut is dropped after this many solves in a row in which it had no dual value.
const OLDEST_CUT: u32 = 10;

pub(super) struct Relaxation {
    /// `None` only after a failed solve.
    model: Option<Model>,
    standing_rows: usize,
    /// For each cut, the number of solves since it mattered.
    ages: Vec<u32>,
}

pub(super) struct Minimum {
    pub value: f64,
    pub values: Vec<f64>,
}

impl Relaxation {
    pub fn new(stage: &Stage) -> Result<Self> {
        let mut problem = RowProblem::new();
        let declared = stage.columns.iter().zip(&stage.costs);
        let columns: Vec<Col> =
            declared.map(|(own, &cost)| problem.add_column(cost, own.min..=own.max)).collect();
        for FloatRow { terms, min, max } in stage.standing_rows() {
            problem.add_row(min..=max, terms.iter().map(|&(column, factor)| (columns[column], factor)));
        }
        let standing_rows = problem.num_rows();
        let mut model = problem.try_optimise(Sense::Minimise).map_err(|_| solver_failed(stage.search.run))?;
        // Presolve cannot be interrupted.
        model.set_option("presolve", "off");
        Ok(Self { model: Some(model), standing_rows, ages: Vec::new() })
    }

    /// The minimum; `None` if no values satisfy the rows and reach the cutoff.
    pub fn solve(&mut self, stage: &Stage) -> Result<Option<Minimum>> {
        let run = stage.search.run;
        let solved = self.model.take().and_then(|mut model| {
            model.set_option("objective_bound", stage.cutoff());
            ffi::solve(model, &mut |_| run.check().is_err())
        });
        run.check()?;
        let solved = solved.ok_or_else(|| solver_failed(run))?;
        let minimum = match solved.status() {
            HighsModelStatus::Optimal => {
                let solution = solved.get_solution();
                for (age, &dual) in self.ages.iter_mut().zip(&solution.dual_rows()[self.standing_rows..]) {
                    *age = if dual == 0.0 { *age + 1 } else { 0 };
                }
                Some(Minimum { value: solved.objective_value(), values: solution.columns().to_vec() })
            }
            HighsModelStatus::Infeasible
            | HighsModelStatus::UnboundedOrInfeasible
            | HighsModelStatus::ObjectiveBound => None,
            _ => return Err(solver_failed(run)),
        };
        self.model = Some(solved.into());
        Ok(minimum.filter(|minimum| minimum.value <= stage.cutoff()))
    }

    pub fn add_cuts(&mut self, stage: &Stage, cuts: Vec<FloatRow>) -> Result<()> {
        let failed = || solver_failed(stage.search.run);
        let model = self.model.as_mut().ok_or_else(failed)?;
        let is_old = |age: u32| age > OLDEST_CUT;
        // Each deletion makes the solver set itself up anew.
        if self.ages.iter().filter(|&&age| is_old(age)).count() * 4 > self.ages.len() {
            ffi::delete_rows(model, |row| {
                row >= self.standing_rows && is_old(self.ages[row - self.standing_rows])
            });
            self.ages.retain(|&age| !is_old(age));
        }
        self.ages.resize(self.ages.len() + cuts.len(), 0);
        ffi::add_rows(model, &cuts).ok_or_else(failed)
    }
}
