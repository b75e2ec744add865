//! A stage in the hands of HiGHS's own branch and bound.

use frontis_sdk::Result;

use super::ffi::{Ending, Highs};
use super::floats::FloatRow;
use super::solver_thread::{Answer, Mip, News};
use super::stage::Stage;
use crate::engines::mip::reduced::Reduced;

/// The search for a solution's auxiliary values ends after this many nodes.
const MOST_COMPLETING_NODES: u64 = 50;
/// Beside a larger coefficient, a continuous column can matter by less than HiGHS's tolerances.
const LARGEST_BESIDE_A_REAL: u128 = 1 << 10;

impl Stage<'_, '_> {
    /// One solve. False if it failed, or if the next would be the same.
    pub fn solve_integral(&mut self) -> Result<bool> {
        let mip = Mip {
            columns: self.goal.columns.clone(),
            costs: self.costs.clone(),
            rows: [self.standing_rows(), self.kept_cuts()].concat(),
            upper: self.upper(),
            is_delicate: self.goal.is_delicate,
            may_presolve: self.search.may_presolve,
        };
        let (run, before) = (self.search.job.run, self.progress());
        // The solver's latest set with whether it is a solution, and the least cost that it has heard of.
        let (mut last, mut heard): (Option<(Vec<u32>, bool)>, i128) = (None, i128::MAX);
        let has_ended = mip.solve(run, |news| {
            let mut answer = Answer::default();
            match news {
                News::Progress { bound, work } => {
                    self.raise(bound);
                    self.search.spend(work)?;
                }
                News::Solution(values) => {
                    let items = self.rounded(&values);
                    if last.as_ref().is_none_or(|(last, _)| *last != items) {
                        let is_solution = self.examine(&values)?.is_empty();
                        if is_solution {
                            heard = heard.min(self.search.job.costs.of(&items)?);
                        }
                        last = Some((items, is_solution));
                    }
                    // It would only go on to prove what is known.
                    let value: f64 = self.costs.iter().zip(&values).map(|(cost, value)| cost * value).sum();
                    answer.stop = value.round() <= self.lower as f64;
                }
                News::Wish => answer.solution = self.better_start(&mut heard)?,
            }
            Ok(Answer { stop: answer.stop || self.is_done() || self.needs_own_tree(), ..answer })
        })?;
        if let Some((items, true)) = last.filter(|_| !self.is_done() && before == self.progress()) {
            self.exclude(items);
        }
        Ok(has_ended && before != self.progress())
    }

    /// Whether HiGHS could lose a solution although the rows are a relaxation. Our own tree cannot.
    pub fn is_fragile(&self) -> bool {
        self.search.reduced.rows.iter().any(|row| {
            row.terms.iter().any(|(column, _)| !self.goal.columns[column.index()].integer)
                && row.terms.iter().any(|(_, factor)| factor.unsigned_abs() > LARGEST_BESIDE_A_REAL)
        })
    }

    /// HiGHS takes no rows while it runs, so each missing one would cost another solve.
    pub fn needs_own_tree(&self) -> bool {
        self.search.is_lazy && !self.search.job.program.is_complete
    }

    /// What changes with each solve, unless the solver goes in circles.
    fn progress(&self) -> (f64, usize) {
        (self.upper(), self.search.cuts.len() + self.search.covers.len() + self.search.excluded.len())
    }

    /// The board's best solution on the goal's columns, if it is news and the solver may have it.
    fn better_start(&mut self, heard: &mut i128) -> Result<Option<Vec<f64>>> {
        let is_first_round = self.goal.rows.is_empty() && self.search.excluded.is_empty();
        let best = self.search.board.and_then(|board| board.best());
        let Some((cost, items)) = best.filter(|(cost, _)| is_first_round && cost < heard) else {
            return Ok(None);
        };
        *heard = cost;
        let job = self.search.job;
        self.search.spend(job.program.rows.len())?;
        let fixed =
            (0..job.instance.item_count()).map(|item| (item, items.binary_search(&(item as u32)).is_ok()));
        Ok(Reduced::new(job.program, fixed).and_then(|rest| {
            let values = any_values(&rest)?;
            Some(self.search.reduced.project(|variable| rest.value(variable, &values)))
        }))
    }
}

fn any_values(rest: &Reduced) -> Option<Vec<f64>> {
    if rest.columns.is_empty() {
        return Some(Vec::new());
    }
    let rows: Vec<FloatRow> =
        rest.rows.iter().flat_map(|row| FloatRow::relaxing(row, &rest.columns)).collect();
    let mut highs = Highs::new(&rest.columns, &vec![0.0; rest.columns.len()], &rows, true)?;
    highs.set_count(c"mip_max_nodes", MOST_COMPLETING_NODES);
    (highs.solve() == Ending::Optimal).then(|| highs.solution().0)
}
