//! The solver's values as sets, and as candidates for the constraints to cut off or repair.

use frontis_sdk::Result;
use frontis_sdk::mip::Row;
use frontis_sdk::mip::client::Point;

use super::covers::covers;
use super::floats::FloatRow;
use super::stage::Stage;
use crate::engines::mip::program::{Cutter, renumbered};

/// A value this close to an integer is taken to be it.
const INTEGRAL: f64 = 1e-5;

/// Why the constraints are asked for cuts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Occasion {
    /// It is the first time in the search of the whole problem.
    First,
    /// The cuts are kept for later solves.
    Lasting,
    /// They serve one branch of a tree.
    Passing,
}

impl Stage<'_, '_> {
    fn items(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        (0..self.search.job.instance.item_count()).map(|item| self.search.reduced.value(item, values))
    }

    pub fn rounded(&self, values: &[f64]) -> Vec<u32> {
        (0..).zip(self.items(values)).filter(|&(_, value)| value > 0.5).map(|(item, _)| item).collect()
    }

    /// Whether no item is fractional.
    pub fn is_set(&self, values: &[f64]) -> bool {
        self.items(values).all(is_integral)
    }

    /// Whether some integer column is fractional, be it an item or not.
    pub fn can_branch(&self, values: &[f64]) -> bool {
        self.goal.columns.iter().zip(values).any(|(column, &value)| column.integer && !is_integral(value))
    }

    fn point(&mut self, cutter: &Cutter, values: &[f64], is_first: bool) -> Result<Point> {
        self.search.spend(200 + 2 * cutter.variables.len())?;
        self.search.seed += 1;
        let own = cutter.variables.iter().map(|variable| self.search.reduced.value(variable.index(), values));
        Ok(Point {
            values: own.map(snapped).collect(),
            costs: self.search.job.program.hints.clone(),
            blocks: cutter.blocks.clone(),
            seed: self.search.seed,
            is_first,
        })
    }

    /// Asks the constraints for cuts, and gives those that the values violate.
    pub fn cuts(&mut self, values: &[f64], occasion: Occasion) -> Result<Vec<FloatRow>> {
        let mut rows: Vec<Row> = Vec::new();
        for cutter in &self.search.job.program.cutters {
            let own = cutter.constraint.cuts(&self.point(cutter, values, occasion == Occasion::First)?)?;
            rows.extend(own.iter().map(|row| renumbered(row, &cutter.variables)));
        }
        rows.sort_by(|one, other| (&one.terms, one.min, one.max).cmp(&(&other.terms, other.min, other.max)));
        rows.dedup();
        let mut violated = Vec::new();
        for row in rows {
            let before = violated.len();
            violated.extend(self.reduced_floats([&row]).into_iter().filter(|cut| cut.cuts_off(values)));
            self.search
                .cuts
                .extend((violated.len() > before && occasion != Occasion::Passing).then_some(row));
        }
        self.search.is_lazy |= !violated.is_empty();
        Ok(violated)
    }

    /// Keeps the set that these values stand for, or gives the rows that now bar it.
    pub fn examine(&mut self, values: &[f64]) -> Result<Vec<FloatRow>> {
        let items = self.rounded(values);
        if self.offer(&items, values)? {
            return Ok(Vec::new());
        }
        let mut cuts = self.covers(values);
        if cuts.is_empty() {
            cuts = self.cuts(values, Occasion::Lasting)?;
        }
        if cuts.is_empty() {
            let row = self.search.no_good(&items);
            cuts = self.reduced_floats([&row]);
            self.search.cuts.push(row);
            self.search.is_lazy = true;
        }
        Ok(cuts)
    }

    /// Cuts for the exact rows that integral values violate, and that the solver knows only rounded.
    fn covers(&mut self, values: &[f64]) -> Vec<FloatRow> {
        let columns = &self.goal.columns;
        if self.can_branch(values) {
            return Vec::new();
        }
        let rounded = self.search.reduced.rows.iter().filter(|row| !FloatRow::is_exact(row));
        let rows: Vec<Row> = rounded.flat_map(|row| covers(row, columns, values)).collect();
        let mut cuts = self.floats(&rows);
        cuts.retain(|cut| cut.cuts_off(values));
        self.search.covers.extend(rows);
        cuts
    }

    /// Bars a solution that has been offered, and that the solver takes for cheaper than it is.
    pub fn exclude(&mut self, items: Vec<u32>) -> Vec<FloatRow> {
        let rows = self.reduced_floats([&self.search.no_good(&items)]);
        self.search.excluded.insert(items);
        rows
    }

    /// Asks the constraints for solutions near these values.
    pub fn repair(&mut self, values: &[f64]) -> Result<()> {
        let (program, universe) = (self.search.job.program, self.search.job.instance.universe);
        for cutter in &program.cutters {
            if let Some(items) = cutter.constraint.repair(universe, &self.point(cutter, values, false)?)? {
                self.search.offer(&items)?;
            }
        }
        Ok(())
    }
}

pub(super) fn is_integral(value: f64) -> bool {
    (value - value.round()).abs() <= INTEGRAL
}

fn snapped(value: f64) -> f64 {
    // Adding zero turns a negative zero into a plain one.
    if is_integral(value) { value.round() + 0.0 } else { value }
}
