//! The linear relaxation, which is solved again from its last basis as cuts come and go.

use frontis_sdk::Result;
use highs::{Col, HighsModelStatus, Model, RowProblem, Sense};

use super::floats::FloatRow;
use super::stage::Stage;
use super::{ffi, solver_failed};
use crate::run::Run;

/// A cut is dropped after this many solves in a row in which it had no dual value.
const OLDEST_CUT: u32 = 10;

pub(super) struct Relaxation {
    /// `None` only after a failed solve.
    model: Option<Model>,
    columns: Vec<Col>,
    standing_rows: usize,
    /// For each cut, the number of solves since it mattered.
    ages: Vec<u32>,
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
        Ok(Self { model: Some(model), columns, standing_rows, ages: Vec::new() })
    }

    /// The minimum and the values that reach it; `None` if there are none.
    pub fn solve(&mut self, run: &Run) -> Result<Option<(f64, Vec<f64>)>> {
        let solved = self.model.take().and_then(|model| ffi::solve(model, &mut |_| run.check().is_err()));
        run.check()?;
        let solved = solved.ok_or_else(|| solver_failed(run))?;
        let minimum = match solved.status() {
            HighsModelStatus::Optimal => {
                let solution = solved.get_solution();
                for (age, &dual) in self.ages.iter_mut().zip(&solution.dual_rows()[self.standing_rows..]) {
                    *age = if dual == 0.0 { *age + 1 } else { 0 };
                }
                Some((solved.objective_value(), solution.columns().to_vec()))
            }
            HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => None,
            _ => return Err(solver_failed(run)),
        };
        self.model = Some(solved.into());
        Ok(minimum)
    }

    /// Adds the program's rows at these positions.
    pub fn add_cuts(&mut self, stage: &Stage, positions: &[usize]) -> Result<()> {
        let failed = || solver_failed(stage.search.run);
        let model = self.model.as_mut().ok_or_else(failed)?;
        ffi::delete_rows(model, |row| {
            row.checked_sub(self.standing_rows).is_some_and(|cut| self.ages[cut] > OLDEST_CUT)
        });
        self.ages.retain(|&age| age <= OLDEST_CUT);
        for FloatRow { terms, min, max } in positions.iter().map(|&position| stage.cut(position)) {
            let terms = terms.iter().map(|&(column, factor)| (self.columns[column], factor));
            model.try_add_row(min..=max, terms).map_err(|_| failed())?;
            self.ages.push(0);
        }
        Ok(())
    }
}
